"""What a session holds besides its link and its desk: the radio's messages, and an outside RBC."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Protocol

from field_sim.changes import Note

RADIO = ("", "radio")
"""The fact whose value is `Heard`. It is unknown until a train switches its radio on."""


@dataclass(frozen=True, eq=False)
class Heard:
    """The radio's messages up to one instant, newest first."""

    last_action: Callable[[], float]
    note: Note | None = None
    before: "Heard | None" = None

    def since_last_action(self) -> Iterator[Mapping[str, Any]]:
        """An older message must not meet a new expectation."""
        heard: Heard | None = self
        start = self.last_action()
        while heard and heard.note and heard.note.time >= start:
            yield heard.note.data
            heard = heard.before


class Partner(Protocol):
    """A part of the rig whose failure is no verdict on the unit."""

    async def ready(self) -> None:
        """Before each scenario. Raises `RigError` if it stays away."""

    async def verify(self) -> None:
        """Before each verdict on an expectation. Raises `Disturbed` if it has been away."""
