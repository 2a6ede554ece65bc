"""Every benchmark, or some: each figure, its baseline, their ratio, and whether the target holds.

Exits with 1 if a target is missed. Leave the machine otherwise idle.
"""

import argparse
import compileall
import os
import platform
import sys
from functools import partial
from pathlib import Path

import bench
import field_sim
from bench.base.errors import BenchError
from bench.config.station import load_station
from benchmarks import (
    brackets,
    can_frames,
    commands,
    desk,
    etcs_curves,
    memory,
    polling,
    report,
    scaling,
)
from benchmarks.figures import show

GROUPS = {
    "idle": polling.idle,
    "answer": polling.answering,
    "period": polling.period,
    "brackets": brackets.figures,
    "cassettes": can_frames.figures,
    "desk": desk.figures,
    "suite": commands.suite,
    "steps": commands.steps,
    "scaling": scaling.figures,
    "help": commands.start_up,
    "curves": etcs_curves.figures,
    "report": report.figures,
    "cycles": memory.cycles,
    "long-run": memory.long_run,
}


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("station", nargs="?", default="junction", help="whose suite is timed")
    parser.add_argument("--only", nargs="+", choices=GROUPS, default=list(GROUPS))
    options = parser.parse_args()
    try:
        load_station(options.station)
    except BenchError as error:
        parser.error("\n".join(error.lines()))
    # As an installation has it.
    for package in (bench, field_sim):
        compileall.compile_dir(Path(package.__file__).parent, quiet=1)
    print(f"Python {platform.python_version()}, {platform.platform()}, {os.cpu_count()} cores")
    groups = {**GROUPS, "suite": partial(commands.suite, options.station)}
    held = [show(groups[name]()) for name in options.only]
    return 0 if all(held) else 1


if __name__ == "__main__":
    sys.exit(main())
