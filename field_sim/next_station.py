"""The station at the far end of a single line, which gives and takes the line's consent."""

from functools import partial
from typing import TYPE_CHECKING

from field_sim.layout import Line
from field_sim.timers import Timer

if TYPE_CHECKING:
    from field_sim.field import Field


class NextStation:
    """It grants a line that is really clear. It takes any that it is granted, unjudged."""

    def __init__(self, field: "Field", line: Line) -> None:
        self._field, self._line = field, line
        self._answers: dict[str, Timer] = {}

    def hear(self, now: float, wire: str, value: int) -> None:
        """One of the unit's plain outputs has changed."""
        if wire not in (self._line.ask, self._line.grant):
            return
        if self._line.pulse and not value:
            return
        if timer := self._answers.pop(wire, None):
            timer.cancel()
        if value:
            when = now + self._line.answer_time
            self._answers[wire] = self._field.schedule(when, partial(self._answer, wire))

    def restore(self, now: float) -> None:
        while self._answers:
            self._answers.popitem()[1].cancel()

    def _answer(self, wire: str, now: float) -> None:
        field, line = self._field, self._line
        wires = field.station.wires_by_name
        del self._answers[wire]
        if wire == line.grant:
            field.sense(now, wires[line.held], 0)
            field.sense(now, wires[line.asked], 0)
        elif all(field.states[section, "state"] == "clear" for section in line.sections):
            field.sense(now, wires[line.held], 1)
