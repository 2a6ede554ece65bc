"""Times that are known only to lie between two instants."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple


class Bracket(NamedTuple):
    """The true time lies between `earliest` and `latest`, in seconds."""

    earliest: float
    latest: float

    def since(self, origin: "Bracket") -> "Bracket":
        """The time from `origin` to this, with both uncertainties, and never negative."""
        return Bracket(
            max(0.0, self.earliest - origin.latest), max(0.0, self.latest - origin.earliest)
        )

    def __str__(self) -> str:
        return f"{self.earliest:.2f} to {self.latest:.2f} s"


bracket: Callable[[tuple[float, float]], Bracket] = partial(tuple.__new__, Bracket)
"""For each poll: without the call in Python that a named tuple's own constructor takes."""
