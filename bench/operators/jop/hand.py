"""Giving one command at the desk. Nothing is clicked or confirmed that has not just been read."""

import asyncio
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from bench.config.desk import OFFICE, VOCABULARY, DeskFile
from bench.operators.base import UNKNOWN, DeskDropped, NotGiven, Reply
from bench.operators.jop.glass import Glass, uses_keys
from bench.operators.jop.messages import names_in
from bench.operators.jop.sight import Sight
from bench.operators.jop.symbols import Place
from bench.operators.jop.text import UNREAD, is_legible, strips
from bench.operators.jop.viewer import Pixels

T = TypeVar("T")

GIVEN = Reply(None)
"""An item that was chosen may still be refused, with no sign."""
DOUBLE_CLICK = 0.6
"""A desk may wait so long after a middle click, in case a second follows."""
_SETTLE = 0.08
"""A menu may come in parts, so an item is missed only after this."""


class Hand:
    def __init__(self, desk: DeskFile, glass: Glass, sight: Sight, timeout: float) -> None:
        self.committed: float | None = None
        """When the click or key went that may have given the command."""
        self.evidence: Pixels | None = None
        """The picture that made it stop."""
        self._desk, self._glass, self._sight = desk, glass, sight
        self._gestures = desk.gestures
        self._timeout = timeout
        self._names = names_in(desk)
        self._titles = {element.title for element in desk.elements.values()} - {""}
        self._signals = [name for name, each in desk.elements.items() if each.kind == "signal"]
        self._clearing: float | None = None
        """When the key went that clears the messages which are still shown."""
        self._in_vain = 0
        self._function = ""
        self._beneath: str | None = None
        """What stood where a page has its function, when none was open."""

    # Reading

    def _title(self) -> str:
        """Empty if no menu is open."""
        if self._glass.size != self._desk.picture.size:
            return ""
        [title, *_] = self._sight.font.lines(self._glass.pixels, self._desk.menu.title)
        before = self._desk.menu.abbreviation
        return title if title in self._titles or (before and title.startswith(f"{before} ")) else ""

    def _items(self) -> list[str]:
        """Down to where the menu's left edge ends."""
        (x, y, _, down), size = self._desk.menu.items, self._desk.picture.cell
        edge = (max(0, x - size[0]), y, size[0], down)
        tones = [strip.mean(axis=(0, 1)) for strip in strips(self._glass.pixels, edge, size)]
        inside = [i for i, tone in enumerate(tones) if np.abs(tone - tones[0]).max() < 40]
        count = max(inside) + 1
        return self._sight.font.lines(self._glass.pixels, self._desk.menu.items)[:count]

    def _unknown_items(self) -> list[str]:
        known = (*VOCABULARY, *self._desk.items.values())
        return [line for line in self._items() if line not in known]

    def _page(self) -> tuple[list[str], str] | None:
        """The elements and the function that an open page names."""
        page, lines = self._desk.page, self._sight.font.lines
        if page is None or self._glass.size != self._desk.picture.size:
            return None
        names, _ = self._names.split(lines(self._glass.pixels, page.element)[0], counts=False)
        if page.function is None:
            return (names, "") if names else None
        function = self._names.split(lines(self._glass.pixels, page.function)[0])[1]
        known = any(function in wordings for wordings in page.says.values())
        # The station's own labels may stand there too, but they were there before.
        new = self._beneath not in (None, function) and is_legible(function)
        self._function = function
        return (names, function) if known or (names and new) else None

    def _chosen(self, signal: str) -> str:
        """Its background as a route's start. The cursor may give it another."""
        ground, routes = self._sight.elements.background(signal), self._desk.routes
        return ground if ground in (routes.train, routes.shunt) else ""

    # Moving

    def _stop(self, why: str) -> DeskDropped:
        self.evidence = self._glass.pixels.copy()
        why = self._sight.trouble or why
        return NotGiven(why) if self.committed is None else DeskDropped(why)

    async def _until(self, so: Callable[[], T], longest: float | None = None) -> T:
        glass = self._glass
        patience = self._timeout + self._sight.life.age if longest is None else longest
        await glass.until(lambda: glass.down or so(), patience)
        if self._sight.trouble:
            raise self._stop("")
        return so()

    async def _do(self, gesture: str, at: Place | None = None, *, commits: bool = False) -> None:
        """The pointer then leaves, so that it hides nothing."""
        if self._sight.trouble:
            raise self._stop("")
        before = self._glass.acted
        try:
            await self._glass.do(gesture, at)
            self._glass.move(self._desk.picture.park)
        except DeskDropped as error:
            why = str(error)
        else:
            why = ""
        finally:
            if commits and self._glass.acted != before:
                self.committed = self._glass.acted
        if why:
            raise self._stop(why)

    async def _on(self, name: str, gesture: str, *, commits: bool = False) -> None:
        spot = await self._until(lambda: self._sight.elements.spot(name))
        if spot is None:
            raise self._stop(f"{name} is covered, or is not drawn where it was learnt")
        if uses_keys(gesture):
            await self.clear_messages()
        await self._do(gesture, spot, commits=commits)

    def _timed(self, gesture: str = "") -> None:
        now = self._glass.loop.time()
        if not _pause(gesture):
            self._sight.life.answered(now, now - self._glass.acted)

    @property
    def _moment(self) -> float:
        """After which a desk that has not answered is taken to do nothing."""
        return 1.5 * self._sight.life.age + 0.25

    # Messages

    async def clear_messages(self) -> None:
        """Only those that have been read. The keyboard is free afterwards."""
        sight, foot = self._sight, self._sight.foot
        while foot.shown and foot.readable:
            if not self.is_clearing:
                in_vain = self._clearing is not None and sight.foot_changed < self._clearing
                self._in_vain = (self._in_vain + 1) * in_vain
                if self._in_vain > 1:
                    foot.not_cleared()
                await self._do(self._gestures.clear, self._desk.picture.park)
                self._clearing = self._glass.acted
            if not foot.is_full:
                return
            await self._until(lambda: not self.is_clearing, self._moment)
            await self._until(lambda: not sight.trouble)

    @property
    def is_clearing(self) -> bool:
        sent, now = self._clearing, self._glass.loop.time()
        return sent is not None and self._sight.foot_changed < sent > now - self._moment

    # Menus and pages

    async def tidy(self) -> None:
        """Close whatever is open."""
        for _ in range(3):
            if self._page():
                await self._close(self._gestures.decline, self._page)
            elif self._title():
                await self._close(self._gestures.back, self._title)
            else:
                self._beneath = self._function
                return
        raise self._stop("a menu or a page does not close")

    async def _close(self, gesture: str, is_open: Callable[[], object]) -> None:
        if uses_keys(gesture):
            await self.clear_messages()
        await self._do(gesture, self._desk.picture.park)
        await self._until(lambda: not is_open(), 2 * self._moment)

    async def back_out(self) -> None:
        """After trouble: of a menu with a strange title too, and of a start that was chosen."""
        if not self._page():
            await self._close(self._gestures.back, self._title)
        await self.tidy()

    async def open_menu(self, name: str) -> None:
        element, foot = self._desk.elements[name], self._sight.foot
        gesture = self._gestures.signal_menu if element.kind == "signal" else self._gestures.menu
        await self._drop_choice()
        self._sight.menu_expected = True
        await self._on(name, gesture)

        def swallowed() -> bool:
            return uses_keys(gesture) and bool(foot.shown) and not self.is_clearing

        if await self._until(lambda: self._title() or swallowed()) is True:
            await self._until(self._title, self._moment)
        if not (title := self._title()):
            raise self._stop(f"no menu opened on {name}")
        self._timed()
        self._glass.leave(self._desk.picture.park)
        if title != element.title and not await self._until(
            lambda: self._title() == element.title, _SETTLE
        ):
            raise self._stop(f"the menu at the place of {name} is titled {title}")

    async def _drop_choice(self) -> None:
        """With a start chosen, the next click would end a route."""
        if any(map(self._chosen, self._signals)):
            await self._close(self._gestures.back, self._title)

    async def command(self, name: str, command: str, *, risky: bool | None = None) -> Reply:
        item = self._desk.items.get(command, command)
        await self.open_menu(name)
        await self._until(lambda: item in self._items(), _SETTLE)
        if item not in self._items() and any(is_like(line, item) for line in self._unknown_items()):
            # The cursor may still be on it.
            await self._until(lambda: item in self._items(), self._moment)
        items = self._items()
        if item not in items:
            for line in self._unknown_items():
                if is_like(line, item):
                    remedy = "if it is another, list it under `items` in the desk file"
                    raise self._stop(f"{line} in the menu of {name} may be {item}; {remedy}")
            await self.tidy()
            known = command in self._desk.items
            return Reply(False, f"the menu of {name} does not offer {item}" if known else UNKNOWN)
        (x, y, _, _), (across, down) = self._desk.menu.items, self._desk.picture.cell
        spot = (x + 3 * across // 2, y + items.index(item) * down + down // 2)
        if uses_keys(self._gestures.choose):
            await self.clear_messages()
        await self._do(self._gestures.choose, spot, commits=True)
        risky = command in self._desk.risky if risky is None else risky
        if not await self._until(lambda: self._page() or not self._title()):
            self._unless_swallowed()
            raise self._stop(f"the menu of {name} stayed open after {item}")
        if risky:
            await self._until(lambda: self._page() or self._refusal())
        if self._page():
            self._timed()
            self.committed = None
            await self._confirm(name, command)
        elif risky and not self._refusal():
            raise self._stop(f"no page that can be read opened for {item} on {name}")
        return Reply(False, why) if (why := self._refusal()) else GIVEN

    def _unless_swallowed(self) -> None:
        """Nothing came of the last click. On some desks, a message stops the mouse too."""
        if self._sight.foot.shown and not self._refusal():
            self.committed = None
            raise self._stop("a message came in the way")

    def _refusal(self) -> str:
        at, line = self._sight.refusal
        return line if self.committed is not None and at >= self.committed else ""

    def _page_fault(self, name: str, command: str) -> str:
        assert self._desk.page
        names, function = self._page() or ([], "")
        says = self._desk.page.says
        if name != OFFICE and name not in names:
            return f"the page for {command} on {name} names {', '.join(names) or 'no element'}"
        anothers = any(function in wordings for wordings in says.values())
        if function not in says.get(command, ()) and (command in says or anothers):
            return f"the page for {command} on {name} is for another function: {function}"
        return ""

    async def _confirm(self, name: str, command: str) -> None:
        # A mark beside its words may flash.
        patience = 1.2 * self._desk.picture.flash
        if not await self._until(lambda: not self._page_fault(name, command), patience):
            raise self._stop(self._page_fault(name, command))
        if uses_keys(self._gestures.confirm):
            await self.clear_messages()
        await self._do(self._gestures.confirm, commits=True)
        if not await self._until(lambda: not self._page()):
            # It is declined next, and so nothing has been given.
            self.committed = None
            raise self._stop(f"the page for {command} on {name} stayed open")
        self._timed()

    async def release(self, sections: Sequence[str]) -> Reply:
        """NUZ: mark each section that can be marked, then start the timer at the office."""
        marked, reply = [], Reply(False, UNKNOWN)
        for section in sections:
            self.committed = None
            mark = await self.command(section, "NUZ", risky=False)
            if not mark.refused:
                marked.append(section)
            elif section == sections[0]:
                reply = mark
        if marked:
            self.committed = None
            reply = await self.command(OFFICE, "NUZ")
        for section in marked if reply.refused else ():
            await self.command(section, "ZNUZ", risky=False)
        return reply

    # Routes

    async def route(self, signal: str, kind: str, via: Sequence[str], end: str) -> Reply:
        routes, background = self._desk.routes, self._chosen
        await self._drop_choice()
        gesture = getattr(self._gestures, kind)
        await self._on(signal, gesture)
        patience = self._moment + _pause(gesture) if routes.no_start == "nothing" else None
        if await self._until(lambda: background(signal) or self._title(), patience):
            self._timed(gesture)
        elif patience is None:
            raise self._stop(f"nothing came of choosing {signal}")
        if self._title() or background(signal) != getattr(routes, kind):
            await self.back_out()
            return Reply(False, f"the desk starts no {kind} route from {signal}")
        for name in via:
            await self._on(name, self._gestures.via)
            await asyncio.sleep(_pause(self._gestures.via))
        await self._on(end, self._gestures.end, commits=True)
        await self._until(
            lambda: self._title() or self._refusal() or not background(signal), self._moment
        )
        if self._title() == self._desk.elements[end].title != "":
            await self.tidy()
            await self._drop_choice()
            return Reply(False, f"the desk ends no route from {signal} at {end}")
        if background(signal):
            self._unless_swallowed()
        if routes.answer:
            await self._until(self._refusal, routes.answer)
        await self.tidy()
        await self._drop_choice()
        return Reply(False, why) if (why := self._refusal()) else GIVEN


def _pause(gesture: str) -> float:
    return DOUBLE_CLICK if gesture.casefold() == "middle" else 0.0


def is_like(line: str, item: str) -> bool:
    """Whether it could be that item, with some letters unread, or one misread or lost."""
    if len(line) != len(item):
        return line in (item[:index] + item[index + 1 :] for index in range(len(item)))
    wrong = [read for read, letter in zip(line, item, strict=True) if read not in (letter, UNREAD)]
    return len(wrong) <= (UNREAD not in line)
