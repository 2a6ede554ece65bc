"""Braking curves as a table, as JSON and as CSV."""

import json
import math
from typing import Any

import numpy as np

from bench.base.errors import printable
from bench.etcs.curves_file import Approach, Case
from bench.etcs.output import csv_table, text_table
from field_sim.etcs.braking.basics import KMH, Array
from field_sim.etcs.braking.limits import Stop
from field_sim.etcs.braking.release import monitoring_start
from field_sim.etcs.braking.train import Lambda
from field_sim.etcs.braking.uic import uic_distances
from field_sim.etcs.braking.values import ceiling

NAMES = {
    "indication": "I     indication",
    "permitted": "P     permitted",
    "warning": "W     warning",
    "sbi": "SBI   service brake intervention",
    "sbi1": "SBI1    for the end of authority",
    "sbi2": "SBI2    from the EBD",
    "ebi": "EBI   emergency brake intervention",
    "ebd": "EBD   emergency brake deceleration",
    "sbd": "SBD   service brake deceleration",
    "gui": "GUI   guidance",
}


def distances(approach: Approach, case: Case, speeds: Array) -> dict[str, Array]:
    """Metres before the target at each speed, for each curve and limit that the case has."""
    curves = case.curves
    limits = curves.limits(speeds, approach.acceleration, approach.error)
    found = {}
    for key in NAMES:
        if hasattr(limits, key):
            positions = getattr(limits, key)
        else:
            curve = getattr(curves, key)
            positions = curve and curve.position(speeds)
        if positions is not None:
            found[key] = curves.target.position - positions
    return found


def describe(approach: Approach) -> tuple[str, str]:
    """The approach and the train, in a line each."""
    curves = approach.cases[0].curves
    train, target = curves.model.train, curves.target
    goal = f"{target.speed / KMH:g} km/h" if target.speed else "a stop"
    if isinstance(target, Stop) and target.supervised > target.position:
        goal += f", supervised location {target.supervised - target.position:g} m beyond"
    brakes = (
        f"Lambda {train.brakes.percentage:g} %" if isinstance(train.brakes, Lambda) else "Gamma"
    )
    track = curves.model.track
    low, high = min(track.gradients.values), max(track.gradients.values)
    slope = f"gradient {low:g} ‰" if low else "level track"
    slope = slope if low == high else f"gradients from {low:g} to {high:g} ‰"
    return (
        f"From {approach.speed / KMH:g} km/h to {goal}",
        f"{brakes} train, {train.length:g} m, {train.position}; {slope}"
        + (", reduced adhesion" if track.reduced_adhesion else ""),
    )


def warnings(approach: Approach) -> list[str]:
    found = [
        f"the values '{case.name}' allow the guidance curve, but the train has no "
        "normal_service, so there is none"
        for case in approach.cases
        if case.curves.model.national.q_nvguiperm and not case.curves.gui
    ]
    floor = approach.cases[0].curves.floor
    if approach.speed <= floor.ebi:
        found.append(
            f"W, SBI and EBI of this target act only above {floor.warning / KMH:.1f}, "
            f"{floor.sbi / KMH:.1f} and {floor.ebi / KMH:.1f} km/h"
        )
    return found


def _rounded(value: float) -> float:
    return round(float(value), 2) + 0.0


def _figures(approach: Approach, case: Case) -> dict[str, Any]:
    found = distances(approach, case, np.array([approach.speed]))
    figures: dict[str, Any] = {key: _rounded(values[0]) for key, values in reversed(found.items())}
    if case.release_speed is not None:
        start = monitoring_start(case.curves, case.release_speed, approach.error)
        figures["release_speed"] = _rounded(case.release_speed / KMH)
        figures["release_start"] = _rounded(case.curves.target.position - start)
    return figures | {"national": case.name}


def _uic(approach: Approach) -> dict[int, float]:
    """UIC 544-1 at the train's speed, or at the next higher one that it defines."""
    brakes = approach.cases[0].curves.model.train.brakes
    if not isinstance(brakes, Lambda):
        return {}
    table = uic_distances(brakes.percentage)
    speed = min(speed for speed in table if speed >= approach.speed / KMH - 1e-6)
    return {speed: table[speed]}


def as_json(approach: Approach) -> str:
    first, *others = (_figures(approach, case) for case in approach.cases)
    limits = ceiling(approach.speed)._asdict()
    result = {"format": 1, **first}
    result["ceiling"] = {key: _rounded(speed / KMH) for key, speed in limits.items()}
    for speed, distance in _uic(approach).items():
        result["uic_544_1"] = {"speed": speed, "distance": _rounded(distance)}
    for other in others:
        result["compare"] = other
    return json.dumps(result, indent=2)


def as_text(approach: Approach) -> str:
    figures = [_figures(approach, case) for case in approach.cases]
    compared = len(figures) > 1
    rows = [["Metres before the target", *(case.name for case in approach.cases)]]
    rows[0] += ["difference"] * compared
    names = NAMES | {
        "release_start": "Start of release speed monitoring",
        "release_speed": "Release speed, km/h",
    }
    for key, name in names.items():
        values = [found.get(key) for found in figures]
        known = [value for value in values if value is not None]
        if not known or (key == "sbi2" and "sbi1" not in figures[0]):
            continue
        rows.append([name, *("-" if value is None else f"{value:.1f}" for value in values)])
        if compared:
            rows[-1].append(f"{known[1] - known[0]:+.1f}" if len(known) == 2 else "-")
    top = ceiling(approach.speed)
    lines = [*map(printable, describe(approach)), "", text_table(rows), ""]
    lines.append(
        f"Ceiling limits: W {top.warning / KMH:.1f}, SBI {top.sbi / KMH:.1f}, "
        f"EBI {top.ebi / KMH:.1f} km/h"
    )
    for speed, distance in _uic(approach).items():
        exact = math.isclose(speed, approach.speed / KMH)
        note = "" if exact else " (the next speed that it defines)"
        lines.append(f"UIC 544-1, level track, from {speed} km/h{note}: {distance:.1f} m")
    return "\n".join(lines)


def as_csv(approach: Approach) -> str:
    """One row for each whole km/h, and for the first and the last speed."""
    low = round(approach.cases[0].curves.target.speed / KMH, 6)
    high = round(approach.speed / KMH, 6)
    speeds = np.array(sorted({low, high, *range(math.ceil(low), math.ceil(high))}), dtype=float)
    columns = {"speed": speeds}
    for prefix, case in zip(("", "compare_"), approach.cases, strict=False):
        found = distances(approach, case, speeds * KMH)
        columns |= {prefix + key: values for key, values in found.items()}
    rows = zip(*columns.values(), strict=True)
    return csv_table([list(columns), *([_rounded(value) for value in row] for row in rows)])
