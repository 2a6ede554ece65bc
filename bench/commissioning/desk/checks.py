"""What was learnt, against the station's plan. A wrong desk would else be learnt as it is."""

import itertools
from collections import Counter
from collections.abc import Iterator

import numpy as np

from bench.base.language import said
from bench.commissioning.desk.notebook import Notebook
from bench.commissioning.desk.regions import ink_of
from bench.config.station.network import Network
from bench.operators.jop.symbols import Place, bitmap
from field_sim.layout import END, Point, Signal, Station

_Fault = tuple[str, ...]
"""Its text, and what it is about."""


def joints(station: Station) -> list[tuple[str, str]]:
    """Each pair of sections that meet."""
    meeting = Network(station).joints if station.has_topology else {}
    pairs = [(one, other) for one, others in meeting.items() for other in others]
    pairs += [(s.from_section or END, s.to_section or END) for s in station.signals.values()]
    return sorted({(min(a, b), max(a, b)) for a, b in pairs if END not in (a, b) and a != b})


class Checks:
    def __init__(self, book: Notebook) -> None:
        self._book, self._station, self._grid = book, book.station, book.grid
        self._cells = {name: found.cells for name, found in book.elements.items() if found.cells}
        detected = book.trials.detected(book.station.sections)
        self._sections = {name: self._cells[name] for name in detected if name in self._cells}
        self._joints = [pair for pair in joints(book.station) if {*pair} <= self._sections.keys()]

    def run(self) -> None:
        book = self._book
        faults = [*self._shared(), *self._meetings(), *self._facings()]
        for point in self._station.points.values():
            faults += self._of_point(point) if point.name in self._cells else ()
        for signal in self._station.signals.values():
            faults += self._of_signal(signal) if signal.name in self._cells else ()
        for text, *about in faults:
            book.contradict(text, *about)
        if not self._station.has_topology:
            book.doubts.append(
                said("the station gives no topology, so the picture was not checked by it")
            )

    def _nearest(self, place: tuple[float, float], name: str) -> tuple[float, Place]:
        return min((self._grid.apart(place, cell), cell) for cell in self._cells[name])

    def _shared(self) -> Iterator[_Fault]:
        for names in (self._sections, self._station.points, self._station.signals):
            for a, b in itertools.combinations([n for n in names if n in self._cells], 2):
                own, other = set(self._cells[a]), set(self._cells[b])
                if 2 * len(own & other) > min(len(own), len(other)):
                    yield said(f"{a} and {b} are drawn in the same place"), a, b

    def _meetings(self) -> Iterator[_Fault]:
        """Between two that meet there may be signals and gaps, but no third section."""
        grid = self._grid
        owned = {place for cells in self._sections.values() for place in cells}
        free = grid.drawn(self._book.rest) - owned
        for a, b in self._joints:
            reached = edge = set(self._cells[a])
            for _ in range(8):
                edge = {near for place in edge for near in grid.beside(place)} & free - reached
                reached = reached | edge
            if all(set(grid.beside(place, 2)).isdisjoint(reached) for place in self._cells[b]):
                yield said(f"{a} and {b} meet, but are drawn apart"), a, b

    def _of_point(self, point: Point) -> Iterator[_Fault]:
        name, place = point.name, self._cells[point.name][0]
        if point.section in self._sections and self._nearest(place, point.section)[0] > 1.5:
            yield said(f"{name} is not drawn in its section {point.section}"), name, point.section
        looks = self._book.elements[name].looks
        if "plus" not in looks or "minus" not in looks:
            return
        plus, minus = (ink_of(looks[way][0][place]) for way in ("plus", "minus"))
        if (plus != minus).mean() <= 0.02:
            yield said(f"{name} looks the same in plus and in minus"), name
            return
        ends = [point.plus or "", point.minus or ""]
        if not all(end in self._cells for end in ends):
            return
        rows = [self._nearest(place, end)[1][1] for end in ends]
        # Of the ink that only one position has, as both may be drawn with their common part.
        only = [np.argwhere(a & ~b)[:, 0] for a, b in ((plus, minus), (minus, plus))]
        heights = [float(ys.mean()) if ys.size else self._grid.size[1] / 2 for ys in only]
        if (rows[1] - rows[0]) * round(heights[1] - heights[0]) < 0:
            yield (
                said(f"in plus, {name} is drawn leading to {ends[1]}, but leads to {ends[0]}"),
                name,
                *ends,
            )

    def _joint(self, a: str, b: str) -> tuple[float, float]:
        _, (x, y), (u, v) = min((*self._nearest(place, b), place) for place in self._cells[a])
        return (x + u) / 2, (y + v) / 2

    def _of_signal(self, signal: Signal) -> Iterator[_Fault]:
        a, b, grid = signal.from_section or "", signal.to_section or "", self._grid
        if signal.kind == "distant" or not {a, b} <= self._sections.keys():
            return
        x, y = np.mean(self._cells[signal.name], axis=0).tolist()
        away = {name: self._nearest((x, y), name)[0] for name in self._sections}
        nearest = min(away, key=away.__getitem__)
        own = grid.apart((x, y), self._joint(a, b))
        other, pair = min((grid.apart((x, y), self._joint(*pair)), pair) for pair in self._joints)
        if nearest not in (a, b) and away[nearest] + 0.75 < min(away[a], away[b]):
            yield (
                said(f"{signal.name} stands at {a}, but is drawn at {nearest}"),
                signal.name,
                a,
                nearest,
            )
        elif own > 2 * other + 3 or (other + 1 < own and away[a] > 1.9 and a not in pair):
            drawn = " and ".join(pair)
            yield (
                said(f"{signal.name} stands between {a} and {b}, but is drawn between {drawn}"),
                signal.name,
            )

    def _facings(self) -> Iterator[_Fault]:
        """Signals of one shape face one way."""
        ways: dict[str, dict[str, bool]] = {}
        for name, signal in self._station.signals.items():
            a, b = signal.from_section or "", signal.to_section or ""
            if name in self._cells and {a, b} <= self._sections.keys():
                place = self._cells[name][0]
                behind, ahead = (self._nearest(place, each)[1][0] for each in (a, b))
                shape = bitmap(ink_of(self._grid.cell(self._book.rest, place)))
                if behind != ahead:
                    ways.setdefault(shape, {})[name] = ahead > behind
        for alike in (alike for alike in ways.values() if len(set(alike.values())) > 1):
            [(usual, count)] = Counter(alike.values()).most_common(1)
            odd = [name for name, way in alike.items() if way != usual or 2 * count == len(alike)]
            yield said(f"{' or '.join(odd)} is drawn facing the wrong way"), *odd
