"""A section: who is really in it, and what all kinds of detection share."""

from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, ClassVar

from field_sim.elements.base import Element, Fault, FaultKind
from field_sim.timers import IDLE

if TYPE_CHECKING:
    from field_sim.field import Field

FLICKER_TIME = 0.5


class Section(Element):
    """On its own, a section with no detection."""

    STATES = ("clear", "occupied")

    def __init__(self, field: "Field", name: str) -> None:
        super().__init__(field, name)
        self.spec = field.station.sections[name]
        self.trains: set[Hashable] = set()
        self.by_hand: set[str] = set()
        """What put a vehicle here with no train: "" for `occupy`, or a point cut through."""

    def occupy(self, now: float, by: str = "") -> None:
        self.by_hand.add(by)
        self.update(now)

    def vacate(self, now: float, by: str | None = None) -> None:
        """Take away one vehicle that was put here by hand, or all of them."""
        self.by_hand -= self.by_hand if by is None else {by}
        self.update(now)

    def enter(self, now: float, who: Hashable) -> None:
        now = self.field.advance(now)
        self.trains.add(who)
        self.update(now)

    def leave(self, now: float, who: Hashable) -> None:
        now = self.field.advance(now)
        self.trains.discard(who)
        self.update(now)

    def count_axle(self, now: float, head: str, direction: int) -> None:
        """An axle passes in (+1) or out (-1). Only an axle counter notices."""

    def lose_shunt(self, now: float, who: Hashable, seconds: float) -> None:
        """A train's wheels stop conducting for a time. Only a track circuit notices."""

    def restore(self, now: float) -> None:
        self.trains.clear()
        self.vacate(now)

    def update(self, now: float) -> None:
        self.show(now, "occupied" if self.trains or self.by_hand else "clear")


class DetectedSection(Section):
    """A section with a track relay. Its kind of detection supplies `looks_clear`."""

    FAULTS: ClassVar[Mapping[str, FaultKind]] = {
        "stuck-occupied": FaultKind("always reports occupied", replaces=("stuck-clear",)),
        "stuck-clear": FaultKind("always reports clear", replaces=("stuck-occupied",)),
        # Endless, so it must be no faster than the link can carry.
        "flicker": FaultKind("reports wrongly and rightly in turn", takes="time", least=0.1),
    }

    def __init__(self, field: "Field", name: str) -> None:
        super().__init__(field, name)
        self._flipped = False
        self._flicker = IDLE

    def looks_clear(self) -> bool:
        raise NotImplementedError

    def broke(self, now: float, fault: Fault) -> None:
        if fault.kind == "flicker":
            self._flicker.cancel()
            self._flipped = False
            self._flip(now)

    def mended(self, now: float, faults: list[Fault]) -> None:
        if "flicker" not in self.faults:
            self._flicker.cancel()
            self._flipped = False

    def _flip(self, now: float) -> None:
        self._flipped = not self._flipped
        self._flicker = self.field.schedule(now + self.amount("flicker", FLICKER_TIME), self._flip)
        self.update(now)

    def update(self, now: float) -> None:
        if "stuck-occupied" in self.faults or "stuck-clear" in self.faults:
            self.report(now, "J", "stuck-clear" in self.faults)
        else:
            self.report(now, "J", self.looks_clear() != self._flipped)
        super().update(now)
