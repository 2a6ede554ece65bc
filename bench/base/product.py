"""The states of a route, and the probes tried in them. A full suite is the product of the two."""

from collections.abc import Mapping

from bench.base.language import said

PROBES: Mapping[str, str] = {
    "throws": said("S+, S-, NS+ and NS- on each point that it holds"),
    "lineside": said("UK, PST, UZ with ZUZ, and RESET on what it holds"),
    "commands": said("the route's and its signal's commands, each twice, and ZAV, ZZAV and ZRV"),
    "rivals": said("routes that conflict with it"),
    "conditions": said("each of its conditions, broken singly"),
    "time": said("both sides of its timer"),
}

STATES: Mapping[str, str] = {
    "idle": said("not set"),
    "setting": said("asked for, and its points still move"),
    "clear": said("its signal is clear"),
    "approached": said("clear, with a train in the approach"),
    "stopped": said("put back by STUJ"),
    "dropped": said("put back by a fault"),
    "calling-on": said("put back, and showing call-on"),
    "haunted": said("a vehicle that never passed the signal has run to its end"),
    "cancelling": said("in the short delay of RC"),
    "approach-locked": said("in the long delay of RC"),
    "drawn-back": said("the same, but the train has left the approach"),
    "overrun": said("a vehicle has entered while it was being cancelled"),
    "entered": said("a train is over these sections"),
    "vanished": said("the train is no longer detected in this section"),
    "left-behind": said("the train has run on, but this section stays occupied"),
    "in-emergency": said("NUZ is running"),
    "released": said("just released"),
    "beside": said("clear, with this second route set"),
    "after": said("clear, and this second route has gone"),
    "inputs-lost": said("its inputs were lost, and have come back"),
}

_LOCKING = ("throws", "lineside", "commands", "rivals")
_HELD = tuple(state for state in STATES if state not in ("idle", "released"))
_TIMED = ("cancelling", "approach-locked", "drawn-back", "overrun", "in-emergency", "calling-on")

LEFT_OUT: tuple[tuple[tuple[str, ...], tuple[str, ...], str], ...] = (
    (
        ("idle", "released"),
        ("throws", "lineside", "rivals"),
        said("nothing is locked, so these are the controls, which must work"),
    ),
    (
        tuple(
            state for state in _HELD if state not in ("setting", "clear", "approached", "dropped")
        ),
        ("conditions",),
        said("the signal is at stop, or another route makes no difference to it"),
    ),
    (("released",), ("conditions",), said("it is idle again")),
    (
        tuple(state for state in STATES if state not in _TIMED),
        ("time",),
        said("no timer runs; that none does is tried when overrun"),
    ),
    (
        ("idle", "approached", "dropped", "drawn-back", "overrun"),
        ("commands",),
        said("a matter of logic, which the tests tagged `sequences` try on one route of each kind"),
    ),
    (
        ("haunted", "beside", "after", "inputs-lost"),
        ("commands",),
        said("they may do what they do when it is dropped or clear"),
    ),
    (
        ("drawn-back",),
        ("time",),
        said("it is the timer of approach-locked, and is tried past the short"),
    ),
    (
        ("cancelling",),
        _LOCKING[1:],
        said("the delay is too short for more than a throw, or one rival"),
    ),
)
"""States, probes, and why no route has a test of those pairs."""
