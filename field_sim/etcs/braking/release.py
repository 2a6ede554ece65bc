"""The release speed, and where its monitoring starts (3.13.9.4)."""

from collections.abc import Iterable

from field_sim.etcs.braking.basics import Profile
from field_sim.etcs.braking.limits import TargetCurves

_PRECISION = 0.001
"""In m/s. The standard allows 1 km/h either way; the result here is never above the exact one."""


def trip_location(
    end: float, balise: float, accuracy: float, confidence: float = 0.0, antenna: float = 0.0
) -> float:
    """The farthest that the front can be when the train is tripped.

    `confidence` is the present distance from the min to the max safe front. `antenna` is its
    distance from the front in level 1, and 0 in level 2.
    """
    return end + antenna + max(2 * accuracy + 10 + 0.1 * max(end - balise, 0.0), confidence)


def monitoring_start(stop: TargetCurves, release_speed: float, error: float = 0.0) -> float:
    """Where the estimated front enters release speed monitoring: the stricter SBI."""
    return stop.limits_ahead(release_speed, error).sbi


def calculated_release_speed(
    stop: TargetCurves, trip: float, profile: Profile, others: Iterable[TargetCurves] = ()
) -> float:
    """The highest speed at which a train tripped at `trip` still keeps to all that lies beyond.

    `profile` is the most restrictive speed profile, and `others` are its targets.
    """
    beyond = [curves for curves in others if trip <= curves.target.position <= stop.ebd.foot]
    speed = min(_highest_speed(curves, trip) for curves in (stop, *beyond))
    return min(speed, profile.lowest(monitoring_start(stop, speed), trip))


def _highest_speed(curves: TargetCurves, trip: float) -> float:
    model = curves.model

    def is_safe(speed: float) -> bool:
        true_speed = speed + max(model.standard_inaccuracy(speed), model.v_delta0(speed))
        braking_from = trip + true_speed * (curves.t_traction + curves.t_berem)
        return braking_from <= curves.ebd.position(true_speed)

    low, high = curves.target.speed, curves.ebd.reach
    while high - low > _PRECISION:
        middle = (low + high) / 2
        low, high = (middle, high) if is_safe(middle) else (low, middle)
    return low
