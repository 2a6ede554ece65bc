"""Resident memory over a million poll cycles, and through a run of 5,000 scenarios. Linux only."""

import contextlib
import multiprocessing
import subprocess
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from itertools import cycle, islice
from pathlib import Path

from bench.base.bundled import SCENARIOS
from bench.base.clock import run_on
from bench.record.log import EventLog
from bench.rigs.simulated import SimulatedRig
from bench.run.play import play
from bench.run.scenarios import Scenario, load_suite
from bench.session.session import Session
from benchmarks.commands import generated
from benchmarks.figures import BENCH, Figure

CYCLES = 1_000_000
COUNT = 5000
MOST_MB = 200
FLAT = 1.1


def megabytes(pid: int | str = "self", field: str = "VmRSS") -> float:
    """Resident now, or with VmHWM at the most so far. 0 for a process that has ended."""
    lines = Path(f"/proc/{pid}/status").read_text(encoding="utf-8").splitlines()
    return next((int(s.split()[1]) * 1024 / 1e6 for s in lines if s.startswith(field)), 0.0)


def memory_figures(what: str, samples: Sequence[float], peak: float) -> Iterator[Figure]:
    """The first fifth is for caches and bounded histories to fill."""
    fifth = max(1, len(samples) // 5)
    last, first = max(samples[-fifth:]), max(samples[:fifth])
    yield Figure(f"{what}, memory in the last fifth / first", last, first, "MB", most=FLAT)
    yield Figure(f"{what}, peak memory / limit", peak, MOST_MB, "MB", most=1)


def trains_and_faults() -> list[Scenario]:
    """The junction's bundled scenarios: trains, accidents, and faults of its elements."""
    suite = load_suite([SCENARIOS / "trains", SCENARIOS / "junction"])
    return [scenario for scenario in suite.scenarios if scenario.source.folder.name == "junction"]


async def play_until(
    session: Session, scenarios: Sequence[Scenario], over: Callable[[], bool]
) -> tuple[Counter[str], list[float]]:
    """Round and round on one unit. Gives the verdicts, and the memory after each scenario."""
    verdicts: Counter[str] = Counter()
    samples = []
    for index, scenario in enumerate(cycle(scenarios)):
        verdicts[await play(session, scenario, index)] += 1
        samples.append(megabytes())
        if over():
            break
    return verdicts, samples


def _one_session() -> list[Figure]:
    rig, scenarios = SimulatedRig(skip_idle=False), trains_and_faults()

    async def work(log: EventLog) -> tuple[Counter[str], list[float]]:
        async with rig.session(scenarios[0].source, log.add) as session:
            end = CYCLES * rig.timing.poll
            return await play_until(session, scenarios, lambda: session.now > end)

    with tempfile.TemporaryDirectory() as folder, contextlib.closing(EventLog(Path(folder))) as log:
        verdicts, samples = run_on(rig.new_loop(), work(log))
    what = f"{CYCLES:,} cycles"
    passed = Figure(f"{what}, scenarios passed / played", verdicts["pass"], verdicts.total(), "", 1)
    return [passed, *memory_figures(what, samples, megabytes(field="VmHWM"))]


def cycles() -> list[Figure]:
    """No cycle is jumped over. In a new process, so that no other benchmark's memory counts."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_one_session).result()


def long_run() -> Iterator[Figure]:
    """`run`, from loading to the reports, on the junction's generated suite repeated."""
    with tempfile.TemporaryDirectory() as scratch:
        files = sorted(generated("junction", Path(scratch, "one")).rglob("*.yaml"))
        (suite := Path(scratch, "many")).mkdir()
        runnable = [file for file in files if file.parent.name != "cassettes"]
        for number, file in enumerate(islice(cycle(runnable), COUNT)):
            (suite / f"{number:05}.yaml").write_bytes(file.read_bytes())
        command = [*BENCH, "run", suite, "--out", Path(scratch, "run")]
        samples, peak = [], 0.0
        with subprocess.Popen(command, stdout=subprocess.PIPE) as child:
            for number, _ in enumerate(child.stdout):
                if number < COUNT:
                    samples.append(megabytes(child.pid))
                peak = max(peak, megabytes(child.pid, "VmHWM"))
        if child.returncode or len(samples) < COUNT:
            raise RuntimeError(f"the run ended with {child.returncode}")
    return memory_figures(f"{COUNT:,} scenarios", samples, peak)
