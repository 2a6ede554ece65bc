"""The steps that generated tests are made of."""

from dataclasses import replace

import pytest

from bench.rigs.simulated import SimulatedRig
from tests.support.playing import play, scenario
from tests.support.suites import declaring, on_one_unit


def verdicts(steps, **rig):
    return [step["verdict"] for step in play(steps.split(";"), **rig).steps]


def test_a_scenario_goes_on_after_check_and_ends_after_expect():
    steps = "check V1 minus within 1s; expect V2 minus within 1s; expect V1 plus"
    assert verdicts(steps) == ["fail", "fail", "inconclusive"]


def test_a_time_that_was_not_watched_does_not_pass():
    assert verdicts("watch 2s; link cut; watch 2s")[::2] == ["pass", "inconclusive"]


def test_a_probe_that_came_too_late_for_its_timer_is_inconclusive():
    steps = "stopwatch start; watch until 3s; stopwatch under 4s; wait 2s; stopwatch under 4s"
    assert verdicts(steps) == [*["pass"] * 4, "inconclusive"]


@pytest.mark.parametrize(
    ("end", "aspect"), [("1K", "line/stop"), ("2K", "40/stop"), ("LK1", "stop")]
)
def test_a_route_is_asked_for_by_its_ends(end, aspect):
    assert play(f"operator S VC {end}\nwatch 8s\nexpect S {aspect} for 1s").verdict == "pass"


def test_with_no_single_throw_a_route_lays_a_point_and_brings_it_home():
    source = declaring("passing_loop", "no single throw")
    steps = ("lay V2 minus\nexpect V2 minus and S stop for 1s", "expect V2 plus for 1s")
    scenarios = [replace(scenario(each), source=source) for each in steps]
    results, events = on_one_unit(scenarios, SimulatedRig())
    assert [result.verdict for result in results] == ["pass", "pass"]
    assert not {"S+", "S-"} & {event.get("command") for event in events}
