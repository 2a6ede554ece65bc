"""Commands over the stepped link, and what their reports say was tested."""

import hashlib
import json
import re
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest
import yaml
from click.testing import CliRunner

from bench.base.bundled import SCENARIOS
from bench.cli.main import cli
from tests.support.playing import (
    ONE_POINT,
    bench,
    results_in,
    started,
    verdicts_in,
    write_scenario,
)
from tests.support.stepped import printed_rig, scripted, write_rig

DOCS = Path(__file__).parents[2] / "docs"
SOME = sorted((SCENARIOS / "passing_loop").glob("[1457]_*.yaml"))
STAND_IN = "no evidence about a real unit"
LOGIC = "No physical unit was tested"


def invoke(*arguments):
    return CliRunner().invoke(cli, [str(argument) for argument in arguments])


def port_of(rig):
    return yaml.safe_load(rig)["link"]["port"]


@pytest.fixture(scope="module")
def sound():
    with printed_rig("passing_loop", "--stepped") as rig:
        yield port_of(rig)


@pytest.fixture(scope="module")
def faulty():
    with printed_rig("passing_loop", "--stepped", "--defect", "throw-while-locked") as rig:
        yield port_of(rig)


def assert_reported_as_virtual(ran, out):
    results = results_in(out)
    assert (results["unit"], results["virtual"]) == ("external", True)
    assert STAND_IN in ran.stdout and "on the virtual unit" in ran.stdout
    assert STAND_IN in (out / "report.html").read_text(encoding="utf-8")
    assert '<property name="virtual" value="true"/>' in (out / "junit.xml").read_text("utf-8")


def test_the_verdicts_are_those_of_the_built_in_rig(tmp_path, sound):
    rig, out = write_rig(tmp_path, sound), tmp_path / "out"
    ran = invoke("run", *SOME, "--rig", rig, "--out", out)
    assert (ran.exit_code, verdicts_in(out)) == (0, ["pass"] * len(SOME))
    assert_reported_as_virtual(ran, out)
    results = results_in(out)
    assert (results["clock"], results["rig"]["link"]["port"]) == ("simulated", sound)
    assert results["files"][str(rig)] == hashlib.sha256(rig.read_bytes()).hexdigest()
    assert bench("run", *SOME, "--rig", rig, "--out", tmp_path / "2", "--jobs", 2).returncode == 0
    assert results_in(tmp_path / "2")["scenarios"] == results["scenarios"]


def test_a_defect_fails_the_same_scenarios(tmp_path, faulty):
    steps = "operator S-1K SET\noperator L-1K SET\nwait 1s\noperator V1 S-\nexpect V1 plus for 5s"
    files = [SOME[0], write_scenario(tmp_path / "s.yaml", steps, "passing_loop")]
    invoke("run", *files, "--defect", "throw-while-locked", "--out", tmp_path / "a")
    ran = invoke("run", *files, "--rig", write_rig(tmp_path, faulty), "--out", tmp_path / "b")
    assert ran.exit_code == 1
    assert verdicts_in(tmp_path / "a") == verdicts_in(tmp_path / "b") == ["pass", "fail"]
    assert results_in(tmp_path / "b")["defects"] == ["throw-while-locked"]


def test_a_campaign(tmp_path, sound):
    options = ["--sample", 6, "--rig", write_rig(tmp_path, sound), "--out", tmp_path / "out"]
    assert invoke("campaign", "passing_loop", *options).exit_code == 0
    assert verdicts_in(tmp_path / "out") == ["pass"] * 6


def test_explore_shrinks_what_it_finds(tmp_path, faulty):
    rig, out = write_rig(tmp_path, faulty), tmp_path / "out"
    ran = invoke("explore", "passing_loop", "--steps", 400, "--rig", rig, "--out", out, "-x")
    assert ran.exit_code == 1
    found = min(out.glob("*.yaml"))
    assert len(yaml.safe_load(found.read_text(encoding="utf-8"))["steps"]) < 8
    assert invoke("run", found, "--rig", rig, "--out", tmp_path / "again").exit_code == 1


