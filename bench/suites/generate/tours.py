"""Short sequences of events that together try every event in every situation.

A situation is a few flags, such as whether a train approaches. An error of logic mostly needs one
event while two flags have certain values, so a tour covers each event with each such pair. The
model only steers: where a unit differs from it, the monitors still judge what really happened.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

Flags = Mapping[str, str]
_Target = tuple[str, bool, frozenset[tuple[str, str]]]

OVER: Flags = {"over": "yes"}
"""What an event returns after which its sequence ends."""

_LONGEST = 12
_LOOK_AHEAD = 4


class Event(NamedTuple):
    name: str
    effect: Callable[[Flags], Flags | None]
    """The flags that it changes; None where it cannot happen."""
    strength: int = 2
    """How many flags it is combined with at once."""
    is_fault: bool = False


class Step(NamedTuple):
    event: str
    before: Flags
    after: Flags


def tour(start: Flags, events: Sequence[Event]) -> Iterator[list[Step]]:
    """Greedy: each sequence goes on towards what covers most for its length."""
    covered: set[_Target] = set()
    while True:
        steps, flags = list[Step](), start
        while len(steps) < _LONGEST and flags is not OVER:
            path = _best_path(flags, events, covered)
            if not path:
                break
            for event, step in path:
                covered |= _targets(event, step)
                steps.append(step)
            flags = steps[-1].after
        if not steps:
            return
        yield steps


def _targets(event: Event, step: Step) -> set[_Target]:
    """An event that ends the sequence is another thing than the same event doing less. So is a
    fault that the unit must answer, against one that finds nothing left to answer."""
    pairs = combinations(step.before.items(), event.strength)
    matters = step.after is OVER or (event.is_fault and step.after != step.before)
    return {(event.name, matters, frozenset(some)) for some in pairs}


def _best_path(
    start: Flags, events: Sequence[Event], covered: set[_Target]
) -> list[tuple[Event, Step]]:
    """The shortest that ends in something new. Events that leave the flags alone go first."""
    paths: list[list[tuple[Event, Step]]] = [[]]
    seen = {frozenset(start.items())}
    for _ in range(_LOOK_AHEAD):
        longer = []
        for path in paths:
            flags = path[-1][1].after if path else start
            for event in events:
                if (change := event.effect(flags)) is not None:
                    after = OVER if change is OVER else {**flags, **change}
                    longer.append([*path, (event, Step(event.name, flags, after))])

        def worth(path: list[tuple[Event, Step]]) -> tuple[bool, bool, bool, int]:
            event, step = path[-1]
            new = len(_targets(event, step) - covered)
            return new > 0, step.after is not OVER, new > 1 and step.after == step.before, new

        best = max(longer, key=worth, default=[])
        if best and worth(best)[0]:
            return best
        paths = []
        for path in longer:
            after = path[-1][1].after
            if after is not OVER and (key := frozenset(after.items())) not in seen:
                seen.add(key)
                paths.append(path)
    return []
