"""The words of the viewer, which gets them as data: its own, and those of a scenario's record."""

import re
from collections.abc import Iterator, Sequence
from string import Formatter
from typing import Any

from bench.base.language import _ as translate
from bench.base.language import speech
from bench.base.retelling import term, told
from bench.reports.scenarios import parse

_MARKED = re.compile(r'\b_\("([^"]+)"')
_ALWAYS = (
    *("pass", "fail", "inconclusive", "error", "not run", "accepted", "refused", "none"),
    *("inputs", "outputs", "field", "screen", "locked"),
)
_DESCRIPTION = "\0"
"""A key that no recorded text has."""
_WORDED = {
    "snapshot": ("field", "units", "alarms"),
    "field": ("unit", "facet", "value"),
    "screen": ("units", "alarms"),
    "normal": ("note",),
    "result": ("seen", "message"),
    "reply": ("reason",),
    "answer": ("question", "answers"),
    "correction": ("question", "first", "then"),
    "finding": ("message",),
    "hazard": ("message", "text"),
    "mishap": ("what", "text"),
    "radio": ("direction", "fate", "reason"),
    "verdict": ("message",),
}
"""The keys that hold words, in each kind of event."""
_STARTS = tuple(b'{"kind":"%s",' % kind.encode() for kind in _WORDED)


def marked_in(script: str) -> list[str]:
    return list(dict.fromkeys(_MARKED.findall(script)))


def own_words(script: str) -> dict[str, object]:
    """The script fills in the values, so each keeps its place."""
    words = {}
    for text in marked_in(script):
        places = {name: f"{{{name}}}" for _, name, _, _ in Formatter().parse(text) if name}
        words[text] = translate(text, **places)
    point = "." if speech().language == "en" else term("joint", ".")
    return {"words": words, "told": {text: told(text) for text in _ALWAYS}, "point": point}


def recorded_words(lines: Sequence[bytes], description: str) -> dict[str, str]:
    """Of one scenario, as far as they differ from the English."""
    if speech().language == "en":
        return {}
    events = parse([line for line in lines if line.startswith(_STARTS)])
    texts = _texts([event.get(key) for event in events for key in _WORDED.get(event["kind"], ())])
    words = {text: own for text in dict.fromkeys(texts) if (own := told(text)) != text}
    for lit in sorted({str(e.get("value")) for e in events if e.get("facet") == "lamps"}):
        words[lit] = ", ".join(" ".join(map(told, lamp.split(":"))) for lamp in lit.split())
    return {**words, _DESCRIPTION: description}


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, list | dict):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _texts(each)
