"""The topology as strands: chains of tracks that are each drawn as one straight line.

A strand runs through a point from tip to plus, and a minus leg starts another. At a diamond, the
longer way runs through, and the other is two strands that start there.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from field_sim.topology import Run, Topology, Track


@dataclass(eq=False)
class Node:
    """Where tracks meet or end."""

    chainage: float
    element: str = ""
    """The point or diamond whose middle this is."""
    beyond: str = ""
    """Where a loop had to be cut open: the section in which the track goes on."""
    rank: int = 0
    """Its place from the left among all nodes."""


@dataclass(eq=False)
class Strand:
    tracks: list[Track]
    nodes: list[Node]
    parents: list["Strand | None"] = field(default_factory=list)
    """The strands from which its left and its right end branch."""

    @property
    def is_crossover(self) -> bool:
        """It only joins two other strands, and needs no row of its own."""
        left, right = self.parents
        return len(self.tracks) == 2 and None not in (left, right) and left is not right

    def overlaps(self, first: int, last: int) -> bool:
        return self.nodes[0].rank <= last and first <= self.nodes[-1].rank


class Strands:
    def __init__(self, topology: Topology) -> None:
        self.ends: dict[Run, Node] = {}
        """The node in which each run ends."""
        self._tracks = topology.tracks
        self._join(topology)
        self._rank()
        self.all = self._chain(self._sidings())
        through = {node: strand for strand in self.all for node in strand.nodes[1:-1]}
        for strand in self.all:
            strand.parents = [through.get(strand.nodes[0]), through.get(strand.nodes[-1])]

    def _join(self, topology: Topology) -> None:
        middles: dict[str, Node] = {}
        joints: dict[Run, Run] = {}
        for track in self._tracks:
            for run in (Run(track, False), Run(track, True)):
                node = self.ends[run] = Node(run.chainage(track.length))
                if not (ways := topology.exits(run)):
                    continue
                way = ways[0].run
                across = way.track.element == track.element and way.track.leg[:1] == track.leg[:1]
                if ways[0].point or (track.element and across and way.track is not track):
                    node.element = track.element
                    self.ends[run] = middles.setdefault(track.element, node)
                else:
                    node.beyond = way.track.section
                    if run.up and way.up:
                        joints[run] = way
        for run, way in _without_cycles(joints).items():
            self.ends[way.back] = self.ends[run]
            self.ends[run].beyond = ""

    def _rank(self) -> None:
        """By chainage, as far as that agrees with the order along each track."""
        before: dict[Node, list[Node]] = {node: [] for node in self.ends.values()}
        for track in self._tracks:
            before[self.ends[Run(track, True)]].append(self.ends[Run(track, False)])
        place: dict[Node, float] = {}
        for node in TopologicalSorter(before).static_order():
            place[node] = max([node.chainage, *(place[other] for other in before[node])])
        for rank, node in enumerate(sorted(place, key=place.__getitem__)):
            node.rank = rank

    def _sidings(self) -> set[Track]:
        """The arms that leave the straight line."""
        aside = {track for track in self._tracks if track.leg == "minus"}
        ways: dict[str, dict[str, int]] = defaultdict(dict)
        for strand in self._chain(aside):
            for track in strand.tracks:
                if track.leg[:1] in ("a", "b"):
                    ways[track.element][track.leg[0]] = len(strand.tracks)
        straight = {name: max(sizes, key=sizes.__getitem__) for name, sizes in ways.items()}
        return aside | {
            t for t in self._tracks if t.element in straight and t.leg[0] != straight[t.element]
        }

    def _chain(self, aside: set[Track]) -> list[Strand]:
        def key(run: Run) -> tuple[Node, str] | None:
            node, leg = self.ends[run], run.track.leg
            if not node.element:
                return node, ""
            return None if run.track in aside else (node, leg[0] if leg[0] in "ab" else "")

        starting = {key(Run(track, False)): track for track in self._tracks}
        starting.pop(None, None)
        onward = {track: starting.get(key(Run(track, True))) for track in self._tracks}
        continued = set(onward.values())
        strands = []
        for first in self._tracks:
            if first not in continued:
                tracks = [first]
                while track := onward[tracks[-1]]:
                    tracks.append(track)
                nodes = [self.ends[Run(first, False)], *(self.ends[Run(t, True)] for t in tracks)]
                strands.append(Strand(tracks, nodes))
        return strands


def _without_cycles(joints: dict[Run, Run]) -> dict[Run, Run]:
    """A ring of track cannot be drawn from left to right, so one of its joints is left out."""

    def piece(run: Run) -> object:
        return run.track.element or run.track

    while True:
        before: dict[object, list[object]] = defaultdict(list)
        for run, way in joints.items():
            before[piece(way)].append(piece(run))
        try:
            TopologicalSorter(before).prepare()
        except CycleError as error:
            ring = error.args[1]
            pairs = set(pairwise(ring))
            inside = [run for run, way in joints.items() if (piece(run), piece(way)) in pairs]
            del joints[max(inside, key=lambda run: run.track.start - joints[run].track.start)]
        else:
            return joints
