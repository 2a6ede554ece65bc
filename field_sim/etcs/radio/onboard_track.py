"""Turns the packets of a message into places on the train's odometer."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import accumulate
from typing import Any, TypeVar

from field_sim.etcs.radio.onboard_state import (
    CATEGORIES,
    SPEED_STEP,
    Area,
    BaliseGroup,
    Crossing,
    Limit,
    Link,
    Mode,
    Stretch,
    Track,
    TrainData,
)
from field_sim.etcs.radio.onboard_values import load_class
from field_sim.etcs.radio.rules import BOTH_DIRECTIONS, NOT_REVOCABLE, Values
from field_sim.etcs.radio.values import GROUPS_PER_COUNTRY, SCALES, signed

S = TypeVar("S", bound=Stretch)

#: The packets that `read` takes.
PACKETS = (5, 21, 27, 51, 65, 66, 68, 71, 80, 88)
RADIO_HOLE = 4
INFINITE = 32767

_MODES: tuple[Mode, ...] = ("OS", "SH", "LS")
#: Sums of scaled distances may differ by rounding, in metres.
_ROUNDING = 1e-6


def faces(values: Values, group: BaliseGroup | None) -> bool:
    """Whether a packet or a message with Q_DIR is valid for the way the train passed `group`."""
    direction = values["Q_DIR"]
    return bool(direction == BOTH_DIRECTIONS or (group and direction == group.nominal))


def origin(message: Values, group: BaliseGroup) -> float:
    """Where the distances of `message` count from. D_REF is positive in the nominal direction."""
    if "D_REF" not in message:
        return group.at
    shift = signed(message["D_REF"]) * SCALES[int(message["Q_SCALE"])]
    return group.at + (shift if group.nominal else -shift)


def read(track: Track, packet: Values, start: float, train: TrainData, group: int) -> Track:
    """`track` with what `packet` says. A profile replaces the old one from its start (3.7.3.1)."""
    scale = SCALES[packet.get("Q_SCALE", 1)]
    match packet["NID_PACKET"]:
        case 5:
            return replace(track, links=tuple(_links(packet, start, group)))
        case 21:
            first, steps = _steps(packet, "D_GRADIENT", start, "G_A", 255)
            slopes = (Stretch(a, b, s["G_A"] if s["Q_GDIR"] else -s["G_A"]) for a, b, s in steps)
            return replace(track, gradients=(*_before(track.gradients, first), *slopes))
        case 27:
            first, steps = _steps(packet, "D_STATIC", start, "V_STATIC", 127)
            speeds = (Limit(a, b, _speed(s, train), not s["Q_FRONT"]) for a, b, s in steps)
            return replace(track, speeds=(*_before(track.speeds, first), *speeds))
        case 51:
            first, parts = _parts(packet, "areas", "AXLELOAD", start)
            loads = (
                Limit(a, b, load["V_AXLELOAD"] * SPEED_STEP, not part["Q_FRONT"])
                for a, b, part in parts
                for load in part["loads"]
                if load["M_AXLELOADCAT"] <= load_class(train.axle_load)[1]
            )
            return replace(track, loads=(*_before(track.loads, first), *loads))
        case 65 | 66:
            identity = packet["NID_TSR"]
            kept = [
                r for r in track.restrictions if r.identity != identity or identity == NOT_REVOCABLE
            ]
            if "V_TSR" in packet:
                a, b = _span(packet, "TSR", start, scale)
                speed = packet["V_TSR"] * SPEED_STEP
                kept.append(Limit(a, b, speed, not packet["Q_FRONT"], identity))
            return replace(track, restrictions=tuple(kept))
        case 68:
            first, parts = _parts(packet, "conditions", "TRACKCOND", start)
            holes = (Stretch(a, b, 0) for a, b, part in parts if part["M_TRACKCOND"] == RADIO_HOLE)
            return replace(track, holes=(*_before(track.holes, first), *holes))
        case 71:
            a, b = _span(packet, "ADHESION", start, scale)
            slippery = () if packet["M_ADHESION"] else (Stretch(a, b, 0),)
            return replace(track, slippery=(*_before(track.slippery, a), *slippery))
        case 80:
            parts = _parts(packet, "areas", "MAMODE", start)[1]
            return replace(track, modes=tuple(_area(a, b, part, scale) for a, b, part in parts))
    return replace(track, crossings=_crossings(track.crossings, packet, start, scale))


def cut(track: Track, place: float, only_as_in: Track | None = None) -> Track:
    """`track` without what a shortened authority deletes beyond `place` (A.3.4)."""
    names = ("speeds", "gradients", "loads", "modes", "holes", "links")
    stored = (n for n in names if getattr(track, n) is getattr(only_as_in or track, n))
    changes: dict[str, Any] = {name: _before(getattr(track, name), place) for name in stored}
    return replace(track, **changes)


def without_passed(track: Track, place: float) -> Track:
    """`track` without the level crossings that end before `place` (5.16.1.5)."""
    return replace(track, crossings=tuple(c for c in track.crossings if place <= c.end))


def gap(track: Track, front: float, end: float) -> str:
    """Which profile does not reach from `front` to `end`, in words; empty if both do."""
    profiles: dict[str, Iterable[Stretch]] = {"speed": track.speeds, "gradient": track.gradients}
    for name, stretches in profiles.items():
        reach = front
        for stretch in stretches:
            if stretch.start <= reach + _ROUNDING:
                reach = max(reach, stretch.end)
        if end - reach > _ROUNDING:
            return f"the {name} profile ends {end - reach:.1f} m short of the authority"
    return ""


def groups(listed: Iterable[Values], group: int) -> Iterator[int]:
    """Identities as in NID_LRBG. Each is in the country of the one before, unless it says."""
    country = group // GROUPS_PER_COUNTRY
    for each in listed:
        country = each.get("NID_C", country)
        yield country * GROUPS_PER_COUNTRY + each["NID_BG"]


def places(packet: Values, parts: Iterable[Values], key: str, start: float) -> list[float]:
    """From distances that each count from the one before."""
    return [start + d * SCALES[packet["Q_SCALE"]] for d in accumulate(p[key] for p in parts)]


Spans = list[tuple[float, float, Values]]


def _steps(packet: Values, key: str, start: float, name: str, last: int) -> tuple[float, Spans]:
    """Where a continuous profile starts, and its steps until the variable `name` is `last`."""
    steps = [packet, *packet["changes"]]
    starts = places(packet, steps, key, start)
    count = [*(step[name] for step in steps), last].index(last)
    return starts[0], list(zip(starts, [*starts[1:], math.inf], steps, strict=True))[:count]


def _parts(packet: Values, key: str, name: str, start: float) -> tuple[float, Spans]:
    """Where a profile of separate parts starts, and the parts."""
    scale = SCALES[packet["Q_SCALE"]]
    if packet.get("Q_TRACKINIT"):
        return start + packet.get("D_TRACKINIT", 0) * scale, []
    parts = [packet, *packet[key]]
    starts = places(packet, parts, f"D_{name}", start)
    pairs = zip(starts, parts, strict=True)
    return starts[0], [(a, a + part[f"L_{name}"] * scale, part) for a, part in pairs]


def _span(packet: Values, name: str, start: float, scale: float) -> tuple[float, float]:
    begin = start + packet[f"D_{name}"] * scale
    return begin, begin + packet[f"L_{name}"] * scale


def _before(stretches: Iterable[S], place: float) -> tuple[S, ...]:
    return tuple(replace(s, end=min(s.end, place)) for s in stretches if s.start < place)


def _speed(step: Values, train: TrainData) -> float:
    """The speed for this train's categories (3.11.3.2). Its cant deficiency is the lowest."""
    given, category = step["categories"], CATEGORIES.index(train.category)
    own = [each for each in given if each["Q_DIFF"] and each["NC_DIFF"] == category]
    codes = [each["V_DIFF"] for each in own]
    if all(each["Q_DIFF"] == 2 for each in own):
        codes += [c["V_DIFF"] for c in given if c.get("NC_CDDIFF") == 0] or [step["V_STATIC"]]
    return float(min(codes) * SPEED_STEP)


