"""Where each element of a station is drawn, and what is under the pointer."""

import unicodedata
from collections import defaultdict
from itertools import count
from typing import NamedTuple

from bench.base.errors import printable
from bench.diagram import Diagram, Mark, Rail, diagram_of
from bench.virtual.jop.look import At, Look
from bench.virtual.jop.symbols import LEVEL, Arm, Symbol
from field_sim.layout import Station
from field_sim.topology import Run, Track, topology_of

OFFICE = "\0office"
"""The station's own symbol, under a name that no element can have."""

_ARMS: dict[str, tuple[Arm, ...]] = {
    "─": LEVEL,
    "╲": ((-1, -1), (1, 1)),
    "╱": ((-1, 1), (1, -1)),
    "╰": ((-1, -1), (1, 0)),
    "╭": ((-1, 1), (1, 0)),
    "╮": ((-1, 0), (1, 1)),
    "╯": ((-1, 0), (1, -1)),
}
_SIDE = 2
"""The columns kept free at each side."""


class Spot(NamedTuple):
    """One cell of an element."""

    symbol: Symbol
    track: Track | None = None
    """The cell takes its section's colour only while the points lie for this track."""


class Label(NamedTuple):
    unit: str
    at: At
    text: str
    in_line: bool = False


def legible(text: str) -> str:
    """One character for each cell."""
    return unicodedata.normalize("NFC", printable(text))


