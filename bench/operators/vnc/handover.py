"""Whole pictures, passed from the thread that decodes them to the loop."""

import threading
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from bench.operators.jop.viewer import Pixels, Rect

_GAP = 16
"""Changes that lie closer than this many pixels share a rectangle."""
_MOST_RECTS = 128


class Handover:
    """Holds only the newest picture, and all that has changed since the loop last took one."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._pixels: Pixels = np.zeros((0, 0, 3), np.uint8)
        self._changed: list[Rect] = []
        self._waiting = False
        self._announced = False

    def put(self, pixels: Pixels, drawn: Sequence[Rect], announce: Callable[[], None]) -> None:
        """In the thread. `announce` is to make the loop call `take`."""
        if pixels.shape != self._pixels.shape:
            copy = pixels.copy()
            with self._lock:
                self._pixels, self._changed = copy, [(0, 0, pixels.shape[1], pixels.shape[0])]
                self._waiting = True
        else:
            changed = _differences(self._pixels, pixels, _around(drawn))
            with self._lock:
                for left, top, width, height in changed:
                    place = slice(top, top + height), slice(left, left + width)
                    self._pixels[place] = pixels[place]
                self._changed = _few(list(dict.fromkeys(self._changed + changed)))
                self._waiting = True
        if not self._announced:
            self._announced = True
            announce()

    def take(self, show: Callable[[Pixels, Sequence[Rect]], None]) -> None:
        """On the loop, which never waits: a `put` that is under way will announce itself."""
        self._announced = False
        if not self._lock.acquire(blocking=False):
            return
        try:
            if self._waiting:
                changed, self._changed, self._waiting = self._changed, [], False
                view = self._pixels.view()
                view.flags.writeable = False
                show(view, changed)
        finally:
            self._lock.release()


def _differences(old: Pixels, new: Pixels, within: Rect) -> list[Rect]:
    left, top, width, height = within
    place = slice(top, top + height), slice(left, left + width)
    differs = (old[place] != new[place]).reshape(height, width * 3)
    found = []
    for first, last in _spans(differs.any(axis=1)):
        band = differs[first:last]
        for start, stop in _spans(band.any(axis=0).reshape(width, 3).any(axis=1)):
            rows = np.flatnonzero(band[:, start * 3 : stop * 3].any(axis=1)).tolist()
            found.append(
                (left + start, top + first + rows[0], stop - start, rows[-1] + 1 - rows[0])
            )
    return _few(found)


def _spans(marks: NDArray[np.bool_] | np.bool_) -> Iterator[tuple[int, int]]:
    places = np.flatnonzero(marks)
    if len(places):
        breaks = np.flatnonzero(np.diff(places) > _GAP)
        starts, ends = places[np.r_[0, breaks + 1]], places[np.r_[breaks, -1]] + 1
        yield from zip(starts.tolist(), ends.tolist(), strict=True)


def _few(rects: list[Rect]) -> list[Rect]:
    return rects if len(rects) <= _MOST_RECTS else [_around(rects)]


def _around(rects: Sequence[Rect]) -> Rect:
    left, top = min(rect[0] for rect in rects), min(rect[1] for rect in rects)
    right = max(rect[0] + rect[2] for rect in rects)
    bottom = max(rect[1] + rect[3] for rect in rects)
    return left, top, right - left, bottom - top
