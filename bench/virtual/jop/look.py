"""The ways in which one desk differs from another, and what a KVM does to its picture."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from bench.base.errors import InputError, Problem, printable, suggest
from field_sim.numerals import doubt_about

Rgb = tuple[int, int, int]
At = tuple[int, int]
"""Column and row. In a look, a negative one counts from the right or from the foot."""

_LONGEST_LAG = 10.0


@dataclass(frozen=True, eq=False)
class Look:
    name: Literal["classic", "wide"]
    cell: tuple[int, int]
    """Width and height, in pixels."""
    grid: tuple[int, int]
    """Columns and rows. A station that needs more gets them."""
    shades: Mapping[str, Rgb]
    margins: tuple[int, int]
    """The rows kept free above the tracks, and below them."""
    office: At
    bars: At
    clock: At
    menu: At
    messages: At
    message_lines: int
    names_in_line: bool
    """A track's name stands in the line of the track, where there is room."""
    middle_button: bool
    confirms_by: Literal["keys", "button"]
    jpeg: int | None = None
    lag: float = 0.0
    cursor: bool = False


CLASSIC = Look(
    name="classic",
    cell=(8, 12),
    grid=(100, 40),
    shades={
        "black": (0, 0, 0),
        "grey": (160, 160, 160),
        "red": (255, 0, 0),
        "green": (0, 255, 0),
        "white": (255, 255, 255),
        "blue": (0, 0, 255),
        "turquoise": (0, 255, 255),
        "violet": (255, 0, 255),
        "yellow": (255, 255, 0),
        "paper": (192, 192, 192),
        "ink": (0, 0, 0),
        "title": (0, 0, 224),
        "hover": (208, 88, 88),
    },
    margins=(7, 6),
    office=(48, 3),
    bars=(1, -3),
    clock=(-10, 1),
    menu=(1, 1),
    messages=(6, -3),
    message_lines=2,
    names_in_line=True,
    middle_button=True,
    confirms_by="keys",
)

WIDE = Look(
    name="wide",
    cell=(16, 24),
    grid=(120, 45),
    shades={
        "black": (0, 0, 0),
        "grey": (128, 132, 136),
        "red": (228, 36, 28),
        "green": (32, 200, 56),
        "white": (240, 240, 232),
        "blue": (48, 88, 240),
        "turquoise": (40, 208, 200),
        "violet": (176, 56, 216),
        "yellow": (240, 208, 40),
        "paper": (36, 48, 84),
        "ink": (232, 232, 232),
        "title": (240, 208, 40),
        "hover": (24, 112, 120),
    },
    margins=(9, 6),
    office=(8, -4),
    bars=(-5, 1),
    clock=(-16, 1),
    menu=(-28, -16),
    messages=(2, 1),
    message_lines=4,
    names_in_line=False,
    middle_button=False,
    confirms_by="button",
)

LOOKS = {look.name: look for look in (CLASSIC, WIDE)}


def parse_look(text: str) -> Look:
    """Such as `wide,jpeg=60,lag=250ms`. Without a name, it is `classic`."""
    words = [word.strip() for word in text.split(",")] if text.strip() else []
    named = [look for look in LOOKS.values() if look.name in words]
    keys = [word.partition("=")[0] for word in words]
    if len(named) > 1 or len(set(keys)) < len(keys):
        raise _bad(text, "says one thing twice", "Give one name, and each setting once.")
    look = named[0] if named else CLASSIC
    for word in words:
        key, _, value = word.partition("=")
        if key == "jpeg":
            if not re.fullmatch("[0-9]{1,3}", value) or not 1 <= int(value) <= 100:
                raise _bad(text, "has a bad jpeg", "Give a quality from 1 to 100, as in jpeg=60.")
            look = replace(look, jpeg=int(value))
        elif key == "lag":
            time = re.fullmatch(r"([0-9]+(?:\.[0-9]+)?)(ms|s)", value)
            lag = float(time[1]) / (1000 if time[2] == "ms" else 1) if time else None
            if lag is None or lag > _LONGEST_LAG:
                raise _bad(text, "has a bad lag", "Give up to 10s with its unit, as in lag=250ms.")
            if doubt := doubt_about(value if value.endswith("ms") else ""):
                raise _bad(text, f"has a bad lag: {doubt}", doubt.remedy)
            look = replace(look, lag=lag)
        elif word == "cursor":
            look = replace(look, cursor=True)
        elif word not in LOOKS:
            known = [*LOOKS, "jpeg=60", "lag=250ms", "cursor"]
            raise _bad(text, f"has the unknown word '{printable(word)}'", suggest(word, known))
    return look


def _bad(text: str, what: str, remedy: str) -> InputError:
    return InputError(Problem("", None, f"the look '{printable(text)}' {what}", remedy))
