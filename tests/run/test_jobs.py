"""`run --jobs`, the other way to use many cores."""

import dataclasses
import json
import multiprocessing

import pytest
from click.testing import CliRunner

from bench.base.bundled import SCENARIOS
from bench.cli.commands.run import command
from bench.record.log import as_line
from bench.rigs.simulated import SimulatedRig
from bench.run import simulation as simulating
from tests.pytest_plugin.support import events
from tests.support.playing import ONE_POINT, scenario

PATHS = [
    SCENARIOS / "passing_loop" / "1_throw_to_minus.yaml",
    SCENARIOS / "passing_loop" / "burnt_green.yaml",
    SCENARIOS / "trains" / "loss_of_shunt.yaml",
    SCENARIOS / "trains" / "by_signals.yaml",
]
OPTIONS = ["--seed=5", "--defect=no-lamp-proving", "--unit-station=passing_loop"]


def outcome(folder, jobs):
    arguments = [*map(str, PATHS), *OPTIONS, f"--jobs={jobs}", f"--out={folder / 'out'}"]
    code = CliRunner().invoke(command, arguments, catch_exceptions=False).exit_code
    results = json.loads((folder / "out" / "results.json").read_text(encoding="utf-8"))
    *played, end = events(folder)[1:]
    # The seal is of the first event too, which has the time.
    return code, results["scenarios"], [*played, {**end, "seal": ""}]


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    return outcome(tmp_path_factory.mktemp("alone"), 1)


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_two_jobs_give_the_results_and_events_of_one(tmp_path, monkeypatch, alone, method):
    if method not in multiprocessing.get_all_start_methods():
        pytest.skip(f"this system cannot {method}")
    monkeypatch.setattr(simulating, "START_METHOD", method)
    assert [result["verdict"] for result in alone[1]] == ["pass", "fail", "pass", "pass"]
    assert outcome(tmp_path, 2) == alone


def test_a_spawned_worker_gets_the_scenario_and_station_as_they_are_in_memory(monkeypatch):
    monkeypatch.setattr(simulating, "START_METHOD", "spawn")
    plain = scenario("expect V1 minus within 1s\nexpect V1 plus", ONE_POINT)
    source = dataclasses.replace(plain.source, folder=ONE_POINT / "gone")
    goes_on = dataclasses.replace(plain, source=source, diagnostic=True)
    expected = []
    simulating.simulate(goes_on, SimulatedRig(), expected.append)
    (played,) = simulating.simulate_in_parallel([goes_on], [0], SimulatedRig(), 0, 1)
    assert [step["verdict"] for step in played.result.steps] == ["fail", "pass"]
    assert played.lines == "".join(map(as_line, expected))
