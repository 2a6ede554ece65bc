"""Looking at a desk that is not known yet: its bars, what never rests, and what has changed."""

import asyncio
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from bench.base.clock import aside
from bench.base.errors import RigError
from bench.commissioning.desk.regions import blobs, differ, grown, light, part
from bench.operators.jop.colours import BLACK, GREY, UNSURE
from bench.operators.jop.glass import Glass
from bench.operators.jop.life import phase_of
from bench.operators.jop.symbols import Mask, Place, crop
from bench.operators.jop.viewer import Pixels, Rect

T = TypeVar("T")

_WATCH = 3.5
_STALLED = 20.0


class CannotLearn(RigError):
    """With its cause and its remedy."""


class Camera:
    bars: Rect
    restless: Mask
    """The bars and any clock."""

    def __init__(self, glass: Glass, flash: float) -> None:
        self.glass, self.flash = glass, flash
        self.size = glass.size
        self.lag = 1.0
        """From a gesture to its answer. A guess, until one has been timed."""
        self.park: Place = (0, 0)
        self.grey = 160
        """A guess, until the track has been found."""
        self._bars_seen: list[Pixels] = []

    @property
    def phases(self) -> tuple[str, ...]:
        return tuple(sorted({phase_of(bars, self.grey) for bars in self._bars_seen}))

    def shot(self) -> Pixels:
        if self.glass.down or self.glass.size != self.size:
            why = self.glass.down or "its size has changed"
            raise CannotLearn(f"the desk's picture was lost: {why}. Run this again.")
        return self.glass.pixels.copy()

    def changes(self, before: Pixels, after: Pixels | None = None) -> Mask:
        now = self.glass.pixels if after is None else after
        if now.shape != before.shape:
            now = self.shot()
        return differ(before, now) & ~self.restless

    async def until(self, so: Callable[[], T], longer: float = 0.0) -> T:
        """Gives the desk its time to answer, and then the picture its time to come whole."""
        if result := await self.glass.until(so, longer + 2 * self.lag + 0.3):
            await asyncio.sleep(0.12)
        return result

    async def flashes(self) -> tuple[Pixels, Pixels]:
        """Both halves of a flash, of a picture that is live and shows what has been done."""
        await asyncio.sleep(self.lag)
        shots = []
        for _ in range(2):
            bars = crop(self.shot(), self.bars)

            def turned(bars: Pixels = bars) -> bool:
                now = crop(self.glass.pixels, self.bars)
                return now.shape != bars.shape or bool(differ(bars, now).any())

            if not await self.glass.until(turned, _STALLED):
                raise CannotLearn(
                    "the desk's picture has frozen. Put it right, and run this again."
                )
            await asyncio.sleep(self.flash / 4)
            shots.append(self.shot())
        return shots[0], shots[1]

    def find_park(self, *avoided: Rect) -> None:
        """The place that is farthest from all that is drawn."""
        step = max(8, self.size[0] // 120)
        used = self.shot().max(axis=2) > 70
        for area in avoided:
            before = used.copy()
            part(used, area)[:] = True
            used = used if used.mean() < 0.97 else before
        rows, columns = self.size[1] // step, self.size[0] // step
        free = ~used[: rows * step, : columns * step].reshape(rows, step, columns, step).any((1, 3))
        while True:
            edged = np.pad(free, 1)
            inner = free.copy()
            for y, x in np.ndindex(3, 3):
                inner &= edged[y : y + rows, x : x + columns]
            if not inner.any():
                break
            free = inner
        if not free.any():
            raise CannotLearn("the picture has no black place: it does not look like a JOP's.")
        row, column = np.argwhere(free)[-1].tolist()
        self.park = (column * step + step // 2, row * step + step // 2)
        self.glass.move(self.park)

    async def find_life(self) -> None:
        await asyncio.sleep(self.lag)
        shots = [self.shot()]
        for _ in range(round(_WATCH / self.flash * 2)):
            await asyncio.sleep(self.flash / 2)
            shots.append(self.shot())
        await aside(lambda: self._sort_out(shots))

    def _sort_out(self, shots: list[Pixels]) -> None:
        red, green, blue = shots[0].astype(int).transpose(2, 0, 1)
        violet = np.count_nonzero(np.minimum(red, blue) > 1.4 * green + 40)
        if violet > 0.5 * np.count_nonzero((light(shots[0]) > 60) & (green < 200)):
            raise CannotLearn("the picture is violet: the desk has no contact with the unit.")
        moving = np.logical_or.reduce([differ(shots[0], shot) for shot in shots[1:]])
        found = list(blobs(moving, (3, 3)))
        self.restless = np.zeros_like(moving)
        solid = [box for box in found if min(box[2:]) >= 3 and part(moving, box).mean() > 0.7]
        turning = [box for box in _joined(solid) if _turns(self._phases(shots, box))]
        if not turning:
            raise CannotLearn(
                "no turning bars show that the picture is live. Check that it is the JOP's own "
                "screen, that it is not frozen, and that no window covers its corner."
            )
        self.bars = max(turning, key=lambda box: box[2] * box[3])
        self._bars_seen = [crop(shot, self.bars).copy() for shot in shots]
        part(self.restless, grown(self.bars, 4, 4))[:] = True
        for box in (box for box in found if not part(self.restless, box).all()):
            # Of a clock, only the seconds have moved so far.
            x, y, across, down = grown(box, box[3] // 2, box[3] // 3 + 1)
            cuts = [crop(shot, box) for shot in shots]
            other = next(cut for cut in cuts if differ(cuts[0], cut).any())
            counts = any(differ(cuts[0], cut).any() and differ(other, cut).any() for cut in cuts)
            before = 7 * box[3] * counts
            part(self.restless, (x - before, y, across + before, down))[:] = True

    def _phases(self, shots: list[Pixels], box: Rect) -> set[str]:
        return {phase_of(crop(shot, box), self.grey) for shot in shots}


def _joined(boxes: list[Rect]) -> list[Rect]:
    """Bars may stand apart."""
    if not boxes:
        return []
    mask = np.zeros((max(y + h for _, y, _, h in boxes), max(x + w for x, _, w, _ in boxes)), bool)
    for box in boxes:
        part(mask, box)[:] = True
    gap = max(min(box[2:]) for box in boxes)
    return list(blobs(mask, (gap, gap)))


def _turns(phases: set[str]) -> bool:
    hues = {colour for phase in phases for colour in phase.split()} - {BLACK, GREY, UNSURE}
    return len(phases) > 1 and len(hues) > 1
