"""One pass over a run's scenarios, which parses only the events that someone wants."""

import contextlib
import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import BinaryIO

from bench.record.reading import Run
from bench.record.results import SUMMARY_KINDS, Event, ScenarioResult

MOST_BYTES = 8 << 20
"""Of a scenario's record, no more than this is held in memory, or packed into the report."""

DAMAGE = (KeyError, IndexError, TypeError, ValueError, AttributeError)
"""What an event raises that is JSON, but not as the bench wrote it."""


@dataclass
class Played:
    result: ScenarioResult
    events: list[Event]
    """Those of the wanted kinds. Empty if it never began."""
    lines: list[bytes]
    """Its whole record; empty if that is longer than `MOST_BYTES`."""


def each_scenario(run: Run, kinds: Iterable[str]) -> Iterator[Played]:
    """Every scenario that was to run, in order."""
    wanted = _starts({*SUMMARY_KINDS, *kinds})
    with contextlib.ExitStack() as closing:
        files = {each: closing.enter_context(each.path.open("rb")) for each in run.attempts}
        for entry in run.plan:
            file, span = files[run.attempt_of(entry["index"])], run.span(entry["index"])
            events, lines = _read(file, *(span or (0, 0)), wanted)
            summary = (event for event in events if event["kind"] in SUMMARY_KINDS)
            yield Played(run.result(entry, summary), events, lines)


def events_of(run: Run, index: int, kinds: Iterable[str]) -> list[Event]:
    """One scenario's events, as `each_scenario` gives them."""
    with run.attempt_of(index).path.open("rb") as file:
        return _read(file, *(run.span(index) or (0, 0)), _starts({*SUMMARY_KINDS, *kinds}))[0]


def _starts(kinds: Iterable[str]) -> tuple[bytes, ...]:
    return tuple(b'{"kind":"%s",' % kind.encode() for kind in kinds)


def _read(
    file: BinaryIO, start: int, end: int, wanted: tuple[bytes, ...]
) -> tuple[list[Event], list[bytes]]:
    file.seek(start)
    events: list[Event] = []
    lines: list[bytes] = []
    while (left := end - file.tell()) > 0:
        data = file.read(min(left, MOST_BYTES))
        if not data:
            break
        lines = (data + file.readline() if left > MOST_BYTES else data).splitlines()
        events += parse([line for line in lines if line.startswith(wanted)])
    return events, lines if end - start <= MOST_BYTES else []


def parse(lines: list[bytes]) -> list[Event]:
    """All at once, which is faster; a torn or damaged line is passed over."""
    try:
        events = json.loads(b"[%s]" % b",".join(lines))
    except (ValueError, RecursionError):
        events = []
    if len(events) == len(lines):
        return [event for event in events if isinstance(event, dict) and "kind" in event]
    return [event for line in lines for event in parse([line])] if lines[1:] else []
