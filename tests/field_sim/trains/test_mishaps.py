import math
from dataclasses import replace

import pytest
from pytest import approx

from field_sim.changes import FieldError, Input
from field_sim.layout import Profiles, Signal, Stretch, Wire
from tests.field_sim.trains.layouts import cross, ladder, line, loop
from tests.field_sim.trains.yard import Yard, ideal


def detected(station, detection="parallel"):
    """With a track relay for every section, numbered from 1."""
    wires = [Wire("input", n, name, "J", name, "J") for n, name in enumerate(station.sections, 1)]
    sections = {name: replace(s, detection=detection) for name, s in station.sections.items()}
    return replace(station, sections=sections, wires=tuple(wires))


def levels(yard, number):
    return [(c.time, c.level) for c in yard.log if isinstance(c, Input) and c.number == number]


def guarded():
    yard = Yard(line(1000, 1000, signals=[Signal("X", "main", from_section="A", to_section="B")]))
    yard.show(X="stop")
    return yard


def test_a_driver_who_overlooks_signals_passes_one_and_stops_once_repaired():
    yard = guarded()
    train = yard.start(ideal(), at=100)
    yard.field.fault(0, "train 1", "overlooks-signals")
    yard.run(until=lambda: train.chainage > 1000)
    assert yard.mishaps == [("X", "passed-at-stop")]
    yard.field.repair(yard.now, "train 1")
    assert yard.run().tachogram[-2]["mode"] == "emergency"


def test_without_brakes_a_train_passes_the_signal_and_hits_the_buffer_stop():
    yard = guarded()
    train = yard.start(ideal(), at=100, speed=60)
    yard.field.fault(1, "train 1", "brake-failure")
    assert yard.run().mishaps == [("X", "passed-at-stop"), ("B", "collision")]
    assert (train.state, train.chainage) == ("crashed", approx(2000, abs=0.01))
    with pytest.raises(FieldError, match="has crashed"):
        yard.traffic.start(yard.now, train)


def test_the_emergency_brake_makes_up_for_a_failed_service_brake():
    yard = guarded()
    train = yard.start(ideal(), at=100, speed=60)
    yard.field.fault(1, "train 1", "service-brake-failure")
    yard.run()
    assert not yard.mishaps and 980 < train.chainage < 1000
    assert "emergency" in {sample["mode"] for sample in yard.tachogram}


def test_a_train_whose_brakes_fail_on_a_rise_rolls_back():
    yard = Yard(line(1000, profiles=Profiles(gradient=(Stretch(0, 1000, 10),))))
    train = yard.place(ideal(), at=900)
    yard.run(5).field.fault(5, "train 1", "brake-failure")
    yard.run(20)
    assert (train.direction, train.head_at(25)) == ("down", approx(0.0981 * 20**2 / 2))


def test_trailing_a_point_cuts_it_through_and_the_train_runs_on():
    yard = Yard(loop(), V1="minus")
    train = yard.send(yard.place("railcar", "1K"), (300, 30))
    assert yard.run().mishaps == [("V1", "trailed")]
    assert yard.field.faults == [("V1", "cut-through", ())]
    assert (train.state, train.wheels.sections) == ("standing", ["LK"])


def test_a_point_that_moves_under_a_train_derails_it():
    yard = Yard(loop())
    train = yard.send(yard.place("regional", "SK"), (500, 30))
    yard.run(until=lambda: train.chainage > 61090).throw("V2", "minus")
    assert (yard.run().mishaps, train.state) == ([("V2", "moved-under-train")], "derailed")


def test_a_point_that_moves_just_ahead_of_a_train_takes_it_the_new_way():
    yard = Yard(loop())
    train = yard.send(yard.place("regional", "SK"), (500, 30))
    yard.run(until=lambda: train.chainage > 61075).throw("V2", "minus")
    assert (yard.run().mishaps, train.wheels.sections) == ([], ["2K"])


def test_a_facing_point_in_no_end_position_derails():
    yard = Yard(loop())
    yard.field.fault(0, "V2", "cut-through")
    train = yard.send(yard.place("railcar", "SK"), (500, 30))
    assert (yard.run().mishaps, train.chainage) == ([("V2", "derailment")], approx(61080))


