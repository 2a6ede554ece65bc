"""A VNC server that sends what a test tells it to, in bytes taken from the protocol's documents."""

import contextlib
import socket
import struct
import threading

FORMAT = bytes([32, 24, 0, 1, 0, 255, 0, 255, 0, 255, 16, 8, 0, 0, 0, 0])
OPEN_DOOR = b"RFB 003.008\n" + b"\x01\x01" + bytes(4)


def text(data):
    return struct.pack(">I", len(data)) + data


def desktop(width, height, name=b"mock"):
    return struct.pack(">HH", width, height) + FORMAT + text(name)


def rect(left, top, width, height, encoding, data=b""):
    return struct.pack(">4Hi", left, top, width, height, encoding) + data


def update(*rects, count=None):
    return struct.pack(">BxH", 0, len(rects) if count is None else count) + b"".join(rects)


def solid(left, top, width, height, colour):
    return rect(left, top, width, height, 7, b"\x80" + bytes(colour))


def black_desktop(width, height, name=b"mock"):
    return desktop(width, height, name) + update(solid(0, 0, width, height, (0, 0, 0)))


def counted(data):
    """Tight's compact length, and the data."""
    size = len(data)
    if size < 128:
        return bytes([size]) + data
    if size < 16384:
        return bytes([size & 127 | 128, size >> 7]) + data
    return bytes([size & 127 | 128, size >> 7 & 127 | 128, size >> 14]) + data


class Mock:
    """Takes one viewer, sends it `opening`, and keeps what it answers in `heard`."""

    def __init__(self, opening, *, hang_up=False):
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._listener.settimeout(10)
        self.port = self._listener.getsockname()[1]
        self.heard = bytearray()
        self._thread = threading.Thread(target=self._serve, args=(opening, hang_up), daemon=True)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._thread.join(10)
        self._listener.close()
        assert not self._thread.is_alive(), "the viewer left its connection open"

    def send(self, data):
        self._peer.sendall(data)

    def _serve(self, opening, hang_up):
        self._peer, _ = self._listener.accept()
        with self._peer, contextlib.suppress(ConnectionError):
            self._peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self.send(opening)
            if hang_up:
                self._peer.shutdown(socket.SHUT_WR)
            while data := self._peer.recv(65536):
                self.heard += data
