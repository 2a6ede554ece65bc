"""A section whose heads count axles in and out."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, ClassVar

from field_sim.elements.base import Fault, FaultKind
from field_sim.elements.section import DetectedSection
from field_sim.timers import IDLE

if TYPE_CHECKING:
    from field_sim.field import Field

HAND_AXLES = 4
"""`occupy` and `vacate` move one four-axle vehicle."""
ROCK_TIME = 0.5
ROCKS = 3


class AxleCounter(DetectedSection):
    """It knows only its count, never who is really in the section."""

    FAULTS: ClassVar[Mapping[str, FaultKind]] = {
        **DetectedSection.FAULTS,
        "miscount": FaultKind("misses axles on their way out", takes="count"),
        "failed-head": FaultKind("counts nothing, is disturbed, and refuses a reset"),
        "rocking": FaultKind("a wheel rocks on a head until it is disturbed", takes="time"),
    }

    def __init__(self, field: "Field", name: str) -> None:
        super().__init__(field, name)
        self.count = 0
        self.disturbed = False
        """It no longer trusts its count, and reports occupied until it is reset."""
        self._last_went_in = False
        self._to_miss = 0
        self._reset_held = bool(self.coils.get("RES"))
        self._reset_by_hand = False  # With no RES, whoever repairs it resets it once it is empty.
        self._rocking = IDLE

    def looks_clear(self) -> bool:
        return self.count == 0 and not self.disturbed

    def count_axle(self, now: float, head: str, direction: int) -> None:
        now = self.field.advance(now)
        self._count(direction)
        self.update(now)

    def occupy(self, now: float, by: str = "") -> None:
        if by not in self.by_hand:
            self._count(HAND_AXLES)
        super().occupy(now, by)

    def vacate(self, now: float, by: str | None = None) -> None:
        self._count(-HAND_AXLES * (len(self.by_hand) if by is None else by in self.by_hand))
        super().vacate(now, by)

    def _count(self, axles: int) -> None:
        if not axles or "failed-head" in self.faults:
            return
        missed = min(self._to_miss, max(-axles, 0))
        self._to_miss -= missed
        self._last_went_in = axles > 0
        self.count += axles + missed
        self.disturbed |= self.count < 0

    def _zero(self) -> None:
        self.count, self.disturbed, self._last_went_in = 0, False, False
        self._arm_miscount()

    def _arm_miscount(self) -> None:
        self._to_miss = int(self.amount("miscount", 1)) if "miscount" in self.faults else 0

    def broke(self, now: float, fault: Fault) -> None:
        super().broke(now, fault)
        if fault.kind == "miscount":
            self._arm_miscount()
        elif fault.kind == "failed-head":
            self.disturbed = True
        elif fault.kind == "rocking" and not self._rocking.pending:
            self._rock(2 * ROCKS - 1, now)

    def _rock(self, moves_left: int, now: float) -> None:
        """The wheel goes in on odd moves and back on even ones; its last return is not trusted."""
        self.count += 1 if moves_left % 2 else -1
        self.disturbed |= moves_left == 0
        if moves_left:
            when = now + self.amount("rocking", ROCK_TIME)
            self._rocking = self.field.schedule(when, partial(self._rock, moves_left - 1))
        self.update(now)

    def mended(self, now: float, faults: list[Fault]) -> None:
        super().mended(now, faults)
        if "miscount" not in self.faults:
            self._to_miss = 0
        if "rocking" not in self.faults and self._rocking.pending:
            self._rocking.cancel()
            self.disturbed = True
        if "RES" not in self.coils:
            self._reset_by_hand |= any(f.kind not in DetectedSection.FAULTS for f in faults)

    def restore(self, now: float) -> None:
        self.by_hand.clear()
        self._zero()
        super().restore(now)

    def _reset(self) -> None:
        if "failed-head" in self.faults or self._rocking.pending:
            return
        if self.disturbed or not self._last_went_in:
            self._zero()

    def update(self, now: float) -> None:
        held = bool(self.coils.get("RES"))
        if held and not self._reset_held:
            self._reset()
        self._reset_held = held
        if self._reset_by_hand and not (self.trains or self.by_hand):
            self._reset_by_hand = False
            self._reset()
        super().update(now)
