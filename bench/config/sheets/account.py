"""Of all that a station's tables hold: what was read, what is a remark, and what is unread."""

import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from pydantic import Field, model_validator

from bench.base.errors import Problem
from bench.config.quantities import Settings
from bench.config.sheets.headers import NOTE, fold
from bench.config.sheets.naming import Naming
from bench.config.sheets.sheet import Sheet

MOST_WARNINGS = 200


class Layout(Settings):
    """`tables` in station.yaml: what the bench cannot work out by itself."""

    io: str | None = None
    routes: str | None = None
    sheets: dict[str, Literal["io", "routes", "note"]] = Field(default_factory=dict)
    columns: dict[str, str] = Field(default_factory=dict)
    marks: dict[str, str] = Field(default_factory=dict)
    remarks: tuple[str, ...] = ()
    """Names of files, and the first words of rows and comments."""

    @model_validator(mode="before")
    @classmethod
    def _without_empty_keys(cls, data: object) -> object:
        """All the entries under one may be comments."""
        return {k: v for k, v in data.items() if v is not None} if isinstance(data, dict) else data

    def of_sheet(self, sheet: Sheet) -> str:
        return next((to for name, to in self.sheets.items() if fold(name) == fold(sheet.name)), "")

    def is_remark(self, text: str) -> bool:
        starts = (re.escape(" ".join(start.split())) for start in self.remarks if start.strip())
        return any(re.match(rf"{start}(?!\w)", text) for start in starts)


@dataclass(frozen=True)
class Unread:
    path: Path
    line: int | None
    message: str
    texts: Sequence[str]
    advice: tuple[str, str, str]
    """The key under `tables`, and the entry there, that would account for it."""
    quiet: bool = False
    """It is a remark, unless it names something."""
    numbers: bool = False
    """It is a column, a sheet or a file, where a bare number may be a name."""
    noted: bool = False
    """It is a remark by its heading, and is only pointed out."""


@dataclass
class Account:
    layout: Layout = field(default_factory=Layout)
    lines: list[str] = field(default_factory=list)
    """What was read, and what was taken for a remark."""
    sheets: dict[Path, list[Sheet]] = field(default_factory=dict)
    """Of each file that holds a table."""
    placeholders: bool = False
    """The I/O table says that its numbers are made up."""
    numbers: list[str] = field(default_factory=list)
    """By which the locking table counts its routes."""
    _taken: set[int] = field(default_factory=set)
    _unread: list[Unread] = field(default_factory=list)

    def take(self, sheet: Sheet) -> None:
        self._taken.add(id(sheet))

    def is_taken(self, sheet: Sheet) -> bool:
        return id(sheet) in self._taken

    def where(self, path: Path, sheet: Sheet) -> str:
        several = sum(bool(each.rows) for each in self.sheets.get(path, ())) > 1
        return f"sheet {sheet.name}: " if several else ""

    def note(self, path: Path, line: int | None, text: str) -> None:
        if len(self.lines) < 5 * MOST_WARNINGS:
            self.lines.append(f"{path.name}{f':{line}' if line else ''}: {text}")

    def leave(self, unread: Unread) -> None:
        self._unread.append(unread)

    def leave_words(
        self,
        path: Path,
        sheet: Sheet,
        line: int | None,
        cells: Iterable[str],
        *,
        quiet: bool,
        how: str = "is taken for a remark, and is not read",
    ) -> None:
        """A title, a footer, a comment or the like."""
        texts, where = (
            [" ".join(cell.split()) for cell in cells if cell.strip()],
            self.where(path, sheet),
        )
        if texts and self.layout.is_remark(texts[0]):
            self.note(path, line, f"{where}'{texts[0][:40]}' is a remark, as the station says")
        elif texts:
            advice = ("remarks", textwrap.shorten(texts[0], 50, placeholder="") or texts[0], "")
            self.leave(Unread(path, line, f"{where}'{texts[0][:160]}' {how}", texts, advice, quiet))

    def settle(self, kinds: Mapping[str, str], problems: list[Problem]) -> None:
        """Once the tables are read. `kinds` has each element and route."""
        for path, sheets in self.sheets.items():
            for sheet in sheets:
                self._rest_of(path, sheet)
        kinds = {**dict.fromkeys(self.numbers, "route"), **kinds}
        warned, naming = 0, Naming(kinds if self._unread else ())
        for each in self._unread:
            named = naming.find(each.texts, tabular=each.numbers)
            if each.noted:
                remedy = "It is not tested. If it is a condition, put it in a list."
                problems += [Problem(str(each.path), each.line, each.message, remedy, True)] * bool(
                    named
                )
                continue
            warned += bool(named) or not each.quiet
            if named and warned <= 2 * MOST_WARNINGS:
                problems.append(_ruling_out(each, named, kinds))
            elif each.quiet:
                self.note(each.path, each.line, each.message)
            elif warned <= MOST_WARNINGS:
                remedy = _HARMLESS.get(each.advice[0], "")
                remedy += " Further warnings are not shown." * (warned == MOST_WARNINGS)
                problems.append(
                    Problem(
                        str(each.path), each.line, each.message, remedy.strip(), True, each.advice
                    )
                )
        self._unread.clear()

    def _rest_of(self, path: Path, sheet: Sheet) -> None:
        if self.layout.of_sheet(sheet) == NOTE:
            return self.note(path, None, f"sheet {sheet.name} is a remark, as the station says")
        for line, text in sheet.asides:
            how = "stands beside the cells, and is not read"
            self.leave_words(path, sheet, line, [text], quiet=True, how=how)
        if sheet.rows and not self.is_taken(sheet):
            why = "it is hidden" if sheet.hidden else "it has no header of this file's table"
            texts = [sheet.name, *(cell for row in sheet.rows.values() for cell in row)]
            title = len(sheet.rows) <= 3 and all(
                sum(map(bool, row)) == 1 for row in sheet.rows.values()
            )
            message, advice = (
                f"sheet {sheet.name}: not read, as {why}",
                ("sheets", sheet.name, NOTE),
            )
            self.leave(Unread(path, None, message, texts, advice, quiet=title, numbers=True))


_HARMLESS = {
    "columns": "If it holds only remarks, head it `note`, or say so under `tables`.",
    "io": "To use it, name it under `tables` in station.yaml.",
    "routes": "To use it, name it under `tables` in station.yaml.",
}


def _ruling_out(unread: Unread, named: list[str], kinds: Mapping[str, str]) -> Problem:
    key, entry, value = unread.advice
    if key == "columns":
        value = _likely(entry, {kinds[name] for name in named}) or value
    some = ", ".join(named[:3]) + (f" and {len(named) - 3} more" if named[3:] else "")
    message = f"{unread.message}; it names {some}, so no run can pass"
    remedy = "Say what it is under `tables` in station.yaml; `k2002-bench check` prints the lines."
    if key == "sheets":
        remedy += " If it is a table, say what its headings mean, under `columns`."
    return Problem(
        str(unread.path), unread.line, message, remedy, True, (key, entry, value), unread=True
    )


def _likely(heading: str, kinds: set[str]) -> str:
    """The column that holds such names."""
    if kinds == {"section"}:
        words = fold(heading).split()
        return "overlap" if {"za", "beyond", "after"} & {*words} else "approach"
    if kinds <= {"point", "derailer"}:
        return "flank"
    likely = {"route": "conflicts", "crossing": "crossings", "key-lock": "requires"}
    return likely.get(min(kinds), "") if len(kinds) == 1 else ""
