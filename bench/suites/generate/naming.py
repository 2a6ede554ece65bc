"""What a test may say of an element that lacks some of the usual relays.

Nothing is assumed of how a desk treats blades that have no relay of their own, or of whether it
shows a hand point as locked.
"""

from bench.operators.orders import Order
from bench.session.laying import SIGN, at_the_desk
from bench.suites.generate.table import Table
from field_sim.layout import Station
from field_sim.relays import LAMPS, LIT_WHEN_DROPPED


def as_known(station: Station, order: Order) -> Order:
    """A command for such blades goes to the point whose motor moves them."""
    point = station.points.get(order.unit)
    if point is None or point.known_as == point.name or order.command in ("NUZ", "RESET"):
        return order
    for way, sign in SIGN.items():
        if order.command.endswith(sign):
            unit, its = at_the_desk(station, point.name, way)
            return Order(unit, f"{order.command[:-1]}{SIGN[its]}")
    return Order(point.known_as, order.command)


def at_rest(table: Table, condition: str) -> str:
    """A signal that has no stop lamp is dark where another shows stop."""
    unit, _, state = condition.partition(" ")
    signal = table.station.signals.get(unit)
    lit = any(table.has(unit, f"{LAMPS[lamp]}{end}") for lamp in LIT_WHEN_DROPPED for end in "PS")
    words = state.split()
    if signal is None or signal.kind == "distant" or lit or words[:1] != ["stop"]:
        return condition
    return " ".join((unit, "dark", *words[1:]))


def is_shown(station: Station, item: str) -> bool:
    """`item` is a unit, with what the screen is to show of it."""
    unit, _, shown = item.partition(" ")
    point = station.points.get(unit)
    if point is None:
        return True
    return point.detection == "own" and not (point.by_hand and shown in ("locked", "free"))
