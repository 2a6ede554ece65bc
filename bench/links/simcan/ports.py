"""What carries SIMCAN's datagrams: a UDP socket, or memory."""

import asyncio
import socket
import time
from collections.abc import Callable
from pathlib import Path
from typing import Protocol

from bench.base.clock import ROUTINE
from bench.base.errors import RigError
from bench.links.simcan.pcap import Packet, PcapWriter

Receiver = Callable[[bytes], None]


class Port(Protocol):
    name: str
    trouble: str
    """The last thing that the network said was wrong."""

    def open(self, receive: Receiver) -> None: ...

    def send(self, datagram: bytes) -> None:
        """Never fails: a datagram that cannot be sent is a lost one."""

    def drain(self) -> None:
        """Hand over what has already arrived, so that it is not taken for the next reply."""

    def close(self) -> None: ...


class UdpPort:
    """A connected socket, so the system drops datagrams from anywhere but the module."""

    def __init__(self, host: str, port: int, local_port: int | None, capture: Path | None) -> None:
        self.name = f"{host}:{port}"
        self.trouble = ""
        self._target = (host, port)
        self._local_port = local_port
        self._capture_path = capture
        self._capture: PcapWriter | None = None
        self._socket: socket.socket | None = None
        self._held: list[Packet] = []
        """A reply and what was sent on it are captured together, once it has been handled."""

    def open(self, receive: Receiver) -> None:
        try:
            found = socket.getaddrinfo(*self._target, type=socket.SOCK_DGRAM)
            family, _, _, _, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
            self._socket = socket.socket(family, socket.SOCK_DGRAM)
            self._socket.setblocking(False)
            if self._local_port:
                self._socket.bind(("", self._local_port))
            self._socket.connect(address)
        except (OSError, UnicodeError) as error:
            raise RigError(
                f"cannot open a UDP socket to {self.name}: {error}. "
                "Check host, port and local_port in the rig, and this computer's network."
            ) from None
        self._here = self._socket.getsockname()[:2]
        self._there = self._socket.getpeername()[:2]
        self._receive = receive
        # On Windows, `time.time` moves in steps of 16 ms.
        clock = asyncio.get_running_loop().time
        epoch = time.time() - clock()
        self._now: Callable[[], float] = lambda: epoch + clock()
        if self._capture_path:
            self._capture = PcapWriter(self._capture_path)
        asyncio.get_running_loop().add_reader(self._socket, self._read)

    def send(self, datagram: bytes) -> None:
        assert self._socket
        try:
            self._socket.send(datagram)
        except OSError as error:
            self.trouble = error.strerror or str(error)
        else:
            self._held.append((self._now(), self._here, self._there, datagram))
            if len(self._held) == 1:
                self._capture_held()

    def drain(self) -> None:
        # Bounded, so that a flood cannot hold the loop.
        for _ in range(64):
            if not self._read():
                return

    def close(self) -> None:
        if self._socket:
            asyncio.get_running_loop().remove_reader(self._socket)
            self._socket.close()
            self._socket = None
        if self._capture:
            self._capture.close()

    def _read(self) -> bool:
        if self._socket is None:
            return False
        try:
            datagram = self._socket.recv(65535)
        except BlockingIOError:
            return False
        except OSError as error:
            self.trouble = error.strerror or str(error)
            return True
        self._held.append((self._now(), self._there, self._here, datagram))
        try:
            self._receive(datagram)
        finally:
            self._capture_held()
        return True

    def _capture_held(self) -> None:
        packets, self._held = self._held, []
        if self._capture is None:
            return
        try:
            self._capture.write_all(packets)
        except RigError as error:
            # The link must go on, to leave the unit safe; the error ends the run from the loop.
            self._capture = None
            asyncio.get_running_loop().call_exception_handler(
                {"message": str(error), "exception": error}
            )


class MemoryPort:
    """A module in this process. `answer` gets each datagram and returns its reply, if any."""

    LATENCY = 0.0002
    name = "the virtual module"
    trouble = ""

    def __init__(self, answer: Callable[[bytes], bytes | None]) -> None:
        self._answer = answer

    def open(self, receive: Receiver) -> None:
        self._receive = receive
        self._loop = asyncio.get_running_loop()

    def send(self, datagram: bytes) -> None:
        reply = self._answer(datagram)
        if reply is not None:
            self._loop.call_later(self.LATENCY, self._receive, reply, context=ROUTINE)

    def drain(self) -> None:
        pass

    def close(self) -> None:
        pass
