"""The lists and the speed of one route, from the cells that hold them."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from bench.config.route_lists import (
    DASHES,
    LISTS,
    RANGED,
    UnknownMark,
    in_cell,
    is_sign,
    route_name,
)
from bench.config.route_ranges import written_out
from bench.config.route_words import speeds_in
from bench.config.sheets.advice import as_yaml
from bench.config.sheets.block import Block
from bench.config.table import Table


@dataclass
class Draft:
    block: Block
    line: int
    cells: dict[str, str]
    parts: list[tuple[Block, int, list[str]]]
    """The rows that hold its lists."""
    lists: dict[str, list[str]] = field(default_factory=lambda: {name: [] for name in LISTS})
    unordered: bool = False


@dataclass(frozen=True)
class RouteCells:
    table: Table
    units: Mapping[str, str]
    names: Mapping[str, str]
    """Each route's name, by itself and by its number."""
    shared: Collection[str]
    """Numbers that several routes have."""

    def fill(self, draft: Draft) -> None:
        """What is wrong is reported to the table."""
        written = draft.cells["speed"]
        speed, *faster = speeds_in(self.table.account.layout.cells.get(written, written))
        draft.cells["speed"] = speed
        if faster:
            message = f"the speed '{written[:40]}' can be read in two ways"
            self._doubt(draft.block, draft.line, message, written, speed, taken=speed)
        for block, line, row in draft.parts:
            self._read_lists(draft, block, line, row)
        for number in (word for word in draft.lists["conflicts"] if word in self.shared):
            message = f"in `conflicts`, {number} is the number of more than one route"
            remedy = "Give the route by its name, or number the routes all through."
            self.table.report(draft.block.sheet, draft.line, message, remedy)
        draft.lists["conflicts"] = [self.names.get(w, w) for w in draft.lists["conflicts"]]

    def _read_lists(self, draft: Draft, block: Block, line: int, row: list[str]) -> None:
        table, marks = self.table, self.table.account.layout.marks
        first = draft.parts[0]
        again = block is first[0] and line != first[1]
        row, above = _spread(block, line, row), _spread(*first)
        # A cell that is merged down its route's rows counts once.
        filled = [
            (place, column)
            for place, column in enumerate(block.columns)
            if column in LISTS and row[place] and not (again and above[place] == row[place])
        ]
        ordered = [
            p for p, c in filled if c == "sections" and p in block.items and row[p].isdigit()
        ]
        if len({row[place] for place in ordered}) > 1:
            filled.sort(key=lambda each: int(row[each[0]]) if each[0] in ordered else 0)
        else:
            draft.unordered |= any(c == "sections" and p in block.items for p, c in filled)
        for place, column in filled:
            assert column
            if table.cells(block.sheet, line, row, {column: place}) is None:
                continue
            name = block.items.get(place, "")
            name = route_name(name) if column == "conflicts" else name.replace(" ", "")
            if column == "conflicts" and self.names.get(name) == draft.cells["route"]:
                continue
            known = self.names if column == "conflicts" else self.units
            cell = row[place]
            if not name or is_sign(name):
                cell = self._written_out(block, line, column, cell, signed=not name)
            try:
                words = in_cell(column, name, cell, known, marks)
                for which, word in words:
                    draft.lists[which].append(word)
            except UnknownMark as unknown:
                self.unknown_mark(block, line, unknown)

    def _written_out(self, block: Block, line: int, column: str, cell: str, *, signed: bool) -> str:
        stated = self.table.account.layout.cells.get(cell, cell)
        if column not in RANGED:
            return stated
        known = {*self.names, *self.shared} if column == "conflicts" else self.units
        listed, doubt = written_out(stated, known, signed=signed and column != "conflicts")
        if not doubt:
            return listed
        message = f"in `{column}`, {doubt.message}"
        # With spaces and a last sign, it is a list as it stands.
        taken = "the second" if re.search(rf" [{DASHES}] \w+[+{DASHES}]", listed) else ""
        self._doubt(block, line, message, cell, doubt.as_range, taken=taken)
        return listed if taken else "-"

    def _doubt(
        self, block: Block, line: int, message: str, cell: str, likely: str, *, taken: str
    ) -> None:
        """An error, unless one reading is `taken` for now."""
        entry = f"tables: {{cells: {{{as_yaml(cell)}: {as_yaml(likely)}}}}}"
        remedy, advice = (
            f"Say what it means in station.yaml, as `{entry}`.",
            ("cells", cell, likely),
        )
        if not taken:
            return self.table.report(block.sheet, line, message, remedy, advice=advice)
        self.table.account.leave_at(
            block.sheet, line, message, (), advice, doubt=f"only {taken} is tested", remedy=remedy
        )

    def unknown_mark(self, block: Block, line: int, unknown: UnknownMark) -> None:
        table, mark = self.table, unknown.mark[:40]
        if any(problem.advice[:2] == ("marks", mark) for problem in table.problems):
            return
        message = f"the mark '{mark}' for {unknown.name} has no known meaning"
        remedy = f'Say it in station.yaml, as `tables: {{marks: {{"{mark}": {unknown.likely}}}}}`.'
        table.report(block.sheet, line, message, remedy, advice=("marks", mark, unknown.likely))


def _spread(block: Block, line: int, row: list[str]) -> list[str]:
    """A mark that is merged across several columns of a matrix counts in each."""
    spread = row + [""] * (len(block.columns) - len(row))
    for place in block.items:
        for covered in range(place + 1, block.sheet.spans.get((line, place), 0) + 1):
            if covered in block.items:
                spread[covered] = spread[place]
    return spread
