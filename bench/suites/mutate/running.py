"""A whole trial, on one core or several."""

import contextlib
import multiprocessing
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any

from bench.base.errors import BenchError, RigError
from bench.record.results import ScenarioResult
from bench.run.simulation import MOST_JOBS, START_METHOD, become_worker
from bench.suites.mutate.mutant import Mutant
from bench.suites.mutate.trial import Judged, Ranking, Trial

Each = Callable[[str, Iterable[tuple[Any, ...]]], Iterator[Any]]
"""Calls a method of the trial with each set of arguments, and yields the results in order."""


class FalseAlarms(BenchError):
    """Scenarios that do not pass on the sound unit would seem to catch every mutant."""

    exit_code = 1

    def __init__(self, results: list[ScenarioResult]) -> None:
        super().__init__(f"{len(results)} of the scenarios did not pass on the sound unit")
        self.results = results

    def lines(self) -> list[str]:
        lines = [
            line
            for result in self.results[:10]
            for line in (f"{result.verdict}: {result.name}", *(f"  {r}" for r in result.reasons()))
        ]
        return [*lines, f"error: {self}, so no mutant was tried. Mend them, or leave them out."]


def run_trial(
    trial: Trial, jobs: int, progress: Callable[[str, int, int], None]
) -> Iterator[tuple[Mutant, Judged]]:
    """Each mutant with its fate, in order. `progress` gets a stage, a count and its total."""
    with _workers(trial, jobs) as each:
        results = []
        for result in each("sound", ((n,) for n in range(len(trial.scenarios)))):
            results.append(result)
            progress("scenarios on the sound unit", len(results), len(trial.scenarios))
        if alarms := [result for result, _ in results if result.verdict != "pass"]:
            raise FalseAlarms(alarms)
        ranking = Ranking(trial, results)
        tried = [number for number, mutant in enumerate(trial.mutants) if not mutant.same]
        fates = enumerate(each("judge", ((n, ranking.order(trial.mutants[n])) for n in tried)), 1)
        for mutant in trial.mutants:
            if mutant.same:
                yield mutant, Judged("set apart", why=mutant.same)
            else:
                done, judged = next(fates)
                progress("mutants", done, len(tried))
                yield mutant, judged


_trial: Trial


def _start_worker(trial: Trial) -> None:
    global _trial
    _trial = trial
    become_worker()


def _call(task: tuple[str, tuple[Any, ...]]) -> Any:
    return getattr(_trial, task[0])(*task[1])


@contextlib.contextmanager
def _workers(trial: Trial, jobs: int) -> Iterator[Each]:
    if jobs == 1:
        yield lambda method, calls: (getattr(trial, method)(*call) for call in calls)
        return
    context = multiprocessing.get_context(START_METHOD)
    pool = ProcessPoolExecutor(min(jobs, MOST_JOBS), context, _start_worker, (trial,))
    try:
        yield lambda method, calls: pool.map(_call, ((method, call) for call in calls))
    except BrokenProcessPool:
        raise RigError("a worker process was killed. Run it again.") from None
    finally:
        pool.shutdown(cancel_futures=True)
