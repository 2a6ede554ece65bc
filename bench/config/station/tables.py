"""Which files of a station's folder hold its tables, and what becomes of all the others."""

import difflib
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from bench.base.errors import InputError, Problem, suggest
from bench.config import io_table, route_table
from bench.config.endings import YAML, as_seen
from bench.config.route_lists import MEANINGS
from bench.config.sheets.account import Account, Layout, Unread
from bench.config.sheets.advice import AND, as_yaml
from bench.config.sheets.block import Block
from bench.config.sheets.files import read_sheets
from bench.config.sheets.headers import NOTE
from bench.config.station.folder import TABLES, files_in, find_file, is_station
from bench.config.station.source import Source
from bench.config.table import Table

_STEMS = {"io": "io_map", "routes": "routes"}
_READERS = {"io": io_table, "routes": route_table}
_MOST_LOOKED_INTO = 20
_UNKNOWN_TABLES = (".xlsb", ".xltx", ".xltm", ".xlt", ".ots", ".fods", ".numbers", ".dbf")
_OF_THE_BENCH = (*YAML, ".py")


def read_layout(source: Source) -> Layout:
    if source.value(("tables",)) is None:
        return Layout()
    layout = source.read(Layout, ("tables",))
    columns = (*io_table.COLUMNS.headings, *route_table.COLUMNS.headings, NOTE)
    for key, stated, valid in (
        ("columns", layout.columns, columns),
        ("marks", layout.marks, MEANINGS),
    ):
        for text, meaning in stated.items():
            if meaning not in valid:
                source.error(
                    ("tables", key, text),
                    f"{text} cannot mean '{meaning}'",
                    suggest(meaning, valid),
                )
    return layout


def _whole_blocks(
    kind: str, path: Path, account: Account, encoding: str | None
) -> list[Block] | None:
    """None if the file does not hold that table."""
    reader = _READERS[kind]
    own = Account(account.layout, sheets=dict(account.sheets), parsed=account.parsed)
    table = Table([path], reader.COLUMNS, [], own)
    try:
        table.open(encoding, (), ())
    except InputError:
        return None
    sheets = table.sheets(kind)
    blocks = [b for sheet in sheets for b in table.blocks_of(sheet) if reader.is_whole(b)]
    return blocks if blocks or kind in map(account.layout.of_sheet, sheets) else None


def holds(kind: str, path: Path, account: Account, encoding: str | None) -> bool:
    """Whether the file has a whole header of that table."""
    return _whole_blocks(kind, path, account, encoding) is not None


def parts_of_one(
    kind: str, paths: Sequence[Path], account: Account, encoding: str | None
) -> list[Path]:
    """The first, and each further one whose routes are all new. The others may be versions."""
    if kind == "io" or not paths[1:]:
        return [*paths[:1]]
    parts, seen = list[Path](), set[str]()
    for path in paths:
        blocks = _whole_blocks(kind, path, account, encoding) or ()
        names = {name for block in blocks for name in route_table.names_in(block)}
        if not parts or (names and seen.isdisjoint(names)):
            parts.append(path)
            seen |= names
    return parts


def _others(folder: Path) -> Iterator[Path]:
    """Not those that programs keep beside an open file."""
    return (path for path in files_in(folder) if not path.name.startswith((".", "~$")))


def _below(folder: Path, account: Account) -> Iterator[Path]:
    """Tables in the folders just below, but for other stations and for runs."""
    for inner in sorted(path for path in folder.iterdir() if path.is_dir()):
        files = [] if account.layout.is_remark(inner.name) else list(_others(inner))
        if not is_station(inner) and inner / "events.jsonl" not in files and inner.name[0] != ".":
            yield from (path for path in files if as_seen(path)[1] in (*TABLES, *_UNKNOWN_TABLES))


