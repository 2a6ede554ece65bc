"""Commands as steps, in a form that the unit takes; and what a walk cannot try on it."""

import random

from bench.base.language import said
from bench.operators.orders import Order, by_ends, cancelling, releasing, setting
from bench.suites.gaps import Gap
from bench.suites.generate.naming import as_known
from bench.suites.generate.table import SIGN, Table
from bench.suites.written import unasked_routes
from field_sim.layout import Position, Route, Station


def hides_locks(station: Station) -> bool:
    return "route-locks" not in station.practice.shows


def hoards(station: Station) -> bool:
    """A route that cannot be set can be neither withdrawn, nor seen when it does set."""
    return station.practice.route_store == "until-set" and hides_locks(station)


class Desk:
    """Each method gives no step if the unit lacks the command. Of two forms, either may come."""

    def __init__(self, station: Station, chance: random.Random) -> None:
        self._station, self._practice, self._chance = station, station.practice, chance
        self.asked: dict[str, Route] = {}

    def give(self, unit: str, command: str) -> list[str]:
        practice, kind = self._practice, self._station.kinds[unit]
        lacks_form = (command in ("RC", "NUZ") and practice.cancel_on == "route") or (
            command in ("ZAV", "ZZAV") and kind == "section" and practice.zav_on == "points"
        )
        return [] if lacks_form else self._step(as_known(self._station, Order(unit, command)))

    def throw(self, point: str, to: Position, *, emergency: bool = False) -> list[str]:
        plain, forced = (self.give(point, f"{prefix}{SIGN[to]}") for prefix in ("S", "NS"))
        return (forced or plain) if emergency else (plain or forced)

    def ask(self, route: Route) -> list[str]:
        self.asked[route.name] = route
        other = self._practice.routes_by == "both" and self._chance.random() < 0.3
        return self._step(by_ends(route) if other else setting(self._station, route))

    def cancel(self, route: Route) -> list[str]:
        order = Order(route.signal, "RC") if self._on_element() else None
        return self._step(order or cancelling(self._station, route))

    def release(self, route: Route) -> list[str]:
        order = Order(route.sections[-1], "NUZ") if self._on_element() else None
        return self._step(order or releasing(self._station, route))

    def _on_element(self) -> bool:
        return self._practice.cancel_on == "both" and self._chance.random() < 0.25

    def _step(self, order: Order) -> list[str]:
        return [f"operator {order}"] if self._practice.has(order.command) else []


def explore_gaps(station: Station) -> list[Gap]:
    table, points, routes = Table(station), list(station.points), list(station.routes)
    rows = (
        ("throw-occupied", ("S+", "S-"), points),
        ("emergency-locking", ("ZAV",), points),
        ("stop-obeyed", ("STUJ",), routes),
        ("cancel-final", ("DN",), routes),
        ("emergency-release", ("NUZ",), routes),
        ("call-on-ends", ("PN",), [name for name in station.signals if table.has(name, "KBP")]),
        ("early-release", ("UK",), list(station.key_locks)),
        ("release-asked", ("UZ",), list(station.crossings)),
        ("early-release", ("RESET",), [s for s in station.sections if table.has(s, "RES")]),
        ("local-control", ("PST",), list(station.panels)),
    )
    gaps = unasked_routes(station, "route-sets")
    if routes and hoards(station):
        why = said("the unit stores a rival route for good, and its screen would not show it set")
        gaps.append(Gap("conflict", tuple(routes), why))
    return gaps + [
        Gap(requirement, tuple(about), said(f"the unit has no {' or '.join(commands)}"))
        for requirement, commands, about in rows
        if about and not any(map(station.practice.has, commands))
    ]
