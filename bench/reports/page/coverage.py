"""A station's coverage, arranged as the tables that the page shows."""

from collections import defaultdict
from typing import NamedTuple

from bench.base.product import LEFT_OUT, PROBES, STATES
from bench.suites.coverage import COLUMNS, Standing, StationCoverage
from bench.suites.coverage.cells import NOTHING_ELSE

Entries = list[tuple[str, Standing]]


class Pair(NamedTuple):
    """A state and a probe, over all routes."""

    passed: Standing
    """With the first evidence of each of a few routes."""
    routes: int
    of: int
    failed: Entries


class CoverageTables(NamedTuple):
    covered: StationCoverage
    columns: list[str]
    """Those that some route uses."""
    routes: dict[str, dict[str, Entries]]
    units: dict[str, Entries]
    """Each unit's relays."""
    states: dict[str, dict[str, Pair]]

    @property
    def product(self) -> dict[str, object]:
        return {"states": STATES, "probes": PROBES, "left_out": LEFT_OUT}

    @classmethod
    def of(cls, covered: StationCoverage) -> "CoverageTables":
        routes: dict[str, dict[str, Entries]] = defaultdict(dict)
        cells = {**covered.cells, **covered.unhindered}
        for cell, standing in cells.items():
            routes[cell.route].setdefault(cell.column, []).append((cell.entry, standing))
        units: dict[str, Entries] = defaultdict(list)
        for name, standing in covered.wires.items():
            wire = covered.station.wires_by_name[name]
            units[wire.unit].append((wire.relay or wire.unit, standing))
        used = {cell.column for cell in cells}
        columns = [column for column in (*COLUMNS, NOTHING_ELSE) if column in used]
        return cls(covered, columns, routes, units, _states(covered))


def _states(covered: StationCoverage) -> dict[str, dict[str, Pair]]:
    routes: dict[str, dict[str, Entries]] = {state: defaultdict(list) for state in STATES}
    for (route, state, probe), standing in covered.probes.items():
        routes[state][probe].append((route, standing))
    return {
        state: {probe: _pair(entries) for probe, entries in probes.items()}
        for state, probes in routes.items()
        if probes
    }


def _pair(routes: Entries) -> Pair:
    first = [standing.evidence[0] for _, standing in routes if standing.result == "passed"]
    failed = [(route, standing) for route, standing in routes if standing.result == "failed"]
    passed = Standing("passed", first[:10]) if first else Standing()
    return Pair(passed, len(first), len(routes), failed)
