"""Automatic block signals, and the stretch of plain track that each one protects."""

from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from field_sim.layout import END, Line, Route, Signal, Station


class Block(NamedTuple):
    signal: str
    sections: tuple[str, ...]
    """In running order."""
    to: str
    """The next main signal, or else the last section."""
    opposed_by: tuple[str, ...] = ()
    """The routes that run over it the other way."""
    requires: tuple[tuple[str, int], ...] = ()
    """On a single line: the wire of its consent, and the value that lets trains run this way."""


def runs_past(route: Route, signal: Signal) -> bool:
    return (signal.from_section or "", signal.to_section or "") in pairwise(route.sections)


def is_automatic(station: Station, signal: Signal) -> bool:
    """As declared; or a main signal that starts no route, and that a train route runs past."""
    if signal.automatic or signal.kind != "main" or station.routes_from[signal.name]:
        return signal.automatic
    return any(r.kind == "train" and runs_past(r, signal) for r in station.routes.values())


def _legs(station: Station) -> list[tuple[str, str]]:
    """The section of each point and diamond, with each section that it leads to."""
    legs = [(p.section, leg) for p in station.points.values() for leg in (p.tip, p.plus, p.minus)]
    legs += [
        (d.section, e) for d in station.diamonds.values() for e in (*(d.a or ()), *(d.b or ()))
    ]
    return [(section, station.section_of(leg or END) or END) for section, leg in legs]


def _joined(station: Station) -> defaultdict[str, list[str]]:
    joined: defaultdict[str, list[str]] = defaultdict(list)
    plain = (pair for track in station.tracks for pair in pairwise(track))
    for one, other in (*plain, *_legs(station)):
        joined[one].append(other)
        joined[other].append(one)
    return joined


def block_of(station: Station, signal: Signal) -> Block | None:
    """None unless plain track leads from it to the next main signal, or to the track's end."""
    joined, worked = _joined(station), {section for section, _ in _legs(station)}
    mains = {
        (s.from_section, s.to_section): s.name for s in station.signals.values() if s.kind == "main"
    }
    way = [signal.from_section or "", signal.to_section or END]
    while (here := way[-1]) not in (END, *worked, *way[1:-1]):
        onward = [name for name in joined[here] if name != way[-2]]
        if len(onward) != 1:
            return None
        way += onward
        if onward == [END] or (here, way[-1]) in mains:
            to = mains.get((here, way[-1]), here)
            return Block(
                signal.name, tuple(way[1:-1]), to, _opposing(station, way), _consent(station, way)
            )
    return None


def _opposing(station: Station, way: list[str]) -> tuple[str, ...]:
    """`way` is a block, with a section more at each end."""
    back = set(pairwise(way[:0:-1]))
    starts = {name: signal.from_section for name, signal in station.signals.items()}
    return tuple(
        name
        for name, route in station.routes.items()
        if not back.isdisjoint(pairwise((starts.get(route.signal), *route.sections)))
    )


def _consent(station: Station, way: list[str]) -> tuple[tuple[str, int], ...]:
    for line in station.lines.values():
        for behind, here in pairwise(way[:-1]):
            if here not in line.sections:
                continue
            if behind in line.sections:
                outwards = line.sections.index(behind) < line.sections.index(here)
            elif line.sections[1:]:
                outwards = here == line.sections[0]
            else:
                beyond = way[way.index(here, 1) + 1]
                outwards = _homeliness(station, line, behind) > _homeliness(station, line, beyond)
            return ((line.held, int(outwards)),)
    return ()


def _homeliness(station: Station, line: Line, node: str) -> tuple[int, int, int, str]:
    """Of the track on one side of a line of one section. This station is where its departures
    start, or else where the points are, or else the routes."""
    joined, side, edge = _joined(station), {END, *line.sections}, {node}
    while edge := edge - side:
        side |= edge
        edge = {other for each in edge for other in joined[each]}
    side -= {END, *line.sections}
    starts = {name for name, signal in station.signals.items() if signal.from_section in side}
    routes = [route for route in station.routes.values() if route.signal in starts]
    points = sum(point.section in side for point in station.points.values())
    return sum(route.requires.get(line.held, 0) for route in routes), points, len(routes), node


@lru_cache(maxsize=32)
def blocks_of(station: Station) -> Mapping[str, Block]:
    """By their signals."""
    automatic = (s for s in station.signals.values() if is_automatic(station, s))
    return {s.name: block for s in automatic if (block := block_of(station, s))}


def next_signal(station: Station, route: Route) -> str:
    """What the route's signal announces: the first block signal that it runs past, or its end."""
    if route.kind == "train" and (blocks := blocks_of(station)):
        passed = {
            b.sections[0]: n for n, b in blocks.items() if runs_past(route, station.signals[n])
        }
        return next((passed[name] for name in route.sections if name in passed), route.to)
    return route.to
