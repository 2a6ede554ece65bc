"""What the train's side of the radio is given, keeps and gives back.

Places are metres on the train's odometer, which grows as it runs forward. Speeds are m/s.
"""

import math
from dataclasses import dataclass, field
from typing import Literal

from field_sim.etcs.radio.rules import Values
from field_sim.etcs.radio.versions import VERSIONS

Session = Literal["closed", "opening", "open", "closing"]
Mode = Literal["SB", "SR", "FS", "OS", "LS", "TR", "PT"]
Level = Literal["0", "1", "2", "3"]
Reaction = Literal["trip", "service brake", "none"]
Check = Literal["format", "time stamp", "balise group", "level", "mode", "order", "content"]

#: The modes in which the train runs on a movement authority.
AUTHORISED: tuple[Mode, ...] = ("FS", "OS", "LS")
UNKNOWN_GROUP = (1 << 24) - 1
UNKNOWN_TIME = (1 << 32) - 1
#: One step of a speed on the radio: 5 km/h.
SPEED_STEP = 5 / 3.6


@dataclass(frozen=True, slots=True)
class BaliseGroup:
    """A group that the train has passed. `identity` is its NID_LRBG."""

    identity: int
    at: float
    nominal: bool = True


@dataclass(frozen=True, slots=True)
class Position:
    """Where the train is. It needs `stopping_distance` to stop without an intervention."""

    front: float
    speed: float = 0.0
    group: BaliseGroup | None = None
    stopping_distance: float = 0.0
    #: How far the true front may be from `front`, either way.
    doubt: float = 0.0


@dataclass(frozen=True, slots=True)
class TrainData:
    """What the train tells the RBC of itself. `engine` is its NID_ENGINE."""

    engine: int
    length: float
    top_speed: float
    category: Literal["freight P", "freight G", "passenger"] = "passenger"
    number: int = 1


@dataclass(frozen=True, slots=True, kw_only=True)
class Parameters:
    """Times in seconds. Packets 3, 57 and 58 replace those that they carry."""

    versions: tuple[str, ...] = tuple(VERSIONS)
    repeat_after: float = 15.0
    repeats: int = 3
    #: How far ahead of the train's clock a time stamp may be.
    clock_lead: float = 1.0
    contact_time: float = math.inf
    contact_reaction: Reaction = "none"
    on_sight_speed: float = 30 / 3.6
    limited_speed: float = 100 / 3.6
    staff_speed: float = 40 / 3.6
    release_speed: float = 40 / 3.6
    #: How long before it would have to brake the train asks for more; None for never.
    request_ahead: float | None = None
    request_every: float = 60.0
    report_every: float = math.inf
    report_distance: float = math.inf
    report_groups: bool = True


@dataclass(frozen=True, slots=True)
class Stretch:
    """A speed limit, or a gradient in permille (uphill is positive), from `start` to `end`."""

    start: float
    end: float
    value: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Authority:
    """How far and how fast the front may run. Limits may overlap: the lowest holds."""

    end: float
    end_speed: float = 0.0
    #: The danger point or the end of the overlap, else `end`.
    supervised: float
    #: None where the train is to calculate it.
    release_speed: float | None = 0.0
    limits: tuple[Stretch, ...] = ()
    gradients: tuple[Stretch, ...] = ()


@dataclass(frozen=True, slots=True)
class Limit:
    """A speed limit as it was sent. If `whole_train`, it holds until the rear has left it."""

    stretch: Stretch
    whole_train: bool


@dataclass(frozen=True, slots=True)
class Track:
    """The description of the track ahead. Temporary restrictions come with their NID_TSR."""

    speeds: tuple[Limit, ...] = ()
    gradients: tuple[Stretch, ...] = ()
    restrictions: tuple[tuple[int, Limit], ...] = ()
    modes: tuple[tuple[Mode, Stretch], ...] = ()


@dataclass(frozen=True, slots=True)
class Received:
    """What became of a message. `ignored` names what an accepted one held that has no effect."""

    message: Values | None
    failed: Check | None = None
    reason: str = ""
    ignored: tuple[str, ...] = ()


class Rejected(Exception):
    """Ends the handling of a message, before anything has changed."""

    def __init__(self, check: Check, reason: str) -> None:
        super().__init__(reason)
        self.check: Check = check


@dataclass(slots=True)
class State:
    """All that the train remembers."""

    parameters: Parameters
    version: str
    level: Level
    mode: Mode = "SB"
    session: Session = "closed"
    #: The M_VERSION that the RBC last gave.
    rbc_version: int | None = None
    starting: bool = False
    #: The stamps of the train data that the RBC has yet to acknowledge.
    data_stamps: list[int] = field(default_factory=list)
    data_acknowledged: bool = False
    trip_recognised: bool = False
    #: The end of the authority alone; `track` has its profiles.
    authority: Authority | None = None
    track: Track = Track()
    emergencies: set[int] = field(default_factory=set)
    #: The groups last reported, oldest first.
    reported: dict[int, BaliseGroup] = field(default_factory=dict)
    accepted_stamp: int | None = None
    sent_ticks: int = -1
    contact_at: float = math.inf
    contact_lost: bool = False
    #: The message that is sent again at `repeat_at`, and how often it has been.
    awaiting: int | None = None
    repeat_at: float = math.inf
    repeated: int = 0
    request_reason: int = 0
    request_at: float = math.inf
    reported_at: float = math.inf
    last_report: Position | None = None
    report_places: tuple[float, ...] = ()
    moving: bool = False
