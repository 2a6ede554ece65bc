"""Random steps on single elements: faults, commands, and what stands in a route's way."""

import random
from collections.abc import Callable, Iterator

from bench.steps.operator import COMMANDS
from bench.suites.explore.desk import Desk
from bench.suites.generate.script import time
from bench.suites.generate.table import OTHER, Table, must_be_clear, points_of
from bench.suites.written import word
from field_sim.faults import faults_of
from field_sim.layout import Route
from field_sim.practice import UNDO

Steps = Iterator[str]

_UNDO = {**UNDO, "PN": "STUJ"}


class Disturbances:
    def __init__(self, table: Table, chance: random.Random) -> None:
        self._table = table
        self._station = station = table.station
        self._practice = station.practice
        self._chance = chance
        self._desk = Desk(station, chance)
        self._wires: dict[str, list[str]] = {}
        for wire in station.wires:
            self._wires.setdefault(wire.owner, []).append(wire.name)

    def _may(self, probability: float) -> bool:
        return self._chance.random() < probability

    def _one_of(self, *choices: tuple[float, Callable[[], Steps]]) -> Steps:
        weights, activities = zip(*choices, strict=True)
        activity: Callable[[], Steps] = self._chance.choices(activities, weights)[0]
        return activity()

    def _pause(self) -> Steps:
        """Mostly long enough for a rule to be broken; sometimes a race."""
        reaction, proving = self._practice.reaction, self._practice.lamp_proving
        waits = (0, 0.1, reaction / 2, 1.5 * reaction, 1.5 * reaction, proving + 2 * reaction)
        if seconds := round(self._chance.choice(waits), 1):
            yield f"wait {time(seconds)}"

    def _wait(self, seconds: float = 0.0) -> str:
        """So long, and then until the unit must have answered."""
        return f"wait {time(seconds + 1.5 * self._practice.reaction)}"

    # In a route's way

    def _obstacle(self, route: Route) -> Steps:
        """Something in its way. An empty line parts its coming from its going."""
        table, chance = self._table, self._chance
        sections = must_be_clear(route)[1:] or route.sections
        beyond = [*route.overlap, *route.fouling]
        signals = [route.signal, *table.distants[route.signal], route.to]
        others = [*route.crossings, *route.key_locks, *route.requires]
        others += [table.panel_of[p] for p in points_of(route) if p in table.panel_of]
        return self._one_of(
            (2, lambda: self._standing(chance.choice(sections))),
            (2 * bool(beyond), lambda: self._standing(chance.choice(beyond))),
            (1, lambda: self._faulty(chance.choice(sections))),
            (3 * bool(points_of(route)), lambda: self._faulty(chance.choice([*points_of(route)]))),
            (3, lambda: self._faulty(chance.choice([route.signal, *signals]))),
            (2 * bool(others), lambda: self._faulty(chance.choice(others))),
            (4 * bool(others), lambda: self._withheld(chance.choice(others), route)),
            (2 * bool(route.points), lambda: self._undetected(chance.choice([*route.points]))),
            (1 * bool(route.points), lambda: self._trailed(chance.choice([*route.points]))),
            (1, lambda: self._under_zav(chance.choice([*route.sections, *points_of(route)]))),
            (1, lambda: iter([*self._desk.give(route.signal, "STUJ"), self._wait(), ""])),
        )

    @staticmethod
    def _around(obstacle: Steps, meanwhile: Steps) -> Steps:
        for line in obstacle:
            yield from [line] if line else meanwhile

    def _standing(self, section: str) -> Steps:
        yield from (f"occupy {word(section)}", "", f"vacate {word(section)}")

    def _stuck(self, route: Route) -> Steps:
        """One of its points is detected, but lies the wrong way and will not move."""
        point = self._chance.choice([*route.points])
        if not self._table.machines(point):
            yield from self._undetected(point)
            return
        yield from self._desk.throw(point, OTHER[route.points[point]])
        yield self._wait(self._station.points[point].throw_time)
        yield from (f"fault {word(point)} stuck", "", f"repair {word(point)}")

    def _undetected(self, point: str) -> Steps:
        kind = self._chance.choice(("no-detection", "both-detections"))
        kind = kind if self._table.has(point, "KP") else "cut-through"
        yield from (f"fault {word(point)} {kind}", self._wait(), "", f"repair {word(point)}")
        yield from (self._wait(), *self._desk.give(point, "ZRV"))

    def _trailed(self, point: str) -> Steps:
        """The cause has gone, but nobody has given ZRV yet."""
        yield from (f"fault {word(point)} cut-through", self._wait(), f"repair {word(point)}")
        yield from (self._wait(), "", *self._desk.give(point, "ZRV"))

    def _under_zav(self, unit: str) -> Steps:
        yield from (*self._desk.give(unit, "ZAV"), self._wait(), "", *self._desk.give(unit, "ZZAV"))

    def _withheld(self, unit: str, route: Route) -> Steps:
        """A wire, key or panel that the route needs is put to another use."""
        wait, give, name = self._wait(), self._desk.give, word(unit)
        if (value := route.requires.get(unit)) is not None:
            yield from (f"set {word(unit)} {1 - value}", wait, "", f"set {word(unit)} {value}")
        elif unit in self._station.key_locks and give(unit, "UK"):
            yield from (*give(unit, "UK"), wait, f"key {name} out", wait, "")
            yield from (f"key {name} in", *give(unit, "ZUK"))
        elif unit in self._station.panels and give(unit, "PST"):
            yield from (*give(unit, "PST"), wait, f"panel {name} take", wait, "")
            yield from (f"panel {name} return", *give(unit, "ZPST"))
        else:
            yield from self._faulty(unit)

    def _faulty(self, unit: str) -> Steps:
        station, chance = self._station, self._chance
        wires = self._wires.get(unit)
        target = chance.choice(wires) if wires and self._may(0.3) else unit
        faults = faults_of(station, target)
        if faults:
            kind, words = chance.choice(faults)
            yield " ".join(("fault", word(target), kind, *words))
        if unit in station.sections and self._may(0.5):
            yield from self._standing(unit)
        else:
            yield ""
        if faults:
            yield f"repair {word(target)}"
        if unit in station.points:
            yield from (self._wait(), *self._desk.give(unit, "ZRV"))
        elif self._table.has(unit, "RES"):
            yield from self._desk.give(unit, "RESET")

    # Apart from routes

    def _fault(self, unit: str) -> Steps:
        return self._around(self._faulty(unit), self._command(unit))

    def _throws(self, point: str) -> Steps:
        """Each way, with time for a coupled point to follow, or for a refused throw to come."""
        section = word(self._station.points[point].section)
        for position in self._chance.sample(list(OTHER), 2):
            throw = self._desk.throw(point, position)
            if self._may(0.5):
                yield from (f"occupy {section}", self._wait(), *throw, self._wait(1))
                yield f"vacate {section}"
            else:
                yield from throw
            yield self._wait(self._practice.throw_limit)

    def _command(self, unit: str) -> Steps:
        station = self._station
        commands = [c for c in COMMANDS.get(station.kinds[unit], ()) if self._desk.give(unit, c)]
        if commands:
            work = self._work(unit, self._chance.choice(commands))
            if unit in station.points and self._may(0.5):
                under = self._standing(station.points[unit].section)
                work = self._around(under, iter([self._wait(), *work]))
            yield from work

    def _work(self, unit: str, command: str) -> Steps:
        """A command, what staff then do, and the command that withdraws it."""
        station, chance, name = self._station, self._chance, word(unit)
        if not (given := self._desk.give(unit, command)):
            return
        yield from (*given, *self._pause())
        if command == "UK":
            yield from (f"key {name} out", *self._pause(), f"key {name} in")
        elif command == "PST":
            point = chance.choice(station.panels[unit].points)
            yield f"panel {name} take"
            if self._table.has(point, "LP") and self._table.has(point, "LM"):
                yield f"panel {name} {word(point)} {chance.choice(('plus', 'minus'))}"
            yield from (self._wait(), *self._desk.throw(point, chance.choice(list(OTHER))))
            yield from (*self._pause(), f"panel {name} return")
        elif command == "PN" and self._may(0.5):
            yield self._wait(self._practice.call_on + self._practice.lamp_proving)
        elif unit in station.points:
            yield from (*self._desk.throw(unit, chance.choice(list(OTHER))), *self._pause())
        if command in _UNDO:
            yield from (*self._desk.give(unit, _UNDO[command]), *self._pause())