class Plan:
    def __init__(self, station: Station, look: Look) -> None:
        self.station = station
        self.spots: dict[str, dict[At, Spot]] = defaultdict(dict)
        self.owners: dict[At, str] = {}
        self.legs: dict[str, dict[str, Arm]] = defaultdict(dict)
        """Of each point, the arm of its tip, its plus and its minus."""
        self.labels: list[Label] = []
        self._written: set[At] = set()
        diagram = diagram_of(station) or Diagram(0, 0, {}, ())
        columns = max(look.grid[0], diagram.width + 2 * _SIDE)
        self._left, self._top = (columns - diagram.width) // 2, look.margins[0]
        self._lay(diagram)
        bottom = self._spares(self._top + diagram.height + 1, columns)
        if look.names_in_line:
            self.labels = [self._into_line(label) for label in self.labels]
        self.grid = columns, max(look.grid[1], bottom + look.margins[1])
        self.rows = range(self._top, bottom)
        """Those that hold the station."""
        column, row = self.at(look.office)
        self._put(OFFICE, (column, row), Spot(Symbol("office", LEVEL)))
        self._put(OFFICE, (column - 1, row), Spot(Symbol("office", facing=-1)))
        self._put(OFFICE, (column + 1, row), Spot(Symbol("office")))
        name = legible(station.name)[:40]
        self.labels.append(Label("", (max(1, column - len(name) // 2), row - 2), name))

    def at(self, place: At) -> At:
        """A look's place on this grid."""
        return place[0] % self.grid[0], place[1] % self.grid[1]

    def middle(self, name: str) -> At:
        """A cell of the element: plain level rail that is always coloured, if it has such."""
        named = {
            (label.at[0] + i, label.at[1])
            for label in self.labels
            for i in range(len(label.text))
            if label.in_line
        }

        def rank(at: At) -> tuple[int, bool, bool]:
            symbol, track = self.spots[name][at]
            return self._seldom_lit(track), symbol != _PLAIN, at in named

        best = min(map(rank, self.spots[name]))
        cells = sorted(at for at in self.spots[name] if rank(at) == best)
        return cells[len(cells) // 2]

    def _seldom_lit(self, track: Track | None) -> int:
        """Least for a track by which a train enters the section however its points lie."""
        if track is None or track.element not in self.station.points:
            return 0
        if track.leg != "tip":
            return 2
        topology = topology_of(self.station)
        ways = (way for up in (False, True) for way in topology.exits(Run(track, up)))
        return int(all(way.run.track.section == track.section for way in ways))

    def _moved(self, column: float, row: float) -> At:
        return int(column) + self._left, int(row) + self._top

    def _put(self, name: str, at: At, spot: Spot) -> None:
        if at in self.owners:
            del self.spots[self.owners[at]][at]
        self.owners[at] = name
        self.spots[name][at] = spot

    def _lay(self, diagram: Diagram) -> None:
        ends: dict[tuple[float, float], list[tuple[Arm, Track]]] = defaultdict(list)
        for section, rails in diagram.rails.items():
            for rail in rails:
                for column, row, glyph in rail.cells:
                    spot = Spot(Symbol("", _ARMS[glyph]), rail.track)
                    self._put(section, self._moved(column, row), spot)
                ends[rail.path[0]].append((_arm(rail, 0, 1), rail.track))
                ends[rail.path[-1]].append((_arm(rail, -1, -2), rail.track))
        for mark in diagram.marks:
            if mark.kind == "label":
                at = self._moved(mark.column, mark.row)
                self._label(Label(mark.unit, at, legible(mark.text)))
            else:
                self._mark(mark, sorted(ends[mark.column, mark.row], key=lambda end: end[0]))
        for label in self.labels:
            kind = self.station.kinds.get(label.unit, "")
            if kind in ("key-lock", "panel"):
                self._put(label.unit, self._beside(label), Spot(Symbol(kind)))

    def _mark(self, mark: Mark, ends: list[tuple[Arm, Track]]) -> None:
        at, arms = self._moved(mark.column, mark.row), tuple(arm for arm, _ in ends)
        if mark.kind == "signal":
            kind = self.station.signals[mark.unit].kind
            self._put(mark.unit, at, Spot(Symbol(kind, facing=mark.facing)))
        elif mark.kind == "point":
            self.legs[mark.unit] = {track.leg: arm for arm, track in ends}
            tip = next(track for _, track in ends if track.leg == "tip")
            self._put(mark.unit, at, Spot(Symbol("", arms), tip))
        elif mark.kind in ("derailer", "crossing"):
            under = self.spots[self.owners[at]][at].track if at in self.owners else None
            self._put(mark.unit, at, Spot(Symbol(mark.kind, LEVEL), under))
        elif ends:
            track = ends[0][1]
            figure = {"cut": "edge", "diamond": ""}.get(mark.kind, mark.kind)
            if mark.kind == "joint" and mark.unit:
                figure = ""
            self._put(track.section, at, Spot(Symbol(figure, arms, mark.facing or 1), track))

    def _label(self, label: Label) -> None:
        self.labels.append(label)
        self._written.update((label.at[0] + i, label.at[1]) for i in range(len(label.text)))

    def _beside(self, label: Label) -> At:
        column, row = label.at
        near = (
            at
            for away in count(1)
            for at in ((column - away, row), (column + len(label.text) - 1 + away, row))
        )
        return next(at for at in near if at not in self.owners and at not in self._written)

    def _spares(self, row: int, columns: int) -> int:
        """Line up what the topology gives no place. Returns the first row that is left free."""
        column = _SIDE
        for name, kind in self.station.kinds.items():
            if kind == "diamond" or self.spots[name]:
                continue
            text = legible(name)[:16]
            if column + len(text) + 4 > columns:
                column, row = _SIDE, row + 2
            if kind == "point":
                self.legs[name] = {"tip": (-1, 0), "plus": (1, 0), "minus": (1, -1)}
            figure = self.station.signals[name].kind if kind == "signal" else kind
            on_rail = kind in ("section", "point", "derailer", "crossing")
            symbol = _PLAIN if kind == "section" else Symbol(figure, LEVEL if on_rail else ())
            width = 3 if kind == "section" else 1
            for i in range(width):
                self._put(name, (column + i, row), Spot(symbol))
            self._label(Label(name, (column + width, row), text))
            column += width + len(text) + 2
        return row + 1

    def _into_line(self, label: Label) -> Label:
        """With two cells of rail left at each side of it."""
        cells = self.spots[label.unit] if label.unit in self.station.sections else {}
        plain = sorted(at for at, spot in cells.items() if spot.symbol == _PLAIN)
        size = len(label.text)
        starts = [
            (column, row)
            for column, row in plain
            if all((column + i, row) in plain for i in range(-2, size + 2))
        ]
        return label._replace(at=starts[len(starts) // 2], in_line=True) if starts else label


_PLAIN = Symbol("", LEVEL)


def _arm(rail: Rail, end: int, onward: int) -> Arm:
    y0, y1 = rail.path[end][1], rail.path[onward][1]
    return 1 if end == 0 else -1, (y1 > y0) - (y1 < y0)
