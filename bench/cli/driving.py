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
from bench.base.language import Language, of_locale
from bench.base.login import login_name
from bench.base.rig_lock import hold
from bench.base.terminal import never_waiting
from bench.base.verdicts import EXIT_CODES
from bench.cli.progress import Show, TerminalProgress, say, show_result, show_summary
from bench.record.log import new_folder
from bench.record.reading import Run
from bench.reports.build import Wanted, build_reports, discard_reports
from bench.rigs.base import Rig
from bench.rigs.choice import RigChoice
from bench.run.plan import plan_run
from bench.run.resumption import check_same, run_to_resume
from bench.run.retest import about_retest, check_same_unit, keep_earlier, plan_retest, run_to_retest
from bench.run.runner import RunOptions, run_plan
from bench.run.scenarios import Scenario
from bench.run.stopper import Stopper

_UNIT = tuple(field.name for field in dataclasses.fields(RigChoice))
_RECALLED = (*_UNIT, "tags", "seed")
_PATHS = ("rig", "desk")
_MENDED = ("defects", "unit_station")
"""What was made wrong in the virtual unit is mended, unless a retest asks for it again."""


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
    lang: Language | None = None
    retest: Path | None = None
    reason: str | None = None
    everything: bool = False
    software: str | None = None
    resumed: Run | None = None
    retested: Run | None = None

    def going_on(self, command: str, resume: str | None) -> "Driving":
        """For `--resume` and `--retest`: options that are not given again are as they were."""
        if resume is not None and self.retest:
            raise BenchError("to go on with a retest, give --resume and the retest's own folder.")
        if resume is not None:
            run = run_to_resume(Path(resume) if resume else self.out)
            retested = run.earlier[-1] if run.earlier else None
            own = self._recalling(run, (*_RECALLED, "everything"))
            return dataclasses.replace(own, resumed=run, retested=retested)
        if self.retest:
            run = run_to_retest(self.retest, command, self.out)
            if not run.path.parent.samefile(
                self.retest if self.retest.is_dir() else self.retest.parent
            ):
                say(f"{self.retest} was retested already. Going on from {run.folder}.", err=True)
            names = [name for name in _RECALLED if name not in _MENDED]
            return dataclasses.replace(self._recalling(run, names), retested=run)
        if self.reason or self.everything:
            raise BenchError("--reason and --all go with --retest RUN.")
        return self

    def _recalling(self, run: Run, names: Sequence[str]) -> "Driving":
        before = run.heading.get("options", {})
        recalled = {n: before[n] for n in names if n in before and not getattr(self, n)}
        recalled.update({name: Path(recalled[name]) for name in _PATHS if recalled.get(name)})
        return dataclasses.replace(self, **recalled)

    @property
    def options_before(self) -> dict[str, Any]:
        """Those of the run that is resumed or retested."""
        run = self.resumed or self.retested
        return dict(run.heading.get("options", {})) if run else {}

    @property
    def choice(self) -> RigChoice:
        return RigChoice(**{name: getattr(self, name) for name in _UNIT})

    @cached_property
    def chosen_rig(self) -> Rig:
        rig = self.choice.make(self.tester or "")
        rig.language = self.lang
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
            "software": self.software,
            "options": {**options, **own, **({"everything": True} if self.everything else {})},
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
        if before := self.retested:
            check_same_unit(before, rig)
            plan = plan_retest(before, plan, everything=self.everything)
            about = {**about, "retest": about_retest(before, plan, self.reason or "")}
            count = len(plan.scenarios) - len(plan.carried)
            say(f"Attempt {len(before.attempts) + 1}: {count} to play.", err=True)
        done = None
        if self.resumed:
            check_same(self.resumed, plan, rig, about)
            done = frozenset(self.resumed.done())
            say(f"Going on with {self.resumed.folder}: {len(done)} have a verdict.", err=True)
        options = RunOptions(self.seed or 0, self.jobs, self.stop_at_failure, about, done)
        total = len(plan.scenarios) - len(plan.carried | (done or set()))
        progress = TerminalProgress(total, rig, quiet_passes=quiet_passes, show=show)
        stopper = Stopper()
        # The reports are written, and the rig is free, even if the terminal stays paused.
        output = never_waiting(not rig.simulated)
        with output, rig.reserved(), stopper.listening(), _loaded_for_good():
            folder = self.resumed.folder if self.resumed else new_folder(self.out)
            with hold(f"run {folder.resolve()}", f"the run in {folder}"):
                discard_reports(folder)
                try:
                    if before and not self.resumed:
                        keep_earlier(before, folder)
                    with progress.showing():
                        run_plan(plan, rig, folder, options, progress, stopper)
                    return finish(folder, self.jobs, self.lang)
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


def finish(folder: Path, jobs: int = 1, language: Language | None = None) -> int:
    """Build a run's reports from its record, show its summary, and give its exit code."""
    run = Run(folder)
    summary = build_reports(run, jobs, Wanted(language or of_locale()))
    show_summary(run, summary)
    return summary.exit_code
