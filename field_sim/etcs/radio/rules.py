"""The rules that hold both for reading and for writing a message."""

from collections.abc import Mapping, Sequence
from typing import Any

from field_sim.etcs.radio.errors import RadioError
from field_sim.etcs.radio.messages import FROM_INFILL_UNIT, ONLY_FROM_INFILL_UNIT
from field_sim.etcs.radio.packets import REPEATABLE
from field_sim.etcs.radio.tables import Layout
from field_sim.etcs.radio.versions import Language

#: A message or a packet as JSON has it: raw values by name, and groups as lists of objects.
Values = dict[str, Any]

BOTH_DIRECTIONS = 2
NOT_REVOCABLE = 255


def message_layout(language: Language, number: int) -> Layout:
    """The layout of a message, if the version has one."""
    if number not in language.messages:
        raise RadioError("NID_MESSAGE", f"is {number}, which is no message of {language.version}")
    return language.messages[number]


def packet_layout(language: Language, message: Layout, number: int) -> Layout:
    """The layout of a packet, if `message` may hold it."""
    packets = language.packets(message.number)
    if number in message.allowed:
        return packets[number]
    if number in packets:
        cause = f"is {number} ({packets[number].title}), which this message may not hold"
    else:
        cause = f"is {number}, which is no packet of {language.version} in this direction"
    raise RadioError("NID_PACKET", cause, f"message {message.number}")


def check_message(layout: Layout, values: Mapping[str, Any], packets: Sequence[Values]) -> None:
    """Refuses a wrong fixed value, and a packet that is missing or repeated."""
    place = f"message {layout.number}"
    for name, value in layout.always.items():
        if values[name] != value:
            raise RadioError(name, f"is {values[name]}, but must be {value} here", place)
    taken: set[tuple[int, int]] = set()
    for packet in packets:
        number, direction = packet["NID_PACKET"], packet.get("Q_DIR", BOTH_DIRECTIONS)
        claims = {(number, way) for way in (0, 1) if direction in (way, BOTH_DIRECTIONS)}
        if claims & taken and number not in REPEATABLE:
            same_way = " for one direction" if "Q_DIR" in packet else ""
            raise RadioError("NID_PACKET", f"{number} is repeated{same_way}", place)
        taken |= claims
    _check_contents(packets, place)
    present = {number for number, _ in taken}
    if 203 in present and 3 not in present:
        raise RadioError("NID_PACKET", "3 is missing, which packet 203 needs", place)
    if present & ONLY_FROM_INFILL_UNIT and (others := present - FROM_INFILL_UNIT):
        cause = f"{min(others)} comes from an RBC, but another packet from an infill unit"
        raise RadioError("NID_PACKET", cause, place)
    for choice in layout.required:
        names = " or ".join(map(str, choice))
        if not present.intersection(choice):
            raise RadioError("NID_PACKET", f"{names} is missing", place)
        if len(present.intersection(choice)) > 1:
            raise RadioError("NID_PACKET", f"may be {names}, but the message holds both", place)


def _check_contents(packets: Sequence[Values], place: str) -> None:
    seen: set[tuple[int, int]] = set()
    for packet in packets:
        number = packet["NID_PACKET"]
        here = f"{place}, packet {number}"
        if name := REPEATABLE.get(number):
            key = (number, packet[name])
            if key in seen and key != (65, NOT_REVOCABLE):
                raise RadioError(name, f"is {packet[name]} in two such packets", here)
            seen.add(key)
        for item in (packet, *packet.get("changes", ())):
            if item.get("Q_SUITABILITY") == 0 and "M_LINEGAUGE" not in item:  # 6.5.1.7.6
                raise RadioError("Q_SUITABILITY", "is 0, which this version forbids here", here)
