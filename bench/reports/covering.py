"""Coverage, the costliest part of the reports, worked out from the record by other processes."""

import contextlib
import multiprocessing
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool

from bench.base.errors import RigError
from bench.record.reading import Run
from bench.record.stations import station_from_json
from bench.reports.scenarios import events_of
from bench.run import simulation as simulating
from bench.suites.coverage.totals import Coverage, Shown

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
