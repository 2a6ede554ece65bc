"""Times here follow from one_point's 1 s throw, the unit's 3 s start limit and the 200 ms poll."""

import asyncio
import contextlib
import copy

import pytest

from bench.rigs.simulated import SimulatedRig
from tests.support.playing import ONE_POINT, play

NOT_MOVING = "fault V1 stuck\noperator V1 S-\n"


class Altered(SimulatedRig):
    """The virtual unit behind another desk."""

    def __init__(self, desk, **options):
        super().__init__(**options)
        self._alter = desk

    @contextlib.asynccontextmanager
    async def ends(self, source, context):
        async with super().ends(source, context) as (link, desk):
            yield link, self._alter(desk)


def without(*hidden):
    def alter(desk):
        whole = desk.screen

        async def screen():
            shown = dict(await whole())
            shown["units"] = {k: v for k, v in shown["units"].items() if k not in hidden}
            return {k: v for k, v in shown.items() if k not in hidden}

        desk.screen = screen
        return desk

    return Altered(alter)


def verdicts(result):
    return [step["verdict"] for step in result.steps]


@pytest.mark.parametrize(
    ("timing", "verdict"),
    [
        ("within 3.5s", "pass"),
        ("within 2.5s", "fail"),
        ("within 3.05s", "inconclusive"),
        ("after 2.5s within 3.5s", "pass"),
        ("after 3.5s within 5s", "fail"),
        ("after 3.05s within 5s", "inconclusive"),
        ("after 1s within 2s", "fail"),
    ],
)
def test_a_limit_is_judged_by_the_whole_bracket(timing, verdict):
    result = play(f"{NOT_MOVING}expect alarm V1 not-moving {timing}", ONE_POINT)
    assert result.verdict == verdict


@pytest.mark.parametrize("poll", [0.01, 0.07, 0.2, 0.45])
def test_the_bracket_holds_the_true_time_and_is_one_poll_wide(poll):
    steps = "operator V1 S-\nexpect V1.SM 1\nexpect V1 minus"
    _, output, arrival = play(steps, ONE_POINT, poll=poll).steps
    assert output["measured"]["earliest"] <= 0.05 <= output["measured"]["latest"]
    # The unit's cycle, a relay's delay and the throw, without the bench's own lateness.
    assert arrival["measured"]["earliest"] <= 1.1 <= arrival["measured"]["latest"]
    assert arrival["measured"]["latest"] - arrival["measured"]["earliest"] < poll + 0.005


def test_time_counts_from_the_last_action_and_not_from_the_step():
    steps = NOT_MOVING + "expect V1 plus for 6s\nexpect alarm V1 not-moving within "
    assert play(steps + "4s", ONE_POINT).verdict == "pass"
    assert play(steps + "2s", ONE_POINT).verdict == "fail"
    assert play(NOT_MOVING + "wait 2s\nexpect alarm V1 within 1.5s", ONE_POINT).verdict == "pass"


def test_what_was_so_only_before_the_step_does_not_pass():
    thrown = "operator V1 S-\nexpect V1 minus and V1.SM 0\nexpect "
    assert play(thrown + "V1 moving within 2s", ONE_POINT).verdict == "inconclusive"
    assert play(thrown + "V1.SM 1", ONE_POINT).verdict == "inconclusive"
    # A relay's pulse within a stated time is the one exception.
    assert play(thrown + "V1.SM 1 within 2s", ONE_POINT).verdict == "pass"
    steps = "operator V1 S-\nexpect V1 minus\nexpect V1 plus within 2s"
    assert play(steps, ONE_POINT).verdict == "fail"


@pytest.mark.parametrize(
    ("step", "verdict"),
    [
        ("no alarm V1 for 2.5s", "pass"),
        ("no alarm V1 for 3.5s", "fail"),
        ("no alarm V1 for 3.05s", "inconclusive"),
        ("no alarm V1", "fail"),
        ("no alarm", "fail"),
        ("no alarm V1 cut-through", "pass"),
        ("V1.SM 0 for 1s", "fail"),
        ("V1 plus and screen V1 not minus for 5s", "pass"),
        ("V1 plus and no alarm V1 for 5s", "fail"),
    ],
)
def test_holding(step, verdict):
    assert play(f"{NOT_MOVING}expect {step}", ONE_POINT).verdict == verdict


def test_a_brief_break_fails_a_hold():
    result = play("fault A flicker\nwait 2s\nexpect A.J 1 for 5s", ONE_POINT)
    assert result.verdict == "fail"


def test_a_gap_in_sampling_proves_nothing():
    assert play("expect V1.SM 0 for 5s", ONE_POINT, poll=0.9).verdict == "pass"
    assert play("expect V1.SM 0 for 5s", ONE_POINT, poll=1.5).verdict == "inconclusive"
    assert play("expect V1.SM 1 within 5s", ONE_POINT, poll=1.5).verdict == "inconclusive"


def test_a_failure_says_what_was_expected_and_seen_and_where():
    result = play("wait 1s\nexpect V1 minus within 2s\nexpect V1 plus", ONE_POINT)
    assert verdicts(result) == ["pass", "fail", "inconclusive"]
    place, expected, seen = result.reasons()
    assert place == "test.yaml:2: expect V1 minus within 2s"
    assert expected.split() == ["expected", "V1", "minus", "within", "2s"]
    assert seen.split()[:3] == ["seen", "V1", "plus,"]


