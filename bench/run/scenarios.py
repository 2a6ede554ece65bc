"""Scenario files and folders into scenarios that are checked and ready to run."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bench.base.errors import InputError, Problem, suggest
from bench.config.scenario import Origin, ScenarioFile, read_scenario
from bench.config.station import LoadedStation, load_station
from bench.config.station.folder import find_station
from bench.steps import Step, StepError, parse_step
from field_sim.layout import Station

_ENDINGS = (".yaml", ".yml", ".yaml.txt", ".yml.txt")
"""Notepad adds the .txt, and Windows hides it."""
_NOT_A_SCENARIO = re.compile(rb"^(gestures|link|sections|vehicles|trains|dbc):", re.MULTILINE)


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
    """Raises `InputError` with every fault of every file."""
    loader = Loader()
    files = {path.resolve(): path for path in _files(paths, loader.problems)}
    scenarios = [scenario for path in files.values() if (scenario := loader.load(path))]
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
    """Every YAML file, in name order, but those that are plainly rigs, desks or stations."""

    def unreadable(error: OSError) -> None:
        problems.append(Problem(str(error.filename), None, f"cannot be read: {error.strerror}"))

    visited = set()
    for parent, folders, names in os.walk(folder, onerror=unreadable, followlinks=True):
        visited.add(Path(parent).resolve())
        folders[:] = sorted(
            name
            for name in folders
            if not name.startswith(".") and Path(parent, name).resolve() not in visited
        )
        for name in sorted(names):
            path = Path(parent, name)
            wanted = name.lower().endswith(_ENDINGS) and not name.startswith((".", "~$"))
            if wanted and _may_be_scenario(path):
                yield path


def _may_be_scenario(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            start = file.read(1 << 20).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    except OSError:
        return True
    return b"steps:" in start or not _NOT_A_SCENARIO.search(start)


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
        steps = [
            step for line, text in file.lines if (step := self._step(file, source, line, text))
        ]
        if len(steps) < len(file.lines):
            return None
        if steps and not any(step.traits.checks for step in steps):
            message = "the scenario expects nothing, so only the safety monitors can fail it"
            self.problems.append(Problem(str(path), None, message, "Add an `expect` step.", True))
        lines = tuple(line for line, _ in file.lines)
        about = file.tags, file.description
        return Scenario(file.name, str(path), source, tuple(steps), lines, *about, suite=file.suite)

    def _step(self, file: ScenarioFile, source: LoadedStation, line: int, text: str) -> Step | None:
        try:
            step = parse_step(text, source.station)
        except StepError as error:
            self.problems.append(Problem(str(file.path), line, error.message, error.remedy))
            return None
        for message, remedy in step.traits.warnings:
            self.problems.append(Problem(str(file.path), line, message, remedy, warning=True))
        return step

    def _station(self, file: ScenarioFile) -> LoadedStation | None:
        key = (file.path.parent, file.station)
        if key not in self._by_words:
            self._by_words[key] = self._load_station(file)
        return self._by_words[key]

    def _load_station(self, file: ScenarioFile) -> LoadedStation | None:
        try:
            found = find_station(file.station.replace("\\", "/"), file.path.parent)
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
