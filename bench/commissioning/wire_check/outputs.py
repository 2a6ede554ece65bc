"""Which wiring of the outputs explains when each was on. No I/O."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from bench.base.language import said
from bench.commissioning.wire_check.model import Diagnosis, label
from field_sim.layout import Station, Wire


class Moment(NamedTuple):
    meant: Mapping[Wire, int | None]
    """What the unit was made to command; None where either value is right."""
    seen: Mapping[Wire, int]


def diagnose_outputs(station: Station, moments: Sequence[Moment]) -> dict[Wire, Diagnosis]:
    wires = list(station.outputs.values())
    meant = {wire: [moment.meant[wire] for moment in moments] for wire in wires}
    seen = {wire: [moment.seen[wire] for moment in moments] for wire in wires}
    worked = [wire for wire in wires if {0, 1} <= set(meant[wire])]

    def follows(wire: Wire, like: Wire, flip: int = 0) -> bool:
        flip ^= wire.invert != like.invert
        return all(m is None or s ^ flip == m for m, s in zip(meant[like], seen[wire], strict=True))

    def diagnose(wire: Wire) -> Diagnosis:
        others = [other for other in worked if other != wire and follows(wire, other)]
        mutual = [other for other in others if follows(other, wire)]
        if follows(wire, wire):
            if wire not in worked:
                return Diagnosis("unchecked", said("no command here made the unit work it"))
            if mutual:
                return Diagnosis("unchecked", said(f"it works, but always with {label(mutual[0])}"))
            return Diagnosis("ok")
        if not mutual and follows(wire, wire, 1):
            return Diagnosis("inverted", said("it carries the opposite"))
        if others:
            likely = (mutual or others)[:3]
            return Diagnosis("swapped", said(f"it carries {' or '.join(map(label, likely))}"))
        if len(set(seen[wire])) > 1:
            return Diagnosis("wrong", said("it changes, but not as any output in the table should"))
        takers = [other for other in wires if follows(other, wire) and not follows(other, other)]
        if takers:
            return Diagnosis("swapped", said(f"{label(takers[0])} carries it"))
        return Diagnosis("dead", said(f"it stays at {seen[wire][0]}"))

    return {wire: diagnose(wire) for wire in wires}
