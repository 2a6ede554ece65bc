"""Numbers and times as people type them, in files and in a fault's words alike."""

import math
import re

_DIGITS = r"(?:[0-9]{1,3}(?: [0-9]{3})+|[0-9]+)"
_NUMBER = re.compile(rf"[+-]?(?:{_DIGITS}(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+-]?[0-9]{{1,3}})?")
_DURATION = re.compile(r"(.*?) ?(ms|sec|s|min|h)", re.IGNORECASE)
_SECONDS = {"ms": 0.001, "s": 1.0, "sec": 1.0, "min": 60.0, "h": 3600.0}
_LONGEST = 1e9


def tidied(text: str) -> str:
    return " ".join(text.replace("−", "-").split())


def quoted(text: str) -> str:
    return f"'{text[:40]}...'" if len(text) > 40 else f"'{text}'"


def parse_number(text: str) -> float:
    """A finite number, with a decimal point or a decimal comma."""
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
    try:
        value = parse_number(match[1] if match else tidy)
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
