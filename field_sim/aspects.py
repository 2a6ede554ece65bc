"""What a driver reads from the lamps that are really lit."""

from collections.abc import Mapping
from functools import cache
from typing import Literal

from field_sim.layout import Signal

Light = Literal["steady", "slow", "fast"]
_Table = Mapping[frozenset[tuple[str, str]], str]

_UPPER = {
    ("green", "steady"): "line",
    ("yellow", "steady"): "stop",
    ("yellow", "slow"): "40",
    ("yellow", "fast"): "60",
    ("green", "slow"): "80",
    ("green", "fast"): "100",
}
"""The upper lamp announces the next signal."""

_LOWER = {
    (): "line",
    ("lower-yellow",): "40",
    ("lower-yellow", "yellow-bar"): "60",
    ("lower-yellow", "green-bar"): "80",
    # A driver sees one green bar, whichever of the two it is.
    ("lower-yellow", "second-green-bar"): "80",
    ("lower-yellow", "green-bar", "second-green-bar"): "100",
}
"""The lower lamps, always steady, give the speed past this signal."""


def _proceed(lower: Mapping[tuple[str, ...], str]) -> dict[frozenset[tuple[str, str]], str]:
    return {
        frozenset({upper, *((lamp, "steady") for lamp in lamps)}): f"{here}/{ahead}"
        for lamps, here in lower.items()
        for upper, ahead in _UPPER.items()
    }


_RED, _BLUE = ("red", "steady"), ("blue", "steady")
_WHITE, _SLOW_WHITE = ("white", "steady"), ("white", "slow")

ASPECTS: Mapping[str, _Table] = {
    "main": {
        frozenset({_RED}): "stop",
        frozenset({_SLOW_WHITE}): "call-on",
        frozenset({_SLOW_WHITE, _RED}): "call-on",
        frozenset({_WHITE}): "shunt",
        **_proceed(_LOWER),
        # White beside a proceed aspect repeats a warning, and allows nothing more.
        **{lamps | {_WHITE}: aspect for lamps, aspect in _proceed(_LOWER).items()},
    },
    "shunt": {frozenset({_BLUE}): "stop", frozenset({_RED}): "stop", frozenset({_WHITE}): "shunt"},
    "distant": _proceed({(): "line"}),
}
"""For each kind of signal, every set of lit lamps that means something."""


def aspects_of(signal: Signal) -> _Table:
    """Those of its kind, with its own speeds."""
    return _with_speeds(tuple(signal.speeds.items())) if signal.speeds else ASPECTS[signal.kind]


@cache
def _with_speeds(speeds: tuple[tuple[int, tuple[str, ...]], ...]) -> _Table:
    own = _proceed({lamps: str(speed) for speed, lamps in speeds})
    # Lamps that the station does not use keep their usual meaning for a driver.
    return {**ASPECTS["main"], **own, **{lamps | {_WHITE}: name for lamps, name in own.items()}}


def read_aspect(signal: Signal | str, lit: Mapping[str, str]) -> str:
    """The aspect of a signal, or of a kind of signal; `lit` gives each lit lamp's `Light`."""
    if not lit:
        return "dark"
    table = ASPECTS[signal] if isinstance(signal, str) else aspects_of(signal)
    return table.get(frozenset(lit.items()), "senseless")
