"""Marks such as `*` and `¹⁾` in a table, and the footnotes that they point to."""

import re
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from bench.config.sheets.sheet import Sheet

_LOW, _HIGH = "0123456789()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾"
_RAISE, _LOWER = str.maketrans(_LOW, _HIGH), str.maketrans(_HIGH, _LOW)
_SIGN = r"(?:[*†‡]{1,3}|⁽?[⁰¹²³⁴-⁹]{1,2})[⁾)]?"
_ANY = rf"{_SIGN}|\(?\d{{1,2}}\)|[a-z]⁾"
_MARK = re.compile(rf" ?({_SIGN}|[a-z]⁾)(?=[ ,;/]|$|[-+–−](?!\w))")
_FLAT = re.compile(r"(?: |(?<=[-+–−]))(\d{1,2}\))(?=[ ,;]|$)")
_BRACKETED = re.compile(r"(?: |(?<=[-+–−]))(\(\d\))(?=[ ,;]|$)")
_ALONE = re.compile(rf"(?<![^ :])({_ANY})")
_OPENS = re.compile(rf"(?:(?i:pozn\w*|notes?)\W{{0,3}}?)?({_ANY}|\d{{1,2}}(?= )|[a-z]\))")
_LEAD = re.compile(rf"(?i:pozn|note)\w*\W*|{_ANY}")
MAY_HAVE_ONE = re.compile(r"[*†‡)⁾⁰¹²³⁴-⁹]")
_PROSE = re.compile(r"[^\W\d_]{3}")


class Footnote(NamedTuple):
    sheet: Sheet
    line: int | None
    text: str
    is_row: bool
    """It is all that its row holds."""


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
    rest = _BRACKETED.sub(lift, _MARK.sub(lift, cell))
    return (rest if "(" in rest else _FLAT.sub(lift, rest)).strip(), marks


def footnotes_in(sheets: Iterable[Sheet]) -> Iterator[tuple[str, Footnote]]:
    """Each text that may explain a mark, with that mark."""
    for note in (note for sheet in sheets for note in _texts(sheet) if _PROSE.search(note.text)):
        # In a text with brackets, `1)` may only close one.
        marks = [m for m in _ALONE.findall(note.text) if "(" not in note.text or m[-1] != ")"]
        marks += [opens[1]] if (opens := _OPENS.match(note.text)) else []
        yield from ((key, note) for key in dict.fromkeys(map(_key, marks)))


def _texts(sheet: Sheet) -> Iterator[Footnote]:
    """Rows that are one text, perhaps with its mark in a cell before it; and remarks in others."""
    for line, row in sheet.rows.items():
        *before, last = [cell for cell in row if cell] or [""]
        if all(_LEAD.fullmatch(cell) for cell in before):
            yield Footnote(sheet, line, " ".join([*before, last]), True)
        elif MAY_HAVE_ONE.search("".join(row)):
            opened = (cell for cell in row if " " in cell and re.match(_ANY, cell))
            yield from (Footnote(sheet, line, cell, False) for cell in opened)
    yield from (Footnote(sheet, n, " ".join(text.split()), False) for n, text in sheet.asides)
