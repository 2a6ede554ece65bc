"""Automatic block signals, and a signal at a buffer stop."""

import pytest

from bench.config.station import load_station
from bench.virtual.block_signals import BlockSignal
from field_sim.blocks import Block, blocks_of
from tests.config.station.folders import IO, ROUTES, YAML, edited, errors_of
from tests.support.defects import BRANCH_LINE
from tests.support.playing import play, station
from tests.support.suites import dangers, not_passed, on_new_units, suite

PAST_B1 = (ROUTES, "L1-B1,train,L1,B1,,V1+,V1K LK,", "L1-B2,train,L1,B2,,V1+,V1K LK 1T 2T,")
FROM_THE_LINE = (
    (YAML, "  Z1:", "  T: {kind: main, from: 3T, to: 2T}\n  Z1:"),
    (IO, "", "output,60,T,ČP,\noutput,61,T,ŽP,"),
    (ROUTES, "", "T-S,train,T,S,,,2T 1T,3T,"),
)


def test_each_block_runs_to_the_next_signal_or_the_end():
    assert list(blocks_of(station(BRANCH_LINE).station).values()) == [
        Block("B1", ("1T", "2T"), "B2", requires=(("E.TS", 1),)),
        Block("B2", ("3T",), "3T", requires=(("E.TS", 1),)),
    ]


def test_a_signal_that_a_route_runs_past_is_taken_as_one_with_a_warning(tmp_path):
    gone = (ROUTES, "L2-B1,train,L2,B1", "L2-B1,train,L2,LK")
    folder = edited(tmp_path, BRANCH_LINE, PAST_B1, gone, (YAML, "1T, automatic: yes", "1T"))
    source = load_station(folder)
    assert any("B1, and none starts there" in each.message for each in source.warnings)
    assert not_passed(on_new_units(suite(source, "blocks", depth="table"))) == []


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ((YAML, "1K, to: END", "LK, to: END"), "which has no such ends"),
        ((YAML, "1T, to: LK", "1T, to: LK, automatic: yes"), "no plain track leads"),
        ((ROUTES, "", "x,train,B2,3T,,,3T,,"), "which is an automatic block signal"),
        ((ROUTES, "", "x,train,Z1,1K,,,1K,,"), "beyond which the track ends"),
        ((IO, "3T,J,", "other,J,1"), "B2 cannot protect it"),
    ],
)
def test_what_cannot_be_is_refused(tmp_path, edit, message):
    assert any(message in e.message for e in errors_of(edited(tmp_path, BRANCH_LINE, edit)))


def test_the_generated_tests_catch_a_block_that_ends_short():
    tests = suite(station(BRANCH_LINE), "B1", depth="table")
    assert not_passed(on_new_units(tests)) == []
    found = dangers(on_new_units(tests, defects=["block-ends-short"]))
    assert {failure.requirement.name for failure in found} == {"block-protected"}


def test_a_block_signal_must_drop_for_a_route_against_it(tmp_path, monkeypatch):
    where = str(edited(tmp_path, BRANCH_LINE, *FROM_THE_LINE))
    steps = ["expect B1 line/line within 5s", "operator T-S SET", "watch 5s"]
    assert play([*steps, "expect B1 stop"], where).verdict == "pass"
    monkeypatch.setattr(BlockSignal, "_is_barred", lambda self: False)
    assert {each.requirement.name for each in dangers([play(steps, where)])} == {"block-protected"}
