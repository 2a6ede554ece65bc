"""What a cleared signal proves to be locked, until the first moment that it can be released.

Locking is not on any wire. But a route whose signal has cleared is locked, and only a train's
passage, RC or NUZ can free it, each no sooner than the approved limits say.
"""

from collections.abc import Callable, Sequence
from typing import Literal

from bench.base.language import said
from bench.base.timing import Bracket
from bench.monitors.commands import Command
from bench.monitors.evidence import Evidence
from bench.monitors.holding import Progress
from bench.monitors.passage import Passage
from bench.monitors.rules import LONG_AGO, NEVER
from bench.session.laying import points_of
from field_sim.layout import Position, Route

Cause = Literal["", "condition", "STUJ", "cancel"]


class Lock:
    """The signal cleared for one of `routes`, so what all of them would hold is held."""

    def __init__(
        self, evidence: Evidence, routes: Sequence[Route], opened: Bracket, serial: int
    ) -> None:
        self.routes = tuple(routes)
        self.name = " or ".join(route.name for route in routes)
        self.signal = routes[0].signal
        self.opened = opened
        self.serial = serial
        """Commands after this one bear on it."""
        self.closed = Bracket(NEVER, NEVER)
        self.cause: Cause = ""
        """Why the signal went to stop, if the monitors know."""
        self.call_on = Bracket(NEVER, LONG_AGO)
        """From when to when the signal has surely shown call-on since."""
        self.is_presumed = False
        """Only a call-on was shown, and a unit may have dropped the route before that."""
        self.passages = {route.name: Passage(evidence, route, opened) for route in routes}
        self._evidence = evidence

    @property
    def is_open(self) -> bool:
        return self.closed.earliest == NEVER

    def is_for(self, route: Route) -> bool:
        return route.name in self.passages

    def holds(self, held: Callable[[Route, Progress], object], at: float) -> bool:
        """Whether each of the routes, with its train as far as it can be, still holds that."""
        if self.is_presumed and not self._was_seen_locked(at):
            return False
        for route in self.routes:
            passage = self.passages[route.name]
            train = passage.progress
            if passage.finished < NEVER or not held(route, train):
                return False
            if at >= self.given_up(route) - self._evidence.reaction:  # A timer may be that short.
                return False
        return True

    def _was_seen_locked(self, at: float) -> bool:
        """Since the call-on, a throw of one of its points has come to nothing, or the screen has
        claimed that the route is set."""
        evidence, route, lit = self._evidence, self.routes[0], self.opened.latest
        for point, position in route.points.items():
            away = ("S-", "NS-") if position == "plus" else ("S+", "NS+")
            tried = evidence.commands.since([point], away, lit)
            coils = evidence.plan.outputs(point, "SM" if position == "plus" else "SP")
            moved = min((evidence.wires.rose(wire, lit) for wire in coils), default=NEVER)
            if any(c.accepted + 2 * evidence.reaction < min(at, moved) for c in tried):
                return True
        for entry in evidence.facts.backwards((route.sections[0], "screen.colour")):
            if entry.began.latest <= lit:
                return entry.value in ("green", "white")
        return False

    def holds_point(self, point: str, position: Position | None, at: float) -> bool:
        """In that position, or with None in either."""

        def held(route: Route, train: Progress) -> bool:
            lies = self._evidence.plan.holding.points(route, train).get(point)
            return lies is not None and position in (lies, None)

        return point in points_of(self.routes[0]) and self.holds(held, at)

    def cancels(self, route: Route) -> list[Command]:
        return self._evidence.commands.after([route.name, route.signal], ["RC"], self.serial)

    def emergencies(self, route: Route) -> list[Command]:
        units = [route.name, *self._evidence.plan.names_of((*route.sections, *route.overlap))]
        return self._evidence.commands.after(units, ["NUZ"], self.serial)

    def given_up(self, route: Route) -> float:
        """The earliest that RC or NUZ can have released it. No timer runs at a clear signal."""
        evidence, closed = self._evidence, self.closed.earliest
        if closed == NEVER:
            return NEVER
        emergency = evidence.practice.emergency_release
        if not evidence.commands.known:
            # Either can have been given as the signal went to stop.
            return min(self._delayed(route, closed), closed + emergency) - evidence.reaction
        times = [max(command.given, closed) + emergency for command in self.emergencies(route)]
        times += [self._cancelled(route, command.given) for command in self.cancels(route)]
        return min(times, default=NEVER)

    def state(self, since: float) -> tuple[str, str]:
        """In words, and the setting that would allow an earlier release in that state.

        A signal that has fallen only `since` then did so because of what is being judged.
        """
        route, evidence = self.routes[0], self._evidence
        passage, cancels = self.passages[route.name], self.cancels(route)
        ended = cancels or self.emergencies(route) or passage.entered or self.cause == "STUJ"
        if self.is_open or (self.closed.latest > since and not ended):
            return said("was clear"), ""
        if self.call_on.latest == NEVER:
            return said("showed call-on"), ""
        if self.emergencies(route):
            return said("was being released by NUZ"), ""
        if passage.entered:
            seen = evidence.wires.near(evidence.plan.detected(route), NEVER)
            return (
                said("had a train in it")
                if seen
                else said("had a train that was no longer detected")
            ), ""
        if not cancels:
            return said("was held at stop"), ""
        if self.given_up(route) == NEVER:
            return said("was held by a vehicle that stopped its cancelling"), ""
        if not self._approaches(route, cancels[0].given):
            return said("was being cancelled"), "cancel_clear"
        if evidence.wires.near(route.approach, NEVER):
            return said("was being cancelled with a train approaching"), ""
        return said("was being cancelled after a train had approached"), "cancel_drawn_back"

    def _cancelled(self, route: Route, given: float) -> float:
        """When that RC can take effect, unless a vehicle is sure to have stopped its timer."""
        evidence, reaction = self._evidence, self._evidence.reaction
        if given < self.opened.latest:
            return max(given, self.closed.earliest)  # The unit may have had it before it cleared.
        over = self._delayed(route, given)
        first = evidence.plan.detected(route)[:1]
        for section in evidence.plan.must_be_clear(route):
            start = self.opened.latest if section in first else given + reaction
            for spell in evidence.wires.occupations(section, start, reaction):
                if start <= spell.earliest <= max(over - 2 * reaction, given - reaction):
                    return NEVER
        return over

    def _delayed(self, route: Route, given: float) -> float:
        """When the delay of an RC ends. It counts from the last aspect that a driver can see."""
        practice, stopped, lit = self._evidence.practice, self.closed.earliest, LONG_AGO
        if self.call_on.earliest < given:
            stopped, lit = max(stopped, min(given, self.call_on.latest)), self.call_on.latest
        over = stopped + practice.cancel_clear
        if spells := self._approaches(route, max(given, over - self._evidence.reaction)):
            long = stopped + practice.long_delay(route.kind)
            if practice.cancel_drawn_back == "short":
                there = (s.latest for s in spells if s.earliest <= max(given, over) <= s.latest)
                long = min(long, max(there, default=over))
            over = max(over, long)
        return max(given, over, lit)

    def _approaches(self, route: Route, until: float) -> list[Bracket]:
        """The spells in which the unit is sure to have had a train in the approach by then."""
        evidence, opened = self._evidence, self.opened.latest
        return [
            spell
            for section in route.approach
            for spell in evidence.wires.occupations(section, opened, evidence.reaction)
            if max(spell.earliest + evidence.reaction, opened) <= min(spell.latest, until)
        ]
