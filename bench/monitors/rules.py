"""What a rule says when it may be broken. The rules themselves are requirements of the table."""

import math
from collections.abc import Mapping
from typing import Literal, NamedTuple

from bench.base.language import said

RULES: Mapping[str, str] = {
    **dict.fromkeys(("stop-obeyed", "stays-at-stop", "cancel-final"), "route-asked"),
    "call-on-ends": "route-asked",
    **dict.fromkeys(("points-locked", "emergency-locking"), "throw-locked"),
}
"""A finding's `rule`, where that is not the name of its requirement. Programs rely on these."""

HAZARDS: Mapping[str, str] = {
    "unseen-vehicle": said(
        "A section of a cleared route, or under a throw, is occupied but reads clear"
    ),
    "false-detection": said("A point, crossing or key of a cleared route is not as its inputs say"),
    "false-aspect": said("The lamps allow more than the unit commands, and it cannot prevent that"),
}

NEVER = math.inf
LONG_AGO = -math.inf


class Breach(NamedTuple):
    """Something that a clear signal must answer."""

    requirement: str
    element: str
    what: str
    """Such as `1K occupied`."""
    last: float
    """The last instant at which the unit can have thought otherwise."""


class Suspicion(NamedTuple):
    """Something that is wrong, if a sample read at `due` or later still shows it."""

    requirement: str
    unit: str
    """Whose outputs are wrong."""
    message: str
    due: float = LONG_AGO
    outcome: Literal["fail", "inconclusive", "hazard"] = "fail"
    about: tuple[str, ...] = ()
    """The route, and then the element or the other route, as far as there are any."""
    state: str = ""
    """Of the route whose locking is broken."""
    setting: str = ""
    """Under `practice`: one that would explain it."""
    condition: str = ""
    """For `route-supervised`: the requirement whose condition has broken."""

    @property
    def rule(self) -> str:
        return self.condition or RULES.get(self.requirement, self.requirement)
