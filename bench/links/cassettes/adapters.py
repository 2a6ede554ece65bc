"""Real buses through python-can.

Any call into an adapter can block, so each runs on a daemon thread and the loop only watches the
time. `can.Notifier` is not used: given a loop, it hides read errors from its listeners.
"""

import asyncio
import contextlib
import errno
import logging
import queue
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import can

from bench.base.errors import RigError
from bench.links.cassettes.buses import Receiver
from bench.links.cassettes.frames import BUS_NAMES, ERROR, EXTENDED, ID_BITS, REMOTE, Frame
from bench.links.cassettes.settings import BusSettings

OPEN_LIMIT = 12.0
CLOSE_LIMIT = 1.0
BUS_OFF = 0x40
"""In the identifier of a SocketCAN error frame."""

LISTEN_ONLY: dict[str, dict[str, Any]] = {
    "cantact": {"monitor": True},
    "kvaser": {"driver_mode": False},
    "nixnet": {"listen_only": True},
    "pcan": {"state": can.BusState.PASSIVE},
    "seeedstudio": {"operation_mode": "silent"},
    "slcan": {"listen_only": True},
    "systec": {"state": can.BusState.PASSIVE},
    "vector": {"listen_only": True},
}
"""The options that stop a controller from sending even the acknowledge bit."""

logging.getLogger("can").addHandler(logging.NullHandler())


def frame_of(bus: int, message: can.Message) -> Frame:
    flags = EXTENDED if message.is_extended_id else 0
    if message.is_error_frame or message.is_remote_frame:
        flags = ERROR if message.is_error_frame else flags | REMOTE
    return bus, message.arbitration_id & ID_BITS | flags, bytes(message.data)


def _connect(settings: BusSettings, listen_only: bool) -> can.BusABC:
    options = settings.options | (LISTEN_ONLY.get(settings.interface, {}) if listen_only else {})
    if isinstance(options.get("state"), str):
        options["state"] = can.BusState[options["state"].upper()]
    if isinstance(timing := options.get("timing"), dict):
        options["timing"] = (can.BitTimingFd if "nom_brp" in timing else can.BitTiming)(**timing)
    numbered = settings.channel.isdecimal() and settings.interface != "virtual"
    channel = int(settings.channel) if numbered else settings.channel
    # The rig says everything: a forgotten ~/.canrc must not change the bit rate.
    connect = partial(can.Bus, channel, settings.interface, ignore_config=True, **options)
    try:
        return connect()
    except can.CanError as error:
        # On a busy machine, socketcand's last greeting and its first frame arrive as one.
        if "got: '< ok ><" not in str(error):
            raise
        return connect()


def _is_full(error: Exception) -> bool:
    code = getattr(error, "error_code", None)
    return code in (errno.ENOBUFS, errno.EAGAIN) or "full" in str(error).lower()


class _Batch:
    def __init__(self, queued: float, parts: int, sent: Callable[[], None] | None) -> None:
        self.queued = queued
        self.parts = parts
        self.sent = sent


