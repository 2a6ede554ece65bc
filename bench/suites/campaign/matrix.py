"""A campaign's result, from its record alone: one row for each case."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from bench.base.timing import Bracket
from bench.base.verdicts import Verdict
from bench.record.reading import Run
from bench.record.results import SUMMARY_KINDS, Event, ScenarioResult

TAG = "campaign"
STATE, ROUTE = "state:", "route:"
"""A case has the tag `campaign`, and one that starts with each of these."""

KINDS = (*SUMMARY_KINDS, "outputs", "field", "screen", "reply", "hazard")
"""The events that a row is made from."""

_HEADER = (
    *("scenario", "fault", "state", "route", "demanded", "reaction"),
    *("reaction earliest (s)", "reaction latest (s)"),
    *("alarms", "alarm earliest (s)", "alarm latest (s)"),
    *("verdict", "rules broken", "hazards", "evidence"),
)
_NOT_ACTIONS = ("expect", "wait", "idle")


@dataclass(frozen=True)
class Row:
    index: int
    """Of the scenario, in the run."""
    fault: str
    state: str
    route: str
    demanded: str
    """What the case expects after the fault; empty if only the monitors judge it."""
    reaction: str
    """The commands refused, and what each signal came to show, until the repair."""
    reaction_time: Bracket | None
    """From a fault to the first change of an output, if nothing else was done in between."""
    alarms: tuple[str, ...]
    alarm_time: Bracket | None
    """To the first new alarm, from the last action before it."""
    verdict: Verdict
    violations: tuple[str, ...]
    hazards: tuple[str, ...]


class _Watch:
    """What follows the first fault, until the first repair."""

    def __init__(self) -> None:
        self.faults: list[str] = []
        self.demanded: list[str] = []
        self.refusals: dict[str, None] = {}
        self.shown: dict[str, str] = {}
        self.outputs: dict[str, int] = {}
        self.alarms: dict[str, None] = {}
        self.reaction_time: Bracket | None = None
        self.alarm_time: Bracket | None = None
        self._before: dict[str, str] = {}
        self._states: dict[str, str] = {}
        self._signals: set[str] = set()
        self._old_alarms: set[str] = set()
        self._action = Bracket(0.0, 0.0)
        self._acting = self._only_faults = self._over = False

    def take(self, event: Event) -> None:
        kind = event["kind"]
        if self._over:
            return
        if kind == "step":
            self._step(event)
        elif kind == "result" and self._acting:
            self._action, self._acting = Bracket(self._action.earliest, event["t"]), False
        elif kind == "field":
            self._field(event)
        elif kind == "screen" and event.get("alarms"):
            self._screen(event)
        elif kind == "reply" and self.faults and not event["ok"]:
            self.refusals[f"{event['unit']} {event['command']} refused"] = None
        elif kind == "outputs" and self._only_faults:
            self.outputs.update(event["values"])
            self.reaction_time = self.reaction_time or self._since_action(event)

    def reaction(self) -> str:
        signals = [
            f"{name} {self._before[name]} -> {shown}" if name in self._before else f"{name} {shown}"
            for name, shown in self.shown.items()
            if name in self._signals and shown != self._before.get(name, "stop")
        ]
        wires = [] if signals else [f"{name} {value}" for name, value in self.outputs.items()]
        return "; ".join((*self.refusals, *signals, *wires)) or "no signal changed"

    def _step(self, event: Event) -> None:
        verb, _, rest = event["text"].partition(" ")
        self._over = verb == "repair"
        if verb == "fault":
            self._before = self._before if self.faults else dict(self._states)
            self.faults.append(rest)
        elif verb == "expect" and self.faults:
            self.demanded.append(rest)
        if verb not in _NOT_ACTIONS:
            self._only_faults = verb == "fault"
            self._action, self._acting = Bracket(event["t"], event["t"]), True

    def _field(self, event: Event) -> None:
        if event["facet"] == "lamps":
            self._signals.add(event["unit"])
        elif event["facet"] == "state":
            (self.shown if self.faults else self._states)[event["unit"]] = event["value"]

    def _screen(self, event: Event) -> None:
        listed = [f"{unit} {kind}" for unit, kinds in event["alarms"].items() for kind in kinds]
        if not self.faults:
            self._old_alarms = set(listed)
        elif new := [alarm for alarm in listed if alarm not in self._old_alarms]:
            self.alarms.update(dict.fromkeys(new))
            self.alarm_time = self.alarm_time or self._since_action(event)

    def _since_action(self, event: Event) -> Bracket:
        began = self._action.earliest
        action = Bracket(began, event["t"]) if self._acting else self._action
        measured = Bracket(event["earliest"], event["t"]).since(action)
        return Bracket(round(measured.earliest, 3), round(measured.latest, 3))


def row_of(events: Iterable[Event]) -> Row | None:
    """From one scenario's events, of which the first is `scenario`. None unless it is a case."""
    events = iter(events)
    first = next(events, None)
    if first is None or TAG not in first.get("tags", ()):
        return None
    summary, watch = [first], _Watch()
    hazards: dict[str, None] = {}
    for event in events:
        if event["kind"] in SUMMARY_KINDS:
            summary.append(event)
        elif event["kind"] == "hazard":
            hazards[event["message"]] = None
        watch.take(event)
    result = ScenarioResult.of(summary)
    texts = (step["text"].partition(" ") for step in result.steps)

    def tagged(start: str) -> str:
        return next((tag.removeprefix(start) for tag in result.tags if tag.startswith(start)), "")

    return Row(
        result.index,
        " + ".join(rest for verb, _, rest in texts if verb == "fault"),
        tagged(STATE),
        tagged(ROUTE),
        "; ".join(watch.demanded),
        watch.reaction() if watch.faults else "the fault was not reached",
        watch.reaction_time,
        tuple(watch.alarms),
        watch.alarm_time,
        result.verdict,
        tuple(dict.fromkeys(f["rule"] for f in result.findings if f["verdict"] == "fail")),
        tuple(hazards),
    )


def rows_of(run: Run) -> Iterator[Row]:
    """Of the cases that have begun, in order."""
    for entry in run.plan:
        try:
            row = row_of(run.events(entry["index"], KINDS))
        except (KeyError, IndexError, TypeError):
            damaged = (entry["name"], "", "", "", "its record is damaged")
            row = Row(entry["index"], *damaged, None, (), None, "error", (), ())
        if row:
            yield row


def table(rows: Iterable[Row]) -> Iterator[tuple[str | float | None, ...]]:
    """The header, then the cells of each row."""
    yield _HEADER
    for row in rows:
        yield (
            *(row.index + 1, row.fault, row.state, row.route, row.demanded, row.reaction),
            *(row.reaction_time or (None, None)),
            "; ".join(row.alarms),
            *(row.alarm_time or (None, None)),
            *(row.verdict, " ".join(row.violations), "; ".join(row.hazards)),
            f"report.html#s{row.index}",
        )
