"""What the field tells its owner, and the error that it raises."""

from collections.abc import Iterable
from typing import NamedTuple


class Input(NamedTuple):
    """The level on one of the unit's inputs changed."""

    time: float
    number: int
    level: int


class State(NamedTuple):
    """Something physical changed. The facet `state` is what `expect UNIT ...` asks about."""

    time: float
    unit: str
    facet: str
    value: str | float
    """Numbers (a train's speed) change all the time, so they are not recorded one by one."""


class Mishap(NamedTuple):
    """An accident: it fails the scenario unless the scenario expects it."""

    time: float
    unit: str
    kind: str
    text: str


class Note(NamedTuple):
    """Anything else for the record, such as a tachogram's sample. `data` is plain JSON."""

    time: float
    kind: str
    data: dict[str, object]


NOT_MODELLED = "not-modelled"
"""The kind of a note that makes the scenario inconclusive, for the reason in its `text`."""

Change = Input | State | Mishap | Note


class FieldError(ValueError):
    """The field cannot do what was asked. For an unknown `word`, `valid` has the known ones."""

    def __init__(self, message: str, word: str = "", valid: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.word = word
        self.valid = tuple(valid)
