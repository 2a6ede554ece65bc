"""The change of the relays that shows a command to have been given, where nothing else explains it.

A sign only saves a person from pressing Enter. Where there is any doubt, there is none.
"""

import asyncio
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from bench.base.timing import Bracket
from bench.operators.orders import Order, asked_for
from bench.session.observers import Event
from field_sim.layout import Route, Wire

if TYPE_CHECKING:
    from bench.session.session import Session

_COIL = {"plus": "SP", "minus": "SM"}
_RAISES = {
    **{"S+": "SP", "NS+": "SP", "S-": "SM", "NS-": "SM"},
    **{"PN": "KBP", "UZ": "W", "UK": "P", "PST": "O", "RESET": "RES"},
}
_DROPS = {"ZUZ": "W", "ZUK": "P", "ZPST": "O"}
_MOST_WAITS = 3


class Sign:
    """An `Observer`, for as long as a person is asked for one command."""

    def __init__(self, session: "Session", order: Order, level: Callable[[Wire], int]) -> None:
        self.seen: asyncio.Future[float] = session.loop.create_future()
        """By when the relays showed it."""
        self._session, self._order, self._level = session, order, level
        self._station = session.station
        self._rising: list[Wire] = []
        """Any of them rises."""
        self._falling: list[Wire] = []
        """All of them fall."""
        self._until = float("inf")

    async def prepare(self) -> None:
        """Let the unit answer what came before, so that this is not taken for the command."""
        session = self._session
        for _ in range(_MOST_WAITS):
            self._choose()
            left = session.stimulated + self._station.practice.reaction - session.now
            if left < 1e-6 or not (self._rising or self._falling):
                return
            await asyncio.sleep(left)
        self._rising, self._falling = [], []

    def event(self, event: Event) -> None:
        if self.seen.done() or event["t"] > self._until:
            return
        if event["kind"] == "link" or (
            event["kind"] == "inputs" and any(map(self._could_explain, event["values"]))
        ):
            self._rising, self._falling = [], []
        elif event["kind"] == "outputs":
            fallen = self._falling and not any(map(self._level, self._falling))
            if fallen or any(map(self._level, self._rising)):
                self.seen.set_result(self._session.now)

    def sampled(self, read: Bracket) -> None:
        pass

    def _could_explain(self, name: str) -> bool:
        """Points that arrive, and barriers that rise, start no throw and no route."""
        role = self._station.wires_by_name[name].role
        return bool(self._falling) or role not in ("KP", "KM", "KW", "KD", "KU")

    def _choose(self) -> None:
        session, station = self._session, self._station
        unit, word, _ = self._order
        rising: list[Wire] = []
        falling: list[Wire] = []
        route = station.routes.get(unit)
        signal = route.signal if route else unit
        if routes := asked_for(station, self._order):
            rising = self._of_setting(routes)
        elif word == "DN":
            rising = [] if self._pending() else self._lamps_at_stop(unit)
        elif word in ("RC", "STUJ") and signal in station.signals:
            falling = self._outputs(signal)
            if session.field.states[signal, "state"] == "call-on":
                lit = session.facts.began((signal, "state")).earliest
                self._until = lit + station.practice.call_on - station.practice.reaction
        elif word in _RAISES:
            rising = self._outputs(unit, _RAISES[word])
            wanted = {wire.name for route in self._pending() for wire in self._starts(route)}
            rising = [wire for wire in rising if wire.name not in wanted]
        elif word in _DROPS and not session.routes_asked:
            falling = self._outputs(unit, _DROPS[word])
        self._rising = [wire for wire in rising if not self._level(wire)]
        self._falling = falling if any(map(self._level, falling)) else []

    def _of_setting(self, routes: list[Route]) -> list[Wire]:
        if self._pending():
            return []
        starts = [wire for route in routes for wire in self._starts(route)]
        # A coupled point may still be about to follow its partner.
        starts = [wire for wire in starts if not self._partner_moves(wire.owner)]
        return [*starts, *self._lamps_at_stop(routes[0].signal)]

    def _partner_moves(self, name: str) -> bool:
        point = self._station.points.get(name)
        partner = point and point.coupled
        return bool(partner and self._session.field.states[partner, "state"] == "moving")

    def _pending(self) -> list[Route]:
        """The routes asked for earlier that the unit may go on setting by itself."""
        session, station = self._session, self._station
        held = session.outlook.held() if session.outlook else []
        cleared = {one.route.name: one.cleared for one in held}
        states, reaction = session.field.states, station.practice.reaction
        busy = any(states[point, "state"] == "moving" for point in station.points) or any(
            states[name, "state"] != "closed" and any(map(self._level, self._outputs(name, "W")))
            for name in station.crossings
        )
        return [
            station.routes[name]
            for name, asked in session.routes_asked.items()
            if name not in cleared or cleared[name] + reaction < asked
            if busy or station.practice.route_store != "none"
        ]

    def _starts(self, route: Route) -> Iterable[Wire]:
        for point, way in {**route.points, **route.flank, **route.overlap_points}.items():
            yield from self._outputs(point, _COIL[way])
        for crossing in route.crossings:
            yield from self._outputs(crossing, "W")

    def _lamps_at_stop(self, signal: str) -> list[Wire]:
        lamps = self._outputs(signal)
        return [] if any(map(self._level, lamps)) else lamps

    def _outputs(self, element: str, role: str = "") -> list[Wire]:
        wires = self._station.outputs.values()
        return [w for w in wires if w.owner == element and w.role and role in ("", w.role)]
