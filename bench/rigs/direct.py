"""The virtual unit with no codec between: levels and views are handed over as they are.

It is polled as a module is, so a scenario's times are those that SIMCAN would give.
"""

import asyncio
from collections import deque
from collections.abc import Mapping
from typing import Any

from bench.base.clock import Ticker
from bench.base.timing import Bracket, bracket
from bench.links.base import Link, LinkContext
from bench.links.simcan.delivery import differing
from bench.links.simcan.settings import Timing
from bench.links.waiters import Waiters
from bench.operators.base import DeskSettings, LocalDesk, Reply
from bench.virtual.operator_end import reply_to
from bench.virtual.unit import VirtualUnit

_LATENCY = 0.0002
"""What a change of the inputs takes, so that an effect is always later than its cause."""


class DirectLink(Link):
    def __init__(self, timing: Timing, context: LinkContext, unit: VirtualUnit) -> None:
        super().__init__(timing, context)
        self._unit, self._listener = unit, context.listener
        self._loop = asyncio.get_running_loop()
        self._wired = context.station.outputs
        self._outputs = bytes(unit.outputs)
        self._queue: deque[tuple[dict[int, int], float]] = deque()
        self._waiters = Waiters()
        self._ticker: Ticker | None = None
        self._cut = False

    async def open(self) -> Mapping[int, int]:
        levels, now = self._outputs.ljust(max(self._wired, default=0), b"\0"), self._loop.time()
        self._listener.outputs_sampled(
            {n: levels[n - 1] for n in self._wired}, Bracket(now, now), 0
        )
        self._ticker = Ticker(self.settings.poll, self._poll, lambda: True)
        return {}

    def set_inputs(self, levels: Mapping[int, int]) -> None:
        if levels:
            self._queue.append((dict(levels), self._loop.time()))
            if len(self._queue) == 1:
                self._loop.call_later(_LATENCY, self._deliver)

    async def confirmed(self) -> None:
        last = self._queue[-1] if self._queue else None
        while last and any(batch is last for batch in self._queue):
            await self._waiters.wait()

    def cut(self, down: bool) -> None:
        self._cut = down
        if not down:
            self._poll()
            self._loop.call_later(_LATENCY, self._deliver)

    async def close(self) -> None:
        self._cut = True
        if self._ticker:
            self._ticker.stop()

    def _deliver(self) -> None:
        if self._cut or not self._queue:
            return
        levels, queued = self._queue.popleft()
        if self._queue:
            self._loop.call_later(_LATENCY, self._deliver)
        self._unit.set_inputs(levels)
        self._listener.inputs_delivered(levels, Bracket(queued, self._loop.time()))
        self._waiters.wake()

    def _poll(self) -> None:
        if self._cut or not (ticker := self._ticker):
            return
        changed, now = {}, self._loop.time()
        if self._unit.outputs != self._outputs:
            before, levels = self._outputs, bytes(self._unit.outputs)
            changed = {n: levels[n - 1] for n in differing(before, levels) if n in self._wired}
            self._outputs = levels
        self._listener.outputs_sampled(changed, bracket((now, now)), ticker.skipped * ticker.period)


class DirectDesk(LocalDesk):
    def __init__(self, settings: DeskSettings, unit: VirtualUnit) -> None:
        self.settings, self._unit = settings, unit

    def give(self, unit: str, command: str, to: str) -> Reply:
        ok, reason = reply_to(self._unit, unit, command, to)
        return Reply(ok, reason)

    def changes(self) -> tuple[dict[str, Any], dict[str, tuple[str, ...]] | None] | None:
        return self._unit.logic.screen_changes()
