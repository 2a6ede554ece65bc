"""What the sound logic was given in a scenario and how it answered, to replay without the bench.

The bench is deterministic, and sees only relays, replies and the screen. A mutant that gives the
same ones at the same instants is therefore given the same stimulus, and passes as the sound unit.
"""

import asyncio
import copy
import sys
import time
from collections import defaultdict
from enum import IntEnum
from typing import Any, NamedTuple

from bench.run.scenarios import Scenario
from bench.virtual.commands import UNKNOWN
from benchmarks.assess.logic import MUTATED, build
from benchmarks.assess.playing import Hung, Outcome, cpu_limit, play
from field_sim.layout import Station

_SOUND_LIMIT = 120.0
_CALLS = ("set_inputs", "set_lost", "command", "advance")


class Difference(IntEnum):
    NONE = 0
    SCREEN = 1
    """Or the words of a refusal."""
    RELAYS = 2
    """Or whether a command is accepted."""
    CRASH = 3
    """An exception, with the same relays until then."""
    HANG = 4


class Call(NamedTuple):
    method: str
    """Empty for the end of the scenario."""
    now: float
    arguments: tuple[Any, ...]
    reply: str | None
    outputs: bytes
    screen: dict[str, Any] | None
    """None until the bench has first looked at it."""
    due: float


class Tape(NamedTuple):
    calls: list[Call]
    """The first is the making of the unit."""
    lines: dict[str, frozenset[int]]
    """Those of each module that ran."""
    cost: float
    """Seconds of processor time through the bench."""
    outcome: Outcome


def record(scenario: Scenario) -> Tape:
    calls: list[Call] = []
    sound = build({})
    loops = []

    class Recorder(sound):
        watched = False

        def __init__(self, station, *, defects, now):
            super().__init__(station, defects=defects, now=now)
            loops.append(asyncio.get_running_loop())
            self.note("__init__", now)

        def note(self, method, now, arguments=(), reply=None):
            screen = super().screen() if self.watched else None
            outputs = bytes(self.outputs)
            calls.append(Call(method, now, arguments, reply, outputs, screen, self.next_due))
            return reply

        def screen(self):
            if not self.watched:
                self.watched = True
                self.note("screen", loops[0].time())
            return super().screen()

        def shut_down(self, reason):
            self.note("shut_down", loops[0].time(), (reason,), super().shut_down(reason))

    def noting(method):
        def call(self, now, *arguments):
            reply = getattr(sound, method)(self, now, *arguments)
            return self.note(method, now, tuple(map(copy.copy, arguments)), reply)

        return call

    for method in _CALLS:
        setattr(Recorder, method, noting(method))
    began = time.process_time()
    outcome = play(scenario, Recorder, _SOUND_LIMIT)
    cost = time.process_time() - began
    calls.append(calls[-1]._replace(method="", now=loops[0].time(), arguments=(), reply=None))
    return Tape(calls, _lines_run(calls, sound, scenario.station), cost, outcome)


def _lines_run(calls: list[Call], sound: type, station: Station) -> dict[str, frozenset[int]]:
    lines: dict[str, set[int]] = defaultdict(set)

    def tracer(add):
        def trace(frame, _event, _argument):
            add(frame.f_lineno)
            return trace

        return trace

    tracers = {module: tracer(lines[module].add) for module in MUTATED}
    before = sys.gettrace()
    sys.settrace(lambda frame, *_: tracers.get(frame.f_code.co_filename))
    try:
        difference = _replay(calls, sound, station)
    finally:
        sys.settrace(before)
    assert not difference, "the sound logic differs from its own tape"
    return {module: frozenset(numbers) for module, numbers in lines.items()}


def compare(tape: Tape, logic: type, station: Station) -> Difference:
    try:
        with cpu_limit(0.5 + 2 * tape.cost):
            return _replay(tape.calls, logic, station)
    except Hung:
        return Difference.HANG
    except Exception:
        return Difference.CRASH


def _replay(calls: list[Call], logic: type, station: Station) -> Difference:
    core = logic(station, defects=(), now=calls[0].now)
    relays, found = core.outputs, Difference.NONE
    *_, outputs, screen, due = calls[0]
    if relays != outputs:
        return Difference.RELAYS
    seen = None
    for method, now, arguments, reply, next_outputs, next_screen, next_due in calls[1:]:
        # Cycles of its own must change nothing.
        while core.next_due < now:
            core.advance(core.next_due)
            if relays != outputs:
                return Difference.RELAYS
            if screen and not found and core.screen() != screen:
                found = Difference.SCREEN
        if method in _CALLS:
            # Which of two things at one instant comes first is known only for the sound unit.
            if method != "advance" and core.next_due == now != due:
                return Difference.RELAYS
            answer = getattr(core, method)(now, *arguments)
            if answer != reply:
                if {answer, reply} & {None, UNKNOWN}:
                    return Difference.RELAYS
                found = Difference.SCREEN
        elif method == "shut_down":
            core.shut_down(*arguments)
        if relays != next_outputs:
            return Difference.RELAYS
        if next_screen:
            picture = core.screen()
            if (picture is not seen or next_screen is not screen) and picture != next_screen:
                found = Difference.SCREEN
            seen = picture
        outputs, screen, due = next_outputs, next_screen, next_due
    return found
