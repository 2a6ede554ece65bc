"""A station's I/O table, indexed by element."""

from collections import defaultdict
from functools import lru_cache

from field_sim.layout import Station, Wire


class WireIndex:
    def __init__(self, station: Station) -> None:
        inputs: defaultdict[str, dict[str, list[Wire]]] = defaultdict(dict)
        coils: defaultdict[str, dict[str, int]] = defaultdict(dict)
        for wire in station.wires:
            if wire.role and wire.direction == "input":
                inputs[wire.owner].setdefault(wire.role, []).append(wire)
            elif wire.role:
                coils[wire.owner][wire.role] = int(wire.invert)
        self.inputs = dict(inputs)
        """Element, then role: the inputs that report it."""
        self.coils = dict(coils)
        """Element, then role: the relay's value while its output is at level 0."""
        self.plain = tuple(wire for wire in station.inputs.values() if not wire.role)
        self.units = frozenset(wire.unit for wire in station.wires)

    def has(self, element: str, role: str) -> bool:
        return role in self.inputs.get(element, ()) or role in self.coils.get(element, ())


@lru_cache(maxsize=32)
def wire_index(station: Station) -> WireIndex:
    return WireIndex(station)