def _area(start: float, end: float, part: Values, scale: float) -> Area:
    mode = _MODES[part["M_MAMODE"]]
    endless = part["L_MAMODE"] == INFINITE or mode == "SH"
    speed = math.inf if part["V_MAMODE"] == 127 else part["V_MAMODE"] * SPEED_STEP
    window, supervised = part["L_ACKMAMODE"] * scale, bool(part["Q_MAMODE"])
    return Area(start, math.inf if endless else end, speed, mode, window, supervised)


def _crossings(
    old: tuple[Crossing, ...], packet: Values, start: float, scale: float
) -> tuple[Crossing, ...]:
    kept = tuple(crossing for crossing in old if crossing.identity != packet["NID_LX"])
    if not packet["Q_LXSTATUS"]:
        return kept
    a, b = _span(packet, "LX", start, scale)
    window = packet["L_STOPLX"] * scale if packet["Q_STOPLX"] else None
    new = Crossing(a, b, packet["V_LX"] * SPEED_STEP, packet["NID_LX"], window)
    # Told of it again, a train that may already pass is not stopped anew (A.3.5.1).
    again = (
        replace(new, start=c.start, end=c.end, entered=True) for c in old if abs(c.end - b) < 1
    )
    return (*kept, next((c for c in again if c in old), new))


def _links(packet: Values, start: float, group: int) -> Iterator[Link]:
    links = [packet, *packet["links"]]
    found = zip(links, places(packet, links, "D_LINK", start), groups(links, group), strict=True)
    for link, place, identity in found:
        error = link["Q_LOCACC"]
        yield Link(place - error, place + error, identity, bool(link["Q_LINKORIENTATION"]))