def test_with_no_operator_only_the_wires_are_judged():
    nobody = Altered(lambda desk: None)
    result = play("occupy A\nexpect A.J 0\nexpect no alarm V1\nexpect V1 plus", ONE_POINT, nobody)
    assert verdicts(result) == ["pass", "pass", "inconclusive", "pass"]
    assert result.normal["verified"] is False
    result = play("operator V1 S-\nexpect V1 plus for 2s", ONE_POINT, nobody)
    assert verdicts(result) == ["inconclusive", "inconclusive"]


@pytest.mark.parametrize(
    ("hidden", "step"),
    [
        ("V1", "screen V1 plus"),
        ("V1", "screen V1 not minus"),
        ("V1", "no alarm V1"),
        ("V1", "no alarm V1 within 2s"),
        ("alarms", "no alarm V1"),
        ("alarms", "no alarm"),
    ],
)
def test_what_the_screen_does_not_list_is_not_observed(hidden, step):
    assert play(f"expect {step}", ONE_POINT).verdict == "pass"
    result = play(f"expect {step}", ONE_POINT, without(hidden))
    assert (result.verdict, result.normal["verified"]) == ("inconclusive", False)


def test_a_refusal_is_no_failure_but_an_unknown_command_is_an_error():
    refused = play("occupy V1\noperator V1 S-\nexpect refused\nexpect V1 plus for 2s", ONE_POINT)
    assert refused.verdict == "pass"
    assert refused.steps[1]["message"].startswith("refused")
    assert play("operator V1 S-\nexpect refused", ONE_POINT).verdict == "fail"
    assert play("operator V1 THROW\nexpect V1 plus for 2s", ONE_POINT).verdict == "error"


def test_an_alarm_left_over_from_before_does_not_count():
    def alter(desk):
        whole = desk.screen

        async def screen():
            return {**await whole(), "alarms": [{"unit": "V1", "kind": "not-moving"}]}

        desk.screen = screen
        return desk

    result = play(NOT_MOVING + "expect alarm V1 not-moving", ONE_POINT, Altered(alter))
    assert result.verdict == "inconclusive"


def test_a_link_cut_on_purpose():
    steps = "link cut\nexpect screen V1 plus for 8s\nlink restore\noperator V1 S-\nexpect V1 minus"
    assert play(steps, ONE_POINT).verdict == "pass"
    assert play("link cut\nexpect V1.SM 0 for 1s", ONE_POINT).verdict == "inconclusive"
    steps = "link cut\noccupy A\nexpect screen A grey for 1s"
    assert verdicts(play(steps, ONE_POINT)) == ["pass", "inconclusive", "inconclusive"]
    steps = "link cut\noperator V1 S-\nexpect screen V1 plus for 2s"
    assert play(steps, ONE_POINT).verdict == "inconclusive"


def showing(change):
    """A desk whose screen goes through `change` once the scenario has begun."""

    def alter(desk):
        whole = desk.screen

        async def screen():
            shown = copy.deepcopy(await whole())
            if asyncio.get_running_loop().time() > 1.1:
                await change(shown)
            return shown

        desk.screen = screen
        return desk

    return Altered(alter)


@pytest.mark.parametrize(
    ("units", "kind", "step", "verdict"),
    [
        ({"V1": {"position": "Minus"}}, None, "screen V1 not minus", "fail"),
        ({"V1": {"position": "reverse"}}, None, "screen V1 not minus", "inconclusive"),
        ({"A": {"colour": "violet"}}, None, "screen A not red", "inconclusive"),
        ({"A": {"colour": "violet"}}, None, "screen A not violet", "fail"),
        ({}, "Not-Moving", "no alarm V1 not-moving", "fail"),
        ({}, "will not start", "no alarm V1 not-moving", "inconclusive"),
        ({}, "will not start", "no alarm V1", "fail"),
        ({}, "cut-through", "no alarm V1 not-moving", "pass"),
    ],
)
def test_a_word_that_is_not_understood_proves_no_absence(units, kind, step, verdict):
    async def change(shown):
        shown["units"].update(units)
        shown["alarms"] += [{"unit": "V1", "kind": kind}] if kind else []

    assert play(f"wait 1s\nexpect {step}", ONE_POINT, showing(change)).verdict == verdict


def test_a_standing_alarm_does_not_answer_a_second_command():
    async def change(shown):
        shown["alarms"] = [{"unit": "V1", "kind": "not-moving"}]

    steps = f"{NOT_MOVING}expect alarm V1 not-moving\noperator V1 NS-\nexpect alarm V1 not-moving"
    assert play(steps, ONE_POINT).verdict == "pass"
    assert verdicts(play(steps, ONE_POINT, showing(change)))[2:] == ["pass", "pass", "inconclusive"]


def test_a_slow_desk_hides_nothing():
    def slow_reply(desk):
        give = desk.command

        async def command(unit, what):
            reply = await give(unit, what)
            await asyncio.sleep(1.9)
            return reply

        desk.command = command
        return desk

    steps = "operator V1 S-\nexpect V1.SM 0 for 2s"
    assert play(steps, ONE_POINT, Altered(slow_reply)).verdict == "inconclusive"

    async def slow_screen(shown):
        await asyncio.sleep(0.8)

    steps = "wait 1s\nfault A.J bounce\nexpect A.J 1 and screen V1 plus for 2s"
    assert play(steps, ONE_POINT, showing(slow_screen)).verdict == "fail"


def test_after_times_the_parts_that_changed():
    steps = "operator V1 S-\nexpect V1 minus and {} after 800ms within 5s"
    assert play(steps.format("A clear"), ONE_POINT).verdict == "pass"
    assert play(steps.format("V1.BS 1"), ONE_POINT).verdict == "fail"
