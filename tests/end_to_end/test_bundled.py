import functools

import pytest

from bench.base.bundled import SCENARIOS
from bench.rigs.simulated import SimulatedRig
from bench.run.plan import plan_run
from bench.run.scenarios import load_suite
from bench.run.simulation import result_of
from tests.support.playing import events_of, scenario
from tests.support.suites import not_passed, on_new_units

suite = functools.cache(lambda: load_suite([SCENARIOS]))


def test_they_load_without_a_warning():
    assert suite().warnings == ()


def test_they_pass():
    scenarios = plan_run(suite().scenarios, SimulatedRig()).scenarios
    assert len(scenarios) > 40
    assert not_passed(on_new_units(scenarios)) == []


def test_the_events_are_the_same_whether_or_not_time_jumps():
    """A sweep has them all."""
    for played in plan_run(suite().scenarios, SimulatedRig()).scenarios[3::6]:
        # The last event counts the requests that were really made.
        assert events_of(played)[:-1] == events_of(played, skip_idle=False)[:-1], played.name


def test_time_does_not_jump_while_the_inputs_are_read_back():
    # The call-on's timer is still a minute away when the scenario ends.
    played = scenario("""
        operator S PN
        expect S call-on
        train 1 railcar at 59600m authority 40m
        expect train 1 running
        expect train 1 standing within 40s
    """)
    assert events_of(played)[:-1] == events_of(played, skip_idle=False)[:-1]


@pytest.mark.parametrize(
    ("number", "defect"),
    [
        (1, "throw-ignored"),
        (2, "no-start-alarm"),
        (3, "keeps-position"),
        (4, "no-cut-through"),
        (4, "cut-through-forgotten"),
        (5, "no-run-on"),
        (6, "emergency-throw-ignored"),
        (6, "no-start-alarm"),
        (7, "signal-stays-clear"),
        (7, "no-sectional-release"),
        (8, "release-out-of-order"),
    ],
)
def test_a_defect_fails_every_form_of_each_published_test(number, defect):
    published = [s for s in suite().scenarios if "published" in s.tags]
    forms = [s for s in published if s.name.startswith(f"Test {number},")]
    assert len(forms) >= 2
    assert {result_of(events_of(s, defects=[defect])).verdict for s in forms} == {"fail"}
