"""A small plotter that writes self-contained SVG."""

import math
from collections.abc import Iterable, Sequence
from html import escape

from bench.base.errors import printable

WIDTH = 960
_LEFT, _RIGHT = 70, 190
Point = tuple[float, float]


def text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{escape(printable(words))}</text>'


def document(title: str, subtitle: str, height: int, parts: Iterable[str]) -> str:
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" '
            f'width="{WIDTH}" height="{height}" font-family="sans-serif" font-size="12" '
            'fill="#222" role="img">',
            f"<title>{escape(printable(title))}</title>",
            f'<rect width="{WIDTH}" height="{height}" fill="#fff"/>',
            text(_LEFT, 26, title, 'font-size="16" font-weight="bold"'),
            text(_LEFT, 44, subtitle, 'fill="#555"'),
            *parts,
            "</svg>\n",
        ]
    )


def _ticks(first: float, last: float) -> list[float]:
    low, high = sorted((first, last))
    power = 10.0 ** math.floor(math.log10((high - low) / 10))
    step = next(power * n for n in (1, 2, 5, 10) if (high - low) / (power * n) <= 10.001)
    return [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)]


class Plot:
    """One pair of axes. `x` runs from left to right and `y` from bottom to top, either way up."""

    def __init__(self, top: int, height: int, x: Point, y: Point, labels: tuple[str, str]) -> None:
        self._top, self._height, self._x, self._y = top, height, x, y
        self._width = width = WIDTH - _LEFT - _RIGHT
        self._legend_y = top + 10
        self._drawn: list[str] = []
        self._frame: list[str] = []
        bottom, middle = top + height, 'text-anchor="middle"'
        for tick in _ticks(*x):
            at = self._place((tick, y[0]))[0]
            self._frame.append(f'<path d="M{at:.1f} {top}V{bottom}" stroke="#e6e6e6"/>')
            self._frame.append(text(at, bottom + 16, f"{tick:g}", middle))
        for tick in _ticks(*y):
            at = self._place((x[0], tick))[1]
            self._frame.append(f'<path d="M{_LEFT} {at:.1f}h{width}" stroke="#e6e6e6"/>')
            self._frame.append(text(_LEFT - 6, at + 4, f"{tick:g}", 'text-anchor="end"'))
        self._box = f'x="{_LEFT}" y="{top}" width="{width}" height="{height}"'
        self._frame += [
            f'<rect {self._box} fill="none" stroke="#888"/>',
            text(_LEFT + width / 2, bottom + 36, labels[0], middle),
            text(-(top + height / 2), 24, labels[1], f'transform="rotate(-90)" {middle}'),
        ]

    def heading(self, words: str) -> None:
        self._frame.append(text(_LEFT, self._top - 8, words, 'font-weight="bold"'))

    def line(self, points: Iterable[Point], colour: str, dash: str = "", width: float = 2) -> None:
        stroke = _stroke(colour, dash, width)
        self._drawn.append(f'<polyline points="{self._points(points)}" fill="none" {stroke}/>')

    def area(self, points: Sequence[Point], colour: str) -> None:
        stroke = _stroke(colour, "", 0.5)
        fill = f'fill="{colour}" fill-opacity="0.22"'
        self._drawn.append(f'<polygon points="{self._points(points)}" {fill} {stroke}/>')

    def legend(self, words: str, colour: str, dash: str = "") -> None:
        x, y = WIDTH - _RIGHT + 14, self._legend_y
        self._frame.append(f'<path d="M{x} {y}h24" {_stroke(colour, dash, 2)}/>')
        self._frame.append(text(x + 30, y + 4, words if len(words) < 24 else words[:22] + "…"))
        self._legend_y += 20

    def render(self) -> str:
        clip = f"clip{self._top}"
        return "\n".join(
            [
                *self._frame,
                f'<clipPath id="{clip}"><rect {self._box}/></clipPath>',
                f'<g clip-path="url(#{clip})">',
                *self._drawn,
                "</g>",
            ]
        )

    def _place(self, point: Point) -> Point:
        across = (point[0] - self._x[0]) / (self._x[1] - self._x[0])
        up = (point[1] - self._y[0]) / (self._y[1] - self._y[0])
        return _LEFT + across * self._width, self._top + (1 - up) * self._height

    def _points(self, points: Iterable[Point]) -> str:
        return " ".join(f"{x:.1f},{y:.1f}" for x, y in map(self._place, points))


def _stroke(colour: str, dash: str, width: float) -> str:
    dashes = f' stroke-dasharray="{dash}"' if dash else ""
    return f'stroke="{colour}" stroke-width="{width}"{dashes}'
