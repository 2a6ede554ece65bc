"""The widgets that scroll: a picture with a selection, and the log."""

import textwrap
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby
from typing import ClassVar

from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.binding import Binding, BindingType
from textual.geometry import Region, Size, Spacing
from textual.message import Message
from textual.scroll_view import ScrollView
from textual.strip import Strip

from bench.base.errors import printable
from bench.console.status import Line
from bench.console.ui.picture import COLOURS, Picture

_MOST_LINES = 5000
_TONES = {
    "pass": ("PASS  ", COLOURS["green"]),
    "fail": ("FAIL  ", f"bold {COLOURS['red']}"),
    "inconclusive": ("INCONCLUSIVE ", f"bold {COLOURS['yellow']}"),
    "error": ("ERROR ", f"bold {COLOURS['violet']}"),
    "done": ("done  ", "#ffffff"),
    "refusal": ("error: ", f"bold {COLOURS['red']}"),
    "warning": ("!     ", "#ffb000"),
    "question": ("", f"bold {COLOURS['turquoise']}"),
    "typed": ("> ", "bold #ffffff"),
    "event": ("      ", COLOURS["grey"]),
    "detail": ("      ", COLOURS["dim"]),
}


class Canvas(ScrollView, can_focus=True):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "move(-1, 0)", show=False),
        Binding("right", "move(1, 0)", show=False),
        Binding("up", "move(0, -1)", show=False),
        Binding("down", "move(0, 1)", show=False),
        Binding("enter", "choose", show=False),
    ]

    @dataclass
    class Chosen(Message):
        unit: str
        clicked: bool = False

    def __init__(self, id: str) -> None:
        super().__init__(id=id)
        self.picture = Picture()
        self.selected = ""

    def show(self, picture: Picture) -> None:
        changed, self.picture = picture.rows != self.picture.rows, picture
        if self.selected not in picture.handles:
            self.selected = ""
        if changed:
            self.virtual_size = Size(picture.width, picture.height)
            self.refresh()

    def select(self, unit: str) -> None:
        if unit in self.picture.handles:
            self.selected = unit
            column, row, width = self.picture.handles[unit]
            around = Region(column, row, width, 1).grow(Spacing(2, 6, 1, 6))
            self.scroll_to_region(around, animate=False, immediate=True)
            self.refresh()

    def offset_of(self, unit: str) -> tuple[int, int]:
        """Where its name is in the widget."""
        (column, row, _), (left, top) = self.picture.handles[unit], self._origin()
        return column - left, row - top

    def _origin(self) -> tuple[int, int]:
        """The place in the picture of the widget's top left corner."""
        (left, top), room = self.scroll_offset, self.scrollable_content_region.size
        if self.picture.centred:
            left -= max(0, room.width - self.picture.width) // 2
            top -= max(0, room.height - self.picture.height) // 2
        return left, top

    def _cells(self, y: int) -> list[tuple[str, str, str]]:
        left, top = self._origin()
        row = y if y < self.picture.frozen else y + top
        cells = self.picture.cells(row)
        column, at, width = self.picture.handles.get(self.selected, (0, row, 0))
        for index in range(column, column + width) if at == row else ():
            cells[index] = (cells[index][0], "bold reverse #ffffff", self.selected)
        return [(" ", "", "")] * -left + cells[max(0, left) :]

    def render_line(self, y: int) -> Strip:
        base, width = self.rich_style, self.size.width
        runs = groupby(self._cells(y)[:width], key=lambda cell: cell[1])
        segments = (
            Segment("".join(cell[0] for cell in cells), base + Style.parse(style or "none"))
            for style, cells in runs
        )
        return Strip(segments).adjust_cell_length(width, base)

    def on_focus(self) -> None:
        if not self.selected and (handles := self.picture.handles):
            left, top = self.scroll_offset
            seen = [name for name, (x, y, _) in handles.items() if x >= left and y >= top]
            self.selected = min(seen or handles, key=handles.__getitem__)
            self.refresh()

    def on_click(self, event: events.Click) -> None:
        cells = self._cells(event.y)
        if event.chain == 1 and event.x < len(cells) and (unit := cells[event.x][2]):
            self.select(unit)
            self.post_message(self.Chosen(unit, clicked=True))

    def action_choose(self) -> None:
        if self.selected:
            self.post_message(self.Chosen(self.selected))

    def action_move(self, right: int, down: int) -> None:
        """To the nearest name that way, where straying to the side counts for more."""
        handles = self.picture.handles
        x, y, _ = handles.get(self.selected, (0, 0, 0))
        costs = {
            name: abs(column - x) * (1 if right else 2) + abs(row - y) * (6 if right else 2)
            for name, (column, row, _) in handles.items()
            if (column - x) * right + (row - y) * down > 0
        }
        if costs:
            self.select(min(costs, key=costs.__getitem__))
        else:
            self.scroll_relative(right * 4, down, animate=False)


class Log(ScrollView):
    """Follows its end, unless it has been scrolled back."""

    def __init__(self, id: str) -> None:
        super().__init__(id=id)
        self.lines: deque[Line] = deque(maxlen=_MOST_LINES)
        self._rows: deque[tuple[str, str, str]] = deque(maxlen=_MOST_LINES)
        self._width = 80

    def add(self, lines: Iterable[Line], *, follow: bool = False) -> None:
        follow = follow or self.is_vertical_scroll_end
        for line in lines:
            self.lines.append(line)
            label, style = _TONES.get(line.tone, ("", "#d0d0d0"))
            time = " " * 9 if line.time is None else f"{line.time:8.2f} "
            text, room = label + printable(line.text), max(20, self._width - 10)
            for part in textwrap.wrap(text, room, subsequent_indent=" " * 6):
                self._rows.append((time, part, style))
                time = " " * 9
        self.virtual_size = Size(0, len(self._rows))
        if follow:
            self.scroll_to(y=self.max_scroll_y, animate=False, immediate=True, force=True)
            self.vertical_scrollbar.position = self.scroll_y
        self.refresh()

    def on_resize(self) -> None:
        lines: list[Line] = []
        if self.outer_size.width != self._width:
            self._width, lines = self.outer_size.width, list(self.lines)
            self.lines.clear()
            self._rows.clear()
        self.add(lines, follow=True)

    def render_line(self, y: int) -> Strip:
        base, index = self.rich_style, y + self.scroll_offset.y
        time, text, style = self._rows[index] if index < len(self._rows) else ("", "", "none")
        dim = base + Style.parse(COLOURS["dim"])
        segments = [Segment(time, dim), Segment(text, base + Style.parse(style))]
        return Strip(segments).adjust_cell_length(self.size.width, base)
