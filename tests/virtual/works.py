"""The rules of hand points, of pairs of points, and of crossings that are not worked as usual."""

from pathlib import Path

from tests.virtual.rules import rule

WORKS = str(Path(__file__).parents[1] / "data" / "works")
AT_THE_WORKS = {
    *("coupled-same-way", "second-blades-unchecked", "hand-point-ignored"),
    *("crossing-approach-short", "crossing-not-timed"),
}
"""Defects for which neither bundled station has anything."""


@rule(WORKS, "coupled-same-way")
def points_coupled_plus_to_minus_move_opposite_ways(y):
    assert y.shows("V1 V2") == "plus minus"
    assert y.do("V1 S-", wait=6).shows("V1 V2") == "minus plus"
    assert y.do("V2 S-", wait=6).shows("V1 V2") == "plus minus"


@rule(WORKS, "second-blades-unchecked")
def a_vehicle_on_either_set_of_blades_holds_their_motor(y):
    assert y.move("+V4K").ask("V3 S-") == "section V4K is occupied"
    y.move("-V4K").do("V3 S-", wait=2)
    assert (y.state("V3"), y.state("V4")) == ("moving", "moving")
    assert (y.wait(4).state("V4"), y.shows("V3")) == ("minus", "minus")
    assert y.fault("V4 cut-through").alarms() == {"detection-lost", "cut-through"}
    assert y.repair("V4").ask("V3 S+") == "V3 is cut through"


@rule(WORKS, "hand-point-ignored")
def a_route_takes_a_hand_point_only_as_it_lies(y):
    assert y.ask("V5 S-") == "V5 is worked by hand"
    assert y.ask("S-T5 SET") == "V5 is not in minus"
    y.do("EZ1 UK").hand("EZ1", "take_key").hand("V5", "throw_by_hand", "minus")
    y.hand("EZ1", "return_key").do("EZ1 ZUK", wait=3)
    assert y.set("S-T5").state("S") == "40/stop"


@rule(WORKS, "crossing-approach-short")
def each_approach_section_closes_a_crossing(y):
    assert (y.set("S-T2").state("S"), y.state("P1")) == ("40/stop", "open")
    assert y.move("+A0").state("P1") == "warning"


@rule(WORKS, "crossing-not-timed")
def a_signal_waits_out_a_crossing_with_no_inputs(y):
    assert y.do("S-M SET", wait=15).state("S") == "stop"
    assert (y.wait(3).state("S"), y.state("P2")) == ("line/stop", "closed")
