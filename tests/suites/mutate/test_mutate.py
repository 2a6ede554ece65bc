import csv
import pickle
from functools import cache

import pytest

from bench.suites.coverage import Cell, Coverage
from bench.suites.mutate.of_logic import _NEEDS
from bench.suites.mutate.running import run_trial
from bench.suites.mutate.trial import Ranking, Trial, all_mutants, sample_of
from bench.virtual.defects import DEFECTS
from tests.suites.running import ODD, bench, source
from tests.support.defects import class_of, home_of

THROW = ("operator V1 S-", "expect V1 minus")


@cache
def odd():
    """The awkward station, with the scenarios that test its rows."""
    trial = Trial(ODD, (), 0, None)
    kinds = ("setting", "conditions", "conflicts", "release", "unhindered", "elsewhere", "pairs")
    trial.scenarios = [s for s in trial.scenarios if s.tags[0] in (*kinds, "following")]
    results = [trial.sound(number) for number in range(len(trial.scenarios))]
    return trial, results, Ranking(trial, results)


@cache
def mutants_of(station):
    return all_mutants(source(station).station, 0)


def judged(chosen):
    trial, _, ranking = odd()
    numbered = [(number, m) for number, m in enumerate(trial.mutants) if chosen(m)]
    assert numbered
    return {m.text: trial.judge(number, ranking.order(m)) for number, m in numbered}


def scenario(folder, *steps):
    path = folder / "one.yaml"
    path.write_text(f"format: 1\nstation: passing_loop\nsteps: [{', '.join(steps)}]\n", "utf-8")
    return path


def test_the_rows_of_an_awkward_station_raise_no_false_alarm():
    assert [result.reasons() for result, _ in odd()[1] if result.verdict != "pass"] == []


def test_every_error_in_a_row_is_caught():
    found = judged(lambda mutant: mutant.routes[:1] == ("A-B",) and not mutant.same)
    assert len(found) > 25
    assert {text for text, each in found.items() if each.fate != "caught"} == set()
    assert found["A-B: `overlap` lacks XK"].kind == "safety"
    assert found["A-B: its speed is 40 for 60"].kind == "function"


def test_an_extra_route_is_caught_as_safety():
    trial, found = Trial("passing_loop", (), 0, None), {}
    for number, mutant in enumerate(trial.mutants):
        if mutant.kind == "extra route":
            own = [n for n, s in enumerate(trial.scenarios) if set(mutant.clues) <= set(s.tags)]
            found[mutant.text] = trial.judge(number, own).kind
    assert "an extra train route from S over SK V2K" in found
    assert "an extra shunt route from Se1 over V2K" in found
    assert set(found.values()) == {"safety"}


def test_each_defect_is_a_mutant_of_a_station_where_it_can_act():
    assert _NEEDS.keys() == DEFECTS.keys()
    for defect in DEFECTS:
        [mutant] = (m for m in mutants_of(home_of(defect)) if m.defect == defect)
        assert (defect, mutant.same, mutant.unsafe) == (defect, "", class_of(defect) == "safety")


def test_what_is_set_apart_does_survive():
    mutants = odd()[0].mutants
    own = (m for m in mutants if m.same and m.routes[:1] in (("A-end",), ("sh:1",)))
    one_for_each_reason = {mutant.same: mutant for mutant in own}.values()
    found = judged(lambda mutant: mutant in one_for_each_reason)
    assert {each.fate for each in found.values()} == {"survived"}


def test_a_scenario_that_checks_an_entry_fails_as_safety_without_it():
    """Coverage reads the sound unit's record; this runs the unit that lacks the entry."""
    trial, results, _ = odd()
    coverage = Coverage([trial.station])
    for index, (_, checks) in enumerate(results):
        coverage.add(index, (trial.station.name, checks))
    cells, columns = coverage.stations()[0].cells, set()
    for number, mutant in enumerate(trial.mutants):
        cell = mutant.clues[0]
        if mutant.kind == "missing" and isinstance(cell, Cell) and not mutant.same:
            for index, _ in cells[cell].evidence[:3]:
                assert trial.judge(number, [index]).kind == "safety", (mutant.text, index)
                columns.add(cell.column)
    assert columns == {
        *("points", "sections", "flank", "overlap", "conflicts"),
        *("approach", "fouling", "crossings", "requires"),
    }


