"""Gives every track its columns and rows."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from itertools import pairwise
from typing import NamedTuple
from weakref import WeakKeyDictionary

from bench.diagram.levels import levels
from bench.diagram.marks import Marker, room_for
from bench.diagram.shapes import Cell, Diagram, Place, Rail
from bench.diagram.spacing import Gap, space
from bench.diagram.strands import Node, Strand, Strands
from field_sim.layout import Station
from field_sim.topology import Track, topology_of

PITCH = 3
"""Rows from one track to the next, which leaves each a row for labels above and below."""

# What it costs to stretch each by a column. Spare room goes to the plain sections.
_PLAIN, _IN_LINE, _ARM, _CROSSOVER = 2, 3, 12, 200
_CLEARANCE = 3

_known: WeakKeyDictionary[Station, Diagram] = WeakKeyDictionary()


def diagram_of(station: Station) -> Diagram | None:
    """Laid out once. None for a station without topology."""
    if not station.has_topology:
        return None
    if station not in _known:
        _known[station] = _Layout(station).diagram()
    return _known[station]


class _Piece(NamedTuple):
    """What a strand takes up of one row: from one node and offset to another."""

    left: Node
    left_offset: int
    right: Node
    right_offset: int


class _Layout:
    def __init__(self, station: Station) -> None:
        self._station = station
        self._strands = Strands(topology_of(station))
        self._rows = {line: level * PITCH for line, level in levels(self._strands.all).items()}
        gaps = [*self._lengths(), *self._clearances(), *self._alignments()]
        self._columns = space((), gaps)

    def diagram(self) -> Diagram:
        rails = [rail for strand in self._strands.all for rail in self._rails(strand)]
        return Marker(self._station, rails, self._strands.ends).diagram()

    def _heights(self, strand: Strand) -> tuple[int, int, int]:
        """The rows of its left end, of its level part and of its right end."""
        left, right = (self._rows[parent or strand] for parent in strand.parents)
        # A crossover has a level part only if it had to be stretched.
        return left, self._rows.get(strand, left + (1 if right > left else -1)), right

    def _lengths(self) -> Iterator[Gap]:
        for strand in self._strands.all:
            left, level, right = self._heights(strand)
            if strand.is_crossover:
                yield Gap(strand.nodes[0], strand.nodes[-1], abs(right - left), _CROSSOVER)
                continue
            for track, (low, high) in zip(strand.tracks, pairwise(strand.nodes), strict=True):
                slopes = abs(level - left) * (low is strand.nodes[0])
                slopes += abs(right - level) * (high is strand.nodes[-1])
                width = room_for(self._station, track, sloping=bool(slopes))
                yield Gap(low, high, slopes + width, _ARM if track.element else _PLAIN)

    def _clearances(self) -> Iterator[Gap]:
        """Whatever shares a row keeps its order along it."""
        pieces: dict[int, list[_Piece]] = defaultdict(list)
        for strand in self._strands.all:
            left, level, right = self._heights(strand)
            first, last = strand.nodes[0], strand.nodes[-1]
            if strand.is_crossover:
                for row in _between(left, right):
                    pieces[row].append(_Piece(first, abs(row - left), last, -abs(row - right)))
                continue
            pieces[level].append(_Piece(first, abs(level - left), last, -abs(level - right)))
            for row in _between(left, level):
                pieces[row].append(_Piece(first, abs(row - left), first, abs(row - left)))
            for row in _between(level, right):
                pieces[row].append(_Piece(last, -abs(row - right), last, -abs(row - right)))
        for row_pieces in pieces.values():
            row_pieces.sort(key=lambda piece: piece.right.rank)
            for piece in row_pieces:
                for before in [p for p in row_pieces if p.right.rank < piece.left.rank][-2:]:
                    least = before.right_offset + _CLEARANCE - piece.left_offset
                    yield Gap(before.right, piece.left, least)

    def _alignments(self) -> Iterator[Gap]:
        """Joints at one chainage are drawn to one column, if that costs little."""
        groups: dict[Hashable, list[Node]] = defaultdict(list)
        for strand in self._rows:
            for node in strand.nodes:
                if not node.element:
                    groups[round(node.chainage)].append(node)
        for chainage, nodes in groups.items():
            for node in nodes if len(nodes) > 1 else ():
                yield Gap(("before", chainage), node, 0, _IN_LINE)

    def _rails(self, strand: Strand) -> Iterator[Rail]:
        left, level, right = self._heights(strand)
        start, end = self._columns[strand.nodes[0]], self._columns[strand.nodes[-1]]
        rows = [left, *_between(left, level)] if left != level else []
        tail = [*_between(level, right), right] if right != level else []
        rows += [level] * (end - start + 1 - len(rows) - len(tail)) + tail
        if strand.is_crossover:
            borders = [start, (start + end) // 2 + 0.5, end]
        else:
            borders = [self._columns[node] for node in strand.nodes]
        for track, (low, high) in zip(strand.tracks, pairwise(borders), strict=True):
            yield _rail(track, start, rows, low, high)


def _between(one: int, other: int) -> range:
    return range(one + 1, other) if one < other else range(one - 1, other, -1)


def _rail(track: Track, start: int, rows: list[int], low: float, high: float) -> Rail:
    """The part between two columns of a strand that has `rows` from the column `start` on."""

    def place(column: float) -> Place:
        index = column - start
        return column, (rows[int(index)] + rows[int(index + 0.5)]) / 2

    path, cells = [place(low)], []
    for column in range(int(low) + 1, int(high + 0.5)):
        before, row, after = rows[column - start - 1 : column - start + 2]
        cells.append(Cell(column, row, _GLYPHS[row - before, after - row]))
        if row - before != after - row:
            path.append((column, row))
    return Rail(track, (*path, place(high)), tuple(cells))


_GLYPHS = {
    (0, 0): "─",
    (1, 1): "╲",
    (-1, -1): "╱",
    (1, 0): "╰",
    (-1, 0): "╭",
    (0, 1): "╮",
    (0, -1): "╯",
}
"""By the step in rows into a cell, and out of it."""
