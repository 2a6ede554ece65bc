"""The operator's commands, by the kind of unit that takes them."""

import contextlib
from collections.abc import Callable, Iterable, Mapping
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

_KINDS = {"VC": "train", "PC": "shunt"}

Menu = Mapping[str, Callable[[], None]]


class Desk:
    """Carries out commands, and keeps the routes that they have set."""

    def __init__(self, elements: Elements) -> None:
        self.routes: dict[str, Route] = {}
        self._elements = elements
        self._practice = elements.frame.practice
        self._defects = elements.frame.defects
        self._stored: dict[str, layout.Route] = {}

    def action(self, now: float, unit: str, command: str, to: str) -> Callable[[], None] | None:
        """What a command does: it acts at once, or raises Refusal. None if it is unknown."""
        station = self._elements.station
        if to:
            known = command in _KINDS and unit in station.signals
            by_ends = known and self._practice.routes_by != "name"
            return partial(self._ask_by_ends, now, unit, _KINDS[command], to) if by_ends else None
        unit = station.commanded(unit, command)
        menu = dict(self._element_menu(now, unit))
        if self._practice.cancel_on == "route":
            menu.pop("RC", None)
            menu.pop("NUZ", None)
        if self._practice.zav_on == "points" and unit not in station.points:
            menu.pop("ZAV", None)
            menu.pop("ZZAV", None)
        if unit in station.routes:
            menu.update(self._route_menu(now, station.routes[unit]))
        return menu.get(command) if self._practice.has(command) else None

    def set_stored(self, now: float) -> bool:
        """Set each stored route that can be set now, the oldest first. Whether there was one."""
        before = len(self._stored)
        for plan in list(self._stored.values()):
            with contextlib.suppress(Refusal):
                self._set(now, plan)
                del self._stored[plan.name]
        return len(self._stored) < before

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
                    "STUJ": (lambda: None) if "stuj-ignored" in self._defects else signal.stop,
                    "DN": lambda: self._route_from(signal).clear_again(),
                    "PN": partial(signal.call_on, now),
                    "RC": partial(self._cancel_from, now, signal),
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
        line = self._elements.consents.get(section.name)
        return {
            **({"ZTS": partial(line.ask, now), "UTS": partial(line.grant, now)} if line else {}),
            "NUZ": partial(self._release_section, now, section),
            "RESET": partial(section.reset, now),
            "ZAV": partial(section.set_emergency_lock, True),
            "ZZAV": partial(section.set_emergency_lock, False),
        }

    def _route_menu(self, now: float, plan: layout.Route) -> Menu:
        right, wrong = ("PC", "VC") if plan.kind == "shunt" else ("VC", "PC")
        menu: dict[str, Callable[[], None]] = {}
        if self._practice.routes_by != "ends":
            menu.update(dict.fromkeys(("SET", right), partial(self.ask, now, [plan])))
            menu[wrong] = partial(_refuse, f"{plan.name} is a {plan.kind} route")
        if self._practice.cancel_on != "element":
            menu["RC"] = partial(self._cancel, now, plan.name)
            menu["NUZ"] = partial(self._release, now, plan.name)
        return menu

    def _ask_by_ends(self, now: float, signal: str, kind: str, to: str) -> None:
        plans = [
            plan
            for plan in self._elements.station.routes_from[signal]
            if plan.kind == kind and to in (plan.to, *plan.sections[-1:])
        ]
        if not plans:
            raise Refusal(f"there is no {kind} route from {signal} to {to}")
        self.ask(now, plans)

    def ask(self, now: float, plans: list[layout.Route]) -> None:
        """Set the first of them that can be set."""
        refusals = []
        for plan in plans:
            try:
                return self._set(now, plan)
            except Refusal as refusal:
                refusals.append(refusal)
        stores = self._practice.route_store != "none" and plans[0].name not in self.routes
        if stores or ("stored-route" in self._defects and plans[0].name not in self.routes):
            self._stored[plans[0].name] = plans[0]
        if not stores:
            raise refusals[0]

    def _cancel(self, now: float, name: str) -> None:
        if self._practice.route_store == "until-cancelled" and name in self._stored:
            del self._stored[name]
        else:
            self._route(name).cancel(now)

    def _cancel_from(self, now: float, signal: Signal) -> None:
        stored = [name for name, plan in self._stored.items() if plan.signal == signal.name]
        withdraws = self._practice.route_store == "until-cancelled" and stored
        for name in stored if withdraws else ():
            del self._stored[name]
        if signal.route or not withdraws:
            self._route_from(signal).cancel(now)

    def _release(self, now: float, name: str) -> None:
        self._release_these(now, [self._route(name)])

    def _release_section(self, now: float, section: Section) -> None:
        if not section.routes:
            raise Refusal(f"{section.name} is not locked by a route")
        self._release_these(now, section.routes)

    def _release_these(self, now: float, routes: Iterable[Route]) -> None:
        for each in self.routes.values() if "nuz-neighbour" in self._defects else routes:
            each.release_in_emergency(now)

    def _set(self, now: float, plan: layout.Route) -> None:
        if plan.name in self.routes:
            raise Refusal(f"route {plan.name} is already set")
        route = Route(plan, self._elements, now)
        for other in self.routes.values():
            if in_conflict(route, other, self._practice):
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
    if not closed and "zuz-opens-under-route" in crossing.defects:
        crossing.let_go = list(crossing.routes)
    crossing.touch()
