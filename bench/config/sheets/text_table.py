"""A table as text, with whichever separator makes its header."""

import csv
import io
import itertools
import re
from collections.abc import Callable
from pathlib import Path

from bench.config.archive import MOST_CELLS, MOST_ROWS
from bench.config.sheets.sheet import MOST_COLUMNS, Sheet
from bench.config.text import refusal

HEADER_WITHIN = 100
_DELIMITERS = ",;\t|"

Score = Callable[[list[str]], int]
"""How much a row is like a header."""


def read_csv(path: Path, text: str, score: Score) -> Sheet:
    if text.count("\n") > HEADER_WITHIN + 2**20:
        raise refusal(path, None, f"the table has more than {MOST_ROWS:,} rows")
    # A quote in a comment or a title must not swallow the lines after it.
    comment = re.compile(r" *#(\s|$|#(?!#+[,;\t|]))")
    lines = ["\n" if comment.match(line) else line for line in io.StringIO(text)]
    top = itertools.islice((n for n, line in enumerate(lines) if line.strip()), HEADER_WITHIN)
    trials = (
        (score(re.split(rf"\"?{re.escape(sign)}\"?", lines[n][:4000])), n, sign)
        for n in top
        for sign in _DELIMITERS
    )
    # With no header along the top, the separator that one line has most often.
    ranked = ((fit, -n if fit else 0, lines[n].count(sign), sign) for fit, n, sign in trials)
    delimiter = max(ranked, default=(0, 0, 0, ","))[-1]
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    sheet, line, count = Sheet(path), 1, 0
    try:
        for row in reader:
            if any("\n" in cell for cell in row):
                _check_quotes(row, lines[line - 1 : reader.line_num], delimiter)
            if any(cells := [_plain(cell) for cell in row]):
                sheet.rows[line] = cells
            if any(cells[MOST_COLUMNS:]):
                raise refusal(path, None, f"the table has more than {MOST_COLUMNS} columns")
            line, count = reader.line_num + 1, count + len(row)
            if len(sheet.rows) > MOST_ROWS or count > MOST_CELLS:
                message = f"the table has more than {MOST_ROWS:,} rows or {MOST_CELLS:,} cells"
                raise refusal(path, None, message)
    except csv.Error:
        message = 'a quote (") opens here and is not closed, or a cell is far too long'
        raise refusal(path, line, message, "Close the quote, or remove it.") from None
    return sheet


def unpack(path: Path, sheet: Sheet, score: Score) -> None:
    """A spreadsheet that expects another separator puts each whole row in its first cell."""
    if sheet.rows and not sheet.spoilt and not any(any(row[1:]) for row in sheet.rows.values()):
        lines = (sheet.rows.get(line, [""])[0] for line in range(1, max(sheet.rows) + 1))
        inner = read_csv(path, "\n".join(lines), score)
        if any(map(score, itertools.islice(inner.rows.values(), HEADER_WITHIN))):
            sheet.rows = inner.rows


def _check_quotes(row: list[str], lines: list[str], delimiter: str) -> None:
    """A cell may hold line breaks, but a stray quote must not swallow the rows after it."""
    list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))
    later = (part for cell in row for part in cell.split("\n")[1:])
    if any(part.count(delimiter) >= max(len(row) - 1, 2) for part in later):
        raise csv.Error("a whole row inside a cell")


def _plain(cell: str) -> str:
    cell = " ".join(cell.split())
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell
