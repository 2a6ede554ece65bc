"""Braking curves as a plot of speed over distance."""

import numpy as np

from bench.etcs.curves_file import Approach, Case
from bench.etcs.curves_report import describe, distances
from bench.etcs.svg import Plot, Point, document
from field_sim.etcs.braking.basics import KMH
from field_sim.etcs.braking.release import monitoring_start
from field_sim.etcs.braking.values import ceiling

_STYLES = {
    "indication": ("I, indication", "#009e73"),
    "permitted": ("P, permitted", "#555555"),
    "warning": ("W, warning", "#c9b100"),
    "sbi": ("SBI", "#ee7700"),
    "ebi": ("EBI", "#c4161c"),
    "ebd": ("EBD", "#0057a8"),
    "sbd": ("SBD", "#56b4e9"),
    "gui": ("GUI, guidance", "#b455b6"),
}
_FAR = 1e5
_DASHES = ("", "7 4")


def as_svg(approach: Approach) -> str:
    lines = [_lines(approach, case) for case in approach.cases]
    reach = [x for case in lines for line in case.values() for x, _ in line if abs(x) < _FAR]
    margin = 0.05 * (max(reach) - min(reach)) + 1
    top = ceiling(approach.speed).ebi / KMH * 1.08
    x = (max(reach) + margin, min(*reach, 0) - margin)
    plot = Plot(60, 440, x, (0, top), ("metres before the target", "km/h"))
    plot.line([(0, 0), (0, top)], "#000", "2 3", 1)
    for key, (name, colour) in _STYLES.items():
        drawn = [
            (case[key], dash) for case, dash in zip(lines, _DASHES, strict=False) if key in case
        ]
        for points, dash in drawn:
            plot.line(points, colour, dash)
        if drawn:
            plot.legend(name, colour)
    for case, dash in zip(approach.cases, _DASHES, strict=False):
        if case.release_speed:
            curves, speed = case.curves, case.release_speed / KMH
            start = monitoring_start(curves, case.release_speed, approach.error)
            plot.line([(curves.target.position - start, speed), (-_FAR, speed)], "#6b3e00", dash)
    if any(case.release_speed for case in approach.cases):
        plot.legend("release speed", "#6b3e00")
    if len(approach.cases) > 1:
        for case, dash in zip(approach.cases, _DASHES, strict=True):
            plot.legend(case.name, "#000", dash)
    return document(*describe(approach), 550, [plot.render()])


def _lines(approach: Approach, case: Case) -> dict[str, list[Point]]:
    """Each limit runs along its ceiling, down its curve, and on along the target's ceiling."""
    tops, floors = ceiling(approach.speed)._asdict(), case.curves.floor._asdict()
    target_speed = case.curves.target.speed
    lines = {}
    for key in _STYLES:
        low = floors.get(key, target_speed)
        if key in ("warning", "sbi", "ebi"):
            low = max(low, case.release_speed or 0)
        high = tops.get("ebi" if key == "ebd" else key, approach.speed)
        speeds = np.linspace(high, low, 200)
        found = distances(approach, case, speeds).get(key)
        if found is None:
            continue
        # Just above the train's speed, a gradient may already be too steep to brake on.
        points = [(x, v / KMH) for x, v in zip(found, speeds, strict=True) if np.isfinite(x)]
        if key in tops and points:
            before = [(_FAR, high / KMH)] if len(points) == len(speeds) else []
            points = [*before, *points, *([(-_FAR, low / KMH)] if target_speed else [])]
        lines[key] = points
    return lines
