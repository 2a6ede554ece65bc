"""What may stand in a route's way at each moment of a recorded scenario.

It goes by relays and commands. In doubt a thing counts as standing there, so that nothing else is
taken for the only cause of a refusal.
"""

import math
from dataclasses import dataclass, field

from bench.operators.orders import Order, cancel_delay
from bench.suites.coverage.index import Index
from bench.suites.coverage.relays import Relays
from bench.suites.generate.table import OTHER, must_be_clear, points_of
from field_sim.layout import Position, Route

THROWS: dict[str, Position] = {"S+": "plus", "NS+": "plus", "S-": "minus", "NS-": "minus"}
SLACK = 0.005
"""Between two readings of the record's clock that stand for one instant."""

_HOLDS = {"ZAV": True, "PST": True, "ZZAV": False, "ZPST": False}


@dataclass(eq=False)
class Setting:
    """A route that may be set: from its request until it has surely released."""

    route: Route
    order: Order
    asked: float
    against: set[str]
    """Its points that lay the other way, and that nothing else has asked to move."""
    beside: int = 0
    """What was amiss at the request."""
    cleared: bool = False
    is_open: bool = False
    stopped: float = math.inf
    """When its signal last went to stop."""
    entered: bool = False
    used: bool = False
    """A vehicle, NUZ, a call-on or a second request may have changed when it releases."""
    cancel: Order | None = None
    cancelled: float = math.inf
    approached: set[str] = field(default_factory=set)

    @property
    def is_held(self) -> bool:
        """Its signal has proved it locked, and nothing has begun to release it."""
        return self.cleared and not self.used and not self.cancel


@dataclass
class Obstacles:
    elements: set[str]
    """Of the route's own row."""
    routes: list[Setting]
    other: bool

    def __len__(self) -> int:
        return len(self.elements) + len(self.routes) + self.other


