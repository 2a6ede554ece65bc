"""A campaign's result, from its record alone: one row for each case."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from bench.base.language import said
from bench.base.timing import Bracket
from bench.base.verdicts import Verdict
from bench.record.results import SUMMARY_KINDS, Event, ScenarioResult
from bench.suites.campaign.parts import TAG, Share, shares_of

KINDS = (*SUMMARY_KINDS, "outputs", "field", "screen", "reply", "hazard")
"""The events that a row is made from."""

_HEADER = (
    *("scenario", "fault", "state", "route", "demanded", "reaction"),
    *("reaction earliest (s)", "reaction latest (s)"),
    *("alarms", "alarm earliest (s)", "alarm latest (s)"),
    *("verdict", "rules broken", "hazards", "evidence"),
)
_CHECKS = ("expect", "check")
_NOT_ACTIONS = (*_CHECKS, "wait", "idle", "watch", "stopwatch")
_CHECK = re.compile(r"(.*?)((?: (?:within|for) \S+)?)(?: as .*)?")
_WORD = re.compile(r'"([^"]*)"|(\S+)')


@dataclass(frozen=True)
class Row:
    index: int
    """Of the scenario, in the run. Cases that ran side by side have the same."""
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

    def __init__(self, share: Share) -> None:
        self._share = share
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
        if kind == "step" and event["index"] in self._share.steps:
            self._step(event)
        elif kind == "result" and self._acting:
            self._action, self._acting = Bracket(self._action.earliest, event["t"]), False
        elif kind == "field" and self._share.has(event["unit"]):
            self._field(event)
        elif kind == "screen" and event.get("alarms"):
            self._screen(event)
        elif kind == "reply" and self._acting and self.faults and event["ok"] is False:
            self.refusals[said(f"{event['unit']} {event['command']} refused")] = None
        elif kind == "outputs" and self._only_faults:
            own = {wire: v for wire, v in event["values"].items() if self._share.has(wire)}
            if own:
                self.outputs.update(own)
                self.reaction_time = self.reaction_time or self._since_action(event)

    def reaction(self) -> str:
        signals = [
            f"{name} {self._before[name]} -> {shown}" if name in self._before else f"{name} {shown}"
            for name, shown in self.shown.items()
            if name in self._signals and shown != self._before.get(name, "stop")
        ]
        wires = [] if signals else [f"{name} {value}" for name, value in self.outputs.items()]
        return "; ".join((*self.refusals, *signals, *wires)) or said("no signal changed")

    def _step(self, event: Event) -> None:
        verb, _, rest = event["text"].partition(" ")
        self._over = verb == "repair"
        if verb == "fault":
            self._before = self._before if self.faults else dict(self._states)
            self.faults.append(rest)
        elif verb in _CHECKS and self.faults:
            self.demanded += self._demands(rest)
        if verb not in _NOT_ACTIONS:
            self._only_faults = verb == "fault"
            self._action, self._acting = Bracket(event["t"], event["t"]), True

    def _demands(self, check: str) -> list[str]:
        """Without its requirement, and without what it asks for the neighbours."""
        match = _CHECK.fullmatch(check)
        assert match
        own = [
            condition
            for condition in match[1].split(" and ")
            if self._share.has(*(quoted or word for quoted, word in _WORD.findall(condition)))
        ]
        return [" and ".join(own) + match[2]] if own else []

    def _field(self, event: Event) -> None:
        if event["facet"] == "lamps":
            self._signals.add(event["unit"])
        elif event["facet"] == "state":
            (self.shown if self.faults else self._states)[event["unit"]] = event["value"]

    def _screen(self, event: Event) -> None:
        own = ((unit, kinds) for unit, kinds in event["alarms"].items() if self._share.has(unit))
        listed = [f"{unit} {kind}" for unit, kinds in own for kind in kinds]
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


def rows_of(events: Sequence[Event]) -> list[Row]:
    """From one scenario's events, of which the first is `scenario`. Empty unless it has cases."""
    if not events or TAG not in events[0].get("tags", ()):
        return []
    result = ScenarioResult.of(event for event in events if event["kind"] in SUMMARY_KINDS)
    return [_row(events, result, share) for share in shares_of(events[0], len(result.steps))]


def _row(events: Sequence[Event], result: ScenarioResult, share: Share) -> Row:
    watch = _Watch(share)
    for event in events:
        watch.take(event)
    texts = (result.steps[index]["text"].partition(" ") for index in sorted(share.steps))
    hazards = (e for e in events if e["kind"] == "hazard" and share.has(e.get("unit", "")))
    return Row(
        result.index,
        " + ".join(rest for verb, _, rest in texts if verb == "fault"),
        share.state,
        share.route,
        "; ".join(watch.demanded),
        watch.reaction() if watch.faults else said("the fault was not reached"),
        watch.reaction_time,
        tuple(watch.alarms),
        watch.alarm_time,
        share.verdict(result),
        tuple(dict.fromkeys(f["rule"] for f in share.findings(result) if f["verdict"] == "fail")),
        tuple(dict.fromkeys(hazard["message"] for hazard in hazards)),
    )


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
