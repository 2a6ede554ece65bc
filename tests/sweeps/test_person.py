"""The depth `table` with a person at the desk, at every pace."""

from functools import cache

import pytest

from bench.run.simulation import result_of
from bench.suites.generate.prompts import prompts_of
from bench.suites.generate.suite import generate
from bench.virtual.defects import DEFECTS
from tests.support.defects import BRANCH_LINE, class_of, home_of
from tests.support.person import PACES, WithPerson
from tests.support.playing import events_of, station
from tests.support.practices import APPROVED, WAYS
from tests.support.suites import dangers, declaring, not_passed, on_one_unit, suite


@cache
def table(where):
    return suite(station(where), depth="table")


@pytest.mark.parametrize("lang", ["en", "cs"])
@pytest.mark.parametrize("pace", PACES)
@pytest.mark.parametrize("where", ["passing_loop", "junction"])
def test_a_sound_unit_passes_in_as_many_prompts_as_were_counted(where, pace, lang):
    rig, plan = WithPerson(pace, lang), station(where).station
    results, _ = on_one_unit(table(where), rig)
    assert not_passed(results) == []
    counted = sum(prompts_of(plan, generate(plan, "table")))
    assert counted == pytest.approx(len(rig.person.prompts), rel=0.02)


@pytest.mark.parametrize("way", [*WAYS, *APPROVED])
def test_a_unit_that_differs_as_declared_passes(way):
    scenarios = suite(declaring("passing_loop", way), depth="table")
    results, _ = on_one_unit(scenarios, WithPerson("slow-and-late"))
    assert not_passed(results) == []


@pytest.mark.parametrize("defect", [d for d in DEFECTS if class_of(d) == "safety"])
def test_a_danger_that_a_scripted_desk_finds_is_found(defect):
    def shows(scenario, rig=None):
        return any(dangers([result_of(events_of(scenario, rig, defects=[defect]))]))

    for scenario in [s for s in table(home_of(defect)) if shows(s)][:3]:
        for pace in PACES:
            for says_refused in (True, False):
                rig = WithPerson(pace, says_refused=says_refused, defects=[defect])
                assert shows(scenario, rig), (scenario.name, pace, says_refused)


def test_block_signals_and_a_single_line_raise_no_false_alarm():
    assert not_passed(on_one_unit(table(BRANCH_LINE), WithPerson("slow-and-late"))[0]) == []
