"""The wires that are no condition of a route: outputs, and the inputs that prove or ask."""

from collections.abc import Iterable, Iterator, Mapping

from bench.session.facts import WIRE, Condition
from bench.suites.coverage.index import Index
from bench.suites.coverage.relays import Relays
from field_sim.relays import LAMPS

_THROWS = {"plus": "SP", "minus": "SM"}
_PROVING = {f"{letters}S": lamp for lamp, letters in LAMPS.items()}


class Effects:
    """An output is checked by a step that waited for what its change brought about."""

    def __init__(self, index: Index, relays: Relays, field: Mapping[str, str]) -> None:
        self._index, self._relays = index, relays
        self._states = dict(field)
        self._were: dict[str, str] = {}
        """The earlier state of each element that has changed since the last expectation."""
        self._changed: set[str] = set()
        self._rose: set[str] = set()

    def begin_anew(self) -> None:
        self._were.clear()
        self._changed.clear()
        self._rose.clear()

    def outputs(self, values: Mapping[str, int]) -> None:
        self._changed ^= values.keys()
        self._rose.update(name for name, value in values.items() if value)

    def state(self, unit: str, value: str) -> None:
        self._were.setdefault(unit, self._states.get(unit, ""))
        self._states[unit] = value

    @property
    def any(self) -> bool:
        return bool(self._changed or self._rose)

    def shown_by(self, condition: Condition, text: str) -> list[str]:
        """Of a condition that has come true."""
        (unit, facet), wires = condition.key, self._index.station.wires_by_name
        if facet == WIRE:
            was = int(unit not in self._relays.up)
            return [unit] if unit in self._changed and not condition.holds(was) else []
        if facet != "state" or unit not in self._were or condition.holds(self._were[unit]):
            return []
        own = self._index.of_element.get(unit, ())
        if unit in self._index.station.points:
            roles = () if condition.holds("between") else (_THROWS.get(self._states[unit]), "BS")
            return [name for name in own if wires[name].role in roles and name in self._rose]
        vague = any(map(condition.holds, ("senseless", "dark"))) or "or" in text.split()
        if vague or condition.wanted == "proceed" or condition.negative:
            return []
        return [name for name in own if name in self._changed]


def unproved(index: Index, relays: Relays, signal: str) -> list[str]:
    """The proving inputs that are down although their lamps are commanded to light."""
    lit, wires = relays.lamps(signal), index.station.wires_by_name
    own = (name for name in index.of_element.get(signal, ()) if name not in relays.up)
    return [name for name in own if _PROVING.get(wires[name].role) in lit]


class Answers:
    """Such an input is checked when it alone changes, and the unit's outputs answer that."""

    def __init__(self, index: Index, relays: Relays) -> None:
        self._index, self._relays = index, relays
        self._waiting: tuple[str, float, set[str]] | None = None
        """The input, until when, and the elements that would answer it."""

    def forget(self) -> None:
        self._waiting = None

    def inputs(self, values: Mapping[str, int], time: float, clear: Iterable[str]) -> None:
        """`clear` names the routes whose signals are clear."""
        index, station, self._waiting = self._index, self._index.station, None
        if len(values) != 1:
            return
        [name] = values
        wire = station.wires_by_name[name]
        asks = wire.role in ("LP", "LM") and values[name]
        if asks or (wire.role in _PROVING and name in unproved(index, self._relays, wire.owner)):
            answering = {wire.owner}
        else:
            routes = (station.routes[route] for route in clear)
            answering = {r.signal for r in routes if self._bears_on(wire.owner, r.name)}
        if wire.role == "J" and not values[name]:
            guards = (n for n, block in index.table.blocks.items() if wire.owner in block.sections)
            answering.update(filter(self._relays.invites, guards))
        limit = station.practice.reaction + station.practice.lamp_proving
        self._waiting = name, time + limit, answering

    def _bears_on(self, element: str, route: str) -> bool:
        station, named = self._index.station, self._index.cells[route]
        panel = station.panels.get(element)
        if panel:
            return any(point in named for point in panel.points)
        return element in station.crossings and element in named

    def outputs(self, elements: Iterable[str], time: float) -> Iterator[str]:
        if self._waiting:
            name, until, answering = self._waiting
            if time <= until and not answering.isdisjoint(elements):
                self._waiting = None
                yield name
