"""Whole commands by the wall clock: a generated suite with its reports, and `--help`."""

import json
import shutil
import statistics
import subprocess
import sys
import sysconfig
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.figures import BENCH, Figure
from benchmarks.stations import copies_of

ROUNDS = 3
_LOOP = (sys.executable, "-c", "for n in range(6_000_000): {n: [str(n)]}")
_MEASURED = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss)
"""
"""A small process in between, as a child starts with its parent's peak of memory."""


def seconds(*commands: tuple[object, ...]) -> float:
    """Run them side by side. Each must succeed, so every scenario of a run has passed."""
    began = time.perf_counter()
    children = [subprocess.Popen(list(map(str, c)), stdout=subprocess.DEVNULL) for c in commands]
    if any([child.wait() for child in children]):  # noqa: C419 (waits for all)
        raise RuntimeError(f"this failed: {commands[0]}")
    return time.perf_counter() - began


def generated(station: str, folder: Path) -> Path:
    subprocess.run([*BENCH, "generate", station, "--out", folder], check=True, capture_output=True)
    return folder


def suite(station: str) -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as scratch:
        run = (*BENCH, "run", generated(station, Path(scratch, "suite")))
        out = Path(scratch, "run")
        rounds = []
        for _ in range(ROUNDS):
            rounds.append([seconds(_LOOP), seconds(_LOOP, _LOOP)])
            for jobs in (1, 2):
                shutil.rmtree(out, ignore_errors=True)
                rounds[-1].append(seconds((*run, "--out", out, "--jobs", jobs)))
        results = json.loads((out / "results.json").read_text(encoding="utf-8"))
    alone, together, one, two = map(statistics.median, zip(*rounds, strict=True))
    what = f"{len(results['scenarios'])} scenarios of {Path(station).name}"
    yield Figure(f"{what}, run's clock / wall clock", results["duration"], one, "s", least=2000)
    yield Figure("The same, one job / two jobs", one, two, "s", least=1.7)
    yield Figure("This machine: two plain loops in turn / side by side", 2 * alone, together, "s")


def _step_cost(whole: Path) -> tuple[float, float]:
    """CPU time in ms and peak memory in kB, for each step, less those of a run of one scenario."""
    costs = []
    for paths in (min((whole / "routes").iterdir()), whole):
        with tempfile.TemporaryDirectory() as out:
            command = [sys.executable, "-c", _MEASURED, *BENCH, "run", paths, "--out", out]
            used = subprocess.run(command, check=True, capture_output=True).stdout.split()
            results = json.loads(Path(out, "results.json").read_text(encoding="utf-8"))
        steps = sum(len(scenario["steps"]) for scenario in results["scenarios"])
        costs.append((steps, *map(float, used)))
    steps, seconds_, kilobytes = (large - small for small, large in zip(*costs, strict=True))
    return 1e3 * seconds_ / steps, kilobytes / steps


def steps() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as scratch:
        stations = (copies_of("passing_loop", n, Path(scratch, f"loops{n}")) for n in (10, 1))
        large, small = (generated(str(station), station / "suite") for station in stations)
        # The short run is the noisier, so it comes before and after each long one.
        rounds = [[_step_cost(each) for each in (small, large, small)] for _ in range(ROUNDS)]
    tens, ones = [r[1] for r in rounds], [cost for r in rounds for cost in r[::2]]
    ten, one = ([*map(statistics.median, zip(*costs, strict=True))] for costs in (tens, ones))
    yield Figure("CPU for a step, 10 passing loops / 1", ten[0], one[0], "ms", most=1.3)
    yield Figure("Memory for a step, 10 passing loops / 1", ten[1], one[1], "kB", most=1.3)


def start_up() -> Iterator[Figure]:
    script = shutil.which("k2002-bench", path=sysconfig.get_path("scripts"))
    sides = ((script, "--help"), (sys.executable, "-c", "pass"))
    rounds = [[1e3 * seconds(side) for side in sides] for _ in range(21)]
    medians = map(statistics.median, zip(*rounds, strict=True))
    yield Figure("--help / starting Python", *medians, "ms", most=5)
