"""Expected entries are read off the passing loop's and the junction's locking tables."""

import csv
import json
import shutil
from dataclasses import replace

import pytest

from bench.record.reading import Run
from bench.rigs.simulated import SimulatedRig
from bench.run.simulation import simulate
from bench.suites.coverage import Cell, Coverage, Probe, coverage
from bench.suites.mutate.trial import as_scenario
from tests.reports.runs import Page, make_run
from tests.suites.running import by_hand, source
from tests.support.practices import BAREST_DESK
from tests.support.suites import declaring, suite

SET = "operator S-2K SET"
CLEAR = [SET, "expect S proceed"]
LAID = ["operator V2 S-", "expect V2 minus", "wait 2s"]
"""Then S-2K has no point to throw. It is also the control of that throw."""


def played(scenario, **rig):
    events = []
    simulate(scenario, SimulatedRig(**rig), events.append)
    return events[next(n for n, event in enumerate(events) if event["kind"] == "scenario") :]


def added_up(station, records):
    result = Coverage([station])
    for index, events in enumerate(records):
        result.feed(index, events)
    return result.stations()[0]


def covered(*scenarios, station="passing_loop", ways=(), **rig):
    loaded = declaring(station, *ways)
    records = (played(as_scenario(by_hand(*steps), loaded), **rig) for steps in scenarios)
    return added_up(loaded.station, records)


def having(result, standings):
    return {key for key, standing in standings.items() if standing.result == result}


def passes(column, entry, *scenarios, route="S-2K", **options):
    return covered(*scenarios, **options).cells[Cell(route, column, entry)].result == "passed"


@pytest.fixture
def without_1k(tmp_path):
    """The passing loop, with S-1K's last section left out."""
    copy = shutil.copytree(source("passing_loop").folder, tmp_path / "unit")
    table = (copy / "routes.csv").read_text("utf-8")
    assert table.count("SK V2K 1K") == 1
    (copy / "routes.csv").write_text(table.replace("SK V2K 1K", "SK V2K"), "utf-8")
    return copy


def rows_of(run):
    with (run / "coverage.csv").open(encoding="utf-8-sig") as file:
        return {(r["table"], r["row"], r["column"], r["entry"]): r for r in csv.DictReader(file)}


# What does not check an entry


def test_the_setting_tests_check_no_section_by_its_colour():
    loaded = declaring("passing_loop")
    tests = [s for s in suite(loaded, "setting") if "S-1K" in s.tags]
    assert any("screen 1K green" in step.text for s in tests for step in s.steps)
    found = added_up(loaded.station, map(played, tests))
    assert {c.column for c in having("passed", found.cells) if c.route == "S-1K"} == {
        *("kind", "from", "to", "points")
    }
    assert found.wires["1K.J"].result == "unchecked"


def test_a_refusal_of_the_wrong_kind_of_command_checks_nothing(tmp_path, without_1k):
    steps = ["occupy 1K", "wait 2s", "operator S-1K PC", "expect refused", "wait 3s"]
    steps += ["vacate 1K", "wait 2s", "operator S-1K SET", "expect S proceed"]
    run = make_run(tmp_path / "a", {"pc": steps}, "--unit-station", without_1k)
    row = rows_of(run)["routes", "S-1K", "sections", "1K"]
    assert (row["checked"], row["result"]) == ("no", "unchecked")


@pytest.mark.parametrize("ways", [(), BAREST_DESK], ids=["whole", "barest"])
@pytest.mark.parametrize(
    ("before", "after", "checked"),
    [
        ([], [], True),
        (["occupy SK"], [], False),
        (["operator SK ZAV"], [], False),
        (["fault V2 no-detection"], [], False),
        (["fault S burnt yellow"], [], False),
        (["operator L2-TS SET"], [], False),
        (["fault V2 cut-through", "wait 2s", "repair V2"], [], False),
        ([], ["vacate 2K"], False),
        ([], ["operator S STUJ"], False),
    ],
)
def test_a_refusal_checks_only_its_one_cause(before, after, checked, ways):
    steps = [*LAID, *before, "occupy 2K", "wait 2s", SET, *after, "wait 3s"]
    assert passes("sections", "2K", steps, CLEAR, ways=ways) is checked


