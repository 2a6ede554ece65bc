"""What a session holds besides its link and its desk: the radio's messages, and an outside RBC."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Protocol

from bench.base.timing import Bracket
from bench.session.facts import ALWAYS, Facts
from field_sim.changes import Note, State

RADIO = ("", "radio")
"""The fact whose value is `Heard`. It is unknown until a train switches its radio on."""


@dataclass(frozen=True, eq=False)
class Heard:
    """The radio's messages up to one instant, newest first."""

    last_action: Callable[[], float]
    note: Note | None = None
    before: "Heard | None" = None
    trains: frozenset[str] = frozenset()
    """Those that have switched their radio on."""

    def since_last_action(self) -> Iterator[Mapping[str, Any]]:
        """An older message must not meet a new expectation."""
        heard: Heard | None = self
        start = self.last_action()
        while heard and heard.note and heard.note.time >= start:
            yield heard.note.data
            heard = heard.before


def hear(facts: Facts, last_action: Callable[[], float], change: Note | State) -> None:
    """Take in a message, or the state of a train's session."""
    before, when = facts.value(RADIO), Bracket(change.time, change.time)
    heard = before or Heard(last_action)
    if isinstance(change, Note):
        facts.put(RADIO, replace(heard, note=change, before=before), when)
    elif change.unit not in heard.trains:
        heard = replace(heard, trains=heard.trains | {change.unit})
        facts.put(RADIO, heard, when if before else ALWAYS)


class Partner(Protocol):
    """A part of the rig whose failure is no verdict on the unit."""

    async def ready(self) -> None:
        """Before each scenario. Raises `RigError` if it stays away."""

    async def verify(self) -> None:
        """Before each verdict on an expectation. Raises `Disturbed` if it has been away."""
