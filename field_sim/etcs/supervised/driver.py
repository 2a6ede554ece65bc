"""The driver of a supervised train, who keeps just under the permitted speed."""

import math
from collections.abc import Iterable

from field_sim.etcs.braking.basics import KMH
from field_sim.etcs.braking.limits import Stop, TargetCurves
from field_sim.etcs.braking.supervision import ODOMETRY_SHARE, Supervisor
from field_sim.etcs.radio.onboard_state import Position, Stretch
from field_sim.trains.driver import STEP
from field_sim.trains.signalling import VEHICLE_MARGIN
from field_sim.trains.train import Train

CRAWL = 5 * KMH
"""P nears zero ever more slowly, so the driver halts where it falls below this."""

_CREEP = 1 * KMH
"""The same before an end that is lifted only for a train that has drawn up to it."""
_UNDER_RELEASE = 1 * KMH
_MARGIN = 1.0
"""Metres that the driver keeps before P."""
_GENTLE = 0.1
_HAIR = 1e-6
_CLOSE_ENOUGH = 2.0


def acceleration(
    now: float,
    train: Train,
    supervisor: Supervisor,
    at: Position,
    on_sight: Iterable[Stretch],
    *,
    creep: bool,
) -> float:
    """The most that leaves the train within every limit at the end of the next step."""
    speed, full = at.speed, train.consist.acceleration
    run = (speed + full * STEP) * STEP * (1 + ODOMETRY_SHARE)
    then, error = at.front + run, at.doubt + run * ODOMETRY_SHARE
    ceiling = supervisor.profile.lowest(at.front - at.doubt, then + error)
    wanted = min(full, (ceiling - _HAIR - speed) / STEP)
    halts = [train.obstacle(now, s.start, s.end) - VEHICLE_MARGIN for s in on_sight]
    for curves in supervisor.targets(at.front, at.doubt):
        floor = curves.target.speed - _HAIR
        if isinstance(curves.target, Stop):
            halts.append(curves.target.position - (0 if creep else train.consist.signal_margin))
            floor = supervisor.release_speed - _UNDER_RELEASE
            crawl = _CREEP if creep else CRAWL
            if floor < crawl and then + _MARGIN > curves.limits(crawl, 0.0, error).permitted:
                return -train.consist.service_brake
        under = _under_permitted(curves, then + _MARGIN, speed, wanted, error)
        wanted = min(wanted, max(under, (floor - speed) / STEP))
    return min(wanted, _by_eye(train, min(halts, default=math.inf)))


def _under_permitted(
    curves: TargetCurves, place: float, speed: float, wanted: float, error: float
) -> float:
    """P moves back while the train accelerates, so power is tried before it is given."""
    for trial in (wanted, min(wanted, _GENTLE)) if wanted > 0 else ():
        if curves.limits(speed + trial * STEP, trial, error).permitted >= place:
            return trial
    permitted = curves.limits(speed, 0.0, error).permitted
    if permitted >= place:
        return 0.0
    if permitted == -math.inf:
        return -math.inf
    # One step of Newton's method towards the speed whose P lies at `place`.
    slope = (permitted - curves.limits(speed + 0.01, 0.0, error).permitted) / 0.01
    return (permitted - place) / slope / STEP if 0 < slope < math.inf else -math.inf


def _by_eye(train: Train, halt: float) -> float:
    """The last metres to a signal or a vehicle go by the true distance, at half the brake."""
    distance, speed = halt - train.body.head, train.speed
    if speed == 0 and distance < _CLOSE_ENOUGH:
        return -math.inf
    if distance == math.inf:
        return math.inf
    fall = train.road.steepest_fall(train.body.tail, halt) * train.forces.per_mille
    rate = max(train.consist.service_brake + fall, 0.1) / 2
    return (math.sqrt(2 * rate * max(distance - speed * STEP, 0.0)) - speed) / STEP
