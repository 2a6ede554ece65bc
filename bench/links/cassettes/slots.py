"""Which cassette and channel carries each row of the I/O table."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from bench.base.errors import InputError, Problem
from bench.links.cassettes.layouts import WIDTHS
from bench.links.cassettes.profile import Profile
from field_sim.layout import Station, Wire

MODELS = {"inputs": "CANi30", "enable": "CANi30", "outputs": "CANo24", "acknowledge": "CANo24"}

Cassettes = Mapping[int, Mapping[int, Wire]]
"""By slot, then by bit: channel 1 is bit 0."""


def cassette_name(role: str, slot: int) -> str:
    return f"{MODELS[role]}-{slot}"


@dataclass(frozen=True)
class Slots:
    inputs: Cassettes
    outputs: Cassettes

    def names(self) -> dict[str, Mapping[int, Wire]]:
        return {
            cassette_name(role, slot): wires
            for role, cassettes in (("inputs", self.inputs), ("outputs", self.outputs))
            for slot, wires in cassettes.items()
        }


def assign_slots(station: Station, profile: Profile) -> Slots:
    """By the table's `cassette` and `channel`, or else in order. Raises InputError."""
    keys, problems = profile.keys.addressing, list[str]()
    first = keys.first_slot if keys.first_input_slot is None else keys.first_input_slot
    inputs = _fill("inputs", station.inputs, first, keys.spare_inputs, problems)
    first = keys.first_output_slot or 0
    if keys.first_output_slot is None:
        first = max(inputs, default=keys.first_slot - 1) + 1
    outputs = _fill("outputs", station.outputs, first, keys.spare_outputs, problems)
    slots = Slots(inputs, outputs)
    problems += _out_of_range(slots, profile)
    if problems:
        remedy = "Correct `cassette` and `channel` in the I/O table, or the profile's `addressing`."
        raise InputError(*(Problem("", None, f"{station.name}: {p}", remedy) for p in problems))
    return slots


def _fill(
    role: str, wires: Mapping[int, Wire], first: int, spare: tuple[int, ...], problems: list[str]
) -> Cassettes:
    width = WIDTHS[role]
    cassettes: dict[int, dict[int, Wire]] = {slot: {} for slot in spare}
    if all(wire.cassette is None and wire.channel is None for wire in wires.values()):
        # A gap in the numbers is unused channels, even of a whole cassette.
        for index in range((max(wires, default=0) + width - 1) // width):
            cassettes[first + index] = {}
        for number, wire in wires.items():
            cassettes[first + (number - 1) // width][(number - 1) % width] = wire
        return dict(sorted(cassettes.items()))
    for wire in wires.values():
        row = f"{wire.direction} {wire.number} ({wire.name})"
        if wire.cassette is None or wire.channel is None:
            problems.append(f"{row} needs a cassette and a channel, as other {role} have them")
        elif not 1 <= wire.channel <= width:
            problems.append(
                f"{row} is on channel {wire.channel}; a {MODELS[role]} has 1 to {width}"
            )
        else:
            other = cassettes.setdefault(wire.cassette, {}).setdefault(wire.channel - 1, wire)
            if other is not wire:
                problems.append(f"{row} is on the same cassette and channel as {other.name}")
    return dict(sorted(cassettes.items()))


def _out_of_range(slots: Slots, profile: Profile) -> Iterator[str]:
    known = profile.codec.slots
    outside = sorted(slot for slot in {*slots.inputs, *slots.outputs} if slot not in known)
    if outside:
        yield f"slot {outside[0]} is needed, and the profile has {known[0]} to {known[-1]}"
