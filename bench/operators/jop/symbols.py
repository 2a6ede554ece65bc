"""One cell of the picture: which symbol it holds, in which colour, on which background."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from bench.config.desk import BLANK
from bench.operators.jop.colours import BLACK, LUMA, colour_of
from bench.operators.jop.viewer import Pixels, Rect

Place = tuple[int, int]
Mask = NDArray[np.bool_]

_ALIKE = 0.8
"""The least correlation of a cell with its symbol."""
_NOISE = 12
_KEPT = 4096


class Cell(NamedTuple):
    shape: str
    """Empty if it holds nothing that is known."""
    ink: str = ""
    ground: str = ""

    @property
    def reversed(self) -> bool:
        return self.ink == BLACK != self.ground

    @property
    def colour(self) -> str:
        return self.ground if self.reversed else self.ink

    def __str__(self) -> str:
        return self.shape if self.shape == BLANK else f"{self.shape}:{self.ink}/{self.ground}"


def bitmap(mask: Mask) -> str:
    return np.packbits(mask, axis=1).tobytes().hex()


def mask_of(bits: str, size: Place) -> Mask:
    rows = np.frombuffer(bytes.fromhex(bits), np.uint8).reshape(size[1], -1)
    return np.unpackbits(rows, axis=1)[:, : size[0]].astype(bool)


def crop(pixels: Pixels, area: Rect) -> Pixels:
    x, y, across, down = area
    return pixels[y : y + down, x : x + across]


def touches(changed: Sequence[Rect], area: Rect) -> bool:
    x, y, across, down = area
    return any(
        a < x + across and x < a + w and b < y + down and y < b + h for a, b, w, h in changed
    )


def is_blank(cell: Pixels) -> bool:
    """But for what JPEG spills into it."""
    light = cell.reshape(-1, 3) @ LUMA
    return bool(light.mean() < 12 and np.count_nonzero(light > 45) < 3 and cell.max() < 130)


def is_solid(cell: Pixels) -> bool:
    """Filled with one colour."""
    return not is_blank(cell) and float((cell.reshape(-1, 3) @ LUMA).std()) < 10


class Shapes:
    """The symbols that one cell may hold."""

    def __init__(self, masks: Mapping[str, Mask]) -> None:
        self._names = list(masks)
        self._masks = np.array([mask.ravel() for mask in masks.values()], np.float32)
        self._solid = next((name for name, mask in masks.items() if mask.all()), "")
        if masks:
            level = self._masks - self._masks.mean(axis=1, keepdims=True)
            self._level = level / np.maximum(np.linalg.norm(level, axis=1, keepdims=True), 1e-6)

    def read(self, cell: Pixels, grey: float) -> Cell:
        if not self._names:
            return Cell(BLANK if is_blank(cell) else "")
        rgb = cell.reshape(-1, 3).astype(np.float32)
        if self._solid and is_solid(cell):
            return Cell(self._solid, colour_of(rgb.mean(axis=0).tolist(), grey), BLACK)
        # Blue is almost as dark as black, so it is looked for by its own channel.
        for light in (rgb @ LUMA, rgb[:, 2]):
            light = light - light.mean()
            spread = float(np.linalg.norm(light))
            fits = np.abs(self._level @ light)
            best = int(fits.argmax())
            if fits[best] >= _ALIKE * spread and spread > 5 * len(light) ** 0.5:
                return Cell(self._names[best], *colours_in(rgb, self._masks[best], grey))
        return Cell(BLANK if is_blank(cell) else "")


def colours_in(rgb: NDArray[np.float32], mask: NDArray[np.float32], grey: float) -> tuple[str, str]:
    """Of the ink and of the ground. The darker counts as black if JPEG alone can have lit it."""
    count = float(mask.sum())
    inked = mask @ rgb
    ink, ground = inked / count, (rgb.sum(axis=0) - inked) / max(1.0, len(mask) - count)
    bright_ink, bright_ground = float(ink @ LUMA), float(ground @ LUMA)
    if bright_ground < min(30.0, 0.4 * bright_ink) and ground.max() < 0.55 * ink.max():
        return colour_of(ink.tolist(), grey), BLACK
    if bright_ink < 0.45 * bright_ground and bright_ink < 60:
        return BLACK, colour_of(ground.tolist(), grey)
    return colour_of(ink.tolist(), grey), colour_of(ground.tolist(), grey)


class Symbols:
    """The cells that are watched. Only those that have changed are read again."""

    def __init__(self, shapes: Mapping[Place, Shapes], size: Place, grey: float) -> None:
        self.seen = dict.fromkeys(shapes, Cell(""))
        self._places, self._shapes = list(shapes), list(shapes.values())
        self._xs, self._ys = np.array(self._places, int).reshape(-1, 2).T
        self._size, self._grey = size, grey
        self._last = np.full((len(shapes), size[1], size[0], 3), -255, np.int16)
        self._known: dict[tuple[Shapes, bytes], Cell] = {}

    def update(self, pixels: Pixels, changed: Sequence[Rect]) -> list[Place]:
        """Returns those that read differently."""
        if not changed:
            return []
        (across, down), xs, ys = self._size, self._xs, self._ys
        x, y, w, h = np.array(changed).T[:, :, None]
        inside = (x < xs + across) & (xs < x + w) & (y < ys + down) & (ys < y + h)
        if not (hit := np.flatnonzero(inside.any(axis=0))).size:
            return []
        cells = sliding_window_view(pixels, (down, across, 3))[ys[hit], xs[hit], 0]
        moved = np.abs(cells - self._last[hit]).reshape(len(hit), -1).max(axis=1) > _NOISE
        self._last[hit[moved]] = cells[moved]
        different = []
        for index, cell in zip(hit[moved].tolist(), cells[moved], strict=True):
            place, read = self._places[index], self._read(self._shapes[index], cell)
            if read != self.seen[place]:
                self.seen[place] = read
                different.append(place)
        return different

    def _read(self, shapes: Shapes, cell: Pixels) -> Cell:
        key = (shapes, cell.tobytes())
        if key not in self._known:
            if len(self._known) > _KEPT:
                self._known.clear()
            self._known[key] = shapes.read(cell, self._grey)
        return self._known[key]
