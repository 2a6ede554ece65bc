"""Running times and headways against hand calculations."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from field_sim.etcs.braking.basics import KMH, BrakingError, Profile
from field_sim.etcs.braking.limits import Stop
from field_sim.etcs.braking.model import BrakingModel, Track
from field_sim.etcs.braking.supervision import Authority, Status, Supervisor
from field_sim.etcs.headway.blocking import blocks_of, headway, stairway
from field_sim.etcs.headway.line import Line, Service, Times
from field_sim.etcs.headway.running import run
from field_sim.trains.vehicles import Consist, Resistance, Traction, Vehicle
from tests.field_sim.etcs.simple import EXACT, gamma

LINE = Line(
    (0, 1000, 2500, 3500, 4500),
    Profile.of([(0, 50)]),
    national=EXACT,
    added=(500, 1600, 3000, 4000),
    times=Times(setup=5, sighting=10, release=2, radio=3, report=4),
)
"""The overlap is 50 m and the position error 30 m."""


def service(speed, force=500, power=1e5, **more):
    """A 200 m train of 100 t that rolls freely, and so gains 1 m/s² on the level."""
    vehicle = Vehicle(100, 200, 200, (), Resistance(0, 0, 0), 0, Traction(force, power, 100))
    return Service("train", Consist((vehicle,)), gamma(max_speed=speed), **more)


def pair(system, first, second, line=LINE):
    blocks = blocks_of(line, system, [first, second])
    found = headway(*(stairway(line, system, one, blocks) for one in (first, second)))
    return found.seconds, (blocks.starts[found.block], blocks.ends[found.block])


# At 20 m/s SBI1 is 330 m before the end of authority, and SBI2 340 - 50 + 30 = 320 m.
# I is 13 s before the stricter: 590 m.
@pytest.mark.parametrize(
    ("system", "seconds", "block"),
    [
        ("lineside", 5 + 10 + (1000 + 1500 + 50 + 200) / 20 + 2, (1000, 2500)),
        ("level2", 5 + 3 + (590 + 1500 + 50 + 200) / 20 + 2, (1000, 2500)),
        ("level2-added", 5 + 3 + (590 + 900 + 50 + 200) / 20 + 2, (1600, 2500)),
        ("moving", 5 + 3 + (590 + 50 + 200 + 30) / 20 + 2 + 4, (0, 0)),
    ],
)
def test_headway_at_constant_speed(system, seconds, block):
    assert pair(system, service(20), service(20)) == (approx(seconds), block)


def test_a_fast_train_behind_a_slow_one_is_decided_at_the_far_end():
    slow, fast = service(20), service(40)
    assert pair("lineside", slow, fast) == (approx(4750 / 20 + 2 - 2500 / 40 + 15), (3500, 4500))
    assert pair("lineside", fast, slow) == (approx(1250 / 40 + 2 + 1000 / 20 + 15), (0, 1000))


def test_blocks_shorter_than_the_braking_distance_are_announced_two_signals_back():
    line = replace(LINE, signals=(0, 700, 1400, 2100))
    assert pair("lineside", service(20), service(20), line)[0] == approx(17 + 2350 / 20)


def test_a_stop_costs_its_dwell_time_and_half_of_braking_and_starting():
    journey = run(LINE, service(20, stops=((2003, 30),)), None)
    assert journey.reaches(np.array([2003, 4500])) == approx(
        [2003 / 20 + 20, 225 + 20 + 30 + 10], abs=0.02
    )
    assert journey.passes(np.array([2003])) == approx(2003 / 20 + 50, abs=0.02)


@pytest.mark.parametrize("dwell", [0, 60])
def test_a_train_that_departs_from_the_first_signal_is_charged_no_approach(dwell):
    train = service(20, stops=((0, dwell),))
    # It takes 20 s and 200 m to reach its speed, and then passes x after 10 + x/20 seconds.
    for system, needed in (("lineside", [-15, -15, 45]), ("level2", [-8, 22.5, 97.5])):
        steps = stairway(LINE, system, train, blocks_of(LINE, system, [train]))
        assert steps.needed[:3] == approx(needed, abs=0.01)
    assert stairway(LINE, "moving", train, blocks_of(LINE, "moving", [train])).needed.min() == -8


def test_a_train_that_stops_at_a_later_signal_needs_the_blocks_beyond_when_it_leaves():
    train = service(20, stops=((2490, 60),))
    for system, before in (("lineside", 15), ("level2", 8)):
        steps = stairway(LINE, system, train, blocks_of(LINE, system, [train]))
        assert steps.needed[2] == approx(2490 / 20 + 20 + 60 - before, abs=0.7)


def test_under_moving_block_the_dwell_time_is_part_of_the_headway():
    quick, slow = (service(20, stops=((2003, dwell),)) for dwell in (30, 90))
    assert pair("moving", slow, slow)[0] - pair("moving", quick, quick)[0] == approx(60, abs=0.01)


def test_a_lower_speed_holds_until_the_tail_is_out():
    line = replace(LINE, speeds=Profile.of([(0, 20), (2000, 10), (2300, 20)]))
    # Braking takes 20 s over 300 m, the limit 50 s over 500 m, and speeding up 10 s over 150 m.
    time = run(line, service(20), None).reaches(np.array([4500]))
    assert time == approx(80 + (4500 - 950) / 20, abs=0.01)


def test_a_supervised_train_is_never_above_p():
    line = replace(LINE, speeds=Profile.of([(0, 40), (3000, 15), (3300, 40)]))
    train = service(40, deceleration=1.0)
    model = BrakingModel(train.data, national=EXACT)

    def worst(journey):
        unit = Supervisor(model, Authority(line.speeds, None))
        samples = zip(journey.positions.tolist(), journey.speeds.tolist(), strict=True)
        return max(unit.update(at, max(speed - 0.01, 0), 0, 30).status for at, speed in samples)

    assert worst(run(line, train, model)) == Status.INDICATION
    assert worst(run(line, train, None)) == Status.INTERVENTION


@pytest.mark.parametrize(("gap", "speed", "saved"), [(245, 60, 9), (843, 50, 42), (843, 40, 57)])
def test_time_saved_when_a_diverging_speed_holds_from_the_point(gap, speed, saved):
    """The figures are from Nachtigall (2022), and leave out the difference in braking."""

    def time(start):
        speeds = Profile.of([(0, 160 * KMH), (start, speed * KMH)])
        line = replace(LINE, lineside_speeds=speeds)
        return run(line, service(50), None).reaches(np.array([4500]))[0]

    assert time(4000 - gap) - time(4000) == approx(saved, abs=0.5)


def test_a_long_rise_brings_a_train_to_its_balancing_speed_or_to_a_stand():
    line = replace(LINE, track=Track(Profile.of([(0, 20)])))
    assert run(line, service(20, power=196.2), None).speeds[-1] == approx(10, abs=0.01)
    with pytest.raises(BrakingError, match="stalls"):
        run(line, service(20, force=10), None)


@pytest.mark.parametrize("system", ["level2", "level2-added"])
@pytest.mark.parametrize(("share", "checked"), [(1.001, False), (0.95, True)])
def test_the_supervisor_first_indicates_at_the_headway(system, share, checked):
    """The second train's authority ends at the first block that the first has not given back."""
    train = service(20)
    gap = pair(system, train, train)[0] * share
    blocks = list(zip(*blocks_of(LINE, system, []), strict=True))
    unit = Supervisor(BrakingModel(train.data, national=EXACT), Authority(LINE.speeds, None))
    statuses = set()
    for now in np.arange(0, 300, 0.25).tolist():
        tail = 20 * (now - 2 - 5 - 3) - 200
        held = [start for start, end in blocks if tail < end + 50]
        end = Stop(held[0], held[0] + 50) if held else None
        if end != unit.authority.end:
            unit.authorise(Authority(LINE.speeds, end, 0))
        statuses.add(unit.update(20 * (now - gap), 20, 0, 30).status)
    assert (statuses != {Status.NORMAL}) == checked
