"""Train steps, played against the virtual unit."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from click.testing import CliRunner

from bench.cli.commands.run import command as run
from bench.config.station import load_station
from bench.rigs.simulated import SimulatedRig
from bench.run.scenarios import Scenario, load_suite
from bench.run.simulation import result_of, simulate
from bench.steps import StepError, parse_step

ROOT = Path(__file__).parents[2]
LOOP = load_station("passing_loop")


def play(scenario, **rig):
    events = []
    simulate(scenario, SimulatedRig(**rig), events.append)
    return result_of(events).verdict, events


def written(*lines):
    steps = tuple(parse_step(line, LOOP.station) for line in lines)
    return Scenario("test", "test.yaml", LOOP, steps, tuple(range(len(steps))))


def bundled(name):
    return load_suite([ROOT / "scenarios" / "trains" / f"{name}.yaml"]).scenarios[0]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("train 0 railcar on TS", "1 to 99999"),
        ("train 1 railcra on TS", "Did you mean railcar?"),
        ("train 1 railcar", "say where"),
        ("train 1 railcar on TS up down", "direction is given twice"),
        ("train 1 railcar at km 60.8", "is in 1K and 2K"),
        ("train 1 railcar at 60000", "such as 500m or km 60.5"),
        ("train 1 railcar on TS speed 130", "top speed of railcar is 120"),
        ("train 1 railcar on TS speed 30 standing", "both stand and have a speed"),
        ("train 1 authority to 61,310m", "two ways"),
        ("train 1 authority 100m speed 0", "at least 1 km/h"),
        ("train 1 authority 1m then 1m then 1m then 1m then 1m", "at most 4 parts"),
        ("fault train 1 brake-faliure", "Did you mean brake-failure?"),
        ("expect train 1 section 3K", "not a section"),
        ("expect train 1 speed fast", "not a speed"),
    ],
)
def test_a_bad_line_is_refused_before_anything_runs(line, message):
    with pytest.raises(StepError) as error:
        parse_step(line, LOOP.station)
    assert message in str(error.value)


def test_a_station_without_topology_takes_no_trains():
    station = replace(LOOP.station, tracks=(), points={})
    with pytest.raises(StepError, match="topology"):
        parse_step("train 1 railcar on TS", station)


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("standing", "running"),
        ("up", "down"),
        ("section SK", "section TS"),
        ("occupies TS", "occupies TS V2"),
        ("sections TS SK", "sections SK"),
        ("not occupies 1K", "not occupies TS"),
        ("position km 60,51", "position 60512 m"),
        ("position above 60509m", "position above 60510m"),
        ("position 60.6km to 60.5km", "position below 60510m"),
        ("speed 0", "speed 1 km/h"),
    ],
)
def test_each_condition_can_pass_and_can_fail(true, false):
    place = "train 1 railcar at 60510m standing"
    assert play(written(place, f"expect train 1 {true} for 1s"))[0] == "pass"
    assert play(written(place, f"expect train 1 {false} for 1s"))[0] == "fail"


@pytest.mark.parametrize(
    ("lines", "verdict"),
    [
        (["expect train 9 not running"], "inconclusive"),
        (["train 9 stop"], "error"),
        (["train 1 railcar on TS speed 40", "train 1 reverse"], "error"),
        (["train 1 railcar on LK3 speed 80", "expect train 1 speed 0 within 40s"], "fail"),
        (["train 1 railcar on TS authority 50m", "wait 20s", "expect SK occupied for 1s"], "fail"),
    ],
    ids=["never placed", "no such train", "moving", "leaving is not stopping", "unexpected mishap"],
)
def test_what_must_not_pass(lines, verdict):
    assert play(written(*lines))[0] == verdict


def test_the_train_runs_the_same_at_any_poll_period():
    def timetable(**rig):
        verdict, events = play(bundled("published_7_sectional_release"), **rig)
        moves = [e for e in events if (e.get("unit"), e.get("facet")) == ("train 1", "sections")]
        return verdict, [e["value"] for e in moves], [e["t"] - moves[0]["t"] for e in moves]

    _, sections, times = timetable()
    assert (sections[0], sections[-1]) == ("TS0", "LK2")
    for rig in ({"poll": 0.07}, {"poll": 0.33, "skip_idle": False}):
        assert timetable(**rig) == ("pass", sections, pytest.approx(times, abs=1e-5))


@pytest.mark.parametrize(
    ("name", "defect"),
    [
        ("published_7_sectional_release", "signal-stays-clear"),
        ("published_7_sectional_release", "no-sectional-release"),
        ("published_8_section_stays_occupied", "release-out-of-order"),
        ("by_signals", "speed-not-shown"),
        ("trailed_point", "no-cut-through"),
        ("point_moves_under_train", "throw-under-train"),
        ("level_crossing", "crossing-closes-late"),
        ("level_crossing", "crossing-opens-early"),
        ("level_crossing", "crossing-never-opens"),
        ("missed_axle", "reset-ignored"),
    ],
)
def test_a_bundled_scenario_catches_the_defect_that_it_is_about(name, defect):
    assert play(bundled(name), defects=[defect])[0] == "fail"


def test_a_run_with_the_stations_own_train(tmp_path):
    shutil.copytree(LOOP.folder, tmp_path / "loop")
    (tmp_path / "loop" / "trains.yaml").write_text(
        "format: 1\n"
        "vehicles:\n"
        "  810: {kind: unit, mass: 24, length: 14, top_speed: 80, resistance: M4,\n"
        "        axles: [3, 11], effort: [[0, 29], [80, 5]]}\n"
        "trains: {Os: {vehicles: [2 810]}}\n",
        encoding="utf-8",
    )
    (tmp_path / "own.yaml").write_text(
        "format: 1\nstation: loop\nsteps:\n"
        "  - train 4711 Os at km 60.4\n"
        "  - expect train 4711 position 60490m and train 4711 speed 0 within 40s\n",
        encoding="utf-8",
    )
    result = CliRunner().invoke(run, [str(tmp_path / "own.yaml"), "--out", str(tmp_path / "out")])
    assert result.exit_code == 0, result.output
    assert "Infinity" not in (tmp_path / "out" / "events.jsonl").read_text(encoding="utf-8")
