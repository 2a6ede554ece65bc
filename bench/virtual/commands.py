"""The operator's commands, by the kind of unit that takes them."""

from collections.abc import Callable, Mapping
from functools import partial

from bench.virtual.conflicts import in_conflict
from bench.virtual.crossings import Crossing
from bench.virtual.element import Refusal
from bench.virtual.elements import Elements
from bench.virtual.local import KeyLock, Panel
from bench.virtual.points import Point
from bench.virtual.routes import Route
from bench.virtual.sections import Section
from bench.virtual.signals import Distant, Signal
from field_sim import layout

UNKNOWN = "unknown"

Menu = Mapping[str, Callable[[], None]]


class Desk:
    """Carries out commands, and keeps the routes that they have set."""

    def __init__(self, elements: Elements) -> None:
        self.routes: dict[str, Route] = {}
        self._elements = elements

    def menu(self, now: float, unit: str) -> Menu:
        """What can be asked of a unit. Each entry acts at once, or raises Refusal."""
        station = self._elements.station
        menu = self._element_menu(now, unit)
        if unit in station.routes:
            return {**menu, **self._route_menu(now, station.routes[unit])}
        return menu

    def _element_menu(self, now: float, unit: str) -> Menu:
        elements = self._elements
        diamond = elements.station.diamonds.get(unit)
        match elements.by_name.get(diamond.section if diamond else unit):
            case Point() as point:
                return {
                    **self._section_menu(now, point.section),
                    "S+": partial(point.operate, now, "plus", emergency=False),
                    "S-": partial(point.operate, now, "minus", emergency=False),
                    "NS+": partial(point.operate, now, "plus", emergency=True),
                    "NS-": partial(point.operate, now, "minus", emergency=True),
                    "ZRV": point.clear_cut_through,
                    "ZAV": partial(point.set_emergency_lock, True),
                    "ZZAV": partial(point.set_emergency_lock, False),
                }
            case Section() as section:
                return self._section_menu(now, section)
            case Signal() as signal:
                return {
                    "STUJ": signal.stop,
                    "DN": lambda: self._route_from(signal).clear_again(),
                    "PN": partial(signal.call_on, now),
                    "RC": lambda: self._route_from(signal).cancel(now),
                }
            case Distant() as distant:
                return {
                    "STUJ": distant.forget_failures,
                    "DN": distant.forget_failures,
                    **dict.fromkeys(("PN", "RC"), partial(_refuse, f"{unit} is a distant signal")),
                }
            case Crossing() as crossing:
                return {
                    "UZ": partial(_close, crossing, True),
                    "ZUZ": partial(_close, crossing, False),
                }
            case KeyLock() as key_lock:
                return {
                    "UK": partial(key_lock.release, now),
                    "ZUK": partial(key_lock.withdraw, now),
                }
            case Panel() as panel:
                return {"PST": panel.offer, "ZPST": panel.take_back}
        return {}

    def _section_menu(self, now: float, section: Section) -> Menu:
        return {
            "NUZ": partial(_release_section, now, section),
            "RESET": partial(section.reset, now),
            "ZAV": partial(section.set_emergency_lock, True),
            "ZZAV": partial(section.set_emergency_lock, False),
        }

    def _route_menu(self, now: float, plan: layout.Route) -> Menu:
        right, wrong = ("PC", "VC") if plan.kind == "shunt" else ("VC", "PC")
        return {
            **dict.fromkeys(("SET", right), partial(self._set, now, plan)),
            wrong: partial(_refuse, f"{plan.name} is a {plan.kind} route"),
            "RC": lambda: self._route(plan.name).cancel(now),
            "NUZ": lambda: self._route(plan.name).release_in_emergency(now),
        }

    def _set(self, now: float, plan: layout.Route) -> None:
        if plan.name in self.routes:
            raise Refusal(f"route {plan.name} is already set")
        route = Route(plan, self._elements, now)
        length = self._elements.frame.practice.opposing_shunt_length
        for other in self.routes.values():
            if in_conflict(route, other, length):
                raise Refusal(f"it conflicts with route {other.name}")
        route.lock(now)
        self.routes[plan.name] = route

    def _route(self, name: str) -> Route:
        if name not in self.routes:
            raise Refusal(f"route {name} is not set")
        return self.routes[name]

    @staticmethod
    def _route_from(signal: Signal) -> Route:
        if signal.route is None:
            raise Refusal(f"no route is set from {signal.name}")
        return signal.route


def _refuse(reason: str) -> None:
    raise Refusal(reason)


def _close(crossing: Crossing, closed: bool) -> None:
    crossing.closed_by_operator = closed
    crossing.touch()


def _release_section(now: float, section: Section) -> None:
    if not section.routes:
        raise Refusal(f"{section.name} is not locked by a route")
    for route in section.routes:
        route.release_in_emergency(now)
