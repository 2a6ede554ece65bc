"""Checks any file or folder that a user brings, by telling what it is and loading it."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from bench.base.errors import InputError, Problem, suggest
from bench.config.endings import YAML
from bench.config.io_table import read_io_table
from bench.config.route_table import read_route_table
from bench.config.station import load_station
from bench.config.station.alone import check_io_rows, check_route_rows
from bench.config.station.describe import routes_json, station_json, wires_json
from bench.config.station.folder import TABLES, bundled_names, is_station, is_station_file
from bench.config.yamlfile import read_yaml

_KINDS = "A station folder, a table (.csv, .xlsx), a rig, desk or scenario (.yaml), or an .ini."


@dataclass
class Checked:
    """What one path turned out to hold, and what is wrong with it."""

    summary: str = ""
    data: Any = None
    problems: list[Problem] = field(default_factory=list)

    @property
    def errors(self) -> int:
        return sum(not problem.warning for problem in self.problems)

    @property
    def outcome(self) -> str:
        counts = _count(error=self.errors, warning=len(self.problems) - self.errors)
        return counts if self.errors else f"ok{', ' if counts else ''}{counts} ({self.summary})"


def check_path(where: str, encoding: str | None = None) -> Checked:
    """Check a path or a bundled station. `encoding` is that of CSV tables."""
    return _attempt(partial(_check, where, encoding))


def _attempt(check: Callable[[], Checked]) -> Checked:
    try:
        return check()
    except InputError as error:
        return Checked(problems=list(error.problems))


def _check(where: str, encoding: str | None) -> Checked:
    path = Path(where)
    is_file, is_folder = os.path.isfile(where), os.path.isdir(where)  # noqa: PTH112, PTH113
    if is_station(path) or (is_station_file(path) if is_file else where in bundled_names()):
        return _station(where, encoding)
    if is_folder:
        return _folder(path, encoding)
    if not is_file:
        beside = [str(other) for other in _entries(path.parent)]
        remedy = suggest(where, [*bundled_names(), *beside])
        raise InputError(Problem(where, None, "there is no such file or folder", remedy))
    suffix = path.suffix.lower()
    if suffix in YAML:
        kind = _yaml_kind(path)
        if kind == "rig":
            return _rig(path)
        if kind == "desk":
            return _desk(path)
        if kind == "scenario":
            checked = _scenarios([path])
            return Checked("scenario", checked.data[0], checked.problems)
        if kind:
            remedy = f"Name it {kind}.yaml, and check its station's folder."
            raise InputError(Problem(where, None, "this file is part of a station", remedy))
        remedy = "A scenario has `steps`, a rig has `link`, and a station has `sections`."
        raise InputError(Problem(where, 1, "cannot tell what this file is meant to be", remedy))
    if suffix == ".ini":
        return _legacy(path)
    if suffix in (*TABLES, ".xlsm", ".xls", ".ods"):
        return _table(path, encoding)
    raise InputError(Problem(where, None, "this kind of file cannot be checked", _KINDS))


def _count(**counts: int) -> str:
    return ", ".join(f"{n} {noun}{'s' * (n != 1)}" for noun, n in counts.items() if n)


def _station(where: str, encoding: str | None) -> Checked:
    loaded = load_station(where, encoding=encoding)
    station = loaded.station
    counts = _count(
        section=len(station.sections),
        point=sum(point.kind == "point" for point in station.points.values()),
        signal=len(station.signals),
        route=len(station.routes),
        input=len(station.inputs),
        output=len(station.outputs),
    )
    if station.routes and not station.has_topology:
        counts += "; no topology, so routes are not checked against the track"
    return Checked(f"station: {counts}", station_json(station), list(loaded.warnings))


def _table(path: Path, encoding: str | None) -> Checked:
    wires, routes = Checked(), Checked()
    if io_rows := read_io_table(path, wires.problems, encoding=encoding):
        wires.data = wires_json(io_rows)
        counts = _count(input=len(wires.data["inputs"]), output=len(wires.data["outputs"]))
        wires.summary = f"I/O table: {counts}; units are not checked against a station"
        wires.problems += check_io_rows(path, io_rows)
        wires.problems.sort(key=lambda problem: problem.line or 0)
        return wires
    rows = read_route_table(path, routes.problems, encoding=encoding)
    if not rows and routes.errors and "route" not in path.stem.lower():
        return wires
    routes.data = routes_json(rows)
    counts = _count(route=len(rows)) or "no routes"
    routes.summary = f"locking table: {counts}; names are not checked against a station"
    routes.problems += check_route_rows(path, rows)
    routes.problems.sort(key=lambda problem: problem.line or 0)
    return routes


def _legacy(path: Path) -> Checked:
    from bench.config.legacy import check_legacy

    data, problems = check_legacy(path)
    return Checked("station file of the Windows tool", data, list(problems))


def _rig(path: Path) -> Checked:
    from bench.rigs import load_rig

    return Checked("rig", load_rig(path).as_json())


def _desk(path: Path) -> Checked:
    from bench.config.desk import load_desk

    desk = load_desk(path, None)
    summary = f"desk of {desk.station}; a run checks its names against the station"
    return Checked(summary, desk.model_dump(mode="json"))


def _scenarios(paths: list[Path]) -> Checked:
    from bench.run.scenarios import load_suite

    suite = load_suite(paths)
    return Checked("", [each.as_json() for each in suite.scenarios], list(suite.warnings))


def _yaml_kind(path: Path) -> str | None:
    data = read_yaml(path).data
    keys = data.keys() if isinstance(data, dict) else set()
    marks = {
        "desk": {"picture", "gestures"},
        "scenario": {"steps", "station"},
        "rig": {"link", "operator"},
        "station": {"sections", "line_speed"},
        "trains": {"trains", "vehicles"},
    }
    return next((kind for kind, marking in marks.items() if keys & marking), None)


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    except (OSError, ValueError):
        return []


def _walk(folder: Path) -> Iterator[Path]:
    """Station folders, and the YAML files that are not part of one. A run's copies are left out."""
    entries = _entries(folder)
    if folder / "events.jsonl" in entries or folder / "pyvenv.cfg" in entries:
        return
    station = is_station(folder)
    if station:
        yield folder
    for path in entries:
        if path.is_dir() and not path.is_symlink():
            yield from _walk(path)
        elif path.suffix.lower() in YAML and not (
            station and path.stem.lower() in ("station", "trains")
        ):
            yield path


