"""What an exploration reached, and a scenario file for each rule that it saw broken."""

import os
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import yaml

from bench.base.bundled import STATIONS
from bench.base.errors import RigError
from bench.base.language import said
from bench.base.requirements import REQUIREMENTS
from bench.config.station import LoadedStation
from bench.operators.orders import Order, asked_for
from bench.record.files import write_whole
from bench.record.reading import Run
from bench.rigs.base import Rig
from bench.suites.explore.shrinking import found_in, shrink
from field_sim.layout import Station

_COUNTED = ("snapshot", "step", "command", "field", "hazard", "mishap")


@dataclass(frozen=True)
class Violation:
    rule: str
    requirement: str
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
            if finding["verdict"] == "fail" and "unit" in finding:
                new = Violation(rule, finding["requirement"], finding["message"], lines)
                shortest[rule] = min(shortest.get(rule, new), new, key=lambda v: len(v.lines))
    return list(shortest.values())


def reach(run: Run, source: LoadedStation) -> str:
    """How deep it went, so that a quiet run can be told from an empty one."""
    station, counts, routes = source.station, Counter[str](), set()
    for entry in run.plan:
        asked, clear, lies = set[str](), set[str](), dict[str, str]()
        for event in run.events(entry["index"], _COUNTED):
            kind, unit = event["kind"], event.get("unit", "")
            counts[kind] += 1
            if kind == "snapshot":
                lies = {name: facets.get("state") for name, facets in event["field"].items()}
            elif kind == "step":
                counts["fault"] += event["text"].startswith("fault ")
            elif kind == "command":
                order = Order(unit, event["command"], event.get("to", ""))
                asked.update(route.name for route in asked_for(station, order))
            elif kind == "field" and event["facet"] == "state":
                value = lies[unit] = event["value"]
                counts["throw"] += value == "moving"
                if value == "stop":
                    clear.discard(unit)
                elif unit not in clear and (route := _cleared(station, unit, lies, asked)):
                    clear.add(unit)
                    routes.add(route)
                    counts["cleared"] += 1
    return (
        f"Reached in {counts['step']} steps: signals cleared {counts['cleared']} times, for "
        f"{len(routes)} of {len(station.routes)} routes; {counts['throw']} throws, "
        f"{counts['fault']} faults, {counts['hazard']} hazards and {counts['mishap']} mishaps."
    )


def _cleared(station: Station, signal: str, states: Mapping[str, str], asked: set[str]) -> str:
    """The route that it shows an aspect for, told by its points, as a desk may not reply."""
    kind = "shunt" if states[signal] == "shunt" else "train" if "/" in states[signal] else ""
    for route in station.routes_from.get(signal, ()):
        laid = all(states.get(point) == way for point, way in route.points.items())
        if route.kind == kind and route.name in asked and laid:
            return route.name
    return ""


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
            trial = found_in(
                source, rig, run.heading["seed"], violation.rule, violation.requirement
            )
            try:
                lines = shrink(lines, trial)
                # Fewer steps may break the rule with another route than the walk did.
                message = trial(lines) or violation.message
            except RigError as error:  # Outside logic can fail, and the finding outranks that.
                tell(f"warning: the walk is kept whole, as {error}")
            else:
                _write(path, source, replace(violation, message=message), lines)
        yield path, len(lines)


def _write(path: Path, source: LoadedStation, violation: Violation, lines: list[str]) -> None:
    scenario = {
        "format": 1,
        "name": said(f"Found by explore: {violation.rule}"),
        "description": f"{REQUIREMENTS[violation.requirement].sentence}. "
        f"These steps found: {violation.message}.",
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
