"""The hooks of a process that runs tests: pytest by itself, or one xdist worker."""

import contextlib
import json
import re
from collections.abc import Generator, Iterator
from pathlib import Path
from typing import Any

import pytest

from bench.base.errors import BenchError, RigError
from bench.base.notices import remembering
from bench.pytest_plugin.collecting import Catalogue
from bench.pytest_plugin.controller import Uplink, check_rigs
from bench.pytest_plugin.recorder import Recorder, usage_error
from bench.pytest_plugin.steps import Steps, Stopped, stop_test
from bench.pytest_plugin.trial import Trial
from bench.pytest_plugin.unit import Interrupter, Unit
from bench.record.log import as_line
from bench.record.results import Event
from bench.record.stations import station_to_json
from bench.rigs.base import Rig
from bench.rigs.choice import RigChoice
from bench.run.plan import hashes, heading, station_files
from bench.run.play import play
from bench.run.simulation import simulate


class Player:
    _rig: Rig
    _session: pytest.Session

    def __init__(self, config: pytest.Config) -> None:
        self.catalogue = Catalogue()
        self._config = config
        self._given: dict[str, Any] | None = getattr(config, "workerinput", {}).get("k2002")
        self._seed: int = config.getoption("k2002_seed")
        self._signals = Interrupter()
        self._held = contextlib.ExitStack()
        self._out: Recorder | Uplink | None = None
        self._folder: Path | None = None
        self._unit: Unit | None = None
        self._trial: Trial | None = None
        self._steps: Steps | None = None
        self._trouble = ""
        config.add_cleanup(self._held.close)

    # The run

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection_finish(self, session: pytest.Session) -> None:
        self._session, option = session, self._config.option
        goes_on = not session.testsfailed or option.continue_on_collection_errors or self._given
        only_looks = option.collectonly or option.setuponly or option.showfixtures
        if goes_on and not only_looks and not option.show_fixtures_per_test:
            try:
                if self.catalogue.wanted(session):
                    with remembering():
                        self._start()
            except BenchError as error:
                raise usage_error(error) from None

    def _start(self) -> None:
        session, choice = self._session, self._choice()
        rig = self._rig = choice.make(self._config.getoption("k2002_tester") or "")
        if rig.asks_a_person and (self._given or self._config.getoption("capture") != "no"):
            raise BenchError("this rig asks a person at a prompt. Run pytest with -s, without -n.")
        plan = self.catalogue.plan(session, rig, bool(choice.unit_station))
        self._held.enter_context(rig.reserved())
        self._held.enter_context(self._signals.listening())
        self._held.callback(self._close_unit)
        about = {"command": "pytest", "seed": self._seed, "defects": list(choice.defects)}
        first = heading(plan, rig, {**about, "unit_station": choice.unit_station, "options": {}})
        first["left_out"] = self.catalogue.left_out(session)
        opening = {
            "heading": first,
            "rig_files": hashes(rig.files if choice.rig else ()),
            "rig": choice.rig and choice.rig.name,
            "stations": {s.station.name: station_to_json(s.station) for s in plan.sources},
            "station_files": station_files(plan),
            "trouble": "some tests could not be collected" if session.testsfailed else "",
        }
        with self._signals.shielded():
            if self._given:
                self._out = Uplink(self._given["channel"], rig.simulated, self._signals.stop)
            else:
                self._out = Recorder(self._config, alone=True)
            self._out.tell("hello", json.dumps(opening, default=str))
            self._folder = self._out.folder

    def _choice(self) -> RigChoice:
        option = self._config.option
        if self._given:
            rig = self._given["rig"]
        else:
            check_rigs(option.k2002_rig, 1)
            rig = next(iter(option.k2002_rig), None)
        # Tests may change the working folder.
        own = option.k2002_unit_station
        return RigChoice(
            rig=Path(rig).absolute() if rig else None,
            real_time=option.k2002_real_time,
            unit_station=str(Path(own).absolute()) if own and Path(own).exists() else own,
            # Tests may be marked as needing SIMCAN.
            link=option.k2002_link or (None if rig else "simcan"),
            defects=tuple(option.k2002_defect),
        )

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        if self._out is None:
            return
        self._signals.shield_for_good()
        trouble = str(self._signals.interruption or "")
        try:
            if self._trial:
                trouble = trouble or "pytest was stopped in the middle of a test"
                self._trial.object("error", trouble)
            self._conclude()
        finally:
            with self._driving_the_rig():
                self._close_unit()
            self._out.tell("bye", self._trouble or trouble)
            if isinstance(self._out, Recorder):
                self._out.finish(session)

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        if isinstance(self._out, Recorder):
            self._out.show(terminalreporter)

    # Each test

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_setup(self, item: pytest.Item) -> Generator[None, None, None]:
        self._conclude()
        self._signals.raise_if_interrupted()
        if planned := self.catalogue.planned.get(item):
            self._trial = Trial(*planned, self._send)
        return (yield)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self) -> Generator[None, None, None]:
        try:
            return (yield)
        finally:
            self.end()
            self._signals.raise_if_interrupted()

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_makereport(
        self, call: pytest.CallInfo[None]
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        """What fails for one of pytest and the bench fails for the other."""
        report = yield
        if trial := self._trial:
            if call.excinfo and not isinstance(call.excinfo.value, Stopped):
                if earlier := trial.complaint():
                    report.sections.append(("k2002-bench", earlier))
                _object_to(call, trial)
            complaint = trial.complaint()
            news = call.when == "call" or report.skipped
            news |= call.when == "teardown" and not trial.failed_in_pytest
            if complaint and news and not report.failed:
                report.outcome, report.longrepr = "failed", complaint
                vars(report).pop("wasxfail", None)
            trial.failed_in_pytest |= report.failed
        return report

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if self._trial and not report.passed and not self._trial.complaint():
            self._trial.object("error", f"pytest says {report.outcome}: {report.longreprtext}")

    def pytest_runtest_logfinish(self) -> None:
        self._conclude()

    def play(self, item: pytest.Item) -> None:
        """A scenario file."""
        trial = self._trial_of(item)
        scenario, index = trial.scenario, trial.index
        with self._driving_the_rig():
            if self._rig.simulated:
                watch = self._signals.watch
                simulate(
                    scenario, self._rig, self._add, index=index, seed=self._seed, created=watch
                )
            else:
                unit = self._unit_for(trial)
                unit.do(play(unit.session, scenario, index))
        self._signals.raise_if_interrupted()
        if trial.complaint():
            stop_test(trial)

    def begin(self, item: pytest.Item) -> Steps:
        """A Python test."""
        trial = self._trial_of(item)
        with self._driving_the_rig():
            unit = self._unit_for(trial)
            self._steps = Steps(unit, trial, item.path, self._rig.link_kind, self._signals)
            self._steps._begin()
        self._signals.raise_if_interrupted()
        if self._steps is None or trial.complaint():
            stop_test(trial)
        return self._steps

    def end(self) -> None:
        steps, self._steps = self._steps, None
        if steps:
            with self._driving_the_rig():
                steps._end()
                if steps._play.fatal:
                    raise steps._play.fatal

    def _trial_of(self, item: pytest.Item) -> Trial:
        if self._trial is None:
            remedy = "Name k2002 among the arguments of the test, or of one of its fixtures."
            pytest.fail(f"{item.name} is not in the run's plan. {remedy}", pytrace=False)
        return self._trial

    def _conclude(self) -> None:
        if self._trial is None:
            return
        try:
            self.end()
        finally:
            with self._driving_the_rig():
                trial = self._trial
                try:
                    trial.conclude()
                finally:
                    self._trial = None
                # As in `run`, a virtual unit that has shut down is replaced.
                restart = self._unit and self._unit.session.awaits_restart
                if self._rig.simulated or (restart and self._rig.unit == "virtual"):
                    self._close_unit()

    # The unit

    @contextlib.contextmanager
    def _driving_the_rig(self) -> Iterator[None]:
        """A rig's failure is the test's error, and ends the run."""
        with self._signals.shielded():
            try:
                yield
            except RigError as error:
                self._trouble = self._trouble or str(error)
                self._session.shouldfail = self._session.shouldfail or self._trouble
                if self._trial and not self._trial.complaint():
                    self._trial.object("error", str(error))

    def _unit_for(self, trial: Trial) -> Unit:
        source = trial.scenario.source
        if self._unit and self._unit.source is source:
            return self._unit
        self._close_unit()
        rig, unit = self._rig, Unit(self._rig, source)
        folder = None if rig.simulated else self._folder
        watch = self._signals.watch
        try:
            unit.open(rig.session(source, self._add, seed=self._seed, folder=folder, created=watch))
        except BaseException:
            unit.close()
            raise
        self._unit = unit
        return unit

    def _close_unit(self) -> None:
        unit, self._unit = self._unit, None
        if unit:
            unit.close()

    def _add(self, event: Event) -> None:
        trial = self._trial
        (trial.add if trial else self._send)(event)

    def _send(self, event: Event) -> None:
        assert self._out
        self._out.tell("lines", as_line(event))


def _object_to(call: pytest.CallInfo[None], trial: Trial) -> None:
    assert call.excinfo
    error, file = call.excinfo.value, Path(trial.scenario.file).name
    text = re.sub(r"\x1b\[[\d;]*m", "", call.excinfo.exconly())[:2000]
    lines = [e.lineno + 1 for e in call.excinfo.traceback if Path(e.path).name == file]
    place = f"{trial.scenario.file}:{lines[-1]}: " if lines else ""
    if isinstance(error, pytest.skip.Exception | pytest.xfail.Exception):
        trial.object("inconclusive", f"{place}it was to run, and gave up: {error.msg}")
    elif isinstance(error, AssertionError | pytest.fail.Exception) and call.when == "call":
        trial.object("fail", place + text)
    else:
        trial.object("error", place + text)
