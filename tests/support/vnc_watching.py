"""What the tests of the VNC client look at, and look with."""

import asyncio
import contextlib
import time

import numpy as np

from bench.operators.vnc.client import VncViewer


class Seen:
    """A `Watcher`. `pixels` is built only from what it is told has changed."""

    def __init__(self):
        self.pixels = None
        self.changes = []
        self.losses = []

    def shown(self, pixels, changed):
        if self.pixels is None or self.pixels.shape != pixels.shape:
            self.pixels = np.full_like(pixels, 77)
        for left, top, width, height in changed:
            place = np.s_[top : top + height, left : left + width]
            self.pixels[place] = pixels[place]
        self.changes.append(list(changed))

    def lost(self, reason):
        self.losses.append(reason)

    async def shows(self, picture):
        await until(lambda: self.losses or np.array_equal(self.pixels, picture))
        assert not self.losses


async def until(condition, patience=10):
    deadline = time.monotonic() + patience
    while not condition():
        assert time.monotonic() < deadline, "it did not happen in time"
        await asyncio.sleep(0.005)


@contextlib.asynccontextmanager
async def watching(port, password=None, seen=None, **options):
    viewer = VncViewer("127.0.0.1", port, password=password, **options)
    await viewer.open(seen := seen or Seen())
    try:
        yield viewer, seen
    finally:
        await viewer.close()


def patchwork(width, height, seed=0):
    """Bands that call for each kind of tile: solid, small palettes, runs, smooth and noisy."""
    random = np.random.default_rng(seed)

    def band(count, run):
        palette = random.integers(0, 256, (count, 3), np.uint8)
        return palette[random.integers(0, count, (64, width)).repeat(run, axis=1)[:, :width]]

    rows, columns = np.mgrid[:64, :width]
    smooth = np.dstack([columns + seed, rows * 3, rows + columns]).astype(np.uint8)
    kinds = [(1, 1), (2, 1), (4, 1), (13, 1), (40, 9), (5000, 9), (5000, 1)]
    bands = np.vstack([smooth, *(band(*kind) for kind in kinds)])
    return np.resize(bands, (height, width, 3))
