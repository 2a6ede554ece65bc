"""The names of the rules, and what a rule says when it may be broken."""

import math
from collections.abc import Mapping
from typing import Literal, NamedTuple

RULES: Mapping[str, str] = {
    "route-asked": "A signal clears only for a route, or a call-on, that the operator asked for",
    "route-points": "The points of a cleared route are detected in their positions",
    "route-flank": "Its flank points are detected in their positions",
    "route-overlap": "Its overlap is clear, and the points there are detected in their positions",
    "route-sections": "Its sections and fouling sections are clear",
    "route-crossings": "Its level crossings are commanded and proved closed",
    "route-requires": "Its keys are locked in, and its wires have their values",
    "speed-shown": "A signal shows no more than the speed of its route",
    "speed-announced": "A signal announces no more than the next one shows",
    "lamp-failure": "After a lamp fails, the lit aspect allows no more than was commanded",
    "no-aspect": "The stop lamp is out only while the proved lamps make an aspect",
    "conflict": "No signal is clear against another, or over a route that is still locked",
    "throw-locked": "No throw starts while the point is locked",
    "throw-occupied": "No throw starts under a vehicle, but by NS+, NS- or local control",
    "early-release": "A locked route's crossing does not open, and its key is not released",
}

HAZARDS: Mapping[str, str] = {
    "unseen-vehicle": "A section of a cleared route, or under a throw, is occupied but reads clear",
    "false-detection": "A point, crossing or key of a cleared route is not as its inputs say",
    "false-aspect": "The lamps allow more than the unit commands, and it cannot prevent that",
}

NEVER = math.inf
LONG_AGO = -math.inf


class Suspicion(NamedTuple):
    """Something that is wrong, if a sample read at `due` or later still shows it."""

    rule: str
    unit: str
    message: str
    due: float = LONG_AGO
    outcome: Literal["fail", "inconclusive", "hazard"] = "fail"
