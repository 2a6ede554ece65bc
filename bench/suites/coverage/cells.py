"""The cells of a locking table."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bench.suites.generate.aspects import speed_of
from bench.suites.generate.table import SIGN, Table
from field_sim.layout import Route

NOTHING_ELSE = "nothing else"
COLUMNS = (
    "kind",
    "from",
    "to",
    "speed",
    "points",
    "sections",
    "order",
    "flank",
    "overlap",
    "conflicts",
    "approach",
    "fouling",
    "crossings",
    "requires",
    NOTHING_ELSE,
)
"""Those of the table, and two for what a row says by its order and by what it leaves out."""


class Cell(NamedTuple):
    """One entry of a row, written as in the table."""

    route: str
    column: str
    entry: str


def point_cells(route: Route) -> Iterator[tuple[str, Cell]]:
    columns = {"points": route.points, "flank": route.flank, "overlap": route.overlap_points}
    for column, points in columns.items():
        for point, way in points.items():
            yield point, Cell(route.name, column, point + SIGN[way])


def wire_cell(route: Route, wire: str) -> Cell:
    return Cell(route.name, "requires", f"{wire}={route.requires[wire]}")


def order_cell(route: Route) -> Cell:
    return Cell(route.name, "order", "sections")


def entries(table: Table, route: Route) -> Iterator[Cell]:
    """Every cell of the row but `nothing else`."""
    columns: dict[str, Sequence[str]] = {
        "kind": [route.kind],
        "from": [route.signal],
        "to": [route.to],
        "speed": [speed_of(route)] if route.kind == "train" else [],
        "sections": route.sections,
        "overlap": route.overlap,
        "conflicts": route.conflicts,
        "approach": route.approach,
        "fouling": route.fouling,
        "crossings": route.crossings,
        "requires": route.key_locks,
    }
    yield from (Cell(route.name, column, e) for column, names in columns.items() for e in names)
    yield from (cell for _, cell in point_cells(route))
    yield from (wire_cell(route, wire) for wire in route.requires)
    if table.detected(*route.sections)[1:]:
        yield order_cell(route)
