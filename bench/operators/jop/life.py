"""Whether the picture is live, and how old it may be. Only the turning bars can tell."""

import math
from collections import deque

import numpy as np

from bench.config.desk import Picture
from bench.operators.jop.colours import VIOLET, colour_of
from bench.operators.jop.symbols import crop
from bench.operators.jop.viewer import Pixels


def phase_of(bars: Pixels, grey: float) -> str:
    """The colours along the diagonal, which crosses three bars whether they stand or lie."""
    down, across = bars.shape[:2]
    ys, xs = ([(2 * i + 1) * length // 6 for i in range(3)] for length in (down, across))
    parts = (
        bars[max(0, y - 1) : y + 1, max(0, x - 1) : x + 1] for y, x in zip(ys, xs, strict=True)
    )
    return " ".join(colour_of(part.mean(axis=(0, 1)).tolist(), grey) for part in parts)


class Life:
    def __init__(self, picture: Picture) -> None:
        self.turned = -math.inf
        """When the bars were last seen to turn."""
        self.measured = -math.inf
        """When a gesture's answer was last timed."""
        self._picture = picture
        self._phase = ""
        self._bars: Pixels | None = None
        self._answers: deque[float] = deque(maxlen=4)
        self._behind = 0.0

    @property
    def lag(self) -> float:
        """No picture is older than the time that a gesture takes to be seen."""
        return max((self._picture.lag, *self._answers))

    @property
    def age(self) -> float:
        """With the time that the bars have lost since, for pictures may be piling up."""
        return self.lag + self._behind

    def answered(self, now: float, took: float) -> None:
        self._answers.append(took)
        self.measured, self._behind = now, 0.0

    def forget(self) -> None:
        """The first picture of a connection may be an old one."""
        self._phase, self._bars, self.turned = "", None, -math.inf

    def update(self, now: float, pixels: Pixels) -> bool:
        """Whether they have turned."""
        bars, known = crop(pixels, self._picture.bars), self._picture.bars_show
        if known:
            before, self._phase = self._phase, phase_of(bars, self._picture.grey)
            turned = before != self._phase and before in known and self._phase in known
        else:
            old, self._bars = self._bars, bars.copy()
            turned = old is not None and bool((np.abs(bars - old.astype(int)) > 80).mean() > 0.02)
        if turned:
            if self.turned > -math.inf:
                lost = now - self.turned - 1.1 * self._picture.flash
                self._behind = max(0.0, self._behind + lost)
            self.turned = now
        return turned

    def is_live(self, now: float) -> bool:
        """A page may hide the bars, but its opening shows as much."""
        return now - max(self.turned, self.measured) < 2.5 * self._picture.flash

    @property
    def trouble(self) -> str:
        if VIOLET in self._phase and self._phase not in self._picture.bars_show:
            return "the picture is violet, so the desk has no contact with the unit"
        if self._picture.bars_show and self._phase not in self._picture.bars_show:
            return "the bars that show a live picture are covered, or are not where they were"
        return "the picture is frozen: its bars do not turn"
