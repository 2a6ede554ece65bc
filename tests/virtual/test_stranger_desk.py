"""Each independently made desk, worked by its own places."""

import asyncio

import numpy as np
import pytest

from bench.base.clock import SimLoop, run_on
from bench.virtual.unit import VirtualUnit
from field_sim.field import Field
from tests.support.playing import station
from tests.support.stranger_desk import STYLES, StrangerDesk, chrome

LEFT, MIDDLE = 1, 2
ENTER, F2 = 0xFF0D, 0xFFBF


class Operator:
    """A desk, its unit and the railway, with a copy of the picture kept from the changes alone."""

    def __init__(self, where, style):
        self.unit = VirtualUnit(station(where).station)
        self.field = Field(self.unit.station)
        self.unit.set_inputs(self.field.inputs)
        self.desk, self.style = StrangerDesk(self.unit, style), STYLES[style]
        self.copy = self.desk.pixels.copy()
        self.desk.watch(self._changed)

    def _changed(self, pixels, rectangles):
        for left, top, width, height in rectangles:
            part = np.s_[top : top + height, left : left + width]
            self.copy[part] = pixels[part]

    async def wait(self, seconds):
        for _ in range(round(seconds * 10)):
            self.field.command(
                asyncio.get_running_loop().time(), dict(enumerate(self.unit.outputs, 1))
            )
            self.unit.set_inputs(self.field.inputs)
            await asyncio.sleep(0.1)

    async def click(self, at, button=LEFT):
        for buttons in (0, button, 0):
            self.desk.pointer(*self.desk.places.get(at, at), buttons)
        await self.wait(0.8)

    async def press(self, *keysyms):
        for keysym in keysyms:
            self.desk.key(keysym, True)
            self.desk.key(keysym, False)
        await self.wait(0.8)

    async def choose(self, name, item):
        self.desk.pointer(*self.desk.places[name], 0)
        await self.press(F2)
        menu = self.desk._menu
        row = {text: row for row, text in menu.items.items()}[item]
        await self.click(self.desk._middle(menu.left + 2, row))

    async def confirm(self):
        if self.style.page == "window":
            (x, y), (left, top, _, _) = self.desk._page_at, chrome.PAGE_BUTTONS["Potvrdit"]
            await self.click((x + left + 9, y + top + 9))
        else:
            await self.press(*b"asdf", ENTER)

    def view(self, name):
        return self.unit.screen()["units"][name]

    def shows(self, name, colour):
        x, y = self.desk.places[name]
        return self.copy[y, x].tobytes().hex() == self.style.palette[colour]


async def shift(style):
    operator = Operator("passing_loop", style)
    await operator.wait(1)

    await operator.click("S")
    await operator.click("1K")
    await operator.wait(2)
    assert operator.view("S")["colour"] == "green"
    assert operator.shows("S", "green")
    assert operator.shows("SK", "green")

    await operator.choose("V1", "S-")
    await operator.wait(6)
    assert operator.view("V1")["position"] == "minus"

    operator.field.occupy(operator.field.now, "V1K")
    await operator.wait(1)
    assert operator.shows("V1K", "red")
    await operator.choose("V1", "NS+")
    assert operator.view("V1")["position"] == "minus"
    await operator.confirm()
    await operator.wait(6)
    assert operator.view("V1")["position"] == "plus"

    await operator.choose("SK", "NUZ>")
    assert operator.view("S")["colour"] == "green"
    await operator.choose("office", "NUZ>")
    await operator.confirm()
    await operator.wait(1)
    assert operator.view("S")["colour"] == "grey"
    await asyncio.sleep(operator.unit.station.practice.emergency_release + 1)
    assert operator.shows("SK", "grey")

    operator.field.fault(operator.field.now, "V2", "no-detection")
    await operator.wait(1)
    assert operator.desk._work.messages
    before = operator.copy.copy()
    await operator.press(F2)
    assert operator.desk._menu is None
    await operator.press(ENTER)
    assert not operator.desk._work.messages
    assert not np.array_equal(before, operator.copy)

    assert np.array_equal(operator.copy, operator.desk.pixels)
    operator.desk.close()


@pytest.mark.parametrize("style", STYLES)
def test_a_shift_at_the_passing_loop(style):
    run_on(SimLoop(), shift(style))


@pytest.mark.parametrize("style", STYLES)
def test_a_shunt_route_at_the_junction(style):
    async def work():
        operator = Operator("junction", style)
        await operator.wait(1)
        await operator.click("Se1", MIDDLE)
        await operator.click("1K")
        await operator.wait(2)
        assert operator.view("Se1")["colour"] == "white"
        assert operator.shows("V3K", "white")
        operator.desk.close()

    run_on(SimLoop(), work())


@pytest.mark.parametrize("style", STYLES)
def test_a_call_on_and_a_point_cut_through(style):
    async def work():
        operator = Operator("passing_loop", style)
        await operator.wait(1)
        await operator.choose("S", "PN>")
        await asyncio.sleep(121)
        assert operator.desk._dialogue is None
        assert operator.view("S")["colour"] == "grey"

        await operator.choose("S", "PN>")
        await operator.confirm()
        await operator.wait(1)
        assert operator.view("S")["colour"] == "flashing-white"
        await operator.choose("S", "PN<")
        await operator.wait(3)
        assert operator.shows("S", "grey")

        operator.field.occupy(operator.field.now, "V1K")
        operator.field.fault(operator.field.now, "V1", "no-detection")
        await operator.wait(2)
        operator.field.repair(operator.field.now, "V1")
        await operator.press(ENTER)
        await operator.choose("V1", "ZRV")
        await operator.confirm()
        assert not operator.unit.screen()["alarms"]

        for buttons in (MIDDLE, 0, MIDDLE, 0):
            operator.desk.pointer(*operator.desk.places["Se1"], buttons)
        await operator.wait(1)
        assert operator.desk._menu.name == "Se1"
        operator.desk.close()

    run_on(SimLoop(), work())
