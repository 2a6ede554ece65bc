"""Which scenarios a run takes, in which order, and what the record says of them at its start."""

import hashlib
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from bench._version import __version__
from bench.base.errors import BenchError, InputError, Problem, suggest
from bench.base.language import said
from bench.base.notices import remembered
from bench.config.station import LoadedStation, load_station
from bench.record.log import FORMAT
from bench.record.stations import station_to_json
from bench.rigs.base import Rig
from bench.run.scenarios import Scenario


@dataclass(frozen=True)
class Plan:
    scenarios: tuple[Scenario, ...]
    """A scenario's index in the record is its place here."""
    left_out: tuple[tuple[Scenario, str], ...] = ()
    """Each with the reason."""
    carried: frozenset[int] = frozenset()
    """Of a retest: those that keep an earlier result, and are not played."""

    @property
    def sources(self) -> list[LoadedStation]:
        return list({id(s.source): s.source for s in self.scenarios}.values())


def plan_run(
    scenarios: Sequence[Scenario],
    rig: Rig,
    tags: Collection[str] = (),
    station: str | None = None,
    *,
    one_station: bool = False,
) -> Plan:
    """Raises a `BenchError` if there is nothing to run, or the rig does not fit."""
    _check_tags(scenarios, tags)
    taken, left_out = [], []
    for scenario in _of_station(scenarios, station):
        needed = {step.traits.link for step in scenario.steps} - {"", rig.link_kind}
        if tags and not any(tag in scenario.tags for tag in tags):
            left_out.append((scenario, said(f"lacks the tag {' or '.join(tags)}")))
        elif needed:
            left_out.append(
                (scenario, said(f"needs a {min(needed)} link, and this is {rig.link_kind}"))
            )
        else:
            taken.append(scenario)
    if not taken:
        reasons = ", or ".join(dict.fromkeys(reason for _, reason in left_out))
        why = f"each scenario {reasons}" if left_out else "no scenario file was found"
        raise BenchError(f"there is nothing to run: {why}.")
    if not rig.simulated:
        taken.sort(key=needs_restart)
    plan = Plan(tuple(taken), tuple(left_out))
    _check_stations(plan.sources, rig, one_station or rig.unit == "external")
    return plan


def needs_restart(scenario: Scenario) -> bool:
    return any(step.traits.needs_restart for step in scenario.steps)


def _check_tags(scenarios: Sequence[Scenario], tags: Collection[str]) -> None:
    known = sorted({tag for scenario in scenarios for tag in scenario.tags})
    for tag in tags:
        if tag not in known:
            raise BenchError(f"no scenario has the tag {tag}. {suggest(tag, known)}")


def _of_station(scenarios: Sequence[Scenario], station: str | None) -> Sequence[Scenario]:
    if station is None:
        return scenarios
    folder = load_station(station).folder.resolve()
    chosen = [s for s in scenarios if s.source.folder.resolve() == folder]
    if not chosen:
        raise BenchError(f"none of these scenarios is for the station {station}.")
    return chosen


def _check_stations(sources: list[LoadedStation], rig: Rig, only_one: bool) -> None:
    if only_one and len(sources) > 1:
        folders = ", ".join(source.folder.name for source in sources)
        raise BenchError(
            f"one unit has one station, but these scenarios are for several ({folders}). "
            "Choose one with --station."
        )
    seen: dict[str, LoadedStation] = {}
    for source in sources:
        other = seen.setdefault(source.station.name, source)
        if other is not source and station_to_json(other.station) != station_to_json(
            source.station
        ):
            message = (
                f"another station in this run, {other.folder}, is named {other.station.name} too"
            )
            remedy = "Give each its own name, so that the report can tell them apart."
            raise InputError(Problem(str(source.files[0]), None, message, remedy))
    if misfits := [problem for source in sources for problem in rig.misfits(source)]:
        raise InputError(*misfits)


def hashes(files: Iterable[Path]) -> dict[str, str]:
    """SHA-256, by path."""
    return {str(f): hashlib.sha256(f.read_bytes()).hexdigest() for f in files if f.is_file()}


def input_files(plan: Plan, rig: Rig) -> list[Path]:
    stations = (file for source in plan.sources for file in source.files)
    played = (s for index, s in enumerate(plan.scenarios) if index not in plan.carried)
    return [*stations, *rig.files, *(Path(scenario.file) for scenario in played)]


def station_files(plan: Plan) -> dict[str, list[str]]:
    return {source.station.name: list(map(str, source.files)) for source in plan.sources}


def heading(plan: Plan, rig: Rig, about: dict[str, Any]) -> dict[str, Any]:
    """The `run` event. `about` has the tester, the seed, and whatever else the command adds."""
    return {
        "kind": "run",
        "format": FORMAT,
        "tool": __version__,
        "started": datetime.now().astimezone().isoformat(timespec="seconds"),
        "unit": rig.unit,
        "clock": "simulated" if rig.simulated else "wall",
        "rig": rig.as_json(),
        **about,
        "files": hashes(input_files(plan, rig)),
        "stated": {source.station.name: source.stated for source in plan.sources},
        "loading": loading_of(plan.scenarios),
        "plan": [{"index": i, **_named(s)} for i, s in enumerate(plan.scenarios)],
        "left_out": [_left_out(scenario, why) for scenario, why in plan.left_out],
    }


def loading_of(scenarios: Iterable[Scenario]) -> dict[str, list[str]]:
    """What was said while the files were read. Each line of `unread` rules out a pass."""
    sources, doubts = dict[int, LoadedStation](), list[str]()
    for scenario in scenarios:
        sources[id(scenario.source)] = scenario.source
        for step, line in zip(scenario.steps, scenario.lines, strict=True):
            doubts += (
                str(Problem(scenario.file, line, *said, warning=True))
                for said in step.traits.warnings
            )
    warnings = [problem for source in sources.values() for problem in source.warnings]
    # The same file may be named by another path.
    own = {(problem.line, problem.message) for problem in warnings}
    warnings += [each for each in remembered() if (each.line, each.message) not in own]
    return {
        "unread": [str(problem) for problem in warnings if problem.unread],
        "warnings": list(dict.fromkeys([*(str(p) for p in warnings if not p.unread), *doubts])),
        "account": [line for source in sources.values() for line in source.account],
    }


def _named(scenario: Scenario) -> dict[str, Any]:
    named = {"name": scenario.name, "file": scenario.file, "station": scenario.station.name}
    return {**named, "generated": True} if scenario.suite else named


def _left_out(scenario: Scenario, reason: str) -> dict[str, Any]:
    altering = (
        {"suite": scenario.suite.model_dump()} if scenario.suite and scenario.suite.was else {}
    )
    return {**_named(scenario), "reason": reason, **altering}
