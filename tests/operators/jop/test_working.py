"""Commands, colours and messages through the picture of the virtual JOP."""

from dataclasses import replace

import pytest

from bench.commissioning.wire_check.check import WiringCheck
from bench.run.simulation import result_of, simulate
from tests.support.desks import CLASSIC, Jop
from tests.support.playing import station
from tests.support.suites import dangers


def play(steps, look="classic", **options):
    return result_of(Jop(look).events(steps, **options))


def replies(events):
    return [(e["ok"], e["reason"]) for e in events if e["kind"] == "reply"]


@pytest.mark.parametrize("look", ["classic", "classic,jpeg=60,lag=250ms,cursor"])
def test_it_reads_each_colour_and_gives_each_kind_of_command(look):
    result = play(
        """
        operator S VC 2K
        expect screen V2 minus and screen 2K green and screen S green within 10s
        occupy SK
        expect screen SK red and screen S grey within 2s
        vacate SK
        operator 2K NUZ
        expect screen 2K turquoise within 2s
        expect screen 2K turquoise for 170s
        expect screen 2K grey and screen V2K grey after 179s within 183s
        operator Se2 PC 1K
        expect screen Se2 white and screen 1K white within 5s
        operator Se2 RC
        expect screen V1K grey within 8s
        operator V1K ZAV
        expect screen V1K turquoise within 2s
        operator V1K ZZAV
        occupy V1K
        wait 1s
        operator V1 NS-
        expect V1 minus and screen V1 minus within 6s
        operator L PN
        expect screen L flashing-white within 4s
        expect screen L flashing-white for 5s
        operator EZ1 UK
        expect screen EZ1 released within 3s
        """,
        look,
    )
    assert result.verdict == "pass", result.reasons()


def test_an_item_that_the_menu_lacks_is_a_refusal_and_nothing_else_is_chosen():
    events = Jop().events("operator S-1K SET\nwait 3s\noperator V2 S-\nexpect V2 plus for 6s")
    assert replies(events) == [(None, ""), (False, "the menu of V2 does not offer S-")]
    assert result_of(events).verdict == "pass"


def test_a_menu_that_offers_a_locked_point_its_throw_is_caught():
    steps = "operator S VC 1K\nwait 3s\noperator V2 S-\nwait 3s"
    result = play(steps, defects=["throw-while-locked"])
    assert "points-locked" in [finding["requirement"] for finding in result.findings]


def test_a_bracket_holds_the_true_time_however_late_the_picture_is():
    # The unit shows occupancy in its next cycle, 50 ms later. The file was learnt with no lag.
    [*_, step] = play("occupy 1K\nexpect screen 1K red within 5s", "classic,lag=900ms").steps
    assert step["measured"]["earliest"] <= 0.05 <= 0.9 <= step["measured"]["latest"]


def test_a_limit_that_the_lag_could_hide_does_not_pass():
    assert (
        play("occupy 1K\nexpect screen 1K red within 500ms", "classic,lag=900ms").verdict
        == "inconclusive"
    )


@pytest.mark.parametrize("fault", ["frozen", "covered", "violet", "resized"])
@pytest.mark.parametrize(
    "steps",
    [
        "desk {} 1\nexpect screen 1K grey for 4s",
        "desk {} 1\nexpect screen 1K not red for 4s",
        "desk {}\noccupy 1K\nexpect screen 1K grey within 3s",
        "desk {}\noccupy 1K\nexpect screen 1K red within 3s",
        "desk {0} 1\ndesk well 4\nexpect screen 1K grey for 8s",
    ],
)
def test_what_was_not_seen_neither_passes_nor_fails(fault, steps):
    assert play(steps.format(fault)).verdict in ("inconclusive", "error")


@pytest.mark.parametrize("fault", ["frozen", "violet", "resized"])
def test_no_alarm_is_not_known_from_a_dead_picture(fault):
    steps = f"desk {fault}\nexpect no alarm V1 for 3s"
    assert play(steps).verdict in ("inconclusive", "error")


@pytest.mark.parametrize(
    ("fault", "order", "why"),
    [
        ("crossed=V1/V2", "V1 S-", "the menu at the place of V1 is titled Pss V2"),
        ("wrong-page", "V2 NS-", "the page for NS- on V2 names"),
        ("wrong-page=function", "V2 NS-", "is for another function"),
        ("violet", "V1 S-", "V1 is violet"),
        ("covered", "1K ZAV", "1K is covered"),
        ("resized", "V1 S-", "the picture is 640x384, but was learnt at 800x480"),
    ],
)
def test_it_never_clicks_or_confirms_blind(fault, order, why):
    events = Jop().events(f"occupy V2K\nwait 1s\ndesk {fault}\noperator {order}\nwait 2s")
    result = result_of(events)
    assert result.verdict == "error"
    assert why in result.steps[3]["message"]
    lifted = [w for e in events if e["kind"] == "outputs" for w in e["values"] if ".S" in w]
    assert lifted == []


