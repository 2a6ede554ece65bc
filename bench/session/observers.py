"""What watches a session, and what it may find."""

from dataclasses import dataclass
from typing import Any, Protocol

from bench.base.timing import Bracket
from bench.base.verdicts import Verdict

Event = dict[str, Any]


@dataclass(frozen=True)
class Finding:
    """A verdict on the scenario that comes from no step."""

    verdict: Verdict
    rule: str
    message: str
    requirement: str = ""
    """Empty if it is about the rig."""


class Observer(Protocol):
    """Something that watches every session, such as the safety monitors."""

    def event(self, event: Event) -> None:
        """Each event, as it is recorded."""

    def sampled(self, read: Bracket) -> None:
        """Each sample of the outputs, after its event if it had one."""
