"""An electromagnetic lock that holds the key of a hand-worked point."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, ClassVar

from field_sim.elements.base import Element, Fault, FaultKind

if TYPE_CHECKING:
    from field_sim.field import Field


class KeyLock(Element):
    """What a person tries returns None if it was done, or else why it was not."""

    STATES = ("locked", "released", "out")
    FAULTS: ClassVar[Mapping[str, FaultKind]] = {
        "stuck": FaultKind("the magnet does not release the key"),
        "forced": FaultKind("the key is taken out by force, and stays out"),
        "no-detection": FaultKind("D is 0"),
    }

    def __init__(self, field: "Field", name: str) -> None:
        super().__init__(field, name)
        self._taken = False

    @property
    def _state(self) -> str:
        if self._taken or "forced" in self.faults:
            return "out"
        return "released" if self.coils.get("P") and "stuck" not in self.faults else "locked"

    def take_key(self, now: float) -> str | None:
        now = self.field.advance(now)
        if self._state != "released":
            return "the key is locked in" if self._state == "locked" else "the key is already out"
        self._taken = True
        self.update(now)
        return None

    def return_key(self, now: float) -> str | None:
        now = self.field.advance(now)
        if "forced" in self.faults:
            return "the lock has been forced"
        if not self._taken:
            return "the key is already in"
        for name, point in self.field.station.points.items():
            locks = point.key_lock == self.name and point.detection == "none"
            if locks and self.field.states[name, "state"] != point.home:
                return f"the key stays in {name} until it lies in {point.home}"
        self.restore(now)
        return None

    def broke(self, now: float, fault: Fault) -> None:
        if fault.kind == "forced":
            self._taken = False

    def restore(self, now: float) -> None:
        self._taken = False
        self.update(now)

    def update(self, now: float) -> None:
        self.report(now, "D", self._state == "locked" and "no-detection" not in self.faults)
        self.show(now, self._state)
