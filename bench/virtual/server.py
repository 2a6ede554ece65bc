"""The virtual unit as a process: its link, its operator socket, and how it is stopped."""

import asyncio
import contextlib
import errno
import os
import signal
import socket
import sys
import threading
from collections.abc import Awaitable, Callable, Collection, Iterator
from dataclasses import asdict, dataclass
from typing import Any, Protocol

import yaml

from bench.base.errors import RigError
from bench.links.simcan.codec import Dialect
from bench.virtual.operator_end import OperatorEnd
from bench.virtual.simcan_end import SimcanEnd
from bench.virtual.stepped_end import SteppedEnd
from bench.virtual.unit import VirtualUnit
from field_sim.layout import Station

HOST = "127.0.0.1"
_LONGEST_LINE = 64 * 1024
_BACKLOG = 256
"""As many as --jobs can connect at once."""


class ServedLink(Protocol):
    """One way for a bench to reach the unit's inputs and outputs."""

    async def open(
        self, unit: VirtualUnit, stack: contextlib.ExitStack, failed: Callable[[str], None]
    ) -> dict[str, Any]:
        """Serve until `stack` closes, and return the `link:` block of a rig that reaches it."""


class ServedDesk(Protocol):
    """A desk in place of the operator link."""

    async def open(
        self, unit: VirtualUnit, stack: contextlib.ExitStack, defects: Collection[str]
    ) -> dict[str, Any]:
        """Serve until `stack` closes, and return the `operator:` block of a rig that reaches it."""


@dataclass(frozen=True)
class ServedSimcan:
    dialect: Dialect
    port: int = 0

    async def open(
        self, unit: VirtualUnit, stack: contextlib.ExitStack, failed: Callable[[str], None]
    ) -> dict[str, Any]:
        sock = stack.enter_context(bound(socket.SOCK_DGRAM, self.port, "--port"))
        loop = asyncio.get_running_loop()
        loop.add_reader(sock, _answer_datagram, sock, SimcanEnd(unit, self.dialect))
        stack.callback(loop.remove_reader, sock)
        port = sock.getsockname()[1]
        return {"kind": "simcan", "host": HOST, "port": port, "dialect": asdict(self.dialect)}


async def serve(
    station: Station,
    link: ServedLink,
    *,
    ready: Callable[[str], None],
    operator_port: int = 0,
    desk: ServedDesk | None = None,
    defects: Collection[str] = (),
    until_stdin_closes: bool = False,
) -> None:
    """Run until Ctrl-C or SIGTERM. `ready` gets the text of a rig file once both ends listen."""

    async def listen(stack: contextlib.ExitStack, failed: Callable[[str], None]) -> dict[str, Any]:
        unit = stack.enter_context(contextlib.closing(VirtualUnit(station, defects=defects)))
        rig = {"link": await link.open(unit, stack, failed)}
        if desk:
            return {**rig, "operator": await desk.open(unit, stack, defects)}
        end = OperatorEnd(unit, confess=defects)
        place = await _listen_for_lines(lambda: end, stack, operator_port, "--operator-port")
        return {**rig, "operator": {"kind": "tcp", **place}}

    await _until_stopped(listen, ready, until_stdin_closes)


async def serve_stepped(
    station: Station,
    *,
    ready: Callable[[str], None],
    port: int = 0,
    defects: Collection[str] = (),
    until_stdin_closes: bool = False,
) -> None:
    """As `serve`, but behind the stepped link, where each connection is a unit of its own."""

    async def listen(stack: contextlib.ExitStack, _: Callable[[str], None]) -> dict[str, Any]:
        place = await _listen_for_lines(lambda: SteppedEnd(station, defects), stack, port, "--port")
        return {"link": {"kind": "stepped", **place}}

    await _until_stopped(listen, ready, until_stdin_closes)


async def _until_stopped(
    listen: Callable[[contextlib.ExitStack, Callable[[str], None]], Awaitable[dict[str, Any]]],
    ready: Callable[[str], None],
    until_stdin_closes: bool,
) -> None:
    """`listen` opens the unit's ends, and returns their blocks of the rig file."""
    loop = asyncio.get_running_loop()
    stopped = asyncio.Event()

    def stop() -> None:
        with contextlib.suppress(RuntimeError):  # The loop has closed.
            loop.call_soon_threadsafe(stopped.set)

    failures: list[str] = []

    def failed(reason: str) -> None:
        failures.append(reason)
        stopped.set()

    with contextlib.ExitStack() as stack:
        stack.enter_context(_stopped_by_signals(stop))
        rig = {"format": 1, **await listen(stack, failed), "virtual": True}
        if until_stdin_closes:
            threading.Thread(target=_await_end_of_stdin, args=(stop,), daemon=True).start()
        ready(yaml.safe_dump(rig, sort_keys=False, explicit_end=True, default_flow_style=None))
        await stopped.wait()
    if failures:
        raise RigError(failures[0])


