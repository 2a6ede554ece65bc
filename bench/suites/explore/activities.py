"""What goes on in a station, as random steps. Most of it is orderly, so that routes do clear."""

import random
from collections.abc import Callable, Iterator
from itertools import count

from bench.steps.operator import COMMANDS
from bench.suites.generate.table import OTHER, SIGN, Table, must_be_clear, points_of
from bench.suites.written import setting_time, time, word
from field_sim.faults import faults_of
from field_sim.layout import Route

Steps = Iterator[str]

_UNDO = {"ZAV": "ZZAV", "UK": "ZUK", "UZ": "ZUZ", "PST": "ZPST", "PN": "STUJ"}
_TRAIN_FAULTS = ("loses-shunt 2s", "overlooks-signals", "brake-failure")


class Activities:
    """Each activity tidies up after itself. None looks at the unit, so a seed gives one script."""

    def __init__(self, table: Table, chance: random.Random) -> None:
        self._table = table
        self._station = station = table.station
        self._practice = station.practice
        self._chance = chance
        self._in_use: list[Route] = []
        self._trains = count(1)
        self._wires: dict[str, list[str]] = {}
        for wire in station.wires:
            self._wires.setdefault(wire.owner, []).append(wire.name)

    def next(self) -> Steps:
        """A journey over a route that is likely to be free, or something apart from any route."""
        free = [
            route
            for route in self._table.routes
            if all(self._table.compatible(route, other) for other in self._in_use)
        ]
        onward = [
            r for r in free if any(r.signal == o.to or r.to == o.signal for o in self._in_use)
        ]
        if free and self._may(0.8):
            return self._journey(self._chance.choice(onward if onward and self._may(0.6) else free))
        unit = self._chance.choice(list(self._station.kinds))
        return self._one_of((3, lambda: self._command(unit)), (2, lambda: self._fault(unit)))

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

    # A route's life

    def _journey(self, route: Route) -> Steps:
        self._in_use.append(route)
        name = route.name
        yield from (
            f"set {word(wire)} {v}" for wire, v in route.requires.items() if self._odd(wire, v)
        )
        if self._may(0.25):
            yield from self._around(self._obstacle(route), self._setting(route))
            yield from self._freeing(route)
        yield from self._setting(route)
        while self._may(0.55):
            yield from self._one_of(
                (3, lambda: self._provocation(route)), (3, lambda: self._interruption(route))
            )
        yield from self._one_of(
            (4, lambda: self._passage(route)),
            (1.5 * self._station.has_topology, lambda: self._train(route)),
            (3, lambda: self._cancelling(route)),
            (0.5, lambda: iter([f"operator {name} NUZ", *self._provocation(route)])),
        )
        yield from self._freeing(route)
        self._in_use.remove(route)

    def _odd(self, wire: str, value: int) -> bool:
        return self._table.plain_inputs[wire] != value

    def _setting(self, route: Route) -> Steps:
        rivals = self._rivals(route) if self._may(0.15) else []
        yield f"operator {route.name} SET"
        yield from (f"operator {rival.name} SET" for rival in rivals)
        yield f"wait {time(setting_time(self._station, route) + 2 * self._practice.reaction)}"
        yield from (f"operator {rival.name} RC" for rival in rivals)

    def _freeing(self, route: Route) -> Steps:
        """Whatever has become of it. NUZ takes minutes, so sometimes what is locked stays."""
        practice = self._practice
        yield f"operator {route.name} RC"
        if self._may(0.5):
            yield f"operator {route.name} NUZ"
            yield f"wait {time(practice.emergency_release + practice.reaction)}"
        else:
            yield f"wait {time(practice.cancel_clear + practice.reaction)}"

    def _passage(self, route: Route) -> Steps:
        way = [*self._table.behind(route)[:1], *route.sections]
        if self._may(0.1):
            self._chance.shuffle(way)
        left = self._chance.choice(way) if self._may(0.25) else ""
        for before, section in zip(["", *way], [*way, ""], strict=True):
            if section:
                yield f"occupy {section}"
                yield from self._pause()
            if before and before != left:
                yield f"vacate {before}"
                yield from self._pause()
            if self._may(0.3):
                yield from self._provocation(route)
        if left:
            yield from (*self._provocation(route), *self._provocation(route), f"vacate {left}")

    def _train(self, route: Route) -> Steps:
        signal, chance = self._station.signals[route.signal], self._chance
        if not signal.from_section:
            return
        number, shunts = next(self._trains), route.kind == "shunt"
        kind = "shunter" if shunts else chance.choice(("railcar", "regional"))
        place = f"on {signal.from_section} towards {signal.name}"
        yield f"try train {number} {kind} {place}" + " shunt" * shunts
        metres = sum(self._station.sections[section].length for section in route.sections)
        for _ in range(3):
            yield f"wait {time(4 + min(metres, 900) / 24)}"
            if self._may(0.1):
                yield f"try fault train {number} {chance.choice(_TRAIN_FAULTS)}"
            elif self._may(0.4):
                yield from self._provocation(route)
        yield f"try train {number} remove"

    def _cancelling(self, route: Route) -> Steps:
        approach = list(route.approach[:1]) if self._may(0.5) else []
        for section in approach:
            yield from (f"occupy {section}", f"wait {time(1.5 * self._practice.reaction)}")
        yield f"operator {self._chance.choice((route.name, route.signal))} RC"
        yield from (f"vacate {section}" for section in approach if self._may(0.5))
        if self._may(0.3):
            yield from self._pause_then(self._standing(self._chance.choice(route.sections)))
        long = self._practice.cancel_train if self._may(0.3) else 0.0
        yield f"wait {time(long + self._practice.cancel_clear * self._chance.choice((0.5, 1.5)))}"
        yield from self._provocation(route)
        yield from (f"vacate {section}" for section in approach)

    def _pause_then(self, steps: Steps) -> Steps:
        yield f"wait {time(1.2 * self._practice.reaction)}"
        yield from self._around(steps, iter([f"wait {time(1.5 * self._practice.reaction)}"]))

    # Trouble for a route

    def _rivals(self, route: Route) -> list[Route]:
        rivals = [
            r for r in self._table.routes if r is not route and self._table.conflict(route, r)
        ]
        # One that wants the same points has only the conflict itself to stop it.
        alike = [rival for rival in rivals if not self._table.opposed(route, rival)]
        return (
            [self._chance.choice(alike if alike and self._may(0.7) else rivals)] if rivals else []
        )

    def _provocation(self, route: Route) -> Steps:
        """Ask for something that the route must prevent."""
        points = points_of(route)
        if points and self._may(0.5):
            point = self._chance.choice(list(points))
            emergency = "N" * self._may(0.3)
            yield f"operator {point} {emergency}S{SIGN[OTHER[points[point]]]}"
            yield from self._pause()
        elif (held := (*route.key_locks, *route.crossings)) and self._may(0.4):
            yield from self._command(self._chance.choice(held))
        else:
            for rival in self._rivals(route):
                yield f"operator {rival.name} SET"
                yield f"wait {time(setting_time(self._station, rival) + self._practice.reaction)}"
                yield f"operator {rival.name} RC"

    def _interruption(self, route: Route) -> Steps:
        yield from self._around(self._obstacle(route), self._pause())
        yield from self._pause()
        yield f"operator {route.signal} DN"
        yield from self._pause()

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
            (0.5, lambda: iter([f"operator {route.signal} STUJ", ""])),
        )

    @staticmethod
    def _around(obstacle: Steps, meanwhile: Steps) -> Steps:
        for line in obstacle:
            yield from [line] if line else meanwhile

    def _standing(self, section: str) -> Steps:
        yield from (f"occupy {section}", "", f"vacate {section}")

    def _withheld(self, unit: str, route: Route) -> Steps:
        """A wire, key or panel that the route needs is put to another use."""
        wait = f"wait {time(1.5 * self._practice.reaction)}"
        if (value := route.requires.get(unit)) is not None:
            yield from (f"set {word(unit)} {1 - value}", wait, "", f"set {word(unit)} {value}")
        elif unit in self._station.key_locks:
            yield from (f"operator {unit} UK", f"key {unit} out", wait, "")
            yield from (f"key {unit} in", f"operator {unit} ZUK")
        elif unit in self._station.panels:
            yield from (f"operator {unit} PST", f"panel {unit} take", wait, "")
            yield from (f"panel {unit} return", f"operator {unit} ZPST")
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
            yield from (f"wait {time(self._practice.reaction)}", f"operator {unit} ZRV")
        elif self._table.has(unit, "RES"):
            yield f"operator {unit} RESET"

    # Apart from routes

    def _fault(self, unit: str) -> Steps:
        return self._around(self._faulty(unit), self._command(unit))

    def _command(self, unit: str) -> Steps:
        station, chance = self._station, self._chance
        kind = station.kinds[unit]
        if kind not in COMMANDS:
            return
        command = chance.choice(COMMANDS[kind])
        under = [station.points[unit].section] if unit in station.points and self._may(0.5) else []
        for section in under:
            yield from (f"occupy {section}", f"wait {time(1.5 * self._practice.reaction)}")
        yield f"operator {unit} {command}"
        yield from self._pause()
        if command == "UK":
            yield from (f"key {unit} out", *self._pause(), f"key {unit} in")
        elif command == "PST":
            point = chance.choice(station.panels[unit].points)
            yield f"panel {unit} take"
            if self._table.has(point, "LP") and self._table.has(point, "LM"):
                yield f"panel {unit} {point} {chance.choice(('plus', 'minus'))}"
            yield from (*self._pause(), f"panel {unit} return")
        elif unit in station.points:
            yield f"operator {unit} S{chance.choice('+-')}"
            yield from self._pause()
        if command in _UNDO:
            yield f"operator {unit} {_UNDO[command]}"
        yield from (f"vacate {section}" for section in under)
