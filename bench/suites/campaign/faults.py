"""Every fault of a station, and what each does to the inputs, by the manual of the field."""

from collections.abc import Iterator
from typing import NamedTuple

from bench.suites.generate.aspects import lamps_of, upper_of
from bench.suites.generate.table import Table
from bench.suites.written import word
from field_sim.faults import faults_of
from field_sim.layout import Position, Station, Wire
from field_sim.relays import LAMPS, LIT_WHEN_DROPPED


class Fault(NamedTuple):
    element: str
    """What it is a fault of: an element, or a plain wire."""
    kind: str
    words: tuple[str, ...] = ()
    wire: Wire | None = None

    @property
    def target(self) -> str:
        return self.wire.name if self.wire else self.element

    def __str__(self) -> str:
        return " ".join((word(self.target), self.kind, *self.words))

    def sticks(self, role: str, value: int) -> bool:
        return bool(self.wire and self.wire.role == role) and self.kind == f"stuck-{value}"

    def is_own(self, *kinds: str) -> bool:
        return self.wire is None and self.kind in kinds


def every_fault(station: Station) -> Iterator[Fault]:
    """Element by element: its own faults, then those of its relays."""
    wires: dict[str, list[Wire]] = {name: [] for name in station.kinds}
    for wire in station.wires:
        wires.setdefault(wire.owner if wire.role else wire.name, []).append(wire)
    for element, own in wires.items():
        if element in station.kinds:
            yield from (Fault(element, *fault) for fault in faults_of(station, element))
        for wire in own:
            for kind, words in faults_of(station, wire.name):
                yield Fault(element, kind, words, wire)


def reads_occupied(table: Table, fault: Fault) -> bool:
    section = table.station.sections.get(fault.element)
    if section is None:
        return False
    broken = fault.is_own("broken") and section.detection == "parallel"
    return broken or fault.is_own("stuck-occupied", "failed-head") or fault.sticks("J", 0)


def is_detected(table: Table, point: str) -> bool:
    return table.has(point, "KP") and table.has(point, "KM")


def loses_detection(table: Table, fault: Fault, lies: Position) -> bool:
    up, down = ("KP", "KM") if lies == "plus" else ("KM", "KP")
    return is_detected(table, fault.element) and (
        fault.is_own("no-detection", "both-detections", "cut-through")
        or fault.sticks(up, 0)
        or fault.sticks(down, 1)
    )


_SHORT = ("jammed", "obstructed", "slow")


def throw_alarm(table: Table, fault: Fault, to: Position) -> str:
    """The alarm of a throw that this fault keeps from being completed; empty for any other."""
    drive, against, there = ("SP", "SM", "KP") if to == "plus" else ("SM", "SP", "KM")
    if not is_detected(table, fault.element):
        return ""
    dead = fault.sticks(drive, 0) or fault.sticks("BS", 0) or fault.sticks(against, 1)
    if dead or fault.is_own("stuck"):
        return "not-moving"
    short = fault.is_own(*_SHORT) or fault.sticks(there, 0)
    return "not-arrived" if short else ""


def strands(fault: Fault) -> bool:
    """Whether a throw may leave the point between its ends."""
    misleads = fault.sticks("KP", 1) or fault.sticks("KM", 1)  # The unit then stops the motor.
    return misleads or fault.is_own(*_SHORT)


def unproves_crossing(table: Table, fault: Fault, *, closing: bool) -> bool:
    name = fault.element
    crossing = table.station.crossings.get(name)
    if crossing is None:
        return False
    if table.has(name, "KW") and (fault.is_own("burnt-lamp") or fault.sticks("KW", 0)):
        return True
    return (crossing.barriers and table.has(name, "KD")) and (
        fault.is_own("broken-barrier")
        or (closing and fault.is_own("stuck-barrier"))
        or fault.sticks("KD", 0)
        or fault.sticks("KU", 1)
        or fault.sticks("W", 0)
    )


def frees_key(table: Table, fault: Fault) -> bool:
    return (fault.element in table.station.key_locks and table.has(fault.element, "D")) and (
        fault.is_own("forced", "no-detection") or fault.sticks("D", 0) or fault.sticks("P", 1)
    )


def lamp_of(fault: Fault) -> str:
    """The lamp that a signal's fault is about, if it is about one."""
    if fault.wire is None:
        return fault.words[0] if fault.words else ""
    letters = fault.wire.role[:-1].lstrip("KR")
    return next((lamp for lamp, its in LAMPS.items() if its == letters), "")


def coil_of(table: Table, signal: str, lamp: str, aspect: str) -> str:
    """The output that lights a lamp in this aspect; empty if it is not lit."""
    if lamp not in lamps_of(table, signal, aspect):
        return ""
    upper, coil = upper_of(table, signal)[aspect.partition("/")[2] or "stop"]
    return coil if lamp == upper else f"{LAMPS[lamp]}P"


def darkens(table: Table, fault: Fault, aspect: str) -> bool:
    """Whether it takes the proving from a lamp of this aspect."""
    lamp = lamp_of(fault) if fault.element in table.station.signals else ""
    if not lamp or not table.has(fault.element, f"{LAMPS[lamp]}S"):
        return False
    if aspect == "stop":
        lit, unfed = lamp in LIT_WHEN_DROPPED, fault.sticks(f"{LAMPS[lamp]}P", 1)
    else:
        coil = coil_of(table, fault.element, lamp, aspect)
        lit, unfed = bool(coil), fault.sticks(coil, 0)
    own = coil_of(table, fault.element, lamp, aspect) or f"{LAMPS[lamp]}P"
    lit = lit and table.has(fault.element, own)
    return lit and (unfed or fault.is_own("burnt", "short") or fault.sticks(f"{LAMPS[lamp]}S", 0))
