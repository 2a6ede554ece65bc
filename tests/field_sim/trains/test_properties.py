"""What holds on any layout, whatever is done to the trains."""

import random
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from field_sim.changes import FieldError
from field_sim.layout import Wire
from field_sim.trains.driver import Parked
from field_sim.trains.stock import TRAINS
from tests.field_sim.trains.layouts import loop
from tests.field_sim.trains.random_layouts import random_station
from tests.field_sim.trains.yard import Yard

seeds = st.integers(0, 2**32)


def place_somewhere(yard, rng, number):
    for _ in range(20):
        with suppress(FieldError):
            section = rng.choice(list(yard.field.station.sections))
            heading = rng.choice(["up", "down"])
            return yard.place(rng.choice(list(TRAINS)), section, heading=heading, number=number)
    return None


def meddle(yard, rng, axles):
    """Do one random thing, and keep `axles`, the number on the rails, up to date."""
    station, traffic, now = yard.field.station, yard.traffic, yard.now
    if not traffic.trains or rng.random() < 0.1:
        train = place_somewhere(yard, rng, rng.randint(1, 5))
        return axles + sum(len(v.axles) for v in train.consist.vehicles) if train else axles
    train = rng.choice(list(traffic.trains.values()))
    if not train.can_move or rng.random() < 0.03:
        traffic.remove(now, train.number)
        return axles - sum(len(v.axles) for v in train.consist.vehicles)
    orders = [
        lambda: yard.send(train, (rng.uniform(1, 900), 60)),
        lambda: yard.send(train, (rng.uniform(1, 90), 60)),
        lambda: traffic.start(now, train),
        lambda: train.drive_by(now, Parked()),
        lambda: train.reverse(now),
        lambda: traffic.part(now, train, rng.randint(1, 3)),
        lambda: yard.field.fault(now, train.name, "brake-failure"),
        lambda: yard.field.repair_all(now),
        lambda: (
            station.points
            and yard.throw(rng.choice(list(station.points)), rng.choice(["plus", "minus"]))
        ),
    ]
    with suppress(FieldError):
        rng.choice(orders)()
    return axles


@given(seeds)
@example(373)  # A train parts after it has reversed over a joint.
def test_a_train_is_never_lost_or_doubled_and_its_sections_are_contiguous(seed):
    rng = random.Random(seed)
    station, joints = random_station(rng)
    wires = [Wire("input", n, name, "J", name, "J") for n, name in enumerate(station.sections, 1)]
    yard = Yard(replace(station, wires=tuple(wires)))
    sections = [yard.field.elements[name] for name in station.sections]
    axles = 0
    for _ in range(25):
        axles = meddle(yard, rng, axles)
        for _ in range(4):
            yard.run(rng.uniform(0, 4))
            assert sum(section.count for section in sections) == axles
            assert not any(section.disturbed for section in sections)
            names = {train.name for train in yard.traffic.trains.values()}
            assert {name for section in sections for name in section.trains} == names
            for name in names:
                held = yard.field.states[name, "sections"].split()
                assert set(held) == {section.name for section in sections if name in section.trains}
                assert all(frozenset(pair) in joints for pair in pairwise(held))
                first, last = (yard.field.elements[held[end]] for end in (0, -1))
                assert first.count > 0 and last.count > 0


@settings(max_examples=40)
@given(seeds)
def test_with_sound_brakes_a_train_keeps_to_its_signals_and_needs_no_emergency_brake(seed):
    rng = random.Random(seed)
    station, _ = random_station(rng)
    yard = Yard(station, **{name: rng.choice(["plus", "minus"]) for name in station.points})
    yard.show(**{name: rng.choice(["stop", "dark", "senseless"]) for name in station.signals})
    if train := place_somewhere(yard, rng, 1):
        yard.traffic.start(0, train)
        # Signals only ever clear further, and each announces no more than the next one shows.
        ahead = [signal.name for _, signal in train.road.signals]
        shown = [rng.choice(["40", "60", "line"]) for _ in ahead]
        for cleared in range(1, rng.randint(0, len(ahead)) + 1):
            yard.run(rng.uniform(0, 30))
            aspects = [f"{a}/{b}" for a, b in pairwise([*shown[:cleared], "stop"])]
            yard.show(**dict(zip(ahead, aspects, strict=False)))
        yard.run()
        assert {kind for _, kind in yard.mishaps} <= {"trailed"}
        assert "emergency" not in {sample["mode"] for sample in yard.tachogram}
        assert train.state == "standing"


def record(period):
    """Two trains and a trailed point, with the field advanced only every `period`."""
    yard = Yard(loop(), V2="minus")
    yard.start("regional", "TS", speed=80)
    yard.send(yard.place("pick-up", "1K", heading="down", number=2, at=61400), (100, 20))
    for poll in range(1, round(300 / period) + 1):
        yard.field.advance(poll * period)
        yard.log += yard.field.drain()
    return yard.log


@pytest.mark.parametrize("period", [0.013, 0.7, 300])
def test_the_record_does_not_depend_on_the_poll_period(period):
    expected = record(0.2)
    assert len(expected) > 1000
    assert record(period) == expected
