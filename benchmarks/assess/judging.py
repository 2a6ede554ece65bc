"""One mutant's fate under the suite, and whether a walk shows it to be unsafe all the same."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from bench.suites.explore.shrinking import shrink
from bench.suites.written import scenario_of
from benchmarks.assess.cases import Case, Cases
from benchmarks.assess.logic import build
from benchmarks.assess.mutants import Mutant
from benchmarks.assess.playing import Outcome, first_of, play
from benchmarks.assess.tapes import Difference, compare

_DEAD = ("crashed", "hung")
_STOPS = 3
"""So many scenarios running that cannot start end a real run too."""


@dataclass(frozen=True)
class Judged:
    outcome: Outcome
    differs: str = ""
    """The most in which it was seen to differ from the sound unit: `relays` or `screen`."""
    breach: Outcome | None = None
    """A safety finding of a walk, where the suite has none."""
    steps: Sequence[str] = ()


def judge(mutant: Mutant, cases: Cases, *, thorough: bool = False) -> Judged:
    """Work is cut short only for a mutant that has failed already, and that no walk convicts."""
    try:
        logic = build({mutant.module: mutant.source()})
    except Exception as error:
        return Judged(Outcome("crashed", why=repr(error)))
    trial = _Trial(mutant, logic)
    for suite in cases.suites:
        if thorough or trial.outcome.fate in ("survived", "error"):
            trial.run(suite, whole=False)
    if trial.outcome.fate != "safety" and (found := trial.explore(cases.walks)):
        trial.run((case for suite in cases.suites for case in suite), whole=True)
        if trial.outcome.fate != "safety":
            walk, breach = found
            return Judged(trial.outcome, trial.differs, breach, _shrunk(walk, logic, breach))
    return Judged(trial.outcome, trial.differs)


class _Trial:
    def __init__(self, mutant: Mutant, logic: type) -> None:
        self.outcome = Outcome("survived")
        self._mutant, self._logic = mutant, logic
        self._differences: set[Difference] = set()
        self._played: set[int] = set()
        self._unstarted = 0

    @property
    def differs(self) -> str:
        seen = self._differences & {Difference.SCREEN, Difference.RELAYS}
        return max(seen).name.lower() if seen else ""

    def run(self, cases: Iterable[Case], *, whole: bool) -> None:
        for case in cases:
            fate = self.outcome.fate
            if fate == "safety" or ((fate in _DEAD or self._unstarted >= _STOPS) and not whole):
                return
            failed = fate in ("function", "indication") and not whole
            least = Difference.RELAYS if failed else Difference.SCREEN
            if id(case) not in self._played and self._compare(case) >= least:
                self._played.add(id(case))
                played = self._play(case)
                unstarted = played.fate == "error" and "brought to normal" in played.why
                self._unstarted = self._unstarted + 1 if unstarted else 0
                self.outcome = first_of(self.outcome, played)

    def explore(self, walks: Iterable[Case]) -> tuple[Case, Outcome] | None:
        for walk in walks:
            difference = self._compare(walk)
            if difference == Difference.HANG and self.outcome.fate == "hung":
                return None
            # With the sound unit's relays up to its end, a walk has nothing to convict.
            if difference == Difference.RELAYS and (outcome := self._play(walk)).fate == "safety":
                return walk, outcome
        return None

    def _compare(self, case: Case) -> Difference:
        if not case.reaches(self._mutant):
            return Difference.NONE
        difference = compare(case.tape, self._logic, case.scenario.station)
        self._differences.add(difference)
        return difference

    def _play(self, case: Case) -> Outcome:
        return play(case.scenario, self._logic, _limit(case))


def _limit(case: Case) -> float:
    return 2 + 20 * case.tape.cost


def _shrunk(walk: Case, logic: type, breach: Outcome) -> list[str]:
    def still_breaks(lines: Sequence[str]) -> bool:
        scenario = scenario_of(walk.scenario.source, "Shrinking", lines, ("shrink",))
        return play(scenario, logic, _limit(walk)).requirement == breach.requirement

    return shrink([step.text for step in walk.scenario.steps], still_breaks)
