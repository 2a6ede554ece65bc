"""Cells over and around the station: the menu, the page, the text box, messages and life bars."""

from dataclasses import dataclass

from tests.support.stranger_desk.canvas import write
from tests.support.stranger_desk.work import HINTS


def frame(cells, left, top, width, height, kind, rules=()):
    right, bottom = left + width - 1, top + height - 1
    for y in range(top, bottom + 1):
        for x in range(left, right + 1):
            sides = ""
            if y in (top, bottom) or y in rules:
                sides += "W" * (x > left) + "E" * (x < right)
            if x in (left, right):
                sides += "N" * (y > top) + "S" * (y < bottom)
            cells[x, y] = (("frame", sides, kind == "double") if sides else " ", "ink", "paper")


class Menu:
    def __init__(self, name, work, back_to):
        style = work.style
        self.name, self.back_to, self._work = name, back_to, work
        self.left, self.top = style.menu_at[0] % work.plan.columns, style.menu_at[1]
        self._banded = style.menu_frame == "band"
        self.items, self._rules = {}, []
        row = self.top + (1 if self._banded else 2)
        for number, group in enumerate(work.menu(name)):
            if style.menu_rules if number else not self._banded:
                self._rules.append(row)
                row += 1
            self.items.update(enumerate(group, row))
            row += len(group)
        self._height = max(row - self.top + (not self._banded), style.menu_height)

    def item_at(self, column, row):
        style = self._work.style
        inside = self.left <= column < self.left + style.menu_width
        return self.items.get(row) if inside or style.window else None

    def draw(self, cells, pointer):
        work, left, top = self._work, self.left, self.top
        style, width, title = work.style, work.style.menu_width, work.title(self.name)
        if self._banded:
            for row in range(top, top + self._height):
                write(cells, left, row, " " * width, "ink", "paper")
            for row in self._rules:
                write(cells, left, row, [("frame", "WE", False)] * width, "grey", "paper")
            write(cells, left, top, f" {title}".ljust(width), "title", "teal")
        else:
            frame(cells, left, top, width, self._height, style.menu_frame, self._rules)
            write(cells, left + (width - len(title)) // 2, top + 1, title, "title", "paper")
        chosen = self.item_at(*pointer)
        for row, item in self.items.items():
            risky = work.is_risky(self.name, item)
            colours = ("risky" if risky else "ink", "paper")
            if item == chosen:
                colours = ("bar-risky" if risky else "bar-ink", "bar")
            write(cells, left + 1, row, item.ljust(width - 2), *colours)
        if chosen and style.hint == "top":
            write(cells, 1, 0, f" {HINTS[chosen]:40}", "yellow", "teal")
        elif chosen and style.hint == "foot":
            write(cells, 6, work.plan.rows - style.message_lines - 1, HINTS[chosen], "white")


@dataclass
class Dialogue:
    """A risky command's page, or the text box of a note."""

    name: str
    item: str
    opened: float
    typed: str = ""

    @property
    def is_note(self):
        return self.item in ("STIT", "VYL")


def note_box(cells, work, note):
    left, top = work.plan.columns // 2 - 24, work.plan.rows - 10
    frame(cells, left, top, 48, 4, work.style.menu_frame)
    write(cells, left + 2, top + 1, f"{HINTS[note.item]}: {work.title(note.name)}", "ink", "paper")
    write(cells, left + 2, top + 2, f"{note.typed}_".ljust(44), "white")


def _head(work, page):
    return work.plan.title, HINTS[page.item], work.title(page.name)


def _minutes(seconds):
    return f"{int(seconds) // 60:02}:{int(seconds) % 60:02}"


def window_page(work, page, now, stamp, lit):
    """The cells of a page that has a window of its own, 85 by 28."""
    cells = {}
    for row in range(28):
        write(cells, 0, row, " " * (85 if row in (0, 10, 11, 26, 27) else 2), "ink", "paper")
    write(cells, 5, 0, "*** POVEL ČEKÁ NA POTVRZENÍ ***", "ink", "paper")
    write(cells, 5, 11, "CO NENÍ PROKÁZÁNO", "ink", "paper")
    write(cells, 5, 27, f"Uplynulo{'':12}{_minutes(now - page.opened)}{stamp:>55}", "ink", "paper")
    lines = [f"{name:36}- {text}" for name, text in work.unproved(page.name, page.item)[:13]]
    head = zip(("D:", "P:", "O:"), _head(work, page), ("white", "white", "grey"), strict=True)
    rows = [(row, *line) for row, line in enumerate(head, 1)]
    rows += [(11 + n, f"{n:2}", text, "grey") for n, text in enumerate(lines, 1)]
    rows.append((12 + len(lines), f"{len(lines) + 1:2}", "NIC DALŠÍHO", "white"))
    for row, tag, text, ink in rows:
        write(cells, 0, row, tag, "ink", "paper")
        cells[2, row] = (("upper",), *(("white", "black") if lit else ("black", "white")))
        write(cells, 4, row, text, ink)
    return cells


def grid_page(cells, work, page, now, lit):
    style, plan = work.style, work.plan
    if style.page == "screen":
        cells.clear()
        left, top, width, height = 0, 2, plan.columns, plan.rows - 7
        ink, paper = "white", "black"
    else:
        left, top, width, height = plan.columns // 2 - 30, 5, 60, 19
        ink, paper = "ink", "paper"
        frame(cells, left, top, width, height, "single", (top + 2, top + height - 3))
    heading = "RIZIKOVÁ FUNKCE" if style.page == "screen" else "Potvrzení dokumentovaného povelu"
    colours = ("white", "red") if lit or style.page != "screen" else ("red", "black")
    write(cells, left + 1, top + 1, heading.center(width - 2), *colours)
    labels = ("Stanice:", "Funkce:", "Prvek:")
    lines = [f"{label:10}{text}" for label, text in zip(labels, _head(work, page), strict=True)]
    lines += ["", "Nesplněné podmínky:"]
    lines += [f"  {name:14}{text}" for name, text in work.unproved(page.name, page.item)]
    for row, text in enumerate([*lines[: height - 7], "Konec výpisu"], top + 3):
        write(cells, left + 2, row, text, ink, paper)
    foot = top + height - 2
    write(cells, left + 2, foot, f"Zadejte potvrzení: {page.typed[-8:]}_", ink, paper)
    write(cells, left + width - 8, foot, _minutes(120 - (now - page.opened)), ink, paper)


def foot(cells, work, now, beat):
    style, columns, last = work.style, work.plan.columns, work.plan.rows - 1
    vertical, side = style.bars.split("-")
    x, y = (1 if side == "left" else columns - 4), (0 if vertical == "top" else last - 2)
    colours = ("dark-violet", "violet", "dark-violet") if work.down else ("green", "red", "blue")
    for bar in range(3):
        colour = colours[(bar - beat) % 3]
        cells[x + bar, y] = (("upper",), "black", colour) if style.window else (" ", colour, colour)
        cells[x + bar, y + 1] = (" ", colour, colour)
    if now < work.notice[1]:
        write(cells, 6, last - 1, work.notice[0], "grey")
    if dues := [due for due in work.marked.values() if due is not None]:
        write(
            cells,
            columns - 16,
            last - 5,
            f"NUZ {_minutes(max(min(dues) - now, 0))}",
            "red",
            "white",
        )
    if not work.messages:
        return
    shown, count = work.messages[: style.message_lines], len(work.messages)
    if style.message_place == "right":
        banner = "! PORUCHY !" if beat % 2 == 0 else ""
        write(cells, 2, last, banner.center(20), "alarm", "alarm-paper")
        write(cells, 22, last, f"{count:2}", "ink", "paper")
        left, width, rows = columns // 2 - 15, 50, range(last, 0, -1)
    else:
        left, width = (6 if style.message_place == "left" else columns // 2 - 32), 64
        rows = range(last - style.message_lines + 1, last + 1)
        write(cells, left - 4, rows[0], f"{count:3}", "black", "yellow" if beat % 2 else "grey")
    for row, text in zip(rows, shown, strict=False):
        write(cells, left, row, f" {text}".ljust(width), "alarm", "alarm-paper")
