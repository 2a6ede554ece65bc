"""Tests of one signal: its lamps fail at stop and in each aspect, and it shows call-on."""

from collections.abc import Collection, Iterator
from itertools import islice

from bench.base.language import said
from bench.operators.orders import can_be_asked_for
from bench.suites.generate.aspects import after_burning, aspect_of, distant_aspect, lamps_of
from bench.suites.generate.driving import RouteScript
from bench.suites.generate.route_setting import onward_routes
from bench.suites.generate.script import COMMAND, POLL, Test
from bench.suites.generate.table import Table, approach_sections
from field_sim.layout import Route, Signal
from field_sim.relays import INDICATORS, LAMPS, LIT_WHEN_DROPPED

_ALLOW_MORE = ("green", "yellow-bar", "green-bar", "second-green-bar", *INDICATORS.values())
"""Lamps that can make an aspect faster by lighting with no command."""


def signal_tests(table: Table, signal: Signal, *, full: bool) -> Iterator[Test]:
    name = signal.name

    def test(s: RouteScript, stem: str, title: str, description: str) -> Test:
        tags = ("signals", "elements", name)
        return s.test("elements", f"{name}-{stem}", f"{name} {title}", description, *tags)

    if not signal.lamps:
        return
    s = RouteScript(table)
    _at_rest(s, signal, full)
    yield test(
        s,
        "at-rest",
        said("at rest"),
        said("Each lamp's proving is read, and each failure reported."),
    )
    if table.has(name, "KBP") and signal.kind == "main" and s.has("PN") and s.has("STUJ"):
        s = RouteScript(table)
        _call_on(s, name, full)
        yield test(s, "call-on", said("shows call-on"), said("PN lights it, and STUJ ends it."))
    if full and not (s := _follows_down(table, name)).is_empty:
        title = said("follows the next signal down before a train")
        yield test(s, "approached", title, said("Also with a train in the approach."))
    if full and signal.repeats and not (s := _white_burns(table, signal)).is_empty:
        yield test(s, "repeating", said("loses its white"), said("It burns out beside a warning."))
    if full and (cases := burnt_cases(table, signal)):
        s, burnt, stuck = RouteScript(table), set[str](), set[str]()
        for routes, lamps in cases:
            for lamp in lamps:
                _burn(s, signal, routes, lamp, again=lamp not in burnt)
                burnt.add(lamp)
            _stick(s, signal, routes, stuck)
        description = said("A lamp burns out while lit, or before; or it lights with no command.")
        yield test(s, "burnt-lamps", said("never allows more when a lamp fails"), description)


def _follows_down(table: Table, signal: str) -> RouteScript:
    s = RouteScript(table)
    usable = (r for r in table.starting_at[signal] if can_be_asked_for(table.station, r))
    pairs = (
        (route, onward, near[0])
        for route in usable
        if (near := approach_sections(table, route))
        for onward in onward_routes(table, route)
        if onward.kind == "train" and onward.signal != signal and s.has("STUJ")
    )
    for route, onward, section in islice(pairs, 1):
        s.set(onward, route)
        s.occupy(section)
        s.held_by_a_train()
        s.give((onward.signal, "STUJ"))
        s.watch(s.lighting + s.noticing)
        s.normal()
    return s


def _white_burns(table: Table, signal: Signal) -> RouteScript:
    s, name = RouteScript(table), signal.name
    usable = (r for r in table.starting_at[name] if can_be_asked_for(table.station, r))
    warning = [r for r in usable if aspect_of(table, name, {name: r}).endswith("/stop")]
    for route in warning[:1] if table.has(name, "BP") and table.has(name, "BS") else ():
        s.set(route)
        s.watch(s.proving)
        stops = "stop" in (signal.without_white, s.practice.fallback)
        s.do(f"fault {name} burnt white")
        s.alarm(name, "lamp-failure", s.proving)
        s.watch(s.proving)
        s.check("lamp-fallback", f"{name} {'stop' if stops else s.aspect(name)}")
        s.normal()
    return s


def _proved(table: Table, signal: str, lamp: str) -> bool:
    return table.has(signal, f"{LAMPS[lamp]}S")


def _at_rest(s: RouteScript, signal: Signal, full: bool) -> None:
    name, distant = signal.name, signal.kind == "distant"
    rest = distant_aspect(s.table, name, "stop") if distant else "stop"
    lit = lamps_of(s.table, name, rest) if distant else LIT_WHEN_DROPPED
    if full and not distant:
        s.note("With no route, no command but PN lights it.")
        s.give(*((name, word) for word in ("DN", "STUJ", "DN") if s.has(word)))
    s.hold("route-aspect", f"{name} {rest}", seconds=s.lighting)
    s.no_alarm(name, within=s.proving)
    for lamp in (lamp for lamp in LAMPS if _proved(s.table, name, lamp)):
        if lamp in LIT_WHEN_DROPPED and lamp not in signal.lamps:
            continue  # A unit need not watch a stop lamp that it does not command.
        s.note(f"{lamp.capitalize()} {'burns out' if lamp in lit else 'is lit with no command'}.")
        s.do(f"fault {name} {'burnt' if lamp in lit else 'stuck-on'} {lamp}")
        s.alarm(name, "lamp-failure", s.proving)
        s.do(f"repair {name}")
        s.check("lamp-fallback", f"{name} {rest}", within=s.proving)
        s.no_alarm(name, within=s.proving)


