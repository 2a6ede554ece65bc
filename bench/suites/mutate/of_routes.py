"""Errors in the unit's locking table."""

import random
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, Literal

from bench.config.station.routes import SPEEDS, with_partners
from bench.monitors.plan import plan_of
from bench.operators.orders import asked_for, by_ends
from bench.suites.coverage.cells import Cell, conflict_cells, point_cells, wire_cell
from bench.suites.coverage.limits import always_exclude, can_show
from bench.suites.generate import aspects
from bench.suites.generate.route_setting import clears
from bench.suites.generate.table import OTHER, SIGN, Table, must_be_clear, points_of
from bench.suites.mutate.mutant import Mutant
from field_sim.layout import Position, Route, Station

_POINT_COLUMNS = {"points": "points", "flank": "flank", "overlap_points": "overlap"}
_OTHER_KIND: dict[str, Literal["train", "shunt"]] = {"train": "shunt", "shunt": "train"}
_UNSEEN = "has no detection, so it always counts as clear"


def route_mutants(table: Table, seed: int) -> Iterator[Mutant]:
    """Every entry is spoilt in each way. Of the entries that could be added, `seed` picks some."""
    for route in table.routes:
        row = _Row(table, route, random.Random(f"{seed} {route.name}"))
        yield from row.points()
        yield from row.coupled()
        yield from row.sections()
        yield from row.conditions()
        yield from row.signals()
        yield from row.extras()
        yield from row.conflicts()
    yield from _extra_routes(table)


def _extra_routes(table: Table) -> Iterator[Mutant]:
    """Rows that the approved table lacks: each cut short by a section, and of the other kind."""
    station, made = table.station, set()
    for route in table.routes:
        name, short = f"{route.name} (extra)", route.sections[:-1]
        other = replace(route, name=name, kind=_OTHER_KIND[route.kind], conflicts=())
        rows = [other]
        if short:
            to = route.to if route.to in station.signals else short[-1]
            rows.insert(0, replace(route, name=name, to=to, sections=short, conflicts=()))
        for row in rows:
            order = by_ends(row)
            if clears(table, row) and order not in made and not asked_for(station, order):
                made.add(order)
                text = f"an extra {row.kind} route from {row.signal} over {' '.join(row.sections)}"
                clues = ("ends", row.signal)
                with_it = partial(_with, station, row)
                yield Mutant("extra route", text, with_it, unsafe=True, clues=clues)


def _with(station: Station, *rows: Route) -> Station:
    """As the unit would load it."""
    changed = {row.name: with_partners(station, row) for row in rows}
    return replace(station, routes={**station.routes, **changed})


def _without(names: Iterable[str], name: str) -> tuple[str, ...]:
    return tuple(each for each in names if each != name)


