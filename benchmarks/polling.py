"""Polling over loopback at 10 ms: what an idle cycle costs, and how fast and steady it is."""

import asyncio
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from bench.base.clock import WallLoop, run_on
from bench.base.timing import Bracket
from bench.config.station import load_station
from benchmarks.bare import bare_on
from benchmarks.figures import Figure, percentile
from benchmarks.loopback import PERIOD, Unit, bench_on, known_unit, virtual_unit
from benchmarks.stations import copies_of

ROUNDS = 3
_SECONDS = 1.5
_ANSWERING = 3.0
_ANSWER_ROUNDS = 8


class Samples(list[float]):
    """A session's observer that keeps when each read of the outputs was answered."""

    def event(self, event: object) -> None:
        pass

    def sampled(self, read: Bracket) -> None:
        self.append(read.latest)


async def _cpu_for_a_cycle(cycles: Callable[[], int]) -> float:
    await asyncio.sleep(0.2)
    cpu, before = time.process_time(), cycles()
    await asyncio.sleep(_SECONDS)
    return 1e6 * (time.process_time() - cpu) / (cycles() - before)


async def _idle_bare(unit: Unit, desk: bool) -> float:
    async with bare_on(unit, desk=desk) as module:
        return await _cpu_for_a_cycle(lambda: module.cycles)


async def _idle_bench(unit: Unit, desk: bool) -> float:
    async with bench_on(unit, desk=desk) as session:
        await asyncio.sleep(0.3)
        session.record("normal")  # Arms the monitors.
        session.observers.append(samples := Samples())
        return await _cpu_for_a_cycle(samples.__len__)


def idle() -> Iterator[Figure]:
    """The unit is another process, so only the client's CPU time counts."""
    with tempfile.TemporaryDirectory() as folder:
        tenfold = load_station(copies_of("junction", 10, Path(folder)))
        with virtual_unit(load_station("junction")) as one, virtual_unit(tenfold) as ten:
            sides = ((_idle_bare, one), (_idle_bench, one), (_idle_bench, ten))
            for desk, what in ((False, "link"), (True, "link and screen")):
                rounds = [
                    [run_on(WallLoop(), side(unit, desk)) for side, unit in sides]
                    for _ in range(ROUNDS)
                ]
                bare, small, large = map(statistics.median, zip(*rounds, strict=True))
                yield Figure(f"Idle cycle, {what} / bare client", small, bare, "us", most=2)
                yield Figure(f"Idle cycle, {what}, 10 junctions / 1", large, small, "us", most=1.5)


async def _answer_bare(unit: Unit) -> None:
    async with bare_on(unit, desk=False, answers=True):
        await asyncio.sleep(_ANSWERING)


async def _answer_bench(unit: Unit) -> None:
    async with bench_on(unit, desk=False) as session:
        session.record("normal")
        await asyncio.sleep(_ANSWERING)


def answering() -> Iterator[Figure]:
    """Timed by the unit. The first answers are left out, as they include opening the link."""
    waits: dict[object, list[float]] = {_answer_bench: [], _answer_bare: []}
    for _ in range(_ANSWER_ROUNDS):
        for side, kept in waits.items():
            with known_unit(flips=True) as unit:
                run_on(WallLoop(), side(unit))
            if len(unit.waits) < _ANSWERING / PERIOD / 4:
                raise RuntimeError(f"only {len(unit.waits)} changes were answered")
            kept += [1e6 * wait for wait in unit.waits[5:]]
    what = "Changed output to its set, {} / bare client"
    yield Figure(what.format("median"), *map(statistics.median, waits.values()), "us")
    yield Figure(what.format("p99"), *(percentile(w, 0.99) for w in waits.values()), "us", most=3)


def period() -> Iterator[Figure]:
    async def poll(unit: Unit) -> Samples:
        async with bench_on(unit, desk=True) as session:
            session.observers.append(samples := Samples())
            await asyncio.sleep(10)
            return Samples(samples)

    with virtual_unit(load_station("junction")) as unit:
        samples = run_on(WallLoop(), poll(unit))
    mean = (samples[-1] - samples[0]) / (len(samples) - 1)
    yield Figure("Mean period / period asked for", 1e3 * mean, 1e3 * PERIOD, "ms", 0.99, 1.01)
