"""Headways for every pair of trains, as a table, as JSON and as CSV."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from statistics import fmean
from typing import Any

from bench.base.errors import InputError, printable
from bench.config.etcs.settings import located
from bench.etcs.headway_file import Study
from bench.etcs.output import csv_table, text_table
from field_sim.etcs.headway.blocking import Blocks, Headway, Stairway, blocks_of, headway, stairway
from field_sim.etcs.headway.line import SYSTEMS, System

TITLES: dict[System, str] = {
    "lineside": "Lineside automatic block",
    "level2": "Level 2, the same blocks",
    "level2-added": "Level 2, added blocks",
    "moving": "Moving block",
}
_PUBLISHED = "Published, for another line and other trains (Nachtigall 2022)"


@dataclass(frozen=True, slots=True)
class Result:
    """All the trains under one system."""

    system: System
    blocks: Blocks
    stairways: dict[str, Stairway]
    headways: dict[tuple[str, str], Headway]

    @property
    def mean(self) -> float:
        return fmean(found.seconds for found in self.headways.values())

    def critical(self, pair: tuple[str, str]) -> tuple[float, float]:
        index = self.headways[pair].block
        return float(self.blocks.starts[index]), float(self.blocks.ends[index])


def calculate(study: Study, wanted: Sequence[str] = ()) -> list[Result]:
    """Under the systems `wanted`, or else under each one that the line has."""
    if "level2-added" in wanted and not study.line.added:
        message, remedy = "the line has no added blocks", "List their boundaries under `added`."
        raise InputError(study.document.problem(("line",), message, remedy))
    results = []
    for system in SYSTEMS:
        if (wanted and system not in wanted) or (system == "level2-added" and not study.line.added):
            continue
        blocks = blocks_of(study.line, system, study.services)
        stairways = {}
        for service in study.services:
            with located(study.document, ("trains", service.name), f"{service.name}: "):
                stairways[service.name] = stairway(study.line, system, service, blocks)
        pairs = product(stairways, repeat=2)
        headways = {(a, b): headway(stairways[a], stairways[b]) for a, b in pairs}
        results.append(Result(system, blocks, stairways, headways))
    return results


def place(start: float, end: float) -> str:
    return f"{start:.0f}" if start == end else f"{start:.0f}-{end:.0f}"


def as_text(study: Study, results: Sequence[Result]) -> str:
    signals, names = study.line.signals, [service.name for service in study.services]
    lines = [
        f"{printable(study.name)}: minimum headways in seconds at the signal at {signals[0]:g} m",
        "Row: the first train. Column: the train that follows. Below each headway is its",
        f"critical block, in metres. Running times are to the signal at {signals[-1]:g} m.",
    ]
    for result in results:
        rows = [["", *names, "running"]]
        for first in names:
            pairs = [(first, second) for second in names]
            seconds = [f"{result.headways[pair].seconds:.1f}" for pair in pairs]
            rows.append([first, *seconds, f"{result.stairways[first].running_time:.1f}"])
            rows.append(["", *(f"({place(*result.critical(pair))})" for pair in pairs), ""])
        alone = [f"{3600 / result.headways[name, name].seconds:.1f}" for name in names]
        rows.append(["alone, per h", *alone, ""])
        lines += ["", TITLES[result.system], text_table(rows)]
    return "\n".join([*lines, "", *_summary(results)])


def _summary(results: Sequence[Result]) -> Iterator[str]:
    rows = [["All pairs alike", "least", "most", "mean", "trains/h", "mean, against lineside"]]
    means = {result.system: result.mean for result in results}
    for result in results:
        seconds = [found.seconds for found in result.headways.values()]
        figures = (min(seconds), max(seconds), result.mean, 3600 / result.mean)
        change = _change(means, "lineside", result.system) if result.system != "lineside" else ""
        rows.append([TITLES[result.system], *(f"{figure:.1f}" for figure in figures), change])
    yield text_table(rows)
    if len(means) == len(SYSTEMS):
        seconds = [found.seconds for result in results for found in result.headways.values()]
        added = _change(means, "lineside", "level2-added")
        moving = _change(means, "level2-added", "moving")
        yield ""
        yield text_table(
            [
                ["", "here", "published"],
                ["Added blocks against lineside", added, "-11 to -25 %"],
                ["Moving block against added blocks", moving, "-4 to -6 %"],
                ["Headways", f"{min(seconds):.0f} to {max(seconds):.0f} s", "28 to 308 s"],
            ]
        )
        yield f"{_PUBLISHED}:\na check of direction and size only."


def _change(means: dict[System, float], before: System, after: System) -> str:
    return f"{100 * (means[after] / means[before] - 1):+.1f} %" if before in means else ""


def _pairs(result: Result) -> Iterator[dict[str, Any]]:
    for pair, found in result.headways.items():
        start, end = result.critical(pair)
        yield {
            "first": pair[0],
            "second": pair[1],
            "headway": round(found.seconds, 2),
            "trains_per_hour": round(3600 / found.seconds, 2),
            "critical_from": round(start, 1),
            "critical_to": round(end, 1),
        }


def _blocking(steps: Stairway) -> list[dict[str, float]]:
    rows = zip(*steps.blocks, steps.needed, steps.released, strict=True)
    keys = ("from", "to", "needed", "released")
    return [{key: round(float(x), 2) for key, x in zip(keys, row, strict=True)} for row in rows]


def as_json(study: Study, results: Sequence[Result]) -> str:
    systems = {
        result.system: {
            "mean_headway": round(result.mean, 2),
            "trains_per_hour": round(3600 / result.mean, 2),
            "pairs": list(_pairs(result)),
            "trains": {
                name: {"running_time": round(steps.running_time, 2), "blocking": _blocking(steps)}
                for name, steps in result.stairways.items()
            },
        }
        for result in results
    }
    return json.dumps({"format": 1, "name": study.name, "systems": systems}, indent=2)


def as_csv(results: Sequence[Result]) -> str:
    rows = [{"system": result.system, **pair} for result in results for pair in _pairs(result)]
    return csv_table([list(rows[0]), *(list(row.values()) for row in rows)])
