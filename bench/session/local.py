"""A desk in this process, which answers at once and tells only what has changed."""

import asyncio
from typing import TYPE_CHECKING

from bench.base.clock import Ticker
from bench.base.timing import Bracket, bracket
from bench.operators.base import LocalDesk, Reply
from bench.operators.orders import Order
from bench.session.screen import Screen

if TYPE_CHECKING:
    from bench.session.session import Session

_LATENCY = 0.001


class LocalScreen(Screen):
    def __init__(self, session: "Session", desk: LocalDesk) -> None:
        super().__init__(session)
        self._desk = desk
        self._loop = asyncio.get_running_loop()
        self._ticker: Ticker | None = None

    async def open(self) -> None:
        now = self._loop.time()
        self.channel.sampled(bracket((now, now)), 0.0)
        self._start_with(*self._desk.changes() or ({}, None))
        self._ticker = Ticker(self._desk.settings.poll, self._read, lambda: True)

    async def close(self) -> None:
        if self._ticker:
            self._ticker.stop()

    async def command(self, order: Order) -> tuple[Reply, Bracket]:
        asked = self._loop.time()
        reply = self._desk.give(self._as_drawn(order), order.command, order.to)
        await asyncio.sleep(_LATENCY)
        return reply, Bracket(asked, self._loop.time())

    async def refresh(self) -> None:
        self._read()

    def _read(self) -> None:
        now, ticker = self._loop.time(), self._ticker
        skipped = ticker.skipped * ticker.period if ticker else 0.0
        when = self.channel.sampled(bracket((now, now)), skipped)
        if changes := self._desk.changes():
            self._change(*changes, when)
        self._session.observed()