@pytest.mark.parametrize(("lies", "mishaps", "end"), [("plus", 1, 450), ("minus", 0, 430)])
def test_a_derailer_derails_only_while_it_is_on_the_rail(lies, mishaps, end):
    yard = Yard(ladder(), Vk=lies)
    train = yard.send(yard.place("shunter", "3", at=600, heading="down"), (170, 20))
    assert yard.run().mishaps == [("Vk", "derailment")] * mishaps
    assert train.chainage == approx(end)


@pytest.mark.parametrize("heading", ["up", "down"])
def test_trains_on_one_track_collide(heading):
    yard = Yard(line(2000))
    one = yard.send(yard.place(ideal(), at=100, speed=160), (1800,))
    two = yard.send(yard.place(ideal(), at=500, heading=heading, speed=20, number=2), (400, 20))
    assert yard.run().mishaps == [("A", "collision")]
    assert (one.state, two.state) == ("crashed", "crashed")


@pytest.mark.parametrize(("second_at", "mishaps"), [(200, [("X", "collision")]), (50, [])])
def test_trains_collide_on_a_diamond_only_if_both_are_on_it(second_at, mishaps):
    yard = Yard(cross())
    yard.send(yard.place(ideal(), "W", at=200, speed=36), (400, 36))
    yard.send(yard.place(ideal(), "N", at=second_at, speed=36, number=2), (400, 36))
    assert yard.run().mishaps == mishaps


@pytest.mark.parametrize(
    ("head", "fouling", "hit"),
    [(61125, {}, True), (61135, {}, False), (61135, {"plus": ("2K",)}, True)],
)
def test_a_train_that_is_not_clear_of_the_other_leg_is_hit(head, fouling, hit):
    yard = Yard(loop(**fouling), V2="minus")
    yard.place(ideal(), "2K", at=head, number=2)
    yard.throw("V2", "plus")
    yard.send(yard.place(ideal(), "SK"), (400, 30))
    assert yard.run().mishaps == [("V2K", "collision")] * hit


def test_a_train_that_parts_leaves_its_rear_and_no_section_shows_clear_under_it():
    yard = Yard(detected(line(1000, 1000), "axle-counter"))
    train = yard.send(yard.place(ideal(vehicles=ideal().vehicles * 3), at=900, speed=36), (600, 36))
    yard.run(2)
    rear = yard.traffic.part(2, train, keeps=1, number=7)
    yard.run()
    assert (rear.chainage, train.chainage) == approx((900 + 10**2 / 2, 1500))
    assert [yard.field.elements[name].count for name in "AB"] == [4, 2]
    assert (levels(yard, 1), yard.mishaps) == ([(0, 0)], [])


@pytest.mark.parametrize(("detection", "blinks"), [("parallel", True), ("axle-counter", False)])
def test_a_loss_of_shunt_hides_a_train_from_track_circuits_even_as_it_enters(detection, blinks):
    yard = Yard(detected(line(1000, 1000), detection))
    train = yard.send(yard.place(ideal(), at=972, speed=36), (600, 36))
    yard.run(2.5)
    train.wheels.lose_shunt(2.5, 1)
    yard.run()
    gap = [(2.5, 1), (3.5, 0)] * blinks
    assert levels(yard, 1) == [(0, 0), *gap, (approx(4.6), 1)]
    assert levels(yard, 2) == [(approx(3.5 if blinks else 3), 0)]


def test_each_real_axle_is_counted_so_a_missed_one_keeps_the_section_occupied():
    yard = Yard(detected(line(500, 500, 500), "axle-counter"))
    yard.field.fault(0, "B", "miscount")
    yard.send(yard.place("express", at=400), (1000,))
    yard.run()
    assert [yard.field.elements[name].count for name in "ABC"] == [0, 1, 32]
    yard.field.restore(yard.now)
    assert list(yard.field.inputs.values()) == [1, 1, 1]
    assert (yard.traffic.trains, yard.field.next_due) == ({}, math.inf)
