"""Random operation: it goes deep, is quiet on the sound unit, and shrinks what it finds."""

import re

import pytest
import yaml
from click.testing import CliRunner

from bench.cli.main import cli
from bench.record.reading import Run
from bench.rigs.simulated import SimulatedRig
from bench.steps import parse_step
from bench.suites.explore.findings import write_reproductions
from bench.suites.explore.shrinking import shrink
from bench.suites.explore.walks import walks
from tests.monitors.support import verdict, watched
from tests.support.playing import ONE_POINT, events_of, station


def bench(*arguments):
    return CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)


def texts(steps, seed):
    return [[step.text for step in w.steps] for w in walks(station("junction"), steps, 50, seed)]


def test_a_seed_gives_the_same_walks_however_many_follow():
    assert texts(100, 1) == texts(150, 1)[:2] != texts(100, 2)


@pytest.mark.parametrize("where", ["passing_loop", "junction"])
def test_the_sound_unit_passes_and_routes_are_reached(tmp_path, where):
    result = bench("explore", where, "--steps", 400, "--out", tmp_path)
    assert result.exit_code == 0
    assert int(re.search(r"cleared (\d+) times", result.stdout)[1]) >= 10
    assert not list(tmp_path.glob("*.yaml"))


def test_a_station_with_no_routes_can_be_explored(tmp_path):
    options = ("explore", ONE_POINT, "--steps", 400, "--out")
    assert bench(*options, tmp_path / "a").exit_code == 0
    assert bench(*options, tmp_path / "b", "--defect", "throw-ignored").exit_code == 1
    assert bench(*options, tmp_path / "c", "--defect", "throw-under-train").exit_code == 1
    assert (
        bench("run", tmp_path / "c" / "throw-occupied.yaml", "--out", tmp_path / "d").exit_code == 0
    )


def test_a_violation_shrinks_to_a_file_that_run_reproduces(tmp_path):
    defect, out = ("--defect", "speed-not-shown"), tmp_path / "found"
    assert bench("explore", "passing_loop", "-x", *defect, "--out", out).exit_code == 1
    path = out / "speed-shown.yaml"
    # A route over a minus leg, and time for the point to move.
    assert len(yaml.safe_load(path.read_text(encoding="utf-8"))["steps"]) == 2
    found = yaml.safe_load(path.read_text(encoding="utf-8"))
    named = [r for r in station("passing_loop").station.routes if f" {r} " in found["description"]]
    asked = parse_step(found["steps"][0], station("passing_loop").station).traits.subjects
    assert len(named) == 1 and named[0] in asked
    again = bench("run", path, *defect, "--out", tmp_path / "again")
    assert (again.exit_code, "speed-shown" in again.stdout) == (1, True)
    assert bench("run", path, "--out", tmp_path / "sound").exit_code == 0

    class Real(SimulatedRig):
        simulated = False

    ((_, kept),) = write_reproductions(Run(out), station("passing_loop"), Real(), print)
    assert kept > 2
    assert bench("run", path, *defect, "--out", tmp_path / "whole").exit_code == 1


@pytest.mark.parametrize(
    ("defect", "rule"),
    [
        ("cut-through-forgotten", "cut-through"),
        ("signal-clears-again", "stays-at-stop"),
        ("dn-in-cancel-delay", "cancel-final"),
        ("coupled-point-left", "coupled-points"),
        ("stored-throw", "throw-asked"),
        ("shunt-loss-mid-route", "points-locked"),
    ],
)
def test_walks_reach_the_rule_that_a_defect_breaks(defect, rule):
    played = (events_of(w, defects=[defect]) for w in walks(station("junction"), 6000, 200, 0))
    assert any(event.get("requirement") == rule for events in played for event in events)


def test_shrinking_keeps_just_what_is_needed():
    lines = [*"abcdefgh", "wait 3min", *"ijk", "try train 1 start"]

    def breaks(steps):
        long_wait = {"wait 3min", "wait 30s", "wait 10s"} & set(steps)
        return "c" in steps and "j" in steps and bool(long_wait) and "start" in steps[-1]

    assert shrink(lines, breaks) == ["c", "wait 10s", "j", "train 1 start"]


def test_mishaps_and_impossible_trains_fail_only_when_not_allowed():
    overrun = "train 1 railcar on TS; fault train 1 overlooks-signals; wait 30s"
    assert verdict(watched(overrun)) == "fail"
    assert verdict(watched(f"allow mishaps; {overrun}")) == "pass"
    assert verdict(watched("train 1 remove")) == "error"
    assert verdict(watched("try train 1 remove; try fault train 1 brake-failure")) == "pass"
