"""Any table's file as sheets. What it is goes by its content, and not by its name."""

import warnings
from collections.abc import Collection
from pathlib import Path

from bench.base.errors import InputError
from bench.config.archive import check_archive
from bench.config.sheets.ods import read_ods
from bench.config.sheets.sheet import RESAVE, Filling, Sheet
from bench.config.sheets.text_table import Score, read_csv, unpack
from bench.config.sheets.xls import read_xls
from bench.config.sheets.xlsx import read_xlsx
from bench.config.text import decode, read_bytes, refusal

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


Workbooks = dict[Path, list[Sheet] | InputError]
"""What came of parsing each. A text file is not kept, as its reading depends on the table."""


def read_sheets(
    path: Path, encoding: str | None, known: Collection[str], score: Score, parsed: Workbooks
) -> list[Sheet]:
    """`known` has words that help to tell the code page. Raises `InputError`."""
    data = b"" if path in parsed else read_bytes(path)
    if data.startswith((_ZIP, _OLD_OFFICE)):
        try:
            parsed[path] = _workbook(path, data)
        except InputError as error:
            parsed[path] = error
    if path in parsed:
        if isinstance(sheets := parsed[path], InputError):
            raise sheets
    else:
        text = decode(path, data, encoding, known)
        sheets = [read_csv(path, text.text, score)]
        sheets[0].doubts = {w: (d.why, d.serious) for d in text.doubts for w in d.word.split()}
    for sheet in sheets:
        unpack(path, sheet, score)
    return sheets


def _workbook(path: Path, data: bytes) -> list[Sheet]:
    filling, kind = Filling(path), "xlsx" if data.startswith(_ZIP) else "xls"
    try:
        if kind == "xlsx" and "content.xml" in check_archive(path, data):
            kind = "ods"
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            {"xlsx": read_xlsx, "xls": read_xls, "ods": read_ods}[kind](data, filling)
    except InputError:
        raise
    except Exception as error:  # zipfile, expat, openpyxl and xlrd share no base class
        message = f"this is not a readable {kind} workbook ({str(error)[:80]})"
        remedy = "If it has a password, save it with none." if kind == "xls" else RESAVE
        raise refusal(path, None, message, remedy) from None
    return filling.done()
