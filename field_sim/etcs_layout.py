"""What a station says about ETCS, as plain, frozen data. Metres, seconds and km/h."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

Release = int | Literal["calculated", "national"]


@dataclass(frozen=True)
class EndOfAuthority:
    """What holds for an authority that ends at a main signal."""

    danger_point: float = 0.0
    """How far beyond the signal it lies."""
    release_speed: Release = "calculated"


@dataclass(frozen=True)
class Balise:
    """A balise group in a plain section. Its nominal direction is that of rising chainage."""

    number: int
    section: str
    chainage: float


@dataclass(frozen=True)
class Etcs:
    default: EndOfAuthority = field(default_factory=EndOfAuthority)
    signals: Mapping[str, EndOfAuthority] = field(default_factory=dict)
    country: int = 1
    balises: tuple[Balise, ...] = ()
    """With none, groups are assumed near the ends of every plain section."""
    rbc_version: str = "3.6.0"
    radio_delay: float = 0.3
    contact_time: float | None = None
    contact_reaction: Literal["trip", "service-brake", "none"] = "service-brake"
    national: Mapping[str, Any] = field(default_factory=dict)
    """Checked, but kept as written: the braking model is loaded only for a supervised train."""
    brakes: Mapping[str, Any] = field(default_factory=dict)
    """Likewise, by the kind of train."""
