"""The lines that candump writes, in its log form and its screen form."""

import re
from collections.abc import Sequence
from datetime import datetime
from itertools import accumulate, pairwise
from typing import NamedTuple

from bench.links.cassettes.frames import ERROR, EXTENDED, ID_BITS, REMOTE

_STAMP = r"(?:\(\s*(?P<time>[0-9][0-9 :.-]*)\)\s+)?(?P<channel>\S+)\s+"
_ID = r"(?P<id>[0-9A-F]{3}|[0-9A-F]{8})"
_LOG = re.compile(
    rf"{_STAMP}{_ID}#(?:(?P<remote>R[0-9]?)|(?:#[0-9A-F])?(?P<data>(?:[0-9A-F]{{2}}){{0,64}}))"
    r"(?:_[0-9A-F])?(?:\s+[RT])?",
    re.IGNORECASE,
)
_SCREEN = re.compile(
    rf"{_STAMP}(?:[RT]X \S \S\s+)?{_ID}\s+\[(?P<length>[0-9]{{1,2}})\]"
    r"(?:\s+(?P<remote>remote request)|(?P<data>(?:\s+[0-9A-F]{2}\b)*))(?:\s+'.*'|\s+ERRORFRAME)?",
    re.IGNORECASE,
)
_LONGEST_GAP = 1e6


class Logged(NamedTuple):
    time: float | None
    """None where the log has no times."""
    channel: str
    identifier: int
    data: bytes


def parse_line(text: str) -> Logged | None:
    if not (match := _LOG.fullmatch(text) or _SCREEN.fullmatch(text)):
        return None
    data = bytes.fromhex(match["data"] or "")
    if match.re is _SCREEN and not match["remote"] and len(data) != int(match["length"]):
        return None
    identifier = int(match["id"], 16)
    if identifier & ERROR:
        identifier &= ERROR | ID_BITS
    else:
        flags = (EXTENDED if len(match["id"]) > 3 else 0) | (REMOTE if match["remote"] else 0)
        identifier = identifier & ID_BITS | flags
    try:
        time = None
        if stamp := match["time"]:
            time = datetime.fromisoformat(stamp).timestamp() if ":" in stamp else float(stamp)
    except (ValueError, OverflowError, OSError):
        return None
    return Logged(time, match["channel"], identifier, data)


def are_gaps(times: Sequence[float]) -> bool:
    """Whether a log's first times each count from the frame before, as with `candump -td`.

    Nothing in the log says so. But a clock's times keep passing their highest, even where two
    buses are a little out of order, and gaps seldom do.
    """
    later = times[1:]
    if len(later) < 2 or not 0 < max(times) < _LONGEST_GAP:
        return False
    changes = sum(a != b for a, b in pairwise(later))
    if not changes:
        return times[0] == 0
    falls = sum(a > b for a, b in pairwise(later))
    highs = len(set(accumulate(later, max))) - 1
    # A long log that starts again once or twice has many highs to each fall.
    return highs <= 0.4 * changes and falls >= 0.1 * changes
