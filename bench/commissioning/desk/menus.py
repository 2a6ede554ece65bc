"""The desk's menus: how one is opened and closed, and where its title and its items stand."""

import asyncio
import itertools
import statistics
from collections import Counter

import numpy as np

from bench.base.clock import aside
from bench.commissioning.desk.camera import CannotLearn
from bench.commissioning.desk.lettering import Line
from bench.commissioning.desk.notebook import Notebook
from bench.commissioning.desk.regions import around, blobs, differ, part
from bench.commissioning.desk.wordings import Wordings, is_text
from bench.operators.jop.symbols import Place, crop
from bench.operators.jop.text import SPACE
from bench.operators.jop.viewer import Pixels, Rect

_MORE_ITEMS = 6
"""Rows that are read below the longest menu seen."""


class Menus:
    title: Rect
    items: Rect

    def __init__(self, book: Notebook, wordings: Wordings) -> None:
        self.area: Rect | None = None
        self.before = book.camera.shot()
        """The picture before the last menu opened."""
        self._book, self._camera, self._wordings = book, book.camera, wordings
        self._times: list[float] = []

    @property
    def lag(self) -> float:
        return statistics.median(self._times)

    def box(self) -> Rect | None:
        """Of the menu that is open."""
        changed, (across, down) = self._camera.changes(self.before), self._book.grid.size
        if self.area:
            if part(changed, self.title).sum() < across * down // 6:
                return None
            x, y, width, _ = self.area
            strip = (x, y, width, self._camera.size[1])
            return next(blobs(part(changed, strip), (width, 3 * down // 2), (x, y)))
        if self._wordings.area:
            part(changed, self._wordings.area)[:] = False
        boxes = [b for b in blobs(changed, (3 * across, 3 * down // 2)) if b[2] >= 4 * across]
        return max((b for b in boxes if b[3] > down), key=lambda b: b[2] * b[3], default=None)

    async def open_at(self, at: Place, gesture: str) -> Rect | None:
        camera = self._camera
        await self._wordings.take()
        self.before, began = camera.shot(), camera.glass.loop.time()
        await self._book.do(gesture, at)
        if not await camera.glass.until(self.box, 2 * camera.lag + (0.3 if self._times else 2)):
            # In case one did open, or a route's start was chosen.
            await self._book.do(self._book.gestures["back"])
            await asyncio.sleep(camera.lag)
            return None
        self._times.append(camera.glass.loop.time() - began)
        camera.lag = max(self._times[-8:])
        camera.glass.leave(camera.park)
        await asyncio.sleep(0.12 + camera.lag)
        return self.box()

    async def close(self) -> None:
        await self._wordings.take()
        for gesture in self._book.ways("back", "right", "Escape"):
            await self._book.do(gesture)
            if await self._camera.until(lambda: not self.box()):
                self._book.gestures["back"] = gesture
                return self._camera.glass.leave(self._camera.park)
        raise CannotLearn(
            "a menu does not close by the right button or Escape. Close it at the desk, put its "
            "gesture in the desk file, as `gestures: {back: ...}`, and run this again."
        )

    def has_gone(self, opened: Pixels) -> bool:
        return bool(part(self._camera.changes(opened), self.title).sum() > 12)

    def gesture_for(self, name: str) -> str:
        return self._book.gestures["signal_menu" if name in self._book.station.signals else "menu"]

    async def find(self) -> None:
        book, station = self._book, self._book.station
        points, signals = book.placed(station.points), book.placed(station.signals)
        sections = book.placed(station.sections)
        await self._find_gesture(
            "menu", [*points, *sections], "left", "Enter", "F2", "middle twice"
        )
        await self._find_gesture("signal_menu", signals, "F2", "middle twice", "right")
        longest = max((*points, *signals, *sections), key=len)
        opened = []
        for name in dict.fromkeys((*points[:2], *signals[:2], *sections[:2], longest)):
            if box := await self.open_at(book.elements[name].at or (0, 0), self.gesture_for(name)):
                opened.append((self._camera.shot(), self._sides(box)))
                await self.close()
        if len(opened) < 2:
            raise CannotLearn(
                "no menu opens by the usual buttons and keys. Check that the VNC server takes "
                "them. If the desk has its own, put it in the desk file: `gestures: {menu: ...}`."
            )
        await aside(lambda: self._measure(opened))

    async def _find_gesture(self, key: str, names: list[str], *usual: str) -> None:
        book = self._book
        for gesture, name in itertools.product(book.ways(key, *usual), names[:2]):
            if await self.open_at(book.elements[name].at or (0, 0), gesture):
                book.gestures[key] = gesture
                return await self.close()

    def _sides(self, box: Rect) -> Rect:
        """Without a hint that stands out beside it."""
        tall = np.flatnonzero(part(self._camera.changes(self.before), box).mean(axis=0) > 0.5)
        wide = tall.size and tall[-1] - tall[0] >= 4 * self._book.grid.size[0]
        return (box[0] + int(tall[0]), box[1], int(tall[-1] - tall[0]) + 1, box[3]) if wide else box

    def _measure(self, opened: list[tuple[Pixels, Rect]]) -> None:
        lettering, (across, down) = self._book.lettering, self._book.grid.size
        area = around(box for _, box in opened)
        shot, box = max(opened, key=lambda each: each[1][3])
        grid = lettering.grid_of(shot, box)
        x, top, width, height = grid.over(area, self._camera.size)
        inner = grid.within(area)
        framed = part(self._camera.changes(self.before, shot), (*box[:2], 1, box[3])).mean() > 0.5
        x, width = (
            (inner[0], inner[2])
            if framed
            else (x, min(width + 4 * across, (self._camera.size[0] - x) // across * across))
        )

        def differing(y: int) -> float:
            strips = [crop(shot, (x, y, width, down)) for shot, _ in opened]
            pairs = [differ(a, b).sum() > 1 for a, b in itertools.combinations(strips, 2)]
            return float(np.mean(pairs))

        # Not always in every pair, as a wrong desk may open one menu for two elements.
        y = max(range(top, top + height, down), key=differing)
        if differing(y) < 0.8:
            raise CannotLearn("the desk's menus have no title that names the element.")
        self.title = (x, y, width, down)
        starts = Counter(
            next(index for index, number in enumerate(line) if number != SPACE)
            for shot, box in opened
            for line in lettering.read(
                shot, (x, y + down, width, max(0, box[1] + box[3] - y - down + down // 3))
            )
            if is_text(line)
        )
        left = x + across * (starts.most_common(1)[0][0] if starts else 0)
        rows = min(top + height + _MORE_ITEMS * down, self._camera.size[1]) // down - y // down - 2
        self.items = (left, y + down, x + width - left, rows * down)
        self.area = around((area, self.title, self.items))

    def read(self, box: Rect) -> tuple[Line, list[Line]]:
        """The title and each row of the menu that is open. A row that is no item is empty."""
        lettering, pixels, down = self._book.lettering, self._camera.shot(), self._book.grid.size[1]
        x, y, width, height = self.items
        own = (x, y, width, min(height, max(0, box[1] + box[3] - y + down // 3)))
        rows = lettering.read(pixels, own)
        items = [lettering.keep(row, item=True) if is_text(row) else () for row in rows]
        return lettering.keep(lettering.read(pixels, self.title)[0]), items

    async def open(self, name: str) -> list[str] | None:
        """Its rows, as text. None if no menu opens."""
        book, found = self._book, self._book.elements[name]
        box = await self.open_at(found.at, self.gesture_for(name)) if found.at else None
        if box is None:
            return None
        found.title, items = self.read(box)
        await book.spell()
        return [book.lettering.text(line) for line in items]

    async def look_at(self, name: str) -> list[str]:
        if (items := await self.open(name)) is not None:
            await self.close()
        return items or []

    def spot(self, row: int) -> Place:
        across, down = self._book.grid.size
        return self.items[0] + 3 * across // 2, self.items[1] + row * down + down // 2
