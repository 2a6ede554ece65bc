"""One planted error."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass

from field_sim.layout import Station


@dataclass(frozen=True)
class Mutant:
    kind: str
    text: str
    station: Callable[[], Station] | None = None
    """What the unit is configured from, if not the approved station."""
    defect: str = ""
    link: str = "simcan"
    same: str = ""
    """Why it cannot change what the unit does, if it cannot."""
    unsafe: bool = False
    """It is known to let the unit do what must never happen, so only `safety` catches it."""
    routes: tuple[str, ...] = ()
    """If any: it acts only in a scenario that names them all."""
    clues: tuple[Hashable, ...] = ()
    """Cells, wires, tags or (route, element) pairs. Scenarios that deal with them run first."""
