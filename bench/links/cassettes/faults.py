"""What can go wrong with a cassette."""

from dataclasses import dataclass

from bench.links.cassettes.profile import Profile
from bench.links.cassettes.slots import MODELS, Slots
from field_sim.changes import FieldError


@dataclass(frozen=True)
class Fault:
    cassette: str
    kind: str
    bits: int = -1
    """The channels that it is about: one wire's, or all."""
    address: int = 0
    """For `wrong-address`, the slot that the cassette takes itself to be in."""


def find_cassette(slots: Slots, word: str) -> tuple[str, int]:
    """The cassette that `word` names, itself or by one of its wires, and the channels meant."""
    names = slots.names()
    if word in names:
        return word, -1
    wires = {w.name: (name, 1 << bit) for name, own in names.items() for bit, w in own.items()}
    if word not in wires:
        raise FieldError(f"there is no cassette {word}. This rig has {', '.join(names)}")
    return wires[word]


def make_fault(profile: Profile, slots: Slots, word: str, kind: str, slot: int | None) -> Fault:
    """Check a fault against the profile. One that the frames cannot show raises FieldError."""
    cassette, bits = find_cassette(slots, word)
    if lack := _lacking(profile, cassette, kind):
        raise FieldError(f"{cassette} cannot have the fault {kind}: the profile has no {lack}")
    if kind != "wrong-address":
        return Fault(cassette, kind, bits)
    free = [s for s in profile.codec.slots if s not in slots.inputs and s not in slots.outputs]
    if not free or (slot is not None and slot not in free):
        raise FieldError(
            "a wrong address must be that of a slot that the profile has, and is empty"
        )
    return Fault(cassette, kind, bits, free[-1] if slot is None else slot)


def _lacking(profile: Profile, cassette: str, kind: str) -> str:
    """What the profile lacks for that fault to reach the unit, or nothing."""
    layouts, reads = profile.codec.layouts, cassette.startswith(MODELS["inputs"])
    sent = layouts.get("inputs" if reads else "acknowledge")
    if kind == "frozen-counter" and not (sent and sent.counter.width):
        return "counter in its frames"
    if kind == "bad-checksum" and not (sent and sent.checksum.width):
        return "checksum in its frames"
    if kind == "failed-test" and reads and "enable" not in layouts:
        return "ENABLE frame"
    if kind == "failed-test" and not reads:
        return "" if layouts["outputs"].test.width and sent and sent.data.width else "output test"
    return ""
