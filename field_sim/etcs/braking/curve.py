"""A deceleration curve made of exact parabolic arcs (3.13.8).

The deceleration is constant between any two speed steps and changes of the track, so the square
of the speed is a straight line there. Interpolating it between the arcs' ends is exact.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from field_sim.etcs.braking.basics import KMH, BrakingError, X

_TOP = (800 * KMH) ** 2
"""Where a curve ends: above the highest speed of ETCS (600 km/h) and all its margins."""


class Deceleration(NamedTuple):
    """A(V, d), constant in each band of speed within each zone of the track."""

    brake: str
    bounds: Sequence[float]
    """The speeds between the bands."""
    edges: Sequence[float]
    """The positions between the zones."""
    gradients: Sequence[float]
    value: Callable[[int, int], float]
    """Of the band and the zone."""


class Curve:
    """The curve that passes `position` at `speed`, and goes on down to the speed `foot`."""

    def __init__(
        self, deceleration: Deceleration, position: float, speed: float = 0.0, foot: float = 0.0
    ) -> None:
        self._deceleration = deceleration
        self._bounds = [bound * bound for bound in deceleration.bounds]
        # Both rise, from the foot backwards: squared speeds, and positions with the sign turned.
        self._squares = [speed * speed]
        self._backs = [-position]
        self._failure: tuple[int, int] | None = None
        if foot < speed:
            self._run_on(position, speed * speed, foot * foot)
        self._run_back(position, speed * speed)
        self.foot = -self._backs[0]
        self.reach = math.sqrt(self._squares[-1])
        """The highest speed from which the train can follow the curve."""

    def position(self, speed: X) -> X:
        """Where the curve has `speed`: its foot for a lower one, -inf for one out of reach."""
        if isinstance(speed, np.ndarray):
            return -np.interp(speed * speed, self._squares, self._backs, right=math.inf)
        if speed > self.reach:
            return -math.inf
        return -_interpolate(speed * speed, self._squares, self._backs)

    def speed(self, position: X) -> X:
        """The speed at `position`, held level beyond both ends."""
        if isinstance(position, np.ndarray):
            return np.sqrt(np.interp(-position, self._backs, self._squares))
        return math.sqrt(_interpolate(-position, self._backs, self._squares))

    def require(self, speed: float) -> None:
        """Raise if the train cannot follow the curve from `speed`."""
        if speed <= self.reach:
            return
        if self._failure is None:
            raise BrakingError(f"{speed / KMH:.0f} km/h is beyond the range of the curves")
        raise self._cannot_stop(*self._failure, -self._backs[-1], self.reach)

    def _run_back(self, position: float, square: float) -> None:
        edges, value = self._deceleration.edges, self._deceleration.value
        uppers = [*self._bounds, _TOP]
        band, zone = bisect_right(self._bounds, square), bisect_left(edges, position)
        while band < len(uppers):
            rate = 2 * value(band, zone)
            if rate <= 0:
                self._failure = band, zone
                return
            start = position - (uppers[band] - square) / rate
            if zone and start < edges[zone - 1]:
                zone -= 1
                square += rate * (position - edges[zone])
                position = edges[zone]
            else:
                position, square = start, uppers[band]
                band += 1
            self._squares.append(square)
            self._backs.append(-position)

    def _run_on(self, position: float, square: float, foot: float) -> None:
        edges, value = self._deceleration.edges, self._deceleration.value
        band, zone = bisect_left(self._bounds, square), bisect_right(edges, position)
        while square > foot:
            rate = 2 * value(band, zone)
            if rate <= 0:
                raise self._cannot_stop(band, zone, position, math.sqrt(square))
            lower = max(self._bounds[band - 1], foot) if band else foot
            end = position + (square - lower) / rate
            if zone < len(edges) and end > edges[zone]:
                square -= rate * (edges[zone] - position)
                position = edges[zone]
                zone += 1
            else:
                position, square = end, lower
                band -= 1
            self._squares.insert(0, square)
            self._backs.insert(0, -position)

    def _cannot_stop(self, band: int, zone: int, position: float, speed: float) -> BrakingError:
        deceleration = self._deceleration
        above = f" from above {speed / KMH:.0f} km/h" if speed else ""
        return BrakingError(
            f"The train cannot stop{above} on the gradient of {deceleration.gradients[zone]:g} ‰ "
            f"at {position:.0f} m: its {deceleration.brake} deceleration there is "
            f"{deceleration.value(band, zone):.3f} m/s²",
            "Check the gradient (downhill is negative), or give the train better brakes.",
            "gradients",
        )


def _interpolate(x: float, xs: list[float], ys: list[float]) -> float:
    """numpy's `interp` for one value, at a fraction of its cost."""
    index = bisect_right(xs, x)
    if index == 0:
        return ys[0]
    if index == len(xs):
        return ys[-1]
    x0, y0 = xs[index - 1], ys[index - 1]
    return y0 + (ys[index] - y0) * (x - x0) / (xs[index] - x0)
