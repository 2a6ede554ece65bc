"""Checks any file or folder that a user brings, by telling what it is and loading it."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from bench.base.errors import InputError, Problem, suggest
from bench.base.notices import notices_to
from bench.config.endings import YAML, as_seen
from bench.config.io_table import read_io_table
from bench.config.kinds import kind_of, yaml_files
from bench.config.protocol import read_details
from bench.config.route_table import read_route_table
from bench.config.sheets.account import Account
from bench.config.station import load_station
from bench.config.station.alone import check_io_rows, check_route_rows, kinds_by_relays
from bench.config.station.describe import routes_json, station_json, wires_json
from bench.config.station.folder import TABLES, bundled_names, is_station, is_station_file
from bench.config.station.tables import holds
from bench.config.yamlfile import read_yaml

_KINDS = "A station folder, a table or workbook, a rig, desk or scenario (.yaml), or an .ini."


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
    notices: list[Problem] = []
    try:
        with notices_to(notices.append):
            checked = check()
    except InputError as error:
        checked = Checked(problems=list(error.problems))
    checked.problems += dict.fromkeys(notices)
    return checked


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
    suffix = as_seen(path)[1]
    if suffix in YAML:
        data, kind = read_yaml(path).data, kind_of(path)
        if kind == "rig":
            return _rig(path)
        if kind == "protocol":
            return Checked("protocol details", read_details(path).model_dump(), [])
        if kind == "desk":
            return _desk(path)
        if kind == "scenario" or (isinstance(data, dict) and data.keys() & {"station", "steps"}):
            checked = _scenarios([path])
            return Checked("scenario", checked.data[0], checked.problems)
        if kind in ("station", "trains"):
            remedy = f"Name it {kind}.yaml, and check its station's folder."
            raise InputError(Problem(where, None, "this file is part of a station", remedy))
        remedy = "A scenario has `steps`, a rig has `link`, and a station has `sections`."
        raise InputError(Problem(where, 1, "cannot tell what this file is meant to be", remedy))
    if suffix == ".ini":
        return _legacy(path)
    if suffix in TABLES:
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
    data = {**station_json(station), "account": list(loaded.account)}
    return Checked(f"station: {counts}", data, list(loaded.warnings))


def _table(path: Path, encoding: str | None) -> Checked:
    """A workbook may hold both tables."""
    account, checked, parts = Account(), Checked(data={}), []
    has_io, has_routes = (holds(kind, path, account, encoding) for kind in ("io", "routes"))
    if not (has_io or has_routes):
        has_routes = "route" in path.stem.lower()
    names: dict[str, str] = {}
    if has_io or not has_routes:
        wires = read_io_table(path, checked.problems, encoding=encoding, account=account)
        checked.data = wires_json(wires)
        counts = _count(input=len(checked.data["inputs"]), output=len(checked.data["outputs"]))
        parts.append(f"I/O table: {counts}; units are not checked against a station")
        checked.problems += check_io_rows(path, wires)
        names = kinds_by_relays(wires)
    if has_routes:
        rows = read_route_table(
            path, checked.problems, encoding=encoding, units=names, account=account
        )
        checked.data = (
            {**checked.data, "routes": routes_json(rows)} if has_io else routes_json(rows)
        )
        counts = _count(route=len(rows)) or "no routes"
        parts.append(f"locking table: {counts}; names are not checked against a station")
        checked.problems += check_route_rows(rows)
        names |= {row.cells["route"]: "route" for row in rows}
    account.settle(names, checked.problems)
    checked.problems.sort(key=lambda problem: problem.line or 0)
    checked.summary = "; ".join(parts)
    return checked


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


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    except (OSError, ValueError):
        return []


def _folder(folder: Path, encoding: str | None) -> Checked:
    from bench.run.scenarios import passed_over

    stations: set[Path] = set()
    found: dict[str, list[Any]] = {"stations": [], "rigs": [], "scenarios": []}
    problems: list[Problem] = []
    scenarios = []
    for path in yaml_files(folder, problems):
        kind = kind_of(path)
        if is_station_file(path):
            if path.parent not in stations:
                stations.add(path.parent)
                checked = check_path(str(path.parent), encoding)
                found["stations"].append(checked.data)
                problems += checked.problems
        elif kind in ("scenario", "doubtful"):
            scenarios.append(path)
        elif kind in ("desk", "rig", "protocol"):
            checked = check_path(str(path), encoding)
            found["rigs"] += [checked.data] * (kind == "rig")
            problems += checked.problems
        elif not (as_seen(path)[0] == "trains" and is_station(path.parent)):
            problems += passed_over(path)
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
