"""Level crossings: closed for routes and on command, and opened behind the train."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

from bench.virtual.element import Echo, Element, Frame, View
from bench.virtual.sections import Section
from field_sim import layout

if TYPE_CHECKING:
    from bench.virtual.routes import Route


class Crossing(Element):
    def __init__(self, frame: Frame, plan: layout.Crossing, among: Mapping[str, Section]) -> None:
        super().__init__(frame, plan.name)
        self.sections = [among[name] for name in plan.sections if name in among]
        self._approach = [among[name] for name in plan.approach if name in among]
        for section in self.sections:
            section.crossings.append(self)
        self.routes: list[Route] = []
        self.let_go: list[Route] = []
        """Routes for which a defect no longer keeps it closed."""
        self.closed_by_operator = False
        self.state = "open"
        self._plan = plan
        self._under_train: list[Section] = []
        self._warning = Echo(frame.practice.lamp_proving)
        self._commanded_at = -math.inf
        self._due = -math.inf
        """From then on it has failed unless it is proved as commanded."""
        self._clear_of_traffic = math.inf
        """With no input for barriers that are down, it counts as closed from then on."""

    @property
    def failed(self) -> bool:
        return self.lost or self.state == "failed"

    def strike_in(self, approach: list[Section]) -> list[Section]:
        """Those that close it for a route with that approach; none if the route itself does."""
        if (self._plan.closes or self.frame.practice.crossing_closes) == "route":
            return []
        own = self._approach[: 1 if "crossing-approach-short" in self.defects else None]
        return [section for section in own or approach if section.detected]

    def leave(self, route: "Route", sections: list[Section]) -> None:
        """A route lets go. It stays closed until those of `sections` that are occupied clear."""
        self.routes.remove(route)
        if self._warning.on:
            self._under_train += [section for section in sections if section.occupied]
        self.touch()

    def step(self, now: float) -> None:
        self._under_train = [section for section in self._under_train if section.occupied]
        wanted = (
            self.closed_by_operator
            or bool(self._under_train)
            or any(self._closes_for(route) for route in self.routes)
            or (self._warning.on and "crossing-never-opens" in self.defects)
        )
        if wanted != self._warning.on:
            self._warning.command(now, wanted)
            self._commanded_at = now
            travel = self._plan.barrier_time if self._plan.barriers else 0.0
            warning = self._plan.warning_time if wanted and self._plan.barriers else 0.0
            self._due = now + warning + travel + self.frame.practice.start_limit
            self._clear_of_traffic = math.inf
            self.drive("W", wanted)
        self._warning.hear(now, self._proved(closed=True))
        if not self._warning.settled:
            self.wake_at(self._warning.deadline)
        if self._warning.settled and self._proved(closed=wanted):
            self.state = self._close(now) if wanted else "open"
            # Barriers that were just reaching the top may yet put the lights out for a moment.
            sure = self._commanded_at + self.frame.practice.reaction
            if self.state == "warning" and now < sure:
                self.wake_at(sure)
            else:
                self._due = -math.inf
            return
        self._clear_of_traffic = math.inf
        if now < self._due:
            self.state = "warning"
            self.wake_at(self._due)
        else:
            self.state = "failed"

    def view(self) -> View:
        return {"state": self.state}

    def alarms(self) -> tuple[str, ...]:
        return ("crossing-failure",) if self.failed else ()

    def _close(self, now: float) -> str:
        plan = self._plan
        since = self._commanded_at if plan.barriers else now
        if plan.signal_delay is not None:
            ripe = since + plan.signal_delay
        elif plan.barriers and "KD" in self.ins:
            ripe = now
        else:
            # KU tells only that the barriers have left the top.
            falling = plan.barrier_time if plan.barriers and "KU" in self.ins else 0.0
            ripe = max(since + plan.closing_time, now + falling)
        self._clear_of_traffic = min(self._clear_of_traffic, ripe)
        if now >= self._clear_of_traffic or "crossing-not-timed" in self.defects:
            return "closed"
        self.wake_at(self._clear_of_traffic)
        return "warning"

    def _closes_for(self, route: "Route") -> bool:
        if "crossing-closes-late" in self.defects:
            return route.passage.entered
        if "crossing-opens-early" in self.defects:
            return not route.passage.entered
        if "crossing-never-closes" in self.defects or route in self.let_go:
            return False
        return self in route.closing

    def _proved(self, *, closed: bool) -> bool:
        """An input that the I/O table lacks is taken to follow the command."""
        on = self._warning.on
        if self.lost or self.read("KW", on) != closed:
            return False
        if not self._plan.barriers:
            return True
        return self.read("KD", on) == closed and self.read("KU", not on) != closed
