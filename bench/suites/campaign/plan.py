"""Which cases a campaign has."""

import random
from bisect import bisect_right
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from math import comb, isqrt
from typing import NamedTuple

from bench.base.errors import BenchError, suggest
from bench.config.station import LoadedStation
from bench.run.scenarios import Scenario
from bench.suites.campaign.cases import Case
from bench.suites.campaign.faults import Fault, every_fault
from bench.suites.campaign.matrix import ROUTE, STATE, TAG
from bench.suites.campaign.situations import STATES, Bearing, Situation, bearings, representatives
from bench.suites.generate.table import Table
from bench.suites.written import scenario_of

PAIRS = 500
"""How many pairs are drawn unless the user says."""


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


def campaign(source: LoadedStation, choice: Choice, seed: int) -> tuple[list[Scenario], int]:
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
    return [_scenario(source, table, entry) for entry in entries], total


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
        if _can_be_worked(table, fault.element):
            entries.append(Entry((fault,), "worked"))
    for bearing in found if choice.every_route else representatives(table, fault, found):
        entries += [Entry((fault,), state, bearing.situation) for state in bearing.states]
    return (e for e in dict.fromkeys(entries) if not choice.states or e.state in choice.states)


def _can_be_worked(table: Table, element: str) -> bool:
    kind = table.station.kinds.get(element)
    return table.has(element, "KBP") if kind == "signal" else kind not in (None, "diamond")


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


def _scenario(source: LoadedStation, table: Table, entry: Entry) -> Scenario:
    tags = [TAG, f"{STATE}{entry.state}"]
    if entry.situation:
        tags.append(f"{ROUTE}{entry.situation.name}")
    lines = Case(table, entry.faults, entry.situation).steps(entry.state)
    return scenario_of(source, entry.name, lines, tags)
