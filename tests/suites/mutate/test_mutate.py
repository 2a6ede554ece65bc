import csv
import pickle
from functools import cache
from pathlib import Path

import pytest

from bench.suites.coverage import Cell
from bench.suites.mutate.of_logic import _NEEDS
from bench.suites.mutate.running import run_trial
from bench.suites.mutate.trial import Ranking, Trial, all_mutants, sample_of
from bench.virtual.defects import DEFECTS
from tests.suites.running import ODD, bench, generated, result, source


@cache
def odd():
    trial = Trial(ODD, (), 0, None)
    results = [trial.sound(number) for number in range(len(trial.scenarios))]
    return trial, results, Ranking(trial, results)


def fates(chosen):
    trial, _, ranking = odd()
    numbered = [(number, m) for number, m in enumerate(trial.mutants) if chosen(m)]
    assert numbered
    return {m.text: trial.judge(number, ranking.order(m)).fate for number, m in numbered}


def test_an_awkward_station_raises_no_false_alarm():
    assert [result.reasons() for result, _ in odd()[1] if result.verdict != "pass"] == []


def test_every_error_in_a_row_is_caught():
    found = fates(lambda mutant: mutant.routes[:1] == ("A-B",) and not mutant.same)
    assert len(found) > 25
    assert {text for text, fate in found.items() if fate != "caught"} == set()


def test_every_defect_that_can_act_is_caught():
    assert _NEEDS.keys() == DEFECTS.keys()
    assert "survived" not in fates(lambda mutant: mutant.defect and not mutant.same).values()


@pytest.mark.parametrize(
    ("defect", "stem"),
    [
        ("coupled-point-left", "V1-throw"),
        ("derailer-ignored", "Se3-6K-setting"),
        ("local-control-ignored", "PSt1"),
        ("diamond-conflict", "diamonds-001"),
        ("reset-ignored", "3K"),
    ],
)
def test_defects_of_the_junction_are_caught(defect, stem):
    assert result("junction", generated("junction")[stem], defects=[defect]).verdict == "fail"


def test_what_is_set_apart_does_survive():
    found = fates(lambda mutant: mutant.same and mutant.routes[:1] in (("A-end",), ("sh:1",)))
    assert set(found.values()) == {"survived"}


def test_a_scenario_that_checks_an_entry_fails_without_it():
    trial, results, _ = odd()
    tried = 0
    for number, mutant in enumerate(trial.mutants):
        cell = mutant.clues[0]
        if mutant.kind == "missing" and isinstance(cell, Cell) and cell.route == "A-end":
            for index, (_, checks) in enumerate(results):
                if cell in checks.cells or (cell.route, cell) in checks.refusals:
                    assert trial.judge(number, [index]).fate == "caught", (mutant.text, index)
                    tried += 1
    assert tried > 20


def test_a_sample_is_seeded_and_keeps_every_defect():
    def texts(seed):
        return [m.text for m in sample_of(mutants, 20, seed) if not m.same]

    mutants = all_mutants(source("passing_loop").station, 0)
    assert texts(1) == texts(1) != texts(2)
    assert len(texts(1)) == 20 + sum(bool(m.defect) and not m.same for m in mutants)


def scenario(folder, *steps):
    path = folder / "one.yaml"
    path.write_text(f"format: 1\nstation: passing_loop\nsteps: [{', '.join(steps)}]\n", "utf-8")
    return path


def test_a_weak_suite_has_survivors(tmp_path):
    path = scenario(tmp_path, "operator V1 S-", "expect V1 minus")
    done = bench("mutate", "passing_loop", path, "--sample", 5, "--out", tmp_path)
    survived = done.stdout.partition("Survived:\n")[2]
    assert done.exit_code == 1
    assert "no-run-on" in survived
    assert "defect throw-ignored" not in survived
    with (tmp_path / "mutants.csv").open(encoding="utf-8-sig") as file:
        row = next(row for row in csv.DictReader(file) if "defect throw-ignored" in row["mutant"])
    assert (row["fate"], row["scenario"]) == ("caught", "one")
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

    trial = Trial("passing_loop", [scenario(tmp_path, "operator V1 S-", "expect V1 minus")], 3, 10)
    assert results(trial, 1) == results(pickle.loads(pickle.dumps(trial)), 2)


def test_a_station_without_routes_leaves_no_survivor():
    done = bench("mutate", Path(ODD).parents[1] / "data/one_point")
    assert done.exit_code == 0
    assert "; 0 survived." in done.stdout
