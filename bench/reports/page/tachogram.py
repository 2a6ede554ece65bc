"""A train's speed over the distance that it ran, under whichever curves supervised it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from markupsafe import Markup

from bench.record.results import Event
from bench.reports.page.axes import Axis
from bench.reports.page.rendering import macro

CURVES = {
    "static": "line limit",
    "service": "service curve",
    "emergency": "emergency curve",
    "ebi": "EBI",
    "sbi": "SBI",
    "warning": "warning",
    "permitted": "permitted",
    "indication": "indication",
    "speed": "speed",
}
"""By their keys in a sample, in the order of drawing."""

_MOST_TRAINS = 8
_LEAST_METRES = 1.0


def tachograms(events: Iterable[Event]) -> list[Markup]:
    """One for each train that moved."""
    trains: dict[object, list[Event]] = defaultdict(list)
    for event in events:
        if event["kind"] == "tachogram":
            trains[event["train"]].append(event)
    runs = ((train, samples, list(_distances(samples))) for train, samples in trains.items())
    moved = [run for run in runs if run[2][-1] >= _LEAST_METRES]
    return [_plot(*run) for run in moved[:_MOST_TRAINS]]


def _distances(samples: list[Event]) -> Iterator[float]:
    """Always rising, though a train's own reading starts again when it is placed anew."""
    total, before = 0.0, samples[0]["distance"]
    for sample in samples:
        total += max(sample["distance"] - before, 0.0)
        before = sample["distance"]
        yield total


def _plot(train: object, samples: list[Event], distances: list[float]) -> Markup:
    fastest = max(sample["speed"] for sample in samples)
    top = max(sample.get(key) or 0 for sample in samples for key in CURVES)
    x, y = Axis(0, distances[-1], 40, 470), Axis(0, max(top, 10) * 1.08, 176, 22)
    curves = []
    for key, name in CURVES.items():
        path, pen = [], "M"
        for sample, distance in zip(samples, distances, strict=True):
            if sample.get(key) is None:
                pen = "M"
            else:
                path.append(f"{pen}{x.at(distance):g} {y.at(sample[key]):g}")
                pen = "L"
        if path:
            curves.append((key, name, "".join(path)))
    modes = [sample["mode"] for sample in samples]
    stops = [
        (x.at(distances[i]), y.at(samples[i]["speed"]), mode)
        for i, mode in enumerate(modes)
        if mode in ("emergency", "derailed", "crashed") and (not i or modes[i - 1] != mode)
    ]
    ends = (samples[0]["chainage"] / 1000, samples[-1]["chainage"] / 1000)
    return macro("figures.html", "tachogram")(train, x, y, curves, stops, ends, fastest)
