"""What a rightly wired unit shows of an element, given the relays that it sees."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from bench.base.verdicts import Verdict
from field_sim.layout import Station, Wire
from field_sim.relays import LAMPS, LIT_WHEN_DROPPED
from field_sim.wire_index import wire_index

ALARM, NO_ALARM = "lamp-failure", "no-alarm"
ITEMS = {
    "section": "colour",
    "point": "position",
    "derailer": "position",
    "key-lock": "state",
    "crossing": "state",
    "panel": "state",
}
"""The item on the screen that follows each kind of element's inputs. A signal has its alarm."""

RED = tuple(LAMPS[lamp] for lamp in LIT_WHEN_DROPPED)


class Diagnosis(NamedTuple):
    state: str
    """`ok`, `swapped`, `inverted`, `dead`, `wrong` or `unchecked`."""
    detail: str = ""

    @property
    def verdict(self) -> Verdict:
        return (
            "pass"
            if self.state == "ok"
            else "inconclusive"
            if self.state == "unchecked"
            else "fail"
        )


def label(wire: Wire) -> str:
    return f"{wire.direction} {wire.number} {wire.name}"


def shows_on_screen(station: Station, wire: Wire) -> bool:
    """A unit need not watch a stop lamp that it does not command."""
    if wire.owner in station.signals and wire.role[:-1] in RED:
        return wire_index(station).has(wire.owner, f"{wire.role[:-1]}P")
    return wire.role not in ("", "LP", "LM")


def lamps_at_rest(station: Station, signal: str) -> tuple[str, ...]:
    """Their letters."""
    if station.signals[signal].kind != "distant":
        return RED
    return (LAMPS["yellow"],) if wire_index(station).has(signal, "ŽP") else ()


def reading(
    station: Station, element: str, seen: list[tuple[str, int]], lit: Collection[str] | None
) -> str:
    """`seen` has the role and value of each input; `lit`, the lamps commanded if not at rest."""
    kind = station.kinds[element]
    relay: Mapping[str, int] = dict(seen)
    if kind == "section":
        return "grey" if all(value for _, value in seen) else "red"
    if kind == "signal":
        lamps = lamps_at_rest(station, element) if lit is None else lit
        return NO_ALARM if all(v == (role[:-1] in lamps) for role, v in seen) else ALARM
    if kind == "key-lock":
        return "locked" if relay.get("D", 1) else "out"
    if kind == "panel":
        return "local" if relay.get("T") else "central"
    if kind == "crossing":
        return "open" if all(value == (role == "KU") for role, value in seen) else "failed"
    return {(1, 0): "plus", (0, 1): "minus"}.get((relay["KP"], relay["KM"]), "unknown")


def possible_readings(kind: str) -> tuple[str, ...]:
    """All that `reading` can give."""
    return {
        "section": ("grey", "red"),
        "signal": (ALARM, NO_ALARM),
        "key-lock": ("locked", "out"),
        "panel": ("central", "local"),
        "crossing": ("failed", "open"),
    }.get(kind, ("minus", "plus", "unknown"))
