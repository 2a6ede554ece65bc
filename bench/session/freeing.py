"""Getting one route released, by the first means that works: RC, a vehicle, or NUZ."""

import asyncio
import math
from collections.abc import Awaitable, Callable, Iterator
from functools import partial

from bench.operators.orders import Order, cancel_delay, cancelling, releasing, setting
from bench.session.laying import provide, until
from bench.session.outlook import Held
from bench.session.session import Session
from field_sim.field import Field
from field_sim.layout import Route

Give = Callable[[Order], Awaitable[bool]]
"""Gives a command, and says whether it was not refused."""
_Means = Callable[[], Awaitable[float]]
"""Tries something, and says how long that may take to release the route."""

_GRACE = 5.0
"""For a delay in releasing that the station does not declare."""
_WORTH_A_VEHICLE = 30.0
"""A timer with longer to run is not waited for: a vehicle is run through instead."""


class Freeing:
    """With `sighted`, the screen shows whether the route is locked. Without, a timer or an orderly
    passage is taken on trust, and anything else is proved by setting the route again."""

    def __init__(self, session: Session, held: Held, give: Give, *, sighted: bool) -> None:
        self._session, self._route, self._give = session, held.route, give
        practice = session.station.practice
        self._lag = practice.release_delay + practice.overlap_hold + practice.reaction
        self.due = -math.inf
        """What has been tried may take until then."""
        self.exhausted = False
        self._sighted, self._grace = sighted, _GRACE * sighted
        self._conclusive = self._doubted = False
        self._means = self._plan(held, sighted)

    def is_done(self, held: Held) -> bool:
        """With no screen to ask: whether a sound unit has released the route by now."""
        now = self._session.now
        if self.due > -math.inf:
            sure = self._conclusive or self.exhausted
            return now >= self.due and (sure or (held.free_at <= now and not self._doubted))
        return held.free_at + self._lag_of(held) <= now

    def has_had_its_time(self, held: Held) -> bool:
        """So that a locking which the screen still shows may well be another route's."""
        over = held.free_at + self._lag_of(held) < self._session.now
        return self._session.now >= self.due and (over or self.exhausted)

    def _lag_of(self, held: Held) -> float:
        return self._lag if held.entered else self._session.station.practice.reaction

    async def go_on(self) -> None:
        """Try the next means, unless the last is still at work."""
        while self._session.now >= self.due and not self.exhausted:
            means = next(self._means, None)
            self.exhausted = means is None
            self.due = (await means() if means else 0.0) + self._session.now

    def _plan(self, held: Held, sighted: bool) -> Iterator[_Means]:
        session, route = self._session, self._route
        has_nuz = session.station.practice.has("NUZ")
        seen = [s for s in route.sections if session.station.sections[s].detection != "none"]
        runs = bool(seen)
        left = held.free_at - session.now
        if left < math.inf and not (runs and left > _WORTH_A_VEHICLE):
            yield partial(self._wait, held)
        elif (
            left == math.inf
            and not held.entered
            and cancel_delay(session.station, route, held.approached)
            <= (_WORTH_A_VEHICLE if runs else math.inf)
        ):
            yield partial(self._cancel, held.approached)
        if runs:
            trusted = held.orderly and held.free_at == math.inf
            yield partial(self._run_through, seen, conclusive=trusted)
            if not (sighted or trusted):
                yield self._set_again
        if has_nuz:
            yield self._release
        if not held.entered:
            yield partial(self._cancel, True)

    async def _wait(self, held: Held) -> float:
        return held.free_at + self._lag_of(held) + self._grace - self._session.now

    async def _cancel(self, approached: bool) -> float:
        station = self._session.station
        if not await self._give(cancelling(station, self._route)):
            return 0.0
        return cancel_delay(station, self._route, approached) + 2 * station.practice.reaction

    async def _set_again(self) -> float:
        """If its signal clears, it had released; it is then cancelled."""
        session, route = self._session, self._route
        practice, states = session.station.practice, session.field.states
        # A vehicle that has only just left its approach would make the delay of RC the long one.
        await asyncio.sleep(max(0.0, session.stimulated + 2 * practice.reaction - session.now))
        await provide(session, route.requires)
        if await self._give(setting(session.station, route)):
            crossings = (session.station.crossings[name] for name in route.crossings)
            closing = max((c.warning_time + c.barrier_time for c in crossings), default=0.0)
            longest = closing + practice.throw_limit + 2 * practice.lamp_proving
            await until(session, lambda: states[route.signal, "state"] != "stop", longest)
            self._conclusive = states[route.signal, "state"] != "stop"
        if self._conclusive:
            return await self._cancel(approached=False)
        return practice.reaction

    async def _release(self) -> float:
        station, self._conclusive = self._session.station, True
        if not await self._give(releasing(station, self._route)):
            return 0.0
        return station.practice.emergency_release + 2 * station.practice.reaction

    async def _let_stored_routes_clear(self) -> None:
        """One that a vehicle met while it was setting would stay locked, and not show it."""
        station, asked = self._session.station, self._session.routes_asked
        practice = station.practice
        if practice.route_store == "until-set" and not self._sighted and len(asked) > 1:
            roads = (station.crossings[c] for name in asked for c in station.routes[name].crossings)
            sets = max((practice.throw_limit, *(road.clearing_time for road in roads)))
            await asyncio.sleep(self._lag + sets + 2 * practice.lamp_proving)

    async def _run_through(self, sections: list[str], *, conclusive: bool) -> float:
        await self._let_stored_routes_clear()
        await run_vehicle(self._session, sections)
        self._conclusive, self._doubted = conclusive, not conclusive
        return self._lag + self._session.station.practice.reaction + self._grace


async def run_vehicle(session: Session, sections: list[str]) -> None:
    """Over these sections in order, and away."""
    for behind, ahead in zip(["", *sections], [*sections, ""], strict=True):
        for change, section in ((Field.occupy, ahead), (Field.vacate, behind)):
            if section:
                await session.act(partial(_move, session.field, change, section))
                await asyncio.sleep(session.station.practice.reaction / 2)


def _move(field: Field, change: Callable[[Field, float, str], None], at: str, now: float) -> None:
    change(field, now, at)


def guessed(route: Route, *, entered: bool) -> Held:
    """Of a route that only the screen shows to be locked."""
    return Held(route, -math.inf, math.inf, entered, approached=False, orderly=False)
