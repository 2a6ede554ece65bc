"""A VNC viewer for the loop. Each connection is read and decoded in a thread of its own."""

import asyncio
import contextlib
import socket
import struct
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from bench.base.errors import RigError, printable
from bench.operators.base import DeskDropped
from bench.operators.jop.viewer import Pixels, Rect, Watcher
from bench.operators.vnc.handover import Handover
from bench.operators.vnc.handshake import Login, shake_hands
from bench.operators.vnc.screen import Encoding, Screen
from bench.operators.vnc.wire import Malformed, Wire


@dataclass(frozen=True, slots=True)
class _Options:
    host: str
    port: int
    login: Login
    encodings: Sequence[Encoding]
    jpeg: int | None
    timeout: float


class VncViewer:
    """A `Viewer`.

    `jpeg` is the quality level offered, from 0 to 9, or None to forbid JPEG. A server uses it only
    if it has no lossless encoding that comes earlier in `encodings`.

    `timeout` bounds opening, and each update. A server that is silent for that long is asked for
    one pixel, and is lost if it stays silent for as long again. Its answer is shown as an
    update in which nothing has changed.

    TigerVNC draws the cursor into the picture unless this viewer was the last to move it.
    """

    def __init__(
        self,
        host: str,
        port: int,
        *,
        password: str | None,
        user: str = "",
        jpeg: int | None = 9,
        timeout: float = 5.0,
        encodings: Sequence[Encoding] = tuple(Encoding),
    ) -> None:
        if jpeg is not None and not 0 <= jpeg <= 9:
            raise ValueError(f"a JPEG quality level is from 0 to 9, not {jpeg}")
        self.name = ""
        """The desktop's name, once open."""
        self._server = printable(f"[{host}]:{port}" if ":" in host else f"{host}:{port}")
        login = Login(self._server, user, password)
        self._options = _Options(host, port, login, encodings, jpeg, timeout)
        self._connection: _Connection | None = None

    async def open(self, watcher: Watcher) -> None:
        earlier = self._connection
        self._connection = connection = _Connection(self._options, watcher)
        if earlier:
            earlier.stop()
        try:
            self.name = await connection.opened()
        except BaseException:
            connection.stop()
            raise

    def pointer(self, x: int, y: int, buttons: int) -> None:
        connection = self._live()
        width, height = connection.size
        x, y = max(0, min(x, width - 1)), max(0, min(y, height - 1))
        connection.send(struct.pack(">BBHH", 5, buttons, x, y))

    def key(self, keysym: int, down: bool) -> None:
        self._live().send(struct.pack(">B?xxI", 4, down, keysym))

    async def close(self) -> None:
        """What `pointer` and `key` were given is sent first."""
        if connection := self._connection:
            connection.stop()
            await connection.finished.wait()

    def _live(self) -> "_Connection":
        if not (self._connection and self._connection.live):
            raise DeskDropped(f"The desk at {self._server} is not connected.")
        return self._connection


class _Connection:
    """One try, from connecting to its end. Only `_run` and `_follow` are in the thread."""

    def __init__(self, options: _Options, watcher: Watcher) -> None:
        self._options, self._watcher = options, watcher
        self._loop = asyncio.get_running_loop()
        self._settled = asyncio.Event()
        self._failure: Exception | None = None
        self._was_open = False
        self.finished = asyncio.Event()
        self.live = False
        self.size = (0, 0)
        self._name = ""
        self._stopped = False
        self._wire: Wire | None = None
        self._handover = Handover()
        # The thread keeps the same time, but nothing can hurry the look-up of a name.
        self._overdue = self._loop.call_later(options.timeout + 0.5, self._fail, TimeoutError())
        threading.Thread(target=self._run, name="vnc-reader", daemon=True).start()

    async def opened(self) -> str:
        """The desktop's name. Until this returns, a failure is raised here, and is not `lost`."""
        await self._settled.wait()
        if self._stopped:
            server = self._options.login.server
            raise self._failure or DeskDropped(f"The desk at {server} was closed.")
        self._was_open = True
        return self._name

    def send(self, message: bytes) -> None:
        assert self._wire
        try:
            self._wire.send(message)
        except OSError as error:
            raise _explain(error, self._options) from None

    def stop(self) -> None:
        self._stopped, self.live = True, False
        self._overdue.cancel()
        if self._wire:
            self._wire.stop()
        else:
            self.finished.set()
        self._settled.set()

    def _run(self) -> None:
        options = self._options
        try:
            self._wire = wire = Wire(options.host, options.port, options.timeout)
            with contextlib.closing(wire):
                if not self._stopped:
                    self._follow(wire)
        except Exception as error:
            self._post(self._fail, error)
        finally:
            self._post(self.finished.set)

    def _follow(self, wire: Wire) -> None:
        options = self._options
        width, height, self._name = shake_hands(wire, options.login)
        screen = Screen(wire, width, height)
        screen.start(options.encodings, options.jpeg)
        drawn: list[Rect] = []
        while not self._loop.is_closed():
            # A picture that is not yet whole gets no more time for coming in parts.
            if screen.whole:
                wire.deadline = time.monotonic() + options.timeout
                if not wire.arrives():
                    screen.probe()
                    wire.deadline = time.monotonic() + options.timeout
                    if not wire.arrives():
                        raise TimeoutError
                wire.deadline = time.monotonic() + options.timeout
            drawn += screen.read_message()
            if drawn and screen.whole:
                self._handover.put(screen.pixels, drawn, lambda: self._post(self._take))
                drawn = []

    def _post(self, callback: Callable[..., None], *arguments: object) -> None:
        with contextlib.suppress(RuntimeError):  # The loop has been closed.
            self._loop.call_soon_threadsafe(callback, *arguments)

    def _take(self) -> None:
        if self._stopped:
            return
        try:
            self._handover.take(self._show)
        except Exception as error:
            # The watcher has missed a change, so its picture can no longer be trusted.
            self._fail(error)

    def _show(self, pixels: Pixels, changed: Sequence[Rect]) -> None:
        self.live, self.size = True, (pixels.shape[1], pixels.shape[0])
        self._watcher.shown(pixels, changed)
        self._overdue.cancel()
        self._settled.set()

    def _fail(self, error: Exception) -> None:
        if self._stopped:
            return
        expected = isinstance(error, OSError | UnicodeError | Malformed | RigError)
        failure = _explain(error, self._options)
        self._failure = failure if expected else error
        self.stop()
        if self._was_open:
            self._watcher.lost(str(failure))
            if not expected:
                raise error


def _explain(error: Exception, options: _Options) -> RigError:
    server = options.login.server
    if isinstance(error, RigError):
        return error
    if isinstance(error, Malformed):
        return RigError(
            f"The VNC server at {server} sent what the bench cannot read: {error}. "
            "Try it with another viewer, or use another server."
        )
    if isinstance(error, UnicodeError) or (
        isinstance(error, socket.gaierror) and error.errno != socket.EAI_AGAIN
    ):
        return RigError(f"The host of {server} is not known. Check its name, or give its address.")
    if isinstance(error, TimeoutError):
        return DeskDropped(
            f"{server} did not answer within {options.timeout:g} s. "
            "Check the cable, and that a VNC server is running on that port."
        )
    if isinstance(error, ConnectionRefusedError):
        return DeskDropped(
            f"{server} refused the connection. Check that a VNC server is running on that port."
        )
    cause = printable(getattr(error, "strerror", None) or str(error) or type(error).__name__)
    return DeskDropped(f"The connection to {server} failed: {cause}.")
