"""Trains and faults on one virtual unit over loopback, polled at 10 ms, for a set time.

python -m benchmarks.soak [MINUTES]

No scenario begins after that time, and the longest takes a few minutes. Linux only.
"""

import argparse
import random
import sys
from pathlib import Path

from bench.base.clock import WallLoop, run_on
from bench.base.timing import Bracket
from benchmarks.figures import Figure, show
from benchmarks.loopback import PERIOD, bench_on, virtual_unit
from benchmarks.memory import megabytes, memory_figures, play_until, trains_and_faults


class Watcher:
    """Counts the samples of the outputs, and prints each verdict."""

    def __init__(self) -> None:
        self.samples = 0
        self._name = ""

    def event(self, event: dict) -> None:
        if event["kind"] == "scenario":
            self._name = event["name"]
        elif event["kind"] == "verdict":
            print(f"{event['t']:6.0f} s  {event['verdict']}  {self._name}", flush=True)
        elif event.get("verdict", "pass") != "pass":
            print(event, flush=True)

    def sampled(self, read: Bracket) -> None:
        self.samples += 1


def _open_files() -> int:
    return len(list(Path("/proc/self/fd").iterdir()))


async def soak(seconds: float) -> list[Figure]:
    scenarios = trains_and_faults()
    random.Random(0).shuffle(scenarios)
    with virtual_unit(scenarios[0].source) as unit:
        async with bench_on(unit, desk=True) as session:
            session.observers.append(watcher := Watcher())
            began, files = session.now, _open_files()
            verdicts, memory = await play_until(
                session, scenarios, lambda: session.now > began + seconds
            )
            mean = 1e3 * (session.now - began) / watcher.samples
            return [
                Figure("Scenarios passed / played", verdicts["pass"], verdicts.total(), "", 1),
                Figure("Mean period / period asked for", mean, 1e3 * PERIOD, "ms", 0.99, 1.01),
                Figure("Open files at the end / at the start", _open_files(), files, "", most=1),
                *memory_figures("Soak", memory, megabytes(field="VmHWM")),
            ]


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks.soak", description=__doc__)
    parser.add_argument("minutes", nargs="?", type=float, default=10)
    return 0 if show(run_on(WallLoop(), soak(60 * parser.parse_args().minutes))) else 1


if __name__ == "__main__":
    sys.exit(main())
