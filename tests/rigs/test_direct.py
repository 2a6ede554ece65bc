"""The direct path to the virtual unit gives the verdicts that SIMCAN gives."""

import pytest

from bench.base.bundled import SCENARIOS
from bench.run.scenarios import load_suite
from tests.reports.runs import THROW, command, events_in, make_run
from tests.support.playing import events_of, scenario, station
from tests.support.suites import suite, verdicts_by


def test_the_bundled_scenarios():
    """A sweep has them all."""
    scenarios = [s for s in load_suite([SCENARIOS]).scenarios[1::6] if "cassettes" not in s.tags]
    assert verdicts_by("direct", scenarios) == verdicts_by("simcan", scenarios)


@pytest.mark.parametrize("defect", ["no-supervision", "throw-while-locked", "keeps-position"])
def test_a_faulty_unit(defect):
    scenarios = suite(station("passing_loop"), "S-2K", "V2", depth="table")
    direct = verdicts_by("direct", scenarios, defects=[defect])
    assert direct == verdicts_by("simcan", scenarios, defects=[defect])
    assert "fail" in [verdict for _, verdict, *_ in direct]


def test_only_link_simcan_sends_requests(tmp_path):
    for options, kind in (((), "direct"), (("--link", "simcan"), "simcan")):
        events = events_in(make_run(tmp_path / kind, {"throws": THROW}, *options))
        assert events[0]["rig"]["link"]["kind"] == kind
        assert ("requests" in events[-2]["values"]) == (kind == "simcan")
    assert command("run", "--link", "direct", "--real-time").exit_code == 2


def test_a_sound_unit_is_found_running_and_a_faulty_one_is_switched_on():
    def found_lit(**options):
        events = events_of(scenario("wait 1 s"), link="direct", **options)
        return "PřL.ŽP" in next(e for e in events if e["kind"] == "snapshot")["wires"]

    assert found_lit()
    assert not found_lit(defects=["keeps-position"])
    assert not found_lit(unit_station=station("passing_loop").station)
