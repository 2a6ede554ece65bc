"""The desk's messages: where they come, how they are cleared, and the words of each."""

import asyncio
from collections import Counter
from typing import NamedTuple

import numpy as np

from bench.base.clock import aside
from bench.commissioning.desk.lettering import Line
from bench.commissioning.desk.notebook import Notebook
from bench.commissioning.desk.regions import around, bounds, light, part
from bench.config.desk import Messages
from bench.operators.jop.colours import LUMA
from bench.operators.jop.messages import REFUSAL, without
from bench.operators.jop.symbols import crop
from bench.operators.jop.text import SPACE, Names
from bench.operators.jop.viewer import Pixels, Rect
from field_sim.practice import ALARMS

_MOST_SCREENS = 80
_ORDER = ("detection-lost", *(kind for kind in ALARMS if kind != "detection-lost"))
"""A fault may raise the alarms before its own as well."""


class Said(NamedTuple):
    kind: str
    unit: str
    """Empty for the first messages, which are of all points and signals."""
    lines: list[Line]


def is_text(line: Line) -> bool:
    """And no frame or rule, which repeats one bitmap."""
    counts = Counter(number for number in line if number != SPACE)
    return counts.total() >= 2 and (
        counts.total() < 4 or max(counts.values()) <= counts.total() / 2
    )