class Replay:
    def __init__(self, index: Index, relays: Relays) -> None:
        self.index, self.relays = index, relays
        self.station, self.table, self.practice = index.station, index.table, index.station.practice
        self.settings: dict[str, Setting] = {}
        self.last_cleared: dict[str, Setting] = {}
        """Since normal, by route, even if it has released."""
        self.requested: set[str] = set()
        """The routes that were asked for since normal."""
        self.faults: set[str] = set()
        """Elements with a planted fault, which no relay may show until they are worked."""
        self.closed_by_hand: set[str] = set()
        self.sent_to: dict[str, Position] = {}
        """By each point's last command."""
        self._stored: dict[str, tuple[Route, Order]] = {}
        self._held: set[str] = set()
        """What is under ZAV or PST."""
        self._cut_through: set[str] = set()
        self._unsettled: dict[str, float] = {}
        """Until when the unit may still take each element as it was."""
        self._thrown: dict[str, float] = {}
        """When each point was last asked to leave its position."""
        self._strays: set[str] = set()
        """Signals that have cleared for no route that can be named."""

    # What happens

    def inputs_changed(self, elements: list[str], time: float) -> None:
        relays = self.relays
        for name in elements:
            self._unsettle(name, time + self.practice.reaction)
            points = [name] if name in self.station.points else self.index.plan.points_in.get(name)
            for point in points or ():
                trailed = {point, self.station.points[point].section} <= relays.amiss
                if trailed and not relays.driven(point):
                    self._cut_through.add(self.station.points[point].known_as)
        for setting in self.settings.values():
            self._follow_vehicles(setting)
        self._set_stored(time)

    def _unsettle(self, name: str, until: float) -> None:
        self._unsettled[name] = max(until, self._unsettled.get(name, until))

    def _follow_vehicles(self, setting: Setting) -> None:
        route, amiss = setting.route, self.relays.amiss
        setting.approached |= amiss.intersection(route.approach)
        entry = self.table.detected(*route.sections)[:1]
        setting.entered |= not amiss.isdisjoint(entry)
        setting.used |= not amiss.isdisjoint(must_be_clear(route) if setting.cancel else entry)

    def signal_changed(self, signal: str, time: float) -> Setting | None:
        """Returns the route for which it has just cleared."""
        if signal in self.table.blocks:
            return None
        relays, aspect = self.relays, self.relays.aspect(signal)
        own = [s for s in self.settings.values() if s.route.signal == signal]
        fitting = [s for s in own if relays.allows(s.route) and not relays.to_throw(s.route)]
        was_open = [s for s in own if s.is_open]
        for setting in was_open:
            setting.is_open = relays.allows(setting.route)
            setting.stopped = math.inf if setting.is_open else time
        if any(s.is_open for s in was_open) or self.station.signals[signal].kind == "distant":
            return None
        if len(fitting) != 1:
            if "/" in aspect or aspect == "shunt":
                self._strays.add(signal)
            return None
        [setting] = fitting
        setting.cleared = setting.is_open = True
        setting.used = setting.entered = False
        setting.stopped = math.inf
        self.last_cleared[setting.route.name] = setting
        self._follow_vehicles(setting)
        for name in self.index.cells[setting.route.name]:
            self._unsettled.pop(name, None)
        # One that the unit holds no more; behind a train, it may still hold a part.
        for other in list(self.settings.values()):
            gone = not (other.used or other.is_open)
            if gone and self.table.conflict(other.route, setting.route):
                del self.settings[other.route.name]
        return setting

    def time_passes(self, time: float) -> None:
        for name, setting in list(self.settings.items()):
            if setting.cancel and not (setting.used or setting.is_open):
                delay = cancel_delay(self.station, setting.route, bool(setting.approached))
                if time > setting.cancelled + delay + self.practice.reaction - SLACK:
                    del self.settings[name]
                    self._set_stored(time)

    def request(self, route: Route, order: Order, time: float, *, refused: bool) -> None:
        self.requested.add(route.name)
        stores = self.practice.route_store != "none"
        old = self.settings.get(route.name)
        if old and old.cancel:
            old.used = True
        if old and (old.is_held or refused):
            return
        if not (refused or self._is_barred(route)):
            self._begin(route, order, time)
            # If the earlier one still stands, this one is in its place.
            self.settings[route.name].used = bool(old)
        elif stores:
            self._stored[route.name] = route, order

    def _begin(self, route: Route, order: Order, time: float) -> None:
        relays, lies = self.relays, points_of(route)
        against = {p for p in lies if relays.lies(p) == OTHER[lies[p]] and not relays.driven(p)}
        against -= self.table.hand_points(route).keys()
        against -= {p for p in against if time < self._thrown.get(p, 0.0) + self.practice.reaction}
        self.settings.pop(route.name, None)
        for other in self.settings.values():
            against -= points_of(other.route).keys()
            other.against -= lies.keys()
        beside = self.index.bits(*relays.amiss)
        self.settings[route.name] = setting = Setting(route, order, time, against, beside)
        self._follow_vehicles(setting)

    def _is_barred(self, route: Route) -> bool:
        """No safe unit sets it now."""
        broken = self.relays.broken(route) - {*route.crossings}
        if any(name not in self.station.points or not self.relays.driven(name) for name in broken):
            return True
        return any(
            (s.is_held or self.long_delay_runs(s)) and self.table.conflict(s.route, route)
            for s in self.settings.values()
        )

    def long_delay_runs(self, setting: Setting) -> bool:
        near = self.relays.amiss.intersection(setting.route.approach)
        return bool(setting.cleared and setting.cancel and near and not setting.used)

    def _set_stored(self, time: float) -> None:
        for name, (route, order) in list(self._stored.items()):
            if name not in self.settings and not self._is_barred(route):
                del self._stored[name]
                self._begin(route, order, time)

    def command(self, order: Order, time: float) -> None:
        """Any but a request. One that releases something counts only if it was not refused."""
        unit, word = order[:2]
        if word in THROWS and unit in self.station.points:
            self.sent_to.update(self.station.points[unit].pair_at(THROWS[word]))
            if self.relays.lies(unit) != THROWS[word]:
                self._thrown.update(dict.fromkeys(self.index.with_partner(unit), time))
            for setting in self.settings.values():
                if points_of(setting.route).get(unit, THROWS[word]) == THROWS[word]:
                    setting.against -= {*self.index.with_partner(unit)}
        elif word in ("RC", "NUZ", "PN"):
            self._end(order, time)
        elif word in _HOLDS:
            self._held.add(unit) if _HOLDS[word] else self._held.discard(unit)
        elif word == "ZRV" and unit not in self.relays.amiss:
            self._cut_through.discard(unit)
        elif word == "UZ":
            self.closed_by_hand.add(unit)
        elif word == "ZUZ":
            self.closed_by_hand.discard(unit)
        elif word in ("UK", "ZUK"):
            self._unsettle(unit, time + self.practice.lamp_proving)

    def _end(self, order: Order, time: float) -> None:
        unit, word = order[:2]
        if word == "RC" and self.practice.route_store == "until-cancelled":
            named = [n for n, (route, _) in self._stored.items() if unit in (n, route.signal)]
            for name in named:
                del self._stored[name]
        on = "route" if unit in self.station.routes else "element"
        if word == "RC" and self.practice.cancel_on not in (on, "both"):
            return
        for name, setting in self.settings.items():
            if word == "NUZ" and on == "element":
                setting.used = True
            elif unit in (name, setting.route.signal):
                setting.used |= word != "RC"
                if word == "RC" and not setting.cancel:
                    setting.cancel, setting.cancelled = order, time
                    self._follow_vehicles(setting)

    # What stands in the way

    def obstacles(self, route: Route, time: float) -> Obstacles:
        """Everything that may keep it from being set, and its signal from clearing."""
        relays, points = self.relays, self.station.points
        elements = relays.broken(route)
        moving = [point for point in relays.to_throw(route) if point not in elements]
        elements.update(point for point in moving if self.is_fixed(point, "S"))
        needed = {*self.index.cells[route.name], *(points[point].section for point in moving)}
        doubts = (
            self._strays,
            self.faults.intersection((route.signal, *route.crossings, *moving)),
            self._held.intersection(route.sections),
            (p for p in points_of(route) if p in self._cut_through or self._is_local(p)),
            filter(relays.driven, points_of(route)),
            (n for n in needed - elements if self._unsettled.get(n, time) > time + SLACK),
        )
        routes = [
            setting
            for setting in self.settings.values()
            if setting.route is route or self.table.conflict(setting.route, route)
        ]
        return Obstacles(elements, routes, any(map(any, doubts)))

    def _is_local(self, point: str) -> bool:
        return self.relays.handed_over(point) or self.table.panel_of.get(point) in self._held

    def is_fixed(self, point: str, command: str) -> bool:
        """Whether ZAV, a vehicle or the lack of a motor keeps that command from throwing it."""
        for name in self.index.with_partner(point):
            section = self.station.points[name].section
            under = section in self.relays.amiss and not command.startswith("NS")
            if (
                under
                or self.station.points[name].by_hand
                or not self._held.isdisjoint((name, section))
            ):
                return True
        return False

    def only_holder(self, point: str, command: str, time: float) -> Setting | None:
        """The route whose locking is all that keeps that command from throwing the point."""
        relays, pair = self.relays, self.index.with_partner(point)
        lies = self.station.points[point].pair_at(OTHER[THROWS[command]])
        near = [*pair, *(self.station.points[name].section for name in pair)]
        doubts = (
            self._strays,
            (p for p in pair if p in self._cut_through or p in self.faults or self._is_local(p)),
            (p for p in pair if relays.lies(p) != lies[p] or relays.driven(p)),
            (n for n in near if n not in relays.amiss and self._unsettled.get(n, 0) > time + SLACK),
        )
        holders = [
            s for s in self.settings.values() if not points_of(s.route).keys().isdisjoint(pair)
        ]
        if len(holders) != 1 or any(map(any, doubts)) or self.is_fixed(point, command):
            return None
        return holders[0]
