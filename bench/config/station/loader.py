"""Reads a station folder, stage by stage. Each stage goes on past the faults of the last."""

from dataclasses import dataclass, replace
from pathlib import Path

from bench.base.errors import InputError, Problem
from bench.config.endings import YAML
from bench.config.io_table import read_io_table
from bench.config.route_table import read_route_table
from bench.config.station.elements import read_elements
from bench.config.station.folder import TABLES, find_file, find_station
from bench.config.station.locking import check_locking
from bench.config.station.routes import read_routes, with_partners
from bench.config.station.schema import Head
from bench.config.station.source import Source
from bench.config.station.topology import join_up
from bench.config.station.wires import wire_up
from bench.config.trains import read_trains
from bench.config.yamlfile import read_yaml
from field_sim.layout import Station

_HEAD_STAND_IN = {"name": "", "line_speed": 1, "sections": None}


@dataclass(frozen=True)
class LoadedStation:
    station: Station
    folder: Path
    files: tuple[Path, ...]
    warnings: tuple[Problem, ...]
    locking_table: Path | None = None


def load_station(
    where: str | Path,
    *,
    relative_to: Path | None = None,
    syntax_only: bool = False,
    encoding: str | None = None,
) -> LoadedStation:
    """Read a folder or a bundled station, or raise InputError with every problem in it.

    `syntax_only` leaves the sense of the locking table unjudged. `encoding` is that of the
    tables, and overrides the one in station.yaml.
    """
    folder = find_station(where, relative_to)
    problems: list[Problem] = []
    yaml_file = find_file(folder, "station", YAML, problems) or folder / "station.yaml"
    io_file = find_file(folder, "io_map", TABLES, problems)
    route_file = find_file(folder, "routes", TABLES, problems)
    train_file = find_file(folder, "trains", YAML, problems)
    if io_file is None:
        remedy = "Add io_map.csv or io_map.xlsx, with columns direction, number, unit and relay."
        problems.append(Problem(str(folder), None, "the station has no I/O table", remedy))

    source = _open(yaml_file, problems)
    head = source.read(Head, (), _HEAD_STAND_IN)
    encoding = encoding or _encoding(source, head)
    station, network = join_up(source, read_elements(source, head))
    if io_file:
        io_rows = read_io_table(io_file, problems, encoding=encoding, units=source.kinds)
        station = wire_up(source, station, io_file, io_rows)
    if route_file:
        rows = read_route_table(route_file, problems, encoding=encoding, units=source.kinds)
        if not rows and all(problem.file != str(route_file) for problem in problems):
            problems.append(Problem(str(route_file), None, "the table has no routes", warning=True))
        routes = read_routes(source, station, route_file, rows)
        if not syntax_only:
            check_locking(station, network, routes)
        station = replace(station, routes={r.name: with_partners(station, r) for r, _ in routes})
    if train_file:
        station = replace(station, trains=read_trains(train_file, problems))
    if head.etcs is not None:
        from bench.config.etcs.station_block import read_etcs  # Only now is any of ETCS loaded.

        station = replace(station, etcs=read_etcs(source, station))

    files = tuple(filter(None, (yaml_file, io_file, route_file, train_file)))
    order = {str(path): index for index, path in enumerate(files)}
    problems = sorted(dict.fromkeys(problems), key=lambda p: (order.get(p.file, -1), p.line or 0))
    if not all(problem.warning for problem in problems):
        raise InputError(*problems)
    return LoadedStation(station, folder, files, tuple(problems), route_file)


def _open(path: Path, problems: list[Problem]) -> Source:
    document = read_yaml(path)
    try:
        document.check_format()
    except InputError as error:
        # The keys of another format are not ours to judge.
        if not isinstance(document.data, dict) or "format" in document.data:
            raise
        problems.extend(error.problems)
    return Source(document, problems)


def _encoding(source: Source, head: Head) -> str | None:
    try:
        "".encode(head.encoding or "utf-8")
    except (LookupError, ValueError):
        remedy = "Usual ones are utf-8, cp1250, iso-8859-2 and cp852."
        source.error(("encoding",), f"{head.encoding} is not an encoding", remedy)
        return None
    return head.encoding
