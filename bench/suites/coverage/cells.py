"""The things that coverage counts: the cells of a locking table, wires, and probes."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bench.base.language import said
from bench.config.route_lists import LISTS
from bench.suites.generate.aspects import speed_of
from bench.suites.generate.table import SIGN
from field_sim.layout import Route

COLUMNS = ("kind", "from", "to", "speed", *LISTS)
NOTHING_ELSE = said("nothing else")
"""No column of the table: what a row leaves out does not hinder its route."""


class Cell(NamedTuple):
    """One entry of a row, written as in the table."""

    route: str
    column: str
    entry: str


class Probe(NamedTuple):
    """A class of input, tried on a route in one state."""

    route: str
    state: str
    probe: str


Item = Cell | str
"""An entry of the approved tables: a cell, or the name of a wire."""


def point_cells(route: Route) -> Iterator[tuple[str, Cell]]:
    columns = {"points": route.points, "flank": route.flank, "overlap": route.overlap_points}
    for column, points in columns.items():
        for point, way in points.items():
            yield point, Cell(route.name, column, point + SIGN[way])


def wire_cell(route: Route, wire: str) -> Cell:
    return Cell(route.name, "requires", f"{wire}={route.requires[wire]}")


def condition_cells(route: Route) -> Iterator[tuple[str, Cell]]:
    """What it locks or needs, each with its element or wire."""
    columns: dict[str, Sequence[str]] = {
        "sections": route.sections,
        "overlap": route.overlap,
        "fouling": route.fouling,
        "crossings": route.crossings,
        "requires": route.key_locks,
    }
    for column, names in columns.items():
        yield from ((name, Cell(route.name, column, name)) for name in names)
    yield from point_cells(route)
    yield from ((wire, wire_cell(route, wire)) for wire in route.requires)


def signal_cells(route: Route) -> dict[str, Cell]:
    """By column."""
    named = {"kind": route.kind, "from": route.signal, "to": route.to}
    named |= {"speed": speed_of(route)} if route.kind == "train" else {}
    return {column: Cell(route.name, column, entry) for column, entry in named.items()}


def conflict_cells(a: Route, b: Route) -> list[Cell]:
    """Where either row lists the other."""
    pairs = ((a, b), (b, a))
    return [Cell(x.name, "conflicts", y.name) for x, y in pairs if y.name in x.conflicts]


def entries(route: Route) -> list[Cell]:
    """Every cell of the row, in the order of the columns."""
    cells = [*signal_cells(route).values(), *(cell for _, cell in condition_cells(route))]
    cells += [Cell(route.name, "conflicts", name) for name in route.conflicts]
    cells += [Cell(route.name, "approach", name) for name in route.approach]
    return sorted(cells, key=lambda cell: COLUMNS.index(cell.column))