class _Row:
    def __init__(self, table: Table, route: Route, chance: random.Random) -> None:
        self.table, self.station, self.route = table, table.station, route
        self._chance = chance

    def _mutant(
        self, kind: str, text: str, clue: object, same: str = "", /, *, unsafe: bool, **row: Any
    ) -> Mutant:
        route, changed = self.route, replace(self.route, **row)
        if with_partners(self.station, changed) == route:
            same = "the unit throws and locks a coupled point with its partner, listed or not"
        return Mutant(
            kind,
            f"{route.name}: {text}",
            partial(_with, self.station, changed),
            same=same,
            unsafe=unsafe and clears(self.table, route),
            routes=(route.name,),
            clues=tuple(clue if isinstance(clue, list) else [clue]),
        )

    def _missing(self, cell: Cell, same: str = "", /, *, unsafe: bool = True, **row: Any) -> Mutant:
        text, clues = f"`{cell.column}` lacks {cell.entry}", [cell, "release"]
        return self._mutant("missing", text, clues, same, unsafe=unsafe, **row)

    def _pick(self, names: Iterable[str], count: int = 1) -> list[str]:
        names = list(names)
        return self._chance.sample(names, min(count, len(names)))

    def points(self) -> Iterator[Mutant]:
        route = self.route
        for attribute, column in _POINT_COLUMNS.items():
            points: dict[str, Position] = dict(getattr(route, attribute))
            for point, way in points.items():
                cell = Cell(route.name, column, point + SIGN[way])
                rest = {p: w for p, w in points.items() if p != point}
                same = self._locked_anyway(attribute, point)
                # The unit takes a coupled point back as a flank point, and so holds it longer.
                alone = self.station.points[point].coupled not in points_of(route)
                yield self._missing(cell, same, unsafe=alone, **{attribute: rest})
                text = f"`{column}` has {point}{SIGN[OTHER[way]]} for {cell.entry}"
                reversed_ = {attribute: {**points, point: OTHER[way]}}
                yield self._mutant("reversed", text, cell, unsafe=alone, **reversed_)

    def coupled(self) -> Iterator[Mutant]:
        """Either point stands for both, so they are left out together."""
        route = self.route
        cells = dict(point_cells(route))
        for point in cells:
            partner = self.station.points[point].coupled
            if partner in cells and point < partner:
                rest: dict[str, Any] = {
                    name: {
                        p: w for p, w in getattr(route, name).items() if p not in (point, partner)
                    }
                    for name in _POINT_COLUMNS
                }
                text = f"it lacks both {cells[point].entry} and {cells[partner].entry}"
                clues = [cells[point], cells[partner]]
                same = self._by_its_key(point) and self._by_its_key(partner)
                yield self._mutant("missing", text, clues, same, unsafe=True, **rest)

    def _by_its_key(self, point: str) -> str:
        plan = self.station.points[point]
        return f"only {plan.key_lock} proves where {point} lies" * (plan.detection == "none")

    def _locked_anyway(self, attribute: str, point: str) -> str:
        route = self.route
        if reason := self._by_its_key(point):
            return reason
        elsewhere = [a for a in _POINT_COLUMNS if a != attribute and point in getattr(route, a)]
        partner = self.station.points[point].coupled
        to_the_end = any(a != "points" for a in elsewhere)
        # The last two sections release together, and flank points with them.
        early = route.sections[: (self.table.last_stand(route) or ("", 0))[1]]
        last = attribute != "points" or self.station.points[point].section not in early
        if last and not elsewhere and partner in points_of(route):
            return "as the partner of a coupled point it is locked for just as long"
        return f"the row locks {point} to its end in another column too" if to_the_end else ""

    def sections(self) -> Iterator[Mutant]:
        route, sections = self.route, self.route.sections
        for place, section in enumerate(sections):
            if sections[1:]:
                cell = Cell(route.name, "sections", section)
                rest = sections[:place] + sections[place + 1 :]
                yield self._missing(cell, unsafe=bool(self.table.detected(section)), sections=rest)
            pair = sections[place : place + 2]
            # Where a section has no detection, no train can show its place in the order.
            if len(self.table.detected(*pair)) == 2:
                swapped = (*sections[:place], *reversed(pair), *sections[place + 2 :])
                text = f"`sections` has {pair[1]} before {pair[0]}"
                # It misses a train's entry, or lets a shunt move onto a vehicle too soon.
                entry = place == 0 and route.kind == "train" and bool(sections[2:])
                unsafe = entry or (route.kind == "shunt" and not sections[place + 2 :])
                yield self._mutant("out of order", text, "release", unsafe=unsafe, sections=swapped)

    def conditions(self) -> Iterator[Mutant]:
        route, name = self.route, self.route.name
        for column in ("overlap", "fouling", "approach"):
            for section in getattr(route, column):
                rest = _without(getattr(route, column), section)
                same = ""
                if column != "overlap" and not self.table.detected(section):
                    same = f"{section} {_UNSEEN}"
                elif column == "fouling" and section in must_be_clear(replace(route, fouling=())):
                    same = f"the row needs {section} clear in another column too"
                cell, seen = Cell(name, column, section), bool(self.table.detected(section))
                yield self._missing(cell, same, unsafe=seen, **{column: rest})
        for crossing in route.crossings:
            rest = _without(route.crossings, crossing)
            yield self._missing(Cell(name, "crossings", crossing), crossings=rest)
        for lock in route.key_locks:
            rest = _without(route.key_locks, lock)
            yield self._missing(Cell(name, "requires", lock), key_locks=rest)
        for wire, value in route.requires.items():
            cell = wire_cell(route, wire)
            yield self._missing(
                cell, requires={w: v for w, v in route.requires.items() if w != wire}
            )
            text = f"`requires` has {wire}={1 - value} for {cell.entry}"
            turned = {**route.requires, wire: 1 - value}
            yield self._mutant("reversed", text, cell, unsafe=True, requires=turned)

    def signals(self) -> Iterator[Mutant]:
        route, table, signals = self.route, self.table, self.station.signals
        name, kind = route.name, _OTHER_KIND[route.kind]
        text, cell = f"it is a {kind} route", Cell(name, "kind", route.kind)
        shows = can_show(table, route.signal, kind)
        yield self._mutant("wrong kind", text, cell, unsafe=shows, kind=kind)
        like = (n for n, s in signals.items() if s.kind == signals[route.signal].kind)
        for signal in self._pick(_without(like, route.signal)):
            text, cell = f"it starts at {signal}", Cell(name, "from", route.signal)
            shows = clears(table, replace(route, signal=signal))
            yield self._mutant("wrong signal", text, cell, unsafe=shows, signal=signal)
        if route.kind == "shunt":
            return
        right, plan = aspects.speed_of(route), plan_of(self.station)
        for speed in (*sorted({*SPEEDS, *self.station.signals[route.signal].speeds}), None):
            if speed != route.speed:
                wrong = str(speed or "line")
                was, now = (aspects.shown(table, route.signal, each) for each in (right, wrong))
                same = f"{route.signal} has only the lamps to show both as {was}" * (was == now)
                text, cell = f"its speed is {wrong} for {right}", Cell(name, "speed", right)
                unsafe = bool(now) and plan.speed(now) > plan.speed(route.speed)
                yield self._mutant("wrong speed", text, cell, same, unsafe=unsafe, speed=speed)
        # A wrong signal shows only if it can be clear at the same time, and is announced.
        stop = aspects.proceed(table, route, "stop")
        telling = {
            other.signal: other.name
            for other in table.routes
            if other.kind == "train" and other.signal != route.to
            if route.to in signals and table.compatible(route, other)
            if aspects.proceed(
                table, route, aspects.speed_shown(aspects.proceed(table, other, "stop"))
            )
            != stop
        }
        for signal in self._pick(telling):
            clues = [Cell(name, "to", route.to), (name, telling[signal])]
            yield self._mutant(
                "wrong signal", f"it ends at {signal}", clues, unsafe=True, to=signal
            )
        line = [section.name for section in self.station.sections.values() if section.open_line]
        if line and aspects.proceed(table, replace(route, to=line[0]), "stop") != stop:
            cell = Cell(name, "to", route.to)
            yield self._mutant(
                "wrong signal", "it ends on open line", cell, unsafe=True, to=line[0]
            )

    def extras(self) -> Iterator[Mutant]:
        """Each adds an element that the row does not name at all."""
        route, station = self.route, self.station

        def extra(column: str, entry: str, element: str, /, **row: Any) -> Mutant:
            text, clues = f"`{column}` also has {entry}", [(route.name, element), "release"]
            # With another section first, the unit misses a train's entry.
            unsafe = row.get("sections", route.sections)[0] != route.sections[0]
            return self._mutant("extra", text, clues, unsafe=unsafe, **row)

        named = {*route.sections, *route.overlap, *route.fouling, *route.approach}
        sections = [s for s in self.table.detected(*station.sections) if s not in named]
        for section in self._pick(sections):
            place = self._chance.randint(0, len(route.sections))
            longer = (*route.sections[:place], section, *route.sections[place:])
            yield extra("sections", f"{section}, in place {place + 1}", section, sections=longer)
        for column in ("overlap", "fouling", "approach"):
            for section in self._pick(sections):
                yield extra(
                    column, section, section, **{column: (*getattr(route, column), section)}
                )
        for attribute, column in _POINT_COLUMNS.items():
            seen = (name for name, point in station.points.items() if point.detection != "none")
            for point in self._pick(p for p in seen if p not in points_of(route)):
                way = self._chance.choice(list(SIGN))
                more = {attribute: {**getattr(route, attribute), point: way}}
                yield extra(column, point + SIGN[way], point, **more)
        for crossing in self._pick(c for c in station.crossings if c not in route.crossings):
            yield extra("crossings", crossing, crossing, crossings=(*route.crossings, crossing))
        for lock in self._pick(k for k in station.key_locks if k not in route.key_locks):
            yield extra("requires", lock, lock, key_locks=(*route.key_locks, lock))
        for wire in self._pick(w for w in self.table.plain_inputs if w not in route.requires):
            value = self.table.plain_inputs[wire]
            yield extra(
                "requires", f"{wire}={value}", wire, requires={**route.requires, wire: value}
            )

    def conflicts(self) -> Iterator[Mutant]:
        route, table, routes = self.route, self.table, self.station.routes
        for other in (routes[name] for name in route.conflicts):
            cell = Cell(route.name, "conflicts", other.name)
            ours = replace(route, conflicts=_without(route.conflicts, other.name))
            mutual = route.name in other.conflicts
            if mutual:
                same = f"the row of {other.name} lists it, which holds both ways"
                yield self._missing(cell, same, conflicts=ours.conflicts)
            if not mutual or route.name < other.name:
                theirs = replace(other, conflicts=_without(other.conflicts, route.name))
                yield self._of_pair("missing", "neither lists the other", other, ours, theirs)
        free = [
            r for r in table.routes if r is not route and r.name not in table.listed[route.name]
        ]
        candidates = (
            [r.name for r in free if table.compatible(route, r)],
            [r.name for r in free if table.can_follow(route, r) or table.can_follow(r, route)],
            [r.name for r in free if always_exclude(table, route, r)],
        )
        for name in (name for names in candidates for name in self._pick(names)):
            ours = replace(route, conflicts=(*route.conflicts, name))
            yield self._of_pair("extra", "listed as a conflict", routes[name], ours)

    def _of_pair(self, kind: str, text: str, other: Route, *rows: Route) -> Mutant:
        names = (self.route.name, other.name)
        same = "their sections, points or signal exclude each other for as long as either is set"
        return Mutant(
            kind,
            f"{names[0]} and {names[1]}: {text}",
            partial(_with, self.station, *rows),
            same=same if always_exclude(self.table, self.route, other) else "",
            unsafe=kind == "missing",
            routes=names,
            clues=(*conflict_cells(self.route, other), names, names[::-1]),
        )
