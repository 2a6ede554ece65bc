"""The server's messages, drawn into a picture."""

import struct
from collections.abc import Sequence
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from bench.operators.jop.viewer import Pixels, Rect
from bench.operators.vnc.packing import PIXEL_FORMAT, Inflater, row_bytes
from bench.operators.vnc.tight import Tight
from bench.operators.vnc.tiles import draw_hextile, draw_raw, draw_zrle
from bench.operators.vnc.turns import in_turns
from bench.operators.vnc.wire import Malformed, Wire


class Encoding(IntEnum):
    """In the order that they are offered. Tight may lose colours; Raw is slow on a real cable."""

    COPY_RECT = 1
    ZRLE = 16
    ZLIB = 6
    HEXTILE = 5
    TIGHT = 7
    RAW = 0


_DESKTOP_SIZE, _LAST_RECT, _POINTER_POSITION, _CURSOR = -223, -224, -232, -239
_LOWEST_JPEG_QUALITY = -32
_UPDATE, _COLOUR_MAP, _BELL, _CUT_TEXT = range(4)
_MOST_PIXELS = 7680 * 4320
_LARGEST_CURSOR = 1024
_LONGEST_CUT_TEXT = 1 << 26


class Screen:
    def __init__(self, wire: Wire, width: int, height: int) -> None:
        self._wire = wire
        self._tight = Tight(wire)
        self._zlib, self._zrle = Inflater(), Inflater()
        self._resize(width, height)

    @property
    def whole(self) -> bool:
        """Whether every pixel has been sent since the size was last set."""
        return self._missing is None

    def start(self, encodings: Sequence[Encoding], jpeg: int | None) -> None:
        offer = [*encodings, _CURSOR, _POINTER_POSITION, _DESKTOP_SIZE, _LAST_RECT]
        if jpeg is not None:
            offer.append(_LOWEST_JPEG_QUALITY + jpeg)
        self._wire.send(bytes(4) + PIXEL_FORMAT)
        self._wire.send(struct.pack(f">BxH{len(offer)}i", 2, len(offer), *offer))
        self._request(incremental=False)

    def probe(self) -> None:
        """Asks for one pixel, which a server must send even if it has not changed."""
        self._wire.send(struct.pack(">B?4H", 3, False, 0, 0, 1, 1))

    def read_message(self) -> list[Rect]:
        """Returns where it drew."""
        wire = self._wire
        kind = wire.byte()
        if kind == _UPDATE:
            return self._read_update()
        if kind == _COLOUR_MAP:
            wire.skip(6 * wire.unpack(">3xH")[0])
        elif kind == _CUT_TEXT:
            (length,) = wire.unpack(">3xI")
            if length > _LONGEST_CUT_TEXT:
                raise Malformed(f"a clipboard of {length} bytes")
            wire.skip(length)
        elif kind != _BELL:
            raise Malformed(f"message type {kind}")
        return []

    def _request(self, *, incremental: bool) -> None:
        height, width, _ = self.pixels.shape
        self._wire.send(struct.pack(">B?4H", 3, incremental, 0, 0, width, height))

    def _resize(self, width: int, height: int) -> None:
        if not 0 < width * height <= _MOST_PIXELS:
            raise Malformed(f"a desktop of {width} by {height} pixels")
        self.pixels: Pixels = np.zeros((height, width, 3), np.uint8)
        self._missing: NDArray[np.bool_] | None = np.ones((height, width), np.bool_)

    def _read_update(self) -> list[Rect]:
        (count,) = self._wire.unpack(">xH")
        # Asked for now, the next update is made while this one is decoded.
        self._request(incremental=True)
        drawn: list[Rect] = []
        resized = False
        for _ in in_turns(range(count)):
            self._wire.check()
            left, top, width, height, encoding = self._wire.unpack(">4Hi")
            if encoding == _LAST_RECT:
                break
            if encoding == _DESKTOP_SIZE:
                if (height, width) != self.pixels.shape[:2]:
                    self._resize(width, height)
                    drawn, resized = [], True
            elif encoding == _CURSOR:
                if max(width, height) > _LARGEST_CURSOR:
                    raise Malformed(f"a cursor of {width} by {height} pixels")
                self._wire.skip((4 * width + row_bytes(width, 1)) * height)
            elif encoding != _POINTER_POSITION:
                self._draw((left, top, width, height), encoding)
                if width and height:
                    drawn.append((left, top, width, height))
        if self._missing is not None and not self._missing.any():
            self._missing = None
        if resized:
            self._request(incremental=False)
        return drawn

    def _place(self, left: int, top: int, width: int, height: int) -> tuple[slice, slice]:
        if top + height > self.pixels.shape[0] or left + width > self.pixels.shape[1]:
            raise Malformed("a rectangle outside the desktop")
        return slice(top, top + height), slice(left, left + width)

    def _draw(self, rect: Rect, encoding: int) -> None:
        wire, place = self._wire, self._place(*rect)
        area = self.pixels[place]
        _, _, width, height = rect
        size = 4 * width * height
        source = None
        if encoding == Encoding.RAW:
            for row in range(0, height, 64):
                strip = area[row : row + 64]
                draw_raw(strip, wire.read(4 * width * len(strip)))
        elif encoding == Encoding.COPY_RECT:
            left, top = wire.unpack(">HH")
            source = self._place(left, top, width, height)
            area[:] = self.pixels[source]
        elif encoding == Encoding.ZLIB:
            draw_raw(area, self._zlib.exactly(self._counted(size), size))
        elif encoding == Encoding.ZRLE:
            # At worst every pixel is a run, and every tile has a full palette.
            size += (1 + 3 * 127) * (width // 64 + 1) * (height // 64 + 1)
            draw_zrle(area, self._zrle.at_most(self._counted(size), size))
        elif encoding == Encoding.HEXTILE:
            draw_hextile(area, wire)
        elif encoding == Encoding.TIGHT:
            self._tight.draw(area)
        else:
            raise Malformed(f"encoding {encoding}, which was not offered")
        if self._missing is not None:
            self._missing[place] = self._missing[source] if source else False

    def _counted(self, inflated: int) -> bytes:
        (length,) = self._wire.unpack(">I")
        if length > 2 * inflated + 1024:
            raise Malformed("more data than its rectangle holds")
        return self._wire.read(length)
