"""The console at work: takes typed lines whenever they come, and paces simulated time."""

import asyncio
import contextlib
import time
from collections import deque
from dataclasses import dataclass

from bench.base.clock import SimLoop
from bench.base.errors import InputError, RigError
from bench.console.core import Console, Setup, opened, scenario_of
from bench.console.entries import OF_TIME, Command, is_command, read_entry
from bench.console.person import PersonAtConsole, Question
from bench.console.status import Line, Status
from bench.run.stopper import Interrupted, Stopper
from bench.session.interrupting import Disturbed
from bench.steps import Step, StepError

KEPT = "console.yaml"
"""The scenario that is always left in the run's folder, so that no work by hand is lost."""

_MOST_LINES = 2000
_SLICE = 0.05
_BUDGET = 0.05
"""The wall time after which a turn of simulated time ends, so that typing is always heard."""
_FROM_LAST_ACTION = "Time limits count from the last action; `wait 0` starts the count again."


@dataclass(frozen=True)
class Update:
    """What a front end is told."""

    status: Status
    lines: tuple[Line, ...] = ()
    doing: str = ""
    queued: int = 0
    question: Question | None = None
    paused: bool = False
    speed: float = 1.0


class Engine:
    """Call `turn` until it is `over`. The other methods are for the time between turns."""

    def __init__(self, setup: Setup, stopper: Stopper, *, stop_at_failure: bool = False) -> None:
        self._setup = setup
        self._stopper = stopper
        self._stop_at_failure = stop_at_failure
        self.simulated = setup.rig.simulated
        self._loop = setup.rig.new_loop()
        self._console: Console | None = None
        self._person: PersonAtConsole | None = None
        self._typed: deque[str] = deque()
        self._steps: deque[Step] = deque()
        self._lines: deque[Line] = deque(maxlen=_MOST_LINES)
        self._stirred, self._idle = asyncio.Event(), asyncio.Event()
        self._doing = "connecting"
        self._ready = self._quitting = self._paused = False
        self._speed = 1.0
        self._stepping_to = 0.0
        self._task = self._loop.create_task(self._work())

    @property
    def over(self) -> bool:
        return self._task.done()

    def type(self, line: str) -> None:
        self._typed.append(line)

    def interrupt(self, why: Interrupted) -> None:
        """As a signal to this process would."""
        self._stopper.interruption = self._stopper.interruption or why
        if self._console:
            self._stopper.watch(self._console.session)

    def update(self) -> Update:
        lines, console = tuple(self._lines), self._console
        self._lines.clear()
        status = console.watch.status() if console else Status()
        question = self._person.question if self._person else None
        return Update(
            status,
            lines,
            self._doing,
            len(self._steps),
            question,
            self._paused,
            self._speed,
        )

    def turn(self, seconds: float) -> None:
        """Go on for `seconds` of the wall clock. Simulated time takes only as long as it must."""
        loop = self._loop
        loop.call_soon(self._hear)
        if not isinstance(loop, SimLoop):
            loop.run_until_complete(asyncio.wait([self._task], timeout=seconds))
            return
        loop.advance(0)
        deadline = time.perf_counter() + _BUDGET
        until = loop.time() + (0.0 if self._paused else round(seconds * self._speed, 3))
        while not self.over and time.perf_counter() < deadline:
            if self._hurried():
                loop.run_until_complete(self._until_idle())
            elif (left := max(until, self._stepping_to) - loop.time()) > 1e-9:
                loop.advance(min(left, _SLICE))
            else:
                break

    async def _until_idle(self) -> None:
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(_SLICE):
                await self._idle.wait()

    def _hurried(self) -> bool:
        """Something needs time to pass, and nobody has asked to watch it pass."""
        if self._person and self._person.question:
            return False
        return self._quitting or not self._ready or (self._paused and bool(self._doing))

    def close(self) -> None:
        """Raises whatever ended it, but for a failure of the rig: that is in the record."""
        try:
            with contextlib.suppress(RigError):
                self._task.result()
        finally:
            self._loop.close()

    # Lines

    def _hear(self) -> None:
        while self._typed:
            line, person = self._typed.popleft(), self._person
            if person and person.question and not is_command(line):
                person.answer(line)
                continue
            try:
                entry = read_entry(line, self._setup.source.station, self._setup.rig.link_kind)
                if isinstance(entry, Step):
                    self._queue(entry)
                elif entry:
                    self._command(entry)
            except StepError as error:
                self._say(Line(str(error), "refusal"))

    def _queue(self, step: Step) -> None:
        for message, remedy in step.traits.warnings:
            self._say(Line(f"{message}. {remedy}", "warning"))
        self._steps.append(step)
        self._stirred.set()

    def _command(self, command: Command) -> None:
        if command.name == "quit":
            self._quit()
        elif command.name == "cancel":
            self._cancel()
        elif command.name in OF_TIME:
            self._set_time(command)
        elif self._console is None:
            raise StepError("the unit has not answered yet", "Try again in a moment.")
        else:
            self._console.command(command)

    def _cancel(self) -> None:
        for step in self._steps:
            self._say(Line(f"not run: {step.text}", "warning"))
        self._steps.clear()
        self._stepping_to = 0.0
        if not (self._console and self._console.cancel()) and self._person:
            self._person.leave()

    def _quit(self) -> None:
        self._quitting = True
        self._cancel()
        self._stirred.set()
        if self._console and not self._ready:
            self._console.session.abort(RigError("the console was left before the unit was normal"))

    def _set_time(self, command: Command) -> None:
        if not self.simulated:
            raise StepError(
                f"`{command.name}` needs simulated time", "This unit has its own clock."
            )
        self._paused = command.name in ("pause", "step")
        if command.name == "speed":
            self._speed = command.number
        start = max(self._stepping_to, self._loop.time())
        self._stepping_to = start + command.number if command.name == "step" else 0.0

    def _say(self, line: Line) -> None:
        self._lines.append(line)

    # The session

    async def _work(self) -> None:
        scenario = scenario_of(self._setup.source)
        async with opened(self._setup, scenario, self._say, self._stopper) as console:
            self._console, session = console, console.session
            if session.person:
                session.person = self._person = PersonAtConsole(session.person, self._say)
            self._doing = "bringing the unit to normal"
            if self._quitting:
                self._quit()
            await console.begin(scenario)
            self._ready = True
            try:
                await self._play(console)
            finally:
                self._doing, self._quitting = "leaving", True
                with contextlib.suppress(InputError):
                    console.transcript.save(self._setup.folder / KEPT, session.now)
            await console.end()

    async def _play(self, console: Console) -> None:
        session, play = console.session, console.play
        while not (self._quitting or play.fatal or (self._stop_at_failure and play.over)):
            self._doing = self._steps[0].text if self._steps else ""
            if self._steps:
                step = self._steps.popleft()
                outcome = await console.step(step)
                if outcome.message == "too late" and "within" not in step.text:
                    self._say(Line(_FROM_LAST_ACTION))
                continue
            self._stirred.clear()
            self._idle.set()
            try:
                await session.guard(self._stirred.wait)
            except Disturbed as error:
                session.find("error", "link", str(error))
            except RigError as error:
                # Given back, so that the verdict says why the console ended.
                session.abort(error)
                play.fatal = error
            self._idle.clear()
