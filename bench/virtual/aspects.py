"""Which lamps make an aspect, and the best aspect that a signal's lamps can make."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

STOP, LINE = 0, 1000
"""Speeds, ordered with those in km/h."""

Lights = Mapping[str, str]
"""Lamp, and the prefix of the relay that lights it: none for steady, K for slow, R for fast."""

_UPPER: tuple[Lights, ...] = (
    *({"green": ""}, {"green": "R"}, {"green": "K"}),
    *({"yellow": "R"}, {"yellow": "K"}, {"yellow": ""}),
)
"""The fastest first."""
_LOWER: Mapping[int, Lights] = {
    LINE: {},
    100: {"lower-yellow": "", "green-bar": "", "second-green-bar": ""},
    80: {"lower-yellow": "", "green-bar": ""},
    60: {"lower-yellow": "", "yellow-bar": ""},
    40: {"lower-yellow": ""},
}


class Aspect(NamedTuple):
    lights: Lights
    speed: int = STOP
    """What it allows a train past this signal."""
    ahead: int = STOP
    """What it announces."""


SHUNT = Aspect({"white": ""})
CALL_ON: Lights = {"white": "K"}
CAUTION = _UPPER[-1]


def signalled_speed(speed: int | None) -> int:
    """A route's speed, as aspects are ordered."""
    return LINE if speed is None else speed


def upper_parts(flashes: tuple[int, ...]) -> Mapping[int, Lights]:
    """The upper lamp that announces each speed, the fastest first."""
    return dict(zip((LINE, *flashes[::-1], STOP), _UPPER, strict=True))


def lower_parts(own: Mapping[int, tuple[str, ...]]) -> Mapping[int, Lights]:
    """The lower lamps for each speed, the fastest first, on a signal with these of its own."""
    if not own:
        return _LOWER
    parts: dict[int, Lights] = {speed: dict.fromkeys(lamps, "") for speed, lamps in own.items()}
    parts = {speed: lit for speed, lit in _LOWER.items() if lit not in parts.values()} | parts
    return dict(sorted(parts.items(), reverse=True))


def proceed(
    here: int,
    ahead: int,
    wired: Callable[[Lights], bool],
    sound: Callable[[Lights], bool],
    parts: Mapping[int, Lights],
    above: Mapping[int, Lights],
) -> Aspect | None:
    """The best aspect that allows no more than `here` and announces no more than `ahead`."""
    upper = next((v for speed, v in above.items() if speed <= ahead and wired(v)), None)
    if upper is not None and not sound(upper):
        upper = CAUTION if wired(CAUTION) and sound(CAUTION) else None
    if upper is None:
        return None
    told = next(speed for speed, lights in above.items() if lights is upper)
    for speed, lower in parts.items():
        if speed <= here and wired(lower) and sound(lower):
            return Aspect({**upper, **lower}, speed, told)
    return None
