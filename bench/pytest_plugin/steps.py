"""What the `k2002` fixture gives a test."""

import inspect
import unicodedata
from pathlib import Path
from typing import NoReturn

import pytest

from bench.base.errors import suggest
from bench.base.verdicts import PASSED, Outcome
from bench.pytest_plugin.trial import Trial
from bench.pytest_plugin.unit import Interrupter, Unit
from bench.run.play import Play
from bench.session.facts import WIRE
from bench.steps import Step, StepError, parse_step


class Stopped(pytest.fail.Exception):  # type: ignore[misc,name-defined]
    """The test can go no further, for a reason that its trial has already."""


# pytest heads its summary lines with this name.
Stopped.__module__, Stopped.__name__, Stopped.__qualname__ = "builtins", "Failed", "Failed"


def stop_test(trial: Trial) -> NoReturn:
    raise Stopped(trial.complaint(), pytrace=False)


class Steps:
    """Call it with step lines, as a scenario file has them."""

    def __init__(
        self, unit: Unit, trial: Trial, file: Path, link_kind: str, signals: Interrupter
    ) -> None:
        self.station = unit.session.station
        self._unit = unit
        self._trial = trial
        self._file = file
        self._link_kind = link_kind
        self._signals = signals
        self._ended = False

        async def make() -> Play:
            return Play(unit.session, trial.index)

        self._play = unit.do(make())

    def __repr__(self) -> str:
        return f"<k2002 at {self.station.name}>"

    def __call__(self, *lines: str) -> Outcome:
        """Do each line of each text, and give the last outcome. A failure ends the test."""
        self._go_on()
        line = self._line()
        texts = (text.strip() for block in lines for text in block.splitlines())
        steps = [self._parse(text, line) for text in texts if text and not text.startswith("#")]
        if not steps:
            self._refuse(line, "there is no step to do")
        self._unit.session.allowed_mishaps |= {m for step in steps for m in step.traits.allows}
        outcome = PASSED
        for step in steps:
            with self._signals.shielded():
                outcome = self._unit.do(self._play.step(step, line))
            self._go_on()
        return outcome

    def read(self, name: str) -> int | str:
        """A wire's value (`V1.KP`), or an element's state in the field (`V1`), as last seen."""
        self._go_on()
        session, name = self._unit.session, unicodedata.normalize("NFC", name)
        known = [*self.station.wires_by_name, *self.station.kinds]
        facet = WIRE if name in self.station.wires_by_name else "state"
        value = session.facts.value((name, facet))
        if not isinstance(value, int | str):
            self._refuse(self._line(), f"'{name}' cannot be read. {suggest(name, known)}")
        return value

    def _begin(self) -> None:
        self._unit.do(self._play.begin(self._trial.scenario.as_json()))

    def _end(self) -> None:
        if not self._ended:
            self._ended = True
            self._unit.do(self._play.end())

    def _go_on(self) -> None:
        self._signals.raise_if_interrupted()
        if self._ended:
            message = "the test is over, and takes no more steps. The bench restores normal itself."
            self._trial.object("error", message)
            stop_test(self._trial)
        if self._play.over:
            stop_test(self._trial)

    def _parse(self, text: str, line: int | None) -> Step:
        try:
            step = parse_step(text, self.station)
        except StepError as error:
            problem = str(error)
        else:
            needed = step.traits.link
            if needed in ("", self._link_kind):
                return step
            problem = f'this needs a {needed} link. Add link="{needed}" to the test\'s k2002 mark.'
        self._refuse(line, f"{text}: {problem}")

    def _refuse(self, line: int | None, message: str) -> NoReturn:
        file = self._trial.scenario.file
        self._trial.object("error", f"{file}:{line}: {message}" if line else f"{file}: {message}")
        self._play.over = True
        stop_test(self._trial)

    def _line(self) -> int | None:
        """The line of the test's own file that is being run."""
        frame = inspect.currentframe()
        while frame and Path(frame.f_code.co_filename) != self._file:
            frame = frame.f_back
        return frame.f_lineno if frame else None
