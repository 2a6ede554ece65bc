"""What the on-board unit knows of its train."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from field_sim.etcs.braking import conversion
from field_sim.etcs.braking.basics import BrakingError, Steps, combine
from field_sim.etcs.braking.conversion import BrakePosition, BuildUp
from field_sim.etcs.braking.values import NationalValues


@dataclass(frozen=True, slots=True)
class Lambda:
    """Brakes given by a brake percentage."""

    percentage: float
    service_build_up: float | None = None
    """A justified time to a stop, shorter than the conversion model's (A.3.9.6)."""


@dataclass(frozen=True, slots=True)
class Gamma:
    """Brakes given by their decelerations and build-up times."""

    emergency: Steps
    service: Steps
    emergency_build_up: float
    service_build_up: float
    kdry: Steps | Mapping[float, Steps]
    """For every confidence level alike, or by the level in per cent."""
    kwet: Steps


@dataclass(frozen=True, slots=True)
class NormalService:
    """The gentle braking that the guidance curve is drawn for."""

    models: tuple[Steps, ...]
    """One, or three that the full service deceleration chooses between."""
    a_sb01: float = math.inf
    a_sb12: float = math.inf
    kn_uphill: Steps = Steps.of(0.0)  # noqa: RUF009 (frozen)
    kn_downhill: Steps = Steps.of(0.0)  # noqa: RUF009 (frozen)

    def __post_init__(self) -> None:
        if len(self.models) != 1 and not (
            len(self.models) == 3 and self.a_sb01 <= self.a_sb12 < math.inf
        ):
            raise BrakingError(
                "The normal service brake has one model, or three",
                "With three, give a_sb01 and an a_sb12 that is no lower.",
                "normal_service",
            )

    def model(self, full_service: float) -> Steps:
        if len(self.models) == 1 or full_service <= self.a_sb01:
            return self.models[0]
        return self.models[1 if full_service <= self.a_sb12 else 2]


@dataclass(frozen=True, slots=True)
class TrainData:
    length: float
    max_speed: float
    position: BrakePosition
    brakes: Lambda | Gamma
    rotating_mass: float | None = None
    """In per cent. If unknown, the worse of 2 and 15 is taken on each gradient."""
    service_brake_interface: bool = True
    traction_cut_off_interface: bool = False
    traction_cut_off: float = 0.0
    adhesion_independent_brake: bool = False
    normal_service: NormalService | None = None

    def __post_init__(self) -> None:
        if not 0 < self.length < math.inf:
            raise BrakingError("The train's length must be above 0", subject="length")
        if not 0 < self.max_speed < math.inf:
            raise BrakingError("The train's top speed must be above 0", subject="max_speed")
        if isinstance(self.brakes, Lambda):
            conversion.check_validity(
                self.brakes.percentage, self.length, self.position, self.max_speed
            )
            longest = conversion.service_build_up(self.length, self.position).to_stop
            if (self.brakes.service_build_up or 0) > longest:
                raise BrakingError(
                    f"The service build-up time is longer than the model's {longest:.2f} s",
                    "A lambda train may only have a shorter one.",
                    "service_build_up",
                )


@dataclass(frozen=True, slots=True)
class Brakes:
    """A train's brakes under a set of national values (3.13.6.2 and 3.13.6.3)."""

    emergency: Steps
    safe: Steps
    service: Steps
    t_be: BuildUp
    t_bs: BuildUp
    reduced_adhesion_cap: float


def brakes_of(train: TrainData, national: NationalValues) -> Brakes:
    if train.position != "passenger-p":
        cap = national.a_nvmaxredadh3
    elif train.adhesion_independent_brake:
        cap = national.a_nvmaxredadh1
    else:
        cap = national.a_nvmaxredadh2
    if isinstance(train.brakes, Gamma):
        return _gamma(train.brakes, national, cap)
    return _lambda(train, train.brakes, national, cap)


def _gamma(brakes: Gamma, national: NationalValues, cap: float) -> Brakes:
    kdry = brakes.kdry if isinstance(brakes.kdry, Steps) else brakes.kdry.get(national.m_nvebcl)
    if kdry is None:
        raise BrakingError(
            f"The train has no Kdry for the confidence level {national.m_nvebcl:.10g} %",
            "Add that level, or change m_nvebcl.",
            "kdry_by_confidence",
        )
    safe = combine(
        lambda nominal, dry, wet: nominal * dry * (wet + national.m_nvavadh * (1 - wet)),
        brakes.emergency,
        kdry,
        brakes.kwet,
    )
    t_be = BuildUp(brakes.emergency_build_up, brakes.emergency_build_up)
    t_bs = BuildUp(brakes.service_build_up, brakes.service_build_up)
    return Brakes(brakes.emergency, safe, brakes.service, t_be, t_bs, cap)


def _lambda(train: TrainData, brakes: Lambda, national: NationalValues, cap: float) -> Brakes:
    emergency = conversion.deceleration(brakes.percentage)
    service = emergency
    if brakes.percentage > conversion.SERVICE_LAMBDA_CAP:
        service = conversion.deceleration(conversion.SERVICE_LAMBDA_CAP)
    kr = national.kr(train.length)
    safe = combine(
        lambda nominal, kv: nominal * kv * kr, emergency, _kv(train, emergency, national)
    )
    basic = conversion.emergency_build_up(train.length, train.position)
    t_be = BuildUp(basic.to_stop * national.kt, basic.to_speed * national.kt)
    t_bs = conversion.service_build_up(train.length, train.position)
    if brakes.service_build_up is not None:
        kto = t_bs.to_speed / t_bs.to_stop
        t_bs = BuildUp(brakes.service_build_up, brakes.service_build_up * kto)
    return Brakes(emergency, safe, service, t_be, t_bs, cap)


def _kv(train: TrainData, emergency: Steps, national: NationalValues) -> Steps:
    """Kv_int for this train (3.13.6.2.1.8)."""
    if train.position != "passenger-p":
        return national.kv_freight
    low, high = national.a_nvp12, national.a_nvp23
    if national.kv_passenger_b is None or low is None or high is None:
        return national.kv_passenger
    lowers = (0.0, *emergency.bounds)
    best = max(a for a, v in zip(emergency.values, lowers, strict=True) if v < train.max_speed)
    share = min(max((best - low) / (high - low), 0.0), 1.0)
    return combine(lambda a, b: a + share * (b - a), national.kv_passenger, national.kv_passenger_b)
