"""LibreOffice's ods, where a run of equal rows or cells is written once."""

import io
import re
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring

from bench.config.sheets.footnotes import raised
from bench.config.sheets.sheet import DATE, STRUCK, UNCALCULATED, Filling

_GROUPS = ("table-header-rows", "table-row-group", "table-rows")


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _get(element: Element, name: str) -> str:
    return next((v for key, v in element.attrib.items() if key.endswith(f"}}{name}")), "")


def _times(element: Element, name: str) -> int:
    return max(1, int(_get(element, name) or 1))


def read_ods(data: bytes, filling: Filling) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = [name for name in ("content.xml", "styles.xml") if name in archive.namelist()]
        parts = [fromstring(archive.read(name)) for name in names]
    styles = [style for part in parts for style in part.iterfind(".//{*}style")]
    struck = _having(styles, "text-line-through-style", ("", "none"))
    hidden = _having(styles, "display", ("", "true"))
    high = {
        _get(style, "name")
        for style in styles
        if any(re.match("super|[1-9]", _get(each, "text-position")) for each in style)
    }
    for span in parts[0].iterfind(".//{*}span") if high else ():
        if span.text and _get(span, "style-name") in high:
            span.text = raised(span.text)
    for table in parts[0].iterfind("{*}body/{*}spreadsheet/{*}table"):
        sheet = filling.begin(_get(table, "name"), hidden=_get(table, "style-name") in hidden)
        boxes = (each for each in table.iter() if _tag(each) in ("text-box", "custom-shape"))
        sheet.asides += [(None, _text(box)) for box in boxes]
        defaults = [
            _get(column, "default-cell-style-name")
            for column in table.iterfind(".//{*}table-column")
            for _ in range(min(1000, _times(column, "number-columns-repeated")))
        ]
        line = 1
        for row in _rows(table):
            count = _times(row, "number-rows-repeated")
            for offset in range(count if any(len(cell) for cell in row) else 0):
                _fill(row, line + offset, filling, struck, defaults)
            line += count


def _having(styles: list[Element], name: str, usual: tuple[str, ...]) -> set[str]:
    """The styles in which a property is not as usual, by themselves or by their parent."""
    found = {_get(s, "name") for s in styles if any(_get(each, name) not in usual for each in s)}
    return found | {_get(s, "name") for s in styles if _get(s, "parent-style-name") in found}


def _rows(parent: Element) -> Iterator[Element]:
    for child in parent:
        if _tag(child) == "table-row":
            yield child
        elif _tag(child) in _GROUPS:
            yield from _rows(child)


def _fill(row: Element, line: int, filling: Filling, struck: set[str], defaults: list[str]) -> None:
    column = 0
    for cell in row:
        count, text = _times(cell, "number-columns-repeated"), _text(cell)
        filling.count(1)
        filling.sheets[-1].asides += [(line, _text(n)) for n in cell.iterfind("{*}annotation")]
        if _tag(cell) == "table-cell" and (text or _get(cell, "formula")):
            own = _get(cell, "style-name") or "".join(defaults[column : column + 1])
            spans = (_get(span, "style-name") for span in cell.iterfind("{*}p//{*}span"))
            why = STRUCK * (not struck.isdisjoint((own, *spans)))
            if _get(cell, "value-type") in ("date", "time"):
                why = DATE
            elif not (text or len(cell)):
                text, why = "=", UNCALCULATED
            for place in range(column, column + count if text else 0):
                filling.put(line, place, text, why)
            down, across = (
                _times(cell, "number-rows-spanned"),
                _times(cell, "number-columns-spanned"),
            )
            if down * across > 1:
                filling.merge(line, column, line + down - 1, column + across - 1)
        column += count


def _text(element: Element) -> str:
    return " ".join(map(_inline, element.iterfind("{*}p")))


def _inline(element: Element) -> str:
    gap = " " * (_tag(element) in ("s", "tab", "line-break"))
    return gap + (element.text or "") + "".join(_inline(c) + (c.tail or "") for c in element)
