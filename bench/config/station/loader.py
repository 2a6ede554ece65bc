"""Reads a station folder, stage by stage. Each stage goes on past the faults of the last."""

from dataclasses import dataclass, replace
from pathlib import Path

from bench.base.errors import InputError, Problem
from bench.config.endings import YAML
from bench.config.io_table import read_io_table
from bench.config.route_table import read_route_table
from bench.config.sheets.account import Account
from bench.config.station.elements import read_elements
from bench.config.station.folder import TABLES, find_file, find_station
from bench.config.station.guesses import guesses_left
from bench.config.station.locking import check_locking
from bench.config.station.routes import read_routes, with_partners
from bench.config.station.schema import Head
from bench.config.station.source import Source
from bench.config.station.tables import account_for_files, find_table, read_layout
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
    locking_tables: tuple[Path, ...] = ()
    account: tuple[str, ...] = ()
    """What was read of its tables, and what was taken for a remark."""
    placeholder_io: Path | None = None
    """Its I/O table, if the numbers there are made up."""
    stated: tuple[str, ...] = ()
    """The settings that it gives under `practice`, even with their usual value."""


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
    train_file = find_file(folder, "trains", YAML, problems)
    source = _open(yaml_file, problems)
    head = source.read(Head, (), _HEAD_STAND_IN)
    encoding, account = encoding or _encoding(source, head), Account(read_layout(source))
    station, network = join_up(source, read_elements(source, head))

    io_file = next(iter(find_table("io", folder, source, account, encoding)), None)
    if io_file:
        wires = read_io_table(
            io_file, problems, encoding=encoding, units=source.kinds, account=account
        )
        station = wire_up(source, station, io_file, wires)
    elif not account.layout.io:
        remedy = "Add io_map.csv or a workbook, with columns direction, number, unit and relay."
        problems.append(Problem(str(folder), None, "the station has no I/O table", remedy))
    without = replace(station, points=dict(station.points)), account.fork(), len(problems)
    if route_files := find_table("routes", folder, source, account, encoding):
        before = len(problems)
        rows = read_route_table(
            route_files, problems, encoding=encoding, units=source.kinds, account=account
        )
        if not rows and not problems[before:]:
            empty = Problem(str(route_files[0]), None, "the table has no routes", warning=True)
            problems.append(empty)
        routes = read_routes(source, station, rows, network, whole=_sound(problems[before:]))
        if not syntax_only:
            check_locking(station, network, routes)
        station = replace(station, routes={r.name: with_partners(station, r) for r, _ in routes})
    if not _sound(problems[without[2] :]) and _may_do_without_routes(folder, account):
        station, account, before = without
        del problems[before:], route_files[:]
    if train_file:
        station = replace(station, trains=read_trains(train_file, problems))
    if head.etcs is not None:
        from bench.config.etcs.station_block import read_etcs  # Only now is any of ETCS loaded.

        station = replace(station, etcs=read_etcs(source, station))

    files = tuple(dict.fromkeys(filter(None, (yaml_file, io_file, *route_files, train_file))))
    account_for_files(folder, files, route_files, account, encoding)
    account.settle({**dict.fromkeys(station.routes, "route"), **source.kinds}, problems)
    placeholder_io = io_file if account.placeholders else None
    problems += guesses_left(yaml_file, placeholder_io) if _sound(problems) else ()
    order = {str(path): index for index, path in enumerate(files)}
    problems = sorted(dict.fromkeys(problems), key=lambda p: (order.get(p.file, -1), p.line or 0))
    if not _sound(problems):
        raise InputError(*problems)
    return LoadedStation(
        station,
        folder,
        files,
        tuple(problems),
        tuple(route_files),
        tuple(account.lines),
        placeholder_io,
        tuple(map(str, head.practice)) if isinstance(head.practice, dict) else (),
    )


def _sound(problems: list[Problem]) -> bool:
    return all(problem.warning for problem in problems)


def _may_do_without_routes(folder: Path, account: Account) -> bool:
    """Beside `io_map`, a faulty file that only looks like a locking table is named as unread."""
    io_map, routes = (find_file(folder, stem, TABLES, []) for stem in ("io_map", "routes"))
    return bool(io_map) and not (routes or account.layout.routes)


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
