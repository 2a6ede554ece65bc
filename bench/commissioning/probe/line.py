"""The probe's socket: one request at a time to a module whose dialect is not yet known."""

import socket
import time
from typing import Literal, Self

from bench.base.errors import RigError
from bench.links.simcan.codec import CodecError, Dialect

Encoding = Literal["binary", "hex"]
TRIES = 4


class Line:
    """A reply is given as its bits, high bit first, which assumes nothing about the states."""

    def __init__(self, host: str, port: int, local_port: int, timeout: float) -> None:
        self.timeout = timeout
        self.encoding: Encoding = "binary"
        self.trouble: OSError | None = None
        """The last error that the network reported."""
        self.foreign = b""
        """The last datagram that was no SIMCAN reply."""
        try:
            family, kind, _, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_DGRAM)[0]
        except (OSError, ValueError) as error:
            raise RigError(f"cannot find the host {host}: {error}. Check the address.") from None
        self._socket = socket.socket(family, kind)
        try:
            if local_port:
                self._socket.bind(("", local_port))
            self._socket.connect(address)
        except OSError as error:
            self._socket.close()
            cause = f"{error.strerror or error}"
            source = f" from local port {local_port}" if local_port else ""
            remedy = "Check the cable and this computer's address, and close other tools."
            raise RigError(f"cannot reach {host}:{port}{source}: {cause}. {remedy}") from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._socket.close()

    def send(self, octets: bytes) -> None:
        datagram = octets if self.encoding == "binary" else octets.hex(" ").upper().encode()
        try:
            self._socket.settimeout(self.timeout)
            self._socket.send(datagram)
        except OSError as error:
            self.trouble = error

    def ask(self, kind: int, tries: int = TRIES) -> bytes | None:
        """The answer to ALIVE, INPUTS or OUTPUTS; None if none came."""
        reading = Dialect(self.encoding, "bits-msb")
        for _ in range(tries):
            # What is already waiting answers an earlier request.
            stop = time.monotonic() + self.timeout
            while time.monotonic() < stop and self._receive(0) is not None:
                pass
            self.send(bytes([kind] * 4))
            stop = time.monotonic() + self.timeout
            while (left := stop - time.monotonic()) > 0:
                if (datagram := self._receive(left)) is None:
                    break
                try:
                    reply = reading.read_reply(datagram)
                except CodecError:
                    self.foreign = datagram
                    continue
                if reply.kind == kind:
                    return reply.states
        return None

    def _receive(self, timeout: float) -> bytes | None:
        self._socket.settimeout(timeout)
        try:
            return self._socket.recv(65535)
        except (TimeoutError, BlockingIOError):
            return None
        except OSError as error:
            self.trouble = error
            return None
