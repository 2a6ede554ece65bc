"""Numbers, times and yes-or-no values as people type them."""

import math
import re
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict

from field_sim.numerals import (
    doubt_about,
    parse_duration,
    parse_number,
    parse_small,
    quoted,
    tidied,
)

_YES = frozenset({"yes", "y", "true", "on", "1", "ano", "pravda"})
_NO = frozenset({"no", "n", "false", "off", "0", "ne", "nepravda"})


def parse_whole(text: str) -> int:
    """A whole number. A spreadsheet's `22,0` is 22; `1,000` could be 1 or 1000, and is refused."""
    if re.fullmatch(r"[+-]?[0-9]{1,18}", tidy := tidied(text)):
        return int(tidy)
    value = parse_small(text)
    if doubt := doubt_about(text):
        raise ValueError(f"{doubt}; write the digits alone")
    if not value.is_integer() or abs(value) > 2**53:
        raise ValueError(f"{quoted(text)} is not a whole number")
    return int(value)


def parse_flag(text: str) -> bool:
    """Yes or no, in English or Czech."""
    word = text.strip().casefold()
    if word not in _YES and word not in _NO:
        raise ValueError(f"{quoted(text)} is neither yes nor no")
    return word in _YES


def format_duration(seconds: float) -> str:
    """The shortest plain form that `parse_duration` reads back, to a microsecond."""
    seconds = round(seconds, 6)
    if 0 < abs(seconds) < 1:
        value, unit = seconds * 1000, "ms"
    elif seconds >= 60 and seconds % 60 == 0:
        value, unit = seconds / 60, "min"
    else:
        value, unit = seconds, "s"
    digits = f"{value:.6f}".rstrip("0").rstrip(".")
    return (doubt.small if unit == "ms" and (doubt := doubt_about(digits)) else digits) + unit


def _real(value: object, wanted: str) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        raise ValueError(f"{wanted} is needed here")
    return value


def _duration(value: object) -> float:
    if isinstance(value, str):
        return parse_duration(value)
    seconds = _real(value, "a time such as 4s")
    if seconds < 0:
        raise ValueError("a time cannot be negative")
    return seconds


def _number(value: object) -> float:
    return parse_number(value) if isinstance(value, str) else _real(value, "a number")


def _small(value: object) -> float:
    return parse_small(value) if isinstance(value, str) else _real(value, "a number")


def _whole(value: object) -> float:
    return parse_whole(value) if isinstance(value, str) else _real(value, "a whole number")


def _flag(value: object) -> bool:
    if not isinstance(value, str | int):
        raise ValueError("yes or no is needed here")
    return parse_flag(str(value))


Duration = Annotated[float, BeforeValidator(_duration)]
Number = Annotated[float, BeforeValidator(_number)]
Small = Annotated[float, BeforeValidator(_small)]
"""A number that never runs to thousands. An upper bound on a `Number` says the same."""
Whole = Annotated[int, BeforeValidator(_whole)]
Flag = Annotated[bool, BeforeValidator(_flag)]


class Settings(BaseModel):
    """A block of a user's file: frozen, and an unknown key is an error."""

    model_config = ConfigDict(frozen=True, extra="forbid")
