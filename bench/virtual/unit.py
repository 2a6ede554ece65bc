"""The interlocking on an event loop's clock."""

import asyncio
import math
from collections.abc import Callable, Collection, Mapping
from typing import Any

from bench.virtual.core import Interlocking
from field_sim.layout import Station


class VirtualUnit:
    """Made inside a running loop. It sets a timer only when a cycle is due."""

    def __init__(
        self, station: Station, *, defects: Collection[str] = (), logic: Interlocking | None = None
    ) -> None:
        """Without a `logic` that is running already, it has just been switched on."""
        self.station = station
        self._loop = asyncio.get_running_loop()
        self._core = logic or Interlocking(station, defects=defects, now=self._loop.time())
        self.inputs = self._core.inputs
        self.outputs = self._core.outputs
        """Levels, at index number - 1. Both arrays change in place."""
        self._timer: asyncio.TimerHandle | None = None
        self._armed_for = math.inf
        self._closed = False
        self.watchers: list[Callable[[], None]] = []
        """Each is called whenever the screen may have changed."""
        self._arm()

    @property
    def logic(self) -> Interlocking:
        """For the unit's own desk to look at, and to copy. Commands go through `command`."""
        return self._core

    def set_inputs(self, levels: Mapping[int, int]) -> None:
        self._core.set_inputs(self._loop.time(), levels)
        self._arm()

    def set_lost(self, numbers: Collection[int]) -> None:
        """All the inputs whose cassette is lost now; an empty collection brings them back."""
        self._core.set_lost(self._loop.time(), numbers)
        self._arm()

    def shut_down(self, reason: str) -> None:
        """Go to the safe state, for good."""
        self._core.shut_down(reason)
        self._arm()
        self._tell_watchers()

    def command(self, unit: str, command: str, to: str = "") -> str | None:
        """The reason for a refusal: `unknown` for an unknown unit or command."""
        reason = self._core.command(self._loop.time(), unit, command, to)
        self._arm()
        return reason

    def ask_for(self, route: str) -> str | None:
        """Set a route of the table that the unit's own desk has picked. As `command`."""
        reason = self._core.ask_for(self._loop.time(), route)
        self._arm()
        return reason

    def screen(self) -> dict[str, Any]:
        """The same object for as long as nothing changes; not to be modified."""
        return self._core.screen()

    def close(self) -> None:
        self._closed = True
        self._arm()

    def _arm(self) -> None:
        due = math.inf if self._closed else self._core.next_due
        if due != self._armed_for:
            if self._timer:
                self._timer.cancel()
            self._armed_for = due
            self._timer = self._loop.call_at(due, self._run) if due < math.inf else None

    def _run(self) -> None:
        # A loop on the wall clock may call a little early.
        now = max(self._loop.time(), self._armed_for)
        self._timer, self._armed_for = None, math.inf
        self._core.advance(now)
        self._arm()
        self._tell_watchers()

    def _tell_watchers(self) -> None:
        for watcher in self.watchers:
            watcher()