class Wordings:
    def __init__(self, book: Notebook) -> None:
        self.area: Rect | None = None
        self.said: list[Said] = []
        self._book, self._camera = book, book.camera
        self._screens: list[list[Line]] = []
        self._at_rest: list[Line] = []
        self._empty = book.camera.shot()

    async def _cleared(self, gesture: str) -> tuple[list[Pixels], list[Rect]]:
        """Each picture before the gesture changed it, and where it did."""
        camera, shots, areas = self._camera, [], []
        last = await camera.flashes()
        for _ in range(_MOST_SCREENS):
            await self._book.do(gesture)
            now = await camera.flashes()
            # What flashes is like one half or the other.
            changed = camera.changes(last[0], now[0]) & camera.changes(last[1], now[0])
            changed |= camera.changes(last[0], now[1]) & camera.changes(last[1], now[1])
            if (box := bounds(changed)) is None:
                break
            shots.append(max(last, key=lambda shot: float(light(crop(shot, box)).std())))
            areas.append(box)
            last = now
        return shots, areas

    async def clear_old(self) -> None:
        await self._cleared(self._book.gestures["clear"])

    async def find(self) -> None:
        """Many messages are waiting."""
        book = self._book
        for gesture in book.ways("clear", "Enter", "space", "Escape"):
            shots, areas = await self._cleared(gesture)
            if shots:
                break
        else:
            return book.missing.append("messages: none came that a key clears")
        book.gestures["clear"], self._empty = gesture, self._camera.shot()
        # A clock that shows only minutes may have moved once.
        usual = [
            a
            for a in areas
            if sum(abs(a[1] - b[1]) < 5 * book.grid.size[1] for b in areas) * 2 >= len(areas)
        ]
        changed = around(usual or areas)
        grid = await aside(lambda: book.lettering.grid_of(shots[0], changed))
        self.area = grid.within(self._widened(grid.over(changed, self._camera.size)))
        self._screens = [self._lines(shot) for shot in shots]
        self._at_rest = self._lines(self._empty)
        self.said.append(Said("", "", [line for lines in self._screens for line in lines]))

    def _widened(self, area: Rect) -> Rect:
        """To the right, for longer messages, as far as nothing else is drawn."""
        x, y, across, down = area
        strip = (x + across, y, self._camera.size[0], down)
        tones = light(part(self._empty, strip))
        drawn = (np.abs(tones - tones[:, :1]) > 50) | part(self._camera.restless, strip)
        used = np.flatnonzero(drawn.any(axis=0))
        return x, y, across + int(used[0] if used.size else drawn.shape[1]), down

    def _lines(self, pixels: Pixels) -> list[Line]:
        assert self.area
        lettering = self._book.lettering
        return [lettering.keep(line) for line in lettering.read(pixels, self.area) if is_text(line)]

    def _differs(self, other: Pixels) -> bool:
        assert self.area
        return bool(part(self._camera.changes(other), self.area).sum() > 5)

    def has_come(self) -> bool:
        return self.area is not None and self._differs(self._empty)

    async def take(self, kind: str = "", unit: str = "", wait: float = 0.0) -> list[Line]:
        """Read and clear what has come. With a kind, it is what that alarm says."""
        lines: list[Line] = []
        if self.area is None:
            return lines
        if wait and await self._camera.until(self.has_come, wait):
            await asyncio.sleep(self._book.trials.limits.reaction)
        for _ in range(_MOST_SCREENS):
            if not self.has_come():
                break
            shot = self._camera.shot()
            lines += self._lines(shot)
            await self._book.do(self._book.gestures["clear"])
            if not await self._camera.until(lambda shot=shot: self._differs(shot)):  # type: ignore[misc]
                self._empty = shot
        if kind:
            self.said.append(Said(kind, unit, lines))
        return lines

    def settings(self, names: Names) -> Messages | None:
        if self.area is None:
            return None
        book, text = self._book, self._book.lettering.text
        named = [sum(bool(names.split(text(line))[0]) for line in lines) for lines in self._screens]
        harmless = self._harmless(names)
        alarms: dict[str, tuple[str, ...]] = {}
        for kind in _ORDER:
            own = [without(words, harmless) for words in self._of(kind, names)]
            taken = {words: other for other, each in alarms.items() for words in each}
            if new := tuple(dict.fromkeys(w for w in own if w and w not in taken)):
                alarms[kind] = new
            elif own and own[-1] in taken:
                book.doubts.append(f"the alarms {taken[own[-1]]} and {kind} have the same words")
            elif any(said.kind == kind for said in self.said):
                book.doubts.append(f"no message that names its element came for {kind}")
        known = [words for each in alarms.values() for words in each]
        refusals = []
        for line in (line for said in self.said if said.kind == REFUSAL for line in said.lines):
            words = without(names.split(text(line))[1], harmless)
            first = words.partition(" ")[0]
            if words and words not in known:
                refusals.append(words if any(k.startswith(first) for k in known) else first)
        return Messages(
            area=self.area,
            lines=max(1, *named) if named[1:] else max(2, self.area[3] // book.grid.size[1]),
            ground=round(float((crop(self._empty, self.area)[::3, ::3] @ LUMA).mean())),
            alarms=alarms,
            refusals=tuple(dict.fromkeys(refusals)) or ("Nelze",),
            harmless=harmless,
        )

    def _of(self, kind: str, names: Names) -> list[str]:
        """The wordings that came when it was provoked, and that name the element."""
        station, found = self._book.station, []
        failed = {"detection-lost": station.points, "lamp-failure": station.signals}.get(kind, ())
        for said in (said for said in self.said if said.kind in ("", kind)):
            for line in said.lines:
                units, words = names.split(self._book.lettering.text(line))
                if any(unit == said.unit if said.kind else unit in failed for unit in units):
                    found.append(words)
        return found

    def _harmless(self, names: Names) -> tuple[str, ...]:
        """Words that stand there at rest, or only while more messages wait."""
        text = self._book.lettering.text
        split = [names.split(text(line)) for line in self._at_rest]
        found = [words for _, words in split]
        first = [[names.split(text(line)) for line in lines] for lines in self._screens]
        # Not those that come once, which may be messages about something that is not drawn.
        beside = Counter(w for lines in first for w in {w for units, w in lines if not units})
        found += [words for words, count in beside.items() if count >= max(1, len(first) - 1)]
        for kind in ("detection-lost", "lamp-failure"):
            own = set(self._of(kind, names))
            for short, long in ((a, b) for a in own for b in own if a and a != b):
                if long.startswith(f"{short} ") or long.endswith(f" {short}"):
                    found.append(long.replace(short, "").strip())
        return tuple(sorted(set(filter(None, found)), key=lambda words: (-len(words), words)))
