"""Speed and distance monitoring in level 2: the status shown and the commands given (3.13.10)."""

import math
from dataclasses import dataclass
from enum import IntEnum
from itertools import pairwise
from typing import Literal, NamedTuple

from field_sim.etcs.braking.basics import Profile
from field_sim.etcs.braking.limits import SpeedTarget, Stop, Target, TargetCurves
from field_sim.etcs.braking.model import BrakingModel
from field_sim.etcs.braking.release import (
    calculated_release_speed,
    monitoring_start,
    trip_location,
)
from field_sim.etcs.braking.values import Speeds, ceiling

Monitoring = Literal["ceiling", "target", "release"]


class Status(IntEnum):
    NORMAL = 0
    INDICATION = 1
    OVERSPEED = 2
    WARNING = 3
    INTERVENTION = 4


class _Passed(IntEnum):
    """The last limit that the train is beyond."""

    NONE = 0
    INDICATION = 1
    PERMITTED = 2
    WARNING = 3
    SBI = 4
    EBI = 5


ODOMETRY_SHARE = 0.05


def odometry_error(distance: float) -> float:
    """How far the position may be out, `distance` metres after the last balise group."""
    return 5.0 + ODOMETRY_SHARE * abs(distance)


@dataclass(frozen=True, slots=True)
class Authority:
    """How far and how fast a train may go."""

    speeds: Profile
    """The line's limits. The supervisor holds each one until the tail has left it."""
    end: Target | None
    """An end of authority, a limit of authority, or None where no end is in sight."""
    release_speed: float | Literal["calculated", "national"] = "calculated"
    """Only a calculated one ensures that a tripped train stops before the supervised location."""
    balise: float = 0.0
    """The balise group that a calculated release speed counts the odometry error from."""
    for_front: bool = False
    """`speeds` already allow for the train's length, and so hold for its front alone."""


class Supervision(NamedTuple):
    """The outcome of one cycle."""

    monitoring: Monitoring
    status: Status
    speeds: Speeds
    target: Target | None
    """In target and release speed monitoring, the target with the lowest permitted speed."""
    release_speed: float
    traction_cut_off: bool
    service_brake: bool
    emergency_brake: bool
    tripped: bool


