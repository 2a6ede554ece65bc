"""A station's I/O table, indexed the way the logic uses it."""

from collections.abc import Mapping
from weakref import WeakKeyDictionary

from field_sim.blocks import blocks_of, next_signal
from field_sim.layout import Station

PLAIN = ""
"""The role of a plain wire, which is an element of its own under the wire's name."""

Pins = Mapping[str, list[int]]
"""For each role of one element, the indexes (number - 1) of its wires."""


class Pinout:
    """Shared by every unit of one station, and never changed."""

    def __init__(self, station: Station) -> None:
        self.inputs: dict[str, dict[str, list[int]]] = {}
        self.outputs: dict[str, dict[str, list[int]]] = {}
        self.readers: dict[int, list[str]] = {}
        """The elements that read each input index."""
        self.input_inverts = bytearray(max(station.inputs, default=0))
        self.output_inverts = bytearray(max(station.outputs, default=0))
        self.resting_outputs = bytearray(self.output_inverts)
        for wire in station.wires:
            owner = (wire.owner or wire.unit) if wire.role else wire.name
            index = wire.number - 1
            if wire.direction == "input":
                self.inputs.setdefault(owner, {}).setdefault(wire.role, []).append(index)
                self.readers.setdefault(index, []).append(owner)
                self.input_inverts[index] = wire.invert
            else:
                self.outputs.setdefault(owner, {}).setdefault(wire.role, []).append(index)
                self.output_inverts[index] = wire.invert
                self.resting_outputs[index] = (wire.normal or 0) ^ wire.invert
        for name, point in station.points.items():
            for role in ("KP", "KM") if point.detection == "partner" else ():
                for index in self.inputs.get(point.coupled or "", {}).get(role, ()):
                    self.inputs.setdefault(name, {}).setdefault(role, []).append(index)
                    self.readers[index].append(name)
        self.plain = [name for name, pins in self.inputs.items() if PLAIN in pins]
        self.announcers: dict[str, list[str]] = {}
        """The signals whose aspect can depend on each signal's."""
        pairs = [(next_signal(station, route), route.signal) for route in station.routes.values()]
        pairs += [(block.to, name) for name, block in blocks_of(station).items()]
        pairs += [(s.main, s.name) for s in station.signals.values() if s.main]
        for ahead, behind in dict.fromkeys(pairs):
            if ahead in station.signals and behind in station.signals:
                self.announcers.setdefault(ahead, []).append(behind)


_CACHE: WeakKeyDictionary[Station, Pinout] = WeakKeyDictionary()


def pinout_of(station: Station) -> Pinout:
    """The station's pinout, worked out once."""
    if station not in _CACHE:
        _CACHE[station] = Pinout(station)
    return _CACHE[station]
