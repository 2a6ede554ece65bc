"""Real SocketCAN. Only `make vcan` runs this, in a guest whose kernel has vcan."""

import socket
import struct
import subprocess

import pytest

from bench.base.bundled import SCENARIOS
from tests.end_to_end.can_processes import ended_by, results, served
from tests.links.cassettes.support import ONE_POINT
from tests.support.playing import bench

NAMES = ("k2002test0", "k2002test1")
BUSES = [f"socketcan:{name}" for name in NAMES]


@pytest.fixture(autouse=True)
def vcan():
    for name in NAMES:
        subprocess.run(["ip", "link", "add", "dev", name, "up", "type", "vcan"], check=True)
    yield
    for name in NAMES:
        subprocess.run(["ip", "link", "delete", name], capture_output=True)


# A lost bus leaves its route with the three-minute cancel delay, so it ends its run.
@pytest.mark.parametrize("last", ["04_inverse_bus_lost", "11_channels_disagree"])
def test_listen_and_then_bundled_scenarios(tmp_path, last):
    files = [
        SCENARIOS / "passing_loop" / "1_throw_to_minus.yaml",
        SCENARIOS / "cassettes" / f"{last}.yaml",
    ]
    with served(tmp_path, "passing_loop", BUSES) as rig:
        heard = bench("listen", "--rig", rig, "--for=2s")
        assert "The profile fits" in heard.stdout, heard.stdout + heard.stderr
        run = bench("run", "--rig", rig, "--out", tmp_path / "run", *files)
    assert results(tmp_path / "run") == ["pass"] * 2, run.stdout + run.stderr


def test_an_interface_that_goes_away(tmp_path):
    with served(tmp_path, ONE_POINT, BUSES) as rig:
        said = ended_by(lambda: subprocess.run(["ip", "link", "delete", NAMES[1]], check=True), rig)
    assert "Is the adapter plugged in?" in said


def test_a_bus_off_error_frame(tmp_path):
    def bus_off():
        with socket.socket(socket.AF_CAN, socket.SOCK_RAW, socket.CAN_RAW) as raw:
            raw.bind((NAMES[0],))
            raw.send(struct.pack("=IB3x8x", socket.CAN_ERR_FLAG | 0x40, 8))

    with served(tmp_path, ONE_POINT, BUSES) as rig:
        assert "bus-off" in ended_by(bus_off, rig)
