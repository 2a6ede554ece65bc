"""The blocks that the ETCS files share: brakes, national values, and tables of numbers.

Files use km/h; the model uses m/s.
"""

import math
from collections.abc import Container, Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from bench.base.errors import InputError, Problem
from bench.config.quantities import Duration, Flag, Number, Settings, Small
from bench.config.yamlfile import Document, read_yaml
from field_sim.etcs.braking.basics import KMH, BrakingError, Profile, Steps
from field_sim.etcs.braking.conversion import BrakePosition
from field_sim.etcs.braking.train import Gamma, Lambda, NormalService, TrainData
from field_sim.etcs.braking.values import NationalValues
from field_sim.numerals import parse_number

Keys = tuple[str | int, ...]
FARTHEST = 2_000_000

Speed = Annotated[Number, Field(ge=1, le=600)]
Metres = Annotated[Number, Field(ge=0, le=FARTHEST)]
Margin = Annotated[Number, Field(ge=0, le=5000)]
Time = Annotated[Duration, Field(le=300)]
Rate = Annotated[Number, Field(ge=0.01, le=5)]
_Factor = Annotated[Number, Field(ge=0.01, le=2)]
_Share = Annotated[Number, Field(ge=0.01, le=1)]


def _as_table(value: object) -> object:
    if isinstance(value, list):
        raise ValueError("one number, or a table such as {0: 1.0, 160: 0.9}, is needed here")
    return value if isinstance(value, dict) else {"0": value}


def _check_table(table: dict[str, float]) -> dict[str, float]:
    starts = [parse_number(key) for key in table]
    if not starts or starts[0] != 0:
        raise ValueError("the table must start at 0")
    for before, start in pairwise(starts):
        if not before < start <= FARTHEST:
            reason = f"{start:g} follows {before:g}" if start <= before else f"{start:g} is too far"
            raise ValueError(f"the table must rise from 0 to at most {FARTHEST}, but {reason}")
    return table


_TABLE, _RISING = BeforeValidator(_as_table), AfterValidator(_check_table)
# A table is one number, or {start: value}. Brake models have up to 7 steps, corrections up to 5.
Rates = Annotated[dict[str, Rate], Field(max_length=7), _TABLE, _RISING]
Factors = Annotated[dict[str, _Factor], Field(max_length=5), _TABLE, _RISING]
Dry = Annotated[dict[str, _Factor], Field(max_length=7), _TABLE, _RISING]
Wet = Annotated[dict[str, _Share], Field(max_length=7), _TABLE, _RISING]
Kn = Annotated[
    dict[str, Annotated[Number, Field(ge=0, le=10)]], Field(max_length=5), _TABLE, _RISING
]
Gradients = Annotated[dict[str, Annotated[Number, Field(ge=-254, le=254)]], _TABLE, _RISING]
SpeedLimits = Annotated[dict[str, Speed], _TABLE, _RISING]


def _no_cap(value: object) -> object:
    return None if str(value).casefold() == "none" else value


_Cap = Annotated[Rate | None, BeforeValidator(_no_cap)]


def steps(table: dict[str, float], unit: float = KMH) -> Steps:
    return Steps(tuple(table.values()), tuple(parse_number(key) * unit for key in table)[1:])


def profile(table: dict[str, float], unit: float = 1.0) -> Profile:
    return Profile.of((parse_number(key), value * unit) for key, value in table.items())


class GammaSettings(Settings):
    emergency: Rates
    service: Rates
    emergency_build_up: Time
    service_build_up: Time
    kdry: Dry | None = None
    kdry_by_confidence: dict[Small, Dry] | None = None
    kwet: Wet

    def build(self) -> Gamma:
        if (self.kdry is None) == (self.kdry_by_confidence is None):
            message = "Gamma brakes need either kdry or kdry_by_confidence"
            raise BrakingError(message, "Give one of the two.", "gamma")
        levels = {level: steps(table) for level, table in (self.kdry_by_confidence or {}).items()}
        return Gamma(
            steps(self.emergency),
            steps(self.service),
            self.emergency_build_up,
            self.service_build_up,
            steps(self.kdry) if self.kdry else levels,
            steps(self.kwet),
        )


class NormalServiceSettings(Settings):
    models: list[Rates]
    a_sb01: Rate = math.inf
    a_sb12: Rate = math.inf
    kn_uphill: Kn = Field(default={"0": 0.0})
    kn_downhill: Kn = Field(default={"0": 0.0})

    def build(self) -> NormalService:
        models = tuple(map(steps, self.models))
        up, down = steps(self.kn_uphill), steps(self.kn_downhill)
        return NormalService(models, self.a_sb01, self.a_sb12, up, down)


