"""The unit's timers, as a record has them: from the event that starts each to the one that ends it.

Only a case in which nothing else could have ended it is taken. These figures judge nothing.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field

from bench.base.timing import Bracket
from bench.operators.orders import Order, asked_for
from bench.record.results import Event
from bench.suites.coverage.index import Index
from bench.suites.coverage.relays import Relays
from bench.suites.generate.table import must_be_clear
from field_sim.layout import Route

KINDS = ("snapshot", "normal", "inputs", "outputs", "screen", "reply", "link")
_LOCKED = ("green", "white")


@dataclass
class Measured:
    """All the cases of one timer."""

    count: int = 0
    shortest: tuple[Bracket, int] | None = None
    longest: tuple[Bracket, int] | None = None
    """Each with its scenario."""

    def add(self, time: Bracket, scenario: int) -> None:
        self.count += 1
        if not self.shortest or time.latest < self.shortest[0].latest:
            self.shortest = time, scenario
        if not self.longest or time.earliest > self.longest[0].earliest:
            self.longest = time, scenario


@dataclass
class _Held:
    """A route whose signal has cleared, and that no vehicle has entered."""

    route: Route
    clear: bool = True
    approached: bool = False
    timer: str = ""
    given: Order | None = None
    since: Bracket = field(default_factory=lambda: Bracket(0.0, 0.0))


def _moment(event: Event) -> Bracket:
    return Bracket(event["earliest" if "earliest" in event else "t"], event["t"])


def timers_in(index: Index, events: Iterable[Event]) -> list[tuple[str, Bracket]]:
    """Of one scenario, each by its name under `practice`."""
    watch = _Watch(index)
    for event in events:
        if event["kind"] == "link":
            break
        if event["kind"] in KINDS:
            getattr(watch, event["kind"])(event)
    return watch.found


class _Watch:
    def __init__(self, index: Index) -> None:
        self.found: list[tuple[str, Bracket]] = []
        self._index, self._station, self._practice = index, index.station, index.station.practice
        self._relays = Relays(index, [])
        self._colours: dict[str, str] = {}
        self._asked: dict[str, Route] = {}
        self._held: dict[str, _Held] = {}
        self._calling: dict[str, Bracket | None] = {}
        self._driven: dict[str, tuple[Bracket, str]] = {}
        self._passed: dict[str, tuple[Bracket, Route]] = {}

    def _take(self, timer: str, start: Bracket, event: Event) -> None:
        self.found.append((timer, _moment(event).since(start)))

    def snapshot(self, event: Event) -> None:
        self._relays = Relays(self._index, event["wires"])
        self._colours = {name: view.get("colour", "") for name, view in event["units"].items()}

    def normal(self, event: Event) -> None:
        for running in (self._asked, self._held, self._calling, self._driven, self._passed):
            running.clear()

    def inputs(self, event: Event) -> None:
        changed = self._relays.take(event["values"], event["t"])
        amiss = self._relays.amiss.intersection(changed)
        for name, held in list(self._held.items()):
            route = held.route
            near = not amiss.isdisjoint(route.approach)
            held.approached |= near
            entered = not amiss.isdisjoint(must_be_clear(route))
            if entered and held.clear and route.kind == "train":
                self._passed.setdefault(route.signal, (_moment(event), route))
            if entered or (near and held.timer == "cancel_clear"):
                del self._held[name]
        for signal, since in self._calling.items():
            routes = self._station.routes_from.get(signal, ())
            passed = any(not amiss.isdisjoint(route.sections[:1]) for route in routes)
            lit = since and event["t"] - since.latest > self._practice.lamp_proving
            if passed or (lit and signal in changed):
                self._calling[signal] = None

    def outputs(self, event: Event) -> None:
        for name in self._relays.take(event["values"]):
            if name in self._station.signals:
                self._signal(name, event)
            elif name in self._station.points:
                self._motor(name, event)

    def _signal(self, signal: str, event: Event) -> None:
        relays = self._relays
        if relays.aspect(signal) == "call-on":
            self._calling.setdefault(signal, _moment(event))
        elif since := self._calling.pop(signal, None):
            self._take("call_on", since, event)
        if (passed := self._passed.get(signal)) and not relays.allows(passed[1]):
            self._take("reaction", self._passed.pop(signal)[0], event)
        for held in self._held.values():
            if held.route.signal == signal:
                held.clear = relays.allows(held.route)
        own = [route for route in self._asked.values() if route.signal == signal]
        fitting = [route for route in own if relays.allows(route) and not relays.to_throw(route)]
        if len(fitting) == 1:
            route = self._asked.pop(fitting[0].name)
            near = not relays.amiss.isdisjoint(route.approach)
            self._held[route.name] = _Held(route, approached=near)

    def _motor(self, point: str, event: Event) -> None:
        relays, before = self._relays, self._driven.pop(point, None)
        way = "plus" if relays.commands(point, "SP") else "minus"
        if relays.driven(point):
            self._driven[point] = before if before and before[1] == way else (_moment(event), way)
        elif before and (lies := relays.lies(point)) != before[1]:
            self._take("start_limit" if lies else "throw_limit", before[0], event)

    def reply(self, event: Event) -> None:
        order = Order(event["unit"], event["command"], event.get("to", ""))
        self._driven.pop(order.unit, None)
        route = self._station.routes.get(order.unit)
        for signal in self._calling:
            if order.command == "NUZ" or signal == (route.signal if route else order.unit):
                self._calling[signal] = None
        if event["ok"] is False:
            return
        self._asked.update({route.name: route for route in asked_for(self._station, order)})
        for name, held in list(self._held.items()):
            own = (
                name,
                held.route.signal,
                *(held.route.sections if order.command == "NUZ" else ()),
            )
            if order.unit not in own or order.command not in ("RC", "NUZ", "PN", "DN"):
                continue
            if not held.given and "by" not in event and (timer := self._timer(held, order)):
                held.timer, held.given, held.since = timer, order, _moment(event)
            elif not held.given or order.command not in (held.given.command, "DN"):
                del self._held[name]

    def _timer(self, held: _Held, order: Order) -> str:
        route, practice = held.route, self._practice
        if any(self._colours.get(name) not in _LOCKED for name in route.sections[:1]):
            return ""
        if order.command == "NUZ":
            return "emergency_release"
        near = not self._relays.amiss.isdisjoint(route.approach)
        if order.command != "RC" or (near and practice.cancel_approached == "ignored"):
            return ""
        drawn_back = held.approached and practice.cancel_drawn_back == "long"
        unwatched = not route.approach and practice.cancel_no_approach == "long"
        return f"cancel_{route.kind}" if near or drawn_back or unwatched else "cancel_clear"

    def screen(self, event: Event) -> None:
        new = {name: view.get("colour", "") for name, view in event.get("units", {}).items()}
        freed = {name for name in new if new[name] == "grey" and self._colours.get(name) != "grey"}
        self._colours.update(new)
        for name, held in list(self._held.items()):
            if not freed.isdisjoint(held.route.sections):
                del self._held[name]
                if held.timer:
                    self._take(held.timer, held.since, event)
