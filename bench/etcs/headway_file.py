"""Reads the line and the classes of train for `etcs headway`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, Field

from bench.config.quantities import Duration, Number, Settings, parse_number
from bench.config.yamlfile import Document, read_yaml
from bench.errors import InputError, Problem, suggest
from bench.etcs.settings import (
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
from field_sim.etcs.braking.basics import KMH
from field_sim.etcs.braking.model import Track
from field_sim.etcs.headway.line import Line, Service, Times
from field_sim.trains.stock import VEHICLES
from field_sim.trains.vehicles import MOST_VEHICLES, RESISTANCES, Consist, Traction, Vehicle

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


def _check_resistance(name: str) -> str:
    if name not in RESISTANCES:
        raise ValueError(f"'{name}' is not one of {', '.join(RESISTANCES)}")
    return name


_Positions = Annotated[list[Metres], AfterValidator(_rising)]
_Positive = Annotated[Number, Field(ge=1, le=100_000)]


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


class _Vehicle(Settings):
    mass: _Positive
    length: Annotated[Number, Field(ge=1, le=1000)]
    max_speed: Speed
    resistance: Annotated[str, AfterValidator(_check_resistance)]
    rotating_mass: Annotated[Number, Field(ge=0, le=100)]
    power: _Positive | None = None
    force: _Positive | None = None
    adhesive_mass: _Positive | None = None


class _Train(Settings):
    vehicles: Annotated[list[str], Field(min_length=1)]
    brakes: BrakeSettings
    max_speed: Speed | None = None
    acceleration: Rate = Consist.acceleration
    deceleration: Rate = Service.deceleration
    stops: Annotated[
        dict[str, Annotated[Duration, Field(le=86400)]], AfterValidator(_check_stops)
    ] = Field(default={})


class _File(Settings):
    name: str = ""
    line: _Line
    times: _Times = _Times()
    vehicles: dict[str, _Vehicle] = Field(default={})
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
    stock = VEHICLES | {
        name: _vehicle(document, name, vehicle, problems)
        for name, vehicle in given.vehicles.items()
    }
    services = []
    for name, train in given.trains.items():
        try:
            services.append(_service(document, name, train, stock, line))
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


def _vehicle(document: Document, name: str, given: _Vehicle, problems: list[Problem]) -> Vehicle:
    traction = None
    if given.power and given.force:
        traction = Traction(given.force, given.power, given.adhesive_mass or given.mass)
    elif given.power or given.force:
        message = f"the vehicle {name} has only one of power and force"
        problems.append(document.problem(("vehicles", name), message, "Give both, or neither."))
    resistance, rotating = RESISTANCES[given.resistance], given.rotating_mass / 100
    return Vehicle(given.mass, given.length, given.max_speed, (), resistance, rotating, traction)


def _service(
    document: Document, name: str, given: _Train, stock: Mapping[str, Vehicle], line: Line
) -> Service:
    def refuse(key: str, message: str, remedy: str = "") -> InputError:
        return InputError(document.problem(("trains", name, key), f"{name}: {message}", remedy))

    vehicles: list[Vehicle] = []
    for group in given.vehicles:
        counted = re.fullmatch(r"([0-9]{1,4})\s*[x×]?\s+(.+)", group)
        count, kind = (int(counted[1]), counted[2]) if counted else (1, group)
        if kind not in stock:
            raise refuse("vehicles", f"there is no vehicle '{kind}'", suggest(kind, stock))
        vehicles += [stock[kind]] * count
    if len(vehicles) > MOST_VEHICLES:
        raise refuse("vehicles", f"a train has at most {MOST_VEHICLES} vehicles")
    if not any(vehicle.traction for vehicle in vehicles):
        raise refuse("vehicles", "the train has no traction", "Add a locomotive.")
    consist = Consist(tuple(vehicles), acceleration=given.acceleration)
    top = given.max_speed or consist.top_speed
    if top > consist.top_speed:
        raise refuse("max_speed", f"its slowest vehicle allows only {consist.top_speed:g} km/h")
    stops = tuple((parse_number(at), dwell) for at, dwell in given.stops.items())
    for position, _ in stops:
        if outside := _outside(line, "the stop", position):
            raise refuse("stops", outside)
    with located(document, ("trains", name), f"{name}: "):
        data = given.brakes.build(consist.length, top * KMH)
    return Service(name, consist, data, given.deceleration, stops)
