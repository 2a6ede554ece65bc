"""What goes on in a station, as random steps. Most of it is orderly, so that routes do clear."""

import random

from bench.operators.orders import can_be_asked_for, cancel_delay
from bench.suites.explore.desk import hides_locks, hoards
from bench.suites.explore.disturbances import Disturbances, Steps
from bench.suites.generate.script import time
from bench.suites.generate.table import OTHER, Table, points_of
from bench.suites.written import everything, setting_time, word
from field_sim.layout import Route

_TRAIN_FAULTS = ("loses-shunt 2s", "overlooks-signals", "brake-failure")


class Activities(Disturbances):
    """Each activity tidies up after itself. None looks at the unit, so a seed gives one script."""

    def __init__(self, table: Table, chance: random.Random) -> None:
        super().__init__(table, chance)
        station = table.station
        self._routes = [route for route in table.routes if can_be_asked_for(station, route)]
        self._in_use: list[Route] = []
        self._trains = 0
        self._hoards = hoards(station)

    def next(self) -> Steps:
        """A journey over a route that is likely to be free, or something apart from any route."""
        free = self._free()
        onward = [
            r for r in free if any(r.signal == o.to or r.to == o.signal for o in self._in_use)
        ]
        if free and self._may(0.7):
            return self._journey(self._chance.choice(onward if onward and self._may(0.6) else free))
        station = self._station
        # Kind by kind, or a station's one panel would be lost among its signals.
        kind = self._chance.choice(list(dict.fromkeys(station.kinds.values())))
        alike = [name for name, its in station.kinds.items() if its == kind]
        unit = self._chance.choice(list(station.points) * self._may(0.4) or alike)
        is_point = unit in station.points
        return self._one_of(
            (3, lambda: self._command(unit)),
            (2, lambda: self._fault(unit)),
            (4 * is_point, lambda: self._throws(unit)),
            (2 * is_point, lambda: self._around(self._trailed(unit), self._throws(unit))),
        )

    def closing(self) -> Steps:
        """A route may be locked though its signal never cleared. If the screen does not show
        that, bringing the unit to normal would miss it, so every route that was asked for goes."""
        practice, routes = self._practice, list(self._desk.asked.values())
        if not (routes and hides_locks(self._station)):
            return
        yield from (f"try train {number} remove" for number in range(1, self._trains + 1))
        every = everything(self._station)
        yield from (f"repair {every}", f"vacate {every}", self._wait())
        for _ in range(3 if self._hoards else 1):
            for route in routes:
                yield from self._desk.cancel(route)
            for route in routes:
                yield from self._desk.release(route) or self._run_through(route)
            yield self._wait(max(practice.emergency_release, practice.cancel_train))

    def _free(self) -> list[Route]:
        compatible = self._table.compatible
        return [r for r in self._routes if all(compatible(r, other) for other in self._in_use)]

    # A route's life

    def _journey(self, route: Route) -> Steps:
        self._in_use.append(route)
        yield from self._provide(route)
        if self._may(0.25) and not self._hoards:
            stuck = route.points and self._may(0.25)
            obstacle = self._stuck(route) if stuck else self._obstacle(route)
            yield from self._around(obstacle, self._setting(route))
            # It may have been stored.
            yield self._wait(setting_time(self._station, route) * self._may(0.5))
            yield from self._freeing(route)
        elif self._may(0.1):
            yield from (*self._desk.ask(route), *self._pause(), *self._desk.cancel(route))
            yield self._wait(setting_time(self._station, route) + self._practice.cancel_clear)
        waiting = [word(section) for section in route.approach[:1] if self._may(0.15)]
        for section in waiting:
            yield from (f"occupy {section}", self._wait())
        yield from self._setting(route)
        while self._may(0.55):
            yield from self._one_of(
                (3, lambda: self._provocation(route)), (3, lambda: self._interruption(route))
            )
        yield from self._one_of(
            (3, lambda: self._passage(route)),
            (1, lambda: self._vanishing(route)),
            (1.5 * self._station.has_topology, lambda: self._train(route)),
            (3 + 6 * len(waiting), lambda: self._cancelling(route)),
            (1 * self._practice.has("NUZ"), lambda: self._releasing(route)),
            (1, lambda: self._beside_another(route)),
        )
        yield from (f"vacate {section}" for section in waiting)
        yield from self._freeing(route)
        self._in_use.remove(route)

    def _provide(self, route: Route) -> Steps:
        normal = self._table.plain_inputs
        yield from (f"lay {word(p)} {way}" for p, way in self._table.hand_points(route).items())
        yield from (f"set {word(w)} {v}" for w, v in route.requires.items() if normal[w] != v)

    def _setting(self, route: Route) -> Steps:
        rivals = self._rivals(route) if self._may(0.15) else []
        for asked in (route, *rivals):
            yield from self._desk.ask(asked)
        yield f"wait {time(setting_time(self._station, route) + 2 * self._practice.reaction)}"
        for rival in rivals:
            yield from self._withdrawal(rival, route)

    def _withdrawal(self, rival: Route, route: Route) -> list[str]:
        """RC on a signal would cancel whichever route starts there."""
        if rival.signal != route.signal:
            return self._desk.cancel(rival)
        return [f"operator {word(rival.name)} RC"] * (self._practice.cancel_on != "element")

    def _freeing(self, route: Route) -> Steps:
        """Whatever has become of it. NUZ takes minutes, so sometimes what is locked stays."""
        yield from self._desk.cancel(route)
        if self._may(0.5) and not self._hoards:
            yield self._wait(cancel_delay(self._station, route))
        elif release := self._desk.release(route):
            yield from (*release, self._wait(self._practice.emergency_release))
        else:
            yield from self._run_through(route)

    def _run_through(self, route: Route) -> Steps:
        yield from self._run([word(section) for section in route.sections])
        lag = self._practice.release_delay + self._practice.overlap_hold
        yield from (self._wait(), f"vacate {word(route.sections[-1])}", self._wait(lag))

    def _run(self, sections: list[str]) -> Steps:
        """A vehicle, as any unit can follow it, up to the last of these."""
        for behind, section in zip(["", *sections], sections, strict=False):
            yield from (f"occupy {section}", self._wait())
            yield from [f"vacate {behind}"] * bool(behind)

    def _vanishing(self, route: Route) -> Steps:
        """A train loses its shunt inside the route, which must stay locked."""
        way = [word(section) for section in route.sections[:-1] or route.sections]
        way = way[: self._chance.randint(1, len(way))]
        yield from self._run(way)
        yield from (self._wait(), f"vacate {way[-1]}", self._wait(self._practice.release_delay))
        yield from (*self._try_points(route), *self._provocation(route))

    def _releasing(self, route: Route) -> Steps:
        yield from self._desk.release(route)
        yield from self._second_thoughts(route)
        yield self._wait(self._practice.emergency_release * self._chance.choice((0, 0.5, 0.9)))
        yield from (*self._try_points(route), *self._provocation(route))

    def _beside_another(self, route: Route) -> Steps:
        """A second route comes and goes, and must take nothing of this one with it."""
        if free := self._free():
            other = self._chance.choice(free)
            self._in_use.append(other)
            yield from (*self._provide(other), *self._setting(other), *self._freeing(other))
            self._in_use.remove(other)
        yield from (*self._try_points(route), *self._provocation(route))

    def _second_thoughts(self, route: Route) -> Steps:
        if self._may(0.4):
            yield from (self._wait(), *self._desk.give(route.signal, "DN"), self._wait())

    def _passage(self, route: Route) -> Steps:
        way = [word(section) for section in (*self._table.behind(route)[:1], *route.sections)]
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
        self._trains += 1
        number, shunts = self._trains, route.kind == "shunt"
        kind = "shunter" if shunts else chance.choice(("railcar", "regional"))
        place = f"on {word(signal.from_section)} towards {word(signal.name)}"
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
        approach = [word(section) for section in route.approach[:1] if self._may(0.5)]
        for section in approach:
            yield from (f"occupy {section}", self._wait())
        yield from self._desk.cancel(route)
        yield from self._second_thoughts(route)
        yield from (f"vacate {section}" for section in approach if self._may(0.5))
        if self._may(0.3):
            yield from self._pause_then(self._standing(self._chance.choice(route.sections)))
        long = self._practice.cancel_train if self._may(0.3) else 0.0
        yield self._wait(long + self._practice.cancel_clear * self._chance.choice((0, 1.2)))
        yield from (*self._try_points(route), *self._provocation(route))
        yield from (f"vacate {section}" for section in approach)

    def _pause_then(self, steps: Steps) -> Steps:
        yield f"wait {time(1.2 * self._practice.reaction)}"
        yield from self._around(steps, iter([self._wait()]))

    # Trouble for a route

    def _rivals(self, route: Route) -> list[Route]:
        if self._hoards:
            return []
        rivals = [r for r in self._routes if r is not route and self._table.conflict(route, r)]
        # One that wants the same points has only the conflict itself to stop it.
        alike = [rival for rival in rivals if not self._table.opposed(route, rival)]
        return (
            [self._chance.choice(alike if alike and self._may(0.7) else rivals)] if rivals else []
        )

    def _try_points(self, route: Route) -> Steps:
        points = list(points_of(route).items())
        for point, position in self._chance.sample(points, min(3, len(points))):
            yield from self._desk.throw(point, OTHER[position])
        yield self._wait()

    def _provocation(self, route: Route) -> Steps:
        """Ask for something that the route must prevent."""
        table, points = self._table, points_of(route)
        held = [(name, "UK") for name in route.key_locks]
        held += [(name, "UZ") for name in route.crossings]
        held += [(name, "RESET") for name in route.sections if table.has(name, "RES")]
        held += [(table.panel_of[point], "PST") for point in points if point in table.panel_of]
        if held and self._may(0.3):
            yield from self._work(*self._chance.choice(held))
            return
        if points and self._may(0.5):
            point = self._chance.choice(list(points))
            if throw := self._desk.throw(point, OTHER[points[point]], emergency=self._may(0.3)):
                yield from (*throw, *self._pause())
                return
        for rival in self._rivals(route):
            yield from (*self._provide(rival), *self._desk.ask(rival))
            yield self._wait(setting_time(self._station, rival))
            yield from self._withdrawal(rival, route)

    def _interruption(self, route: Route) -> Steps:
        """Only DN, or a new request, may clear the signal again."""
        yield from self._around(self._obstacle(route), self._pause())
        yield from self._pause()
        yield from self._desk.give(route.signal, "DN") or self._desk.ask(route)
        yield from self._pause()
