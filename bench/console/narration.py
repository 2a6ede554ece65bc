"""The record's events as lines of the log."""

from collections.abc import Iterator, Mapping
from typing import Any

from bench.base.verdicts import Outcome
from bench.console.status import Line
from bench.session.observers import Event
from bench.steps import Step


def narrate(event: Event) -> Iterator[Line]:
    for text, tone in _told(event):
        yield Line(text, tone, event.get("t"))


def _told(event: Event) -> Iterator[tuple[str, str]]:
    kind = event["kind"]
    if kind in ("inputs", "outputs"):
        yield f"{kind} {_pairs(event['values'], '=')}", "detail"
    elif kind == "field":
        routine = event["facet"] != "state"
        what = f"{event['facet']} {event['value'] or 'none'}" if routine else event["value"]
        yield f"{event['unit']} {what}", "detail" if routine else "event"
    elif kind == "screen":
        for name, items in event.get("units", {}).items():
            yield f"screen {name} {_pairs(items, ' ') or 'not listed'}", "detail"
    elif kind == "command":
        yield f"command {event['command']} on {event['unit']}", "detail"
    elif kind == "finding":
        yield f"{event['rule']}: {event['message']}", event["verdict"]
    elif kind == "hazard":
        yield f"hazard: {event['message']}", "warning"
    elif kind == "mishap":
        yield f"mishap: {event['text']}", "warning"
    elif kind == "link":
        detail = {k: v for k, v in event.items() if k not in ("kind", "t", "what")}
        yield f"link: {event['what']} {_pairs(detail, ': ')}".rstrip(), "warning"
    elif kind == "normal":
        doubt = "" if event["verified"] else f", but that is not verified: {event['note']}"
        yield f"the unit is at normal{doubt}", "warning" if doubt else "event"
    elif kind == "leaving":
        yield "leaving the unit safe", "warning"


def _pairs(values: Mapping[str, Any], between: str) -> str:
    return ", ".join(f"{name}{between}{value}" for name, value in values.items())


def outcome_lines(step: Step, outcome: Outcome, now: float) -> list[Line]:
    """Only a step that could have failed is said to pass."""
    tone: str = outcome.verdict
    if tone == "pass" and not step.traits.checks:
        tone = "warning" if outcome.message else "done"
    notes = [outcome.message] if outcome.message else []
    if outcome.verdict == "pass" and outcome.measured and outcome.measured.latest > 0:
        notes.append(f"after {outcome.measured}")
    lines = [Line(step.text + (f"  ({'; '.join(notes)})" if notes else ""), tone, now)]
    if outcome.verdict != "pass":
        said = {"expected": outcome.expected, "seen": outcome.seen}
        lines += [Line(f"      {name:9}{words}") for name, words in said.items() if words]
    return lines
