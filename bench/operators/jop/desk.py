"""A JOP as an operator's desk: one gesture at a time, on a picture that is known to be live."""

import asyncio
import contextlib
from collections.abc import Awaitable, Callable

from bench.base.errors import RigError
from bench.base.timing import Bracket
from bench.config.desk import DeskFile
from bench.operators.base import DeskDropped, NotGiven, PictureDesk, PictureSettings, Reply
from bench.operators.jop.glass import Glass
from bench.operators.jop.hand import GIVEN, Hand
from bench.operators.jop.sight import Onlooker, Sight
from bench.operators.jop.viewer import Pixels, Viewer

_TRIES = 3
_QUIET = 0.2
"""Messages are cleared only after this, so that none is cleared as it appears, unseen."""


class JopDesk(PictureDesk):
    def __init__(self, desk: DeskFile, viewer: Viewer, settings: PictureSettings) -> None:
        self.file, self.viewer, self.settings = desk, viewer, settings
        self.wants_labelling = False
        """The record has no labelled picture of it yet."""
        self.is_busy = False
        """A gesture is under way, and has a deadline of its own."""
        self._turn = asyncio.Lock()
        self._keeper: asyncio.Task[None] | None = None

    async def open(self, onlooker: Onlooker) -> None:
        """Raises `RigError`."""
        self.glass = Glass(self.viewer)
        self.sight = Sight(self.file, self.glass, onlooker)
        self.hand = Hand(self.file, self.glass, self.sight, self.settings.timeout)
        try:
            await self.glass.open()
        except DeskDropped as error:
            raise RigError(f"the desk cannot be reached: {error}") from None
        if self.glass.size == self.file.picture.size:
            self.glass.move(self.file.picture.park)
        self._keeper = self.glass.loop.create_task(self._keep_foot_clear())

    async def close(self) -> None:
        if self._keeper:
            self._keeper.cancel()
            await asyncio.wait([self._keeper])
            await self.glass.close()

    def picture(self) -> Pixels:
        """The one that stopped the last gesture, or else the latest."""
        evidence, self.hand.evidence = self.hand.evidence, None
        return self.glass.pixels.copy() if evidence is None else evidence

    def down(self, why: str = "") -> RigError:
        why = self.sight.trouble or why
        return self.glass.fatal or RigError(
            f"the desk cannot be read: {why.rstrip('.')}. Put it right, and go on with --resume."
        )

    async def work(self, gesture: Callable[[Hand], Awaitable[Reply]]) -> tuple[Reply, Bracket]:
        """Tried again for as long as it cannot have been given. Raises `RigError`."""
        async with self._turn:
            tries, deadline = 0, self.glass.loop.time() + self.settings.down_after
            while True:
                await self._live(deadline)
                try:
                    return await self._once(gesture)
                except NotGiven:
                    tries += not self.sight.trouble
                    if tries >= _TRIES:
                        raise
                    self.hand.evidence = None

    async def time_the_picture(self) -> None:
        """Open a menu and close it again: how long that takes bounds the picture's age."""
        titled = [
            name for name, element in self.file.elements.items() if element.title and element.at
        ]
        if not titled:
            raise RigError("the desk file has no element with a menu. Run `desk learn` again.")

        async def glance(hand: Hand) -> Reply:
            seen = (name for name in titled if self.sight.elements.spot(name))
            await hand.open_menu(next(seen, titled[0]))
            await hand.tidy()
            return GIVEN

        await self.work(glance)

    async def _live(self, deadline: float) -> None:
        glass = self.glass
        await glass.until(
            lambda: glass.fatal or not self.sight.trouble, deadline - glass.loop.time()
        )
        if self.sight.trouble:
            raise self.down()

    async def _once(self, gesture: Callable[[Hand], Awaitable[Reply]]) -> tuple[Reply, Bracket]:
        hand, loop = self.hand, self.glass.loop
        began, hand.committed = loop.time(), None
        await hand.clear_messages()
        with self.sight.looking_away():
            self.is_busy = True
            try:
                await hand.tidy()
                reply = await gesture(hand)
                with contextlib.suppress(DeskDropped):
                    self.glass.leave(self.file.picture.park)
            except DeskDropped:
                evidence = hand.evidence
                with contextlib.suppress(DeskDropped):
                    await hand.back_out()
                hand.evidence = evidence
                raise
            finally:
                self.is_busy = False
        return reply, Bracket(began if hand.committed is None else hand.committed, loop.time())

    async def _keep_foot_clear(self) -> None:
        sight, foot, hand = self.sight, self.sight.foot, self.hand
        while True:
            if await self.glass.until(lambda: foot.shown and not sight.trouble, 3600.0):
                await self.glass.until(lambda: foot.is_full, _QUIET)
                async with self._turn:
                    with contextlib.suppress(DeskDropped):
                        await hand.clear_messages()
                await self.glass.until(lambda: not foot.shown, _QUIET)
