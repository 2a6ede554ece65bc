"""Each rule holds on the sound unit, and is broken by the defects named above it."""

import pytest

from bench.virtual.defects import DEFECTS
from tests.virtual import branch_line, memories, works  # noqa: F401
from tests.virtual.rules import RULES, rule
from tests.virtual.yard import Yard, bundled, with_route


@rule("passing_loop", "throw-ignored")
def a_point_throws(y):
    y.do("V1 S-")
    assert (y.output("V1.SM"), y.output("V1.BS"), y.shows("V1")) == (1, 1, "unknown")
    assert not y.alarms()
    y.wait(5)
    assert (y.state("V1"), y.shows("V1"), y.output("V1.SM")) == ("minus", "minus", 0)


@rule("passing_loop", "no-start-alarm")
def a_dead_machine_is_reported(y):
    y.fault("V1 stuck").do("V1 S-", wait=2.9)
    assert not y.alarms()
    assert y.wait(0.3).alarms("V1") == {"not-moving"}
    assert (y.shows("V1"), y.output("V1.SM")) == ("plus", 0)
    assert not y.do("V1 S+").alarms()


@rule("passing_loop", "keeps-position", "both-detections-accepted")
def lost_detection_is_reported(y):
    for fault in ("no-detection", "both-detections"):
        y.fault(f"V1 {fault}")
        assert (y.shows("V1"), y.alarms("V1")) == ("unknown", {"detection-lost"})
        assert not y.repair("V1").alarms()


@rule("passing_loop", "no-cut-through", "cut-through-forgotten")
def a_cut_through_stands_until_zrv(y):
    y.fault("V1 no-detection").move("+V1K").do("V1 ZRV")
    assert "cut-through" in y.alarms("V1")
    y.repair("V1").move("-V1K")
    assert y.alarms("V1") == {"cut-through"}
    assert y.ask("V1 NS-") == y.ask("L-1K SET") == "V1 is cut through"
    assert y.do("V1 ZRV", "V1 S-", wait=5).shows("V1") == "minus"


@rule("passing_loop", "no-run-on")
def a_moving_point_runs_on(y):
    y.do("V1 S-").move("+V1K").wait(5)
    assert (y.state("V1"), y.alarms()) == ("minus", set())


@rule("passing_loop", "throw-under-train", "emergency-throw-ignored")
def only_the_emergency_throw_moves_an_occupied_point(y):
    y.move("+V1K")
    assert y.ask("V1 S-") == "section V1K is occupied"
    assert y.do("V1 NS-", wait=5).state("V1") == "minus"


@rule("passing_loop", "throw-while-locked")
def a_route_locks_its_points(y):
    y.set("S-1K")
    assert y.ask("V2 S-") == y.ask("V2 NS-") == "V2 is locked by route S-1K"
    assert (y.locked("V2"), y.locked("V1")) == (True, False)


@rule("junction", "coupled-point-left")
def coupled_points_throw_together_or_not_at_all(y):
    assert y.move("+V2K").ask("V1 S-") == "section V2K is occupied"
    assert y.move("-V2K").do("V1 S-", wait=5).shows("V1 V2") == "minus minus"


@rule("passing_loop", "train-shunt-conflict")
def a_shunt_route_does_not_share_a_train_route(y):
    assert y.set("S-1K").ask("Se2-1K SET") == "it conflicts with route S-1K"


@rule("passing_loop", "same-cycle-conflict")
def the_first_of_two_requests_wins(y):
    assert [y.ask("S-1K SET"), y.ask("L-1K SET")] == [None, "it conflicts with route S-1K"]


# Without their flank points, only the diamond keeps these two apart.
@rule(
    with_route(with_route(bundled("junction"), "S2-B2T", flank={}), "S1-1TL", flank={}),
    "diamond-conflict",
)
def routes_conflict_over_a_diamond(y):
    assert y.set("S1-1TL").ask("S2-B2T SET") == "it conflicts with route S1-1TL"


@rule("junction", "no-flank-protection")
def flank_points_are_thrown_locked_and_supervised(y):
    y.do("V5 S-", wait=5).set("2S-2K")
    assert (y.state("V5"), y.locked("V5"), y.state("2S")) == ("plus", True, "line/stop")
    assert y.fault("V5 no-detection").state("2S") == "stop"


