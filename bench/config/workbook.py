"""An xlsx workbook as rows of text, within limits."""

import datetime
import io
import re
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from bench.base.errors import InputError
from bench.config.archive import MOST_CELLS, MOST_ROWS, check_archive
from bench.config.text import refusal, tidy

_LAST_ROW = 2**20
_MERGED = re.compile(rb"mergeCell\s+ref=[\"']([A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7})")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_RESAVE = "Save it again as xlsx, or as CSV UTF-8."


@dataclass
class Sheet:
    """A worksheet, or the whole of a CSV file."""

    name: str = ""
    rows: dict[int, list[str]] = field(default_factory=dict)
    """The rows that are not empty, by line."""
    spoilt: dict[tuple[int, int], str] = field(default_factory=dict)
    """Why the cell at a line and column cannot be taken at its word."""
    hidden: bool = False


def read_workbook(path: Path, data: bytes) -> list[Sheet]:
    """Every worksheet. A cell merged down several rows counts in each of them."""
    try:
        if "content.xml" in check_archive(path, data):
            raise refusal(path, None, "this is an OpenDocument file", _RESAVE)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return _Reader(path, data).sheets()
    except InputError:
        raise
    except Exception as error:  # zipfile, expat and openpyxl share no base class
        message = f"this is not a readable xlsx workbook ({str(error)[:80]})"
        raise refusal(path, None, message, _RESAVE) from None


class _Reader:
    def __init__(self, path: Path, data: bytes) -> None:
        self.path, self.data = path, data
        self.cells = 0

    def sheets(self) -> list[Sheet]:
        return [self._sheet(worksheet) for worksheet in self._open(values=True).worksheets]

    def _open(self, *, values: bool) -> Any:
        import openpyxl

        source = io.BytesIO(self.data)
        return openpyxl.load_workbook(source, read_only=True, data_only=values, keep_links=False)

    def _sheet(self, worksheet: Any) -> Sheet:
        sheet = Sheet(tidy(worksheet.title), hidden=worksheet.sheet_state != "visible")
        blank = set()
        for line, row in self._rows(worksheet):
            texts = [_text(cell) for cell in row]
            for column, cell in enumerate(row):
                if texts[column] and (why := _spoilt(cell)):
                    sheet.spoilt[line, column] = why
                elif cell.value is None and cell.data_type == "str":
                    blank.add((line, column))
            if any(texts):
                sheet.rows[line] = texts
        # In read-only mode openpyxl shows merged cells in no other way.
        with worksheet._get_source() as source:
            xml = source.read()
        if _FORMULA.search(xml):
            self._mark_uncalculated(sheet, worksheet.title, blank)
        for area in _MERGED.findall(xml):
            self._fill_down(sheet, area.decode())
        if len(sheet.rows) > MOST_ROWS:
            raise refusal(self.path, None, f"the table has more than {MOST_ROWS:,} rows")
        sheet.rows = dict(sorted(sheet.rows.items()))
        return sheet

    def _rows(self, worksheet: Any) -> Any:
        worksheet.reset_dimensions()  # some programs state them wrongly
        for line, row in enumerate(worksheet.iter_rows(), 1):
            self._count(len(row) + 1)
            if line > _LAST_ROW:
                raise ValueError("it has a row past the last one")
            if row:
                yield line, row

    def _mark_uncalculated(self, sheet: Sheet, title: str, blank: set[tuple[int, int]]) -> None:
        for line, row in self._rows(self._open(values=False)[title]):
            for column, cell in enumerate(row):
                if cell.data_type == "f" and (line, column) not in blank:
                    texts = sheet.rows.setdefault(line, [""] * len(row))
                    if not texts[column]:
                        texts[column] = "="
                        sheet.spoilt[line, column] = "holds a formula with no saved result"

    def _fill_down(self, sheet: Sheet, area: str) -> None:
        from openpyxl.utils import range_boundaries

        left, top, _, bottom = (bound or 1 for bound in range_boundaries(area))
        first = sheet.rows.get(top, [])
        if len(first) < left:
            return
        self._count(max(bottom - top, 0))
        for line in range(top + 1, bottom + 1):
            if row := sheet.rows.get(line):
                self._count(left)
                row += [""] * (left - len(row))
                row[left - 1] = first[left - 1]

    def _count(self, cells: int) -> None:
        self.cells += cells
        if self.cells > MOST_CELLS:
            message = f"the workbook has more than {MOST_CELLS:,} cells"
            raise refusal(self.path, None, message, "Copy the table alone into a new workbook.")


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if type(value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    return " ".join(tidy(str(value)).split())


def _spoilt(cell: Any) -> str:
    if isinstance(cell.value, datetime.date | datetime.time | datetime.timedelta):
        return "was turned into a date or a time by the spreadsheet"
    if cell.font.strike:
        return "is struck through, so it may or may not count"
    return ""
