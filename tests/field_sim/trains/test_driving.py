import math
from dataclasses import replace

import pytest
from pytest import approx

from field_sim.changes import FieldError
from field_sim.layout import Profiles, Signal, Stretch
from field_sim.trains.driver import Parked
from tests.field_sim.trains.layouts import line, loop, named
from tests.field_sim.trains.yard import Yard, ideal


def blocks(**aspects):
    """At 120 km/h, so with 400 m of sighting: distant P at 1,500 m, X at 3,000, Y at 4,500."""
    signals = (
        Signal("P", "distant", from_section="A", to_section="B", main="X"),
        Signal("X", "main", from_section="B", to_section="C"),
        Signal("Y", "main", from_section="C", to_section="D"),
    )
    yard = Yard(line(1500, 1500, 1500, 1500, speed=120, signals=signals))
    yard.show(**{"P": "line/stop", "X": "stop", "Y": "stop", **aspects})
    return yard


def station(**aspects):
    """The loop with its points in minus. S is at 60,800 m, Se at 61,050 and S2 at 61,710."""
    signals = named(
        Signal("S", "main", from_section="TS", to_section="SK"),
        Signal("Se", "shunt", from_section="SK", to_section="V2K"),
        Signal("S2", "main", from_section="2K", to_section="V1K"),
    )
    yard = Yard(replace(loop(), signals=signals), V1="minus", V2="minus")
    yard.show(**{"S": "stop", "Se": "stop", "S2": "stop", **aspects})
    return yard


def modes(yard):
    return {sample["mode"] for sample in yard.tachogram}


@pytest.mark.parametrize("aspect", ["stop", "dark", "senseless"])
def test_a_train_waits_with_no_timer_and_goes_when_the_signal_clears(aspect):
    yard = blocks(X=aspect)
    train = yard.start("express", "A", speed=120)
    yard.run()
    assert (train.chainage, train.state) == (approx(2990), "standing")
    assert yard.field.next_due == math.inf
    yard.run(100).show(X="line/stop")
    yard.run()
    assert train.chainage == approx(4490)
    assert not yard.mishaps and "emergency" not in modes(yard)


def test_an_announced_speed_is_reached_at_the_signal():
    yard = blocks(P="line/40", X="40/line", Y="line/line")
    yard.start(ideal(), "A", speed=120)
    yard.run()
    assert yard.fastest(0, 2000) == 120
    assert yard.fastest(3000, 4520) == approx(40, abs=0.01)
    assert yard.fastest(4520) > 80


@pytest.mark.parametrize("distant", ["line/stop", "dark"])
def test_a_signal_is_not_read_before_it_is_in_sight(distant):
    yard = blocks(P=distant, X="line/line", Y="line/line")
    yard.start(ideal(), "A", speed=120)
    yard.run()
    slowest = min(speed for position, speed in yard.trace() if position < 4000)
    assert slowest == approx(math.sqrt(2 * 0.5 * 390) * 3.6, abs=0.5)


def test_a_signal_that_drops_after_the_distant_brings_the_emergency_brake():
    yard = blocks(P="line/line", X="line/line")
    train = yard.start(ideal(), "A", speed=120)
    yard.run(60).show(X="stop")
    yard.run()
    assert yard.mishaps == [("X", "passed-at-stop")]
    # From first sight, at most one step late, at 1 m/s².
    assert 0 <= train.chainage - (2600 + (120 / 3.6) ** 2 / 2) <= 6.7
    yard.traffic.start(yard.now, train)
    assert yard.run().trace()[-1] == (4490, 0)


def test_the_signalled_speed_holds_until_the_tail_is_off_the_points():
    yard = station(S="40/40", S2="40/line")
    yard.start("regional", "TS", speed=80)
    yard.run()
    assert 39 < yard.fastest(60800, 61110 + 78) <= 40.01
    assert yard.fastest(61190, 61700) > 60
    assert yard.fastest(61710, 61770 + 78) <= 40.01
    assert not yard.mishaps


def test_a_lower_yellow_that_is_out_sends_a_train_over_the_points_too_fast():
    yard = station(S="line/stop")
    yard.start("regional", "TS", speed=80)
    assert yard.run().mishaps == [("V2", "too-fast")]


def test_call_on_is_driven_on_sight_up_to_the_train_in_front():
    yard = station(S="call-on")
    yard.place(ideal(), "2K", at=61500, number=2)
    train = yard.start("railcar", "TS", speed=80)
    yard.run()
    assert yard.fastest(60800) <= 40.01
    assert (train.chainage, yard.mishaps) == (approx(61475), [])
    yard.traffic.remove(yard.now, 2)
    assert yard.run().trace()[-1] == (61700, 0)