def _call_on(s: RouteScript, name: str, full: bool) -> None:
    lit = f"{name} call-on"
    s.give((name, "PN"))
    s.expect("call-on-shown", lit, within=s.proving, takes=2 * POLL)
    if not full:
        s.start_stopwatch()
    s.shown("signals", f"{name} flashing-white", within=s.proving)
    s.watch()
    s.give((name, "STUJ"))
    s.watch(s.lighting)
    if not full:
        # After that it would have gone out by itself.
        s.in_time(s.practice.call_on)
    s.shown("signals", f"{name} grey")


def call_on_timers(table: Table, names: Collection[str]) -> Iterator[Test]:
    """Several signals share each wait. The monitors time each from its own PN."""
    practice = table.station.practice
    signals = table.station.signals.values()
    calling = [s.name for s in signals if s.name in names and s.kind == "main"]
    calling = [name for name in calling if table.has(name, "KBP") and practice.has("PN")]
    most = max(1, int(practice.call_on / 8))
    for start in range(0, len(calling), most):
        s, group = RouteScript(table), calling[start : start + most]
        lit = [f"{name} call-on" for name in group]
        s.give((group[0], "PN"))
        s.start_stopwatch()
        s.give(*((name, "PN") for name in group[1:]))
        s.check("call-on-shown", *lit, within=s.clearing)
        s.watch_until(max(0.0, practice.call_on - s.proving))
        s.in_time(practice.call_on - practice.reaction)
        s.check("call-on-shown", *lit)
        s.watch_until(practice.call_on + len(group) * 2 * COMMAND + s.clearing)
        number, description = (
            start // most + 1,
            said("Left alone, it ends, and does not come back."),
        )
        name = said(f"A call-on lasts its time ({number})")
        yield s.test("together", f"call-on-{number:03}", name, description, "signals", *group)


def burnt_cases(table: Table, signal: Signal) -> list[tuple[list[Route], list[str]]]:
    """Routes to set, and the lamps to burn then: each lamp once for each thing it falls to."""
    main = signal.main or signal.name
    seen: set[tuple[str, str]] = {("yellow", "dark")}
    cases = []
    for route in (r for r in table.starting_at[main] if can_be_asked_for(table.station, r)):
        for routes in ([route], *([route, onward] for onward in onward_routes(table, route))):
            aspect = aspect_of(table, main, {each.signal: each for each in routes})
            if signal.kind == "distant":
                aspect = distant_aspect(table, signal.name, aspect)
            lamps = []
            for lamp in lamps_of(table, signal.name, aspect):
                falls_to = after_burning(table, signal.name, aspect, lamp).partition("/")[0]
                if (lamp, falls_to) not in seen and _proved(table, signal.name, lamp):
                    seen.add((lamp, falls_to))
                    lamps.append(lamp)
            if lamps:
                cases.append((routes, lamps))
    return cases


def _aspect(s: RouteScript, signal: Signal) -> str:
    aspect = s.aspect(signal.main or signal.name)
    return distant_aspect(s.table, signal.name, aspect) if signal.kind == "distant" else aspect


def _burn(s: RouteScript, signal: Signal, routes: list[Route], lamp: str, *, again: bool) -> None:
    """With `again`, the signal is then to clear with the lamp burnt beforehand."""
    name, main = signal.name, routes[0].signal
    s.note(f"{lamp.capitalize()} burns out while it is lit.")
    s.set(*routes[::-1])
    s.check_aspects(main)
    s.watch(s.practice.lamp_proving)
    fallback = after_burning(s.table, name, _aspect(s, signal), lamp)
    shown = [f"{name} {fallback}"]
    shown += [f"{d} {distant_aspect(s.table, d, fallback)}" for d in s.table.distants[name]]
    s.do(f"fault {name} burnt {lamp}")
    s.alarm(name, "lamp-failure", s.proving)
    s.watch(s.answer)
    s.check("lamp-fallback", *shown, within=s.clearing)
    if again:
        s.note("It is burnt before the signal clears.")
        if s.has("STUJ") and s.has("DN"):
            s.give((main, "STUJ"))
            s.watch(s.practice.lamp_proving)
            s.give((main, "DN"))
        else:
            s.cancel(routes[0])
            s.ask(routes[0])
        s.watch(s.proving + s.closing_time(routes[0].crossings) * (not s.has("DN")))
        # Only a lesser aspect has anything more to wait for. A unit that takes longer is slow.
        more = s.practice.lamp_proving + s.closing_time(routes[0].crossings)
        s.check("lamp-fallback", *shown, within=s.proving + more * (fallback != "stop"))
        left = (
            lamps_of(s.table, name, fallback)
            if "/" in fallback and signal.kind != "distant"
            else ()
        )
        for second in [other for other in left if _proved(s.table, name, other)][-1:]:
            s.note(f"Then {second} burns out too.")
            s.do(f"fault {name} burnt {second}")
            s.watch(s.proving)
    s.normal()


def _stick(s: RouteScript, signal: Signal, routes: list[Route], done: set[str]) -> None:
    s.routes.update({route.signal: route for route in routes})
    aspect = _aspect(s, signal)
    s.routes.clear()
    for lamp in _ALLOW_MORE if "/" in aspect else ():
        if lamp not in (*done, *lamps_of(s.table, signal.name, aspect)) and _proved(
            s.table, signal.name, lamp
        ):
            done.add(lamp)
            s.note(f"{lamp.capitalize()} lights with no command, beside {aspect}.")
            s.set(*routes[::-1])
            s.watch(s.practice.lamp_proving)
            s.do(f"fault {signal.name} stuck-on {lamp}")
            s.watch(s.proving)
            s.normal()
