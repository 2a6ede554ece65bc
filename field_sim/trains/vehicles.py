"""Vehicles and trains as plain, frozen data: tonnes, metres, km/h, kW and kN."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

MOST_VEHICLES = 99

Adhesion = Literal["curtius-kniffler", "kother", "none"]


class Resistance(NamedTuple):
    """a + b·v + c·v², in N for each kN of weight, with v in km/h."""

    a: float
    b: float
    c: float


# From Meisel (2020).
RESISTANCES = {
    "R": Resistance(1.35, 0.008, 0.00033),  # four-axle coaches
    "S": Resistance(1.9, 0, 0.00047),  # mixed coaches and wagons
    "M4": Resistance(1.8, 0.01, 0.00048),  # light four-axle coaches
    "M2": Resistance(1.5, 0, 0.00869),  # light two-axle coaches; c is as printed, and doubtful
    "U2": Resistance(1.9, 0, 0.00047),  # empty two-axle wagons
    "U4": Resistance(2, 0, 0.0008),  # empty four-axle wagons
    "T2": Resistance(1.7, 0.003, 0.00018),  # loaded two-axle wagons
    "T4": Resistance(1.3, 0, 0.00033),  # loaded four-axle wagons
}
ROTATING_MASS = {
    "coach": 0.06,
    "empty-wagon": 0.10,
    "loaded-wagon": 0.04,
    "locomotive": 0.20,
    "unit": 0.15,
}


@dataclass(frozen=True)
class Traction:
    force: float | None
    """The greatest tractive effort."""
    power: float | None
    """At the wheels. It limits the effort as the speed rises."""
    adhesive_mass: float
    """The mass on the driven axles."""
    effort: tuple[tuple[float, float], ...] = ()
    """A measured characteristic, as (speed, effort) by rising speed: one more limit."""


@dataclass(frozen=True)
class Vehicle:
    mass: float
    length: float
    top_speed: float
    axles: tuple[float, ...]
    """Each axle's distance from the front buffers, rising."""
    resistance: Resistance
    rotating_mass: float
    """As a share of the mass."""
    traction: Traction | None = None


def on_bogies(overhang: float, apart: float, wheelbase: float) -> tuple[float, ...]:
    """The axles of two bogies, the first of them centred `overhang` from the front."""
    centres = (overhang, overhang + apart)
    return tuple(centre + side * wheelbase / 2 for centre in centres for side in (-1, 1))


@dataclass(frozen=True)
class Consist:
    """A kind of train: its vehicles from the front, and how it is driven. Rates are in m/s²."""

    vehicles: tuple[Vehicle, ...]
    service_brake: float = 0.95
    """What the brake alone gives. Resistance and gradient act on top of it."""
    emergency_brake: float = 1.2
    acceleration: float = 1.0
    """The most that the driver asks for."""
    band: float = 4.0
    """The driver coasts from the limit until the speed is this many km/h below it."""
    adhesion: Adhesion = "curtius-kniffler"
    signal_margin: float = 10.0
    """How far short of a signal at stop the driver halts."""
    call_on_speed: float = 40.0
    shunt_speed: float = 30.0

    @cached_property
    def length(self) -> float:
        return sum(vehicle.length for vehicle in self.vehicles)

    @cached_property
    def mass(self) -> float:
        return sum(vehicle.mass for vehicle in self.vehicles)

    @cached_property
    def top_speed(self) -> float:
        return min(vehicle.top_speed for vehicle in self.vehicles)
