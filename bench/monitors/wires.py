"""What the unit can have been told by its inputs, and when. Every doubt counts in its favour."""

from collections.abc import Iterable, Iterator

from bench.base.timing import Bracket
from bench.monitors.plan import Plan
from bench.monitors.rules import LONG_AGO, NEVER
from bench.session.session import WIRE, Session
from field_sim.layout import Wire


class Wires:
    def __init__(self, session: Session, plan: Plan) -> None:
        self._session = session
        self._facts = session.facts
        self._plan = plan
        self._lost: dict[str, float] = {}
        """Inputs of a failed cassette, and by when the unit must have noticed."""
        self._blind: dict[str, float] = {}
        """When each input that was lost came back."""

    def lose(self, names: Iterable[str], notice: float) -> set[str]:
        """These, and no others, are lost now. Returns those for which that is news."""
        now, before = self._session.now, self._lost
        self._lost = {name: before.get(name, now + notice) for name in names}
        self._blind.update({name: now + notice for name in before if name not in self._lost})
        return before.keys() ^ self._lost.keys()

    def is_lost(self, wire: Wire) -> bool:
        return wire.name in self._lost

    def value(self, wire: Wire) -> int:
        """An input as delivered, an output as sampled."""
        return int(self._facts.value((wire.name, WIRE)) or 0)

    def changed(self, wire: Wire) -> float:
        """It has had its value since then, at the latest."""
        return next(self._facts.backwards((wire.name, WIRE))).began.latest

    def in_doubt(self, wire: Wire) -> bool:
        """A change of this input is on its way, so the unit may have either value."""
        return wire.number in self._session.unconfirmed

    def last(self, wire: Wire, value: int) -> float:
        """The last instant at which the unit can have read `value`; NEVER if it still can."""
        if wire.name in self._lost:
            return self._lost[wire.name]
        if self.value(wire) == value or (wire.direction == "input" and self.in_doubt(wire)):
            return NEVER
        return max(self.changed(wire), self._blind.get(wire.name, LONG_AGO))

    def last_all(self, element: str, role: str, value: int) -> float:
        """The same, of all the element's inputs with that role together."""
        wires = self._plan.inputs(element, role)
        return min((self.last(wire, value) for wire in wires), default=NEVER)

    def last_clear(self, section: str) -> float:
        return self.last_all(section, "J", 1)

    def last_occupied(self, section: str) -> float:
        wires = self._plan.inputs(section, "J")
        return max((NEVER if self.is_lost(w) else self.last(w, 0) for w in wires), default=LONG_AGO)

    def may_have_passed(self, section: str, since: float) -> bool:
        """Whether the unit can have seen the section occupied after `since`, and then clear."""
        for wire in self._plan.inputs(section, "J"):
            if self.is_lost(wire) or self.in_doubt(wire):
                return True
            newer = None
            for entry in self._facts.backwards((wire.name, WIRE)):
                if newer and newer.began.latest < since:
                    break
                if newer and entry.value != 1:
                    return True
                newer = entry
        return False

    def occupations(self, section: str, since: float, least: float) -> Iterator[Bracket]:
        """Spells of `least` or longer, ending after `since`, that the unit is sure to have had."""
        for wire in self._plan.inputs(section, "J"):
            if self.is_lost(wire) or self.in_doubt(wire):
                continue
            end, blind = self._session.now, self._blind.get(wire.name, LONG_AGO)
            for entry in self._facts.backwards((wire.name, WIRE)):
                if end < since:
                    break
                start = max(entry.began.latest, blind)
                if entry.value == 0 and end - start >= least:
                    yield Bracket(start, end)
                end = entry.began.earliest
