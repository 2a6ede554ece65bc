import csv

import pytest

from bench.record.reading import Run
from bench.suites.coverage import Cell, Coverage, coverage
from tests.suites.running import bench, by_hand, events_of, generated, source

SET = "operator S-2K SET"


def covered(*scenarios, station="passing_loop", **rig):
    result = Coverage([source(station).station])
    for index, steps in enumerate(scenarios):
        result.feed(index, events_of(station, by_hand(*steps), **rig))
    return result.stations()[0]


def cells(*scenarios, **options):
    checked = covered(*scenarios, **options).cells
    return {(c.column, c.entry) for c, evidence in checked.items() if evidence}


def wires(*steps):
    return {name for name, evidence in covered(steps).wires.items() if evidence}


def test_an_exact_aspect_checks_the_speed_and_proceed_does_not():
    assert cells([SET, "expect S proceed"]) == {("from", "S"), ("kind", "train")}
    assert ("speed", "40") in cells([SET, "expect S 40/stop"])
    assert ("speed", "40") not in cells([SET, "expect S 40/stop or line/stop"])


def test_the_next_signal_is_checked_only_by_announcing_more_than_stop():
    assert ("to", "S2") not in cells([SET, "expect S 40/stop"])
    assert ("to", "S2") in cells([SET, "operator S2-LK2 SET", "expect S 40/40"])


def test_a_point_that_lay_right_is_not_checked():
    assert cells(["operator S-1K SET", "expect V2 plus"]) == set()
    assert covered([SET, "expect V2 minus"]).cells[Cell("S-2K", "points", "V2-")] == [(0, 1)]


def test_a_refusal_needs_one_cause_and_a_control():
    refusal, control = ["occupy 2K", SET, "expect refused"], [SET, "expect accepted"]
    assert cells(refusal) == set()
    assert cells(refusal, control) == {("sections", "2K")}
    assert cells(["occupy 2K SK", SET, "expect refused"], control) == set()
    assert cells(["occupy 2K", SET, "expect S stop for 15s"], control) == {("sections", "2K")}
    assert cells(["occupy 2K", SET, "expect S stop for 1s"], control) == set()


def test_a_signal_that_falls_checks_its_one_cause():
    clear = [SET, "expect S proceed"]
    assert ("sections", "2K") in cells([*clear, "occupy 2K", "expect S stop"])
    assert ("sections", "2K") not in cells(
        [*clear, "occupy 2K", "operator S STUJ", "expect S stop"]
    )
    assert ("sections", "2K") not in cells([*clear, "occupy 2K V2K", "expect S stop"])


@pytest.mark.parametrize(("hold", "checked"), [("3s", False), ("10s", True)])
def test_the_approach_is_checked_by_outlasting_the_short_delay(hold, checked):
    steps = [SET, "expect S proceed", "occupy TS", "operator S-2K RC"]
    found = cells([*steps, f"expect screen SK green for {hold}"])
    assert (("approach", "TS") in found) is checked


def test_nothing_else_needs_every_other_section():
    clear = [SET, "expect S proceed"]
    entry = ("nothing else", "sections")
    assert entry not in cells(["occupy 1K", *clear])
    assert entry in cells(["occupy all except SK V2K 2K TS", *clear])


def test_a_failed_step_checks_nothing():
    assert cells([SET, "expect S 40/stop"], defects=["speed-not-shown"]) == set()


def test_a_scenario_that_did_not_end_checks_nothing():
    result = Coverage([source("passing_loop").station])
    events = events_of("passing_loop", by_hand(SET, "expect S 40/stop"))
    result.feed(0, (event for event in events if event["kind"] != "verdict"))
    assert not any(result.stations()[0].cells.values())


def test_a_wire_is_checked_by_waiting_for_its_effect():
    assert wires("expect V1 plus", "expect screen V1 plus", "expect S stop") == set()
    assert wires("operator V1 S-", "expect V1 minus") == {"V1.SM", "V1.BS"}
    assert wires("operator V1 S-", "expect screen V1 minus") == {"V1.KM"}
    assert wires("occupy SK", "expect SK occupied") == set()
    assert wires("occupy SK", "expect screen SK red") == {"SK.J"}
    assert wires("fault S burnt red", "expect alarm S lamp-failure") == {"S.ČS"}


def test_a_generated_route_leaves_no_entry_unchecked():
    tests = [t for t in generated("junction").values() if "2S-4K" in t.tags]
    tests.append(next(t for t in generated("junction").values() if "2S-4K" in t.description))
    control = [f"operator {name} SET" for name in ("S2-2TL", "S2-B2T", "S2-2LK", "Se6-2K")]
    scenarios = [*(test.steps for test in tests), *([step, "expect accepted"] for step in control)]
    row = {
        c: e for c, e in covered(*scenarios, station="junction").cells.items() if c[0] == "2S-4K"
    }
    unchecked = {cell.column for cell, evidence in row.items() if not evidence}
    assert unchecked == {"conflicts", "nothing else"}  # the other rows' tests check those
    assert len(row) > 20


def test_a_run_gives_coverage_from_its_record_alone(tmp_path):
    scenario = tmp_path / "a.yaml"
    scenario.write_text(
        f"format: 1\nname: =a\nstation: passing_loop\nsteps: [{SET}, expect V2 minus]\n", "utf-8"
    )
    done = bench("run", scenario, "--out", tmp_path / "run")
    scenario.unlink()
    [station] = coverage(Run(tmp_path / "run")).stations()
    assert str(station) == (
        f"Checked in Passing loop: 1 of {len(station.cells)} entries of the locking table, "
        "2 of 106 wires."
    )
    assert str(station) in done.stdout
    with (tmp_path / "run/coverage.csv").open(encoding="utf-8-sig") as file:
        checked = [row for row in csv.DictReader(file) if row["checked"] == "yes"]
    assert [(row["entry"], row["evidence"]) for row in checked] == [
        (entry, "'=a, step 2") for entry in ("V2-", "V2.SM", "V2.BS")
    ]
