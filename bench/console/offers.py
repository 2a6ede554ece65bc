"""What can be done to an element or a wire, each as the step that does it."""

from collections.abc import Iterator
from typing import NamedTuple

from bench.console.entries import quoted
from bench.console.status import Status
from bench.steps.operator import COMMANDS
from field_sim.faults import faults_of
from field_sim.layout import Station
from field_sim.trains.traffic import consists_of

_MEANINGS = {
    "S+": "throw to plus",
    "S-": "throw to minus",
    "NS+": "emergency throw to plus",
    "NS-": "emergency throw to minus",
    "ZRV": "clear a cut-through",
    "ZAV": "emergency locking",
    "ZZAV": "end emergency locking",
    "STUJ": "put to stop",
    "DN": "clear again",
    "PN": "call-on",
    "RC": "cancel the route",
    "NUZ": "emergency release",
    "RESET": "reset the axle counter",
    "UK": "release the key",
    "ZUK": "lock the key",
    "UZ": "close",
    "ZUZ": "open",
    "PST": "offer local control",
    "ZPST": "take local control back",
}


class Offer(NamedTuple):
    line: str
    meaning: str = ""


def offers(station: Station, status: Status, name: str, *, wire: bool = False) -> list[Offer]:
    word = quoted(name)
    mend = [Offer(f"repair {word}", ", ".join(f)) for f in [status.faults_on(station, name)] if f]
    usual = _for_wire(station, name) if wire else _for_element(station, status, name)
    faults = (" ".join((kind, *map(quoted, args))) for kind, args in faults_of(station, name))
    return [*mend, *usual, *(Offer(f"fault {word} {fault}") for fault in faults)]


def _for_wire(station: Station, name: str) -> Iterator[Offer]:
    wire = station.wires_by_name[name]
    if wire.direction == "input":
        for value in "01":
            yield Offer(f"set {quoted(name)} {value}", "force, until repaired" if wire.role else "")


def _for_element(station: Station, status: Status, name: str) -> Iterator[Offer]:
    kind, word = station.kinds[name], quoted(name)
    if kind == "section":
        yield from _vehicles(station, status, name)
    for route in station.routes.values():
        if route.signal == name:
            yield Offer(f"operator {quoted(route.name)} SET", f"{route.kind} route to {route.to}")
    counts_axles = kind == "section" and station.sections[name].detection == "axle-counter"
    distant = kind == "signal" and station.signals[name].kind == "distant"
    for command in () if distant else COMMANDS.get(kind, ()):
        if command != "RESET" or counts_axles:
            yield Offer(f"operator {word} {command}", _MEANINGS.get(command, ""))
    if any(line.sections[0] == name for line in station.lines.values()):
        yield Offer(f"operator {word} ZTS", "ask for the line")
        yield Offer(f"operator {word} UTS", "grant the line")
    if kind == "section" and station.has_topology:
        yield from _new_trains(station, status, name)
    elif kind in ("point", "derailer", "diamond"):
        yield from _vehicles(station, status, station.section_of(name) or name)
    elif kind == "key-lock":
        yield from (Offer(f"key {word} out", "take the key"), Offer(f"key {word} in", "return it"))
    elif kind == "panel":
        yield from (Offer(f"panel {word} {what}") for what in ("take", "return"))
        for point in station.panels[name].points:
            yield from (Offer(f"panel {word} {quoted(point)} {way}") for way in ("plus", "minus"))


def _vehicles(station: Station, status: Status, section: str) -> Iterator[Offer]:
    if status.state(section) == "occupied":
        yield Offer(f"vacate {quoted(section)}", "take the vehicle away")
    else:
        yield Offer(f"occupy {quoted(section)}", "put a vehicle on it")
    for train in status.trains:
        if section in train.sections:
            orders = ("start", "shunt", "stop", "reverse", "remove")
            yield from (Offer(f"{train.name} {order}") for order in orders)


def _new_trains(station: Station, status: Status, section: str) -> Iterator[Offer]:
    taken = {train.name for train in status.trains}
    name = next(f"train {n}" for n in range(1, len(taken) + 2) if f"train {n}" not in taken)
    kind = quoted(next(iter(consists_of(station))))
    for way, side in (("up", "right"), ("down", "left")):
        yield Offer(f"{name} {kind} on {quoted(section)} {way}", f"a train, facing {side}")
