"""The full screen, worked by Textual's pilot."""

import asyncio
import errno
import functools
import sys
from types import SimpleNamespace

from textual import events

from bench.console.ui.inputs import Menu
from bench.console.ui.terminal import interrupting_if_closed
from bench.run.stopper import Stopper
from tests.console.support import on_screen, settle, shown
from tests.support.playing import ONE_POINT

NO_TOPOLOGY = """format: 1
name: Tables
line_speed: 60
sections: {A: 100, B: 100, C: 100, V1K: 50}
points: {V1: {section: V1K}}
"""


def piloted(test):
    @functools.wraps(test)
    def run(**fixtures):
        asyncio.run(test(**fixtures))

    return run


async def enter(pilot, line):
    pilot.app.line.focus().put(line)
    await pilot.pause()
    await pilot.press("enter")
    await settle(pilot)


@piloted
async def test_the_command_line(typist):
    async with on_screen(typist()) as (app, pilot):
        assert all(word in shown(app) for word in ("TS0", "LK3", "Link up", "Monitors quiet"))
        await pilot.press("o", "p", "tab")
        assert app.line.value == "operator " and "Tab: TS0" in shown(app)
        app.line.put("operator V1 S")
        await pilot.press("tab", "tab", "enter")
        await enter(pilot, "expect V1 minus within 1s")
        assert "done  operator V1 S-" in shown(app) and "FAIL  expect V1 minus" in shown(app)
        await enter(pilot, "occupy [red]1K[/]")
        assert "'[red]1K[/]' is not a section" in shown(app)
        assert app.line.value == "occupy [red]1K[/]"
        app.line.put("#" + "long " * 30 + "end")
        await pilot.pause()
        assert "long end" in shown(app)
        await pilot.press("up", "up")
        assert app.line.value == "operator V1 S-"
        await pilot.press("escape")
        app.line.post_message(events.Paste("occupy 1K\noccupy 2K\n"))
        await settle(pilot)
        assert app.latest.status.state("2K") == "occupied"
        before = app.latest.status.now
        await pilot.press("f8")
        await settle(pilot)
        assert round(app.latest.status.now - before, 6) == 0.1
        await pilot.press("ctrl+c")
        await settle(pilot)
        assert app.backend.over


@piloted
async def test_a_large_station_by_mouse_and_by_key(typist):
    async with on_screen(typist("junction")) as (app, pilot):
        assert "1TS0" in shown(app) and "2TL0" not in shown(app)
        await pilot.double_click(app.canvas, app.canvas.offset_of("V3"))
        assert isinstance(app.screen, Menu) and "throw to minus" in shown(app)
        await pilot.press("down", "enter")
        await enter(pilot, "wait 6s")
        assert "V3-" in shown(app)
        await enter(pilot, "occupy 2TL")
        for key in ("shift+tab", "right", "right", "enter", "tab"):
            await pilot.press(key)
            await pilot.pause(0.05)  # On Windows the pilot does not see that a menu is opening.
        assert app.line.value == "occupy 2TL0"
        assert "2TL0" in shown(app).split("section")[0] and "1TS0" not in shown(app)


@piloted
async def test_tables_wires_health_and_help_without_colour(typist, monkeypatch, tmp_path):
    monkeypatch.setenv("NO_COLOR", "1")
    (folder := tmp_path / "no_topology").mkdir()
    (folder / "io_map.csv").write_bytes((ONE_POINT / "io_map.csv").read_bytes())
    (folder / "station.yaml").write_text(NO_TOPOLOGY)
    async with on_screen(typist(folder)) as (app, pilot):
        assert ["V1", "plus", "plus"] in [line.split() for line in shown(app).splitlines()]
        await pilot.press("f3", "k", "p")
        assert "KP" in shown(app) and "KM" not in shown(app)
        await pilot.press("enter", "enter", "enter")
        await enter(pilot, "wait 2s")
        assert "stuck-0" in shown(app) and "Alarms 1" in shown(app)
        for key, text in (("f4", "field plus, screen unknown"), ("f5", "V1.KP=0"), ("f1", "Keys")):
            await pilot.press(key)
            assert text in shown(app)


def test_a_closed_terminal_interrupts_the_session(monkeypatch):
    def hung_up(*_):
        raise OSError(errno.EIO, "Input/output error")

    monkeypatch.setattr(sys, "__stderr__", SimpleNamespace(write=hung_up, flush=hung_up))
    with interrupting_if_closed(stopper := Stopper()):
        print("a frame", file=sys.__stderr__, flush=True)
    assert "terminal was closed" in str(stopper.interruption)
