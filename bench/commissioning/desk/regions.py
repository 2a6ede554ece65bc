"""Where two pictures differ, and the grid of cells that a JOP is drawn on."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from bench.operators.jop.colours import LUMA
from bench.operators.jop.symbols import Mask, Place, crop, is_solid
from bench.operators.jop.viewer import Pixels, Rect

T = TypeVar("T", bound=np.generic)


def light(pixels: Pixels) -> NDArray[np.float32]:
    return np.asarray(pixels @ LUMA, np.float32)


def differ(a: Pixels, b: Pixels, *, brightness: int = 55, channel: int = 150) -> Mask:
    """By more than JPEG does by itself."""
    mask = np.zeros(a.shape[:2], bool)
    rows = np.flatnonzero((a != b).reshape(len(a), -1).any(axis=1))
    gap = a[rows].astype(np.int16) - b[rows]
    mask[rows] = (np.abs(gap @ LUMA) > brightness) | (np.abs(gap).max(axis=2) > channel)
    return mask


def bounds(mask: Mask) -> Rect | None:
    ys, xs = np.flatnonzero(mask.any(axis=1)), np.flatnonzero(mask.any(axis=0))
    if not ys.size:
        return None
    return int(xs[0]), int(ys[0]), int(xs[-1] - xs[0] + 1), int(ys[-1] - ys[0] + 1)


def around(areas: Iterable[Rect]) -> Rect:
    lefts, tops, rights, bottoms = zip(*((x, y, x + w, y + h) for x, y, w, h in areas), strict=True)
    return min(lefts), min(tops), max(rights) - min(lefts), max(bottoms) - min(tops)


def part(mask: NDArray[T], area: Rect) -> NDArray[T]:
    """A view, which may be written to. The area may reach over the edge."""
    x, y, across, down = area
    return mask[max(0, y) : max(0, y + down), max(0, x) : max(0, x + across)]


def grown(area: Rect, across: int, down: int) -> Rect:
    return area[0] - across, area[1] - down, area[2] + 2 * across, area[3] + 2 * down


def blobs(mask: Mask, gap: Place, origin: Place = (0, 0)) -> Iterator[Rect]:
    """Its parts, cut wherever so many empty columns or rows run right through."""
    if (box := bounds(mask)) is None:
        return
    inner, (x, y) = part(mask, box), (origin[0] + box[0], origin[1] + box[1])
    for axis in (1, 0):
        used = np.flatnonzero(inner.any(axis=axis))
        cuts = used[1:][np.diff(used) > gap[axis]].tolist()
        if cuts:
            for start, piece in zip([0, *cuts], np.split(inner, cuts, 1 - axis), strict=True):
                yield from blobs(piece, gap, (x, y + start) if axis else (x + start, y))
            return
    yield x, y, box[2], box[3]


def ink_of(cell: Pixels) -> Mask:
    """The bright pixels of one cell."""
    tones = light(cell)
    if is_solid(cell):
        return np.ones(tones.shape, bool)
    if np.ptp(tones) < 50:
        tones = cell.max(axis=2).astype(np.float32)
    high = tones > (tones.max() + tones.min()) / 2
    if high.any() and not high.all():
        high = tones > (tones[high].mean() + tones[~high].mean()) / 2
    return np.asarray(high, bool)


@dataclass(frozen=True)
class Grid:
    size: Place
    origin: Place

    def at(self, pixel: Place) -> Place:
        """The top left of the cell that holds it."""
        (x, y), (across, down) = pixel, self.size
        return x - (x - self.origin[0]) % across, y - (y - self.origin[1]) % down

    def middle(self, place: Place) -> Place:
        return place[0] + self.size[0] // 2, place[1] + self.size[1] // 2

    def cell(self, pixels: Pixels, place: Place) -> Pixels:
        return crop(pixels, (*place, *self.size))

    def shares(self, mask: Mask) -> dict[Place, float]:
        """For each cell in which it is set anywhere, in what part."""
        (across, down), (x, y) = self.size, self.origin
        rows, columns = (len(mask) - y) // down, (mask.shape[1] - x) // across
        cells = mask[y : y + rows * down, x : x + columns * across]
        counts = (
            cells.reshape(rows, down, -1).sum(axis=1).reshape(rows, columns, across).sum(axis=2)
        )
        return {
            (x + column * across, y + row * down): int(counts[row, column]) / (across * down)
            for row, column in np.argwhere(counts).tolist()
        }

    def drawn(self, pixels: Pixels) -> set[Place]:
        return {place for place, share in self.shares(light(pixels) > 60).items() if share > 0.03}

    def beside(self, place: Place, reach: int = 1) -> Iterator[Place]:
        steps = range(-reach, reach + 1)
        for across, down in ((a, d) for a in steps for d in steps if a or d):
            yield place[0] + across * self.size[0], place[1] + down * self.size[1]

    def apart(self, a: tuple[float, float], b: tuple[float, float]) -> float:
        """In cells."""
        return float(np.hypot((a[0] - b[0]) / self.size[0], (a[1] - b[1]) / self.size[1]))

    def groups(self, places: Iterable[Place]) -> list[list[Place]]:
        """Those that touch one another."""
        left, groups = set(places), []
        while left:
            group = [min(left)]
            left.remove(group[0])
            for place in group:
                touching = sorted(left.intersection(self.beside(place)))
                left.difference_update(touching)
                group += touching
            groups.append(sorted(group))
        return groups

    def within(self, area: Rect) -> Rect:
        """The whole cells that lie in it, or nearly so."""
        (across, down), (x, y, width, height) = self.size, area
        left, top = self.at((x + across - 1 - across // 4, y + down - 1 - down // 4))
        right, bottom = self.at((x + width + across // 4, y + height + down // 4))
        left, top = left + across * (left < 0), top + down * (top < 0)
        return left, top, right - left, bottom - top

    def over(self, area: Rect, limit: Place) -> Rect:
        """The cells that it touches, in a picture of that size."""
        (across, down), (x, y, width, height) = self.size, area
        left, top = self.at((max(x, self.origin[0]), max(y, self.origin[1])))
        right, bottom = self.at(
            (min(x + width + across - 1, limit[0]), min(y + height + down - 1, limit[1]))
        )
        return left, top, right - left, bottom - top
