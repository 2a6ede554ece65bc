"""Two CAN buses on loopback TCP, spoken as python-can's `socketcand` interface expects."""

import asyncio
import re
import time
from collections.abc import Callable

from bench.links.cassettes.buses import Receiver
from bench.links.cassettes.frames import EXTENDED, VIRTUAL_CHANNEL, Frame, spell

CHANNELS = ("can0", "can1")
_SEND = re.compile(r"send ([0-9A-Fa-f]{1,8}) [0-8]((?: +[0-9A-Fa-f]{1,2}){0,8})")
_QUIET = 0.25
"""python-can takes a frame that follows the last `< ok >` too closely for a wrong answer."""
_MOST_UNREAD = 2**20


class CanHub:
    """A frame from one party goes to all the others on its bus, as on a real one."""

    def __init__(self) -> None:
        self.receive: Receiver = lambda frames, since: None
        self.clients: list[_Client] = []

    def protocol(self) -> asyncio.Protocol:
        """A factory for `loop.create_server`."""
        return _Client(self)

    def send(self, frames: list[Frame], sender: object = None) -> None:
        stamp = f"{time.time():.6f}"
        for client in self.clients:
            if client is not sender:
                own = (frame for frame in frames if frame[0] == client.bus)
                client.write("".join(f"< frame {spell(i)} {stamp} {d.hex()} >" for _, i, d in own))


class _Client(asyncio.Protocol):
    def __init__(self, hub: CanHub) -> None:
        self.bus: int | None = None
        self._hub = hub
        self._unread = ""
        self._cancel: Callable[[], None] = lambda: None

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        assert isinstance(transport, asyncio.Transport)
        self._transport = transport
        self.write("< hi >")

    def connection_lost(self, exc: Exception | None) -> None:
        self._cancel()
        if self in self._hub.clients:
            self._hub.clients.remove(self)

    def write(self, text: str) -> None:
        if self._transport.get_write_buffer_size() > _MOST_UNREAD:
            self._transport.abort()
        elif not self._transport.is_closing():
            self._transport.write(text.encode("ascii"))

    def data_received(self, data: bytes) -> None:
        *messages, rest = (self._unread + data.decode("ascii", "replace")).split(">")
        self._unread = rest[-200:]
        frames = [f for text in messages if (f := self._obey(text.strip("< \r\n")))]
        if frames:
            self._hub.send(frames, self)
            self._hub.receive(frames, 0.0)

    def _obey(self, text: str) -> Frame | None:
        if self.bus is not None and (send := _SEND.fullmatch(text)):
            identifier = int(send[1], 16) | (EXTENDED if len(send[1]) > 3 else 0)
            return self.bus, identifier, bytes(int(octet, 16) for octet in send[2].split())
        if text == f"open {VIRTUAL_CHANNEL}":
            self.write("< ok >")
        elif self.bus is None and text.removeprefix("open ") in CHANNELS:
            self.bus = CHANNELS.index(text.removeprefix("open "))
            self.write("< ok >")
        elif self.bus is not None and text == "rawmode" and self not in self._hub.clients:
            self.write("< ok >")
            self._cancel()
            loop = asyncio.get_running_loop()
            self._cancel = loop.call_later(_QUIET, self._hub.clients.append, self).cancel
        else:
            self.write("< error unknown command or channel >")
        return None
