"""The terms of the equation of motion, after Meisel (2020).

    a = (traction − brake − vehicle resistance − track resistance) / (m · (1 + ρ))

Specific resistances are in N for each kN of weight, which is per mille.
"""

import math
from collections import Counter
from itertools import pairwise

from field_sim.trains.vehicles import Adhesion, Consist, Traction

G = 9.81
KMH = 3.6
"""One m/s, in km/h."""

_ADHESION = {
    "curtius-kniffler": (7500, 44, 161),
    "kother": (9000, 42, 116),
    "none": (0, 1, math.inf),
}


def adhesion(formula: Adhesion, speed_kmh: float) -> float:
    """The most that the wheels can transmit, in N for each kN on them."""
    numerator, offset, floor = _ADHESION[formula]
    return numerator / (speed_kmh + offset) + floor


def curve_resistance(radius: float) -> float:
    """Röckl's formula. It has a pole at 30 m, so tighter curves count as 50 m."""
    return 650 / (radius - 55) if radius >= 300 else 500 / (max(radius, 50) - 30)


def tunnel_resistance(tracks: float) -> float:
    return 2.0 if tracks < 2 else 1.0


def tractive_effort(traction: Traction, formula: Adhesion, speed: float) -> float:
    """The effort in kN at `speed` m/s: the least that force, power and adhesion allow."""
    speed_kmh = speed * KMH
    effort = adhesion(formula, speed_kmh) * traction.adhesive_mass * G / 1000
    if traction.force:
        effort = min(effort, traction.force)
    if traction.power and speed > 0:
        effort = min(effort, traction.power / speed)
    if traction.effort:
        effort = min(effort, _interpolate(traction.effort, speed_kmh))
    return effort


def _interpolate(table: tuple[tuple[float, float], ...], x: float) -> float:
    for (x0, y0), (x1, y1) in pairwise(table):
        if x < x1:
            return y0 + (y1 - y0) * max(x - x0, 0) / (x1 - x0)
    return table[-1][1]


class Forces:
    """One train's forces, each as the acceleration that it gives. Speeds are in m/s."""

    def __init__(self, consist: Consist) -> None:
        vehicles = consist.vehicles
        self._adhesion = consist.adhesion
        self._inertia = sum(v.mass * (1 + v.rotating_mass) for v in vehicles)
        self._motors = Counter(v.traction for v in vehicles if v.traction)
        self._a, self._b, self._c = (
            sum(v.mass * v.resistance[term] for v in vehicles) / consist.mass for term in range(3)
        )
        self.per_mille = G / 1000 * consist.mass / self._inertia
        """The deceleration from 1 N of resistance for each kN of weight."""

    def pull(self, speed: float) -> float:
        """What full traction adds."""
        efforts = (n * tractive_effort(t, self._adhesion, speed) for t, n in self._motors.items())
        return sum(efforts) / self._inertia

    def coasting(self, speed: float, track_resistance: float) -> float:
        """The acceleration with neither traction nor brake."""
        speed_kmh = speed * KMH
        rolling = self._a + (self._b + self._c * speed_kmh) * speed_kmh
        return -(rolling + track_resistance) * self.per_mille
