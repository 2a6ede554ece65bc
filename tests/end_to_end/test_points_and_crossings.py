"""Hand points, pairs of points and crossings, from the station's files to the verdict."""

import shutil

import pytest

from bench.base.errors import InputError
from bench.config.station import load_station
from bench.diagram import diagram_of
from tests.suites.running import generated, result
from tests.support.playing import play, station
from tests.support.random_stations import random_station
from tests.support.soundness import false_alarms, wrongly_wired
from tests.support.suites import dangers
from tests.virtual.works import WORKS

YAML, IO, ROUTES = "station.yaml", "io_map.csv", "routes.csv"


def edited(tmp_path, *edits):
    folder = shutil.copytree(WORKS, tmp_path / "works")
    for file, old, new in edits:
        text = (folder / file).read_text(encoding="utf-8")
        assert old in text
        (folder / file).write_text(text.replace(old, new), encoding="utf-8")
    return load_station(folder)


def test_the_io_table_says_what_moves_and_what_detects_each_point():
    points = station(WORKS).station.points
    assert {name: (p.motor, p.detection, p.key_lock, p.home) for name, p in points.items()} == {
        "V1": ("own", "own", None, "plus"),
        "V2": ("own", "own", None, "minus"),
        "V3": ("own", "own", None, "plus"),
        "V4": ("partner", "partner", None, "plus"),
        "V5": ("none", "own", "EZ1", "plus"),
        "V6": ("none", "none", "EZ2", "plus"),
        "Vk1": ("none", "none", "EZ2", "plus"),
    }
    assert diagram_of(station(WORKS).station)


def test_a_pair_is_taken_as_plus_to_minus_by_the_route_over_it(tmp_path):
    loaded = edited(tmp_path, (YAML, ", opposite: yes", ""))
    assert loaded.station.routes["S-M"].flank["V2"] == "minus"
    assert any("taken to be coupled plus to minus" in w.message for w in loaded.warnings)


@pytest.mark.parametrize(
    ("edit", "said"),
    [
        ((ROUTES, "EZ1 EZ2", "EZ1"), "nothing holds the hand point V6+"),
        ((ROUTES, "V5-,K V1K V3K V5K T5,", "V5-,K V1K V3K V5K T5,Vk1-"), "key proves only Vk1+"),
        ((ROUTES, "V3K V4K T4,", "V3K V4K T4,V2+"), "coupled plus to minus, but it needs both"),
        ((YAML, "opposite: yes", "opposite: no"), "give one `opposite: yes`"),
        ((YAML, "coupled: V2, ", ""), "V1 has `opposite`, but is coupled to no point"),
        ((YAML, "minus: U2", "minus: U2, key_lock: EZ1"), "a motor moves it"),
        ((YAML, ", key_lock: EZ2", ""), "V6 has no KP or KM"),
        ((YAML, "[A, A0]", "[A, U2]"), "U2 has no track relay, so it cannot close P1"),
        ((YAML, "[A, A0]", "[A], closes: route"), "no use for `approach`"),
        ((ROUTES, "K V1K V2K T2", "K V1K V2K V1K T2"), "cannot test a route that comes back"),
    ],
)
def test_what_makes_no_sense_is_refused(tmp_path, edit, said):
    with pytest.raises(InputError) as caught:
        edited(tmp_path, edit)
    assert any(said in str(p) for p in caught.value.problems if not p.warning)


def test_a_flank_point_may_share_the_section_of_a_three_way_point(tmp_path):
    loaded = edited(tmp_path, (ROUTES, "V5K T5,,A,P1,EZ1", "V5K T5,V6+,A,P1,EZ1 EZ2"))
    assert not [w for w in loaded.warnings if "S-T5" in w.message]


@pytest.mark.parametrize(("flank", "warnings"), [("", 1), ("V3-", 0), ("V4+", 0)])
def test_of_two_coupled_flank_points_either_may_be_chosen(tmp_path, flank, warnings):
    (tmp_path / YAML).write_text("""
format: 1
name: Two flanks
line_speed: 80
sections: {A: 9, B: 9, C: 9, D: 9, K1: 9, K2: 9, K3: 9, K4: 9}
points:
  V1: {section: K1, tip: A, plus: V2, minus: V3}
  V2: {section: K2, tip: V1, plus: B, minus: V4}
  V3: {section: K3, tip: C, plus: V1, minus: END, coupled: V4}
  V4: {section: K4, tip: D, plus: END, minus: V2}
tracks: [[END, A], [B, END], [C, END], [D, END]]
signals: {S: {kind: main, from: A, to: K1}}
""")
    rows = [f"input,{2 * n + i},V{n},K{x}" for n in range(1, 5) for i, x in enumerate("PM")]
    (tmp_path / IO).write_text("\n".join(["direction,number,unit,relay", *rows]))
    row = f"S-B,train,S,B,,V1+ V2+,K1 K2 B,{flank}"
    (tmp_path / ROUTES).write_text(f"route,kind,from,to,speed,points,sections,flank\n{row}\n")
    assert sum("flank" in w.message for w in load_station(tmp_path).warnings) == warnings


def test_a_hand_point_takes_its_key_and_keeps_it_until_it_is_home():
    steps = """
        hand V6 minus
        expect refused
        operator EZ2 UK
        key EZ2 out
        hand V6 minus
        expect V6 minus and Vk1 minus
        key EZ2 in
        expect refused
        hand Vk1 plus
        key EZ2 in
        expect accepted
    """
    assert play(steps, WORKS).verdict == "pass"


@pytest.mark.parametrize(
    ("defect", "scenario", "requirement"),
    [
        ("coupled-same-way", "V1-throw", "throw-asked"),
        ("second-blades-unchecked", "V4-occupied", "throw-occupied"),
        ("hand-point-ignored", "S-T5-conditions", "route-points"),
        ("crossing-approach-short", "S-T4-conditions", "route-supervised"),
        ("crossing-not-timed", "S-M-setting", "route-crossings"),
    ],
)
def test_a_unit_that_breaks_the_rule_is_caught(defect, scenario, requirement):
    test = generated(WORKS)[scenario]
    assert result(WORKS, test).verdict == "pass"
    found = dangers([result(WORKS, test, defects=[defect])])
    assert requirement in {failure.requirement.name for failure in found}


def test_wiring_finds_nothing_wrong_with_lamps_that_are_not_proved(tmp_path):
    proofs = ("input,21,S,ŽS\n", "input,22,S,ČS\n", "input,23,S,Ž2S\n")
    assert wrongly_wired(edited(tmp_path, *((IO, row, "") for row in proofs))) == []


@pytest.mark.parametrize("seed", range(4))
def test_the_sound_unit_passes_a_sample_for_a_random_station(tmp_path, seed):
    assert false_alarms(random_station(seed, tmp_path, most_points=2), seed, sample=4) == []
