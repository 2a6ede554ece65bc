"""The virtual unit in this process, on simulated time."""

import asyncio
import contextlib
from collections.abc import AsyncIterator, Callable, Collection
from typing import Any

from bench.base.clock import SimLoop
from bench.base.language import said
from bench.config.station import LoadedStation
from bench.links.base import Link, LinkContext
from bench.links.simcan.driver import SimcanDriver
from bench.links.simcan.ports import MemoryPort
from bench.links.simcan.settings import Timing
from bench.operators.base import DeskSettings
from bench.operators.json_lines import MemoryDesk
from bench.rigs.base import Ends, Rig
from bench.rigs.direct import DirectDesk, DirectLink
from bench.rigs.pictures import DeskSource, Drawn, MemoryViewer
from bench.rigs.running import at_rest
from bench.virtual.copying import copy_of
from bench.virtual.core import Interlocking
from bench.virtual.operator_end import OperatorEnd
from bench.virtual.simcan_end import SimcanEnd, default_dialect
from bench.virtual.unit import VirtualUnit
from field_sim.layout import Station


class SimulatedRig(Rig):
    simulated = True

    def __init__(
        self,
        *,
        unit_station: Station | None = None,
        defects: Collection[str] = (),
        link: str = "simcan",
        poll: float = Timing().poll,
        skip_idle: bool = True,
        profile: str = "assumed",
    ) -> None:
        self.link_kind = link
        self.profile = profile
        """Of the cassettes' frames, where the link is CAN."""
        self.unit_station = unit_station
        """What the unit is configured from, if not the approved station."""
        self.defects = tuple(defects)
        self.timing = Timing(poll=poll, max_reply_age=min(poll / 2, Timing().max_reply_age))
        self._desk = DeskSettings(poll=poll)
        self._skip_idle = skip_idle
        self._draw: Callable[[VirtualUnit], Drawn] | None = None
        self._at_rest: dict[Station, Interlocking | None] = {}

    def with_jop(self, desk: DeskSource, draw: Callable[[VirtualUnit], Drawn]) -> "SimulatedRig":
        """Work the unit through the picture that `draw` gives it."""
        self.jop, self._draw = desk, draw
        return self

    def as_json(self) -> dict[str, Any]:
        link = {"kind": self.link_kind, "poll": self.timing.poll}
        if self.link_kind == "simcan":
            link = {**link, **self.timing.model_dump(), "dialect": said("the virtual unit's own")}
        elif self.link_kind == "can":
            link = {"kind": self.link_kind, "profile": self.profile}
        operator = {"kind": said("virtual JOP in memory") if self.jop else said("in memory")}
        return {"link": link, "operator": operator, **self.limits.model_dump()}

    def new_loop(self) -> asyncio.AbstractEventLoop:
        return SimLoop(skip_idle=self._skip_idle)

    @contextlib.asynccontextmanager
    async def ends(self, source: LoadedStation, context: LinkContext) -> AsyncIterator[Ends]:
        unit = self._new_unit(source.station)
        try:
            link = LINKS[self.link_kind](self, unit, context)
            if self.jop and self._draw:
                with contextlib.closing(self._draw(unit)) as drawn:
                    yield link, self.jop.operator(MemoryViewer(drawn), source.station)
            elif self.link_kind == "direct":
                yield link, DirectDesk(self._desk, unit)
            else:
                yield link, MemoryDesk(OperatorEnd(unit).answer, self._desk)
        finally:
            unit.close()

    def _new_unit(self, approved: Station) -> VirtualUnit:
        """A faulty one is switched on before the bench's eyes, as that may be when it shows."""
        if self.link_kind != "direct" or self.unit_station or self.defects:
            return VirtualUnit(self.unit_station or approved, defects=self.defects)
        if approved not in self._at_rest:
            self._at_rest[approved] = at_rest(approved)
        logic = self._at_rest[approved]
        return VirtualUnit(approved, logic=logic and copy_of(logic))


def _simcan(rig: SimulatedRig, unit: VirtualUnit, context: LinkContext) -> Link:
    dialects = (default_dialect(s) for s in (context.station, rig.unit_station or context.station))
    dialect = max(dialects, key=lambda dialect: dialect.width)
    return SimcanDriver(rig.timing, context, dialect, MemoryPort(SimcanEnd(unit, dialect).answer))


def _can(rig: SimulatedRig, unit: VirtualUnit, context: LinkContext) -> Link:
    from bench.links.cassettes.buses import MemoryBuses
    from bench.links.cassettes.driver import CassetteDriver
    from bench.links.cassettes.profile import load_profile
    from bench.links.cassettes.settings import CanTiming
    from bench.virtual.can_end import CanEnd

    profile, buses = load_profile(rig.profile), MemoryBuses()
    end = CanEnd(unit, rig.unit_station or context.station, profile, buses.peer.send)
    buses.peer.attach(end.received)
    return CassetteDriver(CanTiming(latency=0, wait_for_unit=False), context, profile, buses)


LINKS: dict[str, Callable[[SimulatedRig, VirtualUnit, LinkContext], Link]] = {
    "simcan": _simcan,
    "can": _can,
    "direct": lambda rig, unit, context: DirectLink(rig.timing, context, unit),
}
"""How each kind of link is joined to the virtual unit."""
