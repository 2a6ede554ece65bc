"""The `tables` block that would settle what a station's tables leave open."""

import json
import re
from collections.abc import Iterable, Iterator

from bench.base.errors import Problem

AND = "\n"
"""Between the files that one piece of advice names."""


def as_yaml(text: object) -> str:
    """Text that reads back the same."""
    plain = re.fullmatch(r"\w([\w ./+-]*[\w+-])?", str(text)) and str(text).lower() != "null"
    return str(text) if plain else json.dumps(text, ensure_ascii=False)


def tables_block(problems: Iterable[Problem]) -> Iterator[str]:
    """Nothing if there is no advice. What could hide a locking is left as a comment."""
    entries: dict[str, dict[str, tuple[str, bool]]] = {}
    for problem in (problem for problem in problems if problem.advice):
        key, entry, value = problem.advice
        entries.setdefault(key, {}).setdefault(
            entry, (value, problem.unread or not problem.warning)
        )
    if entries:
        yield "tables:"
    for key, found in entries.items():
        if key in ("io", "routes"):
            first, *more = map(as_yaml, next(iter(found)).split(AND))
            yield f"  {key}: " + (f"[{', '.join([first, *more])}]" if more else first)
            continue
        yield f"  {key}:"
        for entry, (value, matters) in found.items():
            line = f"{as_yaml(entry)}: {as_yaml(value)}" if value else f"- {as_yaml(entry)}"
            if matters and value in ("", "note"):
                yield f"    # {line}  # only if it is sure to be a remark"
            else:
                yield f"    {line}{'  # a guess' * matters}"
