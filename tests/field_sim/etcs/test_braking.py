"""The curves and limits against published figures and hand calculations."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from field_sim.etcs.braking import conversion
from field_sim.etcs.braking.basics import KMH, BrakingError, Profile, Steps
from field_sim.etcs.braking.limits import SpeedTarget, Stop, TargetCurves
from field_sim.etcs.braking.model import EVERYWHERE, BrakingModel, Track
from field_sim.etcs.braking.release import (
    calculated_release_speed,
    monitoring_start,
    trip_location,
)
from field_sim.etcs.braking.train import Lambda, NormalService, TrainData, brakes_of
from field_sim.etcs.braking.uic import uic_distances
from field_sim.etcs.braking.values import NationalValues, ceiling, f41
from tests.field_sim.etcs.simple import EXACT, gamma

HILLS = Track(Profile.of([(0, 0), (4000, 2), (6000, -1), (6500, -2)]))


def stop(train, track=None, national=EXACT, overlap=0):
    return TargetCurves(BrakingModel(train, track or Track(), national), Stop(0, overlap))


def test_results_of_the_era_tool_for_a_gamma_train():
    """ERA braking curves tool v3.0, workbook Gamma_FrInG, in the openETCS validation repository."""
    train = gamma(1, 1, 2.5, 2.5, length=600, service_brake_interface=False)
    curves = TargetCurves(BrakingModel(train, HILLS, EXACT), Stop(7000, 7000))
    at = curves.limits(100 * KMH)
    found = [7000 - d for d in (at.sbi1, at.ebi, at.warning, at.permitted, at.indication)]
    # That version's indication time lacks the driver's 4 s.
    assert found == approx([393.37, 462.81, 518.37, 573.92, 712.81 + 400 * KMH], abs=0.25)
    assert 7000 - monitoring_start(curves, 30 * KMH) == approx(56.24, abs=0.25)


def test_results_of_the_era_tool_for_a_lambda_train():
    """The same tool, workbook Lambda_FrInP_150%."""
    train = TrainData(700, 160 * KMH, "freight-p", Lambda(150), service_brake_interface=False)
    curves = stop(train, national=replace(EXACT, kv_freight=Steps.of(0.97), kr=Steps.of(1), kt=1))
    at = curves.limits(100 * KMH)
    found = [-at.sbi1, -at.ebi, -at.permitted, -at.indication]
    assert found == approx([354.44, 626.45, 737.56, 1235.11 + 400 * KMH], abs=0.25)


def test_figures_published_by_nachtigall_2022():
    brakes = brakes_of(TrainData(300, 160 * KMH, "passenger-p", Lambda(95)), NationalValues())
    assert brakes.emergency(0) == approx(0.7885)
    assert brakes.safe(0) == approx(0.63 * 0.7885)
    assert conversion.emergency_build_up(300, "passenger-p") == approx((5.02, 6.024))


def test_gaps_between_the_limits_published_by_nachtigall_2022():
    """The train is not published; a 700 m freight train in G is inferred from these gaps."""
    model = BrakingModel(TrainData(700, 100 * KMH, "freight-g", Lambda(100)))
    at = TargetCurves(model, SpeedTarget(0, 60 * KMH)).limits(80 * KMH)
    published = [1664.91, 1114.33, 1069.88, 1025.44, 448.31]
    found = np.diff([at.indication, at.permitted, at.warning, at.sbi, at.ebi])
    assert found == approx(-np.diff(published), abs=0.05)


def test_published_uic_distances():
    assert list(uic_distances(100).values()) == approx(
        [562.9, 821.1, 1173.8, 1367.7, 1583.5, 2045.0, 2577.2], abs=0.05
    )
    assert uic_distances(200)[160] == approx(835.1, abs=0.05)


@pytest.mark.parametrize(
    ("speed", "limits", "inaccuracy"),
    [
        (30, (34, 35.5, 37.5), 2),
        (124, (128.4667, 130.13, 132.55), 4),
        (500, (505, 510, 515), 12),
    ],
)
def test_ceiling_limits_and_speed_inaccuracy(speed, limits, inaccuracy):
    assert [limit / KMH for limit in ceiling(speed * KMH)[1:]] == approx(limits, abs=1e-3)
    assert f41(speed * KMH) / KMH == approx(inaccuracy)


@pytest.mark.parametrize(
    ("length", "position", "emergency", "service"),
    [
        (200, "passenger-p", 5.02, 6.4),
        (200, "freight-p", 5.02, 8.54),
        (200, "freight-g", 12.2, 14.08),
        (900, "freight-p", 16.07, 27.93),
        (1000, "freight-p", 18.6, 31.7),
        (1000, "freight-g", 18.6, 31.7),
    ],
)
def test_build_up_times(length, position, emergency, service):
    assert conversion.emergency_build_up(length, position).to_stop == approx(emergency)
    assert conversion.service_build_up(length, position).to_stop == approx(service)


def test_a_weak_train_uses_the_first_two_polynomials():
    rate = conversion.deceleration(50)  # V_lim is 89.9 km/h.
    found = [rate(speed * KMH) for speed in (89, 90, 100, 101)]
    assert found == approx([0.451, 0.37605, 0.37605, 0.409775])


@pytest.mark.parametrize(
    ("length", "speed", "position", "percentage", "words"),
    [
        (400, 100, "freight-p", 29.9, "30 to 250"),
        (400, 100, "freight-p", 251, "30 to 250"),
        (901, 100, "passenger-p", 100, "900 m"),
        (1501, 100, "freight-g", 100, "1500 m"),
        (400, 201, "passenger-p", 100, "200 km/h"),
    ],
)
def test_the_conversion_model_refuses_trains_outside_its_range(
    length, speed, position, percentage, words
):
    with pytest.raises(BrakingError, match=words):
        TrainData(length, speed * KMH, position, Lambda(percentage))


def test_gamma_corrections():
    train = gamma()
    kdry = {99.0: Steps((0.9, 0.8), (20,)), 99.9: Steps.of(0.5)}
    train = replace(train, brakes=replace(train.brakes, kdry=kdry, kwet=Steps.of(0.6)))
    safe = brakes_of(train, NationalValues(m_nvebcl=99.0, m_nvavadh=0.25)).safe
    assert (safe(20), safe(21)) == approx((0.9 * 0.7, 0.8 * 0.7))
    with pytest.raises(BrakingError, match="no Kdry"):
        brakes_of(train, NationalValues())


@pytest.mark.parametrize(("low", "kv"), [(0.9, 0.8), (0.726, 0.7), (0.5, 0.6)])
def test_the_passenger_kv_lies_between_its_two_values(low, kv):
    a, b, kr = Steps.of(0.8), Steps.of(0.6), Steps((1.0, 0.5), (300,))
    national = NationalValues(
        kv_passenger=a, kv_passenger_b=b, a_nvp12=low, a_nvp23=low + 0.2, kr=kr
    )
    train = TrainData(301, 100 * KMH, "passenger-p", Lambda(100))
    assert brakes_of(train, national).safe(0) == approx(0.826 * kv * 0.5)


def test_a_fall_counts_until_the_tail_has_left_it():
    # The fall ends 300 m before the target, so a 200 m train has only 100 m of level braking.
    curves = stop(gamma(), Track(Profile.of([(-5000, -20), (-300, 0)])))
    assert curves.ebd.position(30) == approx(-100 - 700 / 2 / (1 - 9.81 * 20 / 1020))


def test_a_rise_counts_once_the_whole_train_is_on_it():
    track = Track(Profile.of([(-5000, 0), (-300, 20)]))
    for rotating, divisor in ((None, 1150), (8, 1080)):
        curves = stop(gamma(rotating_mass=rotating), track)
        assert curves.ebd.speed(-400) ** 2 == approx(200 * (1 + 9.81 * 20 / divisor) + 600)


@pytest.mark.parametrize(
    ("position", "independent", "cap"),
    [("passenger-p", True, 0.9), ("passenger-p", False, 0.8), ("freight-g", True, 0.5)],
)
def test_reduced_adhesion_caps_only_the_emergency_brake(position, independent, cap):
    national = replace(EXACT, a_nvmaxredadh1=0.9, a_nvmaxredadh2=0.8, a_nvmaxredadh3=0.5)
    train = gamma(position=position, adhesion_independent_brake=independent)
    curves = stop(train, Track(reduced_adhesion=EVERYWHERE), national)
    assert (curves.ebd.position(20), curves.sbd.position(20)) == approx((-200 / cap, -250))


def test_a_slippery_stretch_is_longer_by_the_train():
    curves = stop(gamma(), Track(reduced_adhesion=((-400, -300),)))
    assert curves.ebd.speed(-500) ** 2 == approx(2 * (100 + 300 * 0.7 + 100))


def test_acceleration_inaccuracy_and_position_error_move_the_ebi():
    model = BrakingModel(gamma(traction_cut_off=1), under_reading=0.5)
    curves = TargetCurves(model, Stop(0, 50))
    # 1 s at 1 m/s², then 2 s at 0.4: 20.5 -> 21.5 -> 22.3 m/s over 21 + 43.8 m.
    ebi = 50 - 22.3**2 / 2 - 64.8 - 10
    assert curves.limits(20, 1, 10).ebi == approx(ebi)
    assert curves.speeds(ebi, 20, 1, 10).ebi == approx(20)


def test_a_long_overlap_leaves_the_end_of_authority_in_charge():
    at = stop(gamma(), overlap=500).limits(20)
    assert (at.sbi, at.warning, at.permitted, at.indication) == approx((-330, -370, -410, -590))


def test_the_ebd_of_a_speed_target_passes_it_at_the_ebi_and_runs_on():
    track = Track(Profile.of([(-5000, 0), (10, -51)]))
    ebd = TargetCurves(BrakingModel(gamma(), track, EXACT), SpeedTarget(0, 20)).ebd
    at_target = 20 + 7.5 * KMH
    assert ebd.speed(0) == approx(at_target)
    assert ebd.foot == approx(10 + (at_target**2 - 20 - 400) / 2 / (1 - 0.4905))
    assert ebd.speed(1000) == approx(20)


def test_the_guidance_curve_takes_over_the_permitted_speed():
    models = tuple(map(Steps.of, (0.1, 0.25, 0.9)))
    normal = NormalService(models, 0.7, 0.8, kn_downhill=Steps.of(5))
    train, guided = gamma(normal_service=normal), replace(EXACT, q_nvguiperm=True)
    assert stop(train).gui is None
    assert stop(train, national=guided).limits(20).indication == approx(-800 - 180)
    falling = stop(train, Track(Profile.of([(0, -10.2)])), guided)
    assert falling.gui.position(20) == approx(-200 / (0.25 - 0.0981 + 0.051))
    slowing = TargetCurves(BrakingModel(train, national=guided), SpeedTarget(0, 20))
    assert slowing.gui.foot == approx(((20 + 7.5 * KMH) ** 2 - 400) / 2 - 20 * 3 - 20 * 8)


def test_a_gradient_too_steep_is_refused_only_when_the_curve_reaches_it():
    curves = stop(gamma(service=1.2), Track(Profile.of([(-5000, -110), (-650, 0)])))
    curves.require(29.9)
    with pytest.raises(BrakingError, match=r"cannot stop from above 108 km/h .* -110 ‰ at -450 m"):
        curves.require(30.1)
    assert curves.limits(31.0).indication == -math.inf


def test_calculated_release_speed():
    trip = trip_location(0, balise=-160, accuracy=12)
    assert trip == 50
    # 80 m are left: v²/2 + 3 v = 80 at 10 m/s.
    curves, fast = stop(gamma(), overlap=130), Profile.of([(0, 40)])
    assert calculated_release_speed(curves, trip, fast) == approx(10, abs=0.002)
    assert calculated_release_speed(curves, trip, Profile.of([(0, 6)])) == 6
    assert calculated_release_speed(stop(gamma()), trip, fast) == 0
    slow_beyond = TargetCurves(curves.model, SpeedTarget(50, 5))
    assert calculated_release_speed(curves, trip, fast, [slow_beyond]) == 5
    inexact = stop(gamma(), national=NationalValues(), overlap=130)
    assert calculated_release_speed(inexact, trip, fast) == approx(10 - f41(9.44), abs=0.002)
