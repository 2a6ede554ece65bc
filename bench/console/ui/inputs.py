"""The command line, and the menu of what can be done to an element."""

import os
import time
from dataclasses import dataclass
from typing import ClassVar

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.message import Message
from textual.screen import ModalScreen
from textual.widgets import Input, Static

from bench.base.errors import printable
from bench.console.completion import candidates
from bench.console.entries import usage_of
from bench.console.offers import Offer
from bench.console.ui.canvas import Canvas
from bench.console.ui.picture import COLOURS, Picture
from field_sim.layout import Station

_MOST_ROWS = 10
_DOUBLE_CLICK = 0.4


class CommandLine(Input):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "recall(-1)", show=False),
        Binding("down", "recall(1)", show=False),
    ]

    @dataclass
    class Entered(Message):
        lines: list[str]

    def __init__(self, station: Station) -> None:
        super().__init__(id="line", compact=True, select_on_focus=False)
        self.cursor_blink = False
        self.answers: tuple[str, ...] = ()
        """While a question is open, these are what it completes."""
        self._station = station
        self._history: list[str] = []
        self._place = 0
        self._draft = ""
        self._cycle: list[str] = []

    def put(self, text: str) -> None:
        self.value, self.cursor_position = text, len(text)

    def remember(self, line: str) -> None:
        if line.strip() and self._history[-1:] != [line]:
            self._history.append(line)
        self._place = len(self._history)

    def hint(self) -> str:
        """The words that could come next, or else how the step is written."""
        typed = self._cycle[0] if self.value in self._cycle[1:] else self.value
        words = self._candidates(typed)[1]
        if words and words != typed.split()[-1:]:
            return "Tab: " + "  ".join(words[:60])
        return usage_of((self.value.split() or [""])[0])

    def _candidates(self, text: str) -> tuple[str, list[str]]:
        if self.answers:
            return "", [answer for answer in self.answers if answer.startswith(text)]
        return candidates(text, self._station)

    def on_key(self, event: events.Key) -> None:
        """Not as bindings: the letters typed just after one would overtake it."""
        if event.key == "tab":
            self._complete()
        elif event.key == "enter":
            self.post_message(self.Entered([self.value]))
            self.put("")
        else:
            return
        event.stop()

    def _complete(self) -> None:
        """As far as the words agree; and after that, each of them in turn."""
        if self.value not in self._cycle[1:]:
            before, words = self._candidates(self.value)
            common = before + os.path.commonprefix(words) + " " * (len(words) == 1)  # noqa: RUF071
            if words and len(common) > len(self.value):
                self._cycle = []
                return self.put(common)
            self._cycle = [self.value, *(before + word for word in words)]
        if choices := self._cycle[1:]:
            index = choices.index(self.value) + 1 if self.value in choices else 0
            self.put(choices[index % len(choices)])

    def action_recall(self, step: int) -> None:
        if self._place == len(self._history):
            self._draft = self.value
        self._place = min(max(self._place + step, 0), len(self._history))
        self.put([*self._history, self._draft][self._place])

    def on_paste(self, event: events.Paste) -> None:
        """An input by itself would keep the first line, and drop the others."""
        if len(lines := event.text.strip().splitlines()) > 1:
            event.prevent_default()
            event.stop()
            self.post_message(self.Entered(lines))


class Menu(ModalScreen[tuple[str, bool]]):
    """Gives a line, and whether it is to be edited first."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "dismiss", show=False),
        Binding("tab", "edit", show=False),
    ]

    def __init__(self, heading: str, offers: list[Offer]) -> None:
        super().__init__()
        self.offers = offers
        self.list = Canvas("offers")
        self._heading = heading
        self._opened = time.monotonic()

    def compose(self) -> ComposeResult:
        picture = Picture()
        width = max(len(printable(offer.line)) for offer in self.offers) + 1
        for row, (line, meaning) in enumerate(self.offers):
            end = picture.handle(0, row, f" {line:{width}}", "#ffffff", line)
            picture.put(end, row, f" {meaning}", COLOURS["grey"], line)
        self.list.show(picture)
        self.list.selected = self.offers[0].line
        self.list.styles.height = min(len(self.offers), _MOST_ROWS)
        with Vertical() as box:
            box.border_subtitle = "Enter: do it   Tab: edit it   Esc: close"
            yield Static(Text(f" {printable(self._heading)}", "bold"))
            yield self.list

    def on_canvas_chosen(self, event: Canvas.Chosen) -> None:
        event.stop()
        # Half of a double click on the diagram must not take what has opened under the pointer.
        if not event.clicked or time.monotonic() - self._opened > _DOUBLE_CLICK:
            self._close((event.unit, False))

    def on_click(self, event: events.Click) -> None:
        if event.widget is self and time.monotonic() - self._opened > _DOUBLE_CLICK:
            self._close(None)

    def action_edit(self) -> None:
        self._close((self.list.selected, True))

    def _close(self, result: tuple[str, bool] | None) -> None:
        if self.is_active:
            self.dismiss(result)
