"""Scenarios that the bench writes for itself, and plays without a file."""

from collections.abc import Mapping, Sequence

from bench.base.language import said
from bench.config.station import LoadedStation
from bench.operators.orders import can_be_asked_for
from bench.run.scenarios import Scenario
from bench.session import laying
from bench.steps import parse_step
from bench.suites.gaps import Gap
from bench.suites.generate.estimate import clock_time
from bench.suites.generate.table import OTHER
from field_sim.layout import Position, Route, Station
from field_sim.numerals import parse_duration

ALLOW = "allow unknown commands and points anywhere"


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


def everything(station: Station) -> str:
    """The step language's `all`, in a spelling that is no element's name."""
    return next((word for word in ("all", "ALL", "All") if word not in station.kinds), "aLL")


def closing_time(station: Station, route: Route) -> float:
    crossings = (station.crossings[name] for name in route.crossings)
    return max((c.clearing_time for c in crossings), default=0.0)


def setting_time(station: Station, route: Route) -> float:
    """What the field needs, once the unit has begun to set the route."""
    points = (*route.points, *route.flank, *route.overlap_points)
    return max((closing_time(station, route), *(station.points[p].throw_time for p in points)))


def clearing_limit(station: Station, route: Route) -> float:
    """By when its signal must be clear, from SET."""
    practice = station.practice
    moving = max(setting_time(station, route) + practice.start_limit, practice.throw_limit)
    return moving + 2 * practice.lamp_proving + 4 * practice.reaction


def throws(station: Station) -> bool:
    """Whether the desk can throw a single point both ways."""
    return all(laying.throw_command(station, position) for position in OTHER)


def can_be_laid(station: Station, lies: Mapping[str, Position]) -> bool:
    means = throws(station) or laying.routes_that_lay(station, lies, {}) is not None
    return means and laying.can_be_laid(station, lies)


def unasked_routes(station: Station, requirement: str) -> list[Gap]:
    names = tuple(n for n, route in station.routes.items() if not can_be_asked_for(station, route))
    why = said("the desk takes a route by its ends, and gives another that has the same")
    return [Gap(requirement, names, why)] if names else []


def least_time(scenarios: Sequence[Scenario]) -> str:
    """Of the steps that always take their whole time."""
    seconds = 0.0
    for step in (step for scenario in scenarios for step in scenario.steps):
        if step.text.startswith(("wait ", "watch ")):
            seconds += parse_duration(step.text.rpartition(" ")[2])
        elif expectation := step.traits.expectation:
            seconds += expectation.throughout or 0.0
    return clock_time(seconds)
