"""What the cassettes need of a pair of buses, and a pair that exists in memory only."""

import asyncio
from collections.abc import Callable
from typing import Protocol

from bench.links.cassettes.frames import Frame

Receiver = Callable[[list[Frame], float], None]
"""Takes frames, and the earliest time at which they can have reached the adapter."""


class Buses(Protocol):
    """Every callback runs on the loop that opened the buses."""

    async def open(self, receive: Receiver, failed: Callable[[str], None]) -> None:
        """Raises RigError. `failed` is called once at most."""

    def send(self, frames: list[Frame], sent: Callable[[], None] | None = None) -> None:
        """Never blocks. `sent` is called once the adapters have taken all the frames."""

    def backlog(self) -> float:
        """How long the oldest frame that no adapter has taken yet has waited."""

    async def close(self) -> None: ...


class MemoryBuses:
    """One end of two buses without delay or loss, for simulated time."""

    def __init__(self, peer: "MemoryBuses | None" = None) -> None:
        self.peer: MemoryBuses = peer or MemoryBuses(self)
        self._receive: Receiver | None = None

    def attach(self, receive: Receiver) -> None:
        self._receive = receive

    async def open(self, receive: Receiver, failed: Callable[[str], None]) -> None:
        self.attach(receive)

    def send(self, frames: list[Frame], sent: Callable[[], None] | None = None) -> None:
        loop = asyncio.get_running_loop()
        if sent:
            loop.call_soon(sent)
        if frames:
            loop.call_soon(self.peer._deliver, frames, loop.time())

    def backlog(self) -> float:
        return 0.0

    async def close(self) -> None:
        self._receive = None

    def _deliver(self, frames: list[Frame], when: float) -> None:
        if self._receive:
            self._receive(frames, when)
