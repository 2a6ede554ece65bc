"""The moments at which one entry alone keeps the unit from doing something unsafe.

A trial begins at such a moment. It counts if that lasts until the monitors would have convicted a
unit without the entry, and if the unit did nothing unsafe meanwhile.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from bench.operators.orders import Order
from bench.suites.coverage.cells import Cell, Item, signal_cells
from bench.suites.coverage.replay import SLACK, THROWS, Obstacles, Replay, Setting
from bench.suites.generate.route_setting import clears, warning_routes
from bench.suites.generate.table import points_of
from field_sim.blocks import next_signal
from field_sim.layout import Route


class Despite(NamedTuple):
    """The route clears with all this amiss or set (see `Index`), so none of it was the cause."""

    route: str
    beside: int


class Warned(NamedTuple):
    """The route's signal has passed on a warning that the next one only repeated."""

    route: str


Control = Order | Cell | Despite | Warned
"""What the run must also show. Of a command, that it works; of a cell, that it is announced."""


@dataclass(eq=False)
class Trial:
    items: Sequence[Item]
    due: float
    lasts: Callable[[], bool] = lambda: True
    """Asked after each change."""
    is_safe: Callable[[], bool] = lambda: True
    """Asked when it is due."""
    controls: tuple[Control, ...] = ()
    route: Route | None = None
    """A command that would put its signal to stop ends the trial."""
    is_request: bool = False
    is_suspicion: bool = False
    """A unit without the entry is in the wrong from the start, and has until `due` to mend it."""
    step: int = 0
    shows: Control | None = None
    """What it is the control of, for other trials."""


def _stays_so(held: Setting) -> Callable[[], bool]:
    """Whether nothing has since happened that may release it."""
    before = held.cancel, held.used
    return lambda: (held.cancel, held.used) == before


