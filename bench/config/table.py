"""A table in a file, wherever its header stands and whatever its columns are called."""

import difflib
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from bench.base.errors import InputError, Problem, suggest
from bench.config.sheets.account import MOST_WARNINGS, Account
from bench.config.sheets.block import Block
from bench.config.sheets.files import read_sheets
from bench.config.sheets.footnotes import Footnote, footnotes_in
from bench.config.sheets.headers import NOTE, Columns, Heading, fold, header_at
from bench.config.sheets.sheet import Sheet
from bench.config.sheets.text_table import HEADER_WITHIN
from bench.config.table_marks import account_for_marks, lift_marks
from bench.config.table_parts import tables_on
from bench.config.text import SAVE_AS_UTF8, refusal

MOST_PROBLEMS = 200
MOST_IN_A_CELL = 20_000
_SHEET_ERROR = re.compile(r"#(N/A|[A-ZÁ-Ž_/0]+[!?]|NENÍ_K_DISPOZICI)")
_LOST = re.compile("[?\ufffd]")
_GARBLED = re.compile(r"[ÃÅÂĂĹÄ][^\x00-\x7fÁ-ÿČ-ž]|[ÃÅ]|Ä[ŚŒŤŽ]|[®©¾¹]\w|[ÈøØìÌùÙïÏòÒ\x80-\x9f]")
_CONTROL = re.compile("[\x00-\x1f\x7f\u202a-\u202e\u2066-\u2069]")


