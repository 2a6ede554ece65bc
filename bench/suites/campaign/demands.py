"""What the facts demand of a unit that has these faults, as far as its screen can show it."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from bench.suites.campaign import faults as effects
from bench.suites.campaign.faults import Fault
from bench.suites.campaign.situations import Situation
from bench.suites.generate.aspects import aspect_of, lamps_of, rank
from bench.suites.generate.naming import at_rest
from bench.suites.generate.script import time
from bench.suites.generate.table import Table, must_be_clear, points_of
from bench.suites.written import word
from field_sim.layout import Position, Route
from field_sim.states import states_of


class Demand(NamedTuple):
    condition: str
    requirement: str
    element: str

    def check(self, limit: float, *, absent: bool = False) -> str:
        label = f"as {self.requirement} {word(self.element)}"
        return f"check {'no ' * absent}{self.condition} within {time(limit)} {label}"


class Demands:
    """With two faults, one may mask the other: then only the monitors judge."""

    def __init__(self, table: Table, faults: Sequence[Fault]) -> None:
        self._table = table
        self._station = station = table.station
        self._faults = faults
        places = {station.section_of(f.element) or f.element for f in faults}
        apart = len(places) == len(faults) and places.isdisjoint(station.signals)
        self._plain = faults if len(faults) == 1 or apart else ()
        """The faults whose effect on the inputs is certain."""

    def when_idle(self, fault: Fault) -> list[Demand]:
        """A point is at home."""
        name, station = fault.element, self._station
        if point := station.points.get(name):
            return self._of_detection(fault, point.home)
        if effects.reads_occupied(self._table, fault) and "occupancy" in station.practice.shows:
            return [Demand(f"screen {word(name)} red", "occupancy-shown", name)]
        signal = station.signals.get(name)
        rest = "line/stop" if signal and signal.kind == "distant" else "stop"
        if name in self._table.blocks:
            rest = aspect_of(self._table, name, {})
        dark = effects.darkens(self._table, fault, rest)
        return self._alarm(name, "lamp-failure") if dark else []

    def of_throw(self, fault: Fault, to: Position) -> list[Demand]:
        return self._alarm(fault.element, effects.throw_alarm(self._table, fault, to))

    def of_points(self, route: Route) -> list[Demand]:
        """Of those that the route holds."""
        points = points_of(route)
        faults = (fault for fault in self._plain if fault.element in points)
        return [alarm for f in faults for alarm in self._of_detection(f, points[f.element])]

    def of_lamp(self, situation: Situation) -> list[Demand]:
        """A more restrictive aspect which does without the lamp, and the alarm."""
        fault = self._faults[0]
        name, aspect = fault.element, situation.aspects.get(fault.element, "")
        if len(self._faults) > 1 or not aspect or not effects.darkens(self._table, fault, aspect):
            return []
        alarm = self._alarm(name, "lamp-failure")
        distant = self._station.signals[name].kind == "distant"
        if distant and effects.lamp_of(fault) == "yellow":
            return alarm
        allowed = ["line/stop", "dark"] if distant else ["stop"]
        if self._station.practice.fallback == "restrictive":
            states = states_of(self._station, name)
            lower = (s for s in states if _no_more(s, aspect) and s not in allowed)
            allowed += [
                state
                for state in lower
                if effects.lamp_of(fault) not in lamps_of(self._table, name, state)
            ]
        falls = f"{word(name)} {' or '.join(allowed)}"
        return [*alarm, Demand(at_rest(self._table, falls), "lamp-fallback", name)]

    def stop(self, route: Route, moving: Collection[str] | None) -> bool:
        """Whether the signal may not be clear. Before SET, `moving` has the points that must."""
        return any(self._stops(fault, route, moving) for fault in self._plain)

    def _stops(self, fault: Fault, route: Route, moving: Collection[str] | None) -> bool:
        table, name = self._table, fault.element
        if position := points_of(route).get(name):
            fails = name in (moving or ()) and effects.throw_alarm(table, fault, position)
            # A slow point does arrive, if the unit lets it run on.
            stays = bool(fails) and not fault.is_own("slow")
            return stays or effects.loses_detection(table, fault, position)
        if name in route.requires:
            return fault.kind == f"stuck-{1 - route.requires[name]}"
        if name in route.crossings:
            return effects.unproves_crossing(table, fault, closing=moving is not None)
        if name in route.key_locks:
            return effects.frees_key(table, fault)
        first = table.detected(*route.sections)[:1]
        if moving is None and route.kind == "shunt" and [name] == first:
            # Only a clear section behind the signal tells this from a consist that is passing.
            behind = self._station.signals[route.signal].from_section
            if not (behind and table.detected(behind)):
                return False
        return name in must_be_clear(route) and effects.reads_occupied(table, fault)

    def _of_detection(self, fault: Fault, lies: Position) -> list[Demand]:
        if not effects.loses_detection(self._table, fault, lies):
            return []
        name = fault.element
        section = self._station.points[name].section
        forced = fault.is_own("cut-through") and self._table.detected(section)
        return self._alarm(name, "cut-through" if forced else "detection-lost")

    def _alarm(self, name: str, kind: str) -> list[Demand]:
        listed = kind and self._station.practice.has_alarm(kind)
        return [Demand(f"alarm {word(name)} {kind}", "alarm-shown", name)] if listed else []


def _no_more(aspect: str, than: str) -> bool:
    if "/" not in aspect or "/" not in than:
        return False
    pairs = zip(aspect.split("/"), than.split("/"), strict=True)
    return all(rank(one) <= rank(other) for one, other in pairs)