class Supervisor:
    """Give it each new authority, and call `update` every cycle."""

    def __init__(self, model: BrakingModel, authority: Authority) -> None:
        self.model = model
        self.tripped = False
        self._held = _Passed.NONE
        """The worst limit passed since the train was last within P."""
        self._service = self._emergency = self._cut_off = self._until_standstill = False
        self.authorise(authority)

    def authorise(self, authority: Authority, model: BrakingModel | None = None) -> None:
        """Replace the authority, and the model if the track changed. Commands stay as they are.

        Raises BrakingError, and changes nothing, if a gradient is too steep to brake on.
        """
        model, end = model or self.model, authority.end
        limits = authority.speeds.under_train(0.0 if authority.for_front else model.train.length)
        top = model.train.max_speed
        profile = Profile(limits.starts, tuple(min(value, top) for value in limits.values))
        # A lower speed beyond a limit of authority counts too (3.7.2.2.1).
        last = end.supervised if isinstance(end, Stop) else math.inf
        steps = zip(profile.starts[1:], pairwise(profile.values), strict=True)
        decreases = [
            TargetCurves(model, SpeedTarget(start, after))
            for start, (before, after) in steps
            if after < before and start <= last
        ]
        final = TargetCurves(model, end) if end else None
        for curves in (*decreases, *([final] if final else [])):
            curves.require(profile(math.nextafter(curves.target.position, -math.inf)))
        self.model, self.authority, self.profile = model, authority, profile
        self._decreases, self._final = decreases, final
        self._stop = final if isinstance(end, Stop) else None
        self._indicated: set[Target] = set()
        self._confidence = 0.0
        self._trip = math.nan
        self._set_release_speed(0.0)

    def acknowledge_trip(self, speed: float) -> None:
        """End a trip, at standstill only. Without a longer authority the train trips again."""
        if speed <= 0:
            self.tripped = False

    def targets(self, position: float, error: float) -> list[TargetCurves]:
        """The curves of the lower speeds still ahead, and of the authority's end."""
        ahead = [c for c in self._decreases if c.target.position > position + error]
        return [*ahead, self._final] if self._final else ahead

    def update(
        self, position: float, speed: float, acceleration: float = 0.0, error: float = 0.0
    ) -> Supervision:
        """One cycle, for an estimated front that may be out by `error` either way."""
        if 2 * error > self._confidence:
            self._set_release_speed(2 * error)
        end = self.authority.end
        if end and position - error > end.position:
            self.tripped = True

        shown = ceiling(self.profile.lowest(position - error, position + error))
        passed = _Passed(sum(speed > limit for limit in shown) + (speed > shown.permitted))
        nearest, lowest = None, math.inf
        for curves in self.targets(position, error):
            passed = max(passed, self._check(curves, position, speed, acceleration, error))
            speeds = curves.speeds(position, speed, acceleration, error)
            if curves is self._stop:
                # Below the release speed nothing intervenes, though P goes on down to zero.
                floor = self.release_speed
                speeds = Speeds(speeds.permitted, *(max(limit, floor) for limit in speeds[1:]))
            shown = shown.lowest(speeds)
            if curves.target in self._indicated and speeds.permitted < lowest:
                nearest, lowest = curves.target, speeds.permitted

        monitoring: Monitoring = "target" if nearest else "ceiling"
        if self._stop and position > monitoring_start(self._stop, self.release_speed, error):
            monitoring, nearest = "release", end
            if speed > self.release_speed:
                passed = _Passed.EBI
        self._command(passed, monitoring, speed)
        return Supervision(
            monitoring,
            self._status(monitoring),
            shown,
            nearest,
            self.release_speed,
            self._cut_off,
            self._service,
            self._emergency or self._until_standstill or self.tripped,
            self.tripped,
        )

    def _set_release_speed(self, confidence: float) -> None:
        given, national = self.authority.release_speed, self.model.national
        self._confidence = confidence
        if self._stop is None:
            self.release_speed = 0.0
        elif given == "calculated":
            end = self._stop.target.position
            trip = trip_location(end, self.authority.balise, national.q_nvlocacc, confidence)
            if trip != self._trip:
                self._trip = trip
                self.release_speed = calculated_release_speed(
                    self._stop, trip, self.profile, self._decreases
                )
        else:
            speed = national.v_nvrel if given == "national" else given
            start = monitoring_start(self._stop, speed)
            self.release_speed = min(speed, self.profile.lowest(start, self._stop.target.position))

    def _check(
        self, curves: TargetCurves, position: float, speed: float, acceleration: float, error: float
    ) -> _Passed:
        """The last limit of one target that is passed, of those that apply at this speed."""
        limits = curves.limits(speed, acceleration, error)
        if position <= limits.indication:
            return _Passed.NONE
        floor = Speeds(*[self.release_speed] * 4) if curves is self._stop else curves.floor
        if speed > curves.target.speed:
            self._indicated.add(curves.target)
        for passed, place, least in (
            (_Passed.EBI, limits.ebi, floor.ebi),
            (_Passed.SBI, limits.sbi, floor.sbi),
            (_Passed.WARNING, limits.warning, floor.warning),
            (_Passed.PERMITTED, limits.permitted, floor.permitted),
        ):
            if position > place and speed > least:
                return passed
        return _Passed.INDICATION

    def _command(self, passed: _Passed, monitoring: Monitoring, speed: float) -> None:
        model = self.model
        if speed <= 0:
            self._until_standstill = False
        if passed < _Passed.PERMITTED:
            self._held = _Passed.NONE
            self._service = self._emergency = self._cut_off = False
            return
        self._held = max(self._held, passed)
        at_ceiling = monitoring == "ceiling"
        if passed >= _Passed.WARNING and not at_ceiling:
            self._cut_off = model.train.traction_cut_off_interface
        if passed >= _Passed.SBI and monitoring != "release":
            # Q_NVSBTSMPERM forbids the service brake in target speed monitoring only.
            if model.service_brake_available or (
                at_ceiling and model.train.service_brake_interface
            ):
                self._service = True
            else:
                self._emergency = True
        if passed == _Passed.EBI:
            self._emergency = True
            if monitoring == "release" or not model.national.q_nvemrrls:
                self._until_standstill = True

    def _status(self, monitoring: Monitoring) -> Status:
        if self.tripped or self._until_standstill or self._held >= _Passed.SBI:
            return Status.INTERVENTION
        if self._held == _Passed.WARNING:
            return Status.WARNING
        if self._held == _Passed.PERMITTED:
            return Status.OVERSPEED
        return Status.NORMAL if monitoring == "ceiling" else Status.INDICATION
