"""What the desk can hand to staff on the ground: key locks and local control panels."""

import math
from typing import TYPE_CHECKING

from bench.virtual.element import CYCLE, Echo, Element, Frame, Refusal, View
from bench.virtual.points import Point

if TYPE_CHECKING:
    from bench.virtual.routes import Route


class KeyLock(Element):
    """D falls as soon as the key is released, so a key that is taken shows only after ZUK."""

    def __init__(self, frame: Frame, name: str) -> None:
        super().__init__(frame, name)
        self.routes: list[Route] = []
        self._release = Echo(frame.practice.lamp_proving)
        self._lent = False
        """The key may rightly be out: from UK until it is locked again."""
        self._was_lost = False

    @property
    def released(self) -> bool:
        return self._release.on

    @property
    def secure(self) -> bool:
        return not (self._release.on or self.lost) and self._release.settled and self._key_locked()

    def sense(self) -> None:
        self._release.hear(-math.inf, not self._key_locked())
        if self._was_lost and not self.lost and "key-released-after-restart" in self.defects:
            self._release.on = self._lent = True
        self._was_lost = self.lost

    def release(self, now: float) -> None:
        """UK."""
        if "P" not in self.outs:
            raise Refusal(f"{self.name} has no output that releases its key")
        if self.lost:
            raise Refusal(f"the inputs of {self.name} are lost")
        if self.routes and "key-released-under-route" not in self.defects:
            raise Refusal(f"{self.name} is locked by route {self.routes[0].name}")
        self._release.command(now + CYCLE, True)
        self._lent = True
        self.touch()

    def withdraw(self, now: float) -> None:
        """ZUK."""
        self._release.command(now + CYCLE, False)
        self.touch()

    def step(self, now: float) -> None:
        self.drive("P", self._release.on)
        self._release.hear(now, not self._key_locked())
        if not self._release.settled:
            self.wake_at(self._release.deadline)
        elif self.secure:
            self._lent = False

    def view(self) -> View:
        if self._key_locked():
            return {"state": "locked"}
        return {"state": "released" if self._release.on or not self._release.settled else "out"}

    def alarms(self) -> tuple[str, ...]:
        if self._release.on:
            failed = self._release.settled and self._key_locked()
        else:
            failed = not (self._lent or self.secure)
        return ("key-lock-failure",) if failed else ()

    def _key_locked(self) -> bool:
        return self.read("D", unwired=not self._release.on)


class Panel(Element):
    def __init__(self, frame: Frame, name: str, points: list[Point]) -> None:
        super().__init__(frame, name)
        self.points = points
        self._offered = False
        self._taken = False
        self._was_taken = False

    @property
    def central(self) -> bool:
        return not (self._offered or self._taken or self.lost)

    @property
    def offered(self) -> bool:
        return self._offered

    @property
    def working(self) -> bool:
        """Its requests to throw are obeyed."""
        return self._offered and self._taken

    @property
    def in_use(self) -> bool:
        return self._taken or self._was_taken

    def sense(self) -> None:
        self._taken = self.read("T")
        self._was_taken = self._offered and (self._was_taken or self._taken)
        self._touch_all()

    def offer(self) -> None:
        """PST."""
        if self.lost:
            raise Refusal(f"the inputs of {self.name} are lost")
        for point in self.points:
            for held in filter(None, (point, point.partner)):
                if held.locked:
                    raise Refusal(f"{held.name} is locked")
        self._offered = True
        self.sense()

    def take_back(self) -> None:
        """ZPST."""
        self._offered = False
        self.sense()

    def step(self, now: float) -> None:
        self.drive("O", self._offered)

    def view(self) -> View:
        if self._taken:
            return {"state": "local"}
        if self._offered:
            return {"state": "offered-back" if self._was_taken else "offered"}
        return {"state": "central"}

    def _touch_all(self) -> None:
        self.touch()
        for point in self.points:
            point.touch()
            point.section.touch()
