"""Ranges such as `2-4` in a locking table's lists, where a dash may also be a point's minus."""

import re
from collections.abc import Collection
from typing import NamedTuple

_MOST = 50
_RANGE = (
    r"(?P<stem>[^\W\d]*)(?P<first>\d{1,4}) ?(?P<link>\.\.\.?|…|÷|až|[-–—−‑]) ?"
    r"(?P=stem)?(?P<last>\d{1,4})"
)
_IN_A_LIST = re.compile(
    rf"(?<![^ ,;])(?P<open>\()?{_RANGE}(?(open)\))(?P<sign>[-+–—−‑]| [-+–—−‑](?![^ ,;]))?(?![^ ,;])"
)


class TwoWays(NamedTuple):
    message: str
    as_range: str
    """The whole cell, if the doubtful part is a range."""


def written_out(cell: str, names: Collection[str], *, signed: bool) -> tuple[str, TwoWays | None]:
    """The cell with each sure range as a list, and any doubt that is left.

    `signed` says that each item of this list has its position after it.
    """
    doubts: list[str] = []

    def items(found: re.Match[str], *, bold: bool = False) -> str:
        first, last, stem = int(found["first"]), int(found["last"]), found["stem"]
        sign = re.sub(r"[^+]", "-", (found["sign"] or "").strip())
        word = found[0].removesuffix(found["sign"] or "").replace(" ", "")
        if not 0 < last - first <= _MOST or any(
            word.replace(found["link"], link) in names for link in {found["link"], "-", "–"}
        ):
            return found[0]
        width = len(found["first"]) * found["first"].startswith("0")
        every = [f"{stem}{number:0{width}}" for number in range(first, last + 1)]
        dashed = found["link"] in "-–—−‑" and not found["open"]
        if signed and dashed and not (sign == "-" and last - first == 1 and " " not in found[0]):
            gap = found.string[found.end("link")] == " "
            spaced = found.string[found.start("link") - 1] == " "
            # `2- 4+` and `2 - 4 +` set each sign in the same way.
            if gap and (not spaced or (found["sign"] or "").startswith(" ")):
                return found[0]
            if names and not {every[0], every[-1]} <= {*names}:
                return found[0]
            if not bold:
                doubts.append(
                    f"'{found[0]}' can be read in two ways: as {every[0]} to {every[-1]}, or as "
                    f"{every[0]} in minus and then {every[-1]}"
                )
                return found[0]
        elif bool(sign) != signed or (names and not {every[0], every[-1]} <= {*names}):
            return found[0]
        return ", ".join(name + (sign or "+" * signed) for name in every)

    sure = _IN_A_LIST.sub(items, cell)
    if not doubts:
        return sure, None
    return sure, TwoWays(doubts[0], _IN_A_LIST.sub(lambda found: items(found, bold=True), cell))