@pytest.mark.parametrize(
    ("text", "steps", "fate", "kind"),
    [
        ("S-1K: `sections` lacks 1K", ["expect screen 1K green"], "not as unsafe", "indication"),
        ("S-1K: `sections` lacks 1K", ["wait 2s", "occupy 1K", "wait 2s"], "caught", "safety"),
        ("S-1K: `sections` lacks 1K", ["expect S proceed"], "survived", ""),
        ("S-1K: its speed is 40 for line", ["expect S line/stop"], "caught", "function"),
        ("1K.J is inverted", ["expect S proceed"], "caught by error", ""),
    ],
)
def test_an_unsafe_mutant_is_caught_only_as_safety(tmp_path, text, steps, fate, kind):
    trial = Trial("passing_loop", [scenario(tmp_path, "operator S-1K SET", *steps)], 0, None)
    found = trial.judge([mutant.text for mutant in trial.mutants].index(text), [0])
    assert (found.fate, found.kind) == (fate, kind)


def test_a_sample_is_seeded_and_keeps_every_defect():
    def texts(seed):
        return [m.text for m in sample_of(mutants, 20, seed) if not m.same]

    mutants = mutants_of("passing_loop")
    assert texts(1) == texts(1) != texts(2)
    assert len(texts(1)) == 20 + sum(bool(m.defect) and not m.same for m in mutants)


def test_a_weak_suite_has_survivors(tmp_path):
    path = scenario(tmp_path, *THROW)
    done = bench("mutate", "passing_loop", path, "--sample", 5, "--out", tmp_path)
    survived = done.stdout.partition("Survived:\n")[2]
    assert done.exit_code == 1
    assert "no-run-on" in survived
    assert "defect throw-ignored" not in survived
    with (tmp_path / "mutants.csv").open(encoding="utf-8-sig") as file:
        row = next(row for row in csv.DictReader(file) if "defect throw-ignored" in row["mutant"])
    assert (row["fate"], row["scenario"], row["class"]) == ("caught", "one", "function")
    assert bench("mutate", "passing_loop", path, "--out", tmp_path).exit_code == 2


def test_a_scenario_that_always_fails_catches_nothing(tmp_path):
    done = bench("mutate", "passing_loop", scenario(tmp_path, "expect V1 minus"))
    assert (done.exit_code, done.stdout) == (1, "")
    assert "did not pass on the sound unit" in done.stderr


def test_scenarios_of_another_station_are_no_suite(tmp_path):
    assert bench("mutate", ODD, scenario(tmp_path, "expect V1 plus")).exit_code == 2


def test_workers_give_the_same_results(tmp_path):
    def results(trial, jobs):
        return [(m.text, judged) for m, judged in run_trial(trial, jobs, lambda *_: None)]

    trial = Trial("passing_loop", [scenario(tmp_path, *THROW)], 3, 10)
    assert results(trial, 1) == results(pickle.loads(pickle.dumps(trial)), 2)


def test_an_error_is_not_a_catch(tmp_path, monkeypatch):
    """With its detection inverted, V1 cannot be brought to normal."""
    two = [m for m in mutants_of("passing_loop") if m.text.startswith(("V1.KP is", "V1.BS is"))]
    monkeypatch.setattr("bench.suites.mutate.trial.all_mutants", lambda *_: two)
    done = bench("mutate", "passing_loop", scenario(tmp_path, *THROW))
    assert "ended in error:\n  V1.KP is inverted" in done.stdout
    assert "caught 1 of 2 mutants of the virtual unit; 0 survived." in done.stdout
    assert "safety: 0, function: 1, indication: 0." in done.stdout
    assert done.exit_code == 1