def test_a_cause_that_only_the_unit_has_checks_nothing():
    """Its S-1K needs 2K clear, in place of 1K."""
    station = source("passing_loop").station
    row = replace(station.routes["S-1K"], sections=("SK", "V2K", "2K"))
    unit = replace(station, routes={**station.routes, "S-1K": row})
    clear = ["operator S-1K SET", "expect S proceed"]
    refusal = ["occupy 1K 2K", "wait 2s", "operator S-1K SET", "wait 3s"]
    falling = [*clear, "occupy 1K 2K", "wait 3s"]
    assert not passes("sections", "1K", refusal, falling, route="S-1K", unit_station=unit)
    assert passes("sections", "1K", refusal, ["occupy 2K", *clear], route="S-1K")


def test_a_refusal_needs_a_control_in_the_same_form():
    refusal = [*LAID, "occupy 2K", "wait 2s", SET, "wait 3s"]
    assert not passes("sections", "2K", refusal)
    assert not passes("sections", "2K", refusal, [SET, "expect accepted"])
    assert not passes("sections", "2K", refusal, ["operator S VC 2K", "expect S proceed"])


@pytest.mark.parametrize(("wait", "checked"), [("3s", False), ("6s", True)])
def test_a_refusal_is_watched_until_the_points_could_have_moved(wait, checked):
    """V2 takes 4 s."""
    steps = ["occupy 2K", "wait 2s", SET, f"wait {wait}", "vacate 2K"]
    assert passes("sections", "2K", steps, CLEAR) is checked


def test_a_section_whose_point_must_move_has_a_second_cause():
    refusal = ["occupy V2K", "wait 2s", SET, "wait 8s"]
    assert not passes("sections", "V2K", refusal, CLEAR)
    assert passes("sections", "V2K", [*LAID, *refusal], CLEAR)


@pytest.mark.parametrize(
    ("steps", "checked"),
    [
        (["occupy 2K", "wait 2s"], True),
        (["occupy 2K", "expect S stop", "vacate 2K"], True),
        (["occupy 2K", "wait 0.5s", "vacate 2K"], False),
        (["occupy 2K", "operator S STUJ", "wait 2s"], False),
        (["occupy 2K V2K", "wait 2s"], False),
        (["link cut", "occupy 2K", "wait 2s", "link restore"], False),
    ],
)
def test_a_signal_that_falls_checks_its_one_cause(steps, checked):
    assert passes("sections", "2K", [*CLEAR, *steps]) is checked


def test_the_first_section_is_not_checked_once_a_unit_without_it_would_have_seen_a_train():
    """That unit would refuse DN, which fails the scenario as function, before the safety test."""
    again = ["occupy V2K", "wait 2s", "vacate V2K", "wait 2s", "operator S DN", "expect S proceed"]
    assert passes("sections", "SK", [*CLEAR, "occupy SK", "wait 2s"])
    assert not passes("sections", "SK", [*CLEAR, *again, "occupy SK", "wait 2s"])


def test_a_point_is_checked_by_being_thrown_or_held():
    assert passes("points", "V2-", CLEAR)
    assert not passes("points", "V2-", [*LAID, *CLEAR])
    held, control = [*CLEAR, "operator V2 S+", "wait 2s"], [*LAID, "operator V2 S+", "wait 1s"]
    assert not passes("points", "V2-", [*LAID, *held])
    assert passes("points", "V2-", [*LAID, *held], control)
    assert not passes("points", "V2-", [*LAID, "operator V2 ZAV", *held], control)


@pytest.mark.parametrize(("wait", "checked"), [("3s", False), ("10s", True), ("200s", False)])
def test_the_approach_is_checked_by_a_probe_between_the_two_delays(wait, checked):
    steps = [*CLEAR, "occupy TS", "wait 2s", "operator S-2K RC", f"wait {wait}"]
    control = [*LAID, "operator V2 S+", "wait 1s"]
    assert passes("approach", "TS", [*steps, "operator V2 S+", "wait 2s"], control) is checked
    assert not passes("approach", "TS", [*steps, "check screen SK green"], control)


def test_the_next_signal_is_checked_by_both_of_its_aspects():
    assert not passes("to", "S2", [*CLEAR, "wait 2s"])
    assert passes("to", "S2", [*CLEAR, "wait 2s", "operator S2-LK2 SET", "expect S 40/40"])


