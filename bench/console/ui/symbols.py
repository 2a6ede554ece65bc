"""How each state is drawn. No two states of one kind share a shape."""

from bench.console.ui.picture import COLOURS, DIFFERENT, WARNING
from field_sim.relays import INDICATORS

_LIGHT = "─╱╲╭╮╰╯"
RAILS = {
    colour: dict(zip(_LIGHT, glyphs, strict=True))
    for colour, glyphs in {
        "grey": _LIGHT,
        "red": "━▞▚┏┓┗┛",
        "green": "═╱╲╔╗╚╝",
        "white": "╍╱╲╍╍╍╍",
        "turquoise": "≡" * 7,
        "blue": "~" * 7,
        "violet": "?" * 7,
    }.items()
}

SIGNALS = {
    "grey": "▷◁",
    "green": "▶◀",
    "white": "»«",
    "flashing-white": "◆◆",
    "red": "■■",
    "violet": "??",
    "dark": "××",
}
"""Facing right, and left."""

LAMPS = {
    "yellow": ("Ž", "yellow"),
    "red": ("Č", "red"),
    "green": ("Z", "green"),
    "white": ("B", "white"),
    "lower-yellow": ("Ž", "yellow"),
    "yellow-bar": ("=", "yellow"),
    "green-bar": ("≡", "green"),
    "second-green-bar": ("≡", "green"),
    "blue": ("M", "blue"),
    **{lamp: (lamp[-1], "white") for lamp in INDICATORS.values()},
}

CROSSINGS = {
    "open": ("╫", "grey"),
    "warning": ("!", "yellow"),
    "closing": ("!", "yellow"),
    "opening": ("!", "yellow"),
    "closed": ("╬", "white"),
    "failed": ("×", "red"),
}
LOCAL = {
    "released": ("○", "yellow"),
    "out": ("↑", "red"),
    "offered": ("○", "yellow"),
    "local": ("~", "blue"),
    "offered-back": ("←", "yellow"),
}
"""After the name of a key lock or a panel that is not at rest."""

TRAIN = f"bold {COLOURS['yellow']}"
DIFFERS, FAULT, ALARM = ("≠", DIFFERENT), ("F", WARNING), ("A", f"bold reverse {COLOURS['red']}")

LEGEND = (
    (
        ("──", COLOURS["grey"], "clear"),
        ("━━", COLOURS["red"], "occupied"),
        ("══", COLOURS["green"], "route"),
        ("╍╍", COLOURS["white"], "shunt route"),
        ("≡≡", COLOURS["turquoise"], "emergency"),
        ("~~", COLOURS["blue"], "local"),
        ("??", COLOURS["violet"], "lost"),
    ),
    (
        ("▷", COLOURS["grey"], "stop"),
        ("▶", COLOURS["green"], "proceed"),
        ("»", COLOURS["white"], "shunt"),
        ("◆", COLOURS["white"], "call-on"),
        ("█►", TRAIN, "train"),
        (*FAULT, "fault"),
        (*ALARM, "alarm"),
        (*DIFFERS, "screen differs"),
    ),
)
