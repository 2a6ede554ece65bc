"""The page of a risky command: what it says where, and how it is confirmed and declined."""

import asyncio
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bench.base.clock import aside
from bench.commissioning.desk.camera import CannotLearn
from bench.commissioning.desk.lettering import Line
from bench.commissioning.desk.notebook import Notebook
from bench.commissioning.desk.recogniser import folded, text_of
from bench.commissioning.desk.regions import Grid, around, blobs, bounds, light, part
from bench.commissioning.desk.wordings import Wordings, is_text
from bench.config.desk import OFFICE, Page
from bench.operators.jop.symbols import crop
from bench.operators.jop.text import SPACE, STRANGE, Names
from bench.operators.jop.viewer import Pixels, Rect

_LEAST_CELLS = 25
_TOP_ROWS = 10
_BUTTONS = {
    "confirm": ("souhlas", "potvr", "proved", "ano", "ok"),
    "decline": ("nesouhlas", "zrus", "storno", "odmit", "zpet", "ne"),
}


class _Seen(NamedTuple):
    name: str
    command: str
    rows: dict[int, Line]
    """By where each stands."""


class Pages:
    def __init__(self, book: Notebook, wordings: Wordings) -> None:
        self.area: Rect | None = None
        self.confirms = False
        """The gesture that confirms has been seen to work."""
        self._book, self._camera, self._wordings = book, book.camera, wordings
        self._drawn = book.grid.drawn(book.rest)
        self._grid: Grid | None = None
        self._seen: list[_Seen] = []

    def is_open(self) -> bool:
        """Many cells are drawn that are empty at rest."""
        pixels, foot = self._camera.shot(), self._wordings.area
        if foot:
            part(pixels, foot)[:] = 0
        return len(self._book.grid.drawn(pixels) - self._drawn) >= _LEAST_CELLS

    async def read(self, before: Pixels, name: str, command: str) -> None:
        book, pixels = self._book, self._camera.shot()
        if self.area is None:
            changed = self._camera.changes(before, pixels)
            gap = (12 * book.grid.size[0], 8 * book.grid.size[1])
            new = changed & (light(pixels) > 60)
            box = around(b for b in blobs(new, gap) if b[2] > 4 * book.grid.size[0])
            self._grid = await aside(lambda: book.lettering.grid_of(pixels, box))
            # Where it has no frame, a longer line may reach further.
            framed = part(new, box)[:, -2:].mean() > 0.25
            wide = (*box[:2], box[2] + 16 * book.grid.size[0] * (not framed), box[3])
            self.area = self._grid.over(wide, self._camera.size)
        (x, y, width, _), down = self.area, book.grid.size[1]
        tops = [
            y + index * down
            for index, line in enumerate(book.lettering.peek(pixels, self.area))
            if len(set(line) - {SPACE, STRANGE}) >= 2
        ]
        rows = {
            top: book.lettering.read(pixels, (x, top, width, down))[0] for top in tops[:_TOP_ROWS]
        }
        rows = {top: line for top, line in rows.items() if is_text(line)}
        self._seen.append(
            _Seen(name, command, {t: book.lettering.keep(r) for t, r in rows.items()})
        )

    async def ways(self, key: str, *usual: str) -> list[str]:
        """With the page open: the gestures to try, and a click on a button if it has one."""
        pixels = self._camera.shot()
        buttons = await aside(lambda: list(self._buttons(pixels)))
        words = [folded(word) for word in _BUTTONS[key]]
        clicks = [
            f"{x + across // 2},{y + down // 2} left"
            for text, (x, y, across, down) in buttons
            if any(text == word or (len(word) > 3 and text.startswith(word)) for word in words)
        ]
        # The lowest first, as a heading may begin with the same word.
        return self._book.ways(key, *usual, *clicks[::-1][:2])

    def _buttons(self, pixels: Pixels) -> Iterator[tuple[str, Rect]]:
        """Each short text on the page, as it is recognised."""
        assert self.area
        (across, down), (left, top, _, _) = self._book.grid.size, self.area
        tones = light(crop(pixels, self.area))
        edges = np.pad(np.abs(np.diff(tones, axis=1)) > 50, ((0, 0), (0, 1)))
        # A button's frame runs on for longer than any letter.
        run = max(down, 15)
        upright = np.lib.stride_tricks.sliding_window_view(edges, run, axis=0).all(axis=2)
        for shift in range(run):
            edges[shift : shift + len(edges) - run + 1] &= ~upright
        for box in blobs(edges, (max(across, 10) * 3 // 2, 1)):
            if 5 <= box[3] <= 2 * down + 8 and box[3] <= box[2] <= 20 * max(across, 10):
                text = part(tones, (box[0] - 1, box[1] - 1, box[2] + 3, box[3] + 2))
                ink = np.abs(text - np.median(text))
                yield (
                    folded(text_of(ink / max(1.0, ink.max()))),
                    (left + box[0], top + box[1], *box[2:]),
                )

    async def act(self, gesture: str) -> bool:
        """Whether the page has closed."""
        await self._wordings.take()
        before = self._camera.shot()
        await self._book.do(gesture)

        def much_has_changed() -> bool:
            box = bounds(self._camera.changes(before))
            return bool(box and box[3] > 3 * self._book.grid.size[1]) and not self.is_open()

        if closed := await self._camera.until(much_has_changed, 0.5):
            await asyncio.sleep(0.1)
        return closed

    async def decline(self) -> None:
        book = self._book
        if await self.act(book.gestures["decline"]):
            return
        for gesture in (await self.ways("decline", "Escape", "right"))[1:]:
            if await self.act(gesture):
                book.gestures["decline"] = gesture
                return
        raise CannotLearn(
            "the page of a risky command does not close. Decline it at the desk, put the way in "
            "the desk file, as `gestures: {decline: X,Y left}`, and run this again."
        )

    def settings(self, names: Names) -> Page | None:
        book = self._book
        if self.area is None:
            return None
        read = [
            (
                seen,
                {
                    top: names.split(book.lettering.text(line), counts=False)
                    for top, line in seen.rows.items()
                },
            )
            for seen in self._seen
        ]
        tops = sorted({top for _, rows in read for top in rows})
        own = [(seen, rows) for seen, rows in read if seen.name != OFFICE]
        nothing: tuple[list[str], str] = ([], "")

        def naming(top: int) -> int:
            return sum(seen.name in rows.get(top, nothing)[0] for seen, rows in own)

        element = max(tops, key=naming, default=None)
        if element is None or not naming(element):
            book.missing.append("on the page of a risky command, the element's name")
            return None
        for seen, rows in own:
            if seen.name not in (named := rows.get(element, nothing)[0]):
                other = " and ".join(named) or "no element"
                book.contradict(
                    f"the page for {seen.command} on {seen.name} names {other}", seen.name
                )
        (x, _, width, _), down = self.area, book.grid.size[1]
        for top in tops:
            says: dict[str, dict[str, None]] = {}
            for seen, rows in read:
                says.setdefault(seen.command, {})[rows.get(top, nothing)[1]] = None
            wordings = {words for each in says.values() for words in each}
            if "" not in wordings and len(wordings) > 1:
                return Page(
                    element=(x, element, width, down),
                    function=(x, top, width, down),
                    says={command: tuple(each) for command, each in says.items()},
                )
        book.doubts.append("the pages of risky commands were not told apart by their function")
        return Page(element=(x, element, width, down))
