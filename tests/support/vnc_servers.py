"""Real VNC servers, on loopback and on free ports."""

import asyncio
import contextlib
import os
import select
import socket
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from bench.operators.vnc.client import VncViewer
from tests.support.tools import need

PATIENCE = 20


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class _Server:
    """A context manager. `start` returns once viewers can connect."""

    def __init__(self, password):
        self.port = free_port()
        self._password = password
        self._processes = []

    def __enter__(self):
        with contextlib.ExitStack() as stack:
            self._folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            stack.callback(self.kill)
            self.start()
            self._cleanup = stack.pop_all()
        return self

    def __exit__(self, *_):
        self._cleanup.close()

    def kill(self):
        while self._processes:
            # Not SIGKILL at first: that leaves sockets and shared memory behind.
            process = self._processes.pop(0)
            process.terminate()
            try:
                process.wait(2)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()

    def restart(self):
        self.kill()
        self.start()

    def _password_file(self):
        path = self._folder / "passwd"
        typed = f"{self._password}\n".encode()
        path.write_bytes(subprocess.check_output([need("tigervncpasswd"), "-f"], input=typed))
        return str(path)

    def _spawn(self, tool, *arguments, display="", **options):
        environment = {"PATH": os.environ["PATH"], "HOME": str(self._folder), "DISPLAY": display}
        with (self._folder / "log").open("ab") as log:
            options = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log} | options
            process = subprocess.Popen([need(tool), *arguments], env=environment, **options)
        self._processes.append(process)

    def _first_line(self, tool, *arguments, **options):
        """Starts a server that prints a line when it is ready."""
        self._spawn(tool, *arguments, stdout=subprocess.PIPE, **options)
        with self._processes[-1].stdout as output:
            line = output.readline() if select.select([output], [], [], PATIENCE)[0] else b""
        assert line, f"{tool} did not start:\n{self.log()}"
        return line.decode().strip()

    def log(self):
        return (self._folder / "log").read_text(errors="replace")[:4000]


class TigerVnc(_Server):
    """An X server, `.display`, that is a VNC server too. `options` go on its command line."""

    def __init__(self, size, password=None, *, security=None, options=()):
        super().__init__(password)
        self.size = size
        self._security = security or ("VncAuth" if password else "None")
        self._options = options

    def start(self):
        number = self._first_line(
            "Xtigervnc",
            *("-displayfd", "1", "-nolisten", "tcp", "-noreset", "-s", "0"),
            *("-geometry", "{}x{}".format(*self.size), "-depth", "24", "-desktop", "JOP"),
            *("-rfbport", str(self.port), "-interface", "127.0.0.1", "-UseIPv6=0"),
            *("-SecurityTypes", self._security, "-UseBlacklist=0"),
            *(("-PasswordFile", self._password_file()) if self._password else ()),
            *self._options,
        )
        self.display = f":{number}"


class X11Vnc(_Server):
    """Shows the X server `display`."""

    def __init__(self, display, password=None, *, options=()):
        super().__init__(password)
        self._display, self._options = display, options

    def start(self):
        self._first_line(
            "x11vnc",
            *("-display", self._display, "-norc", "-forever", "-shared", "-noshm"),
            *("-rfbport", str(self.port), "-listen", "127.0.0.1", "-no6", "-rfbportv6", "-1"),
            *("-wait", "5", "-defer", "5", "-nonap", "-nowf", "-noscr", "-nosel", "-nolookup"),
            *(("-rfbauth", self._password_file()) if self._password else ("-nopw",)),
            *self._options,
        )


class _Relay(TigerVnc):
    """TigerVNC's server, with TigerVNC's viewer filling its screen."""

    def __init__(self, inner, password):
        super().__init__(None, password)
        self._inner = inner

    def start(self):
        height, width, _ = _picture(self._inner, None).shape
        self.size = (width, height)
        super().start()
        self._spawn(
            "xtigervncviewer",
            *("-FullScreen", "-Shared", "-RemoteResize=0", "-MenuKey="),
            *("-AutoSelect=0", "-FullColor", "-NoJPEG", "-PreferredEncoding=ZRLE"),
            *("-PointerEventInterval=0", "-AlertOnFatalError=0", "-ReconnectOnError=0"),
            *("-AcceptClipboard=0", "-SendClipboard=0", "-SecurityTypes=None"),
            f"127.0.0.1::{self._inner}",
            display=self.display,
        )
        deadline = time.monotonic() + PATIENCE
        while True:
            inner, outer = _picture(self._inner, None), _picture(self.port, self._password)
            # Not all of it, since something may flash; and black is there from the start.
            lit = inner.any(axis=2)
            if (inner == outer).all(axis=2)[lit].sum() >= 0.9 * lit.sum():
                return
            assert time.monotonic() < deadline, f"the picture was not relayed:\n{self.log()}"


def relayed(port, password):
    """Shows the VNC server on loopback `port`, which has no password, through TigerVNC.

    A context manager, with `.port`, `.restart()`, `.kill()` and `.start()`. Entering and starting
    wait for the picture, so the inner server must go on running meanwhile: if it is on the
    caller's loop, call them through `asyncio.to_thread`. The size is the one at the start.

    TigerVNC's viewer passes keys on sooner than buttons, so a key sent right after a click can
    overtake it. (`x11vnc -reflect` keeps the order, but asks the inner server for JPEG.)
    """
    return _Relay(port, password)


def _picture(port, password):
    class Once:
        def shown(self, pixels, changed):
            self.pixels = np.array(pixels)

        def lost(self, reason):
            pass

    async def look():
        viewer = VncViewer("127.0.0.1", port, password=password, jpeg=None, timeout=PATIENCE)
        await viewer.open(once := Once())
        await viewer.close()
        return once.pixels

    with ThreadPoolExecutor(1) as pool:
        return pool.submit(asyncio.run, look()).result()
