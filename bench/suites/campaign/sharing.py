"""Which cases do not touch, and so can share a scenario."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from bench.suites.campaign.means import rival_of
from bench.suites.campaign.script import Script, Turn
from bench.suites.campaign.situations import Situation
from bench.suites.generate.table import Table, must_be_clear, points_of
from bench.suites.written import can_be_laid
from field_sim.layout import Position, Route

MOST = 16
"""Cases in one scenario. A safety finding costs all of them their verdict."""
_LONGER = 0.4
"""A case joins a scenario only if that grows by no more than this share of the case's time."""


class Ground(NamedTuple):
    """The part of the station that a case takes up."""

    works: frozenset[str]
    """What it breaks, occupies, throws or lights. No other case may have to do with these."""
    needs: frozenset[str]
    """What it only relies on, as others may."""
    routes: tuple[str, ...]

    @property
    def names(self) -> frozenset[str]:
        return self.works.union(self.needs, self.routes)


def ground_of(
    table: Table, elements: Iterable[str], state: str, situation: Situation | None
) -> Ground:
    station = table.station
    works, needs = set(elements), set[str]()
    routes = list(situation.routes) if situation else []
    if state == "worked":
        works.update([name for name, point in station.points.items() if point.section in works])
    if situation and state in ("passing", "cancelling"):
        route = situation.route
        works.update(route.points, route.sections if state == "passing" else route.approach)
        works.update(route.crossings)
        routes += filter(None, [rival_of(table, route)])
    for line in filter(None, map(table.line_of, list(works))):
        works.update(line.parts)
    for route in routes:
        works.update((route.signal, *table.distants[route.signal]))
        needs.update((*_relied_on(table, route), *route.crossings))
        works.update(table.block_ahead(route))
    for name, block in table.blocks.items():
        if name in works:
            works.update((block.to, *block.sections))
            for each in filter(None, (block, table.blocks.get(block.to))):
                works.update(wire for wire, _ in each.requires)
            works.update(station.routes[other].signal for other in block.opposed_by)
    for name in list(works):
        if panel := station.panels.get(name):
            works.update(panel.points)
        elif crossing := station.crossings.get(name):
            needs.update(crossing.sections)
            needs.update(crossing.approach)
            # A train that approaches by another route may close it.
            needs.update(s for r in table.routes if name in r.crossings for s in r.approach)
        elif (signal := station.signals.get(name)) and signal.main:
            needs.add(signal.main)
    for names in (works, needs):
        names.update([p.coupled for name in names if (p := station.points.get(name)) and p.coupled])
    works.update([p.name for p in station.points.values() if p.by_hand and p.name in needs])
    for name in (works | needs) & station.points.keys():
        needs.update((station.points[name].section, table.panel_of.get(name, name)))
    return Ground(frozenset(works), frozenset(needs - works), tuple(r.name for r in routes))


def _relied_on(table: Table, route: Route) -> Iterator[str]:
    yield from (*route.sections, *must_be_clear(route), *route.approach, *table.behind(route))
    yield from (route.to, *points_of(route), *route.key_locks, *route.requires)


def touch(table: Table, one: Ground, other: Ground) -> bool:
    routes = table.station.routes
    return not (
        one.works.isdisjoint(other.works)
        and one.works.isdisjoint(other.needs)
        and other.works.isdisjoint(one.needs)
        and all(table.compatible(routes[a], routes[b]) for a in one.routes for b in other.routes)
    )


def groups(table: Table, grounds: Sequence[Ground], scripts: Sequence[Script]) -> list[list[int]]:
    """Every case's number once. A scenario takes as long as its longest case, so the longest go
    together, and among them first those that have most in their way."""
    seconds = [script.seconds for script in scripts]
    kinds = {ground: number for number, ground in enumerate(dict.fromkeys(grounds))}
    touching = [{n for other, n in kinds.items() if touch(table, one, other)} for one in kinds]
    queues = [deque[int]() for _ in kinds]
    in_the_way = [0.0] * len(kinds)
    for case in sorted(range(len(grounds)), key=lambda case: -seconds[case]):
        queues[kinds[grounds[case]]].append(case)
    for kind, queue in enumerate(queues):
        load = sum(seconds[case] for case in queue)
        for other in touching[kind]:
            in_the_way[other] += load
    made = []
    while waiting := [kind for kind, queue in enumerate(queues) if queue]:
        waiting.sort(key=lambda kind: (-seconds[queues[kind][0]], -in_the_way[kind]))
        group, barred, lies = list[int](), set[int](), dict[str, Position]()
        waits: dict[Turn, float] = {}
        for kind in waiting:
            if kind in barred or len(group) == MOST:
                continue
            script = scripts[queues[kind][0]]
            own = {turn: beat.seconds for turn, beat in script.turns.items()}
            added = sum(max(0.0, own[turn] - waits.get(turn, 0.0)) for turn in own)
            if group and added > _LONGER * seconds[queues[kind][0]]:
                continue
            wanted = {**lies, **script.lies}
            if not group or wanted == lies or can_be_laid(table.station, wanted):
                lies = wanted
                waits.update({turn: max(own[turn], waits.get(turn, 0.0)) for turn in own})
                group.append(queues[kind].popleft())
                barred |= touching[kind]
                for other in touching[kind]:
                    in_the_way[other] -= seconds[group[-1]]
        made.append(sorted(group))
    return sorted(made)
