"""Opening a python-can bus so that it is joined as the rig says, or not at all.

python-can goes on where a driver or a firmware has refused the bit rate or the silent mode. It
offers no hook between the setting and the joining, so the classes here make one.
"""

import ctypes
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import can

from bench.links.cassettes.rates import UNCHECKED, is_known, timing_of
from bench.links.cassettes.settings import BusSettings
from bench.links.cassettes.silence import LISTEN_ONLY

_IN_USE = "another program has the channel, so {} cannot be set. Close that program"
_NO_SILENCE = "this adapter did not take the listen-only mode, so it would act on the bus"
_KVASER_CAN_BE_SILENT = 0x200000
"""canCHANNEL_CAP_SILENT_MODE"""
_SLCAN_PATIENCE = 0.3

_Opener = Callable[..., can.BusABC]


def join(settings: BusSettings, *, listen_only: bool = False, prove: bool = False) -> can.BusABC:
    """With `prove`, an adapter that does not take the listen-only mode stays off the bus."""
    interface = settings.interface
    options = settings.options | (LISTEN_ONLY.get(interface, {}) if listen_only else {})
    options.pop(UNCHECKED, None)
    if isinstance(options.get("state"), str):
        options["state"] = can.BusState[options["state"].upper()]
    if isinstance(options.get("timing"), dict):
        options["timing"] = timing_of(options["timing"])
    # ixxat, systec and socketcan give no way to tell an echo from another's frame.
    if "receive_own_messages" in options or interface == "neovi":
        options["receive_own_messages"] = False
    numbered = settings.channel.isdecimal() and interface != "virtual"
    channel = int(settings.channel) if numbered else settings.channel
    if interface in _GUARDED and is_known(interface):
        return _GUARDED[interface](listen_only, prove)(channel, **options)
    # The rig says everything: a forgotten ~/.canrc must not change the bit rate.
    connect = partial(can.Bus, channel, interface, ignore_config=True, **options)
    try:
        return connect()
    except can.CanError as error:
        # On a busy machine, socketcand's last greeting and its first frame arrive as one.
        if "got: '< ok ><" not in str(error):
            raise
        return connect()


class _Wrapped:
    """A vendor's object, some of whose calls a subclass takes over."""

    def __init__(self, inner: Any) -> None:
        self.inner = inner

    def __getattr__(self, name: str) -> Any:
        return getattr(self.inner, name)


def _wrapping(base: type, attribute: str, wrapper: Callable[[Any], _Wrapped]) -> Any:
    """A subclass in which that attribute is wrapped as soon as `__init__` sets it."""

    def set_attribute(bus: object, name: str, value: Any) -> None:
        object.__setattr__(bus, name, wrapper(value) if name == attribute else value)

    return type(base)(base.__name__, (base,), {"__setattr__": set_attribute})


def _pcan(listen_only: bool, prove: bool) -> _Opener:
    from can.interfaces.pcan import basic, pcan

    class Driver(_Wrapped):
        seen_empty = False

        def Initialize(self, *arguments: Any) -> Any:
            return self._start(self.inner.Initialize, *arguments)

        def InitializeFD(self, *arguments: Any) -> Any:
            return self._start(self.inner.InitializeFD, *arguments)

        def Read(self, handle: Any) -> Any:
            return self._read(self.inner.Read, handle)

        def ReadFD(self, handle: Any) -> Any:
            return self._read(self.inner.ReadFD, handle)

        def _start(self, start: Any, handle: Any, *arguments: Any) -> Any:
            driver, mode, on = self.inner, basic.PCAN_LISTEN_ONLY, basic.PCAN_PARAMETER_ON
            if prove and driver.SetValue(handle, mode, on) != basic.PCAN_ERROR_OK:
                raise can.CanInitializationError(f"{_NO_SILENCE}. Is it plugged in, and free?")
            result = start(handle, *arguments)
            if result == basic.PCAN_ERROR_CAUTION:
                driver.Uninitialize(handle)
                raise can.CanInitializationError(_IN_USE.format("the bit rate"))
            confirmed = (basic.PCAN_ERROR_OK, on)
            if prove and result == confirmed[0] and driver.GetValue(handle, mode) != confirmed:
                driver.Uninitialize(handle)
                raise can.CanInitializationError(_NO_SILENCE)
            return result

        def _read(self, read: Any, handle: Any) -> Any:
            while True:
                result, message, stamp = read(handle)
                self.seen_empty |= result == basic.PCAN_ERROR_QRCVEMPTY
                # python-can would hand over a report of the driver's state as a frame.
                status = basic.PCAN_MESSAGE_STATUS.value
                if result != basic.PCAN_ERROR_OK or not message.MSGTYPE & status:
                    return result, message, stamp
                if int.from_bytes(bytes(message.DATA[:4]), "big") & basic.PCAN_ERROR_BUSOFF:
                    return basic.PCAN_ERROR_BUSOFF, message, stamp

    opener: _Opener = _wrapping(pcan.PcanBus, "m_objPCANBasic", Driver)
    return opener