def find_table(
    kind: str, folder: Path, source: Source, account: Account, encoding: str | None
) -> list[Path]:
    """The files that the station names, or the one with the usual name, or those that fit."""
    if stated := _stated(kind, account.layout):
        paths = [folder / name.replace("\\", "/") for name in stated]
        for name in (name for name, path in zip(stated, paths, strict=True) if not path.is_file()):
            names = [each.name for each in _others(folder) if as_seen(each)[1] in TABLES]
            source.error(("tables", kind), f"there is no file {name}", suggest(name, names))
        return [*dict.fromkeys(paths)] if all(path.is_file() for path in paths) else []
    if usual := find_file(folder, _STEMS[kind], TABLES, source.problems):
        return [usual]
    tables = [
        p
        for p in _others(folder)
        if as_seen(p)[1] in TABLES and not account.layout.is_remark(p.name)
    ]
    fitting = [p for p in tables[:_MOST_LOOKED_INTO] if holds(kind, p, account, encoding)]
    parts = parts_of_one(kind, fitting, account, encoding)
    if other := next((path for path in fitting if path not in parts), None):
        message = f"both {parts[0].name} and {other.name} could be the table, and they may differ"
        remedy = f"Say which in station.yaml, as `tables: {{{kind}: {parts[0].name}}}`."
        advice = (kind, AND.join(path.name for path in parts), "")
        source.problems.append(Problem(str(folder), None, message, remedy, advice=advice))
    return parts


def _stated(kind: str, layout: Layout) -> Sequence[str]:
    return layout.routes if kind == "routes" else [*filter(None, [layout.io])]


def account_for_files(
    folder: Path,
    read: Collection[Path],
    route_files: Sequence[Path],
    account: Account,
    encoding: str | None,
) -> None:
    tables = []
    for path in (path for path in (*_others(folder), *_below(folder, account)) if path not in read):
        stem, ending = as_seen(path)
        if account.layout.is_remark(path.name):
            account.note(path, None, "it is a remark, as the station says")
        elif ending in (*TABLES, *_UNKNOWN_TABLES):
            tables.append(path)
        else:
            near = difflib.get_close_matches(stem.split(".")[0], ["station", "trains"], cutoff=0.7)
            twins = (f", as {p.name} is here too" for p in read if as_seen(p) == (stem, ending))
            message, advice = f"this file is not read{next(twins, '')}", ("remarks", path.name, "")
            is_ours = ending in _OF_THE_BENCH and not near
            account.leave(Unread(path, None, message, (), advice, quiet=is_ours))
    first = tables[:_MOST_LOOKED_INTO]
    more = [path for path in first if holds("routes", path, account, encoding)]
    parts = parts_of_one("routes", [*route_files, *more], account, encoding) if more else []
    parts = [*dict.fromkeys([*route_files, *parts])]
    for path in tables:
        advice = ("remarks", path.name, "")
        if path in parts:
            advice = ("routes", AND.join(_name_in(folder, part) for part in parts), "")
        if path in first:
            account.leave(_looked_into(path, advice, account, encoding))
        else:
            why = f"it comes after {_MOST_LOOKED_INTO} other such tables, and is not looked into"
            account.leave(_unseen(path, why))


def _name_in(folder: Path, path: Path) -> str:
    return (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()


def _looked_into(
    path: Path, advice: tuple[str, str, str], account: Account, encoding: str | None
) -> Unread:
    def score(row: list[str]) -> int:
        return max(io_table.COLUMNS.score(row), route_table.COLUMNS.score(row))

    if (ending := as_seen(path)[1]) in _UNKNOWN_TABLES:
        return _unseen(path, f"the bench cannot open {ending} files")
    try:
        sheets = read_sheets(path, encoding, (), score, account.parsed)
    except InputError as error:
        return _unseen(path, error.problems[0].message)
    texts = [cell for sheet in sheets for row in sheet.rows.values() for cell in row]
    texts += [text for sheet in sheets for _, text in sheet.asides]
    return Unread(path, None, "this file is not read", texts, advice, numbers=True)


def _unseen(path: Path, why: str) -> Unread:
    entry = f"tables: {{remarks: [{as_yaml(path.name)}]}}"
    return Unread(
        path,
        None,
        f"this file is not read: {why}",
        (),
        ("remarks", path.name, ""),
        doubt="it may name elements or routes",
        remedy=f"Move it away, or if it is sure to be a remark, put `{entry}` in station.yaml.",
    )
