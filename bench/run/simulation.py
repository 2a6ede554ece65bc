"""Scenarios in simulated time: each on a new unit and a new clock, on one core or several."""

import contextlib
import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any

from bench.base.clock import run_on
from bench.base.errors import RigError
from bench.base.language import said
from bench.record.log import as_line
from bench.record.results import Event, ScenarioResult
from bench.rigs.base import Rig
from bench.run.play import play
from bench.run.scenarios import Scenario
from bench.run.stopper import Stopper
from bench.session.session import Session
from bench.steps import parse_step

START_METHOD = "fork" if sys.platform == "linux" else "spawn"
MOST_JOBS = 61 if sys.platform == "win32" else 256
"""Python refuses a larger pool on Windows."""
_BATCH = 8


def simulate(
    scenario: Scenario,
    rig: Rig,
    sink: Callable[[Event], None],
    *,
    index: int = 0,
    seed: int = 0,
    folder: Path | None = None,
    created: Callable[[Session], None] | None = None,
) -> None:
    """Play one scenario on a simulated rig. Raises `RigError` if the rig fails."""

    async def work() -> None:
        opening = rig.session(scenario.source, sink, seed=seed, folder=folder, created=created)
        async with opening as session:
            await play(session, scenario, index)

    run_on(rig.new_loop(), work())
    # A session is full of cycles, and is freed fastest while the processor still has it cached.
    gc.collect(0)


def result_of(events: Iterable[Event]) -> ScenarioResult | None:
    """Of the scenario among a session's events, if it began."""
    events = list(events)
    start = next((i for i, event in enumerate(events) if event["kind"] == "scenario"), None)
    return None if start is None else ScenarioResult.of(events[start:])


@dataclass(frozen=True)
class Played:
    lines: str
    """Its events, as they go into the record."""
    result: ScenarioResult | None
    trouble: str = ""
    """Why the run cannot go on."""


class _Work:
    """What a worker needs. A forked one inherits it; elsewhere its steps are parsed anew."""

    def __init__(self, scenarios: Sequence[Scenario], rig: Rig, seed: int) -> None:
        self.scenarios, self.rig, self.seed = scenarios, rig, seed

    def __reduce__(self) -> tuple[object, ...]:
        plain = [(replace(s, steps=()), [step.text for step in s.steps]) for s in self.scenarios]
        return _rebuilt, (plain, self.rig, self.seed)


def _rebuilt(plain: list[tuple[Scenario, list[str]]], rig: Rig, seed: int) -> _Work:
    scenarios = [
        replace(s, steps=tuple(parse_step(text, s.station) for text in texts)) for s, texts in plain
    ]
    return _Work(scenarios, rig, seed)


_work: _Work
_stopper: Stopper


def become_worker() -> None:
    """Leave signals to the parent, and end when it does, even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)

    def follow_parent() -> None:
        parent = multiprocessing.parent_process()
        assert parent
        parent.join()
        os._exit(3)

    threading.Thread(target=follow_parent, daemon=True).start()


def _start_worker(work: _Work, ended: Any) -> None:
    """The pipe `ended` turns readable when no more results are wanted."""
    global _work, _stopper
    _work, _stopper = work, Stopper()
    become_worker()

    def give_up() -> None:
        # Outside logic that hangs must not keep the run from ending.
        with contextlib.suppress(OSError):
            ended.poll(None)
        _stopper.interrupt("the run has ended")

    threading.Thread(target=give_up, daemon=True).start()


def _play_batch(indices: list[int]) -> list[Played]:
    played = []
    for index in indices:
        events: list[Event] = []
        trouble = ""
        try:
            simulate(
                _work.scenarios[index],
                _work.rig,
                events.append,
                index=index,
                seed=_work.seed,
                created=_stopper.watch,
            )
        except RigError as error:
            trouble = str(error)
        played.append(Played("".join(map(as_line, events)), result_of(events), trouble))
        if trouble:
            break
    return played


def _batches(indices: Sequence[int], jobs: int) -> Iterator[list[int]]:
    """They shrink towards the end, so that no worker is left with much while the others idle."""
    start = 0
    while start < len(indices):
        size = max(1, min(_BATCH, (len(indices) - start) // (8 * jobs)))
        yield list(indices[start : start + size])
        start += size


def simulate_in_parallel(
    scenarios: Sequence[Scenario],
    indices: Sequence[int],
    rig: Rig,
    seed: int,
    jobs: int,
    check: Callable[[], None] = lambda: None,
) -> Generator[Played, None, None]:
    """The same events as one process would give, in the same order.

    `check` is called while a result is awaited, and raises to end the wait.
    """
    jobs = min(jobs, MOST_JOBS, max(1, len(indices)))
    batches = _batches(indices, jobs)
    context = multiprocessing.get_context(START_METHOD)
    ended, end = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(jobs, context, _start_worker, (_Work(scenarios, rig, seed), ended))
    pending: deque[Future[list[Played]]] = deque()
    try:
        while True:
            pending.extend(
                pool.submit(_play_batch, b) for b in islice(batches, 4 * jobs - len(pending))
            )
            if not pending:
                return
            while not wait([pending[0]], 0.1).done:
                check()
            yield from pending.popleft().result()
    except BrokenProcessPool:
        raise RigError(said("a worker process was killed. Go on with --resume.")) from None
    finally:
        with ended, end:
            end.send_bytes(b"end")
            pool.shutdown(cancel_futures=True)
