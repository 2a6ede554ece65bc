"""A person works generated tests: going on by the relays, slips, the count, and Czech."""

import json
from dataclasses import replace

import pytest

from bench.config.scenario import Origin
from bench.operators import wording
from bench.operators.keyboard import TerminalGone
from bench.operators.orders import Order
from bench.record.reading import Run
from bench.reports.build import build_reports
from bench.run.plan import plan_run
from bench.run.runner import Progress, RunOptions, run_plan
from bench.run.simulation import result_of, simulate
from bench.run.stopper import Stopper
from bench.steps.conditions import SCREEN_ITEMS
from bench.suites.generate.prompts import prompts_of
from bench.suites.generate.suite import generate
from field_sim.practice import ALARMS
from tests.support.person import WithPerson
from tests.support.playing import events_of, play, scenario, station
from tests.support.suites import dangers, not_passed, on_one_unit, suite

ALLOW = "allow points anywhere and slow operators\n"


def table(name=""):
    return [s for s in suite(station("passing_loop"), depth="table") if s.name.startswith(name)]


def late(dice):
    return 1.0, 10.0


def once(words, *lines):
    """The first prompt that has these words gets these lines; `{}` is the truth."""
    waiting = [lines]
    return lambda prompt, truth: (
        [line.format(truth) for line in waiting.pop()] if waiting and words in prompt else None
    )


def together(*slips):
    return lambda *asked: next(filter(None, (slip(*asked) for slip in slips)), None)


def of_kind(events, kind, *keys):
    return [tuple(event[key] for key in keys) for event in events if event["kind"] == kind]


def test_a_sound_unit_passes_in_as_many_prompts_as_were_counted():
    rig, loop = WithPerson("slow-and-late", lang="cs"), station("passing_loop").station
    results, _ = on_one_unit(table(), rig)
    assert not_passed(results) == []
    counted = sum(prompts_of(loop, generate(loop, "table")))
    assert counted == pytest.approx(len(rig.person.prompts), rel=0.02)


@pytest.mark.parametrize("defect", ["stored-route", "cancel-ignores-approach"])
def test_a_person_who_only_presses_enter_does_not_blind_the_monitors(defect):
    rig = WithPerson("slow", says_refused=False, defects=[defect])
    assert any(dangers([result_of(events_of(table("S-1K")[0], rig))]))


def test_a_late_enter_does_not_answer_the_next_prompt():
    steps = "operator V1 S-\noperator V2 ZAV\nexpect screen V2 locked"
    events = events_of(scenario(steps), WithPerson(late))
    (first, seen), (second, _) = of_kind(events, "reply", "t", "reason")
    assert seen == "the relays showed it"
    assert second - first > 20
    assert result_of(events).verdict == "pass"


def test_what_an_earlier_command_sets_going_is_no_sign_of_the_next():
    steps = "operator S-2K SET\noperator S-1K SET"
    events = events_of(scenario(steps), WithPerson(lambda dice: (12.0, 0.0)))
    assert of_kind(events, "reply", "ok") == [(True,), (False,)]


def test_a_signal_that_falls_for_a_train_is_no_sign_of_stuj():
    steps = "operator S-1K SET\nexpect S proceed\ntrain 1 regional on TS0 speed 80\noperator S STUJ"
    events = events_of(scenario(steps), WithPerson(lambda dice: (200.0, 0.0)))
    assert ("S", "stop") in of_kind(events, "field", "unit", "value")
    assert of_kind(events, "reply", "reason")[-1] != ("the relays showed it",)


@pytest.mark.parametrize("name", ["Se1-1K", "S shows call-on"])
def test_a_probe_that_comes_after_the_timer_does_not_pass(name):
    rig = WithPerson(lambda dice: (35.0, 0.0))
    result = result_of(events_of(table(name)[0], rig))
    assert result.verdict == "inconclusive"
    assert "too slow" in result.reasons()[1]


def test_a_slip_is_taken_back_at_once():
    rig = WithPerson(slips=once("colour", "grey", "back"))
    events = events_of(scenario(ALLOW + "occupy 1K\ncheck screen 1K red within 2s"), rig)
    assert of_kind(events, "correction", "first", "then") == [(["grey"], ["red"])]
    assert result_of(events).verdict == "pass"
    assert "took back grey" in result_of(events).steps[2]["message"]


