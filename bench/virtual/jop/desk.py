"""The desk as a whole: mouse and keys in, a picture out."""

import asyncio
import math

from bench.base.errors import InputError, Problem, printable, suggest
from bench.virtual.jop.canvas import Canvas, Layer, Pixels
from bench.virtual.jop.dialogue import Dialogue
from bench.virtual.jop.faults import parse_fault
from bench.virtual.jop.feed import Feed, Watcher
from bench.virtual.jop.look import At, Look
from bench.virtual.jop.plan import OFFICE, Plan
from bench.virtual.jop.relief import Relief
from bench.virtual.jop.windows import CONFIRM, Window, Windows
from bench.virtual.unit import VirtualUnit

BEAT = 0.5
_DOUBLE_CLICK = 0.4
_LEFT, _MIDDLE, _RIGHT = 1, 2, 4
_ENTER, _KEYPAD_ENTER, _ESCAPE, _BACKSPACE = 0xFF0D, 0xFF8D, 0xFF1B, 0xFF08
_F1, _F2 = 0xFFBE, 0xFFBF


class Jop:
    """Made inside a running loop. It wakes on each beat, and when the unit has run a cycle."""

    def __init__(self, unit: VirtualUnit, look: Look, time_of_day: float) -> None:
        self._unit = unit
        self._look = look
        self._loop = asyncio.get_running_loop()
        self._plan = Plan(unit.station, look)
        self._canvas = Canvas(look, self._plan.grid)
        self._relief = Relief(unit, self._plan, self._canvas)
        self._windows = Windows(look, self._plan)
        self._dialogue = Dialogue(unit, look)
        self._window = Window({}, {})
        self._at: At = (0, 0)
        self._buttons = 0
        self._middle_click = (-math.inf, self._at)
        self._began, self._time_of_day = self._loop.time(), int(time_of_day)
        self._beats = 0
        self._closed = False
        self._draw_beat()
        self._draw()
        self._canvas.flush()
        self._feed = Feed(self._canvas.pixels, look)
        self._timer = self._loop.call_at(self._began + BEAT, self._beat)
        unit.watchers.append(self._refresh)

    @property
    def pixels(self) -> Pixels:
        """Changed in place, until the picture changes its size. Not to be modified."""
        return self._feed.pixels

    def watch(self, callback: Watcher) -> None:
        self._feed.watchers.append(callback)

    def place(self, name: str) -> tuple[int, int]:
        """The x and y of a pixel in the middle of one of the cells where it is drawn."""
        station = self._unit.station
        if name in station.diamonds:
            name = station.diamonds[name].section
        elif name == "office" and name not in station.kinds:
            name = OFFICE
        elif name not in station.kinds:
            remedy = suggest(name, [*station.kinds, "office"])
            raise InputError(Problem("", None, f"the desk has no {printable(name)}", remedy))
        column, row = self._plan.middle(self._dialogue.fault.drawn_at(name))
        width, height = self._look.cell
        return self._feed.from_source(column * width + width // 2, row * height + height // 2)

    def pointer(self, x: int, y: int, buttons: int) -> None:
        """A button acts as it goes down."""
        if self._closed:
            return
        x, y = self._feed.to_source(x, y)
        self._at = x // self._look.cell[0], y // self._look.cell[1]
        pressed, self._buttons = buttons & ~self._buttons, buttons
        if self._look.cursor:
            self._canvas.move_cursor(self._at)
        if pressed & _RIGHT:
            self._dialogue.back()
        elif pressed & _LEFT:
            self._left()
        elif pressed & _MIDDLE and self._look.middle_button:
            now, (then, where) = self._loop.time(), self._middle_click
            twice = where == self._at and now - then <= _DOUBLE_CLICK
            self._middle_click = (-math.inf if twice else now, self._at)
            self._middle(twice=twice)
        if pressed:
            self._draw()
        elif self._dialogue.menu:
            self._draw_window()
        self._feed.send(self._canvas.flush())

    def key(self, keysym: int, down: bool) -> None:
        if self._closed or not down:
            return
        dialogue = self._dialogue
        keysym = _ENTER if keysym == _KEYPAD_ENTER else keysym
        if dialogue.messages:
            if keysym == _ENTER:
                del dialogue.messages[: self._look.message_lines]
        elif keysym == _ESCAPE:
            dialogue.back()
        elif (page := dialogue.page) and self._look.confirms_by == "keys":
            if keysym == _ENTER and page.typed == "ASDF":
                dialogue.confirm(page)
            elif keysym == _ENTER:
                dialogue.back()
            elif keysym == _BACKSPACE:
                page.typed = page.typed[:-1]
            elif 0x20 <= keysym < 0x7F:
                page.typed = (page.typed + chr(keysym).upper())[:16]
        elif keysym == _ENTER:
            self._left()
        elif keysym in (_F1, _F2):
            self._middle(twice=keysym == _F2)
        self._refresh()

    def fault(self, text: str | None) -> None:
        """Replaces the fault that stands. None ends it."""
        fault = self._dialogue.fault = parse_fault(text, self._unit.station)
        if self._closed:
            return
        self._relief.suffer(fault)
        covered = fault.kind == "covered"
        self._canvas.put(Layer.FOREIGN, "", self._windows.foreign() if covered else {})
        self._draw()
        rects = self._canvas.flush()
        self._feed.distort(frozen=fault.kind == "frozen", resized=fault.kind == "resized")
        self._feed.send(rects)

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            self._timer.cancel()
            self._feed.close()
            self._unit.watchers.remove(self._refresh)

    def _element(self) -> str | None:
        """The one that answers at the pointer."""
        place = self._plan.owners.get(self._at)
        hidden = any(self._canvas.covers(each, self._at) for each in (Layer.FOREIGN, Layer.WINDOW))
        return None if place is None or hidden else self._dialogue.fault.answering_at(place)

    def _left(self) -> None:
        dialogue, target = self._dialogue, self._window.targets.get(self._at)
        if self._canvas.covers(Layer.FOREIGN, self._at):
            return
        if dialogue.page:
            if target == CONFIRM:
                dialogue.confirm(dialogue.page)
            elif target is not None:
                dialogue.back()
        elif dialogue.menu:
            if target is not None:
                dialogue.choose(dialogue.menu, dialogue.menu.offers[target])
            elif self._at not in self._window.cells:
                dialogue.back()
        elif name := self._element():
            dialogue.pick(name, "train")

    def _middle(self, *, twice: bool) -> None:
        dialogue, name = self._dialogue, self._element()
        if name is None or dialogue.page:
            return
        if twice:
            dialogue.open_menu(name)
        elif not dialogue.menu:
            dialogue.pick(name, "shunt")

    def _refresh(self) -> None:
        self._draw()
        self._feed.send(self._canvas.flush())

    def _draw(self) -> None:
        dialogue = self._dialogue
        dialogue.follow_unit()
        grounds = {}
        if choice := dialogue.choice:
            ground = "green" if choice.kind == "train" else "white"
            grounds = dict.fromkeys((choice.signal, *choice.via), ground)
        self._relief.update(dialogue.marks, grounds)
        self._canvas.put(Layer.STATUS, "messages", self._windows.messages(dialogue.messages))
        self._draw_window()

    def _draw_window(self) -> None:
        dialogue = self._dialogue
        if dialogue.page:
            station = dialogue.wording.station
            self._window = self._windows.page(dialogue.page, station, self._loop.time())
        elif dialogue.menu:
            self._window = self._windows.menu(dialogue.menu, self._at)
        else:
            self._window = Window({}, {})
        self._canvas.put(Layer.WINDOW, "", self._window.cells)

    def _beat(self) -> None:
        now = self._loop.time()
        # A loop on the wall clock may call a little early, or very late.
        self._beats = max(self._beats + 1, int((now - self._began) / BEAT))
        self._timer = self._loop.call_at(self._began + (self._beats + 1) * BEAT, self._beat)
        self._draw_beat()
        if page := self._dialogue.page:
            if now >= page.lapses:
                self._dialogue.back()
            self._draw_window()
        self._feed.send(self._canvas.flush())

    def _draw_beat(self) -> None:
        seconds, half = divmod(self._beats, 2)
        self._relief.flash(not half)
        self._canvas.put(Layer.STATUS, "bars", self._windows.bars(self._beats))
        if not half:
            clock = self._windows.clock(self._time_of_day + seconds)
            self._canvas.put(Layer.STATUS, "clock", clock)


def open_jop(unit: VirtualUnit, look: Look, *, time_of_day: float = 8 * 3600) -> Jop:
    """`time_of_day` is what its clock starts from, in seconds."""
    return Jop(unit, look, time_of_day)
