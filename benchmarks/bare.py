"""The baseline: an asyncio client that makes the bench's exchanges, and does nothing else."""

import asyncio
import contextlib
import itertools
from collections.abc import AsyncIterator

from benchmarks.loopback import HOST, LAMP, PERIOD, PROVED, Unit

ALIVE, INPUTS, OUTPUTS = (bytes([kind] * 4) for kind in (0xFF, 0xFE, 0xFD))


class Module(asyncio.DatagramProtocol):
    """Each period it reads the outputs and then the inputs, and each second asks for life."""

    def __init__(self, answers: bool) -> None:
        self.cycles = 0
        self._answers = answers
        self._lamp = 0
        self._loop = asyncio.get_running_loop()
        self._began = self._loop.time()

    def connection_made(self, transport: asyncio.DatagramTransport) -> None:
        self._send = transport.sendto
        self._poll()

    def connection_lost(self, error: Exception | None) -> None:
        self._timer.cancel()

    def _poll(self) -> None:
        self.cycles += 1
        self._timer = self._loop.call_at(self._began + self.cycles * PERIOD, self._poll)
        self._send(OUTPUTS)

    def datagram_received(self, reply: bytes, source: object) -> None:
        if reply[0] == OUTPUTS[0]:
            if self._answers and reply[LAMP] != self._lamp:
                self._lamp = reply[LAMP]
                self._send(bytes([2, 1, PROVED, self._lamp]))
            self._send(INPUTS)
        elif reply[0] == INPUTS[0] and self.cycles % round(1 / PERIOD) == 0:
            self._send(ALIVE)


async def _read_screens(port: int) -> None:
    loop = asyncio.get_running_loop()
    reader, writer = await asyncio.open_connection(HOST, port, limit=2**23)
    began = loop.time()
    with contextlib.closing(writer):
        for cycle in itertools.count(1):
            writer.write(b'{"id": %d, "op": "screen"}\n' % cycle)
            await reader.readline()
            await asyncio.sleep(began + cycle * PERIOD - loop.time())


@contextlib.asynccontextmanager
async def bare_on(unit: Unit, *, desk: bool, answers: bool = False) -> AsyncIterator[Module]:
    """With `answers`, it sets the lamp's proving input as the lamp's output is."""
    transport, module = await asyncio.get_running_loop().create_datagram_endpoint(
        lambda: Module(answers), remote_addr=(HOST, unit.module)
    )
    screens = asyncio.create_task(_read_screens(unit.desk)) if desk else None
    try:
        yield module
    finally:
        transport.close()
        if screens:
            screens.cancel()
            with contextlib.suppress(asyncio.CancelledError):
                await screens
        await asyncio.sleep(0)
