"""Vendors' libraries and firmware, as their makers describe them, under python-can's own code."""

import collections
import ctypes
import importlib
import sys
import time
import types
from unittest import mock

import can
import pytest
from can.interfaces.kvaser import canlib as kvaser_module
from can.interfaces.pcan import basic, pcan
from can.interfaces.vector import canlib as vector_module
from can.interfaces.vector import exceptions, xldefine


class Pcan:
    """PCAN-Basic. `joined` has the baud rate's code and the mode of each joining."""

    def __init__(self, monkeypatch, takes_silence=True, keeps_silence=True):
        self.joined, self.queue, self.on_bus = [], collections.deque(), False
        self._takes, self._keeps, self._silent = takes_silence, keeps_silence, 0
        monkeypatch.setattr(pcan, "PCANBasic", lambda: self)
        monkeypatch.setattr(pcan, "HAS_EVENTS", False)

    def SetValue(self, _, name, value):
        if name is basic.PCAN_LISTEN_ONLY:
            if not self._takes:
                return basic.PCAN_ERROR_ILLPARAMTYPE
            self._silent = value and self._keeps
        return 0

    def GetValue(self, _, name):
        return 0, b"4.9.0" if name is basic.PCAN_API_VERSION else int(self._silent)

    def Initialize(self, _, rate, *__):
        self.joined.append((rate.value, bool(self._silent)))
        self.on_bus = True
        return 0

    def Uninitialize(self, _):
        self.on_bus = False

    def GetErrorText(self, code, _):
        return 0, b"error %d" % code

    def Read(self, _):
        return self.queue.popleft() if self.queue else (basic.PCAN_ERROR_QRCVEMPTY, None, None)

    def put(self, identifier, kind=0, data=b""):
        message = basic.TPCANMsg(identifier, kind, len(data), (ctypes.c_ubyte * 8)(*data))
        self.queue.append((0, message, basic.TPCANTimestamp()))

    def put_other(self):
        self.queue.append((basic.PCAN_ERROR_ILLDATA, None, None))


class Vector:
    """The XL driver. Only the first program on a channel gets init access."""

    def __init__(self, monkeypatch, first=True):
        self.queue, self.dll = collections.deque(), mock.Mock()
        self.dll.xlOpenPort.side_effect = lambda *a: first or setattr(a[3], "value", 0)
        self.dll.xlReceive.side_effect = self._receive
        monkeypatch.setattr(vector_module, "xldriver", self.dll)
        monkeypatch.setattr(vector_module, "HAS_EVENTS", False)
        monkeypatch.setattr(vector_module, "get_channel_configs", list)

    def _receive(self, _, __, event):
        if not self.queue:
            empty = xldefine.XL_Status.XL_ERR_QUEUE_IS_EMPTY
            raise exceptions.VectorOperationError(empty, "empty", "xlReceive")
        event.tag, event.tagData.msg.id = self.queue.popleft()

    def put(self, identifier):
        self.queue.append((xldefine.XL_EventTags.XL_RECEIVE_MSG, identifier))

    def put_other(self):
        self.queue.append((xldefine.XL_EventTags.XL_CHIP_STATE, 0))


class Kvaser:
    """CANlib. One handle has init access; the others' settings succeed and do nothing."""

    def __init__(self, monkeypatch, taken=False, can_be_silent=True):
        self.joined, self._mode, self._count = [], "normal", 0
        self._owner = "another program" if taken else None
        self._capabilities = 0x200000 * can_be_silent
        idle = "GetNumberOfChannels IoCtlInit SetBusParams SetAcceptanceFilter WriteSync BusOff"
        calls = {f"can{name}": lambda *_: 0 for name in idle.split()}
        calls |= {name: getattr(self, name) for name in dir(self) if name.startswith("can")}
        for name, call in {**calls, "kvReadTimer": lambda *_: 0}.items():
            monkeypatch.setattr(kvaser_module, name, call, raising=False)

    def canOpenChannel(self, _, flags):
        if flags & 0x80 and self._owner:
            raise can.CanInitializationError("Specified device not found")
        self._count += 1
        self._owner = self._owner or self._count
        return self._count

    def canClose(self, handle):
        self._owner = None if self._owner == handle else self._owner

    def canGetChannelData(self, _, __, buffer, ___):
        buffer._obj.value = self._capabilities

    def canSetBusOutputControl(self, handle, mode):
        if handle == self._owner and self._capabilities and mode == 1:
            self._mode = "silent"

    def canBusOn(self, _):
        self.joined.append(self._mode)

    def canReadWait(self, *arguments):
        time.sleep(arguments[-1] / 1000)
        return -2


