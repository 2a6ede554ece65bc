"""A suite against the virtual unit: first the sound one, then with one mutant at a time."""

import random
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from typing import Any, Literal

from bench.base.errors import BenchError, RigError
from bench.base.requirements import CLASSES, REQUIREMENTS, Class
from bench.config.station import LoadedStation, load_station
from bench.record.results import SUMMARY_KINDS, Event, ScenarioResult
from bench.rigs.simulated import SimulatedRig
from bench.run.scenarios import Scenario, load_suite
from bench.run.simulation import result_of, simulate
from bench.steps import parse_step
from bench.suites.coverage.checks import Checks, checks_of
from bench.suites.coverage.index import Index
from bench.suites.generate.script import Test
from bench.suites.generate.suite import generate
from bench.suites.generate.table import Table
from bench.suites.mutate.mutant import Mutant
from bench.suites.mutate.of_logic import defect_mutants
from bench.suites.mutate.of_routes import route_mutants
from bench.suites.mutate.of_wires import timer_mutants, wire_mutants
from field_sim.layout import Station

Fate = Literal["caught", "not as unsafe", "caught by error", "survived", "set apart"]
MISSED: tuple[Fate, ...] = ("not as unsafe", "caught by error", "survived")
"""These are not caught. The best comes first."""


@dataclass(frozen=True)
class Judged:
    fate: Fate
    scenario: str = ""
    why: str = ""
    kind: Class | Literal[""] = ""
    """The class of the failure."""


def as_scenario(test: Test, source: LoadedStation) -> Scenario:
    steps = tuple(parse_step(text, source.station) for text in test.steps)
    lines = tuple(range(1, len(steps) + 1))
    return Scenario(test.name, test.stem, source, steps, lines, test.tags, test.description)


def all_mutants(station: Station, seed: int) -> list[Mutant]:
    table = Table(station)
    return [
        *defect_mutants(table),
        *route_mutants(table, seed),
        *wire_mutants(table),
        *timer_mutants(table),
    ]


def sample_of(mutants: Sequence[Mutant], size: int | None, seed: int) -> list[Mutant]:
    """Every defect, every mutant that is set apart, and `size` of the others."""
    drawn = [n for n, mutant in enumerate(mutants) if not mutant.defect and not mutant.same]
    left_out = set(drawn) - set(
        random.Random(seed).sample(drawn, min(size or len(drawn), len(drawn)))
    )
    return [mutant for number, mutant in enumerate(mutants) if number not in left_out]


def _link(scenario: Scenario) -> str:
    return max(step.traits.link for step in scenario.steps) or "simcan"


class Trial:
    """What a worker needs. A forked one inherits it; elsewhere it is rebuilt from its arguments."""

    def __init__(self, where: str, paths: Sequence[Path], seed: int, sample: int | None) -> None:
        self._arguments = (where, paths, seed, sample)
        self.source = load_station(where)
        self.warnings = self.source.warnings
        self.others = 0
        """How many scenarios were left out, being for other stations."""
        if paths:
            self.scenarios = self._load(paths)
        else:
            tests = generate(self.source.station)
            self.scenarios = [as_scenario(test, self.source) for test in tests]
        self.station = self.source.station
        self.index = Index(self.station)
        every = all_mutants(self.station, seed)
        self.changing = sum(not mutant.same for mutant in every)
        self.mutants = sample_of(every, sample, seed)

    def __reduce__(self) -> tuple[Any, ...]:
        return Trial, self._arguments

    def _load(self, paths: Sequence[Path]) -> list[Scenario]:
        suite, folder = load_suite(paths), self.source.folder.resolve()
        own = [s for s in suite.scenarios if s.source.folder.resolve() == folder]
        if not own:
            raise BenchError(
                f"there is nothing to run: no scenario there is for {self.source.station.name}. "
                "Check the path, and the scenarios' `station`."
            )
        self.source, self.others = own[0].source, len(suite.scenarios) - len(own)
        self.warnings = suite.warnings
        return own

    def sound(self, number: int) -> tuple[ScenarioResult, Checks]:
        """One scenario on the sound unit."""
        scenario, events = self.scenarios[number], list[Event]()
        simulate(scenario, SimulatedRig(link=_link(scenario)), events.append)
        result = result_of(events)
        assert result
        result.steps = [step for step in result.steps if step["verdict"] != "pass"]
        return result, checks_of(self.index, events)

    def judge(self, number: int, order: Iterable[int]) -> Judged:
        """Run these scenarios on a mutant, until one catches it."""
        mutant = self.mutants[number]
        station = mutant.station() if mutant.station else None
        defects = [mutant.defect] if mutant.defect else []
        best = Judged("survived")
        for scenario in (self.scenarios[index] for index in order):
            rig = SimulatedRig(unit_station=station, defects=defects, link=_link(scenario))
            try:
                result = _result(scenario, rig)
            except RigError as error:
                return min(best, Judged("caught by error", scenario.name, str(error)), key=_rank)
            judged = _judged(mutant, result)
            if judged.fate == "caught":
                return judged
            best = min(best, judged, key=_rank)
            if not result.normal:
                break  # Every scenario starts alike, so none would get as far as a step.
        return best


