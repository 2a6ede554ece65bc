"""Reading a python-can bus: which messages are frames of others, and how old each can be.

A frame may have waited in the adapter for as long as its queue was not seen empty. Its own
timestamp cannot tell: that is on another clock. Nor does `recv` giving None mean an empty queue:
many interfaces give it for an acknowledgement, a status report or half a frame too.
"""

import select
import time
from collections.abc import Callable
from typing import Any

import can

from bench.links.cassettes.frames import (
    BUS_ERROR,
    ERROR,
    EXTENDED,
    ID_BITS,
    REMOTE,
    Frame,
    is_lost_arbitration,
)
from bench.links.cassettes.rates import is_known
from bench.links.cassettes.settings import BusSettings

_WAIT, _SHORT_WAIT = 0.01, 0.002
_WAITS_FOR_QUIET = 3

_NONE_IS_EMPTY = (
    *("canalystii", "iscan", "kvaser", "neousys", "nican", "nixnet"),
    *("socketcan", "systec", "usb2can", "virtual"),
)
_PORTS = {
    "robotell": "serialPortOrig",
    "seeedstudio": "ser",
    "serial": "_ser",
    "slcan": "serialPortOrig",
}
_LINUX_ERRORS = ("gs_usb", "serial", "socketcan", "socketcand", "udp_multicast", "virtual")
"""An error frame's identifier means what it does in SocketCAN. To PCAN, 2 is a form error."""


def frame_of(bus: int, message: can.Message) -> Frame:
    flags = EXTENDED if message.is_extended_id else 0
    if message.is_error_frame or message.is_remote_frame:
        flags = ERROR if message.is_error_frame else flags | REMOTE
    return bus, message.arbitration_id & ID_BITS | flags, bytes(message.data)


class Reader:
    """For an interface of which nothing better is known: only a quiet bus shows an empty queue."""

    def __init__(
        self, bus: Any, settings: BusSettings, clock: Callable[[], float], began: float
    ) -> None:
        self.empty = began
        """No frame that is still to be read had arrived by then."""
        self.mark = f"bench {id(self):x} {time.time_ns():x}"
        """As the `channel` of what is sent, where nothing else tells an echo."""
        self._bus = bus
        self._interface = settings.interface if is_known(settings.interface) else ""
        self._clock = clock
        self._quiet: list[float] = []
        self._wait = 0.0

    def read(self, number: int) -> tuple[Frame, float] | None:
        """The next frame, and the earliest time at which it can have come. It waits briefly."""
        since, message = self.empty, self._next()
        if message is None or self._is_echo(message):
            return None
        frame = frame_of(number, message)
        if message.is_error_frame and self._interface not in _LINUX_ERRORS:
            frame = (number, ERROR | BUS_ERROR, frame[2])
        return None if is_lost_arbitration(frame[1]) else (frame, since)

    def _is_echo(self, message: can.Message) -> bool:
        # To socketcan, a frame from any program on this computer is not `is_rx`.
        return message.channel == self.mark or not (message.is_rx or self._interface == "socketcan")

    def _next(self) -> can.Message | None:
        # One wait is not enough: it also runs out while this thread is held up.
        asked = self._clock()
        if (message := self._receive(_SHORT_WAIT)) is not None:
            self._quiet.clear()
        elif self._clock() - asked >= _SHORT_WAIT / 2:
            self._quiet.append(asked)
            if len(self._quiet) == _WAITS_FOR_QUIET:
                self.empty = self._quiet.pop(0)
        return message

    def _receive(self, wait: float) -> can.Message | None:
        asked = self._clock()
        message: can.Message | None = self._bus.recv(wait)
        if message is None and wait and self._clock() - asked < wait / 10:
            time.sleep(0.001)  # Some interfaces return at once when their peer has gone.
        return message


class _Telling(Reader):
    """The interface tells, in some way, that a read found its queue empty."""

    def _next(self) -> can.Message | None:
        asked = self._clock()
        message = self._receive(self._wait)
        if self._found_empty(message):
            self.empty = asked
        self._wait = _WAIT if message is None else 0.0
        return message

    def _found_empty(self, message: can.Message | None) -> bool:
        return message is None


class _Watched(_Telling):
    """pcan and vector, whose drivers `joining` watches."""

    def _found_empty(self, message: can.Message | None) -> bool:
        driver = getattr(self._bus, "m_objPCANBasic", self._bus)
        seen: bool = driver.seen_empty
        driver.seen_empty = False
        return seen


class _Socketcand(_Telling):
    def _found_empty(self, message: can.Message | None) -> bool:
        connection = self._bus._SocketCanDaemonBus__socket
        return message is None and not select.select([connection], [], [], 0)[0]


class _Serial(Reader):
    """The port itself is asked. `recv` is not called on an empty one, where it would block."""

    def _next(self) -> can.Message | None:
        asked, bus = self._clock(), self._bus
        # robotell reads ahead; a packet ends in "UU".
        ahead = self._interface == "robotell" and (bus._rxmsg or b"UU" in bus._rxbuffer)
        if ahead or getattr(bus, _PORTS[self._interface]).in_waiting:
            return self._receive(0.0)
        self.empty = asked
        time.sleep(_SHORT_WAIT)
        return None


def reader_for(settings: BusSettings) -> type[Reader]:
    interface = settings.interface
    if not is_known(interface):
        return Reader
    if interface in _PORTS:
        return _Serial
    if interface in ("pcan", "vector"):
        return _Watched
    if "can_filters" in settings.options:  # `recv` gives None for a frame that they drop
        return Reader
    if interface == "socketcand":
        return _Socketcand
    return _Telling if interface in _NONE_IS_EMPTY else Reader
