"""Whether the operator's screen tells the truth about the field."""

from collections.abc import Mapping
from typing import Any

from field_sim.layout import Station

_SIGNAL = {
    "stop": ("grey", "red"),
    "shunt": ("white",),
    "call-on": ("flashing-white",),
    "dark": (),
    "senseless": (),
}
_CROSSING = {"closing": "warning", "opening": "warning"}


def shown_as(items: Mapping[str, Any]) -> str:
    """The one word that a unit's items come to; empty if the desk does not list it."""
    return str(items.get("colour") or items.get("position") or items.get("state") or "")


def differs(station: Station, name: str, state: str, items: Mapping[str, Any]) -> bool:
    """Violet claims nothing, and turquoise outranks red, so neither can be wrong."""
    kind, shown = station.kinds.get(name), shown_as(items)
    if not shown or not state or shown in ("violet", "turquoise"):
        return False
    if kind == "section":
        return (state == "occupied") != (shown == "red")
    if kind in ("point", "derailer"):
        return shown != (state if state in ("plus", "minus") else "unknown")
    if kind == "signal":
        warns = station.signals[name].kind == "distant" and state == "line/stop"
        return shown not in _SIGNAL.get("stop" if warns else state, ("green",))
    return shown != _CROSSING.get(state, state)
