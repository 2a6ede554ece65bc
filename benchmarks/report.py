"""Building and opening the report of 5,000 scenarios.

The record is that of the bundled scenarios under a planted defect, repeated.
"""

import json
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from itertools import cycle, islice
from pathlib import Path

from bench.record.log import EVENTS, as_line
from bench.record.reading import Run
from bench.reports.build import REPORT, build_reports
from benchmarks.figures import BENCH, Figure
from tests.reports.browser import chromium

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


def build(folder: Path) -> Iterator[Figure]:
    began = time.process_time()
    with (folder / EVENTS).open("rb") as file:
        for line in file:
            json.loads(line)
    parsed = time.process_time()
    build_reports(Run(folder))
    took, baseline = time.process_time() - parsed, parsed - began
    yield Figure("Reports of 5,000 scenarios, CPU / parsing their record", took, baseline, "s")
    sizes = [(folder / name).stat().st_size / 1e6 for name in (REPORT, EVENTS)]
    yield Figure("Size of report.html / of the record", *sizes, "MB")


def open_it(program: str, folder: Path) -> tuple[float, float]:
    """Seconds until it is drawn, and then until a filter is."""
    with chromium(program) as browser:
        began = time.perf_counter()
        browser.open(folder / REPORT)
        browser.ask(_DRAWN)
        opened = time.perf_counter()
        browser.enter("#filter input", "crossing")
        browser.ask(_DRAWN)
        return opened - began, time.perf_counter() - opened


def figures() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as scratch:
        run, large, small = (Path(scratch, name) for name in ("run", "large", "small"))
        command = [*BENCH, "run", "--defect", "no-run-on", "--out", run]
        subprocess.run(command, capture_output=True, check=False)
        repeat(Run(run), large, SCENARIOS)
        yield from build(large)
        if program := shutil.which("chromium") or shutil.which("chromium-browser"):
            repeat(Run(run), small, 100)
            build_reports(Run(small))
            opens, filters = zip(open_it(program, large), open_it(program, small), strict=True)
            yield Figure("Opening it in Chromium / one of 100 scenarios", *opens, "s")
            yield Figure("Filtering it / one of 100 scenarios", *filters, "s")
