"""Tests of one route: each of its conditions broken singly, before setting and when clear."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from bench.suites.generate.route_setting import route_test
from bench.suites.generate.script import POLL, Script, Test
from bench.suites.generate.table import OTHER, SIGN, Table, must_be_clear, points_of
from field_sim.layout import Route


class _Breach(NamedTuple):
    """One broken condition. Both actions end when the unit is known to have seen the change."""

    what: str
    make: Callable[[], None]
    mend: Callable[[], None]


def _fault(
    s: Script, what: str, target: str, kind: str, broken: str, sound: str, recovers: float = 0.0
) -> _Breach:
    def make() -> None:
        s.do(f"fault {target} {kind}")
        s.expect(broken)

    def mend() -> None:
        s.do(f"repair {target}")
        s.expect(sound, within=recovers + s.answer, takes=recovers + POLL)

    return _Breach(what, make, mend)


def _breaches(s: Script, route: Route, *, clear: bool) -> Iterator[_Breach]:
    """With the signal `clear`, a vehicle in the first section is a train, and no breach."""
    table = s.table
    entry = table.detected(*route.sections)[:1] if clear else []
    for section in table.detected(*must_be_clear(route)):
        if section not in entry:
            occupy, vacate = partial(s.occupy, section), partial(s.vacate, section)
            yield _Breach(f"{section} is occupied", occupy, vacate)
    for point, way in points_of(route).items():
        lost, found = f"screen {point} unknown", f"screen {point} {way}"
        yield _fault(s, f"{point} has no detection", point, "no-detection", lost, found)
    for lock in route.key_locks:
        out, locked = f"screen {lock} out", f"screen {lock} locked"
        yield _fault(s, f"The key of {lock} is forced out", lock, "forced", out, locked)
    for wire, value in route.requires.items():
        wrong, right = partial(s.provide, {wire: 1 - value}), partial(s.provide, {wire: value})
        yield _Breach(f"{wire} is {1 - value}", wrong, right)
    for name in route.crossings:
        failed, sound = f"screen {name} failed", f"screen {name} {'closed' if clear else 'open'}"
        for wire in table.wires(name, "KW") or table.wires(name, "KD"):
            kind, recovers = ("stuck-0", s.warns_anew(name)) if clear else ("stuck-1", 0.0)
            yield _fault(s, f"{name} has failed", wire, kind, failed, sound, recovers)


def conditions(table: Table, route: Route) -> Test:
    s = Script(table)
    s.provide(route.requires)
    _cancelled_while_setting(s, route)
    s.lay(points_of(route))
    for breach in (*_breaches(s, route, clear=False), *_at_the_desk(s, route)):
        s.note(f"{breach.what}.")
        breach.make()
        s.refuse(route.name, "SET")
        s.hold(f"{route.signal} stop")
        breach.mend()
    s.note("Control: with nothing broken, the same command works.")
    s.set(route)
    s.cancel(route)
    description = "Each condition is broken by itself, with the points lying right."
    return route_test(s, route, "conditions", "is refused while a condition is broken", description)


def _cancelled_while_setting(s: Script, route: Route) -> None:
    points = points_of(route)
    slow = [p for p in points if s.station.points[p].throw_time > s.answer]
    if not slow or route.crossings or s.practice.cancel_clear <= s.answer:
        return
    s.note("Cancelled before its signal has cleared, it releases at once.")
    if all(s.lies(point) == points[point] for point in slow):
        s.lay({slow[0]: OTHER[points[slow[0]]]})
    s.ask(route)
    s.expect(*s.colours(route))
    s.give(route.name, "RC")
    s.forget(route)
    s.expect(*s.released(route))
    s.arrive(points)


def _at_the_desk(s: Script, route: Route) -> Iterator[_Breach]:
    """Conditions that the route, once set, keeps the operator from breaking."""

    def by_command(what: str, unit: str, command: str, shows: str, rest: str) -> _Breach:
        def give(command: str, shows: str) -> None:
            s.give(unit, command)
            s.expect(f"screen {unit} {shows}", within=s.clearing, takes=1.5 * POLL)

        return _Breach(what, partial(give, command, shows), partial(give, f"Z{command}", rest))

    def cut_through(point: str) -> None:
        s.do(f"fault {point} cut-through")
        s.expect(f"alarm {point} cut-through")
        s.do(f"repair {point}")
        s.expect(f"screen {point} {s.lies(point)}", f"screen {point} grey")

    def clear_cut_through(point: str) -> None:
        s.give(point, "ZRV")
        s.expect(f"no alarm {point}")

    points = points_of(route)
    for point in points:
        if s.table.detected(s.station.points[point].section):
            what = f"{point} has been cut through"
            yield _Breach(what, partial(cut_through, point), partial(clear_cut_through, point))
    for lock in route.key_locks:
        yield by_command(f"The key of {lock} is released", lock, "UK", "released", "locked")
    for panel in dict.fromkeys(s.table.panel_of[p] for p in points if p in s.table.panel_of):
        yield by_command(f"{panel} is offered local control", panel, "PST", "offered", "central")
    first = route.sections[0]
    yield by_command(f"{first} is under emergency locking", first, "ZAV", "turquoise", "grey")


def supervision(table: Table, route: Route) -> Test:
    s, signal, points = Script(table), route.signal, points_of(route)
    s.set(route)
    for breach in _breaches(s, route, clear=True):
        s.note(f"{breach.what}.")
        breach.make()
        s.expect(f"{signal} stop", takes=1.25 * POLL)
        s.refuse(signal, "DN")
        breach.mend()
        _clear_again(s, route)
    later = table.detected(*route.sections)[1:]
    if later[1:]:
        s.note("A vehicle that never passed the signal runs to the end. Nothing releases.")
        s.occupy(later[0])
        for section, ahead in pairwise(later):
            s.occupy(ahead)
            s.vacate(section)
        s.vacate(later[-1])
        _clear_again(s, route)
    s.note("The operator puts the signal to stop.")
    s.give(signal, "STUJ")
    s.expect(f"{signal} stop")
    if points:
        s.note("The points are still locked, even against the emergency throw.")
    for point, way in points.items():
        s.refuse(point, f"NS{SIGN[OTHER[way]]}")
    _clear_again(s, route)
    s.cancel(route)
    if points:
        s.note("Control: the emergency throw now works.")
        s.lay_against(route, "NS")
    description = (
        "Each condition is broken by itself while the signal is clear. The signal goes to stop, "
        "the route stays locked, and only DN clears the signal again."
    )
    return route_test(s, route, "supervision", "is supervised while it is clear", description)


def _clear_again(s: Script, route: Route) -> None:
    s.hold(f"{route.signal} stop", *s.colours(route))
    s.give(route.signal, "DN")
    s.expect_aspects(route.signal)
