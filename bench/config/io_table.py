"""The I/O table: which relay is on which input and output."""

import re
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple

from bench.base.errors import InputError, Problem
from bench.config.io_words import COLUMNS as COLUMNS
from bench.config.io_words import KNOWN_RELAYS, unit_and_relay
from bench.config.quantities import parse_flag, parse_whole
from bench.config.sheets.account import Account
from bench.config.sheets.block import Block
from bench.config.sheets.headers import NOTE, fold
from bench.config.table import Table
from field_sim.layout import Direction

HIGHEST_NUMBER = 65535
PLACEHOLDER = "FILL IN: placeholder number"
"""In the note of a row whose number the bench has made up."""

_DIRECTIONS: dict[str, Direction] = {
    **dict.fromkeys(("input", "inputs", "in", "i", "vstup", "vstupy", "vstupu"), "input"),
    **dict.fromkeys(("output", "outputs", "out", "o", "vystup", "vystupy", "vystupu"), "output"),
}
_SPARE = frozenset({"", "spare", "reserve", "unused", "rezerva", "volny", "volno", "nezapojeno"})
_FILLERS = frozenset({*_SPARE, *_DIRECTIONS, "total", "celkem"})
_UNACCENTED = {n.translate(str.maketrans("ŽČ", "ZC")): n for n in KNOWN_RELAYS if not n.isascii()}


class IoRow(NamedTuple):
    line: int
    direction: Direction
    number: int
    unit: str
    relay: str
    invert: bool = False
    normal: int | None = None
    cassette: int | None = None
    channel: int | None = None


class _Group(NamedTuple):
    """The columns of one list of wires. Inputs and outputs may stand side by side."""

    places: dict[str, int]
    direction: Direction | None


def read_io_table(
    path: Path,
    problems: list[Problem],
    *,
    encoding: str | None = None,
    units: Collection[str] = (),
    account: Account | None = None,
) -> list[IoRow]:
    """The good rows, inputs first and by number. Everything wrong is added to `problems`.

    Whoever gives an `account` settles it.
    """
    table = Table([path], COLUMNS, problems, account or Account())
    rows: dict[tuple[Direction, int], IoRow] = {}
    before = len(problems)
    try:
        table.open(encoding, KNOWN_RELAYS, units)
        for block in table.blocks("io", is_whole):
            if {"unit", "relay"} <= {*block.columns}:
                block.columns = [None if each == "wire" else each for each in block.columns]
            elif joined := _joined(block):
                block.columns = ["wire" if each == joined else each for each in block.columns]
            table.take(block)
            own = list(_rows(table, block, units))
            if own[2:] and all((row.direction, row.number) in rows for row in own):
                same = all(row[1:] == rows[row.direction, row.number][1:] for row in own)
                table.repeated(block, "wires", same=same)
                continue
            table.tally(block, len(own), "wires")
            for row in own:
                first = rows.setdefault((row.direction, row.number), row)
                if first is not row:
                    message = (
                        f"{row.direction} {row.number} is given twice: to {_name(row)} here, "
                        f"and to {_name(first)} on line {first.line}"
                    )
                    table.report(block.sheet, row.line, message, "Give each its own number.")
    except InputError as error:
        problems.extend(error.problems)
    if account is None:
        table.account.settle({}, problems)
    if not rows and all(problem.warning for problem in problems[before:]):
        problems.append(Problem(str(path), None, "the table has no rows under its header"))
    problems.extend(_stripped_accents(path, list(rows.values())))
    return [rows[key] for key in sorted(rows)]


def _name(row: IoRow) -> str:
    return f"{row.unit}.{row.relay}" if row.relay else row.unit


def is_whole(block: Block) -> bool:
    numbered = not {"number", *_DIRECTIONS}.isdisjoint(block.columns)
    return numbered and ({"unit", "relay"} <= {*block.columns} or bool(_joined(block)))


def _joined(block: Block) -> str:
    """The column, if any, whose cells hold both a unit and its relay."""
    if len(columns := {"unit", "relay", "wire"}.intersection(block.columns)) != 1:
        return ""
    [column] = columns
    cells = [
        cell for _, row in block.rows[:200] if fold(cell := block.cell(row, column)) not in _SPARE
    ]
    both = sum(any(r.upper() in KNOWN_RELAYS for _, r in unit_and_relay(c, ())) for c in cells)
    return column if 2 * both > len(cells) else ""


def _divide(cells: dict[str, str], units: Collection[str]) -> str:
    """Fills in `unit` and `relay` from `wire`, or says why it cannot."""
    cell = cells["wire"]
    ways = [("", "")] if fold(cell) in _SPARE else unit_and_relay(cell, units) or [(cell, "")]
    cells["unit"], cells["relay"] = ways[0]
    if not ways[1:]:
        return ""
    return f"'{cell[:40]}' can be read in two ways: " + " or ".join(map(".".join, ways[:2]))


def _rows(table: Table, block: Block, units: Collection[str]) -> Iterator[IoRow]:
    groups = _groups(table, block)
    numbered = (
        n
        for n, row in block.rows
        for g in groups
        if "".join(row[g.places["number"] :][:1])[:1].isdigit()
    )
    last, footer = max(numbered, default=0), False
    for line, row in block.rows if groups else ():
        gap = line - 1 not in block.sheet.rows or next(filter(None, row)).endswith(":")
        footer = (
            line > last > 0
            and (gap or footer)
            and not any(cell in units or cell in KNOWN_RELAYS for cell in row)
            and not any(u in units for u, _ in unit_and_relay(block.cell(row, "wire"), units))
        )
        if _is_caption(row) or footer:
            title = row is block.rows[-1][1] and bool(_direction_in(" ".join(row)))
            table.remark(block, line, row, quiet=title or footer)
            continue
        table.account.placeholders |= PLACEHOLDER in row
        for group in groups:
            cells = table.cells(block.sheet, line, row, group.places)
            if cells and "wire" in cells and (fault := _divide(cells, units)):
                table.report(block.sheet, line, fault, "Write the unit, a dot, and its relay.")
                continue
            if cells is None or _is_spare(cells):
                continue
            if not cells.get("normal") and cells["unit"] not in units:
                cells["unit"] = cells["unit"].replace(" ", "")
            faults: list[tuple[str, str]] = []
            wire = _wire(line, cells, group.direction, faults)
            for message, remedy in faults:
                table.report(block.sheet, line, message, remedy)
            if not faults:
                yield wire


