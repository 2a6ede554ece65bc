"""A train's speed over distance, thinned to the samples that a plot needs."""

from typing import TYPE_CHECKING

from field_sim.changes import Note
from field_sim.trains.driver import Control
from field_sim.trains.forces import KMH

if TYPE_CHECKING:
    from field_sim.trains.train import Train

_SPEED_STEP = 3.0
"""km/h by which a line may change between two samples."""
_DISTANCE_STEP = 200.0


class Tachograph:
    def __init__(self, origin: float) -> None:
        self._origin = origin
        self._mode = ""
        self._distance = 0.0
        self._speeds: dict[str, float] = {}
        self._skipped: Note | None = None
        self._skipped_speeds: dict[str, float] = {}

    def sample(self, now: float, train: "Train", control: Control) -> None:
        mode = _mode(train, control)
        distance = train.body.head - self._origin
        speeds = {
            name: round(speed * KMH, 1)
            for name, speed in (("speed", train.speed), *control.curves.items())
        }
        place = {"distance": round(distance, 1), "chainage": round(train.chainage, 1)}
        note = Note(now, "tachogram", {"train": train.number, **place, "mode": mode, **speeds})
        if (
            mode == self._mode
            and distance - self._distance < _DISTANCE_STEP
            and not _apart(speeds, self._speeds)
        ):
            self._skipped, self._skipped_speeds = note, speeds
            return
        if self._skipped and _apart(speeds, self._skipped_speeds):
            # A line jumped: without the sample before, it would be drawn as a slope.
            train.field.emit(self._skipped._replace(time=now))
        train.field.emit(note)
        self._mode, self._distance, self._speeds, self._skipped = mode, distance, speeds, None


def _apart(one: dict[str, float], other: dict[str, float]) -> bool:
    return one.keys() != other.keys() or any(abs(one[k] - other[k]) >= _SPEED_STEP for k in one)


def _mode(train: "Train", control: Control) -> str:
    if train.state != "running":
        return train.state
    if control.emergency:
        return "emergency"
    return "brake" if control.brake else "power" if control.traction else "coast"
