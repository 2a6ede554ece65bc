"""Playing a few steps in a test."""

import contextlib
import functools
import json
import subprocess
import sys
import time
from pathlib import Path

from bench.config.station import load_station
from bench.rigs.simulated import SimulatedRig
from bench.run.scenarios import Scenario
from bench.run.simulation import result_of, simulate
from bench.steps import parse_step

ONE_POINT = Path(__file__).parent.parent / "data" / "one_point"
COMMAND = [sys.executable, "-m", "bench"]

station = functools.cache(load_station)


def scenario(steps, where="passing_loop"):
    """`steps` is one step a line, or a list of them."""
    source = station(where)
    texts = [s.strip() for s in (steps.splitlines() if isinstance(steps, str) else steps)]
    parsed = tuple(parse_step(text, source.station) for text in texts if text)
    return Scenario("test", "test.yaml", source, parsed, tuple(range(1, len(parsed) + 1)))


def events_of(played, rig=None, **options):
    events = []
    simulate(played, rig or SimulatedRig(**options), events.append)
    return events


def play(steps, where="passing_loop", rig=None, **options):
    """The `ScenarioResult`. Options are those of `SimulatedRig`."""
    return result_of(events_of(scenario(steps, where), rig, **options))


def write_scenario(path, steps, where=ONE_POINT, name=None):
    lines = "".join(f"  - {step.strip()}\n" for step in steps.strip().splitlines())
    path.parent.mkdir(parents=True, exist_ok=True)
    heading = f"format: 1\nname: {name or path.stem}\nstation: {where}\nsteps:\n"
    path.write_text(heading + lines, encoding="utf-8")
    return path


def bench(*arguments, **options):
    """The command line, in a process of its own."""
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.run(
        command, capture_output=True, encoding="utf-8", timeout=120, check=False, **options
    )


@contextlib.contextmanager
def started(*arguments, **options):
    command = [*COMMAND, *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    with subprocess.Popen(command, **pipes, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def results_in(folder):
    return json.loads((folder / "results.json").read_text(encoding="utf-8"))


def verdicts_in(folder):
    return [played["verdict"] for played in results_in(folder)["scenarios"]]


def wait_for(folder, text, process):
    """Until the run's record has `text`."""
    record, deadline = folder / "events.jsonl", time.monotonic() + 60
    while not (record.exists() and text in record.read_text(encoding="utf-8")):
        assert process.poll() is None, process.communicate()
        assert time.monotonic() < deadline
        time.sleep(0.02)
