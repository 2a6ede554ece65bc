"""Tests of lost inputs. They need emulated cassettes, so a run over SIMCAN leaves them out."""

from collections.abc import Iterator, Sequence

from bench.suites.generate.script import Script, Test
from bench.suites.generate.table import Table
from field_sim.layout import Route

_NOTICING = 2.0
"""Allowed for the unit to miss a cassette, or to trust it again. Assumed."""
_USUALLY = 0.7
_ALL_LOST = "Every cassette is lost"
_NEEDS = "Needs emulated cassettes: --link can, or a CAN rig."


def cassette_tests(table: Table, routes: Sequence[Route]) -> Iterator[Test]:
    route = next((r for r in routes if table.detected(r.sections[0])), None)
    if route:
        cassette = f"cassette {table.wires(route.sections[0], 'J')[0]}"
        yield _lost(table, route, cassette, "silent", "one-lost", "An input cassette falls silent")
        yield _lost(table, route, "bus CAN", "lost", "all-lost", _ALL_LOST)
    elif sections := table.detected(*table.station.sections):
        s = Script(table)
        for step, colour in (("fault bus CAN lost", "violet"), ("repair bus CAN", "grey")):
            s.do(step)
            s.expect(f"screen {sections[0]} {colour}", within=_NOTICING + s.answer, takes=_USUALLY)
        yield s.test("cassettes", "all-lost", _ALL_LOST, _NEEDS, "cassettes")
    for name in table.station.key_locks:
        for wire in table.wires(name, "D"):
            s = Script(table)
            s.do(f"fault cassette {wire} silent")
            s.expect(f"alarm {name} io-lost", within=_NOTICING + s.answer, takes=_USUALLY)
            s.do(f"repair cassette {wire}")
            locked = f"{name} locked", f"screen {name} locked", f"no alarm {name}"
            s.expect(*locked, within=_NOTICING + s.answer, takes=_USUALLY)
            s.hold(*locked, seconds=s.answer)
            title = f"{name} stays locked when its cassette comes back"
            yield s.test("cassettes", f"{name}-lost", title, _NEEDS, "cassettes", name)


def _lost(table: Table, route: Route, what: str, kind: str, stem: str, title: str) -> Test:
    s, section = Script(table), route.sections[0]
    limit = _NOTICING + s.answer
    s.set(route)
    s.do(f"fault {what} {kind}")
    s.expect(f"{route.signal} stop", f"screen {section} violet", within=limit, takes=_USUALLY)
    s.note("The signal does not clear again by itself.")
    s.do(f"repair {what}")
    s.expect(*s.colours(route), within=limit, takes=_USUALLY)
    s.hold(f"{route.signal} stop", seconds=s.clearing)
    return s.test("cassettes", stem, title, _NEEDS, "cassettes")
