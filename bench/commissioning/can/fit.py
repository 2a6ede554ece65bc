"""Whether a profile fits some traffic, and what the traffic says by it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from bench.config.quantities import format_duration
from bench.links.cassettes.codec import Telegram
from bench.links.cassettes.frames import BUS_NAMES, BUSES, ERROR, Frame, spell
from bench.links.cassettes.profile import Profile
from bench.links.cassettes.slots import assign_slots, cassette_name
from field_sim.layout import Station

MOST_CHANGES = 100_000
_TOLERATED = 0.02
"""The share of a stream's frames that may be odd, as where a frame is lost; or else one pair."""


class WireChange(NamedTuple):
    time: float
    direction: str
    wire: str
    value: int


@dataclass
class _Sender:
    """One kind of frame of one slot."""

    frames: list[int] = field(default_factory=lambda: [0, 0])
    bits: list[int | None] = field(default_factory=lambda: [None, None])
    counters: list[int | None] = field(default_factory=lambda: [None, None])
    times: list[float | None] = field(default_factory=lambda: [None, None])
    odd: Counter[str] = field(default_factory=Counter)
    differing: int = 0
    agreed: int | None = None


class Fit:
    def __init__(self, profile: Profile, station: Station | None, *, timed: bool = True) -> None:
        self.profile = profile
        self.frames = self.fitting = 0
        self.changes: list[WireChange] = []
        self.changes_left_out = 0
        self._slots = assign_slots(station, profile) if station else None
        self._timed = timed
        self._senders: dict[tuple[str, int], _Sender] = {}
        self._unknown: Counter[tuple[int, int]] = Counter()
        self._swapped = 0

    def add(self, time: float, frame: Frame) -> None:
        bus, identifier, data = frame
        if identifier & ERROR:
            return
        self.frames += 1
        codec = self.profile.codec
        if (telegram := codec.decode(frame)) is None:
            other = codec.decode((1 - bus, identifier, data))
            self._swapped += bool(other and not other.flaw)
            if len(self._unknown) < 4096:
                self._unknown[bus, identifier] += 1
            return
        sender = self._senders.get(telegram[:2]) or self._senders.setdefault(
            telegram[:2], _Sender()
        )
        sender.frames[bus] += 1
        if telegram.flaw:
            sender.odd[telegram.flaw] += 1
            return
        self.fitting += 1
        before, sender.counters[bus] = sender.counters[bus], telegram.counter
        if before is not None and telegram.counter != codec.count_on(telegram.role, before):
            sender.odd["a counter out of step"] += 1
        if telegram.role in ("inputs", "outputs") and not telegram.test:
            self._levels(time, bus, telegram, sender)

    def _levels(self, time: float, bus: int, telegram: Telegram, sender: _Sender) -> None:
        before, sender.times[bus] = sender.times[bus], time
        if self._timed and before is not None and time - before > self.profile.keys.timing.timeout:
            sender.odd[f"a gap over {format_duration(self.profile.keys.timing.timeout)}"] += 1
        sender.bits[bus] = telegram.bits
        a, b = sender.bits
        if a is None or b is None:
            return
        # The first frame of a change differs from the other bus; the second must not.
        if sender.differing & (a ^ b):
            sender.odd["channels that are not complements"] += 1
        sender.differing = a ^ b
        if a == b and a != sender.agreed:
            self._note_changes(time, telegram, a if sender.agreed is None else a ^ sender.agreed)
            sender.agreed = a

    def _note_changes(self, time: float, telegram: Telegram, changed: int) -> None:
        if self._slots is None:
            return
        for bit, wire in getattr(self._slots, telegram.role).get(telegram.slot, {}).items():
            if changed >> bit & 1 and len(self.changes) == MOST_CHANGES:
                self.changes_left_out += 1
            elif changed >> bit & 1:
                value = telegram.bits >> bit & 1 ^ wire.invert
                self.changes.append(WireChange(time, wire.direction, wire.name, value))

    @property
    def cassettes(self) -> list[str]:
        """Those that are addressed or heard."""
        heard = sorted(self._senders, key=lambda sender: sender[1])
        return list(dict.fromkeys(cassette_name(*sender) for sender in heard))

    def misfits(self) -> list[str]:
        """Why the profile does not fit; nothing if it does."""
        if not self.frames:
            return ["no frame was heard"]
        if self._swapped > self.frames / 2:
            return ["the frames fit only with CAN and CAN\\ exchanged"]
        if not self._senders:
            return ["it knows none of the identifiers"]
        return [*self._about_frames(), *self._about_slots()]

    def _about_frames(self) -> Iterator[str]:
        if self._unknown:
            shown = [f"{spell(i)} on {BUS_NAMES[bus]}" for bus, i in sorted(self._unknown)[:6]]
            more = " and more" if len(self._unknown) > 6 else ""
            yield f"it does not know {', '.join(shown)}{more}"
        for bus in BUSES:
            if not any(sender.frames[bus] for sender in self._senders.values()):
                yield f"nothing of it was heard on {BUS_NAMES[bus]}, so the channels are unchecked"
        both = all(any(s.frames[bus] for s in self._senders.values()) for bus in BUSES)
        for (role, slot), sender in sorted(self._senders.items()):
            name, total = f"{cassette_name(role, slot)}, {role}", sum(sender.frames)
            if both and total > 2 and not all(sender.frames):
                yield f"{name}: on one bus only"
            for what, count in sender.odd.items():
                if count > max(_TOLERATED * total, min(2, total / 4)):
                    yield f"{name}: {what} in {count} of {total} frames"

    def _about_slots(self) -> Iterator[str]:
        if self._slots is None:
            return
        seen, wanted = self.cassettes, self._slots.names()
        if extra := [name for name in seen if name not in wanted]:
            yield f"the I/O table has no {', '.join(extra)}"
        # With the real cassettes unplugged, nothing need speak of the inputs.
        commanded = (cassette_name("outputs", slot) for slot in self._slots.outputs)
        if missing := [name for name in commanded if name not in seen]:
            yield f"the unit does not command {', '.join(missing)}"
