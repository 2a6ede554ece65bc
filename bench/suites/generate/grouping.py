"""Which routes are tested against each other, and which together. The work per route is bounded."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

from bench.suites.generate.table import Table, points_of
from field_sim.layout import Route

BLOCK = 80
"""Every pair of routes is tested within a block of at most this many."""


class Blocks:
    """A station's routes in blocks. Routes that can meet stay in one block as far as they fit."""

    def __init__(self, table: Table, routes: Sequence[Route], size: int) -> None:
        self._table = table
        self.blocks: list[list[Route]] = []
        for area in _areas(table, routes):
            for start in range(0, len(area), size):
                part = area[start : start + size]
                if not self.blocks or len(self.blocks[-1]) + len(part) > size:
                    self.blocks.append([])
                self.blocks[-1] += part
        self._number = {r.name: n for n, block in enumerate(self.blocks) for r in block}
        # For each element, one route from each block that uses it.
        self._users: defaultdict[str, dict[int, Route]] = defaultdict(dict)
        for route in routes:
            for element in table.resources(route):
                self._users[element].setdefault(self._number[route.name], route)

    def beside(self, route: Route) -> list[Route]:
        return [other for other in self.blocks[self._number[route.name]] if other is not route]

    def ends(self, signal: str) -> list[str]:
        """The sections at which a route from it might end: all, or with several blocks, its own."""
        table = self._table
        own = [route for route in table.starting_at[signal] if route.name in self._number]
        if not (own and self.blocks[1:]):
            return list(table.station.sections)
        block = self.blocks[self._number[own[0].name]]
        return list(dict.fromkeys(s for route in block for s in (*route.sections, *route.approach)))

    def near(self, route: Route) -> list[Route]:
        """All in its block, all that are listed, and for each element one of another block."""
        table, own = self._table, self._number[route.name]
        found = [*self.beside(route), *(table.station.routes[n] for n in table.listed[route.name])]
        for element in table.resources(route):
            users = self._users[element]
            found += next(([r] for number, r in users.items() if number != own), [])
        once = {other.name: other for other in found if other.name in self._number}
        return [other for other in once.values() if other is not route]


def _areas(table: Table, routes: Sequence[Route]) -> list[list[Route]]:
    """The routes that are joined by elements or listed conflicts, each area in table order."""
    parent: dict[str, str] = {}

    def root(name: str) -> str:
        while (up := parent.setdefault(name, name)) != name:
            parent[name] = name = parent[up]
        return name

    for route in routes:
        for name in (*table.resources(route), route.to, *route.conflicts):
            parent[root(name)] = root(route.name)
    areas: defaultdict[str, list[Route]] = defaultdict(list)
    for route in routes:
        areas[root(route.name)].append(route)
    return list(areas.values())


def rounds(table: Table, block: Sequence[Route], wanted: Collection[str]) -> Iterator[list[Route]]:
    """Sets of routes that can be set together, until each wanted one has met all that fit.

    Greedy. A set of routes is an integer with a bit for each.
    """
    fits = [sum(1 << j for j, b in enumerate(block) if table.compatible(a, b)) for a in block]
    mask = sum(1 << j for j, route in enumerate(block) if route.name in wanted)
    untried = [each if mask >> j & 1 else each & mask for j, each in enumerate(fits)]
    before = 0
    for anchor in range(len(block)):
        while untried[anchor]:
            chosen, allowed = 1 << anchor, fits[anchor]
            while allowed:
                gain, _, _, best = max(
                    ((untried[j] & chosen).bit_count(), before >> j & 1, untried[j].bit_count(), j)
                    for j in _members(allowed)
                )
                if not gain:
                    break
                chosen, allowed = chosen | 1 << best, allowed & fits[best]
            for member in _members(chosen):
                untried[member] &= ~chosen
            before = chosen
            yield [block[member] for member in _members(chosen)]


def _members(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


@dataclass
class _Group:
    routes: list[Route] = field(default_factory=list)
    claims: dict[str, object] = field(default_factory=dict)


def apart(table: Table, routes: Sequence[Route], most: int, *, trains: bool) -> list[list[Route]]:
    """Groups of routes that can be set and released with no effect on each other; with `trains`,
    approached too. Without, one may lead into another."""
    groups: list[_Group] = []
    filling: list[_Group] = []
    for route in routes:
        alone = [route.name, route.signal, *route.sections]
        if trains:
            alone += [*route.overlap, *route.approach, *table.behind(route)]
        claims: dict[str, object] = {
            **points_of(route),
            **route.requires,
            **dict.fromkeys((*route.fouling, *table.listed[route.name]), "kept clear"),
            **dict.fromkeys(alone, route.name),
        }
        fitting = (g for g in filling if all(g.claims.get(k, v) == v for k, v in claims.items()))
        fitting = (g for g in fitting if all(table.compatible(route, r) for r in g.routes))
        group = next(fitting, None)
        if group is None:
            groups.append(group := _Group())
            filling = [*filling[-BLOCK:], group]
        group.routes.append(route)
        group.claims.update(claims)
        if len(group.routes) == most:
            filling = [other for other in filling if other is not group]
    return [group.routes for group in groups]
