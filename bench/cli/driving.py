"""What the commands that drive a unit have in common: from their options to an exit code."""

import contextlib
import dataclasses
import gc
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from bench.base.errors import BenchError, RigError
from bench.base.login import login_name
from bench.base.rig_lock import hold
from bench.base.terminal import never_waiting
from bench.base.verdicts import EXIT_CODES
from bench.cli.progress import Show, TerminalProgress, say, show_result, show_summary
from bench.record.log import new_folder
from bench.record.reading import Run
from bench.reports.build import build_reports, discard_reports
from bench.rigs.base import Rig
from bench.rigs.choice import RigChoice
from bench.run.plan import plan_run
from bench.run.resumption import check_same, run_to_resume
from bench.run.runner import RunOptions, run_plan
from bench.run.scenarios import Scenario
from bench.run.stopper import Stopper

_UNIT = tuple(field.name for field in dataclasses.fields(RigChoice))
_RECALLED = (*_UNIT, "tags", "seed")
_PATHS = ("rig", "desk")


@dataclass(frozen=True)
class Driving:
    """The values of `driving_options`."""

    rig: Path | None = None
    real_time: bool = False
    unit_station: str | None = None
    link: str | None = None
    defects: tuple[str, ...] = ()
    jop: bool = False
    look: str | None = None
    desk: Path | None = None
    out: Path | None = None
    jobs: int = 1
    tags: tuple[str, ...] = ()
    seed: int | None = None
    stop_at_failure: bool = False
    tester: str | None = None
    resumed: Run | None = None

    def resuming(self, folder: str | None) -> "Driving":
        """For `--resume`: options that are not given again are those of the run's start."""
        if folder is None:
            return self
        run = run_to_resume(Path(folder) if folder else self.out)
        before = run.heading.get("options", {})
        recalled = {n: before[n] for n in _RECALLED if n in before and not getattr(self, n)}
        recalled.update({name: Path(recalled[name]) for name in _PATHS if recalled.get(name)})
        return dataclasses.replace(self, resumed=run, **recalled)

    @property
    def choice(self) -> RigChoice:
        return RigChoice(**{name: getattr(self, name) for name in _UNIT})

    @cached_property
    def chosen_rig(self) -> Rig:
        rig = self.choice.make(self.tester or "")
        if self.jobs > 1 and not rig.simulated:
            raise BenchError("--jobs is for simulated time: a unit runs one scenario at a time.")
        return rig

    def about(self, command: str, **own: Any) -> dict[str, Any]:
        """For the `run` event. `own` has the command's own options, for resuming."""
        options = {name: getattr(self, name) for name in _RECALLED}
        options.update({name: str(options[name].resolve()) for name in _PATHS if options[name]})
        return {
            "command": command,
            "tester": self.tester or login_name(),
            "seed": self.seed or 0,
            "defects": list(self.defects),
            "unit_station": self.unit_station,
            "options": {**options, **own},
        }

    def run(
        self,
        scenarios: Sequence[Scenario],
        about: dict[str, Any],
        *,
        station: str | None = None,
        quiet_passes: bool = False,
        show: Show = show_result,
    ) -> int:
        """Run, report, and give the exit code."""
        rig = self.chosen_rig
        plan = plan_run(scenarios, rig, self.tags, station, one_station=bool(self.unit_station))
        done = None
        if self.resumed:
            check_same(self.resumed, plan, rig, about)
            done = frozenset(self.resumed.done())
            say(f"Going on with {self.resumed.folder}: {len(done)} have a verdict.", err=True)
        options = RunOptions(self.seed or 0, self.jobs, self.stop_at_failure, about, done)
        total = len(plan.scenarios) - len(done or ())
        progress = TerminalProgress(total, rig, quiet_passes=quiet_passes, show=show)
        stopper = Stopper()
        # The reports are written, and the rig is free, even if the terminal stays paused.
        output = never_waiting(not rig.simulated)
        with output, rig.reserved(), stopper.listening(), _loaded_for_good():
            folder = self.resumed.folder if self.resumed else new_folder(self.out)
            with hold(f"run {folder.resolve()}", f"the run in {folder}"):
                discard_reports(folder)
                try:
                    with progress.showing():
                        run_plan(plan, rig, folder, options, progress, stopper)
                    return finish(folder, self.jobs)
                except RigError as error:
                    # The disk is full, but a failure still outranks that.
                    say(f"error: {error}", err=True)
                    return EXIT_CODES["fail" if progress.failed else "error"]


@contextlib.contextmanager
def _loaded_for_good() -> Iterator[None]:
    """The collector passes over all that exists now, which would pause polling each time."""
    gc.freeze()
    try:
        yield
    finally:
        gc.unfreeze()


def finish(folder: Path, jobs: int = 1) -> int:
    """Build a run's reports from its record, show its summary, and give its exit code."""
    run = Run(folder)
    summary = build_reports(run, jobs)
    show_summary(run, summary)
    return summary.exit_code
