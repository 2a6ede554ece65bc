"""A scenario's result, as its events give it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from bench.base.language import said
from bench.base.verdicts import Verdict, worst

Event = dict[str, Any]

SUMMARY_KINDS = ("scenario", "normal", "step", "result", "finding", "verdict")
"""The events that a result is made from."""

_NOT_RUN = {"verdict": "inconclusive", "message": said("not run")}
_CUT_SHORT = said("the run ended before this did")
_UNFINISHED = {"verdict": "error", "message": _CUT_SHORT}


@dataclass
class ScenarioResult:
    index: int
    name: str
    file: str = ""
    station: str = ""
    tags: list[str] = field(default_factory=list)
    description: str = ""
    verdict: Verdict = "error"
    message: str = _CUT_SHORT
    began: float = 0.0
    """On the run's clock."""
    duration: float = 0.0
    normal: dict[str, Any] = field(default_factory=dict)
    """`verified`, and a `note`; empty if the unit was never brought to normal."""
    steps: list[dict[str, Any]] = field(default_factory=list)
    """Each has `text`, `line` and `verdict`; one that began has `t`, and one that ended `end`."""
    findings: list[dict[str, Any]] = field(default_factory=list)
    finished: bool = False
    generated: bool = False
    """It is of a suite that `generate` wrote."""

    @classmethod
    def of(cls, events: Iterable[Event]) -> "ScenarioResult":
        """From a scenario's events, of which the first is `scenario`."""
        events = iter(events)
        first = next(events)
        result = cls.planned(first)
        result.steps = [{**step, **_NOT_RUN} for step in first.get("steps", ())]
        last = result.began = first["t"]
        for event in events:
            last = event.get("t", last)
            if not result.finished:
                result._take(event)
        if not result.finished:
            result.duration = round(last - first["t"], 6)
        # Worked out again, so that no damage to the record can make a pass.
        parts = (part["verdict"] for part in (*result.steps, *result.findings))
        result.verdict = worst([result.verdict, *parts])
        return result

    @classmethod
    def planned(cls, heading: Event) -> "ScenarioResult":
        names = ("index", "name", "file", "station", "tags", "description")
        known = {name: heading[name] for name in names if name in heading}
        return cls(**known, generated="suite" in heading or "generated" in heading)

    def _take(self, event: Event) -> None:
        kind = event["kind"]
        if kind == "step":
            step = {"text": event["text"], "line": event["line"], "t": event["t"], **_UNFINISHED}
            self.steps[event["index"] : event["index"] + 1] = [step]
        elif kind == "result":
            step = self.steps[event["index"]]
            del step["message"]
            began = step["t"]
            step.update(event, t=began, end=event["t"])
            del step["kind"], step["index"]
        elif kind == "finding" and (self.normal or "unit" in event):
            self.findings.append({k: v for k, v in event.items() if k != "kind"})
        elif kind == "normal":
            self.normal = {k: v for k, v in event.items() if k not in ("kind", "t")}
        elif kind == "verdict":
            self.verdict, self.duration = event["verdict"], event["duration"]
            self.message, self.finished = event["message"], True

    def reasons(self) -> list[str]:
        """Why it did not pass, a few lines for each cause, each with its file and line."""
        lines = [self.message] if self.message else []
        for step in self.steps:
            if step["verdict"] != "pass" and "t" in step:
                place = f"{self.file}:{step['line']}: " if step.get("line") else ""
                lines.append(f"{place}{step['text']}")
                lines += [
                    f"  {name:9}{step[name]}" for name in ("expected", "seen") if name in step
                ]
                if "message" in step:
                    lines.append(f"  {step['verdict']}: {step['message']}")
        for found in self.findings:
            lines.append(f"{found['rule']}, at {found['t'] - self.began:.2f} s: {found['message']}")
        return lines

    def as_json(self) -> dict[str, Any]:
        return {k: v for k, v in vars(self).items() if k not in ("index", "finished", "generated")}
