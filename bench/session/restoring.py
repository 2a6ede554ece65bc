"""What keeps a unit from normal, by its relays and its screen, and what may put that right."""

import asyncio
import math
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from bench.base.clock import SimLoop
from bench.base.errors import BenchError
from bench.base.language import said
from bench.operators.orders import Order, cancel_delay, cancelling
from bench.session.facts import WIRE
from bench.session.freeing import Freeing, guessed
from bench.session.laying import lay_by_routes, points_of, throw_command
from bench.session.outlook import Held
from bench.session.screen import Screen
from bench.session.session import Session
from field_sim.blocks import blocks_of
from field_sim.layout import Position, Route

_LOCKED = ("green", "white", "turquoise")
_AT_REST = {"colour": "grey"}
_STEP = 0.5
_MOST_ROUNDS = 4
"""Of one route's release, or of laying points by routes. A unit that needs more is stuck."""
_TAKE_BACK = {
    "key-lock": ("locked", "ZUK"),
    "crossing": ("open", "ZUZ"),
    "panel": ("central", "ZPST"),
}


class NotNormal(BenchError):
    """The unit cannot be brought to its normal state."""

    about: tuple[str, ...] = ()
    """The routes that stay locked."""


class Amiss(NamedTuple):
    what: str
    orders: tuple[Order, ...] = ()
    """Each may put it right."""
    point: str = ""
    """If it is a point that lies the wrong way."""


def few(names: list[str]) -> str:
    return "; ".join(names[:6]) + (said(f"; and {len(names) - 6} more") if names[6:] else "")


def signals_not_at_stop(session: Session, *, blocks: bool = False) -> list[str]:
    """Those that allow a movement, by the lamps really lit. Block signals do so at rest."""
    states = session.field.states
    return [
        name
        for name, signal in session.station.signals.items()
        if states[name, "state"] not in ("stop", "dark")
        and (blocks or name not in blocks_of(session.station))
        and (signal.kind != "distant" or states[name, "state"] != "line/stop")
    ]


def in_the_field(session: Session, home: bool) -> Iterator[Amiss]:
    states, station = session.field.states, session.station
    for name in signals_not_at_stop(session):
        # No command works a distant signal: a wrong one is for the monitors to judge.
        if station.signals[name].kind != "distant":
            # One that is just clearing is left to, or nothing might show that its route is set.
            since = session.facts.began((name, "state")).latest
            forming = states[name, "state"] == "senseless" and session.now < since + 2 * _STEP
            stop = () if forming else (Order(name, "STUJ"),)
            yield Amiss(said(f"{name} shows {states[name, 'state']}"), stop)
    for name, point in station.points.items():
        state = states[name, "state"]
        if state == "moving":
            yield Amiss(said(f"{name} is moving"))
        elif state != point.home and (home or state == "between") and point.known_as == name:
            throw = Order(name, throw_command(station, point.home))
            yield Amiss(said(f"{name} is {state}, not {point.home}"), (throw,), name)


