"""The keys of station.yaml. Each entry is checked alone, so that one fault hides no other."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from bench.config.quantities import Duration, Flag, Number, Settings, Small, Whole
from field_sim.layout import Line, Position, Station
from field_sim.practice import COMMANDS, Practice

_ASSUMED = Practice()


def _positive(value: float) -> float:
    if value <= 0:
        raise ValueError("it must be more than 0")
    return value


def _not_negative(value: float) -> float:
    if value < 0:
        raise ValueError("it must not be negative")
    return value


def _as_list(value: object) -> object:
    if value is None:
        return ()
    return value.replace(",", " ").split() if isinstance(value, str) else value


def _two(names: tuple[str, ...]) -> tuple[str, ...]:
    if len(names) != 2:
        raise ValueError("it must name two neighbours, one for each end of the track")
    return names


def _may_end_in(unit: str) -> BeforeValidator:
    return BeforeValidator(lambda v: v.removesuffix(unit).strip() if isinstance(v, str) else v)


Names = Annotated[tuple[str, ...], BeforeValidator(_as_list)]
Ends = Annotated[Names, AfterValidator(_two)]
Speed = Annotated[Whole, _may_end_in("km/h"), AfterValidator(_positive)]
Metres = Annotated[Number, _may_end_in("m"), AfterValidator(_not_negative)]
Time = Annotated[Duration, AfterValidator(_positive)]


class Entry(Settings):
    @model_validator(mode="before")
    @classmethod
    def _empty(cls, value: object) -> object:
        return {} if value is None else value


class Head(Settings):
    format: Any = None
    name: str
    line_speed: Speed
    encoding: str | None = None
    relay_delay: Duration = Station.relay_delay
    sections: Any
    points: Any = None
    derailers: Any = None
    diamonds: Any = None
    tracks: Any = None
    signals: Any = None
    crossings: Any = None
    key_locks: Any = None
    panels: Any = None
    profiles: Any = None
    practice: Any = None
    aliases: Any = None
    tables: Any = None
    aspects: Any = None
    lines: Any = None
    etcs: Any = None


class SectionEntry(Entry):
    length: Metres = 0.0
    detection: Literal["parallel", "series", "axle-counter", "none"] | None = None
    start: Number | None = None
    open_line: Flag = False

    @model_validator(mode="before")
    @classmethod
    def _bare_length(cls, value: object) -> object:
        return {"length": value} if isinstance(value, str) else value


class MachineEntry(Entry):
    section: str
    throw_time: Time = 4.0
    home: Position = "plus"
    coupled: str | None = None
    opposite: Flag | None = None
    key_lock: str | None = None


class FoulingEntry(Entry):
    plus: Names = ()
    minus: Names = ()


class PointEntry(MachineEntry):
    tip: str | None = None
    plus: str | None = None
    minus: str | None = None
    speed: Speed | None = None
    fouling: FoulingEntry = FoulingEntry()


class DerailerEntry(MachineEntry):
    at: Metres | None = None


class DiamondEntry(Entry):
    section: str
    a: Ends | None = None
    b: Ends | None = None


class SignalEntry(Entry):
    kind: Literal["main", "shunt", "distant"]
    from_: str | None = Field(None, alias="from")
    to: str | None = None
    for_: str | None = Field(None, alias="for")
    automatic: Flag = False
    plate: Speed | None = None
    speeds: Any = None
    repeats: Flag = False
    without_white: Literal["same", "stop"] = "same"
    lamp_retry: Literal["clearing", "stuj"] = "clearing"


class AspectsEntry(Entry):
    speeds: Any = None
    announced_as: Any = None
    announces: Any = None


class CrossingEntry(Entry):
    sections: Names
    warning_time: Duration = 8.0
    barrier_time: Time = 8.0
    barriers: Flag = True
    closes: Literal["route", "approach"] | None = None
    approach: Names = ()
    signal_delay: Duration | None = None


class KeyLockEntry(Entry):
    section: str | None = None


class PanelEntry(Entry):
    points: Names


class LineEntry(Entry):
    sections: Names
    held: str
    asked: str
    ask: str
    grant: str
    answer_time: Time = Line.answer_time
    lapse: Time = Line.lapse
    pulse: Time | None = Line.pulse
    grants: Literal["asked", "unasked"] = Line.grants


class StretchEntry(Entry):
    from_: Number = Field(alias="from")
    to: Number
    value: Small


class ProfilesEntry(Entry):
    speed: Any = None
    gradient: Any = None
    curves: Any = None
    tunnels: Any = None


class PracticeEntry(Entry):
    reaction: Time = _ASSUMED.reaction
    start_limit: Time = _ASSUMED.start_limit
    throw_limit: Time = _ASSUMED.throw_limit
    lamp_proving: Time = _ASSUMED.lamp_proving
    cancel_clear: Duration = _ASSUMED.cancel_clear
    cancel_train: Duration = _ASSUMED.cancel_train
    cancel_shunt: Duration = _ASSUMED.cancel_shunt
    emergency_release: Duration = _ASSUMED.emergency_release
    call_on: Time = _ASSUMED.call_on
    cancel_drawn_back: Literal["long", "short"] = _ASSUMED.cancel_drawn_back
    opposing_shunt_length: Metres = _ASSUMED.opposing_shunt_length
    shared_overlaps: Flag = _ASSUMED.shared_overlaps
    routes_over_zav: Flag = _ASSUMED.routes_over_zav
    stop_lamp_out: Literal["proved", "at-once"] = _ASSUMED.stop_lamp_out
    commands: Names = COMMANDS
    routes_by: Literal["both", "name", "ends"] = _ASSUMED.routes_by
    cancel_on: Literal["both", "route", "element"] = _ASSUMED.cancel_on
    zav_on: Literal["both", "points"] = _ASSUMED.zav_on
    ns_on: Literal["any", "occupied"] = _ASSUMED.ns_on
    replies: Literal["truthful", "refusals", "none", "always-ok"] = _ASSUMED.replies
    shows: Names = _ASSUMED.shows
    alarms_as: Literal["list", "messages"] = _ASSUMED.alarms_as
    route_store: Literal["none", "until-cancelled", "until-set"] = _ASSUMED.route_store
    point_release: Literal["section", "later", "route"] = _ASSUMED.point_release
    section_release: Literal["each", "together"] = _ASSUMED.section_release
    release_delay: Duration = _ASSUMED.release_delay
    overlap_hold: Duration = _ASSUMED.overlap_hold
    cancel_approached: Literal["delayed", "ignored"] = _ASSUMED.cancel_approached
    cancel_no_approach: Literal["short", "long"] = _ASSUMED.cancel_no_approach
    shunt_signal_drops: Literal["tail", "head"] = _ASSUMED.shunt_signal_drops
    crossing_closes: Literal["route", "approach"] = _ASSUMED.crossing_closes
    repeats_warning: Flag = _ASSUMED.repeats_warning
    fallback: Literal["restrictive", "stop"] = _ASSUMED.fallback
    alarms: Any = None
