"""Scenarios over CAN against the virtual unit, in simulated time."""

import asyncio
from functools import cache

import pytest

from bench.base.bundled import SCENARIOS
from bench.base.clock import run_on
from bench.base.errors import RigError
from bench.links.cassettes.frames import FAULT_KINDS
from bench.rigs.child import ChildRig
from bench.rigs.simulated import SimulatedRig
from bench.run.plan import plan_run
from bench.run.play import play as play_on
from bench.run.scenarios import load_suite
from bench.run.simulation import result_of
from bench.steps import StepError, parse_step
from bench.virtual import can_end
from bench.virtual.unit import VirtualUnit
from tests.links.cassettes.support import OTHER
from tests.support.playing import events_of, play, scenario, station


@cache
def bundled(pattern="."):
    return load_suite(sorted(SCENARIOS.glob(pattern)) if pattern != "." else [SCENARIOS]).scenarios


def verdicts(played, **options):
    """The scenario's, and then each step's."""
    events = events_of(played, **options)
    return [result_of(events).verdict, *(e["verdict"] for e in events if e["kind"] == "result")]


def test_back_to_back_simcan_and_can_give_the_same_verdicts():
    common = plan_run(bundled(), SimulatedRig()).scenarios
    # A sweep has them all.
    over = {
        link: {s.file: verdicts(s, link=link) for s in common[::6]} for link in ("simcan", "can")
    }
    assert len(common) > 50
    assert over["can"] == over["simcan"]
    assert {each[0] for each in over["can"].values()} == {"pass"}


@pytest.mark.parametrize(
    ("defect", "pattern"),
    [
        ("keeps-position", "passing_loop/3_*"),
        ("signal-stays-clear", "passing_loop/7_*"),
    ],
)
def test_back_to_back_a_planted_defect_fails_the_same_step(defect, pattern):
    played = bundled(pattern)[0]
    over_can = verdicts(played, link="can", defects=[defect])
    assert over_can[0] == "fail"
    assert over_can == verdicts(played, defects=[defect])


@pytest.mark.parametrize("profile", ["assumed", str(OTHER)])
def test_the_cassette_scenarios_pass_by_either_profile(profile):
    for played in (*bundled("cassettes"), *bundled("passing_loop/[15]_*minus*")):
        assert set(verdicts(played, link="can", profile=profile)) == {"pass"}, played.name


def test_there_is_a_scenario_for_each_fault():
    faults = [
        step.text.split()[3]
        for played in bundled("cassettes")
        for step in played.steps
        if step.text.startswith("fault")
    ]
    assert set(faults) == {*FAULT_KINDS, "lost"}
    assert all("cassettes" in played.tags for played in bundled("cassettes"))


def test_each_cassette_scenario_fails_on_a_unit_that_takes_no_notice(monkeypatch):
    monkeypatch.setattr(VirtualUnit, "set_lost", lambda self, numbers: None)
    monkeypatch.setattr(can_end.CanEnd, "_compare", lambda *_: None)
    assert {verdicts(played, link="can")[0] for played in bundled("cassettes")} == {"fail"}


@pytest.mark.parametrize("profile", ["assumed", str(OTHER)])
def test_jumping_over_idle_cycles_changes_no_event(profile):
    waits = """
        operator S-1K SET
        wait 7.33s
        fault cassette S.ČP silent
        wait 9s
        occupy TS
        wait 5.01s
        repair all
        wait 6s
        fault cassette SK.J failed-test
        expect screen SK violet
        fault cassette SK.J restart
        operator V1 S-
        expect V1 plus for 8s
    """
    for played in (scenario(waits), *bundled("cassettes/[01][13]*"), *bundled("*/1_*minus*")):
        jumped, stepped = (
            events_of(played, link="can", profile=profile, skip_idle=skip) for skip in (True, False)
        )
        assert result_of(jumped).verdict == "pass"
        assert jumped[:-1] == stepped[:-1]
        assert jumped[-1]["values"]["frames sent"] < stepped[-1]["values"]["frames sent"]


def test_the_units_tests_never_move_the_field():
    events = events_of(scenario("wait 1s\nexpect V1 plus for 5s"), link="can", skip_idle=False)
    began = next(n for n, event in enumerate(events) if event["kind"] == "step")
    assert not [e for e in events[began:] if e["kind"] in ("outputs", "inputs", "field", "screen")]


