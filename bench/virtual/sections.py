"""Track sections: occupancy, locking, colour, and the axle counter's reset."""

import math
from typing import TYPE_CHECKING

from bench.virtual.element import CYCLE, Element, Frame, Refusal, View

if TYPE_CHECKING:
    from bench.virtual.points import Point
    from bench.virtual.routes import Route

RESET_PULSE = 2.0
"""Long enough to be seen over a link that loses packets."""


class Section(Element):
    def __init__(self, frame: Frame, name: str, length: float = 0.0) -> None:
        super().__init__(frame, name)
        self.length = length
        self.detected = "J" in self.ins
        self.occupied = False
        """Also true while its input is lost."""
        self.last_seen_occupied = False
        """Frozen while its input is lost, so that a lost input never looks like a train's move."""
        self.points: list[Point] = []
        self.crossings: list[Element] = []
        self.protectors: list[Element] = []
        """The block signals, and the consent, that follow its state."""
        self.has_diamond = False
        self.routes: list[Route] = []
        self.emergency_locked = False
        self._reset_until = -math.inf

    def sense(self) -> None:
        self.occupied = not self.read("J", unwired=True)
        if not self.lost:
            self.last_seen_occupied = self.occupied
        for element in (*self.points, *self.crossings):
            element.touch()

    def set_emergency_lock(self, on: bool) -> None:
        if on and any(point.handed_over for point in self.points):
            raise Refusal(f"{self.name} is under local control")
        self.emergency_locked = on
        self.touch()
        for point in self.points:
            point.touch()

    def reset(self, now: float) -> None:
        if "RES" not in self.outs:
            raise Refusal(f"{self.name} has no axle counter to reset")
        if self.routes:
            raise Refusal(f"{self.name} is locked by route {self.routes[0].name}")
        if "reset-ignored" not in self.defects:
            self._reset_until = now + CYCLE + RESET_PULSE
        self.touch()

    def step(self, now: float) -> None:
        for element in self.protectors:
            element.touch()
        self.drive("RES", now < self._reset_until)
        if now < self._reset_until:
            self.wake_at(self._reset_until)

    def view(self) -> View:
        return {"colour": self._colour()} if "occupancy" in self.frame.practice.shows else {}

    def _colour(self) -> str:
        shows = self.frame.practice.shows
        if self.lost:
            return "violet"
        held = self.emergency_locked or any(route.undifferentiated(self) for route in self.routes)
        if held and "emergency-locks" in shows:
            return "turquoise"
        if self.occupied:
            return "red"
        if self.routes and "route-locks" in shows:
            return "white" if all(route.shunt for route in self.routes) else "green"
        if any(panel.in_use for point in self.points for panel in point.panels):
            return "blue"
        return "grey"
