"""The kinds of element. A new kind is one module here and one row in `_CLASSES`."""

from field_sim.elements.axle_counter import AxleCounter
from field_sim.elements.base import Element
from field_sim.elements.crossing import LevelCrossing
from field_sim.elements.key_lock import KeyLock
from field_sim.elements.panel import Panel
from field_sim.elements.point import Point
from field_sim.elements.section import Section
from field_sim.elements.signal import Signal
from field_sim.elements.track_circuit import TrackCircuit
from field_sim.layout import Station

_CLASSES: dict[str, type[Element]] = {
    "parallel": TrackCircuit,
    "series": TrackCircuit,
    "axle-counter": AxleCounter,
    "none": Section,
    "point": Point,
    "derailer": Point,
    "diamond": Element,
    "signal": Signal,
    "crossing": LevelCrossing,
    "key-lock": KeyLock,
    "panel": Panel,
}
"""By a section's detection, or any other element's kind."""


def class_of(station: Station, name: str) -> type[Element]:
    section = station.sections.get(name)
    return _CLASSES[section.detection if section else station.kinds[name]]
