"""Units, step functions, and the error for input that the model cannot take."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Self, TypeVar

import numpy as np
from numpy.typing import NDArray

KMH = 1 / 3.6
"""One km/h in m/s."""

Array = NDArray[np.float64]
X = TypeVar("X", float, Array)
"""One formula serves a whole plot (an array) and one cycle of supervision (a float)."""


class BrakingError(ValueError):
    """Input outside the model. `subject` names the value at fault, where there is just one."""

    def __init__(self, message: str, remedy: str = "", subject: str = "") -> None:
        super().__init__(f"{message}. {remedy}".strip())
        self.message, self.remedy, self.subject = message, remedy, subject


def at_least(value: X, floor: float) -> X:
    if isinstance(value, np.ndarray):
        return np.maximum(value, floor)
    return value if value > floor else floor


def lesser(first: X, second: X) -> X:
    if isinstance(first, np.ndarray):
        return np.minimum(first, second)
    return first if first < second else second


def clamp(value: X, low: float, high: float) -> X:
    if isinstance(value, np.ndarray):
        return np.minimum(np.maximum(value, low), high)
    return low if value < low else high if value > high else value


@dataclass(frozen=True, slots=True)
class Steps:
    """A step function of speed or length: each value holds for `lower < x <= upper`."""

    values: tuple[float, ...]
    bounds: tuple[float, ...] = ()
    """Between the values, so one fewer. The first step includes 0 and the last has no end."""

    def __post_init__(self) -> None:
        if len(self.values) != len(self.bounds) + 1:
            raise BrakingError("A step function needs one value more than it has bounds")
        if any(low >= high for low, high in pairwise((0.0, *self.bounds))):
            raise BrakingError("The bounds of a step function must be above 0 and must rise")

    @classmethod
    def of(cls, value: float) -> Self:
        return cls((value,))

    def __call__(self, x: float) -> float:
        return self.values[bisect_left(self.bounds, x)]


def combine(formula: Callable[..., float], *parts: Steps) -> Steps:
    """`formula` of several step functions, with a step wherever any of them has one."""
    bounds = tuple(sorted({bound for part in parts for bound in part.bounds}))
    values = [formula(*[part(upper) for part in parts]) for upper in (*bounds, math.inf)]
    return Steps(tuple(values), bounds)


@dataclass(frozen=True, slots=True)
class Profile:
    """A value along the line. Each holds from its start; the first also holds before its own."""

    starts: tuple[float, ...]
    values: tuple[float, ...]

    def __post_init__(self) -> None:
        if not self.starts or len(self.starts) != len(self.values):
            raise BrakingError("A profile needs one value for each position, and at least one")
        if any(low >= high for low, high in pairwise(self.starts)):
            raise BrakingError("The positions of a profile must rise")

    @classmethod
    def of(cls, pairs: Iterable[tuple[float, float]]) -> Self:
        """From (start, value) pairs."""
        rows = list(pairs)
        return cls(tuple(row[0] for row in rows), tuple(row[1] for row in rows))

    def __call__(self, position: float) -> float:
        return self.values[bisect_right(self.starts, position, 1) - 1]

    def lowest(self, start: float, end: float) -> float:
        first = bisect_right(self.starts, start, 1) - 1
        return min(self.values[first : bisect_right(self.starts, end, first + 1)])

    def under_train(self, length: float) -> "Profile":
        """The lowest value under a train of `length`, by the position of its front."""
        starts, values = [self.starts[0]], [self.values[0]]
        # The tail's edges are compared as they are stored, so no rounding can skip a step.
        cleared = [start + length for start in self.starts]
        for edge in sorted({*self.starts[1:], *cleared[1:]}):
            tail = bisect_right(cleared, edge, 1) - 1
            value = min(self.values[tail : bisect_right(self.starts, edge)])
            if value != values[-1]:
                starts.append(edge)
                values.append(value)
        return Profile(tuple(starts), tuple(values))


LEVEL = Profile((0.0,), (0.0,))
