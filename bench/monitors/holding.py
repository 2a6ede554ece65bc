"""What a route must still hold while a train runs through it. Any unit may hold more."""

from collections import deque
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from bench.base.language import said
from field_sim.layout import END, Position, Route, Station


class Progress(NamedTuple):
    """How far a train has come."""

    gone: int = 0
    """How many of the route's sections it is done with."""
    arrived: bool = False
    """Its head has reached the last section with detection."""


class Holding:
    def __init__(self, station: Station) -> None:
        self._station = station
        self._neighbours: dict[str, set[str]] = {}
        """Of each section, by the track plan."""
        for one, other in self._joints():
            first, second = station.section_of(one), station.section_of(other)
            if first and second:
                self._neighbours.setdefault(first, set()).add(second)
                self._neighbours.setdefault(second, set()).add(first)
        self._places: dict[tuple[str, str], int] = {}
        self._rivals: dict[tuple[str, str], bool] = {}

    def points(self, route: Route, train: Progress) -> dict[str, Position]:
        held = {} if train.arrived else dict(route.overlap_points)
        for point, position in (*route.flank.items(), *route.points.items()):
            if self.holds(route, point, train):
                held[point] = position
        return held

    def holds(self, route: Route, element: str, train: Progress) -> bool:
        """Of one of its points, flank points, crossings or key locks."""
        key = (route.name, element)
        if key not in self._places:
            self._places[key] = self._place(route, element)
        return train.gone <= self._places[key]

    def can_conflict(self, old: Route, new: Route) -> bool:
        """A route holds the most before its train has come."""
        if (pair := (old.name, new.name)) not in self._rivals:
            self._rivals[pair] = bool(self.conflict(old, new, Progress()))
        return self._rivals[pair]

    def conflict(self, old: Route, new: Route, train: Progress) -> tuple[str, str] | None:
        """The section, or else `old` itself, that keeps `new` from clearing, and how."""
        practice = self._station.practice
        locked = old.sections[train.gone :]
        shared = [section for section in new.sections if section in locked]
        last = old.sections[-1]
        if old.kind == new.kind == "shunt" and shared == [last] == [new.sections[-1]]:
            long = self._station.sections[last].length > practice.opposing_shunt_length
            shared = [] if long else shared
        if shared:
            return shared[0], said(f"over {shared[0]}")
        if old.signal != new.to and (mine := [s for s in new.overlap if s in locked]):
            return mine[0], said(f"with its overlap on {mine[0]}")
        if train.arrived or old is new:
            return None
        if old.name in new.conflicts or new.name in old.conflicts:
            return old.name, said("against a conflict that the locking table lists")
        needs = (*new.sections, *(() if practice.shared_overlaps else new.overlap))
        if new.signal != old.to and (its := [s for s in old.overlap if s in needs]):
            return its[0], said(f"over the overlap {its[0]}")
        return None

    def _place(self, route: Route, element: str) -> int:
        """The index of the section with which it may be freed, at the earliest."""
        station, sections = self._station, route.sections
        if crossing := station.crossings.get(element):
            return max((i for i, s in enumerate(sections) if s in crossing.sections), default=0)
        if key := station.key_locks.get(element):
            held = (*route.points, *route.flank)
            its = [self._place(route, p) for p in held if station.points[p].key_lock == element]
            return max([*its, sections.index(key.section) if key.section in sections else 0])
        point = station.points[element]
        if element in route.points and point.section in sections:
            return sections.index(point.section)
        # A flank point protects the route where their tracks meet. With no track plan that is
        # not known, but it is not before the route's first point.
        meets = self._nearest(point.section, sections)
        if meets is None:
            own = {station.points[name].section for name in route.points}
            meets = next((i for i, section in enumerate(sections) if section in own), 0)
        if point.coupled and point.coupled in route.points:
            return min(meets, self._place(route, point.coupled))
        return meets

    def _nearest(self, start: str, sections: tuple[str, ...]) -> int | None:
        distance, queue, found = {start: 0}, deque([start]), []
        while queue:
            here = queue.popleft()
            if here in sections:
                found.append((distance[here], sections.index(here)))
            elif not found:
                for other in self._neighbours.get(here, set()) - distance.keys():
                    distance[other] = distance[here] + 1
                    queue.append(other)
        return min(found)[1] if found else None

    def _joints(self) -> Iterator[tuple[str, str]]:
        station = self._station
        for track in station.tracks:
            yield from pairwise(track)
        for point in station.points.values():
            yield from ((point.name, leg or END) for leg in (point.tip, point.plus, point.minus))
        for diamond in station.diamonds.values():
            yield from ((diamond.name, end) for end in (*(diamond.a or ()), *(diamond.b or ())))


@lru_cache(maxsize=8)
def holding_of(station: Station) -> Holding:
    return Holding(station)
