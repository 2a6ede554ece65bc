"""What must hold for every train, track and set of national values."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from field_sim.etcs.braking.basics import KMH, Profile, Steps
from field_sim.etcs.braking.limits import SpeedTarget, Stop, TargetCurves
from field_sim.etcs.braking.model import BrakingModel, Track
from field_sim.etcs.braking.supervision import Authority, Supervisor, odometry_error
from field_sim.etcs.braking.train import Gamma, Lambda, NormalService, TrainData
from field_sim.etcs.braking.values import NationalValues

AT = 6000
number = st.floats
rates = st.builds(lambda a, b: Steps((a, b), (25.0,)), number(0.4, 1.5), number(0.4, 1.5))
factors = st.builds(Steps.of, number(0.7, 1))
trains = st.builds(
    TrainData,
    length=number(20, 900),
    max_speed=st.just(200 * KMH),
    position=st.sampled_from(["passenger-p", "freight-p", "freight-g"]),
    brakes=st.builds(Lambda, number(60, 250))
    | st.builds(Gamma, rates, rates, number(1, 12), number(1, 12), factors, factors),
    rotating_mass=st.none() | number(0, 40),
    service_brake_interface=st.booleans(),
    traction_cut_off_interface=st.booleans(),
    traction_cut_off=number(0, 8),
    normal_service=st.builds(NormalService, st.tuples(rates)),
)
tracks = st.builds(
    Track,
    st.dictionaries(st.integers(3000, AT + 200), number(-15, 25), min_size=1, max_size=6).map(
        lambda table: Profile.of(sorted(table.items()))
    ),
    st.sampled_from([(), ((5000, 5600),)]),
)
nationals = st.builds(
    NationalValues,
    q_nvsbtsmperm=st.booleans(),
    q_nvguiperm=st.booleans(),
    q_nvinhsmicperm=st.booleans(),
    q_nvemrrls=st.booleans(),
)
models = st.builds(BrakingModel, trains, tracks, nationals)
stops = st.builds(Stop, st.just(AT), number(AT, AT + 300))
targets = stops | st.builds(SpeedTarget, st.just(AT), number(0, 30))


@settings(max_examples=150, deadline=None)
@given(models, targets, number(-1, 1.2), number(0, 80))
def test_the_limits_keep_their_order(model, target, acceleration, error):
    curves = TargetCurves(model, target)
    speeds = np.linspace(target.speed + 0.1, 200 * KMH, 60)
    curves.require(speeds[-1], acceleration)
    at = curves.limits(speeds, acceleration, error)
    assert np.all(np.diff([at.indication, at.permitted, at.warning, at.sbi], axis=0) > 0)
    assert np.all(at.sbi <= at.ebi)
    assert np.all(at.ebi < curves.ebd.position(speeds))
    assert np.all(np.diff([at.indication, at.permitted, at.warning, at.sbi, at.ebi]) < 0)
    for position in (AT - 3000, AT - 700, AT - 40):
        shown = curves.speeds(position, 30.0, acceleration, error)
        assert list(shown) == sorted(shown)


@settings(max_examples=60, deadline=None)
@given(models, targets, number(36, 55), number(-1, 1.2), number(0, 80))
def test_at_each_limit_the_speed_shown_is_the_trains_own(model, target, speed, acceleration, error):
    curves = TargetCurves(model, target)
    at = curves.limits(speed, acceleration, error)
    many = curves.limits(np.array([speed]), np.array([acceleration]), error)
    for name in ("permitted", "warning", "sbi", "ebi"):
        position = getattr(at, name)
        assert getattr(many, name)[0] == approx(position)
        assert getattr(curves.speeds(position, speed, acceleration, error), name) == approx(speed)


def safe_rate(model, position, speed):
    """A_safe straight from its definition."""
    train, track = model.train, model.track
    gradient = track.gradients.lowest(position - train.length, position)
    rotating = train.rotating_mass
    if rotating is None:
        rotating = 15 if gradient > 0 else 2
    brake = model.brakes.safe(speed)
    if any(start <= position <= end + train.length for start, end in track.reduced_adhesion):
        brake = min(brake, 0.7)
    return brake + 9.81 * gradient / (1000 + 10 * rotating)


@settings(max_examples=20, deadline=None)
@given(models)
def test_the_arcs_agree_with_small_steps(model):
    position, step = AT, 0.01
    for speed in np.arange(step / 2, 40, step).tolist():
        position -= speed * step / safe_rate(model, position, speed)
    assert TargetCurves(model, Stop(AT, AT)).ebd.position(40) == approx(position, rel=1e-3)


@settings(max_examples=25, deadline=None)
@given(models, stops, number(0, 0.4), number(-1, 1))
def test_a_driver_who_never_brakes_is_stopped_before_the_supervised_location(
    model, stop, power, drift
):
    """The worst train that its data allow: no service brake, and the least emergency brake."""
    cycle, balise = 0.1, AT - 400
    supervisor = Supervisor(model, Authority(Profile.of([(0, 25)]), stop, balise=balise))
    speed = 20.0
    start = TargetCurves(model, stop).limits(speed, power, odometry_error(400)).indication
    position, acceleration, commanded, now = start, power, None, 0.0
    while speed > 0 and now < 900:
        error = odometry_error(min(position - balise, 0) % 400 + max(position - balise, 0))
        state = supervisor.update(position + drift * error, speed, acceleration, error)
        if not state.emergency_brake:
            commanded = None
        elif commanded is None:
            commanded = now
        # The build-up time of a train's data includes the cycle of its on-board unit.
        if commanded is not None and now + 2 * cycle >= commanded + model.brakes.t_be.to_stop:
            acceleration = -safe_rate(model, position, speed)
            # EBI allows only for the acceleration measured now. Full power at the instant of an
            # early release (Q_NVEMRRLS), kept up through the next build-up, is beyond the model.
            power = 0.0
        else:
            acceleration = power
        position += (speed + acceleration * cycle / 2) * cycle
        speed += acceleration * cycle
        now += cycle
        assert position <= stop.supervised
