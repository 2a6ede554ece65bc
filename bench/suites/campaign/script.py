"""A case as beats, and the steps that play one case, or several in step with each other."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum, auto
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from bench.suites.generate.script import time
from bench.suites.written import ALLOW, word
from field_sim.layout import Position


class Stage(IntEnum):
    """Cases that share a scenario go through these together."""

    PROVIDE = auto()
    ONWARD = auto()
    SET = auto()
    APPROACH = auto()
    CANCEL = auto()
    FAULT = auto()
    WORK = auto()
    RUN_ON = auto()
    TRY_AGAIN = auto()
    REPAIR = auto()
    RESTORE = auto()
    CONTROL = auto()


Turn = tuple[Stage, int]
"""Beats that have the same stage, and the same place in it, share one wait."""


@dataclass(frozen=True)
class Beat:
    """Some actions, and the time that follows them."""

    stage: Stage
    acts: Sequence[str] = ()
    at_once: Sequence[str] = ()
    """Checks that are made before a neighbour acts, so that nothing else can have met them."""
    not_yet: Sequence[str] = ()
    """Beside others, checks before the actions: no neighbour has brought `at_once` about."""
    in_time: Sequence[str] = ()
    """Checks of what takes long. They are made when every case has acted."""
    holds: Sequence[str] = ()
    """Conditions that must be true for all of `seconds`."""
    seconds: float = 0.0


@dataclass(frozen=True)
class Script:
    lies: Mapping[str, Position]
    """The points whose position matters at the start."""
    beats: Sequence[Beat]

    @property
    def seconds(self) -> float:
        return sum(beat.seconds for beat in self.beats)

    @cached_property
    def turns(self) -> dict[Turn, Beat]:
        counts: Counter[Stage] = Counter()
        placed = {}
        for beat in self.beats:
            counts[beat.stage] += 1
            placed[beat.stage, counts[beat.stage]] = beat
        return placed


class Line(NamedTuple):
    text: str
    cases: Sequence[int]
    """The scripts that it is a step of."""


def lines_of(scripts: Sequence[Script]) -> list[Line]:
    shared = len(scripts) > 1
    lines = [Line(ALLOW, range(len(scripts)))]
    if lies := {point: way for script in scripts for point, way in script.lies.items()}:
        text = " ".join(f"{word(point)} {way}" for point, way in lies.items())
        lines.append(Line(f"lay {text}", [n for n, script in enumerate(scripts) if script.lies]))
    together: dict[Turn, dict[int, Beat]] = {}
    for number, script in enumerate(scripts):
        for turn, beat in script.turns.items():
            together.setdefault(turn, {})[number] = beat
    for key in sorted(together):
        lines += chain(_acting(together[key], shared), _waiting(together[key]))
    if shared:
        # A case that cannot go on must not stop the others.
        return [
            Line(f"check{text.removeprefix('expect')}" if text.startswith("expect ") else text, of)
            for text, of in lines
        ]
    return lines


def _acting(beats: Mapping[int, Beat], shared: bool) -> Iterator[Line]:
    for number, beat in sorted(beats.items(), key=lambda item: not item[1].at_once):
        yield from _own(number, (*(beat.not_yet if shared else ()), *beat.acts, *beat.at_once))


def _waiting(beats: Mapping[int, Beat]) -> Iterator[Line]:
    """A check that comes after the time is over is still judged by when it came true."""
    waiting = [number for number, beat in beats.items() if beat.seconds]
    seconds = max(beat.seconds for beat in beats.values())
    checks = [line for number, beat in beats.items() for line in _own(number, beat.in_time)]
    if holds := [condition for beat in beats.values() for condition in beat.holds]:
        yield Line(f"check {' and '.join(holds)} for {time(seconds)} as no-effect", waiting)
        yield from checks
    elif waiting and checks:
        yield Line("stopwatch start", waiting)
        yield from checks
        yield Line(f"watch until {time(seconds)}", waiting)
    elif waiting:
        yield Line(f"watch {time(seconds)}", waiting)
    else:
        yield from checks


def _own(number: int, texts: Iterable[str]) -> Iterator[Line]:
    return (Line(text, (number,)) for text in texts)
