"""What is known of the unit's state from its relays and the commands given, with no screen."""

from typing import NamedTuple, Protocol

from field_sim.layout import Route


class Held(NamedTuple):
    """A route whose signal has cleared since the unit was last at normal."""

    route: Route
    cleared: float
    free_at: float
    """When a sound unit lets go of it, but for a delay against loss of shunt; inf if it won't."""
    entered: bool
    approached: bool
    orderly: bool
    """Nothing has happened after which a unit may need NUZ."""


class Outlook(Protocol):
    def held(self) -> list[Held]: ...

    def cut_through(self) -> list[str]: ...
