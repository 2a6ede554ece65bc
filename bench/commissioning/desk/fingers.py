"""Giving commands at a desk that is still being learnt. Each is judged by what the relays do."""

import asyncio
from collections.abc import Awaitable, Callable

from bench.commissioning.desk.menus import Menus
from bench.commissioning.desk.notebook import Notebook
from bench.commissioning.desk.pages import Pages
from bench.commissioning.desk.regions import ink_of
from bench.commissioning.desk.relief import recoloured
from bench.commissioning.desk.wordings import Wordings
from bench.operators.jop.colours import BLACK, GREY, UNSURE
from bench.operators.jop.hand import DOUBLE_CLICK
from bench.operators.jop.messages import REFUSAL
from bench.operators.jop.symbols import Shapes
from bench.operators.orders import Order, by_ends
from field_sim.layout import Route


class Fingers:
    def __init__(self, book: Notebook, wordings: Wordings, menus: Menus, pages: Pages) -> None:
        self.wordings, self.menus, self.pages = wordings, menus, pages
        self._book, self._camera, self._t = book, book.camera, book.trials
        self._chooses = False

    def _record(self, order: Order) -> None:
        given = {
            "unit": order.unit,
            "command": order.command,
            **({"to": order.to} if order.to else {}),
        }
        self._t.session.record("command", **given)
        self._t.session.record("reply", **given, ok=None, reason="")

    async def give(
        self,
        name: str,
        command: str,
        done: Callable[[], Awaitable[bool]] | None = None,
        *,
        confirm: bool = True,
    ) -> bool:
        """Whether its item was there. Ways to confirm its page are tried until it is `done`."""
        book = self._book
        for attempt in range(4):
            if not await self._choose(name, command, record=confirm):
                return attempt > 0
            risky = self.pages.is_open()
            if command != "NUZ":
                book.risky[command] = risky
            if not risky:
                return True
            await self.pages.read(self.menus.before, name, command)
            if not confirm:
                break
            if self.pages.confirms or done is None:
                if await self.pages.act(book.gestures["confirm"]):
                    return True
                break
            for gesture in (await self.pages.ways("confirm", "A S D F Enter"))[attempt:][:1]:
                self._record(Order(name, command))
                if await self.pages.act(gesture) and await done():
                    book.gestures["confirm"], self.pages.confirms = gesture, True
                    return True
            if self.pages.is_open():
                await self.pages.decline()
        if self.pages.is_open():
            await self.pages.decline()
        return True

    async def _choose(self, name: str, command: str, *, record: bool) -> bool:
        book, item = self._book, self._book.kept.item(command)
        if (items := await self.menus.open(name)) is None:
            return False
        if item not in items:
            await self.menus.close()
            return False
        opened = self._camera.shot()
        for gesture in book.ways("choose", "left", "Enter")[: 1 if self._chooses else 3]:
            if record:
                self._record(Order(name, command))
            await book.do(gesture, self.menus.spot(items.index(item)))
            if await self._camera.until(lambda: self.menus.has_gone(opened)):
                book.gestures["choose"], self._chooses = gesture, True
                await asyncio.sleep(0.3 + self._camera.lag / 2)
                return True
        await self.menus.close()
        return False

    def miss(self, command: str, name: str) -> None:
        item = self._book.kept.item(command)
        self._book.missing.append(f"{item} in the menu of {name}. Give its word under `items`")

    def background(self, signal: str) -> str:
        book = self._book
        for place in book.elements[signal].cells:
            shapes = Shapes({"own": ink_of(book.grid.cell(book.rest, place))})
            cell = shapes.read(book.grid.cell(self._camera.glass.pixels, place), self._camera.grey)
            if cell.ground not in ("", BLACK, GREY, UNSURE):
                return cell.ground
        return ""

    async def start(self, signal: str, gesture: str) -> str:
        """The signal's background if it is chosen, `menu` if that opens instead, or nothing."""
        await self.wordings.take()
        self.menus.before = self._camera.shot()
        await self._book.do(gesture, self._book.elements[signal].at)
        await self._camera.until(lambda: self.background(signal) or self.menus.box(), DOUBLE_CLICK)
        if self.menus.box():
            await self.menus.close()
            return "menu"
        return self.background(signal)

    async def back(self) -> None:
        await self.wordings.take()
        await self._book.do(self._book.gestures["back"])
        await asyncio.sleep(self._camera.lag + 0.1)

    async def ask(self, route: Route, *, in_vain: bool = False) -> bool:
        book = self._book
        if await self.start(route.signal, book.gestures[route.kind]) in ("", "menu"):
            return False
        self._record(by_ends(route))
        await book.do(book.gestures["end"], book.elements[route.sections[-1]].at)
        if in_vain:
            await self._time_refusal()
        await self._camera.until(lambda: not self.background(route.signal) or self.menus.box())
        if self.menus.box():
            await self.menus.close()
        if self.background(route.signal):
            await self.back()
        return True

    async def _time_refusal(self) -> None:
        book, glass = self._book, self._camera.glass
        if await glass.until(self.wordings.has_come, self._t.answer + self._camera.lag):
            late = glass.loop.time() - glass.acted - self.menus.lag
            answer = max(book.routes.answer, round(0.1 + 2 * max(0.0, late), 2))
            book.routes = book.routes.model_copy(update={"answer": answer})
            await self.wordings.take(REFUSAL, wait=0.1)

    async def set(self, route: Route) -> bool:
        t = self._t
        await t.provide(route)
        asked = await self.ask(route)
        cleared = asked and await t.until(lambda: t.is_clear(route), t.setting_time(route))
        await asyncio.sleep(t.limits.reaction + self._camera.lag)
        return cleared

    async def cancel(self, route: Route) -> bool:
        """Whether RC was offered. It waits for the sections to have their colours of rest again."""
        book, limits = self._book, self._t.limits
        if not await self.give(route.signal, "RC"):
            return False
        cells = {place for name in route.sections for place in book.elements[name].cells}
        for _ in range(round(limits.long_delay(route.kind) + 5 * limits.reaction)):
            await asyncio.sleep(1.0)
            if cells.isdisjoint(recoloured(book, book.rest, self._camera.shot())):
                break
        await asyncio.sleep(limits.reaction)
        return True
