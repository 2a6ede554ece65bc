"""Which wiring of the inputs explains what the screen showed. No I/O."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple

from bench.base.language import said
from bench.commissioning.wire_check.model import (
    Diagnosis,
    label,
    possible_readings,
    reading,
    shows_on_screen,
)
from field_sim.layout import Station, Wire


@dataclass(frozen=True)
class Trial:
    values: Mapping[Wire, int]
    """What the bench put on each input."""
    readings: Mapping[str, str]
    turned: tuple[Wire, ...] = ()
    """The inputs that it had turned from their resting value."""
    lit: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The lamps commanded, for signals that are not at rest."""


class Feed(NamedTuple):
    """What reaches one of the unit's inputs: a wire's value ^ `flip`, or with no wire `flip`."""

    wire: Wire | None
    flip: int = 0


Wiring = dict[Wire, Feed]
"""The inputs that are not fed as the table says."""


class Explanation:
    """For each element, the fewest faults that give all that the screen showed of it."""

    def __init__(self, station: Station, trials: Sequence[Trial]) -> None:
        self.faults: Wiring = {}
        self.diagnoses: dict[Wire, Diagnosis] = {}
        self._station = station
        self._trials = trials
        groups: dict[str, list[Wire]] = {}
        for wire in station.inputs.values():
            if shows_on_screen(station, wire):
                groups.setdefault(wire.owner, []).append(wire)
            else:
                self.diagnoses[wire] = Diagnosis("unchecked", said("the screen has no item for it"))
        for element, wires in groups.items():
            self._explain(element, wires)
        for wire, feed in self.faults.items():
            if feed.wire and feed.wire != wire and feed.wire not in self.faults:
                self.diagnoses[feed.wire] = Diagnosis("swapped", said(f"it acts as {label(wire)}"))

    def _explain(self, element: str, wires: list[Wire]) -> None:
        seen = [trial for trial in self._trials if element in trial.readings]
        rest = self._trials[0].readings.get(element)
        if rest not in possible_readings(self._station.kinds[element]):
            why = (
                said(f"the screen shows {element} {rest}")
                if rest
                else said(f"the screen lacks {element}")
            )
            self.diagnoses.update(dict.fromkeys(wires, Diagnosis("unchecked", why)))
            return
        moved = [t for t in seen if t.turned and t.readings[element] != rest]
        strangers = [t.turned[0] for t in moved if len(t.turned) == 1 and t.turned[0] not in wires]
        trials = [t for t in seen if not t.turned or t in moved or set(t.turned) & set(wires)]

        def fits(wiring: Wiring) -> bool:
            return all(
                self._predict(element, wires, wiring, t) == t.readings[element] for t in trials
            )

        faults = list(_faults(wires, strangers))
        best: list[Wiring] = [{}] if fits({}) else []
        best = best or [fault for fault in faults if fits(fault)]
        best = best or [
            a | b for a, b in combinations(faults, 2) if not a.keys() & b and fits(a | b)
        ]
        if not best:
            why = said(f"no one or two faults explain what the screen showed of {element}")
            self.diagnoses.update(dict.fromkeys(wires, Diagnosis("wrong", why)))
            return
        best.sort(key=self._mutual, reverse=True)
        self.faults.update(best[0])
        for wire in wires:
            if wire in best[0]:
                self.diagnoses[wire] = _named(wire, best)
                continue
            rivals = (
                f for f in faults if wire in f and not f.keys() & best[0] and fits(best[0] | f)
            )
            self.diagnoses[wire] = _cleared(wire, next(rivals, None), best)

    def _mutual(self, wiring: Wiring) -> int:
        """How many of its inputs in turn act on the element of the stranger that feeds them."""
        rest = self._trials[0].readings
        return sum(
            trial.readings.get(feed.wire.owner) != rest.get(feed.wire.owner)
            for wire, feed in wiring.items()
            for trial in self._trials
            if feed.wire and feed.wire.owner != wire.owner and trial.turned == (wire,)
        )

    def _predict(self, element: str, wires: list[Wire], wiring: Wiring, trial: Trial) -> str:
        seen = []
        for wire in wires:
            source, flip = wiring.get(wire, (wire, 0))
            seen.append((wire.role, trial.values[source] ^ flip if source else flip))
        return reading(self._station, element, seen, trial.lit.get(element))


def feed_from(source: Wire, wire: Wire) -> Feed:
    """Levels travel on a wire, and either row may invert them."""
    return Feed(source, int(source.invert != wire.invert))


def _faults(wires: list[Wire], strangers: list[Wire]) -> Iterator[Wiring]:
    """Each single fault, the likelier kinds first."""
    for wire in wires:
        yield from ({wire: feed_from(stranger, wire)} for stranger in strangers)
    for one, other in combinations(wires, 2):
        yield {one: feed_from(other, one), other: feed_from(one, other)}
    for flip in (0, 1):
        yield from ({wire: Feed(None, flip)} for wire in wires)
    yield from ({wire: Feed(wire, 1)} for wire in wires)


def _state(wire: Wire, feed: Feed) -> Diagnosis:
    if feed.wire is None:
        return Diagnosis("dead", said(f"the unit always sees {feed.flip}"))
    if feed.wire == wire:
        return Diagnosis("inverted", said("the unit sees the opposite"))
    return Diagnosis("swapped", said(f"the unit takes {label(feed.wire)} for it"))


def _named(wire: Wire, best: list[Wiring]) -> Diagnosis:
    state, detail = _state(wire, best[0][wire])
    return Diagnosis(
        state, detail + (said("; another fault could look the same") if best[1:] else "")
    )


def _cleared(wire: Wire, rival: Wiring | None, best: list[Wiring]) -> Diagnosis:
    """A wire is right only if the screen would have shown any fault in it."""
    if any(wire in wiring for wiring in best) or (rival and best[0]):
        return Diagnosis(
            "unchecked", said(f"a fault of {wire.owner} hides it; mend that and check again")
        )
    if rival is None:
        return Diagnosis("ok")
    twin = rival[wire].wire
    if twin and twin != wire:
        return Diagnosis(
            "unchecked", said(f"it acts on {wire.owner}, but just as {label(twin)} does")
        )
    return Diagnosis("unchecked", said("the screen did not show it in both states"))
