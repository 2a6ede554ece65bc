"""A movement at constant acceleration, which gives exact times within a step."""

import math
from typing import NamedTuple


class Motion(NamedTuple):
    time: float
    place: float
    speed: float = 0.0
    acceleration: float = 0.0
    duration: float = 0.0

    @classmethod
    def lasting(
        cls, step: float, time: float, place: float, speed: float, acceleration: float
    ) -> "Motion":
        """For one step, or until the train stands if that is sooner."""
        if speed + acceleration * step < 0:
            step = speed / -acceleration
        return cls(time, place, speed, acceleration, step)

    @property
    def last_speed(self) -> float:
        speed = self.speed + self.acceleration * self.duration
        return speed if speed > 1e-9 else 0.0

    @property
    def last_place(self) -> float:
        return self.place + (self.speed + self.last_speed) / 2 * self.duration

    def speed_at(self, now: float) -> float:
        return max(self.speed + self.acceleration * min(now - self.time, self.duration), 0.0)

    def place_at(self, now: float) -> float:
        elapsed = min(now - self.time, self.duration)
        return self.place + (self.speed + self.speed_at(now)) / 2 * elapsed

    def time_at(self, place: float) -> float:
        """When a place within this motion is reached."""
        distance = place - self.place
        if distance <= 0:
            return self.time
        speed = math.sqrt(max(self.speed**2 + 2 * self.acceleration * distance, 0.0))
        return self.time + min(2 * distance / (self.speed + speed), self.duration)