def test_another_answer_to_a_repeated_question_is_shown_too():
    rig = WithPerson(slips=once("colour", "grey"))
    events = events_of(scenario(ALLOW + "occupy 1K\ncheck screen 1K red within 30s"), rig)
    assert of_kind(events, "correction", "first", "then") == [(["grey"], ["red"])]


def test_stopping_the_run_does_not_undo_an_answer():
    rig = WithPerson(slips=once("colour", "grey"))

    async def gone(hint, given=()):
        raise TerminalGone("closed")

    events = []

    def sink(event):
        rig.person.goes_on = gone
        events.append(event)

    with pytest.raises(TerminalGone):
        simulate(scenario(ALLOW + "occupy 1K\ncheck screen 1K red within 2s"), rig, sink)
    assert result_of(events).verdict == "fail"


def test_the_second_answer_is_final():
    slips = together(
        once("colour", "grey", "back"), once("colour", "blue"), once("last", "back", "")
    )
    rig = WithPerson(lambda dice: (0.0, 0.0), slips=slips)
    result = play(ALLOW + "occupy 1K\ncheck screen 1K red within 2s", rig=rig)
    assert (result.verdict, result.steps[2]["seen"]) == ("fail", "1K on the screen blue")


@pytest.mark.parametrize(("first", "then"), [("red", "grey"), ("grey", "red")])
def test_a_later_correction_can_fail_a_scenario_but_not_save_it(first, then):
    slips = together(once("colour", first), once("last", "back"), once("colour", then))
    steps = ALLOW + "occupy 1K\ncheck screen 1K red within 2s\nvacate 1K"
    events = events_of(scenario(steps), WithPerson(slips=slips))
    assert of_kind(events, "correction", "first", "then") == [([first], [then])]
    assert result_of(events).verdict == "fail"


def test_a_failure_is_not_played_again():
    rig = WithPerson(slips=once("last", "back"), defects=["throw-under-train"])
    events = events_of(scenario(ALLOW + "occupy V1\nwatch 2s\noperator V1 S-\nwatch 2s"), rig)
    assert len(of_kind(events, "correction")) == len(of_kind(events, "scenario")) == 1
    assert any(dangers([result_of(events)]))


def test_a_command_taken_back_is_played_again_and_the_reports_say_so(tmp_path):
    rig = WithPerson(slips=together(once("colour", "back"), once("colour", "red", "back")))
    played = replace(table("S shows")[0], suite=Origin(depth="table", place=1, of=1, station=""))
    run_plan(plan_run([played], rig), rig, tmp_path, RunOptions(), Progress(), Stopper())
    assert build_reports(Run(tmp_path)).verdict == "pass"
    assert sum("give PN" in prompt for prompt in rig.person.prompts) == 2
    results = json.loads((tmp_path / "results.json").read_text(encoding="utf-8"))
    said = [(entry["first"], entry["then"]) for entry in results["corrections"]]
    assert said == [(["done"], []), (["red"], ["flashing-white"])]
    assert any("with a person" in gap["why"] for gap in results["not_tested"])
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "answered red, and took it back, then flashing-white" in page


def test_czech_has_the_words_of_a_jop():
    loop = station("passing_loop").station
    for order, words in {
        ("S-1K", "SET"): "vlakovou cestu od S na 1K",
        ("Se1-2K", "RC"): "návěstidla Se1 zvolte RC",
        ("V1", "S+"): "výhybky V1 zvolte S+",
        ("V1", "ZZAV"): "ZAV<",
        ("1K", "NUZ"): "úseku 1K zvolte NUZ>, potom NUZ> v menu dopravní kanceláře",
    }.items():
        assert words in wording.spoken(wording.command(loop, Order(*order)), "cs")
    shown = {v for items in SCREEN_ITEMS.values() for values in items.values() for v in values}
    same = {c for c in (*shown, *ALARMS) if wording.spoken(wording.answer(c), "cs") == c}
    assert same == {"plus", "minus"}
