"""How one unit behaves where units may differ. Every default is assumed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

ALARMS = (
    "not-moving",
    "not-arrived",
    "detection-lost",
    "cut-through",
    "lamp-failure",
    "crossing-failure",
    "key-lock-failure",
    "io-lost",
    "shut-down",
)
"""Our names for the alarms on the operator's screen."""

_POINTS = ("point", "derailer")
ALARMS_OF: Mapping[str, tuple[str, ...]] = {
    **dict.fromkeys(("not-moving", "not-arrived", "detection-lost", "cut-through"), _POINTS),
    "lamp-failure": ("signal",),
    "crossing-failure": ("crossing",),
    "key-lock-failure": ("key-lock",),
    "shut-down": (),
}
"""The kinds of element that each alarm is listed for. One that is not here can be of any."""

NO_ALARM = "none"
"""In place of a unit's own name for an alarm: it has no such alarm."""

COMMANDS = (
    *("S+", "S-", "NS+", "NS-", "ZRV", "ZAV", "STUJ", "DN", "PN", "NUZ"),
    *("UK", "UZ", "PST", "RESET"),
)
"""Those that a unit may lack. Every unit sets and cancels routes."""

UNDO = {"ZAV": "ZZAV", "UK": "ZUK", "UZ": "ZUZ", "PST": "ZPST"}
"""A unit that has a command also has the one that withdraws it."""

SHOWS = (
    "positions",
    "point-locks",
    "occupancy",
    "route-locks",
    "emergency-locks",
    "signals",
    "lineside",
    "alarms",
)
"""What a screen may show."""

LIMITS = (
    *("reaction", "start_limit", "throw_limit", "lamp_proving"),
    *("cancel_clear", "cancel_train", "cancel_shunt", "emergency_release", "call_on"),
    *("cancel_drawn_back", "opposing_shunt_length", "shared_overlaps", "routes_over_zav"),
    "stop_lamp_out",
)
"""Safety is judged by these, so they come from the approved documents, and never from the unit."""

_DOES = {undo: command for command, undo in UNDO.items()}


@dataclass(frozen=True)
class Practice:
    # Limits
    reaction: float = 1.0
    """The longest that the unit may take to answer a change of its inputs."""
    start_limit: float = 3.0
    """A commanded point that still shows its old position by then raises `not-moving`."""
    throw_limit: float = 10.0
    lamp_proving: float = 2.0
    """How long a newly commanded lamp may take to prove."""
    cancel_clear: float = 5.0
    cancel_train: float = 180.0
    cancel_shunt: float = 60.0
    emergency_release: float = 180.0
    call_on: float = 60.0
    """How long a call-on aspect stays lit."""
    cancel_drawn_back: Literal["long", "short"] = "long"
    """The delay of RC once a train has approached, and left the approach again."""
    opposing_shunt_length: float = 100.0
    """Opposing shunt routes may end on one track if it is longer than this."""
    shared_overlaps: bool = False
    """Two routes may have one section as their overlap."""
    routes_over_zav: bool = False
    """A route may be set over a section that is under emergency locking."""

    stop_lamp_out: Literal["proved", "at-once"] = "proved"
    """When a signal clears: once its proceed lamps are proved, or together with lighting them."""

    # The desk
    commands: tuple[str, ...] | None = None
    """Those of `COMMANDS` that the unit has. None if nobody has said: then all are expected."""
    routes_by: Literal["both", "name", "ends"] = "both"
    """How a route is asked for."""
    cancel_on: Literal["both", "route", "element"] = "both"
    """What takes RC and NUZ: the route's name, or its signal and its sections."""
    zav_on: Literal["both", "points"] = "both"
    """Whether sections take ZAV too."""
    ns_on: Literal["any", "occupied"] = "any"
    """Which points take NS. A JOP offers it only in place of S."""
    replies: Literal["truthful", "refusals", "none", "always-ok"] = "truthful"
    shows: tuple[str, ...] = SHOWS
    alarms: Mapping[str, str] = field(default_factory=dict)
    """Our name for an alarm, and the one that this unit gives instead, or `NO_ALARM`."""
    alarms_as: Literal["list", "messages"] = "list"
    """Listed for as long as they stand, or each as a message that comes once."""

    # Safe ways to differ
    route_store: Literal["none", "until-cancelled", "until-set"] = "none"
    """What becomes of a route that cannot be set yet."""
    point_release: Literal["section", "later", "route"] = "section"
    """Behind a train, a point is freed with its own section, a later one, or the whole route."""
    section_release: Literal["each", "together"] = "each"
    release_delay: float = 0.0
    """From a train being done with a section to its release."""
    overlap_hold: float = 0.0
    """How much longer than that the last section and the overlap are held."""
    cancel_approached: Literal["delayed", "ignored"] = "delayed"
    """What RC does while a train is in the approach."""
    cancel_no_approach: Literal["short", "long"] = "short"
    """The delay of RC for a route that lists no approach section."""
    shunt_signal_drops: Literal["tail", "head"] = "tail"
    crossing_closes: Literal["route", "approach"] = "route"
    """When a route is set, or only when a train reaches the route's approach sections."""
    repeats_warning: bool = False
    """White may be lit beside a proceed aspect."""
    fallback: Literal["restrictive", "stop"] = "restrictive"
    """After a lamp fails: the best aspect that the other lamps can safely show, or always stop."""

    def has(self, command: str) -> bool:
        command = _DOES.get(command, command)
        return self.commands is None or command not in COMMANDS or command in self.commands

    def throws_clear(self, command: str) -> bool:
        """Whether it has this throw for a point with no vehicle on it."""
        return self.has(command) and (self.ns_on == "any" or not command.startswith("NS"))

    def has_alarm(self, kind: str) -> bool:
        return "alarms" in self.shows and self.alarms.get(kind) != NO_ALARM

    def long_delay(self, kind: str) -> float:
        """Of cancelling a train or a shunt route that has been approached."""
        return self.cancel_train if kind == "train" else self.cancel_shunt
