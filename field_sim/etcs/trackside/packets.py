"""An authority as the packets of a message. Every rounding is to the safe side."""

import math
from collections.abc import Iterable
from itertools import pairwise

from field_sim.etcs.radio.onboard_state import SPEED_STEP, BaliseGroup, Stretch
from field_sim.etcs.radio.rules import Values
from field_sim.etcs.trackside.way import Offer

_METRES = 1
"""The Q_SCALE of everything sent."""
_FARTHEST = 32_000
_MOST_STEPS = 31
_NO_TIMER = 1023
_WINDOW = 300
"""How far before an area on sight the driver may acknowledge it. Assumed."""
_RELEASE = {"calculated": 126, "national": 127}
_HAIR = 1e-6

Steps = list[tuple[int, int]]


def whole(metres: float) -> int:
    return math.floor(metres + _HAIR)


def authority_message(offer: Offer, group: BaliseGroup, front: float) -> tuple[Values, bool]:
    """Message 3, or 33 for a train that is short of its group; and whether all of it fitted."""
    shift = min(whole(front - group.at), 0)
    origin = group.at + shift
    end = max(whole(offer.end - origin), 0)
    danger, overlap = whole(offer.danger_point), whole(offer.overlap)
    length = end + max(danger, overlap)
    speeds = _steps(offer.limits, origin, length, SPEED_STEP)
    gradients = _steps(offer.gradients, origin, length, 1.0)
    # A packet has room for only so many steps, and the authority may not outrun its profiles.
    room = min([_FARTHEST, *(s[_MOST_STEPS][0] for s in (speeds, gradients) if s[_MOST_STEPS:])])
    complete = length <= room
    release = offer.release_speed
    if not complete:
        end, danger, overlap, length, release = min(end, room), 0, 0, room, "calculated"
    code = _RELEASE[release] if isinstance(release, str) else release // 5
    packets = [_end(end, danger, overlap, code), _gradients(gradients, length)]
    packets += [_speeds(speeds, length), *_on_sight(offer.on_sight, origin, end)]
    header = {"Q_DIR": int(group.nominal), "Q_SCALE": _METRES}
    message: Values = {"NID_MESSAGE": 3, "packets": [header | packet for packet in packets]}
    if shift:
        message |= {"NID_MESSAGE": 33, "Q_SCALE": _METRES}
        message["D_REF"] = shift if group.nominal else -shift
    return message, complete


def _steps(stretches: Iterable[Stretch], origin: float, length: int, unit: float) -> Steps:
    """The lowest value in each whole metre, as (start, code) wherever it changes; 0 in a gap."""
    spans = [(s.start - origin + _HAIR, s.end - origin - _HAIR, s.value) for s in stretches]
    inside = [edge for span in spans for edge in span[:2] if 0 < edge < length]
    edges = {0, max(length, 1), *map(math.floor, inside), *map(math.ceil, inside)}
    steps: Steps = []
    for start, end in pairwise(sorted(edges)):
        met = [span for span in spans if span[0] < end and span[1] > start]
        covered = sum(min(high, end) - max(low, start) for low, high, _ in met)
        values = [value for _, _, value in met] + [0.0] * (covered < end - start - 1e-3)
        code = whole(min(values) / unit)
        if not steps or steps[-1][1] != code:
            steps.append((start, code))
    return steps


def _relative(steps: Steps, length: int, last: int) -> Steps:
    """The steps before `length` and an end mark there, each counted from the one before."""
    kept = [*(step for step in steps if step[0] < length), (length, last)]
    return [(start - before, code) for (before, _), (start, code) in pairwise([(0, 0), *kept])]


def _end(end: int, danger: int, overlap: int, release: int) -> Values:
    packet: Values = {"NID_PACKET": 15, "V_EMA": 0, "T_EMA": _NO_TIMER, "L_ENDSECTION": end}
    packet |= {"Q_SECTIONTIMER": 0, "Q_ENDTIMER": 0, "Q_OVERLAP": int(overlap > danger)}
    packet |= {"Q_DANGERPOINT": 1, "D_DP": danger, "V_RELEASEDP": release}
    if overlap > danger:
        packet |= {"D_STARTOL": 0, "T_OL": _NO_TIMER, "D_OL": overlap, "V_RELEASEOL": release}
    return packet


def _gradients(steps: Steps, length: int) -> Values:
    capped = [(start, min(max(code, -254), 254)) for start, code in steps]
    first, *changes = (
        {"D_GRADIENT": distance, "Q_GDIR": int(code >= 0), "G_A": abs(code)}
        for distance, code in _relative(capped, length, 255)
    )
    return {"NID_PACKET": 21, **first, "changes": changes}


def _speeds(steps: Steps, length: int) -> Values:
    capped = [(start, min(code, 120)) for start, code in steps]
    first, *changes = (
        {"D_STATIC": distance, "V_STATIC": code, "Q_FRONT": 0}
        for distance, code in _relative(capped, length, 127)
    )
    return {"NID_PACKET": 27, **first, "changes": changes}


def _on_sight(stretches: Iterable[Stretch], origin: float, end: int) -> list[Values]:
    areas: list[Values] = []
    before = 0
    for stretch in stretches:
        start, stop = max(whole(stretch.start - origin), 0), math.ceil(stretch.end - origin)
        if start < min(stop, end):
            area = {"D_MAMODE": start - before, "L_MAMODE": min(stop, end) - start}
            areas.append(
                area | {"M_MAMODE": 0, "V_MAMODE": 127, "L_ACKMAMODE": _WINDOW, "Q_MAMODE": 0}
            )
            before = start
    return [{"NID_PACKET": 80, **areas[0], "areas": areas[1:]}] if areas else []
