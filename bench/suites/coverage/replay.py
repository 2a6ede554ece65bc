"""The state of a station at each moment of a recorded scenario, as the unit was told it."""

import math
from dataclasses import dataclass, field
from typing import Any

from bench.record.results import Event
from bench.session.facts import Key
from bench.session.screen import ALARMS
from bench.session.session import WIRE
from bench.suites.coverage.cells import Cell, point_cells, wire_cell
from bench.suites.generate.table import Table, points_of
from field_sim.layout import Route, Station

_SETTING = ("SET", "VC", "PC")

Cause = Cell | None
"""A reason why a route may not be clear. None is one that is no entry of the table."""


class Index:
    """What every replay of one station shares. A set of names is an integer with a bit for each."""

    def __init__(self, station: Station) -> None:
        self.station = station
        self.table = table = Table(station)
        self.groups = {
            "sections": table.detected(*station.sections),
            "points": list(station.points),
            "requires": [*station.key_locks, *table.plain_inputs],
            "crossings": list(station.crossings),
            "routes": list(station.routes),
        }
        names = [name for group in self.groups.values() for name in group]
        self.place = {name: place for place, name in enumerate(names)}
        self.masks = {group: self.bits(*names) for group, names in self.groups.items()}
        self.of_element: dict[str, list[str]] = {}
        """The wires of each element."""
        for wire in station.wires:
            self.of_element.setdefault(wire.owner, []).append(wire.name)

    def bits(self, *names: str) -> int:
        return sum(1 << self.place[name] for name in set(names) if name in self.place)


@dataclass
class Setting:
    """A route from its accepted SET until it is seen to have released."""

    route: Route
    lay: dict[str, Any]
    """The state of its points and crossings at SET."""
    beside: int
    """What was amiss, and which routes were set, at SET."""
    cleared: bool = False
    entered: bool = False
    cancelled: float = math.inf
    approached: set[str] = field(default_factory=set)
    released: set[str] = field(default_factory=set)
    """The sections that steps have seen release behind a train."""

    @property
    def whole(self) -> bool:
        return not self.entered and self.cancelled == math.inf