class Candle:
    """The gs_usb package over a candleLight, whose firmware returns each frame that it sent."""

    def __init__(self, monkeypatch, features=0x11):
        self.joined, self.queue = [], collections.deque()
        self.device_capability = types.SimpleNamespace(fclk_can=48_000_000, feature=features)
        self.set_timing = self.set_bitrate = self.stop = lambda *_, **__: None
        self.send = self.queue.append
        flags = {"GS_CAN_MODE_LISTEN_ONLY": 1, "GS_CAN_MODE_HW_TIMESTAMP": 16, "CAN_MAX_DLC": 8}
        flags |= {"CAN_EFF_FLAG": 1 << 31, "CAN_RTR_FLAG": 1 << 30, "CAN_ERR_FLAG": 1 << 29}
        modules = {
            "usb": {},
            "gs_usb": {},
            "gs_usb.constants": flags,
            "gs_usb.gs_usb": {"GsUsb": types.SimpleNamespace(scan=lambda: [self])},
            "gs_usb.gs_usb_frame": {"GS_USB_NONE_ECHO_ID": 0xFFFFFFFF, "GsUsbFrame": _CandleFrame},
        }
        for name, names in modules.items():
            monkeypatch.setitem(sys.modules, name, types.SimpleNamespace(**names))
        monkeypatch.setitem(sys.modules, "can.interfaces.gs_usb", None)
        del sys.modules["can.interfaces.gs_usb"]
        importlib.import_module("can.interfaces.gs_usb")

    def start(self, flags=16):
        self.joined.append("silent" if flags & self.device_capability.feature & 1 else "normal")

    def read(self, frame, timeout_ms):
        if not self.queue:
            time.sleep(timeout_ms / 1000)
            return False
        if sent := self.queue.popleft():
            vars(frame).update(vars(sent))
        return bool(sent)

    def put(self, identifier):
        self.queue.append(frame := _CandleFrame())
        frame.echo_id, frame.can_id = 0xFFFFFFFF, identifier

    def put_other(self):
        self.queue.append(None)


class _CandleFrame:
    echo_id = can_id = can_dlc = timestamp = 0
    is_extended_id = is_remote_frame = is_error_frame = False
    data = bytes(8)
    arbitration_id = property(lambda self: self.can_id)


class Port:
    """A serial port. `answers` has what its slcan firmware says to each letter."""

    write_timeout = None

    def __init__(self, monkeypatch, answers=None):
        serial = pytest.importorskip("serial")
        self.commands, self.waiting, self._answers = [], bytearray(), answers or {}
        self.flush = self.close = lambda: None
        self.reset_input_buffer = self.waiting.clear
        for name in ("serial_for_url", "Serial"):
            monkeypatch.setattr(serial, name, lambda *_, **__: self)
        no_ports = types.SimpleNamespace(comports=list)  # Wine cannot list them
        monkeypatch.setitem(sys.modules, "serial.tools.list_ports", no_ports)
        monkeypatch.setattr("bench.links.cassettes.joining._SLCAN_PATIENCE", 0.01)

    @property
    def in_waiting(self):
        return len(self.waiting)

    def write(self, data):
        self.commands.append(data.decode("latin-1").strip())
        self.waiting += self._answers.get(self.commands[-1][:1], b"")

    def read(self, size=1):
        data, self.waiting[:size] = bytes(self.waiting[:size]), b""
        return data
