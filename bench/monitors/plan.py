"""What the monitors need of an approved station, worked out once."""

from collections.abc import Iterator
from functools import lru_cache

from field_sim.layout import Position, Route, Station, Wire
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
        self.routes: dict[str, list[Route]] = {name: [] for name in station.signals}
        """By the signal that they start at."""
        self.panels = {p: panel.name for panel in station.panels.values() for p in panel.points}
        self.watchers: dict[str, set[str]] = {name: {name} for name in station.signals}
        """For an element, plain wire or route: the signals whose rules it bears on."""
        for route in station.routes.values():
            self.routes[route.signal].append(route)
            for name in self._bearing_on(route):
                self.watchers.setdefault(name, set()).add(route.signal)
        for signal in station.signals.values():
            if signal.main:
                self.watchers[signal.main].add(signal.name)
        self.coils = {name: self._coils(name) for name in station.signals}
        """For each signal: lamp, light and output, with the light that wins last."""

    def inputs(self, element: str, role: str) -> tuple[Wire, ...]:
        return self._wires.get(("input", element, role), ())

    def outputs(self, element: str, role: str) -> tuple[Wire, ...]:
        return self._wires.get(("output", element, role), ())

    def detected(self, route: Route) -> list[str]:
        """Its sections that have a track relay, in running order."""
        return [section for section in route.sections if self.inputs(section, "J")]

    def must_be_clear(self, route: Route) -> tuple[str, ...]:
        return route.sections[:-1] if route.kind == "shunt" else route.sections

    def speed(self, word: str | int | None) -> int:
        """In km/h, of a part of an aspect or a route's speed."""
        line = self.station.line_speed
        if word is None or word == "line":
            return line
        return 0 if word == "stop" else min(int(word), line)

    def shared(self, one: Route, other: Route) -> list[str]:
        """The sections that both run over, and may not."""
        both = [section for section in one.sections if section in other.sections]
        if one.kind == other.kind == "shunt" and both == [one.sections[-1]] == [other.sections[-1]]:
            length = self.station.sections[both[0]].length
            return [] if length > self.station.practice.opposing_shunt_length else both
        return both

    def conflict(self, one: Route, other: Route) -> str:
        """Why the two may not be clear together; empty if they may."""
        if shared := self.shared(one, other):
            return f"both run over {shared[0]}"
        if one.name in other.conflicts or other.name in one.conflicts:
            return "the locking table lists them as conflicting"
        for first, second in ((one, other), (other, one)):
            if second.signal != first.to:
                for section in first.overlap:
                    if section in second.sections:
                        return f"{second.name} runs over {section}, the overlap of {first.name}"
        return ""

    def _bearing_on(self, route: Route) -> Iterator[str]:
        points = (*route.points, *route.flank, *route.overlap_points)
        yield from (route.name, route.to, *points, *route.sections, *route.overlap, *route.fouling)
        yield from (*route.crossings, *route.key_locks, *route.requires)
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
