"""The Tight encoding, with JPEG and its three filters."""

import io

import numpy as np
from PIL.JpegImagePlugin import JpegImageFile

from bench.operators.jop.viewer import Pixels
from bench.operators.vnc.packing import (
    Inflater,
    colours,
    fill,
    look_up,
    row_bytes,
    unpack_indices,
)
from bench.operators.vnc.turns import in_turns
from bench.operators.vnc.wire import Malformed, Wire

_FILL, _JPEG, _HAS_FILTER = 8, 9, 4
_COPY, _PALETTE, _GRADIENT = 0, 1, 2
_SHORTEST_COMPRESSED = 12
_STRIP = 64
"""Rows taken from Pillow at a time: it holds the interpreter's lock while it copies them."""


class Tight:
    def __init__(self, wire: Wire) -> None:
        self._wire = wire
        self._streams = [Inflater() for _ in range(4)]

    def draw(self, area: Pixels) -> None:
        method, resets = divmod(self._wire.byte(), 16)
        for stream in range(4):
            if resets >> stream & 1:
                self._streams[stream] = Inflater()
        if method == _FILL:
            fill(area, self._wire.read(3))
        elif method == _JPEG:
            _draw_jpeg(area, self._counted())
        elif method < _FILL:
            self._draw_filtered(area, method)
        else:
            raise Malformed(f"Tight compression {method}")

    def _draw_filtered(self, area: Pixels, method: int) -> None:
        height, width, _ = area.shape
        stream = self._streams[method & 3]
        kind = self._wire.byte() if method & _HAS_FILTER else _COPY
        if kind == _PALETTE:
            palette = colours(self._wire.read(3 * (self._wire.byte() + 1)))
            bits = 1 if len(palette) == 2 else 8
            data = self._data(stream, row_bytes(width, bits) * height)
            area[:] = look_up(palette, unpack_indices(data, width, height, bits))
        elif kind in (_COPY, _GRADIENT):
            values = colours(self._data(stream, area.size)).reshape(area.shape)
            area[:] = _undo_gradient(values) if kind == _GRADIENT else values
        else:
            raise Malformed(f"Tight filter {kind}")

    def _data(self, stream: Inflater, size: int) -> bytes:
        if size < _SHORTEST_COMPRESSED:
            return self._wire.read(size)
        return stream.exactly(self._counted(), size)

    def _counted(self) -> bytes:
        """Bytes after their count, which has 7, 14 or 22 bits."""
        length = self._wire.byte()
        if length & 0x80:
            length = length & 0x7F | self._wire.byte() << 7
            if length & 0x4000:
                length = length & 0x3FFF | self._wire.byte() << 14
        return self._wire.read(length)


def _draw_jpeg(area: Pixels, data: bytes) -> None:
    height, width, _ = area.shape
    try:
        with JpegImageFile(io.BytesIO(data)) as image:
            if image.size != (width, height):
                raise Malformed("a JPEG of another size than its rectangle")
            for top in range(0, height, _STRIP):
                strip = image.crop((0, top, width, min(top + _STRIP, height)))
                area[top : top + _STRIP] = np.asarray(strip.convert("RGB"))
    except (OSError, SyntaxError, ValueError):
        raise Malformed("a damaged JPEG") from None


def _undo_gradient(differences: Pixels) -> Pixels:
    """A pixel is predicted from those left of it and above it, so a diagonal is done at once."""
    height, width, _ = differences.shape
    padded = np.zeros((height + 1, width + 1, 3), np.int16)
    padded[1:, 1:] = differences
    flat = padded.reshape(-1, 3)
    for diagonal in in_turns(range(2, height + width + 1)):
        start = max(1, diagonal - width) * width + diagonal
        stop = min(height, diagonal - 1) * width + diagonal + 1
        here, left, above, corner = (
            flat[start - back : stop - back : width] for back in (0, 1, width + 1, width + 2)
        )
        here += (left + above - corner).clip(0, 255)
        here &= 255
    return padded[1:, 1:].astype(np.uint8)
