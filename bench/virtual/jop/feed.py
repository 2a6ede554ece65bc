"""The picture as a viewer gets it: lossy, late, and perhaps frozen or of another size."""

import asyncio
import io
from collections import deque
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from PIL import Image

from bench.virtual.jop.canvas import Pixels, Rect
from bench.virtual.jop.look import Look

Watcher = Callable[[Pixels, list[Rect]], None]

_BLOCK = 16
"""JPEG codes each such square by itself, so one that has not changed need not be coded again."""
_RESIZED = 0.8


class Feed:
    def __init__(self, source: Pixels, look: Look) -> None:
        self._source = source
        self._look = look
        self._loop = asyncio.get_running_loop()
        self._frozen = False
        self._scale = 1.0
        self._coming: deque[tuple[asyncio.TimerHandle, list[tuple[Rect, Pixels]]]] = deque()
        self.watchers: list[Watcher] = []
        self.pixels = self._patch(self._whole())

    def send(self, rects: list[Rect]) -> None:
        """These parts of the source have changed."""
        if rects and not self._frozen:
            self._post([self._aligned(rect) for rect in rects])

    def distort(self, *, frozen: bool, resized: bool) -> None:
        before = self._frozen, self._scale
        self._frozen, self._scale = frozen, _RESIZED if resized else 1.0
        if not frozen and before != (self._frozen, self._scale):
            self._post([self._whole()])

    def to_source(self, x: int, y: int) -> tuple[int, int]:
        return int(x / self._scale), int(y / self._scale)

    def from_source(self, x: int, y: int) -> tuple[int, int]:
        return int(x * self._scale), int(y * self._scale)

    def close(self) -> None:
        self._frozen = True
        while self._coming:
            self._coming.pop()[0].cancel()

    def _whole(self) -> Rect:
        return (0, 0, *self.from_source(self._source.shape[1], self._source.shape[0]))

    def _aligned(self, rect: Rect) -> Rect:
        if self._look.jpeg is None and self._scale == 1:
            return rect
        x, y, width, height = rect
        _, _, columns, rows = self._whole()
        left, top = (n // _BLOCK * _BLOCK for n in self.from_source(x, y))
        spare = self._scale != 1
        right, bottom = (n + spare for n in self.from_source(x + width, y + height))
        right, bottom = min(right + -right % _BLOCK, columns), min(bottom + -bottom % _BLOCK, rows)
        return left, top, right - left, bottom - top

    def _patch(self, rect: Rect) -> Pixels:
        x, y, width, height = rect
        if self._scale == 1:
            patch = self._source[y : y + height, x : x + width].copy()
        else:
            rows = (np.arange(y, y + height) / self._scale).astype(int)
            columns = (np.arange(x, x + width) / self._scale).astype(int)
            patch = self._source[np.ix_(rows, columns)]
        if quality := self._look.jpeg:
            for top in range(0, height, _BLOCK):
                for left in range(0, width, _BLOCK):
                    block = patch[top : top + _BLOCK, left : left + _BLOCK]
                    block[:] = _through_jpeg(block.tobytes(), block.shape[1], quality)
        return patch

    def _post(self, rects: list[Rect]) -> None:
        patches = [(rect, self._patch(rect)) for rect in dict.fromkeys(rects)]
        if self._look.lag:
            self._coming.append((self._loop.call_later(self._look.lag, self._arrive), patches))
        else:
            self._show(patches)

    def _arrive(self) -> None:
        # Timers that are due together may run in any order, so each takes the oldest.
        self._show(self._coming.popleft()[1])

    def _show(self, patches: list[tuple[Rect, Pixels]]) -> None:
        height, width = self._source.shape[:2]
        sizes = {(height, width, 3), (int(height * _RESIZED), int(width * _RESIZED), 3)}
        for (x, y, columns, rows), patch in patches:
            if patch.shape in sizes and patch.shape != self.pixels.shape:
                self.pixels = patch
            else:
                self.pixels[y : y + rows, x : x + columns] = patch
        for watcher in list(self.watchers):
            watcher(self.pixels, [rect for rect, _ in patches])


@lru_cache(maxsize=16384)
def _through_jpeg(block: bytes, width: int, quality: int) -> Pixels:
    coded = io.BytesIO()
    image = Image.frombytes("RGB", (width, len(block) // 3 // width), block)
    image.save(coded, "JPEG", quality=quality, subsampling="4:2:0")
    return np.asarray(Image.open(coded))