class Replay:
    def __init__(self, index: Index) -> None:
        self.index = index
        self.station, self.table = index.station, index.table
        self.before: dict[Key, Any] = {}
        """Each fact that has changed since the last expectation, with its value then."""
        self.rose: set[str] = set()
        """The wires that have gone to 1 since then."""
        self.acted: list[str] = []
        """The inputs that the last action changed at once."""
        self.acting = False
        self.settings: dict[str, Setting] = {}
        self.asked: tuple[Route, list[Cause]] | None = None
        """The last command, if it was SET, and what stood against it."""
        self.amiss = 0
        """Occupied sections, undetected points, keys out, failed crossings, wires off normal."""
        self._facts: dict[Key, Any] = {}
        self._alarms: dict[str, list[str]] = {}
        self._emergency: set[str] = set()

    def value(self, key: Key) -> Any:
        if key[1] == ALARMS:
            return tuple(self._alarms.get(key[0], ()))
        return self._facts.get(key, 0 if key[1] == WIRE else None)

    def take(self, event: Event) -> None:
        kind = event["kind"]
        if kind in ("inputs", "outputs"):
            for name, value in event["values"].items():
                self._put((name, WIRE), value)
                if value:
                    self.rose.add(name)
            if kind == "inputs":
                self._inputs_changed(event["values"])
        elif kind == "field" and event["facet"] == "state":
            self._put((event["unit"], "state"), event["value"])
            self._approaches()
        elif kind == "screen":
            self._screen(event)
        elif kind == "reply":
            self._reply(event)
        elif kind == "snapshot":
            self._facts = dict.fromkeys(((name, WIRE) for name in event["wires"]), 1)
            self._facts.update({(u, "state"): f.get("state") for u, f in event["field"].items()})
            self._screen(event)
            for group in ("sections", "points", "requires"):
                for name in self.index.groups[group]:
                    self._mark(name, self._is_amiss(name))

    def _put(self, key: Key, value: Any) -> None:
        self.before.setdefault(key, self.value(key))
        self._facts[key] = value

    def _mark(self, name: str, amiss: bool) -> None:
        if (place := self.index.place.get(name)) is not None and self.amiss >> place & 1 != amiss:
            self.amiss ^= 1 << place

    def _reads(self, element: str, role: str) -> bool:
        return all(self._facts.get((w, WIRE)) for w in self.table.wires(element, role))

    def _is_amiss(self, name: str) -> bool:
        if name in self.station.points:
            return self._reads(name, "KP") == self._reads(name, "KM")
        if name in self.table.plain_inputs:
            return bool(self.value((name, WIRE)) != self.table.plain_inputs[name])
        return not (self._reads(name, "J") and self._reads(name, "D"))

    def is_amiss(self, name: str) -> bool:
        return name in self.index.place and bool(self.amiss >> self.index.place[name] & 1)

    def _inputs_changed(self, names: dict[str, int]) -> None:
        if self.acting:
            self.acted += names
        for name in names:
            wire = self.station.wires_by_name[name]
            element = wire.owner if wire.role else name
            if element not in self.station.crossings and element in self.index.place:
                self._mark(element, self._is_amiss(element))
        self._approaches()

    def _approaches(self) -> None:
        for setting in self.settings.values():
            route = setting.route
            setting.cleared |= self.allows(route)
            if setting.cleared:
                setting.approached.update(filter(self.is_amiss, route.approach))
            if not setting.entered:
                first = self.table.detected(*route.sections)[:1]
                setting.entered = any(map(self.is_amiss, first))

    def allows(self, route: Route) -> bool:
        """Whether its signal shows an aspect for such a route."""
        aspect = self._facts.get((route.signal, "state")) or ""
        return aspect == "shunt" if route.kind == "shunt" else "/" in aspect

    def _screen(self, event: Event) -> None:
        for unit, items in event.get("units", {}).items():
            for item, value in items.items():
                if value != self._facts.get((unit, f"screen.{item}")):
                    self._put((unit, f"screen.{item}"), value)
            if unit in self.station.crossings:
                self._mark(unit, items.get("state") == "failed")
        if (alarms := event.get("alarms")) is not None:
            for unit in alarms.keys() | self._alarms.keys():
                if tuple(alarms.get(unit, ())) != self.value((unit, ALARMS)):
                    self.before.setdefault((unit, ALARMS), self.value((unit, ALARMS)))
            self._alarms = alarms

    def drop_released(self) -> None:
        for name, setting in list(self.settings.items()):
            grey = (self.value((s, "screen.colour")) == "grey" for s in setting.route.sections)
            if not setting.whole and (shown := list(grey)) and (shown[-1] or all(shown[:-1])):
                del self.settings[name]

    def _reply(self, event: Event) -> None:
        unit, command = event["unit"], event["command"]
        route = self.station.routes.get(unit)
        self.asked = (route, self.causes(route)) if route and command in _SETTING else None
        if not event["ok"]:
            return
        if route and self.asked:
            # A route that was in its way has released, whether or not a screen showed it.
            self.settings = {
                name: setting
                for name, setting in self.settings.items()
                if setting.whole or setting.route.signal != route.signal
            }
            lay = {e: self.value((e, "state")) for e in (*points_of(route), *route.crossings)}
            others = self.index.bits(*(n for n, s in self.settings.items() if s.whole))
            self.settings[unit] = Setting(route, lay, self.amiss | others)
        elif command in ("RC", "NUZ"):
            for setting in self.settings.values():
                if unit in (setting.route.name, setting.route.signal, *setting.route.sections):
                    # After NUZ no delay says anything of the approach.
                    when = event["t"] if command == "RC" else -math.inf
                    setting.cancelled = min(setting.cancelled, when)
        elif command in ("ZAV", "PST", "STUJ"):
            self._emergency.add(unit)
        elif command in ("ZZAV", "ZPST", "DN"):
            self._emergency.discard(unit)
        if route and self.asked:
            self._emergency.discard(route.signal)

    def broken(self, route: Route) -> list[Cause]:
        """Its supervised conditions that are broken now."""
        name, amiss = route.name, self.is_amiss
        own = route.sections[:-1] if route.kind == "shunt" else route.sections
        columns = {
            "sections": own,
            "overlap": route.overlap,
            "fouling": route.fouling,
            "crossings": route.crossings,
            "requires": route.key_locks,
        }
        causes: list[Cause] = [
            Cell(name, column, e) for column, names in columns.items() for e in names if amiss(e)
        ]
        causes += [cell for point, cell in point_cells(route) if amiss(point)]
        causes += [
            wire_cell(route, w) for w, v in route.requires.items() if self.value((w, WIRE)) != v
        ]
        failed = self.value((route.signal, ALARMS)) or route.signal in self._emergency
        return [*causes, None] if failed and name in self.settings else causes

    def causes(self, route: Route) -> list[Cause]:
        """Everything that stands against setting it now."""
        causes, wanted = self.broken(route), points_of(route)
        cut_through = self.station.practice.alarms.get("cut-through", "cut-through")
        for point, cell in point_cells(route):
            section = self.station.points[point].section
            held = not self._emergency.isdisjoint((point, section)) or self.is_amiss(section)
            wrong = self.value((point, "state")) != wanted[point]
            if (wrong and held) or cut_through in self.value((point, ALARMS)):
                causes.append(cell)
            if self.table.panel_of.get(point) in self._emergency:
                causes.append(None)
        causes += [None for section in route.sections if section in self._emergency]
        for other in (setting.route for setting in self.settings.values()):
            if other.name in route.conflicts:
                causes.append(Cell(route.name, "conflicts", other.name))
            elif route.name in other.conflicts:
                causes.append(Cell(other.name, "conflicts", route.name))
            elif other is route or self.table.conflict(other, route):
                causes.append(None)
        return causes