class Table:
    """Finds a file's blocks, and hands out cells that can be trusted."""

    def __init__(
        self, paths: Sequence[Path], columns: Columns, problems: list[Problem], account: Account
    ) -> None:
        self.paths, self.problems, self.account = paths, problems, account
        self.columns = replace(columns, stated=account.layout.columns)
        self.reported = self._warned = 0
        self._units: Collection[str] = ()
        self._notes: dict[Path, dict[str, list[Footnote]]] = {}

    def report(
        self,
        sheet: Sheet,
        line: int | None,
        message: str,
        remedy: str = "",
        warning: bool = False,
        advice: tuple[str, ...] = (),
    ) -> None:
        self.reported += not warning
        self._warned += warning
        if warning and self._warned > MOST_WARNINGS:
            return
        if warning and self._warned == MOST_WARNINGS:
            remedy += " Further warnings are not shown."
        line, where = self.account.place(sheet, line)
        if self.reported > MOST_PROBLEMS:
            raise refusal(sheet.path, line, f"stopped reading after {MOST_PROBLEMS} errors")
        self.problems.append(
            Problem(str(sheet.path), line, where + message, remedy, warning, advice)
        )

    def sheets(self, kind: str) -> list[Sheet]:
        """Those that may hold this kind of table, and that no other has taken."""
        account, stated = self.account, self.account.layout.of_sheet
        every = (s for path in self.paths for s in account.sheets[path] if not account.is_taken(s))
        return [s for s in every if s.rows and (stated(s) or (not s.hidden and kind)) == kind]

    def open(self, encoding: str | None, known: Collection[str], units: Collection[str]) -> None:
        """Raises `InputError`."""
        self._units = units
        account, words = self.account, [*units, *known, *self.columns.words]
        for path in (path for path in self.paths if path not in account.sheets):
            sheets = read_sheets(path, encoding, words, self.columns.score, account.parsed)
            account.sheets[path] = [part for sheet in sheets for part in self._parts(sheet)]

    def _parts(self, sheet: Sheet) -> Iterable[Sheet]:
        stated = self.account.layout.of_sheet(sheet)
        is_read = stated != NOTE and (stated or not sheet.hidden)
        return tables_on(sheet, self.account.layout.columns) if is_read else [sheet]

    def blocks(self, kind: str, is_whole: Callable[[Block], bool]) -> list[Block]:
        """Of the sheets with a whole header, if there are any. Raises `InputError` for none."""
        found = [(sheet, self.blocks_of(sheet)) for sheet in self.sheets(kind)]
        whole = [(sheet, blocks) for sheet, blocks in found if any(map(is_whole, blocks))]
        blocks = [block for _, blocks in whole or found for block in blocks]
        if not blocks:
            for sheet, _ in found:
                self.account.take(sheet)
            raise self.headless(self.paths[0])
        return blocks

    def headless(self, path: Path) -> InputError:
        empty = not any(sheet.rows for sheet in self.account.sheets[path])
        message = "the file is empty" if empty else "no row is the header of this table"
        remedy = (
            f"Put a header such as `{self.columns.example}` over the rows, or say what its "
            "headings mean in station.yaml, as `tables: {columns: {HEADING: COLUMN}}`."
        )
        return refusal(path, 1, message, remedy)

    def blocks_of(self, sheet: Sheet) -> list[Block]:
        return self.unmarked(list(self._headed(sheet)))

    def unmarked(self, blocks: list[Block]) -> list[Block]:
        """One sheet's, without footnotes and their marks."""
        if blocks:
            lift_marks(blocks, self._units, self._footnotes(blocks[0].sheet.path))
        return blocks

    def _footnotes(self, path: Path) -> dict[str, list[Footnote]]:
        if path not in self._notes:
            self._notes[path] = {}
            for mark, note in footnotes_in(self.account.sheets[path]):
                self._notes[path].setdefault(mark, []).append(note)
        return self._notes[path]

    def _headed(self, sheet: Sheet) -> Iterator[Block]:
        block: Block | None = None
        before: list[tuple[int, list[str]]] = []
        above, last = [sheet.title], -1
        for line, row in sheet.rows.items():
            if line <= last:
                continue
            if header := header_at(sheet, line, self.columns):
                if block:
                    yield block
                block, last = self.block(sheet, line, header[0], above), header[1]
                block.before, before = before, []
            elif block:
                block.rows.append((line, row))
            elif len(before) < HEADER_WITHIN:
                before.append((line, row))
            else:
                return
            above = row
        if block:
            yield block

    def block(self, sheet: Sheet, line: int, headings: list[Heading], above: list[str]) -> Block:
        meanings = self.columns.meanings(headings, self._units)
        items = {place: item for place, (_, item) in enumerate(meanings) if item}
        return Block(sheet, line, headings, [column for column, _ in meanings], items, above)

    def take(self, block: Block) -> None:
        """Account for all in it that no column reads. Rows that cannot be trusted are dropped."""
        self.account.take(block.sheet)
        account_for_marks(block, self.account, self._footnotes(block.sheet.path))
        for line, row in block.before:
            if sum(map(bool, row)) > 2 and any(cell.isdigit() for cell in row):
                self.remark(block, line, row, how="is not read, as its row stands above the header")
            else:
                self.remark(block, line, row, quiet=True, how="is a title")
        for place, heading in enumerate(block.headings):
            if block.columns[place] == NOTE:
                said = f"column '{heading[-1][:40]}' holds remarks"
                self.account.note_at(block.sheet, block.line, said)
                self._point_out(block, place)
            elif heading and not block.columns[place]:
                self._unknown(block, place)
        block.rows = [(line, row) for line, row in block.rows if self._fits(block, line, row)]

    def remark(
        self,
        block: Block,
        line: int,
        row: list[str],
        *,
        quiet: bool = False,
        how: str = "is taken for a remark, and is not read",
    ) -> None:
        self.account.leave_words(block.sheet, line, row, quiet=quiet, how=how)

    def tally(self, block: Block, count: int, what: str) -> None:
        self.account.note_at(block.sheet, block.line, f"{count} {what} are read under this header")

    def repeated(self, block: Block, what: str, *, same: bool) -> None:
        """One message for a copy of a sheet, and not one for each of its rows."""
        how = "only repeats" if same else "repeats, with changes,"
        remedy = "Say which counts in station.yaml, as `tables: {sheets: {OTHER: note}}`."
        advice = ("sheets", block.sheet.name, NOTE) if block.sheet.name else ()
        message = f"this table {how} the {what} of an earlier one"
        self.report(
            block.sheet, block.line, message, remedy if advice else "Remove one.", same, advice
        )

    def _point_out(self, block: Block, place: int) -> None:
        """A remark beside a route may be a condition of it."""
        for line, row in block.rows[:MOST_WARNINGS] if self.columns.lists else ():
            if text := "".join(row[place : place + 1]):
                message = f"the remark '{text[:160]}' names an element or a route"
                self.account.leave_at(block.sheet, line, message, [text], ("", "", ""), noted=True)

    def _unknown(self, block: Block, place: int) -> None:
        heading, known = block.headings[place], self.columns.by_heading
        text = " / ".join(heading)
        absent = [word for word, column in known.items() if column not in block.columns]
        close = difflib.get_close_matches(fold(heading[-1]), absent, n=1, cutoff=0.75)
        # A misspelt optional column would silently drop what it holds.
        if close and known[close[0]] not in (NOTE, "number", "wire"):
            advice = ("columns", text, known[close[0]])
            message = f"unknown column '{text[:40]}'"
            return self.report(
                block.sheet, block.line, message, suggest(close[0], close), advice=advice
            )
        cells = [row[place] for _, row in block.rows if row[place:] and row[place]]
        counts = cells[2:] and cells == [str(number + 1) for number in range(len(cells))]
        message = f"{'row' if block.sheet.turned else 'column'} '{text[:40]}' is not read"
        texts = [] if counts or not (cells or block.sheet.turned) else [*cells, *heading]
        # A matrix is told by the heading over its names.
        marks = heading[1:] and cells and all(len(cell) == 1 for cell in cells)
        advice = ("columns", " / ".join(heading[:-1]) if marks and not counts else text, NOTE)
        self.account.leave_at(block.sheet, block.line, message, texts, advice, numbers=True)

    def _fits(self, block: Block, line: int, row: list[str]) -> bool:
        headings = block.headings
        stray = [cell for at, cell in enumerate(row) if cell and not any(headings[at : at + 1])]
        # In a CSV file a separator inside a cell shifts the rest of the row.
        if not block.sheet.name and any(row[len(headings) :]):
            remedy = "Separate the items of a list with spaces, or put the cell in quotes."
            self.report(block.sheet, line, f"'{stray[-1][:40]}' stands under no heading", remedy)
            return False
        if stray and len(stray) < sum(map(bool, row)):
            self.remark(block, line, stray, how="stands under no heading")
        elif stray:
            self.remark(block, line, stray)
        return len(stray) < sum(map(bool, row))

    def cells(
        self, sheet: Sheet, line: int, row: list[str], places: Mapping[str, int]
    ) -> dict[str, str] | None:
        """The cells at these places; None, once reported, if one of them is damaged."""
        before, cells = self.reported, {}
        for column, place in places.items():
            cell = cells[column] = row[place] if place < len(row) else ""
            if cell and (damage := _damage(cell, sheet.spoilt.get((line, place)))):
                self.report(sheet, line, f"the {column} cell '{cell[:40]}' {damage[0]}", damage[1])
            elif sheet.doubts and not cell.isascii():
                self._report_doubts(sheet, line, cell)
        return cells if self.reported == before else None

    def _report_doubts(self, sheet: Sheet, line: int, cell: str) -> None:
        remedy = f"{SAVE_AS_UTF8} Or state its code page in station.yaml: `encoding: iso-8859-2`."
        for word in re.findall(r"[^\x00-/:-@\[-`{-\x7f]+", cell):
            if word in sheet.doubts:
                why, serious = sheet.doubts.pop(word)
                self.report(sheet, line, why, remedy, not serious)


def _damage(cell: str, spoilt: str | None) -> tuple[str, str] | None:
    """What has happened to a cell, and the remedy."""
    original = "Go back to the original, and save it as CSV UTF-8 or xlsx."
    if len(cell) > MOST_IN_A_CELL:
        return f"is longer than {MOST_IN_A_CELL:,} characters", ""
    if set(cell) == {"#"} and len(cell) > 2:
        return "was damaged by a spreadsheet, which writes # where a column is too narrow", original
    if spoilt or _SHEET_ERROR.fullmatch(cell):
        return spoilt or "is a spreadsheet error", "Type the value as plain text, or delete it."
    if _LOST.search(cell):
        return "has lost a letter: it was saved in a code page without Ž, Č or ř", original
    if _GARBLED.search(cell):
        return "has garbled accents: it was once opened in the wrong code page", original
    if _CONTROL.search(cell):
        return "holds a control character", "Type it again."
    return None
