"""The conversion model: brake percentage to decelerations and build-up times (A.3.7 to A.3.9)."""

import math
from typing import Literal, NamedTuple

from field_sim.etcs.braking.basics import KMH, BrakingError, Steps

BrakePosition = Literal["passenger-p", "freight-p", "freight-g"]

MAX_SPEED = 200 * KMH
SERVICE_LAMBDA_CAP = 135.0
_GAMMA = "Outside that range, describe the train by its decelerations (gamma data)."

# The upper speed in km/h, then a3, a2, a1, a0.
_POLYNOMIALS = (
    (100.0, -6.30e-7, 6.10e-5, 4.72e-3, 0.0663),
    (120.0, 2.73e-7, -4.54e-6, 5.14e-3, 0.1300),
    (150.0, 5.58e-8, -6.76e-6, 5.81e-3, 0.0479),
    (180.0, 3.00e-8, -3.85e-6, 5.52e-3, 0.0480),
    (math.inf, 3.23e-9, 1.66e-6, 5.06e-3, 0.0559),
)


class BuildUp(NamedTuple):
    """A brake's equivalent build-up time, by the kind of target."""

    to_stop: float
    to_speed: float

    def towards(self, target_speed: float) -> float:
        return self.to_speed if target_speed > 0 else self.to_stop


def check_validity(
    percentage: float, length: float, position: BrakePosition, max_speed: float
) -> None:
    """Refuse a train outside the model's range (3.13.3.2.1)."""
    longest = 900 if position == "passenger-p" else 1500
    model = "the conversion model holds"
    if not 30 <= percentage <= 250:
        message = f"The brake percentage is {percentage:g}, but {model} from 30 to 250"
        raise BrakingError(message, _GAMMA, "lambda")
    if not length <= longest:
        message = f"The train is {length:g} m long, but in {position} {model} up to {longest} m"
        raise BrakingError(message, _GAMMA, "length")
    if not max_speed <= MAX_SPEED + 1e-9:
        message = f"The speed is {max_speed / KMH:g} km/h, but {model} up to 200 km/h"
        raise BrakingError(message, _GAMMA, "max_speed")


def speed_limit(percentage: float) -> float:
    """V_lim in km/h: the end of the first step."""
    return 16.85 * math.pow(percentage, 0.428)


def deceleration(percentage: float) -> Steps:
    values, uppers = [0.0075 * percentage + 0.076], [speed_limit(percentage)]
    for upper, a3, a2, a1, a0 in _POLYNOMIALS:
        if upper > uppers[0]:
            values.append(((a3 * percentage + a2) * percentage + a1) * percentage + a0)
            uppers.append(upper)
    return Steps(tuple(values), tuple(upper * KMH for upper in uppers[:-1]))


def emergency_build_up(length: float, position: BrakePosition) -> BuildUp:
    if length > 900:
        return _build_up(position, length, -0.40, 1.60, 0.03)
    if position == "freight-g":
        return _build_up(position, length, 12.00, 0, 0.05)
    return _build_up(position, max(400, length), 2.30, 0, 0.17)


def service_build_up(length: float, position: BrakePosition) -> BuildUp:
    if length > 900:
        return _build_up(position, length, 10.50, 0.32, 0.18)
    if position == "passenger-p":
        return _build_up(position, length, 3.00, 1.50, 0.10)
    return _build_up(position, max(400, length) if position == "freight-g" else length, 3, 2.77, 0)


def _build_up(position: BrakePosition, length: float, a: float, b: float, c: float) -> BuildUp:
    hectometres = length / 100
    basic = a + b * hectometres + c * hectometres**2
    return BuildUp(basic, basic * (1.16 if position == "freight-g" else 1.20))
