"""Measures a zipped workbook (xlsx, xlsm, ods) against the limits, before any cell is parsed."""

import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path

from bench.config.text import refusal

MOST_ROWS = 200_000
MOST_CELLS = 4_000_000
MOST_UNPACKED = 32 * 2**20
_MOST_PARTS = 2000
_COPY = "Copy the table alone into a new workbook."
_ROW_END = re.compile(rb"</(?:\w{1,40}:)?row>")
_VALUE_END = re.compile(rb"</(?:\w{1,40}:)?(?:v|is|f)>")
_ODS_ROW = re.compile(rb"<\w{1,40}:table-row\b")
_ODS_CELL = re.compile(rb"<\w{1,40}:(?:covered-)?table-cell\b")
_ODS_VALUE = re.compile(rb":value-type\s*=|<text:p\b")
_ROWS_REPEATED = re.compile(rb":number-rows-repeated\s*=\s*[\"']\s*\+?0*([0-9]{1,18})")
_COLUMNS_REPEATED = re.compile(rb":number-columns-repeated\s*=\s*[\"']\s*\+?0*([0-9]{1,18})")


def check_archive(path: Path, data: bytes) -> list[str]:
    """The names of its parts. InputError past a limit; other errors if it is no sound archive."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        # zipfile never gives more of a part than its stated size, so the sum is a true bound.
        if len(parts) > _MOST_PARTS or sum(part.file_size for part in parts) > MOST_UNPACKED:
            message = f"the workbook unpacks to more than {MOST_UNPACKED // 2**20} MB"
            raise refusal(path, None, f"{message} or {_MOST_PARTS} parts", _COPY)
        rows = cells = 0
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError("unusual compression")
            with archive.open(part) as file:
                xml = file.read(part.file_size).replace(b"\0", b"")
            if b"<!ENTITY" in xml:
                raise ValueError("it declares XML entities")
            for down, across in _ods_rows(xml) if part.filename == "content.xml" else _rows(xml):
                rows, cells = rows + down, cells + down * across
                if rows > MOST_ROWS:
                    message = f"the workbook has more than {MOST_ROWS:,} rows"
                    raise refusal(path, None, message, _COPY)
                if cells > MOST_CELLS:
                    message = f"the workbook has more than {MOST_CELLS:,} cells"
                    raise refusal(path, None, message, _COPY)
        return archive.namelist()


def _pieces(xml: bytes, mark: re.Pattern[bytes]) -> Iterator[bytes]:
    start = 0
    for match in mark.finditer(xml):
        yield xml[start : match.start()]
        start = match.end()
    yield xml[start:]


def _rows(xml: bytes) -> Iterator[tuple[int, int]]:
    """One for each row with a value. Every cell is spelt out, so the size bounds their number."""
    return ((1, 0) for row in _pieces(xml, _ROW_END) if _VALUE_END.search(row))


def _ods_rows(xml: bytes) -> Iterator[tuple[int, int]]:
    """How often each row with a value stands, and its cells. Empty ones repeat without harm."""
    for row in _pieces(xml, _ODS_ROW):
        if _ODS_VALUE.search(row):
            across = 1
            if b"number-columns-repeated" in row:
                filled = filter(_ODS_VALUE.search, _pieces(row, _ODS_CELL))
                across = sum(_times(_COLUMNS_REPEATED, cell) for cell in filled)
            yield _times(_ROWS_REPEATED, row), across


def _times(attribute: re.Pattern[bytes], xml: bytes) -> int:
    return max(int(match[1]), 1) if (match := attribute.search(xml)) else 1