class BrakeSettings(Settings):
    """A train's data for ETCS, less its length and top speed."""

    position: BrakePosition
    percentage: Small | None = Field(default=None, alias="lambda")
    service_build_up: Time | None = None
    gamma: GammaSettings | None = None
    rotating_mass: Annotated[Number, Field(ge=0, le=100)] | None = None
    service_brake_interface: Flag = True
    traction_cut_off_interface: Flag = False
    traction_cut_off: Time = 0.0
    adhesion_independent_brake: Flag = False
    normal_service: NormalServiceSettings | None = None

    def build(self, length: float, max_speed: float) -> TrainData:
        """`max_speed` is in m/s."""
        brakes: Lambda | Gamma
        if self.percentage is not None and self.gamma is None:
            brakes = Lambda(self.percentage, self.service_build_up)
        elif self.gamma is not None and self.percentage is None:
            if self.service_build_up is not None:
                message = "This service_build_up is for a lambda train"
                raise BrakingError(message, "Keep the one under gamma.", "service_build_up")
            brakes = self.gamma.build()
        else:
            raise BrakingError("A train needs either lambda or gamma", "Give one of the two.")
        return TrainData(
            length,
            max_speed,
            self.position,
            brakes,
            self.rotating_mass,
            self.service_brake_interface,
            self.traction_cut_off_interface,
            self.traction_cut_off,
            self.adhesion_independent_brake,
            self.normal_service.build() if self.normal_service else None,
        )


class NationalSettings(Settings):
    """Only the keys given are used: the defaults are those of `NationalValues`."""

    name: str = ""
    q_nvsbtsmperm: Flag = False
    q_nvguiperm: Flag = False
    q_nvinhsmicperm: Flag = False
    q_nvemrrls: Flag = False
    q_nvlocacc: Annotated[Number, Field(ge=0, le=63)] = 0
    v_nvrel: Annotated[Number, Field(ge=0, le=600)] = 0
    m_nvavadh: Annotated[Number, Field(ge=0, le=1)] = 0
    m_nvebcl: Small = 0
    a_nvmaxredadh1: _Cap = None
    a_nvmaxredadh2: _Cap = None
    a_nvmaxredadh3: _Cap = None
    kv_freight: Factors = Field(default={})
    kv_passenger: Factors = Field(default={})
    kv_passenger_b: Factors = Field(default={})
    a_nvp12: Rate = 0
    a_nvp23: Rate = 0
    kr: Factors = Field(default={})
    kt: _Factor = 0

    def build(self) -> NationalValues:
        given: dict[str, Any] = {}
        for key in self.model_fields_set - {"name"}:
            value = getattr(self, key)
            if isinstance(value, dict):
                value = steps(value, 1.0 if key == "kr" else KMH)
            elif key == "v_nvrel":
                value *= KMH
            given[key] = math.inf if value is None else value
        return NationalValues(**given)


def read_national(path: Path) -> tuple[str, NationalValues]:
    """A file of national values, and its name."""
    document = read_yaml(path)
    document.check_format()
    settings = document.validate(NationalSettings, without=["format"])
    with located(document):
        return settings.name or path.stem, settings.build()


def national_in(document: Document, key: str) -> tuple[str, NationalValues]:
    """The national values under `key`: a block, the name of a file, or `default`."""
    given = document.data.get(key)
    if given in (None, "default"):
        return "default", NationalValues()
    if isinstance(given, str):
        return read_national(document.path.parent / given)
    settings = document.validate(NationalSettings, (key,))
    with located(document, (key,)):
        return settings.name or key, settings.build()


@contextmanager
def located(
    document: Document | None, at: Keys = (), prefix: str = "", typed: Container[str] = ()
) -> Iterator[None]:
    """Report the model's errors as input errors, at the line of the value that they name.

    A key in `typed` was given on the command line, so no line of the file is at fault.
    """
    try:
        yield
    except BrakingError as error:
        message = prefix + error.message[0].lower() + error.message[1:]
        if document is None or error.subject in typed:
            raise InputError(Problem("", None, message, error.remedy)) from None
        found = [keys for keys in _paths(document.data, ()) if keys[-1] == error.subject]
        inside = [keys for keys in found if keys[: len(at)] == at]
        if not inside and error.subject == "gradients":
            inside = found
        keys = min(inside, key=len, default=at)
        raise InputError(document.problem(keys, message, error.remedy)) from None


def _paths(data: object, at: Sequence[str]) -> Iterator[Keys]:
    if isinstance(data, dict):
        for key, value in data.items():
            yield (*at, key)
            yield from _paths(value, (*at, key))