def test_a_shunt_move_obeys_shunt_signals():
    yard = station()
    train = yard.start("shunter", "SK", at=60900)
    assert yard.run().trace()[-1] == (61040, 0)
    yard.show(Se="shunt", S2="shunt")
    yard.run()
    assert yard.fastest(61050) == approx(30, abs=0.01)
    assert (train.chainage, yard.mishaps) == (approx(62568), [])


def test_a_train_has_its_own_margin_and_shunting_speed():
    yard = station(Se="shunt")
    yard.start(ideal(signal_margin=25, shunt_speed=15), "SK", shunting=True)
    assert (yard.run().trace()[-1], yard.fastest()) == ((61685, 0), 15)


def test_the_saw_tooth_stays_in_its_band():
    yard = Yard(line(9000))
    yard.send(yard.place("regional", at=100, speed=100), (8000, 100))
    yard.run(200)
    speeds = [speed for _, speed in yard.trace()]
    assert (min(speeds), max(speeds)) == (approx(96, abs=0.1), approx(100, abs=0.01))
    assert modes(yard) == {"power", "coast"}


def test_on_a_fall_the_brake_holds_the_limit_and_the_stop_is_made():
    yard = Yard(line(5000, profiles=Profiles(gradient=(Stretch(0, 5000, -25),))))
    train = yard.send(yard.place("freight", at=500), (3000, 60))
    assert yard.run().fastest() == approx(60, abs=0.01)
    assert train.chainage == approx(3500) and "emergency" not in modes(yard)


def test_each_part_of_an_authority_has_its_speed():
    yard = Yard(line(5000))
    train = yard.send(yard.place(ideal(), at=100), (900, 80), (500, 30), (2500, 60, True), (99, 20))
    yard.run()
    fastest = [yard.fastest(*part) for part in ((0, 999), (1000, 1520), (1520, 2499), (2500, 2600))]
    assert fastest == approx([80, 30, 60, 20], abs=0.01)
    assert train.chainage == approx(2599)


@pytest.mark.parametrize(("pause", "end", "speed"), [(0, 600, 30), (1, 1100, 60)])
def test_of_two_authorities_the_stricter_wins_only_if_they_come_together(pause, end, speed):
    yard = Yard(line(5000))
    train = yard.send(yard.place(ideal(), at=100), (500, 30))
    yard.run(pause).send(train, (1100, 60, True))
    assert (yard.run().fastest(), train.chainage) == approx((speed, end))


def test_an_authority_cut_back_behind_the_service_curve_brings_the_emergency_brake():
    yard = Yard(line(5000))
    train = yard.send(yard.place(ideal(), at=100, speed=72), (3000, 72))
    yard.run(10).send(train, (150,))
    yard.run()
    assert train.chainage == approx(300 + 200)


def test_with_no_authority_a_train_makes_a_service_stop():
    yard = Yard(line(5000))
    train = yard.send(yard.place(ideal(), at=100, speed=72), (3000, 72))
    yard.run(10.03)
    train.drive_by(yard.now, Parked())
    assert (yard.run().now, train.chainage) == approx((50.03, 300.6 + 400))


def test_an_authority_that_ends_at_a_signal_does_not_pass_it():
    yard = station()
    yard.send(yard.place("railcar", "TS", speed=50), (60800, 50, True))
    assert (yard.run().trace()[-1], yard.mishaps) == ((60800, 0), [])


def test_an_authority_cannot_end_behind_the_train():
    yard = Yard(line(5000))
    with pytest.raises(FieldError, match="50 m does not lie ahead"):
        yard.send(yard.place(ideal(), at=100), (50, 40, True))


def test_a_train_reverses_only_when_it_stands_and_its_tail_becomes_its_head():
    yard = Yard(line(500, 500))
    train = yard.send(yard.place(ideal(), at=100), (410,))
    yard.run(5)
    with pytest.raises(FieldError, match="is moving"):
        train.reverse(yard.now)
    yard.run()
    train.reverse(yard.now)
    assert (train.chainage, train.direction) == (approx(490), "down")
    assert yard.field.states["train 1", "sections"] == "A B"
    yard.traffic.start(yard.now, train)
    assert yard.run().trace()[-1] == (2, 0)
    assert [state for _, state in yard.changes("B")] == ["occupied", "clear"]


def test_the_tachogram_is_thin_and_carries_the_curves():
    yard = Yard(line(5000))
    yard.send(yard.place(ideal(), at=100), (3000, 72))
    samples = yard.run().tachogram
    assert len(samples) < 120 < len(yard.trace()) / 5
    assert (samples[0]["distance"], samples[-1]["distance"], samples[-1]["speed"]) == (0, 3000, 0)
    for sample in samples[:-5]:
        left = 3000 - sample["distance"]
        assert sample["static"] == 72
        assert sample["service"] == approx(min(72, math.sqrt(left) * 3.6), abs=0.15)
        assert sample["emergency"] == approx(min(72, math.sqrt(2 * left) * 3.6), abs=0.2)
