"""Two clocks for one engine: asyncio loops on the wall clock and on simulated time.

Code that runs on either uses the running loop's `time`, `call_at`, futures and tasks. Periodic
work goes through a `Ticker`, so that simulated time can jump over the cycles in which nothing
can change.
"""

import asyncio
import contextlib
import contextvars
import heapq
import math
import selectors
import sys
import time
from collections import deque
from collections.abc import Callable, Coroutine, Iterator
from typing import TYPE_CHECKING, Any, TypeVar

from bench.base import sleep
from bench.base.language import said

T = TypeVar("T")

# To a type checker, AbstractEventLoop demands the socket methods that a simulation has no use for.
if TYPE_CHECKING:
    _Loop = asyncio.BaseEventLoop
else:
    _Loop = asyncio.AbstractEventLoop

ROUTINE = contextvars.Context()
"""Pass as a timer's `context` to mark it as part of polling: it changes nothing by itself."""


_LEAST_SLEEP = 0.25
_LEAST_STANDBY = 10.0
_WINDOWS = sys.platform == "win32"


class _Selector(selectors.DefaultSelector):
    def __init__(self, woke: Callable[[float | None], None]) -> None:
        super().__init__()
        self._woke = woke

    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
        ready = super().select(timeout)
        self._woke(timeout)
        return ready


class WallLoop(asyncio.SelectorEventLoop):
    """Real time, counted from the loop's start, with the time that the computer has slept.

    On Windows the default loop's clock ticks every 16 ms, and its UDP endpoints can go deaf
    after a "port unreachable"; this one has neither fault.
    """

    def __init__(self) -> None:
        self._on_sleep: Callable[[float], None] | None = None
        self._origin = time.perf_counter()
        self._slept = max(sleep.slept(), sleep.slept())
        self._turned = 0.0
        super().__init__(_Selector(self._woke))
        # asyncio runs a timer early by this much, and takes it from another clock than ours.
        self._clock_resolution = 0.0

    def time(self) -> float:
        return time.perf_counter() - self._origin

    def watch_sleep(self, tell: Callable[[float], None] | None) -> None:
        """`tell` hears how long the computer has slept, before anything else runs."""
        self._on_sleep, self._turned = tell, self.time()

    def _woke(self, timeout: float | None) -> None:
        asleep = sleep.slept() - self._slept
        if asleep < _LEAST_SLEEP:
            asleep = 0.0
        self._slept += asleep
        if not _WINDOWS:
            self._origin -= asleep  # Only on Windows does `perf_counter` run on in sleep.
        elif timeout is not None and self.time() - self._turned > timeout + _LEAST_STANDBY:
            asleep = self.time() - self._turned  # Modern Standby stops programs, and no clock.
        self._turned = self.time()
        if asleep and self._on_sleep:
            self._on_sleep(asleep)


class Ticker:
    """Calls `tick` now and then on absolute deadlines, so that lateness does not add up.

    `idle` says that the last cycle is over, and that another would find and send nothing new.
    `memory` is how long one cycle can bear on later ones.
    """

    def __init__(
        self, period: float, tick: Callable[[], None], idle: Callable[[], bool], memory: float = 0
    ) -> None:
        self.period = period
        self.memory = memory
        self.idle = idle
        self.index = 0
        """The number of the cycle under way, counting those that were jumped over."""
        self.skipped = 0
        """How many cycles simulated time has jumped over in all."""
        self.began = -math.inf
        self._tick = tick
        self._loop = asyncio.get_running_loop()
        self._origin = self._loop.time()
        self._next = 0
        self._timer = self._arm()
        if isinstance(self._loop, SimLoop):
            self._loop.tickers.append(self)

    def stop(self) -> None:
        self._timer.cancel()
        if isinstance(self._loop, SimLoop) and self in self._loop.tickers:
            self._loop.tickers.remove(self)

    def skip_to(self, horizon: float) -> None:
        """Jump over cycles, but leave a whole one before `horizon` to bound what happens there."""
        target = math.floor((horizon - self.memory - self._origin) / self.period - 0.5)
        if target > self._next:
            self.skipped += target - self._next
            self._next = target
            self._timer.cancel()
            self._timer = self._arm()

    def _arm(self) -> asyncio.TimerHandle:
        when = self._origin + self._next * self.period
        return self._loop.call_at(when, self._fire, context=ROUTINE)

    def _fire(self) -> None:
        self.began = self._loop.time()
        self.index = self._next
        self._next = max(self.index, math.floor((self.began - self._origin) / self.period)) + 1
        self._timer = self._arm()
        self._tick()


class _Call:
    __slots__ = ("args", "callback", "context", "live")

    def __init__(
        self, callback: Callable[..., object], args: Any, context: contextvars.Context | None
    ) -> None:
        self.callback = callback
        self.args = args
        self.context = context
        self.live = True

    def cancel(self) -> None:
        self.live = False

    def cancelled(self) -> bool:
        return not self.live


