"""Draws all that is not the station: menu, page, messages, bars and clock."""

import math
from typing import NamedTuple

from bench.virtual.jop.canvas import Cell, Cells, written
from bench.virtual.jop.dialogue import Menu, Page
from bench.virtual.jop.look import At, Look
from bench.virtual.jop.plan import Plan
from bench.virtual.jop.symbols import Symbol

CONFIRM, DECLINE = -1, -2
"""The buttons of a page. A menu's items count from 0."""

_BARS = ("red", "green", "blue")
_MENU_WIDTH = 20
_PAGE_WIDTH = 72
_MESSAGE_WIDTH = 72


class Window(NamedTuple):
    cells: Cells
    targets: dict[At, int]
    """What a click on each cell chooses."""


def _box(at: At, width: int, height: int, ground: str) -> Cells:
    blank = Cell(" ", ground, ground)
    return {(at[0] + i, at[1] + j): blank for i in range(width) for j in range(height)}


class Windows:
    def __init__(self, look: Look, plan: Plan) -> None:
        self._look = look
        self._plan = plan
        column, row = plan.at(look.bars)
        self._bars = [
            {
                (column + i, row + j): Cell(" ", "black", _BARS[(i - turn) % 3])
                for i in range(3)
                for j in range(2)
            }
            for turn in range(3)
        ]

    def bars(self, beat: int) -> Cells:
        return self._bars[beat % 3]

    def clock(self, seconds: int) -> Cells:
        text = f"{seconds // 3600 % 24:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
        return written(self._plan.at(self._look.clock), text, "grey")

    def messages(self, messages: list[str]) -> Cells:
        """The oldest, and how many more wait behind them."""
        (column, row), lines = self._plan.at(self._look.messages), self._look.message_lines
        classic = self._look.name == "classic"
        cells: Cells = {}
        for i, text in enumerate(messages[:lines]):
            colours = ("red", "white") if classic else ("yellow", "black")
            cells |= written((column, row + i), text[:_MESSAGE_WIDTH], *colours)
        if len(messages) > lines:
            count = f"{'+' if classic else 'Čeká: '}{len(messages) - lines}"
            cells |= written((column + _MESSAGE_WIDTH + 2, row), count, "white")
        return cells

    def menu(self, menu: Menu, pointer: At) -> Window:
        width = min(max(_MENU_WIDTH, len(menu.title) + 4), self._plan.grid[0] - 2)
        column, row = self._plan.at(self._look.menu)
        column = min(column, self._plan.grid[0] - width)
        classic = self._look.name == "classic"
        cells = _box((column, row), width, len(menu.offers) + 4, "paper")
        title = menu.title[: width - 4]
        indent = (width - len(title)) // 2 if classic else 2
        cells |= written((column + indent, row + 1), title, "title", "paper")
        for i in range(1, width - 1):
            cells[column + i, row + 2] = Cell(Symbol("rule"), "ink", "paper")
        targets: dict[At, int] = {}
        for index, offer in enumerate(menu.offers):
            at = column + 1, row + 3 + index
            text = (offer.item if classic else f" {offer.item}").ljust(width - 2)
            hovered = pointer[1] == at[1] and 0 <= pointer[0] - at[0] < len(text)
            line = written(at, text, "ink", "hover" if hovered else "paper")
            cells |= line
            targets |= dict.fromkeys(line, index)
        return Window(cells, targets)

    def page(self, page: Page, station: str, now: float) -> Window:
        classic = self._look.name == "classic"
        columns, rows = self._plan.grid
        ground, bright, dim = ("black", "white", "grey") if classic else ("paper", "title", "ink")
        labels = ("S:", "F:", "P:") if classic else ("Stanice:", "Funkce: ", "Prvek:  ")
        lines = [(f"{labels[0]} {station}", bright), (f"{labels[1]} {page.function}", bright)]
        lines += [(f"{labels[2]} {element}", bright) for element in page.elements]
        lines += [("", dim), ("NESPLNĚNÉ PODMÍNKY" if classic else "Není zajištěno:", bright)]
        lines += [(f"{element:24} {doubt}", dim) for element, doubt in page.doubts]
        height = min(max(20, len(lines) + 6), rows - 8)
        if len(lines) > height - 6:
            lines[height - 7 :] = [("…", dim)]
        column, row = ((columns - _PAGE_WIDTH) // 2, 4) if classic else (16, rows - height - 2)
        frame = ("ink", "paper") if classic else ("ink", "hover")
        cells = _box((column, row), _PAGE_WIDTH, height, frame[1])
        cells |= _box((column + 1, row + 1), _PAGE_WIDTH - 2, height - 2, ground)
        heading = "RIZIKOVÁ FUNKCE" if classic else "Potvrzení povelu"
        cells |= written((column + 2, row), heading, *frame)
        for i, (text, colour) in enumerate(lines):
            cells |= written((column + 2, row + 2 + i), text[: _PAGE_WIDTH - 4], colour, ground)
        left, foot = max(0, math.ceil(page.lapses - now - 1e-6)), row + height - 1
        cells |= written((column + 2, foot), f"Zbývá {left // 60}:{left % 60:02}", *frame)
        targets: dict[At, int] = {}
        if self._look.confirms_by == "keys":
            cells |= written((column + 2, foot - 2), f"Potvrzení: {page.typed}", bright, ground)
        else:
            for offset, text, target in (
                (40, "  Potvrdit  ", CONFIRM),
                (56, "  Storno  ", DECLINE),
            ):
                button = written((column + offset, foot - 2), text, "black", "white")
                cells |= button
                targets |= dict.fromkeys(button, target)
        return Window(cells, targets)

    def foreign(self) -> Cells:
        """Another program's window, over the middle third of the station."""
        width, rows = self._plan.grid[0] // 3, self._plan.rows
        column, row = width, rows.start - 1
        cells = _box((column, row), width, len(rows) + 2, "white")
        cells |= written((column, row), " Aktualizace systému".ljust(width), "white", "blue")
        return cells | written((column + 1, row + 2), "Restartovat počítač?", "black", "white")
