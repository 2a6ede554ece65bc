"""The railway as the unit's wires meet it: output levels in, input levels out."""

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache, partial
from typing import Any, NamedTuple, Protocol

from field_sim.changes import Change, FieldError, Input, State
from field_sim.elements import class_of
from field_sim.elements.base import Element, Fault, Part
from field_sim.elements.contact import Contact
from field_sim.faults import check_target, read_fault
from field_sim.layout import Position, Station, Wire
from field_sim.next_station import NextStation
from field_sim.timers import Callback, Timer, Timers
from field_sim.wire_index import wire_index


class Actor(Protocol):
    """Something that lives in the field, such as its trains.

    One that can have faults also has `owns(target)`, `fault(now, target, kind, args)` and
    `repair(now, target)`. If those wait for an occasion, it has `take_idle()` too.
    """

    def restore(self, now: float) -> None: ...


class _Elements(Mapping[str, Any]):
    """Each element is made when first used: until then it is as `_start` found it."""

    def __init__(self, field: "Field") -> None:
        self._field = field
        self.made: dict[str, Element] = {}

    def __getitem__(self, name: str) -> Any:
        if name not in self.made:
            self.made[name] = class_of(self._field.station, name)(self._field, name)
        return self.made[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._field.station.kinds)

    def __len__(self) -> int:
        return len(self._field.station.kinds)


class _Start(NamedTuple):
    values: dict[int, int]
    inputs: dict[int, int]
    states: dict[tuple[str, str], str | float]
    coils: Mapping[str, Mapping[str, int]]
    commanded: dict[int, int]
    restless: tuple[str, ...] = ()
    """Elements with an inverted output, which may start to move at level 0."""