def _is_caption(row: list[str]) -> bool:
    filled = [cell for cell in row if cell]
    return len(filled) == 1 and row[0] != "" and not re.search(r"^[0-9]|[,;| ][0-9]+[,;| ]", row[0])


def _is_spare(cells: dict[str, str]) -> bool:
    """A number that has no wire, or a row of totals."""
    if cells.get("normal") or any(fold(cells[c]) not in _SPARE for c in ("unit", "relay")):
        return False
    rest = fold(f"{cells.get('direction', '')} {cells['number']}").split()
    return all(word.isdigit() or word in _FILLERS for word in rest)


def _direction_in(title: str) -> Direction | None:
    found = {_DIRECTIONS[w] for w in fold(title).split() if w in _DIRECTIONS and len(w) > 3}
    return found.pop() if len(found) == 1 else None


def _groups(table: Table, block: Block) -> list[_Group]:
    """A column that comes a second time starts the next group."""
    found: list[dict[str, int]] = [{}]
    for place, heading in enumerate(block.columns):
        if heading and heading != NOTE:
            column = "number" if heading in _DIRECTIONS else heading
            if column in found[-1]:
                found.append({})
            found[-1][column] = place
    groups = []
    for places in found:
        left, right = min(places.values()), max(places.values())
        title = block.above[left : right + 1] if sum(map(bool, block.above)) <= len(found) else []
        direction = (
            _DIRECTIONS.get(block.columns[places.get("number", left)] or "")
            or _direction_in(" ".join(title))
            or _direction_in(" ".join(block.headings[left][:-1]))
            or _direction_in(block.sheet.name)
        )
        joined = "wire" in places and not {"unit", "relay"} & {*places}
        needed = ("number",) if joined else ("number", "unit", "relay")
        missing = [column for column in needed if column not in places]
        if missing and len(found) > 1:
            message = f"a column is headed twice, or the list from column {left + 1} on lacks: "
            table.report(
                block.sheet, block.line, message + ", ".join(missing), "Correct the header."
            )
            return []
        if not direction and "direction" not in places:
            missing.insert(0, "direction")
        if missing:
            message = f"the header has no column for: {', '.join(missing)}"
            table.report(block.sheet, block.line, message, f"Use `{COLUMNS.example}`.")
            return []
        groups.append(_Group(places, direction))
    return groups


def _wire(
    line: int, cells: dict[str, str], direction: Direction | None, faults: list[tuple[str, str]]
) -> IoRow:
    def whole(column: str, lowest: int, highest: int) -> int | None:
        if not (cell := cells.get(column)):
            return None
        try:
            value = parse_whole(cell)
        except ValueError as error:
            faults.append((f"{column}: {error}", ""))
            return None
        if not lowest <= value <= highest:
            faults.append((f"{column} {value} is outside {lowest} to {highest}", ""))
        return value

    if "direction" in cells:
        direction = _DIRECTIONS.get(fold(cells["direction"]))
        if not direction and cells["direction"]:
            message = f"the direction cannot be '{cells['direction'][:40]}'"
            faults.append((message, "Write input or output, as the unit sees it."))
    needed = ["direction", "number", "unit", *([] if cells.get("normal") else ["relay"])]
    if empty := [column for column in needed if cells.get(column) == ""]:
        faults.append((f"the row has no {' and no '.join(empty)}", "Fill it in on every row."))
    try:
        mark = cells.get("invert", "").casefold()
        invert = mark == "x" or (mark not in ("", "-", "–") and parse_flag(mark))
    except ValueError as error:
        invert = False
        faults.append((f"invert: {error}", "Write yes or no, or leave it empty."))
    normal, relay = whole("normal", 0, 1), cells["relay"]
    if normal is None and relay.upper() in KNOWN_RELAYS:
        relay = relay.upper()
    number = whole("number", 1, HIGHEST_NUMBER) or 0
    slot = whole("cassette", 0, HIGHEST_NUMBER), whole("channel", 0, HIGHEST_NUMBER)
    return IoRow(line, direction or "input", number, cells["unit"], relay, invert, normal, *slot)


def _stripped_accents(path: Path, rows: list[IoRow]) -> list[Problem]:
    """Signs that an earlier program wrote Z for Ž, which would turn yellow into green."""
    if any(not row.relay.isascii() for row in rows):
        return []
    seen = set()
    for row in sorted(rows):
        twice = (row.unit, row.relay) in seen
        seen.add((row.unit, row.relay))
        meant = _UNACCENTED.get(row.relay) if row.normal is None else None
        if meant and (twice or row.relay not in KNOWN_RELAYS):
            message = (
                f"the accents seem to be lost: no relay has one, and {_name(row)} "
                f"{'stands twice' if twice else f'looks like {meant}'}. "
                "Without them Ž (yellow) cannot be told from Z (green)"
            )
            remedy = "Go back to the original, and save it as CSV UTF-8 or xlsx."
            # A station may alias a name such as CS on purpose; a doubled name is never right.
            return [Problem(str(path), row.line, message, remedy, warning=not twice)]
    return []
