"""What can go wrong with a cassette or a bus, and the words that name it."""

from collections.abc import Sequence
from dataclasses import dataclass

from bench.links.cassettes.frames import BUS_NAMES
from bench.links.cassettes.profile import Profile
from bench.links.cassettes.slots import MODELS, Slots
from field_sim.changes import FieldError

KINDS = (
    "silent",
    "disagree",
    "frozen-counter",
    "bad-checksum",
    "wrong-address",
    "failed-test",
    "restart",
)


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
        raise FieldError(f"there is no cassette or wire {word}", word, [*names, *wires])
    return wires[word]


def find_bus(word: str) -> int:
    names = dict(zip((*BUS_NAMES, "direct", "inverse"), (0, 1, 0, 1), strict=True))
    if word not in names:
        raise FieldError(f"there is no bus {word}", word, names)
    return names[word]


def make_fault(profile: Profile, slots: Slots, word: str, kind: str, args: Sequence[str]) -> Fault:
    """Check a fault against the profile. One that the frames cannot show raises FieldError."""
    cassette, bits = find_cassette(slots, word)
    if kind not in KINDS:
        raise FieldError(f"a cassette has no fault {kind}", kind, KINDS)
    if len(args) > (kind == "wrong-address"):
        raise FieldError(f"{args[-1]} is one word too many for {kind}")
    if lack := lacking(profile, cassette, kind):
        raise FieldError(f"{cassette} cannot have the fault {kind}: the profile has no {lack}")
    if kind != "wrong-address":
        return Fault(cassette, kind, bits)
    free = [str(s) for s in profile.codec.slots if s not in slots.inputs and s not in slots.outputs]
    if not free:
        raise FieldError("a wrong address needs an empty slot, and the profile has none")
    if args and args[0] not in free:
        raise FieldError(f"{args[0]} is not an empty slot", args[0], free)
    return Fault(cassette, kind, bits, int(args[0] if args else free[-1]))


def lacking(profile: Profile, cassette: str, kind: str) -> str:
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
