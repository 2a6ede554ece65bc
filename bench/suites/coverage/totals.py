"""The checks of a run's scenarios, added up."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from bench.base.language import said
from bench.record.reading import Run
from bench.record.results import Event
from bench.record.stations import station_from_json
from bench.suites.coverage.cells import NOTHING_ELSE, Cell, Item, Probe, entries
from bench.suites.coverage.checks import KINDS, Checks, checks_of
from bench.suites.coverage.index import Index
from bench.suites.coverage.limits import limit_of, limit_of_wire, probes_of
from bench.suites.coverage.standing import Evidence, Standing, StationCoverage
from bench.suites.coverage.trials import Control, Despite
from bench.suites.generate.route_setting import clears
from bench.suites.generate.typical import typical_routes
from field_sim.layout import Route, Station

_KEPT = 10

Shown = tuple[str, Checks] | None
"""A scenario's station, and what it checked there."""

_ByControls = defaultdict[tuple[Control, ...], list[Evidence]]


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
        except (LookupError, TypeError, ValueError, AttributeError):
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
        self._passed: defaultdict[Item | Probe, _ByControls] = defaultdict(
            lambda: defaultdict(list)
        )
        self._failed: defaultdict[Item | Probe, list[Evidence]] = defaultdict(list)
        self._controls: set[Control] = set()
        self._tolerated: defaultdict[str, int] = defaultdict(int)
        self._despite: defaultdict[Cell, list[Evidence]] = defaultdict(list)

    def add(self, scenario: int, checks: Checks) -> None:
        for (item, controls), step in checks.passed.items():
            _keep(self._passed[item][controls], scenario, step)
        for item, step in checks.failed.items():
            _keep(self._failed[item], scenario, step)
        self._controls |= checks.controls
        for route, beside, step in checks.tolerated:
            if new := beside & ~self._tolerated[route]:
                self._tolerated[route] |= new
                for group, mask in self.index.masks.items():
                    if new & mask:
                        _keep(self._despite[Cell(route, NOTHING_ELSE, group)], scenario, step)
                for other in self._routes_in(new):
                    _keep(self._despite[Cell(other, NOTHING_ELSE, "routes")], scenario, step)

    def _routes_in(self, bits: int) -> Iterator[str]:
        routes = self.index.groups["routes"]
        bits >>= len(self.index.place) - len(routes)
        while bits:
            yield routes[bits.bit_length() - 1]
            bits ^= 1 << (bits.bit_length() - 1)

    def result(self) -> StationCoverage:
        station, routes = self.index.station, self.index.table.routes
        unhindered = {
            cell: Standing("passed", self._despite[cell]) if whole else Standing()
            for route in routes
            for cell, whole in self._unlisted(route)
        }
        return StationCoverage(
            station,
            {cell: self._of_cell(cell) for route in routes for cell in entries(route)},
            {name: self._of_wire(name) for name in station.wires_by_name},
            self._probes(),
            unhindered,
        )

    def _standing(self, item: Item | Probe) -> Standing:
        if failed := self._failed.get(item):
            return Standing("failed", failed)
        first: dict[int, Evidence] = {}
        for controls, evidence in self._passed.get(item, {}).items():
            for each in evidence if all(map(self._is_shown, controls)) else ():
                first[each.scenario] = min(each, first.get(each.scenario, each))
        return Standing("passed", sorted(first.values())[:_KEPT]) if first else Standing()

    def _is_shown(self, control: Control) -> bool:
        if isinstance(control, Despite):
            return not control.beside & ~self._tolerated[control.route]
        return control in self._controls

    def _of_cell(self, cell: Cell) -> Standing:
        why = "" if cell in self._failed else limit_of(self.index, cell)
        return Standing(why=why) if why else self._standing(cell)

    def _of_wire(self, name: str) -> Standing:
        standing = self._standing(name)
        return standing if standing.evidence else Standing(why=limit_of_wire(self.index, name))

    def _probes(self) -> dict[Probe, Standing]:
        table = self.index.table
        probes = {p: self._standing(p) for r in table.routes for p in probes_of(self.index, r)}
        # A failure shows, even of a pair that a full suite would leave out.
        probes |= {p: self._standing(p) for p in self._failed if isinstance(p, Probe)}
        passed = [probe for probe, standing in probes.items() if standing.result == "passed"]
        clearing = [route for route in table.routes if clears(table, route)]
        typical = typical_routes(table, clearing) if passed else set()
        sampled = {probe[1:] for probe in passed if probe.route in typical}
        for probe, standing in probes.items():
            if standing == Standing() and probe[1:] in sampled and probe.route not in typical:
                probes[probe] = Standing(why=said("tried on a typical route instead"))
        return probes

    def _unlisted(self, route: Route) -> Iterator[tuple[Cell, bool]]:
        """For each kind of thing that the row leaves out, whether it has cleared despite each."""
        index, seen = self.index, self._tolerated
        named = index.bits(*index.cells[route.name], *route.approach)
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
