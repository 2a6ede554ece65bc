"""The virtual unit's end of the two CAN buses.

It shares the codec and the map of slots with the bench's cassettes, and none of their logic.
"""

import asyncio
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Protocol

from bench.base.clock import SimLoop, Ticker
from bench.links.cassettes.codec import Telegram
from bench.links.cassettes.frames import BUSES, Frame
from bench.links.cassettes.profile import Profile
from bench.links.cassettes.slots import assign_slots, cassette_name
from field_sim.layout import Station, Wire

_PATTERNS = (0x555555, 0xAAAAAA)


class Logic(Protocol):
    """What this end needs of the virtual unit."""

    @property
    def outputs(self) -> bytearray: ...

    def set_inputs(self, levels: Mapping[int, int]) -> None: ...

    def set_lost(self, numbers: Collection[int]) -> None: ...

    def shut_down(self, reason: str) -> None: ...


@dataclass
class _Channel:
    """What one bus has said of a cassette. Ages are in cycles."""

    bits: int = 0
    age: int = 10**9
    quiet_for: int = 0
    counter: int | None = None
    own_counter: int | None = None
    tests_owed: int = 0
    passed: bool = True
    contradictions: int = 0


@dataclass
class _Cassette:
    role: str
    slot: int
    wires: Mapping[int, Wire]
    guards: list[int]
    """The inputs that count as lost with it."""
    channels: tuple[_Channel, _Channel] = field(default_factory=lambda: (_Channel(), _Channel()))
    lost: bool = True
    levels: int | None = None
    disputed: int = 0
    disputed_for: int = 0


