"""A scenario file, with its steps still as text."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from bench.base.errors import InputError, Problem
from bench.config.quantities import Flag, Settings, Whole
from bench.config.yamlfile import Document, read_yaml

MOST_PROBLEMS = 200


def _listed(value: object) -> object:
    return value.replace(",", " ").split() if isinstance(value, str) else value or []


class Origin(Settings):
    """The generated suite that a scenario is a part of."""

    depth: Literal["full", "table"]
    place: Whole
    """Of this scenario, which is played in that order: the most telling come first."""
    of: Whole
    station: str
    """A hash of the station's data as it was generated from."""
    table: str = ""
    """The SHA-256 of the locking table's file."""
    since: str = ""
    """That of the table before an alteration, if the suite tests only the alteration."""
    was: str = ""
    """A hash of the station's data before that alteration."""
    all_pairs: Flag = False


class _Heading(Settings):
    name: str | None = None
    description: str | None = None
    station: str
    tags: Annotated[tuple[str, ...], BeforeValidator(_listed)] = ()
    suite: Origin | None = None


@dataclass(frozen=True)
class ScenarioFile:
    path: Path
    name: str
    description: str
    station: str
    station_line: int
    tags: tuple[str, ...]
    lines: tuple[tuple[int, str], ...]
    """Each step's line number and text."""
    suite: Origin | None = None


def read_scenario(path: Path, problems: list[Problem]) -> ScenarioFile | None:
    """The scenario, as far as it can be read; what is wrong goes to `problems`."""
    try:
        document = read_yaml(path)
        document.check_format()
    except InputError as error:
        problems.extend(error.problems)
        return None
    try:
        heading = document.validate(_Heading, without=("format", "steps"))
    except InputError as error:
        problems.extend(error.problems)
        heading = None
    lines = _steps(document, problems)
    if heading is None:
        return None
    return ScenarioFile(
        path,
        heading.name or path.stem,
        heading.description or "",
        heading.station,
        document.line("station"),
        heading.tags,
        lines,
        heading.suite,
    )


def _steps(document: Document, problems: list[Problem]) -> tuple[tuple[int, str], ...]:
    steps: Any = document.data.get("steps")
    if not steps or not isinstance(steps, list):
        remedy = "Under `steps:`, write one step a line, each after `- `."
        problems.append(document.problem(("steps",), "the scenario has no list of steps", remedy))
        return ()
    lines = []
    for index, step in enumerate(steps):
        if isinstance(step, str) and step.strip():
            lines.append((document.line("steps", index), step))
        elif index - len(lines) == MOST_PROBLEMS:
            message = f"stopped reading after {MOST_PROBLEMS} errors"
            problems.append(document.problem(("steps", index), message))
            return ()
        else:
            remedy = "Write it as one line of words with no colon, such as `- wait 5s`."
            problems.append(document.problem(("steps", index), "this is not a step", remedy))
    return tuple(lines)
