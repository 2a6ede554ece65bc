"""The blocking-time diagram of two trains at their minimum headway."""

from collections.abc import Sequence

import numpy as np

from bench.etcs.headway_file import Study
from bench.etcs.headway_report import TITLES, Result, place
from bench.etcs.svg import Plot, Point, document
from field_sim.etcs.headway.blocking import Stairway

_COLOURS = ("#0057a8", "#e07000")
_CRITICAL = "#c4161c"
_PANEL, _GAP, _TOP = 300, 80, 80


def as_svg(study: Study, results: Sequence[Result], pair: tuple[str, str]) -> str:
    """One panel for each system, all to one scale."""
    first, second = pair
    earliest = min(float(result.stairways[first].needed.min()) for result in results)
    latest = max(
        float(result.stairways[second].released.max()) + result.headways[pair].seconds
        for result in results
    )
    extent = (study.line.signals[0], study.line.signals[-1])
    panels = []
    for index, result in enumerate(results):
        top = _TOP + index * (_PANEL + _GAP)
        plot = Plot(top, _PANEL, extent, (latest + 10, earliest - 10), ("metres", "seconds"))
        seconds, block = result.headways[pair]
        start, end = result.critical(pair)
        plot.heading(f"{TITLES[result.system]}: {seconds:.1f} s, decided at {place(start, end)} m")
        for name, label, colour, delay in zip(pair, "12", _COLOURS, (0, seconds), strict=True):
            _draw(plot, result.stairways[name], delay, colour, extent)
            plot.legend(f"{label}: {name}", colour)
        touch = float(result.stairways[first].released[block])
        least = (extent[1] - extent[0]) / 100 if start == end else 0
        plot.line([(start - least, touch), (end + least, touch)], _CRITICAL, width=4)
        plot.legend("critical block", _CRITICAL)
        panels.append(plot.render())
    subtitle = f"{first}, then {second}. Lines are the fronts; shaded areas are blocking times."
    return document(study.name, subtitle, _TOP + len(results) * (_PANEL + _GAP) - 30, panels)


def _draw(plot: Plot, steps: Stairway, delay: float, colour: str, extent: Point) -> None:
    starts, ends = steps.blocks
    needed, released = steps.needed + delay, steps.released + delay
    if np.array_equal(starts, ends):
        band = [*zip(starts, needed, strict=True), *zip(starts[::-1], released[::-1], strict=True)]
        plot.area(band, colour)
    else:
        for start, end, early, late in zip(starts, ends, needed, released, strict=True):
            plot.area([(start, early), (end, early), (end, late), (start, late)], colour)
    run = steps.run
    shown = (run.positions >= extent[0] - 10) & (run.positions <= extent[1] + 10)
    plot.line(zip(run.positions[shown], run.times[shown] + delay, strict=True), colour)
