"""Timers, lamps, release and the lineside elements, beyond the rules that defects break."""

import math
from dataclasses import replace

import pytest

from bench.virtual.core import Interlocking
from field_sim.field import Field
from tests.virtual.yard import Yard, bundled, with_practice, with_route

LOOP = bundled("passing_loop")
JUNCTION = bundled("junction")


def without_wires(station, *names):
    return replace(station, wires=tuple(w for w in station.wires if w.name not in names))


def test_it_answers_after_one_cycle_and_then_rests():
    unit = Interlocking(LOOP)
    unit.set_inputs(0.0, Field(LOOP).inputs)
    unit.advance(10.0)
    assert unit.next_due == math.inf
    assert unit.command(10.0, "V1", "S-") is None
    unit.advance(10.049)
    assert unit.outputs[1] == 0
    unit.advance(10.051)
    assert list(unit.outputs[:3]) == [0, 1, 1]


def test_inputs_at_zero_register_a_cut_through_on_every_point():
    unit = Interlocking(LOOP)
    unit.advance(0.05)
    cut = {a["unit"] for a in unit.screen()["alarms"] if a["kind"] == "cut-through"}
    assert cut == {"V1", "V2"}


@pytest.mark.parametrize("line", ["V9 S+", "V1 SET", "S-1K S+", "SK STUJ", "V1 s+"])
def test_unknown_commands(line):
    assert Yard().ask(line) == "unknown"


def test_vc_and_pc_set_only_their_own_kind():
    y = Yard()
    assert y.ask("S-1K PC") == "S-1K is a train route"
    assert y.do("S-1K VC", "Se2-2K PC", wait=6).shows("S Se2") == "green white"


def test_a_jammed_point_is_given_up_after_ten_seconds_under_the_stations_name_for_it():
    y = Yard(with_practice(LOOP, alarms={"not-arrived": "detection-lost"})).fault("V1 jammed")
    assert (y.do("V1 S-", wait=9.9).output("V1.SM"), y.alarms()) == (1, set())
    assert y.wait(0.3).output("V1.SM") == 0
    assert y.unit.screen()["alarms"] == [{"unit": "V1", "kind": "detection-lost"}]


@pytest.mark.parametrize("poll", [0.1, 0.7])
@pytest.mark.parametrize("pauses", [[0.1], [0.7], [2.0], [4.3, 0.7], [5.2, 0.7], [0.7, 0.7, 0.7]])
def test_a_reversed_point_ends_where_it_was_last_sent(poll, pauses):
    y = Yard(poll=poll)
    commands = ["V1 S-", "V1 S+"] * 2
    for command, pause in zip(commands, [*pauses, 12], strict=False):
        y.do(command, wait=pause)
    assert (y.state("V1"), y.alarms()) == ("plus" if len(pauses) % 2 else "minus", set())


def test_emergency_locking():
    y = Yard().do("V1 ZAV", "V2K ZAV")
    assert y.shows("V1K V2K") == "grey turquoise"
    assert all("emergency locking" in y.ask(line) for line in ("V1 NS-", "V2 S-", "S-1K SET"))
    assert y.set("S1-LK2").shows("S1") == "green"
    assert y.do("V2K ZZAV").set("S-2K").shows("S") == "green"


@pytest.mark.parametrize(
    ("route", "approach", "delay"),
    [("S-1K", "", 5), ("S-1K", "+TS -TS", 180), ("Se1-1K", "+SK", 60)],
)
def test_cancel_delays(route, approach, delay):
    y = Yard().set(route).move(approach).do(f"{route} RC", wait=delay)
    assert y.locked("V2")
    assert not y.wait(0.1).locked("V2")


def test_a_route_that_never_cleared_cancels_at_once():
    y = Yard().move("+TS").do("S-2K SET", wait=1).do("S-2K RC", wait=0.06)
    assert y.shows("SK V2K 2K") == "grey grey grey"


@pytest.mark.parametrize("moves", ["+SK -SK", "+V2K +SK -SK", "+SK +V2K -V2K -SK", "+SK +1K -SK"])
def test_nothing_releases_out_of_order(moves):
    y = Yard().set("S-1K").move(moves)
    assert (y.shows("SK"), y.locked("V2")) == ("turquoise", True)
    assert "NUZ" in y.ask("S DN")


