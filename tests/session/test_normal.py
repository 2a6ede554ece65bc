"""One unit kept from scenario to scenario, as on a rig, but in simulated time."""

import asyncio
import random
from dataclasses import replace

import pytest

from bench.base.bundled import SCENARIOS
from bench.rigs.simulated import SimulatedRig
from bench.run.plan import plan_run
from bench.run.scenarios import load_suite
from tests.support.network import StormyRig
from tests.support.playing import scenario
from tests.support.practices import BAREST_DESK
from tests.support.suites import declaring, on_one_unit


@pytest.mark.parametrize("station", ["passing_loop", "junction"])
def test_the_bundled_scenarios_pass_one_after_another(station):
    scenarios = list(
        plan_run(load_suite([SCENARIOS]).scenarios, SimulatedRig(), (), station).scenarios
    )
    random.Random(1).shuffle(scenarios)
    results, _ = on_one_unit(scenarios, SimulatedRig())
    assert [r.reasons() for r in results if r.verdict != "pass"] == []
    assert all(result.normal["verified"] for result in results)


CLEAN = "expect no alarm and S stop and screen SK grey and screen V2 plus and screen V2 free for 1s"


@pytest.mark.parametrize(
    "mess",
    [
        "operator S-2K SET",
        "operator S-2K SET\nexpect S proceed\noccupy TS",
        "operator S-2K SET\nexpect S proceed\noccupy SK\nwait 1s",
        "fault V2 stuck\noperator S-2K SET\nexpect alarm V2 not-moving",
        "fault V2 jammed\noperator V2 S-\nexpect alarm V2 not-arrived within 12s",
        "fault V2 cut-through\nexpect alarm V2 cut-through",
        "operator V2 S-\nexpect screen V2 minus\noperator V2 ZAV\noperator SK ZAV",
        "operator S PN\noperator EZ1 UK\nexpect S call-on",
        "fault S burnt yellow\noperator S-1K SET\nexpect alarm S lamp-failure",
    ],
)
def test_what_another_run_left_behind_is_cleared(mess):
    forget = lambda session: session.routes_asked.clear()  # noqa: E731
    results, events = on_one_unit([scenario(mess), scenario(CLEAN)], SimulatedRig(), forget)
    assert sum(event["kind"] == "command" for event in events) < 20
    assert [result.verdict for result in results] == ["pass", "pass"], results[1].reasons()


def test_a_module_that_starts_with_every_input_at_0():
    class Cold(StormyRig):
        def __init__(self):
            super().__init__(at={0.5: lambda rig: setattr(rig.weather, "lost", 0)})
            self.weather.lost = 1

    results, events = on_one_unit([scenario(CLEAN)], Cold())
    assert results[0].verdict == "pass"
    assert {e["unit"] for e in events if e.get("command") == "ZRV"} == {"V1", "V2"}


def test_a_unit_that_stays_locked_is_an_error_and_no_failure():
    stuck = scenario("operator S-1K SET\nexpect S proceed\noccupy SK\nwait 1s")
    rig = SimulatedRig(defects=["no-emergency-release", "no-sectional-release"])
    results, _ = on_one_unit([stuck, scenario(CLEAN)], rig)
    assert results[1].verdict == "error"
    assert "SK turquoise" in results[1].message


def test_the_next_scenario_goes_on_after_a_restart_of_the_module():
    rig = StormyRig(at={2: lambda rig: rig.module.restart()})
    results, _ = on_one_unit([scenario("wait 3s"), scenario(CLEAN)], rig)
    assert [result.verdict for result in results] == ["error", "pass"]


def test_the_unit_is_left_safe():
    rig = StormyRig()
    steps = (
        "operator S-1K SET\nexpect S proceed\noperator L PN\nfault V2 slow\noperator V1 S-\nwait 1s"
    )
    _, events = on_one_unit([scenario(steps)], rig)
    station = scenario("").station
    levels = rig.unit_under_test.inputs
    by_name = {wire.name: levels[number - 1] for number, wire in station.inputs.items()}
    assert {by_name[wire.name] for wire in station.wires if wire.role == "J"} == {0}
    assert (by_name["V1.KM"], by_name["V2.KP"], by_name["S.ČS"], by_name["L.BS"]) == (1, 1, 1, 0)
    assert rig.unit_under_test.screen()["alarms"] == []
    assert events[-2]["safe"] is True


def test_a_signal_that_stays_clear_is_named():
    rig = StormyRig()

    def deafen(session):
        async def ignore(unit, command):
            await asyncio.sleep(0)

        session.command = ignore

    _, events = on_one_unit([scenario("operator S PN\nexpect S call-on")], rig, deafen)
    assert (events[-2]["safe"], events[-2]["clear"]) == (False, ["S"])


@pytest.mark.parametrize(
    "mess",
    [
        "operator Se1-2K SET\nwait 1s\noccupy V2K\nwait 6s",
        "operator Se1-2K SET\nexpect Se1 shunt\noccupy SK\nwait 1s\noccupy V2K\nwait 2s",
        "operator S-2K SET\nexpect S proceed\noperator S-2K RC\nwait 2s\noccupy 2K\nwait 2s",
    ],
    ids=["while it sets", "from its approach", "while it is cancelled"],
)
def test_with_a_desk_that_tells_nothing_a_route_that_was_entered_is_freed(mess):
    source = declaring("passing_loop", *BAREST_DESK)
    steps = (mess, "operator S-1K SET\nexpect S proceed")
    scenarios = [replace(scenario(each), source=source) for each in steps]
    results, _ = on_one_unit(scenarios, SimulatedRig())
    assert [result.verdict for result in results] == ["pass", "pass"]
