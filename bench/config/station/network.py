"""The track as a graph, for checking a locking table against it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from field_sim.layout import END, Diamond, Point, Position, Signal, Station

POSITIONS: tuple[Position, Position] = ("plus", "minus")


class Move(NamedTuple):
    """Crossing from one node (a plain section, a point or a diamond) into the next."""

    behind: str
    node: str


def legs_of(element: Point | Diamond) -> dict[tuple[str | int, ...], str]:
    """The neighbours that are given, each by its keys within the element's entry."""
    if isinstance(element, Point):
        legs = {"tip": element.tip, "plus": element.plus, "minus": element.minus}
        return {(leg,): name for leg, name in legs.items() if name}
    tracks = {"a": element.a or (), "b": element.b or ()}
    return {(key, i): name for key, ends in tracks.items() for i, name in enumerate(ends)}


def junctions_of(station: Station) -> dict[str, Point | Diamond]:
    """The elements that have legs."""
    points = {name: point for name, point in station.points.items() if point.kind == "point"}
    return {**points, **station.diamonds}


class Network:
    """Of a station whose topology is sound: every link is answered, and no two are alike."""

    def __init__(self, station: Station) -> None:
        self.station = station
        self.junctions = junctions_of(station)
        self.neighbours: dict[str, list[str]] = defaultdict(list)
        for track in station.tracks:
            for one, other in pairwise(track):
                self.neighbours[one].append(other)
                self.neighbours[other].append(one)
        for name, junction in self.junctions.items():
            for other in legs_of(junction).values():
                self.neighbours[name].append(other)
                if other not in self.junctions:
                    self.neighbours[other].append(name)
        self.neighbours.pop(END, None)
        self.joints: dict[str, dict[str, list[Move]]] = {name: {} for name in station.sections}
        """The moves from each section into each that adjoins it."""
        self.buffers: dict[str, list[Move]] = defaultdict(list)
        """The moves from each section against the end of its track."""
        for node, others in self.neighbours.items():
            for other in others:
                if other == END:
                    self.buffers[self.section(node)].append(Move(node, END))
                elif self.section(other) != self.section(node):
                    moves = self.joints[self.section(node)].setdefault(self.section(other), [])
                    moves.append(Move(node, other))
        self.signals: dict[Move, list[Signal]] = defaultdict(list)
        for signal in station.signals.values():
            if move := self.past(signal):
                self.signals[move].append(signal)

    def section(self, node: str) -> str:
        return self.junctions[node].section if node in self.junctions else node

    def past(self, signal: Signal) -> Move | None:
        """The move that passes `signal`, if it stands at just one joint."""
        moves = self.joints.get(signal.from_section or "", {}).get(signal.to_section or "", [])
        if signal.to_section == END:
            moves = self.buffers[signal.from_section or ""]
        return moves[0] if len(moves) == 1 else None

    def signal_at(self, move: Move, *kinds: str) -> str | None:
        return next((s.name for s in self.signals.get(move, ()) if s.kind in kinds), None)

    def onward(self, move: Move) -> Mapping[Position | None, Move]:
        """The ways on out of `move.node`, each by the position that it needs of a point."""
        behind, node = move
        junction = self.junctions.get(node)
        if isinstance(junction, Point):
            legs = {leg: getattr(junction, leg) for leg in POSITIONS}
            if behind == junction.tip:
                return {leg: Move(node, other) for leg, other in legs.items()}
            return {leg: Move(node, junction.tip or END) for leg in legs if legs[leg] == behind}
        ends = self.neighbours[node]
        if junction:
            ends = ends[:2] if behind in ends[:2] else ends[2:]
        return {None: Move(node, ends[1] if ends[0] == behind else ends[0])}

    def ahead(self, move: Move) -> Iterator[Move]:
        """The moves that must follow `move`, up to the first facing point or the track's end."""
        seen = {move}
        while move.node != END and len(ways := self.onward(move)) == 1:
            (move,) = ways.values()
            if move.node == END or move in seen:
                return
            seen.add(move)
            yield move
