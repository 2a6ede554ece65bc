"""What a table calls its columns, and where its header of one or several rows stands."""

import re
import unicodedata
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import groupby

from bench.config.sheets.footnotes import without_marks
from bench.config.sheets.sheet import Sheet

NOTE = "note"
MOST_LEVELS = 4
_NOTES = "note, notes, comment, comments, remark, remarks, description, poznámka, poznámky, pozn, "
_NOTES += "popis, komentář, význam, svorka, terminal"
_NUMBER = re.compile(r"\d+([.,]\d+)?")

Heading = tuple[str, ...]
"""What stands over a column, from the top down."""


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """A heading or a keyword without case, accents or punctuation. Never for a name."""
    letters = unicodedata.normalize("NFD", text[:80].casefold())
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", plain))


def _bare(cell: str) -> str:
    return cell if cell.isascii() and ")" not in cell else without_marks(cell)[0]


@dataclass(frozen=True)
class Columns:
    """What a kind of table calls its columns."""

    headings: Mapping[str, str]
    """Each column, and its other headings separated by commas."""
    example: str
    lists: Collection[str] = ()
    """Those that may be a matrix, with a column for each item."""
    stated: Mapping[str, str] = field(default_factory=dict)
    """The station's own headings."""

    @cached_property
    def by_heading(self) -> Mapping[str, str]:
        return {
            fold(heading): column
            for column, others in {**self.headings, NOTE: _NOTES}.items()
            for heading in (column, *others.split(", "))
        }

    @cached_property
    def words(self) -> list[str]:
        return [word for others in self.headings.values() for word in others.split(", ")]

    @cached_property
    def _stated(self) -> Mapping[str, str]:
        ours = (*self.headings, NOTE)
        return {fold(text) or text: to for text, to in self.stated.items() if to in ours}

    def as_stated(self, cell: str) -> str | None:
        return self._stated.get(fold(cell) or cell) if self._stated else None

    @cached_property
    def named(self) -> Callable[[str], str | None]:
        """The column that a heading names; a unit in brackets does not count."""
        return lru_cache(maxsize=4096)(self._named)

    def _named(self, cell: str) -> str | None:
        outer, *rest = re.split(r"[(\[]", _bare(cell[:200]), maxsplit=1)
        column = self.by_heading.get(fold(outer))
        if rest and column in ("points", "sections"):
            # As `Výhybky (odvratné)`.
            others = (self.by_heading.get(fold(text)) for text in (rest[0], f"{rest[0]} {outer}"))
            column = next((other for other in others if other in self.lists), column)
        return self.as_stated(cell) or column

    def score(self, cells: Sequence[str]) -> int:
        """How many different columns a row names, if it is enough for a header."""
        found = {self.named(cell) for cell in cells[:400] if cell} - {None, NOTE}
        return len(found) if len(found) >= 2 else 0

    def is_header(self, row: Sequence[str]) -> bool:
        if not (score := self.score(row)):
            return False
        if any(_NUMBER.fullmatch(cell) for cell in row):
            return score >= 5
        named = [self.named(cell) for cell in row if cell]
        return score >= 3 or (len(named) <= 4 and named.count(None) <= 2)

    def meanings(
        self, headings: Sequence[Heading], units: Collection[str]
    ) -> list[tuple[str | None, str]]:
        """For each heading its column, and its item if it is one column of a matrix."""
        over = [heading[:-1] for heading in headings]
        return [
            self._meaning(h, over.count(h[:-1]) > 1 or h[-1] in units) if h else (None, "")
            for h in headings
        ]

    def _meaning(self, heading: Heading, one_of_several: bool) -> tuple[str | None, str]:
        *above, last = heading
        if column := self.as_stated(" / ".join(heading)):
            return column, ""
        own = self.named(last)
        for level in range(len(above), 0, -1):
            group = self.as_stated(" / ".join(above[:level])) or self.named(above[level - 1])
            if group in self.lists and own not in (*self.lists, NOTE):
                return group, last if one_of_several else ""
            if group and not own:
                return (group, "") if group == NOTE or not one_of_several else (None, "")
        return own or self.named(" ".join(heading)), ""


def header_at(sheet: Sheet, line: int, columns: Columns) -> tuple[list[Heading], int] | None:
    """The headings of a header that begins on this line, and its last line."""
    top = sheet.rows[line]
    if not any(columns.named(cell) for cell in top[:400] if cell):
        return None
    last = line
    while last - line + 1 < MOST_LEVELS and _goes_on(sheet, line, last + 1, columns):
        last += 1
    if last > line and _is_needed(top, sheet.rows[line + 1], columns):
        headings = _stacked(sheet, range(line, last + 1))
        if len({column for column, _ in columns.meanings(headings, ())} - {None, NOTE}) >= 2:
            return headings, last
    return ([(cell,) if cell else () for cell in top], line) if columns.is_header(top) else None


def _at(row: Sequence[str], place: int) -> str:
    return row[place] if place < len(row) else ""


def _goes_on(sheet: Sheet, first: int, line: int, columns: Columns) -> bool:
    """Whether this row divides the headings above it further. A row of data fills plain ones."""
    if not (row := sheet.rows.get(line)):
        return False
    headings = _stacked(sheet, range(first, line + 1))
    above = _stacked(sheet, range(first, line))
    above += [()] * (len(row) - len(above))
    new = [place for place, cell in enumerate(row) if cell and above[place][-1:] != (cell,)]
    groups = [heading[:-1] for heading in headings]

    def divides(place: int) -> bool:
        shared = bool(groups[place]) and groups.count(groups[place]) > 1
        return (
            shared
            or columns.named(row[place]) not in (None, NOTE)
            or row[place][0] in "[("
            or fold(row[place]) == "km h"
        )

    return bool(new) and all(map(divides, new))


def _is_needed(top: Sequence[str], lower: Sequence[str], columns: Columns) -> bool:
    """A row of titles is no part of a header that is whole without it."""
    named = [(place, columns.named(cell)) for place, cell in enumerate(top) if cell]
    adds = any(name in columns.lists or (name and not _at(lower, place)) for place, name in named)
    return adds or not columns.is_header(lower) or columns.is_header(top)


def _stacked(sheet: Sheet, lines: range) -> list[Heading]:
    """A heading reaches as far as it is merged; with no merging, over the empty cells beside it."""
    rows = [list(sheet.rows[line]) for line in lines]
    width = max(map(len, rows))
    for row in rows:
        row += [""] * (width - len(row))
    for level, (line, row) in enumerate(zip(lines, rows, strict=True)):
        reach = -1
        for place in range(width):
            if row[place]:
                reach = sheet.spans.get((line, place), -1)
                continue
            below = any(lower[place] for lower in rows[level + 1 :])
            same = all(upper[place] == upper[place - 1] for upper in rows[:level])
            divided = any(
                lower[place - 1] not in ("", row[place - 1]) for lower in rows[level + 1 :]
            )
            if place and below and (place <= reach or (reach < 0 and same and divided)):
                row[place] = row[place - 1]
    return [
        tuple(text for text, _ in groupby(filter(None, cells))) for cells in zip(*rows, strict=True)
    ]