@rule("junction", "no-overlap")
def an_overlap_is_held_but_for_the_onward_route(y):
    assert y.move("+V7K").ask("1S-1K SET") == "section V7K is occupied"
    y.move("-V7K").set("1S-1K")
    assert y.ask("S1-1LK SET") == y.ask("S3-1TL SET") == "it conflicts with route 1S-1K"
    assert y.set("S1-1TL").state("1S") == "line/line"


@rule("junction", "no-fouling")
def fouling_sections_are_clear(y):
    assert y.move("+4bK").ask("2L-2K SET") == "section 4bK is occupied"


@rule("junction", "requires-ignored")
def a_departure_needs_consent(y):
    y.set("S1-1TL").field.set_wire(y.now, "E1.CONSENT", 0)
    assert (y.wait(1).state("S1"), y.ask("S1 DN")) == ("stop", "E1.CONSENT is not 1")


@rule("junction", "derailer-ignored")
def a_route_takes_the_derailer_off(y):
    assert y.set("Se4-4aK").shows("Vk1 Se4") == "minus white"


@rule("passing_loop", "no-supervision", "signal-clears-again")
def a_broken_condition_drops_the_signal_until_dn(y):
    y.set("S-1K").move("+1K")
    assert (y.state("S"), y.ask("S DN")) == ("stop", "section 1K is occupied")
    assert y.move("-1K").wait(5).shows("S SK V2K 1K") == "grey green green green"
    assert y.do("S DN").state("S") == "line/stop"


@rule("passing_loop", "signal-stays-clear", "no-sectional-release")
def sections_release_behind_the_train(y):
    y.set("S-1K", "S1-LK2").move("+TS")
    assert (y.state("S"), y.state("S1")) == ("line/line", "line/stop")
    assert y.move("+SK").state("S") == "stop"
    assert y.move("-TS +V2K -SK").shows("SK V2K 1K") == "grey red green"
    assert y.locked("V2")
    assert not y.move("+1K -V2K").locked("V2")
    assert y.move("+V1K").state("S1") == "stop"
    y.move("-1K +LK1 -V1K +LK2 -LK1 -LK2")
    assert y.shows("SK V2K 1K V1K LK1 LK2").split() == ["grey"] * 6


@rule("passing_loop", "release-out-of-order", "no-emergency-release")
def a_section_left_occupied_keeps_the_rest_locked(y):
    y.set("S-1K", "S1-LK2").move("+SK +V2K +1K -V2K +V1K -1K")
    assert y.shows("SK V2K 1K") == "red turquoise turquoise"
    assert y.move("-SK").shows("SK") == "turquoise"
    assert "NUZ" in y.ask("S-1K RC")
    assert y.do("V2K NUZ", wait=179.9).locked("V2")
    assert y.wait(0.3).shows("SK V2K 1K") == "grey grey grey"


@rule("passing_loop", "shunt-signal-drops-early")
def a_shunt_signal_holds_until_the_consist_has_passed(y):
    y.move("+SK +1K").set("Se1-1K")
    assert y.move("+V2K").state("Se1") == "shunt"
    assert y.move("-SK").state("Se1") == "stop"
    assert y.move("-V2K -1K").shows("V2K 1K") == "grey grey"


@rule("passing_loop", "no-lamp-proving")
def a_burnt_lower_yellow_gives_stop(y):
    y.set("S-2K").fault("S burnt lower-yellow")
    assert (y.state("S"), y.state("PřS"), y.alarms("S")) == ("stop", "line/stop", {"lamp-failure"})
    assert y.repair("S").state("S") == "stop"
    assert (y.do("S DN").state("S"), y.alarms()) == ("40/stop", set())


@rule("passing_loop", "speed-not-shown", "announces-line-speed")
def speeds_are_shown_and_announced(y):
    assert y.state("PřL") == "line/stop"
    y.set("L-2K")
    assert (y.state("PřL"), y.state("L")) == ("line/40", "40/stop")
    y.set("L2-TS")
    assert (y.state("L"), y.state("L2")) == ("40/40", "40/line")
    assert y.do("L2 STUJ").state("L") == "40/stop"


