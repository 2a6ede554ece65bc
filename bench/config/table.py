"""A table in a CSV or xlsx file, wherever its header stands and whatever its columns are called."""

import csv
import difflib
import io
import itertools
import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

from bench.base.errors import Problem, suggest
from bench.config.archive import MOST_CELLS, MOST_ROWS
from bench.config.text import SAVE_AS_UTF8, decode, read_bytes, refusal
from bench.config.workbook import Sheet, read_workbook

MOST_PROBLEMS = 200
MOST_COLUMNS = 1000
MOST_IN_A_CELL = 20_000
_HEADER_WITHIN = 100
_DELIMITERS = ",;\t|"
_NOTE = "note"
_NOTES = "note, notes, comment, comments, remark, remarks, description, poznámka, poznámky, pozn, "
_NOTES += "popis, komentář, význam"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_SHEET_ERROR = re.compile(r"#(N/A|[A-ZÁ-Ž_/0]+[!?]|NENÍ_K_DISPOZICI)")
_LOST = re.compile("[?\ufffd]")
_GARBLED = re.compile(r"[ÃÅÂĂĹÄ][^\x00-\x7fÁ-ÿČ-ž]|[ÃÅ]|Ä[ŚŒŤŽ]|[®©¾¹]\w|[ÈøØìÌùÙïÏòÒ\x80-\x9f]")
_CONTROL = re.compile("[\x00-\x1f\x7f\u202a-\u202e\u2066-\u2069]")


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """A heading or a keyword without case, accents or punctuation. Never for a name."""
    letters = unicodedata.normalize("NFD", text[:80].casefold())
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", plain))


@dataclass(frozen=True)
class Columns:
    """What a kind of table calls its columns."""

    headings: Mapping[str, str]
    """Each column, and its other headings separated by commas."""
    example: str

    @cached_property
    def by_heading(self) -> Mapping[str, str]:
        return {
            fold(heading): column
            for column, others in {**self.headings, _NOTE: _NOTES}.items()
            for heading in (column, *others.split(", "))
        }

    @cached_property
    def words(self) -> list[str]:
        return [word for others in self.headings.values() for word in others.split(", ")]

    def named(self, cell: str) -> str | None:
        """The column that a heading names; a unit in brackets does not count."""
        return self.by_heading.get(fold(re.split(r"[(\[]", cell, maxsplit=1)[0]))

    def score(self, cells: list[str]) -> int:
        """How many different columns a row names, if it is enough for a header."""
        found = {self.named(cell) for cell in cells[:200] if cell} - {None, _NOTE}
        return len(found) if len(found) >= 2 else 0


class Block(NamedTuple):
    """A header, and the rows under it down to the next header."""

    sheet: Sheet
    line: int
    columns: list[str | None]
    """The column at each position; None where it is not read."""
    above: list[str]
    """The row over the header, where a title may stand."""
    rows: list[tuple[int, list[str]]]


