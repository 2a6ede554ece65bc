"""Scenario files and folders into scenarios that are checked and ready to run."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bench.base.errors import InputError, Problem, suggest
from bench.config.kinds import kind_of, yaml_files
from bench.config.scenario import MOST_PROBLEMS, Origin, ScenarioFile, read_scenario
from bench.config.station import LoadedStation, load_station
from bench.config.station.folder import find_station
from bench.config.yamlfile import read_yaml
from bench.steps import Step, StepError, parse_step
from bench.steps.flickering import Flickering
from field_sim.layout import Station

_AGAIN = "Correct them, and try again."


@dataclass(frozen=True)
class Scenario:
    name: str
    file: str
    source: LoadedStation
    steps: tuple[Step, ...]
    lines: tuple[int, ...]
    tags: tuple[str, ...] = ()
    description: str = ""
    diagnostic: bool = False
    """It looks for faults in a unit that may be too faulty to reach normal, and lists them all."""
    suite: Origin | None = None

    @property
    def station(self) -> Station:
        return self.source.station

    @property
    def starts_at_home(self) -> bool:
        return not any("points anywhere" in step.traits.tolerates for step in self.steps)

    def as_json(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "file": self.file,
            "station": self.station.name,
            "tags": list(self.tags),
            "description": self.description,
            **({"suite": self.suite.model_dump()} if self.suite else {}),
            "steps": [
                {"text": step.text, "line": line}
                for step, line in zip(self.steps, self.lines, strict=True)
            ],
        }


@dataclass(frozen=True)
class Suite:
    scenarios: tuple[Scenario, ...]
    warnings: tuple[Problem, ...] = ()


def load_suite(paths: Sequence[Path]) -> Suite:
    """Raises `InputError` with the faults of every file, up to a limit."""
    loader = Loader()
    files = {path.resolve(): path for path in _files(paths, loader.problems)}
    scenarios, errors, counted = [], 0, 0
    for path in files.values():
        errors += sum(not problem.warning for problem in loader.problems[counted:])
        counted = len(loader.problems)
        if errors >= MOST_PROBLEMS:
            message = f"stopped before this file, after {errors} errors"
            raise InputError(*loader.problems, Problem(str(path), None, message, _AGAIN))
        if scenario := loader.load(path):
            scenarios.append(scenario)
    _in_their_places(scenarios)
    if not all(problem.warning for problem in loader.problems):
        raise InputError(*loader.problems)
    return Suite(tuple(scenarios), tuple(loader.problems))


def _in_their_places(scenarios: list[Scenario]) -> None:
    """Those of each generated suite change places among themselves, into the suite's order."""
    slots: dict[tuple[int, str], list[int]] = {}
    for index, scenario in enumerate(scenarios):
        if scenario.suite:
            slots.setdefault((id(scenario.source), scenario.suite.depth), []).append(index)
    for indices in slots.values():
        own = sorted((scenarios[i] for i in indices), key=lambda s: s.suite.place if s.suite else 0)
        for index, scenario in zip(indices, own, strict=True):
            scenarios[index] = scenario


def _files(paths: Iterable[Path], problems: list[Problem]) -> Iterator[Path]:
    for path in paths:
        if path.is_dir():
            yield from _in_folder(path, problems)
        elif path.exists():
            yield path
        else:
            beside = [str(p) for p in path.parent.iterdir()] if path.parent.is_dir() else []
            remedy = suggest(str(path), beside) if beside else "Check the path."
            problems.append(Problem(str(path), None, "there is no such file or folder", remedy))


def _in_folder(folder: Path, problems: list[Problem]) -> Iterator[Path]:
    """A doubtful file is taken too: it cannot load, and its errors say what it lacks."""
    for path in yaml_files(folder, problems):
        if (kind := kind_of(path)) in ("scenario", "doubtful"):
            yield path
        elif kind == "other":
            problems += passed_over(path)


def passed_over(path: Path) -> list[Problem]:
    """What is said of a YAML file of no known kind."""
    try:
        read_yaml(path)
    except InputError as error:
        return list(error.problems)
    message = "not checked: it is no scenario, rig or station.yaml"
    return [Problem(str(path), None, message, "A scenario has `station` and `steps`.", True)]


class Loader:
    """Loads scenario files one by one, each station once, and gathers their problems."""

    def __init__(self) -> None:
        self.problems: list[Problem] = []
        self._by_words: dict[tuple[Path, str], LoadedStation | None] = {}
        self._by_folder: dict[Path, LoadedStation] = {}

    def load(self, path: Path) -> Scenario | None:
        file = read_scenario(path, self.problems)
        source = self._station(file) if file else None
        if file is None or source is None:
            return None
        steps = self._steps(file, source.station)
        if len(steps) < len(file.lines):
            return None
        if steps and not any(step.traits.checks for step in steps):
            message = "the scenario expects nothing, so only the safety monitors can fail it"
            self.problems.append(Problem(str(path), None, message, "Add an `expect` step.", True))
        lines = tuple(line for line, _ in file.lines)
        about = file.tags, file.description
        return Scenario(file.name, str(path), source, tuple(steps), lines, *about, suite=file.suite)

    def _steps(self, file: ScenarioFile, station: Station) -> list[Step]:
        steps, flickering, where = [], Flickering(station), str(file.path)
        errors = warnings = 0
        for line, text in file.lines:
            if errors == MOST_PROBLEMS:
                message = f"stopped reading after {MOST_PROBLEMS} errors"
                self.problems.append(Problem(where, line, message, _AGAIN))
                break
            try:
                step = parse_step(text, station)
                flickering.admit(step)
            except StepError as error:
                errors += 1
                self.problems.append(Problem(where, line, error.message, error.remedy))
                continue
            steps.append(step)
            for message, remedy in step.traits.warnings:
                if (warnings := warnings + 1) <= MOST_PROBLEMS:
                    self.problems.append(Problem(where, line, message, remedy, warning=True))
        if warnings > MOST_PROBLEMS:
            message = f"{warnings - MOST_PROBLEMS} more warnings are not shown"
            self.problems.append(Problem(where, None, message, warning=True))
        return steps

    def _station(self, file: ScenarioFile) -> LoadedStation | None:
        key = (file.path.parent, file.station)
        if key not in self._by_words:
            self._by_words[key] = self._load_station(file)
        return self._by_words[key]

    def _load_station(self, file: ScenarioFile) -> LoadedStation | None:
        try:
            found = find_station(file.station.replace("\\", "/"), file.path.parent)
            # Messages name it directly, and not by way of the scenario's folder.
            if (direct := Path(os.path.normpath(found))).resolve() == found.resolve():
                found = direct
            loaded = self._by_folder.get(found.resolve()) or load_station(found)
        except InputError as error:
            for problem in error.problems:
                if not Path(problem.file).is_file():
                    message = f"station {file.station}: {problem.message}"
                    problem = Problem(str(file.path), file.station_line, message, problem.remedy)
                if problem not in self.problems:
                    self.problems.append(problem)
            return None
        folder = loaded.folder.resolve()
        if folder not in self._by_folder:
            self._by_folder[folder] = loaded
            self.problems.extend(loaded.warnings)
        return self._by_folder[folder]
