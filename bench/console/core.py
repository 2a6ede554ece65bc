"""The console without a screen: steps and commands on a session, into an ordinary record."""

import asyncio
import contextlib
import dataclasses
import shlex
from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bench.base.errors import InputError, RigError
from bench.base.verdicts import Outcome
from bench.config.station import LoadedStation
from bench.console.entries import Command, help_lines
from bench.console.narration import outcome_lines
from bench.console.status import Line, details, matching, overview, wire_lines
from bench.console.transcript import Transcript
from bench.console.watching import Watch
from bench.rigs.base import Rig
from bench.run.plan import Plan
from bench.run.play import Play
from bench.run.runner import Progress, Recording
from bench.run.scenarios import Scenario
from bench.run.stopper import Stopper
from bench.session.observers import Event
from bench.session.session import Session
from bench.steps import Step

Say = Callable[[Line], None]


@dataclass(frozen=True)
class Setup:
    source: LoadedStation
    rig: Rig
    folder: Path
    about: dict[str, Any]
    """For the record's first event."""

    def replay_options(self) -> str:
        given = self.about.get("options", {})
        words = [f"--defect={defect}" for defect in given.get("defects", ())]
        for name in ("rig", "unit_station", "link", "seed"):
            if given.get(name):
                words.append(f"--{name.replace('_', '-')}={given[name]}")
        return shlex.join(words + ["--real-time"] * bool(given.get("real_time")))


def scenario_of(
    source: LoadedStation, file: str = "", steps: Sequence[tuple[int, Step]] = ()
) -> Scenario:
    """What the record calls the console's work. Typed steps are not known beforehand."""
    lines = tuple(line for line, _ in steps)
    return Scenario("At the console", file, source, tuple(step for _, step in steps), lines)


class Console:
    """Call `begin`, then `step` and `command` in any order, then `end`."""

    def __init__(self, setup: Setup, session: Session, say: Say) -> None:
        self.session = session
        self.play = Play(session, 0)
        self.watch = Watch(session, say)
        self.transcript = Transcript(setup.source.folder, setup.replay_options())
        self._say = say
        self._cutoff: asyncio.Timeout | None = None

    async def begin(self, scenario: Scenario) -> None:
        outcome = await self.play.begin(scenario.as_json())
        self.transcript.began = self.session.now
        self.watch.note(outcome.verdict)
        if outcome.verdict != "pass":
            self._say(Line(outcome.message, outcome.verdict, self.session.now))

    async def step(self, step: Step, line: int | None = None) -> Outcome:
        began, cancelled = self.session.now, False

        async def perform(session: Session) -> Outcome | None:
            nonlocal cancelled
            try:
                async with asyncio.timeout(None) as cutoff:
                    self._cutoff = cutoff
                    return await step.perform(session)
            except TimeoutError:
                if not cutoff.expired():
                    raise
                cancelled = True
                return Outcome("inconclusive" if step.traits.checks else "pass", "cancelled")
            finally:
                self._cutoff = None

        # An action is brief, and half of one would leave the record and the unit in doubt.
        lasts = step.traits.checks or step.text.split()[0].casefold() in ("wait", "idle")
        played = dataclasses.replace(step, perform=perform) if lasts else step
        outcome = await self.play.step(played, line)
        self.transcript.add(step, began, self.session.now, outcome, cancelled)
        self.watch.note(outcome.verdict)
        self.watch.checks += step.traits.checks
        for said in outcome_lines(step, outcome, self.session.now):
            self._say(said)
        return outcome

    def cancel(self) -> bool:
        """End the wait or the expectation under way, if there is one."""
        cutoff, self._cutoff = self._cutoff, None
        if cutoff:
            cutoff.reschedule(self.session.now)
        return cutoff is not None

    def command(self, command: Command) -> bool:
        """Answer `help`, `status`, `io` or `save`, and say whether that worked."""
        try:
            lines = self._answer(command)
        except InputError as error:
            for problem in error.problems:
                self._say(Line(f"{problem.file}: {problem.message}. {problem.remedy}", "refusal"))
            return False
        for text in lines:
            self._say(Line(text))
        return True

    def _answer(self, command: Command) -> list[str]:
        station = self.session.station
        if command.name == "help":
            return help_lines(command.text)
        if command.name == "save":
            path = command.path
            caveats = self.transcript.save(path, self.session.now, overwrite=command.overwrite)
            return [f"Saved {path}.", *caveats]
        status = self.watch.status()
        if command.name == "io":
            found = wire_lines(station, status, matching(station, command.text))
            return found or [f"No wire matches '{command.text}'."]
        if command.text:
            return details(station, status, command.text)
        return [f"{name}: {'; '.join(lines) or 'none'}" for name, lines in overview(status).items()]

    async def end(self) -> None:
        """Raises `RigError` if the rig has failed; the verdict is recorded even then."""
        await self.play.end()
        if self.play.fatal:
            raise self.play.fatal


class _Relay(Progress):
    watch: Watch | None = None

    def event(self, event: Event) -> None:
        if self.watch:
            self.watch.event(event)


@contextlib.asynccontextmanager
async def opened(
    setup: Setup, scenario: Scenario, say: Say, stopper: Stopper
) -> AsyncIterator[Console]:
    """A console on an open session. However it ends, the unit is left safe and the record whole."""
    relay = _Relay()
    with _recorded(setup, scenario, relay) as recording:
        async with setup.rig.session(
            setup.source,
            recording.add,
            seed=setup.about.get("seed", 0),
            folder=setup.folder,
            created=stopper.watch,
        ) as session:
            console = Console(setup, session, say)
            relay.watch = console.watch
            yield console


@contextlib.contextmanager
def _recorded(setup: Setup, scenario: Scenario, progress: Progress) -> Iterator[Recording]:
    recording = Recording(setup.folder, progress)
    trouble = "the bench itself failed"
    try:
        recording.begin(Plan((scenario,)), setup.rig, setup.about)
        yield recording
        trouble = ""
    except RigError as error:
        trouble = str(error)
        raise
    finally:
        recording.end(trouble)
