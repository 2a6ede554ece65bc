"""Which YAML files are scenarios, rigs and so on: one answer for `check`, `run` and pytest.

It goes by the top-level keys and does not parse, so a broken scenario is still a scenario, and
the pytest plug-in can ask in any project without loading the engine.
"""

import difflib
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Literal

from bench.base.errors import Problem
from bench.config.endings import YAML, as_seen

Kind = Literal[
    "scenario", "desk", "rig", "station", "trains", "profile", "protocol", "doubtful", "other"
]
"""A doubtful file is empty, or has too little of a scenario to be told from a stranger's."""

_MARKS: dict[Kind, set[str]] = {
    "desk": {"picture", "gestures"},
    "rig": {"link", "operator"},
    "station": {"sections", "line_speed"},
    "trains": {"trains", "vehicles"},
    "profile": {"dbc"},
    "protocol": {"organisation", "serial", "software", "conclusion", "signatures"},
}
_OF_A_RUN = ("tables", "earlier")
_KEY = r"""["']?(\w{1,40})["']? *:[ "']*(\d)?"""
_FIRST_LINE = re.compile(r"^( *)(?![#%]|---\s*$)(\S)", re.MULTILINE)


def is_yaml(path: Path) -> bool:
    """Not a hidden file, nor an editor's lock."""
    return as_seen(path)[1] in YAML and not path.name.startswith((".", "~$"))


def kind_of(path: Path) -> Kind:
    """Two of a scenario's three keys are enough, so that one mistake hides no scenario."""
    keys = _keys(path)
    marked = next((kind for kind, marks in _MARKS.items() if marks & keys), None)
    if marked and "steps" not in keys:
        return marked
    own = sum(bool(difflib.get_close_matches(key, keys, 1, 0.8)) for key in ("station", "steps"))
    if (own and "format" in keys) or {"station", "steps"} <= keys:
        return "scenario"
    return marked or ("doubtful" if own or keys <= {"format"} else "other")


def _keys(path: Path) -> set[str]:
    """In lower case. `format` counts only with a number."""
    try:
        if not path.is_file():
            return set()
        with path.open("rb") as file:
            start = file.read(1 << 20).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    except OSError:
        return set()
    text = start.decode("latin-1").replace("\r", "\n")
    if not (first := _FIRST_LINE.search(text)):
        return set()
    before = r"[{,]\s{0,80}" if first[2] == "{" else f"^(?:{first[1]})?"
    found = re.findall(before + _KEY, text, re.MULTILINE)[:1000]
    return {key.lower() for key, digit in found if digit or key.lower() != "format"}


def yaml_files(folder: Path, problems: list[Problem]) -> Iterator[Path]:
    """In name order, through links, but not in hidden folders, a run's copies or a venv."""

    def unreadable(error: OSError) -> None:
        problems.append(Problem(str(error.filename), None, f"cannot be read: {error.strerror}"))

    visited = set()
    for parent, folders, names in os.walk(folder, onerror=unreadable, followlinks=True):
        visited.add(Path(parent).resolve())
        folders[:] = sorted(
            name
            for name in folders
            if not name.startswith(".")
            and Path(parent, name).resolve() not in visited
            and not os.path.exists(Path(parent, name, "pyvenv.cfg"))  # noqa: PTH110
            and not (name in _OF_A_RUN and "events.jsonl" in names)
        )
        yield from filter(is_yaml, (Path(parent, name) for name in sorted(names)))
