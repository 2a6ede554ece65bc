"""What the relays say at each moment of a recorded scenario."""

import math
from collections.abc import Mapping
from functools import cached_property

from bench.base.memo import as_last_time
from bench.suites.coverage.index import Index
from bench.suites.generate.table import must_be_clear, points_of
from field_sim.aspects import read_aspect
from field_sim.layout import Position, Route
from field_sim.relays import LIT_WHEN_DROPPED

_INVITING = ("yellow", "green", "white")


class Relays:
    def __init__(self, index: Index, up: list[str]) -> None:
        self._index, self._station, self._plan = index, index.station, index.plan
        self._first, self.up = up, set(up)
        self.changed: dict[str, float] = {}
        """When an input of each element, or each plain input, last changed."""

    @cached_property
    def amiss(self) -> set[str]:
        """Occupied sections, undetected points, keys out, failed crossings, wires off normal.

        `take` keeps it up to date.
        """
        return set(_amiss(self._index, self._first))

    def take(self, values: Mapping[str, int], time: float = -math.inf) -> list[str]:
        """Inputs come with their time. Returns the elements that changed."""
        for name, value in values.items():
            self.up.add(name) if value else self.up.discard(name)
        elements = list(dict.fromkeys(e for name in values for e in self._index.elements_of(name)))
        for name in elements:
            if time > -math.inf:
                self.changed[name] = time
            if name in self._index.place:
                self.amiss.add(name) if self._is_amiss(name) else self.amiss.discard(name)
        return elements

    def _is_amiss(self, name: str) -> bool:
        if name in self._station.points:
            return self.lies(name) is None
        if name in self._station.crossings:
            warns = bool(self._plan.inputs(name, "KW")) and self.reads(name, "KW")
            return warns and not self.commands(name, "W")
        if name in self._index.table.plain_inputs:
            return (name in self.up) != self._index.table.plain_inputs[name]
        return not (self.reads(name, "J") and self.reads(name, "D"))

    def reads(self, element: str, role: str) -> bool:
        """All its inputs of that role are up, if it has any."""
        return self.up.issuperset(self._plan.names.get(("input", element, role), ()))

    def commands(self, element: str, role: str) -> bool:
        return not self.up.isdisjoint(self._plan.names.get(("output", element, role), ()))

    def lies(self, point: str) -> Position | None:
        if (plan := self._station.points[point]).detection == "none":
            return plan.home
        plus, minus = self.reads(point, "KP"), self.reads(point, "KM")
        return None if plus == minus else "plus" if plus else "minus"

    def driven(self, point: str) -> bool:
        return self.commands(point, "SP") or self.commands(point, "SM")

    def handed_over(self, point: str) -> bool:
        panel = self._plan.panels.get(point, "")
        taken = any(wire.name in self.up for wire in self._plan.inputs(panel, "T"))
        return bool(panel) and (taken or self.commands(panel, "O"))

    def lamps(self, signal: str) -> dict[str, str]:
        """Those that are commanded to light, and how."""
        coils = self._plan.coils[signal]
        return {
            lamp: light
            for lamp, light, wire in coils
            if (wire.name in self.up) != (lamp in LIT_WHEN_DROPPED)
        }

    def aspect(self, signal: str) -> str:
        return read_aspect(self._station.signals[signal], self.lamps(signal))

    def invites(self, signal: str) -> bool:
        return not self.lamps(signal).keys().isdisjoint(_INVITING)

    def allows(self, route: Route) -> bool:
        """Whether its signal is commanded to an aspect for such a route."""
        aspect = self.aspect(route.signal)
        return aspect == "shunt" if route.kind == "shunt" else "/" in aspect

    def broken(self, route: Route) -> set[str]:
        """The elements and wires that stand against it wherever the points that it throws lie."""
        found = self.amiss.intersection(
            (*must_be_clear(route), *points_of(route), *route.key_locks, *route.crossings)
        )
        laid = self._index.table.hand_points(route)
        found.update(point for point, way in laid.items() if self.lies(point) != way)
        found.update(key for key in route.key_locks if self.commands(key, "P"))
        found.update(wire for wire, value in route.requires.items() if (wire in self.up) != value)
        return found

    def to_throw(self, route: Route) -> list[str]:
        return [point for point, way in points_of(route).items() if self.lies(point) != way]

    def telling(self, element: str, way: Position | None = None) -> list[str]:
        """The one input by which the unit knows that it is amiss; none if several say so."""
        if element in self._index.table.plain_inputs:
            return [element]
        good = {"J": True, "D": True}
        if element in self._station.points:
            good = {"KP": way == "plus", "KM": way == "minus"}
        off = [
            wire.name
            for role, value in good.items()
            for wire in self._plan.inputs(element, role)
            if (wire.name in self.up) != value
        ]
        return [] if off[1:] or self.commands(element, "P") else off


@as_last_time
def _amiss(index: Index, up: list[str]) -> list[str]:
    relays, groups = Relays(index, up), ("sections", "points", "requires", "crossings")
    return [name for group in groups for name in index.groups[group] if relays._is_amiss(name)]
