import json
import os
import signal
import socket
import sys

import pytest

from tests.support.playing import bench, results_in, started, verdicts_in, wait_for, write_scenario

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")

CLEAR = "operator S-1K SET\nexpect S proceed\nfault V1 no-detection\nwait 60s\nexpect S proceed"
WAITING = '"index":3,"text":"wait 60s"'


def screen_of(relay):
    with socket.create_connection(("127.0.0.1", relay.ports[1])) as desk:
        desk.sendall(b'{"id": 1, "op": "screen"}\n')
        return json.loads(desk.makefile().readline())


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_the_unit_safe_and_writes_the_reports(tmp_path, served, number):
    rig, relay = served("passing_loop")
    file, out = write_scenario(tmp_path / "s.yaml", CLEAR, "passing_loop"), tmp_path / "run"
    with started("run", file, "--rig", rig, "--out", out) as run:
        wait_for(out, WAITING, run)
        assert screen_of(relay)["units"]["S"]["colour"] == "green"
        run.send_signal(number)
        wait_for(out, '"leaving"', run)
        run.send_signal(number)
        _, messages = run.communicate(timeout=60)
    assert (run.returncode, verdicts_in(out)) == (3, ["error"])
    assert "interrupted" in messages and "Traceback" not in messages
    screen = screen_of(relay)
    assert screen["alarms"] == []
    assert screen["units"]["V1"]["position"] == "plus"
    assert [screen["units"][name]["colour"] for name in ("S", "2K", "LK3")] == [
        "grey",
        "red",
        "red",
    ]


def test_a_killed_run_frees_the_rig_is_reported_and_resumes(tmp_path, served):
    rig, _ = served()
    write_scenario(tmp_path / "s" / "1.yaml", "expect V1 minus within 100ms")
    second = write_scenario(tmp_path / "s" / "2.yaml", "expect V1 plus\nwait 3s")
    out = tmp_path / "run"
    with started("run", tmp_path / "s", "--rig", rig, "--out", out) as run:
        wait_for(out, '"index":1,"text":"wait 3s"', run)
        run.send_signal(signal.SIGSTOP)
        rival = bench("run", second, "--rig", rig, "--out", tmp_path / "rival")
        run.kill()
    assert rival.returncode == 3
    assert f"process {run.pid}" in rival.stderr
    assert not (tmp_path / "rival").exists()

    with (out / "events.jsonl").open("a", encoding="utf-8") as record:
        record.write('{"kind":"result","t":9')
    assert bench("report", out).returncode == 0
    assert verdicts_in(out) == ["fail", "error"]
    assert "killed" in results_in(out)["error"]

    text = second.read_text(encoding="utf-8")
    second.write_text(text.replace("3s", "1s"), encoding="utf-8")
    refused = bench("run", "--resume", out)
    assert (refused.returncode, "has changed" in refused.stderr) == (2, True)
    second.write_text(text, encoding="utf-8")
    resumed = bench("run", "--resume", out)
    assert (resumed.returncode, verdicts_in(out)) == (1, ["fail", "pass"])
    assert results_in(out)["error"] == ""
    assert (out / "events.jsonl").read_text(encoding="utf-8").count('{"kind":"scenario"') == 3


def test_ctrl_c_in_simulated_time(tmp_path):
    file = write_scenario(tmp_path / "s.yaml", "fault A flicker\nwait 60h\nexpect V1 plus")
    with started("run", file, "--out", tmp_path / "run") as run:
        wait_for(tmp_path / "run", '"index":1,"text":"wait', run)
        run.send_signal(signal.SIGINT)
        run.communicate(timeout=60)
    assert (run.returncode, verdicts_in(tmp_path / "run")) == (3, ["error"])


def test_a_full_disk(tmp_path):
    import resource

    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    file = write_scenario(tmp_path / "s.yaml", "fault A flicker\nwait 5min\nexpect V1 plus")
    quiet = {**os.environ, "PYTHONDONTWRITEBYTECODE": "1"}
    done = bench("run", file, "--out", tmp_path / "run", preexec_fn=limit, env=quiet)
    assert done.returncode == 3
    assert "cannot write" in done.stderr and "Traceback" not in done.stderr
    assert bench("run", "--resume", tmp_path / "run").returncode == 0
