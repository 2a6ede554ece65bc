"""The few calls of Windows that Python has no name for. Elsewhere, nothing here is called."""

import contextlib
import ctypes
import functools
import time
from collections.abc import Callable, Iterator
from typing import Any

from bench.base.language import said

_CONTINUOUS, _SYSTEM_REQUIRED, _DISPLAY_REQUIRED = 0x80000000, 0x1, 0x2
_ENDINGS = {
    2: said("its window was closed"),
    5: said("the user logged off"),
    6: said("the computer shut down"),
}
"""CTRL_CLOSE_EVENT, CTRL_LOGOFF_EVENT and CTRL_SHUTDOWN_EVENT"""
_ctypes: Any = ctypes


@functools.cache
def _library(name: str) -> Any:
    return _ctypes.WinDLL(name)


def slept() -> float:
    """Seconds of sleep since the system started, to about 16 ms."""
    kernel, awake = _library("kernel32"), ctypes.c_uint64()
    kernel.GetTickCount64.restype = ctypes.c_uint64
    in_all: int = kernel.GetTickCount64()
    kernel.QueryUnbiasedInterruptTime(ctypes.byref(awake))
    return in_all / 1e3 - awake.value / 1e7


@contextlib.contextmanager
def awake() -> Iterator[None]:
    """Holds off idle sleep, and has waits end within 1 ms of their time instead of 16."""
    set_state = _library("kernel32").SetThreadExecutionState
    set_state.argtypes, set_state.restype = [ctypes.c_uint32], ctypes.c_uint32
    # A laptop with Modern Standby sleeps as soon as its display goes off.
    before = set_state(_CONTINUOUS | _SYSTEM_REQUIRED | _DISPLAY_REQUIRED)
    _library("winmm").timeBeginPeriod(1)
    try:
        yield
    finally:
        _library("winmm").timeEndPeriod(1)
        set_state(before | _CONTINUOUS)


@functools.cache
def on_closing(tell: Callable[[str], bool]) -> object:
    """From now on, `tell` hears on another thread that the process has about 5 s left.

    If it returns True, the process is given those seconds. The handler is never taken out, as
    that would wait for the handler itself.
    """

    def handle(event: int) -> bool:
        if event in _ENDINGS and tell(_ENDINGS[event]):
            time.sleep(60)  # Windows ends the process as soon as this returns.
        return False

    handler = _ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint32)(handle)
    _library("kernel32").SetConsoleCtrlHandler(handler, True)
    return handler  # kept alive by the cache