def test_a_brief_loss_of_shunt_does_not_spoil_the_release():
    y = Yard().set("S-1K").move("+SK -SK +SK +V2K -SK +1K -V2K -1K")
    assert y.shows("SK V2K 1K") == "grey grey grey"


def test_changes_that_arrive_together_count_as_in_order():
    y = Yard().set("S-1K").move("+SK +V2K")
    y.field.occupy(y.now, "1K")
    y.field.vacate(y.now, "SK")
    assert y.move("-V2K -1K").shows("SK V2K 1K") == "grey grey grey"


def test_a_lost_section_is_no_train():
    y = Yard().set("S-1K").move("+SK").lose("V2K").move("-SK").lose()
    assert y.shows("SK V2K") == "turquoise green"


@pytest.mark.parametrize(
    ("wire", "moves"), [("V2.J/2A", "+SK +1K -SK -1K"), ("1K.J", "+SK +V2K -SK -V2K")]
)
def test_a_section_without_detection_releases_with_its_neighbour(wire, moves):
    y = Yard(table=without_wires(LOOP, wire)).set("S-1K")
    assert y.move(moves).shows("SK V2K 1K") == "grey grey grey"


def test_flank_and_overlap_release_with_the_last_section():
    y = Yard("junction").set("2S-2K").move("+2SK +V1K -2SK +V4K -V1K +2K")
    assert [y.locked(p) for p in ("V1", "V4", "V5", "V8")] == [False, True, True, True]
    assert not any(y.move("-V4K").locked(p) for p in ("V4", "V5", "V8"))


@pytest.mark.parametrize(("limit", "allowed"), [(100, True), (400, False)])
def test_opposing_shunt_moves_need_a_track_over_the_limit(limit, allowed):
    y = Yard(with_practice(LOOP, opposing_shunt_length=limit)).set("Se1-1K")
    assert (y.ask("Se2-1K SET") is None) == allowed


def test_a_conflict_listed_one_way_holds_both_ways():
    table = with_route(LOOP, "S-1K", conflicts=("L-2K",))
    assert "conflicts" in Yard(table).set("S-1K").ask("L-2K SET")
    assert "conflicts" in Yard(table).set("L-2K").ask("S-1K SET")


def test_red_stays_lit_until_the_aspect_is_proved():
    y = Yard().do("V2 S-", wait=5).fault("S burnt lower-yellow").do("S-2K SET", wait=0)
    for _ in range(40):
        assert y.wait(0.1).output("S.ČP") == 0
    assert (y.state("S"), y.alarms("S")) == ("stop", {"lamp-failure"})
    assert not y.do("S STUJ").alarms()


@pytest.mark.parametrize(
    ("fallback", "routes", "fault", "aspect"),
    [
        ("restrictive", ["1S-1K", "S1-1TL"], "1S burnt green", "line/stop"),
        ("stop", ["1S-1K", "S1-1TL"], "1S burnt green", "stop"),
        ("restrictive", ["1S-1K"], "1S burnt yellow", "stop"),
        ("restrictive", ["2S-1K"], "2S burnt green-bar", "60/stop"),
        ("restrictive", ["B2L-2K"], "B2L burnt second-green-bar", "80/stop"),
        ("restrictive", ["1S-3K"], "1S burnt yellow-bar", "40/stop"),
        ("restrictive", ["1S-1K"], "Př1S burnt green", "line/stop"),
        ("restrictive", ["Se1-1K"], "Se1 burnt white", "stop"),
    ],
)
def test_fallback(fallback, routes, fault, aspect):
    y = Yard(with_practice(JUNCTION, fallback=fallback)).set(*routes).fault(fault).wait(3)
    signal = fault.split()[0]
    assert (y.state(signal), y.alarms(signal)) == (aspect, {"lamp-failure"})


