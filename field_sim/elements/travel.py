"""Steady movement between two ends, shared by point blades and barriers."""

from typing import TYPE_CHECKING

from field_sim.timers import IDLE, Callback

if TYPE_CHECKING:
    from field_sim.field import Field


class Travel:
    """A place from 0 to 1. It costs one timer for each movement, however long."""

    def __init__(self, field: "Field", place: float, arrived: Callback) -> None:
        self._field = field
        self._arrived = arrived
        self._from = self.goal = place
        self._since = self._stroke = 0.0
        self._timer = IDLE
        self._led = False

    @property
    def moving(self) -> bool:
        return self._timer.pending

    def rests_at(self, place: float) -> bool:
        return not self.moving and self.goal == place

    def place(self, now: float) -> float:
        if not self.moving:
            return self.goal
        gone = (now - self._since) / self._stroke
        if self.goal > self._from:
            return min(self._from + gone, self.goal)
        return max(self._from - gone, self.goal)

    def put(self, place: float) -> None:
        if self._led:
            self._timer, self._led = IDLE, False
        else:
            self._timer.cancel()
        self.goal = place

    def stop(self, now: float) -> None:
        self.put(self.place(now))

    def follow(self, leader: "Travel", *, mirrored: bool) -> None:
        """Be where `leader` is and go where it goes, on its timer."""
        self._from, self.goal = (abs(mirrored - end) for end in (leader._from, leader.goal))
        self._since, self._stroke, self._timer = leader._since, leader._stroke, leader._timer
        self._led = True

    def run(self, now: float, goal: float, stroke: float) -> None:
        """Head for `goal` at a speed that goes from end to end in `stroke` seconds."""
        if self.moving and (goal, stroke) == (self.goal, self._stroke):
            return
        here = self.place(now)
        self.put(goal)
        if here != goal and stroke > 0:
            self._from, self._since, self._stroke = here, now, stroke
            self._timer = self._field.schedule(now + abs(goal - here) * stroke, self._arrived)