class Adapters:
    """One or two python-can buses. Listening only, it has no thread that could transmit."""

    def __init__(
        self,
        settings: Sequence[BusSettings],
        *,
        timeout: float = 3.0,
        error_frames: int = 0,
        listen_only: bool = False,
        patient: bool = False,
        fd: bool = False,
    ) -> None:
        """`patient` drops frames that a bus will not take, and puts up with error frames."""
        self._patient = patient
        self._settings = settings
        self._timeout = timeout
        self._tolerated = error_frames
        self._listen_only = listen_only
        self._fd = fd
        self._stop = threading.Event()
        self._threads: list[threading.Thread] = []
        self._outboxes = [queue.SimpleQueue[list[Frame] | None]() for _ in settings]
        self._unsent: list[deque[_Batch]] = [deque() for _ in settings]
        self._inbox: deque[tuple[Frame, float]] = deque()
        self._woken = False
        self._watchdog: asyncio.TimerHandle | None = None

    async def open(self, receive: Receiver, failed: Callable[[str], None]) -> None:
        self._loop = asyncio.get_running_loop()
        self._receive, self._failed = receive, failed
        opened = [self._loop.create_future() for _ in self._settings]
        for number, future in enumerate(opened):
            self._start(self._serve, number, future)
        await asyncio.wait(opened, timeout=OPEN_LIMIT)
        for number, future in enumerate(opened):
            if cause := future.result() if future.done() else "it does not answer":
                await self.close()
                raise RigError(f"{self._name(number)} cannot be opened: {cause}")
        if not self._patient:
            self._watch()

    def send(self, frames: list[Frame], sent: Callable[[], None] | None = None) -> None:
        if self._listen_only:
            raise RuntimeError("these buses were opened for listening only")
        if self._stop.is_set():
            return
        batch = _Batch(self._loop.time(), 0, sent)
        for number, outbox in enumerate(self._outboxes):
            if self._patient and len(self._unsent[number]) > 2:
                continue
            if own := [frame for frame in frames if frame[0] == number]:
                batch.parts += 1
                self._unsent[number].append(batch)
                outbox.put(own)
        if sent and not batch.parts:
            self._loop.call_soon(sent)

    def backlog(self) -> float:
        now = self._loop.time()
        return max((now - unsent[0].queued for unsent in self._unsent if unsent), default=0.0)

    async def close(self) -> None:
        self.halt()
        limit = time.monotonic() + CLOSE_LIMIT
        while any(thread.is_alive() for thread in self._threads) and time.monotonic() < limit:
            await asyncio.sleep(0.005)

    # On the loop.

    def _name(self, number: int) -> str:
        return f"{BUS_NAMES[number]} ({self._settings[number]})"

    def halt(self) -> None:
        self._stop.set()
        if self._watchdog:
            self._watchdog.cancel()
        for outbox in self._outboxes:
            outbox.put(None)

    def _fail(self, number: int, cause: str) -> None:
        if not self._stop.is_set():
            self.halt()
            self._failed(f"{self._name(number)}: {cause}")

    def _watch(self) -> None:
        self._watchdog = self._loop.call_later(self._timeout / 4, self._watch)
        for number, unsent in enumerate(self._unsent):
            if unsent and self._loop.time() - unsent[0].queued > self._timeout:
                self._fail(number, "the transmit queue is full. Check the cable and the bit rate")

    def _taken(self, number: int) -> None:
        batch = self._unsent[number].popleft()
        batch.parts -= 1
        if batch.sent and not batch.parts and not self._stop.is_set():
            batch.sent()

    def _drain(self) -> None:
        self._woken = False
        arrived = [self._inbox.popleft() for _ in range(len(self._inbox))]
        if not arrived or self._stop.is_set():
            return
        frames = [frame for frame, _ in arrived]
        self._receive(frames, min(since for _, since in arrived))
        for number, identifier, _ in frames:
            if identifier & ERROR and not (self._listen_only or self._patient):
                self._tolerated -= 1
                if identifier & BUS_OFF:
                    self._fail(number, "the adapter is bus-off. Check the cable and the bit rate")
                elif self._tolerated < 0:
                    self._fail(number, "error frames. Check the bit rate and the termination")

    # On the threads.

    def _start(self, work: Callable[..., None], *args: object) -> None:
        thread = threading.Thread(target=work, args=args, daemon=True, name="can")
        thread.start()
        self._threads.append(thread)

    def _tell(self, callback: Callable[..., object], *args: object) -> None:
        with contextlib.suppress(RuntimeError):  # The loop may be closed by now.
            self._loop.call_soon_threadsafe(callback, *args)

    def _serve(self, number: int, opened: asyncio.Future[str]) -> None:
        try:
            bus = _connect(self._settings[number], self._listen_only)
        except Exception as error:
            self._tell(opened.set_result, str(error) or type(error).__name__)
            return
        if not self._listen_only:
            self._start(self._write, number, bus)
        self._tell(opened.set_result, "")
        try:
            self._read(number, bus)
        except Exception as error:
            self._tell(self._fail, number, f"reading failed: {error}. Is the adapter plugged in?")
        finally:
            with contextlib.suppress(Exception):
                bus.shutdown()

    def _read(self, number: int, bus: can.BusABC) -> None:
        # A frame may have waited in the adapter for as long as its queue was not seen empty.
        # Its own timestamp cannot tell: that is on another clock.
        clock, wait = self._loop.time, 0.0
        empty = checked = clock()
        while not self._stop.is_set():
            asked = clock()
            if (message := bus.recv(wait)) is not None:
                self._inbox.append((frame_of(number, message), empty))
                wait = 0.0
                if not self._woken:
                    self._woken = True
                    self._tell(self._drain)
                continue
            if wait and clock() - asked < wait / 10:
                time.sleep(0.001)  # Some interfaces return at once when their peer has gone.
            empty, wait = asked, 0.01
            if asked - checked > 0.25:
                checked = asked
                with contextlib.suppress(NotImplementedError):
                    if bus.state is can.BusState.ERROR:
                        self._tell(self._fail, number, "the adapter is bus-off")

    def _write(self, number: int, bus: can.BusABC) -> None:
        try:
            while frames := self._outboxes[number].get():
                for _, identifier, data in frames:
                    message = can.Message(
                        arbitration_id=identifier & ID_BITS,
                        is_extended_id=identifier >= EXTENDED,
                        data=data,
                        is_fd=self._fd,
                    )
                    self._put(bus, message)
                self._tell(self._taken, number)
        except Exception as error:
            self._tell(self._fail, number, f"sending failed: {error}. Is the adapter plugged in?")

    def _put(self, bus: can.BusABC, message: can.Message) -> None:
        """SocketCAN's queue holds ten frames and refuses at once: the watchdog ends the retries."""
        while not self._stop.is_set():
            try:
                bus.send(message, 3600 if self._patient else 2 * self._timeout)
                return
            except can.CanOperationError as error:
                if not _is_full(error):
                    raise
                time.sleep(0.001)
