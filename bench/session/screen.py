"""The operator's desk as the session uses it: one request at a time, the screen kept current."""

import asyncio
from collections.abc import Awaitable, Callable, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

from bench.base.clock import ROUTINE, Ticker
from bench.base.errors import RigError
from bench.base.timing import Bracket
from bench.operators.base import Desk, DeskDropped, DeskSettings, Reply
from bench.operators.orders import Order
from bench.session.facts import Channel

if TYPE_CHECKING:
    from bench.session.session import Session

T = TypeVar("T")

ALARMS = "alarms"
"""The facet with a unit's alarms. For the unit "", it has every `unit kind` in the station."""

_RETRY = 0.1


class Screen:
    """Polls a desk. Each item becomes the fact (unit, "screen.ITEM")."""

    def __init__(self, session: "Session", desk: Desk) -> None:
        self.channel = Channel("screen", session.limits.max_gap)
        self.units: dict[str, dict[str, Any]] = {}
        self.alarms: dict[str, tuple[str, ...]] | None = None
        """None if the desk lists no alarms at all."""
        self.shows_route_locks = False
        """It has been seen to colour a section for a route."""
        self.drops = 0
        self._session = session
        self._desk = desk
        own = isinstance(desk.settings, DeskSettings)
        self._settings: DeskSettings = desk.settings if own else DeskSettings()
        self._loop = asyncio.get_running_loop()
        self._turn = asyncio.Lock()
        self._shown: object = None
        self._known_virtual = False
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
        """Never repeated: after `DeskDropped` it may have been given. Raises `RigError`."""
        if self._failing_since is not None:
            await self.refresh()
        if order.to:
            return await self._request(lambda: self._desk.route(*order))
        return await self._request(lambda: self._desk.command(order.unit, order.command))

    async def refresh(self) -> None:
        """Read the screen now, trying again until the desk counts as down."""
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
                raise DeskDropped(f"no reply in {self._settings.timeout:g} s") from None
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
            self._session.record("link", what="the operator link dropped", reason=str(error))
        if now - self._failing_since >= self._settings.down_after:
            raise RigError(
                f"the operator link is down ({error}). "
                "Check that the desk's adapter runs, and the rig's `operator` block."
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

    def _note_virtual(self, said: object) -> None:
        """A stand-in says what it is, so that no rig file can pass it off as a unit."""
        if (said or said == {}) and not self._known_virtual:
            self._known_virtual = True
            defects = said.get("defects") if isinstance(said, Mapping) else None
            listed = [str(name) for name in defects] if isinstance(defects, list) else []
            self._session.record("virtual", defects=listed)

    def _update(
        self, units: Mapping[str, Any], alarms: dict[str, tuple[str, ...]] | None, when: Bracket
    ) -> None:
        facts, before = self._session.facts, self.units
        changed = {name: dict(items) for name, items in units.items() if before.get(name) != items}
        if listing_changed := before.keys() != units.keys():
            changed.update({name: {} for name in before if name not in units})
        sections = self._session.station.sections
        for name, items in changed.items():
            if name in sections and _plain(items.get("colour")) in ("green", "white"):
                self.shows_route_locks = True
            for item in {*items, *before.get(name, ())}:
                facts.put((name, f"screen.{item}"), _plain(items.get(item)), when)
            if name in units:
                before[name] = items
            else:
                del before[name]
        event: dict[str, Any] = {"units": changed} if changed else {}
        if alarms != self.alarms or listing_changed:
            for name in {*units, *changed, *(alarms or ()), *(self.alarms or ())}:
                # No alarm is known to be absent from a unit that the screen does not list.
                absent = () if name in units else None
                facts.put(
                    (name, ALARMS), None if alarms is None else alarms.get(name, absent), when
                )
            every = [f"{name} {kind}" for name, kinds in (alarms or {}).items() for kind in kinds]
            station = self._session.station
            whole = alarms is not None and units.keys() >= {*station.points, *station.signals}
            facts.put(("", ALARMS), tuple(sorted(every)) if every or whole else None, when)
            self.alarms = event["alarms"] = alarms
        if event:
            self._session.record_change("screen", when, event)


def _plain(value: Any) -> Any:
    return value.strip().casefold().replace("gray", "grey") if isinstance(value, str) else value


def _parts(shown: Any) -> tuple[Mapping[str, Any], dict[str, tuple[str, ...]] | None]:
    units = shown.get("units") if isinstance(shown, Mapping) else None
    if not isinstance(units, Mapping) or not all(isinstance(u, dict) for u in units.values()):
        raise DeskDropped('its screen has no "units" with an object for each unit')
    if shown.get("alarms") is None:
        return units, None
    alarms: dict[str, tuple[str, ...]] = {}
    try:
        for alarm in shown["alarms"]:
            unit = str(alarm["unit"])
            alarms[unit] = tuple(
                sorted({*alarms.get(unit, ()), str(alarm["kind"]).strip().casefold()})
            )
    except (KeyError, TypeError):
        raise DeskDropped('its "alarms" are not a list of "unit" and "kind"') from None
    return units, alarms
