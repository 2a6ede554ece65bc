"""What a cleared signal proves to be locked, until the first moment that it can be released.

Locking is not on any wire. But a route whose signal has cleared is locked, and only a train's
passage, RC or NUZ can free it, each no sooner than the station's practice says.
"""

from collections.abc import Callable, Iterator, Sequence

from bench.base.timing import Bracket
from bench.monitors.evidence import Evidence
from bench.monitors.rules import NEVER
from bench.monitors.showing import Showing
from field_sim.layout import Position, Route


class Lock:
    """The signal cleared for one of `routes`, so what all of them would hold is held."""

    def __init__(self, evidence: Evidence, routes: Sequence[Route], opened: Bracket) -> None:
        self.routes = tuple(routes)
        self.name = " or ".join(route.name for route in routes)
        self.opened = opened
        self.closed = Bracket(NEVER, NEVER)
        self._evidence = evidence
        self._since = opened.earliest - evidence.reaction

    def holds_point(self, point: str, position: Position, at: float) -> bool:
        def holds(route: Route) -> bool:
            section = self._evidence.station.points[point].section
            if route.points.get(point) == position and section in route.sections:
                return not self._passed(route, section)
            if position in (route.points.get(point), route.flank.get(point)):
                return not self._passed(route, route.sections[0])
            if route.overlap_points.get(point) == position:
                return not self._reached_the_end(route)
            return False

        return self._all(holds, at)

    def holds_any(self, sections_of: Callable[[Route], Sequence[str]], at: float) -> bool:
        """Whether each of the routes still holds one of the sections that it is asked about."""
        return self._all(lambda r: any(not self._passed(r, s) for s in sections_of(r)), at)

    def _all(self, holds: Callable[[Route], bool], at: float) -> bool:
        return all(holds(route) and at < self._given_up(route) for route in self.routes)

    def _passed(self, route: Route, section: str) -> bool:
        """Whether a train can have released the route as far as this section."""
        wires, detected = self._evidence.wires, self._evidence.plan.detected(route)
        upto = route.sections[: route.sections.index(section) + 1]
        needed = [name for name in detected if name in upto]
        if not needed:
            return not detected or wires.last_occupied(detected[0]) >= self._since
        return all(
            wires.last_occupied(name) >= self._since
            if name == route.sections[-1]
            else wires.may_have_passed(name, self._since)
            for name in needed
        )

    def _reached_the_end(self, route: Route) -> bool:
        last_occupied = self._evidence.wires.last_occupied
        return all(last_occupied(s) >= self._since for s in self._evidence.plan.detected(route))

    def _given_up(self, route: Route) -> float:
        """The earliest that RC or NUZ can have released it. A timer may be one reaction short."""
        evidence = self._evidence
        commands, practice = evidence.commands, evidence.practice
        if not commands.known:
            # Either can have been given as the signal went to stop.
            delay = min(self._cancel_delay(route, self.closed.earliest), practice.emergency_release)
            return self.closed.earliest + delay - 2 * evidence.reaction
        held = {*route.sections, *route.overlap}
        station = evidence.station
        units = [route.name, *(name for name in station.kinds if station.section_of(name) in held)]
        emergencies = commands.since(units, ["NUZ"], self._since)
        times = [command.given + practice.emergency_release for command in emergencies]
        for command in commands.since([route.name, route.signal], ["RC"], self._since):
            times += self._cancelled(route, command.given)
        return min(times, default=NEVER) - evidence.reaction

    def _cancelled(self, route: Route, given: float) -> Iterator[float]:
        """When that RC can take effect, unless a vehicle is sure to have stopped its timer."""
        evidence = self._evidence
        if given < self.opened.latest:
            yield given
            return
        over = min(given, self.closed.earliest) + self._cancel_delay(route, given)
        if not any(
            given + evidence.reaction <= spell.earliest <= over - 2 * evidence.reaction
            for section in evidence.plan.must_be_clear(route)
            for spell in evidence.wires.occupations(section, given, evidence.reaction)
        ):
            yield over

    def _cancel_delay(self, route: Route, given: float) -> float:
        evidence = self._evidence
        practice, reaction = evidence.practice, evidence.reaction
        latest = min(given, self.closed.earliest)
        approached = any(
            max(spell.earliest + reaction, self.opened.latest) <= min(spell.latest, latest)
            for section in route.approach
            for spell in evidence.wires.occupations(section, self.opened.latest, reaction)
        )
        if not approached:
            return practice.cancel_clear
        return practice.cancel_train if route.kind == "train" else practice.cancel_shunt


class Locks:
    def __init__(self, evidence: Evidence) -> None:
        self._evidence = evidence
        self._locks: dict[str, Lock] = {}
        self._open: dict[str, Lock] = {}
        """By signal, the lock of each that is open now."""

    def __iter__(self) -> Iterator[Lock]:
        return iter(self._locks.values())

    def follow(self, showing: Showing, routes: Sequence[Route]) -> Lock | None:
        """Take a signal's state and the routes it may be clear for. Returns a lock that is new."""
        lock = self._open.get(showing.name)
        if lock and not (showing.open and lock.opened is showing.opened):
            lock.closed = showing.opened if showing.open else showing.closed
            del self._open[showing.name]
        elif lock and routes and not any(route in routes for route in lock.routes):
            # The signal has gone to stop and cleared for another route, between two samples.
            del self._open[showing.name], self._locks[lock.name]
        elif lock:
            return None
        if not (showing.open and routes):
            return None
        lock = self._open[showing.name] = Lock(self._evidence, routes, showing.opened)
        self._locks[lock.name] = lock
        return lock
