"""A relay with a fault, on an input or an output."""

from collections import deque
from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, ClassVar

from field_sim.elements.base import Fault, FaultKind, Part
from field_sim.timers import IDLE, Timer

if TYPE_CHECKING:
    from field_sim.field import Field

DELAY = 1.5
BOUNCE_TIME = 0.15
"""Long for a contact, but a shorter pulse would not cross the link."""
BOUNCES = 2


class Contact(Part):
    """A value passes the delay, then the bounce; a stuck contact hides both."""

    FAULTS: ClassVar[Mapping[str, FaultKind]] = {
        "stuck-0": FaultKind("stays at 0", replaces=("stuck-1",)),
        "stuck-1": FaultKind("stays at 1", replaces=("stuck-0",)),
        "bounce": FaultKind("flips twice, now and after each change", takes="time"),
        "delay": FaultKind("every change comes late", takes="time"),
    }

    def __init__(self, field: "Field", value: int, deliver: Callable[[float, int], None]) -> None:
        super().__init__(field)
        self._deliver = deliver
        self._fed = self._arrived = value
        self._under_way: deque[tuple[float, Timer]] = deque()
        self._flips_left = 0  # The contact is on the wrong side while this is odd.
        self._bouncing = IDLE

    def feed(self, now: float, value: int) -> None:
        if value == self._fed:
            return
        self._fed = value
        if "delay" not in self.faults:
            self._arrive(value, now)
            return
        when = now + self.amount("delay", DELAY)
        if self._under_way:  # A shortened delay lets no change overtake an earlier one.
            when = max(when, self._under_way[-1][0])
        self._under_way.append((when, self.field.schedule(when, partial(self._late, value))))

    def _late(self, value: int, now: float) -> None:
        self._under_way.popleft()
        self._arrive(value, now)

    def _arrive(self, value: int, now: float) -> None:
        self._arrived = value
        self._bounce(2 * BOUNCES if "bounce" in self.faults else 0, now)

    def _bounce(self, flips: int, now: float) -> None:
        self._bouncing.cancel()
        self._flips_left = flips
        if flips:
            when = now + self.amount("bounce", BOUNCE_TIME)
            self._bouncing = self.field.schedule(when, partial(self._bounce, flips - 1))
        self.update(now)

    def broke(self, now: float, fault: Fault) -> None:
        if fault.kind == "bounce":
            self._bounce(2 * BOUNCES - 1, now)

    def mended(self, now: float, faults: list[Fault]) -> None:
        while self._under_way:
            self._under_way.pop()[1].cancel()
        self._arrive(self._fed, now)

    def update(self, now: float) -> None:
        if "stuck-0" in self.faults or "stuck-1" in self.faults:
            self._deliver(now, int("stuck-1" in self.faults))
        else:
            self._deliver(now, self._arrived ^ (self._flips_left % 2))