def _rank(judged: Judged) -> tuple[int, int]:
    return MISSED.index(judged.fate), CLASSES.index(judged.kind) if judged.kind else 0


def _result(scenario: Scenario, rig: SimulatedRig) -> ScenarioResult:
    events: list[Event] = []
    simulate(scenario, rig, lambda e: events.append(e) if e["kind"] in SUMMARY_KINDS else None)
    result = result_of(events)
    assert result
    return result


def _judged(mutant: Mutant, result: ScenarioResult) -> Judged:
    """By the scenario's worst failure."""
    parts = [p for p in (*result.findings, *result.steps) if p["verdict"] == result.verdict]
    if result.verdict == "error":
        return Judged("caught by error", result.name, _why(parts[0]) if parts else result.message)
    if result.verdict != "fail":
        return Judged("survived")
    kinds = [REQUIREMENTS[part.get("requirement") or "function"].kind for part in parts]
    kind = min(kinds, key=CLASSES.index)
    fate: Fate = "not as unsafe" if mutant.unsafe and kind != "safety" else "caught"
    return Judged(fate, result.name, _why(parts[kinds.index(kind)]), kind)


def _why(part: Event) -> str:
    """Of a step or a finding."""
    return f"{part.get('text') or part['rule']}: {part.get('seen') or part.get('message', '')}"


class Ranking:
    """Which scenarios to try on a mutant, the likeliest first, by what they did when sound."""

    def __init__(self, trial: Trial, results: Sequence[tuple[ScenarioResult, Checks]]) -> None:
        self._trial = trial
        self._about: defaultdict[Hashable, set[int]] = defaultdict(set)
        self._tolerated: defaultdict[str, list[tuple[int, int]]] = defaultdict(list)
        by_tag: defaultdict[tuple[str, ...], list[int]] = defaultdict(list)
        for number in sorted(range(len(results)), key=lambda n: results[n][0].duration):
            scenario, checks = trial.scenarios[number], results[number][1]
            subjects = {name for step in scenario.steps for name in step.traits.subjects}
            checked = (item for item, _ in checks.passed)
            for clue in (*subjects, *scenario.tags, *checked, *checks.met):
                self._about[clue].add(number)
            for route, beside, _ in checks.tolerated:
                self._tolerated[route].append((number, beside))
            by_tag[scenario.tags[:1]].append(number)
        # Failing a better clue, one of each kind in turn, the shortest first.
        turns = (n for turn in zip_longest(*by_tag.values()) for n in turn if n is not None)
        self._usual = list(turns)

    def order(self, mutant: Mutant) -> list[int]:
        """Only scenarios in which the mutant cannot act at all are left out."""
        scenarios = self._trial.scenarios
        numbers = [
            number
            for number in self._usual
            if all(number in self._about[route] for route in mutant.routes)
            if mutant.link in ("simcan", _link(scenarios[number]))
        ]
        clues = [set(self._with(clue)) for clue in mutant.clues]
        if mutant.defect:
            return sorted(numbers, key=lambda number: -sum(number in clue for clue in clues))
        return sorted(numbers, key=lambda number: [number not in clue for clue in clues])

    def _with(self, clue: Hashable) -> Iterator[int]:
        yield from self._about.get(clue, ())
        if type(clue) is tuple:
            bit = self._trial.index.bits(clue[1])
            yield from (number for number, beside in self._tolerated[clue[0]] if beside & bit)
