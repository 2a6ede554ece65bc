"""Working every wire. The bench answers as a sound field would have, whatever the outputs do,
so that one wrong wire does not hide the next."""

import asyncio
from collections.abc import Collection, Mapping

from bench.commissioning.wire_check.aspects import Lamps, Showing, worth_showing
from bench.commissioning.wire_check.blocks import without_blocks
from bench.commissioning.wire_check.eyes import Readings, look
from bench.commissioning.wire_check.inputs import Explanation, Trial, Wiring
from bench.commissioning.wire_check.model import (
    NO_ALARM,
    RED,
    lamps_at_rest,
    reading,
    shows_on_screen,
)
from bench.commissioning.wire_check.outputs import Moment
from bench.operators.orders import can_be_asked_for, cancelling, setting
from bench.session.facts import WIRE
from bench.session.laying import throw_command
from bench.session.session import Session
from field_sim.layout import Position, Wire

_THROWS = {"plus": "SP", "minus": "SM"}
_SWITCHED = {"key-lock": ("UK", "ZUK", "P"), "panel": ("PST", "ZPST", "O")}


class Walk:
    def __init__(self, session: Session) -> None:
        self.trials: list[Trial] = []
        self.moments: list[Moment] = []
        self._session = session
        self._station = station = without_blocks(session.station)
        self._reaction = station.practice.reaction
        self._wires: dict[str, list[Wire]] = {name: [] for name in station.kinds}
        for wire in station.wires:
            self._wires.get(wire.owner, []).append(wire)
        self._rest = {wire: self._at_rest(wire) for wire in station.inputs.values()}
        self._values = dict(self._rest)
        """What the unit is meant to see."""
        self._sent: dict[Wire, int] = {}
        self._known_faults: Wiring = {}
        self._meant: dict[Wire, int | None] = {
            wire: 0 if wire.role else None for wire in station.outputs.values()
        }
        self._lies = {name: point.home for name, point in station.points.items()}
        self._normal = {
            name: reading(station, name, seen, None)
            for name, wires in self._wires.items()
            if (
                seen := [
                    (w.role, self._rest[w])
                    for w in wires
                    if w in self._rest and shows_on_screen(station, w)
                ]
            )
        }
        for name in station.signals:
            self._mean_lamps(name, None)

    def _at_rest(self, wire: Wire) -> int:
        station = self._station
        if wire.owner in station.signals and wire.role:
            return int(wire.role[:-1] in lamps_at_rest(station, wire.owner))
        if wire.role in ("KP", "KM"):
            return int((wire.role == "KP") == (station.points[wire.owner].home == "plus"))
        return int(wire.role in ("J", "D", "KU")) if wire.role else wire.normal or 0

    # Inputs

    async def turn_each_input(self) -> None:
        await self._send()
        await asyncio.sleep(self._station.practice.lamp_proving)
        rest = await self._try(())
        for wire in self._rest:
            await self._try((wire,))
        # Two swapped inputs of one signal show only when both are turned.
        for name, shown in rest.items():
            if name in self._station.signals and all(
                t.readings.get(name) == shown for t in self.trials
            ):
                inputs = [wire for wire in self._wires[name] if wire in self._rest]
                for lit in (wire for wire in inputs if self._rest[wire]):
                    for dark in (wire for wire in inputs if not self._rest[wire]):
                        await self._try((lit, dark))
        self._values = dict(self._rest)
        self._known_faults = Explanation(self._station, self.trials).faults
        await self._send()
        await asyncio.sleep(self._reaction)

    async def _try(self, turned: tuple[Wire, ...]) -> Readings:
        if (screen := self._session.screen) and screen.by_picture:
            # A message comes only as its alarm begins.
            self._values = dict(self._rest)
            await self._send()
            await asyncio.sleep(self._reaction)
            await screen.refresh()
            screen.forget_messages()
        self._values = {**self._rest, **{wire: 1 - self._rest[wire] for wire in turned}}
        await self._send()
        await asyncio.sleep(self._reaction)
        readings = await look(self._session, self._normal)
        self.trials.append(Trial(dict(self._sent), readings, turned))
        return readings

    async def _send(self) -> None:
        """Make the unit see `_values`, through the faults that have been found."""
        wanted = dict(self._values)
        for wire, (source, flip) in self._known_faults.items():
            if source:
                wanted[source] = self._values[wire] ^ flip

        def force(now: float) -> None:
            for wire, value in wanted.items():
                if self._sent.get(wire) != value:
                    self._session.field.set_wire(now, wire.name, value)

        await self._session.act(force)
        self._sent = wanted

    async def _answer(
        self, element: str, ones: Collection[str], roles: Collection[str] = ()
    ) -> None:
        """Of the element's inputs, or of `roles` among them, put `ones` at 1 and the rest at 0."""
        for wire in self._wires[element]:
            if wire in self._rest and wire.role and (not roles or wire.role in roles):
                self._values[wire] = int(wire.role in ones)
        await self._send()

    # Outputs

    async def work_each_output(self) -> None:
        station, screen = self._station, self._session.screen
        for name, kinds in (screen.raised if screen else {}).items():
            if station.practice.alarms.get("cut-through", "cut-through") in kinds:
                await self._give(name, "ZRV")
        self._note()
        for name, point in station.points.items():
            await self._throw(name, "minus" if point.home == "plus" else "plus")
            await self._throw(name, point.home)
        for name, kind in station.kinds.items():
            roles = {wire.role for wire in self._wires[name]}
            if kind in _SWITCHED:
                await self._pulse(name, *_SWITCHED[kind])
            elif kind == "crossing":
                await self._close(name, True)
                await self._close(name, False)
            elif "RES" in roles:
                await self._pulse(name, "RESET", "", "RES")
            elif "KBP" in roles:
                await self._pulse(name, "PN", "STUJ", "KBP")
        for chain in worth_showing(station):
            if all(can_be_asked_for(station, showing.route) for showing in chain):
                await self._show(chain)

    def _mean(self, element: str, values: Mapping[str, int | None]) -> None:
        for wire in self._wires[element]:
            if wire in self._meant and wire.role in values:
                self._meant[wire] = values[wire.role]

    def _seen(self) -> dict[Wire, int]:
        return {wire: self._session.facts.value((wire.name, WIRE)) for wire in self._meant}

    def _note(self) -> None:
        self.moments.append(Moment(dict(self._meant), self._seen()))

    async def _give(self, unit: str, command: str, to: str = "") -> bool:
        """Give a command and wait for the outputs to answer. Whether it was accepted."""
        if not (command and self._station.practice.has(command)):
            return False  # Its desk might not say so.
        before = self._seen()
        reply = await self._session.command(unit, command, to)
        if not reply.refused:
            await self._outputs_move(before)
        return not reply.refused

    async def _outputs_move(self, before: dict[Wire, int]) -> None:
        session = self._session
        over = session.now + self._reaction
        await session.until(
            lambda: self._seen() != before or session.outputs.last.earliest > over or None, over
        )

    async def _throw(self, name: str, position: Position) -> bool:
        if self._lies[name] == position:
            return True
        plan = self._station.points[name]
        moving = plan.pair_at(position)
        if plan.by_hand:
            return await self._lay(moving)
        shown = await self._look(moving) if self._session.screen else {}
        # A point that the unit cannot see is not thrown, or is thrown for ever.
        if any(value != self._lies[point] for point, value in shown.items()):
            return False
        if any(feed.wire is None and w.owner in moving for w, feed in self._known_faults.items()):
            return False
        if not await self._give(plan.known_as, throw_command(self._station, moving[plan.known_as])):
            return False
        for point, way in moving.items():
            self._mean(point, {_THROWS[way]: 1, "BS": 1})
        self._note()
        before = self._seen()
        for point, way in moving.items():
            self._mean(point, {_THROWS[way]: 0, "BS": 0})
            await self._detect(point, way)
        await self._outputs_move(before)
        await asyncio.sleep(self._reaction / 2)
        return True

    async def _lay(self, hand_points: Mapping[str, Position]) -> bool:
        for point, way in hand_points.items():
            await self._detect(point, way)
        await asyncio.sleep(self._reaction)
        return True

    async def _detect(self, point: str, way: Position) -> None:
        self._lies[point] = way
        await self._answer(point, ["KP" if way == "plus" else "KM"], ("KP", "KM"))

    async def _look(self, elements: Collection[str]) -> Readings:
        """At those that have an input to show."""
        wired = [name for name in elements if name in self._normal]
        return await look(self._session, self._normal, wired) if wired else {}

    async def _pulse(self, name: str, on: str, off: str, relay: str) -> None:
        if not await self._give(name, on):
            return
        self._mean(name, {relay: 1, "BP": None})
        self._note()
        if off:
            await self._give(name, off)
        await asyncio.sleep(self._station.practice.lamp_proving + (0 if off else self._reaction))
        self._mean(name, {relay: 0, "BP": 0})

    async def _close(self, name: str, closed: bool) -> None:
        if await self._give(name, "UZ" if closed else "ZUZ"):
            self._mean(name, {"W": int(closed)})
            self._note()
            await self._answer(name, ("KW", "KD") if closed else ("KU",))
            crossing = self._station.crossings[name]
            proved = crossing.barriers and any(w.role == "KD" for w in self._wires[name])
            proved = proved and crossing.signal_delay is None
            await asyncio.sleep(self._reaction + (0 if proved else crossing.clearing_time))

    # Signals

    def _mean_lamps(self, signal: str, lamps: Lamps | None) -> None:
        """Red stays as it is, unless the signal goes to rest."""
        values: dict[str, int | None] = {wire.role: 0 for wire in self._wires[signal] if wire.role}
        if lamps is None and self._station.signals[signal].kind == "distant":
            values["ŽP"] = 1
        for letters, relay in lamps or ():
            values |= {f"{letters}P": None, relay: 1}
        self._mean(signal, values)

    async def _prove(self, signal: str, lamps: Collection[str]) -> None:
        await self._answer(signal, [f"{letters}S" for letters in lamps])

    async def _show(self, chain: tuple[Showing, ...]) -> None:
        routes = [showing.route for showing in chain]
        if any(route.crossings for route in routes) and not self._station.practice.has("UZ"):
            return  # The walk answers only a crossing that it has closed itself.
        for route in routes:
            for name, position in {**route.points, **route.flank, **route.overlap_points}.items():
                if not await self._throw(name, position):
                    return
        crossings = dict.fromkeys(name for route in routes for name in route.crossings)
        for name in crossings:
            await self._close(name, True)
        needed = {self._station.wires_by_name[n]: v for r in routes for n, v in r.requires.items()}
        self._values.update(needed)
        await self._send()
        await asyncio.sleep(self._reaction)
        if self._session.screen:
            self._session.screen.forget_messages()
        cleared = []
        for showing in chain:
            if not await self._give(*setting(self._station, showing.route)):
                break
            cleared.append(showing)
            if not await self._clear(showing):
                break
        for showing in reversed(cleared):
            await self._cancel(showing)
        await asyncio.sleep(self._station.practice.cancel_clear + self._reaction)
        self._values.update({wire: self._rest[wire] for wire in needed})
        for name in crossings:
            await self._close(name, False)

    async def _clear(self, showing: Showing) -> bool:
        """Follow a signal from its first proceed lamp. Whether the unit is content with it."""
        signal, letters = showing.route.signal, tuple(each for each, _ in showing.lamps)
        if self._unsure(signal):
            return False
        self._mean_lamps(signal, showing.lamps)
        if straight_on := self._goes_straight_on(signal, letters):
            self._mean(signal, {f"{red}P": None for red in RED})
            for name in showing.distants:
                self._mean(name, {wire.role: None for wire in self._wires[name]})
        self._note()
        before = self._seen()
        await self._prove(signal, (*letters, *RED))
        # A needless wait would leave the lamps of a distant unanswered for too long.
        if not straight_on and any(
            wire.role[:-1] in RED for wire in self._meant if wire.owner == signal
        ):
            await self._outputs_move(before)
        before = self._seen()
        await self._prove(signal, letters)
        self._mean(signal, {f"{red}P": 1 for red in RED})
        ahead = [wire for wire in self._meant if wire.owner in showing.distants]
        if ahead and all(before[wire] == (wire.role == "ŽP") for wire in ahead):
            await self._outputs_move(before)
        lit = {signal: letters}
        for name, lamps in showing.distants.items():
            self._mean_lamps(name, lamps)
            lit[name] = tuple(each for each, _ in lamps)
            await self._prove(name, lit[name])
        await asyncio.sleep(self._station.practice.lamp_proving + self._reaction)
        readings = await self._look(lit)
        if readings.get(signal, NO_ALARM) != NO_ALARM:
            readings = {signal: readings[signal]}
        self.trials.append(Trial(dict(self._sent), readings, lit=lit))
        content = all(shown == NO_ALARM for shown in readings.values())
        if content:
            self._note()
        return content

    def _goes_straight_on(self, signal: str, letters: Collection[str]) -> bool:
        """Whether the unit waits for no proof of these lamps before it puts the stop lamp out."""
        proved = any(wire.role == f"{each}S" for wire in self._wires[signal] for each in letters)
        return not proved or self._station.practice.stop_lamp_out == "at-once"

    def _unsure(self, signal: str) -> bool:
        """A signal with a dead input does not do as it is told."""
        return any(w.owner == signal and not feed.wire for w, feed in self._known_faults.items())

    async def _cancel(self, showing: Showing) -> None:
        await self._give(*cancelling(self._station, showing.route))
        for name in (showing.route.signal, *showing.distants):
            self._mean_lamps(name, None)
            await self._prove(name, lamps_at_rest(self._station, name))
