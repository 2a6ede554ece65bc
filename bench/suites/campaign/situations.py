"""The routes that each element bears on, and the part that it plays in them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from bench.base.language import said
from bench.operators.orders import can_be_asked_for
from bench.suites.campaign.faults import Fault, coil_of, lamp_of
from bench.suites.generate.aspects import aspect_of, distant_aspect
from bench.suites.generate.table import Table, must_be_clear, points_of
from field_sim.layout import Route

STATES = ("idle", "worked", "setting", "clear", "passing", "cancelling")
"""In the first two no route is set."""

_HELD = ("setting", "clear", "passing", "cancelling")
_SUPERVISED = ("setting", "clear")


@dataclass(frozen=True, eq=False)
class Situation:
    """A route, with the one after it where that is set too."""

    route: Route
    onward: Route | None
    aspects: dict[str, str]
    """What the signals then show: the route's, its distants, and the onward route's."""

    @property
    def name(self) -> str:
        return (
            said(f"{self.route.name} then {self.onward.name}") if self.onward else self.route.name
        )

    @property
    def routes(self) -> tuple[Route, ...]:
        return (self.route, self.onward) if self.onward else (self.route,)


class Bearing(NamedTuple):
    situation: Situation
    part: str
    """Bearings with the same part try the same thing of the element."""
    states: tuple[str, ...]


def bearings(table: Table) -> dict[str, list[Bearing]]:
    """By element or plain wire, in the order of the locking table."""
    found: dict[str, list[Bearing]] = {}
    for route in (r for r in table.routes if can_be_asked_for(table.station, r)):
        for number, situation in enumerate(_situations(table, route)):
            parts = [*_signal_parts(table, situation), *(() if number else _parts(table, route))]
            for element, part, states in parts:
                found.setdefault(element, []).append(Bearing(situation, part, states))
    return found


def _situations(table: Table, route: Route) -> Iterator[Situation]:
    """One for each speed at the next signal. One in which the signal cannot clear is left out."""
    following = table.starting_at[route.to] if route.kind == "train" else []
    following = [r for r in following if can_be_asked_for(table.station, r)]
    onwards = {
        r.speed: r for r in following[::-1] if r.kind == "train" and table.compatible(route, r)
    }
    for onward in (None, *onwards.values()):
        routes = {r.signal: r for r in (route, onward) if r}
        aspects = {signal: aspect_of(table, signal, routes) for signal in routes}
        if "stop" not in aspects.values():
            for distant in table.distants[route.signal]:
                aspects[distant] = distant_aspect(table, distant, aspects[route.signal])
            for block in table.block_ahead(route)[:1]:
                aspects[block] = aspect_of(table, block, routes)
            yield Situation(route, onward, aspects)


def _signal_parts(table: Table, situation: Situation) -> Iterator[tuple[str, str, tuple[str, ...]]]:
    for signal, aspect in situation.aspects.items():
        if situation.onward and signal == situation.onward.signal:
            yield signal, "announced", ("clear",)
        elif signal in table.blocks:
            yield signal, aspect, ("clear",)
        else:
            yield signal, aspect, _SUPERVISED


def _parts(table: Table, route: Route) -> Iterator[tuple[str, str, tuple[str, ...]]]:
    clear = must_be_clear(route)
    for section in route.sections:
        yield section, "run over" if section in clear else "shunted onto", _HELD
    for section in (*route.overlap, *route.fouling):
        if section not in route.sections:
            yield section, "beside", _SUPERVISED
    for name in table.block_ahead(route)[1:]:
        if name not in clear:
            yield name, "in the block ahead", ("clear",)
    for section in route.approach:
        yield section, "approach", ("cancelling",)
    for point, position in points_of(route).items():
        own = point in route.points
        yield (
            point,
            f"{'run over' if own else 'protecting'} {position}",
            _HELD if own else _SUPERVISED,
        )
    for panel in dict.fromkeys(table.panel_of[p] for p in points_of(route) if p in table.panel_of):
        yield panel, "locked out", _SUPERVISED
    for name in (*route.crossings, *route.key_locks):
        yield name, "required", _HELD
    for name, value in route.requires.items():
        yield name, f"required {value}", _SUPERVISED
    for line in table.station.lines.values():
        for name in line.parts if route.requires.get(line.held) else ():
            yield name, "holding the consent", ("clear", "passing", "cancelling")


def representatives(table: Table, fault: Fault, found: list[Bearing]) -> list[Bearing]:
    """The first bearing of each part. Of a signal's aspects, those in which the fault differs."""
    chosen: dict[object, Bearing] = {}
    for bearing in found:
        key: object = bearing.part
        if fault.element in table.station.signals:
            key = _as_the_fault_sees_it(table, fault, bearing)
        chosen.setdefault(key, bearing)
    if fault.wire and fault.element in table.station.signals:
        # A relay that is never worked has one aspect to be tried in; any other, the one it serves.
        return [chosen.get(True) or bearing for bearing in list(chosen.values())[:1]]
    return list(chosen.values())


def _as_the_fault_sees_it(table: Table, fault: Fault, bearing: Bearing) -> object:
    aspect, lamp = bearing.situation.aspects[fault.element], lamp_of(fault)
    coil = coil_of(table, fault.element, lamp, aspect)
    if fault.wire:
        serves = coil == fault.wire.role or (bool(coil) and fault.wire.direction == "input")
        return serves and bearing.part != "announced"
    here, _, ahead = aspect.partition("/")
    if bearing.part == "announced":
        return "announced", bool(coil)
    if not lamp:
        return ahead
    if lamp in ("yellow", "green"):
        return coil
    return here if coil or fault.kind == "stuck-on" else ""
