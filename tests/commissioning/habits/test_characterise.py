"""`characterise` on the virtual unit, playing ways that the station does not declare."""

import shutil
import subprocess

import pytest
import yaml

from bench.commissioning.habits.telling import practice_block
from tests.support.playing import COMMAND, bench, station
from tests.support.suites import characterised, dangers, declaring, not_passed, on_new_units, suite

LOOP = station("passing_loop")


@pytest.mark.parametrize(
    ("ways", "expected"),
    [
        ((), {"route_store": "none", "replies": "truthful", "release_delay": 0}),
        (("no replies", "stores routes"), {"replies": "none", "route_store": "until-cancelled"}),
        (("routes by ends", "ignores RC"), {"routes_by": "ends", "cancel_approached": "ignored"}),
        (("stores routes", "releases late"), {"section_release": "each"}),
        (("no single throw", "holds points to the end"), {"point_release": "route"}),
        (("repeats warnings", "falls back to stop"), {"repeats_warning": True, "fallback": "stop"}),
    ],
)
def test_it_finds_the_ways_in_twenty_minutes_and_a_route_then_passes(ways, expected):
    unit = declaring("passing_loop", *ways).station
    source, trial = characterised(LOOP, unit_station=unit)
    assert {name: getattr(source.station.practice, name) for name in expected} == expected
    assert source.station.practice.has("S+") == ("no single throw" not in ways)
    assert (trial.duration <= 20 * 60, list(dangers([trial]))) == (True, [])
    assert not_passed(on_new_units(suite(source, "S-2K"), unit_station=unit)) == []


def test_a_short_timer_is_shown_and_called_unsafe_and_never_adopted(tmp_path):
    unit = shutil.copytree(LOOP.folder, tmp_path / "unit")
    with (unit / "station.yaml").open("a", encoding="utf-8") as file:
        file.write("\npractice: {cancel_train: 30s}\n")
    done = bench("characterise", "passing_loop", "--unit-station", unit, "--out", tmp_path / "run")
    assert done.returncode == 1
    assert "SHORTER than approved" in done.stderr and "UNSAFE: " in done.stderr
    assert list(yaml.safe_load(done.stdout)["practice"]) == ["commands"]


def test_a_stated_timer_is_kept_though_it_equals_the_default(tmp_path):
    own = shutil.copytree(LOOP.folder, tmp_path / "own")
    with (own / "station.yaml").open("a", encoding="utf-8") as file:
        file.write("\npractice: {cancel_clear: 5s}\n")
    block = yaml.safe_load("\n".join(practice_block({}, station(str(own)))))["practice"]
    assert (block["cancel_clear"], "cancel_train" in block) == ("5s", False)


def test_it_does_not_append_a_second_block(tmp_path):
    file = shutil.copytree(LOOP.folder, tmp_path / "own") / "station.yaml"
    with file.open("a", encoding="utf-8") as end:
        print("\npractice: {cancel_train: 5s}", file=end, flush=True)
        before = file.read_bytes()
        done = subprocess.run(
            [*COMMAND, "characterise", file.parent],
            stdout=end,
            stderr=subprocess.PIPE,
            text=True,
            check=False,
        )
    assert (done.returncode, file.read_bytes()) == (2, before)
    assert "has a practice block already" in done.stderr
    assert "approach locking is not tested" in done.stderr
