"""The locking table, as rows of text under their English column names."""

import contextlib
import re
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from bench.base.errors import InputError, Problem
from bench.config.quantities import parse_whole
from bench.config.table import Block, Columns, Table, fold

_COLUMNS = Columns(
    {
        "route": "name, route name, cesta, jízdní cesta, název, název cesty",
        "kind": "type, druh, typ, druh cesty, typ cesty",
        "from": "start, od, z, začátek, počátek, od návěstidla",
        "to": "end, do, k, konec, cíl, k návěstidlu",
        "speed": "speed km/h, rychlost, rychlost km/h",
        "points": "výhybky, výměny, pojížděné výhybky",
        "sections": "úseky, kolejové úseky, kolejové obvody",
        "flank": "flank protection, flank points, odvraty, odvrat, odvratné výhybky, boční ochrana",
        "overlap": "overlaps, prokluz, prokluzová dráha, pojistná dráha",
        "conflicts": "conflicting routes, výluky, vyloučené cesty, konflikty",
        "approach": "approach sections, přibližovací úsek, přibližovací úseky, přiblížení",
        "fouling": "fouling sections, neprofilové úseky, neprofilové",
        "crossings": "level crossings, přejezdy",
        "requires": "conditions, podmínky, vyžaduje",
    },
    "route,kind,from,to,speed,points,sections",
)
_NEEDED = _COLUMNS.example.split(",")
_LISTS = frozenset(_COLUMNS.headings) - set(_NEEDED[:5])
_WITH_POSITIONS = ("points", "flank", "overlap")
_KINDS = {
    **dict.fromkeys(("train", "train route", "vlakova", "vlakova cesta", "vlak", "vc"), "train"),
    **dict.fromkeys(("shunt", "shunting", "shunt route", "posunova", "posun", "pc"), "shunt"),
    "posunova cesta": "shunt",
}
_DASHES = "-–—−‑"


class RouteRow(NamedTuple):
    line: int
    cells: Mapping[str, str]
    """Every column, empty if absent. Lists are separated by single spaces."""


def read_route_table(
    path: Path, problems: list[Problem], *, encoding: str | None = None, units: Collection[str] = ()
) -> list[RouteRow]:
    """The readable rows, in order. Everything wrong is added to `problems`."""
    table = Table(path, _COLUMNS, problems)
    rows: list[RouteRow] = []
    try:
        for block in table.blocks(encoding, [*units, "vlaková", "posunová"]):
            rows.extend(_rows(table, block))
    except InputError as error:
        problems.extend(error.problems)
    return rows


def _rows(table: Table, block: Block) -> Iterator[RouteRow]:
    places = {column: place for place, column in enumerate(block.columns) if column}
    if twice := [column for column in places if block.columns.count(column) > 1]:
        message = f"the header has more than one column for: {', '.join(twice)}"
        table.report(block.sheet, block.line, message, "Join them into one.")
        return
    if missing := [column for column in _NEEDED if column not in places]:
        message = f"the header has no column for: {', '.join(missing)}"
        table.report(block.sheet, block.line, message, f"Use `{_COLUMNS.example}`.")
        return
    for line, row in block.rows:
        if " " in row[0] and not any(row[1:]) and not re.search("[,;|+]", row[0]):
            message = f"'{row[0][:40]}' is taken for a remark, and is not read"
            table.report(block.sheet, line, message, warning=True)
        elif cells := table.cells(block.sheet, line, row, places):
            if kind := _KINDS.get(fold(cells["kind"])):
                tidied = {name: _tidy(name, cells.get(name, "")) for name in _COLUMNS.headings}
                yield RouteRow(line, {**tidied, "kind": kind})
            elif any(cells.values()):
                what = f"cannot be '{cells['kind'][:40]}'" if cells["kind"] else "is missing"
                message = f"the kind of route {cells['route'][:40] or 'in this row'} {what}"
                table.report(block.sheet, line, message, "Write train or shunt.")


def _tidy(column: str, cell: str) -> str:
    if len(cell) == 1 and cell in _DASHES:
        return ""
    if column == "speed":
        with contextlib.suppress(ValueError):
            return str(parse_whole(re.sub(r"(?i) ?km/h$", "", cell)))
    if column in _LISTS:
        cell = " ".join(re.sub("[,;]", " ", cell).split())
    if column in _WITH_POSITIONS:
        cell = re.sub(rf" ?[{_DASHES}](?= |$)", "-", re.sub(r" \+(?= |$)", "+", cell))
    return cell
