"""What the report says of the run as a whole: its settings, and the files it was made from."""

import hashlib
import ntpath
import posixpath
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from bench.config.quantities import format_duration
from bench.record.reading import Run
from field_sim.layout import Station
from field_sim.practice import Practice
from field_sim.relays import RELAYS

_TIMES = ("poll", "timeout", "max_reply_age", "keep_alive", "down_after", "within", "max_gap")


def settings(values: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Each setting and its value, as a rig file has them."""
    for name, value in values.items():
        if isinstance(value, Mapping):
            text = ", ".join(" ".join(pair) for pair in settings(value))
        elif name in _TIMES and isinstance(value, int | float):
            text = format_duration(value)
        else:
            text = "" if value is None else str(value)
        if text:
            yield name, text


def practice(station: Station) -> Iterator[tuple[str, str, bool]]:
    """Each setting of how the unit should behave, its value, and whether that is the default."""
    defaults = {**asdict(Practice()), "relay_delay": Station.relay_delay}
    for name, value in {**asdict(station.practice), "relay_delay": station.relay_delay}.items():
        if isinstance(value, dict):
            text = ", ".join(f"{ours} is {theirs}" for ours, theirs in value.items())
        elif isinstance(value, bool):
            text = "yes" if value else "no"
        elif name in ("commands", "shows"):
            text = "all" if value == defaults[name] else ", ".join(value) or "none"
        elif name.endswith("_length"):
            text = f"{value:g} m"
        else:
            text = format_duration(value) if isinstance(value, int | float) else str(value)
        if text:
            yield name, text, value == defaults[name]


def assumed_relays(station: Station) -> list[str]:
    """The relays in its I/O table whose meaning no source gives."""
    roles = {(station.kinds.get(wire.owner, ""), wire.role) for wire in station.wires}
    known = ((role, RELAYS.get(kind, {}).get(role)) for kind, role in roles)
    return sorted({role for role, relay in known if relay and relay.standing != "published"})


@dataclass(frozen=True)
class Files:
    folder: str
    """What all the paths start with."""
    setup: list[tuple[str, str]]
    """Stations and rigs: each path below `folder`, and its SHA-256."""
    scenarios: list[tuple[str, str]]
    scenarios_digest: str
    """Of the scenario files' hashes, sorted, one a line."""
    record_digest: str

    @classmethod
    def of(cls, run: Run) -> "Files":
        hashes = list(run.heading.get("files", {}).items())
        known = set(hashes)
        for resume in run.resumes:
            new = [pair for pair in resume.get("files", {}).items() if pair not in known]
            hashes += [(f"{path}, as resumed", digest) for path, digest in new if digest]
            known.update(new)
        hashes = [(_direct(path), digest) for path, digest in hashes]
        folder = _shared_folder([path for path, _ in hashes])
        played = {_direct(str(entry.get("file"))) for entry in run.plan}
        setup = [(path[len(folder) :], digest) for path, digest in hashes if path not in played]
        scenarios = [(path[len(folder) :], digest) for path, digest in hashes if path in played]
        listed = "".join(sorted(f"{digest}\n" for _, digest in scenarios))
        with run.path.open("rb") as file:
            record = hashlib.file_digest(file, "sha256").hexdigest()
        return cls(folder, setup, scenarios, hashlib.sha256(listed.encode()).hexdigest(), record)


def _direct(path: str) -> str:
    """A scenario names its station by way of its own folder."""
    return ntpath.normpath(path) if "\\" in path else posixpath.normpath(path)


def _shared_folder(paths: list[str]) -> str:
    """By text alone, as the run may have been made on another system."""
    first, last = min(paths, default=""), max(paths, default="")
    ends = [
        i + 1 for i, sign in enumerate(first) if sign in "/\\" and last[: i + 1] == first[: i + 1]
    ]
    return first[: max(ends, default=0)]
