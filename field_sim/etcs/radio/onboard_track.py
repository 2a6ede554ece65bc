"""Turns the packets of a message into places on the train's odometer."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import accumulate

from field_sim.etcs.radio.onboard_state import (
    SPEED_STEP,
    Authority,
    BaliseGroup,
    Limit,
    Mode,
    Parameters,
    Rejected,
    Stretch,
    Track,
)
from field_sim.etcs.radio.rules import BOTH_DIRECTIONS, Values
from field_sim.etcs.radio.values import SCALES, signed

_INFINITE = 32767
_NATIONAL = 127
_NOT_REVOCABLE = 255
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


def read_authority(packet: Values, start: float, parameters: Parameters) -> Authority:
    """The end of the authority in packet 15."""
    scale = SCALES[packet["Q_SCALE"]]
    end = start + scale * (packet["L_ENDSECTION"] + sum(s["L_SECTION"] for s in packet["sections"]))
    beyond, code = 0, 0
    if packet["Q_OVERLAP"]:
        beyond, code = packet["D_OL"], packet["V_RELEASEOL"]
    elif packet["Q_DANGERPOINT"]:
        beyond, code = packet["D_DP"], packet["V_RELEASEDP"]
    return Authority(
        end=end,
        end_speed=packet["V_EMA" if "V_EMA" in packet else "V_LOA"] * SPEED_STEP,
        supervised=end + beyond * scale,
        release_speed={126: None, _NATIONAL: parameters.release_speed}.get(code, code * SPEED_STEP),
    )


def timers(packet: Values) -> list[str]:
    """The names of the timers in packet 15 that can run out."""
    found = (item for values in (packet, *packet["sections"]) for item in values.items())
    return sorted({key for key, value in found if key.startswith("T_") and value != 1023})


def read_track(
    track: Track, packets: Iterable[Values], start: float, parameters: Parameters
) -> Track:
    """`track` with what the packets say. A profile replaces the old one from its start on."""
    # Revocations go first, so that the order of the packets carries no meaning.
    for packet in sorted(packets, key=lambda p: p["NID_PACKET"] != 66):
        match packet["NID_PACKET"]:
            case 21:
                track = replace(track, gradients=_gradients(track, packet, start))
            case 27:
                track = replace(track, speeds=_speeds(track, packet, start))
            case 65 | 66:
                track = replace(track, restrictions=_restrictions(track, packet, start))
            case 80:
                track = replace(track, modes=tuple(_modes(packet, start, parameters)))
    return track


def check_cover(track: Track, front: float, authority: Authority) -> None:
    """Rejects an authority unless both profiles reach from the front to its supervised end."""
    profiles = {"speed": [limit.stretch for limit in track.speeds], "gradient": track.gradients}
    for name, stretches in profiles.items():
        reach = front
        for stretch in stretches:
            if stretch.start <= reach + _ROUNDING:
                reach = max(reach, stretch.end)
        if (short := authority.supervised - reach) > _ROUNDING:
            raise Rejected(
                "content", f"the {name} profile ends {short:.1f} m short of the authority"
            )


def described(authority: Authority, track: Track, train_length: float) -> Authority:
    """`authority` with every limit that holds for the front of the train, and the gradients."""
    limits = [
        replace(limit.stretch, end=limit.stretch.end + train_length * limit.whole_train)
        for limit in (*track.speeds, *(limit for _, limit in track.restrictions))
    ]
    limits += [*authority.limits, *(stretch for _, stretch in track.modes)]
    return replace(authority, limits=tuple(limits), gradients=track.gradients)


def _steps(packet: Values, key: str, start: float) -> list[tuple[float, float, Values]]:
    """Each step of a profile with its start and end. The last has no end."""
    steps = [packet, *packet["changes"]]
    starts = [start + d * SCALES[packet["Q_SCALE"]] for d in accumulate(s[key] for s in steps)]
    return list(zip(starts, [*starts[1:], math.inf], steps, strict=True))


def _before(stretch: Stretch, place: float) -> Stretch:
    return replace(stretch, end=min(stretch.end, place))


def _gradients(track: Track, packet: Values, start: float) -> tuple[Stretch, ...]:
    steps = _steps(packet, "D_GRADIENT", start)
    first = steps[0][0]
    found = [_before(old, first) for old in track.gradients if old.start < first]
    for begin, end, step in steps:
        if step["G_A"] == 255:
            break
        found.append(Stretch(begin, end, step["G_A"] if step["Q_GDIR"] else -step["G_A"]))
    return tuple(found)


def _speeds(track: Track, packet: Values, start: float) -> tuple[Limit, ...]:
    steps = _steps(packet, "D_STATIC", start)
    first = steps[0][0]
    kept = (old for old in track.speeds if old.stretch.start < first)
    found = [replace(old, stretch=_before(old.stretch, first)) for old in kept]
    for begin, end, step in steps:
        if step["V_STATIC"] == 127:
            break
        # Categories are not told apart, so the train keeps to the lowest speed of any.
        code = min([step["V_STATIC"], *(category["V_DIFF"] for category in step["categories"])])
        found.append(Limit(Stretch(begin, end, code * SPEED_STEP), step["Q_FRONT"] == 0))
    return tuple(found)


def _restrictions(track: Track, packet: Values, start: float) -> tuple[tuple[int, Limit], ...]:
    identity = packet["NID_TSR"]
    kept = tuple(
        old for old in track.restrictions if old[0] != identity or identity == _NOT_REVOCABLE
    )
    if packet["NID_PACKET"] == 66:
        return kept
    scale = SCALES[packet["Q_SCALE"]]
    begin = start + packet["D_TSR"] * scale
    stretch = Stretch(begin, begin + packet["L_TSR"] * scale, packet["V_TSR"] * SPEED_STEP)
    return (*kept, (identity, Limit(stretch, packet["Q_FRONT"] == 0)))


def _modes(packet: Values, start: float, parameters: Parameters) -> Iterator[tuple[Mode, Stretch]]:
    scale = SCALES[packet["Q_SCALE"]]
    for area in (packet, *packet["areas"]):
        if area["M_MAMODE"] == 1:
            raise Rejected("content", "the mode profile orders shunting, which is not simulated")
        start += area["D_MAMODE"] * scale
        length = math.inf if area["L_MAMODE"] == _INFINITE else area["L_MAMODE"] * scale
        on_sight = area["M_MAMODE"] == 0
        national = parameters.on_sight_speed if on_sight else parameters.limited_speed
        speed = national if area["V_MAMODE"] == _NATIONAL else area["V_MAMODE"] * SPEED_STEP
        yield "OS" if on_sight else "LS", Stretch(start, start + length, speed)


def read_parameters(parameters: Parameters, packets: Iterable[Values]) -> Parameters:
    """`parameters` with what packets 3, 57 and 58 say."""

    def seconds(code: int) -> float:
        return math.inf if code == 255 else code

    for p in packets:
        match p["NID_PACKET"]:
            case 3:
                parameters = replace(
                    parameters,
                    contact_time=seconds(p["T_NVCONTACT"]),
                    contact_reaction=("trip", "service brake", "none")[p["M_NVCONTACT"]],
                    on_sight_speed=p["V_NVONSIGHT"] * SPEED_STEP,
                    limited_speed=p.get("V_NVLIMSUPERV", 20) * SPEED_STEP,
                    staff_speed=p["V_NVSTFF"] * SPEED_STEP,
                    release_speed=p["V_NVREL"] * SPEED_STEP,
                )
            case 57:
                # A cycle of 0 s would never let time pass, so the shortest is 1 s.
                parameters = replace(
                    parameters,
                    request_ahead=None if p["T_MAR"] == 255 else p["T_MAR"],
                    request_every=max(seconds(p["T_CYCRQST"]), 1),
                )
            case 58:
                cycle = math.inf if p["D_CYCLOC"] == _INFINITE else p["D_CYCLOC"]
                parameters = replace(
                    parameters,
                    report_every=max(seconds(p["T_CYCLOC"]), 1),
                    report_distance=max(cycle * SCALES[p["Q_SCALE"]], 1),
                    report_groups=parameters.report_groups if p["M_LOC"] == 0 else p["M_LOC"] == 1,
                )
    return parameters


def report_places(packet: Values, start: float, train_length: float) -> tuple[float, ...]:
    """Where the front is when packet 58 wants a report."""
    places = []
    for location in packet["locations"]:
        start += location["D_LOC"] * SCALES[packet["Q_SCALE"]]
        places.append(start + (0 if location["Q_LGTLOC"] else train_length))
    return tuple(places)


def read_staff_authority(message: Values, front: float, parameters: Parameters) -> Authority:
    """The distance that message 2 allows, from where the train stands."""
    length = math.inf if message["D_SR"] == _INFINITE else message["D_SR"]
    end = front + length * SCALES[message["Q_SCALE"]]
    return Authority(end=end, supervised=end, limits=(Stretch(front, end, parameters.staff_speed),))
