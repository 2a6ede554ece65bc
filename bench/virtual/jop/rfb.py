"""The desk for any VNC viewer (RFC 6143). All viewers share its one picture, mouse and keyboard."""

import asyncio
import contextlib
import socket
import struct
from collections.abc import Iterator

import numpy as np

from bench.virtual.jop.canvas import Pixels, Rect
from bench.virtual.jop.desk import Jop
from bench.virtual.jop.encodings import (
    CURSOR,
    DESKTOP_SIZE,
    Encoder,
    colour_map,
    header,
    read_format,
)
from bench.virtual.jop.handshake import admit

_BLOCK = 16
"""What has changed is kept by squares of this size."""
_SET_FORMAT, _SET_ENCODINGS, _REQUEST, _KEY, _POINTER, _CUT_TEXT = 0, 2, 3, 4, 5, 6


class RfbServer:
    def __init__(self, jop: Jop, name: str, password: bytes | None = None) -> None:
        self._jop = jop
        self._name = name
        self._password = password
        self._viewers: set[_Viewer] = set()
        self._connections: set[asyncio.Task[None]] = set()
        self._server: asyncio.Server | None = None
        jop.watch(self._changed)

    async def listen(self, sock: socket.socket) -> None:
        self._server = await asyncio.start_server(self._connected, sock=sock)

    def close(self) -> None:
        if self._server:
            self._server.close()
        for connection in self._connections:
            connection.cancel()

    def _changed(self, _: Pixels, rects: list[Rect]) -> None:
        for viewer in self._viewers:
            viewer.changed(rects)

    def _connected(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        connection = asyncio.create_task(self._serve(reader, writer))
        self._connections.add(connection)
        connection.add_done_callback(self._connections.discard)
        connection.add_done_callback(lambda _: writer.close())

    async def _serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with contextlib.suppress(OSError, asyncio.IncompleteReadError):
            writer.get_extra_info("socket").setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            if not await admit(reader, writer, self._password):
                return
            await reader.readexactly(1)  # Whether it would share the desk, which it must.
            viewer = _Viewer(self._jop, reader, writer)
            self._viewers.add(viewer)
            try:
                await viewer.serve(self._name)
            finally:
                self._viewers.discard(viewer)


class _Viewer:
    def __init__(
        self, jop: Jop, reader: asyncio.StreamReader, writer: asyncio.StreamWriter
    ) -> None:
        self._jop = jop
        self._reader = reader
        self._writer = writer
        self._encoder = Encoder()
        self._wake = asyncio.Event()
        self._asked: Rect | None = None
        self._owed: Rect | None = None
        """What it has asked for whether or not that has changed."""
        self._needs_cursor = False
        self._pointer = (0, 0, 0)
        self._take_size()

    def _take_size(self) -> None:
        self._source = self._jop.pixels
        height, width = self._source.shape[:2]
        self._size = width, height
        self._dirty = np.ones((-(-height // _BLOCK), -(-width // _BLOCK)), bool)

    def changed(self, rects: list[Rect]) -> None:
        for rect in rects:
            self._dirty[_blocks(rect)] = True
        if self._jop.pixels is not self._source:
            self._source = self._jop.pixels
            self._dirty[:] = True
        self._wake.set()

    async def serve(self, name: str) -> None:
        """Until it hangs up, or sends what RFB does not allow."""
        text = name.encode()
        size, form = struct.pack(">HH", *self._size), self._encoder.format.packed()
        self._writer.write(size + form + struct.pack(">I", len(text)) + text)
        sending = asyncio.create_task(self._send_updates())
        try:
            while await self._hear():
                self._wake.set()
        finally:
            sending.cancel()
            if self._pointer[2]:
                self._jop.pointer(*self._pointer[:2], 0)

    async def _read(self, layout: str) -> tuple[int, ...]:
        return struct.unpack(layout, await self._reader.readexactly(struct.calcsize(layout)))

    async def _hear(self) -> bool:
        [kind] = await self._read("B")
        if kind == _SET_FORMAT:
            form = read_format((await self._reader.readexactly(19))[3:])
            if form is None:
                return False
            self._encoder.format = form
            if not form.true_colour:
                self._writer.write(colour_map())
                await self._writer.drain()
        elif kind == _SET_ENCODINGS:
            [count] = await self._read(">xH")
            self._encoder.wanted = await self._read(f">{count}i")
            self._needs_cursor = CURSOR in self._encoder.wanted
        elif kind == _REQUEST:
            incremental, x, y, width, height = await self._read(">B4H")
            self._asked = _around(self._asked, (x, y, width, height))
            if not incremental:
                self._owed = _around(self._owed, (x, y, width, height))
        elif kind == _KEY:
            down, keysym = await self._read(">B2xI")
            self._jop.key(keysym, bool(down))
        elif kind == _POINTER:
            buttons, x, y = await self._read(">BHH")
            self._pointer = x, y, buttons
            self._jop.pointer(x, y, buttons)
        elif kind == _CUT_TEXT:
            [left] = await self._read(">3xI")
            while left:
                left -= len(await self._reader.readexactly(min(left, 65536)))
        else:
            return False
        return True

    async def _send_updates(self) -> None:
        """A slow viewer gets fewer updates, and never a backlog."""
        with contextlib.suppress(OSError):
            while True:
                await self._wake.wait()
                self._wake.clear()
                if self._asked and (parts := self._update(self._asked)) is not None:
                    self._asked = self._owed = None
                    self._writer.write(struct.pack(">BxH", 0, len(parts)) + b"".join(parts))
                    await self._writer.drain()

    def _update(self, asked: Rect) -> list[bytes] | None:
        """Its rectangles, or None while there is nothing to say."""
        pixels, (width, height) = self._jop.pixels, self._size
        if pixels.shape[:2] != (height, width):
            if DESKTOP_SIZE in self._encoder.wanted:
                self._take_size()
                return [header((0, 0, *self._size), DESKTOP_SIZE)]
            part, pixels = pixels[:height, :width], np.zeros((height, width, 3), np.uint8)
            pixels[: part.shape[0], : part.shape[1]] = part
        rects = []
        if self._owed:
            x, y, columns, rows = self._owed
            rects.append(self._owed)
            right = None if x + columns >= width else (x + columns) // _BLOCK
            bottom = None if y + rows >= height else (y + rows) // _BLOCK
            self._dirty[-(-y // _BLOCK) : bottom, -(-x // _BLOCK) : right] = False
        else:
            rects += self._take_dirty(asked)
        parts = [
            part
            for x, y, columns, rows in rects
            if (x < width and y < height and columns and rows)
            for part in self._encoder.rectangles(
                pixels, (x, y, min(columns, width - x), min(rows, height - y))
            )
        ]
        if self._needs_cursor:
            self._needs_cursor = False
            parts.append(self._encoder.cursor())
        return parts if parts or self._owed else None

    def _take_dirty(self, asked: Rect) -> Iterator[Rect]:
        """Each run of changed squares that touch what was asked for."""
        rows, columns = _blocks(asked)
        dirty = self._dirty[rows, columns]
        for row in np.flatnonzero(dirty.any(1)).tolist():
            edges = np.flatnonzero(np.diff(dirty[row], prepend=False, append=False)).tolist()
            for start, end in zip(edges[::2], edges[1::2], strict=True):
                x, y = (columns.start + start) * _BLOCK, (rows.start + row) * _BLOCK
                yield x, y, (end - start) * _BLOCK, _BLOCK
        dirty[:] = False


def _blocks(rect: Rect) -> tuple[slice, slice]:
    """The rows and the columns of the squares that it touches."""
    x, y, width, height = rect
    return (
        slice(y // _BLOCK, -(-(y + height) // _BLOCK)),
        slice(x // _BLOCK, -(-(x + width) // _BLOCK)),
    )


def _around(one: Rect | None, other: Rect) -> Rect:
    if one is None:
        return other
    x, y = min(one[0], other[0]), min(one[1], other[1])
    right = max(one[0] + one[2], other[0] + other[2])
    return x, y, right - x, max(one[1] + one[3], other[1] + other[3]) - y
