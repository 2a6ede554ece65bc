"""`init --from`: a station around approved tables, which are copied as they are."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from bench.base.errors import InputError, Problem
from bench.config.io_table import PLACEHOLDER, IoRow, read_io_table
from bench.config.route_table import RouteRow, read_route_table
from bench.config.sheets.account import Account, Layout
from bench.config.sheets.advice import as_yaml
from bench.config.sheets.headers import fold
from bench.config.station.alone import kinds_by_relays
from bench.config.station.guesses import MARK
from bench.config.station.source import GROUPS, Source
from bench.config.station.tables import holds, parts_of_one, read_layout
from bench.config.text import read_bytes
from bench.config.yamlfile import read_yaml
from bench.starter.inferring import Inferred, infer
from field_sim.relays import LAMPS

_LENGTH, _LINE_SPEED = 200, 100
_TITLE = re.compile(r"(?i)z[aá]v[eě]rov[aá] tabulka|locking table|\b(vstupy|v[yý]stupy)\b")
_RELAYS = {
    "section": (("J",), ()),
    "point": (("KP", "KM"), ("SP", "SM")),
    "derailer": (("KP", "KM"), ("SP", "SM")),
    "crossing": (("KW", "KD", "KU"), ("W",)),
    "key-lock": (("D",), ("P",)),
}
"""The inputs and outputs that are made up where there is no I/O table."""


class Drafted(NamedTuple):
    files: dict[str, bytes]
    """By name, in the station's folder."""
    to_do: list[str]


def draft_station(paths: Sequence[Path], stated: Path | None) -> Drafted:
    """`stated` is a YAML file with a `tables` block. Raises `InputError`."""
    problems: list[Problem] = []
    document = read_yaml(stated) if stated else None
    account = Account(read_layout(Source(document, problems)) if document else Layout())
    files = {path.name: read_bytes(path) for path in paths}
    io_file = next((path for path in paths if holds("io", path, account, None)), None)
    fitting = [path for path in paths if holds("routes", path, account, None)]
    route_files = [path for path in paths if path.name in account.layout.routes]
    route_files = route_files or parts_of_one("routes", fitting, account, None)
    wires = read_io_table(io_file, problems, account=account) if io_file else []
    if not route_files and (io_file is None or paths[1:]):
        route_files = [next(path for path in paths[::-1] if path != io_file)]
    kinds = kinds_by_relays(wires)
    rows = (
        read_route_table(route_files, problems, units=kinds, account=account) if route_files else []
    )
    if errors := [problem for problem in problems if not problem.warning]:
        raise InputError(*errors)
    found, to_do = infer(wires, rows), []
    names = [path.name for path in route_files]
    tables = {
        "io": io_file.name if io_file else "io_map.csv",
        "routes": names if names[1:] else "".join(names),
    }
    if not io_file:
        files["io_map.csv"] = _made_up_io(found, rows).encode("utf-8-sig")
        to_do.append(
            "io_map.csv: each number is a placeholder, which `--rig` refuses. Put in the real ones."
        )
    speed = max(
        [_LINE_SPEED, *(int(r.cells["speed"]) for r in rows if r.cells["speed"].isdecimal())]
    )
    name = _name_of(account) or paths[0].stem
    lines = _station(name, speed, {**account.layout.model_dump(), **tables}, found)
    files["station.yaml"] = "".join(f"{line}\n" for line in lines).encode()
    to_do += [
        f"station.yaml: line_speed, {speed}, and each length, {_LENGTH} m, are placeholders.",
        *(
            f"station.yaml: check {what}: {', '.join(names)}."
            if not what.startswith("add")
            else f"station.yaml: {what}: {', '.join(names)}."
            for what, names in found.guessed.items()
        ),
        "station.yaml: add the track's layout (`tracks`, and each point's legs). Until then the "
        "table is not checked against the track, and no train can run.",
        "station.yaml: say which points are coupled, and put the approved timers under `practice`.",
    ]
    return Drafted(files, to_do)


