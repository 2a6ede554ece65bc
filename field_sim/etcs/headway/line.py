"""A line in one direction, the classes of train on it, and the ways to keep them apart."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from field_sim.etcs.braking.basics import Profile
from field_sim.etcs.braking.model import Track
from field_sim.etcs.braking.supervision import odometry_error
from field_sim.etcs.braking.train import TrainData
from field_sim.etcs.braking.values import NationalValues
from field_sim.trains.vehicles import Consist

System = Literal["lineside", "level2", "level2-added", "moving"]
SYSTEMS: tuple[System, ...] = ("lineside", "level2", "level2-added", "moving")


class Times(NamedTuple):
    """The fixed parts of a blocking time. The defaults are assumed."""

    setup: float = 6.0
    """From a block being free to its route being set."""
    sighting: float = 12.0
    """Lineside only: how long before a signal the driver must see it clear."""
    release: float = 3.0
    """From the tail passing the clearing point to the block being free."""
    radio: float = 3.0
    """ETCS only: for an authority to reach the train."""
    report: float = 6.0
    """Moving block only: the greatest age of a position report when it is used."""


@dataclass(frozen=True)
class Line:
    signals: tuple[float, ...]
    """Rising. The stretch that is studied runs from the first to the last."""
    speeds: Profile
    track: Track = Track()  # noqa: RUF009 (frozen)
    national: NationalValues = NationalValues()  # noqa: RUF009 (frozen)
    added: tuple[float, ...] = ()
    """Further block boundaries, for Level 2 only."""
    lineside_speeds: Profile | None = None
    """Where they differ: a signalled speed holds from the signal, and under ETCS from the point."""
    overlap: float = 50.0
    """Kept clear beyond each signal or end of authority. Its end is the supervised location."""
    braking_distance: float = 1000.0
    """The least distance at which a lineside signal is announced."""
    balise_spacing: float = 500.0
    times: Times = Times()  # noqa: RUF009 (frozen)

    @property
    def position_error(self) -> float:
        """The error just before a balise group. It is taken everywhere."""
        return odometry_error(self.balise_spacing)


@dataclass(frozen=True)
class Service:
    """A class of train."""

    name: str
    consist: Consist
    data: TrainData
    deceleration: float = 0.5
    """How the driver brakes for a platform or a lower speed."""
    stops: tuple[tuple[float, float], ...] = ()
    """Where the front stands, and for how long."""