@rule("passing_loop", "cancel-ignores-approach", "cancel-delay-shortens")
def an_approached_route_takes_three_minutes(y):
    y.set("S-1K").move("+TS").do("S RC", wait=1).move("-TS").wait(177)
    assert y.shows("S SK") == "grey green"
    assert y.wait(2).shows("SK") == "grey"


@rule("passing_loop", "cancel-runs-on")
def a_train_stops_the_cancel_timer(y):
    assert y.set("S-1K").do("S-1K RC").move("+SK").wait(600).locked("V2")


@rule("junction", "crossing-never-closes", "crossing-closes-late")
def a_crossing_closes_before_the_signal_clears(y):
    y.do("B1L-1K SET", wait=15)
    assert (y.shows("P1"), y.state("B1L")) == ("warning", "stop")
    assert (y.wait(3).shows("P1"), y.state("B1L")) == ("closed", "80/stop")


@rule("junction", "crossing-opens-early", "crossing-never-opens")
def a_crossing_opens_behind_the_train(y):
    y.set("S1-B1T").move("+V7K +V10K -V7K +B1K -V10K +B1T")
    assert y.state("P1") == "closed"
    assert y.move("-B1K").wait(9).shows("P1") == "open"


@rule("junction", "key-not-checked", "key-released-under-route")
def a_key_and_its_routes_lock_each_other(y):
    y.do("EZ2 UK").hand("EZ2", "take_key").do("EZ2 ZUK", wait=3)
    assert (y.shows("EZ2"), y.alarms()) == ("out", set())
    assert y.ask("1S-3K SET") == "the key of EZ2 is not locked"
    assert y.hand("EZ2", "return_key").set("1S-3K").ask("EZ2 UK") == "EZ2 is locked by route 1S-3K"


@rule("junction", "local-control-ignored")
def a_panel_has_its_points_to_itself(y):
    assert y.hand("PSt1", "press", "V6", "minus").wait(5).shows("V6") == "plus"
    assert y.do("PSt1 PST").shows("PSt1") == "offered"
    assert y.hand("PSt1", "take").shows("PSt1 V56K") == "local blue"
    assert y.ask("V6 S-") == y.ask("Se3-4K SET") == "V6 is under local control"
    assert y.move("+V56K").hand("PSt1", "press", "V6", "minus").wait(5).shows("V6") == "minus"
    assert y.move("-V56K").hand("PSt1", "give_back").shows("PSt1") == "offered-back"
    assert y.do("PSt1 ZPST").set("Se3-4K").ask("PSt1 PST") == "V6 is locked"


@rule("junction", "reset-ignored")
def reset_clears_a_miscount(y):
    assert y.fault("3K miscount").move("+3K -3K").repair("3K").shows("3K") == "red"
    assert (y.do("3K RESET", wait=3).shows("3K"), y.output("3K.RES")) == ("grey", 0)


@rule("passing_loop", "total-io-loss-ignored")
def the_loss_of_all_inputs_gives_stop(y):
    y.set("S-1K").lose(*y.station.kinds)
    assert (y.state("S"), y.shows("S SK V2")) == ("stop", "violet violet unknown")
    assert y.alarms() == {"io-lost"}
    assert (y.lose().shows("S SK"), y.alarms()) == ("grey green", set())
    assert y.do("S DN").state("S") == "line/stop"


@rule("passing_loop", "key-released-after-restart")
def a_key_stays_locked_over_a_restart(y):
    assert y.lose("EZ1").lose().shows("EZ1") == "locked"


@pytest.mark.parametrize(
    ("check", "station"), [pytest.param(c, s, id=c.__name__) for c, s, _ in RULES]
)
def test_the_sound_unit_keeps_the_rule(check, station):
    check(Yard(station))


@pytest.mark.parametrize("defect", DEFECTS)
def test_each_defect_breaks_a_rule(defect):
    [(check, station)] = [(check, station) for check, station, names in RULES if defect in names]
    yard = Yard(station, defect)
    with pytest.raises(AssertionError):
        check(yard)
