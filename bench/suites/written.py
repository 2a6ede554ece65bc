"""Scenarios that the bench writes for itself, and plays without a file."""

from collections.abc import Sequence

from bench.config.quantities import format_duration
from bench.config.station import LoadedStation
from bench.run.scenarios import Scenario
from bench.steps import parse_step
from bench.suites.generate.estimate import clock_time
from field_sim.layout import Route, Station
from field_sim.numerals import parse_duration


def scenario_of(
    source: LoadedStation, name: str, lines: Sequence[str], tags: Sequence[str], about: str = ""
) -> Scenario:
    """Its first tag stands for its file, and each step's number for its line."""
    steps = tuple(parse_step(line, source.station) for line in lines)
    numbers = tuple(range(1, len(steps) + 1))
    return Scenario(name, f"<{tags[0]}>", source, steps, numbers, tuple(tags), about)


def word(name: str) -> str:
    """A name as a step takes it."""
    return f'"{name}"' if len(name.split()) > 1 else name


def time(seconds: float) -> str:
    return format_duration(round(seconds, 1))


def setting_time(station: Station, route: Route) -> float:
    """What the field needs, once the unit has begun to set the route."""
    points = (*route.points, *route.flank, *route.overlap_points)
    crossings = (station.crossings[name] for name in route.crossings)
    closing = (c.warning_time + c.barrier_time * c.barriers for c in crossings)
    return max((*(station.points[p].throw_time for p in points), *closing), default=0.0)


def clearing_limit(station: Station, route: Route) -> float:
    """By when its signal must be clear, from SET."""
    practice = station.practice
    moving = max(setting_time(station, route) + practice.start_limit, practice.throw_limit)
    return moving + 2 * practice.lamp_proving + 4 * practice.reaction


def least_time(scenarios: Sequence[Scenario]) -> str:
    """Of the steps that always take their whole time."""
    seconds = 0.0
    for step in (step for scenario in scenarios for step in scenario.steps):
        if step.text.startswith("wait "):
            seconds += parse_duration(step.text.removeprefix("wait "))
        elif expectation := step.traits.expectation:
            seconds += expectation.throughout or 0.0
    return clock_time(seconds)
