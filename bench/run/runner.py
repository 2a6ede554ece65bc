"""A run: every planned scenario played on a rig, into one record."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path
from typing import Any

from bench.base.clock import run_on
from bench.base.errors import RigError
from bench.base.language import said
from bench.record.log import EventLog
from bench.record.results import SUMMARY_KINDS, Event, ScenarioResult
from bench.record.stations import station_to_json
from bench.record.tables import keep_tables
from bench.rigs.base import Rig
from bench.run.plan import Plan, heading, needs_restart, station_files
from bench.run.play import play
from bench.run.simulation import simulate, simulate_in_parallel
from bench.run.stopper import Stopper

_MOST_UNSTARTED = 3
_AT_ONCE = ("scenario", "finding", "verdict")
"""In simulated time, other events may wait for one of these to be written."""


class Progress:
    """What a front end is told while a run goes on."""

    def event(self, event: Event) -> None:
        """Each event as it happens, but for those of other processes."""

    def finished(self, result: ScenarioResult) -> None:
        """Each scenario's result, in order."""


@dataclass(frozen=True)
class RunOptions:
    seed: int = 0
    jobs: int = 1
    stop_at_failure: bool = False
    about: dict[str, Any] = field(default_factory=dict)
    """More for the `run` event."""
    done: frozenset[int] | None = None
    """For a resumed run, the scenarios that have their verdict."""


class Recording:
    """A run's record from its first event to its last. `add` is a session's sink."""

    def __init__(self, folder: Path, progress: Progress, *, resume: bool = False) -> None:
        self.log = EventLog(folder, resume=resume)
        self.failed = False
        self.stuck = ""
        """Why no more scenarios should be started, if so."""
        self._unstarted = 0
        self._simulated = False
        self._resume = resume
        self._progress = progress
        self._summary: list[Event] = []

    def begin(self, plan: Plan, rig: Rig, about: dict[str, Any]) -> None:
        first, self._simulated = heading(plan, rig, about), rig.simulated
        if self._resume:
            kept = ("tool", "started", "rig", "tester", "loading")
            rig_files = {str(f): first["files"].get(str(f)) for f in rig.files}
            self.log.add({"kind": "resume", **{k: first.get(k) for k in kept}, "files": rig_files})
            return
        self.log.add({**first, **keep_tables(self.log.path.parent, station_files(plan))})
        for source in plan.sources:
            station = source.station
            self.log.add(
                {"kind": "station", "name": station.name, "data": station_to_json(station)}
            )

    def add(self, event: Event) -> None:
        self.log.add(event, wait=self._simulated and event["kind"] not in _AT_ONCE)
        self._progress.event(event)
        if event["kind"] == "scenario":
            self._summary = [event]
        elif event["kind"] in SUMMARY_KINDS and self._summary:
            self._summary.append(event)
            if event["kind"] == "verdict":
                self.finished(ScenarioResult.of(self._summary))
                self._summary = []

    def finished(self, result: ScenarioResult) -> None:
        self.failed |= result.verdict == "fail"
        self._unstarted = 0 if result.normal else self._unstarted + 1
        if self._unstarted >= _MOST_UNSTARTED:
            self.stuck = said(
                f"{self._unstarted} scenarios running could not start: {result.message}"
            )
        self._progress.finished(result)

    def end(self, trouble: str) -> None:
        """Raises `RigError` if the record could not be written whole."""
        with contextlib.suppress(RigError):
            self.log.add({"kind": "end", "error": trouble})
        self.log.close()
        if self.log.failure:
            raise self.log.failure


def run_plan(
    plan: Plan, rig: Rig, folder: Path, options: RunOptions, progress: Progress, stopper: Stopper
) -> None:
    """Write the record. What went wrong with the rig is in it, and is not raised."""
    recording = Recording(folder, progress, resume=options.done is not None)
    indices = sorted({*range(len(plan.scenarios))} - plan.carried - (options.done or set()))
    if not rig.simulated:
        indices.sort(key=lambda index: needs_restart(plan.scenarios[index]))
    runner = _Runner(plan, rig, folder, options, recording, stopper)
    trouble = said("the bench itself failed")
    try:
        recording.begin(plan, rig, {"seed": options.seed, **options.about})
        runner.run(indices)
        trouble = ""
    except RigError as error:
        trouble = str(error)
    finally:
        recording.end(trouble)


@dataclass(frozen=True)
class _Runner:
    plan: Plan
    rig: Rig
    folder: Path
    options: RunOptions
    recording: Recording
    stopper: Stopper

    def run(self, indices: Sequence[int]) -> None:
        if not self.rig.simulated:
            for group in self._sessions(indices):
                if self._goes_on():
                    run_on(self.rig.new_loop(), self._on_one_unit(group))
        elif self.options.jobs > 1 and len(indices) > 1:
            self._in_parallel(indices)
        else:
            for index in indices:
                if not self._goes_on():
                    break
                simulate(
                    self.plan.scenarios[index],
                    self.rig,
                    self.recording.add,
                    index=index,
                    seed=self.options.seed,
                    created=self.stopper.watch,
                )

    def _goes_on(self) -> bool:
        self.stopper.check()
        if self.recording.stuck:
            raise RigError(self.recording.stuck)
        return not (self.options.stop_at_failure and self.recording.failed)

    def _sessions(self, indices: Sequence[int]) -> list[list[int]]:
        """The scenarios that share a session: a new one follows a new station, or a shut-down."""
        scenarios = self.plan.scenarios

        def key(index: int) -> tuple[int, int]:
            restarts = needs_restart(scenarios[index]) and self.rig.unit == "virtual"
            return id(scenarios[index].source), index if restarts else -1

        return [list(group) for _, group in groupby(indices, key)]

    async def _on_one_unit(self, indices: list[int]) -> None:
        scenarios = self.plan.scenarios
        async with self.rig.session(
            scenarios[indices[0]].source,
            self.recording.add,
            seed=self.options.seed,
            folder=self.folder,
            created=self.stopper.watch,
        ) as session:
            for index in indices:
                if self._goes_on():
                    await play(session, scenarios[index], index)

    def _in_parallel(self, indices: Sequence[int]) -> None:
        options = self.options
        results = simulate_in_parallel(
            self.plan.scenarios, indices, self.rig, options.seed, options.jobs, self.stopper.check
        )
        with contextlib.closing(results):
            for played in results:
                self.recording.log.write(played.lines)
                if played.result:
                    self.recording.finished(played.result)
                if played.trouble:
                    raise RigError(played.trouble)
                if not self._goes_on():
                    break
