"""Points that the unit must have registered as cut through."""

from bench.monitors.plan import Plan
from bench.monitors.rules import NEVER
from bench.monitors.wires import Wires


class CutThroughs:
    """A point's section is occupied, it has no detection, and no throw is commanded."""

    def __init__(self, plan: Plan, wires: Wires) -> None:
        self._plan, self._wires = plan, wires
        self._reaction = plan.station.practice.reaction
        self._looks_so: dict[str, float] = {}
        """Since when each has surely looked so."""
        self._registered: dict[str, float] = {}

    def follow(self, point: str, earliest: float, latest: float, *, blind: bool = False) -> None:
        """After a change, between those instants, of anything that bears on it."""
        if not blind and self._looks_trailed(point):
            self._looks_so.setdefault(point, latest)
            return
        since = self._looks_so.pop(point, NEVER)
        if since + self._reaction <= earliest:
            self._registered.setdefault(point, since)

    def cleared(self, point: str, given: float) -> None:
        """ZRV. If the cause still stands, it is registered anew."""
        self._registered.pop(point, None)
        if point in self._looks_so:
            self._looks_so[point] = given

    def forget(self) -> None:
        self._registered.clear()

    def since(self, point: str) -> float:
        """NEVER unless it is registered, and its cause has ended."""
        return self._registered.get(point, NEVER)

    def points(self) -> list[str]:
        return list(self._registered)

    def _looks_trailed(self, point: str) -> bool:
        plan, wires = self._plan, self._wires
        points = plan.station.points
        blades = [points[name] for name in plan.points_by(point) if points[name].known_as == point]
        track = [wire for each in blades for wire in plan.inputs(each.section, "J")]
        plus, minus = plan.inputs(point, "KP"), plan.inputs(point, "KM")
        if not (plus and minus) or all(map(wires.value, track)):
            return False
        if any(map(wires.is_lost, (*track, *plus, *minus))):
            return False
        coils = (*plan.outputs(point, "SP"), *plan.outputs(point, "SM"))
        undetected = all(map(wires.value, plus)) == all(map(wires.value, minus))
        return undetected and not any(map(wires.value, coils))
