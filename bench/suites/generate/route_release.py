"""Tests of one route: it releases behind a train, and then lets other routes be set."""

from collections.abc import Sequence
from itertools import pairwise

from bench.suites.generate.route_setting import clears, route_test
from bench.suites.generate.script import Script, Test
from bench.suites.generate.table import Table, must_be_clear, points_of, wires_differ
from field_sim.layout import Route


def release(table: Table, route: Route) -> Test | None:
    detected = table.detected(*route.sections)
    if not detected:
        return None
    s = Script(table)
    s.set(route)
    _enter(s, route, detected)
    for section, ahead in pairwise(detected):
        s.note(f"It runs on into {ahead}. {section} releases when it is clear, and not before.")
        s.occupy(ahead)
        s.expect(*_still_held(s, route, section), *s.colours(route, *_up_to(route, ahead)))
        s.vacate(section, shows="grey")
        points = [p for p in route.points if s.station.points[p].section == section]
        kept = table.hold(route, route.sections.index(section) + 1).points
        s.expect(*(f"screen {p} free" for p in points if (p, route.points[p]) not in kept))
    s.note("It leaves. Nothing stays locked.")
    s.do(f"vacate {detected[-1]}")
    s.forget(route)
    s.expect(*s.released(route), *(f"screen {point} free" for point in points_of(route)))
    s.hold(f"{route.signal} stop")
    s.reopen(route.crossings)
    s.note("It can be set again. Control: before it is entered, RC is accepted.")
    s.ask(route)
    s.expect(*s.colours(route))
    s.cancel(route)
    description = "The signal goes to stop, and sections and points release one by one."
    return route_test(s, route, "release", "releases in order behind a train", description)


def _up_to(route: Route, section: str) -> Sequence[str]:
    return route.sections[: route.sections.index(section) + 1]


def _still_held(s: Script, route: Route, section: str) -> list[str]:
    """While the train's tail is in that section."""
    ahead = route.sections[route.sections.index(section) :]
    points = [p for p in route.points if s.station.points[p].section in ahead]
    crossings = [c for c in route.crossings if set(s.station.crossings[c].sections) & set(ahead)]
    locked = dict.fromkeys((*points, *route.flank, *route.overlap_points))
    return [*(f"screen {p} locked" for p in locked), *(f"{name} closed" for name in crossings)]


def _enter(s: Script, route: Route, detected: Sequence[str]) -> None:
    clear, stop = s.aspects(route.signal)[0], f"{route.signal} stop"
    behind = s.table.behind(route)
    waits = [x for x in s.table.detected(*behind) if x not in (*route.sections, *route.overlap)]
    waits = [section for section in waits if section not in route.fouling]
    if waits:
        s.note("A train comes up to the signal.")
        s.occupy(*waits)
        s.hold(clear)
    s.note("Its head passes the signal.")
    s.occupy(detected[0])
    if route.kind == "train":
        s.expect(stop)
    elif detected[1:] and waits == behind:
        s.note("A shunt signal stays clear until the whole consist has passed.")
        s.hold(clear)
    s.vacate(*waits)
    if route.kind == "shunt" and waits and detected[1:]:
        s.expect(stop)
    if detected[1:]:
        if held := _still_held(s, route, detected[0]):
            s.hold(*held)
        s.note("An entered route cannot be cancelled.")
        s.refuse(route.name, "RC")


def following(table: Table, route: Route, others: Sequence[Route]) -> Test | None:
    """`others` are those to try behind its train."""
    stand = table.last_stand(route)
    if stand is None:
        return None
    on, released = stand
    listed = [
        other
        for other in (table.station.routes[name] for name in table.listed[route.name])
        if released and not table.implied(route, other, released)
        if on not in must_be_clear(other) and not wires_differ(route, other)
    ]
    if not others and not listed:
        return None
    s, detected = Script(table), table.detected(*route.sections)
    s.set(route)
    s.note(f"A train runs in, and stops in {on}.")
    s.occupy(detected[0])
    reached = detected[: detected.index(on) + 1]
    for section, ahead in pairwise(reached):
        s.occupy(ahead)
        s.vacate(section, shows="grey")
    s.forget(route)
    s.expect(f"{route.signal} stop")
    if listed:
        s.note("A listed conflict lasts until the whole route has released.")
    for other in listed:
        s.provide(other.requires)
        s.refuse(other.name, "SET")
    for other in others:
        _follow(s, other, route.sections[released:], on)
    s.note("The train goes on.")
    s.routes[route.signal] = route
    s.run_through(route, detected[len(reached) :], on)
    s.expect(*s.released(route))
    description = "A route that needs only what has released can be set behind the train."
    return route_test(s, route, "following", "frees other routes as it releases", description)


def _follow(s: Script, other: Route, held: Sequence[str], on: str) -> None:
    s.note(f"{other.name} needs nothing that is still held.")
    s.set(other)
    own = [section for section in s.table.detected(*other.sections) if section not in held]
    if on not in other.approach or not clears(s.table, other):
        s.cancel(other, but=held)
    elif own and own == s.table.detected(*other.sections):
        s.note("The train stands in its approach, so a second one releases it sooner than RC.")
        s.run_through(other, own)
        s.expect(*s.released(other))
    else:
        s.give(other.name, "RC")
        s.forget(other)
        s.wait(long_delay(s, other) + s.answer)


def long_delay(s: Script, route: Route) -> float:
    """Of cancelling it with a train approaching."""
    return s.practice.cancel_train if route.kind == "train" else s.practice.cancel_shunt
