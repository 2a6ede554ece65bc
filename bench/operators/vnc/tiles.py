"""The two encodings that cut a rectangle into tiles: Hextile and ZRLE."""

import itertools
from collections.abc import Iterator

import numpy as np

from bench.operators.jop.viewer import Pixels
from bench.operators.vnc.packing import colours, fill, look_up, row_bytes, unpack_indices
from bench.operators.vnc.turns import in_turns
from bench.operators.vnc.wire import Malformed, Wire

_RAW, _BACKGROUND, _FOREGROUND, _SUBRECTS, _COLOURED = 1, 2, 4, 8, 16


def _tiles(area: Pixels, side: int) -> Iterator[Pixels]:
    corners = itertools.product(range(0, area.shape[0], side), range(0, area.shape[1], side))
    return (area[top : top + side, left : left + side] for top, left in in_turns(corners))


def draw_raw(area: Pixels, data: bytes) -> None:
    pixels = np.frombuffer(data, np.uint8).reshape(*area.shape[:2], 4)
    for channel in range(3):
        area[:, :, channel] = pixels[:, :, channel]


def draw_hextile(area: Pixels, wire: Wire) -> None:
    background = foreground = bytes(3)
    for tile in _tiles(area, 16):
        height, width, _ = tile.shape
        flags = wire.byte()
        if flags & _RAW:
            draw_raw(tile, wire.read(width * height * 4))
            continue
        if flags & _BACKGROUND:
            background = wire.read(4)[:3]
        if flags & _FOREGROUND:
            foreground = wire.read(4)[:3]
        fill(tile, background)
        if not flags & _SUBRECTS:
            continue
        size = 6 if flags & _COLOURED else 2
        data = wire.read(wire.byte() * size)
        colour = colours(foreground)
        for end in range(size, len(data) + 1, size):
            if flags & _COLOURED:
                colour = colours(data[end - 6 : end - 3])
            left, top = divmod(data[end - 2], 16)
            right, bottom = left + (data[end - 1] >> 4) + 1, top + (data[end - 1] & 15) + 1
            if right > width or bottom > height:
                raise Malformed("a Hextile rectangle outside its tile")
            tile[top:bottom, left:right] = colour


def draw_zrle(area: Pixels, data: bytes) -> None:
    """`data` is already inflated."""
    at = 0
    try:
        for tile in _tiles(area, 64):
            at = _draw_zrle_tile(tile, data, at)
    except IndexError:
        raise Malformed("less data than its rectangle holds") from None
    if at != len(data):
        raise Malformed("more data than its rectangle holds")


def _draw_zrle_tile(tile: Pixels, data: bytes, at: int) -> int:
    """Returns where the next tile starts. Raises `IndexError` at the end of the data."""
    height, width, _ = tile.shape
    kind = data[at]
    if 16 < kind < 128 or kind == 129:
        raise Malformed(f"ZRLE tile type {kind}")
    listed, at = _take(data, at + 1, tile.size if kind == 0 else 3 * (kind & 127))
    if kind == 0:
        tile[:] = colours(listed).reshape(tile.shape)
    elif kind == 1:
        fill(tile, listed)
    elif kind <= 16:
        bits = 1 if kind == 2 else 2 if kind <= 4 else 4
        packed, at = _take(data, at, row_bytes(width, bits) * height)
        tile[:] = look_up(colours(listed), unpack_indices(packed, width, height, bits))
    else:
        values, lengths, at = _runs(data, at, width * height, indexed=kind != 128)
        if kind == 128:
            runs = colours(values)
        else:
            runs = look_up(colours(listed), np.frombuffer(values, np.uint8))
        tile[:] = runs.repeat(lengths, axis=0).reshape(tile.shape)
    return at


def _take(data: bytes, at: int, count: int) -> tuple[bytes, int]:
    if at + count > len(data):
        raise IndexError
    return data[at : at + count], at + count


def _runs(data: bytes, at: int, pixels: int, *, indexed: bool) -> tuple[bytes, list[int], int]:
    """The runs' colours or indices, their lengths, and where they end."""
    values, lengths = bytearray(), []
    while pixels > 0:
        length = 1
        if indexed:
            values.append(data[at] & 127)
            counted = data[at] > 127
            at += 1
        else:
            values += data[at : at + 3]
            counted = True
            at += 3
        while counted and length <= pixels:
            length += data[at]
            counted = data[at] == 255
            at += 1
        lengths.append(length)
        pixels -= length
    if pixels:
        raise Malformed("a ZRLE run past the end of its tile")
    return bytes(values), lengths, at
