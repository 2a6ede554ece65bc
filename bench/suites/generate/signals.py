"""Tests of one signal: its lamps fail at stop and in each aspect, and it shows call-on."""

from collections.abc import Iterator

from bench.suites.generate.aspects import (
    after_burning,
    aspect_of,
    distant_aspect,
    lamps_of,
)
from bench.suites.generate.route_setting import onward_routes
from bench.suites.generate.script import POLL, Script, Test
from bench.suites.generate.table import Table
from field_sim.layout import Route, Signal
from field_sim.relays import LAMPS, LIT_WHEN_DROPPED


def signal_tests(table: Table, signal: Signal, *, time_call_on: bool) -> Iterator[Test]:
    name = signal.name

    def test(s: Script, stem: str, title: str, description: str) -> Test:
        tags = ("signals", "elements", name)
        return s.test("elements", f"{name}-{stem}", f"{name} {title}", description, *tags)

    if not signal.lamps:
        return
    s = Script(table)
    _at_rest(s, signal)
    yield test(s, "at-rest", "at rest", "Each lamp's proving is read, and each failure reported.")
    if table.has(name, "KBP") and signal.kind == "main":
        s = Script(table)
        _call_on(s, name, timed=time_call_on)
        yield test(s, "call-on", "shows call-on", "PN lights it, and STUJ ends it.")
    if cases := burnt_cases(table, signal):
        s = Script(table)
        for routes, lamps in cases:
            s.set(*routes)
            for lamp in lamps:
                _burn(s, signal, lamp, while_lit=True)
                if signal.kind != "distant":
                    _burn(s, signal, lamp, while_lit=False)
            s.cancel(*routes)
        description = "A lamp burns out while lit, or before. The signal never allows more for it."
        yield test(s, "burnt-lamps", "falls back when a lamp burns out", description)


def _proved(table: Table, signal: str, lamp: str) -> bool:
    return table.has(signal, f"{LAMPS[lamp]}S")


def _at_rest(s: Script, signal: Signal) -> None:
    name, distant = signal.name, signal.kind == "distant"
    rest = distant_aspect(s.table, name, "stop") if distant else "stop"
    lit = lamps_of(rest) if distant else LIT_WHEN_DROPPED
    s.hold(f"{name} {rest}", f"no alarm {name}")
    for lamp in (lamp for lamp in LAMPS if _proved(s.table, name, lamp)):
        s.note(f"{lamp.capitalize()} {'burns out' if lamp in lit else 'is lit with no command'}.")
        s.do(f"fault {name} {'burnt' if lamp in lit else 'stuck-on'} {lamp}")
        s.expect(f"alarm {name} lamp-failure", within=s.proving)
        s.do(f"repair {name}")
        s.expect(f"{name} {rest}", f"no alarm {name}", within=s.proving)


def _call_on(s: Script, name: str, *, timed: bool) -> None:
    s.give(name, "PN")
    s.expect(f"{name} call-on", f"screen {name} flashing-white", within=s.proving, takes=2 * POLL)
    s.hold(*(f"{name} call-on", f"no alarm {name}"), seconds=s.proving)
    s.give(name, "STUJ")
    s.expect(f"{name} stop", f"screen {name} grey")
    if timed:
        s.note("Left alone, it ends by itself. This is timed on one signal only.")
        s.give(name, "PN")
        s.expect(f"{name} call-on", within=s.clearing)
        lasts = s.practice.call_on
        s.hold(f"{name} call-on", seconds=max(lasts - s.clearing, POLL))
        s.expect(f"{name} stop", within=lasts + s.clearing, takes=lasts + POLL)


def burnt_cases(table: Table, signal: Signal) -> list[tuple[list[Route], list[str]]]:
    """Routes to set, and the lamps to burn then: each lamp once for each thing it falls to."""
    main = signal.main or signal.name
    seen: set[tuple[str, str]] = {("yellow", "dark")}
    cases = []
    for route in table.starting_at[main]:
        for routes in ([route], *([route, onward] for onward in onward_routes(table, route))):
            aspect = aspect_of(table, main, {each.signal: each for each in routes})
            if signal.kind == "distant":
                aspect = distant_aspect(table, signal.name, aspect)
            lamps = []
            for lamp in lamps_of(aspect):
                falls_to = after_burning(table, signal.name, aspect, lamp).partition("/")[0]
                if (lamp, falls_to) not in seen and _proved(table, signal.name, lamp):
                    seen.add((lamp, falls_to))
                    lamps.append(lamp)
            if lamps:
                cases.append((routes, lamps))
    return cases


def _burn(s: Script, signal: Signal, lamp: str, *, while_lit: bool) -> None:
    name, main = signal.name, signal.main or signal.name
    aspect = s.aspect(main)
    if signal.kind == "distant":
        aspect = distant_aspect(s.table, name, aspect)
    fallback = after_burning(s.table, name, aspect, lamp)
    shown = [f"{name} {fallback}"]
    shown += [f"{d} {distant_aspect(s.table, d, fallback)}" for d in s.table.distants[name]]
    proving = 0.0 if while_lit else s.practice.lamp_proving
    if while_lit:
        s.note(f"{lamp.capitalize()} burns out at {aspect}.")
        s.do(f"fault {name} burnt {lamp}")
    else:
        s.note(f"{lamp.capitalize()} is already burnt when {aspect} is to be shown.")
        s.give(name, "STUJ")
        s.expect(f"{name} stop")
        s.do(f"fault {name} burnt {lamp}")
        s.wait(proving)
        s.give(name, "DN")
    s.expect(f"alarm {name} lamp-failure", within=proving + s.answer, takes=proving + POLL)
    s.expect(*shown, within=proving + s.clearing, takes=proving + 2 * POLL)
    s.hold(*shown[:1])
    s.do(f"repair {name}")
    s.give(main, "STUJ")
    s.expect(f"{main} stop", f"no alarm {name}", within=s.proving)
    s.give(main, "DN")
    s.expect_aspects(main)
