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

import can

from bench.base.errors import RigError
from bench.links.cassettes.buses import Receiver
from bench.links.cassettes.frames import BUS_NAMES, BUS_OFF, ERROR, EXTENDED, ID_BITS, Frame
from bench.links.cassettes.joining import join
from bench.links.cassettes.reading import Reader, reader_for
from bench.links.cassettes.settings import BusSettings

OPEN_LIMIT = 12.0
CLOSE_LIMIT = 1.0

logging.getLogger("can").addHandler(logging.NullHandler())


def _most_bits(identifier: int, data: bytes) -> int:
    """How long a frame can be on the wire, with its stuff bits and the gap after it."""
    return (80 if identifier >= EXTENDED else 55) + 10 * len(data)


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
        may_acknowledge: bool = False,
        patient: bool = False,
        fd: bool = False,
    ) -> None:
        """`patient` drops frames that a bus will not take, and puts up with error frames.

        With `may_acknowledge`, an adapter that cannot be silent listens all the same.
        """
        self._patient = patient
        self._settings = settings
        self._timeout = timeout
        self._tolerated = error_frames
        self._listen_only = listen_only
        self._prove = listen_only and not may_acknowledge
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
        settings, began = self._settings[number], self._loop.time()
        try:
            bus = join(settings, listen_only=self._listen_only, prove=self._prove)
        except Exception as error:
            self._tell(opened.set_result, str(error) or type(error).__name__)
            return
        reader = reader_for(settings)(bus, settings, self._loop.time, began)
        if not self._listen_only:
            mark = reader.mark if settings.interface == "udp_multicast" else None
            self._start(self._write, number, bus, mark)
        self._tell(opened.set_result, "")
        try:
            self._read(number, bus, reader)
        except Exception as error:
            self._tell(self._fail, number, f"reading failed: {error}. Is the adapter plugged in?")
        finally:
            with contextlib.suppress(Exception):
                bus.shutdown()

    def _read(self, number: int, bus: can.BusABC, reader: Reader) -> None:
        checked = self._loop.time()
        while not self._stop.is_set():
            if arrived := reader.read(number):
                self._inbox.append(arrived)
                if not self._woken:
                    self._woken = True
                    self._tell(self._drain)
            elif (now := self._loop.time()) - checked > 0.25:
                checked = now
                with contextlib.suppress(NotImplementedError):
                    if bus.state is can.BusState.ERROR:
                        self._tell(self._fail, number, "the adapter is bus-off")

    def _write(self, number: int, bus: can.BusABC, mark: str | None) -> None:
        bitrate, through = self._settings[number].bitrate, 0.0
        try:
            while frames := self._outboxes[number].get():
                for _, identifier, data in frames:
                    message = can.Message(
                        arbitration_id=identifier & ID_BITS,
                        is_extended_id=identifier >= EXTENDED,
                        data=data,
                        is_fd=self._fd,
                        channel=mark,
                    )
                    self._put(bus, message)
                    if bitrate and not self._patient:
                        # An adapter takes a burst at once, and the wire one frame at a time.
                        length = _most_bits(identifier, data) / bitrate
                        through = max(through, self._loop.time()) + length
                self._tell(self._loop.call_at, through, self._taken, number)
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
