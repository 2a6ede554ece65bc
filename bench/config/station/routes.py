"""The rows of a locking table as routes: their syntax, and the names that they use."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from bench.base.errors import Problem
from bench.config.route_table import RouteRow
from bench.config.station.coupling import couple_as_run_over
from bench.config.station.network import Network
from bench.config.station.own_aspects import speeds_of
from bench.config.station.source import SEPARATORS, Source
from field_sim.layout import ROUTE_PREFIX, Position, Route, Station
from field_sim.relays import INDICATORS

SPEEDS = (40, 60, 80, 100)
"""The speeds of the usual aspects, other than line speed."""

SIGNS: dict[Position, str] = {"plus": "+", "minus": "-"}
_POSITIONS = {sign: position for position, sign in SIGNS.items()}


@dataclass
class Row:
    """One row's place in the table, for reporting on it."""

    source: Source
    file: str
    line: int
    name: str
    where: str = ""
    faulty: bool = False
    unread: set[str] = field(default_factory=set)
    """Columns that lack a faulty entry. What they seem to lack is no second fault."""

    def error(self, message: str, remedy: str = "", *, warning: bool = False) -> None:
        self.faulty |= not warning
        text = f"{self.where}route {self.name or '(no name)'}: {message}"
        self.source.problems.append(Problem(self.file, self.line, text, remedy, warning))

    def warn(self, message: str, remedy: str = "") -> None:
        self.error(message, remedy, warning=True)


def read_routes(
    source: Source,
    station: Station,
    rows: Sequence[RouteRow],
    network: Network | None,
    *,
    whole: bool,
) -> list[tuple[Route, Row]]:
    """Each route as it is listed. A faulty row gives what could be read of it.

    Without `whole`, rows are missing, and so a name that is not known may well be right.
    """
    clashing = {row.cells["route"] for row in rows} & source.kinds.keys()
    rows = [_apart_from_elements(row, clashing) for row in rows]
    names = dict.fromkeys(row.cells["route"] for row in rows)
    if not whole:
        rows = [_without_strangers(row, names) for row in rows]
    firsts: dict[str, RouteRow] = {}
    routes = []
    for cells in rows:
        row = Row(source, cells.file, cells.line, cells.cells["route"], cells.where)
        if not row.name:
            row.error("`route` is empty", "Give it a name.")
        elif row.name in firsts:
            row.error(f"{firsts[row.name].seen_from(cells)} has this name too", "Rename one.")
        elif SEPARATORS.search(row.name):
            row.error("no step can use this name", "Use no space, comma or semicolon.")
        firsts.setdefault(row.name, cells)
        route = _Cells(station, row, cells).route(names)
        if cells.unordered:
            route = in_running_order(station, network, route, row)
        routes.append((_up_to_its_end(station, network, route, row), row))
    couple_as_run_over(source, station, [route for route, _ in routes])
    return routes


def _apart_from_elements(row: RouteRow, clashing: Collection[str]) -> RouteRow:
    cells = {
        column: " ".join(ROUTE_PREFIX * (n in clashing) + n for n in row.cells[column].split())
        for column in ("route", "conflicts")
    }
    return row._replace(cells={**row.cells, **cells})


def _up_to_its_end(station: Station, network: Network | None, route: Route, row: Row) -> Route:
    """A table may give the last section only under `to`."""
    if route.to not in station.sections or route.to in route.sections or "sections" in row.unread:
        return route
    if network and route.to not in network.joints[route.sections[-1]]:
        return route
    if not network:
        row.warn(f"{route.to} is not among its sections, and is taken as the last", "Check `to`.")
    return replace(route, sections=(*route.sections, route.to))


def _without_strangers(row: RouteRow, names: Collection[str]) -> RouteRow:
    known = " ".join(word for word in row.cells["conflicts"].split() if word in names)
    return row._replace(cells={**row.cells, "conflicts": known})


def in_running_order(station: Station, network: Network | None, route: Route, row: Row) -> Route:
    """Its sections are as a matrix has its columns."""
    signal, left = station.signals.get(route.signal), list(route.sections)
    first = signal.to_section if signal else None
    ends_at = station.signals[route.to].from_section if route.to in station.signals else route.to
    if network and first in left:
        order = [left.pop(left.index(first))]
        while ahead := [name for name in left if name in network.joints[order[-1]]]:
            order.append(min(ahead, key=lambda name: name == ends_at))
            left.remove(order[-1])
        return replace(route, sections=(*order, *left))
    if not left[1:]:
        return route
    if first in left:
        ends = (
            left.index(ends_at)
            if ends_at in left
            else len(left) * (left.index(first) < len(left) / 2)
        )
        order = left if left.index(first) < ends else left[::-1]
        order.sort(key=lambda name: (name != first, name == ends_at))
        if len({*order} - {first, ends_at}) > 1:
            row.warn(
                f"its running order is taken to be {' '.join(order)}", "Add the track's layout."
            )
        return replace(route, sections=tuple(order))
    if not row.faulty:
        remedy = f"Give {route.signal} its `from` and `to` in station.yaml, or the track's layout."
        row.error("the matrix does not say in which order it runs over its sections", remedy)
        row.unread.add("sections")
    return route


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
                name = "".join(re.findall(r"\w+", word)[:1])
                name = name if name in self.station.points else "V1"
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
        signal = self.station.signals.get(self.cells["from"])
        speeds = speeds_of(signal) if signal else SPEEDS
        if speed >= self.station.line_speed and speed not in (*SPEEDS, *speeds):
            return None
        if speed in speeds:
            return speed
        remedy = "Write km/h, or leave it empty for line speed."
        if speed and signal:
            lit = f"output {signal.name}.I{speed // 10}P" if speed in INDICATORS else "`speeds`"
            remedy = (
                f"Give {signal.name} `plate: {speed}` for a fixed plate, or {lit} if it is lit."
            )
        if shown := max((each for each in speeds if each < speed), default=None):
            self.row.warn(f"no aspect shows {speed} km/h, so {shown} is expected", remedy)
            return speed
        self.row.error(f"no aspect shows the speed '{text}'", remedy)
        self.row.unread.add("speed")
        return None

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