def test_a_run_is_resumed_once_the_logic_is_mended(tmp_path, sound):
    out = tmp_path / "out"
    with scripted(lambda ask: b"what?\n") as (port, _):
        rig = write_rig(tmp_path, port)
        assert invoke("run", *SOME[:2], "--rig", rig, "--out", out).exit_code == 3
    write_rig(tmp_path, sound)
    assert invoke("run", "--resume", out).exit_code == 0
    assert verdicts_in(out) == ["pass"] * 2


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("jobs", [1, 2])
def test_ctrl_c_ends_a_wait_for_logic_that_hangs(tmp_path, jobs):
    with scripted(lambda ask: b"") as (port, asked):
        rig = write_rig(tmp_path, port, link="timeout: 10min")
        with started("run", *SOME, "--rig", rig, "--out", tmp_path / "out", "--jobs", jobs) as run:
            while len(asked) < jobs:
                assert run.poll() is None
                time.sleep(0.01)
            run.send_signal(signal.SIGINT)
            _, said = run.communicate(timeout=20)
    assert run.returncode == 3 and "interrupted" in said and "Traceback" not in said


def test_each_connection_to_serve_is_a_unit_of_its_own(sound):
    def ask(file, **request):
        file.write(json.dumps({"id": 7, **request}).encode() + b"\n")
        file.flush()
        reply = json.loads(file.readline())
        assert reply["id"] == 7
        return reply

    place = ("127.0.0.1", sound)
    with (
        socket.create_connection(place, 10) as first,
        socket.create_connection(place, 10) as second,
        first.makefile("rwb") as a,
        second.makefile("rwb") as b,
    ):
        for unit in (a, b):
            assert ask(unit, op="step", t=0.0, inputs={"1": 1, "3": 1})["next"] == 0.05
        assert ask(a, op="command", unit="V1", command="S-")["ok"] is True
        assert ask(a, op="step", t=1.0, inputs={})["outputs"]["2"] == 1
        assert "2" not in ask(b, op="step", t=0.5, inputs={})["outputs"]
        for bad in ({"t": 0.5}, {"t": float("nan")}, {"t": 2, "inputs": {"1": 5}}, {}):
            assert ask(a, op="step", **bad)["ok"] is False
        assert ask(a, op="step", t=1.0, inputs={})["outputs"] == {}


@pytest.mark.parametrize("option", ["--link=simcan", "--operator-port=0", "--dialect=first=0"])
def test_serve_refuses_what_does_not_go_with_it(option):
    ran = invoke("serve", "passing_loop", "--stepped", option)
    assert ran.exit_code == 2
    assert f"{option.split('=')[0]} does not go with --stepped" in ran.stderr


@pytest.mark.parametrize(
    ("link", "left_out"), [("simcan", "virtual"), ("simcan", "operator"), ("can", "virtual")]
)
def test_a_served_unit_is_reported_as_virtual(tmp_path, link, left_out):
    rig, out = tmp_path / "rig.yaml", tmp_path / "out"
    with printed_rig("passing_loop", "--link", link) as text:
        retyped = {k: v for k, v in yaml.safe_load(text).items() if k != left_out}
        rig.write_text(yaml.safe_dump(retyped), encoding="utf-8")
        file = write_scenario(tmp_path / "s.yaml", "wait 1ms", "passing_loop")
        assert_reported_as_virtual(invoke("run", file, "--rig", rig, "--out", out), out)


def test_the_example_in_the_docs(tmp_path):
    def block(page, language):
        text = (DOCS / page).read_text(encoding="utf-8")
        return re.search(f"```{language}\n(.*?)```", text, re.DOTALL)[1]

    station, out = tmp_path / ONE_POINT.name, tmp_path / "out"
    station.mkdir()
    (station / "station.yaml").write_text(block("stations.md", "yaml"), encoding="utf-8")
    (station / "io_map.csv").write_text(block("stepped.md", "csv"), encoding="utf-8")
    steps = """operator V1 S-
        expect V1 minus and screen V1 minus within 8s
        expect V1.BS 0 within 8s
        occupy V1K
        operator V1 S+
        expect V1 minus for 20s"""
    file = write_scenario(tmp_path / "s.yaml", steps, station)
    command = [sys.executable, "-c", block("stepped.md", "python"), "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as logic:
        try:
            port = logic.stdout.readline().split()[-1]
            rig = tmp_path / "rig.yaml"
            rig.write_text(block("stepped.md", "yaml").replace("5030", port), encoding="utf-8")
            ran = invoke("run", file, "--rig", rig, "--out", out)
        finally:
            logic.kill()
    assert ran.exit_code == 0, ran.output
    assert (results_in(out)["unit"], results_in(out)["virtual"]) == ("external", False)
    report = (out / "report.html").read_text(encoding="utf-8")
    assert LOGIC in ran.stdout and LOGIC in report and STAND_IN not in report
