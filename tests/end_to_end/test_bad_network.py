"""A faulty rig may cost a verdict, but never gives a false one. In simulated time."""

import random

import pytest

from bench.base.bundled import SCENARIOS
from bench.base.errors import RigError
from bench.links.simcan.codec import Dialect
from bench.links.simcan.settings import Timing
from bench.run.scenarios import load_suite
from bench.run.simulation import result_of, simulate
from tests.support.network import StormyRig, Weather
from tests.support.playing import ONE_POINT, events_of, play, scenario

THROW = "operator V1 S-\nexpect V1.SM 1 within 2s\nexpect V1 minus\nexpect screen V1 minus"
WEATHERS = {
    "lossy": {"lost": 0.1, "doubled": 0.1, "delay": (0.0002, 0.005)},
    "reordering": {"doubled": 0.5, "delay": (0.0002, 0.049)},
    "garbled": {"truncated": 0.1, "foreign": 0.3},
}


def setting(name, value):
    return lambda rig: setattr(rig.weather, name, value)


def ending(steps, rig):
    """The result, and the message of the error that ended the run."""
    events = []
    with pytest.raises(RigError) as error:
        simulate(scenario(steps, ONE_POINT), rig, events.append)
    return result_of(events), str(error.value)


@pytest.mark.parametrize("weather", WEATHERS)
def test_the_bundled_scenarios_still_pass(weather):
    for seed, played in enumerate(load_suite([SCENARIOS / "passing_loop"]).scenarios):
        rig = StormyRig(Weather(**WEATHERS[weather], chance=random.Random(seed)))
        result = result_of(events_of(played, rig))
        assert result.verdict == "pass", result.reasons()


@pytest.mark.parametrize("weather", WEATHERS)
@pytest.mark.parametrize("poll", [0.02, 0.2])
def test_brackets_hold_the_true_time(weather, poll):
    """The unit answers a command one 50 ms cycle later, and gives up 3 s after that."""
    steps = "fault V1 stuck\noperator V1 S-\nexpect V1.SM 1\nexpect V1.SM 0"
    for seed in range(8):
        stormy = Weather(**WEATHERS[weather], chance=random.Random(seed))
        on, off = play(steps, ONE_POINT, StormyRig(stormy, timing=Timing(poll=poll))).steps[2:]
        assert on["measured"]["earliest"] <= 0.05 <= on["measured"]["latest"]
        assert off["measured"]["earliest"] <= 3.05 <= off["measured"]["latest"]


def test_a_defect_still_fails():
    rig = StormyRig(Weather(**WEATHERS["lossy"]), defects=["throw-ignored"])
    assert play(THROW, ONE_POINT, rig).verdict == "fail"


def test_every_pulse_arrives_in_order():
    steps = ["occupy A", "vacate A"] * 20
    events = events_of(scenario(steps, ONE_POINT), StormyRig(Weather(**WEATHERS["reordering"])))
    assert [e["values"] for e in events if e["kind"] == "inputs"] == [{"A.J": 0}, {"A.J": 1}] * 20


def test_replies_older_than_the_rig_says_are_noticed():
    rig = StormyRig(at={1.5: setting("delay", (0.13, 0.13))})
    result = play("expect V1.SM 0 for 8s", ONE_POINT, rig)
    assert result.verdict == "inconclusive"
    assert "max_reply_age" in result.findings[0]["message"]


def test_a_slow_link_passes_when_the_rig_says_that_it_is_slow():
    timing = Timing(max_reply_age=0.25, timeout=0.25)
    rig = StormyRig(Weather(delay=(0.05, 0.1)), timing=timing)
    assert play(THROW, ONE_POINT, rig).verdict == "pass"


@pytest.mark.parametrize("step", ["V1.SM 0 for 5s", "V1.SM 1 within 2s", "screen V1 plus for 5s"])
def test_a_cable_out_for_a_moment_gives_no_verdict(step):
    rig = StormyRig(at={1.5: setting("lost", 1), 3.5: setting("lost", 0)})
    assert play(f"expect {step}", ONE_POINT, rig).verdict == "inconclusive"


@pytest.mark.parametrize("step", ["V1.SM 0 for 9s", "screen V1 minus within 1s", "no alarm for 1s"])
def test_a_cable_that_stays_out_is_an_error(step):
    result, message = ending(f"expect {step}", StormyRig(at={1.5: setting("lost", 1)}))
    assert result.verdict == "error"
    assert "has not answered" in message


@pytest.mark.parametrize("when", [1.5, 1.59, 1.61, 2.99])
def test_a_restart_of_the_module_is_an_error_and_no_failure(when):
    rig = StormyRig(at={when: lambda rig: rig.module.restart()})
    result = play("expect screen V1 plus and V1.KP 1 for 2s", ONE_POINT, rig)
    assert result.verdict == "error"
    assert "lost inputs" in " ".join(result.reasons())


@pytest.mark.parametrize(
    "theirs",
    [Dialect(numbers="bcd"), Dialect(first=0), Dialect(states="bits-msb"), Dialect(width=2)],
)
def test_a_wrong_dialect_is_an_error_that_points_to_probe(theirs):
    result, message = ending(THROW, StormyRig(dialect=(Dialect(), theirs)))
    assert result is None
    assert "probe" in message
