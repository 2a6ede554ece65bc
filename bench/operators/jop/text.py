"""Text in the desk's own bitmap font. A letter is one of the learnt bitmaps, or is not read."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bench.operators.jop.colours import LUMA
from bench.operators.jop.symbols import Place, crop, mask_of
from bench.operators.jop.viewer import Pixels, Rect

Levels = NDArray[np.float32]

UNREAD = "?"
SPACE, STRANGE = -1, -2
"""In place of a bitmap's number."""

_WRONG = 0.72
"""A pixel that is so far from a bitmap's, on a scale of 1, is no work of JPEG."""
_KEPT = 2048


class Row(NamedTuple):
    """A line of cells, each scaled so that its ground is 0 and its ink 1."""

    levels: Levels
    empty: NDArray[np.bool_]
    faint: NDArray[np.bool_]
    """So weak beside the others that it is empty, unless it is a known letter."""


def row_of(strip: Pixels, size: Place) -> Row:
    across, down = size
    count = strip.shape[1] // across
    light = strip[:, : count * across] @ LUMA
    cells = light.reshape(down, count, across).swapaxes(0, 1)
    # The edge of a frame or of a highlight runs through the whole height of its cell.
    upright = (cells.max(axis=1) - cells.min(axis=1)).max(axis=1)
    flat = cells.reshape(count, -1)
    high = flat > ((flat.max(axis=1) + flat.min(axis=1)) / 2)[:, None]
    highs = high.sum(axis=1)
    top = (flat * high).sum(axis=1) / np.maximum(highs, 1)
    low = (flat * ~high).sum(axis=1) / np.maximum(flat.shape[1] - highs, 1)
    contrast = np.where(highs > 0, top - low, 0)
    levels = (flat - low[:, None]) / np.maximum(contrast, 1)[:, None]
    square = levels.reshape(count, down, across)
    rim = np.concatenate((square[:, 0], square[:, -1], square[:, :, 0], square[:, :, -1]), axis=1)
    levels = np.where(rim.mean(axis=1, keepdims=True) > 0.5, 1 - levels, levels)
    empty = (contrast < 24) | (upright < 0.6 * contrast)
    return Row(levels.clip(0, 1).astype(np.float32), empty, contrast < 0.3 * contrast.max())


def match(row: Row, bitmaps: Levels) -> list[int]:
    """For each cell, the number of its bitmap, `SPACE` or `STRANGE`."""
    found = np.where(row.empty | row.faint, SPACE, STRANGE)
    if len(bitmaps):
        both = np.concatenate((bitmaps, 1 - bitmaps))
        best = ((both * both).sum(axis=1) - 2 * row.levels @ both.T).argmin(axis=1)
        errors = np.abs(row.levels - both[best])
        fits = (errors > _WRONG).sum(axis=1) <= max(1, errors.shape[1] // 128)
        fits &= errors.mean(axis=1) < np.where(row.faint, 0.08, 0.2)
        found = np.where(fits & ~row.empty, best % len(bitmaps), found)
    return list(found.tolist())


def strips(pixels: Pixels, area: Rect, size: Place) -> list[Pixels]:
    part, down = crop(pixels, area), size[1]
    return [part[y : y + down] for y in range(0, len(part) - down + 1, down)]


def spaced(line: str) -> str:
    """With one space between words, and two between parts that stand far apart."""
    return "  ".join(" ".join(part.split()) for part in re.split(" {3,}", line.strip()))


class Font:
    def __init__(self, letters: Mapping[str, Sequence[str]], size: Place) -> None:
        pairs = [(char, bits) for char, each in letters.items() for bits in each]
        self._chars = {SPACE: " ", STRANGE: UNREAD, **dict(enumerate(char for char, _ in pairs))}
        self._bitmaps = np.array([mask_of(bits, size).ravel() for _, bits in pairs], np.float32)
        self._size = size
        self._known: dict[int, str] = {}

    def lines(self, pixels: Pixels, area: Rect) -> list[str]:
        """Each row of the area, as `spaced` gives it."""
        return [self._line(strip) for strip in strips(pixels, area, self._size)]

    def _line(self, strip: Pixels) -> str:
        key = hash(strip.tobytes())
        if key not in self._known:
            if len(self._known) > _KEPT:
                self._known.clear()
            numbers = match(row_of(strip, self._size), self._bitmaps)
            self._known[key] = spaced("".join(self._chars[n] for n in numbers))
        return self._known[key]


def is_legible(line: str) -> bool:
    letters = sum(char.isalnum() for char in line)
    return letters >= 2 and letters > 1.5 * line.count(UNREAD)


class Names:
    """Finds elements in a line, by what the desk calls them."""

    def __init__(self, called: Iterable[tuple[str, str]], abbreviation: str) -> None:
        self._named: dict[str, list[str]] = {}
        for name, text in called:
            self._named.setdefault(text, []).append(name)
        texts = sorted(filter(None, {*self._named, abbreviation}), key=len, reverse=True)
        choice = "|".join(map(re.escape, texts)) or "(?!)"
        self._pattern = re.compile(rf"(?<![\w?+])(?<!\d[:.,/])(?:{choice})(?![\w?])(?![:.,/]\d)")

    def split(self, line: str, *, counts: bool = True) -> tuple[list[str], str]:
        """The elements that it names, and its wording: its other words, but no numbers or marks.

        A point may be called 3. With `counts`, a number that stands apart is not taken for one.
        """
        parts = [(self._pattern.findall(part), self._wording(part)) for part in line.split("  ")]
        main = max(parts, key=lambda part: len(part[1]))
        texts = [text for part in parts for text in part[0] if part is main or not text.isdigit()]
        if not counts and self._named.keys().isdisjoint(texts):
            texts = [text for part in parts for text in part[0]]
        names = [name for text in texts for name in self._named.get(text, ())]
        return names, " ".join(wording for _, wording in parts if wording)

    def _wording(self, text: str) -> str:
        words = self._pattern.sub(" ", text).split()
        return " ".join(w for w in words if 2 * sum(map(str.isalpha, w)) > max(len(w), 2))
