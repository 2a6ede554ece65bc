"""Whole stations: every route, slow links, random operation and wrong tables."""

import random
from dataclasses import replace

import pytest

from field_sim.faults import faults_of
from tests.virtual.yard import Yard, bundled

STATIONS = ("passing_loop", "junction")
COMMANDS = {
    "point": ["S+", "S-", "NS+", "NS-", "ZRV", "ZAV", "ZZAV", "ZZAV"],
    "section": ["NUZ", "RESET", "ZAV", "ZZAV", "ZZAV"],
    "signal": ["STUJ", "DN", "DN", "PN", "RC"],
    "crossing": ["UZ", "ZUZ"],
    "key-lock": ["UK", "ZUK"],
    "panel": ["PST", "ZPST"],
}
COMMANDS |= {"derailer": COMMANDS["point"], "diamond": COMMANDS["section"]}


@pytest.mark.parametrize("poll", [0.2, 0.75])
@pytest.mark.parametrize("name", STATIONS)
def test_every_route_sets_and_releases_behind_a_train(name, poll):
    y = Yard(name, poll=poll)
    normal = y.unit.screen()
    for route in y.station.routes.values():
        aspect = y.set(route.name).state(route.signal)
        speed = "shunt" if route.kind == "shunt" else str(route.speed or "line")
        assert aspect.split("/")[0] == speed, route.name
        y.run_through(route).move(f"-{route.sections[-1]}")
        assert y.state(route.signal) == "stop"
        assert set(y.shows(" ".join(route.sections)).split()) == {"grey"}, route.name
        assert not y.alarms()
    assert bring_to_normal(y) == normal


def operate(y, rng, steps, *, faults):
    """Random commands and occupancy; yields after each step."""
    station = y.station
    for _ in range(steps):
        unit = rng.choice(list(station.kinds))
        action = rng.random()
        if action < 0.35:
            y.ask(f"{rng.choice(list(station.routes))} {rng.choice(['SET', 'SET', 'RC', 'NUZ'])}")
        elif action < 0.7:
            y.ask(f"{unit} {rng.choice(COMMANDS[station.kinds[unit]])}")
        elif action < 0.9:
            section = rng.choice(list(station.sections))
            (y.field.occupy if rng.random() < 0.2 else y.field.vacate)(y.now, section)
        elif faults and (kinds := faults_of(station, unit)) and rng.random() < 0.5:
            kind, args = rng.choice(kinds)
            if kind != "flicker":
                y.field.fault(y.now, unit, kind, args)
        elif faults:
            y.field.repair_all(y.now)
            y.lose(*rng.sample(list(station.kinds), rng.choice([0, 0, 3])))
        y.wait(rng.choice([0, 0.1, 0.3, 1, 6]))
        yield


def bring_to_normal(y):
    """The manual's way back, by operator commands alone."""
    station = y.station
    y.wait(15).field.restore(y.now)
    y.wait(3).lose()
    for route in station.routes:
        if y.ask(f"{route} RC"):
            y.ask(f"{route} NUZ")
    y.wait(181)
    for command in ("ZZAV", "ZUK", "ZUZ", "ZPST", "STUJ", "RESET", "ZRV", "S+"):
        for unit in station.kinds:
            y.ask(f"{unit} {command}")
        y.wait(3)
    return y.wait(20).unit.screen()


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("name", STATIONS)
def test_any_state_can_be_brought_back_to_normal(name, seed):
    y = Yard(name)
    normal = y.unit.screen()
    for _ in operate(y, random.Random(seed), 150, faults=True):
        pass
    assert bring_to_normal(y) == normal


@pytest.mark.parametrize("poll", [0.2, 0.75])
@pytest.mark.parametrize("name", STATIONS)
def test_a_sound_field_behind_a_slow_link_raises_no_alarm(name, poll):
    y = Yard(name, poll=poll)
    for _ in operate(y, random.Random(1), 500, faults=False):
        assert not y.alarms()


def garble(station, rng):
    """A table with entries missing, added and misplaced, and wires swapped."""
    names = [*station.kinds, "nowhere"]
    routes = {}
    for name, route in station.routes.items():
        sections = rng.sample(route.sections, rng.randint(0, len(route.sections)))
        changes = rng.choice(
            [
                {"sections": (*sections, *sections[:1])},
                {"signal": rng.choice(list(station.signals)), "to": rng.choice(names)},
                {"flank": {rng.choice(list(station.points)): "minus"}},
                {"points": {}, "speed": rng.choice([0, 30, 50, 160])},
                {"overlap": route.sections, "approach": route.sections},
                {"kind": "shunt", "sections": route.sections[:1]},
                {rng.choice(["fouling", "crossings", "key_locks"]): (rng.choice(names),)},
            ]
        )
        routes[name] = replace(route, **changes)
    wires = list(station.wires)
    for _ in range(8):
        a, b = rng.sample(range(len(wires)), 2)
        wires[a] = replace(wires[a], owner=wires[b].owner, invert=rng.random() < 0.5)
        wires[b] = replace(wires[b], role=rng.choice(wires).role)
    return replace(station, routes=routes, wires=tuple(wires))


@pytest.mark.parametrize("seed", range(6))
def test_a_wrong_table_runs_and_its_routes_can_be_released(seed):
    rng = random.Random(seed)
    station = bundled(STATIONS[seed % 2])
    y = Yard(station, table=garble(station, rng))
    for _ in operate(y, rng, 200, faults=True):
        pass
    bring_to_normal(y)
    assert {y.ask(f"{route} NUZ").split()[-1] for route in station.routes} == {"set"}
