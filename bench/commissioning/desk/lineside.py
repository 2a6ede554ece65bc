"""Crossings, key locks and panels: each is taken through its states, and looked at in each."""

import asyncio
from collections.abc import Awaitable, Callable

from bench.commissioning.desk.fingers import Fingers
from bench.commissioning.desk.notebook import PERHAPS, Notebook
from bench.commissioning.desk.regions import differ, part
from bench.commissioning.desk.relief import recoloured
from bench.operators.jop.symbols import Place
from bench.operators.jop.viewer import Pixels

_REST = {"crossing": "open", "key-lock": "locked", "panel": "central"}


class Lineside:
    def __init__(self, book: Notebook, fingers: Fingers) -> None:
        self._book, self._fingers, self._t = book, fingers, book.trials
        self._before = book.rest

    def _changed(self, shot: Pixels) -> set[Place]:
        """But for the track and the signals, whose colours follow other things."""
        book, foot = self._book, self._fingers.wordings.area
        changed = differ(self._before, shot, channel=255) & ~book.camera.restless
        cells = {place for place, share in book.grid.shares(changed).items() if share > 0.05}
        cells |= recoloured(book, self._before, shot).keys()
        station = book.station
        others = {
            p
            for n in (*station.sections, *station.points, *station.signals)
            for p in book.elements[n].cells
        }
        changed[:] = False
        if foot:
            part(changed, foot)[:] = True
        return {place for place in cells - others if not changed[book.grid.middle(place)[::-1]]}

    async def _look(self, name: str, state: str) -> None:
        book, found = self._book, self._book.elements[name]
        await asyncio.sleep(self._t.limits.reaction)
        for shot in await book.camera.flashes():
            cells = self._changed(shot)
            found.cells = sorted({*found.cells, *cells})
            book.saw(name, state, shot, cells)
        if found.cells and not found.at:
            drawn = book.grid.drawn(book.rest)
            found.at = book.grid.middle(
                next((p for p in found.cells if p in drawn), found.cells[0])
            )

    async def _reach(self, name: str, state: str, mark: str = "", longest: float = 0.0) -> None:
        t = self._t
        if await t.until(
            lambda: t.state(name) == state, longest + t.limits.lamp_proving + t.answer
        ):
            await self._look(name, state + mark)
            await self._fingers.menus.look_at(name)

    async def _fail(self, name: str, target: str, fault: str, alarm: str, state: str) -> None:
        t, wordings = self._t, self._fingers.wordings
        await wordings.take()
        await t.fault(target, fault)
        await wordings.take(alarm, name, t.limits.lamp_proving + t.answer)
        await self._look(name, state)
        await t.repair()

    async def _each(self, kind: str, work: Callable[[str], Awaitable[None]]) -> None:
        book = self._book
        for name in (name for name, its in book.station.kinds.items() if its == kind):
            await self._fingers.wordings.take()
            self._before = (await book.camera.flashes())[0]
            book.elements[name].looks.pop("rest", None)
            book.elements[name].looks.setdefault(_REST[kind], [{}, {}])
            await work(name)
            # What has not come back is no part of it, but a clock or a counter.
            await asyncio.sleep(self._t.answer)
            stayed = set.intersection(*map(self._changed, await book.camera.flashes()))
            if found := [place for place in book.elements[name].cells if place not in stayed]:
                book.elements[name].cells = found

    async def failures(self) -> None:
        """They show where each is drawn."""

        async def crossing(name: str) -> None:
            for wire in self._book.station.inputs.values():
                if (wire.owner, wire.role) == (name, "KW"):
                    await self._fail(name, wire.name, "stuck-1", "crossing-failure", "failed")

        async def key_lock(name: str) -> None:
            if self._t.wired(name, "D"):
                await self._fail(name, name, "forced", "key-lock-failure", "out")

        await self._each("crossing", crossing)
        await self._each("key-lock", key_lock)

    async def states(self) -> None:
        await self._each("crossing", self._crossing)
        await self._each("key-lock", self._key_lock)
        await self._each("panel", self._panel)

    async def _crossing(self, name: str) -> None:
        plan, t = self._book.station.crossings[name], self._t
        if await self._fingers.give(name, "UZ"):
            if plan.barriers and plan.closing_time > 4 * (
                t.limits.reaction + self._book.camera.lag
            ):
                await self._look(name, "warning")
            await self._reach(
                name, "closed" if plan.barriers else "warning", longest=plan.closing_time
            )
            await self._fingers.give(name, "ZUZ")
            await t.until(lambda: t.state(name) == "open", plan.barrier_time + 2 * t.answer)
            await asyncio.sleep(t.answer)

    async def _key_lock(self, name: str) -> None:
        if await self._fingers.give(name, "UK"):
            await self._reach(name, "released")
            await self._book.step("key", name, "out")
            await self._reach(name, "out", PERHAPS)
            await self._book.step("key", name, "in")
            await asyncio.sleep(self._t.answer)
            await self._fingers.give(name, "ZUK")
            await asyncio.sleep(self._t.limits.lamp_proving + self._t.answer)

    async def _panel(self, name: str) -> None:
        if await self._fingers.give(name, "PST"):
            await self._reach(name, "offered")
            await self._book.step("panel", name, "take")
            await self._reach(name, "local")
            await self._book.step("panel", name, "return")
            await self._reach(name, "offered-back")
            await self._fingers.give(name, "ZPST")
            await asyncio.sleep(self._t.answer)
