"""A station's own vehicles and trains, from its `trains.yaml`."""

import re
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from bench.base.errors import InputError, Problem, suggest
from bench.config.quantities import Number, Settings, Small
from bench.config.yamlfile import Document, read_yaml
from field_sim.trains.stock import VEHICLES
from field_sim.trains.vehicles import (
    MOST_VEHICLES,
    RESISTANCES,
    ROTATING_MASS,
    Adhesion,
    Consist,
    Resistance,
    Traction,
    Vehicle,
    on_bogies,
)

_GROUP = re.compile(r"(?:([0-9]{1,6})(?: ?[x×*])? +)?(.+)", re.DOTALL)
_END_GAP = 0.1
"""The least distance from the buffers to an axle."""

_Positive = Annotated[Number, Field(gt=0, le=100_000)]
_Size = Annotated[Small, Field(gt=0, le=100_000)]
_Term = Annotated[Number, Field(ge=0, le=100)]
_Rate = Annotated[Number, Field(ge=0.05, le=5)]


def _resistance(value: object) -> object:
    if not isinstance(value, str):
        return value
    if value.upper() not in RESISTANCES:
        raise ValueError(f"'{value}' is none of {', '.join(RESISTANCES)}, nor a list [A, B, C]")
    return tuple(RESISTANCES[value.upper()])


class _Vehicle(Settings):
    kind: Literal["coach", "empty-wagon", "loaded-wagon", "locomotive", "unit"]
    mass: Annotated[Number, Field(ge=0.1, le=2000)]
    length: Annotated[Number, Field(ge=2, le=500)]
    top_speed: Annotated[Number, Field(ge=5, le=500)]
    resistance: Annotated[tuple[_Term, _Term, _Term], BeforeValidator(_resistance)]
    rotating_mass: Annotated[Number, Field(ge=0, le=1)] | None = None
    axles: Annotated[list[_Size], Field(min_length=2, max_length=100)] | None = None
    overhang: _Size | None = None
    bogie_distance: _Size | None = None
    wheelbase: _Size | None = None
    force: _Size | None = None
    power: _Positive | None = None
    adhesive_mass: _Size | None = None
    effort: list[tuple[Annotated[Small, Field(ge=0)], Annotated[Small, Field(ge=0)]]] = []  # noqa: RUF012

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        axles = self.axle_places()
        if axles[0] < _END_GAP or axles[-1] > self.length - _END_GAP:
            raise ValueError(
                f"its axles reach from {axles[0]:g} to {axles[-1]:g} m, "
                f"which is not inside its length of {self.length:g} m"
            )
        if any(before >= after for before, after in pairwise(axles)):
            raise ValueError("each axle must lie further from the front than the one before")
        if any(before[0] >= after[0] for before, after in pairwise(self.effort)):
            raise ValueError("the speeds in effort must rise")
        given = (self.force, self.power, self.adhesive_mass)
        if not self.effort and any(given) and not (self.force and self.power):
            raise ValueError("traction needs both force and power, or else effort")
        if (self.adhesive_mass or 0) > self.mass:
            raise ValueError("adhesive_mass is more than its mass")
        return self

    def axle_places(self) -> tuple[float, ...]:
        if self.axles and not (self.overhang or self.bogie_distance or self.wheelbase):
            return tuple(self.axles)
        if self.axles or not (self.overhang and self.wheelbase):
            raise ValueError("give either axles, or overhang and wheelbase (and bogie_distance)")
        if self.bogie_distance:
            return on_bogies(self.overhang, self.bogie_distance, self.wheelbase)
        return (self.overhang, self.overhang + self.wheelbase)

    def build(self) -> Vehicle:
        traction = None
        if self.force or self.effort:
            adhesive_mass = self.adhesive_mass or self.mass
            traction = Traction(self.force, self.power, adhesive_mass, tuple(self.effort))
        rotating = ROTATING_MASS[self.kind] if self.rotating_mass is None else self.rotating_mass
        resistance = Resistance(*self.resistance)
        return Vehicle(
            self.mass,
            self.length,
            self.top_speed,
            self.axle_places(),
            resistance,
            rotating,
            traction,
        )


class _Train(Settings):
    vehicles: Annotated[list[str], Field(min_length=1)]
    service_brake: _Rate = Consist.service_brake
    emergency_brake: _Rate = Consist.emergency_brake
    acceleration: _Rate = Consist.acceleration
    band: Annotated[Number, Field(ge=0, le=20)] = Consist.band
    adhesion: Adhesion = Consist.adhesion
    signal_margin: Annotated[Number, Field(ge=1, le=90)] = Consist.signal_margin
    call_on_speed: Annotated[Number, Field(ge=1, le=100)] = Consist.call_on_speed
    shunt_speed: Annotated[Number, Field(ge=1, le=100)] = Consist.shunt_speed

    @model_validator(mode="after")
    def _brakes_in_order(self) -> Self:
        if self.emergency_brake < self.service_brake:
            raise ValueError(
                f"emergency_brake ({self.emergency_brake:g}) is weaker than "
                f"service_brake ({self.service_brake:g})"
            )
        return self


class _File(Settings):
    vehicles: dict[str, _Vehicle] | None = None
    trains: dict[str, _Train] | None = None


def read_trains(path: Path, problems: list[Problem]) -> dict[str, Consist]:
    """The trains that a file defines. What is wrong with it is added to `problems`."""
    try:
        document = read_yaml(path)
        document.check_format()
        file = document.validate(_File, without=("format",), warnings=problems)
    except InputError as error:
        problems.extend(error.problems)
        return {}
    stock = VEHICLES | {name: vehicle.build() for name, vehicle in (file.vehicles or {}).items()}
    trains = {}
    for name, train in (file.trains or {}).items():
        if vehicles := _vehicles(document, name, train, stock, problems):
            trains[name] = replace(Consist(vehicles), **train.model_dump(exclude={"vehicles"}))
    return trains


def _vehicles(
    document: Document, name: str, train: _Train, stock: dict[str, Vehicle], problems: list[Problem]
) -> tuple[Vehicle, ...]:
    """The train's vehicles from the front, or none if there is a problem."""
    known = len(problems)
    groups: list[tuple[int, Vehicle]] = []
    for index, text in enumerate(train.vehicles):
        match = None if text in stock else _GROUP.fullmatch(text)
        count, vehicle = (int(match[1] or 1), match[2]) if match else (1, text)
        if vehicle in stock:
            groups.append((count, stock[vehicle]))
        else:
            keys = ("trains", name, "vehicles", index)
            message = f"train {name} has an unknown vehicle '{vehicle}'"
            problems.append(document.problem(keys, message, suggest(vehicle, stock)))
    total = sum(count for count, _ in groups)
    if len(problems) == known and not 1 <= total <= MOST_VEHICLES:
        message = f"train {name} has {total} vehicles, and may have 1 to {MOST_VEHICLES}"
        problems.append(document.problem(("trains", name, "vehicles"), message))
    if name.split() != [name]:
        message = f"the name of train '{name}' must be one word, for steps to use it"
        problems.append(document.problem(("trains", name), message, "Join its words with -."))
    if len(problems) > known:
        return ()
    return tuple(vehicle for count, vehicle in groups for _ in range(count))
