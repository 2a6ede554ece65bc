"""A local control panel: a switch that takes control, and two buttons for each point."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, ClassVar

from field_sim.changes import FieldError
from field_sim.elements.base import Element, FaultKind
from field_sim.layout import Position, Station
from field_sim.timers import IDLE, Timer
from field_sim.wire_index import wire_index

if TYPE_CHECKING:
    from field_sim.field import Field

PRESS_TIME = 1.0
_BUTTONS = {"plus": "LP", "minus": "LM"}


def buttons(station: Station, panel: str) -> list[tuple[str, ...]]:
    """The point and position of each button that is wired."""
    return [
        (point, position)
        for point in station.panels[panel].points
        for position, role in _BUTTONS.items()
        if wire_index(station).has(point, role)
    ]


def check_button(station: Station, panel: str, point: str, position: str) -> None:
    """Raise FieldError unless the panel has this button."""
    points = station.panels[panel].points
    if point not in points:
        raise FieldError(f"{panel} does not work {point}", point, points)
    if position not in _BUTTONS:
        raise FieldError(f"a point has no position {position}", position, _BUTTONS)
    if (point, position) not in buttons(station, panel):
        raise FieldError(f"the I/O table has no input {point}.{_BUTTONS[position]} for that button")


class Panel(Element):
    """What a person tries returns None if it was done, or else why it was not."""

    STATES = ("central", "offered", "local", "offered-back")
    FAULTS: ClassVar[Mapping[str, FaultKind]] = {
        "stuck": FaultKind("its switch cannot be turned either way"),
        "dead": FaultKind("no supply: T and every button are 0"),
        "stuck-button": FaultKind("a button stays pressed", buttons),
    }

    def __init__(self, field: "Field", name: str) -> None:
        super().__init__(field, name)
        self._buttons = buttons(field.station, name)
        self._taken = False
        self._given_back = False  # Since the present offer began.
        self._pressed: dict[tuple[str, ...], Timer] = {}
        self._closed: set[tuple[str, ...]] = set()

    def take(self, now: float) -> str | None:
        now = self.field.advance(now)
        if self._taken:
            return "it already has control"
        if not self.coils.get("O"):
            return "control is not offered"
        return self._turn(now)

    def give_back(self, now: float) -> str | None:
        now = self.field.advance(now)
        return self._turn(now) if self._taken else "it does not have control"

    def _turn(self, now: float) -> str | None:
        if "stuck" in self.faults:
            return "its switch is stuck"
        self._given_back, self._taken = self._taken, not self._taken
        self.update(now)
        return None

    def press(self, now: float, point: str, position: Position) -> None:
        """Buttons work whoever has control: it is for the unit to ignore them."""
        check_button(self.field.station, self.name, point, position)
        now = self.field.advance(now)
        for side in _BUTTONS:  # One hand works both of a point's buttons.
            self._pressed.get((point, side), IDLE).cancel()
        self._pressed[point, position] = self.field.schedule(now + PRESS_TIME, self.update)
        self.update(now)

    def restore(self, now: float) -> None:
        while self._pressed:
            self._pressed.popitem()[1].cancel()
        self._given_back |= self._taken
        self._taken = False
        self.update(now)

    def update(self, now: float) -> None:
        live = "dead" not in self.faults
        offered = bool(self.coils.get("O"))
        self._given_back &= offered
        self.report(now, "T", self._taken and live)
        for button in self._buttons:
            point, position = button
            stuck = f"stuck-button {point} {position}" in self.faults
            closed = live and (stuck or self._pressed.get(button, IDLE).pending)
            if closed != (button in self._closed):  # Another panel may share the wire.
                self._closed ^= {button}
                self.field.elements[point].report(now, _BUTTONS[position], closed)
        if self._taken:
            self.show(now, "local")
        else:
            self.show(
                now, "offered-back" if self._given_back else "offered" if offered else "central"
            )
