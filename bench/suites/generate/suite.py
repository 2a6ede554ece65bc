"""Every test of a station, the most telling first."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import Literal

from bench.operators.orders import can_be_asked_for
from bench.suites.generate import lineside, timers, together
from bench.suites.generate import route_cancelling as cancelling
from bench.suites.generate import route_conditions as conditions
from bench.suites.generate import route_locking as locking
from bench.suites.generate import route_release as release
from bench.suites.generate import route_setting as setting
from bench.suites.generate.alteration import alteration
from bench.suites.generate.block_signals import block_tests
from bench.suites.generate.cassettes import cassette_tests
from bench.suites.generate.endurance import endurance
from bench.suites.generate.entries import entries
from bench.suites.generate.grouping import BLOCK, Blocks
from bench.suites.generate.hand_points import hand_point_test
from bench.suites.generate.lines import line_tests
from bench.suites.generate.point_tour import point_tour
from bench.suites.generate.points import point_tests
from bench.suites.generate.route_tour import route_tour
from bench.suites.generate.script import ALLOW, Test
from bench.suites.generate.signals import call_on_timers, signal_tests
from bench.suites.generate.table import Table, points_of
from bench.suites.generate.typical import toured_points, toured_routes, typical_routes
from field_sim.layout import Line, Position, Route, Station

Depth = Literal["full", "table"]

_ORDER = (
    *("entries", "setting", "conflicts", "conditions", "release", "sequences", "approach"),
    *(
        "points",
        "ends",
        "signals",
        "crossings",
        "key-locks",
        "panels",
        "lines",
        "emergency",
        "cassettes",
    ),
    *("sections", "following", "unhindered", "elsewhere", "pairs"),
)
"""Of the kinds. What a wrong row would show comes first, and what cannot be unsafe comes last."""


def generate(
    station: Station,
    depth: Depth = "full",
    *,
    all_pairs: bool = True,
    all_ways: bool = False,
    since: Station | None = None,
) -> list[Test]:
    table = Table(station)
    usable = [route for route in table.routes if can_be_asked_for(station, route)]
    blocks = Blocks(table, usable, max(len(usable), 1) if all_pairs else BLOCK)
    altered = since and alteration(since, station)
    wanted = [route for route in usable if not altered or route.name in altered.routes]
    deep = wanted if depth == "full" else []
    near = {route.name for route in wanted} - {route.name for route in deep}
    near |= altered.near if altered else set()
    elements = altered.elements if altered else station.kinds
    tests = [
        *(entries(table, route, blocks.near(route)) for route in usable if route.name in near),
        *_of_elements(table, blocks, elements, full=depth == "full"),
        *(_of_routes(table, blocks, deep, all_ways or bool(altered)) if depth == "full" else ()),
    ]
    ordered = sorted(filter(None, tests), key=lambda test: _ORDER.index(test.tags[0]))
    if depth == "table":
        # It runs no timer out, so its limits only say how long to wait.
        ordered = [replace(t, lines=(f"{ALLOW} and slow operators", *t.lines[1:])) for t in ordered]
    return [*ordered[:1], *(_after(station, *pair) for pair in pairwise(ordered))]


def _after(station: Station, before: Test, test: Test) -> Test:
    """Its time, less its first throws if the test before has left the points there."""
    if not test.starts.items() <= before.ends.items():
        return test
    saved = max((station.points[point].throw_time for point in test.starts), default=0.0) / 2
    return replace(test, seconds=test.seconds - saved)


def _of_elements(
    table: Table, blocks: Blocks, names: Collection[str], *, full: bool
) -> Iterator[Test | None]:
    station, toured = table.station, toured_points(table) if full else set()
    yield from call_on_timers(table, names) if full else ()
    for line in station.lines.values():
        if any(name in names for name in (*line.sections, *_starts(table, line))):
            yield from line_tests(table, line, full=full)
    for name in (name for name in station.kinds if name in names):
        if section := station.sections.get(name):
            yield lineside.section_test(table, section, full=full)
        elif (point := station.points.get(name)) and point.by_hand:
            yield hand_point_test(table, point)
        elif point:
            yield from point_tests(table, point, full=full, typical=name in toured)
            yield point_tour(table, point) if name in toured else None
        elif block := table.blocks.get(name):
            yield from block_tests(table, block, full=full)
        elif signal := station.signals.get(name):
            yield from signal_tests(table, signal, full=full)
            yield together.lacking_routes(table, signal, blocks.ends(name)) if full else None
        elif crossing := station.crossings.get(name):
            yield lineside.crossing_test(table, crossing, full=full)
        elif key := station.key_locks.get(name):
            yield lineside.key_lock_test(table, key)
        elif panel := station.panels.get(name):
            yield lineside.panel_test(table, panel)


def _starts(table: Table, line: Line) -> list[str]:
    return [route.signal for route in table.routes if line.held in route.requires]


def _of_routes(
    table: Table, blocks: Blocks, routes: Sequence[Route], all_ways: bool
) -> Iterator[Test | None]:
    @cache
    def near(name: str) -> list[Route]:
        return blocks.near(table.station.routes[name])

    def others(route: Route) -> list[Route]:
        return near(route.name)

    def by_lie(route: Route) -> list[tuple[str, Position]]:
        """In this order, a test mostly finds the points where the one before has left them."""
        return sorted(points_of(route).items())

    clearing = [route for route in routes if setting.clears(table, route)]
    tested = {route.name for route in routes}
    typical = tested if all_ways else typical_routes(table, clearing)
    for route in sorted(routes, key=by_lie):
        yield setting.setting(table, route, others(route))
    for route in sorted(clearing, key=by_lie):
        yield from _of_route(table, route, others(route), route.name in typical, tested)
    for route in toured_routes(table, clearing):
        yield from route_tour(table, route, others(route))
    yield from timers.approach_timers(table, clearing, others)
    yield from timers.emergency_timers(table, clearing, others)
    yield from timers.overruns(table, [r for r in clearing if r.name in typical], others)
    yield endurance(table, clearing, others)
    yield from cassette_tests(table, clearing, others)
    yield from together.failures_elsewhere(table, sorted(clearing, key=by_lie))
    for route in (r for r in table.routes if r.name not in tested and setting.clears(table, r)):
        if can_be_asked_for(table.station, route):
            behind = [r for r in clearing if _follows_only(table, route, r)]
            yield release.following(table, route, behind)
    yield from together.pairs(table, blocks.blocks, tested)


def _of_route(
    table: Table, route: Route, others: Sequence[Route], typical: bool, tested: Collection[str]
) -> Iterator[Test | None]:
    if typical:
        yield setting.falling_back(table, route)
        yield setting.while_setting(table, route, others)
        yield locking.beside(table, route, others)
        yield release.vanishing(table, route, others)
        yield release.onto_a_vehicle(table, route, others)
        yield release.left_behind(table, route, others)
        yield cancelling.standing_train(table, route, others)
    yield setting.unhindered(table, route)
    yield conditions.conditions(table, route, others, typical)
    yield conditions.failing_to_set(table, route, typical)
    yield locking.conflicts(table, route, others, typical)
    yield release.release(table, route, typical)
    yield release.passage(table, route, others, typical)
    yield cancelling.in_short_delay(table, route, others, typical)
    # A listed conflict acts both ways, so one order shows that a pair has none.
    followers = [
        other
        for other in others
        if setting.clears(table, other) and release.can_follow(table, route, other)
        if route.name < other.name
        or other.name not in tested
        or not release.can_follow(table, other, route)
    ]
    yield release.following(table, route, followers)


def _follows_only(table: Table, route: Route, other: Route) -> bool:
    """`other` can be set behind its train, and the test cannot be made the other way round."""
    return release.can_follow(table, route, other) and not release.can_follow(table, other, route)