class Table:
    """Finds a file's blocks, and hands out cells that can be trusted."""

    def __init__(self, path: Path, columns: Columns, problems: list[Problem]) -> None:
        self.path, self.columns, self.problems = path, columns, problems
        self._doubts: dict[str, tuple[str, bool]] = {}
        self._reported = self._warned = 0
        self._several = False

    def report(
        self, sheet: Sheet, line: int | None, message: str, remedy: str = "", warning: bool = False
    ) -> None:
        self._reported += not warning
        self._warned += warning
        if warning and self._warned > MOST_PROBLEMS:
            return
        if warning and self._warned == MOST_PROBLEMS:
            remedy += " Further warnings are not shown."
        if self._reported > MOST_PROBLEMS:
            raise refusal(self.path, line, f"stopped reading after {MOST_PROBLEMS} errors")
        where = f"sheet {sheet.name}: " if self._several else ""
        self.problems.append(Problem(str(self.path), line, where + message, remedy, warning))

    def blocks(self, encoding: str | None, known: Collection[str]) -> list[Block]:
        """Every block of every visible sheet; InputError if there is none."""
        sheets = [sheet for sheet in self._sheets(encoding, known) if sheet.rows]
        self._several = len(sheets) > 1
        blocks: list[Block] = []
        for sheet in sheets:
            found = [] if sheet.hidden else list(self._blocks(sheet))
            blocks += found
            if self._several and not found and len(sheet.rows) > 3:
                why = "it is hidden" if sheet.hidden else "it has no header of this table"
                self.report(sheet, None, f"not read, as {why}", warning=True)
        if not blocks:
            message = "no row is the header of this table" if sheets else "the file is empty"
            remedy = f"Put a header such as `{self.columns.example}` over the rows."
            raise refusal(self.path, 1, message, remedy)
        return blocks

    def cells(
        self, sheet: Sheet, line: int, row: list[str], places: Mapping[str, int]
    ) -> dict[str, str] | None:
        """The cells at these places; None, once reported, if one of them is damaged."""
        before, cells = self._reported, {}
        for column, place in places.items():
            cell = cells[column] = row[place] if place < len(row) else ""
            if cell and (damage := _damage(cell, sheet.spoilt.get((line, place)))):
                self.report(sheet, line, f"the {column} cell '{cell[:40]}' {damage[0]}", damage[1])
            elif self._doubts and not cell.isascii():
                self._report_doubts(sheet, line, cell)
        return cells if self._reported == before else None

    def _report_doubts(self, sheet: Sheet, line: int, cell: str) -> None:
        remedy = f"{SAVE_AS_UTF8} Or state its code page in station.yaml: `encoding: iso-8859-2`."
        for word in re.findall(r"[^\x00-/:-@\[-`{-\x7f]+", cell):
            if word in self._doubts:
                why, serious = self._doubts.pop(word)
                self.report(sheet, line, why, remedy, not serious)

    def _sheets(self, encoding: str | None, known: Collection[str]) -> list[Sheet]:
        data = read_bytes(self.path)
        if data.startswith(b"PK\x03\x04"):
            return read_workbook(self.path, data)
        if data.startswith(_OLD_OFFICE):
            message = "this is an old xls workbook, or one with a password"
            raise refusal(self.path, None, message, "Save it as xlsx with no password, or as CSV.")
        text = decode(self.path, data, encoding, [*known, *self.columns.words])
        self._doubts = {
            word: (doubt.why, doubt.serious) for doubt in text.doubts for word in doubt.word.split()
        }
        return [self._csv(text.text)]

    def _csv(self, text: str) -> Sheet:
        if text.count("\n") > _HEADER_WITHIN + 2**20:
            raise refusal(self.path, None, f"the table has more than {MOST_ROWS:,} rows")
        # A quote in a comment or a title must not swallow the lines after it.
        lines = ["\n" if re.match(r" *#( |#|$)", line) else line for line in io.StringIO(text)]
        top = itertools.islice((n for n, line in enumerate(lines) if line.strip()), _HEADER_WITHIN)
        trials = (
            (self.columns.score(re.split(rf"\"?{re.escape(sign)}\"?", lines[n][:4000])), -n, sign)
            for n in top
            for sign in _DELIMITERS
        )
        delimiter = max(trials, default=(0, 0, ","))[2]
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        sheet, line, count = Sheet(), 1, 0
        try:
            for row in reader:
                if any("\n" in cell for cell in row):
                    _check_quotes(row, lines[line - 1 : reader.line_num], delimiter)
                if any(cells := [_plain(cell) for cell in row]):
                    sheet.rows[line] = cells
                line, count = reader.line_num + 1, count + len(row)
                if len(sheet.rows) > MOST_ROWS or count > MOST_CELLS:
                    message = f"the table has more than {MOST_ROWS:,} rows or {MOST_CELLS:,} cells"
                    raise refusal(self.path, None, message)
        except csv.Error:
            message = 'a quote (") opens here and is not closed, or a cell is far too long'
            raise refusal(self.path, line, message, "Close the quote, or remove it.") from None
        return sheet

    def _blocks(self, sheet: Sheet) -> Iterator[Block]:
        block: Block | None = None
        above: list[str] = []
        skipped = 0
        for line, row in sheet.rows.items():
            if self._is_header(row):
                if block:
                    yield block
                block = Block(sheet, line, self._header(sheet, line, row), above, [])
            elif not block:
                if (skipped := skipped + 1) > _HEADER_WITHIN:
                    return
                if sum(map(bool, row)) > 2 and any(cell.isdigit() for cell in row):
                    message = "this row is not read, as it stands above the header"
                    self.report(sheet, line, message, warning=True)
            elif self._fits(block, line, row):
                block.rows.append((line, row))
            above = row
        if block:
            yield block

    def _is_header(self, row: list[str]) -> bool:
        if any(row[MOST_COLUMNS:]):
            raise refusal(self.path, None, f"the table has more than {MOST_COLUMNS} columns")
        if any(cell.isdigit() for cell in row):
            return False
        named = [self.columns.named(cell) for cell in row if cell]
        score = self.columns.score(row)
        return score >= 3 or (score == 2 and len(named) <= 4 and named.count(None) <= 2)

    def _header(self, sheet: Sheet, line: int, row: list[str]) -> list[str | None]:
        columns = [self.columns.named(cell) if cell else None for cell in row]
        absent = [h for h, column in self.columns.by_heading.items() if column not in columns]
        for place, cell in enumerate(row):
            if cell and not columns[place]:
                close = difflib.get_close_matches(fold(cell), absent, n=1, cutoff=0.75)
                # A misspelt optional column would silently drop what it holds.
                if close and self.columns.by_heading[close[0]] != _NOTE:
                    remedy = suggest(close[0], close)
                    self.report(sheet, line, f"unknown column '{cell[:40]}'", remedy)
                else:
                    remedy = "If it holds only remarks, head it `note`."
                    self.report(sheet, line, f"column '{cell[:40]}' is not read", remedy, True)
        return [None if column == _NOTE else column for column in columns]

    def _fits(self, block: Block, line: int, row: list[str]) -> bool:
        header = block.sheet.rows[block.line]
        stray = [c for at, c in enumerate(row) if c and (at >= len(header) or not header[at])]
        # In a CSV file a separator inside a cell shifts the rest of the row.
        shifted = not block.sheet.name and any(row[len(header) :])
        if stray:
            remedy = "Give its column a heading such as `note`."
            if shifted:
                remedy = "Separate the items of a list with spaces, or put the cell in quotes."
            message = f"'{stray[-1][:40]}' stands under no heading"
            self.report(block.sheet, line, message, remedy, not shifted)
        return not shifted


def _check_quotes(row: list[str], lines: list[str], delimiter: str) -> None:
    """A cell may hold line breaks, but a stray quote must not swallow the rows after it."""
    list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))
    later = (part for cell in row for part in cell.split("\n")[1:])
    if any(part.count(delimiter) >= max(len(row) - 1, 2) for part in later):
        raise csv.Error("a whole row inside a cell")


def _plain(cell: str) -> str:
    cell = " ".join(cell.split())
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def _damage(cell: str, spoilt: str | None) -> tuple[str, str] | None:
    """What has happened to a cell, and the remedy."""
    original = "Go back to the original, and save it as CSV UTF-8 or xlsx."
    if len(cell) > MOST_IN_A_CELL:
        return f"is longer than {MOST_IN_A_CELL:,} characters", ""
    if spoilt or _SHEET_ERROR.fullmatch(cell):
        return spoilt or "is a spreadsheet error", "Type the value as plain text, or delete it."
    if _LOST.search(cell):
        return "has lost a letter: it was saved in a code page without Ž, Č or ř", original
    if _GARBLED.search(cell):
        return "has garbled accents: it was once opened in the wrong code page", original
    if _CONTROL.search(cell):
        return "holds a control character", "Type it again."
    return None
