"""A desk that answers requests: one at a time, with the screen kept current by polling."""

import asyncio
from collections.abc import Awaitable, Callable, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

from bench.base.clock import ROUTINE, Ticker
from bench.base.errors import RigError
from bench.base.language import said
from bench.base.timing import Bracket
from bench.operators.base import Desk, DeskDropped, DeskSettings, Reply
from bench.operators.orders import Order
from bench.session.screen import Alarms, Screen

if TYPE_CHECKING:
    from bench.session.session import Session

T = TypeVar("T")

_RETRY = 0.1


class PolledScreen(Screen):
    def __init__(self, session: "Session", desk: Desk) -> None:
        super().__init__(session)
        self._desk = desk
        own = isinstance(desk.settings, DeskSettings)
        self._settings: DeskSettings = desk.settings if own else DeskSettings()
        self._loop = asyncio.get_running_loop()
        self._turn = asyncio.Lock()
        self._shown: object = None
        self._failing_since: float | None = None
        self._poller: asyncio.Task[None] | None = None
        self._ticker: Ticker | None = None

    async def open(self) -> None:
        await self.refresh()
        self._ticker = Ticker(self._settings.poll, self._tick, lambda: self._poller is None)
        self._desk.watch(self._volunteered)

    async def close(self) -> None:
        if self._ticker:
            self._ticker.stop()
        if poller := self._poller:
            poller.cancel()
            await asyncio.wait([poller])
        await self._desk.close()

    async def command(self, order: Order) -> tuple[Reply, Bracket]:
        if self._failing_since is not None:
            await self.refresh()
        if order.to:
            return await self._request(lambda: self._desk.route(*order))
        unit = self._as_drawn(order)
        return await self._request(lambda: self._desk.command(unit, order.command))

    async def refresh(self) -> None:
        while True:
            try:
                shown, read = await self._request(self._desk.screen)
                self._take(shown, read)
            except DeskDropped as error:
                self._dropped(error)
                await asyncio.sleep(_RETRY)
            else:
                self._failing_since = None
                return

    def _volunteered(self, shown: Mapping[str, Any], at: float) -> None:
        if at >= self.channel.last.latest:
            self._take(shown, Bracket(at, at))

    def _tick(self) -> None:
        if self._poller is None:
            self._poller = self._loop.create_task(self._poll())

    async def _poll(self) -> None:
        try:
            await self.refresh()
        except Exception as error:
            assert self._ticker
            self._ticker.stop()
            self._session.abort(error)
        finally:
            self._poller = None

    async def _request(self, ask: Callable[[], Awaitable[T]]) -> tuple[T, Bracket]:
        async with self._turn:
            asked = self._loop.time()
            # A routine timer, or each request would keep simulated time from jumping.
            limit = asyncio.timeout(None)
            timer = self._loop.call_later(
                self._settings.timeout, limit.reschedule, asked, context=ROUTINE
            )
            try:
                async with limit:
                    return await ask(), Bracket(asked, self._loop.time())
            except TimeoutError:
                raise DeskDropped(said(f"no reply in {self._settings.timeout:g} s")) from None
            except RigError:
                raise
            except Exception as error:  # a third party's adapter can raise anything
                raise DeskDropped(f"{type(error).__name__}: {error}") from error
            finally:
                timer.cancel()

    def _dropped(self, error: DeskDropped) -> None:
        now = self._loop.time()
        if self._failing_since is None:
            self._failing_since = now
            self.drops += 1
            self._session.record("link", what=said("the operator link dropped"), reason=str(error))
        if now - self._failing_since >= self._settings.down_after:
            raise RigError(
                said(
                    f"the operator link is down ({error}). "
                    "Check that the desk's adapter runs, and the rig's `operator` block."
                )
            )

    def _take(self, shown: Mapping[str, Any], read: Bracket) -> None:
        parts = None if shown is self._shown and self._desk.shares_screens else _parts(shown)
        skipped = self._ticker.skipped * self._ticker.period if self._ticker else 0.0
        when = self.channel.sampled(read, skipped)
        if parts:
            self._shown = shown
            self._note_virtual(shown.get("virtual"))
            self._update(*parts, when)
        self._session.observed()


def _parts(shown: Any) -> tuple[Mapping[str, Any], Alarms | None]:
    units = shown.get("units") if isinstance(shown, Mapping) else None
    if not isinstance(units, Mapping) or not all(isinstance(u, dict) for u in units.values()):
        raise DeskDropped('its screen has no "units" with an object for each unit')
    if shown.get("alarms") is None:
        return units, None
    alarms: Alarms = {}
    try:
        for alarm in shown["alarms"]:
            unit = str(alarm["unit"])
            alarms[unit] = tuple(
                sorted({*alarms.get(unit, ()), str(alarm["kind"]).strip().casefold()})
            )
    except (KeyError, TypeError):
        raise DeskDropped('its "alarms" are not a list of "unit" and "kind"') from None
    return units, alarms
