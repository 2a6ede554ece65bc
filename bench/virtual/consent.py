"""The consent of a single line: asking for it, granting it, and keeping it under a train."""

import math
from typing import TYPE_CHECKING

from bench.virtual.element import CYCLE, Element, Frame, PlainInput, Refusal
from bench.virtual.pins import PLAIN
from bench.virtual.sections import Section
from field_sim.layout import Line

if TYPE_CHECKING:
    from bench.virtual.routes import Route


class Consent(Element):
    def __init__(
        self, frame: Frame, line: Line, sections: list[Section], wires: dict[str, PlainInput]
    ) -> None:
        super().__init__(frame, f"line {line.name}")
        self.outs = {role: frame.pinout.outputs[role][PLAIN] for role in (line.ask, line.grant)}
        self.line = line
        self.routes: list[Route] = []
        """Those that are set towards the line."""
        self.granting = False
        self._asking = False
        self._until = -math.inf
        self._sections = sections
        self._held, self._asked = wires[line.held], wires[line.asked]
        followed: list[Section | PlainInput] = [*sections, self._held, self._asked]
        for element in followed:
            element.protectors.append(self)

    def ask(self, now: float) -> None:
        """ZTS."""
        if reason := self._against_asking():
            raise Refusal(reason)
        self._asking, self._until = True, now + CYCLE + self.line.lapse
        self.touch()

    def grant(self, now: float) -> None:
        """UTS."""
        if reason := self._against_granting():
            raise Refusal(reason)
        self.granting, self._until = True, now + CYCLE + self.line.lapse
        self.touch()

    def step(self, now: float) -> None:
        line = self.line
        self._asking &= now < self._until and not self._against_asking()
        # A pulse that has gone out cannot be taken back, so routes wait for the answer anyway.
        unhindered = not self._against_granting()
        self.granting &= now < self._until and (self._held.has(1) if line.pulse else unhindered)
        drops = self._until - line.lapse + (line.pulse or line.lapse)
        self.drive(line.ask, self._asking and now < drops)
        self.drive(line.grant, self.granting and unhindered and now < drops)
        if self._asking or self.granting:
            self.wake_at(drops if now < drops else self._until)

    def _against_asking(self) -> str | None:
        return None if self._held.has(0) else f"the consent of {self.line.name} is not away"

    def _against_granting(self) -> str | None:
        if not (self._held.has(1) and (self._asked.has(1) or self.line.grants == "unasked")):
            return f"the consent of {self.line.name} is not held, or not asked for"
        if self.routes and "consent-given-under-route" not in self.defects:
            return f"route {self.routes[0].name} is set towards {self.line.name}"
        for section in self._sections:
            if section.occupied and "consent-given-under-train" not in self.defects:
                return f"section {section.name} is occupied"
        return None
