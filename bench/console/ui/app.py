"""The screen: a view, the log, and the command line."""

import dataclasses
import os
from typing import ClassVar, Protocol

from rich.text import Text
from textual import events
from textual.app import App, ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.widgets import Footer, Input, Static

from bench.base.errors import printable
from bench.console.engine import Update
from bench.console.entries import Command, is_command, read_entry
from bench.console.offers import offers
from bench.console.status import Line, Status, about, wire_lines
from bench.console.ui import bars, tables
from bench.console.ui.canvas import Canvas, Log
from bench.console.ui.inputs import CommandLine, Menu
from bench.console.ui.picture import Picture
from bench.console.ui.track import draw_track
from bench.diagram import diagram_of
from bench.rigs.base import Rig
from bench.steps import Step, StepError
from field_sim.layout import Station

_FRAME = 0.1
_SPEEDS = (1, 2, 5, 10, 60)
_FIXED_ROWS = 5
_LEAST_LOG = 4
_SIDE_FROM = 110
_NAMES = {"tables": "elements", "io": "wires", "health": "health", "events": "every event"}


class Backend(Protocol):
    @property
    def over(self) -> bool: ...

    def type(self, line: str) -> None: ...

    def update(self) -> Update | None: ...


class ConsoleApp(App[None]):
    CSS_PATH = "console.tcss"
    TITLE = "k2002-bench console"
    AUTO_FOCUS = "#line, #offers"
    ENABLE_COMMAND_PALETTE = False
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("f1", "view('help')", "Help", key_display="F1"),
        Binding("f2", "view('track')", "Track", key_display="F2"),
        Binding("f3", "view('io')", "I/O", key_display="F3"),
        Binding("f4", "view('health')", "Health", key_display="F4"),
        Binding("f5", "view('events')", "Log", key_display="F5"),
        Binding("f6", "truth", "Field", key_display="F6"),
        Binding("f7", "time('pause')", "Pause", key_display="F7"),
        Binding("f8", "time('step')", "Step", key_display="F8"),
        Binding("f9", "time('speed')", "Speed", key_display="F9"),
        Binding("ctrl+c,ctrl+q,f10", "quit", show=False, priority=True),
        Binding("shift+tab", "swap", show=False, priority=True),
        Binding("escape", "escape", show=False),
        Binding("pageup", "page(-1)", show=False),
        Binding("pagedown", "page(1)", show=False),
    ]

    def __init__(self, station: Station, rig: Rig, backend: Backend) -> None:
        # Textual would turn colours into shades of grey, unless they are the terminal's own.
        super().__init__(ansi_color=True if os.environ.get("NO_COLOR") else None)
        self.station, self.rig, self.backend = station, rig, backend
        self.latest = Update(Status(), doing="starting")
        self.diagram = diagram_of(station)
        self.view = "track" if self.diagram else "tables"
        self.truth = False
        self.canvas, self.side, self.legend = Canvas("view"), Canvas("side"), Canvas("legend")
        self.side.can_focus = self.legend.can_focus = False
        self.brief, self.full = Log("log"), Log("events")
        self.line = CommandLine(station)
        self.filter = Input(
            placeholder="a number, unit or relay; in or out. Enter goes to the wires.",
            compact=True,
            select_on_focus=False,
        )
        self._filtering = Horizontal(Static(" Filter:"), self.filter, id="filtering")
        self._footer = Footer(compact=True)
        self._bars = {name: Static(id=name) for name in ("title", "detail", "health", "hint")}
        self._written: dict[str, Text] = {}

    def compose(self) -> ComposeResult:
        yield from (self._bars["title"], self._filtering, self.canvas, self.full, self.legend)
        yield from (self._bars["detail"], self._bars["health"])
        yield Horizontal(self.brief, self.side, id="lower")
        yield Horizontal(Static(">", id="prompt"), self.line, id="entry")
        yield from (self._bars["hint"], self._footer)

    def on_mount(self) -> None:
        self.legend.show(tables.draw_legend())
        self.draw()
        self.set_interval(_FRAME, self.take_update)

    # Showing

    def take_update(self) -> None:
        update = self.backend.update()
        if self.backend.over:
            self.exit()
        elif update:
            self.latest = update
            if update.lines:
                self._log_lines(*update.lines)
            self.draw()

    def _log_lines(self, *lines: Line, follow: bool = False) -> None:
        self.brief.add((line for line in lines if line.tone != "detail"), follow=follow)
        self.full.add(lines)

    def draw(self) -> None:
        update, status = self.latest, self.latest.status
        self._arrange()
        self.canvas.show(self._picture(self.size.width - 1))
        if self.side.display:
            self.side.show(tables.draw_health(status, 46, brief=True))
        by_field = self.truth or status.screen is None
        source = "the field" if by_field else "operator's screen"
        showing = source if self.view == "track" else _NAMES.get(self.view, self.view)
        self._write(
            "title", bars.title_bar(self.station.name, self.rig, update, showing, self.size.width)
        )
        self._write("health", bars.health_bar(status))
        self._write("detail", Text(printable(self._about(self.canvas.selected))))
        self.line.answers = update.question.choices if update.question else ()
        self.line.placeholder = bars.placeholder(update)
        self._write("hint", Text(printable(self.line.hint() if self.line.value else "")))

    def _write(self, bar: str, text: Text) -> None:
        if self._written.get(bar) != text:
            self._written[bar] = text
            self._bars[bar].update(text, layout=False)

    def _arrange(self) -> None:
        """The diagram gets the rows that it needs, as long as the log keeps a few."""
        width, free = self.size.width, self.size.height - _FIXED_ROWS
        rows, legend = free - max(_LEAST_LOG, free // 4), False
        if self.view == "track" and self.diagram:
            legend = free - self.diagram.height - 4 >= _LEAST_LOG + 2
            rows = min(self.diagram.height + 2, free - _LEAST_LOG)
        self._filtering.display = self.view == "io"
        self.full.display, self.canvas.display = self.view == "events", self.view != "events"
        self.canvas.styles.height = self.full.styles.height = max(1, rows - self._filtering.display)
        self.legend.display, self.side.display = legend, width >= _SIDE_FROM
        typing = bool(self.line.value)
        self._bars["hint"].display, self._footer.display = typing, not typing

    def _picture(self, width: int) -> Picture:
        station, status = self.station, self.latest.status
        if self.view == "track" and self.diagram:
            return draw_track(station, self.diagram, status, truth=self.truth)
        if self.view == "tables":
            return tables.draw_elements(station, status, width)
        if self.view == "io":
            return tables.draw_wires(station, status, self.filter.value, width)
        return (
            tables.draw_health(status, width) if self.view == "health" else tables.draw_help(width)
        )

    def _about(self, name: str) -> str:
        station, status = self.station, self.latest.status
        if name and self.view == "io":
            return " ".join(wire_lines(station, status, [station.wires_by_name[name]])[0].split())
        return about(station, status, name) if name else ""

    # Lines

    def enter(self, *lines: str) -> bool:
        """Send all the lines, or none if one is bad."""
        if self.latest.question and not is_command(lines[0]):
            # A second Enter must not confirm a command that has not been shown yet.
            self.latest = dataclasses.replace(self.latest, question=None)
            self.backend.type(lines[0])
            return True
        try:
            entries = [read_entry(line, self.station, self.rig.link_kind) for line in lines]
        except StepError as error:
            self._log_lines(Line(str(error), "refusal"), follow=True)
            return False
        for line, entry in zip(lines, entries, strict=True):
            self.line.remember(line)
            if entry is None or (isinstance(entry, Command) and self._shows(entry)):
                continue
            self._log_lines(*[Line(line, "typed")] * isinstance(entry, Command), follow=True)
            if isinstance(entry, Step) and entry.traits.subjects and self.view != "io":
                self.canvas.select(entry.traits.subjects[0])
            self.backend.type(line)
        return True

    def _shows(self, command: Command) -> bool:
        """What would be too long for the log has a view."""
        view = {"help": "help", "status": "health", "io": "io"}.get(command.name)
        if view is None or (command.text and view != "io"):
            return False
        if view == "io":
            self.filter.value = command.text
        self._switch(view)
        return True

    def on_input_submitted(self) -> None:
        self.canvas.focus()

    def on_input_changed(self) -> None:
        self.draw()

    def on_command_line_entered(self, event: CommandLine.Entered) -> None:
        if not self.enter(*event.lines) and len(event.lines) == 1 and not self.line.value:
            self.line.put(event.lines[0])

    def on_canvas_chosen(self, event: Canvas.Chosen) -> None:
        def chosen(result: tuple[str, bool] | None) -> None:
            if result and result[1]:
                self.line.put(result[0])
                self.line.focus()
            elif result:
                self.enter(result[0])

        found = offers(self.station, self.latest.status, event.unit, wire=self.view == "io")
        if found:
            self.push_screen(Menu(self._about(event.unit), found), chosen)

    def on_key(self, event: events.Key) -> None:
        """Typing in a view goes to the command line."""
        if self.focused is self.canvas and event.is_printable and event.character:
            self.set_focus(self.line)
            self.line.put(self.line.value + event.character)

    # Keys

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "truth":
            return self.diagram is not None
        return self.rig.simulated if action == "time" else True

    def action_view(self, view: str) -> None:
        """A view's own key leads back from it."""
        home = "track" if self.diagram and self.view != "track" else "tables"
        self._switch(home if view in ("track", self.view) else view)
        if self.view == "io":
            self.filter.focus()
        elif self.view == "help":
            self.canvas.focus()

    def _switch(self, view: str) -> None:
        self.view = view
        self.draw()
        self.canvas.scroll_to(0, 0, animate=False, immediate=True)
        self.line.focus()

    def action_truth(self) -> None:
        self.truth = not self.truth
        self._switch("track") if self.view != "track" else self.draw()

    def action_time(self, what: str) -> None:
        if what == "speed":
            what = f"speed {next((s for s in _SPEEDS if s > self.latest.speed), _SPEEDS[0])}"
        self.backend.type("resume" if what == "pause" and self.latest.paused else what)

    def action_swap(self) -> None:
        if not isinstance(self.screen, Menu):
            (self.canvas if self.line.has_focus and self.canvas.display else self.line).focus()

    def action_escape(self) -> None:
        if not self.line.has_focus:
            self.line.focus()
        elif self.line.value:
            self.line.put("")
        else:
            self.backend.type("cancel")

    def action_page(self, pages: int) -> None:
        short = self.view in ("track", "tables")
        target = self.brief if short else self.full if self.view == "events" else self.canvas
        target.scroll_relative(y=pages * max(1, target.size.height - 1), animate=False)

    async def action_quit(self) -> None:
        """The screen stays until the unit has been left safe."""
        self.backend.type("quit")
