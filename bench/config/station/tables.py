"""Which files of a station's folder hold its tables, and what becomes of all the others."""

import contextlib
import difflib
from collections.abc import Collection, Iterator
from pathlib import Path

from bench.base.errors import InputError, Problem, suggest
from bench.config import io_table, route_table
from bench.config.endings import YAML, as_seen
from bench.config.route_lists import MEANINGS
from bench.config.sheets.account import Account, Layout, Unread
from bench.config.sheets.files import read_sheets
from bench.config.sheets.headers import NOTE
from bench.config.sheets.sheet import Sheet
from bench.config.station.folder import TABLES, files_in, find_file, is_station
from bench.config.station.source import Source
from bench.config.table import Table

_STEMS = {"io": "io_map", "routes": "routes"}
_READERS = {"io": io_table, "routes": route_table}
_MOST_LOOKED_INTO = 20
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


def holds(kind: str, path: Path, account: Account, encoding: str | None) -> bool:
    """Whether the file has a whole header of that table."""
    reader = _READERS[kind]
    table = Table(path, reader.COLUMNS, [], Account(account.layout, sheets=dict(account.sheets)))
    with contextlib.suppress(InputError):
        table.open(encoding, (), ())
        blocks = (block for sheet in table.sheets(kind) for block in table.blocks_of(sheet))
        stated = any(account.layout.of_sheet(sheet) == kind for sheet in table.sheets(kind))
        return stated or any(map(reader.is_whole, blocks))
    return False


def _others(folder: Path) -> Iterator[Path]:
    """Not those that programs keep beside an open file."""
    return (path for path in files_in(folder) if not path.name.startswith((".", "~$")))


def _below(folder: Path, account: Account) -> Iterator[Path]:
    """Tables in the folders just below, but for other stations and for runs."""
    for inner in sorted(path for path in folder.iterdir() if path.is_dir()):
        files = [] if account.layout.is_remark(inner.name) else list(_others(inner))
        if not is_station(inner) and inner / "events.jsonl" not in files and inner.name[0] != ".":
            yield from (path for path in files if as_seen(path)[1] in TABLES)


def find_table(
    kind: str, folder: Path, source: Source, account: Account, encoding: str | None, *, search: bool
) -> Path | None:
    """The one that the station names, or that has the usual name, or the only one that fits."""
    if name := getattr(account.layout, kind):
        if not (path := folder / name.replace("\\", "/")).is_file():
            names = [each.name for each in _others(folder) if as_seen(each)[1] in TABLES]
            source.error(("tables", kind), f"there is no file {name}", suggest(name, names))
        return path if path.is_file() else None
    if (usual := find_file(folder, _STEMS[kind], TABLES, source.problems)) or not search:
        return usual
    tables = [
        p
        for p in _others(folder)
        if as_seen(p)[1] in TABLES and not account.layout.is_remark(p.name)
    ]
    fitting = [p for p in tables[:_MOST_LOOKED_INTO] if holds(kind, p, account, encoding)]
    if len(fitting) > 1:
        message = (
            f"both {fitting[0].name} and {fitting[1].name} could be the table, and they may differ"
        )
        remedy = f"Say which in station.yaml, as `tables: {{{kind}: {fitting[0].name}}}`."
        source.problems.append(
            Problem(str(folder), None, message, remedy, advice=(kind, fitting[0].name, ""))
        )
    return fitting[0] if fitting else None


def account_for_files(
    folder: Path, read: Collection[Path], account: Account, encoding: str | None
) -> None:
    others = [path for path in (*_others(folder), *_below(folder, account)) if path not in read]
    for count, path in enumerate(others):
        stem, ending = as_seen(path)
        near = difflib.get_close_matches(stem.split(".")[0], ["station", "trains"], cutoff=0.7)
        if account.layout.is_remark(path.name):
            account.note(path, None, "it is a remark, as the station says")
        elif ending in TABLES:
            sheets = _sheets(path, encoding) if count < _MOST_LOOKED_INTO else []
            texts = [cell for sheet in sheets for row in sheet.rows.values() for cell in row]
            kinds = [
                k
                for k in _STEMS
                if not getattr(account.layout, k) and not find_file(folder, _STEMS[k], TABLES, [])
            ]
            kind = next(
                (kind for kind in kinds if sheets and holds(kind, path, account, encoding)), ""
            )
            advice = (kind or "remarks", path.name, "")
            account.leave(Unread(path, None, "this file is not read", texts, advice, numbers=True))
        else:
            is_ours = ending in _OF_THE_BENCH and not near
            twin = next(
                (f", as {p.name} is here too" for p in read if as_seen(p) == (stem, ending)), ""
            )
            account.leave(
                Unread(
                    path,
                    None,
                    f"this file is not read{twin}",
                    (),
                    ("remarks", path.name, ""),
                    quiet=is_ours,
                )
            )


def _sheets(path: Path, encoding: str | None) -> list[Sheet]:
    def score(row: list[str]) -> int:
        return max(io_table.COLUMNS.score(row), route_table.COLUMNS.score(row))

    try:
        return read_sheets(path, encoding, (), score)
    except InputError:
        return []
