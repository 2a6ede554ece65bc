"""The stepped link: asks the unit only when something can have changed.

Between two steps the outputs are known by the unit's own word, `next`. So the samples that the
session lives on cost no traffic, and a change is bracketed to the millisecond.
"""

import asyncio
import contextlib
import math
from collections import deque
from collections.abc import Callable, Iterator, Mapping

from bench.base.clock import SimLoop, Ticker
from bench.base.errors import RigError
from bench.base.timing import Bracket
from bench.links.base import Link, LinkContext
from bench.links.stepped import codec
from bench.links.stepped.connection import Connection
from bench.links.stepped.settings import SteppedSettings
from bench.links.waiters import Waiters
from field_sim.field import Field

_GRAIN = 0.001
"""What an input or a command takes, so that an effect is always later than its cause.

It is also the least time from one unprompted step to the next, and the width of a bracket.
"""
_OVERDUE = 0.01
"""Between steps, while `next` keeps being no later than `t`."""
_STUCK = 1.0
"""For how long `next` may stay at one time that has passed."""
_GLANCE = 0.04
"""Logic with a cycle shorter than this does not have its screen read after every one."""
_UNANNOUNCED = 0.25
"""Logic with a fixed cycle may change before its `next`, but not this long after a step."""


class SteppedLink(Link):
    """Runs on a `SimLoop`. Commands and the screen go by it too."""

    Settings = SteppedSettings
    _connection: Connection

    def __init__(self, settings: SteppedSettings, context: LinkContext) -> None:
        super().__init__(settings, context)
        loop = asyncio.get_running_loop()
        assert isinstance(loop, SimLoop)
        self._loop = loop
        self._listener = context.listener
        self._closing = contextlib.ExitStack()
        self._inputs = dict.fromkeys(context.station.inputs, 0)
        self._outputs = dict.fromkeys(context.station.outputs, 0)
        self._unseen: set[int] = set()
        """Outputs that differ from the last sample."""
        self._sampled = 0.0
        self._t = 0.0
        """Of the last step."""
        self._next = math.inf
        """Until then, the outputs and the screen stand as they did at `_t`."""
        self._said = (math.inf, 0.0)
        """The last `next`, and since when it has been given though it has passed."""
        self._screen: codec.Message | None = None
        """None if it can have changed."""
        self._glanced = 0.0
        self.screen_shown: Callable[[codec.Message, float], None] | None = None
        """Gets the screen at each `next`, so that its changes are timed as closely as outputs."""
        self._queue: deque[tuple[dict[int, int], float]] = deque()
        self._starting = True
        self._timer: asyncio.TimerHandle | None = None
        self._waiters = Waiters()
        self._counts = {"steps": 0, "screens read": 0}
        self._failure = ""
        self._cut = False

    async def open(self) -> Mapping[int, int]:
        """A new unit has no past, so it is given the field at rest before it can run a cycle."""
        self._connection = Connection(self.settings, lambda: self._loop.interrupted)
        self._closing.callback(self._connection.close)
        self._closing.callback(self._wake_at, math.inf)
        self._step(Field(self.context.station).inputs)
        self._unseen.clear()
        self._listener.outputs_sampled(dict(self._outputs), Bracket(0.0, 0.0), 0.0)
        self._ticker = Ticker(self.settings.poll, lambda: self._do(self._poll), lambda: True)
        self._closing.callback(self._ticker.stop)
        return dict(self._inputs)

    def set_inputs(self, levels: Mapping[int, int]) -> None:
        if levels:
            self._queue.append((dict(levels), self._loop.time()))
            self._loop.call_later(0.0 if self._starting else _GRAIN, self._do, self._deliver)
            self._starting = False

    async def confirmed(self) -> None:
        last = self._queue[-1] if self._queue else None
        while not self._failure and any(batch is last for batch in self._queue):
            await self._waiters.wait()
        if self._failure:
            raise RigError(self._failure)

    async def verify(self) -> None:
        """No verdict rests on a unit that has gone since it was last asked."""
        await self.confirmed()
        with self._asking():
            self._run_to_now()

    def cut(self, down: bool) -> None:
        """The unit runs on with the inputs that it has, and its desk still works."""
        was_down, self._cut = self._cut, down
        if was_down and not down:
            self._do(self._poll)
            for _ in self._queue:
                self._loop.call_later(_GRAIN, self._do, self._deliver)

    async def close(self) -> None:
        self._failure = self._failure or "the link is closed"
        self._closing.close()

    def quality(self) -> dict[str, float]:
        return dict(self._counts)

    # For the desk

    async def command(self, **fields: str) -> tuple[bool | None, str]:
        """`ok` and the reason. Raises `RigError`."""
        with self._asking():
            self._run_to_now()
            outcome = self._connection.ask("command", codec.read_outcome, **fields)
        self._next, self._screen = self._t, None
        await asyncio.sleep(_GRAIN)
        if self._t < self._loop.time():  # Else inputs have just brought a step, and its `next`.
            self._wake_at(self._loop.time())
        return outcome

    def screen(self) -> codec.Message:
        """The same object for as long as it cannot have changed. Raises `RigError`."""
        with self._asking():
            self._catch_up()
            return self._read_screen()

    def _read_screen(self) -> codec.Message:
        if self._screen is None:
            self._counts["screens read"] += 1
            self._screen = self._connection.ask("screen", codec.read_screen)
        return self._screen

    def _glance(self, before: codec.Message | None, stood: float) -> None:
        """After a step at `next`. The screen was `before` until `stood`, if that is known."""
        if self.screen_shown and self._t - self._glanced >= _GLANCE:
            self._glanced = self._t
            screen = self._read_screen()
            if before is not None:
                self.screen_shown(before, stood)
            self.screen_shown(screen, self._t)

    # Stepping

    def _poll(self) -> None:
        self._catch_up()
        self._sample(self._loop.time(), self._unseen)

    def _catch_up(self) -> None:
        if self._next <= self._loop.time():
            self._run_to_now()

    def _run_to_now(self) -> None:
        if self._t < (now := self._loop.time()):
            due, screen = self._t < self._next <= now, self._screen
            stood = self._step({})
            self._show(stood)
            if due:
                self._glance(screen, stood)

    def _deliver(self) -> None:
        if self._cut or not self._queue:
            return
        levels, queued = self._queue.popleft()
        stood = None if levels.items() <= self._inputs.items() else self._step(levels)
        self._listener.inputs_delivered(levels, Bracket(queued, self._loop.time()))
        if stood is not None:
            self._show(stood)
        self._waiters.wake()

    def _step(self, levels: Mapping[int, int]) -> float:
        """Returns the last time at which the outputs are known to have been as before."""
        now = self._loop.time()
        inputs = {n: int(level) for n, level in levels.items() if level != self._inputs[n]}
        self._inputs.update(inputs)
        self._counts["steps"] += 1
        outputs, due = self._connection.ask("step", self._read_step, t=now, inputs=inputs)
        changed = {n for n, level in outputs.items() if level != self._outputs[n]}
        self._outputs.update(outputs)
        self._unseen ^= changed
        prompted = bool(inputs) or self._next <= now
        if prompted or changed:
            self._screen = None
        if changed and not prompted and now - self._t > _UNANNOUNCED:
            self._listener.link_doubted(
                f"{self._connection.name} changed an output between {self._t:.3f} s and "
                f'{now:.3f} s, though its "next" said that nothing would. Mend its "next".'
            )
        stood = min(self._next, now) - _GRAIN
        self._expect(due, now)
        return stood

    def _read_step(self, reply: codec.Message) -> tuple[dict[int, int], float]:
        return codec.read_step(reply, self._outputs)

    def _expect(self, due: float, now: float) -> None:
        said, since = self._said
        again = due <= now and said <= self._t
        if not again or due != said:
            self._said = (due, now)
        elif now - since >= _STUCK:
            raise RigError(
                f'the time of {self._connection.name} does not advance: its "next" has stayed at '
                f'{due:g} while "t" went from {since:.3f} to {now:.3f}. Make it run until "t", and '
                'give a "next" on the same clock, or null.'
            )
        self._t, self._next = now, max(due, now)
        self._wake_at(max(due, now + (_OVERDUE if again else _GRAIN)))

    def _wake_at(self, when: float) -> None:
        if self._timer:
            self._timer.cancel()
        if when < math.inf:
            self._timer = self._loop.call_at(when, self._do, self._catch_up)

    # Telling the session

    def _show(self, stood: float) -> None:
        if self._unseen:
            if stood > self._sampled:
                self._sample(stood, set())
            self._sample(self._loop.time(), self._unseen)

    def _sample(self, at: float, numbers: set[int]) -> None:
        if not self._cut:
            changed = {number: self._outputs[number] for number in sorted(numbers)}
            numbers.clear()
            self._sampled = at
            skipped = self._ticker.skipped * self._ticker.period
            self._listener.outputs_sampled(changed, Bracket(at, at), skipped)

    def _do(self, work: Callable[[], None]) -> None:
        """For a timer, which has nobody to raise to."""
        with contextlib.suppress(RigError), self._asking():
            work()

    @contextlib.contextmanager
    def _asking(self) -> Iterator[None]:
        """The first failure ends the link for good: a new connection would be a new unit."""
        if self._failure:
            raise RigError(self._failure)
        try:
            yield
        except RigError as error:
            self._failure = str(error)
            self._closing.close()
            self._listener.link_failed(self._failure)
            self._waiters.wake()
            raise
