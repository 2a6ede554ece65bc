"""Building and opening the report of 5,000 scenarios.

python -m benchmarks.report

The record is that of the bundled scenarios under a planted defect, repeated.
"""

import json
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from itertools import cycle, islice, pairwise
from pathlib import Path

from bench.record.log import EVENTS, as_line
from bench.record.reading import Run
from bench.reports.build import REPORT, build_reports
from tests.reports.browser import Browser, chromium

SCENARIOS = 5000
_DRAWN = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"


def repeat(run: Run, folder: Path, count: int) -> None:
    record = run.path.read_bytes()
    chosen = list(islice(cycle(run.plan), count))
    plan = [{**entry, "index": index} for index, entry in enumerate(chosen)]
    folder.mkdir()
    with (folder / EVENTS).open("wb") as file:
        file.write(as_line({**run.heading, "plan": plan}).encode())
        for name, data in run.stations.items():
            file.write(as_line({"kind": "station", "name": name, "data": data}).encode())
        for index, entry in enumerate(chosen):
            first, rest = record[slice(*run.span(entry["index"]) or ())].split(b"\n", 1)
            file.write(as_line({**json.loads(first), "index": index}).encode() + rest)
        file.write(as_line({"kind": "end", "error": ""}).encode())


def build(folder: Path) -> None:
    began = time.process_time()
    with (folder / EVENTS).open("rb") as file:
        for line in file:
            json.loads(line)
    parsed = time.process_time()
    summary = build_reports(Run(folder))
    took, baseline = time.process_time() - parsed, parsed - began
    sizes = [(folder / name).stat().st_size / 1e6 for name in (EVENTS, REPORT)]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{summary}: a record of {sizes[0]:.0f} MB, a report of {sizes[1]:.1f} MB")
    print(f"  built in {took:.1f} s of CPU, {took / baseline:.1f} times parsing the record")
    print(f"  {summary.duration / took:.0f} times the run's clock; peak memory {peak:.0f} MB")


def open_it(browser: Browser, folder: Path) -> None:
    times = [time.perf_counter()]

    def drawn() -> None:
        browser.ask(_DRAWN)
        times.append(time.perf_counter())

    browser.open(folder / REPORT)
    drawn()
    browser.enter("#filter input", "crossing")
    drawn()
    browser.click(".rows:last-of-type a:last-child")
    browser.wait_for("document.querySelector('dialog[open] .now')")
    drawn()
    opened, filtered, replayed = (b - a for a, b in pairwise(times))
    print(f"  opens in {opened:.2f} s, filters in {filtered:.2f} s, replays in {replayed:.2f} s")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        parent = Path(scratch)
        command = [sys.executable, "-m", "bench", "run", "--defect", "no-run-on"]
        subprocess.run([*command, "--out", parent / "run"], capture_output=True, check=False)
        for count in (SCENARIOS // 50, SCENARIOS):
            folder = parent / str(count)
            repeat(Run(parent / "run"), folder, count)
            build(folder)
            with chromium(shutil.which("chromium") or "chromium-browser") as browser:
                open_it(browser, folder)


if __name__ == "__main__":
    main()
