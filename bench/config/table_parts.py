"""Divides a sheet that holds several tables, so that each is read, or left unread, by itself."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from bench.config import io_words, route_words
from bench.config.sheets.headers import Columns, fold, header_at
from bench.config.sheets.sheet import Sheet
from bench.config.sheets.text_table import HEADER_WITHIN
from bench.config.table_turning import WORD, has_routes_along_top, label_of, turned

_MOST_TABLES = 200
_MARK = re.compile(r"\D{0,4}|\d{1,2}|\W\d\)")


def tables_on(sheet: Sheet, stated: Mapping[str, str]) -> Iterator[Sheet]:
    """Routes along the top come out with the routes down the side."""
    routes, wires = (replace(each.COLUMNS, stated=stated) for each in (route_words, io_words))
    starts = _starts(sheet, routes, wires)
    if sheet.asides:
        yield Sheet(sheet.path, sheet.name, sheet.hidden, asides=sheet.asides)
    parts = [replace(sheet, rows={}, asides=[], one_of_several=bool(starts))]
    for line, row in sheet.rows.items():
        if line in starts:
            parts.append(replace(parts[0], rows={}))
        parts[-1].rows[line] = row
    for part in parts:
        yield from turned(part, routes) if has_routes_along_top(part, routes) else [part]


def _filled(row: Sequence[str]) -> list[str]:
    return [cell for cell in row if cell]


def _header_kind(sheet: Sheet, line: int, routes: Columns, wires: Columns) -> str:
    def columns(of: Columns) -> set[str | None]:
        header = header_at(sheet, line, of)
        return {column for column, _ in of.meanings(header[0], ())} if header else set()

    if {"from", "to"} <= columns(routes):
        return "routes"
    found = columns(wires)
    numbered = found & {"number", "input", "output"}
    return "io" if numbered and found & {"unit", "relay", "wire"} else ""


def _starts(sheet: Sheet, routes: Columns, wires: Columns) -> set[int]:
    """The lines on which a further table begins. One does so after a gap or a title."""
    starts, rows = set[int](), list(sheet.rows.values())
    kind, title = "", 0
    keys: set[str] = set()
    for index, (line, row) in enumerate(sheet.rows.items()):
        if len(starts) == _MOST_TABLES:
            break
        apart = line - 1 not in sheet.rows
        # A lone name just under a table, and before a gap, is the end of that table.
        if apart and title - 1 in sheet.rows and not WORD.search("".join(sheet.rows[title])):
            title = 0
        if len(_filled(row)) == 1:
            title = line if apart or not title else title
            continue
        if title or apart or (not kind and index < HEADER_WITHIN):
            new = _header_kind(sheet, line, routes, wires)
            if not new and route_words.KINDS.keys().isdisjoint(map(fold, row)):
                below = rows[index + 1] if rows[index + 1 : index + 2] else []
                if kind != "io" and _heads_a_matrix(row, below, keys, routes):
                    new = "matrix"
                elif _may_begin_turned(row, routes, kind):
                    new = "turned"
            if new and kind and (title or apart) and (new != kind or new in ("matrix", "turned")):
                starts.add(title or line)
            kind = new or kind
        title = 0
        keys.update(_filled(row if kind in ("", "turned") else row[:3]))
    return starts


def _may_begin_turned(row: Sequence[str], routes: Columns, after: str) -> bool:
    first, *rest = _filled(row)
    if not after:
        return label_of(row, routes)[1] == "from"
    return routes.named(first) in ("route", "number") and bool(rest[1:]) and ":" not in "".join(row)


def _heads_a_matrix(
    row: Sequence[str], below: Sequence[str], keys: set[str], routes: Columns
) -> bool:
    """The row below has a route's name, and nothing but marks."""
    at = next((place for place, cell in enumerate(below) if cell), 0)
    corner, name, items = (
        "".join(row[at : at + 1]),
        "".join(below[at : at + 1]),
        _filled(row[at + 1 :]),
    )
    is_route = name in keys or name in items or routes.named(corner) == "route"
    return (
        is_route
        and not routes.named(name)
        and (corner not in keys or bool(routes.named(corner)))
        and len({*items}) == len(items) > 1
        and all(map(_MARK.fullmatch, below[at + 1 :]))
    )
