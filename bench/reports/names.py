"""The names of scenarios in the reader's language. Those that users wrote stay as they are."""

import re

from bench.base.language import speech
from bench.base.retelling import retold, term, told
from bench.record.reading import Run
from bench.record.results import ScenarioResult

_OWN_COMMANDS = ("campaign", "wiring", "explore")
_FAULT = re.compile(r'("[^"]*"|\S+) (\S+)(?: (.*))?')


def title(run: Run, result: ScenarioResult) -> str:
    if run.heading.get("command") == "campaign":
        return "; ".join(map(_case, result.name.split("; ")))
    return _if_known(result.name) if is_written_by_bench(run, result) else result.name


def description(run: Run, result: ScenarioResult) -> str:
    text = result.description
    return _if_known(text) if is_written_by_bench(run, result) else text


def is_written_by_bench(run: Run, result: ScenarioResult) -> bool:
    return result.generated or run.heading.get("command") in _OWN_COMMANDS


def _if_known(text: str) -> str:
    """A user may have edited a generated file."""
    own = retold(text)
    return text if own.left else own.text


def faults(english: str) -> str:
    """Of a campaign's case, such as `V1 jammed + S burnt red`."""
    if speech().language == "en":
        return english
    return " + ".join(map(_fault, english.split(" + ")))


def _fault(english: str) -> str:
    match = _FAULT.fullmatch(english)
    if not match or (kind := term("fault", match[2])) == match[2]:
        return english
    return f"{match[1]}: {kind}" + (f" ({told(match[3])})" if match[3] else "")


def _case(english: str) -> str:
    """Its faults, its route if it has one, and its state."""
    broken, comma, where = english.rpartition(", ")
    route, blank, state = where.rpartition(" ")
    return f"{faults(broken)}{comma}{told(route)}{blank}{term('state', state)}"
