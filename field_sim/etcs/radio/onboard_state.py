"""What the train's side of the radio is given, keeps and gives back.

Places are metres on the train's odometer, which grows as it runs forward. Speeds are m/s.
"""

import math
from dataclasses import dataclass, field
from typing import Literal

from field_sim.etcs.braking.values import NationalValues
from field_sim.etcs.radio.rules import NOT_REVOCABLE, Values
from field_sim.etcs.radio.versions import VERSIONS

Session = Literal["closed", "opening", "open", "closing"]
Mode = Literal["SB", "SR", "FS", "OS", "LS", "TR", "PT", "SH", "UN", "SN"]
Level = Literal["0", "NTC", "1", "2", "3"]
Reaction = Literal["trip", "service brake", "none"]
Check = Literal["format", "time stamp", "balise group", "level", "mode", "order", "content"]

#: The modes in which the train runs on a movement authority.
AUTHORISED: tuple[Mode, ...] = ("FS", "OS", "LS")
#: By M_LEVEL.
LEVELS: tuple[Level, ...] = ("0", "NTC", "1", "2", "3")
BY_RADIO = LEVELS[3:]
#: By NC_DIFF.
CATEGORIES = ("freight P", "freight G", "passenger")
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
    """Where the train is. Only a train with no braking model gives a `stopping_distance`."""

    front: float
    speed: float = 0.0
    group: BaliseGroup | None = None
    stopping_distance: float = 0.0
    #: How far the true front may be from `front`, either way.
    doubt: float = 0.0

    @property
    def least(self) -> float:
        """The min safe front."""
        return self.front - self.doubt

    @property
    def most(self) -> float:
        """The max safe front."""
        return self.front + self.doubt


@dataclass(frozen=True, slots=True)
class TrainData:
    """What the train tells the RBC of itself. `engine` is its NID_ENGINE."""

    engine: int
    length: float
    top_speed: float
    category: Literal["freight P", "freight G", "passenger"] = "passenger"
    number: int = 1
    #: In tonnes.
    axle_load: float = 16.0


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
    national: NationalValues = field(default_factory=NationalValues)
    #: Where the national values hold. With none, they hold everywhere.
    countries: tuple[int, ...] = ()
    #: How long before it would have to brake the train asks for more; None for never.
    request_ahead: float | None = None
    #: The same before a timer runs out.
    request_before: float | None = None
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
    slippery: tuple[Stretch, ...] = ()
    national: NationalValues = field(default_factory=NationalValues)
    #: The end is that of a mode profile or a crossing, and is lifted when the train draws up to it.
    temporary: bool = False


@dataclass(frozen=True, slots=True)
class Timer:
    """It starts, or for a section stops, at `place`. `since` is -inf if nobody knows when."""

    place: float
    seconds: float
    since: float = math.inf

    @property
    def due(self) -> float:
        return self.since if math.isinf(self.since) else self.since + self.seconds


@dataclass(frozen=True, slots=True)
class Grant:
    """A movement authority as the train stores it."""

    end: float
    #: The danger point and the end of the overlap, each with the code of its release speed.
    danger: tuple[float, int]
    overlap: tuple[float, int] | None = None
    end_speed: float = 0.0
    speed_due: float = math.inf
    #: Where each timed section begins.
    sections: tuple[tuple[float, Timer], ...] = ()
    end_timer: Timer | None = None
    overlap_timer: Timer | None = None

    @property
    def supervised(self) -> float:
        """A limit of authority has no supervised location (3.8.4.5)."""
        return self.end if self.end_speed else (self.overlap or self.danger)[0]


@dataclass(frozen=True, slots=True)
class Limit(Stretch):
    """A speed limit as it was sent. If `whole_train`, it holds until the rear has left it."""

    whole_train: bool
    identity: int = NOT_REVOCABLE


@dataclass(frozen=True, slots=True)
class Area(Stretch):
    """A part of a mode profile. A `value` of math.inf stands for the national speed."""

    mode: Mode
    #: How far before it the driver may acknowledge.
    window: float
    #: Its start is the supervised location too.
    supervised: bool
    entered: bool = False


@dataclass(frozen=True, slots=True)
class Crossing(Stretch):
    """A level crossing that is not protected. The train must first stop within `window`, if any."""

    identity: int
    window: float | None
    entered: bool = False


@dataclass(frozen=True, slots=True)
class Link(Stretch):
    """Where the balise group whose identity is `value` is expected."""

    nominal: bool


@dataclass(frozen=True, slots=True)
class Track:
    """The description of the track ahead."""

    speeds: tuple[Limit, ...] = ()
    gradients: tuple[Stretch, ...] = ()
    loads: tuple[Limit, ...] = ()
    restrictions: tuple[Limit, ...] = ()
    modes: tuple[Area, ...] = ()
    crossings: tuple[Crossing, ...] = ()
    holes: tuple[Stretch, ...] = ()
    slippery: tuple[Stretch, ...] = ()
    links: tuple[Link, ...] = ()


@dataclass(frozen=True, slots=True)
class Received:
    """What became of a message. `ignored` names what it held that has no effect.

    `failed` is the first check that it, or one of its packets, did not pass.
    """

    message: Values | None
    failed: Check | None = None
    reason: str = ""
    ignored: tuple[str, ...] = ()


class Rejected(Exception):
    """Ends the handling of a message or a packet, before it has changed anything."""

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
    #: In SR, this is the distance to run.
    authority: Grant | None = None
    #: The only groups that may be passed in SR, if the RBC has listed them.
    staff_groups: tuple[int, ...] | None = None
    #: Packet 3, and a level with its NID_NTC, each with the place from which it holds.
    next_values: tuple[float, Values] | None = None
    next_level: tuple[float, Level, int] | None = None
    national_system: int = 0
    #: The group last passed.
    group: BaliseGroup | None = None
    track: Track = Track()
    emergencies: set[int] = field(default_factory=set)
    #: The groups last reported, oldest first.
    reported: dict[int, BaliseGroup] = field(default_factory=dict)
    #: The RBC may still name no group (3.6.2.2.2.3).
    reported_unknown: bool = False
    #: The mode and the level that the RBC was last told of.
    told: tuple[Mode, Level] | None = None
    accepted_stamp: int | None = None
    sent_ticks: int = -1
    contact_at: float = math.inf
    contact_lost: bool = False
    #: The reaction to its loss has come since the last message.
    contact_reacted: bool = False
    contact_brake: bool = False
    in_hole: bool = False
    #: For each unanswered message: when it is sent again, and how often it has been.
    awaiting: dict[int, tuple[float, int]] = field(default_factory=dict)
    #: Bits of Q_MARQSTREASON: those that hold until an authority comes, and those last sent.
    wishes: int = 0
    request_reason: int = 0
    request_at: float = math.inf
    reported_at: float = math.inf
    last_report: Position | None = None
    #: Each is for the max safe front if its flag is set, and otherwise for the min safe front.
    report_places: tuple[tuple[float, bool], ...] = ()
    moving: bool = False
