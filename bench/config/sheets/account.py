"""Of all that a station's tables hold: what was read, what is a remark, and what is unread."""

import copy
import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from pydantic import Field, model_validator

from bench.base.errors import Problem
from bench.config.quantities import Settings
from bench.config.sheets.files import Workbooks
from bench.config.sheets.headers import NOTE, fold
from bench.config.sheets.naming import Naming
from bench.config.sheets.sheet import Sheet
from bench.config.text import tidy

MOST_WARNINGS = 200


class Layout(Settings):
    """`tables` in station.yaml: what the bench cannot work out by itself."""

    io: str | None = None
    routes: tuple[str, ...] = ()
    sheets: dict[str, Literal["io", "routes", "note"]] = Field(default_factory=dict)
    columns: dict[str, str] = Field(default_factory=dict)
    marks: dict[str, str] = Field(default_factory=dict)
    cells: dict[str, str] = Field(default_factory=dict)
    """What to read in place of a speed or a list that can be read in two ways."""
    remarks: tuple[str, ...] = ()
    """Names of files, and the first words of rows and comments."""

    @model_validator(mode="before")
    @classmethod
    def _without_empty_keys(cls, data: object) -> object:
        """All the entries under one may be comments. A list of one needs no brackets."""
        if not isinstance(data, dict):
            return data
        return {
            key: [value] if key in ("routes", "remarks") and isinstance(value, str) else value
            for key, value in data.items()
            if value is not None
        }

    def of_sheet(self, sheet: Sheet) -> str:
        return next((to for name, to in self.sheets.items() if fold(name) == fold(sheet.name)), "")

    def is_remark(self, text: str) -> bool:
        starts = (re.escape(" ".join(start.split())) for start in self.remarks if start.strip())
        return any(re.match(rf"{start}(?!\w)", " ".join(tidy(text).split())) for start in starts)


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
    doubt: str = ""
    """Why it rules out a pass, whatever it names."""
    remedy: str = ""


