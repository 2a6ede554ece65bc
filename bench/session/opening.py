"""The field and the facts that a session starts from, by the first levels of the unit's wires."""

from collections.abc import Mapping
from typing import Any

from bench.base.memo import as_last_time
from bench.session.facts import WIRE, Key
from field_sim.field import Field
from field_sim.layout import Position, Station, Wire


def field_as_found(
    station: Station, seed: int, now: float, inputs: Mapping[int, int], outputs: dict[int, int]
) -> Field:
    """Points lie as the unit's inputs say, and lamps follow its outputs."""
    lamps, others = _raised(station, outputs)
    # The field starts a relay's delay ago, so that the unit never sees its relays flicker.
    start = now - station.relay_delay - 1e-6
    field = Field(station, seed=seed, now=start, positions=_positions(station, inputs), lit=lamps)
    field.command(start, others)
    field.advance(now)
    field.drain()
    return field


@as_last_time
def _raised(station: Station, levels: dict[int, int]) -> tuple[frozenset[int], dict[int, int]]:
    """The outputs at level 1: those of signals, and the others."""
    up = [wire for number, wire in station.outputs.items() if levels.get(number)]
    lamps = frozenset(wire.number for wire in up if wire.role and wire.owner in station.signals)
    return lamps, {wire.number: 1 for wire in up if wire.number not in lamps}


def _positions(station: Station, found: Mapping[int, int]) -> dict[str, Position]:
    """Where the inputs say that each point lies. One with no clear answer is left out."""
    detected: dict[str, list[str]] = {}
    for number, level in found.items():
        wire = station.inputs[number]
        if wire.role in ("KP", "KM") and level ^ wire.invert:
            detected.setdefault(wire.owner, []).append(wire.role)
    return {
        point: "plus" if roles == ["KP"] else "minus"
        for point, roles in detected.items()
        if len(roles) == 1
    }


def _as_facts(wires: Mapping[int, Wire], levels: Mapping[int, int]) -> dict[Key, Any]:
    return {(wires[n].name, WIRE): level ^ wires[n].invert for n, level in levels.items()}


@as_last_time
def first_inputs(station: Station, levels: dict[int, int]) -> dict[Key, Any]:
    return _as_facts(station.inputs, levels)


@as_last_time
def first_outputs(station: Station, levels: dict[int, int]) -> dict[Key, Any]:
    return _as_facts(station.outputs, levels)
