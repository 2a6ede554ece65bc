"""The motion against printed figures and closed forms."""

import math

import pytest
from pytest import approx

from field_sim.layout import Profiles, Stretch
from field_sim.trains.driver import Control
from field_sim.trains.forces import Forces, adhesion, curve_resistance, tractive_effort
from field_sim.trains.stock import TRAINS, VEHICLES
from field_sim.trains.vehicles import RESISTANCES, Consist, Traction
from tests.field_sim.trains.layouts import line
from tests.field_sim.trains.yard import Yard, ideal

G = 9.81
# The target for running times is 0.5 %.
CLOSE = {"rel": 0.0005}


class Coast:
    def drive(self, now, train):
        return Control()


def coasting(consist, speed, heading="up", **profiles):
    whole = {name: (Stretch(0, 1e5, value),) for name, value in profiles.items()}
    yard = Yard(line(1e5, profiles=Profiles(**whole)))
    train = yard.place(consist, at=5e4, heading=heading, speed=speed)
    train.drive_by(0, Coast())
    return yard, train


@pytest.mark.parametrize(
    ("formula", "printed"), [("curtius-kniffler", (278, 213, 198)), ("kother", (261, 179, 161))]
)
def test_adhesion_is_as_printed_in_meisel_2020(formula, printed):
    assert tuple(round(adhesion(formula, speed)) for speed in (20, 100, 160)) == printed


@pytest.mark.parametrize(
    ("kind", "at_100"),
    {"R": 5.45, "S": 6.6, "M4": 7.6, "M2": 88.4, "U2": 6.6, "U4": 10, "T2": 3.8, "T4": 4.6}.items(),
)
def test_vehicle_resistance_at_100_kmh_worked_by_hand(kind, at_100):
    forces = Forces(ideal(resistance=RESISTANCES[kind]))
    assert forces.coasting(100 / 3.6, 0) == approx(-at_100 * G / 1000)


def test_roeckl_changes_formula_at_300_m():
    assert [curve_resistance(radius) for radius in (705, 300, 280)] == approx([1, 650 / 245, 2])


def test_effort_is_the_least_of_force_power_adhesion_and_table():
    def effort(speed_kmh, *args):
        return tractive_effort(Traction(*args), "curtius-kniffler", speed_kmh / 3.6)

    assert effort(0, 200, 4000, 80) == 200
    assert effort(144, 200, 4000, 80) == approx(100)
    assert effort(20, 300, 4000, 80) == approx(0.278 * 80 * G, rel=0.001)
    assert effort(30, 300, 4000, 80, ((0, 120), (60, 40))) == approx(80)


def test_a_mixed_train_weighs_each_vehicle_by_its_mass():
    forces = Forces(Consist((VEHICLES["locomotive"], VEHICLES["loaded-wagon"])))
    newtons = (86 * 6.6 + 80 * 4.6 + 166 * 5) * G
    assert forces.coasting(100 / 3.6, 5) == approx(-newtons / (86_000 * 1.2 + 80_000 * 1.04))


def test_the_published_vehicle_and_a_train_under_50_m():
    assert VEHICLES["long-wagon"].axles == approx((2.055, 4.155, 14.655, 16.755))
    assert TRAINS["railcar"].length < 50


def test_start_cruise_and_stop():
    # 20 s up to 20 m/s (200 m), 40 s down (400 m), and 1,400 m between.
    yard = Yard(line(3000))
    train = yard.send(yard.place(ideal(), at=100), (2000, 72))
    assert yard.run().now == approx(130, **CLOSE)
    assert train.chainage == approx(2100, abs=1e-6)


def test_constant_force_and_then_constant_power_with_rotating_mass():
    # 125 t of inertia: 100 kN up to 10 m/s, then 1,000 kW up to 40 m/s.
    seconds = 10 / 0.8 + 125 * (40**2 - 10**2) / (2 * 1000)
    metres = 10**2 / (2 * 0.8) + 125 * (40**3 - 10**3) / (3 * 1000)
    yard = Yard(line(100 + metres - 2, 5000))
    yard.start(ideal(force=100, power=1000, rotating=0.25), at=100)
    yard.run(120)
    assert yard.changes("B") == [(approx(seconds, **CLOSE), "occupied")]


def test_coasting_to_a_stop_against_quadratic_resistance():
    a, c, speed = 10 * G / 1060, 0.002 * 3.6**2 * G / 1060, 25
    yard, train = coasting(ideal(resistance=(10, 0, 0.002), rotating=0.06), 90)
    seconds = math.atan(speed * math.sqrt(c / a)) / math.sqrt(a * c)
    assert yard.run().now == approx(seconds, **CLOSE)
    assert train.body.head == approx(math.log(1 + c * speed**2 / a) / (2 * c), **CLOSE)


@pytest.mark.parametrize(
    ("heading", "profiles", "per_mille"),
    [
        ("up", {"gradient": 10}, 10),
        ("down", {"gradient": 10}, -10),
        ("down", {"curves": 380}, 2),
        ("up", {"tunnels": 1}, 2),
        ("up", {"tunnels": 2}, 1),
        ("down", {"gradient": -4, "curves": 280, "tunnels": 2}, 7),
    ],
)
def test_track_resistance(heading, profiles, per_mille):
    yard, train = coasting(ideal(rotating=0.1), 72, heading, **profiles)
    yard.run(10.1)
    assert train.head_at(10.1) == approx(20 * 10.1 - per_mille * G / 1100 * 10.1**2 / 2)


def test_a_long_train_loses_the_energy_of_the_height_that_it_climbs():
    long = ideal(vehicles=ideal().vehicles * 20)
    yard = Yard(line(5000, profiles=Profiles(gradient=(Stretch(600, 900, 20),))))
    train = yard.place(long, at=500, speed=72)
    train.drive_by(0, Coast())
    yard.run(60)
    assert train.speed == approx(math.sqrt(20**2 - 2 * G * 6), **CLOSE)


def test_a_slow_stretch_holds_from_the_head_entering_until_the_tail_has_left():
    # Down from 20 to 10 m/s in 300 m, 520 m at 10 m/s, up again in 150 m, and 400 m to stop.
    slow = Profiles(speed=(Stretch(1000, 1500, 36),))
    yard = Yard(line(4000, speed=72, profiles=slow))
    yard.send(yard.place(ideal(), at=100, speed=72), (2900,))
    assert yard.run().now == approx(30 + 20 + 52 + 10 + 930 / 20 + 40, rel=0.001)
    assert yard.fastest(1000, 1520) <= 36.01


def test_sections_change_at_the_exact_times_of_the_first_and_last_axle():
    yard = Yard(line(200, 50, 1000))
    yard.start(ideal(), at=100)
    yard.run(30)
    assert yard.changes("B") == [
        (approx(math.sqrt(2 * 102), abs=1e-9), "occupied"),
        (approx(math.sqrt(2 * 168), abs=1e-9), "clear"),
    ]
