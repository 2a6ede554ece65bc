"""Every bundled scenario, by each way to the virtual unit, and with no jumps of time."""

import pytest

from bench.base.bundled import SCENARIOS
from bench.rigs.simulated import SimulatedRig
from bench.run.plan import plan_run
from bench.run.scenarios import load_suite
from tests.support.playing import events_of
from tests.support.suites import verdicts_by

COMMON = plan_run(load_suite([SCENARIOS]).scenarios, SimulatedRig()).scenarios


def test_each_link_gives_the_same_verdicts():
    direct, simcan, can = (verdicts_by(link, COMMON) for link in ("direct", "simcan", "can"))
    assert direct == simcan == can
    assert {verdict for _, verdict, *_ in direct} == {"pass"}


@pytest.mark.parametrize("link", ["direct", "simcan"])
def test_the_events_are_the_same_whether_or_not_time_jumps(link):
    for played in COMMON:
        jumping, plodding = (events_of(played, link=link, skip_idle=each) for each in (True, False))
        # The last event counts the requests that were really made.
        assert jumping[:-1] == plodding[:-1], played.name
