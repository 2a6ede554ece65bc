"""What several encodings share: zlib streams, colours and palettes."""

import zlib

import numpy as np
from numpy.typing import NDArray

from bench.operators.jop.viewer import Pixels
from bench.operators.vnc.wire import Malformed

PIXEL_FORMAT = bytes([32, 24, 0, 1, 0, 255, 0, 255, 0, 255, 0, 8, 16, 0, 0, 0])
"""Red, green, blue and a spare byte. ZRLE and Tight leave out the spare byte."""


class Inflater:
    """A zlib stream that goes on from one rectangle to the next."""

    def __init__(self) -> None:
        self._stream = zlib.decompressobj()

    def at_most(self, packed: bytes, size: int) -> bytes:
        try:
            data = self._stream.decompress(packed, size + 1)
        except zlib.error:
            raise Malformed("damaged zlib data") from None
        if len(data) > size or self._stream.unused_data:
            raise Malformed("more data than its rectangle holds")
        return data

    def exactly(self, packed: bytes, size: int) -> bytes:
        data = self.at_most(packed, size)
        if len(data) < size:
            raise Malformed("less data than its rectangle holds")
        return data


def colours(data: bytes) -> NDArray[np.uint8]:
    """One row for every three bytes."""
    return np.frombuffer(data, np.uint8).reshape(-1, 3)


def fill(area: Pixels, colour: bytes) -> None:
    # Copying whole rows is many times quicker than spreading three bytes.
    area[:] = colours(colour * area.shape[1])


def look_up(palette: NDArray[np.uint8], indices: NDArray[np.uint8]) -> NDArray[np.uint8]:
    try:
        return palette.take(indices, axis=0)
    except IndexError:
        raise Malformed("a colour that is not in its palette") from None


def row_bytes(width: int, bits: int) -> int:
    return (width * bits + 7) // 8


def unpack_indices(data: bytes, width: int, height: int, bits: int) -> NDArray[np.uint8]:
    """The leftmost pixel is in the highest bits, and each row starts a new byte."""
    rows = np.frombuffer(data, np.uint8).reshape(height, row_bytes(width, bits))
    if bits == 8:
        return rows
    if bits == 1:
        return np.unpackbits(rows, axis=1, count=width)
    shifts = np.arange(8 - bits, -1, -bits, dtype=np.uint8)
    fields = (rows[:, :, None] >> shifts) & np.uint8((1 << bits) - 1)
    return fields.reshape(height, -1)[:, :width]
