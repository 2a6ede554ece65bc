"""Text on a grid, each piece with its style and the element or wire that it stands for."""

from collections import defaultdict
from typing import NamedTuple

from rich.cells import cell_len

from bench.base.errors import printable

COLOURS = {
    "grey": "#a8a8a8",
    "red": "#ff3b30",
    "green": "#1fd11f",
    "white": "#ffffff",
    "turquoise": "#00e0e0",
    "blue": "#4d7dff",
    "violet": "#e060ff",
    "yellow": "#ffe100",
    "dim": "#767676",
}
HEADING = "bold underline #d0d0d0"
WARNING = "bold reverse #ffb000"
DIFFERENT = "bold reverse #ff5fd7"


class Span(NamedTuple):
    column: int
    text: str
    style: str
    unit: str


class Picture:
    """A later span covers an earlier one."""

    def __init__(self, *, centred: bool = False, frozen: int = 0) -> None:
        self.centred = centred
        self.frozen = frozen
        """How many rows at the top do not scroll."""
        self.width = self.height = 0
        self.rows: dict[int, list[Span]] = defaultdict(list)
        self.handles: dict[str, tuple[int, int, int]] = {}
        """What can be selected, with the column, row and width that then light up."""

    def put(self, column: int, row: int, text: str, style: str = "", unit: str = "") -> int:
        """Returns the column after the text."""
        if not (text.isascii() and text.isprintable()):
            text = "".join(c if cell_len(c) == 1 else "?" for c in printable(text))
        self.rows[row].append(Span(column, text, style, unit))
        self.width, self.height = max(self.width, column + len(text)), max(self.height, row + 1)
        return column + len(text)

    def handle(self, column: int, row: int, text: str, style: str, unit: str) -> int:
        end = self.put(column, row, text, style, unit)
        self.handles.setdefault(unit, (column, row, end - column))
        return end

    def is_free(self, column: int, row: int, width: int = 1) -> bool:
        spans = self.rows.get(row, ())
        clash = (s.column < column + width and column < s.column + len(s.text) for s in spans)
        return column >= 0 and row >= 0 and not any(clash)

    def cells(self, row: int) -> list[tuple[str, str, str]]:
        """The character, style and unit in each column."""
        cells = [(" ", "", "")] * self.width
        for column, text, style, unit in self.rows.get(row, ()):
            cells[column : column + len(text)] = [(c, style, unit) for c in text]
        return cells

    def text(self) -> str:
        rows = ("".join(cell[0] for cell in self.cells(row)) for row in range(self.height))
        return "\n".join(row.rstrip() for row in rows)
