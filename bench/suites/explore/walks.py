"""An exploration as ordinary scenarios: walks, each from the unit's normal state."""

import random
from collections.abc import Iterator
from itertools import islice

from bench.base.language import said
from bench.config.station import LoadedStation
from bench.operators.orders import Order, can_be_asked_for, cancel_delay, cancelling, setting
from bench.run.scenarios import Scenario
from bench.session.laying import throw_command
from bench.suites.explore.activities import Activities
from bench.suites.explore.disturbances import Steps
from bench.suites.generate.aspects import aspect_of
from bench.suites.generate.script import time
from bench.suites.generate.table import OTHER, Table
from bench.suites.written import ALLOW, can_be_laid, clearing_limit, scenario_of, throws, word
from field_sim.layout import Station

TAG = "explore"
_AT_ONCE = 3


def walks(source: LoadedStation, steps: int, length: int, seed: int) -> list[Scenario]:
    """`steps` random steps in all. A walk depends only on the station, the seed and its number."""
    table, made = Table(source.station), []
    for number, start in enumerate(range(0, steps, length), 1):
        chance = random.Random(f"{seed} {number}")
        lines = [f"{ALLOW} and mishaps", *_at_home(source.station), *_control(table, chance)]
        activities = Activities(table, chance)
        lines += islice(_mingled(activities, chance), min(length, steps - start))
        lines += activities.closing()
        made.append(scenario_of(source, said(f"Walk {number} of seed {seed}"), lines, (TAG,)))
    return made


def _at_home(station: Station) -> Iterator[str]:
    """So that a walk does the same when it is played again."""
    homes = {name: point.home for name, point in station.points.items()}
    if homes and can_be_laid(station, homes):
        yield f"lay {' '.join(f'{word(point)} {home}' for point, home in homes.items())}"


def _control(table: Table, chance: random.Random) -> Iterator[str]:
    """A unit that does nothing breaks no rule, so each walk first shows that it works."""
    station, practice = table.station, table.station.practice
    routes = [r for r in table.routes if aspect_of(table, r.signal, {r.signal: r}) != "stop"]
    if routes := [route for route in routes if can_be_asked_for(station, route)]:
        route = chance.choice(routes)
        yield from (f"set {word(wire)} {value}" for wire, value in route.requires.items())
        yield from (f"lay {word(point)} {way}" for point, way in table.hand_points(route).items())
        yield f"operator {setting(station, route)}"
        aspect = "proceed" if route.kind == "train" else "shunt"
        limit, name = time(clearing_limit(station, route)), word(route.name)
        yield f"check {word(route.signal)} {aspect} within {limit} as route-sets {name}"
        yield f"operator {cancelling(station, route)}"
        yield f"wait {time(cancel_delay(station, route) + practice.reaction)}"
    elif (machines := table.machines(*station.points)) and throws(station):
        point = station.points[chance.choice(machines)]
        away, limit = OTHER[point.home], time(practice.throw_limit + practice.reaction)
        yield f"operator {Order(point.name, throw_command(station, away))}"
        yield f"check {word(point.name)} {away} within {limit} as point-throws"


def _mingled(activities: Activities, chance: random.Random) -> Steps:
    """A few activities at a time, each going on for a while before another has its turn."""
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
