"""Every relay that the bench knows, by the kind of element that has it."""

from typing import Literal, NamedTuple

from field_sim.layout import Direction


class Relay(NamedTuple):
    direction: Direction
    meaning: str
    standing: Literal["published", "assumed", "ours"]
    """`assumed`: a published name whose meaning is our reading. `ours`: no source names it."""


INDICATORS = {10 * n: f"indicator-{n}" for n in (2, 3, 5, 7, 9, 11, 12, 13)}
"""The lit number that gives each speed which the bars cannot, beside the lower yellow."""

LAMPS = {
    "yellow": "Ž",
    "red": "Č",
    "green": "Z",
    "white": "B",
    "lower-yellow": "Ž2",
    "yellow-bar": "PŽ",
    "green-bar": "PZ",
    "second-green-bar": "PZ2",
    "blue": "M",
    **{lamp: f"I{speed // 10}" for speed, lamp in INDICATORS.items()},
}
"""Each lamp's letters: xP commands it, KxP flashes it slowly, RxP fast, and xS proves it."""

FLASHING = ("yellow", "green", "white")
LIT_WHEN_DROPPED = ("red", "blue")


def _signal_relays() -> dict[str, Relay]:
    relays = {}
    for lamp, letters in LAMPS.items():
        unnamed = "bar" in lamp or "indicator" in lamp
        standing: Literal["assumed", "ours"] = "ours" if unnamed else "assumed"
        effect = f"put {lamp} out" if lamp in LIT_WHEN_DROPPED else f"light {lamp}"
        relays[f"{letters}P"] = Relay("output", effect, standing)
        relays[f"{letters}S"] = Relay(
            "input", f"current flows in {lamp}", "published" if lamp == "red" else standing
        )
        if lamp in FLASHING:
            relays[f"K{letters}P"] = Relay("output", f"flash {lamp} slowly", "assumed")
            relays[f"R{letters}P"] = Relay("output", f"flash {lamp} fast", "ours")
    return relays


_TRACK = {
    "J": Relay("input", "the section is clear", "published"),
    "J/2A": Relay("input", "repeats J", "assumed"),
}
_POINT = {
    "SP": Relay("output", "throw to plus", "published"),
    "SM": Relay("output", "throw to minus", "published"),
    "BS": Relay("output", "motor power", "assumed"),
    "KP": Relay("input", "detected in plus", "published"),
    "KM": Relay("input", "detected in minus", "published"),
    "LP": Relay("input", "the local panel asks for plus", "ours"),
    "LM": Relay("input", "the local panel asks for minus", "ours"),
    **_TRACK,
}

RELAYS: dict[str, dict[str, Relay]] = {
    "section": {**_TRACK, "RES": Relay("output", "reset the axle counter", "ours")},
    "point": _POINT,
    "derailer": _POINT,
    "diamond": _TRACK,
    "signal": _signal_relays(),
    "crossing": {
        "W": Relay("output", "warn and close", "ours"),
        "KW": Relay("input", "the warning lights are proved", "ours"),
        "KD": Relay("input", "the barriers are down", "ours"),
        "KU": Relay("input", "the barriers are up", "ours"),
    },
    "key-lock": {
        "P": Relay("output", "release the key", "assumed"),
        "D": Relay("input", "the key is in and locked", "assumed"),
    },
    "panel": {
        "O": Relay("output", "local control is offered", "ours"),
        "T": Relay("input", "the panel has taken control", "ours"),
    },
}
