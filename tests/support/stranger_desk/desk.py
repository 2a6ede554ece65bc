"""The desk itself: its mouse, its keyboard and its clock."""

import asyncio
from collections import deque
from datetime import datetime, timedelta

from tests.support.stranger_desk import chrome, overlays
from tests.support.stranger_desk.canvas import BLANK, Canvas, write
from tests.support.stranger_desk.glyphs import Glyphs
from tests.support.stranger_desk.plans import NEIGHBOUR, plan_of
from tests.support.stranger_desk.relief import Relief
from tests.support.stranger_desk.styles import STYLES
from tests.support.stranger_desk.work import Work

BEAT = 0.5
DOUBLE_CLICK = 0.25
PAGE_LAPSES = 120.0
_SWITCHED_ON = datetime(2026, 3, 9, 8, 41, 17)
_BACKSPACE, _UP, _DOWN = 0xFF08, 0xFF52, 0xFF54
_ARROWS = {0xFF51: (-1, 0), _UP: (0, -1), 0xFF53: (1, 0), _DOWN: (0, 1)}
_KEYS = {0xFF0D: "left", 0xFF8D: "left", 0xFFBE: "middle", 0xFFBF: "menu", 0xFF1B: "right"}
_BUTTONS = {1: "left", 2: "middle", 4: "right"}