class CanEnd:
    """Commands the outputs each cycle, tests the cassettes, and compares the two channels."""

    def __init__(
        self, unit: Logic, station: Station, profile: Profile, send: Callable[[list[Frame]], None]
    ) -> None:
        self._unit = unit
        self._send = send
        self._codec = codec = profile.codec
        timing = profile.keys.timing
        self._timeout = round(timing.timeout / timing.cycle)
        self._skew = round(timing.skew / timing.cycle)
        self._test_every = max(1, round(timing.test_every / timing.cycle))
        self._polls = timing.send_inputs == "on-request"
        self._tests_inputs = "enable" in codec.layouts and bool(codec.layouts["inputs"].test.width)
        self._tests_outputs = bool(codec.layouts["outputs"].test.width)
        answer = codec.layouts.get("acknowledge")
        self._acknowledged = answer is not None
        self._reads_back = bool(answer and answer.data.width)
        self._checks_outputs = self._tests_outputs and bool(answer and answer.test.width)
        slots = assign_slots(station, profile)
        self._inputs = [
            _Cassette("inputs", slot, wires, [wire.number for wire in wires.values()])
            for slot, wires in slots.inputs.items()
        ]
        self._outputs = [
            _Cassette("acknowledge", slot, wires, _proving(station, wires), lost=bool(answer))
            for slot, wires in slots.outputs.items()
        ]
        self._by_sender = {(c.role, c.slot): c for c in (*self._inputs, *self._outputs)}
        self._supervised = [*self._inputs, *(self._outputs if answer else ())]
        self._commanded = b""
        self._pattern = 0
        self._busy = 0
        """Cycles to go before the other end can have seen all that has happened here."""
        self._down = False
        self._loop = asyncio.get_running_loop()
        self._publish_lost()
        self._ticker = Ticker(timing.cycle, self._cycle, self._idle)

    def close(self) -> None:
        self._ticker.stop()

    def received(self, frames: list[Frame], since: float = 0.0) -> None:
        if self._down:
            return
        heard = {}
        for frame in frames:
            telegram = self._codec.decode(frame)
            if telegram and not telegram.flaw:
                cassette = self._by_sender.get(telegram[:2])
                if cassette and self._hear(cassette, cassette.channels[frame[0]], telegram):
                    heard[telegram[:2]] = cassette
        self._judge(heard.values())

    def _hear(self, cassette: _Cassette, channel: _Channel, telegram: Telegram) -> bool:
        # After a silence, the counter may have come round to the same value.
        recent, channel.quiet_for = channel.quiet_for <= self._timeout, 0
        if recent and telegram.counter is not None and telegram.counter == channel.counter:
            return False
        channel.counter = telegram.counter
        if telegram.test:
            good = (0,) if cassette.role == "inputs" or not self._reads_back else _PATTERNS
            channel.passed, channel.tests_owed = telegram.bits in good, 0
        else:
            channel.bits, channel.age = telegram.bits, 0
            channel.contradictions += bool(cassette.disputed)
        return True

    def _judge(self, cassettes: Collection[_Cassette]) -> None:
        levels: dict[int, int] = {}
        changed = False
        for cassette in cassettes:
            a, b = cassette.channels
            fresh = a.age <= self._timeout and b.age <= self._timeout
            self._compare(cassette, (a.bits ^ b.bits) if fresh else 0)
            lost = not (fresh and a.passed and b.passed) or max(a.tests_owed, b.tests_owed) > 2
            # A cassette comes back only with channels that agree.
            if lost != cassette.lost and (lost or a.bits == b.bits):
                cassette.lost, changed = lost, True
            if cassette.role == "inputs" and not cassette.lost and a.bits != cassette.levels:
                levels.update(self._agreed(cassette))
        if self._down:
            return
        if levels:
            self._unit.set_inputs(levels)
        if changed:
            self._publish_lost()
        if (levels or changed) and isinstance(self._loop, SimLoop):
            self._loop.stir()

    def _agreed(self, cassette: _Cassette) -> dict[int, int]:
        """The inputs that have changed in both channels."""
        a, b = cassette.channels
        news = -1 if cassette.levels is None else (a.bits ^ cassette.levels) & ~(a.bits ^ b.bits)
        cassette.levels = (cassette.levels or 0) & ~news | a.bits & news
        return {w.number: a.bits >> bit & 1 for bit, w in cassette.wires.items() if news >> bit & 1}

    def _compare(self, cassette: _Cassette, differ: int) -> None:
        a, b = cassette.channels
        cassette.disputed &= differ
        if not cassette.disputed:
            cassette.disputed, cassette.disputed_for = differ, 0
            a.contradictions = b.contradictions = 0
        # Both buses must have said it again: one that has merely gone quiet is lost, not wrong.
        elif cassette.disputed_for > self._skew and a.contradictions and b.contradictions:
            self._down, self._busy = True, self._timeout + 3
            name = cassette_name(cassette.role, cassette.slot)
            self._unit.shut_down(f"the channels of {name} disagree")

    def _publish_lost(self) -> None:
        self._unit.set_lost({n for c in self._supervised if c.lost for n in c.guards})
        self._commanded = b""

    def _idle(self) -> bool:
        if self._down:
            return not self._busy
        return self._unit.outputs == self._commanded and not any(
            cassette.disputed for cassette in self._supervised
        )

    def _cycle(self) -> None:
        if self._down:
            self._busy = max(0, self._busy - 1)
            return
        for cassette in self._supervised:
            cassette.disputed_for += 1
            for channel in cassette.channels:
                channel.age += 1
                channel.quiet_for += 1
        self._judge([c for c in self._supervised if c.disputed or _is_late(c, self._timeout)])
        if self._down:
            return
        if self._unit.outputs != self._commanded:
            self._commanded = outputs = bytes(self._unit.outputs)
            for cassette in self._outputs:
                bits = sum(outputs[w.number - 1] << bit for bit, w in cassette.wires.items())
                cassette.levels = 0 if cassette.lost else bits
        testing = self._ticker.index % self._test_every == 0
        self._send(self._frames(testing))

    def _frames(self, testing: bool) -> list[Frame]:
        frames = []
        self._pattern ^= testing
        for cassette in self._outputs:
            if testing and self._tests_outputs and self._checks_outputs == self._acknowledged:
                frames += self._pair(cassette, "outputs", _PATTERNS[self._pattern], True)
            frames += self._pair(cassette, "outputs", cassette.levels or 0, False)
        for cassette in self._inputs:
            if testing and self._tests_inputs:
                frames += self._pair(cassette, "enable", 0, True)
            if self._polls or (testing and self._tests_inputs):
                frames += self._pair(cassette, "enable", 0, False)
        return frames

    def _pair(self, cassette: _Cassette, role: str, bits: int, test: bool) -> list[Frame]:
        frames = []
        for bus in BUSES:
            channel = cassette.channels[bus]
            # Only a cassette that is there can be faulted for leaving a test unanswered.
            channel.tests_owed += test and channel.age <= 1
            counter = channel.own_counter = self._codec.count_on(role, channel.own_counter)
            frames.append(self._codec.encode(bus, role, cassette.slot, bits, test, counter))
        return frames


def _is_late(cassette: _Cassette, timeout: int) -> bool:
    a, b = cassette.channels
    return not cassette.lost and (a.age > timeout or b.age > timeout)


def _proving(station: Station, outputs: Mapping[int, Wire]) -> list[int]:
    """The inputs of the elements that these outputs drive."""
    owners = {wire.owner for wire in outputs.values() if wire.role}
    return [number for number, wire in station.inputs.items() if wire.owner in owners]
