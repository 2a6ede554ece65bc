"""A header, and the rows under it."""

from dataclasses import dataclass, field

from bench.config.sheets.headers import Heading
from bench.config.sheets.sheet import Sheet


@dataclass
class Block:
    """A header, and the rows under it down to the next header."""

    sheet: Sheet
    line: int
    headings: list[Heading]
    columns: list[str | None]
    """The column at each position; None where it is not read."""
    items: dict[int, str]
    """At each position in a matrix, the name that it is for."""
    above: list[str]
    """The row over the header, where a title may stand."""
    rows: list[tuple[int, list[str]]] = field(default_factory=list)
    before: list[tuple[int, list[str]]] = field(default_factory=list)
    """The rows of its sheet above the first header."""
    marked: dict[str, tuple[int, str]] = field(default_factory=dict)
    """For each footnote's mark, the first line and cell that had it."""

    def cell(self, row: list[str], column: str) -> str:
        return "".join(row[self.columns.index(column) :][:1]) if column in self.columns else ""