def _folder(folder: Path, encoding: str | None) -> Checked:
    found: dict[str, list[Any]] = {"stations": [], "rigs": [], "scenarios": []}
    problems: list[Problem] = []
    scenarios = []
    for path in _walk(folder):
        try:
            kind = "folder" if path.is_dir() else _yaml_kind(path)
        except InputError as error:
            problems += error.problems
            continue
        if kind == "scenario":
            scenarios.append(path)
        elif kind == "desk":
            problems += check_path(str(path)).problems
        elif kind in ("folder", "rig"):
            checked = check_path(str(path), encoding)
            found["rigs" if kind == "rig" else "stations"].append(checked.data)
            problems += checked.problems
        else:
            message = "not checked: it is no scenario, rig or station.yaml"
            problems.append(Problem(str(path), None, message, warning=True))
    if scenarios:
        checked = _attempt(partial(_scenarios, scenarios))
        found["scenarios"] = checked.data or scenarios
        problems += checked.problems
    counts = _count(**{key[:-1]: len(items) for key, items in found.items()})
    if not counts and all(problem.warning for problem in problems):
        message = "this folder holds no station.yaml, rig or scenario"
        problems.append(Problem(str(folder), None, message, "To check a table, name its file."))
    # A station's faults come again, by another path, with each scenario that names it.
    once: dict[object, Problem] = {}
    for problem in problems:
        once.setdefault((os.path.realpath(problem.file), problem.line, problem.message), problem)
    return Checked(counts, found, list(once.values()))
