"""The virtual unit's CAN end as `serve` offers it: on loopback, or on two python-can buses."""

import asyncio
import contextlib
import socket
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from bench.base.errors import BenchError
from bench.links.cassettes.profile import ASSUMED, ASSUMED_PATH, Profile
from bench.links.cassettes.settings import BusSettings
from bench.virtual.can_end import CanEnd
from bench.virtual.can_hub import CHANNELS, CanHub
from bench.virtual.server import HOST, bound
from bench.virtual.unit import VirtualUnit
from field_sim.layout import Station


@dataclass(frozen=True)
class ServedCan:
    station: Station
    profile: Profile
    buses: tuple[BusSettings, ...] = ()
    port: int = 0

    def __post_init__(self) -> None:
        if len(self.buses) not in (0, 2):
            raise BenchError("give --bus twice: first for CAN, then for CAN\\.")
        if self.buses and self.port:
            raise BenchError("--port is for the buses on loopback. Leave out it or --bus.")
        if self.profile.fd and not self.buses:
            raise BenchError("the buses on loopback carry no CAN FD. Name two others with --bus.")

    async def open(
        self, unit: VirtualUnit, stack: contextlib.ExitStack, failed: Callable[[str], None]
    ) -> dict[str, Any]:
        direct, inverse = await (
            self._on_buses(unit, stack, failed) if self.buses else self._on_loopback(unit, stack)
        )
        path = self.profile.path
        profile = ASSUMED if path == ASSUMED_PATH else str(path.resolve())
        return {"kind": "can", "profile": profile, "direct": direct, "inverse": inverse}

    async def _on_loopback(
        self, unit: VirtualUnit, stack: contextlib.ExitStack
    ) -> list[dict[str, Any]]:
        sock = stack.enter_context(bound(socket.SOCK_STREAM, self.port, "--port"))
        hub = CanHub()
        end = CanEnd(unit, self.station, self.profile, hub.send)
        stack.callback(end.close)
        hub.receive = end.received
        server = await asyncio.get_running_loop().create_server(hub.protocol, sock=sock)
        stack.callback(server.close)
        place = {"host": HOST, "port": sock.getsockname()[1], "tcp_tune": True}
        return [{"interface": "socketcand", "channel": name, **place} for name in CHANNELS]

    async def _on_buses(
        self, unit: VirtualUnit, stack: contextlib.ExitStack, failed: Callable[[str], None]
    ) -> list[dict[str, Any]]:
        from bench.links.cassettes.adapters import Adapters

        # Until a bench joins, nothing acknowledges the unit's frames or takes them off its hands.
        adapters = Adapters(self.buses, patient=True, fd=self.profile.fd)
        end: CanEnd | None = None
        await adapters.open(lambda frames, _: end.received(frames) if end else None, failed)
        stack.callback(adapters.halt)
        end = CanEnd(unit, self.station, self.profile, adapters.send)
        stack.callback(end.close)
        return [bus.model_dump() for bus in self.buses]
