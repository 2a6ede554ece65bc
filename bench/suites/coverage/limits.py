"""What no safety test can check on a station, and the probes that it has nothing for."""

from collections.abc import Iterator
from itertools import product

from bench.base.language import said
from bench.base.product import LEFT_OUT, PROBES, STATES
from bench.suites.coverage.cells import Cell, Probe
from bench.suites.coverage.index import Index
from bench.suites.generate import aspects
from bench.suites.generate.route_setting import clears
from bench.suites.generate.table import Table, approach_sections, must_be_clear, points_of
from field_sim.layout import Route

_LEFT_OUT = {pair for states, probes, _ in LEFT_OUT for pair in product(states, probes)}
PAIRS = [pair for pair in product(STATES, PROBES) if pair not in _LEFT_OUT]
"""Each state and probe that a full suite has."""


def can_show(table: Table, signal: str, kind: str) -> bool:
    roles = ("BP",) if kind == "shunt" else ("ŽP", "ZP")
    return any(table.has(signal, role) for role in roles)


def always_exclude(table: Table, a: Route, b: Route) -> bool:
    """Whether each excludes the other to its very end, with no conflict listed."""
    return all(
        table.implied(old, new, (table.last_stand(old) or ("", 0))[1])
        for old, new in ((a, b), (b, a))
    )


def limit_of(index: Index, cell: Cell) -> str:
    """Why a unit without this entry would be as safe, as far as relays show; empty if not."""
    table, station = index.table, index.station
    route, column, entry = station.routes[cell.route], cell.column, cell.entry
    if column in ("kind", "from", "to", "speed"):
        return _of_signal(index, route, column)
    if column == "conflicts":
        implied = always_exclude(table, route, station.routes[entry])
        return said("their sections, points or signal exclude each other anyway") * implied
    if column == "approach":
        if station.practice.cancel_no_approach == "long" and not route.approach[1:]:
            return said("a route with no approach takes the long delay too")
        return said("no train can be seen in it alone") * (
            entry not in approach_sections(table, route)
        )
    if not any(cells == [cell] for cells in index.cells[route.name].values()):
        return said("the row names it in another column too")
    point = station.points.get(entry[:-1]) if column != "sections" and entry[-1] in "+-" else None
    if point and point.detection == "none":
        return said(f"no relay reports it, and {point.key_lock} stands for it")
    if point and point.detection == "partner":
        return said(f"it has no relays but those of {point.coupled}")
    if entry in station.sections and entry not in table.detected(*must_be_clear(route)):
        ends_shunt = route.kind == "shunt" and entry == route.sections[-1]
        before = ends_shunt and table.detected(*route.sections[-2:-1])
        if not (before or index.keeps_a_route_away(route, entry)):
            return said("it need not read clear, and it alone keeps no route away")
    return ""


def limit_of_wire(index: Index, name: str) -> str:
    wire, element = index.station.wires_by_name[name], index.element_of(name)
    condition = wire.direction == "input" and wire.role in ("", "J", "D")
    used = index.users.get(element) or element in index.plan.points_in
    used = used or any(element in block.sections for block in index.table.blocks.values())
    used = used or any(element in each.approach for each in index.station.crossings.values())
    if condition and not used and all(element not in r.approach for r in index.table.routes):
        return said("no route depends on it")
    return ""


def _of_signal(index: Index, route: Route, column: str) -> str:
    table, station = index.table, index.station
    if column in ("kind", "from") and station.practice.routes_by == "ends":
        return said("the desk asks by it, so a wrong one could only be refused")
    if column == "kind":
        other = "shunt" if route.kind == "train" else "train"
        return said(f"{route.signal} has no {other} aspect") * (
            not can_show(table, route.signal, other)
        )
    if column == "speed":
        highest = index.plan.speed(route.speed) >= station.line_speed
        return said("no aspect allows more") * highest
    if column == "to":
        if route.kind == "shunt":
            return said("a shunt aspect announces nothing")
        if table.block_ahead(route)[:1] not in ([], [route.to]):
            return said("its signal announces a block signal on the way, and not its end")
        if route.to in station.sections and station.sections[route.to].open_line:
            return said("it ends on open line, so no aspect announces too much")
        if aspects.announced(table, route.signal, "line") == "stop":
            return said(f"{route.signal} can announce only stop")
    return ""


def probes_of(index: Index, route: Route) -> Iterator[Probe]:
    """The pairs that this route has the means for."""
    table, station, practice = index.table, index.station, index.station.practice
    if not clears(table, route):
        return
    points, seen = points_of(route), table.detected(*route.sections)
    near, stands = approach_sections(table, route), table.last_stand(route)
    others = (r for name in index.cells[route.name] for r in index.users[name] if r is not route)
    lineside = {
        "UK": route.key_locks,
        "UZ": route.crossings,
        "PST": [point for point in points if point in table.panel_of],
        "RESET": [section for section in route.sections if table.has(section, "RES")],
    }
    has = {
        "throws": table.thrown(*points) and any(map(practice.has, ("S+", "S-", "NS+", "NS-"))),
        "lineside": any(names and practice.has(word) for word, names in lineside.items()),
        "rivals": table.listed[route.name] or any(table.conflict(route, r) for r in others),
        "setting": table.thrown(*points) or route.crossings,
        "stopped": practice.has("STUJ"),
        "calling-on": practice.has("PN") and table.has(route.signal, "KBP"),
        "in-emergency": practice.has("NUZ"),
        "drawn-back": near and practice.cancel_drawn_back == "long",
        "left-behind": seen[2:],
        "haunted": seen[1:],
        **dict.fromkeys(("approached", "approach-locked"), near),
        **dict.fromkeys(("entered", "vanished", "overrun"), stands),
        **dict.fromkeys(
            ("beside", "after"), any(table.compatible(route, r) for r in station.routes.values())
        ),
    }
    for state, probe in PAIRS:
        if has.get(state, True) and has.get(probe, True):
            yield Probe(route.name, state, probe)