@pytest.mark.parametrize("fault", ["S burnt red", "S stuck-on green", "S stuck-on red"])
def test_a_signal_with_a_wrong_lamp_does_not_clear(fault):
    y = Yard().fault(fault).set("S-1K")
    assert (y.output("S.ČP"), y.output("S.ŽP"), y.state("PřS")) == (0, 0, "line/stop")
    assert y.alarms("S") == {"lamp-failure"}
    assert (y.repair("S").do("S DN", wait=3).state("S"), y.alarms()) == ("line/stop", set())


def test_a_signal_without_the_lamp_waits_for_the_next_one():
    y = Yard(with_route(LOOP, "L1-TS", to="S1")).set("L1-TS")
    assert (y.state("L1"), y.alarms()) == ("stop", set())
    assert y.set("S1-LK2").state("L1") == "line/line"


def test_signals_in_a_ring_settle():
    ring = with_route(LOOP, "S1-LK2", to="S")
    y = Yard(ring).set("S-1K", "S1-LK2")
    assert (y.state("S"), y.state("S1"), y.unit.next_due) == ("line/line", "line/line", math.inf)


def test_call_on_ends_by_itself_and_at_stuj():
    y = Yard().do("S PN", wait=59)
    assert (y.state("S"), y.shows("S"), y.state("PřS")) == (
        "call-on",
        "flashing-white",
        "line/stop",
    )
    assert y.wait(2).state("S") == "stop"
    assert y.do("S PN").do("S STUJ").state("S") == "stop"
    assert y.set("S-1K").ask("S PN") == "S is clear"


@pytest.mark.parametrize("fault", ["burnt-lamp", "stuck-barrier", "slow-barrier"])
def test_a_crossing_that_does_not_close_keeps_the_signal_at_stop(fault):
    y = Yard("junction").fault(f"P1 {fault}").set("B1L-1K").wait(1)
    assert (y.state("B1L"), y.shows("P1"), y.alarms()) == ("stop", "failed", {"crossing-failure"})
    assert y.repair("P1").wait(30).do("B1L DN").state("B1L") == "80/stop"
    assert y.fault("P1 broken-barrier").state("B1L") == "stop"


def test_a_crossing_without_barriers_warns_for_its_time():
    lights = {"P1": replace(JUNCTION.crossings["P1"], barriers=False, warning_time=20.0)}
    y = Yard(replace(JUNCTION, crossings=lights)).do("B1L-1K SET", wait=20)
    assert y.state("B1L") == "stop"
    assert y.wait(1).state("B1L") == "80/stop"


def test_a_crossing_in_the_last_section_stays_closed_under_the_train():
    y = Yard(with_route(JUNCTION, "S1-B1T", sections=("V7K", "V10K", "B1K"))).set("S1-B1T")
    assert y.move("+V7K +V10K -V7K +B1K -V10K").wait(20).shows("P1") == "closed"
    assert y.move("-B1K").wait(9).shows("P1") == "open"


def test_zuz_does_not_open_a_crossing_under_a_route():
    y = Yard("junction").do("P1 UZ", wait=17).set("B1L-1K")
    assert y.do("P1 ZUZ", wait=10).state("P1") == "closed"


def test_key_lock_failures():
    y = Yard("junction").set("1S-3K").fault("EZ2 forced")
    assert (y.state("1S"), y.shows("EZ2"), y.alarms()) == ("stop", "out", {"key-lock-failure"})
    assert y.fault("EZ1 stuck").do("EZ1 UK", wait=3).alarms("EZ1") == {"key-lock-failure"}


def test_inverted_wires_turn_the_levels_round():
    wires = tuple(replace(w, invert=w.unit in ("V1", "L")) for w in LOOP.wires)
    y = Yard(replace(LOOP, wires=wires))
    y.field.command(y.now, {n: y.unit.outputs[n - 1] for n in LOOP.outputs})
    assert y.wait(3).do("L STUJ").set("L-2K").state("L") == "40/stop"
    assert (y.output("V1.SM"), y.output("L.ČP")) == (1, 0)


def test_shutting_down_is_for_good():
    y = Yard().set("S-1K")
    y.unit.shut_down("the channels disagree")
    assert y.ask("V1 S-") == "the unit has shut down: the channels disagree"
    assert (y.wait(5).state("S"), any(y.unit.outputs), y.alarms()) == ("stop", False, {"shut-down"})
