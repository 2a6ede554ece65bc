"""Bytes into a message."""

from collections.abc import Iterable
from typing import NamedTuple

from field_sim.etcs.radio.errors import RadioError
from field_sim.etcs.radio.messages import FIRST_FROM_TRAIN
from field_sim.etcs.radio.rules import Values, check_message, message_layout, packet_layout
from field_sim.etcs.radio.tables import Layout, OtherData, Repeat, Row, Slot, When
from field_sim.etcs.radio.values import SCALES
from field_sim.etcs.radio.versions import language

LONGEST = 1023


class Reading(NamedTuple):
    """One variable as it was read. `depth` is 0 in the message, 1 in a packet, more in groups."""

    name: str
    bits: int
    raw: int
    meaning: str
    depth: int


def decode(data: bytes, version: str, *, skip_unknown: bool = False) -> Values:
    """The message in `data`.

    `skip_unknown` is for a sender of a higher Y (3.17.3.11). Of an unknown message it reads the
    header. Unknown packets are left out, and their numbers are listed under `skipped`.
    """
    return _Reader(data, version).message(skip_unknown)


def explain(data: bytes, version: str) -> list[Reading]:
    """Every variable of the message in `data`, in wire order, with its meaning."""
    reader = _Reader(data, version)
    reader.message(skip_unknown=False)
    return reader.readings


class _Reader:
    def __init__(self, data: bytes, version: str) -> None:
        if not data:
            raise RadioError("NID_MESSAGE", "is missing: the message is empty")
        if len(data) > LONGEST:
            raise RadioError("L_MESSAGE", f"goes up to {LONGEST}, but there are {len(data)} bytes")
        self.language = language(version)
        self.bits = f"{int.from_bytes(data):0{len(data) * 8}b}"
        self.at = 0
        # Reading stops at `end`: that of the packet once its L_PACKET is read, else of the message.
        self.end = len(self.bits)
        self.limit = "L_MESSAGE"
        self.start = 0
        self.place = ""
        self.title = ""
        self.latest = {"Q_SCALE": 1}
        self.readings: list[Reading] = []

    def message(self, skip_unknown: bool) -> Values:
        number, messages = self._peek(), self.language.messages
        if skip_unknown and number not in messages and number < FIRST_FROM_TRAIN:
            layout = Layout(number, "", (*messages[24].rows, OtherData()))
        else:
            layout = message_layout(self.language, number)
        self.place, self.title = f"message {layout.number}", layout.title
        values = self._rows(layout.rows, {}, 0)
        known = self.language.packets(layout.number)
        packets = values["packets"] = []
        # What is left under a byte is padding, whose value the standard leaves open.
        while (left := len(self.bits) - self.at) >= 8:
            self.place = f"message {layout.number}"
            if left < 21:
                cause = f"leaves {left} bits at the end: too many for padding, too few for a packet"
                raise RadioError("L_MESSAGE", cause, self.place)
            if skip_unknown and layout.optional and self._peek() not in known:
                values.setdefault("skipped", []).append(self._peek())
                self._packet(Layout(self._peek(), "", (*_header(known[44]), OtherData())))
            else:
                packets.append(self._packet(packet_layout(self.language, layout, self._peek())))
        check_message(layout, values, packets)
        return values

    def _packet(self, layout: Layout) -> Values:
        self.place, self.title = f"{self.place}, packet {layout.number}", layout.title
        self.start = self.at
        values = self._rows(layout.rows, {}, 1)
        if self.at != self.end:
            cause = f"is {values['L_PACKET']}, but the packet has {self.at - self.start} bits"
            raise RadioError("L_PACKET", cause, self.place)
        self.end, self.limit = len(self.bits), "L_MESSAGE"
        return values

    def _rows(self, rows: Iterable[Row], values: Values, depth: int) -> Values:
        for row in rows:
            match row:
                case Slot():
                    values[row.key] = self._slot(row, depth)
                case When():
                    if self.latest[row.name] in row.values:
                        self._rows(row.rows, values, depth)
                case Repeat():
                    count = values[row.count.key] = self._slot(row.count, depth)
                    values[row.key] = [self._rows(row.rows, {}, depth + 1) for _ in range(count)]
                case OtherData():
                    rest = values[row.key] = self.bits[self.at : self.end]
                    self.readings.append(
                        Reading(row.key, len(rest), int(rest or "0", 2), "", depth)
                    )
                    self.at = self.end
        return values

    def _peek(self) -> int:
        return int(self.bits[self.at : self.at + 8], 2)

    def _slot(self, slot: Slot, depth: int) -> int:
        width = slot.variable.bits
        if self.at + width > self.end:
            if slot.name == "L_MESSAGE":
                raise RadioError(slot.name, "is cut off: the message is too short", self.place)
            cause = f"is too small: it ends before the end of {slot.name}"
            raise RadioError(self.limit, cause, self.place)
        raw = int(self.bits[self.at : self.at + width], 2)
        meaning = slot.variable.meaning(raw, SCALES[self.latest["Q_SCALE"]])
        if meaning is None:
            raise RadioError(slot.name, f"is {raw}, a spare value (at bit {self.at})", self.place)
        self.at += width
        self.latest[slot.name] = raw
        if slot.name in ("NID_MESSAGE", "NID_PACKET"):
            meaning = self.title
        elif slot.name == "L_MESSAGE" and raw * 8 != len(self.bits):
            cause = f"is {raw}, but the message has {len(self.bits) // 8} bytes"
            raise RadioError(slot.name, cause, self.place)
        elif slot.name == "L_PACKET":
            self._bound_packet(raw)
        self.readings.append(Reading(slot.name, width, raw, meaning, depth))
        return raw

    def _bound_packet(self, length: int) -> None:
        if self.start + length > self.end:
            cause = f"is {length}, but the message has only {self.end - self.start} bits left"
            raise RadioError("L_PACKET", cause, self.place)
        if self.start + length < self.at:
            raise RadioError("L_PACKET", f"is {length}, less than the header", self.place)
        self.end, self.limit = self.start + length, "L_PACKET"


def _header(packet: Layout) -> list[Slot]:
    """The header that `packet` shares with every packet of its direction."""
    slots = [row for row in packet.rows if isinstance(row, Slot)]
    return slots[: [slot.name for slot in slots].index("L_PACKET") + 1]
