"""Coverage for the reports: worked out by other processes, and less what an alteration undoes."""

import contextlib
import multiprocessing
from collections.abc import Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import replace

from bench.base.errors import RigError
from bench.record.reading import Run
from bench.record.stations import station_from_json
from bench.reports.scenarios import events_of
from bench.run import simulation as simulating
from bench.suites.coverage.totals import Coverage, Shown
from bench.suites.generate.alteration import alteration
from field_sim.layout import Station

FEWEST = 100
"""With fewer scenarios than this, starting the processes costs more than it saves."""
_MOST_JOBS = 4
"""More would only wait for the rest of the reports."""
_BATCH = 8

_run: Run
_coverage: Coverage


def _start(run: Run, stations: list[str]) -> None:
    global _run, _coverage
    simulating.become_worker()
    _run, _coverage = run, Coverage(station_from_json(run.stations[name]) for name in stations)


def _shown_by(index: int) -> Shown:
    return _coverage.shown_by(events_of(_run, index, Coverage.KINDS))


@contextlib.contextmanager
def shown_in_parallel(run: Run, stations: list[str], jobs: int) -> Iterator[Iterator[Shown]]:
    """What each scenario of the plan has shown of these stations, in order."""
    context = multiprocessing.get_context(simulating.START_METHOD)
    pool = ProcessPoolExecutor(min(jobs, _MOST_JOBS), context, _start, (run, stations))
    try:
        yield pool.map(_shown_by, [entry["index"] for entry in run.plan], chunksize=_BATCH)
    except BrokenProcessPool:
        remedy = f"`k2002-bench report {run.folder}` builds the reports."
        raise RigError(f"a worker process was killed. {remedy}") from None
    finally:
        pool.shutdown(cancel_futures=True)


class Altered:
    """A pass by an earlier station shows nothing of an entry or a wire that has changed since."""

    def __init__(self, run: Run, stations: Mapping[str, Station]) -> None:
        self._run, self._stations = run, stations
        self._touched: dict[tuple[str, str], set[str]] = {}

    def still_shown(self, index: int, shown: Shown) -> Shown:
        run = self._run
        if not shown or (attempt := run.attempt_of(index)) is run:
            return shown
        name, checks = shown
        if (old := attempt.station_hashes[name]) == run.station_hashes[name]:
            return shown
        if not old:
            return None
        if (name, old) not in self._touched:
            now = self._stations[name]
            changed = alteration(station_from_json(attempt.stations[name]), now)
            wires = (
                w.name for w in now.wires if not changed.elements.isdisjoint((w.owner, w.name))
            )
            self._touched[name, old] = {*changed.routes, *wires}
        touched = self._touched[name, old]
        passed = {
            (item, controls): step
            for (item, controls), step in checks.passed.items()
            if (item if isinstance(item, str) else item.route) not in touched
        }
        tolerated = [each for each in checks.tolerated if each[0] not in touched]
        return name, replace(checks, passed=passed, tolerated=tolerated)
