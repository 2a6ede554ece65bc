"""Marks such as `*` and `¹⁾` in a table, and the footnotes that they point to."""

import re
from collections.abc import Collection, Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from bench.config.sheets.sheet import Sheet

_LOW, _HIGH = "0123456789()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾"
_RAISE, _LOWER = str.maketrans(_LOW, _HIGH), str.maketrans(_HIGH, _LOW)
_SIGN = r"(?:[*†‡]{1,3}|⁽?[⁰¹²³⁴-⁹]{1,2})[⁾)]?"
_ANY = rf"{_SIGN}|\d{{1,2}}\)|[a-z]⁾"
_MARK = re.compile(rf" ?({_SIGN}|[a-z]⁾)(?=[ ,;/]|$|[-+–−](?!\w))")
_FLAT = re.compile(r"(?: |(?<=[-+–−]))(\d{1,2}\))(?=[ ,;]|$)")
_ALONE = re.compile(rf"(?<![^ :])({_ANY})")
_OPENS = re.compile(rf"(?:(?i:pozn\w*|notes?)\W{{0,3}}?)?({_ANY}|\d{{1,2}}(?= )|[a-z]\))")
_PROSE = re.compile(r"[a-zá-ž]{3}")


class Footnote(NamedTuple):
    sheet: Sheet
    line: int | None
    text: str
    is_row: bool
    """It is no comment or text box."""


def raised(text: str) -> str:
    """Of a part of a cell that is set as a superscript: `40` with a small 1 is not 401."""
    return re.sub(r"^ ?([a-z])⁾?$", r"\1⁾", text.translate(_RAISE))


def _key(mark: str) -> str:
    return mark.translate(_LOWER).strip("()")


def without_marks(cell: str, names: Collection[str] = ()) -> tuple[str, list[str]]:
    """The cell less its marks, and those. Each of `names` stays as it is."""
    marks: list[str] = []

    def lift(found: re.Match[str]) -> str:
        marks.append(_key(found[1]))
        word = re.split("[ ,;]", found.string[: found.end()])[-1]
        return found[0] if found[0] == cell or word in names else ""

    if re.fullmatch(r"\d{1,2}\)", cell):
        return cell, [_key(cell)]
    rest = _MARK.sub(lift, cell)
    return (rest if "(" in rest else _FLAT.sub(lift, rest)).strip(), marks


def footnotes_in(sheets: Iterable[Sheet]) -> Iterator[tuple[str, Footnote]]:
    """Each text that may explain a mark, with that mark."""
    for sheet in sheets:
        rows = ((line, [*filter(None, row)], True) for line, row in sheet.rows.items())
        for line, cells, is_row in chain(rows, ((n, [text], False) for n, text in sheet.asides)):
            if len(cells) > 2 or not _PROSE.search(text := " ".join(" ".join(cells).split())):
                continue
            marks = [] if cells[1:] or "(" in text else _ALONE.findall(text)
            if (opens := _OPENS.match(text)) and not (cells[1:] and cells[0].isdigit()):
                marks.append(opens[1])
            yield from ((key, Footnote(sheet, line, text, is_row)) for key in {*map(_key, marks)})
