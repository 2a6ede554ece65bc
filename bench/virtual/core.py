"""The interlocking as a pure state machine: no I/O and no clock, time is an argument."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any

from bench.virtual.commands import UNKNOWN, Desk
from bench.virtual.defects import check_defects
from bench.virtual.element import CYCLE, Element, Frame, Refusal
from bench.virtual.elements import Elements
from bench.virtual.pins import pinout_of
from bench.virtual.points import Point
from bench.virtual.screen import Screen
from bench.virtual.sections import Section
from bench.virtual.signals import Distant, Signal
from field_sim.layout import Station


class Interlocking:
    """Call `advance` when `next_due` has come. Between cycles, outputs and screen stand still."""

    def __init__(self, station: Station, *, defects: Collection[str] = (), now: float = 0.0):
        self._frame = Frame(pinout_of(station), station.practice, check_defects(defects))
        self._elements = Elements(station, self._frame)
        self._desk = Desk(self._elements)
        self._screen = Screen(station.practice)
        self._shown = False
        self._shut_down: str | None = None
        self.inputs = self._frame.inputs
        self.outputs = self._frame.outputs
        self.next_due = now + CYCLE
        for element in self._elements.by_name.values():
            element.sense()
            element.touch()

    def set_inputs(self, now: float, levels: Mapping[int, int]) -> None:
        """Numbers beyond the I/O table are ignored."""
        changed = []
        for number, level in levels.items():
            if 0 < number <= len(self.inputs) and self.inputs[number - 1] != bool(level):
                self.inputs[number - 1] = bool(level)
                changed.append(number - 1)
        self._sense(now, changed)

    def set_lost(self, now: float, numbers: Collection[int]) -> None:
        """All the inputs that are lost now."""
        frame = self._frame
        lost = frozenset(number - 1 for number in numbers)
        if "total-io-loss-ignored" in frame.defects and lost >= frame.pinout.readers.keys():
            lost = frozenset()
        changed = sorted(lost ^ frame.lost)
        frame.lost = lost
        for element in self._readers(changed):
            element.lost = any(not lost.isdisjoint(pins) for pins in element.ins.values())
            if "restart-drops-locking" in frame.defects and isinstance(element, Point):
                while element.routes and not element.lost:
                    del element.routes.pop().points[element]
        self._sense(now, changed)

    def command(self, now: float, unit: str, command: str, to: str = "") -> str | None:
        """The reason for a refusal, or None."""
        action = self._desk.action(now, unit, command, to)
        return UNKNOWN if action is None else self._carry_out(now, action)

    def ask_for(self, now: float, route: str) -> str | None:
        """Set a route of the table, whichever way the operator link asks for routes."""
        plan = self._elements.station.routes[route]
        return self._carry_out(now, lambda: self._desk.ask(now, [plan]))

    @property
    def elements(self) -> Elements:
        return self._elements

    def _carry_out(self, now: float, action: Callable[[], None]) -> str | None:
        if self._shut_down is not None:
            return f"the unit has shut down: {self._shut_down}"
        try:
            action()
        except Refusal as refusal:
            return str(refusal)
        self._run_soon(now)
        return None

    def shut_down(self, reason: str) -> None:
        """Drop every relay, for good."""
        if self._shut_down is not None:
            return
        self._shut_down = reason
        self.next_due = math.inf
        self.outputs[:] = self._frame.pinout.output_inverts
        self._shown = True
        for name, element in self._elements.by_name.items():
            view = element.view()
            if isinstance(element, Section):
                view = {"colour": "violet"}
            elif isinstance(element, Signal | Distant):
                view = {"colour": "red"}
            elif name in self._elements.points:
                view = {"position": "unknown", "locked": True}
            self._screen.show(name, view)
        self._screen.show(self._elements.station.name, None, ("shut-down",))

    def screen(self) -> dict[str, Any]:
        """The same object for as long as nothing changes; not to be modified."""
        if not self._shown:
            self._shown = True
            for name, element in self._elements.by_name.items():
                self._screen.show(name, element.view())
        return self._screen.picture()

    def screen_changes(self) -> tuple[dict[str, Any], dict[str, tuple[str, ...]] | None] | None:
        if not self._shown:
            self.screen()
        return self._screen.changes()

    def advance(self, now: float) -> None:
        """Run each cycle that is due by `now`, at its own time."""
        while self.next_due <= now:
            self._cycle(self.next_due)

    def _readers(self, indexes: Iterable[int]) -> list[Element]:
        readers, elements = self._frame.pinout.readers, self._elements.by_name
        names = dict.fromkeys(name for index in indexes for name in readers.get(index, ()))
        return [elements[name] for name in names if name in elements]

    def _sense(self, now: float, indexes: Iterable[int]) -> None:
        for element in self._readers(indexes):
            element.sense()
            element.touch()
            self._run_soon(now)

    def _run_soon(self, now: float) -> None:
        if self._shut_down is None:
            self.next_due = min(self.next_due, now + CYCLE)

    def _cycle(self, now: float) -> None:
        dirty, timers, routes = self._frame.dirty, self._frame.timers, self._desk.routes
        dirty.update((element, None) for element, when in timers.items() if when <= now)
        stepped: dict[Element, None] = {}
        # Routes judge by this cycle's points and crossings, and signals by this cycle's routes.
        while batch := [e for e in dirty if not isinstance(e, Signal | Distant)]:
            self._step(now, batch, stepped)
        for route in list(routes.values()):
            route.step(now)
            if route.released:
                del routes[route.name]
        while dirty:
            self._step(now, list(dirty), stepped)
        self._screen.refresh(stepped)
        self._shown = True
        dues = (*timers.values(), *(route.wakes for route in routes.values()))
        self.next_due = min(dues, default=math.inf)
        if self._desk.set_stored(now):
            self._run_soon(now)

    def _step(self, now: float, batch: list[Element], stepped: dict[Element, None]) -> None:
        for element in batch:
            del self._frame.dirty[element]
            self._frame.timers.pop(element, None)
            element.step(now)
            stepped[element] = None
