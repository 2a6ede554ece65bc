"""The fastest run of a train that has the line to itself."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from field_sim.etcs.braking.basics import KMH, Array, BrakingError, Profile
from field_sim.etcs.braking.limits import SpeedTarget, TargetCurves
from field_sim.etcs.braking.model import BrakingModel
from field_sim.etcs.headway.line import Line, Service
from field_sim.trains.forces import Forces

_STEP = 10.0
_RUN_UP = 5000.0
"""How far before the first signal a train starts, already at its permitted speed."""
_FAR = 1e6
_NEAR_A_STOP = (-5, -2, -0.5, 0, 0.5, 2, 5)


@dataclass(frozen=True)
class Run:
    """Samples of the train's front. A stop has two, for arrival and departure.

    Time 0 is when the front leaves the first signal behind.
    """

    positions: Array
    speeds: Array
    accelerations: Array
    times: Array

    def reaches(self, positions: Array) -> Array:
        """When the front first gets to each position."""
        return self._time(positions, np.searchsorted(self.positions, positions, "left"))

    def passes(self, positions: Array) -> Array:
        """When the front gets beyond each position."""
        return self._time(positions, np.searchsorted(self.positions, positions, "right"))

    def _time(self, positions: Array, after: "np.typing.NDArray[np.intp]") -> Array:
        start, end = self.positions[after - 1], self.positions[after]
        share = (positions - start) / (end - start)
        return self.times[after - 1] + share * (self.times[after] - self.times[after - 1])


def run(line: Line, service: Service, model: BrakingModel | None) -> Run:
    """With a `model` the train is supervised, and also keeps below P before each lower speed."""
    given = line.speeds if model or not line.lineside_speeds else line.lineside_speeds
    error = line.position_error if model else 0.0
    length, top = service.data.length, service.data.max_speed
    held = given.under_train(length + error)
    profile = Profile(held.starts, tuple(min(speed, top) for speed in held.values))

    first = line.signals[0] - _RUN_UP
    last = line.signals[-1] + line.overlap + length + line.position_error + _STEP
    stops = dict(service.stops)
    marks = [*profile.starts, *(stop + near for stop in stops for near in _NEAR_A_STOP)]
    grid = np.union1d(np.arange(first, last + _STEP, _STEP), [m for m in marks if first < m < last])

    limit = np.array([min(profile(x), profile(x - 1e-6)) for x in grid.tolist()])
    limit[np.isin(grid, list(stops))] = 0
    for start, (before, after) in zip(profile.starts[1:], pairwise(profile.values), strict=True):
        if after < before:
            lower = np.sqrt(after**2 + 2 * service.deceleration * np.maximum(start - grid, 0))
            if model:
                curves = TargetCurves(model, SpeedTarget(start, after))
                curves.require(before)
                falling = np.linspace(top, after, 200)
                permitted = curves.limits(falling, 0.0, error).permitted
                known = np.isfinite(permitted)
                lower = np.minimum(lower, np.interp(grid, permitted[known], falling[known]))
            limit = np.where(grid <= start, np.minimum(limit, lower), limit)
    for stop in stops:
        braking = np.sqrt(2 * service.deceleration * np.maximum(stop - grid, 0))
        limit = np.where(grid <= stop, np.minimum(limit, braking), limit)

    speeds = _drive(service, grid, limit, _mean_gradients(line.track.gradients, grid, length))
    return _timed(grid, speeds, stops, line.signals[0])


def _mean_gradients(gradients: Profile, grid: Array, length: float) -> Array:
    """The mean gradient under the train, halfway between each two points of the grid."""
    edges = np.array(
        [gradients.starts[0] - _FAR, *gradients.starts[1:], gradients.starts[-1] + _FAR]
    )
    edges[0], edges[-1] = min(edges[0], grid[0] - _FAR), max(edges[-1], grid[-1])
    heights = np.concatenate(([0.0], np.cumsum(np.diff(edges) * gradients.values)))
    fronts = (grid[1:] + grid[:-1]) / 2
    return (np.interp(fronts, edges, heights) - np.interp(fronts - length, edges, heights)) / length


def _drive(service: Service, grid: Array, limit: Array, gradients: Array) -> Array:
    """Full power, held down to `limit`."""
    forces, most = Forces(service.consist), service.consist.acceleration

    def gain(speed: float, gradient: float, distance: float) -> float:
        return 2 * distance * min(forces.pull(speed) + forces.coasting(speed, gradient), most)

    speeds = [float(limit[0])]
    steps = zip(pairwise(grid.tolist()), limit[1:].tolist(), gradients.tolist(), strict=True)
    for (start, end), allowed, gradient in steps:
        square = speeds[-1] ** 2
        halfway = math.sqrt(max(square + gain(speeds[-1], gradient, (end - start) / 2), 0))
        square += gain(halfway, gradient, end - start)
        if square <= 0 and (allowed > 0 or speeds[-1] == 0):
            raise BrakingError(
                f"The train stalls at {start:.0f} m, on a gradient of {gradient:.1f} ‰",
                "Give it more traction or less mass.",
            )
        speeds.append(min(math.sqrt(max(square, 0)), allowed))
    return np.array(speeds)


def _timed(grid: Array, speeds: Array, stops: dict[float, float], origin: float) -> Run:
    # The train holds its speed before and after the grid, so any position has a time.
    grid = np.concatenate(([grid[0] - _FAR], grid, [grid[-1] + _FAR]))
    speeds = np.concatenate((speeds[:1], speeds, speeds[-1:]))
    counts = 1 + np.isin(grid, list(stops))
    positions, speeds = np.repeat(grid, counts), np.repeat(speeds, counts)
    distances = np.diff(positions)
    durations = 2 * distances / np.maximum(speeds[1:] + speeds[:-1], 1e-6 * KMH)
    standing = distances == 0
    durations[standing] = [stops[position] for position in positions[1:][standing]]
    accelerations = np.append(np.diff(speeds) / np.maximum(durations, 1e-9), 0.0)
    times = np.concatenate(([0.0], np.cumsum(durations)))
    start = Run(positions, speeds, accelerations, times).passes(np.array([origin]))
    return Run(positions, speeds, accelerations, times - start)