class StrangerDesk:
    """Made inside a running loop. `style` is a name in `STYLES`.

    `pixels` changes in place. `places` has the (x, y) of `office` and of each element drawn.
    """

    def __init__(self, unit, style):
        self._style = style = STYLES[style]
        self._loop = asyncio.get_running_loop()
        self._began = self._loop.time()
        self._plan = plan = plan_of(unit.station, style)
        self._glyphs = glyphs = Glyphs(style)
        self._canvas = canvas = Canvas(glyphs, plan.columns, plan.rows, style.margins)
        self._work = Work(unit, plan, style, self._loop, lambda: f"{self._time():%H:%M:%S}")
        self._relief, self._reliefs = Relief(plan, style, self._work), {}
        self.pixels = canvas.pixels
        self.places = {
            name: self._middle(*cell)
            for name, cell in plan.places.items()
            if not name.startswith(NEIGHBOUR)
        }
        height, width, _ = self.pixels.shape
        if style.window:
            canvas.base[:] = self.pixels[:] = chrome.main_window(width, height, plan.title)
            self._page_canvas, self._page_image = Canvas(glyphs, 85, 28), None
            self._page_at = (
                (width - chrome.PAGE_SIZE[0]) // 2,
                (height - chrome.PAGE_SIZE[1]) // 2,
            )
        self._sprite = chrome.pointer_sprite(glyphs)
        self._at = self._mouse = self._middle(plan.columns * 3 // 4, 2)
        """Where the program takes the pointer to be, and where the mouse last put it."""
        self._buttons = self._beat = 0
        self._menu = self._dialogue = self._middle_click = None
        self._watchers, self._events, self._closed = [], deque(), False
        self._work.poll()
        self._draw()
        self._poll_timer = self._loop.call_later(style.poll, self._poll)
        self._beat_timer = self._loop.call_later(BEAT, self._tick)

    def watch(self, callback):
        """Call `callback(pixels, [(left, top, width, height), ...])` on each change.

        Returns a function that stops the calls.
        """
        self._watchers.append(callback)
        return lambda: self._watchers.remove(callback) if callback in self._watchers else None

    def pointer(self, x, y, buttons):
        """`buttons` are those held down: 1 left, 2 middle, 4 right."""
        height, width, _ = self.pixels.shape
        self._mouse = (min(max(x, 0), width - 1), min(max(y, 0), height - 1))
        if self._style.cursor == "arrow":
            self._draw()
        self._queue(self._on_pointer, self._mouse, buttons)

    def key(self, keysym, down):
        if down:
            self._queue(self._on_key, keysym)

    def close(self):
        self._closed = True
        self._poll_timer.cancel()
        self._beat_timer.cancel()
        self._watchers.clear()

    def _time(self):
        return _SWITCHED_ON + timedelta(seconds=self._beat * BEAT)

    def _middle(self, column, row):
        x, y = self._canvas.corner(column, row)
        return x + self._glyphs.width // 2, y + self._glyphs.height // 2

    def _queue(self, *event):
        # Timers due at one instant may run in any order, so each takes the oldest event.
        if not self._closed:
            self._events.append(event)
            self._loop.call_later(self._style.lag, self._handle)

    def _handle(self):
        handler, *arguments = self._events.popleft()
        if not self._closed:
            handler(*arguments)
            self._draw()

    def _poll(self):
        self._poll_timer = self._loop.call_later(self._style.poll, self._poll)
        if self._work.poll():
            self._reliefs.clear()
            self._draw()

    def _tick(self):
        now = self._loop.time()
        self._beat = max(self._beat + 1, int((now - self._began) / BEAT))
        self._beat_timer = self._loop.call_at(self._began + (self._beat + 1) * BEAT, self._tick)
        page = self._dialogue
        if page and not page.is_note and now - page.opened >= PAGE_LAPSES:
            self._dialogue = None
        self._draw()

    def _on_pointer(self, at, buttons):
        before, self._buttons, self._at = self._buttons, buttons, at
        acting = buttons & ~before if self._style.acts_on_press else before & ~buttons
        for bit, gesture in _BUTTONS.items():
            if not acting & bit:
                continue
            if self._dialogue:
                self._click_dialogue(gesture)
            elif self._work.messages and self._style.messages_stop_mouse:
                pass
            elif gesture != "middle":
                self._settle_middle()
                self._gesture(gesture, at)
            elif self._middle_click and self._middle_click[1] == self._canvas.cell_at(*at):
                self._middle_click[0].cancel()
                self._middle_click = None
                self._gesture("menu", at)
            else:
                self._settle_middle()
                timer = self._loop.call_later(DOUBLE_CLICK, self._settle_middle)
                self._middle_click = (timer, self._canvas.cell_at(*at))

    def _settle_middle(self):
        """A middle click that no second one followed."""
        if self._middle_click and not self._closed:
            (timer, cell), self._middle_click = self._middle_click, None
            timer.cancel()
            self._gesture("middle", self._middle(*cell))
            self._draw()

    def _on_key(self, keysym):
        gesture, menu = _KEYS.get(keysym), self._menu
        column, row = self._canvas.cell_at(*self._at)
        if self._work.messages:
            if gesture == "left":
                del self._work.messages[: self._style.message_lines]
        elif self._dialogue:
            self._type(keysym, gesture)
        elif gesture:
            self._settle_middle()
            self._gesture(gesture, self._at)
        elif menu and keysym in (_UP, _DOWN):
            rows = sorted(menu.items, reverse=keysym == _UP)
            index = min(rows.index(row) + 1, len(rows) - 1) if row in rows else 0
            self._warp(menu.left + 2, rows[index])
        elif keysym in _ARROWS and not menu:
            dx, dy = _ARROWS[keysym]
            if self._canvas.holds(column + dx, row + dy):
                self._warp(column + dx, row + dy)

    def _warp(self, column, row):
        self._at = self._mouse = self._middle(column, row)

    def _gesture(self, gesture, at):
        work, cell = self._work, self._canvas.cell_at(*at)
        self._reliefs.clear()
        if self._menu:
            self._in_menu(gesture, cell)
            return
        if gesture == "right":
            if work.via:
                work.via.pop()
            else:
                work.start = None
            return
        piece = self._plan.pieces.get(cell)
        if not piece or not piece.name:
            return
        name, kind = piece.name, {"left": "VC", "middle": "PC"}.get(gesture)
        on_track = work.station.section_of(name) is not None
        if kind and piece.kind == "signal" and work.can_start(name, kind):
            work.do(name, kind + ">")
        elif kind and work.start and piece.kind != "signal":
            if gesture == "left":
                work.end_route(name)
            elif on_track:
                work.via.append(name)
        else:
            name = work.station.section_of(name) if piece.kind == "diamond" else name
            self._menu = menu = overlays.Menu(name, work, cell)
            if self._style.warps:
                self._warp(menu.left + 2, min(menu.items))

    def _in_menu(self, gesture, cell):
        menu, work = self._menu, self._work
        item = menu.item_at(*cell) if gesture == "left" else None
        if not item and gesture != "right":
            return
        self._menu = None
        if self._style.warps:
            self._warp(*menu.back_to)
        if item in ("STIT", "VYL") or (item and work.is_risky(menu.name, item)):
            typed = work.notes.get((menu.name, item), "")
            self._dialogue = overlays.Dialogue(menu.name, item, self._loop.time(), typed)
        elif item:
            work.do(menu.name, item)

    def _click_dialogue(self, gesture):
        if gesture == "right":
            self._dialogue = None
        elif gesture == "left" and self._style.page == "window" and not self._dialogue.is_note:
            x, y = self._at[0] - self._page_at[0], self._at[1] - self._page_at[1]
            for label, (left, top, right, bottom) in chrome.PAGE_BUTTONS.items():
                if left <= x <= right and top <= y <= bottom:
                    self._end_dialogue(label == "Potvrdit")

    def _type(self, keysym, gesture):
        dialogue = self._dialogue
        if gesture == "right":
            self._end_dialogue(False)
        elif self._style.page == "window" and not dialogue.is_note:
            pass  # Only its button confirms it.
        elif gesture == "left":
            if dialogue.is_note or dialogue.typed == "ASDF":
                self._end_dialogue(True)
            dialogue.typed = ""
        elif keysym == _BACKSPACE:
            dialogue.typed = dialogue.typed[:-1]
        elif 0x20 <= keysym < 0x7F and len(dialogue.typed) < 40:
            dialogue.typed += chr(keysym) if dialogue.is_note else chr(keysym).upper()

    def _end_dialogue(self, agreed):
        dialogue, self._dialogue = self._dialogue, None
        self._reliefs.clear()
        if agreed and not dialogue.is_note:
            self._work.do(dialogue.name, dialogue.item)
        elif agreed and dialogue.typed:
            self._work.notes[dialogue.name, dialogue.item] = dialogue.typed
        elif agreed:
            self._work.notes.pop((dialogue.name, dialogue.item), None)

    def _draw(self):
        if self._closed:
            return
        style, work, canvas, dialogue = self._style, self._work, self._canvas, self._dialogue
        now, lit, cell = self._loop.time(), self._beat % 2 == 0, canvas.cell_at(*self._at)
        if lit not in self._reliefs:
            self._reliefs[lit] = self._relief.cells(lit)
        cells, sprites = dict(self._reliefs[lit]), []
        windowed = dialogue and not dialogue.is_note and style.page == "window"
        if dialogue and dialogue.is_note:
            overlays.note_box(cells, work, dialogue)
        elif dialogue and not windowed:
            overlays.grid_page(cells, work, dialogue, now, lit)
        overlays.foot(cells, work, now, self._beat)
        if style.window:
            sprites += self._fields(cell)
        else:
            write(cells, canvas.columns // 2 - 10, 0, f"{self._time():%d.%m.%Y  %H:%M:%S}", "grey")
        if self._menu:
            self._menu.draw(cells, cell)
        if style.cursor == "arrow":
            sprites.append((*self._mouse, *self._sprite))
        elif canvas.holds(*cell) and not (self._menu or dialogue):
            glyph, ink, paper = cells.get(cell, BLANK)
            if style.cursor == "cell" and paper == "black":
                cells[cell] = (glyph, ink, "cursor")
            x, y = canvas.corner(*cell)
            sprites.append((x - 1, y - 1, *self._sprite))
        if windowed:
            sprites += self._page_window(now, lit)
        if changed := canvas.show(cells, sprites):
            for callback in list(self._watchers):
                callback(self.pixels, changed)

    def _fields(self, cell):
        height, width, _ = self.pixels.shape
        time = self._time()
        where = f"{cell[0]:03};{cell[1]:03}" if self._canvas.holds(*cell) else "---;---"
        date = f"{time.day}. {time.month}. {time.year}"
        return [
            (width - 254, 30, chrome.field(date, 137, 25, 21), None),
            (width - 112, 30, chrome.field(f"{time:%H:%M:%S}", 106, 25, 21), None),
            (4, height - 18, chrome.field(where, 64, 16, 11, "#f0f0f0"), None),
        ]

    def _page_window(self, now, lit):
        stamp = f"{self._time():%d.%m.%Y %H:%M:%S}"
        cells = overlays.window_page(self._work, self._dialogue, now, stamp, lit)
        if self._page_canvas.show(cells):
            self._page_image = self._page_canvas.pixels.copy()
        x, y = self._page_at
        return [(x, y, chrome.page_window(), None), (x + 4, y + 20, self._page_image, None)]
