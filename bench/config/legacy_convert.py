"""Writes a station folder from an INI station file. What the file does not say is marked."""

import csv
import io
from pathlib import Path
from typing import NamedTuple

from bench.base.errors import InputError, Problem, printable
from bench.config.io_table import PLACEHOLDER
from bench.config.legacy import LEFT, RIGHT, Unit, read_legacy
from bench.config.legacy_track import Track
from bench.config.sheets.advice import as_yaml
from bench.config.station import load_station
from bench.config.station.guesses import MARK
from bench.config.text import refusal

_LENGTH, _LINE_SPEED = 100, 80
_MACHINE = {"input": ("KP", "KM"), "output": ("SP", "SM", "BS")}
_RELAYS = {
    "section": {"input": ("J",), "output": ()},
    "point": _MACHINE,
    "derailer": _MACHINE,
    "crossing": {"input": ("KW", "KD", "KU"), "output": ("W",)},
}


class Converted(NamedTuple):
    files: list[Path]
    to_do: list[str]
    problems: list[Problem]
    """Warnings about the INI file, and whatever `check` says of the new folder."""


def convert(source: Path, folder: Path) -> Converted:
    """Nothing is written unless `source` passes its check and `folder` is new or empty."""
    problems: list[Problem] = []
    units = read_legacy(source, problems)
    if not all(problem.warning for problem in problems):
        raise InputError(*problems)
    draft = _Draft(printable(source.stem), Track(units))
    # With a byte-order mark, Excel opens the table as UTF-8 and keeps its accents.
    texts = {"station.yaml": draft.station(), "io_map.csv": "\ufeff" + draft.io_map()}
    files = _write(folder, texts)
    try:
        # Its own marks are in the list of what is to do.
        problems += (each for each in load_station(folder).warnings if MARK not in each.message)
    except InputError as error:
        problems += error.problems
    return Converted(files, draft.to_do, problems)


def _write(folder: Path, texts: dict[str, str]) -> list[Path]:
    written: list[Path] = []
    try:
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            message = "this exists already, and nothing is overwritten"
            raise refusal(folder, None, message, "Name a new or an empty folder.")
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in texts.items():
            with (folder / name).open("x", encoding="utf-8", newline="") as file:
                written.append(folder / name)
                file.write(text)
    except OSError as error:
        for path in written:
            path.unlink(missing_ok=True)
        raise refusal(folder, None, f"cannot write here: {error.strerror or error}") from None
    return written


def _entry(name: str, values: dict[str, object], remark: str = "") -> str:
    pairs = ", ".join(f"{key}: {value}" for key, value in values.items() if value is not None)
    return f"  {as_yaml(name)}: {{{pairs}}}" + (f"  # {remark}" if remark else "")


class _Draft:
    def __init__(self, name: str, track: Track) -> None:
        self.name, self.track = name, track
        self.to_do = [
            "io_map.csv: every number is a placeholder. Put in the unit's own I/O table before "
            "you connect a unit, or the wrong inputs are set.",
            f"station.yaml: line_speed is a placeholder ({_LINE_SPEED}).",
            "routes.csv: the INI file has no locking table, so the station has no routes yet.",
        ]

    def _units(self, kind: str) -> list[Unit]:
        return [unit for unit in self.track.units.values() if unit.kind == kind]

    def _note(self, names: list[str], what: str) -> None:
        if names:
            self.to_do.append(f"station.yaml: {what}: {', '.join(names)}.")

    def station(self) -> str:
        groups = {
            "sections": self._sections(),
            "points": self._points(),
            "derailers": [
                _entry(unit.name, {"section": self._around(unit), "home": unit.home})
                for unit in self._units("derailer")
            ],
            "crossings": [
                _entry(unit.name, {"sections": f"[{self._around(unit)}]"})
                for unit in self._units("crossing")
            ],
            "tracks": [f"  - [{', '.join(map(as_yaml, chain))}]" for chain in self.track.tracks()],
            "signals": self._signals(),
        }
        lines = [
            f"# Converted from an INI station file. Look for {MARK}.",
            "format: 1",
            f"name: {as_yaml(self.name)}",
            f"line_speed: {_LINE_SPEED}  # {MARK}: a placeholder",
        ]
        for group, entries in groups.items():
            lines += [f"{group}:", *entries] if entries else []
        return "\n".join(lines) + "\n"

    def _around(self, unit: Unit) -> str:
        return as_yaml(self.track.beside(unit, LEFT) or self.track.beside(unit, RIGHT) or "")

    def _sections(self) -> list[str]:
        entries, unknown = [], []
        for name in self.track.sections:
            start, length = self.track.span(name)
            remarks = ["not in the INI file"] if name in self.track.made else []
            if length is None:
                unknown.append(name)
                remarks.append(f"{MARK}: the length is a placeholder")
            values: dict[str, object] = {"length": round(length or _LENGTH, 3), "start": start}
            entries.append(_entry(name, values, "; ".join(remarks)))
        self._note(unknown, f"no length follows from the positions, so these have {_LENGTH} m")
        self._note(self.track.made, "sections made up for points that had none; check the names")
        return entries

    def _points(self) -> list[str]:
        entries = []
        for point in self.track.points:
            names = {"section": self.track.section_of[point.name], **self.track.legs(point)}
            values: dict[str, object] = {key: as_yaml(name) for key, name in names.items()}
            values |= {"speed": point.speed, "home": point.home}
            entries.append(_entry(point.name, values, f"machine {printable(point.machine or '')}"))
        if entries:
            self.to_do.append(
                "station.yaml: check each point against the plan. The leg in line with the tip "
                "was taken as plus, and throw_time is left at its default."
            )
        return entries

    def _signals(self) -> list[str]:
        signals = self._units("signal")
        entries = [f"  # {MARK}: keep one line of each pair, and correct its kind."]
        for signal in signals:
            sides = [as_yaml(self.track.beside(signal, side) or "END") for side in (LEFT, RIGHT)]
            for behind, beyond in (sides, sides[::-1]):
                entry = _entry(signal.name, {"kind": "main", "from": behind, "to": beyond})
                entries.append(f"  # {entry.strip()}")
        what = "the INI file gives no kind, direction or lamps, so these signals are commented out"
        self._note([signal.name for signal in signals], what)
        return entries if signals else []

    def io_map(self) -> str:
        elements = [(name, "section") for name in self.track.sections]
        elements += [(u.name, kind) for kind in list(_RELAYS)[1:] for u in self._units(kind)]
        text = io.StringIO()
        writer = csv.writer(text)
        writer.writerow(("direction", "number", "unit", "relay", "note"))
        for direction in ("input", "output"):
            wires = ((name, relay) for name, kind in elements for relay in _RELAYS[kind][direction])
            for number, (name, relay) in enumerate(wires, 1):
                # A spreadsheet would run a name that starts like a formula.
                cell = f'="{name}"' if name[0] in "=+-@" else name
                writer.writerow((direction, number, cell, relay, PLACEHOLDER))
        return text.getvalue()
