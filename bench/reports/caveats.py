"""What a signer must know beside the verdict, gathered from the scenarios."""

from dataclasses import dataclass, field
from typing import Any

from bench.reports.scenarios import Played

_MOST_REASONS, _MOST_LINKS = 12, 6


@dataclass
class Cases:
    """The scenarios that have one thing in common."""

    count: int = 0
    first: list[int] = field(default_factory=list)
    last: int = -1

    def add(self, index: int) -> None:
        if index != self.last:
            self.count, self.last = self.count + 1, index
            self.first += [index] if len(self.first) < _MOST_LINKS else []


class Tally:
    """Scenarios by reason. It stays small however many there are."""

    def __init__(self) -> None:
        self.all = Cases()
        self.reasons: dict[str, Cases] = {}

    def add(self, index: int, reason: str) -> None:
        if reason not in self.reasons and len(self.reasons) >= _MOST_REASONS:
            reason = "others"
        self.reasons.setdefault(reason, Cases()).add(index)
        self.all.add(index)

    def __bool__(self) -> bool:
        return bool(self.reasons)


def _expects(step: dict[str, Any]) -> bool:
    return bool(step["text"].casefold().startswith(("expect", "check", "watch", "lay")))


class Caveats:
    KINDS = ("answer", "hazard", "link", "reply")

    def __init__(self) -> None:
        self.not_passed = Tally()
        self.not_run = Tally()
        self.unverified = Tally()
        self.unobserved = Tally()
        self.no_expectation = Tally()
        self.by_word = Tally()
        self.hazards = Tally()
        self.link = Tally()

    def add(self, played: Played) -> None:
        result, index = played.result, played.result.index
        if not played.events:
            self.not_run.add(index, result.message.removeprefix("not run: "))
        elif result.verdict != "pass":
            self.not_passed.add(index, result.verdict)
        elif "wiring" not in result.tags and not any(map(_expects, result.steps)):
            self.no_expectation.add(index, "only the safety monitors judged the unit")
        if result.normal and not result.normal.get("verified"):
            self.unverified.add(index, result.normal.get("note") or "no reason was recorded")
        for event in played.events:
            kind = event["kind"]
            if "by" in event:
                self.by_word.add(index, str(event["by"]))
            if kind == "hazard":
                self.hazards.add(index, str(event.get("message") or event.get("text")))
            elif kind == "link":
                self.link.add(index, str(event.get("what")))
            elif kind != "verdict" and event.get("verdict") == "inconclusive":
                self.unobserved.add(index, str(event.get("message")))
