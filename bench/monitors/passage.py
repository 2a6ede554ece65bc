"""How far a train can have come through a route, by the track relays."""

from bench.base.timing import Bracket
from bench.monitors.evidence import Evidence
from bench.monitors.holding import Progress
from bench.monitors.rules import NEVER
from field_sim.layout import Route


class Passage:
    """A section is passed when it has been occupied in its turn, and clears with the next one
    occupied then or later. So a train that vanishes has not passed."""

    def __init__(self, evidence: Evidence, route: Route, opened: Bracket) -> None:
        self._evidence, self._route, self._opened = evidence, route, opened
        self._track = evidence.plan.detected(route)
        self._reached: list[float] = []
        """When the head can have reached each section."""
        self._passed = 0
        self._entered = False
        self.finished = NEVER
        """When it can have been done with the whole route."""
        self.orderly = True
        """It moved as any unit will have followed."""

    @property
    def may_be_entered(self) -> bool:
        self.follow()
        return bool(self._reached)

    @property
    def entered(self) -> bool:
        """The unit is sure to have seen the first section become occupied."""
        if not self._entered and self.may_be_entered:
            evidence, since = self._evidence, self._opened.latest
            spells = evidence.wires.occupations(self._track[0], since, evidence.reaction)
            self._entered = any(spell.earliest > since for spell in spells)
        return self._entered

    @property
    def progress(self) -> Progress:
        self.follow()
        sections = self._route.sections
        if self.finished < NEVER:
            return Progress(len(sections), True)
        gone = sections.index(self._track[self._passed - 1]) + 1 if self._passed else 0
        return Progress(gone, 0 < len(self._track) == len(self._reached))

    def follow(self) -> None:
        """Call it after each change of one of its track relays."""
        if self.finished < NEVER:
            return
        evidence, track, reached = self._evidence, self._track, self._reached
        wires, now = evidence.wires, evidence.now()
        while len(reached) < len(track):
            since = (reached[-1] if reached else self._opened.earliest) - evidence.reaction
            if wires.last_really(track[len(reached)], occupied=True) < since:
                break
            reached.append(now)
        while self._passed < len(reached) and self._has_left(self._passed, now):
            self._passed += 1
        if track and self._passed == len(track):
            self.finished = now

    def _has_left(self, index: int, now: float) -> bool:
        wires, section = self._evidence.wires, self._track[index]
        if section == self._route.sections[-1]:
            return True
        if wires.last_really(section, occupied=False) < NEVER:
            return False
        if index + 1 == len(self._track):
            return True
        cleared = min(now, wires.last_really(section, occupied=True))
        ahead = wires.last_occupied(self._track[index + 1])
        left = index + 1 < len(self._reached) and ahead >= cleared - self._evidence.reaction
        self.orderly &= left and ahead == NEVER and self._reached[index + 1] <= cleared
        return left
