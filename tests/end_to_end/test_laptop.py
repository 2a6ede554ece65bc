"""What a person does at the laptop stops no polling and loses no result."""

import contextlib
import errno
import json
import os
import select
import subprocess
import sys
import time
from pathlib import Path

import pytest
from click.testing import CliRunner

from bench.base import result_files
from bench.cli.main import cli
from tests.support.playing import (
    COMMAND,
    ONE_POINT,
    results_in,
    verdicts_in,
    wait_for,
    write_scenario,
)

HARMED = """
import ctypes, pathlib, sys, threading, time
from bench.base import sleep
from bench.cli import main
from bench.run.stopper import closing

word, cue = sys.argv.pop(), pathlib.Path(sys.argv.pop())

def harm():
    while not cue.exists():
        time.sleep(0.02)
    if word == "sleep":
        before = sleep.slept()
        sleep.slept = lambda: before + 1
    elif sys.platform == "win32":
        ctypes.windll.kernelbase.CtrlRoutine(2)  # what Windows calls for CTRL_CLOSE_EVENT
    else:
        closing("its window was closed")

threading.Thread(target=harm, daemon=True).start()
main()
"""


def harmed(word, steps, where, tmp_path, *options):
    """Runs those steps, and does that harm in the last. Gives the events and the exit code."""
    file, out = write_scenario(tmp_path / "s.yaml", steps, where), tmp_path / "run"
    cue = tmp_path / "cue"
    command = [sys.executable, "-c", HARMED, "run", file, "--out", out, *options, cue, word]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, text=True, **pipes) as run:
        try:
            wait_for(out, f'"index":{steps.count(chr(10))},"text":', run)
            cue.touch()
            run.communicate(timeout=60)
        finally:
            run.kill()
    events = map(json.loads, (out / "events.jsonl").read_text(encoding="utf-8").splitlines())
    return list(events), run.returncode


def test_a_sleep_is_an_error_and_the_unit_is_left_safe(tmp_path, served):
    rig, _ = served()

    events, code = harmed("sleep", "expect V1 plus for 30s", ONE_POINT, tmp_path, "--rig", rig)
    assert (code, verdicts_in(tmp_path / "run")) == (3, ["error"])
    assert "slept for 1 s" in results_in(tmp_path / "run")["error"]
    assert [event["safe"] for event in events if event["kind"] == "left"] == [True]


def test_a_closed_window_does_not_wait_for_a_point(tmp_path):
    steps = "operator S-1K SET\nexpect S proceed\noperator V1 S-\nexpect V1 moving\nwait 60s"
    events, code = harmed("close", steps, "passing_loop", tmp_path, "--real-time")
    assert (code, verdicts_in(tmp_path / "run")) == (3, ["error"])
    assert "window was closed" in results_in(tmp_path / "run")["error"]
    after = events[[event["kind"] for event in events].index("leaving") :]
    fields = [(e["unit"], e["value"]) for e in after if e["kind"] == "field"]
    occupied = fields.index(("1K", "occupied"))
    assert ("V1", "minus") not in fields[:occupied]
    assert [event["clear"] for event in after if event["kind"] == "left"] == [[]]


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="this system has no ptys")
def test_a_run_ends_and_reports_though_its_terminal_is_paused(tmp_path, served):
    import termios

    rig, _ = served()
    file = write_scenario(tmp_path / "s.yaml", "expect V1 plus for 100ms\n" * 3)
    out, (screen, terminal) = tmp_path / "run", os.openpty()
    termios.tcflow(terminal, termios.TCOOFF)
    ends = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
    command = [*COMMAND, "run", file, "--rig", rig, "--out", out]
    with subprocess.Popen(command, env={**os.environ, "TERM": "xterm"}, **ends) as run:
        try:
            deadline, shown = time.monotonic() + 60, b""
            while not (out / "report.html").exists():
                assert time.monotonic() < deadline
                time.sleep(0.05)
            assert (run.poll(), verdicts_in(out)) == (None, ["pass"])
            termios.tcflow(terminal, termios.TCOON)
            while b"Report:" not in shown and select.select([screen], [], [], 60)[0]:
                shown += os.read(screen, 65536)
            assert run.wait(60) == 0
        finally:
            run.kill()
            os.close(screen)
            os.close(terminal)
    assert shown.index(b"expect V1 plus") < shown.index(b"PASS") < shown.index(b"Report:")


def test_a_run_ends_and_reports_though_nobody_reads_its_pipe(tmp_path, served):
    rig, _ = served()
    for number in range(2):
        write_scenario(tmp_path / "s" / f"{number}.yaml", "expect V1 plus", name="x" * 70_000)
    out, pipes = tmp_path / "run", dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    command = [*COMMAND, "run", tmp_path / "s", "--rig", rig, "--out", out]
    with subprocess.Popen(command, **pipes) as run:
        try:
            wait_for(out, '"kind":"end"', run)
            assert run.communicate(timeout=60)[0].count(b"x" * 70_000) == 2
        finally:
            run.kill()
    assert verdicts_in(out) == ["pass", "pass"]


@contextlib.contextmanager
def in_excel(*paths):
    """Windows lets nobody replace or remove a file that is open. Elsewhere that is imitated."""

    def guarded(call):
        def refusing(*files, **options):
            if files[-1] in paths:
                raise PermissionError(errno.EACCES, "Access is denied")
            return call(*files, **options)

        return refusing

    with contextlib.ExitStack() as stack, pytest.MonkeyPatch.context() as patch:
        patch.setattr(result_files, "_PAUSES", ())
        for path in paths:
            stack.enter_context(path.open("rb"))
        for name in ("replace", "unlink") * (sys.platform != "win32"):
            patch.setattr(Path, name, guarded(getattr(Path, name)))
        yield


def test_a_result_that_is_open_in_excel(tmp_path):
    def bench(*arguments):
        return CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)

    out, table = tmp_path / "run", tmp_path / "run" / "coverage.csv"
    write_scenario(tmp_path / "s" / "1.yaml", "expect V1 plus")
    write_scenario(tmp_path / "s" / "2.yaml", "operator V1 S-\nexpect V1 minus within 10s")
    assert bench("run", tmp_path / "s", "--out", out).exit_code == 0
    whole, files = table.read_bytes(), set(out.iterdir())
    record = (out / "events.jsonl").read_bytes()
    (out / "events.jsonl").write_bytes(record[: record.rindex(b'{"kind":"verdict"')])
    table.write_bytes(b"old")
    with in_excel(table):
        for command in (["report", out], ["run", "--resume", out]):
            done = bench(*command)
            assert done.exit_code == 0
            assert f"{table}: warning: it is open" in done.stderr
            assert set(out.iterdir()) == files | {out / "coverage.while-open-1.csv"}
    assert verdicts_in(out) == ["pass", "pass"]
    assert (out / "coverage.while-open-1.csv").read_bytes() == whole
    with in_excel(table, out / "coverage.while-open-1.csv"):
        assert "coverage.while-open-2.csv" in bench("report", out).stderr
    assert bench("report", out).stderr == ""
    assert (set(out.iterdir()), table.read_bytes()) == (files, whole)
