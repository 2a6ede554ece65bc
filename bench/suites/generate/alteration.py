"""What an alteration of a station can have touched."""

import dataclasses
import math
import random
from collections.abc import Iterator
from typing import NamedTuple

from bench.suites.generate.table import points_of
from field_sim.blocks import blocks_of
from field_sim.layout import Route, Station

SAMPLE = 0.1
"""The share of the other routes that is tested too."""


class Alteration(NamedTuple):
    routes: frozenset[str]
    """Those whose row has changed, or that name an element which has."""
    elements: frozenset[str]
    """Those that have changed, or whose wires have; and the signals of changed rows."""
    near: frozenset[str]
    """Routes that share an element with one of those, and the sample of the rest."""

    def summary(self) -> str:
        changed = ", ".join(sorted(self.routes)) or "none"
        return f"Routes changed: {changed}. {len(self.near)} others get one test each."


def _named(route: Route) -> Iterator[str]:
    yield from (route.signal, route.to, *route.sections, *route.overlap, *route.fouling)
    yield from (*points_of(route), *route.approach, *route.crossings, *route.key_locks)
    yield from route.requires


def _elements(station: Station) -> dict[str, list[object]]:
    """All that is said of each element and plain wire."""
    groups = (station.sections, station.points, station.signals, station.diamonds)
    others = (station.crossings, station.key_locks, station.panels)
    said: dict[str, list[object]] = {n: [e] for g in (*groups, *others) for n, e in g.items()}
    for line in station.lines.values():
        wires = (line.held, line.asked, line.ask, line.grant)
        said[line.sections[0]] += [line, *(station.wires_by_name[name] for name in wires)]
    for name, block in blocks_of(station).items():
        said[name].append(block)
    for wire in station.wires:
        said.setdefault(wire.owner if wire.role else wire.name, []).append(
            dataclasses.astuple(wire)
        )
    return said


def alteration(old: Station, new: Station) -> Alteration:
    before, after = _elements(old), _elements(new)
    everything = (old.practice, old.line_speed) != (new.practice, new.line_speed)
    everything |= old.announced_as != new.announced_as
    elements = {
        n for n in before.keys() | after.keys() if everything or before.get(n) != after.get(n)
    }
    for station in (old, new):
        elements.update(
            p for n in elements & station.panels.keys() for p in station.panels[n].points
        )
    rows = [
        (station, route)
        for station, other in ((old, new), (new, old))
        for name, route in station.routes.items()
        if other.routes.get(name) != route or not elements.isdisjoint(_named(route))
    ]
    changed = {route.name for _, route in rows}
    # A conflict holds both ways, so one that came or went changes the other route too.
    for name in list(changed):
        listed = [{*s.routes[name].conflicts} if name in s.routes else set() for s in (old, new)]
        changed |= listed[0] ^ listed[1]
    touched = {name for _, route in rows for name in _named(route)}
    rest = [route for name, route in new.routes.items() if name not in changed]
    near = {route.name for route in rest if not touched.isdisjoint(_named(route))}
    far = [route.name for route in rest if route.name not in near]
    chance = random.Random(" ".join(sorted(changed | elements)))
    near.update(chance.sample(far, math.ceil(len(far) * SAMPLE)))
    elements.update(route.signal for _, route in rows)
    return Alteration(frozenset(changed & new.routes.keys()), frozenset(elements), frozenset(near))
