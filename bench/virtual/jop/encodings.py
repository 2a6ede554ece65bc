"""Pixels as RFB carries them: pixel formats, Raw, Tight, and the pointer's shape."""

import io
import struct
import zlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from PIL import Image

from bench.virtual.jop.canvas import Pixels, Rect

RAW, TIGHT, DESKTOP_SIZE, CURSOR = 0, 7, -223, -239
_QUALITIES = dict(zip(range(-32, -22), (15, 29, 41, 42, 62, 77, 79, 86, 92, 100), strict=True))
"""The JPEG quality for each pseudo-encoding that asks for one."""
_TIGHT_WIDTH, _TIGHT_HEIGHT = 2048, 32
_FILL, _JPEG = b"\x80", b"\x90"
_LEAST_COMPRESSED = 12
_LAYOUT = struct.Struct(">BB??HHHBBB3x")


class PixelFormat(NamedTuple):
    bits: int = 32
    depth: int = 24
    big_endian: bool = False
    true_colour: bool = True
    maxima: tuple[int, ...] = (255, 255, 255)
    shifts: tuple[int, ...] = (16, 8, 0)

    def packed(self) -> bytes:
        return _LAYOUT.pack(*self[:4], *self.maxima, *self.shifts)

    def encode(self, pixels: Pixels) -> bytes:
        values = np.zeros(pixels.shape[:2], np.uint32)
        for channel, (most, shift) in enumerate(zip(self.maxima, self.shifts, strict=True)):
            table = (np.arange(256, dtype=np.uint32) * most + 127) // 255 << shift
            values |= table[pixels[..., channel]]
        return values.astype(f"{'>' if self.big_endian else '<'}u{self.bits // 8}").tobytes()


def read_format(data: bytes) -> PixelFormat | None:
    """None for one that cannot be. A viewer that wants a colour map gets that of `colour_map`."""
    bits, depth, big_endian, true_colour, *rest = _LAYOUT.unpack(data)
    maxima, shifts = (tuple(rest[:3]), tuple(rest[3:])) if true_colour else ((7, 7, 3), (0, 3, 6))
    fits = all(0 < most << shift < 1 << bits for most, shift in zip(maxima, shifts, strict=True))
    if bits not in (8, 16, 32) or not fits:
        return None
    return PixelFormat(bits, depth, big_endian, true_colour, maxima, shifts)


def colour_map() -> bytes:
    """The message SetColourMapEntries."""
    entries = (
        struct.pack(">3H", (i & 7) * 65535 // 7, (i >> 3 & 7) * 65535 // 7, (i >> 6) * 65535 // 3)
        for i in range(256)
    )
    return struct.pack(">BxHH", 1, 0, 256) + b"".join(entries)


def header(rect: Rect, encoding: int) -> bytes:
    return struct.pack(">4Hi", *rect, encoding)


class Encoder:
    """For one viewer, since Tight's zlib stream lasts as long as the connection."""

    def __init__(self) -> None:
        self.format = PixelFormat()
        self.wanted: Sequence[int] = ()
        """The viewer's encodings, the best first."""
        self._stream = zlib.compressobj(1)

    def rectangles(self, pixels: Pixels, rect: Rect) -> Iterator[bytes]:
        """One or more, each with its header."""
        x, y, width, height = rect
        part = pixels[y : y + height, x : x + width]
        if next((each for each in self.wanted if each in (RAW, TIGHT)), RAW) == RAW:
            yield header(rect, RAW) + self.format.encode(part)
            return
        for top in range(0, height, _TIGHT_HEIGHT):
            for left in range(0, width, _TIGHT_WIDTH):
                band = part[top : top + _TIGHT_HEIGHT, left : left + _TIGHT_WIDTH]
                place = x + left, y + top, band.shape[1], band.shape[0]
                yield header(place, TIGHT) + self._tight(band)

    def cursor(self) -> bytes:
        """An arrow for the viewer to draw, since many hide their own."""
        y, x = np.mgrid[:16, :16]
        arrow = (x <= y) & (x + 2 * y < 31)
        inside = (x > 0) & (x < y) & (x + 2 * y < 28)
        pixels = np.repeat(inside[..., None], 3, 2).astype(np.uint8) * np.uint8(255)
        mask = np.packbits(arrow, axis=1).tobytes()
        return header((0, 0, 16, 16), CURSOR) + self.format.encode(pixels) + mask

    def _tight(self, part: Pixels) -> bytes:
        if part.tobytes() == part[0, 0].tobytes() * (part.size // 3):
            return _FILL + self._tight_pixels(part[:1, :1])
        quality = next((_QUALITIES[each] for each in self.wanted if each in _QUALITIES), None)
        if quality and self.format.bits > 8 and self.format.true_colour:
            coded = io.BytesIO()
            subsampling = "4:4:4" if quality > 77 else "4:2:0"
            Image.fromarray(part).save(coded, "JPEG", quality=quality, subsampling=subsampling)
            return _JPEG + _with_length(coded.getvalue())
        data = self._tight_pixels(part)
        if len(data) < _LEAST_COMPRESSED:
            return b"\0" + data
        data = self._stream.compress(data) + self._stream.flush(zlib.Z_SYNC_FLUSH)
        return b"\0" + _with_length(data)

    def _tight_pixels(self, part: Pixels) -> bytes:
        form = self.format
        three_bytes = (form.bits, form.depth, form.maxima) == (32, 24, (255, 255, 255))
        return part.tobytes() if three_bytes else form.encode(part)


def _with_length(data: bytes) -> bytes:
    size = len(data)
    if size < 1 << 7:
        return bytes([size]) + data
    if size < 1 << 14:
        return bytes([size & 127 | 128, size >> 7]) + data
    return bytes([size & 127 | 128, size >> 7 & 127 | 128, size >> 14]) + data
