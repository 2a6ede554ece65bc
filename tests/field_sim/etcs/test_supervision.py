"""Statuses and commands.

At 20 m/s, before a stop with no overlap, the simple train has I at -600 m, P at -420, W at -380,
SBI2 at -340, SBI1 at -330 and EBI at -260.
"""

from dataclasses import replace

import pytest
from pytest import approx

from field_sim.etcs.braking.basics import KMH, BrakingError, Profile
from field_sim.etcs.braking.limits import SpeedTarget, Stop
from field_sim.etcs.braking.model import BrakingModel, Track
from field_sim.etcs.braking.supervision import Authority, Status, Supervisor, odometry_error
from tests.field_sim.etcs.simple import EXACT, gamma

LINE = Profile.of([(-9000, 30)])
STOP = Stop(0, 0)


def supervisor(end=STOP, speeds=LINE, release=0, national=EXACT, **train):
    model = BrakingModel(gamma(traction_cut_off_interface=True, **train), national=national)
    return Supervisor(model, Authority(speeds, end, release, balise=-160))


def commands(state):
    names = ("traction_cut_off", "service_brake", "emergency_brake")
    return "".join(name[0] for name in names if getattr(state, name))


@pytest.mark.parametrize(
    ("position", "speed", "monitoring", "status", "given"),
    [
        (-5000, 30, "ceiling", Status.NORMAL, ""),
        (-5000, 30 + 3.9 * KMH, "ceiling", Status.OVERSPEED, ""),
        (-5000, 30 + 4.1 * KMH, "ceiling", Status.WARNING, ""),
        (-5000, 30 + 5.6 * KMH, "ceiling", Status.INTERVENTION, "s"),
        (-5000, 30 + 7.6 * KMH, "ceiling", Status.INTERVENTION, "se"),
        (-601, 20, "ceiling", Status.NORMAL, ""),
        (-599, 20, "target", Status.INDICATION, ""),
        (-421, 20, "target", Status.INDICATION, ""),
        (-419, 20, "target", Status.OVERSPEED, ""),
        (-379, 20, "target", Status.WARNING, "t"),
        (-339, 20, "target", Status.INTERVENTION, "ts"),
        (-259, 20, "target", Status.INTERVENTION, "tse"),
    ],
)
def test_each_limit_has_its_status_and_commands(position, speed, monitoring, status, given):
    state = supervisor().update(position, speed)
    assert (state.monitoring, state.status, commands(state)) == (monitoring, status, given)


def test_the_speeds_shown():
    far = supervisor().update(-5000, 20)
    assert [speed / KMH for speed in far.speeds] == approx([108, 112, 113.5, 115.5])
    near = supervisor().update(-420, 20)
    assert near.speeds == approx((20, 480**0.5, (1.6 * 340) ** 0.5, 720**0.5))
    assert (far.target, near.target) == (None, STOP)


def test_the_service_brake_holds_until_the_train_is_within_p():
    unit = supervisor()
    unit.update(-329, 20)
    assert commands(unit.update(-255, 15)) == "ts"  # P is at -277.5 and W at -247.5.
    state = unit.update(-253, 14)  # P is at -252.
    assert (commands(state), state.status) == ("", Status.INDICATION)


@pytest.mark.parametrize(("early", "moving"), [(False, "e"), (True, "")])
def test_the_emergency_brake_is_released_as_the_national_value_says(early, moving):
    unit = supervisor(national=replace(EXACT, q_nvemrrls=early))
    unit.update(-259, 20)
    assert commands(unit.update(-100, 5)) == moving
    assert commands(unit.update(-90, 0)) == ""


def test_the_emergency_brake_stands_in_for_the_service_brake_and_is_released_like_it():
    unit = supervisor(service_brake_interface=False)
    assert commands(unit.update(-5000, 30 + 6 * KMH)) == "e"
    assert commands(unit.update(-4900, 30)) == ""


def test_the_national_ban_on_the_service_brake_leaves_it_at_the_ceiling():
    unit = supervisor(Stop(0, 500), national=replace(EXACT, q_nvsbtsmperm=False))
    assert commands(unit.update(-5000, 30 + 6 * KMH)) == "s"
    unit.update(-4900, 20)
    assert commands(unit.update(-249, 20)) == "te"


def test_the_odometry_error_brings_only_the_ebd_limits_nearer():
    assert odometry_error(500) == 30
    assert commands(supervisor().update(-289, 20, error=30)) == "tse"
    assert commands(supervisor(Stop(0, 500)).update(-331, 20, error=30)) == "t"


def test_a_speed_decrease_is_a_target_and_holds_until_the_tail_is_out():
    unit = supervisor(None, Profile.of([(-9000, 30), (0, 10), (100, 30)]))
    assert unit.update(-300, 20).target == SpeedTarget(0, 10)
    assert commands(unit.update(-5, 10 + 5 * KMH)) == "t"
    assert unit.update(-4, 10).status == Status.INDICATION
    assert unit.update(1, 10).status == Status.NORMAL
    assert unit.update(309, 10, error=10).speeds.permitted == 10
    assert unit.update(311, 10, error=10).speeds.permitted == 30


def test_a_train_may_creep_up_at_the_release_speed_and_no_faster():
    unit = supervisor(release=5, national=replace(EXACT, q_nvemrrls=True))
    assert unit.update(-48, 5).monitoring == "target"  # SBI2 for 5 m/s is at -47.5.
    state = unit.update(-2, 5)
    assert (state.monitoring, state.status, commands(state)) == ("release", Status.INDICATION, "")
    assert unit.update(-1.5, 5.1).emergency_brake
    assert unit.update(-1, 1).emergency_brake
    assert not unit.update(-0.5, 0).emergency_brake


def test_the_three_kinds_of_release_speed():
    assert supervisor(release="national").release_speed == approx(40 * KMH)
    assert supervisor(speeds=Profile.of([(0, 6)]), release=9).release_speed == 6
    unit = supervisor(Stop(0, 130), release="calculated")
    assert unit.release_speed == approx(10, abs=0.002)
    # An interval of 110 m leaves 20 m: v²/2 + 3 v = 20.
    assert unit.update(-900, 5, error=55).release_speed == approx(4, abs=0.002)


@pytest.mark.parametrize("end", [Stop(0, 200), SpeedTarget(0, 10)])
def test_a_train_trips_when_its_min_safe_front_passes_the_end(end):
    unit = supervisor(end, release=5)
    assert not unit.update(9, 3, error=10).tripped
    assert commands(unit.update(11, 3, error=10)) == "e"
    unit.authorise(Authority(LINE, None))
    unit.acknowledge_trip(3)
    assert unit.update(15, 0).tripped
    unit.acknowledge_trip(0)
    assert unit.update(15, 0).status == Status.NORMAL


def test_a_longer_authority_releases_the_service_brake():
    unit = supervisor()
    unit.update(-329, 20)
    unit.authorise(Authority(LINE, Stop(3000, 3000)))
    state = unit.update(-327, 20)
    assert (state.monitoring, state.status, commands(state)) == ("ceiling", Status.NORMAL, "")


def test_an_authority_that_cannot_be_braked_for_is_refused_and_the_old_one_stays():
    unit = supervisor()
    cliff = BrakingModel(gamma(), Track(Profile.of([(0, -120)])))
    with pytest.raises(BrakingError, match="cannot stop"):
        unit.authorise(Authority(LINE, Stop(3000, 3000)), cliff)
    assert commands(unit.update(-329, 20)) == "ts"
