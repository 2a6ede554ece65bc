"""What is drawn for a scenario that did not pass."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from bench.record.results import Event, ScenarioResult
from bench.reports.page.moment import Moment
from bench.reports.page.timing import timing_svg
from bench.reports.page.track import track_svg
from field_sim.layout import Station

_MOST_MESSAGES = 24

_NO_ACTION = ("expect", "check", "wait", "watch", "stopwatch", "trying", "allow")


@dataclass(frozen=True)
class Failure:
    station: Station
    events: Sequence[Event]
    """The scenario's, up to the one that says what went wrong."""
    about: list[str]
    """The wires and elements involved, most telling first."""
    since: float
    """When the action that led to it began."""

    @classmethod
    def find(
        cls, station: Station, result: ScenarioResult, events: Sequence[Event]
    ) -> "Failure | None":
        """At the first step with the scenario's verdict, else finding. None if nothing happened."""
        judged = [i for i, event in enumerate(events) if event.get("verdict") == result.verdict]
        judged.sort(key=lambda i: events[i]["kind"] != "result")
        events = events[: judged[0] + 1] if judged else events
        if len(events) < 3:
            return None
        last = events[-1]
        steps = [event for event in events if event["kind"] == "step"]
        actions = [step for step in steps if not step["text"].startswith(_NO_ACTION)]
        since = actions[-1]["t"] if actions else events[0]["t"]
        # Earlier actions are shown too, while that leaves the last a good part of the picture.
        reach = last["t"] - max(3 * (last["t"] - since), 8.0)
        since = min([since, *(step["t"] for step in actions[-4:] if step["t"] >= reach)])
        named = list(last.get("about", ()))
        named += [e["unit"] for e in events[-2:] if e["kind"] == "mishap"]
        named += steps[-1]["about"] if last["kind"] == "result" else []
        for finding in (event for event in events if event["kind"] == "finding"):
            words = (word.strip(".,:;()") for word in finding["message"].split())
            named += [word for word in words if word in station.kinds or word in station.routes]
        named += [n for step in reversed(steps) if step["t"] >= since for n in step["about"]]
        return cls(station, events, list(dict.fromkeys(_involved(station, named))), since)

    @property
    def time(self) -> float:
        """Since the scenario began."""
        return float(self.events[-1]["t"] - self.events[0]["t"])

    def timing(self) -> Markup:
        last = self.events[-1]
        step = last["index"] if last["kind"] == "result" else None
        return timing_svg(self.station, self.events, self.since, self.about, step)

    def track(self) -> tuple[Markup, Moment]:
        moment = Moment.after(self.events)
        focus = [name for name in self.about if name in self.station.kinds][:1]
        return track_svg(self.station, moment, focus), moment

    def messages(self) -> list[Event]:
        """The last radio messages and relay changes, if there was any radio."""
        if not any(event["kind"] == "radio" for event in self.events):
            return []
        listed = [e for e in self.events if e["kind"] in ("radio", "inputs", "outputs")]
        return listed[-_MOST_MESSAGES:]


def _involved(station: Station, named: list[str]) -> Iterator[str]:
    """What was named, with a wire's element and a route's signal; then the rest of each route."""
    for name in named:
        if route := station.routes.get(name):
            yield route.signal
            continue
        yield name
        if wire := station.wires_by_name.get(name):
            yield wire.owner or wire.unit
    for name in named:
        if route := station.routes.get(name):
            yield from (*route.points, *route.flank, *route.sections, *route.crossings)
        elif section := station.section_of(name):
            yield section