class Field:
    """Every method that takes `now` first runs the timers due by then, each at its own time."""

    def __init__(
        self,
        station: Station,
        *,
        seed: int = 0,
        now: float = 0.0,
        positions: Mapping[str, Position] | None = None,
        lit: frozenset[int] = frozenset(),
    ) -> None:
        """`lit` has the outputs of signals that have long been at level 1."""
        start = _start(station, lit)
        self._set_up(station, seed, now, start)
        for name, position in (positions or {}).items():
            if name not in station.points:
                raise FieldError(f"the station has no point {name}", name, station.points)
            self.elements[name].crank(now, position)
        for name in start.restless:
            self.elements[name].update(now)
        self._changes.clear()

    def _set_up(self, station: Station, seed: int, now: float, start: _Start) -> None:
        self.station = station
        self.seed = seed
        self.wiring = wire_index(station)
        self.inputs = start.inputs.copy()
        self.states = start.states.copy()
        self.first_coils = start.coils
        self.elements = _Elements(self)
        self.actors: list[Any] = []
        self._next_stations = [NextStation(self, line) for line in station.lines.values()]
        self._heard = {name for line in station.lines.values() for name in (line.ask, line.grant)}
        self._values = start.values.copy()  # What each input's relay would do if it were sound.
        self._contacts: dict[str, Contact] = {}  # Only of wires that have had a fault.
        self._commanded = start.commanded.copy()
        self._acting = False  # An element sees all the relays of one command change together.
        self._faults: dict[tuple[str, str], Fault] = {}
        self._timers = Timers(now)
        self._changes: list[Change] = []
        self._watchers: list[Callable[[State], None]] = []

    # Time and changes

    @property
    def now(self) -> float:
        return self._timers.now

    @property
    def next_due(self) -> float:
        return self._timers.next_due

    def advance(self, now: float) -> float:
        """Returns the field's time, which is later than `now` if that is already past."""
        return self._timers.advance(now)

    def schedule(self, when: float, callback: Callback) -> Timer:
        return self._timers.schedule(when, callback)

    def emit(self, change: Change) -> None:
        self._changes.append(change)
        if isinstance(change, State):
            self.states[change.unit, change.facet] = change.value
            for watcher in self._watchers:
                watcher(change)

    def drain(self) -> list[Change]:
        """What changed since the last call, in time order."""
        changes, self._changes = self._changes, []
        return changes

    def watch(self, callback: Callable[[State], None]) -> None:
        self._watchers.append(callback)

    def attach(self, actor: Actor) -> None:
        self.actors.append(actor)

    # Wires

    def command(self, now: float, levels: Mapping[int, int]) -> None:
        """Take the unit's output levels. Their relays act together, one relay delay later."""
        now = self.advance(now)
        outputs = self.station.outputs
        changed = [
            (wire, int(bool(level) ^ wire.invert))
            for number, level in levels.items()
            if (wire := outputs.get(number)) and (wire.role or wire.name in self._heard)
        ]
        if changed:
            self.schedule(now + self.station.relay_delay, partial(self._act, changed))
            self.advance(now)

    def _act(self, changed: list[tuple[Wire, int]], now: float) -> None:
        self._acting = True
        for wire, value in changed:
            self._commanded[wire.number] = value
            self._pass_on(wire, now, value)
        self._acting = False
        for owner in dict.fromkeys(wire.owner for wire, _ in changed if wire.role):
            self.elements[owner].update(now)

    def sense(self, now: float, wire: Wire, value: int) -> None:
        """An element works the relay of one of the unit's inputs."""
        if self._values.get(wire.number) != value:
            self._values[wire.number] = value
            self._pass_on(wire, now, value)

    def _pass_on(self, wire: Wire, now: float, value: int) -> None:
        if contact := self._contacts.get(wire.name):
            contact.feed(now, value)
        else:
            self._deliver(wire, now, value)

    def _deliver(self, wire: Wire, now: float, value: int) -> None:
        if wire.direction == "input":
            level = value ^ wire.invert
            if self.inputs.get(wire.number) != level:
                self.inputs[wire.number] = level
                self._changes.append(Input(now, wire.number, level))
        elif wire.role:
            element = self.elements[wire.owner]
            element.coils[wire.role] = value
            if not self._acting:
                element.update(now)
        else:
            for station in self._next_stations:
                station.hear(now, wire.name, value)

    def set_wire(self, now: float, name: str, value: int) -> None:
        """Set a plain input. Any other input is forced to the value until it is repaired."""
        wire = self.station.wires_by_name.get(name)
        if wire is None or wire.direction != "input":
            inputs = [wire.name for wire in self.station.inputs.values()]
            raise FieldError(f"{name} is not one of the unit's inputs", name, inputs)
        if value not in (0, 1):
            raise FieldError(f"a wire is 0 or 1, not {value}")
        if wire.role:
            self.fault(now, name, f"stuck-{value:d}")
        else:
            self.sense(self.advance(now), wire, int(value))

    # Vehicles put down by hand

    def occupy(self, now: float, section: str) -> None:
        self._section(section).occupy(self.advance(now))

    def vacate(self, now: float, section: str) -> None:
        """Take away what `occupy` put there. A train stays."""
        self._section(section).vacate(self.advance(now))

    def _section(self, name: str) -> Any:
        section = self.station.section_of(name)
        if section is None:
            raise FieldError(f"the station has no section {name}", name, self.station.sections)
        return self.elements[section]

    # Faults

    @property
    def faults(self) -> list[tuple[str, str, tuple[str, ...]]]:
        return [(fault.target, fault.kind, fault.args) for fault in self._faults.values()]

    def take_idle_faults(self) -> list[str]:
        """Those that have had no occasion to act, of all that were planted since the last call."""
        return [idle for a in self.actors if hasattr(a, "take_idle") for idle in a.take_idle()]

    def fault(self, now: float, target: str, kind: str, args: tuple[str, ...] = ()) -> None:
        now = self.advance(now)
        if actor := self._actor_of(target):
            actor.fault(now, target, kind, args)
            self._faults[target, kind] = Fault(target, kind, tuple(args), target, kind)
        else:
            self.inflict(now, read_fault(self.station, target, kind, args))

    def inflict(self, now: float, fault: Fault) -> None:
        """Start a checked fault. It takes the place of its like, and of its opposite."""
        part = self._part(fault.place)
        for key in (fault.key, *fault.replaces):
            part.faults.pop(key, None)
            self._faults.pop((fault.place, key), None)
        part.faults[fault.key] = self._faults[fault.place, fault.key] = fault
        part.broke(now, fault)
        part.update(now)

    def repair(self, now: float, target: str) -> None:
        """End the faults of an element and of its wires, or those of one wire."""
        now = self.advance(now)
        if actor := self._actor_of(target):
            actor.repair(now, target)
        elif not any(fault.target == target for fault in self._faults.values()):
            check_target(self.station, target)
        self._mend(now, [f for f in self._faults.values() if target in self._names(f)])

    def repair_all(self, now: float) -> None:
        now = self.advance(now)
        for target in dict.fromkeys(fault.target for fault in self._faults.values()):
            if actor := self._actor_of(target):
                actor.repair(now, target)
        self._mend(now, list(self._faults.values()))

    def restore(self, now: float) -> None:
        """No faults, no vehicles, plain wires normal, keys in and panels given back."""
        now = self.advance(now)
        self.repair_all(now)
        for actor in (*self.actors, *self._next_stations):
            actor.restore(now)
        for element in list(self.elements.made.values()):
            element.restore(now)
        for wire in self.wiring.plain:
            self.sense(now, wire, wire.normal or 0)

    def _mend(self, now: float, faults: list[Fault]) -> None:
        # All go before any part is told, so that no part shows a half-repaired state.
        ended: dict[Part, list[Fault]] = {}
        for fault in faults:
            del self._faults[fault.place, fault.key]
            ours = self._contacts.get(fault.place) or self.elements.made.get(fault.place)
            if ours and ours.faults.pop(fault.key, None):
                ended.setdefault(ours, []).append(fault)
        for part in sorted(ended, key=lambda part: isinstance(part, Contact)):
            part.mended(now, ended[part])
            part.update(now)

    def _names(self, fault: Fault) -> tuple[str, ...]:
        wire = self.station.wires_by_name.get(fault.place)
        return (fault.target, fault.place, *((wire.unit, wire.owner) if wire else ()))

    def _actor_of(self, target: str) -> Any:
        return next((a for a in self.actors if hasattr(a, "owns") and a.owns(target)), None)

    def _part(self, place: str) -> Part:
        if place in self.station.kinds:
            element: Element = self.elements[place]
            return element
        if place not in self._contacts:
            wire = self.station.wires_by_name[place]
            values = self._values if wire.direction == "input" else self._commanded
            value = values.get(wire.number, int(wire.invert))
            self._contacts[place] = Contact(self, value, partial(self._deliver, wire))
        return self._contacts[place]


@lru_cache(maxsize=32)
def _start(station: Station, lit: frozenset[int]) -> _Start:
    """The station at rest, worked out once."""
    field, coils = Field.__new__(Field), wire_index(station).coils.copy()
    commanded = {number: int(not station.outputs[number].invert) for number in lit}
    for number, value in commanded.items():
        wire = station.outputs[number]
        coils[wire.owner] = {**coils[wire.owner], wire.role: value}
    field._set_up(station, 0, 0.0, _Start({}, {}, {}, coils, commanded))
    for wire in station.inputs.values():
        field.sense(0.0, wire, 0 if wire.role else wire.normal or 0)
    for element in field.elements.values():
        element.update(0.0)
    restless = (n for n, own in coils.items() if any(own.values()) and n not in station.signals)
    return _Start(field._values, field.inputs, field.states, coils, commanded, tuple(restless))
