"""Bringing points into position with whatever the unit has: single throws, or else routes.

A hand point is put there by the bench itself, with no regard to its key.
"""

import asyncio
from collections.abc import Callable, Mapping
from functools import partial

from bench.operators.orders import can_be_asked_for, cancel_delay, cancelling, setting
from bench.session.facts import WIRE
from bench.session.session import Session
from field_sim.layout import Position, Route, Station

OTHER: dict[Position, Position] = {"plus": "minus", "minus": "plus"}
SIGN: dict[Position, str] = {"plus": "+", "minus": "-"}


def points_of(route: Route) -> dict[str, Position]:
    """Every point that it throws and locks: its own, flank and overlap."""
    return {**route.points, **route.flank, **route.overlap_points}


def throw_command(station: Station, position: Position) -> str:
    """The mildest single throw that the unit has; empty if it has none."""
    words = (f"S{SIGN[position]}", f"NS{SIGN[position]}")
    return next((word for word in words if station.practice.throws_clear(word)), "")


def routes_that_lay(
    station: Station, wanted: Mapping[str, Position], lying: Mapping[str, str]
) -> list[Route] | None:
    """Routes to set and cancel in turn, after which the points lie so; None if there are none.

    Found from the last to the first: a route may disturb only what a later one puts right.
    """
    left = {point: way for point, way in wanted.items() if not station.points[point].by_hand}
    routes = list[Route]()
    usable = [route for route in station.routes.values() if can_be_asked_for(station, route)]
    while amiss := {point for point, position in left.items() if lying.get(point) != position}:
        fitting = [
            route
            for route in usable
            if all(left.get(point, way) == way for point, way in points_of(route).items())
            if not left.keys().isdisjoint(points_of(route))
        ]
        if not fitting:
            return None
        best = max(fitting, key=lambda r: (len(amiss.intersection(points_of(r))), not r.crossings))
        routes.append(best)
        left = {point: way for point, way in left.items() if point not in points_of(best)}
    return routes[::-1]


def can_be_laid(station: Station, lies: Mapping[str, Position]) -> bool:
    """With every key in its lock afterwards."""
    points = {name: station.points[name] for name in lies}
    if any(p.detection == "none" and lies[n] != p.home for n, p in points.items()):
        return False
    ways = (at_the_desk(station, name, way)[1] for name, way in lies.items())
    singly = all(throw_command(station, way) for way in ways)
    return singly or routes_that_lay(station, lies, {}) is not None


async def lay(session: Session, wanted: Mapping[str, Position]) -> list[str]:
    """Returns the points that could not be brought there."""
    station, practice = session.station, session.station.practice

    def amiss() -> list[str]:
        return [point for point, way in wanted.items() if _state(session, point) != way]

    await lay_hand_points(session, wanted)
    if all(station.points[point].by_hand for point in wanted):
        return amiss()
    await until(session, lambda: not _moving(session), practice.throw_limit)
    given: set[str] = set()
    for point in amiss():
        unit, way = at_the_desk(station, point, wanted[point])
        command = throw_command(station, way)
        if command and station.points[point].coupled not in given:
            await session.command(unit, command)
            given.add(point)
    if given:
        await _come_to_rest(session, lambda: not amiss())
    if amiss():
        await lay_by_routes(session, wanted)
    return amiss()


def at_the_desk(station: Station, point: str, way: Position) -> tuple[str, Position]:
    """The name and the position by which the unit knows that lie of the point."""
    plan = station.points[point]
    return plan.known_as, plan.pair_at(way)[plan.known_as]


async def lay_hand_points(session: Session, wanted: Mapping[str, Position]) -> None:
    points = session.station.points
    moves = {
        name: its
        for point, way in wanted.items()
        for name, its in points[point].pair_at(way).items()
        if points[name].by_hand and _state(session, name) != its
    }

    def crank(now: float) -> None:
        for name, way in moves.items():
            session.field.elements[name].crank(session.field.advance(now), way)

    if moves:
        await session.act(crank)
        await asyncio.sleep(session.station.practice.reaction)


async def lay_by_routes(session: Session, wanted: Mapping[str, Position]) -> None:
    station, practice = session.station, session.station.practice
    lying = {point: _state(session, point) for point in station.points}
    for route in routes_that_lay(station, wanted, lying) or ():
        before = {wire: session.facts.value((wire, WIRE)) for wire in route.requires}
        await provide(session, route.requires)
        await lay_hand_points(session, points_of(route))
        if not (await session.command(*setting(station, route))).refused:
            await _come_to_rest(session, partial(_lies, session, points_of(route)))
            await session.command(*cancelling(station, route))
            await asyncio.sleep(cancel_delay(station, route) + practice.reaction)
        await provide(session, before)
    await lay_hand_points(session, wanted)


async def provide(session: Session, wires: Mapping[str, int]) -> None:
    changed = {w: v for w, v in wires.items() if session.facts.value((w, WIRE)) != v}

    def change(now: float) -> None:
        for wire, value in changed.items():
            session.field.set_wire(now, wire, value)

    if changed:
        await session.act(change)
        await asyncio.sleep(session.station.practice.reaction)


async def _come_to_rest(session: Session, there: Callable[[], bool]) -> None:
    """After commands: until the points have started and stopped, and the unit has seen that."""
    practice = session.station.practice
    starting = practice.start_limit + practice.reaction
    while not there() and await until(session, lambda: _moving(session) or there(), starting):
        if not await until(session, lambda: not _moving(session), 2 * practice.throw_limit):
            break
    await asyncio.sleep(practice.reaction)


async def until(session: Session, so: Callable[[], bool], longest: float) -> bool:
    due = session.now + longest
    await session.until(lambda: so() or session.now >= due or None, due)
    return so()


def _state(session: Session, point: str) -> str:
    return str(session.field.states[point, "state"])


def _lies(session: Session, wanted: Mapping[str, Position]) -> bool:
    return all(_state(session, point) == position for point, position in wanted.items())


def _moving(session: Session) -> bool:
    return any(_state(session, point) == "moving" for point in session.station.points)
