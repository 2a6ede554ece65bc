"""Parallel and series track circuits."""

from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, ClassVar

from field_sim.elements.base import FaultKind
from field_sim.elements.section import DetectedSection
from field_sim.timers import Timer

if TYPE_CHECKING:
    from field_sim.field import Field


class TrackCircuit(DetectedSection):
    FAULTS: ClassVar[Mapping[str, FaultKind]] = {
        **DetectedSection.FAULTS,
        "broken": FaultKind("no current: a parallel circuit reports occupied, a series one clear"),
    }

    def __init__(self, field: "Field", name: str) -> None:
        super().__init__(field, name)
        self._no_shunt: dict[Hashable, Timer] = {}  # A train is unseen while its timer runs.

    def lose_shunt(self, now: float, who: Hashable, seconds: float) -> None:
        now = self.field.advance(now)
        if who in self._no_shunt:
            self._no_shunt[who].cancel()
        self._no_shunt[who] = self.field.schedule(now + seconds, self.update)
        self.update(now)

    def restore(self, now: float) -> None:
        while self._no_shunt:
            self._no_shunt.popitem()[1].cancel()
        super().restore(now)

    def looks_clear(self) -> bool:
        if "broken" in self.faults:
            return self.spec.detection == "series"
        unseen = self._no_shunt
        return not self.by_hand and all(w in unseen and unseen[w].pending for w in self.trains)
