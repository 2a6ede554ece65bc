"""The bundled passing loop's tables as rows, for tests to lay out in other ways."""

import csv
import io

import pytest

from bench.base.bundled import STATIONS
from bench.base.errors import InputError
from bench.config.sheets.advice import tables_block
from bench.config.station import load_station

LOOP = load_station("passing_loop").station


def rows_of(name):
    text = (STATIONS / "passing_loop" / name).read_text("utf-8-sig")
    return list(csv.reader(io.StringIO(text)))


WIRES, (HEAD, *ROUTES) = rows_of("io_map.csv"), rows_of("routes.csv")
TABLE = [HEAD, *ROUTES]
NAMES = [row[0] for row in ROUTES]


def is_the_loop(loaded):
    station = loaded.station
    return (station.routes, station.wires, loaded.warnings) == (LOOP.routes, LOOP.wires, ())


def errors(load, *arguments):
    with pytest.raises(InputError) as caught:
        load(*arguments)
    return caught.value.problems


def changed(line, column, cell):
    rows = [list(row) for row in TABLE]
    rows[line - 1][HEAD.index(column)] = cell
    return rows


def advised(problems):
    """The block that `check` prints, with its commented lines taken up."""
    return "\n".join(tables_block(problems)).replace("    # ", "    ")
