"""A station as it stood at one moment of a scenario. `viewer.js` replays by the same rules."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from bench.record.results import Event
from field_sim.layout import Station

AT_REST = ("clear", "stop", "plus", "open", "locked", "central", "grey", "gone")
"""States that the words under a diagram leave out."""


def distants(station: Station) -> list[str]:
    """The signals that rest at `line/stop`."""
    return [name for name, signal in station.signals.items() if signal.kind == "distant"]


@dataclass
class Moment:
    wires: set[str] = field(default_factory=set)
    """Those at 1."""
    states: dict[str, dict[str, str]] = field(default_factory=dict)
    """Each unit's facets in the field."""
    screen: dict[str, dict[str, Any]] = field(default_factory=dict)
    alarms: dict[str, list[str]] | None = None
    samples: dict[str, Event] = field(default_factory=dict)
    """Each train's last tachogram sample."""
    time: float = 0.0

    @classmethod
    def after(cls, events: Iterable[Event]) -> "Moment":
        moment = cls()
        for event in events:
            moment.take(event)
        return moment

    def take(self, event: Event) -> None:
        kind, self.time = event["kind"], max(self.time, event.get("t", 0.0))
        if kind == "snapshot":
            self.wires = set(event["wires"])
            self.states = {unit: dict(facets) for unit, facets in event["field"].items()}
            self.screen, self.alarms = dict(event["units"]), event["alarms"]
        elif kind in ("inputs", "outputs"):
            for name, value in event["values"].items():
                (self.wires.add if value else self.wires.discard)(name)
        elif kind == "field":
            self.states.setdefault(event["unit"], {})[event["facet"]] = event["value"]
        elif kind == "screen":
            self.screen.update(event.get("units", {}))
            self.alarms = event.get("alarms", self.alarms)
        elif kind == "tachogram":
            self.samples[f"train {event['train']}"] = event

    def state(self, unit: str) -> str:
        return self.states.get(unit, {}).get("state", "")

    def colour(self, unit: str) -> str:
        return str(self.screen.get(unit, {}).get("colour", ""))

    def shown(self, unit: str, leaving_out: Iterable[str] = ()) -> str:
        """What the screen shows of a unit, such as `minus, locked`."""
        items = self.screen.get(unit, {}).items()
        said = (k if v is True else str(v) for k, v in items if v and v not in leaving_out)
        return ", ".join(said)

    def words(self, station: Station) -> dict[str, list[tuple[str, str]]]:
        """All that is not at rest, so that nothing is told by colour alone."""
        resting = {unit for unit in distants(station) if self.state(unit) == "line/stop"}
        states = ((unit, self.state(unit)) for unit in self.states if unit not in resting)
        shown = ((unit, self.shown(unit, AT_REST)) for unit in self.screen)
        return {
            "Field": [(unit, state) for unit, state in states if state and state not in AT_REST],
            "Screen": [(unit, text) for unit, text in shown if text],
            "Alarms": [(unit, ", ".join(kinds)) for unit, kinds in (self.alarms or {}).items()],
        }
