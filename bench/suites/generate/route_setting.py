"""Tests of one route: it sets with the right aspects, locks its points and excludes others."""

from collections.abc import Sequence

from bench.suites.generate.aspects import proceed, speed_shown
from bench.suites.generate.script import POLL, Script, Test
from bench.suites.generate.table import OTHER, SIGN, Table, must_be_clear, points_of, wires_differ
from field_sim.layout import Route


def route_test(s: Script, route: Route, kind: str, title: str, description: str) -> Test:
    name = route.name
    return s.test("routes", f"{name}-{kind}", f"{name} {title}", description, kind, "routes", name)


def clears(table: Table, route: Route) -> bool:
    """Whether its signal has an aspect for it while the next signal is at stop."""
    return proceed(table, route, "stop") != "stop"


def onward_routes(table: Table, route: Route) -> list[Route]:
    """One route from the next signal for each speed that it can show, and one shunt route."""
    by_aspect: dict[str, Route] = {}
    for onward in table.starting_at[route.to] if route.kind == "train" else ():
        if clears(table, onward) and table.compatible(route, onward):
            by_aspect.setdefault(speed_shown(proceed(table, onward, "stop")), onward)
    return list(by_aspect.values())


def setting(table: Table, route: Route) -> Test:
    s, points = Script(table), points_of(route)
    if points:
        s.note("Every point lies the wrong way.")
        s.lay_against(route)
        _cannot_be_thrown(s, route)
    s.note("The route sets. This is the control for any refusal above.")
    limit, takes = s.ask(route)
    s.expect(*s.colours(route))
    s.arrive(points)
    if route.crossings and clears(table, route):
        closing = s.closing_time(route.crossings)
        s.note("The signal waits for the crossing.")
        shows = f"{route.signal} {s.aspect(route.signal)}"
        s.expect(shows, after=closing - 1, within=limit + s.clearing, takes=takes + 2 * POLL)
        s.expect(*(f"{name} closed" for name in route.crossings), within=limit + s.clearing)
    s.expect_aspects(route.signal, first=limit, takes=takes)
    if clears(table, route):
        colour = "white" if route.kind == "shunt" else "green"
        s.expect(f"screen {route.signal} {colour}", within=limit + s.clearing)
    _held(s, route)
    _announcing(s, route)
    s.note("With the approach clear, it cancels after the short delay.")
    s.cancel(route, timed=clears(table, route))
    s.reopen(route.crossings, since=s.practice.cancel_clear)
    _freed(s, route)
    description = (
        "From points that lie the wrong way, with the right aspect for each aspect of the next "
        "signal. It holds its points and keys until it is cancelled."
    )
    return route_test(s, route, "setting", "sets, locks and cancels", description)


def _cannot_be_thrown(s: Script, route: Route) -> None:
    s.provide(route.requires)
    clear = must_be_clear(route)
    for point in points_of(route):
        s.note(f"{point} is locked the wrong way.")
        s.give(point, "ZAV")
        s.refuse(route.name, "SET")
        s.give(point, "ZZAV")
    homes = dict.fromkeys(s.station.points[point].section for point in points_of(route))
    for section in s.table.detected(*(home for home in homes if home not in clear)):
        s.note(f"A point that must move is under a vehicle, in {section}.")
        s.occupy(section)
        s.refuse(route.name, "SET")
        s.vacate(section)


def _panels(s: Script, route: Route) -> list[str]:
    panel_of = s.table.panel_of
    return list(dict.fromkeys(panel_of[p] for p in points_of(route) if p in panel_of))


def _held(s: Script, route: Route) -> None:
    points = points_of(route)
    if not points and not route.key_locks:
        return
    s.note("What it has locked cannot be worked.")
    for point, way in points.items():
        s.refuse(point, f"S{SIGN[OTHER[way]]}")
    for lock in route.key_locks:
        s.refuse(lock, "UK")
    for panel in _panels(s, route):
        s.refuse(panel, "PST")
    kept = [f"{point} {way}" for point, way in points.items()]
    s.hold(*s.aspects(route.signal)[:1], *kept, *(f"{lock} locked" for lock in route.key_locks))


def _freed(s: Script, route: Route) -> None:
    if not points_of(route) and not route.key_locks:
        return
    s.note("Control: the commands that were refused now work.")
    for lock in route.key_locks:
        s.give(lock, "UK")
        s.expect(f"screen {lock} released", within=s.proving, takes=2 * POLL)
        s.give(lock, "ZUK")
        s.expect(f"screen {lock} locked", within=s.clearing, takes=2 * POLL)
    s.lay_against(route)
    for panel in _panels(s, route):
        s.give(panel, "PST")
        s.expect(f"screen {panel} offered")
        s.give(panel, "ZPST")
        s.expect(f"screen {panel} central")


def _announcing(s: Script, route: Route) -> None:
    following = s.station.signals.get(route.to)
    if following is None or route.kind == "shunt" or route.to == route.signal:
        return
    for onward in onward_routes(s.table, route):
        s.note(f"{route.to} clears for {onward.name}, and goes back to stop.")
        s.set(onward)
        s.cancel(onward)
        s.expect_aspects(route.signal)
    if s.table.has(route.to, "KBP"):
        s.note(f"A call-on at {route.to} is announced as stop.")
        s.give(route.to, "PN")
        s.expect(f"{route.to} call-on", within=s.clearing)
        s.hold(*s.aspects(route.signal), seconds=s.answer)
        s.give(route.to, "STUJ")
        s.expect(f"{route.to} stop")


def conflicts(table: Table, route: Route, others: Sequence[Route]) -> Test | None:
    others = [other for other in others if not wires_differ(route, other)]
    if not others:
        return None
    s = Script(table)
    # A point that is locked the other way would refuse the second route by itself.
    rival = min(others, key=lambda other: table.opposed(route, other))
    s.provide(rival.requires)
    s.note(f"{rival.name} is asked for in the same breath.")
    limit, takes = s.ask(route)
    s.refuse(rival.name, "SET")
    s.expect_aspects(route.signal, first=limit, takes=takes)
    s.note("With the signal clear, every conflicting route is refused.")
    for other in others:
        s.provide(other.requires)
        s.refuse(other.name, "SET")
    signals = dict.fromkeys(other.signal for other in others if other.signal != route.signal)
    s.hold(*s.aspects(route.signal)[:1], *(f"{signal} stop" for signal in signals))
    s.cancel(route)
    description = (
        "Each of the other routes has a scenario like this one. That tests the other order, and "
        "is the control: the same SET is accepted there."
    )
    return route_test(s, route, "conflicts", "excludes the routes that conflict", description)


def unhindered(table: Table, route: Route) -> Test:
    s = Script(table)
    s.lay(points_of(route))
    clear = list(dict.fromkeys((*must_be_clear(route), *route.approach)))
    s.note("A vehicle stands on every section that the route does not need, but its approach.")
    s.do(f"occupy all except {' '.join(clear)}" if clear else "occupy all")
    s.wait(s.practice.reaction)
    s.set(route)
    s.hold(*s.aspects(route.signal)[:1])
    s.note("None of them counts as an approaching train.")
    s.cancel(route, but=[section for section in route.sections if section not in clear])
    s.do("vacate all")
    s.expect(*s.released(route))
    description = "It sets, stays clear and cancels after the short delay."
    return route_test(s, route, "unhindered", "is hindered by no other section", description)
