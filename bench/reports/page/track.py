"""The track diagram as SVG. States are attributes, and the style sheet gives them their look."""

from collections.abc import Collection
from typing import Any

from markupsafe import Markup

from bench.diagram import Diagram, Rail, diagram_of
from bench.diagram.shapes import Place
from bench.reports.page.moment import Moment
from bench.reports.page.rendering import macro
from field_sim.layout import Station
from field_sim.trains.forces import KMH

_COLUMN, _ROW = 10, 15
_JOINT = 0.16
"""Half of the gap at a joint, in columns."""
_WIDEST = 140
"""Columns. Of a wider station, a failure shows only the part about it."""


def track_svg(
    station: Station, moment: Moment | None = None, focus: Collection[str] = ()
) -> Markup:
    """Empty for a station without topology."""
    diagram = diagram_of(station)
    if diagram is None:
        return Markup()
    left, width = 0, diagram.width
    about = sorted(mark.column for mark in diagram.marks if mark.unit in focus)
    if about and width > _WIDEST:
        left, width = max(0, min(about[len(about) // 2] - _WIDEST // 2, width - _WIDEST)), _WIDEST
    box = ((left - 2) * _COLUMN, -2 * _ROW, (width + 3) * _COLUMN, (diagram.height + 3) * _ROW)
    rails = {
        section: [(rail.track, _path(rail, diagram)) for rail in group]
        for section, group in diagram.rails.items()
    }
    marks = [
        (mark, *_pixels((mark.column + (len(mark.text) - 1) / 2, mark.row)))
        for mark in diagram.marks
        if mark.kind != "joint"
    ]
    moment = moment or Moment()
    trains = _trains(diagram, moment)
    return macro("figures.html", "track")(station, box, rails, marks, trains, moment, focus)


def geometry(station: Station) -> dict[str, Any]:
    """What the viewer needs to place a train as `Diagram.place` does."""
    diagram = diagram_of(station)
    return {
        section: [
            [r.track.start, r.track.length, r.track.element, r.track.leg, [*map(_pixels, r.path)]]
            for r in rails
        ]
        for section, rails in (diagram.rails.items() if diagram else ())
    }


def _pixels(place: Place) -> Place:
    return round(place[0] * _COLUMN, 1), round(place[1] * _ROW, 1)


def _path(rail: Rail, diagram: Diagram) -> str:
    """Short of each joint. A point's leg starts at the blades, where an open one shows a gap."""
    points, track = list(rail.path), rail.track
    inside = [
        end
        for other in diagram.rails[track.section]
        if other is not rail
        for end in (other.path[0], other.path[-1])
    ]
    for end, inward in ((0, 1), (-1, -2)):
        if points[end] not in inside:
            (x, y), (to_x, to_y) = points[end], points[inward]
            share = _JOINT / abs(to_x - x)
            points[end] = (x + (to_x - x) * share, y + (to_y - y) * share)
    tips = [r for r in diagram.rails[track.section] if r.track.element == track.element]
    if any(tip.track.leg == "tip" and tip.path[0] == rail.path[-1] for tip in tips):
        points.reverse()
    return "M" + "L".join(f"{x:g} {y:g}" for x, y in map(_pixels, points))


def _trains(diagram: Diagram, moment: Moment) -> list[tuple[str, float, float, int]]:
    """Each head is in the section that the field gives, reckoned on from the last sample."""
    found = []
    for name, sample in moment.samples.items():
        facets = moment.states.get(name, {})
        facing = -1 if facets.get("direction") == "down" else 1
        since = moment.time - sample["t"] if facets.get("state") == "running" else 0.0
        chainage = sample["chainage"] + facing * since * sample["speed"] / KMH
        place = diagram.place(facets.get("section", ""), chainage, moment.state)
        if place and facets.get("state") != "gone":
            found.append((str(sample["train"]), *_pixels(place), facing))
    return found
