"""What a track diagram is made of. Columns count to the right and rows down, both from 0."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

from field_sim.topology import Lies, Track

Place = tuple[float, float]
"""Column and row. A whole number is the middle of a cell."""

MarkKind = Literal[
    "joint", "point", "diamond", "derailer", "signal", "crossing", "buffer", "edge", "cut", "label"
]


class Cell(NamedTuple):
    column: int
    row: int
    glyph: str


class Mark(NamedTuple):
    """Anything but plain rail. `text` starts at `column`, and is how a terminal may show it."""

    kind: MarkKind
    unit: str
    """Empty for a joint. The section of a buffer stop, an edge or a cut."""
    column: int
    row: int
    text: str
    facing: int = 0
    """1 right, -1 left: how a signal's train runs, a point's legs open, or a track ends."""


@dataclass(frozen=True)
class Rail:
    """One track of the topology, from its lower chainage, which is on the left."""

    track: Track
    path: tuple[Place, ...]
    cells: tuple[Cell, ...]
    """Its own: not those of the joints or blades at its ends."""

    def place(self, chainage: float) -> Place:
        length = self.track.length
        share = min(max((chainage - self.track.start) / length, 0.0), 1.0) if length else 0.5
        column = self.path[0][0] + share * (self.path[-1][0] - self.path[0][0])
        for (x0, y0), (x1, y1) in pairwise(self.path):
            if x0 < x1 and column <= x1:
                return column, y0 + (y1 - y0) * (column - x0) / (x1 - x0)
        return self.path[-1]


@dataclass(frozen=True)
class Diagram:
    width: int
    height: int
    rails: Mapping[str, tuple[Rail, ...]]
    """By section."""
    marks: tuple[Mark, ...]
    """To be drawn over the rails. No label or signal shares a cell with anything else."""

    def place(self, section: str, chainage: float, lies: Lies = lambda _: None) -> Place | None:
        """Where a train's head is. Among points, it is on the legs in which they lie."""

        def unlikely(rail: Rail) -> tuple[float, bool]:
            track = rail.track
            off = max(track.start - chainage, chainage - track.start - track.length, 0.0)
            return off, track.leg in ("plus", "minus") and lies(track.element) != track.leg

        rails = self.rails.get(section)
        return min(rails, key=unlikely).place(chainage) if rails else None

    def text(self) -> str:
        """The bare diagram, as lines of characters."""
        grid = [[" "] * self.width for _ in range(self.height)]
        for rails in self.rails.values():
            for column, row, glyph in (cell for rail in rails for cell in rail.cells):
                grid[row][column] = glyph
        for mark in self.marks:
            grid[mark.row][mark.column : mark.column + len(mark.text)] = mark.text
        return "\n".join("".join(row).rstrip() for row in grid)
