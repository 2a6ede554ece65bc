"""The root window of an X server, through Xlib: a picture put there, and the input that arrives."""

import ctypes
import ctypes.util
from ctypes import c_char_p, c_int, c_long, c_uint, c_ulong, c_void_p

import numpy as np

from tests.support.tools import unavailable

_KEY_DOWN, _KEY_UP, _BUTTON_DOWN, _BUTTON_UP = 2, 3, 4, 5
_CALLS = {
    "XOpenDisplay": (c_void_p, c_char_p),
    "XCloseDisplay": (c_int, c_void_p),
    "XDefaultRootWindow": (c_ulong, c_void_p),
    "XDefaultVisual": (c_void_p, c_void_p, c_int),
    "XDefaultGC": (c_void_p, c_void_p, c_int),
    "XCreateImage": (c_void_p, c_void_p, c_void_p, *[c_int] * 3, c_char_p, *[c_int] * 4),
    "XPutImage": (c_int, c_void_p, c_ulong, c_void_p, c_void_p, *[c_int] * 6),
    "XCopyArea": (c_int, c_void_p, c_ulong, c_ulong, c_void_p, *[c_int] * 6),
    "XCreateFontCursor": (c_ulong, c_void_p, c_uint),
    "XDefineCursor": (c_int, c_void_p, c_ulong, c_ulong),
    "XFree": (c_int, c_void_p),
    "XSync": (c_int, c_void_p, c_int),
    "XSelectInput": (c_int, c_void_p, c_ulong, c_long),
    "XPending": (c_int, c_void_p),
    "XNextEvent": (c_int, c_void_p, c_void_p),
    "XLookupString": (c_int, c_void_p, c_char_p, c_int, c_void_p, c_void_p),
}


class _Event(ctypes.Structure):
    """XKeyEvent and XButtonEvent, with room for any other."""

    _fields_ = (
        ("type", c_int),
        ("serial", c_ulong),
        ("sent", c_int),
        ("display", c_void_p),
        *[(name, c_ulong) for name in ("window", "root", "subwindow", "time")],
        *[(name, c_int) for name in ("x", "y", "x_root", "y_root", "state", "detail")],
        ("rest", c_long * 24),
    )


class XScreen:
    """Close it before its server ends: Xlib ends a process that loses its server."""

    def __init__(self, display):
        self._x = x = ctypes.CDLL(ctypes.util.find_library("X11") or unavailable("no libX11"))
        for name, (result, *arguments) in _CALLS.items():
            getattr(x, name).restype, getattr(x, name).argtypes = result, arguments
        self._display = x.XOpenDisplay(display.encode())
        assert self._display, f"cannot open {display}"
        self._root = x.XDefaultRootWindow(self._display)
        self._gc = x.XDefaultGC(self._display, 0)
        self._events = []
        x.XSelectInput(self._display, self._root, 0b1111)
        x.XSync(self._display, 0)

    def put(self, pixels, left=0, top=0):
        x, display = self._x, self._display
        height, width, _ = pixels.shape
        data = np.dstack([pixels[:, :, ::-1], np.zeros((height, width), np.uint8)]).tobytes()
        visual = x.XDefaultVisual(display, 0)
        image = x.XCreateImage(display, visual, 24, 2, 0, data, width, height, 32, 0)
        x.XPutImage(display, self._root, self._gc, image, 0, 0, left, top, width, height)
        x.XSync(display, 0)
        x.XFree(image)

    def copy(self, rect, left, top):
        self._x.XCopyArea(self._display, self._root, self._root, self._gc, *rect, left, top)
        self._x.XSync(self._display, 0)

    def show_cursor(self):
        arrow = self._x.XCreateFontCursor(self._display, 68)
        self._x.XDefineCursor(self._display, self._root, arrow)
        self._x.XSync(self._display, 0)

    def events(self):
        """All so far: ("key", keysym, down) and ("button", number, down, x, y)."""
        event, keysym = _Event(), c_ulong()
        while self._x.XPending(self._display):
            self._x.XNextEvent(self._display, ctypes.byref(event))
            if event.type in (_KEY_DOWN, _KEY_UP):
                self._x.XLookupString(ctypes.byref(event), None, 0, ctypes.byref(keysym), None)
                self._events.append(("key", keysym.value, event.type == _KEY_DOWN))
            elif event.type in (_BUTTON_DOWN, _BUTTON_UP):
                down = event.type == _BUTTON_DOWN
                self._events.append(("button", event.detail, down, event.x, event.y))
        return self._events

    def close(self):
        self._x.XCloseDisplay(self._display)
