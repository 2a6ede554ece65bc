"""Excel's xlsx and xlsm. Macros are not run."""

import datetime
import html
import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

from bench.config.sheets.footnotes import raised
from bench.config.sheets.sheet import DATE, STRUCK, UNCALCULATED, Filling

_LAST_ROW = 2**20
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_SIGN_FIRST = re.compile(r"=([+-] ?[^\W\d]\w*([ ,;]*[+-] ?\w+)*)")


def read_xlsx(data: bytes, filling: Filling) -> None:
    import openpyxl

    book: Any = openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, keep_links=False, rich_text=True
    )
    for worksheet in book.worksheets:
        sheet = filling.begin(worksheet.title, hidden=worksheet.sheet_state != "visible")
        _fill(worksheet, filling)
        sheet.asides += _asides(book._archive, worksheet._worksheet_path)


def _parser(worksheet: Any, xml: bytes, *, values: bool) -> Any:
    """openpyxl's public rows are padded, and one cell styled in the last column makes 16,384."""
    from openpyxl.worksheet._reader import WorkSheetParser

    book = worksheet.parent
    return WorkSheetParser(
        io.BytesIO(xml),
        worksheet._shared_strings,
        data_only=values,
        epoch=book.epoch,
        date_formats=book._date_formats,
        timedelta_formats=book._timedelta_formats,
        rich_text=True,
    )


def _cells(parser: Any, filling: Filling) -> Iterator[dict[str, Any]]:
    for line, row in parser.parse():
        filling.count(len(row) + 1)
        if line > _LAST_ROW:
            raise ValueError("it has a row past the last one")
        yield from row


def _fill(worksheet: Any, filling: Filling) -> None:
    from openpyxl.cell.read_only import ReadOnlyCell

    with worksheet._get_source() as source:
        xml = source.read()
    formulas = {}
    if _FORMULA.search(xml):
        every = _cells(_parser(worksheet, xml, values=False), filling)
        formulas = {(c["row"], c["column"]): c["value"] for c in every if c["data_type"] == "f"}
    parser = _parser(worksheet, xml, values=True)
    for found in _cells(parser, filling):
        line, column, value = found["row"], found["column"], found["value"]
        formula = formulas.get((line, column))
        if typed := _SIGN_FIRST.fullmatch(str(formula)):
            why = "was taken for a formula by the spreadsheet: put each sign after its name"
            filling.put(line, column - 1, typed[1], why)
        elif value is not None:
            cell = ReadOnlyCell(worksheet, **found)
            filling.put(line, column - 1, _shown(cell), _spoilt(cell))
        elif formula is not None and found["data_type"] != "str":
            filling.put(line, column - 1, "=", UNCALCULATED)
    margins = re.findall(rb"<(?:\w+:)?(?:odd|even|first)(?:Header|Footer)[^>/]*>([^<]*)", xml)
    for text in (html.unescape(each.decode(errors="replace")) for each in margins):
        filling.sheets[-1].asides.append((None, re.sub(r'&("[^"]*"|K\w{6}|\d+|\w)', " ", text)))
    for area in parser.merged_cells.mergeCell if parser.merged_cells else ():
        filling.merge(area.min_row, area.min_col - 1, area.max_row, area.max_col - 1)


def _shown(cell: Any) -> object:
    value = cell.value
    if isinstance(value, list):
        fonts = (getattr(part, "font", None) for part in value)
        high = (font is not None and font.vertAlign == "superscript" for font in fonts)
        return "".join(raised(str(p)) if up else str(p) for p, up in zip(value, high, strict=True))
    if (
        type(value) in (int, float)
        and value == int(value)
        and re.fullmatch("00+", cell.number_format or "")
    ):
        return str(int(value)).zfill(len(cell.number_format))
    return value


def _spoilt(cell: Any) -> str:
    if isinstance(cell.value, datetime.date | datetime.time | datetime.timedelta):
        return DATE
    parts = cell.value if isinstance(cell.value, list) else [cell.value]
    fonts = (getattr(part, "font", cell.font) for part in parts if str(part).strip())
    return STRUCK if any(font.strike for font in fonts) else ""


def _asides(archive: zipfile.ZipFile, part: str) -> Iterator[tuple[int | None, str]]:
    folder, name = posixpath.split(part)
    links, names = f"{folder}/_rels/{name}.rels", archive.namelist()
    for link in ElementTree.fromstring(archive.read(links)) if links in names else ():
        target = posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/")
        if link.get("Type", "").endswith(("/comments", "/drawing")) and target in names:
            root = ElementTree.fromstring(archive.read(target))
            for each in (*root.iterfind(".//{*}comment"), *root.iterfind(".//{*}txBody")):
                line = re.sub(r"\D", "", each.get("ref", ""))
                yield int(line) if line else None, _words(each)


def _words(element: ElementTree.Element) -> str:
    paragraphs = element.findall(".//{*}p") or [element]
    return " ".join("".join(t.text or "" for t in each.iterfind(".//{*}t")) for each in paragraphs)
