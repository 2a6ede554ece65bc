"""The shapes of the track symbols, drawn to any size of cell."""

from typing import NamedTuple

import numpy as np

from bench.virtual.jop.font import Mask

Arm = tuple[int, int]
"""From the middle of a cell towards a side or a corner: the step in columns, and in rows."""

LEVEL: tuple[Arm, ...] = ((-1, 0), (1, 0))


class Symbol(NamedTuple):
    """Rails, and a figure over them."""

    figure: str = ""
    arms: tuple[Arm, ...] = ()
    facing: int = 1


def shape(symbol: Symbol, cell: tuple[int, int]) -> Mask:
    width, height = cell
    # Both axes in eighths of a cell's width, from its middle: x within ±4, and y within ±6.
    y, x = (np.mgrid[:height, :width] + 0.5) * 8 / width
    x, y = x - 4, y - 6
    mask = np.zeros((height, width), bool)
    for dx, dy in symbol.arms:
        along = (x * dx * 4 + y * dy * 6) / np.hypot(dx * 4, dy * 6)
        across = (x * dy * 6 - y * dx * 4) / np.hypot(dx * 4, dy * 6)
        mask |= (along > -0.5) & (abs(across) < 1)
    x = x * symbol.facing
    triangle = (x > -3) & (abs(y) < (4 - x) * 0.7)
    box = (abs(x) < 3) & (abs(y) < 4)
    match symbol.figure:
        case "joint":
            mask &= x < 2
        case "buffer":
            mask |= (x > 0) & (x < 2) & (abs(y) < 4)
        case "edge":
            mask |= (x > -1) & (abs(y) < 4 - x)
        case "main":
            mask |= triangle
        case "shunt":
            mask |= (abs(x + abs(y) * 1.1 - 2.4) < 1.3) & (abs(y) < 5)
        case "distant":
            mask |= (triangle & (x > -1)) | ((x < -2) & (abs(y) < 5))
        case "derailer-on":
            mask |= (y < 0) & (abs(x) < (y + 6) * 0.7)
        case "derailer-off":
            mask |= (y > 3) & (y < 5) & (abs(x) < 2)
        case "crossing":
            mask |= (abs(x) > 1) & (abs(x) < 3)
        case "key-lock":
            mask |= (np.hypot(x, y + 2.5) < 3) | ((abs(x) < 1) & (abs(y) < 5))
            mask |= (x > 0) & (x < 3) & (y > 2) & (y < 5)
        case "panel":
            mask |= box & (np.hypot(x, y) > 1.5)
        case "office":
            mask |= (abs(y) > 5) | ((x > 3) if not symbol.arms else False)
        case "rule":
            mask |= (y > 0) & (y < 1)
        case "cursor":
            mask |= (abs(x) > 3) | (abs(y) > 5)
    return mask
