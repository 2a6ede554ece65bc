"""The desk's picture as it comes, and its mouse and keyboard. It knows nothing of a JOP."""

import asyncio
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from bench.base.errors import RigError
from bench.config.desk import BUTTONS, KEYS, parse_pixel
from bench.operators.base import DeskDropped
from bench.operators.jop.symbols import Place
from bench.operators.jop.viewer import Pixels, Rect, Viewer

T = TypeVar("T")

_PAUSE = 0.01
"""After each move of the hand, so that a KVM's USB does not run two into one."""
_RETRY = 0.25


def uses_keys(gesture: str) -> bool:
    words = gesture.casefold().split()
    return any(word not in (*BUTTONS, "twice") and not parse_pixel(word) for word in words)


class Glass:
    """Connects again by itself. `on_frame` and `on_lost` are its owner's to set."""

    def __init__(self, viewer: Viewer) -> None:
        self.viewer = viewer
        self.loop = asyncio.get_running_loop()
        self.pixels: Pixels = np.zeros((1, 1, 3), np.uint8)
        self.down = "it is not connected"
        """Why there is no picture; empty if there is one."""
        self.fatal: RigError | None = None
        self.on_frame: Callable[[Sequence[Rect]], None] = lambda changed: None
        self.on_lost: Callable[[str], None] = lambda reason: None
        self.acted = 0.0
        """When the last button or key went down."""
        self._at = (0, 0)
        self._looking: list[Callable[[], None]] = []
        self._reconnecting: asyncio.Task[None] | None = None

    @property
    def size(self) -> Place:
        return self.pixels.shape[1], self.pixels.shape[0]

    async def open(self) -> None:
        await self.viewer.open(self)

    async def close(self) -> None:
        if task := self._reconnecting:
            task.cancel()
            await asyncio.wait([task])
        await self.viewer.close()

    def shown(self, pixels: Pixels, changed: Sequence[Rect]) -> None:
        anew = self.down or pixels.shape != self.pixels.shape
        self.pixels, self.down = pixels, ""
        self.on_frame([(0, 0, *self.size)] if anew else changed)
        self.stir()

    def lost(self, reason: str) -> None:
        self.down = reason
        self.on_lost(reason)
        self.stir()
        if self._reconnecting is None or self._reconnecting.done():
            self._reconnecting = self.loop.create_task(self._reconnect())

    async def _reconnect(self) -> None:
        while self.down and not self.fatal:
            await asyncio.sleep(_RETRY)
            try:
                await self.viewer.open(self)
            except DeskDropped as error:
                self.down = str(error)
            except RigError as error:
                self.down, self.fatal = str(error), error

    def stir(self) -> None:
        for look in list(self._looking):
            look()

    async def until(self, so: Callable[[], T], longest: float) -> T:
        """The first true result, asked at each picture; else the result when the time is over."""
        if result := so():
            return result
        answer: asyncio.Future[T] = self.loop.create_future()

        def look(last: bool = False) -> None:
            if not answer.done() and ((result := so()) or last):
                answer.set_result(result)

        timer = self.loop.call_later(longest, look, True)
        self._looking.append(look)
        try:
            return await answer
        finally:
            self._looking.remove(look)
            timer.cancel()

    def move(self, to: Place) -> None:
        self._at = to
        self.viewer.pointer(*to, 0)

    def leave(self, park: Place) -> None:
        """A desk may have put the pointer on its menu, and passes over a move to the same pixel."""
        self.move((park[0] ^ 1, park[1]))
        self.move(park)

    async def do(self, gesture: str, at: Place | None = None) -> None:
        """Raises `DeskDropped` if the connection is lost."""
        words = gesture.casefold().split()
        words = [words[i - 1] if word == "twice" else word for i, word in enumerate(words)]
        for word in ([f"{at[0]},{at[1]}"] if at else []) + words:
            if place := parse_pixel(word):
                self.move(place)
            else:
                self._press(word)
            await asyncio.sleep(_PAUSE)

    def _press(self, word: str) -> None:
        """Down and up at once, so that an interrupted run leaves nothing held."""
        self.acted = self.loop.time()
        if word in BUTTONS:
            self.viewer.pointer(*self._at, BUTTONS[word])
            self.viewer.pointer(*self._at, 0)
        else:
            self.viewer.key(KEYS.get(word) or ord(word), True)
            self.viewer.key(KEYS.get(word) or ord(word), False)
