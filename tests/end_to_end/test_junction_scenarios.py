"""The junction's scenarios pass on a sound unit, and fail on one with the defect they look for."""

import json
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from bench.cli.commands.run import command
from bench.config.station import load_station
from bench.steps import StepError, parse_step

ROOT = Path(__file__).parents[2]
DEFECTS = {
    "axle_counter_failed_head": "reset-ignored",
    "axle_counter_miscount": "reset-ignored",
    "axle_counter_reset_under_vehicle": "reset-ignored",
    "axle_counter_rocking": "reset-ignored",
    "coupled_point_stuck": "no-start-alarm",
    "coupled_points_throw_together": "coupled-point-left",
    "crossing_burnt_lamp": "no-supervision",
    "crossing_by_command": "crossing-never-opens",
    "crossing_closes_for_route": "crossing-opens-early",
    "crossing_stuck_barrier": "crossing-never-closes",
    "derailer_protects_route": "derailer-ignored",
    "derailer_stuck": "derailer-ignored",
    "derailer_taken_off": "throw-while-locked",
    "diamond_occupied": "no-supervision",
    "fouling_blocks_route": "no-fouling",
    "fouling_stops_signal": "no-fouling",
    "key_forced": "key-not-checked",
    "key_held_by_route": "key-released-under-route",
    "key_out_blocks_route": "key-not-checked",
    "local_control_cycle": "throw-ignored",
    "local_control_excludes_desk": "local-control-ignored",
    "local_control_occupied": "keeps-position",
    "shunt_opposing_moves": "train-shunt-conflict",
    "shunt_signal_holds": "shunt-signal-drops-early",
}
MISCONFIGURED = {
    "diamond_conflict": {
        "V10K X1K 1LK 1TL,V9+,,,1K": "V10K 1LK 1TL,,,,1K",
        "B2T,V10-,,2S-4K": "B2T,,,2S-4K",
    },
    "shunt_onto_occupied_track": {"1SK V2K V3K 1K,": "1SK V2K V3K,"},
}
"""Where no defect bites, edits to the unit's own locking table."""


def run(out, paths, *options):
    CliRunner().invoke(command, [*map(str, paths), "--out", str(out), "--jobs", "1", *options])
    return json.loads((out / "results.json").read_text(encoding="utf-8"))["scenarios"]


def verdicts(out, names, *options):
    paths = [ROOT / "scenarios" / "junction" / f"{name}.yaml" for name in names]
    return [scenario["verdict"] for scenario in run(out, paths, *options)]


def test_all_pass_on_a_sound_unit(tmp_path):
    names = [*DEFECTS, *MISCONFIGURED, "local_control_not_handed_over"]
    assert verdicts(tmp_path / "run", names) == ["pass"] * len(names)


@pytest.mark.parametrize("defect", sorted(set(DEFECTS.values())))
def test_a_defect_fails_its_scenarios(tmp_path, defect):
    names = [name for name in DEFECTS if DEFECTS[name] == defect]
    assert verdicts(tmp_path / "run", names, "--defect", defect) == ["fail"] * len(names)


@pytest.mark.parametrize("name", MISCONFIGURED)
def test_a_wrong_locking_table_in_the_unit_fails_its_scenario(tmp_path, name):
    unit = shutil.copytree(ROOT / "io_maps" / "junction", tmp_path / "unit")
    text = (unit / "routes.csv").read_text(encoding="utf-8")
    for old, new in MISCONFIGURED[name].items():
        assert text.count(old) == 1
        text = text.replace(old, new)
    (unit / "routes.csv").write_text(text, encoding="utf-8")
    assert verdicts(tmp_path / "run", [name], "--unit-station", str(unit)) == ["fail"]


def test_a_unit_that_obeys_buttons_under_central_control_fails(tmp_path, monkeypatch):
    monkeypatch.setattr("bench.virtual.local.Panel.working", True)
    assert verdicts(tmp_path / "run", ["local_control_not_handed_over"]) == ["fail"]


def test_what_cannot_be_done_by_hand_is_recorded_as_refused(tmp_path):
    path = tmp_path / "hands.yaml"
    steps = "[key EZ1 in, panel PSt1 return, key EZ1 out, expect accepted]"
    path.write_text(f"format: 1\nstation: junction\nsteps: {steps}\n", encoding="utf-8")
    (scenario,) = run(tmp_path / "run", [path])
    assert scenario["verdict"] == "fail"
    assert [step["message"] for step in scenario["steps"][:3]] == [
        "refused: the key is already in",
        "refused: it does not have control",
        "refused: the key is locked in",
    ]


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("key V1 out", "EZ1"),
        ("key EZ1 away", "out"),
        ("panel PSt1", "take"),
        ("panel PSt1 V1 plus", "V6"),
        ("panel PSt1 V6 left", "minus"),
    ],
)
def test_a_wrong_word_in_a_step_is_answered_with_the_right_ones(line, offered):
    with pytest.raises(StepError) as caught:
        parse_step(line, load_station("junction").station)
    assert offered in caught.value.valid
