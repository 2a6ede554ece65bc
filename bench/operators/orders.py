"""A command as the operator gives it, and the forms in which a unit takes those for routes."""

from typing import NamedTuple

from field_sim.layout import Route, Station

ASKS = {"train": "VC", "shunt": "PC"}
"""The command that asks for each kind of route."""


class Order(NamedTuple):
    unit: str
    command: str
    to: str = ""
    """With VC or PC on a signal: where the route ends."""

    def __str__(self) -> str:
        """As the step `operator` takes it."""
        return " ".join(f'"{word}"' if len(word.split()) > 1 else word for word in self if word)


def by_ends(route: Route) -> Order:
    return Order(route.signal, ASKS[route.kind], route.sections[-1])


def setting(station: Station, route: Route) -> Order:
    return by_ends(route) if station.practice.routes_by == "ends" else Order(route.name, "SET")


def cancelling(station: Station, route: Route) -> Order:
    return Order(route.signal if station.practice.cancel_on == "element" else route.name, "RC")


def releasing(station: Station, route: Route) -> Order:
    """NUZ. The last section is the one that the route holds longest."""
    on_section = station.practice.cancel_on == "element"
    return Order(route.sections[-1] if on_section else route.name, "NUZ")


def asked_for(station: Station, order: Order) -> list[Route]:
    """The rows of the locking table that this order may set. Several may share their ends."""
    if order.to:
        return [
            route
            for route in station.routes_from.get(order.unit, ())
            if ASKS[route.kind] == order.command and order.to in (route.sections[-1], route.to)
        ]
    route = station.routes.get(order.unit)
    return [route] if route and order.command in ("SET", ASKS[route.kind]) else []


def can_be_asked_for(station: Station, route: Route) -> bool:
    """By its ends alone, a desk gives the first of the routes that share them."""
    return asked_for(station, setting(station, route))[0] is route


def cancel_delay(station: Station, route: Route, approached: bool = False) -> float:
    """From RC to the release of a route whose signal has cleared."""
    practice = station.practice
    unwatched = not route.approach and practice.cancel_no_approach == "long"
    return practice.long_delay(route.kind) if approached or unwatched else practice.cancel_clear
