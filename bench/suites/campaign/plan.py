"""Which cases a campaign has, and the scenarios that play them."""

import random
from bisect import bisect_right
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from math import comb, isqrt
from typing import Any, NamedTuple

from bench.base.errors import BenchError, suggest
from bench.config.station import LoadedStation
from bench.run.scenarios import Scenario
from bench.suites.campaign.cases import Case
from bench.suites.campaign.faults import Fault, every_fault
from bench.suites.campaign.means import can_be_worked
from bench.suites.campaign.parts import ROUTE, STATE, TAG, Part
from bench.suites.campaign.script import Script, lines_of
from bench.suites.campaign.sharing import Ground, ground_of, groups
from bench.suites.campaign.situations import STATES, Bearing, Situation, bearings, representatives
from bench.suites.generate.table import Table
from bench.suites.written import scenario_of

PAIRS = 500
"""How many pairs are drawn unless the user says."""
_SHARING = (("idle",), ("worked",), ("setting",), ("clear", "passing", "cancelling"))
"""States whose cases have their waits at the same stages, so that sharing them saves time."""


@dataclass(frozen=True)
class Choice:
    """An empty filter lets everything through."""

    elements: Sequence[str] = ()
    faults: Sequence[str] = ()
    states: Sequence[str] = ()
    routes: Sequence[str] = ()
    every_route: bool = False
    pairs: bool = False
    sample: int | None = None


class Entry(NamedTuple):
    faults: tuple[Fault, ...]
    state: str
    situation: Situation | None = None

    @property
    def name(self) -> str:
        where = f"{self.situation.name} " if self.situation else ""
        return f"{' + '.join(map(str, self.faults))}, {where}{self.state}"


@dataclass(frozen=True)
class SharedScenario(Scenario):
    cases: tuple[Part, ...] = ()

    def as_json(self) -> dict[str, Any]:
        return {**super().as_json(), "cases": [part._asdict() for part in self.cases]}


def campaign(source: LoadedStation, choice: Choice, seed: int) -> tuple[list[Entry], int]:
    """The cases chosen, and of how many. Raises `BenchError` if there is none."""
    table, chance = Table(source.station), random.Random(seed)
    faults = _chosen_faults(table, choice)
    found = {
        element: [b for b in own if not choice.routes or b.situation.route.name in choice.routes]
        for element, own in bearings(table).items()
    }
    if choice.pairs:
        entries, total = _pairs(faults, found, choice, chance)
    else:
        entries = [e for f in faults for e in _singles(table, f, found.get(f.element, []), choice)]
        total = len(entries)
        entries = [entries[i] for i in _drawn(total, choice.sample or total, chance)]
    if not entries:
        raise BenchError("there is nothing to run: no case fits all these options together.")
    return entries, total


def _chosen_faults(table: Table, choice: Choice) -> list[Fault]:
    station, faults = table.station, list(every_fault(table.station))
    _check("element or wire", choice.elements, [*station.kinds, *station.wires_by_name])
    _check("fault", choice.faults, list(dict.fromkeys(fault.kind for fault in faults)))
    _check("route", choice.routes, station.routes)
    _check("state", choice.states, STATES)
    return [
        fault
        for fault in faults
        if not choice.elements or {fault.element, fault.target}.intersection(choice.elements)
        if not choice.faults or fault.kind in choice.faults
    ]


def _check(what: str, names: Iterable[str], valid: Collection[str]) -> None:
    for name in names:
        if name not in valid:
            raise BenchError(f"this campaign has no {what} {name}. {suggest(name, valid)}")


def _singles(table: Table, fault: Fault, found: list[Bearing], choice: Choice) -> Iterator[Entry]:
    entries = []
    if not choice.routes:
        entries.append(Entry((fault,), "idle"))
        if can_be_worked(table, fault.element):
            entries.append(Entry((fault,), "worked"))
    for bearing in found if choice.every_route else representatives(table, fault, found):
        entries += [Entry((fault,), state, bearing.situation) for state in bearing.states]
    return (e for e in dict.fromkeys(entries) if not choice.states or e.state in choice.states)


def _pairs(
    faults: list[Fault], found: dict[str, list[Bearing]], choice: Choice, chance: random.Random
) -> tuple[list[Entry], int]:
    """Two faults that bear on one route in one state. They are too many to list, so are counted."""
    groups: dict[tuple[Situation, str], dict[Fault, None]] = {}
    for fault in faults:
        for bearing in found.get(fault.element, ()):
            for state in bearing.states:
                if not choice.states or state in choice.states:
                    groups.setdefault((bearing.situation, state), {})[fault] = None
    listed = [(key, list(group)) for key, group in groups.items()]
    starts = list(accumulate((comb(len(group), 2) for _, group in listed), initial=0))
    entries = []
    for number in _drawn(starts[-1], choice.sample or PAIRS, chance):
        index = bisect_right(starts, number) - 1
        (situation, state), group = listed[index]
        rank = number - starts[index]
        second = (1 + isqrt(1 + 8 * rank)) // 2
        entries.append(Entry((group[rank - comb(second, 2)], group[second]), state, situation))
    return entries, starts[-1]


def _drawn(total: int, size: int, chance: random.Random) -> Sequence[int]:
    return range(total) if size >= total else sorted(chance.sample(range(total), size))


def scenarios_of(
    source: LoadedStation, entries: Sequence[Entry], *, side_by_side: bool
) -> list[Scenario]:
    """One for each case; or for each group of cases that do not touch."""
    table = Table(source.station)
    cases = [(e, Case(table, e.faults).script(e.state, e.situation)) for e in entries]
    if not side_by_side:
        return [_scenario(source, [entry], [script]) for entry, script in cases]
    made = []
    for states in _SHARING:
        own = [(entry, script) for entry, script in cases if entry.state in states]
        grounds = [
            ground_of(table, (f.element for f in e.faults), e.state, e.situation) for e, _ in own
        ]
        for group in groups(table, grounds, [script for _, script in own]):
            chosen, scripts = zip(*(own[number] for number in group), strict=True)
            made.append(_scenario(source, chosen, scripts, [grounds[number] for number in group]))
    return made


def _scenario(
    source: LoadedStation,
    entries: Sequence[Entry],
    scripts: Sequence[Script],
    grounds: Sequence[Ground] = (),
) -> Scenario:
    routes = [entry.situation.name if entry.situation else "" for entry in entries]
    tags = [
        TAG,
        *dict.fromkeys(f"{STATE}{entry.state}" for entry in entries),
        *(f"{ROUTE}{route}" for route in routes if route),
    ]
    lines, name = lines_of(scripts), "; ".join(entry.name for entry in entries)
    scenario = scenario_of(source, name, [line.text for line in lines], tags)
    if len(entries) == 1:
        return scenario
    parts, taken = [], [ground.names for ground in grounds]
    for number, route in enumerate(routes):
        own = taken[number].difference(*taken[:number], *taken[number + 1 :])
        outputs = [wire.name for wire in source.station.outputs.values() if wire.owner in own]
        steps = [index for index, line in enumerate(lines) if number in line.cases]
        parts.append(Part(entries[number].state, route, steps, sorted(own.union(outputs))))
    return SharedScenario(**vars(scenario), cases=tuple(parts))
