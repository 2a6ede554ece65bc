"""Numbers, times and yes-or-no values as people type them."""

import math
import re
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict

_DIGITS = r"(?:[0-9]{1,3}(?: [0-9]{3})+|[0-9]+)"
_NUMBER = re.compile(rf"[+-]?(?:{_DIGITS}(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+-]?[0-9]{{1,3}})?")
_DURATION = re.compile(r"(.*?) ?(ms|sec|s|min|h)", re.IGNORECASE)
_SECONDS = {"ms": 0.001, "s": 1.0, "sec": 1.0, "min": 60.0, "h": 3600.0}
_LONGEST = 1e9
_YES = frozenset({"yes", "y", "true", "on", "1", "ano", "pravda"})
_NO = frozenset({"no", "n", "false", "off", "0", "ne", "nepravda"})


def _tidy(text: str) -> str:
    return " ".join(text.replace("−", "-").split())


def _quoted(text: str) -> str:
    return f"'{text[:40]}...'" if len(text) > 40 else f"'{text}'"


def parse_number(text: str) -> float:
    """A finite number, with a decimal point or a decimal comma."""
    tidy = _tidy(text)
    if len(tidy) <= 40 and _NUMBER.fullmatch(tidy):
        value = float(tidy.replace(" ", "").replace(",", "."))
        if math.isfinite(value):
            return value
    raise ValueError(f"{_quoted(text)} is not a number")


def parse_whole(text: str) -> int:
    """A whole number. A spreadsheet's `22,0` is 22; `1,000` could be 1 or 1000, and is refused."""
    if re.fullmatch(r"[+-]?[0-9]{1,18}", tidy := _tidy(text)):
        return int(tidy)
    value = parse_number(text)
    if not value.is_integer() or abs(value) > 2**53:
        raise ValueError(f"{_quoted(text)} is not a whole number")
    if re.search(r"[.,]000$", tidy):
        raise ValueError(f"{_quoted(text)} can be read in two ways; write the digits alone")
    return int(value)


def parse_flag(text: str) -> bool:
    """Yes or no, in English or Czech."""
    word = text.strip().casefold()
    if word not in _YES and word not in _NO:
        raise ValueError(f"{_quoted(text)} is neither yes nor no")
    return word in _YES


def parse_duration(text: str) -> float:
    """Seconds, from `200ms`, `4s`, `1,5 s`, `3min` or `2h`. Only 0 needs no unit."""
    tidy = _tidy(text)
    match = _DURATION.fullmatch(tidy) if len(tidy) <= 40 else None
    try:
        value = parse_number(match[1] if match else tidy)
    except ValueError:
        raise ValueError(f"{_quoted(text)} is not a time such as 200ms, 4s or 3min") from None
    if value < 0:
        raise ValueError(f"the time {_quoted(text)} is negative")
    if not match:
        if value:
            raise ValueError(f"the time {_quoted(text)} has no unit: write {tidy}s or {tidy}ms")
        return 0.0
    unit = match[2].casefold()
    seconds = value / 1000 if unit == "ms" else value * _SECONDS[unit]
    if seconds > _LONGEST:
        raise ValueError(f"the time {_quoted(text)} is too long")
    return abs(seconds)


def format_duration(seconds: float) -> str:
    """The shortest plain form that `parse_duration` reads back, to a microsecond."""
    seconds = round(seconds, 6)
    if 0 < abs(seconds) < 1:
        value, unit = seconds * 1000, "ms"
    elif seconds >= 60 and seconds % 60 == 0:
        value, unit = seconds / 60, "min"
    else:
        value, unit = seconds, "s"
    return f"{value:.6f}".rstrip("0").rstrip(".") + unit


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


def _whole(value: object) -> float:
    return parse_whole(value) if isinstance(value, str) else _real(value, "a whole number")


def _flag(value: object) -> bool:
    if not isinstance(value, str | int):
        raise ValueError("yes or no is needed here")
    return parse_flag(str(value))


Duration = Annotated[float, BeforeValidator(_duration)]
Number = Annotated[float, BeforeValidator(_number)]
Whole = Annotated[int, BeforeValidator(_whole)]
Flag = Annotated[bool, BeforeValidator(_flag)]


class Settings(BaseModel):
    """A block of a user's file: frozen, and an unknown key is an error."""

    model_config = ConfigDict(frozen=True, extra="forbid")
