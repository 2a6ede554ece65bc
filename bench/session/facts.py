"""What the bench has observed, and when it can have become so."""

import math
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, Literal, NamedTuple

from bench.base.language import said
from bench.base.timing import Bracket, bracket

Key = tuple[str, str]
"""A unit or a wire, and a facet of it."""

WIRE = "wire"
"""The facet with a relay's value: an output as sampled, an input as delivered."""

ALWAYS = Bracket(-math.inf, -math.inf)
_KEPT = 256


class Entry(NamedTuple):
    value: Any
    """None while it cannot be observed."""
    began: Bracket


_UNKNOWN = Entry(None, ALWAYS)
_entry: Callable[[tuple[Any, Bracket]], Entry] = partial(tuple.__new__, Entry)
"""As `bracket`."""


class Facts:
    """The recent history of every wire, field state and item on the screen."""

    def __init__(self) -> None:
        self.values: dict[Key, Any] = {}
        """As they are now. Only `put` and `start_with` change them."""
        self._history: dict[Key, list[Entry]] = {}
        """Of those that have changed. Any other has always had its value."""
        self.value: Callable[[Key], Any] = self.values.get

    def start_with(self, values: Mapping[Key, Any]) -> None:
        """These, of which nothing was known, have always been so."""
        self.values.update(values)

    def put(self, key: Key, value: Any, began: Bracket) -> None:
        values = self.values
        if key not in values:
            if began is not ALWAYS:
                self._history[key] = [_entry((value, began))]
        elif values[key] == value:
            return
        elif history := self._history.get(key):
            history.append(_entry((value, began)))
            del history[:-_KEPT]
        else:
            self._history[key] = [_entry((values[key], ALWAYS)), _entry((value, began))]
        values[key] = value

    def forget(self, instant: float) -> None:
        """Drop the values that had ended before then, so that a long session does not grow."""
        for history in self._history.values():
            while len(history) > 1 and history[1].began.latest < instant:
                del history[0]

    def began(self, key: Key) -> Bracket:
        """When it took the value that it has."""
        history = self._history.get(key)
        return history[-1].began if history else ALWAYS

    def backwards(self, key: Key) -> Iterator[Entry]:
        """Newest first. Where older entries are forgotten, an unknown value stands for them."""
        if history := self._history.get(key):
            yield from reversed(history)
        elif key in self.values:
            yield _entry((self.values[key], ALWAYS))
        yield _UNKNOWN


class Channel:
    """The samples of one source: the latest, and the gaps between them."""

    def __init__(self, name: str, max_gap: float) -> None:
        self.name = name
        self.last = ALWAYS
        self.longest_gap = 0.0
        self._max_gap = max_gap
        self._skipped = 0.0
        self._gaps: deque[Bracket] = deque(maxlen=_KEPT)

    def sampled(self, read: Bracket, skipped: float) -> Bracket:
        """Take a sample, and return when a change that it shows can have happened."""
        if self.last is ALWAYS:
            self.last, self._skipped = read, skipped
            return ALWAYS
        changed = bracket((self.last.earliest, read.latest))
        gap = read.latest - changed.earliest - (skipped - self._skipped)
        if gap > self.longest_gap:
            self.longest_gap = gap
        if gap > self._max_gap:
            self._gaps.append(changed)
        self.last, self._skipped = read, skipped
        return changed

    def gap_in(self, start: float, end: float) -> Bracket | None:
        """A gap longer than the rig allows, that overlaps this time."""
        return next((g for g in self._gaps if g.latest > start and g.earliest < end), None)


@dataclass(frozen=True)
class Condition:
    """Something that an expectation asks of one fact."""

    key: Key
    holds: Callable[[Any], bool]
    subject: str
    """Such as `V1 on the screen`."""
    wanted: str
    """Such as `minus`."""
    show: Callable[[Any], str] = str
    choices: tuple[str, ...] = ()
    """For an item on the screen: all that it can show, for asking a person."""
    anew: Literal["", "scenario", "command"] = ""
    """It does not count if it is older than the scenario, or than its unit's last command."""
    understood: Callable[[Any], bool] = lambda value: True
    """A value that is not understood proves no absence: it may mean the very thing."""
    negative: bool = False
    """It says that something is not so; with no time, that must hold throughout."""

    @cached_property
    def on_screen(self) -> bool:
        return bool(self.choices)

    def sees(self, value: Any) -> bool:
        """Whether this value says anything about it."""
        return value is not None and (not self.negative or self.understood(value))

    def negated(self) -> "Condition":
        return replace(
            self,
            holds=lambda value: not self.holds(value),
            wanted=self.wanted.removeprefix("not ")
            if self.negative
            else said(f"not {self.wanted}"),
            anew="",
            negative=not self.negative,
        )
