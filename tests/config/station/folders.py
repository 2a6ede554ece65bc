"""Copies of the bundled stations, with edits made to their text."""

import shutil

import pytest

from bench.base.bundled import STATIONS
from bench.base.errors import InputError
from bench.config.station import load_station

YAML, IO, ROUTES = "station.yaml", "io_map.csv", "routes.csv"


def edited(tmp_path, station, *edits):
    """Each edit is (file, old, new); an empty `old` appends a line."""
    folder = shutil.copytree(STATIONS / station, tmp_path / "edited")
    for file, old, new in edits:
        text = (folder / file).read_text(encoding="utf-8")
        assert old in text
        text = text.replace(old, new, 1) if old else f"{text}{new}\n"
        (folder / file).write_text(text, encoding="utf-8")
    return folder


def problems_of(folder):
    with pytest.raises(InputError) as caught:
        load_station(folder)
    return caught.value.problems


def errors_of(folder):
    return [problem for problem in problems_of(folder) if not problem.warning]


def line_of(problem):
    """The text of the line that a problem points at."""
    with open(problem.file, encoding="utf-8") as file:  # noqa: PTH123
        return file.read().splitlines()[problem.line - 1]