def _name_of(account: Account) -> str:
    """From a title such as `Závěrová tabulka ŽST Lhota`."""
    for sheet in (sheet for sheets in account.sheets.values() for sheet in sheets[::-1]):
        for row in list(sheet.rows.values())[:3]:
            title = next(filter(None, row))
            if (
                sum(map(bool, row)) == 1
                and _TITLE.search(title)
                and fold(name := _TITLE.sub("", title).strip(" -–:,"))
            ):
                return name
    return ""


def _station(name: str, speed: int, tables: dict[str, object], found: Inferred) -> Iterator[str]:
    yield f"# Written from the tables alone. Look for {MARK}."
    yield from ("format: 1", f"name: {as_yaml(name)}", f"line_speed: {speed}  # {MARK}", "tables:")
    yield from (f"  {key}: {_value(value)}" for key, value in tables.items() if value)
    doubtful = {name for names in found.guessed.values() for name in names}
    for kind, group in GROUPS.items():
        if names := found.named(kind):
            yield f"{group}:" + f"  # {MARK}: the lengths" * (kind == "section")
        for each in names:
            entry = (
                {"length": _LENGTH, **found.entries[each]}
                if kind == "section"
                else found.entries[each]
            )
            yield f"  {as_yaml(each)}: {_value(entry)}" + f"  # {MARK}: a guess" * (
                each in doubtful
            )


def _value(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{as_yaml(k)}: {_value(v)}" for k, v in value.items()) + "}"
    return (
        f"[{', '.join(map(_value, value))}]" if isinstance(value, list | tuple) else as_yaml(value)
    )


def _lamps(name: str, found: Inferred, rows: Sequence[RouteRow]) -> list[str]:
    if found.entries[name]["kind"] == "shunt":
        return ["white", "blue"]
    own = [row.cells for row in rows if row.cells["from"] == name]
    speeds = {
        int(cells["speed"])
        for cells in own
        if cells["speed"].isdecimal() and cells["kind"] == "train"
    }
    lamps = ["red", "yellow", "green", "white"] + ["lower-yellow"] * bool(speeds)
    bars = (
        ("yellow-bar", range(60, 80)),
        ("green-bar", range(80, 120)),
        ("second-green-bar", range(100, 120)),
    )
    return lamps + [lamp for lamp, shown in bars if not speeds.isdisjoint(shown)]


def _made_up_io(found: Inferred, rows: Sequence[RouteRow]) -> str:
    wires: list[IoRow] = []
    for name, kind in found.kinds.items():
        inputs, outputs = _RELAYS.get(kind, ((), ()))
        if kind == "signal":
            letters = [LAMPS[lamp] for lamp in _lamps(name, found, rows)]
            flashing = ("KŽP", "KZP", "KBP") if "Č" in letters else ()
            inputs, outputs = (
                tuple(f"{x}S" for x in letters),
                (*(f"{x}P" for x in letters), *flashing),
            )
        wires += [IoRow(0, "input", 0, name, relay) for relay in inputs]
        wires += [IoRow(0, "output", 0, name, relay) for relay in outputs]
    plain = (word.partition("=")[0] for row in rows for word in row.cells["requires"].split())
    for unit, _, relay in (
        name.partition(".") for name in dict.fromkeys(plain) if name not in found.kinds
    ):
        wires.append(IoRow(0, "input", 0, unit, relay, normal=0))
    writer = csv.writer(text := io.StringIO())
    writer.writerow(("direction", "number", "unit", "relay", "normal", "note"))
    for direction in ("input", "output"):
        for number, wire in enumerate((w for w in wires if w.direction == direction), 1):
            # A spreadsheet would run a name that starts like a formula.
            unit = f'="{wire.unit}"' if wire.unit[0] in "=+-@" else wire.unit
            writer.writerow((direction, number, unit, wire.relay, wire.normal, PLACEHOLDER))
    return text.getvalue()
