"""The timing diagram of a failure: the relays involved, each change with its bracket."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from markupsafe import Markup

from bench.record.results import Event
from bench.reports.page.axes import Axis
from bench.reports.page.moment import Moment
from bench.reports.page.rendering import macro
from field_sim.layout import Station

_LEFT, _RIGHT = 150, 985
_MOST_WIRES, _MOST_UNITS = 16, 3
_MOST_CHANGES = 200
"""In a lane. The last ones are kept, as the failure is at the end."""


class Stretch(NamedTuple):
    """A value stood from `start` to `end`, having come between `earliest` and `start`. Pixels."""

    earliest: float
    start: float
    end: float
    value: str


@dataclass
class Lane:
    name: str
    source: str
    """input, output, field, screen or alarm."""
    read: Callable[[Moment], str]
    changes: list[tuple[float, float, str]] = field(default_factory=list)
    """The bracket of each, and the new value. The first is the value as found."""

    def stretches(self, axis: Axis, until: float) -> list[Stretch]:
        kept = self.changes[-_MOST_CHANGES:]
        ends = [*(axis.at(earliest) for earliest, _, _ in kept[1:]), axis.at(until)]
        return [
            Stretch(axis.at(earliest), axis.at(latest), max(end, axis.at(latest)), value)
            for (earliest, latest, value), end in zip(kept, ends, strict=True)
        ]


def timing_svg(
    station: Station, events: Sequence[Event], start: float, about: Sequence[str], step: int | None
) -> Markup:
    """From `start` to the last event, which is the failure. `about` is most telling first."""
    origin, end = events[0]["t"], events[-1]["t"]
    margin = max(end - start, 1.0) * 0.03
    start = max(min(start, end - 2.0) - margin, origin - margin)
    first = next(i for i, e in enumerate(events) if i > 1 and e.get("t", start) >= start)
    moment, window = Moment.after(events[:first]), events[first:]
    units = [name for name in about if name in station.kinds or name.startswith("train ")]
    lanes = [lane for unit in units[:_MOST_UNITS] for lane in _unit_lanes(unit)]
    lanes += _wire_lanes(station, window, about)
    for event in ({"kind": "", "t": start}, *window):
        moment.take(event)
        for lane in lanes:
            value = lane.read(moment)
            if not lane.changes or lane.changes[-1][2] != value:
                lane.changes.append((event.get("earliest", event["t"]), event["t"], value))
    lanes = [lane for lane in lanes if any(value for _, _, value in lane.changes)]
    axis = Axis(start, max(end, start + 1.0) + margin, _LEFT, _RIGHT)
    shifted = Axis(start - origin, axis.high - origin, _LEFT, _RIGHT)
    begun = [(axis.at(e["t"]), e["index"]) for e in window if e["kind"] == "step"]
    failed = next((x for x, index in begun if index == step), None)
    return macro("figures.html", "timing")(
        [(lane, lane.stretches(axis, end)) for lane in lanes],
        shifted,
        _flags(begun),
        failed,
        [axis.at(e["t"]) for e in window if e["kind"] == "finding"],
        axis.at(end),
    )


def _unit_lanes(unit: str) -> list[Lane]:
    return [
        Lane(unit, "field", lambda moment: moment.state(unit)),
        Lane(unit, "screen", lambda moment: moment.shown(unit)),
        Lane(unit, "alarm", lambda moment: ", ".join((moment.alarms or {}).get(unit, ()))),
    ]


def _wire_lanes(station: Station, window: Sequence[Event], about: Sequence[str]) -> list[Lane]:
    """Named ones; what moved of the units involved; the rest of the first; whatever else moved."""
    moved = {name for e in window if e["kind"] in ("inputs", "outputs") for name in e["values"]}
    rank = {name: index for index, name in reversed(list(enumerate(about)))}
    units = [name for name in about if name in station.kinds]
    chosen = []
    for wire in station.wires:
        place = min(rank.get(name, len(about)) for name in (wire.unit, wire.owner))
        involved = place < len(about)
        first = bool(units) and units[0] in (wire.unit, wire.owner)
        reasons = (wire.name in rank, involved and wire.name in moved, first, wire.name in moved)
        if any(reasons):
            chosen.append((reasons.index(True), place, wire))
    chosen = sorted(chosen, key=lambda c: (*c[:2], c[2].direction == "input"))[:_MOST_WIRES]
    chosen.sort(key=lambda c: (c[1], c[2].unit, c[2].direction == "input", c[2].number))

    def lane(name: str, direction: str) -> Lane:
        return Lane(name, direction, lambda moment: "1" if name in moment.wires else "0")

    return [lane(wire.name, wire.direction) for _, _, wire in chosen]


def _flags(begun: list[tuple[float, int]]) -> list[tuple[float, str]]:
    """Steps that begin too close together to be told apart share a flag, such as `3–5`."""
    groups: list[tuple[float, list[int]]] = []
    for x, index in begun:
        if not groups or x - groups[-1][0] > 40:
            groups.append((x, []))
        groups[-1][1].append(index + 1)
    return [(x, f"{ns[0]}–{ns[-1]}" if ns[1:] else str(ns[0])) for x, ns in groups]
