"""What all elements of the logic share: the I/O image, the work list and the timers."""

import math
from collections.abc import Mapping

from bench.virtual.pins import PLAIN, Pinout, Pins
from field_sim.practice import Practice

CYCLE = 0.05
"""From a command or a changed input to the logic's answer."""

View = Mapping[str, str | bool]


class Refusal(Exception):
    """A command is not carried out. Raised before anything has changed."""


class Frame:
    """The state that one unit's elements share."""

    def __init__(self, pinout: Pinout, practice: Practice, defects: frozenset[str]) -> None:
        self.pinout = pinout
        self.practice = practice
        self.defects = defects
        self.inputs = bytearray(len(pinout.input_inverts))
        self.outputs = bytearray(pinout.resting_outputs)
        self.lost: frozenset[int] = frozenset()
        """Input indexes."""
        self.dirty: dict[Element, None] = {}
        """The elements to step in the next cycle; a dict, so that the order is reproducible."""
        self.timers: dict[Element, float] = {}


class Element:
    """`sense` reads inputs as they arrive; only `step`, in a cycle, drives outputs."""

    def __init__(self, frame: Frame, name: str) -> None:
        self.frame = frame
        self.name = name
        self.defects = frame.defects
        self.ins: Pins = frame.pinout.inputs.get(name, {})
        self.outs: Pins = frame.pinout.outputs.get(name, {})
        self.lost = False

    def read(self, role: str, unwired: bool = False) -> bool:
        """Whether every wire of that role is at 1. A lost wire is at 0."""
        indexes = self.ins.get(role)
        if not indexes:
            return unwired
        frame = self.frame
        for index in indexes:
            if frame.inputs[index] == frame.pinout.input_inverts[index] or index in frame.lost:
                return False
        return True

    def drive(self, role: str, value: bool) -> None:
        for index in self.outs.get(role, ()):
            self.frame.outputs[index] = value ^ self.frame.pinout.output_inverts[index]

    def touch(self) -> None:
        self.frame.dirty[self] = None

    def wake_at(self, when: float) -> None:
        """Step again then. Each step forgets the timer, and of several the earliest counts."""
        if when < self.frame.timers.get(self, math.inf):
            self.frame.timers[self] = when

    def sense(self) -> None:
        """An input of this element changed, or was lost, or came back."""

    def step(self, now: float) -> None:
        """This element's part of a cycle."""

    def view(self) -> View | None:
        """What the screen shows of it."""
        return None

    def alarms(self) -> tuple[str, ...]:
        """Its standing alarms, while its inputs are not lost."""
        return ()


class PlainInput(Element):
    """A wire that only a route's `requires`, or a single line, gives a meaning."""

    def __init__(self, frame: Frame, name: str) -> None:
        super().__init__(frame, name)
        self.protectors: list[Element] = []
        """The block signals and the consent that follow it."""

    def step(self, now: float) -> None:
        for element in self.protectors:
            element.touch()

    def has(self, value: int) -> bool:
        return not self.lost and self.read(PLAIN) == bool(value)


class Echo:
    """A command and the input that answers it, however late within `limit`.

    If the command changes again before it was answered, the input may still be answering the
    older one. It is then not believed until `limit` has passed.
    """

    __slots__ = ("_doubtful", "deadline", "limit", "on", "settled")

    def __init__(self, limit: float, on: bool = False) -> None:
        self.limit = limit
        self.on = on
        self.settled = True
        """The input can be believed: if it differs from `on`, something has failed."""
        self.deadline = -math.inf
        self._doubtful = False

    def command(self, now: float, on: bool) -> None:
        if on != self.on:
            self.on = on
            self._doubtful = not self.settled
            self.settled = False
            self.deadline = now + self.limit

    def hear(self, now: float, answer: bool) -> None:
        if now >= self.deadline or (answer == self.on and not self._doubtful):
            self.settled = True
