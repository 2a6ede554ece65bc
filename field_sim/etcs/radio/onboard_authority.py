"""The stored authority: its timers (3.8.4), and what shortens it."""

import math
from dataclasses import replace

from field_sim.etcs.radio.onboard_state import (
    SPEED_STEP,
    Area,
    Authority,
    Grant,
    Position,
    State,
    Stretch,
    Timer,
)
from field_sim.etcs.radio.rules import Values
from field_sim.etcs.radio.values import SCALES

_CALCULATED, _NATIONAL = 126, 127
#: A step of no length still counts (3.6.3.2.2), so it is given this one.
_SHORTEST = 0.01


def _seconds(code: int) -> float:
    return math.inf if code == 1023 else code


def read(packet: Values, start: float, sent: float, at: Position, old: Grant | None) -> Grant:
    """Packet 15 of a message that was stamped at the time `sent`."""

    def timer(place: float, code: int, running: Timer | None) -> Timer:
        if place >= at.most:
            return Timer(place, _seconds(code))
        since = running.since if running and running.since < math.inf else -math.inf
        return Timer(place, _seconds(code), since)

    scale, end, sections = SCALES[packet["Q_SCALE"]], start, []
    for part in (*packet["sections"], packet):
        if part["Q_SECTIONTIMER"]:
            stop = end + part["D_SECTIONTIMERSTOPLOC"] * scale
            sections.append((end, Timer(stop, _seconds(part["T_SECTIONTIMER"]), sent)))
        end += scale * part["L_ENDSECTION" if part is packet else "L_SECTION"]
    name = "EMA" if "V_EMA" in packet else "LOA"
    grant = Grant(
        end,
        (end + packet.get("D_DP", 0) * scale, packet.get("V_RELEASEDP", 0)),
        end_speed=packet[f"V_{name}"] * SPEED_STEP,
        speed_due=sent + _seconds(packet[f"T_{name}"]),
        sections=tuple(sections),
    )
    if packet["Q_ENDTIMER"]:
        place = end - packet["D_ENDTIMERSTARTLOC"] * scale
        running = old.end_timer if old else None
        grant = replace(grant, end_timer=timer(place, packet["T_ENDTIMER"], running))
    if packet["Q_OVERLAP"]:
        place, running = end - packet["D_STARTOL"] * scale, old.overlap_timer if old else None
        grant = replace(
            grant,
            overlap=(end + packet["D_OL"] * scale, packet["V_RELEASEOL"]),
            overlap_timer=timer(place, packet["T_OL"], running),
        )
    return grant


def cut(grant: Grant, end: float, supervised: float, release: int = 0) -> Grant:
    """`grant` with nothing beyond these places, and with the timers of what is left."""
    end, timer = min(end, grant.end), grant.end_timer
    return Grant(
        end,
        (max(end, min(supervised, grant.supervised)), release),
        sections=tuple(section for section in grant.sections if section[0] < end),
        end_timer=timer if timer and timer.place < end else None,
    )


def cut_beyond_end(grant: Grant, place: float) -> Grant:
    """`grant` with no danger point or overlap beyond `place`. Its timers run on (A.3.4)."""

    def within(point: tuple[float, int]) -> tuple[float, int]:
        return point if point[0] <= place else (place, 0)

    overlap = grant.overlap and within(grant.overlap)
    return replace(grant, danger=within(grant.danger), overlap=overlap)


def timed(grant: Grant, now: float, at: Position) -> tuple[Grant, bool]:
    """`grant` as its timers leave it, and whether one of them has run out."""

    def started(timer: Timer | None) -> Timer | None:
        passed = timer and timer.since == math.inf and at.most > timer.place
        return replace(timer, since=now) if timer and passed else timer

    sections = tuple(section for section in grant.sections if at.least <= section[1].place)
    last, overlap = started(grant.end_timer), started(grant.overlap_timer)
    grant = running = replace(grant, sections=sections, end_timer=last, overlap_timer=overlap)
    if overlap and (now >= overlap.due or (overlap.since < math.inf and at.speed == 0)):
        grant = replace(grant, overlap=None, overlap_timer=None, end_speed=0.0)
    if grant.end_speed and now >= grant.speed_due:
        grant = replace(grant, end_speed=0.0)
    if entries := [entry for entry, timer in sections if now >= timer.due]:
        grant = cut(grant, entries[0], entries[0], _NATIONAL)
    if last and now >= last.due:
        grant = replace(cut(grant, at.front, at.most), end_timer=None)
    return grant, grant is not running


def lapses(grant: Grant) -> float:
    """When the first section, or the speed at the limit of authority, runs out."""
    dues = (timer.due for _, timer in grant.sections)
    return min([grant.speed_due if grant.end_speed else math.inf, *dues])


def next_due(grant: Grant) -> float:
    return min([lapses(grant), *(t.due for t in (grant.end_timer, grant.overlap_timer) if t)])


def area_speed(state: State, area: Area) -> float:
    if area.value < math.inf:
        return area.value
    parameters = state.parameters
    return parameters.limited_speed if area.mode == "LS" else parameters.on_sight_speed


def described(state: State, grant: Grant, train_length: float) -> Authority:
    """What is supervised: `grant` with every limit that holds for the front of the train."""
    track, national = state.track, state.parameters.national
    limits = [
        Stretch(s.start, s.end + train_length * s.whole_train, s.value)
        for s in (*track.speeds, *track.loads, *track.restrictions)
    ]
    limits += [Stretch(a.start, a.end, area_speed(state, a)) for a in track.modes]
    limits += [Stretch(c.start, c.end, c.value) for c in track.crossings]
    if state.mode == "SR":
        limits.append(Stretch(-math.inf, grant.end, state.parameters.staff_speed))
    place, code = grant.overlap or grant.danger
    authority = Authority(
        end=grant.end,
        end_speed=grant.end_speed,
        supervised=grant.supervised,
        release_speed={_CALCULATED: None, _NATIONAL: national.v_nvrel}.get(code, code * SPEED_STEP),
        limits=tuple(map(_not_empty, limits)),
        gradients=tuple(map(_not_empty, track.gradients)),
        slippery=track.slippery,
        national=national,
    )
    if state.mode == "SR":
        return authority
    # Until it is entered, an area (5.9.3.5) or a crossing (5.16.1.1) ends the authority.
    ends = [(a.start, a.supervised) for a in track.modes if not a.entered and a.mode != state.mode]
    ends += [(c.start, True) for c in track.crossings if not c.entered]
    if not (near := [end for end in ends if end[0] <= grant.supervised]):
        stops = (Stretch(start, math.inf, 0.0) for start, _ in ends if grant.end_speed)
        return replace(authority, limits=(*authority.limits, *stops))
    first = min(near)[0]
    return replace(
        authority,
        end=min(first, grant.end),
        end_speed=0.0,
        supervised=min([place, *(start for start, supervised in ends if supervised)]),
        release_speed=0.0,
        temporary=first < grant.end,
    )


def _not_empty(stretch: Stretch) -> Stretch:
    empty = stretch.end - stretch.start < _SHORTEST
    return replace(stretch, end=stretch.start + _SHORTEST) if empty else stretch