async def _listen_for_lines(
    end: Callable[[], OperatorEnd], stack: contextlib.ExitStack, port: int, flag: str
) -> dict[str, Any]:
    """Give each connection to an `end`, until `stack` closes. Returns the host and the port."""
    sock = stack.enter_context(bound(socket.SOCK_STREAM, port, flag))
    desks: set[asyncio.BaseTransport] = set()
    server = await asyncio.get_running_loop().create_server(
        lambda: _Desk(end(), desks), sock=sock, backlog=_BACKLOG
    )
    stack.callback(server.close)

    @stack.callback
    def hang_up() -> None:
        for transport in list(desks):
            transport.close()

    return {"host": HOST, "port": sock.getsockname()[1]}


class _Desk(asyncio.Protocol):
    """One connection of the operator link, or of the stepped link."""

    def __init__(self, end: OperatorEnd, desks: set[asyncio.BaseTransport]) -> None:
        self._end = end
        self._desks = desks
        self._unread = b""

    def connection_made(self, transport: Any) -> None:
        self._transport: asyncio.Transport = transport
        self._desks.add(transport)
        transport.get_extra_info("socket").setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def connection_lost(self, exc: Exception | None) -> None:
        self._desks.discard(self._transport)

    def data_received(self, data: bytes) -> None:
        *lines, self._unread = (self._unread + data).split(b"\n")
        self._transport.write(b"".join(self._end.answer(line) for line in lines if line.strip()))
        if len(self._unread) > _LONGEST_LINE:
            self._transport.write(self._end.answer(b""))
            self._transport.close()

    def pause_writing(self) -> None:
        """A client that does not read its replies is not read either."""
        self._transport.pause_reading()

    def resume_writing(self) -> None:
        self._transport.resume_reading()


def _answer_datagram(sock: socket.socket, end: SimcanEnd) -> None:
    # An error here is about one peer that has gone, and must not stop the socket being read.
    with contextlib.suppress(OSError):
        datagram, peer = sock.recvfrom(65535)
        if reply := end.answer(datagram):
            sock.sendto(reply, peer)


def bound(kind: socket.SocketKind, port: int, flag: str) -> socket.socket:
    sock = socket.socket(socket.AF_INET, kind)
    try:
        if kind == socket.SOCK_STREAM and os.name == "posix":
            sock.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        sock.bind((HOST, port))
        if kind == socket.SOCK_STREAM:
            sock.listen()
    except OSError as error:
        sock.close()
        name = f"{'TCP' if kind == socket.SOCK_STREAM else 'UDP'} port {port} on {HOST}"
        cause = "is in use" if error.errno == errno.EADDRINUSE else f"is refused: {error.strerror}"
        raise RigError(f"{name} {cause}. Give another {flag}, or none for a free one.") from None
    sock.setblocking(False)
    return sock


@contextlib.contextmanager
def _stopped_by_signals(stop: Callable[[], None]) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    # Windows does not interrupt `select` for a signal, so a socket wakes the loop.
    loop = asyncio.get_running_loop()
    reader, writer = socket.socketpair()
    with reader, writer:
        writer.setblocking(False)
        loop.add_reader(reader, reader.recv, 64)
        old_wakeup = signal.set_wakeup_fd(writer.fileno())
        old = {n: signal.signal(n, lambda *_: stop()) for n in (signal.SIGINT, signal.SIGTERM)}
        try:
            yield
        finally:
            for number, handler in old.items():
                signal.signal(number, handler)
            signal.set_wakeup_fd(old_wakeup)
            loop.remove_reader(reader)


def _await_end_of_stdin(stop: Callable[[], None]) -> None:
    # Unbuffered: a daemon thread that holds the buffer's lock would abort Python as it exits.
    with contextlib.suppress(OSError, ValueError):
        while os.read(sys.stdin.fileno(), 4096):
            pass
    stop()
