"""Speeds by an indicator or a plate, a station's own aspects, and repeated warnings."""

import pytest

from bench.config.station import load_station
from tests.config.station.folders import IO, ROUTES, YAML, edited, errors_of
from tests.support.defects import BRANCH_LINE
from tests.support.playing import play, station
from tests.support.suites import dangers, not_passed, on_new_units, suite

PLAIN = (YAML, ", repeats: yes", "")
ANNOUNCES_40 = (IO, "", "output,60,PřS,KŽP,")


@pytest.mark.parametrize(
    ("defect", "route", "requirement"),
    [
        ("indicator-dark", "S-2K", "speed-shown"),
        ("warning-not-passed-on", "S-1K", "speed-announced"),
    ],
)
def test_the_generated_tests_catch(defect, route, requirement):
    tests = suite(station(BRANCH_LINE), route, depth="table")
    assert not_passed(on_new_units(tests)) == []
    found = dangers(on_new_units(tests, defects=[defect]))
    assert {failure.requirement.name for failure in found} == {requirement}


def test_a_plate_gives_the_lower_yellow_its_speed():
    steps = ["operator L2-B1 SET", "expect L2 50/line within 15s"]
    assert play(steps, BRANCH_LINE).verdict == "pass"


def test_a_speed_with_no_aspect_stays_in_the_table_and_a_lower_one_is_shown(tmp_path):
    folder = edited(tmp_path, BRANCH_LINE, (YAML, ", plate: 50", ""))
    source = load_station(folder)
    assert source.station.routes["L2-B1"].speed == 50
    assert any("plate: 50" in each.remedy for each in source.warnings)
    steps = ["operator L2-B1 SET", "expect L2 40/line within 15s"]
    assert play(steps, str(folder)).verdict == "pass"


def test_a_station_gives_its_own_lamps_for_a_speed(tmp_path):
    own = (YAML, "", "aspects:\n  speeds: {25: [lower-yellow, indicator-3]}")
    folder = edited(tmp_path, BRANCH_LINE, own, (ROUTES, "2K,30", "2K,25"))
    steps = ["operator S-2K SET", "expect S 25/stop and S.I3P 1 within 15s"]
    assert play(steps, str(folder)).verdict == "pass"


def test_30_is_announced_as_40_only_where_the_station_says_so(tmp_path):
    says = (YAML, "", "aspects:\n  announced_as: {30: 40}")
    told = edited(tmp_path / "a", BRANCH_LINE, PLAIN, ANNOUNCES_40, says)
    untold = edited(tmp_path / "b", BRANCH_LINE, PLAIN, ANNOUNCES_40)
    steps = ["operator S-2K SET", "watch 15s"]
    assert play([*steps, "expect PřS line/40"], str(told)).verdict == "pass"
    assert play([*steps, "expect PřS line/stop"], str(untold)).verdict == "pass"
    result = play(steps, str(untold), unit_station=load_station(told).station)
    assert {each.requirement.name for each in dangers([result])} == {"speed-announced"}


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ((ROUTES, "B1,50", "B1,30"), "no aspect shows the speed '30'"),
        ((YAML, "plate: 50", "speeds: {50: [red]}"), "a list of lower lamps"),
        ((YAML, "plate: 50", "speeds: {50: lower-yellow, 30: lower-yellow}"), "another speed"),
        ((YAML, "", "aspects: {announced_as: {30: 80}}"), "30 cannot be announced as 80"),
        ((YAML, "automatic: yes", "automatic: yes, plate: 30"), "starts no train route"),
    ],
)
def test_what_cannot_be_is_refused(tmp_path, edit, message):
    assert any(message in e.message for e in errors_of(edited(tmp_path, BRANCH_LINE, edit)))
