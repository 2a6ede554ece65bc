"""The lists in a row of the locking table, whether written out or marked in a matrix."""

import re
from collections.abc import Collection, Iterator, Mapping

from bench.config.route_ranges import written_out
from bench.config.sheets.naming import closed_up

WITH_POSITIONS = ("points", "flank", "overlap")
RANGED = (*WITH_POSITIONS, "conflicts")
"""The lists that may hold a range."""
DASHES = "-–—−‑"
LISTS = (
    "points",
    "sections",
    "flank",
    "overlap",
    "conflicts",
    "approach",
    "fouling",
    "crossings",
    "requires",
)
_SIGNS = {"plus": "+", "minus": "-"}
MEANINGS = ("yes", "no", *_SIGNS, *(name for name in LISTS if name not in ("points", "flank")))
MEANINGS += tuple(f"{column} {way}" for column in WITH_POSITIONS for way in _SIGNS)
"""What a station may say that a mark means."""
_TICKS = ("x", "×", "✓", "✔", "✗", "•", "●", "*", "ano", "yes", "+")


class UnknownMark(Exception):
    def __init__(self, mark: str, column: str, name: str) -> None:
        self.mark, self.name = mark, name
        sign = next((way for way, its in _SIGNS.items() if its in _plain(mark)), "")
        sign = sign or ("minus" if mark.casefold().startswith("m") else "")
        self.likely = (
            sign if column in WITH_POSITIONS and sign else "plus" if column == "points" else "yes"
        )


def _plain(text: str) -> str:
    return re.sub(f"[{DASHES}]", "-", text)


def is_sign(item: str) -> bool:
    return _plain(item) in ("+", "-")


def route_name(text: str) -> str:
    """As a step can take it."""
    return closed_up(text).replace(" ", "_")


def in_cell(
    column: str, item: str, cell: str, names: Collection[str], marks: Mapping[str, str]
) -> Iterator[tuple[str, str]]:
    """Each list and word. `item` is what a matrix has over the cell. Raises `UnknownMark`."""
    if not item:
        yield from _listed(column, cell, names, marks)
    elif is_sign(item) and column in WITH_POSITIONS:
        yield from (
            (column, word + _plain(item)) for _, word in _listed(column, cell, names, marks)
        )
    else:
        # A pair of points may share a column.
        pair = item not in names and column in WITH_POSITIONS and {*item.split("/")} <= {*names}
        several = written_out(item, names, signed=False)[0] if column in RANGED else item
        for name in item.split("/") if pair else several.split(", "):
            yield from _marked(column, name, cell, marks)


def _marked(
    column: str, name: str, mark: str, marks: Mapping[str, str]
) -> Iterator[tuple[str, str]]:
    """The list and the word that a mark stands for. Raises `UnknownMark`."""
    meaning = marks.get(mark) or marks.get(_plain(mark))
    if meaning is None and column in WITH_POSITIONS:
        meaning = {"+": "plus", "-": "minus"}.get(_plain(mark))
    if meaning is None and _plain(mark) == "-":
        meaning = "no"
    if (
        meaning is None
        and column not in ("points", "flank")
        and (
            mark.casefold() in _TICKS
            or (mark.isdigit() and (column == "sections" or mark == "1") and int(mark))
        )
    ):
        meaning = "yes"
    if meaning is None:
        raise UnknownMark(mark, column, name)
    words = meaning.split()
    if words != ["no"]:
        yield words[0] if words[0] in LISTS else column, name + _SIGNS.get(words[-1], "")


def _listed(
    column: str, cell: str, names: Collection[str], marks: Mapping[str, str]
) -> Iterator[tuple[str, str]]:
    """Each list and word of a cell. `names` may be written with spaces. Raises `UnknownMark`."""
    if cell in DASHES:
        return
    if column in WITH_POSITIONS:
        cell = re.sub(r" (?=\()", "", cell)
        cell = re.sub(rf" ?[{DASHES}](?=[ ,;]|$)", "-", re.sub(r" \+(?=[ ,;]|$)", "+", cell))
    for piece in re.split("[,;]", cell):
        piece = piece.strip()
        whole = (route_name(piece), piece.replace(" ", ""))
        if " " in piece and (
            name := next((w for w in whole if w in names or w.rstrip("+-") in names), "")
        ):
            yield column, name
            continue
        for word in (
            closed_up(piece)
            if column == "conflicts" and not {*piece.split()} <= {*names}
            else piece
        ).split():
            yield from _word(column, word, names, marks)


def _word(
    column: str, word: str, names: Collection[str], marks: Mapping[str, str]
) -> Iterator[tuple[str, str]]:
    if word in names or column not in WITH_POSITIONS:
        yield column, word
    elif first := re.fullmatch(rf"([+{DASHES}])(\w[\w/]*)", word):
        yield column, first[2] + _plain(first[1])
    elif found := re.fullmatch(rf"(.+?)(\([+{DASHES}]\))", word):
        yield from _marked(column, found[1], found[2], marks)
    elif found := re.fullmatch(rf"\((.+)([+{DASHES}])\)", word):
        yield from _marked(column, found[1], f"({found[2]})", marks)
    else:
        yield column, word
