"""The command line against a separate process, over loopback, by the wall clock."""

import socket
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from bench.base.bundled import SCENARIOS
from tests.support.network import Weather
from tests.support.playing import (
    ONE_POINT,
    bench,
    results_in,
    started,
    verdicts_in,
    wait_for,
    write_scenario,
)
from tests.support.tools import need

THROW = "operator V1 S-\nexpect V1.SM 1\nexpect V1 minus\nexpect screen V1 minus"
QUICK = "occupy A\nexpect screen A red"


def test_bundled_scenarios_in_real_time_leave_a_capture(tmp_path):
    names = ("3_detection_lost_no_detection", "burnt_red", "burnt_green")
    files = [SCENARIOS / "passing_loop" / f"{name}.yaml" for name in names]
    done = bench("run", *files, "--real-time", "--out", tmp_path)
    assert done.returncode == 0, done.stdout
    assert (results_in(tmp_path)["unit"], verdicts_in(tmp_path)) == ("virtual", ["pass"] * 3)
    command = [need("tshark"), "-n", "-r", tmp_path / "traffic.pcap", "-Tfields", "-eudp.payload"]
    payloads = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    # Input 22, L2's red, goes to 0.
    assert {"ffffffff", "fefefefe", "fdfdfdfd", "02011600"} <= set(payloads)


def test_a_bad_network_in_another_dialect(tmp_path, served):
    weather = Weather(lost=0.1, doubled=0.1, delay=(0.001, 0.02), truncated=0.03, foreign=0.1)
    dialect = "--dialect=encoding=hex,states=bits-msb,numbers=bcd,first=0"
    link = {"timeout": "150ms", "max_reply_age": "150ms", "down_after": "5s"}
    rig, _ = served(ONE_POINT, dialect, weather=weather, link=link)
    write_scenario(tmp_path / "s" / "1.yaml", THROW)
    write_scenario(tmp_path / "s" / "2.yaml", "expect V1 plus and no alarm for 1s")
    done = bench("run", tmp_path / "s", "--rig", rig, "--out", tmp_path / "run")
    assert done.returncode == 0, done.stdout
    results = results_in(tmp_path / "run")
    assert results["unit"] == "external"
    assert results["link_quality"]["time-outs"] > 0
    assert results["link_quality"]["unexpected replies"] > 0


def test_nothing_at_the_port(tmp_path):
    with socket.socket(type=socket.SOCK_DGRAM) as spare:
        spare.bind(("127.0.0.1", 0))
        port = spare.getsockname()[1]
    dialect = "{encoding: binary, states: bytes, numbers: plain, first: 1, width: 1}"
    link = f"{{kind: simcan, host: 127.0.0.1, port: {port}, down_after: 300ms, dialect: {dialect}}}"
    (tmp_path / "rig.yaml").write_text(f"format: 1\nlink: {link}\n", encoding="utf-8")
    file = write_scenario(tmp_path / "s.yaml", QUICK)
    done = bench("run", file, "--rig", tmp_path / "rig.yaml", "--out", tmp_path / "run")
    assert (done.returncode, verdicts_in(tmp_path / "run")) == (3, ["error"])
    assert "refused" in done.stderr or sys.platform == "win32"  # which has other words, or none
    assert ElementTree.parse(tmp_path / "run" / "junit.xml").getroot().get("errors") == "2"


@pytest.mark.parametrize(
    ("trouble", "verdicts"),
    [
        (lambda relay: setattr(relay.weather, "lost", 1), ["pass", "error", "error"]),
        (lambda relay: setattr(relay, "desk_down", True), ["pass", "error", "error"]),
        (lambda relay: setattr(relay, "drop_desk", True), ["pass", "pass", "pass"]),
        # Every input to 0, as after a restart: KP of V1, and the four track relays.
        (
            lambda relay: relay.to_module(bytes.fromhex("02 05 0100 0300 0B00 0C00 1600")),
            ["pass", "error", "pass"],
        ),
    ],
    ids=["cable pulled", "desk down", "desk dropped once", "module restarted"],
)
def test_trouble_in_the_second_scenario(tmp_path, served, trouble, verdicts):
    rig, relay = served(link={"down_after": "1s"})
    for name, steps in enumerate([QUICK, "expect screen V1 plus for 1.5s\n" + QUICK, QUICK]):
        write_scenario(tmp_path / "s" / f"{name}.yaml", steps)
    out = tmp_path / "run"
    with started("run", tmp_path / "s", "--rig", rig, "--out", out) as run:
        wait_for(out, '"index":0,"text":"expect screen V1 plus', run)
        trouble(relay)
        run.communicate(timeout=60)
    assert verdicts_in(out) == verdicts
    assert run.returncode == (3 if "error" in verdicts else 0)
