"""What an exploration reached, and a scenario file for each rule that it saw broken."""

import os
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import yaml

from bench.base.bundled import STATIONS
from bench.config.station import LoadedStation
from bench.monitors import RULES
from bench.record.files import write_whole
from bench.record.reading import Run
from bench.rigs.base import Rig
from bench.suites.explore.shrinking import breaks, shrink


@dataclass(frozen=True)
class Violation:
    rule: str
    message: str
    lines: tuple[str, ...]
    """The steps of its walk, up to the one in which it was found."""


def violations(run: Run) -> list[Violation]:
    """For each rule that was broken, the shortest walk that broke it."""
    shortest: dict[str, Violation] = {}
    for result in run.results():
        lines = tuple(step["text"] for step in result.steps if "t" in step)
        for finding in result.findings:
            rule = finding["rule"]
            if finding["verdict"] == "fail" and rule in RULES:
                new = Violation(rule, finding["message"], lines)
                shortest[rule] = min(shortest.get(rule, new), new, key=lambda v: len(v.lines))
    return list(shortest.values())


def reach(run: Run, source: LoadedStation) -> str:
    """How deep it went, so that a quiet run can be told from an empty one."""
    station, counts, routes = source.station, Counter[str](), set()
    for entry in run.plan:
        asked: dict[str, str] = {}
        clear: set[str] = set()
        for event in run.events(entry["index"], ("step", "reply", "field", "hazard", "mishap")):
            kind, unit = event["kind"], event.get("unit", "")
            counts[kind] += 1
            if kind == "step":
                counts["fault"] += event["text"].startswith("fault ")
            elif kind == "reply" and event["ok"] and event["command"] == "SET":
                asked[station.routes[unit].signal] = unit
            elif kind == "field" and event["facet"] == "state":
                value = event["value"]
                counts["throw"] += value == "moving"
                if value == "stop":
                    clear.discard(unit)
                elif unit in asked and unit not in clear and (value == "shunt" or "/" in value):
                    clear.add(unit)
                    routes.add(asked[unit])
                    counts["cleared"] += 1
    return (
        f"Reached in {counts['step']} steps: signals cleared {counts['cleared']} times, for "
        f"{len(routes)} of {len(station.routes)} routes; {counts['throw']} throws, "
        f"{counts['fault']} faults, {counts['hazard']} hazards and {counts['mishap']} mishaps."
    )


def write_reproductions(
    run: Run, source: LoadedStation, rig: Rig, tell: Callable[[str], None]
) -> Iterator[tuple[Path, int]]:
    """Each file, with its number of steps. Only simulated time is cheap enough to shrink in."""
    for violation in violations(run):
        path, lines = run.folder / f"{violation.rule}.yaml", list(violation.lines)
        # First whole, so that an interrupted shrinking loses nothing.
        _write(path, source, violation, lines)
        if rig.simulated:
            tell(f"Shrinking {len(lines)} steps that break {violation.rule}...")
            lines = shrink(lines, breaks(source, rig, run.heading["seed"], violation.rule))
            _write(path, source, violation, lines)
        yield path, len(lines)


def _write(path: Path, source: LoadedStation, violation: Violation, lines: list[str]) -> None:
    scenario = {
        "format": 1,
        "name": f"Found by explore: {violation.rule}",
        "description": f"{RULES[violation.rule]}. The walk found: {violation.message}.",
        "station": _station_from(path.parent, source),
        "tags": ["explore"],
        "steps": lines,
    }
    text = yaml.safe_dump(scenario, allow_unicode=True, sort_keys=False, width=100)
    write_whole(path, [text])


def _station_from(folder: Path, source: LoadedStation) -> str:
    home = source.folder.resolve()
    if home.parent == STATIONS.resolve():
        return home.name
    try:
        return Path(os.path.relpath(home, folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return home.as_posix()
