"""Numbers and times as people type them, in files and in a fault's words alike."""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

_DIGITS = r"(?:[0-9]{1,3}(?: [0-9]{3})+|[0-9]+)"
_NUMBER = re.compile(rf"[+-]?(?:{_DIGITS}(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+-]?[0-9]{{1,3}})?")
_DURATION = re.compile(r"(.*?) ?(ms|sec|s|min|h)", re.IGNORECASE)
_SECONDS = {"ms": 0.001, "s": 1.0, "sec": 1.0, "min": 60.0, "h": 3600.0}
_LONGEST = 1e9
_DASHES = dict.fromkeys(map(ord, "\u2010\u2011\u2012\u2013\u2014\u2212\ufe63\uff0d"), "-")
_TWO_WAYS = re.compile(r"([+-]?[1-9][0-9]{0,2})[.,]([0-9]{3})(?: ?[A-Za-z/]+)?")


class Doubt(NamedTuple):
    """A number such as 1,200, whose comma or point may be decimal or may set off thousands."""

    digits: str
    large: str
    small: str
    """The two readings, each in a spelling that leaves no doubt."""

    def __str__(self) -> str:
        return f"'{self.digits}' can be read in two ways"

    @property
    def taken(self) -> str:
        return f"{self}, and is taken as {float(self.small):g}"

    @property
    def remedy(self) -> str:
        return f"Write {self.large} or {self.small}."

    def refusal(self) -> ValueError:
        return ValueError(f"{self}: write {self.large} or {self.small}")


_DOUBTS: ContextVar[list[Doubt] | None] = ContextVar("doubts", default=None)


def doubt_about(text: str) -> Doubt | None:
    """If `text` is such a number, with or without a unit."""
    if len(text) > 40 or not (match := _TWO_WAYS.fullmatch(tidied(text))):
        return None
    whole, rest = match[1], match[2]
    small = f"{whole}.{rest}".rstrip("0").rstrip(".") if rest[-1] == "0" else f"{whole}.{rest}0"
    return Doubt(match[0][: match.end(2)], whole + rest, small)


@contextmanager
def doubts() -> Iterator[list[Doubt]]:
    """Gathers the doubts about every number and time that is parsed meanwhile."""
    token = _DOUBTS.set(found := list[Doubt]())
    try:
        yield found
    finally:
        _DOUBTS.reset(token)


def beyond_doubt(parse: Callable[[str], float], text: str, most: float = math.inf) -> float:
    """For what is typed and not stored: refuses two readings, unless the large is over `most`."""
    with doubts() as found:
        value = parse(text)
    if found and abs(value) * 1000 <= most:
        raise found[0].refusal()
    return value


def tidied(text: str) -> str:
    return " ".join(text.translate(_DASHES).split())


def quoted(text: str) -> str:
    return f"'{text[:40]}...'" if len(text) > 40 else f"'{text}'"


def parse_number(text: str) -> float:
    """A finite number, with a decimal point or a decimal comma. See `doubts` for 1,200."""
    value = parse_small(text)
    if (found := _DOUBTS.get()) is not None and (doubt := doubt_about(text)):
        found.append(doubt)
    return value


def parse_small(text: str) -> float:
    """A number that never runs to thousands, such as a gradient, so 1,200 can only be 1.2."""
    tidy = tidied(text)
    if len(tidy) <= 40 and _NUMBER.fullmatch(tidy):
        value = float(tidy.replace(" ", "").replace(",", "."))
        if math.isfinite(value):
            return value
    raise ValueError(f"{quoted(text)} is not a number")


def parse_duration(text: str) -> float:
    """Seconds, from `200ms`, `4s`, `1,5 s`, `3min` or `2h`. Only 0 needs no unit."""
    tidy = tidied(text)
    match = _DURATION.fullmatch(tidy) if len(tidy) <= 40 else None
    # Seconds to the millisecond, as in 1.234s, are plain. 1.200s and 1,234s are not.
    plain = re.search(r"\.[0-9]{2}[1-9] ?(s|min|h)", tidy, re.IGNORECASE)
    try:
        value = (parse_small if plain else parse_number)(match[1] if match else tidy)
    except ValueError:
        raise ValueError(f"{quoted(text)} is not a time such as 200ms, 4s or 3min") from None
    if value < 0:
        raise ValueError(f"the time {quoted(text)} is negative")
    if not match:
        if value:
            raise ValueError(f"the time {quoted(text)} has no unit: write {tidy}s or {tidy}ms")
        return 0.0
    unit = match[2].casefold()
    seconds = value / 1000 if unit == "ms" else value * _SECONDS[unit]
    if seconds > _LONGEST:
        raise ValueError(f"the time {quoted(text)} is too long")
    return abs(seconds)