@pytest.mark.parametrize(
    ("steps", "verdict"),
    [
        ("fault V1 no-detection\nexpect alarm V1 detection-lost within 2s", "pass"),
        ("fault V1 no-detection\nexpect alarm V2 within 2s", "fail"),
        ("fault V1 no-detection\nexpect alarm V1 cut-through within 2s", "fail"),
        ("fault V1 no-detection\nexpect no alarm V1 for 3s", "fail"),
        ("fault V1 no-detection\nexpect no alarm V1 within 3s", "fail"),
        ("fault V1 no-detection\nwait 3s\nexpect no alarm V1 for 3s", "inconclusive"),
        ("fault V1 no-detection\nwait 3s\nexpect alarm V1 for 3s", "inconclusive"),
        ("fault V1 no-detection\nwait 3s\nrepair V1\nexpect no alarm V1 within 2s", "pass"),
        ("fault V1 no-detection\nwait 3s\nrepair V2\nexpect no alarm V1 within 2s", "inconclusive"),
        ("fault V1 no-detection\nwait 3s\nrepair V1\nexpect alarm V1 within 2s", "fail"),
    ],
)
def test_a_message_stands_until_the_bench_takes_its_cause_away(steps, verdict):
    assert play(steps).verdict == verdict


def test_alarms_that_wait_behind_others_are_read_too():
    signals = ["S", "L", "S1", "S2", "L1", "L2"]
    steps = [f"fault {name} burnt red" for name in signals]
    steps += [f"expect alarm {name} lamp-failure within 8s" for name in signals]
    assert play("\n".join([*steps, "operator V1 S-", "expect V1 minus"])).verdict == "pass"


@pytest.mark.parametrize("check", ["alarm V1 detection-lost within 2s", "no alarm V1 for 2s"])
def test_a_message_in_unknown_words_proves_nothing_either_way(tmp_path, check):
    path = tmp_path / "desk.yaml"
    path.write_text(CLASSIC.read_text("utf-8").replace("[Ztráta dohledu]", "[Jiná]"), "utf-8")
    result = play(f"fault V1 no-detection\nexpect {check}", path=path)
    assert result.verdict == "inconclusive"
    assert "Ztráta dohledu V1" in result.steps[1]["message"]


def test_an_item_that_is_misread_is_not_taken_for_a_missing_one(tmp_path):
    path = tmp_path / "desk.yaml"
    path.write_text(CLASSIC.read_text("utf-8").replace("\n  A: ", "\n  Ж: "), "utf-8")
    result = play("operator V1 ZAV\nexpect refused", path=path)
    assert (result.verdict, "ZЖV> in the menu" in result.steps[0]["message"]) == ("error", True)


def test_an_element_that_the_file_lacks_is_neither_read_nor_clicked(tmp_path):
    text, path = CLASSIC.read_text("utf-8"), tmp_path / "desk.yaml"
    path.write_text(text[: text.index("  V2:\n")] + text[text.index("  PřS:\n") :], "utf-8")
    assert play("expect screen V2 plus", path=path).verdict == "inconclusive"
    assert "--at V2=X,Y" in play("operator V2 S-", path=path).steps[0]["message"]


def test_the_wiring_check_reads_lamps_by_their_messages():
    unit = station("passing_loop").station
    swap = {"L1.ČS": "L2.ČS", "L2.ČS": "L1.ČS"}
    wires = [
        replace(w, number=unit.wires_by_name[swap.get(w.name, w.name)].number) for w in unit.wires
    ]
    events = []
    rig = Jop().rig(unit_station=replace(unit, wires=tuple(wires)))
    simulate(WiringCheck(station("passing_loop")).scenario, rig, events.append)
    failed = {
        s["text"].split()[-1]: s["message"]
        for s in result_of(events).steps
        if s["verdict"] == "fail"
    }
    assert {name: text.partition(":")[0] for name, text in failed.items()} == dict.fromkeys(
        swap, "swapped"
    )


def test_a_refused_route_that_sets_later_is_unsafe():
    steps = "operator S VC 2K\noperator L VC 2K\nexpect refused\nwait 6s\noperator S RC\nwait 15s"
    assert play(steps).verdict == "pass"
    assert any(dangers([play(steps, defects=["stored-route"])]))


def test_a_point_that_was_learnt_in_one_position_only_is_not_read(tmp_path):
    path = tmp_path / "desk.yaml"
    path.write_text(CLASSIC.read_text("utf-8").replace("  minus: [", "  unknown: [", 1), "utf-8")
    for check in ("unknown", "not minus", "minus", "plus"):
        steps = f"operator V1 S-\nwait 8s\nexpect screen V1 {check} for 2s"
        assert play(steps, path=path).verdict == "inconclusive"
