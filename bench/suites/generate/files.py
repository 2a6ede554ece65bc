"""Generated tests as scenario files. A file that a person has written or edited is never lost."""

import hashlib
import json
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from bench.base.bundled import STATIONS
from bench.base.errors import InputError, Problem, printable
from bench.config.scenario import Origin
from bench.config.station import LoadedStation
from bench.record.stations import station_hash
from bench.suites.generate.script import Test
from bench.suites.generate.suite import Depth
from field_sim.layout import Station

_MARK = "# Written by k2002-bench generate, which replaces it unless it is edited. Checksum "
_FOLDERS = ("cassettes", "elements", "routes", "together")
_WIDTH = 100
_PLAIN = re.compile(r"[\w.][\w.+/=() ,-]*[\w.)+-]")
_NOT_IN_A_NAME = re.compile(r"[^\w.+-]")
_ARROW = re.compile(r"\s*(?:[→⇒➔⟶]|[-–=]?>)\s*")
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


@dataclass(frozen=True)
class Written:
    replaced: int
    removed: int
    """Generated earlier, never edited, and no longer needed."""
    kept: tuple[Path, ...]
    """Generated earlier and no longer needed, but edited."""


def origin_of(
    source: LoadedStation, depth: Depth, count: int, old: LoadedStation | None, all_pairs: bool
) -> Origin:
    return Origin(
        depth=depth,
        place=0,
        of=count,
        station=station_hash(source.station),
        table=_table_hash(source),
        since=(_table_hash(old) or "none") if old else "",
        was=station_hash(old.station) if old else "",
        all_pairs=all_pairs,
    )


def _table_hash(source: LoadedStation) -> str:
    tables = [table.read_bytes() for table in source.locking_tables]
    return hashlib.sha256(b"".join(tables)).hexdigest() if tables else ""


def write_tests(
    tests: Sequence[Test], source: LoadedStation, origin: Origin, out: Path, *, force: bool
) -> Written:
    """Raises `InputError`; if that is for a file in the way, nothing has been written."""
    try:
        return _write(
            dict(zip(_paths(tests, out, source.station), tests, strict=True)),
            source,
            origin,
            out,
            force,
        )
    except OSError as error:
        message = f"cannot be written: {error.strerror or error}"
        problem = Problem(str(error.filename or out), None, message, "Name another with --out.")
        raise InputError(problem) from None


def _write(
    files: dict[Path, Test], source: LoadedStation, origin: Origin, out: Path, force: bool
) -> Written:
    name = source.station.name
    found = {p: _standing(p, name) for f in _FOLDERS for p in sorted((out / f).glob("*.yaml"))}
    in_the_way = [path for path in files if path.exists() and found.get(path) != "untouched"]
    if in_the_way and not force:
        message = "this file was edited, or was not generated for this station; nothing was written"
        remedy = "Move it away, name another folder with --out, or overwrite it with --force."
        raise InputError(*(Problem(str(path), None, message, remedy) for path in in_the_way))
    stale = {path: standing for path, standing in found.items() if path not in files}
    removed = [path for path, standing in stale.items() if standing == "untouched"]
    for path in removed:
        path.unlink()
    for folder in {path.parent for path in files}:
        folder.mkdir(parents=True, exist_ok=True)
    station = _station_from(out / _FOLDERS[0], source)
    partial = out / f".generating.{os.getpid()}"
    try:
        for place, (path, test) in enumerate(files.items(), 1):
            own = origin.model_copy(update={"place": place})
            body = "".join(f"{line}\n" for line in _lines(test, station, own))
            text = f"{_MARK}{_checksum(name, body)}\n{body}"
            partial.write_text(text, encoding="utf-8", newline="\n")
            partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
    kept = tuple(path for path, standing in stale.items() if standing == "edited")
    return Written(len(found) - len(stale), len(removed), kept)


def _plain(name: str, *, spelt: bool = False) -> str:
    """Accents go, as systems store them in different forms. No other sign vanishes."""
    letters = unicodedata.normalize("NFC" if spelt else "NFD", _ARROW.sub("_to_", name))
    return "".join(
        _NOT_IN_A_NAME.sub("_", c) if c.isascii() or not c.isalnum() else f"u{ord(c):04x}"
        for c in letters
        if not unicodedata.combining(c)
    )


def _paths(tests: Sequence[Test], out: Path, station: Station) -> Iterator[Path]:
    """Names that every file system takes, and tells apart, and that no other element has."""
    taken: set[tuple[str, str]] = set()
    names = {*station.kinds, *station.routes}
    alike = Counter(_plain(name).lower() for name in names)
    mistakable = tuple(f"{name}-" for name in names if alike[_plain(name).lower()] > 1)
    for test in tests:
        plain = _plain(test.stem, spelt=f"{test.stem}-".startswith(mistakable))
        base = (plain if len(plain) <= 80 else f"{plain[:50]}~{plain[-29:]}").lstrip(".") or "_"
        stem = base = f"_{base}" if _DEVICE.fullmatch(base) else base
        number = 1
        while (test.folder, stem.lower()) in taken:
            number += 1
            stem = f"{base}~{number}"
        taken.add((test.folder, stem.lower()))
        yield out / test.folder / f"{stem}.yaml"


def _checksum(station: str, body: str) -> str:
    return hashlib.sha256(f"{station}\n{body}".encode()).hexdigest()[:12]


def _standing(path: Path, station: str) -> str:
    """untouched, edited, or foreign. Line ends that a checkout has changed are no edit."""
    if not path.is_file():
        return "foreign"
    first, _, body = path.read_text(encoding="utf-8-sig", errors="replace").partition("\n")
    if not first.startswith(_MARK):
        return "foreign"
    return "untouched" if first == _MARK + _checksum(station, body) else "edited"


def _station_from(folder: Path, source: LoadedStation) -> str:
    home = source.folder.resolve()
    if home.parent == STATIONS.resolve() and not (folder / home.name).exists():
        return home.name
    # With no folder in common, the two will not be moved together.
    if home.parts[:2] != folder.resolve().parts[:2]:
        return home.as_posix()
    return Path(os.path.relpath(home, folder.resolve())).as_posix()


def _scalar(text: str) -> str:
    if _PLAIN.fullmatch(text) and text.lower() != "null":
        return text
    return json.dumps(text, ensure_ascii=text != printable(text))


def _folded(start: str, text: str, at: str) -> Iterator[str]:
    """A scalar over as many lines as it needs. YAML joins them with a space."""
    line, *parts = _scalar(text).split(at) if "  " not in text else [_scalar(text)]
    line = start + line
    for part in parts:
        if len(line) + len(at) + len(part) > _WIDTH:
            yield line
            line = f"    {at[1:]}{part}"
        else:
            line += at + part
    yield line


def _lines(test: Test, station: str, origin: Origin) -> Iterator[str]:
    yield "format: 1"
    yield f"name: {_scalar(test.name)}"
    yield from _folded("description: ", test.description, " ")
    yield f"station: {_scalar(station)}"
    yield f"tags: [{', '.join(map(_scalar, test.tags))}]"
    yield "suite:"
    for key, value in origin.model_dump(exclude_defaults=True).items():
        yield f"  {key}: {'yes' if value is True else value}"
    yield "steps:"
    for number, line in enumerate(test.lines):
        if line.startswith("#"):
            yield ("\n  " if number else "  ") + printable(line)
        else:
            yield from _folded("  - ", line, " and ")
