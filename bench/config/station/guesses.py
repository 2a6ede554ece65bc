"""The guesses that `init --from` and `convert` marked, and that nobody has yet confirmed."""

import re
from collections.abc import Iterator
from pathlib import Path

from bench.base.errors import Problem
from bench.config.text import read_text

MARK = "FILL IN"
_MARKED = re.compile(rf"(?<!Look for ){MARK}")
"""The file's first line only says what to look for."""
_KEY = re.compile(r"\s*([^\s#:][^#:]*):")
_MOST_NAMED = 12


def guesses_left(yaml_file: Path, placeholder_io: Path | None) -> Iterator[Problem]:
    """One warning for them all, at the first."""
    marked: dict[str, int | None] = {}
    key = yaml_file.name
    for number, line in enumerate(read_text(yaml_file).text.split("\n"), 1):
        key = found[1].strip("\"' ") if (found := _KEY.match(line)) else key
        if _MARKED.search(line):
            marked.setdefault(key, number)
    if placeholder_io:
        marked = {placeholder_io.name: None, **marked}
    if marked:
        names = ", ".join([*marked][:_MOST_NAMED]) + ", …" * (len(marked) > _MOST_NAMED)
        yield Problem(
            str(yaml_file),
            next(filter(None, marked.values()), None),
            f"guesses marked FILL IN remain ({names}), and the unit is judged by them",
            "Check each against the approved documents, and then delete its mark.",
            warning=True,
        )
