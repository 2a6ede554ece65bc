"""Blocking times under each system, and the headways that follow from them."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from field_sim.etcs.braking.basics import Array
from field_sim.etcs.braking.limits import Stop, TargetCurves
from field_sim.etcs.braking.model import BrakingModel
from field_sim.etcs.headway.line import Line, Service, System
from field_sim.etcs.headway.running import Run, run

_MOVING_STEP = 25.0
_AT_A_SIGNAL = 50.0
"""A train that stops within this many metres before a signal departs from it."""


class Blocks(NamedTuple):
    """Where each block starts and ends. Moving block is a row of blocks with no length."""

    starts: Array
    ends: Array


@dataclass(frozen=True)
class Stairway:
    """When one train needs each block, and when it has given it back, on its run's clock."""

    service: Service
    run: Run
    blocks: Blocks
    needed: Array
    released: Array

    @property
    def running_time(self) -> float:
        return float(self.run.reaches(self.blocks.ends[-1:])[0])


class Headway(NamedTuple):
    seconds: float
    """Between the two fronts leaving the first signal."""
    block: int
    """The index of the block that decides it; of equals, the first."""


def blocks_of(line: Line, system: System, services: Sequence[Service]) -> Blocks:
    if system != "moving":
        edges = np.union1d(line.signals, line.added if system == "level2-added" else ())
        return Blocks(edges[:-1], edges[1:])
    first, last = line.signals[0], line.signals[-1]
    # Track that a standing train only just holds is held for all of its dwell time.
    behind = line.overlap + line.position_error - 1e-3
    held = [at - one.data.length - behind for one in services for at, _ in one.stops]
    marks = [last, *line.signals, *line.added, *(at for at in held if first < at < last)]
    points = np.union1d(np.arange(first, last, _MOVING_STEP), marks)
    return Blocks(points, points)


def stairway(line: Line, system: System, service: Service, blocks: Blocks) -> Stairway:
    """A block is needed from when its being taken would first be shown to the driver."""
    times = line.times
    cleared = blocks.ends + line.overlap + service.data.length
    release = times.release
    if system == "lineside":
        journey = run(line, service, None)
        warned = journey.reaches(np.array([_announced_at(line, at) for at in blocks.starts]))
        warned = np.maximum(warned, _departures(line, service, journey, blocks))
        needed = warned - times.sighting - times.setup
    else:
        model = BrakingModel(service.data, line.track, line.national)
        journey = run(line, service, model)
        starts = zip(
            blocks.starts.tolist(), _departures(line, service, journey, blocks), strict=True
        )
        warned = np.array([_indicated(line, model, journey, at, since) for at, since in starts])
        needed = warned - times.radio - times.setup
    if system == "moving":
        # No track circuit sees the tail: the train reports where it safely is.
        cleared, release = cleared + line.position_error, release + times.report
    return Stairway(service, journey, blocks, needed, journey.passes(cleared) + release)


def headway(first: Stairway, second: Stairway) -> Headway:
    overlaps = first.released - second.needed
    longest = float(overlaps.max())
    return Headway(longest, int(np.argmax(overlaps > longest - 1e-6)))


def _departures(line: Line, service: Service, journey: Run, blocks: Blocks) -> Array:
    """For each block, when the train last leaves a signal before it. Until then it needs none."""
    times = np.full(len(blocks.starts), -np.inf)
    for stop, _ in sorted(service.stops):
        if any(0 <= signal - stop <= _AT_A_SIGNAL for signal in line.signals):
            times[blocks.starts >= stop] = journey.times[journey.positions == stop][-1]
    return times


def _announced_at(line: Line, signal: float) -> float:
    """The last signal a braking distance or more before `signal`, or else a distant signal."""
    latest = signal - line.braking_distance
    index = bisect_right(line.signals, latest + 1e-6)
    return line.signals[index - 1] if index else latest


def _indicated(line: Line, model: BrakingModel, journey: Run, end: float, since: float) -> float:
    """When, from `since` on, the train is first beyond the limit I of an authority to `end`."""
    curves, error = TargetCurves(model, Stop(end, end + line.overlap)), line.position_error
    worst = float(journey.speeds.max()), float(journey.accelerations.max())
    earliest = curves.limits(*worst, error).indication
    # The window starts before the limit whatever the speed, and ends beyond it.
    low = max(int(np.searchsorted(journey.positions, earliest)) - 1, 0)
    low = max(low, int(np.searchsorted(journey.times, since, "right")) - 1)
    high = int(np.searchsorted(journey.positions, end, "right")) + 1
    speeds, accelerations = journey.speeds[low:high], journey.accelerations[low:high]
    beyond = journey.positions[low:high] - curves.limits(speeds, accelerations, error).indication
    index = int(np.argmax(beyond > 0))
    curves.require(float(speeds[index]), float(accelerations[index]))
    around = slice(max(index - 1, 0), index + 1)
    return float(np.interp(0.0, beyond[around], journey.times[low:high][around]))
