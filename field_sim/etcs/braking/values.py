"""The fixed values (A.3.1), the ceiling limits and the national values (A.3.2)."""

from dataclasses import dataclass
from typing import NamedTuple

from field_sim.etcs.braking.basics import KMH, BrakingError, Steps, X, clamp

G = 9.81
T_WARNING = 2.0
T_DRIVER = 4.0
M_ROTATING_MAX = 15.0
M_ROTATING_MIN = 2.0
A_EST2_MAX = 0.4
CONFIDENCE_LEVELS = (
    50.0,
    90.0,
    99.0,
    99.9,
    99.99,
    99.999,
    99.9999,
    99.99999,
    99.999999,
    99.9999999,
)
"""What M_NVEBCL can be, in per cent."""


def _ramp(speed: X, low: float, high: float, start: float, end: float) -> X:
    """From `low` to `high` as the speed goes from `start` to `end`, all four in km/h."""
    slope = (high - low) / (end - start)
    return clamp(speed * slope + (low - start * slope) * KMH, low * KMH, high * KMH)


def dv_ebi(speed: float) -> float:
    return _ramp(speed, 7.5, 15, 110, 210)


def dv_sbi(speed: float) -> float:
    return _ramp(speed, 5.5, 10, 110, 210)


def dv_warning(speed: float) -> float:
    return _ramp(speed, 4, 5, 110, 140)


def f41(speed: X) -> X:
    """The inaccuracy of the measured speed that SUBSET-041 allows."""
    return _ramp(speed, 2, 12, 30, 500)


class Speeds(NamedTuple):
    """The supervision limits at one place, as speeds."""

    permitted: float
    warning: float
    sbi: float
    ebi: float

    def lowest(self, other: "Speeds") -> "Speeds":
        return Speeds(*map(min, self, other))


def ceiling(speed: float) -> Speeds:
    """The limits over a constant permitted speed (3.13.9.2)."""
    return Speeds(speed, speed + dv_warning(speed), speed + dv_sbi(speed), speed + dv_ebi(speed))


_DEFAULT_KV = Steps.of(0.7)
_DEFAULT_KR = Steps.of(0.9)


@dataclass(frozen=True, slots=True)
class NationalValues:
    """The national values that bear on braking, under the standard's names, with its defaults."""

    q_nvsbtsmperm: bool = True
    """The service brake may be used in target speed monitoring."""
    q_nvguiperm: bool = False
    """The guidance curve may be used."""
    q_nvinhsmicperm: bool = False
    """The inaccuracy of the measured speed is not compensated."""
    q_nvemrrls: bool = False
    """The emergency brake is released with the service brake, not only at standstill."""
    q_nvlocacc: float = 12.0
    v_nvrel: float = 40 * KMH
    m_nvavadh: float = 0.0
    m_nvebcl: float = CONFIDENCE_LEVELS[-1]
    a_nvmaxredadh1: float = 1.0
    a_nvmaxredadh2: float = 0.7
    a_nvmaxredadh3: float = 0.7
    kv_freight: Steps = _DEFAULT_KV
    kv_passenger: Steps = _DEFAULT_KV
    kv_passenger_b: Steps | None = None
    """For trains that brake at `a_nvp23` or better; `kv_passenger` is then the value a."""
    a_nvp12: float | None = None
    a_nvp23: float | None = None
    kr: Steps = _DEFAULT_KR
    kt: float = 1.1

    def __post_init__(self) -> None:
        if self.m_nvebcl not in CONFIDENCE_LEVELS:
            levels = ", ".join(f"{level:.10g}" for level in CONFIDENCE_LEVELS)
            raise BrakingError(
                f"{self.m_nvebcl:.12g} % is not a confidence level",
                f"Use one of: {levels}.",
                "m_nvebcl",
            )
        if self.kv_passenger_b is not None and (
            self.a_nvp12 is None or self.a_nvp23 is None or self.a_nvp12 >= self.a_nvp23
        ):
            raise BrakingError(
                "A second passenger Kv needs the two decelerations that it lies between",
                "Give a_nvp12, and a higher a_nvp23.",
                "kv_passenger_b",
            )
