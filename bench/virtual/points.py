"""Points and derailers: throwing, supervision of the throw, and the cut-through."""

import math
from typing import TYPE_CHECKING

from bench.virtual.element import CYCLE, Element, Frame, Refusal, View
from bench.virtual.sections import Section
from field_sim import layout
from field_sim.layout import Position

if TYPE_CHECKING:
    from bench.virtual.local import Panel
    from bench.virtual.routes import Route


class Point(Element):
    def __init__(self, frame: Frame, plan: layout.Point, section: Section) -> None:
        super().__init__(frame, plan.name)
        self.plan = plan
        self.section = section
        self.derailer = plan.kind == "derailer"
        self.partner: Point | None = None
        self.panels: list[Panel] = []
        self.routes: list[Route] = []
        self.emergency_locked = False
        self.cut_through = False
        self.position: Position | None = None
        """As detected."""
        self.target: Position | None = None
        """Of the throw under way."""
        self._failure: str | None = None
        self._began = -math.inf
        self._started = False
        self._reversed = False
        self._forced = False
        self._hold_until = -math.inf
        self._local_request: Position | None = None
        self._stored: Position | None = None

    @property
    def locked(self) -> bool:
        return bool(self.routes) or self.emergency_locked or self.section.emergency_locked

    @property
    def handed_over(self) -> bool:
        """A panel has it, or has been offered it."""
        if "local-control-ignored" in self.defects:
            return False
        return any(not panel.central for panel in self.panels)

    @property
    def heading(self) -> Position | None:
        """Where it is going, or else where it lies."""
        return self.target or self.position

    @property
    def stored(self) -> Position | None:
        """The throw that a defect keeps for later."""
        return self._stored

    def sense(self) -> None:
        position = self._read_pair("KP", "KM")
        if self.plan.detection == "none":
            position = self.plan.home  # A route has the word of its key lock for that.
        elif position and self.plan.detection == "partner":
            position = self._across(position)
        if position is None and "keeps-position" in self.defects:
            position = self.position
        if "both-detections-accepted" in self.defects and self.read("KP"):
            position = "plus"
        if position != self.position:
            self.position = position
            self._failure = None

    def movers(self, target: Position) -> "dict[Point, Position]":
        """Of this point and the one coupled to it, those that must move, and where to."""
        pair = {self: target}
        if self.partner and "coupled-point-left" not in self.defects:
            blind = "coupled-same-way" in self.defects
            pair[self.partner] = target if blind else self._across(target)
        movers = {point: to for point, to in pair.items() if point.heading != to}
        return pair if movers and self._one_motor else movers

    def _across(self, position: Position) -> Position:
        """From one point of the pair to the other."""
        if not self.plan.opposite:
            return position
        return "minus" if position == "plus" else "plus"

    @property
    def _one_motor(self) -> bool:
        return any(p.plan.motor == "partner" for p in (self, self.partner) if p)

    @property
    def _blades(self) -> "list[Point]":
        """Those that its KP and KM report."""
        second = self.partner
        return [self, second] if second and second.plan.detection == "partner" else [self]

    def check_free(self, *, emergency: bool = False, by_operator: bool = False) -> None:
        """Refuse unless a throw may start."""
        if self.plan.by_hand:
            raise Refusal(f"{self.name} is worked by hand")
        if self.plan.motor == "partner" and "second-blades-unchecked" in self.defects:
            return
        if self.lost:
            raise Refusal(f"the inputs of {self.name} are lost")
        routes = self.routes
        if "throw-in-cancel-delay" in self.defects:
            routes = [route for route in routes if not route.cancelled]
        if routes and not (by_operator and "throw-while-locked" in self.defects):
            raise Refusal(f"{self.name} is locked by route {routes[0].name}")
        if self.emergency_locked or self.section.emergency_locked:
            raise Refusal(f"{self.name} is under emergency locking")
        if self.cut_through:
            raise Refusal(f"{self.name} is cut through")
        if self.handed_over:
            raise Refusal(f"{self.name} is under local control")
        if self.section.occupied and not emergency and "throw-under-train" not in self.defects:
            raise Refusal(f"section {self.section.name} is occupied")

    def operate(self, now: float, target: Position, *, emergency: bool) -> None:
        """S+, S-, NS+ or NS-."""
        movers = self.movers(target)
        pair = filter(None, (self, self.partner))
        if (
            emergency
            and self.frame.practice.ns_on == "occupied"
            and not any(p.section.occupied for p in pair)
        ):
            raise Refusal(f"section {self.section.name} is clear")
        if "stored-throw" in self.defects:
            waits = self.section.occupied and not (emergency or self.locked or self.cut_through)
            self._stored = target if waits else None
        for point in movers:
            point.check_free(emergency=emergency, by_operator=True)
        for point in filter(None, (self, self.partner)):
            point._failure = None
            point.touch()
        if ("emergency-throw-ignored" if emergency else "throw-ignored") not in self.defects:
            for point, to in movers.items():
                point.throw(now + CYCLE, to, forced=emergency)

    def throw(self, start: float, target: Position, *, forced: bool = False) -> None:
        """Command it from `start` on, with no checks."""
        # Inputs come late. After a quick or a repeated reversal, the detection of the target may
        # date from before the point left it, so the command is held until that would have shown.
        doubtful = self.target is not None and (self._reversed or self.position == target)
        self._hold_until = start + self.frame.practice.start_limit if doubtful else -math.inf
        self._reversed = self.target is not None
        self._started = self.position in (None, target)
        self._began = start
        self._forced = forced
        self._failure = None
        self.target = target
        self.touch()

    def set_emergency_lock(self, on: bool) -> None:
        if on and self.handed_over:
            raise Refusal(f"{self.name} is under local control")
        self.emergency_locked = on
        self.touch()

    def clear_cut_through(self) -> None:
        """ZRV. If the cause still stands, it stays registered."""
        point = self.partner if self.partner and self.plan.detection == "partner" else self
        point.cut_through = point.cut_through and point._looks_trailed()
        point.touch()

    def step(self, now: float) -> None:
        self._follow_panel(now)
        if self.partner and self.plan.detection == "partner":
            self.partner.touch()  # It watches this section too.
        if self._stored and not self.section.occupied:
            stored, self._stored = self._stored, None
            if not self.locked and self.heading != stored:
                self.throw(now, stored)
        if self.target:
            self._supervise(now)
        if self._looks_trailed():
            self.cut_through = "no-cut-through" not in self.defects
        elif "cut-through-forgotten" in self.defects:
            self.cut_through = False
        self.drive("SP", self.target == "plus")
        self.drive("SM", self.target == "minus")
        self.drive("BS", self.target is not None)

    def view(self) -> View:
        return {"position": self.position or "unknown", "locked": self.locked}

    def alarms(self) -> tuple[str, ...]:
        alarms = [self._failure] if self._failure else []
        if self.plan.detection == "partner":
            return ()
        if self.heading is None:
            alarms.append("detection-lost")
        if self.cut_through:
            alarms.append("cut-through")
        return tuple(alarms)

    def _read_pair(self, plus: str, minus: str) -> Position | None:
        is_plus = self.read(plus)
        if self.lost or is_plus == self.read(minus):
            return None
        return "plus" if is_plus else "minus"

    def _looks_trailed(self) -> bool:
        if self.heading or self.lost or self.plan.detection == "partner":
            return False
        return any(p.section.occupied and not p.section.lost for p in self._blades)

    def _follow_panel(self, now: float) -> None:
        if not self.panels or self.plan.by_hand:
            return
        request = self._read_pair("LP", "LM") if any(p.working for p in self.panels) else None
        if request and request != self._local_request:
            movers = self.movers(request)
            held = self._one_motor and any(point.locked for point in movers)
            for point, to in movers.items():
                if not (point.locked or held):
                    point.throw(now, to, forced=True)
        self._local_request = request

    def _supervise(self, now: float) -> None:
        practice = self.frame.practice
        start_by = self._began + practice.start_limit
        arrive_by = self._began + practice.throw_limit
        self._started = self._started or self.position in (None, self.target)
        if self.position == self.target:
            if now >= self._hold_until:
                self.target = None
            else:
                self.wake_at(self._hold_until)
        elif "no-run-on" in self.defects and self.section.occupied and not self._forced:
            self.target = None
        elif not self._started and now >= start_by:
            self.target = None
            self._failure = None if "no-start-alarm" in self.defects else "not-moving"
        elif now >= arrive_by:
            self.target = None
            self._failure = "not-arrived"
        else:
            self.wake_at(arrive_by if self._started else min(start_by, arrive_by))
