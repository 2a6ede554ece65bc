"""What the monitors need of an approved station, worked out once."""

from collections.abc import Iterable, Iterator
from functools import lru_cache

from bench.monitors.holding import holding_of
from field_sim.blocks import blocks_of, next_signal
from field_sim.layout import Point, Position, Route, Station, Wire
from field_sim.relays import LAMPS, LIT_WHEN_DROPPED

DETECTION: dict[Position, tuple[str, str]] = {"plus": ("KP", "KM"), "minus": ("KM", "KP")}
"""For each position, the relay that must be up and the one that must be down."""


class Plan:
    def __init__(self, station: Station) -> None:
        self.station = station
        self._wires: dict[tuple[str, str, str], tuple[Wire, ...]] = {}
        for wire in station.wires:
            key = (wire.direction, wire.owner, wire.role)
            self._wires[key] = (*self._wires.get(key, ()), wire)
        self.second: dict[str, str] = {}
        """For a point whose motor moves a second set of blades, those."""
        for point in station.points.values():
            if point.coupled and point.motor == "partner":
                self.second[point.coupled] = point.name
                self._share(point, point.coupled)
        self.names = {key: tuple(w.name for w in wires) for key, wires in self._wires.items()}
        """Of the wires with each direction, element and role."""
        self.holding = holding_of(station)
        self.points_in: dict[str, list[str]] = {}
        """By section."""
        for point in station.points.values():
            self.points_in.setdefault(point.section, []).append(point.name)
        self._points_by = {
            section: list(dict.fromkeys((*own, *(station.points[p].known_as for p in own))))
            for section, own in self.points_in.items()
        }
        for name in station.points:
            self._points_by[name] = [name, *filter(None, [self.second.get(name)])]
        self.over: dict[str, list[Route]] = {name: [] for name in station.crossings}
        """The routes over each crossing."""
        self._detected = {
            name: [section for section in route.sections if self.inputs(section, "J")]
            for name, route in station.routes.items()
        }
        self.panels = {p: panel.name for panel in station.panels.values() for p in panel.points}
        self.watchers: dict[str, set[str]] = {name: {name} for name in station.signals}
        """For an element, plain wire or route: the signals whose rules it bears on."""
        for route in station.routes.values():
            for name in route.crossings:
                self.over[name].append(route)
            for name in self._bearing_on(route):
                self.watchers.setdefault(name, set()).add(route.signal)
        for signal in station.signals.values():
            if signal.main:
                self.watchers[signal.main].add(signal.name)
        self.blocks = blocks_of(station)
        for block in self.blocks.values():
            against = (station.routes[name].signal for name in block.opposed_by)
            for name in (*block.sections, block.to, *against, *dict(block.requires)):
                self.watchers.setdefault(name, set()).add(block.signal)
        self.lines = {line.grant: line for line in station.lines.values()}
        """By the output that grants each."""
        self.grants: dict[str, list[str]] = {}
        """For a section, signal or wire: those outputs whose rules it bears on."""
        for line in station.lines.values():
            starts = (r.signal for r in station.routes.values() if line.held in r.requires)
            for name in (line.grant, *line.sections, *starts):
                self.grants.setdefault(name, []).append(line.grant)
        self.coils = {name: self._coils(name) for name in station.signals}
        """For each signal: lamp, light and output, with the light that wins last."""
        self.proofs = {
            name: [(lamp, w) for lamp, its in LAMPS.items() for w in self.inputs(name, f"{its}S")]
            for name in station.signals
        }
        """For each signal: lamp and proving input."""

    def _share(self, point: Point, first: str) -> None:
        """Give it the relays of `first` that work and report it too."""
        pairs = [("output", "SP", "SM"), ("output", "BS", "BS")]
        pairs += [("input", "KP", "KM")] if point.detection == "partner" else []
        for direction, *roles in pairs:
            for mine, its in zip(roles, roles[:: -1 if point.opposite else 1], strict=True):
                wires = self._wires.get((direction, first, its), ())
                self._wires[direction, point.name, mine] = wires

    def inputs(self, element: str, role: str) -> tuple[Wire, ...]:
        return self._wires.get(("input", element, role), ())

    def outputs(self, element: str, role: str) -> tuple[Wire, ...]:
        return self._wires.get(("output", element, role), ())

    def worked_by(self, wire: Wire) -> list[str]:
        """The elements that an output works."""
        return [wire.owner, *filter(None, [self.second.get(wire.owner)])]

    def points_by(self, element: str) -> list[str]:
        """The points on which the relays of a point or a section bear."""
        return self._points_by.get(element, [])

    def detected(self, route: Route) -> list[str]:
        """Its sections that have a track relay, in running order."""
        return self._detected[route.name]

    def approach(self, route: Route) -> list[str]:
        return [section for section in route.approach if self.inputs(section, "J")]

    def strike_in(self, route: Route, crossing: str) -> list[str]:
        """The sections in which a train must have the crossing closing for that route."""
        return list(self.station.crossings[crossing].approach) or self.approach(route)

    def names_of(self, sections: Iterable[str]) -> list[str]:
        """The units that take a command for these sections: they, their points and diamonds."""
        station, sections = self.station, list(sections)
        diamonds = (name for name, each in station.diamonds.items() if each.section in sections)
        return [*sections, *(p for s in sections for p in self.points_in.get(s, ())), *diamonds]

    def closing_time(self, crossing: str) -> float:
        plan = self.station.crossings[crossing]
        return plan.closing_time

    def must_be_clear(self, route: Route) -> tuple[str, ...]:
        return route.sections[:-1] if route.kind == "shunt" else route.sections

    def speed(self, word: str | int | None) -> int:
        """In km/h, of a part of an aspect or a route's speed."""
        line = self.station.line_speed
        if word is None or word == "line":
            return line
        return 0 if word == "stop" else min(int(word), line)

    def _bearing_on(self, route: Route) -> Iterator[str]:
        points = (*route.points, *route.flank, *route.overlap_points)
        yield from (route.name, route.to, next_signal(self.station, route))
        yield from (*points, *route.approach)
        yield from (*route.sections, *route.overlap, *route.fouling)
        yield from (*route.crossings, *route.key_locks, *route.requires)
        yield from (s for name in route.crossings for s in self.station.crossings[name].approach)
        yield from (self.station.points[point].section for point in points)
        yield from (self.panels[point] for point in points if point in self.panels)
        if behind := self.station.signals[route.signal].from_section:
            yield behind

    def _coils(self, signal: str) -> list[tuple[str, str, Wire]]:
        return [
            (lamp, light, wire)
            for lamp, letters in LAMPS.items()
            for light, prefix in (("steady", ""), ("slow", "K"), ("fast", "R"))
            if not prefix or lamp not in LIT_WHEN_DROPPED
            for wire in self.outputs(signal, f"{prefix}{letters}P")
        ]


@lru_cache(maxsize=8)
def plan_of(station: Station) -> Plan:
    return Plan(station)
