"""The bench and the virtual unit as two processes, over python-can transports."""

import contextlib
import json
import os
import select
import threading

import pytest

from bench.base.bundled import SCENARIOS
from tests.end_to_end.can_processes import ended_by, results, served
from tests.links.cassettes.support import ONE_POINT
from tests.support.playing import bench


class Cables:
    """Two pairs of ptys, each joined as two slcan adapters on one bus would be."""

    def __init__(self):
        if not hasattr(os, "openpty"):
            pytest.skip("this system has no ptys")
        import tty

        self._ptys = [os.openpty() for _ in range(4)]
        for master, slave in self._ptys:
            tty.setraw(slave)
            os.set_blocking(master, False)
        self.paths = [os.ttyname(slave) for _, slave in self._ptys]
        self._pulled = threading.Event()
        self._thread = threading.Thread(target=self._carry)
        self._thread.start()

    def _carry(self):
        masters = [master for master, _ in self._ptys]
        while not self._pulled.is_set():
            for master in select.select(masters, [], [], 0.05)[0]:
                with contextlib.suppress(BlockingIOError):
                    os.write(masters[masters.index(master) ^ 2], os.read(master, 4096))

    def close(self):
        self._pulled.set()
        self._thread.join()
        while self._ptys:
            for descriptor in self._ptys.pop():
                os.close(descriptor)


def over(cables, folder, station):
    buses = [f"slcan:{path},bitrate=500000,sleep_after_open=0" for path in cables.paths[:2]]
    return served(folder, station, buses, cables.paths[2:])


def test_bundled_scenarios_pass_between_two_processes_over_slcan(tmp_path):
    files = [
        SCENARIOS / "passing_loop" / "3_detection_lost_no_detection.yaml",
        SCENARIOS / "passing_loop" / "1_throw_to_minus.yaml",
        SCENARIOS / "cassettes" / "11_channels_disagree.yaml",
    ]
    with contextlib.closing(Cables()) as cables, over(cables, tmp_path, "passing_loop") as rig:
        run = bench("run", "--rig", rig, "--out", tmp_path / "run", *files)
    assert run.returncode == 0, run.stdout + run.stderr
    assert results(tmp_path / "run") == ["pass"] * 3
    decoded = bench("decode", tmp_path / "run" / "traffic.log", "--station=passing_loop", "--json")
    changes = [(c["wire"], c["value"]) for c in json.loads(decoded.stdout)["changes"]]
    assert changes.index(("V1.SM", 1)) < changes.index(("V1.KM", 1))


def test_an_unplugged_adapter_ends_the_run_with_an_error(tmp_path):
    with contextlib.closing(Cables()) as cables, over(cables, tmp_path, ONE_POINT) as rig:
        assert "Is the adapter plugged in?" in ended_by(cables.close, rig)


def test_listen_finds_that_the_served_unit_fits_its_rig(tmp_path):
    with served(tmp_path, ONE_POINT) as rig:
        heard = bench("listen", "--rig", rig, "--station", ONE_POINT, "--for=1.2s")
    assert heard.returncode == 0, heard.stdout + heard.stderr
    assert "The profile fits" in heard.stdout
