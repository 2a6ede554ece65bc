"""All the cassettes of a station on their two buses. No I/O: the time is an argument."""

from collections import Counter, deque
from collections.abc import Mapping
from dataclasses import dataclass, field

from bench.base.language import said
from bench.links.cassettes.cards import Card, InputCard, OutputCard
from bench.links.cassettes.frames import BUSES, Frame
from bench.links.cassettes.profile import Profile
from bench.links.cassettes.slots import Slots, cassette_name

LONGEST_QUEUE = 10
"""Cycles that a change of an input may wait behind earlier changes of the same inputs."""


@dataclass
class Flight:
    """Changes of inputs, from reaching the cassettes' terminals until every frame has left."""

    levels: dict[int, int] = field(default_factory=dict)
    unsent: set[tuple[int, int]] = field(default_factory=set)
    """Slot and bus."""
    began: float = 0.0
    serial: int = 0
    """Of the newest change in it."""


class Rack:
    def __init__(self, profile: Profile, slots: Slots) -> None:
        self.inputs = {slot: InputCard(profile, slot, w) for slot, w in slots.inputs.items()}
        self.outputs = {slot: OutputCard(profile, slot, w) for slot, w in slots.outputs.items()}
        self.cards: dict[str, Card] = {
            card.name: card for card in (*self.inputs.values(), *self.outputs.values())
        }
        self.lost_buses: set[int] = set()
        self.answering = False
        self.reporting = False
        """No input is reported before the bench has set them: made-up levels could be unsafe."""
        self.queue: deque[Flight] = deque()
        self.serial = 0
        self.flight: Flight | None = None
        self.strays: Counter[str] = Counter()
        """Frames that were for no cassette here, or could not be used, by cause."""
        self.strangers: set[str] = set()
        """Cassettes that the unit addresses, but the I/O table does not have."""
        self._codec = profile.codec
        self._timing = profile.keys.timing
        self._cyclic = profile.keys.timing.send_inputs == "cyclic"
        self._places = {
            wire.number: (card, 1 << bit)
            for card in self.inputs.values()
            for bit, wire in card.wires.items()
        }

    def enqueue(self, levels: Mapping[int, int]) -> bool:
        """Each level gets a cycle of its own. False if the queue had to be cut short."""
        self.serial += 1
        if not self.queue or not self.queue[-1].levels.keys().isdisjoint(levels):
            self.queue.append(Flight())
        fits = len(self.queue) <= LONGEST_QUEUE
        if not fits:
            merged = {n: level for step in self.queue for n, level in step.levels.items()}
            self.queue = deque([Flight(merged)])
        self.queue[-1].levels.update(levels)
        self.queue[-1].serial = self.serial
        return fits

    def cycle(self, now: float) -> list[Frame]:
        """Take the next changes of the inputs; returns the frames that go out unasked."""
        if self.queue and self.flight is None:
            self.reporting = True
            self.flight = self.queue.popleft()
            self.flight.began = now
            for number, level in self.flight.levels.items():
                card, bit = self._places[number]
                card.levels = card.levels | bit if level else card.levels & ~bit
                self.flight.unsent.update((card.slot, bus) for bus in BUSES)
        if self.flight:
            # What a fault keeps from the unit is not waited for.
            self.flight.unsent = {
                (slot, bus)
                for slot, bus in self.flight.unsent
                if bus not in self.lost_buses and not self.inputs[slot].deaf
            }
        if not (self._cyclic and self.reporting):
            return []
        buses = [bus for bus in BUSES if bus not in self.lost_buses]
        cards = [card for card in self.inputs.values() if not card.dead]
        return [self._report(card, bus) for card in cards for bus in buses]

    def landed(self) -> Flight | None:
        """The changes whose last frame has just been handed out."""
        flight = self.flight
        if flight is None or flight.unsent:
            return None
        self.flight = None
        return flight

    def hear(self, now: float, frames: list[Frame]) -> tuple[list[Frame], list[tuple[int, int]]]:
        """Returns the answers, and the slot and bus of each fresh command."""
        answers, commanded, decode = [], [], self._codec.decode
        for frame in frames:
            bus = frame[0]
            if bus in self.lost_buses:
                continue
            if (telegram := decode(frame)) is None:
                self._stray(frame)
                continue
            role, slot = telegram.role, telegram.slot
            if telegram.flaw:
                self.strays[telegram.flaw] += 1
            if role == "outputs" and (output := self.outputs.get(slot)):
                if not (output.faults and output.deaf):
                    if answer := output.hear(now, bus, telegram):
                        answers.append(answer)
                    if output.heard[bus] == now:
                        commanded.append((slot, bus))
            elif role == "enable" and (card := self.inputs.get(slot)):
                if not card.deaf and not telegram.flaw:
                    card.testing[bus] = telegram.test
                    if self.reporting:
                        answers.append(self._report(card, bus))
            elif telegram.flaw:
                continue
            elif role in ("outputs", "enable"):
                self.strangers.add(cassette_name(role, slot))
            elif cassette_name(role, slot) in self.cards:
                self.strays[said("from another cassette")] += 1
        return answers if self.answering else [], commanded

    def unreadable(self) -> tuple[list[str], float]:
        """The inputs that faults keep from the unit, and how long it may take to notice."""
        cards = [c for c in self.inputs.values() if self.lost_buses or set(c.faults) - {"disagree"}]
        timing, tested = self._timing, any("failed-test" in card.faults for card in cards)
        notice = max(timing.timeout, timing.test_every * tested) + 2 * timing.cycle
        return [wire.name for card in cards for wire in card.wires.values()], round(notice, 6)

    def _report(self, card: InputCard, bus: int) -> Frame:
        if self.flight and not card.testing[bus]:
            self.flight.unsent.discard((card.slot, bus))
        return card.report(bus)

    def _stray(self, frame: Frame) -> None:
        other = self._codec.decode((1 - frame[0], *frame[1:]))
        self.strays[said("on the other bus") if other and not other.flaw else "unknown"] += 1
