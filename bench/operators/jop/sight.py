"""Watching the desk: each picture is read, and is believed once the bars have turned after it."""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple, Protocol

from bench.base.timing import Bracket
from bench.config.desk import DeskFile
from bench.operators.jop.elements import Elements, Look
from bench.operators.jop.flashing import Flashing, Open
from bench.operators.jop.glass import Glass
from bench.operators.jop.life import Life
from bench.operators.jop.messages import REFUSAL, Foot, Message
from bench.operators.jop.symbols import touches
from bench.operators.jop.text import Font
from bench.operators.jop.viewer import Rect


class Sample(NamedTuple):
    read: Bracket
    """The desk showed this at some instant in here."""
    excused: float
    """The part of the time since the last sample that is no gap: lag, and the bench's own menus."""
    changed: dict[str, Look]
    messages: list[tuple[Message, str]]
    """Those that came since the last sample."""
    foot_readable: bool


class Onlooker(Protocol):
    def sampled(self, sample: Sample) -> None: ...

    def dropped(self, reason: str) -> None: ...


class _Moment(NamedTuple):
    at: float
    age: float
    excused: float
    foot_readable: bool


class Sight:
    def __init__(self, desk: DeskFile, glass: Glass, onlooker: Onlooker) -> None:
        self.font = Font(desk.font, desk.picture.cell)
        self.elements = Elements(desk)
        self.life = Life(desk.picture)
        self.foot = Foot(desk, self.font)
        self.foot_changed = -math.inf
        self.refusal = (-math.inf, "")
        """The last one, and when it came."""
        self.menu_expected = False
        self._desk, self._glass, self._onlooker = desk, glass, onlooker
        self._flashing = Flashing(desk)
        self._moments: deque[_Moment] = deque()
        self._messages: deque[tuple[float, Message, str]] = deque()
        self._away_since: float | None = None
        self._excused = 0.0
        self._last = -math.inf
        glass.on_frame, glass.on_lost = self._frame, self._lost

    @property
    def trouble(self) -> str:
        """Why the picture cannot be trusted now; empty if it can."""
        if self._glass.down:
            return self._glass.down
        if self._glass.size != self._desk.picture.size:
            sizes = ("{}x{}".format(*size) for size in (self._glass.size, self._desk.picture.size))
            return "the picture is {}, but was learnt at {}".format(*sizes)
        return "" if self.life.is_live(self._glass.loop.time()) else self.life.trouble

    @contextmanager
    def looking_away(self) -> Iterator[None]:
        """While the bench's own menus, pages and pointer cover the picture."""
        self._away_since = since = self._glass.loop.time()
        try:
            yield
        finally:
            now, self._away_since = self._glass.loop.time(), None
            self._flashing.resume(since, now, self.elements.looks)
            self._excused += now - since
            self.menu_expected = False
            if not self.trouble:
                self._read_foot(now)
                self._note(now)

    def _lost(self, reason: str) -> None:
        self._forget()
        self._onlooker.dropped(reason)

    def _forget(self) -> None:
        """Nothing vouches for the pictures since the bars last turned."""
        self.life.forget()
        self._moments.clear()

    def _frame(self, changed: Sequence[Rect]) -> None:
        pixels, now = self._glass.pixels, self._glass.loop.time()
        if self._glass.size != self._desk.picture.size:
            return self._forget()
        turned = touches(changed, self._desk.picture.bars) and self.life.update(now, pixels)
        names = self.elements.update(pixels, changed)
        foot = self.foot.settings is not None and touches(changed, self.foot.settings.area)
        if foot:
            self._read_foot(now)
        if self._away_since is None:
            self._flashing.saw(now, {name: self.elements.looks[name] for name in names})
            if turned or names or foot:
                self._note(now)
        if turned:
            self._believe(now)

    def _read_foot(self, now: float) -> None:
        before = self.foot.shown
        for message, line in self.foot.update(self._glass.pixels, covered=self.menu_expected):
            self._messages.append((now, message, line))
            if message.kind == REFUSAL:
                self.refusal = now, line
        if self.foot.shown != before:
            self.foot_changed = now

    def _note(self, now: float) -> None:
        # Behind a full foot, an alarm may be waiting.
        if not self.foot.is_full and self.life.is_live(now):
            self._moments.append(_Moment(now, self.life.age, self._excused, self.foot.readable))
            self._excused = 0.0

    def _believe(self, now: float) -> None:
        excused = 0.0
        while self._moments:
            moment = self._moments[0]
            changed = self._flashing.at(moment.at, self._away_since or now)
            if changed is Open.WAIT:
                break
            self._moments.popleft()
            excused += moment.excused
            if isinstance(changed, Open):
                excused += min(moment.at - self._last, self._desk.picture.flash)
            else:
                self._tell(moment, changed, excused)
                excused = 0.0
            self._last = moment.at
        if self._moments:
            self._moments[0] = self._moments[0]._replace(excused=self._moments[0].excused + excused)
        else:
            self._excused += excused

    def _tell(self, moment: _Moment, changed: dict[str, Look], excused: float) -> None:
        messages = []
        while self._messages and self._messages[0][0] <= moment.at:
            messages.append(self._messages.popleft()[1:])
        read = Bracket(moment.at - moment.age, moment.at)
        sample = Sample(read, excused + self.life.lag, changed, messages, moment.foot_readable)
        self._onlooker.sampled(sample)
