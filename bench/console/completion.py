"""What could come next on the command line."""

import re
from functools import lru_cache

from bench.console.entries import COMMANDS, OVERWRITE, quoted
from bench.steps import VERBS, next_words
from bench.steps.actions import FAULTS, REPAIRS
from field_sim.layout import Station

_LAST_WORD = re.compile(r'((?:"[^"]*"\s+|[^\s"]\S*\s+|\s)*)(.*)', re.DOTALL)
_AFTER_CONDITION = ("within", "for", "after", "and")


def candidates(text: str, station: Station) -> tuple[str, list[str]]:
    """The line up to the word being typed, and the words that this could become."""
    parts = _LAST_WORD.fullmatch(text)
    assert parts
    before, begun = parts[1], parts[2].strip('"').casefold()
    words = _following(before.strip(), station)
    return before, [quoted(word) for word in words if word.casefold().startswith(begun)]


@lru_cache(maxsize=256)
def _following(text: str, station: Station) -> tuple[str, ...]:
    first, *rest = text.casefold().split() or [""]
    if not first or (first == "help" and not rest):
        return (*sorted(VERBS), *COMMANDS)
    if first in COMMANDS:
        own = {"status": (*station.kinds, *station.wires_by_name), "save": (OVERWRITE,)}
        return () if rest else own.get(first, ())
    if first not in VERBS:
        return ()
    words = next_words(text, station)
    if not rest:
        every = ("all",) if first in ("repair", "occupy", "vacate") else ()
        words = (*words, *every, *{"fault": FAULTS, "repair": REPAIRS}.get(first, ()))
    elif first in ("expect", "check") and not words and not {"within", "for", "after"} & set(rest):
        words = () if rest[-1] in ("accepted", "refused") else _AFTER_CONDITION
    return tuple(dict.fromkeys(words))
