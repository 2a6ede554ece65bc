"""A station's coverage, arranged as the tables that the page shows."""

from collections import defaultdict
from typing import NamedTuple

from bench.suites.coverage import COLUMNS, Evidence, StationCoverage

Entries = list[tuple[str, list[Evidence]]]


class CoverageTables(NamedTuple):
    covered: StationCoverage
    columns: list[str]
    """Those that some route uses."""
    routes: dict[str, dict[str, Entries]]
    units: dict[str, Entries]
    """Each unit's relays."""

    @property
    def unchecked(self) -> tuple[int, int]:
        """How many entries of the locking table, and how many wires."""
        cells, wires = self.covered.cells.values(), self.covered.wires.values()
        return sum(not found for found in cells), sum(not found for found in wires)

    @classmethod
    def of(cls, covered: StationCoverage) -> "CoverageTables":
        routes: dict[str, dict[str, Entries]] = defaultdict(dict)
        for cell, evidence in covered.cells.items():
            routes[cell.route].setdefault(cell.column, []).append((cell.entry, evidence))
        units: dict[str, Entries] = defaultdict(list)
        for name, evidence in covered.wires.items():
            wire = covered.station.wires_by_name[name]
            units[wire.unit].append((wire.relay or wire.unit, evidence))
        used = {cell.column for cell in covered.cells}
        return cls(covered, [column for column in COLUMNS if column in used], routes, units)
