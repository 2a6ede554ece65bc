"""Finds a station's folder, and the files in it."""

import difflib
from pathlib import Path

from bench.base.bundled import STATIONS
from bench.base.errors import InputError, Problem, suggest
from bench.config.endings import YAML, as_seen

TABLES = (".csv", ".xlsx", ".tsv", ".txt")
_UNREAD = (".xls", ".ods")


def bundled_names() -> list[str]:
    return sorted(path.parent.name for path in STATIONS.glob("*/station.yaml"))


def files_in(folder: Path) -> list[Path]:
    try:
        return sorted(path for path in folder.iterdir() if path.is_file())
    except (OSError, ValueError):
        return []


def is_station_file(path: Path) -> bool:
    return as_seen(path) in [("station", ending) for ending in YAML]


def is_station(folder: Path) -> bool:
    return any(map(is_station_file, files_in(folder)))


def find_station(where: str | Path, relative_to: Path | None = None) -> Path:
    """The folder that `where` means. A user's own folder comes before a bundled name."""
    name = str(where)
    base = relative_to or Path()
    base = base.parent if base.is_file() else base
    # A path written on Windows must work on every machine that shares the files.
    for path in (base / name, base / name.replace("\\", "/")):
        if is_station(path):
            return path
        if is_station_file(path) and is_station(path.parent):
            return path.parent
    bundled = bundled_names()
    if name in bundled:
        return STATIONS / name
    if files_in(path):
        remedy = (
            "A station folder holds station.yaml, io_map.csv and, if it has routes, routes.csv."
        )
        raise InputError(Problem(str(path), None, "this folder has no station.yaml", remedy))
    try:
        beside = [str(Path(name).parent / p.name) for p in path.parent.iterdir() if is_station(p)]
    except (OSError, ValueError):
        beside = []
    message = f"{name} is neither a station folder nor a bundled station"
    raise InputError(Problem("", None, message, suggest(name, [*beside, *bundled])))


def find_file(
    folder: Path, stem: str, suffixes: tuple[str, ...], problems: list[Problem]
) -> Path | None:
    """The one file of that name, in any case. A near miss is never passed over in silence."""
    files = files_in(folder)
    found = [p for p in files if as_seen(p) in [(stem, ending) for ending in suffixes]]
    if plain := [path for path in found if path.stem.lower() == stem]:
        for path in sorted({*found} - {*plain}):
            message = f"this file is not read, as {plain[0].name} is here too"
            problems.append(Problem(str(path), None, message, "Keep one in this folder.", True))
        found = plain
    if len(found) > 1:
        message = f"both {found[0].name} and {found[1].name} are here, and they may differ"
        problems.append(Problem(str(folder), None, message, "Keep one in this folder."))
    if found:
        return found[0]
    for path in files:
        if path.stem.lower() == stem and path.suffix.lower() in _UNREAD:
            message = f"{path.suffix} files cannot be read"
            problems.append(Problem(str(path), None, message, "Save it as .xlsx or .csv."))
        elif path.suffix.lower() in suffixes and difflib.get_close_matches(
            path.name.lower().split(".")[0], [stem], cutoff=0.7
        ):
            remedy = f"To use it, name it {stem}{path.suffix.lower()}."
            problems.append(Problem(str(path), None, "this file is not read", remedy, True))
    return None
