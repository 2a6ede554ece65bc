"""A project and a recorded run, stored in format 1. The archive never changes: the bench must."""

import zipfile
from pathlib import Path

import pytest
from click.testing import CliRunner

from bench.cli.main import cli
from bench.record.reading import Run
from bench.record.stations import station_from_json
from tests.support.playing import results_in, verdicts_in

VERDICTS = ["pass", "pass", "fail"]


@pytest.fixture(autouse=True)
def _unpacked(tmp_path, monkeypatch):
    with zipfile.ZipFile(Path(__file__).parent.parent / "data" / "format_1.zip") as archive:
        archive.extractall(tmp_path)
    monkeypatch.chdir(tmp_path)


def exit_code(*arguments):
    return CliRunner().invoke(cli, arguments, catch_exceptions=False).exit_code


def test_its_station_rig_and_scenarios_still_run():
    assert exit_code("check", "station", "rig.yaml", "scenarios") == 0
    assert exit_code("run", "scenarios", "--out", "again") == 1
    assert verdicts_in(Path("again")) == VERDICTS


def test_its_record_still_opens_whole():
    assert exit_code("report", "run") == 0
    results = results_in(Path("run"))
    assert (verdicts_in(Path("run")), results["error"]) == (VERDICTS, "")
    assert "measured" in results["scenarios"][2]["steps"][2]
    assert len(station_from_json(Run(Path("run")).stations["Junction"]).routes) == 54
