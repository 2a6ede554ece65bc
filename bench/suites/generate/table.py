"""What follows from a locking table: what each route needs, holds and excludes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from bench.session.laying import OTHER, SIGN, points_of
from field_sim.blocks import blocks_of, next_signal
from field_sim.layout import Line, Position, Route, Station

__all__ = [
    "OTHER",
    "SIGN",
    "Table",
    "approach_sections",
    "must_be_clear",
    "points_of",
    "wires_differ",
]

_LOWER = {
    "40": ("lower-yellow",),
    "60": ("lower-yellow", "yellow-bar"),
    "80": ("lower-yellow", "green-bar"),
    "100": ("lower-yellow", "green-bar", "second-green-bar"),
    "line": (),
}


class Hold(NamedTuple):
    """What a set route keeps from other routes."""

    sections: frozenset[str]
    overlap: frozenset[str]
    points: frozenset[tuple[str, Position]]
    signal: str
    """Empty once its first section has released."""


def must_be_clear(route: Route) -> list[str]:
    own = route.sections[:-1] if route.kind == "shunt" else route.sections
    return list(dict.fromkeys((*own, *route.overlap, *route.fouling)))


class Table:
    """A station, indexed."""

    def __init__(self, station: Station) -> None:
        self.station = station
        self.routes = list(station.routes.values())
        self.places = {name: place for place, name in enumerate(station.routes)}
        self.starting_at: defaultdict[str, list[Route]] = defaultdict(list)
        self.listed: defaultdict[str, dict[str, None]] = defaultdict(dict)
        """The conflicts that either row lists."""
        self.distants: defaultdict[str, list[str]] = defaultdict(list)
        self.panel_of = {p: name for name, panel in station.panels.items() for p in panel.points}
        self._wires: defaultdict[str, dict[str, list[str]]] = defaultdict(dict)
        self._holds: dict[tuple[str, int], Hold] = {}
        self._wants = {
            r.name: {(p, OTHER[w]) for p, w in points_of(r).items()} for r in self.routes
        }
        for route in self.routes:
            self.starting_at[route.signal].append(route)
            for other in route.conflicts:
                self.listed[route.name][other] = self.listed[other][route.name] = None
        for signal in station.signals.values():
            if signal.main:
                self.distants[signal.main].append(signal.name)
        self.blocks = blocks_of(station)
        for wire in station.wires:
            # No command lights the white of a block signal.
            if wire.role and not (wire.owner in self.blocks and wire.role in ("BP", "KBP")):
                self._wires[wire.owner].setdefault(wire.role, []).append(wire.name)

    def wires(self, element: str, role: str) -> list[str]:
        return self._wires[element].get(role, [])

    def has(self, element: str, role: str) -> bool:
        return role in self._wires[element]

    def lower(self, signal: str) -> dict[str, tuple[str, ...]]:
        """The lower lamps of each speed that the signal has an aspect for."""
        own = {str(speed): lamps for speed, lamps in self.station.signals[signal].speeds.items()}
        return {speed: lit for speed, lit in _LOWER.items() if lit not in own.values()} | own

    def block_ahead(self, route: Route) -> list[str]:
        """The block signal that its signal announces, if it is one, and that one's sections."""
        block = self.blocks.get(next_signal(self.station, route)) if route.kind == "train" else None
        return [block.signal, *block.sections] if block else []

    def line_of(self, name: str) -> Line | None:
        """The single line that has this section or wire."""
        return next((line for line in self.station.lines.values() if name in line.parts), None)

    def announcing(self) -> list[tuple[str, str]]:
        """Each main signal with each signal, or last section, that it may have to announce."""
        ends = [(r.signal, next_signal(self.station, r)) for r in self.routes if r.kind == "train"]
        return [*ends, *((name, block.to) for name, block in self.blocks.items())]

    def detected(self, *sections: str) -> list[str]:
        return [s for s in sections if self.station.sections[s].detection != "none"]

    def thrown(self, *points: str) -> list[str]:
        """Those that the unit throws."""
        return [point for point in points if not self.station.points[point].by_hand]

    def machines(self, *points: str) -> list[str]:
        """Those with a motor of their own, which can fail."""
        return [point for point in points if self.station.points[point].motor == "own"]

    def with_partners(self, lies: Mapping[str, Position]) -> dict[str, Position]:
        pairs = (self.station.points[point].pair_at(way) for point, way in lies.items())
        return {name: way for pair in pairs for name, way in pair.items()}

    def points_under(self, route: Route, section: str) -> dict[str, Position]:
        """Those of its points that a vehicle in that section keeps from moving."""
        points = self.station.points
        return {p: way for p, way in points_of(route).items() if points[p].section == section}

    def hand_points(self, *routes: Route) -> dict[str, Position]:
        """How staff must lay points before these can be set."""
        held = (entry for route in routes for entry in points_of(route).items())
        return {p: way for p, way in held if p in self._by_hand} if self._by_hand else {}

    @cached_property
    def _by_hand(self) -> set[str]:
        return {
            n for n, point in self.station.points.items() if point.by_hand and self.has(n, "KP")
        }

    def strike_in(self, route: Route, name: str) -> list[str]:
        """The sections in which a train closes that crossing; none if setting the route does."""
        crossing = self.station.crossings[name]
        late = (crossing.closes or self.station.practice.crossing_closes) == "approach"
        return self.detected(*(crossing.approach or route.approach)) if late else []

    @cached_property
    def plain_inputs(self) -> dict[str, int]:
        """Each with its normal value."""
        return {w.name: w.normal or 0 for w in self.station.inputs.values() if not w.role}

    def behind(self, route: Route) -> list[str]:
        """The sections in which a train waits at the route's signal."""
        section = self.station.signals[route.signal].from_section
        return [section] if section else list(route.approach)

    def last_stand(self, route: Route) -> tuple[str, int] | None:
        """The last section in which a train can stand alone and still hold the route, and how
        many sections have released behind it by then. None if entering releases the route."""
        detected = self.detected(*route.sections)
        if detected and detected[-1] == route.sections[-1]:
            detected.pop()
        if not detected:
            return None
        return detected[-1], route.sections.index(detected[-2]) + 1 if detected[1:] else 0

    def hold(self, route: Route, released: int = 0) -> Hold:
        key = (route.name, released)
        if key not in self._holds:
            gone, points = route.sections[:released], self.station.points
            kept = {p: w for p, w in route.points.items() if points[p].section not in gone}
            self._holds[key] = Hold(
                frozenset(route.sections[released:]),
                frozenset(route.overlap),
                frozenset({**kept, **route.flank, **route.overlap_points}.items()),
                "" if released else route.signal,
            )
        return self._holds[key]

    def shared(self, old: Route, new: Route, released: int = 0) -> frozenset[str]:
        """The sections that both need and may not share."""
        held, asked = self.hold(old, released), self.hold(new)
        same_kind = old.kind == new.kind
        ours = held.sections if same_kind and old.to == new.signal else held.sections | held.overlap
        if same_kind and new.to == old.signal:
            shared = ours & asked.sections
        else:
            shared = ours & (asked.sections | asked.overlap)
        if self.station.practice.shared_overlaps:
            shared &= held.sections | asked.sections
        last = old.sections[-1]
        if same_kind and old.kind == "shunt" and shared == {last} == {new.sections[-1]}:
            long = self.station.sections[last].length > self.station.practice.opposing_shunt_length
            return frozenset() if long else shared
        return shared

    def opposed(self, old: Route, new: Route, released: int = 0) -> bool:
        """Whether they start at one signal, or want a point both ways."""
        held = self.hold(old, released)
        return held.signal == new.signal or not held.points.isdisjoint(self._wants[new.name])

    def implied(self, old: Route, new: Route, released: int = 0) -> bool:
        """Whether `old` excludes `new` even if neither lists the other."""
        return self.opposed(old, new, released) or bool(self.shared(old, new, released))

    def conflict(self, old: Route, new: Route, released: int = 0) -> bool:
        return new.name in self.listed[old.name] or self.implied(old, new, released)

    def compatible(self, a: Route, b: Route) -> bool:
        """Whether both can be set at once."""
        return a is not b and not self.conflict(a, b) and not wires_differ(a, b)

    def can_follow(self, old: Route, new: Route) -> bool:
        """Whether `new` has to wait for `old`, but can be set behind its train."""
        stand = self.last_stand(old)
        if stand is None or not self.conflict(old, new) or self.conflict(old, new, stand[1]):
            return False
        under_train = {self.station.points[point].section for point in points_of(new)}
        under_train -= {self.station.points[point].section for point in points_of(old)}
        return stand[0] not in {*must_be_clear(new), *under_train} and not wires_differ(old, new)

    def resources(self, route: Route) -> Iterator[str]:
        """The elements over which it can meet another route."""
        yield from (route.signal, *route.sections, *route.overlap, *points_of(route))


def approach_sections(table: Table, route: Route) -> list[str]:
    """Those in which a train can be seen without breaking one of the route's conditions."""
    own = (*must_be_clear(route), *route.sections)
    return [section for section in table.detected(*route.approach) if section not in own]


def wires_differ(a: Route, b: Route) -> bool:
    return any(b.requires.get(wire, value) != value for wire, value in a.requires.items())
