"""The checks of a run's scenarios, added up."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import Any, NamedTuple

from bench.record.reading import Run
from bench.record.results import Event
from bench.record.stations import station_from_json
from bench.suites.coverage.cells import COLUMNS, NOTHING_ELSE, Cell, entries
from bench.suites.coverage.checks import KINDS, Checks, checks_of
from bench.suites.coverage.replay import Index
from bench.suites.generate.table import points_of
from field_sim.layout import Route, Station

_KEPT = 10

Shown = tuple[str, Checks] | None
"""A scenario's station, and what it checked there."""


class Evidence(NamedTuple):
    scenario: int
    step: int


@dataclass(frozen=True)
class StationCoverage:
    """With no evidence, a cell or a wire is unchecked. Ten scenarios are kept for each."""

    station: Station
    cells: dict[Cell, list[Evidence]]
    wires: dict[str, list[Evidence]]

    def __str__(self) -> str:
        parts = {"entries of the locking table": self.cells.values(), "wires": self.wires.values()}
        counts = [f"{sum(map(bool, e))} of {len(e)} {what}" for what, e in parts.items() if e]
        return f"Checked in {self.station.name}: {', '.join(counts) or 'nothing'}."


class Coverage:
    KINDS = KINDS

    def __init__(self, stations: Iterable[Station]) -> None:
        self._totals = {station.name: _Totals(station) for station in stations}

    @classmethod
    def of_stations(cls, recorded: Mapping[str, Any]) -> "Coverage":
        """From `Run.stations`."""
        return cls(map(station_from_json, recorded.values()))

    def feed(self, index: int, events: Iterable[Event]) -> None:
        """One scenario's events, in order, from `scenario` on. Those in `KINDS` are enough."""
        self.add(index, self.shown_by(events))

    def shown_by(self, events: Iterable[Event]) -> Shown:
        """The costly half of `feed`. It changes nothing, so another process can do it."""
        events = iter(events)
        station = next(events, {}).get("station", "")
        if station not in self._totals:
            return None
        try:
            return station, checks_of(self._totals[station].index, events)
        except (KeyError, TypeError, ValueError, AttributeError):
            return None  # A damaged record shows nothing.

    def add(self, index: int, shown: Shown) -> None:
        if shown:
            self._totals[shown[0]].add(index, shown[1])

    def stations(self) -> list[StationCoverage]:
        return [totals.result() for totals in self._totals.values()]


def coverage(run: Run) -> Coverage:
    result = Coverage.of_stations(run.stations)
    for entry in run.plan:
        result.feed(entry["index"], run.events(entry["index"], KINDS))
    return result


def _keep(evidence: list[Evidence], scenario: int, step: int) -> None:
    if len(evidence) < _KEPT and not (evidence and evidence[-1].scenario == scenario):
        evidence.append(Evidence(scenario, step))


class _Totals:
    def __init__(self, station: Station) -> None:
        self.index = Index(station)
        self._cells: defaultdict[Cell, list[Evidence]] = defaultdict(list)
        self._wires: defaultdict[str, list[Evidence]] = defaultdict(list)
        self._refusals: defaultdict[tuple[str, Cell], list[Evidence]] = defaultdict(list)
        self._controls: set[str] = set()
        self._tolerated: defaultdict[str, int] = defaultdict(int)

    def add(self, scenario: int, checks: Checks) -> None:
        for cell, step in checks.cells.items():
            _keep(self._cells[cell], scenario, step)
        for wire, step in checks.wires.items():
            _keep(self._wires[wire], scenario, step)
        for refusal, step in checks.refusals.items():
            _keep(self._refusals[refusal], scenario, step)
        self._controls |= checks.controls
        for route, beside, step in checks.tolerated:
            if new := beside & ~self._tolerated[route]:
                self._tolerated[route] |= new
                for group, mask in self.index.masks.items():
                    if new & mask:
                        _keep(self._cells[Cell(route, NOTHING_ELSE, group)], scenario, step)
                for other in self._routes_in(new):
                    _keep(self._cells[Cell(other, NOTHING_ELSE, "routes")], scenario, step)

    def _routes_in(self, bits: int) -> Iterator[str]:
        routes = self.index.groups["routes"]
        bits >>= len(self.index.place) - len(routes)
        while bits:
            yield routes[bits.bit_length() - 1]
            bits ^= 1 << (bits.bit_length() - 1)

    def result(self) -> StationCoverage:
        station, table = self.index.station, self.index.table
        refused: defaultdict[Cell, list[Evidence]] = defaultdict(list)
        for (route, cell), evidence in self._refusals.items():
            if route in self._controls:
                refused[cell] += evidence
        cells: dict[Cell, list[Evidence]] = {}
        for row in table.routes:
            for cell in sorted(entries(table, row), key=lambda cell: COLUMNS.index(cell.column)):
                cells[cell] = sorted({*self._cells.get(cell, ()), *refused.get(cell, ())})[:_KEPT]
            for cell, whole in self._unlisted(row):
                cells[cell] = self._cells[cell] if whole else []
        wires = {name: self._wires.get(name, []) for name in station.wires_by_name}
        return StationCoverage(station, cells, wires)

    def _unlisted(self, route: Route) -> Iterator[tuple[Cell, bool]]:
        """For each kind of thing that the row leaves out, whether it has cleared despite each."""
        index, seen = self.index, self._tolerated
        named = index.bits(
            *chain(route.sections, route.overlap, route.fouling, route.approach),
            *chain(points_of(route), route.crossings, route.key_locks, route.requires),
        )
        for group, mask in index.masks.items():
            if group != "routes" and (others := mask & ~named):
                yield Cell(route.name, NOTHING_ELSE, group), not others & ~seen[route.name]
        tried = (
            seen[route.name] >> index.place[other.name] & 1
            or seen[other.name] >> index.place[route.name] & 1
            for other in index.table.routes
            if index.table.compatible(route, other)
        )
        if (first := next(tried, None)) is not None:
            yield Cell(route.name, NOTHING_ELSE, "routes"), bool(first) and all(tried)
