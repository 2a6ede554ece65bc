"""Every test of a station."""

from collections.abc import Iterator
from dataclasses import dataclass

from bench.suites.generate import lineside, together
from bench.suites.generate.cassettes import cassette_tests
from bench.suites.generate.grouping import BLOCK, Blocks
from bench.suites.generate.points import point_tests
from bench.suites.generate.route_conditions import conditions, supervision
from bench.suites.generate.route_release import following, release
from bench.suites.generate.route_setting import clears, conflicts, setting, unhindered
from bench.suites.generate.script import Test
from bench.suites.generate.signals import signal_tests
from bench.suites.generate.table import Table
from field_sim.layout import Route, Station


@dataclass(frozen=True)
class Generated:
    tests: tuple[Test, ...]
    gaps: tuple[str, ...]
    """What these tests leave out, and why."""


def generate(station: Station, *, all_pairs: bool = False) -> Generated:
    table = Table(station)
    blocks = Blocks(table, max(len(table.routes), 1) if all_pairs else BLOCK)
    clearing = [route for route in table.routes if clears(table, route)]
    tests = (
        *_elements(table),
        *(test for route in table.routes for test in _route(table, blocks, route) if test),
        *together.approach_locking(table, clearing),
        *together.failures_elsewhere(table, table.routes),
        *together.emergency_release(table, clearing),
        *together.diamonds(table, clearing),
        *together.pairs(table, blocks.blocks),
        *cassette_tests(table, clearing),
    )
    return Generated(tests, tuple(_gaps(table, blocks)))


def _elements(table: Table) -> Iterator[Test]:
    station = table.station
    for section in station.sections.values():
        yield lineside.section_test(table, section)
    for point in station.points.values():
        yield from point_tests(table, point)
    calling = (s for s in station.signals.values() if s.kind == "main" and table.has(s.name, "KBP"))
    timed = next(calling, None)
    for signal in station.signals.values():
        yield from signal_tests(table, signal, time_call_on=signal is timed)
    for crossing in station.crossings.values():
        yield lineside.crossing_test(table, crossing)
    for lock in station.key_locks.values():
        yield lineside.key_lock_test(table, lock)
    for panel in station.panels.values():
        yield lineside.panel_test(table, panel)


def _route(table: Table, blocks: Blocks, route: Route) -> Iterator[Test | None]:
    yield setting(table, route)
    yield conditions(table, route)
    yield conflicts(table, route, blocks.conflicts(route))
    yield unhindered(table, route)
    if clears(table, route):
        yield supervision(table, route)
        yield release(table, route)
        # A listed conflict acts both ways, so one order shows that a pair has none.
        followers = [
            other
            for other in blocks.beside(route)
            if table.can_follow(route, other)
            if route.name < other.name
            or not (table.can_follow(other, route) and clears(table, other))
        ]
        yield following(table, route, followers)


def _gaps(table: Table, blocks: Blocks) -> Iterator[str]:
    for route in table.routes:
        if not clears(table, route):
            yield (
                f"{route.signal} has no aspect for {route.name} while the next signal is at stop, "
                "so its supervision, release and approach locking are not tested"
            )
        elif not table.detected(*route.sections):
            yield f"no section of {route.name} has detection, so its release is not tested"
    if blocks.blocks[1:]:
        yield (
            f"pairs of routes are tested within each of {len(blocks.blocks)} blocks; between "
            "blocks, only listed conflicts and one for each shared element. --all-pairs tests all"
        )
