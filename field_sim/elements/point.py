"""A point or a derailer, with its machine and its detection."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, ClassVar

from field_sim.elements.base import Element, Fault, FaultKind, only_if
from field_sim.elements.travel import Travel
from field_sim.layout import Position

if TYPE_CHECKING:
    from field_sim.field import Field

_PLACE = {"plus": 0.0, "minus": 1.0}
_MIDDLE = 0.5
_OBSTACLE = 0.1
"""The part of the stroke that an obstacle takes up."""
_with_motor = only_if(lambda station, name: station.points[name].motor == "own")
_detected = only_if(lambda station, name: station.points[name].detection != "none")


class Point(Element):
    STATES = ("plus", "minus", "moving", "between")
    FAULTS: ClassVar[Mapping[str, FaultKind]] = {
        "stuck": FaultKind("the motor does not run", _with_motor),
        "jammed": FaultKind("seizes in mid-travel", _with_motor),
        "obstructed": FaultKind("cannot reach the far end, but can go back", _with_motor),
        "slow": FaultKind("a throw takes too long", _with_motor, takes="time"),
        "no-detection": FaultKind("KP and KM are 0", _detected, replaces=("both-detections",)),
        "both-detections": FaultKind("KP and KM are 1", _detected, replaces=("no-detection",)),
        "cut-through": FaultKind("a vehicle stands on it and has forced it open"),
    }

    def __init__(self, field: "Field", name: str) -> None:
        super().__init__(field, name)
        self.spec = field.station.points[name]
        self._blades = Travel(field, _PLACE[self.spec.home], self.update)
        self._reach = (0.0, 1.0)  # How far an obstacle lets the blades go each way.
        self._repaired_at = _PLACE[self.spec.home]  # Their end once a cut-through is repaired.
        self._trailed_to: Position | None = None
        partner = field.station.points.get(self.spec.coupled or "")
        self._moves = partner.name if partner and partner.motor == "partner" else None
        """The second set of blades on its motor."""

    @property
    def lies(self) -> Position | None:
        """Where the blades really are, whatever the detection says."""
        if self._blades.rests_at(0.0):
            return "plus"
        return "minus" if self._blades.rests_at(1.0) else None

    def crank(self, now: float, position: Position) -> None:
        """Put the blades at an end by hand."""
        self._blades.put(_PLACE[position])
        if self._moves:
            self._second._blades.put(_PLACE[self.spec.partner_at(position)])
        self.update(now)

    def throw_by_hand(self, now: float, position: Position) -> str | None:
        """What a person does at a hand point. Returns None if it was done, or else why not."""
        now = self.field.advance(now)
        key = self.spec.key_lock
        if key and self.field.states[key, "state"] != "out":
            return f"its key is in {key}"
        for name, way in self.spec.pair_at(position).items():
            self.field.elements[name].crank(now, way)
        return None

    @property
    def _second(self) -> "Point":
        """The point that is coupled to it."""
        point: Point = self.field.elements[self.spec.coupled or ""]
        return point

    def trail(self, now: float, position: Position) -> None:
        """A train forces the blades over to `position`, which is a cut-through."""
        now = self.field.advance(now)
        self._trailed_to = position
        self.field.inflict(now, Fault(self.name, "cut-through", (), self.name, "cut-through"))

    def broke(self, now: float, fault: Fault) -> None:
        place = self._blades.place(now)
        if fault.kind == "obstructed" and self._reach == (0.0, 1.0):
            to_minus = self._blades.goal > place if self._blades.moving else place < _MIDDLE
            self._reach = (0.0, 1 - _OBSTACLE) if to_minus else (_OBSTACLE, 1.0)
        elif fault.kind == "cut-through" and self._trailed_to:
            self._repaired_at, self._trailed_to = _PLACE[self._trailed_to], None
            self._blades.put(self._repaired_at)
        elif fault.kind == "cut-through":
            if place != _MIDDLE:
                self._repaired_at = float(place > _MIDDLE)
            self._blades.put(_MIDDLE)
            self.field.elements[self.spec.section].occupy(now, by=self.name)

    def mended(self, now: float, faults: list[Fault]) -> None:
        if "obstructed" not in self.faults:
            self._reach = (0.0, 1.0)
        if any(fault.kind == "cut-through" for fault in faults):
            self._blades.put(self._repaired_at)
            self.update(now)
            self.field.elements[self.spec.section].vacate(now, by=self.name)

    def restore(self, now: float) -> None:
        if self.spec.detection == "none":  # Its key goes back into the lock.
            self.crank(now, self.spec.home)
        elif self.lies is None and not self._blades.moving and self.spec.motor != "partner":
            self.crank(now, "minus" if self._blades.place(now) > _MIDDLE else "plus")

    def update(self, now: float) -> None:
        if self.spec.motor == "partner":
            return self._second.update(now)
        pair = [self, self._second] if self._moves else [self]
        goal = None if "cut-through" in pair[-1].faults else self._goal(now)
        if goal is None:
            self._blades.stop(now)
        else:
            self._blades.run(now, goal, self._stroke())
        for second in pair[1:]:
            if "cut-through" in self.faults:  # Only the blades under the vehicle are forced.
                second._blades.stop(now)
            elif "cut-through" not in second.faults:
                second._blades.follow(self._blades, mirrored=self.spec.opposite)
        for point in pair:
            point._detect(now)
        for point in pair:
            point.show(now, point.lies or ("moving" if point._blades.moving else "between"))

    def _detect(self, now: float) -> None:
        """Blades with no relays of their own have their contacts in series with these."""
        seen, both = self._seen, "both-detections" in self.faults
        if self._moves and self._second.spec.detection == "partner":
            both |= "both-detections" in self._second.faults
            seen = seen if seen and self._second._seen == self.spec.partner_at(seen) else None
        self.report(now, "KP", both or seen == "plus")
        self.report(now, "KM", both or seen == "minus")

    @property
    def _seen(self) -> Position | None:
        return None if "no-detection" in self.faults or "cut-through" in self.faults else self.lies

    def _goal(self, now: float) -> float | None:
        """Where the motor takes the blades; None if they stay."""
        plus, minus = self.coils.get("SP", 0), self.coils.get("SM", 0)
        if plus == minus or not self.coils.get("BS", 1):
            return None
        if "stuck" in self.faults or "cut-through" in self.faults:
            return None
        place = self._blades.place(now)
        goal = max(self._reach[1], place) if minus else min(self._reach[0], place)
        if "jammed" not in self.faults or goal == place:
            return goal
        # A jam holds blades that it finds under way; others get as far as the middle.
        on_the_way = self._blades.moving and self._blades.goal == _MIDDLE
        if place in (0.0, 1.0) or (on_the_way and (place < _MIDDLE) == minus):
            return _MIDDLE
        return None

    def _stroke(self) -> float:
        if "slow" not in self.faults:
            return self.spec.throw_time
        limit = self.field.station.practice.throw_limit
        return self.amount("slow", max(1.5 * limit, 2 * self.spec.throw_time))
