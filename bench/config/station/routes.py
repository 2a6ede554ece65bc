"""The rows of a locking table as routes: their syntax, and the names that they use."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from pathlib import Path

from bench.base.errors import Problem
from bench.config.route_table import RouteRow
from bench.config.station.coupling import couple_as_run_over
from bench.config.station.source import SEPARATORS, Source
from field_sim.layout import Position, Route, Station

SPEEDS = (40, 60, 80, 100)
"""The speeds that an aspect can show, other than line speed."""

SIGNS: dict[Position, str] = {"plus": "+", "minus": "-"}
_POSITIONS = {sign: position for position, sign in SIGNS.items()}


@dataclass
class Row:
    """One row's place in the table, for reporting on it."""

    source: Source
    file: str
    line: int
    name: str
    faulty: bool = False
    unread: set[str] = field(default_factory=set)
    """Columns that lack a faulty entry. What they seem to lack is no second fault."""

    def error(self, message: str, remedy: str = "", *, warning: bool = False) -> None:
        self.faulty |= not warning
        text = f"route {self.name or '(no name)'}: {message}"
        self.source.problems.append(Problem(self.file, self.line, text, remedy, warning))

    def warn(self, message: str, remedy: str = "") -> None:
        self.error(message, remedy, warning=True)


def read_routes(
    source: Source, station: Station, path: Path, rows: Sequence[RouteRow]
) -> list[tuple[Route, Row]]:
    """Each route as it is listed. A faulty row gives what could be read of it."""
    names = dict.fromkeys(row.cells["route"] for row in rows)
    lines: dict[str, int] = {}
    routes = []
    for cells in rows:
        row = Row(source, str(path), cells.line, cells.cells["route"])
        if not row.name:
            row.error("`route` is empty", "Give it a name.")
        elif row.name in lines:
            row.error(f"line {lines[row.name]} has this name too", "Rename one.")
        elif row.name in source.kinds:
            row.error(f"a {source.kinds[row.name]} has this name too", "Rename the route.")
        elif SEPARATORS.search(row.name):
            row.error("no step can use this name", "Use no space, comma or semicolon.")
        lines.setdefault(row.name, row.line)
        routes.append((_Cells(station, row, cells).route(names), row))
    couple_as_run_over(source, station, [route for route, _ in routes])
    return routes


def with_partners(station: Station, route: Route) -> Route:
    """`route`, holding as flank protection each coupled partner that its row leaves out."""
    held = {**route.flank, **route.overlap_points, **route.points}
    partners = {
        partner: station.points[name].partner_at(position)
        for name, position in held.items()
        if (partner := station.points[name].coupled) and partner not in held
    }
    return replace(route, flank={**route.flank, **partners}) if partners else route


