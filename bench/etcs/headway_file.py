"""Reads the line and the classes of train for `etcs headway`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, Field

from bench.base.errors import InputError, Problem, suggest
from bench.config.etcs.settings import (
    BrakeSettings,
    Gradients,
    Margin,
    Metres,
    Rate,
    Speed,
    SpeedLimits,
    Time,
    located,
    national_in,
    profile,
)
from bench.config.quantities import Duration, Number, Settings
from bench.config.trains import read_trains
from bench.config.yamlfile import Document, read_yaml
from field_sim.etcs.braking.basics import KMH, BrakingError
from field_sim.etcs.braking.model import Track
from field_sim.etcs.headway.line import Line, Service, Times
from field_sim.numerals import parse_number
from field_sim.trains.stock import TRAINS, VEHICLES
from field_sim.trains.vehicles import MOST_VEHICLES, Consist, Vehicle

EXAMPLE = Path(__file__).resolve().parent / "examples" / "example.yaml"
_LONGEST_STRETCH = 200_000
_TIMES = Times()


def _rising(positions: list[float]) -> list[float]:
    for before, position in pairwise(positions):
        if position < before + 10:
            raise ValueError(
                f"positions must rise by 10 m or more: {position:g} follows {before:g}"
            )
    return positions


def _check_stops(stops: dict[str, float]) -> dict[str, float]:
    _rising([parse_number(key) for key in stops])
    return stops


_Positions = Annotated[list[Metres], AfterValidator(_rising)]


class _Line(Settings):
    signals: Annotated[_Positions, Field(min_length=2)]
    added: _Positions = Field(default=[])
    speeds: SpeedLimits
    lineside_speeds: SpeedLimits | None = None
    gradients: Gradients = Field(default={"0": 0.0})
    overlap: Margin = Line.overlap
    braking_distance: Annotated[Number, Field(ge=1, le=5000)] = Line.braking_distance
    balise_spacing: Margin = Line.balise_spacing


class _Times(Settings):
    setup: Time = _TIMES.setup
    sighting: Time = _TIMES.sighting
    release: Time = _TIMES.release
    radio: Time = _TIMES.radio
    report: Time = _TIMES.report


class _Train(Settings):
    vehicles: list[str] | None = None
    train: str | None = None
    brakes: BrakeSettings
    max_speed: Speed | None = None
    acceleration: Rate | None = None
    deceleration: Rate = Service.deceleration
    stops: Annotated[
        dict[str, Annotated[Duration, Field(le=86400)]], AfterValidator(_check_stops)
    ] = Field(default={})


class _File(Settings):
    name: str = ""
    line: _Line
    times: _Times = _Times()
    stock: str | None = None
    trains: Annotated[dict[str, _Train], Field(min_length=1)]


@dataclass(frozen=True, slots=True)
class Study:
    name: str
    line: Line
    services: tuple[Service, ...]
    document: Document


def load_study(where: str) -> Study:
    """From a file, or else the bundled line if `where` is `example`."""
    path = EXAMPLE if where == "example" and not Path(where).is_file() else Path(where)
    document = read_yaml(path)
    document.check_format()
    given = document.validate(_File, without=["format", "national"])
    problems: list[Problem] = []
    line = _line(document, given, problems)
    stock = dict(TRAINS)
    if given.stock:
        stock |= read_trains(path.parent / given.stock, problems)
    if problems:
        raise InputError(*problems)
    services = []
    for name, train in given.trains.items():
        try:
            with located(document, ("trains", name), f"{name}: "):
                services.append(_service(name, train, stock, line))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    return Study(given.name or path.stem, line, tuple(services), document)


def _outside(line: Line, what: str, position: float) -> str | None:
    first, last = line.signals[0], line.signals[-1]
    if first <= position <= last:
        return None
    return f"{what} at {position:g} m is not between the signals at {first:g} m and {last:g} m"


def _line(document: Document, given: _File, problems: list[Problem]) -> Line:
    part = given.line
    line = Line(
        tuple(part.signals),
        profile(part.speeds, KMH),
        Track(profile(part.gradients)),
        national_in(document, "national")[1],
        tuple(part.added),
        profile(part.lineside_speeds, KMH) if part.lineside_speeds else None,
        part.overlap,
        part.braking_distance,
        part.balise_spacing,
        Times(**given.times.model_dump()),
    )
    if line.signals[-1] - line.signals[0] > _LONGEST_STRETCH:
        message = f"the signals span more than {_LONGEST_STRETCH // 1000} km"
        remedy = "Study one stretch between overtaking places at a time."
        problems.append(document.problem(("line", "signals"), message, remedy))
    for index, position in enumerate(line.added):
        if outside := _outside(line, "the added boundary", position):
            problems.append(document.problem(("line", "added", index), outside))
    return line


def _coupled(groups: list[str]) -> Consist:
    """A train of bundled vehicles, from entries such as `7 coach`."""
    vehicles: list[Vehicle] = []
    for group in groups:
        counted = re.fullmatch(r"([0-9]{1,4}) ?[x×*]? +(.+)", group)
        count, kind = (int(counted[1]), counted[2]) if counted else (1, group)
        if kind not in VEHICLES:
            raise BrakingError(f"There is no vehicle '{kind}'", suggest(kind, VEHICLES), "vehicles")
        vehicles += [VEHICLES[kind]] * count
    if not 1 <= len(vehicles) <= MOST_VEHICLES:
        raise BrakingError(f"A train has 1 to {MOST_VEHICLES} vehicles", subject="vehicles")
    return Consist(tuple(vehicles))


def _consist(given: _Train, stock: Mapping[str, Consist]) -> Consist:
    if (given.vehicles is None) == (given.train is None):
        raise BrakingError("A class needs either vehicles or train", "Give one of the two.")
    if given.train is None:
        consist = _coupled(given.vehicles or [])
    elif given.train in stock:
        consist = stock[given.train]
    else:
        raise BrakingError(
            f"There is no train '{given.train}'", suggest(given.train, stock), "train"
        )
    if not any(vehicle.traction for vehicle in consist.vehicles):
        raise BrakingError("The train has no traction", "Add a locomotive.", "vehicles")
    return replace(consist, acceleration=given.acceleration or consist.acceleration)


def _service(name: str, given: _Train, stock: Mapping[str, Consist], line: Line) -> Service:
    consist = _consist(given, stock)
    top = given.max_speed or consist.top_speed
    if top > consist.top_speed:
        message = f"Its slowest vehicle allows only {consist.top_speed:g} km/h"
        raise BrakingError(message, subject="max_speed")
    stops = tuple((parse_number(at), dwell) for at, dwell in given.stops.items())
    for position, _ in stops:
        if outside := _outside(line, "the stop", position):
            raise BrakingError(outside, subject="stops")
    data = given.brakes.build(consist.length, top * KMH)
    return Service(name, consist, data, given.deceleration, stops)
