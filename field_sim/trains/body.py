"""Where a train's vehicles and axles are on the track.

Places are read on the train's *odometer*: metres along its path, rising the way that it faces.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from field_sim.layout import END
from field_sim.topology import Run, Track
from field_sim.trains.vehicles import Vehicle

_FAR = 100_000.0


class Leg(NamedTuple):
    """One run of a train's path, and the odometer reading at which it starts."""

    start: float
    run: Run
    point: str = ""
    """The point whose blades are at `start`."""

    @property
    def end(self) -> float:
        return self.start + self.run.track.length

    @property
    def section(self) -> str:
        return self.run.track.section

    def chainage(self, odometer: float) -> float:
        return self.run.chainage(odometer - self.start)


def outside(run: Run) -> Run:
    """The line beyond the edge of the model, in which `run` ends. Its section is END."""
    edge = run.chainage(run.track.length)
    return Run(Track(END, _FAR, edge if run.up else edge - _FAR), run.up)


@dataclass
class Joint:
    """A border between two sections, somewhere under the train."""

    at: float
    behind: str
    ahead: str
    passed: int = 0
    """How many axles have crossed. Occupancy follows from this count, never from rounding."""


class Body:
    """`legs` run from the one under the tail to the one under the head."""

    def __init__(
        self, lengths: list[float], axles: list[float], head: float, legs: list[Leg]
    ) -> None:
        self.lengths = lengths
        """Of each vehicle, from the head."""
        self.axles = axles
        """Each axle's distance behind the head."""
        self.length = sum(lengths)
        self.head = head
        self.legs: list[Leg] = []
        self.joints: list[Joint] = []
        for leg in legs:
            self.extend(leg)
        for joint in self.joints:
            joint.passed = sum(head - axle > joint.at for axle in axles)

    @classmethod
    def of(cls, vehicles: tuple[Vehicle, ...], head: float, legs: list[Leg]) -> "Body":
        axles, front = [], 0.0
        for vehicle in vehicles:
            axles += [front + axle for axle in vehicle.axles]
            front += vehicle.length
        return cls([vehicle.length for vehicle in vehicles], axles, head, legs)

    @property
    def tail(self) -> float:
        return self.head - self.length

    def extend(self, leg: Leg) -> None:
        """The head has come onto `leg`."""
        if self.legs and self.legs[-1].section != leg.section:
            self.joints.append(Joint(leg.start, self.legs[-1].section, leg.section))
        self.legs.append(leg)

    def shorten(self) -> None:
        """The tail has left the hindmost leg."""
        if self.legs.pop(0).section != self.legs[0].section:
            self.joints.pop(0)

    def axle_counts(self) -> list[tuple[str, int]]:
        """Each section under the body, from the tail, with the number of axles in it."""
        names = [self.legs[0].section, *(joint.ahead for joint in self.joints)]
        beyond = [len(self.axles), *(joint.passed for joint in self.joints), 0]
        return [(name, beyond[i] - beyond[i + 1]) for i, name in enumerate(names)]

    def sections(self) -> list[str]:
        """The sections from the first axle to the last."""
        counts = self.axle_counts()
        held = [i for i, (_, axles) in enumerate(counts) if axles]
        return [name for name, _ in reversed(counts[held[0] : held[-1] + 1]) if name != END]

    def spans(self, front: float, back: float) -> Iterator[tuple[Track, float, float]]:
        """What lies between two odometer readings: each track, from and to its lower end."""
        for start, (track, up), _ in self.legs:
            near, far = max(back - start, 0.0), min(front - start, track.length)
            if near < far:
                yield (track, near, far) if up else (track, track.length - far, track.length - near)

    def movables(self) -> set[str]:
        """The points whose blades are under the body, and the derailers under it."""
        under = {leg.point for leg in self.legs[1:] if leg.point}
        for track, low, high in self.spans(self.head, self.tail):
            under.update(name for at, name in track.derailers if low < at < high)
        return under

    def turn(self) -> None:
        """Make the tail the head. The odometer reads on from where it stood."""
        mirror = self.head + self.tail
        points = [*(leg.point for leg in self.legs[1:]), ""]
        legs, joints = self.legs, self.joints
        self.legs, self.joints = [], []
        for leg, point in zip(reversed(legs), reversed(points), strict=True):
            self.extend(Leg(mirror - leg.end, leg.run.back, point))
        for joint, before in zip(self.joints, reversed(joints), strict=True):
            joint.passed = len(self.axles) - before.passed
        self.axles = [self.length - axle for axle in reversed(self.axles)]
        self.lengths.reverse()

    def split(self, vehicles: int) -> tuple["Body", "Body"]:
        """The first `vehicles`, and the rest."""
        cut = sum(self.lengths[:vehicles])
        count = sum(axle < cut for axle in self.axles)
        middle = self.head - cut
        front_legs = [leg for leg in self.legs if leg.end > middle]
        rear_legs = [leg for leg in self.legs if leg.start < middle]
        front = Body(self.lengths[:vehicles], self.axles[:count], self.head, front_legs)
        rear_axles = [axle - cut for axle in self.axles[count:]]
        rear = Body(self.lengths[vehicles:], rear_axles, middle, rear_legs)
        passed = {joint.at: joint.passed for joint in self.joints}
        for joint in front.joints:
            joint.passed = min(passed[joint.at], count)
        for joint in rear.joints:
            joint.passed = max(passed[joint.at] - count, 0)
        return front, rear
