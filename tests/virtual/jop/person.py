"""Somebody at the virtual JOP, who knows only its pixels, with the field wired to the unit."""

import asyncio
import colorsys
import string
from functools import cache

import numpy as np

from bench.base.clock import SimLoop, run_on
from bench.virtual.jop import open_jop, parse_look
from bench.virtual.jop.font import letter
from bench.virtual.unit import VirtualUnit
from field_sim.field import Field
from tests.virtual.yard import bundled

LEFT, MIDDLE, RIGHT = 1, 2, 4
ENTER, ESCAPE, F1, F2 = 0xFF0D, 0xFF1B, 0xFFBE, 0xFFBF
LETTERS = string.ascii_letters + string.digits + "+-<>:/áčďéěíňóřšťúůýžÁČĎÉĚÍŇÓŘŠŤÚŮÝŽ"
_HUES = ("red", "yellow", "green", "turquoise", "blue", "violet")


def named(rgb):
    hue, saturation, value = colorsys.rgb_to_hsv(*(int(each) / 255 for each in rgb))
    if value < 0.2:
        return "black"
    if saturation < 0.3:
        return "white" if value > 0.85 else "grey"
    return _HUES[round(hue * 6) % 6]


@cache
def _alphabet(cell):
    masks = {each: letter(each, cell) for each in LETTERS}
    return {(mask ^ mask[-1, -1]).tobytes(): each for each, mask in masks.items()}


class Person:
    def __init__(self, look="classic", station="passing_loop", defects=()):
        self.loop = SimLoop()
        self.look = parse_look(look)
        self.station = bundled(station) if isinstance(station, str) else station
        self.field = Field(self.station)
        self.loop.run_until_complete(self._open(defects))
        self.wait(1)

    async def _open(self, defects):
        self.unit = VirtualUnit(self.station, defects=defects)
        self.unit.set_inputs(self.field.inputs)
        self.jop = open_jop(self.unit, self.look)

    def close(self):
        self.jop.close()
        run_on(self.loop, asyncio.sleep(0))

    def wait(self, seconds):
        """The field and the unit exchange their wires ten times a second."""

        async def work():
            for _ in range(round(seconds * 10)):
                await asyncio.sleep(0.1)
                self.field.command(self.loop.time(), dict(enumerate(self.unit.outputs, 1)))
                self.unit.set_inputs(self.field.inputs)

        self.loop.run_until_complete(work())

    def occupy(self, section):
        self.field.occupy(self.loop.time(), section)
        self.wait(1)

    def fail(self, element, kind, *args):
        self.field.fault(self.loop.time(), element, kind, args)
        self.wait(1)

    def click(self, where, button=LEFT):
        x, y = self.jop.place(where) if isinstance(where, str) else where
        self.jop.pointer(x, y, button)
        self.jop.pointer(x, y, 0)

    def press(self, *keys, at=None):
        if at:
            self.jop.pointer(*self.jop.place(at), 0)
        for key in keys:
            self.jop.key(key, True)
            self.jop.key(key, False)

    def route(self, start, end):
        self.click(start)
        self.click(end)
        self.wait(7)

    def cell(self, name):
        (x, y), (width, height) = self.jop.place(name), self.look.cell
        return self.jop.pixels[y - height // 2 :, x - width // 2 :][:height, :width].copy()

    def colours(self, name):
        """Those in the element's cell, but for black."""
        return {named(rgb) for rgb in self.cell(name).reshape(-1, 3)} - {"black"}

    def ground(self, name):
        """The colour of most of the element's cell."""
        shades, counts = np.unique(self.cell(name).reshape(-1, 3), axis=0, return_counts=True)
        return named(shades[counts.argmax()])

    def lines(self):
        """The picture's text, a row of cells to a line."""
        (width, height), alphabet = self.look.cell, _alphabet(self.look.cell)
        red, green, blue = (self.jop.pixels[..., channel] for channel in range(3))
        shade = red ^ (green >> 1) ^ (blue >> 2)
        cells = shade.reshape(len(shade) // height, height, -1, width).swapaxes(1, 2)
        masks = cells != cells[:, :, -1:, -1:]
        return ["".join(alphabet.get(mask.tobytes(), " ") for mask in row) for row in masks]

    def find(self, text):
        """The pixel at which it starts, or None."""
        for row, line in enumerate(self.lines()):
            if (column := f" {line} ".find(f" {text} ")) >= 0:
                return column * self.look.cell[0] + 1, row * self.look.cell[1] + 1
        return None

    def open_menu(self):
        """Its title and its items, or None."""
        (width, height), paper = self.look.cell, self.look.shades["paper"]
        rows, columns = np.nonzero((self.jop.pixels[::height, ::width] == paper).all(2))
        if not len(rows):
            return None
        lines = self.lines()[rows.min() : rows.max() + 1]
        title, *items = filter(None, (s[columns.min() : columns.max()].strip() for s in lines))
        return title, items

    def menu(self, name):
        self.press(F2, at=name)
        _, items = self.open_menu()
        self.click((0, 0), RIGHT)
        return items

    def choose(self, name, item):
        self.press(F2, at=name)
        self.click(self.find(item))

    def confirm(self):
        if self.look.name == "classic":
            self.press(*b"asdf", ENTER)
        else:
            self.click(self.find("Potvrdit"))
