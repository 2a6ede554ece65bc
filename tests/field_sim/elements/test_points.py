"""V1 takes 4 s, so its blades cover a quarter of the stroke each second."""

import math

import pytest

from tests.field_sim.elements.yard import Yard, make_station


def test_a_throw_starts_after_the_relay_delay_and_takes_the_throw_time():
    yard = Yard(make_station(relay_delay=0.05))
    yard.drive(1, "V1", "SM BS")
    assert yard.history("V1") == [(1.05, "moving"), (5.05, "minus")]
    assert yard.history("V1.KP") == [(1.05, 0)]
    assert yard.history("V1.KM") == [(5.05, 1)]
    assert yard.next_due == math.inf


def test_a_reversal_goes_back_as_far_as_it_came():
    yard = Yard()
    yard.drive(0, "V1", "SM BS")
    yard.drive(3, "V1", "SP BS")
    assert yard.history("V1") == [(0, "moving"), (6, "plus")]
    assert yard.history("V1.KM") == []


@pytest.mark.parametrize("pause", ["", "SM", "BS", "SP SM BS"])
def test_the_motor_runs_only_with_one_command_and_power(pause):
    yard = Yard()
    yard.drive(0, "V1", "SM BS")
    yard.drive(1, "V1", pause)
    assert yard.elements["V1"].lies is None
    yard.drive(10, "V1", "SM BS")
    assert yard.history("V1") == [(0, "moving"), (1, "between"), (10, "moving"), (13, "minus")]


def test_a_derailer_with_no_power_relay_moves_even_under_a_vehicle():
    yard = Yard()
    yard.occupy(0, "Vk1")
    yard.drive(0, "Vk1", "SM")
    assert yard.history("Vk1") == [(0, "moving"), (2, "minus")]
    assert yard.state("AC") == "occupied"


def test_a_stuck_point_keeps_its_detection_and_moves_once_repaired():
    yard = Yard()
    yard.fault(0, "V1", "stuck")
    yard.drive(0, "V1", "SM BS")
    yard.repair(20, "V1")
    assert yard.history("V1.KP") == [(20, 0)]
    assert yard.history("V1.KM") == [(24, 1)]


def test_a_jam_seizes_in_the_middle_both_ways():
    yard = Yard()
    yard.fault(0, "V1", "jammed")
    yard.drive(0, "V1", "SM BS")
    yard.fault(1, "V1", "no-detection")
    yard.drive(10, "V1", "SP BS")
    yard.repair(20, "V1")
    assert yard.history("V1") == [(0, "moving"), (2, "between"), (20, "moving"), (22, "plus")]


@pytest.mark.parametrize("when", [1, 3])
def test_a_jam_stops_moving_blades_where_they_are(when):
    yard = Yard()
    yard.drive(0, "V1", "SM BS")
    yard.fault(when, "V1", "jammed")
    yard.repair(10, "V1")
    assert yard.history("V1")[1:] == [(when, "between"), (10, "moving"), (14 - when, "minus")]


@pytest.mark.parametrize(("start", "there", "back"), [("plus", "SM", "SP"), ("minus", "SP", "SM")])
def test_an_obstructed_point_can_go_back(start, there, back):
    yard = Yard(positions={"V1": start})
    yard.fault(0, "V1", "obstructed")
    yard.drive(0, "V1", f"{there} BS")
    yard.drive(10, "V1", f"{back} BS")
    assert yard.history("V1") == [(0, "moving"), (3.6, "between"), (10, "moving"), (13.6, start)]


@pytest.mark.parametrize(("args", "arrives"), [((), 1 + 15 * 0.75), (("8s",), 1 + 8 * 0.75)])
def test_slow_holds_for_the_rest_of_a_throw(args, arrives):
    yard = Yard()
    yard.drive(0, "V1", "SM BS")
    yard.fault(1, "V1", "slow", args)
    assert yard.history("V1.KM") == [(arrives, 1)]


def test_the_later_detection_fault_wins_and_the_blades_stay():
    yard = Yard()
    yard.fault(0, "V1", "both-detections")
    assert yard.level("V1.KP", "V1.KM") == (1, 1)
    yard.fault(1, "V1", "no-detection")
    assert yard.level("V1.KP", "V1.KM") == (0, 0)
    assert yard.faults == [("V1", "no-detection", ())]
    assert yard.elements["V1"].lies == "plus"


@pytest.mark.parametrize("start", ["plus", "minus"])
def test_a_cut_through_comes_with_its_vehicle_and_is_repaired_to_where_it_lay(start):
    yard = Yard(positions={"V1": start})
    yard.fault(1, "V1", "cut-through")
    yard.fault(2, "V1", "cut-through")
    assert yard.level("V1.KP", "V1.KM", "V1.J/2A") == (0, 0, 0)
    yard.repair(3, "V1")
    assert yard.history("V1") == [(1, "between"), (3, start)]
    assert yard.level("V1.KP", "V1.KM", "V1.J/2A") == (start == "plus", start == "minus", 1)


def test_repairing_a_cut_through_leaves_other_vehicles():
    yard = Yard()
    yard.occupy(0, "V1")
    yard.fault(1, "V1", "cut-through")
    yard.repair(2, "V1")
    assert yard.state("V1K") == "occupied"


def test_a_trailed_point_lies_for_the_train_and_is_dead_until_repaired():
    yard = Yard()
    yard.elements["V1"].trail(1, "minus")
    yard.drive(2, "V1", "SP BS")
    yard.drive(9, "V1")
    assert yard.faults == [("V1", "cut-through", ())]
    assert yard.level("V1.KP", "V1.KM") == (0, 0)
    yard.repair(10, "V1")
    assert yard.history("V1") == [(1, "minus")]
    assert yard.history("V1.KM") == [(10, 1)]


def test_restore_cranks_a_stranded_point_to_the_nearer_end():
    yard = Yard()
    yard.drive(0, "V1", "SM BS")
    yard.drive(3, "V1")
    yard.restore(5)
    assert yard.history("V1.KM") == [(5, 1)]
