"""Between frames and what they say, by a profile's layouts. No I/O and no state."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from bench.links.cassettes.checksums import Checksum
from bench.links.cassettes.frames import BUSES, ID_BITS, Frame
from bench.links.cassettes.layouts import Layout
from bench.links.cassettes.profile_file import ProfileKeys

FROM_UNIT = ("outputs", "enable")
"""The roles of the frames that the unit sends; a cassette sends `inputs` and `acknowledge`."""


class Telegram(NamedTuple):
    """What a frame says. `bits` has channel 1 lowest, and reads the same way on both buses."""

    role: str
    slot: int
    bits: int = 0
    test: bool = False
    """Part of a test; in an `enable` frame, ENABLE is off."""
    counter: int | None = None
    flaw: str = ""
    """`wrong length` or `bad checksum`; nothing else in such a frame can be trusted."""


class Codec:
    """A bus at rest repeats a few frames for ever, so both directions are cached."""

    def __init__(
        self, keys: ProfileKeys, layouts: Mapping[str, Layout], checksums: Mapping[str, Checksum]
    ) -> None:
        self.layouts = layouts
        self.slots = range(keys.addressing.first_slot, keys.addressing.last_slot + 1)
        self.encode = lru_cache(maxsize=16384)(self._encode)
        self.decode = lru_cache(maxsize=16384)(self._decode)
        self.count_on = lru_cache(maxsize=4096)(self._count_on)
        self.senders: dict[tuple[int, int], list[tuple[str, int]]] = {}
        """The roles and slots that use an identifier on a bus."""
        self._keys = keys
        self._checksums = checksums
        self._whole = keys.inverse.inverts == "frame"
        for role in layouts:
            for slot in self.slots:
                for bus in BUSES:
                    place = (bus, self.identifier(role, slot, bus))
                    self.senders.setdefault(place, []).append((role, slot))

    def identifier(self, role: str, slot: int, bus: int) -> int:
        step = (slot - self.slots.start) * self._keys.addressing.id_step
        return self.layouts[role].identifier + step + bus * self._keys.inverse.id_offset

    def _count_on(self, role: str, counter: int | None) -> int | None:
        """The counter of the frame after the one that had `counter`; None starts afresh."""
        width, rule = self.layouts[role].counter.width, self._keys.counter
        if not width:
            return None
        if counter is None:
            return rule.first
        last = (1 << width) - 1 if rule.last is None else rule.last
        return rule.first + (counter - rule.first + rule.step) % (last - rule.first + 1)

    def _encode(
        self,
        bus: int,
        role: str,
        slot: int,
        bits: int,
        test: bool,
        counter: int | None,
        spoilt: bool = False,
    ) -> Frame:
        """The frame; `spoilt` gives it a checksum with one wrong bit."""
        layout, identifier = self.layouts[role], self.identifier(role, slot, bus)
        word = layout.base | layout.data.put(bits) | layout.slot.put(slot)
        word |= layout.test.put(test) | layout.enable.put(not test)
        word |= layout.counter.put(counter or 0)
        if bus and not self._whole:
            word ^= layout.data.mask | layout.enable.mask
        if layout.checksum.width:
            word |= layout.checksum.put(self._code(role, identifier, word, bus) ^ spoilt)
        if bus and self._whole:
            word ^= (1 << 8 * layout.length) - 1
        return bus, identifier, word.to_bytes(layout.length, "little")

    def _decode(self, frame: Frame) -> Telegram | None:
        """What the frame says, or None if the profile does not know it."""
        bus, identifier, data = frame
        word = int.from_bytes(data, "little")
        if bus and self._whole:
            word ^= (1 << 8 * len(data)) - 1
        for role, slot in self.senders.get((bus, identifier), ()):
            layout = self.layouts[role]
            if (word ^ layout.base) & layout.fixed_mask:
                continue
            if layout.slot.width and layout.slot.get(word) != slot:
                continue
            if len(data) != layout.length:
                return Telegram(role, slot, flaw="wrong length")
            code = layout.checksum
            if code.width and code.put(self._code(role, identifier, word, bus)) != word & code.mask:
                return Telegram(role, slot, flaw="bad checksum")
            if bus and not self._whole:
                word ^= layout.data.mask | layout.enable.mask
            test = not layout.enable.get(word) if layout.enable.width else layout.test.get(word)
            counter = layout.counter.get(word) if layout.counter.width else None
            return Telegram(role, slot, layout.data.get(word), bool(test), counter)
        return None

    def _code(self, role: str, identifier: int, word: int, bus: int) -> int:
        layout = self.layouts[role]
        covered = (word & ~layout.checksum.mask).to_bytes(layout.length, "little")
        if self._keys.checksum.covers == "other-bytes":
            own = layout.checksum.mask.to_bytes(layout.length, "little")
            covered = bytes(o for o, mask in zip(covered, own, strict=True) if mask != 0xFF)
        return self._checksums[role](identifier & ID_BITS, covered, bus)
