"""A level crossing: warning lights, and barriers if it has them."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, ClassVar

from field_sim.elements.base import Element, FaultKind, only_if
from field_sim.elements.travel import Travel
from field_sim.timers import Timer

if TYPE_CHECKING:
    from field_sim.field import Field

_UP, _DOWN = 0.0, 1.0
_with_barriers = only_if(lambda station, name: station.crossings[name].barriers)


class LevelCrossing(Element):
    STATES = ("open", "warning", "closing", "closed", "opening")
    FAULTS: ClassVar[Mapping[str, FaultKind]] = {
        "burnt-lamp": FaultKind("the warning lights do not prove"),
        "stuck-barrier": FaultKind("the barriers stay where they are", _with_barriers),
        "slow-barrier": FaultKind("the barriers take too long", _with_barriers, "time"),
        "broken-barrier": FaultKind("a boom is off: neither up nor down proves", _with_barriers),
    }

    def __init__(self, field: "Field", name: str) -> None:
        super().__init__(field, name)
        self.spec = field.station.crossings[name]
        self._barriers = Travel(field, _UP, self.update)
        self._warning: Timer | None = None  # Set while the lights are on; runs for warning_time.

    def update(self, now: float) -> None:
        close = bool(self.coils.get("W"))
        if close and self._warning is None:
            self._warning = self.field.schedule(now + self.spec.warning_time, self.update)
        warned = self._warning is not None and not self._warning.pending
        if "stuck-barrier" in self.faults:
            self._barriers.stop(now)
        else:
            self._barriers.run(now, _DOWN if close and warned else _UP, self._stroke())
        up, down = self._barriers.rests_at(_UP), self._barriers.rests_at(_DOWN)
        if up and not close and self._warning:  # The lights stay on until the barriers are up.
            self._warning.cancel()
            self._warning = None
        whole = "broken-barrier" not in self.faults
        self.report(now, "KW", self._warning is not None and "burnt-lamp" not in self.faults)
        self.report(now, "KD", down and whole)
        self.report(now, "KU", up and whole)
        if up:
            self.show(now, "warning" if close else "open")
        else:
            self.show(now, "closed" if down else "closing" if close else "opening")

    def _stroke(self) -> float:
        if "slow-barrier" in self.faults:
            return self.amount("slow-barrier", 4 * self.spec.barrier_time)
        return self.spec.barrier_time if self.spec.barriers else 0.0
