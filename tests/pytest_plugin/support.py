"""Running pytest on a project that a test has written."""

import contextlib
import json
import os
import signal
import subprocess
import sys
import time

from bench.record.reading import Run
from tests.support.playing import ONE_POINT

THROW = "operator V1 S-\nexpect V1 minus within 5s"
HEAD = f"""
import os, time
from pathlib import Path
import pytest
pytestmark = pytest.mark.k2002(station={str(ONE_POINT)!r})
"""
OPTIONS = ["-p", "no:cacheprovider", "-p", "no:hypothesispytest", "--k2002-out=out"]


@contextlib.contextmanager
def pytest_process(folder, *arguments):
    with subprocess.Popen(
        [sys.executable, "-m", "pytest", *OPTIONS, *arguments],
        cwd=folder,
        env={k: v for k, v in os.environ.items() if not k.startswith("PYTEST_")},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        start_new_session=True,
    ) as process:
        try:
            yield process
        finally:
            if process.poll() is None and hasattr(os, "killpg"):
                os.killpg(process.pid, signal.SIGKILL)
            process.kill()


def run_pytest(folder, *arguments):
    """The exit code and the output."""
    with pytest_process(folder, *arguments) as process:
        output = process.communicate(timeout=120)[0]
    return process.returncode, output


def wait_for(process, *paths):
    deadline = time.monotonic() + 90
    while not all(path.exists() for path in paths):
        assert process.poll() is None, process.communicate()[0]
        assert time.monotonic() < deadline
        time.sleep(0.05)


def events(folder, kind=None):
    lines = (folder / "out" / "events.jsonl").read_text(encoding="ascii").splitlines()
    return [e for e in map(json.loads, lines) if kind in (None, e["kind"])]


def verdicts(folder):
    return {result.name: result.verdict for result in Run(folder / "out").results()}