class Trials:
    def __init__(self, replay: Replay) -> None:
        self.poll = 0.0
        """How long a change of an output can take to be seen."""
        self._replay, self._relays, self._index = replay, replay.relays, replay.index
        self._station, self._practice = replay.station, replay.practice

    def _convicted(self, since: float) -> float:
        return since + self._practice.reaction + self.poll

    # A unit without these entries would go another way, which a later step may not allow.

    def led_astray_by_request(self, route: Route, order: Order) -> list[Cell]:
        """It would not know the route by those ends."""
        if not order.to or self._practice.routes_by == "ends":
            return []
        end = self._index.only_cell(route, order.to) if order.to != route.to else []
        return [signal_cells(route)["kind"], signal_cells(route)["from"], *end]

    def led_astray_by_inputs(self, changed: Sequence[str]) -> Iterator[Cell]:
        """It would take the second section for the first, and so see other trains enter."""
        for setting in self._replay.settings.values():
            early = self._replay.table.detected(*setting.route.sections)[:2]
            if self._relays.amiss.intersection(changed, early):
                yield from self._index.only_cell(setting.route, early[0])

    # Commands that must do nothing

    def of_request(self, route: Route, order: Order, time: float) -> Iterator[Trial]:
        replay, relays = self._replay, self._relays
        obstacles = replay.obstacles(route, time)
        if len(obstacles) != 1 or obstacles.other or not clears(replay.table, route):
            return
        due, controls = time + self._practice.reaction, list[Control]((order,))
        if obstacles.routes:
            [held] = obstacles.routes
            items = self._approach(held, time)
            if held.route is route or not (items or held.is_held):
                return
            if held.cancel:
                controls.append(held.cancel)
            else:
                items = [*self._index.keeping_apart(held.route, route)]
            if not self._index.wants_against(held.route, route):
                due += self._setting_time(route)
        else:
            [element] = obstacles.elements
            if element in route.crossings:
                return
            items = self._broken(route, element)
            items += self._shunt_end(route, element)
            due += self._setting_time(route, but=element)
            due = max(due, self._convicted(relays.changed.get(element, 0.0)))

        if beside := self._beside(route, obstacles):
            controls.append(Despite(route.name, beside))
        holds = [_stays_so(held) for held in obstacles.routes]

        def lasts() -> bool:
            same = replay.obstacles(route, time) == obstacles and all(so() for so in holds)
            return same and not relays.invites(route.signal)

        same_signal = any(s.route.signal == route.signal for s in obstacles.routes)
        if items and not (same_signal and relays.invites(route.signal)):
            yield Trial(items, due, lasts, lasts, tuple(controls), route, is_request=True)

    def _beside(self, route: Route, obstacles: Obstacles) -> int:
        """What else is amiss or set. By the table it is no obstacle, but a unit may differ."""
        names = {*self._relays.amiss, *self._replay.settings} - obstacles.elements
        names -= route.requires.keys()
        for held in obstacles.routes:
            names -= {held.route.name, *held.route.requires, *held.approached}
        return self._index.bits(*names)

    def _setting_time(self, route: Route, but: str = "") -> float:
        points, relays = self._station.points, self._relays
        times = [points[p].throw_time for p in relays.to_throw(route) if p != but]
        for name in route.crossings:
            closed = relays.commands(name, "W") and name in self._replay.closed_by_hand
            if not (closed or self._replay.table.strike_in(route, name)):
                times.append(self._station.crossings[name].clearing_time)
        return max(times, default=0.0)

    def _broken(self, route: Route, element: str) -> list[Item]:
        cells, relays = self._index.only_cell(route, element), self._relays
        only_lies_wrong = element in self._station.points and element not in relays.amiss
        wires = [] if only_lies_wrong else relays.telling(element, points_of(route).get(element))
        return [*cells, *wires]

    def _shunt_end(self, route: Route, element: str) -> list[Cell]:
        """Without its last section, the one before would be the last, which may be occupied."""
        last = route.sections[-1]
        if route.kind != "shunt" or route.sections[-2:-1] != (element,):
            return []
        if self._index.keeps_a_route_away(route, last):
            return []  # Then its locking can be tried, and must be.
        return self._index.only_cell(route, last) if self._index.only_cell(route, element) else []

    def of_throw(self, order: Order, time: float) -> Iterator[Trial]:
        point = order.unit
        held = self._replay.only_holder(point, order.command, time)
        if held is None:
            return
        items = self._approach(held, time)
        if items or held.is_held:
            controls = (order, held.cancel) if held.cancel else (order,)
            stays = _stays_so(held)

            def taken_back() -> bool:
                return self._replay.sent_to[point] != THROWS[order.command]

            yield Trial(
                [*items, *self._index.only_cell(held.route, point)],
                time + self._practice.reaction,
                lambda: stays() and not self._relays.driven(point) and not taken_back(),
                controls=controls,
            )

    def _approach(self, held: Setting, time: float) -> list[Item]:
        """Its entry, if the route would have released by now but for a train in that section."""
        practice, relays, route = self._practice, self._relays, held.route
        if not self._replay.long_delay_runs(held) or len(held.approached) != 1:
            return []
        [section] = held.approached
        there = relays.changed.get(section, 0.0) + practice.reaction
        short = held.cancelled + practice.cancel_clear
        long = min(held.cancelled, held.stopped) + practice.long_delay(route.kind)
        if there > max(held.cancelled, short - practice.reaction) + SLACK:
            return []
        if not short + practice.reaction - SLACK <= time <= long - 2 * practice.reaction:
            return []
        if practice.cancel_no_approach == "long" and not route.approach[1:]:
            return [*relays.telling(section)]
        return [Cell(route.name, "approach", section), *relays.telling(section)]

    # A signal that is clear

    def of_clearing(self, setting: Setting, time: float) -> Iterator[Trial]:
        """A unit without these would have cleared wrongly, in the same sample."""
        route, replay = setting.route, self._replay
        cells, items = signal_cells(route), list[Item]()
        # The monitors would excuse the signal by another route that was asked for from it.
        others = {r.name for r in replay.table.starting_at[route.signal]} - {route.name}
        if not others.isdisjoint(replay.requested):
            return
        items += [cell for p in setting.against for cell in self._index.only_cell(route, p)]
        if not setting.order.to and replay.requested == {route.name} and not replay.faults:
            items.append(cells["from"])
            if setting.order.command == "SET" and route.sections[-1] not in self._relays.amiss:
                items.append(cells["kind"])
        yield Trial(items, time)

    def of_aspect(self, setting: Setting, time: float) -> Iterator[Trial]:
        route, relays, replay = setting.route, self._relays, self._replay
        cells, aspect = signal_cells(route), relays.aspect(route.signal)
        if route.kind != "train":
            return
        here, ahead = aspect.split("/")
        due = self._convicted(time)

        def stays() -> bool:
            return relays.aspect(route.signal) == aspect and route.signal not in replay.faults

        speed = self._index.plan.speed
        if speed(here) <= speed(route.speed):
            yield Trial([cells["speed"]], due, stays, stays, is_suspicion=True)
        # With another end, its overlap would conflict with the route onward.
        leads_on = route.overlap and any(
            s.route.signal == route.to for s in replay.settings.values()
        )
        if ahead == "stop" and not leads_on and next_signal(self._station, route) == route.to:
            follows = route.to in self._station.signals
            onward = any(r.kind == "train" for r in replay.table.starting_at.get(route.to, ()))

            def at_stop() -> bool:
                return stays() and not (follows and "/" in relays.aspect(route.to))

            controls: list[Control] = [cells["to"]] if onward else []
            controls += [Warned(route.name)] if warning_routes(replay.table, route) else []
            yield Trial([cells["to"]], due, at_stop, at_stop, tuple(controls), is_suspicion=True)

    def of_warning(self, setting: Setting, time: float) -> Iterator[Trial]:
        """A unit that did not know that the next signal repeats would announce its speed."""
        route, relays = setting.route, self._relays
        end = self._station.signals.get(route.to)

        def lasts() -> bool:
            sound = self._replay.faults.isdisjoint((route.signal, route.to))
            return setting.is_open and sound and relays.aspect(route.to).endswith("/stop")

        def warns() -> bool:
            return lasts() and relays.aspect(route.signal).endswith("/stop")

        if end and end.repeats and lasts():
            # Until the next signal's lamps are proved, any unit announces stop.
            due = self._convicted(time) + self._practice.lamp_proving
            yield Trial([], due, lasts, warns, shows=Warned(route.name))

    def of_crossings(self, setting: Setting, time: float) -> Iterator[Trial]:
        """A unit without the entry would signal a train towards an open crossing."""
        route, relays, replay = setting.route, self._relays, self._replay
        for name in route.crossings:
            approach = self._index.plan.strike_in(route, name)

            def lasts(name: str = name, approach: list[str] = approach) -> bool:
                near = not approach or not relays.amiss.isdisjoint(approach)
                others = (s for s in replay.settings.values() if s is not setting)
                if name in replay.closed_by_hand or any(name in s.route.crossings for s in others):
                    return False
                road = relays.amiss.isdisjoint(self._station.crossings[name].sections)
                return setting.is_open and near and road and relays.commands(name, "W")

            if lasts():
                cell = Cell(route.name, "crossings", name)
                yield Trial([cell], self._convicted(time), lasts, lasts, is_suspicion=True)

    def of_breach(self, setting: Setting, changed: Sequence[str], time: float) -> Iterator[Trial]:
        """Inputs have changed under a clear signal."""
        route, relays, replay = setting.route, self._relays, self._replay
        broken = relays.broken(route)
        if len(broken) != 1 or not broken <= {*changed} - {*route.crossings} or setting.cancel:
            return
        [element] = broken
        if element in points_of(route) and self._station.points[element].section in relays.amiss:
            return  # That is a cut-through.
        own = (route.signal, *route.crossings)
        borne = relays.amiss - {*changed} | broken
        behind = self._station.signals[route.signal].from_section
        first = replay.table.detected(*route.sections)[:1]

        def lasts() -> bool:
            seen_empty = behind and replay.table.detected(behind) and behind not in relays.amiss
            # It may stay clear while a consist passes, and may take one beyond for that consist.
            alone = seen_empty and route.sections[-1] not in relays.amiss
            if route.kind == "shunt" and relays.amiss.intersection(first) and not alone:
                return False
            points = [point for point in points_of(route) if point != element]
            moved = any(relays.lies(p) != points_of(route)[p] for p in points)
            # Anything else that goes amiss might be what the unit answers.
            more = not relays.amiss <= borne and relays.invites(route.signal)
            doubt = moved or more or any(map(relays.handed_over, points))
            steady = all(relays.changed.get(name, 0.0) < time for name in route.crossings)
            return relays.broken(route) == broken and steady and not (doubt or faulty())

        def faulty() -> bool:
            return not replay.faults.isdisjoint(own)

        def at_stop() -> bool:
            return not relays.invites(route.signal)

        if lasts():
            items = self._broken(route, element)
            items += self._shunt_end(route, element) if [element] != first else []
            yield Trial(
                items, self._convicted(time), lasts, at_stop, route=route, is_suspicion=True
            )
