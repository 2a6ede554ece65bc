"""From an authority as the train was given it to what the supervisor and the record need."""

import math
from collections.abc import Sequence
from itertools import pairwise

from field_sim.etcs.braking import supervision
from field_sim.etcs.braking.basics import Profile
from field_sim.etcs.braking.limits import SpeedTarget, Stop, Target
from field_sim.etcs.braking.model import BrakingModel, Track
from field_sim.etcs.braking.train import TrainData
from field_sim.etcs.radio.onboard_state import Authority, Stretch
from field_sim.layout import END
from field_sim.trains.road import Road

OPEN_LINE, NO_AUTHORITY = "open-line", "none"

_AT_A_SIGNAL = 1.5


def profile(stretches: Sequence[Stretch], gap: float) -> Profile:
    """The lowest of the stretches at each place, and `gap` where there is none."""
    edges = sorted({edge for s in stretches for edge in (s.start, s.end) if math.isfinite(edge)})
    starts = [edges[0] - 1 if edges else 0.0, *edges]
    values = [
        min((s.value for s in stretches if s.start <= x < s.end), default=gap) for x in starts
    ]
    steps = zip(starts[1:], pairwise(values), strict=True)
    return Profile.of(
        [(starts[0], values[0]), *((x, new) for x, (old, new) in steps if new != old)]
    )


def model_for(authority: Authority, data: TrainData) -> BrakingModel:
    slippery = tuple((stretch.start, stretch.end) for stretch in authority.slippery)
    track = Track(profile(authority.gradients, 0.0), slippery)
    return BrakingModel(data, track, authority.national)


def target(authority: Authority) -> Target:
    if authority.end_speed:
        return SpeedTarget(authority.end, authority.end_speed)
    return Stop(authority.end, authority.supervised)


def supervised(authority: Authority, top_speed: float, balise: float) -> supervision.Authority:
    end = target(authority) if authority.end < math.inf else None
    release = "calculated" if authority.release_speed is None else authority.release_speed
    speeds = profile(authority.limits, top_speed)
    return supervision.Authority(speeds, end, release, balise, for_front=True)  # type: ignore[arg-type]


def end_name(authority: Authority, road: Road) -> str:
    """The signal at the end of the authority, the open line, or else a chainage."""
    for at, signal in road.signals:
        if signal.kind == "main" and abs(at - authority.end) < _AT_A_SIGNAL:
            return signal.name
    leg = next((leg for leg in road.legs if leg.end >= authority.end), road.legs[-1])
    if leg.section == END or authority.end == math.inf:
        return OPEN_LINE
    return f"{leg.chainage(authority.end):.0f}m"