@dataclass
class Account:
    layout: Layout = field(default_factory=Layout)
    lines: list[str] = field(default_factory=list)
    """What was read, and what was taken for a remark."""
    sheets: dict[Path, list[Sheet]] = field(default_factory=dict)
    """Of each file that holds a table."""
    parsed: Workbooks = field(default_factory=dict)
    placeholders: bool = False
    """The I/O table says that its numbers are made up."""
    numbers: list[str] = field(default_factory=list)
    """By which the locking table counts its routes."""
    _taken: set[int] = field(default_factory=set)
    _unread: list[Unread] = field(default_factory=list)

    def fork(self) -> "Account":
        """For a reading that may be given up. What is parsed is kept either way."""
        own = {name: copy.copy(value) for name, value in vars(self).items()}
        return Account(**{**own, "parsed": self.parsed})

    def take(self, sheet: Sheet) -> None:
        self._taken.add(id(sheet))

    def is_taken(self, sheet: Sheet) -> bool:
        return id(sheet) in self._taken

    def place(self, sheet: Sheet, line: int | None) -> tuple[int | None, str]:
        """The line to report, and what a message about it begins with."""
        names = {each.name for each in self.sheets.get(sheet.path, ()) if each.rows}
        where = f"sheet {sheet.name}: " * (len(names) > 1)
        if sheet.turned and line is not None:
            return sheet.turned, f"{where}column {_letters(max(line, 1))}: "
        return line, where

    def note_at(self, sheet: Sheet, line: int | None, text: str) -> None:
        line, where = self.place(sheet, line)
        self.note(sheet.path, line, where + text)

    def leave_at(
        self,
        sheet: Sheet,
        line: int | None,
        message: str,
        texts: Sequence[str],
        advice: tuple[str, str, str],
        **how: Any,
    ) -> None:
        line, where = self.place(sheet, line)
        self.leave(Unread(sheet.path, line, where + message, texts, advice, **how))

    def note(self, path: Path, line: int | None, text: str) -> None:
        if len(self.lines) < 5 * MOST_WARNINGS:
            self.lines.append(f"{path.name}{f':{line}' if line else ''}: {text}")

    def leave(self, unread: Unread) -> None:
        self._unread.append(unread)

    def leave_words(
        self,
        sheet: Sheet,
        line: int | None,
        cells: Iterable[str],
        *,
        quiet: bool,
        how: str = "is taken for a remark, and is not read",
    ) -> None:
        """A title, a footer, a comment or the like."""
        texts = [" ".join(cell.split()) for cell in cells if cell.strip()]
        if texts and self.layout.is_remark(texts[0]):
            self.note_at(sheet, line, f"'{texts[0][:40]}' is a remark, as the station says")
        elif texts:
            message = f"'{texts[0][:160]}' {how}"
            self.leave_at(sheet, line, message, texts, as_remark(texts[0]), quiet=quiet)

    def settle(self, kinds: Mapping[str, str], problems: list[Problem]) -> None:
        """Once the tables are read. `kinds` has each element and route."""
        for path, sheets in self.sheets.items():
            for sheet in sheets:
                self._rest_of(path, sheet)
        kinds = {**dict.fromkeys(self.numbers, "route"), **kinds}
        warned, ruling, naming = 0, 0, Naming(kinds if self._unread else ())
        for each in self._unread:
            named = naming.find(each.texts, tabular=each.numbers)
            if each.noted:
                remedy = "It is not tested. If it is a condition, put it in a list."
                problems += [Problem(str(each.path), each.line, each.message, remedy, True)] * bool(
                    named
                )
                continue
            warned += not (named or each.doubt or each.quiet)
            if named or each.doubt:
                ruling += 1
                problems += [_ruling_out(each, named, kinds)] * (ruling <= MOST_WARNINGS)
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
            self.leave_words(sheet, line, [text], quiet=True, how=how)
        if sheet.rows and sheet.one_of_several and not self.is_taken(sheet):
            line, texts = next(iter(sheet.rows)), [c for r in sheet.rows.values() for c in r if c]
            said = f"the table that begins with '{texts[0][:40]}'"
            if self.layout.is_remark(texts[0]):
                return self.note_at(sheet, line, f"{said} is a remark, as the station says")
            message = f"{said} is not read, as no heading or title says what it lists"
            self.leave_at(
                sheet, line, message, texts, as_remark(texts[0]), numbers=True, remedy=_A_TABLE
            )
        elif sheet.rows and not self.is_taken(sheet):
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


def _letters(column: int) -> str:
    return _letters((column - 1) // 26) + chr(ord("A") + (column - 1) % 26) if column else ""


def as_remark(text: str) -> tuple[str, str, str]:
    return "remarks", textwrap.shorten(text, 50, placeholder="") or text, ""


_A_TABLE = (
    "Say in station.yaml what its title means, as `tables: {columns: {TITLE: conflicts}}`, or put "
    "its first words under `remarks`."
)
_HARMLESS = {
    "columns": "If it holds only remarks, head it `note`, or say so under `tables`.",
    "routes": "To use it, name it under `tables` in station.yaml.",
}


def _ruling_out(unread: Unread, named: list[str], kinds: Mapping[str, str]) -> Problem:
    key, entry, value = unread.advice
    if key == "columns":
        value = _likely(entry, {kinds[name] for name in named}) or value
    some = ", ".join(named[:3]) + (f" and {len(named) - 3} more" if named[3:] else "")
    message = f"{unread.message}; {unread.doubt or f'it names {some}'}, so no run can pass"
    remedy = "Say what it is under `tables` in station.yaml; `k2002-bench check` prints the lines."
    if key == "sheets":
        remedy += " If it is a table, say what its headings mean, under `columns`."
    return Problem(
        str(unread.path),
        unread.line,
        message,
        unread.remedy or remedy,
        True,
        (key, entry, value),
        unread=True,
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