def test_a_listed_conflict_is_checked_only_where_nothing_else_excludes():
    def rival(first, second, signal):
        ask = [f"operator {second} SET", "wait 8s"]
        return [f"operator {first} SET", f"expect {signal} proceed", *ask], ask

    implied = covered(*rival("S-1K", "L-1K", "S")).cells[Cell("S-1K", "conflicts", "L-1K")]
    assert (implied.result, bool(implied.why)) == ("unchecked", True)
    listed = covered(*rival("2S-4K", "Se6-2K", "2S"), station="junction").cells
    assert {c for c in having("passed", listed) if c.column == "conflicts"} == {
        ("2S-4K", "conflicts", "Se6-2K"),
        ("Se6-2K", "conflicts", "2S-4K"),
    }


def test_a_crossing_is_checked_with_a_train_approaching():
    clear = ["operator B1L-1K SET", "expect B1L proceed within 40s"]
    train, options = ["occupy B1T", "wait 3s"], {"route": "B1L-1K", "station": "junction"}
    assert passes("crossings", "P1", [*clear, *train], **options)
    assert not passes("crossings", "P1", [*clear, "wait 3s"], **options)
    assert not passes("crossings", "P1", ["operator P1 UZ", *clear, *train], **options)


def test_nothing_else_needs_every_other_section():
    def result(*steps):
        return covered([*steps, *CLEAR]).unhindered["S-2K", "nothing else", "sections"].result

    assert result("occupy 1K") == "unchecked"
    assert result("occupy all except SK V2K 2K TS") == "passed"


def test_a_scenario_that_did_not_end_or_was_not_watched_checks_nothing():
    loaded = source("passing_loop")
    events = played(as_scenario(by_hand(*CLEAR, "watch 2s"), loaded))
    assert having("passed", added_up(loaded.station, [events]).cells)
    unended = [event for event in events if event["kind"] != "verdict"]
    assert not having("passed", added_up(loaded.station, [unended]).cells)
    rig = SimulatedRig(poll=0.6)
    rig.limits = rig.limits.model_copy(update={"max_gap": 0.5})
    events = []
    simulate(as_scenario(by_hand(SET, "wait 9s", "watch 2s"), loaded), rig, events.append)
    events = events[[event["kind"] for event in events].index("scenario") :]
    assert not having("passed", added_up(loaded.station, [events]).cells)


def test_a_wire_is_checked_by_its_effect_on_relays():
    def wires(*steps):
        return having("passed", covered(steps).wires)

    assert wires("expect V1 plus", "expect screen V1 plus", "expect S stop") == set()
    assert wires("operator V1 S-", "expect V1 minus") == {"V1.SM", "V1.BS"}
    assert wires("occupy SK", "expect screen SK red") == set()
    assert wires(*CLEAR, "occupy SK", "wait 2s") == {"SK.J"}
    assert wires(*CLEAR, "fault V2 no-detection", "wait 2s") == {"V2.KM"}
    assert wires(*CLEAR, "wait 3s", "fault S burnt lower-yellow", "wait 3s") == {"S.Ž2S"}


# Failures


def test_a_route_set_into_an_occupied_section_shows_as_failed(tmp_path, without_1k):
    scenarios = {"=a": ["occupy 1K", "wait 2s", "operator S-1K SET", "wait 3s"], "b": CLEAR}
    run = make_run(tmp_path / "a", scenarios, "--unit-station", without_1k)
    rows = rows_of(run)
    failed = {key[1:]: row for key, row in rows.items() if row["result"] == "failed"}
    row = failed["S-1K", "sections", "1K"]
    assert (row["checked"], row["evidence"]) == ("no", "'=a, step 4")
    assert {key[2] for key in failed} == {"1K", "1K.J"}
    assert rows["routes", "S-2K", "points", "V2-"]["checked"] == "yes"

    [station] = json.loads((run / "results.json").read_text("utf-8"))["coverage"]
    assert station["counts"]["entries"]["failed"] == 1
    assert [e for e in station["entries"] if e["result"] == "failed"] == [
        {"route": "S-1K", "column": "sections", "entry": "1K", "result": "failed"}
        | {"evidence": [[0, 3]]}
    ]
    page = Page(run)
    assert "1K failed" in page["coverage"]
    assert {"href": "#s0-3", "class": "broken"} in page.having("broken")
    assert "Failed entries: S-1K sections 1K, 1K.J." in coverage(Run(run)).stations()[0].lines()


