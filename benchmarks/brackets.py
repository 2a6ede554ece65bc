"""Measured times against true ones: are they inside their brackets, and how wide are those?"""

import contextlib
import os
import random
import statistics
import subprocess
import sys
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bench.base.clock import WallLoop, run_on
from bench.base.timing import Bracket
from bench.run.play import Play
from bench.steps import parse_step
from benchmarks.figures import Figure, percentile
from benchmarks.loopback import PERIOD, Unit, bench_on, known_unit

# Ends by itself when its parent closes the pipe, or dies.
_SPIN = """import os, sys, threading
threading.Thread(target=lambda: (sys.stdin.read(), os._exit(0))).start()
while True: pass"""


class Timed(NamedTuple):
    true: float
    measured: Bracket

    @property
    def inside(self) -> bool:
        return self.measured.earliest <= self.true <= self.measured.latest


@contextlib.contextmanager
def busy_cores(processes: int) -> Iterator[None]:
    with contextlib.ExitStack() as stack:
        for _ in range(processes):
            spin = [sys.executable, "-I", "-c", _SPIN]
            stack.enter_context(subprocess.Popen(spin, stdin=subprocess.PIPE))
        yield


def measure(count: int, seed: int = 0) -> list[Timed]:
    """Two times for each of `count` delays: from an input or a command, to output and screen."""
    chance = random.Random(seed)
    delays = [chance.uniform(0, 5 * PERIOD) for _ in range(count)]
    with known_unit(delays) as unit:
        return run_on(WallLoop(), _play(unit, delays))


async def _play(unit: Unit, delays: Sequence[float]) -> list[Timed]:
    timed = []
    async with bench_on(unit, desk=True) as session:
        play = Play(session, 0)
        for number, delay in enumerate(delays):
            state = 1 - number % 2
            cause = f"set X.ASK {state}" if number % 4 < 2 else "operator V S+"
            await play.step(parse_step(cause, session.station))
            for effect in (f"X.ANSWER {state}", f"screen K {('grey', 'red')[state]}"):
                outcome = await play.step(parse_step(f"expect {effect}", session.station))
                if outcome.measured is None:
                    raise RuntimeError(f"`{cause}` and `expect {effect}` gave {outcome}")
                timed.append(Timed(delay, outcome.measured))
    return timed


def _figures(timed: list[Timed], cores: str, most: float = float("inf")) -> Iterator[Figure]:
    inside = sum(time.inside for time in timed)
    yield Figure(f"True times inside their brackets / all, {cores}", inside, len(timed), "", 1)
    widths = [1e3 * (latest - earliest) for _, (earliest, latest) in timed]
    what = f"Bracket's width, {{}} / period, {cores}"
    yield Figure(what.format("median"), statistics.median(widths), 1e3 * PERIOD, "ms")
    yield Figure(what.format("p99"), percentile(widths, 0.99), 1e3 * PERIOD, "ms", most=most)


def figures() -> Iterator[Figure]:
    yield from _figures(measure(500), "quiet", most=2.5)
    with busy_cores(4 * (os.cpu_count() or 1)):
        timed = measure(500, seed=1)
    yield from _figures(timed, "cores busy")
