"""A worksheet as rows of text, with all that its cells hold besides."""

from dataclasses import dataclass, field
from pathlib import Path

from bench.config.archive import MOST_CELLS, MOST_ROWS
from bench.config.text import refusal, tidy

MOST_COLUMNS = 1000
DATE = "was turned into a date or a time by the spreadsheet"
STRUCK = "is struck through, wholly or in part, so it may or may not count"
UNCALCULATED = "holds a formula with no saved result"
RESAVE = "Save it again as xlsx, or as CSV UTF-8."


@dataclass
class Sheet:
    """A worksheet, or the whole of a CSV file. Lines count from 1, and columns from 0."""

    path: Path
    name: str = ""
    hidden: bool = False
    rows: dict[int, list[str]] = field(default_factory=dict)
    """The rows that are not empty, by line."""
    spoilt: dict[tuple[int, int], str] = field(default_factory=dict)
    """Why the cell at a line and column cannot be taken at its word."""
    spans: dict[tuple[int, int], int] = field(default_factory=dict)
    """For a cell that is merged across, its last column."""
    asides: list[tuple[int | None, str]] = field(default_factory=list)
    """Comments, text boxes and the margins of a printed page, each with its line if it has one."""
    doubts: dict[str, tuple[str, bool]] = field(default_factory=dict)
    """Words whose code page is in doubt: why, and whether that is an error."""
    one_of_several: bool = False
    """It is only a part of its worksheet, whose name may be about another."""
    turned: int = 0
    """If its lines are the worksheet's columns, the line on which it begins there."""
    title: str = ""
    """What stood over it before it was turned."""


class Filling:
    """Fills the sheets of one workbook, within the limits."""

    def __init__(self, path: Path) -> None:
        self.sheets: list[Sheet] = []
        self._path, self._cells = path, 0
        self._merged: list[tuple[Sheet, int, int, int, int]] = []

    def begin(self, name: str, *, hidden: bool) -> Sheet:
        self.sheets.append(Sheet(self._path, tidy(name), hidden))
        return self.sheets[-1]

    def put(self, line: int, column: int, value: object, spoilt: str = "") -> None:
        sheet = self.sheets[-1]
        if isinstance(value, float) and value.is_integer():
            value = int(value)
        if not (text := " ".join(tidy("" if value is None else str(value)).split())):
            return
        if column >= MOST_COLUMNS:
            raise refusal(self._path, line, f"the table has more than {MOST_COLUMNS} columns")
        self._set(sheet.rows.setdefault(line, []), column, text)
        if spoilt:
            sheet.spoilt[line, column] = spoilt
        if len(sheet.rows) > MOST_ROWS:
            raise refusal(self._path, None, f"the table has more than {MOST_ROWS:,} rows")

    def merge(self, top: int, left: int, bottom: int, right: int) -> None:
        self._merged.append((self.sheets[-1], top, left, bottom, right))

    def done(self) -> list[Sheet]:
        """A cell that is merged down several rows counts in each of them."""
        for sheet, top, left, bottom, right in self._merged:
            if (first := sheet.rows.get(top, []))[left : left + 1] in ([], [""]):
                continue
            self.count(bottom - top)
            for line in (line for line in range(top, bottom + 1) if line in sheet.rows):
                self._set(sheet.rows[line], left, first[left])
                if right > left:
                    sheet.spans[line, left] = min(right, MOST_COLUMNS)
                if why := sheet.spoilt.get((top, left)):
                    sheet.spoilt[line, left] = why
        for sheet in self.sheets:
            sheet.rows = dict(sorted(sheet.rows.items()))
        return self.sheets

    def _set(self, row: list[str], column: int, text: str) -> None:
        self.count(max(1, column + 1 - len(row)))
        row += [""] * (column + 1 - len(row))
        row[column] = text

    def count(self, cells: int) -> None:
        self._cells += max(cells, 0)
        if self._cells > MOST_CELLS:
            message = f"the workbook has more than {MOST_CELLS:,} cells"
            raise refusal(self._path, None, message, "Copy the table alone into a new workbook.")