class Restoring:
    def __init__(self, session: Session, screen: Screen) -> None:
        self._session, self._screen, self._home = session, screen, True
        self._station = session.station
        self._practice = practice = session.station.practice
        opening = max((c.barrier_time for c in self._station.crossings.values()), default=0.0)
        self._patience = max(2 * practice.throw_limit, opening) + 2 * practice.reaction
        self._deadline = session.now + self._patience
        self._again_at: dict[Order, float] = {}
        self._refusals: dict[str, str] = {}
        self._freeing: dict[tuple[str, float], Freeing] = {}
        """By route, and by when its signal cleared."""
        self._retired: set[tuple[str, float]] = set()
        self._rounds: Counter[str] = Counter()
        self._quiet_until = -math.inf
        """Something that nothing shows may go on until then."""
        self._throws: dict[str, int] = {}
        self._laid = 0
        self._may_be_stored = False

    async def run(self, *, home: bool) -> None:
        """It may be run again, and then remembers which routes it has freed."""
        session, self._home, self._laid = self._session, home, 0
        self._deadline = session.now + self._patience
        self._rounds.clear()
        await self._screen.refresh()
        pause = await self._once()
        while True:
            if pause:
                await asyncio.sleep(_STEP)
                await self._screen.refresh()
            pause = True
            locked = await self._free_routes()
            amiss = [*locked, *in_the_field(session, self._home), *self._on_the_screen()]
            amiss += self._counters()
            if not amiss and session.now >= self._quiet_until:
                return await self._screen.at_normal()
            if amiss and self._may_be_stored:
                # What is put right now may let a stored route set, and its signal clear.
                clears = self._practice.lamp_proving + self._practice.reaction
                self._quiet_until = max(self._quiet_until, session.now + clears)
            if amiss and session.now > self._deadline:
                error = NotNormal(self._why(amiss))
                error.about = tuple(self._rounds)
                raise error
            for item in amiss:
                if not (item.point and self._is_locked(item.point, bool(locked))):
                    await self._remedy(item)
            if amiss and all(item.point for item in amiss):
                await self._lay_by_routes([item.point for item in amiss])

    async def _once(self) -> bool:
        """What nothing may show, and what does not block. Whether any command was given."""
        session, station, practice = self._session, self._station, self._practice
        orders = [Order(*undo) for undo in session.to_undo]
        cleared = (
            {h.route.name: h.cleared for h in session.outlook.held()} if session.outlook else {}
        )
        # A route that is still setting, or is stored, may show no colour.
        asked = [
            station.routes[name]
            for name, when in session.routes_asked.items()
            if name not in cleared
            or (cleared[name] + practice.reaction < when and not self._screen.shows_route_locks)
        ]
        # A unit may store routes though nobody has said so: it has then accepted a rival.
        stores = practice.route_store != "none" or len(session.routes_asked) > 1
        if asked and (stores or not self._screen.shows_route_locks):
            self._may_be_stored = True
            self._quiet_until = session.now + 2 * practice.reaction
        orders += [cancelling(station, route) for route in asked if self._may_linger(route)]
        cut = session.outlook.cut_through() if session.outlook else []
        # A message about it may have been cleared before the bench came.
        unseen = self._screen.alarms is None or self._screen.by_picture
        unseen = unseen or not practice.has_alarm("cut-through")
        if unseen and not session.has_been_normal and not isinstance(session.loop, SimLoop):
            cut = list(station.points)
        orders += [Order(point, "ZRV") for point in cut]
        for name, kinds in self._screen.raised.items():
            if name in station.points and {"not-moving", "not-arrived"} & self._ours(kinds):
                orders.append(Order(name, throw_command(station, self._resting_place(name))))
            elif name in station.signals and "lamp-failure" in self._ours(kinds):
                orders.append(Order(name, "STUJ"))
        if self._screen.alarms is None or not practice.has_alarm("lamp-failure"):
            orders += [
                Order(n, "STUJ") for n, s in station.signals.items() if s.lamp_retry == "stuj"
            ]
        for order in dict.fromkeys(orders):
            await self._give(order)
        return bool(orders)

    def _may_linger(self, route: Route) -> bool:
        """If the desk would not have said that it refused the route, the screen must tell."""
        practice = self._practice
        told = practice.replies == "truthful" or practice.route_store != "none"
        return told or not self._screen.shows_route_locks or self._lies_for(route)

    def _resting_place(self, point: str) -> Position:
        lies = self._session.field.states[point, "state"]
        if self._home or lies not in ("plus", "minus"):
            return self._station.points[point].home
        return "plus" if lies == "plus" else "minus"

    # Routes

    async def _free_routes(self) -> list[Amiss]:
        session, sighted = self._session, self._screen.shows_route_locks
        known = session.outlook.held() if session.outlook else []
        known = [held for held in known if (held.route.name, held.cleared) not in self._retired]
        busy = (n for n in self._station.sections if self._screen.units.get(n) != _AT_REST)
        shown = {name for name in busy if self._colour(name) in _LOCKED}
        self._retire(known, shown, sighted)
        known = [held for held in known if (held.route.name, held.cleared) not in self._retired]
        unexplained = shown.difference(*(held.route.sections for held in known))
        amiss = []
        for held in (*known, *self._guesses(unexplained)):
            key, name = (held.route.name, held.cleared), held.route.name
            if key not in self._freeing and self._rounds[name] < _MOST_ROUNDS:
                self._rounds[name] += 1
                self._freeing[key] = Freeing(session, held, self._give, sighted=sighted)
            if job := self._freeing.get(key):
                if not sighted and job.is_done(held):
                    self._retired.add(key)
                    continue
                await job.go_on()
                self._deadline = max(self._deadline, job.due + self._patience)
            amiss.append(Amiss(said(f"{name} is still locked")))
        return amiss

    def _retire(self, known: list[Held], shown: set[str], sighted: bool) -> None:
        """Forget what the screen shows to be over, so that it is not taken for what comes next."""
        for held in known if sighted else ():
            key = (held.route.name, held.cleared)
            job = self._freeing.get(key)
            if not self._shows(held.route, shown, held.entered) or (
                job and job.has_had_its_time(held)
            ):
                self._retired.add(key)
        for (name, cleared), job in list(self._freeing.items()):
            route = self._station.routes[name]
            # A stored route may have set only after all had been tried on it.
            anew = job.exhausted and self._rounds[name] < _MOST_ROUNDS and self._may_be_stored
            anew = anew and self._shows(route, shown, entered=False)
            if cleared == -math.inf and (anew or shown.isdisjoint(route.sections)):
                del self._freeing[name, cleared]

    def _shows(self, route: Route, locked: set[str], entered: bool) -> bool:
        """Whether the locking on the screen may still be this route's."""
        if entered:
            return route.sections[-1] in locked
        return locked.issuperset(route.sections) and self._lies_for(route)

    def _guesses(self, sections: set[str]) -> Iterator[Held]:
        """Routes that may hold sections which the bench has not seen a signal clear over."""
        left = set(sections)
        for section in sorted(sections):
            zav = Order(section, "ZZAV")
            if section not in left or (self._colour(section) == "turquoise" and self._is_new(zav)):
                continue
            over = [r for r in self._station.routes.values() if section in r.sections]
            over.sort(key=self._unlikeliness)
            whole = [route for route in over if sections.issuperset(route.sections)]
            colour = {"train": "green", "shunt": "white"}
            fitting = [r for r in whole if self._colour(section) == colour[r.kind]]
            ends = (route for route in over if route.sections[-1] in sections)
            parts = [route for route in ends if self._lies_ahead(route, sections)]
            for route in (*fitting, *parts, *whole, *over):
                job = self._freeing.get((route.name, -math.inf))
                if not (job and job.exhausted):
                    left -= {*route.sections}
                    yield guessed(route, entered=route not in fitting)
                    break

    def _unlikeliness(self, route: Route) -> tuple[bool, bool, bool, int]:
        tried = (route.name, -math.inf) in self._freeing
        asked = route.name in self._session.routes_asked
        return not tried, not self._lies_for(route), not asked, -len(route.sections)

    def _is_new(self, order: Order) -> bool:
        """Whether it has not had its time to work yet."""
        usable = self._practice.has(order.command) and self._practice.zav_on == "both"
        return usable and self._session.now < self._again_at.get(order, math.inf) - self._long_pause

    @property
    def _long_pause(self) -> float:
        return self._practice.cancel_train

    def _lies_for(self, route: Route) -> bool:
        states = self._session.field.states
        return all(states[p, "state"] in (way, "moving") for p, way in route.points.items())

    def _lies_ahead(self, route: Route, locked: set[str]) -> bool:
        states, points = self._session.field.states, self._station.points
        ahead = ((p, way) for p, way in route.points.items() if points[p].section in locked)
        return all(states[point, "state"] == way for point, way in ahead)

    # Points

    def _is_locked(self, point: str, routes_are: bool) -> bool:
        return bool(self._screen.units.get(point, {}).get("locked", routes_are))

    async def _lay_by_routes(self, points: list[str]) -> None:
        """Once single throws have been tried twice in vain, or if there are none."""
        station = self._station
        tried = all(
            self._throws.get(point, 0) > 1 or not throw_command(station, station.points[point].home)
            for point in points
        )
        if tried and self._laid < _MOST_ROUNDS:
            self._laid += 1
            wanted = station.points if self._home else points
            await lay_by_routes(self._session, {p: station.points[p].home for p in wanted})
            self._deadline = self._session.now + self._patience

    # Commands

    async def _remedy(self, item: Amiss) -> None:
        for order in item.orders:
            if self._session.now >= self._again_at.get(order, -math.inf):
                await self._give(order)
                if item.point:
                    self._throws[item.point] = self._throws.get(item.point, 0) + 1

    async def _give(self, order: Order) -> bool:
        session, practice = self._session, self._practice
        if not (order.command and practice.has(order.command)):
            return False
        asked = session.now
        reply = await session.command(*order)
        if session.person:
            # Their time is not the unit's, and no prompt is spent on what it is about to do.
            await asyncio.sleep(practice.reaction)
            self._deadline += session.now - asked
        # A guess at what holds a locking is not repeated, for that fills a real desk's log.
        guess = order.command == "ZZAV"
        pause = self._long_pause + 2 * practice.reaction if guess else 4 * practice.reaction
        self._again_at[order] = session.now + pause
        if reply.refused:
            self._refusals[order.unit] = said(f"{order.command} on {order.unit} ({reply.reason})")
        elif order.command == "RC" and not self._screen.shows_route_locks:
            routes = self._station.routes_from.get(order.unit) or [self._station.routes[order.unit]]
            delay = max(cancel_delay(self._station, route) for route in routes)
            self._quiet_until = max(self._quiet_until, session.now + delay + practice.reaction)
        return not reply.refused

    def _why(self, amiss: list[Amiss]) -> str:
        units = [order.unit for item in amiss for order in item.orders] + list(self._rounds)
        refused = [self._refusals[unit] for unit in dict.fromkeys(units) if unit in self._refusals]
        return (
            said(f"the unit cannot be brought to normal: {few([item.what for item in amiss])}. ")
            + (said(f"The desk refused {few(refused)}. ") if refused else "")
            + said("Put it right at the desk, or check the I/O table with `k2002-bench wiring`.")
        )

    # What is amiss

    def _counters(self) -> Iterator[Amiss]:
        value = self._session.facts.value
        for wire in self._station.counters:
            if not value((wire.name, WIRE)):
                yield Amiss(said(f"{wire.owner} reads occupied"), (Order(wire.owner, "RESET"),))

    def _ours(self, kinds: tuple[str, ...]) -> set[str]:
        """Our names for these alarms."""
        renamed = self._practice.alarms
        return {ours for ours, theirs in renamed.items() if theirs in kinds} | set(kinds)

    def _colour(self, name: str) -> str:
        return str(self._screen.units.get(name, {}).get("colour", "grey"))

    def _on_the_screen(self) -> Iterator[Amiss]:
        station, shown = self._station, self._screen.units
        for name, kinds in (self._screen.alarms or {}).items():
            if "cut-through" in self._ours(kinds):
                yield Amiss(said(f"{name} is cut through"), (Order(name, "ZRV"),))
        for name in self._screen.hidden():
            yield Amiss(said(f"{name} is covered on the screen, or is not recognised"))
        for name, kind in station.kinds.items():
            if shown.get(name, _AT_REST) != _AT_REST and (
                amiss := self._amiss(name, kind, shown[name])
            ):
                yield amiss

    def _is_opening(self, name: str) -> bool:
        """Of a crossing. A scenario that takes points anywhere does not wait for its barriers."""
        own = [w for w in self._station.outputs.values() if (w.owner, w.role) == (name, "W")]
        let_go = not any(self._session.facts.value((wire.name, WIRE)) for wire in own)
        return bool(own) and let_go and self._screen.units[name].get("state") == "warning"

    def _amiss(self, name: str, kind: str, shown: dict[str, Any]) -> Amiss | None:
        colour, signal = self._colour(name), self._station.signals.get(name)
        if kind in ("point", "derailer"):
            lies = self._session.field.states[name, "state"]
            if shown.get("locked"):
                routes = (self._station.routes[route] for route in self._rounds)
                by_route = any(name in points_of(route) for route in routes)
                waits = by_route and any(self._colour(s) in _LOCKED for s in self._station.sections)
                return Amiss(said(f"{name} is locked"), () if waits else (Order(name, "ZZAV"),))
            if lies in ("plus", "minus") and shown.get("position", lies) != lies:
                return Amiss(said(f"the screen shows {name} {shown['position']}"))
        elif kind in _TAKE_BACK:
            rest, command = _TAKE_BACK[kind]
            if shown.get("state", rest) != rest and (self._home or not self._is_opening(name)):
                return Amiss(
                    said(f"the screen shows {name} {shown['state']}"), (Order(name, command),)
                )
        elif name in blocks_of(self._station) and colour in ("grey", "green"):
            return None
        elif colour != "grey" and not (signal and signal.kind == "distant"):
            # The screen can be ahead of the outputs, which alone may show that a route is set.
            since = next(self._session.facts.backwards((name, "screen.colour"))).began.latest
            if signal and self._may_be_stored and self._session.now < since + _STEP:
                return Amiss(f"the screen shows {name} {colour}")
            remedy = "STUJ" if signal else "ZZAV" if colour == "turquoise" else ""
            return Amiss(said(f"the screen shows {name} {colour}"), (Order(name, remedy),))
        return None
