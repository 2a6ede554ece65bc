"""The two kinds of cassette as state machines: frames and times in, frames out, no I/O."""

import math
from collections.abc import Mapping

from bench.links.cassettes.codec import Telegram
from bench.links.cassettes.faults import Fault
from bench.links.cassettes.frames import BUS_NAMES, BUSES, INVERSE, Frame
from bench.links.cassettes.layouts import WIDTHS
from bench.links.cassettes.profile import Profile
from bench.links.cassettes.slots import cassette_name
from field_sim.layout import Wire

SLACK = 1e-6
"""Keeps a time-out that is a whole number of cycles from turning on a float's last bit."""


class Card:
    """What both kinds share: an address, a counter for each bus, and faults."""

    role: str
    """Of the frames that it sends."""

    def __init__(self, profile: Profile, slot: int, wires: Mapping[int, Wire]) -> None:
        self.slot = slot
        self.wires = wires
        self.name = cassette_name(self.role, slot)
        self.faults: dict[str, Fault] = {}
        self._codec = profile.codec
        self._timing = profile.keys.timing
        self._all = (1 << WIDTHS[self.role]) - 1
        self._counters: list[int | None] = [None, None]

    @property
    def dead(self) -> bool:
        return "silent" in self.faults or "restart" in self.faults

    @property
    def deaf(self) -> bool:
        """Frames for its slot do not reach it."""
        return self.dead or "wrong-address" in self.faults

    def add_fault(self, fault: Fault) -> None:
        self.faults[fault.kind] = fault
        if fault.kind == "restart":
            self._counters = [None, None]

    def _spoilt_bits(self, kind: str) -> int:
        return self.faults[kind].bits & self._all if kind in self.faults else 0

    def _frame(self, bus: int, bits: int, test: bool, echo: int | None = None) -> Frame:
        faults, counter = self.faults, self._counters[bus]
        if counter is None or "frozen-counter" not in faults:
            counter = self._codec.count_on(self.role, counter) if echo is None else echo
            self._counters[bus] = counter
        slot = faults["wrong-address"].address if "wrong-address" in faults else self.slot
        spoilt = "bad-checksum" in faults
        return self._codec.encode(bus, self.role, slot, bits, test, counter, spoilt)


class InputCard(Card):
    """CANi30. While ENABLE is off on a bus, that channel reads every input as 0."""

    role = "inputs"

    def __init__(self, profile: Profile, slot: int, wires: Mapping[int, Wire]) -> None:
        super().__init__(profile, slot, wires)
        self.levels = 0
        self.testing = [False, False]
        """Whether ENABLE is off, on each bus."""

    def add_fault(self, fault: Fault) -> None:
        super().add_fault(fault)
        if self.deaf:
            self.testing = [False, False]

    def report(self, bus: int) -> Frame:
        if self.testing[bus]:
            return self._frame(bus, self._spoilt_bits("failed-test"), True)
        wrong = self._spoilt_bits("disagree") if bus == INVERSE else 0
        return self._frame(bus, self.levels ^ wrong, False)


class OutputCard(Card):
    """CANo24. An output is energised only while both channels command it and both are fresh."""

    role = "acknowledge"

    def __init__(self, profile: Profile, slot: int, wires: Mapping[int, Wire]) -> None:
        super().__init__(profile, slot, wires)
        self.energised = 0
        self.trouble = ""
        """Why it does not follow the commands; empty while it does."""
        self.heard = [-math.inf, -math.inf]
        """When each channel last had a fresh command."""
        self.fresh = False
        self._commands = [0, 0]
        self._latest: list[tuple[int | None, float]] = [(None, 0.0), (None, 0.0)]
        """The counter and the time of the last sound frame on each bus."""
        self._flaws = ["", ""]
        self.differing = 0
        self._differing_since = 0.0
        self._pulses: dict[int, float] = {}
        self._echo = profile.keys.counter.acknowledge == "echo"
        self._answers = self.role in self._codec.layouts

    @property
    def settled(self) -> bool:
        return not self._pulses and (not self.differing or bool(self.trouble))

    @property
    def due(self) -> float:
        """When a change will have outlasted a test pulse."""
        return min(self._pulses.values(), default=math.inf) + self._timing.test_pulse

    def hear(self, now: float, bus: int, telegram: Telegram) -> Frame | None:
        """Take a command or a test pattern; the answer is its acknowledgement."""
        counter = telegram.counter
        self._flaws[bus] = telegram.flaw
        if telegram.flaw:
            return None
        (before, when), self._latest[bus] = self._latest[bus], (counter, now)
        # After a silence, the counter may have come round to the same value.
        if counter is not None and counter == before and now - when < self._timing.timeout + SLACK:
            self._flaws[bus] = "frozen counter"
            return None
        bits = telegram.bits
        if telegram.test:
            # A pattern is read back, but it is no command, and keeps none fresh.
            bits ^= self._spoilt_bits("failed-test")
        else:
            if bus == INVERSE and self.faults:
                bits ^= self._spoilt_bits("disagree")
            self._commands[bus], self.heard[bus] = bits, now
        if not self._answers:
            return None
        return self._frame(bus, bits, telegram.test, counter if self._echo else None)

    def update(self, now: float) -> None:
        """Bring `energised` and `trouble` up to date."""
        if self.faults and self.dead:
            self.heard = [-math.inf, -math.inf]
            self._drop("it restarts" if "restart" in self.faults else "it is silent")
            return
        oldest = now - self._timing.timeout - SLACK
        if min(self.heard) < oldest:
            stale = [bus for bus in BUSES if self.heard[bus] < oldest]
            flaws = ", ".join(sorted({self._flaws[bus] for bus in stale} - {""}))
            where = " and ".join(BUS_NAMES[bus] for bus in stale)
            self._drop(f"no fresh command on {where}" + (f" ({flaws})" if flaws else ""))
            return
        self.fresh = True
        direct, inverse = self._commands
        # The two frames of a change never come at one instant: only a lasting difference counts.
        self.differing &= direct ^ inverse
        if not self.differing:
            self.differing, self._differing_since = direct ^ inverse, now
        lasting = self.differing and now - self._differing_since > self._timing.skew + SLACK
        self.trouble = "the channels are not complements" if lasting else ""
        wanted = direct & inverse
        self.energised = self._outlast(now, wanted) if self._timing.test_pulse else wanted

    def _drop(self, why: str) -> None:
        self.energised, self.trouble, self.differing, self._pulses = 0, why, 0, {}
        self.fresh = False

    def _outlast(self, now: float, wanted: int) -> int:
        """Let through the changes that have lasted longer than a test pulse."""
        differ, levels = wanted ^ self.energised, self.energised
        since = {n: self._pulses.get(n, now) for n in range(differ.bit_length()) if differ >> n & 1}
        self._pulses = {}
        for bit, began in since.items():
            if now - began >= self._timing.test_pulse - SLACK:
                levels ^= 1 << bit
            else:
                self._pulses[bit] = began
        return levels