def test_a_failure_outweighs_a_pass():
    refusal = [*LAID, "occupy 2K", "wait 2s", SET, "wait 3s"]
    found = covered(refusal, [*CLEAR, "occupy 2K", "wait 3s"], defects=["no-supervision"])
    assert having("failed", found.cells) == {("S-2K", "sections", "2K")}


@pytest.mark.parametrize(
    ("defect", "steps", "entry"),
    [
        ("speed-not-shown", ["wait 3s"], ("speed", "40")),
        ("announces-line-speed", ["wait 3s"], ("to", "S2")),
        ("throw-while-locked", ["operator V2 S+", "wait 1s"], ("points", "V2-")),
        (
            "cancel-ignores-approach",
            ["occupy TS", "wait 2s", "operator S RC", "wait 10s", "operator V2 S+", "wait 1s"],
            ("approach", "TS"),
        ),
    ],
)
def test_a_safety_failure_fails_its_entry(defect, steps, entry):
    assert ("S-2K", *entry) in having("failed", covered([*CLEAR, *steps], defects=[defect]).cells)


def test_a_finding_of_format_1_fails_its_entry():
    loaded = source("passing_loop")
    steps = by_hand(*CLEAR, "occupy 2K", "wait 3s")
    events = played(as_scenario(steps, loaded), defects=["no-supervision"])
    [finding] = (event for event in events if event["kind"] == "finding")
    del finding["about"], finding["requirement"]
    finding["message"] = "S is commanded to clear for S-2K, but 2K is occupied"
    assert having("failed", added_up(loaded.station, [events]).cells) == {
        ("S-2K", "sections", "2K")
    }


# States and probes


def test_a_probe_counts_only_if_it_was_given():
    def probes(*steps, result="passed", **rig):
        return having(result, covered(steps, **rig).probes)

    trying, throw = "trying throws rivals on S-2K when clear", ["operator V2 S+", "wait 2s"]
    assert probes(*CLEAR, trying, *throw) == {Probe("S-2K", "clear", "throws")}
    assert probes(*CLEAR, trying, "wait 2s") == set()
    assert probes(*CLEAR, trying, "operator V1 S-", "operator S2-LK2 SET", "wait 2s") == set()
    assert probes(trying, *throw) == set()
    wrong = {"defects": ["throw-while-locked"]}
    assert probes(*CLEAR, trying, *throw, **wrong) == set()
    assert probes(*CLEAR, trying, *throw, result="failed", **wrong) == {("S-2K", "clear", "throws")}


def test_only_pairs_that_a_route_has_the_means_for_are_counted():
    probes = covered().probes
    assert {("S-2K", "calling-on", "time"), ("Se1-1K", "cancelling", "throws")} <= probes.keys()
    assert ("Se1-1K", "calling-on", "time") not in probes  # Se1 has no call-on
    assert ("S-2K", "clear", "lineside") not in probes  # no key, crossing, panel or counter
    assert ("S-2K", "clear", "time") not in probes  # left out: no timer runs


# The generated suite


def test_the_suite_checks_every_entry_that_can_be_checked_even_with_the_barest_desk():
    loaded = declaring("passing_loop", *BAREST_DESK)
    scenarios = suite(loaded, "setting", "conditions", "conflicts")
    shunts = ("Se1-1K", "Se1-2K", "Se2-1K", "Se2-2K")
    cells = added_up(loaded.station, map(played, scenarios)).cells
    assert {cell[:2] for cell in cells.keys() - having("passed", cells)} == {
        *((route, "conflicts") for route in ("S-1K", "S-2K", "L-1K", "L-2K")),  # share a track
        *((route, "speed") for route in ("S-1K", "L-1K", "S1-LK2", "L1-TS")),  # line speed
        *((route, "to") for route in ("L1-TS", "L2-TS", *shunts)),
        *((route, "kind") for route in shunts),
    }
    assert all(standing.why for standing in cells.values() if standing.result != "passed")
