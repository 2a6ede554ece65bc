"""The wires of automatic block signals. No command works them, so their track relays do."""

import asyncio
from dataclasses import replace

from bench.base.language import said
from bench.commissioning.wire_check.eyes import look
from bench.commissioning.wire_check.model import ALARM, NO_ALARM, Diagnosis
from bench.commissioning.wire_check.outputs import Moment, diagnose_outputs
from bench.session.facts import WIRE
from bench.session.session import Session
from field_sim.blocks import Block, blocks_of
from field_sim.layout import Station, Wire

_ANNOUNCING = ("ZP", "RZP", "KZP", "RŽP", "KŽP")
"""The outputs that announce more than stop, the fastest first."""


def without_blocks(station: Station) -> Station:
    """The station less the relays of its block signals, which the field goes on answering."""
    blocks = blocks_of(station)
    wires = tuple(wire for wire in station.wires if not (wire.role and wire.owner in blocks))
    return replace(station, wires=wires) if blocks else station


class BlockWalk:
    def __init__(self, session: Session, block: Block) -> None:
        self._session, self._block, self._name = session, block, block.signal
        self._station = station = session.station
        self._wires = [wire for wire in station.wires if wire.role and wire.owner == self._name]
        self._inputs = [wire for wire in self._wires if wire.direction == "input"]
        self._moments: list[Moment] = []
        self._answered: set[str] = set()
        """The proving relays with which the unit was content while their lamps were lit."""

    async def run(self) -> dict[Wire, Diagnosis]:
        station, block, practice = self._station, self._block, self._station.practice
        if not self._wires:
            return {}
        following = blocks_of(station).get(block.to)
        for name, value in (*(following.requires if following else ()), *block.requires):
            await self._force(station.wires_by_name[name], value)
        await self._occupy(block.sections[0], True)
        await self._note(set(), {"ČS"})
        raises = {wire: await self._raises_alarm(wire) for wire in self._inputs}
        end = station.sections.get(block.to)
        lit_ahead = following and station.signals[block.to].lamps
        roles = {wire.role for wire in self._wires}
        best = _ANNOUNCING if lit_ahead or (end and end.open_line) else ()
        relay = next((role for role in best if role in roles), "ŽP")
        lamp = relay[-2]
        # While its lamp does not prove, the unit keeps red lit: that tells the two outputs apart.
        proofs = [wire for wire in self._inputs if wire.role == f"{lamp}S"]
        if proofs and practice.stop_lamp_out == "proved":
            await self._force(proofs[0], 0)
            await self._occupy(block.sections[0], False, practice.reaction)
            self._moments.append(self._moment({relay}))
            await self._session.act(lambda now: self._session.field.repair(now, proofs[0].name))
            await self._occupy(block.sections[0], True)
        if station.signals[self._name].lamp_retry == "stuj":
            await self._session.command(self._name, "STUJ")
        await self._occupy(block.sections[0], False)
        await self._note({"ČP", relay}, {f"{lamp}S"})
        if following and relay != "ŽP" and following is not block:
            await self._occupy(following.sections[0], True)
            await self._note({"ČP", "ŽP"}, {"ŽS"})
            await self._occupy(following.sections[0], False)
        own = replace(station, wires=tuple(self._wires))
        inputs = {wire: self._diagnosis(wire, raises[wire]) for wire in self._inputs}
        return inputs | diagnose_outputs(own, self._moments)

    def _diagnosis(self, wire: Wire, raises: bool | None) -> Diagnosis:
        if raises is None:
            return Diagnosis("unchecked", said(f"the alarm of {self._name} does not tell"))
        if not raises:
            return Diagnosis("dead", said(f"turning it raises no alarm of {self._name}"))
        if wire.role not in self._answered:
            return Diagnosis(
                "unchecked", said("it reaches its signal, but its lamp was not seen proved")
            )
        return Diagnosis("ok")

    async def _alarm(self) -> str | None:
        return (await look(self._session, {self._name: NO_ALARM}, [self._name])).get(self._name)

    async def _raises_alarm(self, wire: Wire) -> bool | None:
        """None if the alarm stands anyway, or cannot be seen."""
        session, practice = self._session, self._station.practice
        if session.screen:
            session.screen.forget_messages()
        if not practice.has_alarm("lamp-failure") or await self._alarm() != NO_ALARM:
            return None
        await self._force(wire, int(wire.role != "ČS"))
        await asyncio.sleep(practice.reaction)
        shown = await self._alarm()
        await session.act(lambda now: session.field.repair(now, wire.name))
        await asyncio.sleep(practice.reaction)
        return {ALARM: True, NO_ALARM: False}.get(shown or "")

    async def _force(self, wire: Wire, value: int) -> None:
        await self._session.act(lambda now: self._session.field.set_wire(now, wire.name, value))

    async def _occupy(self, section: str, occupied: bool, wait: float = 0.0) -> None:
        for wire in self._station.inputs.values():
            if (wire.owner, wire.role) == (section, "J"):
                await self._force(wire, int(not occupied))
        practice = self._station.practice
        await asyncio.sleep(wait or 2 * (practice.lamp_proving + practice.reaction))

    def _moment(self, up: set[str]) -> Moment:
        outputs = [wire for wire in self._wires if wire.direction == "output"]
        seen = {wire: self._session.facts.value((wire.name, WIRE)) for wire in outputs}
        flashed = {role[1:] for role in up if role[0] in "KR"}
        meant = {w: None if w.role in flashed else int(w.role in up) for w in outputs}
        return Moment(meant, seen)

    async def _note(self, up: set[str], proved: set[str]) -> None:
        self._moments.append(moment := self._moment(up))
        if self._session.screen:
            self._session.screen.forget_messages()
        right = all(value in (None, moment.seen[wire]) for wire, value in moment.meant.items())
        if right and await self._alarm() == NO_ALARM:
            self._answered |= proved
