"""The locking table, as rows of text under their English column names."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from bench.base.errors import InputError, Problem
from bench.config.route_cells import Draft, RouteCells
from bench.config.route_lists import (
    DASHES,
    LISTS,
    WITH_POSITIONS,
    UnknownMark,
    route_name,
)
from bench.config.route_words import COLUMNS as COLUMNS
from bench.config.route_words import KINDS, kind_in
from bench.config.sheets.account import Account
from bench.config.sheets.block import Block
from bench.config.sheets.footnotes import without_marks
from bench.config.sheets.headers import NOTE, fold
from bench.config.sheets.sheet import Sheet
from bench.config.table import Table

_PLAIN = ("route", "kind", "from", "to", "speed")
_NEEDED = ("route", "kind", "from", "to", "points", "sections")
_OF_KIND = {"point": "points", "derailer": "points", "section": "sections", "route": "conflicts"}
_OF_KIND |= {"crossing": "crossings", "key-lock": "requires"}


class RouteRow(NamedTuple):
    line: int
    cells: Mapping[str, str]
    """Every column, empty if absent. Lists are separated by single spaces."""
    unordered: bool = False
    """Its sections come from a matrix, which does not say their running order."""
    file: str = ""
    where: str = ""
    """What a message about it begins with."""

    def seen_from(self, other: "RouteRow") -> str:
        file = f"{Path(self.file).name}: " * (self.file != other.file)
        return f"{file}{self.where * (self.where != other.where)}line {self.line}"


def read_route_table(
    paths: Path | Sequence[Path],
    problems: list[Problem],
    *,
    encoding: str | None = None,
    units: Mapping[str, str] = {},
    account: Account | None = None,
) -> list[RouteRow]:
    """The readable rows, in order. Everything wrong is added to `problems`.

    `units` has the kind of each element. Whoever gives an `account` settles it.
    """
    paths = [paths] if isinstance(paths, Path) else paths
    reader = _Reader(Table(paths, COLUMNS, problems, account or Account()), units)
    try:
        reader.table.open(encoding, ["vlaková", "posunová"], units)
        rows = reader.rows()
    except InputError as error:
        problems.extend(error.problems)
        rows = []
    if account is None:
        reader.table.account.settle({row.cells["route"]: "route" for row in rows}, problems)
    return rows


def is_whole(block: Block) -> bool:
    return {"from", "to"} <= {*block.columns}


def names_in(block: Block) -> set[str]:
    """Of its routes, at a glance."""
    key = "route" if "route" in block.columns else "number"
    rows = (row for _, row in block.rows if block.cell(row, "from") and block.cell(row, "to"))
    return {route_name(block.cell(row, key)) for row in rows if ":" not in "".join(row[:3])} - {""}


class _Reader:
    def __init__(self, table: Table, units: Mapping[str, str]) -> None:
        self.table, self._units = table, units
        self._drafts: list[Draft] = []
        self._names: dict[str, str] = {}
        """Each route's name, by itself and by its number."""
        self._shared: set[str] = set()
        """Numbers that several routes have, as where each sheet counts from 1."""

    def rows(self) -> list[RouteRow]:
        table = self.table
        blocks = table.blocks("routes", is_whole)
        main = [block for block in blocks if is_whole(block)] or blocks
        apart = len(main) < len(blocks) or sum(bool(s.rows) for s in table.sheets("routes")) > 1
        for block in main:
            self._find_matrix(block)
            self._begin(block, apart)
        for cells in (draft.cells for draft in self._drafts if draft.cells["number"]):
            if self._names.setdefault(cells["number"], cells["route"]) != cells["route"]:
                self._shared.add(cells["number"])
        table.account.numbers += self._names
        self._shared -= {draft.cells["route"] for draft in self._drafts}
        self._names = {n: name for n, name in self._names.items() if n not in self._shared}
        self._names |= {draft.cells["route"]: draft.cells["route"] for draft in self._drafts}
        for block in main:
            self._find_matrix(block)
            self._sort_out_items(block)
            table.take(block)
        for block in (*(b for b in blocks if not any(b is m for m in main)), *self._elsewhere()):
            self._add(block)
        for path in table.paths if table.paths[1:] else ():
            if not any(map(table.account.is_taken, table.account.sheets[path])):
                table.problems += table.headless(path).problems
        if self._drafts and not any(
            "sections" in p[0].columns for d in self._drafts for p in d.parts
        ):
            remedy = "Say which it is in station.yaml, as `tables: {columns: {HEADING: sections}}`."
            table.report(main[0].sheet, main[0].line, "no column holds the sections", remedy)
            return []
        return [row for draft in self._drafts if (row := self._finish(draft))]

    def _find_matrix(self, block: Block) -> None:
        """A column that is headed by nothing but a name."""
        for place, heading in enumerate(block.headings):
            if len(heading) == 1 and not block.columns[place]:
                kind = self._units.get(heading[0].replace(" ", ""))
                kind = kind or ("route" if route_name(heading[0]) in self._names else "")
                if kind in _OF_KIND:
                    block.columns[place], block.items[place] = _OF_KIND[kind], heading[0]

    def _sort_out_items(self, block: Block) -> None:
        """What stands under a list's heading may be no name, but a further heading."""
        marks: dict[str | None, set[str]] = {}
        for place, item in list(block.items.items()):
            cells = {cell for _, row in block.rows for cell in row[place : place + 1]} - {""}
            known = route_name(item) in self._names or item.replace(" ", "") in self._units
            if (
                known
                or item in f"+{DASHES}"
                or any(map(str.isdigit, item))
                or all(len(cell) < 2 for cell in cells)
            ):
                own = (
                    cell
                    for _, row in block.rows
                    for cell in row[place : place + 1]
                    if route_name(block.cell(row, "route")) != route_name(item)
                )
                marks.setdefault(block.columns[place], set()).update(filter(None, own))
            else:
                del block.items[place]
                block.columns[place] = "conflicts" if block.columns[place] == "conflicts" else None
        for column, used in marks.items():
            stated = self.table.account.layout.marks.keys()
            if (
                column not in WITH_POSITIONS
                and used
                and used <= {*DASHES}
                and stated.isdisjoint(used)
            ):
                self._cells().unknown_mark(
                    block, block.line, UnknownMark(min(used), "", str(column))
                )

    # Which routes there are

    def _begin(self, block: Block, apart: bool) -> None:
        """`apart` says that lists may stand in a table of their own."""
        table, drafts = self.table, list[Draft]()
        kind = kind_in(" ".join(block.above)) or kind_in(block.sheet.name)
        kind = kind or (kind_in(block.sheet.path.stem) if table.paths[1:] else "")
        if not self._can_be_read(block, kind, _NEEDED[:4] if apart else _NEEDED):
            block.rows = []
        last = max((n for n, row in block.rows if self._is_route(block, row)), default=0)
        places = {c: block.columns.index(c) for c in (*_PLAIN, "number") if c in block.columns}
        shifted = len(block.headings) if not block.sheet.name else None
        for line, row in block.rows:
            own = {column: block.cell(row, column) for column in places}
            if (shifted and any(row[shifted:])) or not any(
                cell not in DASHES
                for cell, column in zip(row, block.columns, strict=False)
                if column not in (None, NOTE)
            ):
                continue
            if drafts and self._continues(drafts[-1], line, row, own):
                drafts[-1].parts.append((block, line, row))
            elif self._is_remark(block, line, row, last):
                kind = kind_in(" ".join(row)) or kind
                table.remark(block, line, row, quiet=line > last or bool(kind_in(" ".join(row))))
            elif (cells := table.cells(block.sheet, line, row, places)) and (
                cells := self._plain(block, line, cells, kind)
            ):
                drafts.append(Draft(block, line, cells, [(block, line, row)]))
        earlier = {draft.cells["route"]: draft for draft in self._drafts}
        if drafts[2:] and all(draft.cells["route"] in earlier for draft in drafts):
            same = all(d.parts[0][2] == earlier[d.cells["route"]].parts[0][2] for d in drafts)
            return table.repeated(block, "routes", same=same)
        table.tally(block, len(drafts), "routes")
        self._drafts += drafts

    def _can_be_read(self, block: Block, kind: str, needed: Sequence[str]) -> bool:
        # A list may be divided under headings that differ.
        pairs = zip(block.columns, block.headings, strict=True)
        keys = [(c, h * (c in LISTS)) for c, h in pairs if c not in (None, NOTE)]
        if twice := [str(key[0]) for key in dict.fromkeys(keys) if keys.count(key) > 1]:
            message = f"the header has more than one column for: {', '.join(twice)}"
            self.table.report(block.sheet, block.line, message, "Join them into one.")
            return False
        captioned = kind or any(kind_in(row[0]) for _, row in block.rows if not any(row[1:]))
        given = {
            *block.columns,
            *(["kind"] if captioned else []),
            *(["route"] if "number" in block.columns else []),
        }
        if missing := [column for column in needed if column not in given]:
            message = f"the header has no column for: {', '.join(missing)}"
            remedy = f"Use `{COLUMNS.example}`, or say under `tables` in station.yaml which it is."
            unknown = [
                " / ".join(h)
                for h, c in zip(block.headings, block.columns, strict=True)
                if h and not c
            ]
            advice = ("columns", unknown[0], missing[0]) if unknown else ()
            self.table.report(block.sheet, block.line, message, remedy, advice=advice)
        elif "speed" not in given:
            message = (
                "the header has no column for: speed, so every route is taken to be at line speed"
            )
            self.table.report(block.sheet, block.line, message, warning=True)
        return not missing

    def _continues(self, draft: Draft, line: int, row: list[str], own: dict[str, str]) -> bool:
        """Whether it only has more of the lists of the row above."""
        block, above = draft.block, draft.parts[0][2]
        same = all(cell in ("", block.cell(above, column)) for column, cell in own.items())
        merged = not own.get("from") or bool(block.sheet.name and row != above)
        return same and merged and ":" not in "".join(row) and line == draft.parts[-1][1] + 1

    def _is_remark(self, block: Block, line: int, row: list[str], last: int) -> bool:
        filled = [cell for cell in row if cell]
        if len(filled) == 1 and not re.search("[,;|+]", filled[0]) and " " in filled[0]:
            return True
        opens = any(":" in cell for cell in filled) or fold(filled[0]) in ("total", "celkem")
        footer = opens or line - 1 not in block.sheet.rows or line > last + 1
        return line > last > 0 and footer

    def _is_route(self, block: Block, row: list[str]) -> bool:
        start = block.cell(row, "from").replace(" ", "")
        if start in self._units or fold(block.cell(row, "kind")) in KINDS:
            return True
        return bool(start) and "kind" not in block.columns and not any(c.endswith(":") for c in row)

    def _plain(
        self, block: Block, line: int, cells: dict[str, str], kind: str
    ) -> dict[str, str] | None:
        plain = {column: cells.get(column, "") for column in (*_PLAIN, "number")}
        plain = {column: "" if cell in DASHES else cell for column, cell in plain.items()}
        plain["number"] = plain["number"].rstrip(".")
        plain["route"] = route_name(cells.get("route", plain["number"]))
        plain |= {end: plain[end].replace(" ", "") for end in ("from", "to")}
        if found := KINDS.get(fold(plain["kind"])) if "kind" in cells else kind:
            return {**plain, "kind": found}
        what = f"cannot be '{plain['kind'][:40]}'" if plain["kind"] else "is missing"
        message = f"the kind of route {plain['route'][:40] or 'in this row'} {what}"
        self.table.report(block.sheet, line, message, "Write train or shunt.")
        return None

    # More lists, in a table of their own

    def _elsewhere(self) -> Iterator[Block]:
        for sheet in self.table.sheets("routes"):
            blocks = [b for b in self.table.blocks_of(sheet) if self._is_keyed(b)]
            yield from blocks or filter(self._is_keyed, self._bare_matrix(sheet))

    def _bare_matrix(self, sheet: Sheet) -> Iterator[Block]:
        """With routes down its side and names along its top. It says nothing of what it lists."""
        rows = list(sheet.rows.items())
        key = min(next(at for at, cell in enumerate(row) if cell) for _, row in rows[-20:])
        for index, (line, row) in enumerate(rows[:20]):
            bare = [without_marks(cell)[0] for cell in row] + [""] * (key + 1 - len(row))
            block = self.table.block(sheet, line, [(cell,) if cell else () for cell in bare], [])
            block.columns[key], block.headings[key] = "route", (bare[key] or "route",)
            self._find_matrix(block)
            if len(block.items) >= max(2, sum(map(bool, row)) / 2) and self._is_plain_matrix(
                block, [*(cell for _, title in rows[:index] for cell in title), bare[key]]
            ):
                for place in block.items:
                    block.headings[place] = (row[place],)
                block.before, block.rows = rows[:index], rows[index + 1 :]
                yield from self.table.unmarked([block])
                return

    def _is_plain_matrix(self, block: Block, titles: list[str]) -> bool:
        """Routes against routes may be those that can be set together, so a title must say."""
        sheet = block.sheet
        texts = [*titles, *([] if sheet.one_of_several else [sheet.name or sheet.path.stem])]
        texts += [re.sub(r"(?i)^tab(le|ulka)?\b[\W\d]*", "", text) for text in texts]
        said = {self.table.columns.named(text) for text in texts} & {*LISTS}
        if len(said) == 1:
            [column] = said
            for place in block.items:
                block.columns[place] = column
        return len(said) == 1

    def _is_keyed(self, block: Block) -> bool:
        self._find_matrix(block)
        key = "route" if "route" in block.columns else "number"
        known = sum(route_name(block.cell(row, key)) in self._names for _, row in block.rows)
        return not {*LISTS}.isdisjoint(block.columns) and 2 * known > len(block.rows)

    def _add(self, block: Block) -> None:
        table, drafts = self.table, {draft.cells["route"]: draft for draft in self._drafts}
        self._find_matrix(block)
        self._sort_out_items(block)
        key = "route" if "route" in block.columns else "number"
        for place, column in enumerate(block.columns):
            if column in _PLAIN[1:]:
                block.columns[place] = None
        table.take(block)
        for line, row in block.rows:
            name = route_name(block.cell(row, key))
            if name in self._names:
                drafts[self._names[name]].parts.append((block, line, row))
            else:
                footer = ":" in "".join(row) or sum(map(bool, row)) == 1
                table.remark(
                    block, line, row, quiet=footer, how="is no route, and its row is not read"
                )
        count = sum(route_name(block.cell(row, key)) in self._names for _, row in block.rows)
        table.tally(block, count, "more rows of those routes")

    # Their lists

    def _cells(self) -> RouteCells:
        return RouteCells(self.table, self._units, self._names, self._shared)

    def _finish(self, draft: Draft) -> RouteRow | None:
        before = self.table.reported
        self._cells().fill(draft)
        if self.table.reported > before:
            return None
        lists = {column: " ".join(words) for column, words in draft.lists.items()}
        cells, sheet = {**{c: draft.cells[c] for c in _PLAIN}, **lists}, draft.block.sheet
        at, where = self.table.account.place(sheet, draft.line)
        return RouteRow(at or 1, cells, draft.unordered, str(sheet.path), where)
