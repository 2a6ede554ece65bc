"""What the unit can have been told by its inputs, and when. Every doubt counts in its favour."""

from collections.abc import Iterable, Iterator

from bench.base.timing import Bracket
from bench.monitors.plan import Plan
from bench.monitors.rules import LONG_AGO, NEVER
from bench.session.facts import WIRE
from bench.session.session import Session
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
        self._missed: dict[str, float] = {}
        """When each came back from a loss that the unit must have noticed."""
        self.first = LONG_AGO
        """When the unit got its first inputs from the bench. It can have had any before."""

    def lose(self, names: Iterable[str], notice: float) -> set[str]:
        """These, and no others, are lost now. Returns those for which that is news."""
        now, before = self._session.now, self._lost
        self._lost = {name: before.get(name, now + notice) for name in names}
        self._blind.update({name: now + notice for name in before if name not in self._lost})
        reaction = self._plan.station.practice.reaction
        back = (name for name in before if name not in self._lost and before[name] + reaction < now)
        self._missed.update(dict.fromkeys(back, now))
        return before.keys() ^ self._lost.keys()

    def is_lost(self, wire: Wire) -> bool:
        return wire.name in self._lost

    def was_lost(self, element: str, role: str, since: float) -> bool:
        wires = self._plan.inputs(element, role)
        return any(self._missed.get(wire.name, LONG_AGO) > since for wire in wires)

    def value(self, wire: Wire) -> int:
        """An input as delivered, an output as sampled."""
        return 1 if self._facts.value((wire.name, WIRE)) else 0

    def changed(self, wire: Wire) -> float:
        """It has had its value since then, at the latest."""
        return self._facts.began((wire.name, WIRE)).latest

    def began(self, wire: Wire) -> float:
        """It has had its value since then, at the earliest."""
        return self._facts.began((wire.name, WIRE)).earliest

    def rose(self, wire: Wire, since: float) -> float:
        """When it first went to 1 after that, at the earliest; NEVER if it has not."""
        first = NEVER
        for entry in self._facts.backwards((wire.name, WIRE)):
            if entry.began.latest <= since:
                break
            first = entry.began.earliest if entry.value else first
        return first

    def in_doubt(self, wire: Wire) -> bool:
        """A change of this input is on its way, so the unit may have either value."""
        return wire.number in self._session.unconfirmed

    def last(self, wire: Wire, value: int) -> float:
        """The last instant at which the unit can have read `value`; NEVER if it still can."""
        name = wire.name
        if name in self._lost:
            return self._lost[name]
        if (self._facts.value(key := (name, WIRE)) or 0) == value:
            return NEVER
        if wire.direction == "input" and wire.number in self._session.unconfirmed:
            return NEVER
        return max(self._facts.began(key).latest, self._blind.get(name, self.first))

    def last_all(self, element: str, role: str, value: int) -> float:
        """The same, of all the element's inputs with that role together."""
        wires = self._plan.inputs(element, role)
        if len(wires) == 1:
            return self.last(wires[0], value)
        return min((self.last(wire, value) for wire in wires), default=NEVER)

    def last_clear(self, section: str) -> float:
        return self.last_all(section, "J", 1)

    def last_occupied(self, section: str) -> float:
        wires = self._plan.inputs(section, "J")
        return max((NEVER if self.is_lost(w) else self.last(w, 0) for w in wires), default=LONG_AGO)

    def last_really(self, section: str, *, occupied: bool) -> float:
        """As `last_occupied` and `last_clear`, but losing an input is no change of it."""
        value = int(not occupied)
        times = [
            NEVER if self.value(wire) == value or self.in_doubt(wire) else self.changed(wire)
            for wire in self._plan.inputs(section, "J")
        ]
        return max(times, default=LONG_AGO) if occupied else min(times, default=NEVER)

    def near(self, sections: Iterable[str], since: float) -> bool:
        """Whether the unit can have seen any of them occupied, then or later."""
        return any(self.last_occupied(section) >= since for section in sections)

    def occupations(self, section: str, since: float, least: float) -> Iterator[Bracket]:
        """Spells of `least` or longer, ending after `since`, that the unit is sure to have had."""
        for wire in self._plan.inputs(section, "J"):
            if self.is_lost(wire) or self.in_doubt(wire):
                continue
            end, blind = self._session.now, self._blind.get(wire.name, self.first)
            for entry in self._facts.backwards((wire.name, WIRE)):
                if end < since:
                    break
                start = max(entry.began.latest, blind)
                if entry.value == 0 and end - start >= least:
                    yield Bracket(start, end)
                end = entry.began.earliest