def _vector(listen_only: bool, prove: bool) -> _Opener:
    from can.interfaces.vector.canlib import VectorBus

    class Bus(VectorBus):
        seen_empty = False

        def _set_output_mode(self, channel_mask: int, listen_only: bool) -> None:
            if prove and channel_mask & ~self.permission_mask:
                self.xldriver.xlClosePort(self.port_handle)
                self.xldriver.xlCloseDriver()
                raise can.CanInitializationError(_IN_USE.format("the listen-only mode"))
            super()._set_output_mode(channel_mask, listen_only)

        def _recv_can(self) -> can.Message:
            return self._next(super()._recv_can)

        def _recv_canfd(self) -> can.Message:
            return self._next(super()._recv_canfd)

        def _next(self, read: Callable[[], can.Message | None]) -> can.Message:
            """Past the events that are no frames. An empty queue raises, as does a failure."""
            try:
                while (message := read()) is None:
                    pass
            except can.CanError:
                self.seen_empty = True
                raise
            return message

    return Bus


def _kvaser(listen_only: bool, prove: bool) -> _Opener:
    from can.interfaces.kvaser import canlib, constants

    def opened(channel: int, **options: Any) -> can.BusABC:
        library: Any = canlib
        if not hasattr(library, "canOpenChannel"):  # defined only once the library has loaded
            raise can.CanInterfaceNotImplementedError("Kvaser's driver is not installed")
        # Without init access, CANlib reports success for settings that it has not made.
        flags = constants.canOPEN_REQUIRE_INIT_ACCESS | constants.canOPEN_ACCEPT_VIRTUAL
        try:
            library.canClose(library.canOpenChannel(channel, flags))
        except can.CanError as error:
            cause = f"it is not plugged in, or {_IN_USE.format('the bit rate')} ({error})"
            raise can.CanInitializationError(cause) from None
        if prove:
            able, item = ctypes.c_uint32(), constants.canCHANNELDATA_CHANNEL_CAP
            library.canGetChannelData(channel, item, ctypes.byref(able), ctypes.sizeof(able))
            if not able.value & _KVASER_CAN_BE_SILENT:
                raise can.CanInitializationError(_NO_SILENCE)
        return canlib.KvaserBus(channel, **options)

    return opened


def _gs_usb(listen_only: bool, prove: bool) -> _Opener:
    from can.interfaces.gs_usb import GsUsbBus
    from gs_usb.constants import GS_CAN_MODE_HW_TIMESTAMP, GS_CAN_MODE_LISTEN_ONLY

    class Device(_Wrapped):
        def start(self) -> None:
            # The library drops, with no word, a mode that the firmware lacks.
            if prove and not self.inner.device_capability.feature & GS_CAN_MODE_LISTEN_ONLY:
                raise can.CanInitializationError(_NO_SILENCE)
            mode = GS_CAN_MODE_LISTEN_ONLY if listen_only else 0
            self.inner.start(mode | GS_CAN_MODE_HW_TIMESTAMP)

    def opened(channel: int, **options: Any) -> can.BusABC:
        bus: GsUsbBus = _wrapping(GsUsbBus, "gs_usb", Device)(channel, **options)
        if listen_only:
            bus._index = None  # or `shutdown` joins the bus once more, and not silently
        return bus

    return opened


def _slcan(listen_only: bool, prove: bool) -> _Opener:
    from can.interfaces.slcan import slcanBus

    class Bus(slcanBus):
        """Some firmware answers no command. It is silent all the same, as it is closed first and
        then opened by `L` alone: if it does not know `L`, it stays closed."""

        _listening = False

        def _write(self, string: str) -> None:
            if not string or (string == "L" and self._listening):
                return
            if string[0] not in "SsYL":
                super()._write(string)
                return
            time.sleep(_SLCAN_PATIENCE / 3)  # for the answer to the command before
            self.flush()
            super()._write(string)
            self._listening = string == "L"
            if self._is_refused():
                self.serialPortOrig.close()
                cause = _NO_SILENCE if self._listening else "the adapter refused the bit rate"
                raise can.CanInitializationError(cause)

        def _is_refused(self) -> bool:
            limit = time.perf_counter() + _SLCAN_PATIENCE
            while (left := limit - time.perf_counter()) > 0:
                answer = self._read(left) or ""
                if answer == "\r" or answer.endswith("\a"):
                    return answer != "\r"
            return False

    def opened(channel: str, **options: Any) -> can.BusABC:
        try:
            return Bus(channel, **options)
        except can.CanInitializationError as error:
            raise error.__cause__ or error from None

    return opened


_GUARDED = {"gs_usb": _gs_usb, "kvaser": _kvaser, "pcan": _pcan, "slcan": _slcan, "vector": _vector}
