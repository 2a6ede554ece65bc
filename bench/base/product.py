"""The states of a route, and the probes tried in them. A full suite is the product of the two."""

from collections.abc import Mapping

PROBES: Mapping[str, str] = {
    "throws": "S+, S-, NS+ and NS- on each point that it holds",
    "lineside": "UK, PST, UZ with ZUZ, and RESET on what it holds",
    "commands": "the route's and its signal's commands, each twice, and ZAV, ZZAV and ZRV",
    "rivals": "routes that conflict with it",
    "conditions": "each of its conditions, broken singly",
    "time": "both sides of its timer",
}

STATES: Mapping[str, str] = {
    "idle": "not set",
    "setting": "asked for, and its points still move",
    "clear": "its signal is clear",
    "approached": "clear, with a train in the approach",
    "stopped": "put back by STUJ",
    "dropped": "put back by a fault",
    "calling-on": "put back, and showing call-on",
    "haunted": "a vehicle that never passed the signal has run to its end",
    "cancelling": "in the short delay of RC",
    "approach-locked": "in the long delay of RC",
    "drawn-back": "the same, but the train has left the approach",
    "overrun": "a vehicle has entered while it was being cancelled",
    "entered": "a train is over these sections",
    "vanished": "the train is no longer detected in this section",
    "left-behind": "the train has run on, but this section stays occupied",
    "in-emergency": "NUZ is running",
    "released": "just released",
    "beside": "clear, with this second route set",
    "after": "clear, and this second route has gone",
    "inputs-lost": "its inputs were lost, and have come back",
}

_LOCKING = ("throws", "lineside", "commands", "rivals")
_HELD = tuple(state for state in STATES if state not in ("idle", "released"))
_TIMED = ("cancelling", "approach-locked", "drawn-back", "overrun", "in-emergency", "calling-on")

LEFT_OUT: tuple[tuple[tuple[str, ...], tuple[str, ...], str], ...] = (
    (
        ("idle", "released"),
        ("throws", "lineside", "rivals"),
        "nothing is locked, so these are the controls, which must work",
    ),
    (
        tuple(
            state for state in _HELD if state not in ("setting", "clear", "approached", "dropped")
        ),
        ("conditions",),
        "the signal is at stop, or another route makes no difference to it",
    ),
    (("released",), ("conditions",), "it is idle again"),
    (
        tuple(state for state in STATES if state not in _TIMED),
        ("time",),
        "no timer runs; that none does is tried when overrun",
    ),
    (
        ("idle", "approached", "dropped", "drawn-back", "overrun"),
        ("commands",),
        "a matter of logic, which the tests tagged `sequences` try on one route of each kind",
    ),
    (
        ("haunted", "beside", "after", "inputs-lost"),
        ("commands",),
        "they may do what they do when it is dropped or clear",
    ),
    (("drawn-back",), ("time",), "it is the timer of approach-locked, and is tried past the short"),
    (("cancelling",), _LOCKING[1:], "the delay is too short for more than a throw, or one rival"),
)
"""States, probes, and why no route has a test of those pairs."""