@pytest.mark.parametrize("fault", ["cassette V1.SM disagree", "cassette CANi30-2 disagree"])
def test_channels_that_disagree_shut_the_unit_down(fault):
    steps = f"fault {fault}\nexpect alarm shut-down\nrepair all\noperator V2 S-\nexpect refused"
    assert play(steps, link="can").verdict == "pass"


def test_the_record_names_the_inputs_that_the_unit_cannot_read():
    steps = "fault cassette Se1.BS failed-test\nfault bus CAN lost\nrepair all"
    events = [e for e in events_of(scenario(steps), link="can") if e.get("what") == "inputs lost"]
    assert [(len(e["wires"]), e["notice"]) for e in events] == [(21, 1.2), (51, 1.2), (0, 0.7)]


def test_a_unit_that_ignores_the_loss_of_all_its_cassettes_is_caught():
    played = bundled("cassettes/03*")[0]
    assert verdicts(played, link="can", defects=["total-io-loss-ignored"])[0] == "fail"


def test_a_key_lock_that_comes_back_released_is_caught():
    played = bundled("cassettes/10*")[0]
    assert verdicts(played, link="can", defects=["key-released-after-restart"])[0] == "fail"


def test_a_bus_lost_just_as_an_input_changes_is_no_disagreement():
    steps = """
        fault bus inverse lost
        occupy SK
        expect screen SK violet
        repair bus inverse
        expect screen SK red
        operator V1 S-
        expect V1 minus
    """
    assert play(steps, link="can").verdict == "pass"


def test_over_simcan_the_cassette_scenarios_are_left_out_with_the_reason():
    plan = plan_run(bundled(), SimulatedRig())
    left = [played for played, why in plan.left_out if "needs a can link" in why]
    assert left == [played for played in bundled() if "cassettes" in played.tags]


def test_on_a_rig_a_shut_down_comes_last():
    plan = plan_run(bundled("cassettes")[::-1], ChildRig(link="can"))
    assert plan.scenarios[-1].name == "The two channels of an input disagree"


def in_one_session(*scenarios, prepare=lambda session: None):
    """The verdicts on one unit, as a rig gives them, and the error that ended the run."""
    rig, events, trouble = SimulatedRig(link="can"), [], ""

    async def work():
        async with rig.session(station("passing_loop"), events.append) as session:
            for index, steps in enumerate(scenarios):
                await play_on(session, scenario(steps), index)
                prepare(session)

    try:
        run_on(rig.new_loop(), work())
    except RigError as error:
        trouble = str(error)
    return [e["verdict"] for e in events if e["kind"] == "verdict"], trouble


def test_a_fault_left_standing_does_not_reach_the_next_scenario():
    left = "fault bus CAN lost\nfault cassette V1.KP silent\nexpect screen SK violet"
    assert in_one_session(left, "operator V1 S-\nexpect V1 minus") == (["pass", "pass"], "")


def test_a_unit_that_has_shut_down_passes_nothing():
    shut_down = "fault cassette SK.J disagree\nwait 2s"
    told, trouble = in_one_session(shut_down, "expect S stop for 1s")
    assert told == ["pass", "error"]
    assert "Restart it" in trouble


def test_a_person_is_asked_for_the_restart_and_is_not_taken_on_trust():
    asked = []

    class Person:
        name = "tester"

        async def ask(self, question, choices):
            asked.append(question)
            await asyncio.sleep(5)
            return ["yes" if len(asked) == 1 else "no"]

    def prepare(session):
        session.person = Person()

    told, _ = in_one_session("fault cassette SK.J disagree\nwait 2s", "wait 1s", prepare=prepare)
    assert told == ["pass", "error"]
    assert asked == ["The unit has shut down. Restart it. Is it running again?"] * 2


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("fault cassette SK.J silnt", "Did you mean silent"),
        ("fault cassette CANi31-1 silent", "Did you mean CANi30-1"),
        ("fault cassette SK.J wrong-address x", "not the number of a slot"),
        ("fault bus CAN", "is missing"),
        ("repair bus invers", "Did you mean inverse"),
    ],
)
def test_a_faulty_step_is_refused(line, said):
    with pytest.raises(StepError, match=said):
        parse_step(line, station("passing_loop").station)