class SimLoop(_Loop):
    """Simulated time: no sockets, no sleeping, and the same order of events on every run.

    Timers due at one instant run in the order in which they were set. An exception in a callback
    comes out of the loop, so that nothing fails unseen.
    """

    def __init__(self, *, skip_idle: bool = True) -> None:
        self.tickers: list[Ticker] = []
        self.interrupted = False
        """A signal or another thread has left a call. Whatever blocks the loop should give up."""
        self._skip_idle = skip_idle
        self._now = 0.0
        self._stirred = 0.0
        self._ready: deque[_Call] = deque()
        self._timers: list[tuple[float, int, _Call]] = []
        self._count = 0
        self._running = False

    def time(self) -> float:
        return self._now

    def stir(self) -> None:
        """Something changed: every ticker runs a whole cycle before time jumps again."""
        self._stirred = self._now

    def call_soon(self, callback: Any, *args: Any, context: Any = None) -> Any:
        call = _Call(callback, args, context)
        self._ready.append(call)
        return call

    def call_soon_threadsafe(self, callback: Any, *args: Any, context: Any = None) -> Any:
        self.interrupted = True
        self.call_soon(setattr, self, "interrupted", False)
        return self.call_soon(callback, *args, context=context)

    def call_later(self, delay: float, callback: Any, *args: Any, context: Any = None) -> Any:
        return self.call_at(self._now + delay, callback, *args, context=context)

    def call_at(self, when: float, callback: Any, *args: Any, context: Any = None) -> Any:
        call = _Call(callback, args, context)
        self._count += 1
        heapq.heappush(self._timers, (when, self._count, call))
        return call

    def create_future(self) -> asyncio.Future[Any]:
        return asyncio.Future(loop=self)

    def create_task(self, coro: Any, **options: Any) -> Any:
        return asyncio.Task(coro, loop=self, **options)

    def get_debug(self) -> bool:
        return False

    def is_running(self) -> bool:
        return self._running

    def is_closed(self) -> bool:
        return False

    def close(self) -> None:
        self._ready.clear()
        self._timers.clear()

    def call_exception_handler(self, context: dict[str, Any]) -> None:
        """Only called for abandoned tasks and futures, whose owner has already failed."""

    def run_until_complete(self, future: Any) -> Any:
        task = asyncio.ensure_future(future, loop=self)
        self._run(task.done)
        return task.result()

    def advance(self, seconds: float) -> None:
        """Run for that much simulated time."""
        over = self.create_future()
        self.call_later(seconds, over.set_result, None)
        self._run(over.done)

    def _run(self, done: Callable[[], bool]) -> None:
        outer = asyncio._get_running_loop()
        asyncio._set_running_loop(self)
        self._running = True
        try:
            while not done():
                call = self._ready.popleft() if self._ready else self._next_timer()
                if not call.live:
                    continue
                if call.context is None or call.context is ROUTINE:
                    call.callback(*call.args)
                else:
                    call.context.run(call.callback, *call.args)
        finally:
            self._running = False
            asyncio._set_running_loop(outer)

    def _next_timer(self) -> _Call:
        if self._skip_idle and self.tickers:
            for ticker in self.tickers:
                if ticker.began <= self._stirred + ticker.memory or not ticker.idle():
                    break
            else:
                self._skip()
        while self._timers:
            when, _, call = heapq.heappop(self._timers)
            if call.live:
                self._now = max(self._now, when)
                if call.context is not ROUTINE:
                    self._stirred = self._now
                return call
        raise RuntimeError("the simulation waits for something that can never happen")

    def _skip(self) -> None:
        timers = self._timers
        while timers and not timers[0][2].live:
            heapq.heappop(timers)
        due = [when for when, _, call in timers if call.live and call.context is not ROUTINE]
        if len(timers) > 2 * len(due) + 16:
            self._timers = [timer for timer in timers if timer[2].live]
            heapq.heapify(self._timers)
        if due:
            horizon = min(due)
            for ticker in self.tickers:
                ticker.skip_to(horizon)


def run_on(loop: asyncio.AbstractEventLoop, work: Coroutine[Any, Any, T]) -> T:
    """Run `work` to its end on `loop`, and close the loop."""
    try:
        return loop.run_until_complete(work)
    finally:
        loop.close()


@contextlib.contextmanager
def awake(slept: Callable[[str], None]) -> Iterator[None]:
    """By the wall clock, keeps the computer from sleeping, and tells if it does all the same."""
    loop = asyncio.get_running_loop()
    if not isinstance(loop, WallLoop):
        yield
        return

    def tell(seconds: float) -> None:
        slept(
            said(
                f"the computer slept for {seconds:.0f} s, and nothing watched the unit. "
                "Keep it on mains power with its lid open"
            )
        )

    with sleep.kept_awake():
        loop.watch_sleep(tell)
        try:
            yield
        finally:
            loop.watch_sleep(None)


async def aside(work: Callable[[], T]) -> T:
    """Long work, done so that polling by the wall clock goes on meanwhile."""
    simulated = isinstance(asyncio.get_running_loop(), SimLoop)
    return work() if simulated else await asyncio.to_thread(work)
