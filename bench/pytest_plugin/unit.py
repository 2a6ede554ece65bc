"""A session for callers that are not asynchronous, and signals that end it in good order."""

import asyncio
import concurrent.futures
import contextlib
import math
import signal
import threading
import time
from collections.abc import Coroutine, Iterator
from contextlib import AbstractAsyncContextManager
from types import FrameType
from typing import Any, TypeVar

from bench.config.station import LoadedStation
from bench.rigs.base import Rig
from bench.run.stopper import Stopper
from bench.session.interrupting import Disturbed
from bench.session.session import Session

T = TypeVar("T")


class Unit:
    """By the wall clock its loop has a thread, so that polling goes on while a test runs."""

    session: Session

    def __init__(self, rig: Rig, source: LoadedStation) -> None:
        self.source = source
        self._loop = rig.new_loop()
        self._stack = contextlib.AsyncExitStack()
        self._thread: threading.Thread | None = None
        if not rig.simulated:
            self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
            self._thread.start()

    def open(self, opening: AbstractAsyncContextManager[Session]) -> None:
        self.session = self.do(self._stack.enter_async_context(opening))

    def do(self, work: Coroutine[Any, Any, T]) -> T:
        if self._thread is None:
            return self._loop.run_until_complete(work)
        future = asyncio.run_coroutine_threadsafe(work, self._loop)
        try:
            _wait(future)
        except BaseException as error:
            # Such as another plug-in's time limit. No work may go on behind the caller's back.
            if hasattr(self, "session") and not future.done():
                self.session.abort(Disturbed(f"the step was cut short: {error}"))
            _wait(future)
            raise
        return future.result()

    def close(self) -> None:
        """Leaves the unit safe."""
        try:
            self.do(self._stack.aclose())
        finally:
            if self._thread:
                self._loop.call_soon_threadsafe(self._loop.stop)
                self._thread.join()
            self._loop.close()


def _wait(future: concurrent.futures.Future[Any]) -> None:
    # In short waits, as Windows runs no signal handler during one.
    while not future.done():
        concurrent.futures.wait([future], 0.1)


class Interrupter(Stopper):
    """Makes every signal a KeyboardInterrupt, after which pytest finishes its session."""

    def __init__(self) -> None:
        super().__init__()
        self._shields = 0
        self._raised = -math.inf
        self._in_main_thread = threading.current_thread() is threading.main_thread()

    @contextlib.contextmanager
    def shielded(self) -> Iterator[None]:
        """In here a signal only aborts the step at work, and so tears nothing."""
        self._shields += 1
        try:
            yield
        finally:
            self._shields -= 1

    def shield_for_good(self) -> None:
        self._shields += 1

    def raise_if_interrupted(self) -> None:
        if self.interruption:
            self._raised = time.monotonic()
            raise KeyboardInterrupt(str(self.interruption))

    def stop(self, reason: str) -> None:
        """As a signal does, but from any thread."""
        if self.interruption:
            return
        self.interrupt(reason)
        if self._in_main_thread and not self._shields:
            if hasattr(signal, "pthread_kill"):
                signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
            else:
                signal.raise_signal(signal.SIGINT)

    def _signalled(self, number: int, frame: FrameType | None) -> None:
        super()._signalled(number, frame)
        # Signals often come in pairs, and the second must not upset the end that the first began.
        if not self._shields and time.monotonic() > self._raised + 2:
            self.raise_if_interrupted()
