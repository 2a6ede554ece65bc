"""The bytes to and from a VNC server, with or without TLS."""

import contextlib
import queue
import socket
import ssl
import struct
import threading
import time
from typing import Any

_TICK = 0.1
"""How long a thread waits on the socket before it looks at the time, and whether to stop."""
_CHUNK = 1 << 18


class Malformed(Exception):
    """What the server sent breaks the protocol or a limit."""


class Wire:
    """One thread reads. Any thread may send, and never waits: a second thread does the writing.

    An `SSLSocket` cannot be shared between threads, so TLS is done in memory, under a lock.
    Failures are `OSError`s.
    """

    def __init__(self, host: str, port: int, timeout: float) -> None:
        self.deadline = time.monotonic() + timeout
        """When reading gives up."""
        self._timeout = timeout
        self._socket = socket.create_connection((host, port), timeout)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._socket.settimeout(_TICK)
        self._received = bytearray()
        self._unsent: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._lock = threading.Lock()
        self._tls: ssl.SSLObject | None = None
        self._tls_in, self._tls_out = ssl.MemoryBIO(), ssl.MemoryBIO()
        self._ended: OSError | None = None
        self._writer = threading.Thread(target=self._write, name="vnc-writer", daemon=True)
        self._writer.start()

    def send(self, data: bytes) -> None:
        with self._lock:
            if self._tls:
                self._tls.write(data)
                data = self._tls_out.read()
            self._unsent.put(data)

    def read(self, count: int) -> bytes:
        received = self._received
        while len(received) < count:
            self._fill()
        data = bytes(received[:count])
        del received[:count]
        return data

    def byte(self) -> int:
        return self.read(1)[0]

    def unpack(self, layout: str) -> tuple[Any, ...]:
        return struct.unpack(layout, self.read(struct.calcsize(layout)))

    def skip(self, count: int) -> None:
        for done in range(0, count, _CHUNK):
            self.read(min(_CHUNK, count - done))

    def arrives(self) -> bool:
        """Waits until there is something to read. False if the deadline comes first."""
        while not self._received:
            try:
                self._fill()
            except TimeoutError:
                if time.monotonic() < self.deadline or self._ended:
                    raise
                return False
        return True

    def check(self) -> None:
        """Fails if reading should stop. A few bytes can ask for a great deal of drawing."""
        if self._ended:
            raise self._ended
        if time.monotonic() >= self.deadline:
            raise TimeoutError

    def start_tls(self, context: ssl.SSLContext) -> None:
        tls = context.wrap_bio(self._tls_in, self._tls_out)
        self._tls_in.write(self._received)
        self._received.clear()
        while True:
            try:
                tls.do_handshake()
                break
            except ssl.SSLWantReadError:
                self._unsent.put(self._tls_out.read())
                self._tls_in.write(self._receive())
        self._tls = tls
        self._decrypt(tls, b"")

    def stop(self) -> None:
        """From any thread: sends what is waiting, then makes reading fail."""
        self._unsent.put(None)

    def close(self) -> None:
        """From the thread that reads."""
        self.stop()
        self._writer.join()
        self._socket.close()

    def _fill(self) -> None:
        data = self._receive()
        if self._tls:
            self._decrypt(self._tls, data)
        else:
            self._received += data

    def _decrypt(self, tls: ssl.SSLObject, data: bytes) -> None:
        with self._lock:
            self._tls_in.write(data)
            with contextlib.suppress(ssl.SSLWantReadError, ssl.SSLZeroReturnError):
                while clear := tls.read(_CHUNK):
                    self._received += clear
            if self._tls_out.pending:
                self._unsent.put(self._tls_out.read())

    def _receive(self) -> bytes:
        while True:
            self.check()
            with contextlib.suppress(TimeoutError):
                if data := self._socket.recv(_CHUNK):
                    return data
                raise self._ended or ConnectionError("the server closed the connection")

    def _write(self) -> None:
        try:
            while (data := self._unsent.get()) is not None:
                rest, deadline = memoryview(data), time.monotonic() + self._timeout
                while rest:
                    if time.monotonic() >= deadline:
                        raise ConnectionError("the server takes no more input")
                    with contextlib.suppress(TimeoutError):
                        rest = rest[self._socket.send(rest) :]
            self._ended = ConnectionError("the connection was closed")
        except (BrokenPipeError, ConnectionResetError):
            # The server's last words may still be unread, and its end follows them.
            return
        except OSError as error:
            self._ended = error
        with contextlib.suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)
