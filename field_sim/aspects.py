"""What a driver reads from the lamps that are really lit."""

from collections.abc import Mapping
from functools import cache
from typing import Literal

from field_sim.layout import Signal

Light = Literal["steady", "slow", "fast"]
_Table = Mapping[frozenset[tuple[str, str]], str]

_UPPER = (
    *(("green", "steady"), ("yellow", "steady")),
    *(("yellow", "slow"), ("yellow", "fast"), ("green", "slow"), ("green", "fast")),
)
"""The upper lamp announces the next signal: line speed, stop, and the signal's `flashes`."""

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


def _proceed(lower: Mapping[tuple[str, ...], str], flashes: tuple[int, ...]) -> _Table:
    return {
        frozenset({upper, *((lamp, "steady") for lamp in lamps)}): f"{here}/{ahead}"
        for lamps, here in lower.items()
        for upper, ahead in zip(_UPPER, ("line", "stop", *flashes), strict=True)
    }


_RED, _BLUE = ("red", "steady"), ("blue", "steady")
_WHITE, _SLOW_WHITE = ("white", "steady"), ("white", "slow")


@cache
def _aspects(
    kind: str,
    speeds: tuple[tuple[int, tuple[str, ...]], ...] = (),
    flashes: tuple[int, ...] = Signal.flashes,
) -> _Table:
    if kind == "shunt":
        return {frozenset({_BLUE}): "stop", frozenset({_RED}): "stop", frozenset({_WHITE}): "shunt"}
    if kind == "distant":
        return _proceed({(): "line"}, flashes)
    # Lamps that the station does not use keep their usual meaning for a driver.
    own = {lamps: str(speed) for speed, lamps in speeds}
    proceed = {**_proceed(_LOWER, flashes), **_proceed(own, flashes)}
    return {
        frozenset({_RED}): "stop",
        frozenset({_SLOW_WHITE}): "call-on",
        frozenset({_SLOW_WHITE, _RED}): "call-on",
        frozenset({_WHITE}): "shunt",
        **proceed,
        # White beside a proceed aspect repeats a warning, and allows nothing more.
        **{lamps | {_WHITE}: aspect for lamps, aspect in proceed.items()},
    }


ASPECTS: Mapping[str, _Table] = {kind: _aspects(kind) for kind in ("main", "shunt", "distant")}
"""For each kind of signal, every set of lit lamps that means something."""


def aspects_of(signal: Signal) -> _Table:
    """Those of its kind, with its own speeds."""
    return _aspects(signal.kind, tuple(signal.speeds.items()), signal.flashes)


def read_aspect(signal: Signal | str, lit: Mapping[str, str]) -> str:
    """The aspect of a signal, or of a kind of signal; `lit` gives each lit lamp's `Light`."""
    if not lit:
        return "dark"
    table = ASPECTS[signal] if isinstance(signal, str) else aspects_of(signal)
    return table.get(frozenset(lit.items()), "senseless")
