"""An exploration as ordinary scenarios: walks, each from the unit's normal state."""

import random
from collections.abc import Iterator
from itertools import islice

from bench.config.station import LoadedStation
from bench.run.scenarios import Scenario
from bench.suites.explore.activities import Activities, Steps
from bench.suites.generate.aspects import aspect_of
from bench.suites.generate.table import OTHER, SIGN, Table
from bench.suites.written import clearing_limit, scenario_of, time, word

TAG = "explore"
_AT_ONCE = 3


def walks(source: LoadedStation, steps: int, length: int, seed: int) -> list[Scenario]:
    """`steps` random steps in all. A walk depends only on the station, the seed and its number."""
    table, made = Table(source.station), []
    for number, start in enumerate(range(0, steps, length), 1):
        chance = random.Random(f"{seed} {number}")
        lines = ["allow mishaps", *_control(table, chance)]
        lines += islice(_mingled(table, chance), min(length, steps - start))
        made.append(scenario_of(source, f"Walk {number} of seed {seed}", lines, (TAG,)))
    return made


def _control(table: Table, chance: random.Random) -> Iterator[str]:
    """A unit that does nothing breaks no rule, so each walk first shows that it works."""
    station, practice = table.station, table.station.practice
    routes = [r for r in table.routes if aspect_of(table, r.signal, {r.signal: r}) != "stop"]
    if routes:
        route = chance.choice(routes)
        yield from (f"set {word(wire)} {value}" for wire, value in route.requires.items())
        yield f"operator {route.name} SET"
        aspect = "proceed" if route.kind == "train" else "shunt"
        yield f"expect {route.signal} {aspect} within {time(clearing_limit(station, route))}"
        yield f"operator {route.name} RC"
        yield f"wait {time(practice.cancel_clear + practice.reaction)}"
    elif station.points:
        point = chance.choice(list(station.points.values()))
        away = OTHER[point.home]
        yield f"operator {point.name} S{SIGN[away]}"
        yield f"expect {point.name} {away} within {time(practice.throw_limit + practice.reaction)}"


def _mingled(table: Table, chance: random.Random) -> Steps:
    """A few activities at a time, each going on for a while before another has its turn."""
    activities = Activities(table, chance)
    running: list[Steps] = []
    while True:
        if not running or (len(running) < _AT_ONCE and chance.random() < 0.3):
            running.append(activities.next())
            current = running[-1]
        else:
            current = chance.choice(running)
        turn = chance.randint(2, 12)
        lines = list(islice(current, turn))
        yield from lines
        if len(lines) < turn:
            running.remove(current)
