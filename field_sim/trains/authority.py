"""Driving by a movement authority that is given by hand, whatever the signals show."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from field_sim.changes import FieldError
from field_sim.trains.driver import STEP, Control, CurveFollower
from field_sim.trains.forces import KMH
from field_sim.trains.road import Limit

if TYPE_CHECKING:
    from field_sim.trains.train import Train

MOST_PARTS = 4


class Part(NamedTuple):
    """One part of an authority: a length in metres, or with `to` the chainage where it ends."""

    metres: float
    speed_kmh: float = math.inf
    to: bool = False


class AuthorityDriver:
    def __init__(self, now: float, train: "Train", parts: Sequence[Part]) -> None:
        """The parts count from where the head is now."""
        if not 1 <= len(parts) <= MOST_PARTS:
            raise FieldError(f"an authority has 1 to {MOST_PARTS} parts, not {len(parts)}")
        self._given = now
        self._limits: list[Limit] = []
        self._end = train.head_at(now)
        for part in parts:
            end = _place(train, part.metres, self._end) if part.to else self._end + part.metres
            self._limits.append(Limit(self._end, end, part.speed_kmh / KMH))
            self._end = end
        self._follower = CurveFollower()
        if isinstance(earlier := train.driver, AuthorityDriver):
            self._follower = earlier._follower
            if now - earlier._given < STEP:  # Of two that arrive together, the stricter wins.
                self._given = earlier._given
                self._limits += earlier._limits
                self._end = min(self._end, earlier._end)

    def drive(self, now: float, train: "Train") -> Control:
        return self._follower.follow(train, [*self._limits, *train.road.turnouts], self._end)


def _place(train: "Train", chainage: float, after: float) -> float:
    """The odometer reading of a chainage ahead."""
    place = train.road.find(chainage, after)
    if place is None:  # Beyond what can be seen, the chainage runs on evenly.
        last = train.road.legs[-1]
        beyond = (chainage - last.chainage(last.end)) * (1 if last.run.up else -1)
        place = last.end + beyond
    if place < after - 1e-6:
        before = " of the part before" if place > train.body.head else ""
        raise FieldError(
            f"{chainage:.10g} m does not lie ahead{before}: {train.name} is at "
            f"{train.chainage:.0f} m, facing {train.direction}"
        )
    return place
