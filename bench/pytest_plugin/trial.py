"""One test's events. Its verdict is held back until pytest has had its say as well."""

import threading
from collections.abc import Callable

from bench.base.errors import printable
from bench.base.verdicts import Verdict, worst
from bench.record.results import SUMMARY_KINDS, Event, ScenarioResult
from bench.run.scenarios import Scenario


class Trial:
    def __init__(self, index: int, scenario: Scenario, send: Callable[[Event], None]) -> None:
        self.index = index
        self.scenario = scenario
        self.failed_in_pytest = False
        self._send = send
        self._lock = threading.RLock()
        self._summary: list[Event] = []
        self._held: list[Event] = []
        """The engine's verdict, and all that came after it."""
        self._objections: dict[str, Verdict] = {}
        self._concluded = False
        self._now = 0.0

    def add(self, event: Event) -> None:
        """From any thread."""
        kind = event["kind"]
        with self._lock:
            if self._concluded:
                self._send(event)
            elif self._held or kind == "verdict":
                self._held.append(event)
            else:
                if kind == "scenario" or (self._summary and kind in SUMMARY_KINDS):
                    self._summary.append(event)
                self._now = event.get("t", self._now)
                self._send(event)

    def object(self, verdict: Verdict, message: str) -> None:
        """Something that no step knows of keeps the test from passing."""
        self._objections.setdefault(message, verdict)

    def result(self) -> ScenarioResult:
        """As the report would give it, if the test ended now."""
        with self._lock:
            return ScenarioResult.of([*(self._summary or [self._heading()]), self._verdict()])

    def complaint(self) -> str:
        """Why it does not pass so far; empty if it does."""
        result = self.result()
        if result.verdict == "pass":
            return ""
        lines = [line for reason in result.reasons() for line in reason.splitlines()]
        return "\n".join(map(printable, [f"{result.verdict}: {result.name}", *lines]))

    def conclude(self) -> None:
        with self._lock:
            if not self._held and not self._objections:
                self.object("error", "the test did not come to its end")
            start = [] if self._summary else [self._heading()]
            events = [*start, self._verdict(), *self._held[1:]]
            self._concluded = True
            for event in events:
                self._send(event)

    def _heading(self) -> Event:
        heading = {"kind": "scenario", "t": self._now, "index": self.index}
        return {**heading, **self.scenario.as_json(), "steps": []}

    def _verdict(self) -> Event:
        began = self._summary[0]["t"] if self._summary else self._now
        event: Event = {"kind": "verdict", "t": self._now, "verdict": "pass", "message": ""}
        event = self._held[0] if self._held else {**event, "duration": round(self._now - began, 6)}
        messages = dict.fromkeys(filter(None, [event["message"], *self._objections]))
        verdict = worst([event["verdict"], *self._objections.values()])
        return {**event, "verdict": verdict, "message": "\n".join(messages)}
