"""Cutting a scenario short from outside: a signal, a lost link, a full disk."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import Any, TypeVar

from bench.base.errors import BenchError

T = TypeVar("T")


class Disturbed(BenchError):
    """The rig spoiled this scenario, but can go on with the next."""


class Interrupter:
    """Only guarded work is interrupted, so leaving the unit safe never is."""

    def __init__(self) -> None:
        self._loop = asyncio.get_running_loop()
        self._guarded: asyncio.Task[Any] | None = None
        self._interruption: BaseException | None = None

    async def guard(self, work: Callable[[], Awaitable[T]]) -> T:
        """Do `work`, unless or until `abort` is called: then raise what that was given."""
        task = self._guarded = asyncio.current_task()
        try:
            self._raise_interruption()
            result = await work()
        except asyncio.CancelledError:
            if self._interruption is None or task is None:
                raise
            task.uncancel()
            self._raise_interruption()
            raise
        finally:
            self._guarded = None
        self._raise_interruption()
        return result

    def abort(self, error: BaseException) -> None:
        """Interrupt the guarded work, now or when it next begins. Safe in a signal handler."""
        if self._interruption is None or isinstance(self._interruption, Disturbed):
            self._interruption = error
        self._loop.call_soon_threadsafe(self._cancel_guarded)

    def _cancel_guarded(self) -> None:
        if self._guarded and self._interruption and not self._guarded.cancelling():
            self._guarded.cancel()

    def _raise_interruption(self) -> None:
        error, self._interruption = self._interruption, None
        if error:
            raise error
