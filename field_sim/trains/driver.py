"""What a driver is to a train, and the braking curves that the built-in drivers share."""

import math
from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, NamedTuple, Protocol

from field_sim.trains.forces import KMH
from field_sim.trains.road import Limit

if TYPE_CHECKING:
    from field_sim.trains.train import Train

STEP = 0.2
"""Seconds between one decision of a driver and the next."""
BUFFER_MARGIN = 2.0
"""How far short of a buffer stop a driver halts."""

_CLOSE_ENOUGH = 0.5
"""A train that stands this near its stopping place does not move up."""
_TOLERANCE = 1 / KMH
"""How far above the service curve the emergency brake applies."""
_LEAST_BRAKE = 0.05
"""Keeps a curve finite on a fall that the brake cannot hold."""


class Control(NamedTuple):
    """The controls for one step. `traction` and `brake` are shares of the most there is."""

    traction: float = 0.0
    brake: float = 0.0
    emergency: bool = False
    curves: Mapping[str, float] = MappingProxyType({})
    """Speeds in m/s for the tachogram, by name."""


class Driver(Protocol):
    def drive(self, now: float, train: "Train") -> Control:
        """Asked every STEP while the train moves.

        While it stands, asked when a signal or a point changes, and after `train.wake`.
        """


class Parked:
    """Brakes to a stop and stays there."""

    def __init__(self, *, emergency: bool = False) -> None:
        self._control = Control(brake=1.0, emergency=emergency)

    def drive(self, now: float, train: "Train") -> Control:
        return self._control


class CurveFollower:
    """Keeps to a set of limits: a saw-tooth under the static profile, then the service curve."""

    def __init__(self) -> None:
        self._coasting = False
        self._emergency = False

    def follow(self, train: "Train", limits: Iterable[Limit], stop: float) -> Control:
        """Drive by `limits` and by the line's own, to a halt at the odometer reading `stop`."""
        consist, road, speed = train.consist, train.road, train.speed
        head, tail = train.body.head, train.body.tail
        if road.buffer is not None:
            stop = min(stop, road.buffer - BUFFER_MARGIN)
        static = train.top_speed
        targets = [(stop, 0.0)] if stop < math.inf else []
        for limit in (*limits, *road.limits):
            if limit.start > head:
                targets.append((limit.start, limit.speed))
            elif limit.end > tail:
                static = min(static, limit.speed)

        service = emergency = allowed = math.inf
        for at, target in targets:
            distance = max(at - head, 0.0)
            fall = road.steepest_fall(tail, at) * train.forces.per_mille
            rate = max(consist.service_brake + fall, _LEAST_BRAKE)
            hard = max(consist.emergency_brake + fall, _LEAST_BRAKE)
            service = min(service, math.sqrt(target**2 + 2 * rate * distance))
            emergency = min(emergency, math.sqrt(target**2 + 2 * hard * distance))
            allowed = min(allowed, _onto_curve(speed, target, distance, rate))
        curves = {
            "static": static,
            "service": min(service, static),
            "emergency": min(emergency, static),
        }

        # Once applied, the emergency brake holds until the train stands.
        self._emergency = speed > 0 and (self._emergency or speed > service + _TOLERANCE)
        if self._emergency or (speed == 0 and stop - head < _CLOSE_ENOUGH):
            return Control(brake=1.0, emergency=self._emergency, curves=curves)
        return train.control_for(min(allowed, self._saw_tooth(train, static)), curves)

    def _saw_tooth(self, train: "Train", static: float) -> float:
        """The acceleration that holds the speed in its band under the static limit."""
        band = min(train.consist.band / KMH, static / 4)
        if train.speed <= static - band + 1e-9:
            self._coasting = False
        elif train.speed >= static - 1e-9:
            self._coasting = True
        wanted = train.coasting if self._coasting else train.consist.acceleration
        return min(wanted, (static - train.speed) / STEP)


def _onto_curve(speed: float, target: float, distance: float, rate: float) -> float:
    """The greatest acceleration after which, one step on, the train is not above the curve."""
    # With w the speed then: w² = target² + 2·rate·(distance − (speed + w)·STEP / 2).
    half = rate * STEP / 2
    square = half**2 + target**2 + 2 * rate * distance - 2 * half * speed
    then = math.sqrt(square) - half if square > half**2 else 0.0
    if then > target or speed <= target:
        return (max(then, target) - speed) / STEP
    # The target lies within this step.
    return (target**2 - speed**2) / (2 * distance) if distance > 0 else -math.inf