class _Cells:
    def __init__(self, station: Station, row: Row, cells: RouteRow) -> None:
        self.station = station
        self.source = row.source
        self.row = row
        self.cells = cells.cells

    def route(self, names: dict[str, None]) -> Route:
        overlap = self.words("overlap")
        locked = [w for w in overlap if w[-1] in _POSITIONS and w not in self.source.kinds]
        key_locks, wires = self.requires()
        if not self.words("sections"):
            self.row.error("it has no sections", "List them in running order.")
            self.row.unread.add("sections")
        return Route(
            name=self.row.name,
            kind="shunt" if self.cells["kind"] == "shunt" else "train",
            signal=self.element("from", self.cells["from"], "signal"),
            to=self.to(),
            speed=self.speed(),
            points=self.positions("points", self.words("points")),
            # Points that share a section name it once.
            sections=tuple(name for name, _ in groupby(self.sections("sections"))),
            flank=self.positions("flank", self.words("flank")),
            overlap=_once(self.sections("overlap", [w for w in overlap if w not in locked])),
            overlap_points=self.positions("overlap", locked),
            conflicts=_once([self.conflict(word, names) for word in self.words("conflicts")]),
            approach=_once(self.sections("approach")),
            fouling=_once(self.sections("fouling")),
            crossings=_once(
                [self.element("crossings", word, "crossing") for word in self.words("crossings")]
            ),
            key_locks=key_locks,
            requires=wires,
        )

    def words(self, column: str) -> list[str]:
        return self.cells[column].split()

    def element(self, column: str, name: str, *kinds: str) -> str:
        if self.source.kinds.get(name) in kinds:
            return name
        self.row.unread.add(column)
        if name:
            message, remedy = self.source.unknown(name, *kinds)
            self.row.error(f"in `{column}`, {message}", remedy)
        else:
            self.row.error(f"`{column}` is empty", f"Name a {' or '.join(kinds)}.")
        return ""

    def sections(self, column: str, words: list[str] | None = None) -> list[str]:
        found = [
            self.source.homes[word]
            if word in self.source.homes
            else self.element(column, word, "section")
            for word in (self.words(column) if words is None else words)
        ]
        if not all(found):
            self.row.unread.add(column)
        return list(filter(None, found))

    def to(self) -> str:
        name = self.cells["to"]
        return self.source.homes.get(name) or self.element("to", name, "signal", "section")

    def conflict(self, name: str, names: dict[str, None]) -> str:
        if name in names:
            return name
        message = f"in `conflicts`, there is no route named {name}"
        others = [other for other in names if other != self.cells["route"]]
        self.row.error(message, self.source.nearest(name, others))
        return ""

    def positions(self, column: str, words: list[str]) -> dict[str, Position]:
        found: dict[str, Position] = {}
        for word in words:
            position = _POSITIONS.get(word[-1])
            if position is None or len(word) == 1 or word in self.station.points:
                name = word.strip("".join(_POSITIONS)) or "V1"
                message = f"in `{column}`, '{word}' is not a point with its position"
                self.row.error(message, f"Write {name}+ or {name}-, with no space.")
                self.row.unread.add(column)
                continue
            name = self.element(column, word[:-1], "point", "derailer")
            if name and found.setdefault(name, position) != position:
                self.row.error(f"`{column}` has {name} both ways", "Remove one.")
        return found

    def speed(self) -> int | None:
        if not self.words("speed"):
            return None
        text = self.cells["speed"]
        speed = int(text) if text.isdecimal() and len(text) < 5 else 0
        if self.cells["kind"] == "shunt" and speed:
            self.row.warn("a shunt aspect shows no speed, so it is ignored", "Empty the cell.")
            return None
        if speed in SPEEDS:
            return speed
        if speed >= self.station.line_speed:
            return None
        remedy = "Write 40, 60, 80 or 100, or leave it empty for line speed."
        shown = max((each for each in SPEEDS if each < speed), default=None)
        if shown:
            self.row.warn(f"no aspect shows {speed} km/h, so {shown} is expected", remedy)
        else:
            self.row.error(f"no aspect shows the speed '{text}'", remedy)
            self.row.unread.add("speed")
        return shown

    def requires(self) -> tuple[tuple[str, ...], dict[str, int]]:
        key_locks = []
        wires: dict[str, int] = {}
        for word in self.words("requires"):
            name, equals, value = word.partition("=")
            wire = self.station.wires_by_name.get(name)
            if word in self.station.key_locks:
                key_locks.append(word)
            elif wire is None or wire.role or wire.direction != "input":
                plain = [each.name for each in self.station.inputs.values() if not each.role]
                self.row.error(
                    f"in `requires`, {word} is neither a key lock nor a plain input wire",
                    self.source.nearest(name, [*self.station.key_locks, *plain])
                    or "A plain wire is a row of the I/O table with a `normal` value.",
                )
            elif equals and value not in ("0", "1"):
                message = f"in `requires`, {name} cannot be '{value}'"
                self.row.error(message, f"Write {name}=0 or {name}=1, with no space.")
            elif wires.setdefault(name, int(value or 1)) != int(value or 1):
                self.row.error(f"`requires` has {name} both ways", "Remove one.")
        return _once(key_locks), wires


def _once(names: list[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, names)))
