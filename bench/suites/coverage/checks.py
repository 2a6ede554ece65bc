"""What one scenario has shown, from one pass over its events."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from bench.base.requirements import REQUIREMENTS
from bench.monitors.commands import UNDERSTOOD
from bench.operators.base import Reply
from bench.operators.orders import Order, asked_for
from bench.record.results import Event
from bench.session.attending import SEEN
from bench.suites.coverage.blame import blamed, named_in, safety_requirement
from bench.suites.coverage.cells import Item, Probe, signal_cells
from bench.suites.coverage.index import Index
from bench.suites.coverage.probing import Probing
from bench.suites.coverage.relays import Relays
from bench.suites.coverage.replay import SLACK, THROWS, Replay
from bench.suites.coverage.trials import Control, Trial, Trials
from bench.suites.coverage.wiring import Answers, Effects
from field_sim.layout import Route

KINDS = (
    *("scenario", "snapshot", "normal", "step", "result", "finding", "verdict"),
    *("inputs", "outputs", "field", "reply", "link"),
)
"""The events that are read. The screen is not among them."""

_STOPPING = ("STUJ", "RC", "NUZ", "PN")


@dataclass
class Checks:
    """Each with the index of the first step that showed it."""

    passed: dict[tuple[Item | Probe, tuple[Control, ...]], int] = field(default_factory=dict)
    """With the controls without which it does not count."""
    failed: dict[Item | Probe, int] = field(default_factory=dict)
    controls: set[Control] = field(default_factory=set)
    tolerated: list[tuple[str, int, int]] = field(default_factory=list)
    """A route that cleared, what was amiss or clear meanwhile (see `Index`), and the step."""
    met: set[tuple[str, str]] = field(default_factory=set)
    """A route that was asked for, and another that may have been set then."""


def checks_of(index: Index, events: Iterable[Event]) -> Checks:
    """Of a scenario that the rig spoiled, or whose end is not recorded, only failures count."""
    reader, trusted = _Reader(index), False
    for event in _as_given(events):
        if _casts_doubt(event):
            break
        reader.take(event)
        if event["kind"] == "verdict":
            trusted = event["verdict"] != "error"
            break
    return reader.checks if trusted else Checks(failed=reader.checks.failed)


def _as_given(events: Iterable[Event]) -> list[Event]:
    """A picture shows late that a click was taken, so such a reply goes back to the click."""
    ordered: list[Event] = []
    for event in events:
        unsure = event["kind"] == "reply" and event["ok"] is None and "by" not in event
        click, index = event.get("earliest", math.inf) if unsure else math.inf, len(ordered)
        while index and ordered[index - 1].get("t", 0.0) > click:
            index -= 1
        ordered.insert(index, event if index == len(ordered) else {**event, "t": click})
    return ordered


def _casts_doubt(event: Event) -> bool:
    """Whether the unit may have done something unseen."""
    if event["kind"] == "result":
        return "the outputs went unread" in event.get("message", "")
    return event["kind"] == "finding" and bool(event["rule"] == "link")


class _Reader:
    def __init__(self, index: Index) -> None:
        self.checks = Checks()
        self._index, self._station = index, index.station
        self._step, self._text, self._verb = 0, "", ""
        self._restoring = True
        self._blind = False
        """The monitors may no longer have convicted the unit, or already have."""
        self._looked = True
        self._open: list[Trial] = []
        self._astray: set[Item] = set()
        """A unit without one of these may be in another state by now, so no trial of it begins."""
        self._unanswered: dict[str, tuple[Order, float]] = {}
        """The last command for each point and signal."""
        self._handlers: dict[str, Callable[[Event], None]] = {
            "snapshot": self._snapshot,
            "normal": self._normal,
            "step": self._begin,
            "result": self._end,
            "finding": self._finding,
            "verdict": self._verdict,
            "inputs": self._inputs,
            "outputs": self._outputs,
            "field": self._field,
            "reply": self._reply,
            "link": self._link,
        }

    def take(self, event: Event) -> None:
        if handler := self._handlers.get(event["kind"]):
            if self._open and event["kind"] != "field":
                self._conclude(event["earliest" if "earliest" in event else "t"])
            handler(event)

    def _snapshot(self, event: Event) -> None:
        self._relays = Relays(self._index, event["wires"])
        states = {unit: facets.get("state", "") for unit, facets in event["field"].items()}
        self._effects = Effects(self._index, self._relays, states)
        self._answers = Answers(self._index, self._relays)
        self._poll = 0.0
        self._start_anew()

    def _start_anew(self) -> None:
        self._replay = Replay(self._index, self._relays)
        self._trials, self._probing = Trials(self._replay), Probing(self._replay)
        self._trials.poll = self._poll
        self._link_changed = False

    def _normal(self, event: Event) -> None:
        self._close_probes(event["t"])
        self._start_anew()
        self._restoring = False

    def _link(self, event: Event) -> None:
        # Probes go on: lost inputs are one of their states.
        if not self._restoring:
            self._open.clear()
            self._link_changed = True

    # Trials

    def _pass(self, item: Item | Probe, step: int, controls: tuple[Control, ...] = ()) -> None:
        if not self._blind:
            self.checks.passed.setdefault((item, controls), step)

    def _start(self, trials: Iterable[Trial]) -> None:
        if not self._restoring and not self._link_changed:
            for trial in trials:
                trial.step = self._step
                trial.items = [item for item in trial.items if item not in self._astray]
                self._open.append(trial)

    def _conclude(self, time: float, *, sampled: bool = False) -> None:
        def is_due(trial: Trial) -> bool:
            early = self._poll - SLACK if sampled and trial.is_suspicion else 0.0
            return trial.due <= time + max(early, SLACK)

        for trial in list(filter(is_due, self._open)):
            self._open.remove(trial)
            for item in trial.items if trial.is_safe() else ():
                self._pass(item, trial.step, trial.controls)
            if trial.shows and trial.is_safe():
                self.checks.controls.add(trial.shows)

    def _drop(self, ends: Callable[[Trial], object]) -> None:
        for trial in list(filter(ends, self._open)):
            self._open.remove(trial)
            self._astray.update(trial.items if trial.is_request else ())

    def _review(self, time: float) -> None:
        """After each change."""
        self._drop(lambda trial: not trial.lasts())
        for setting in self._replay.settings.values():
            self._start(self._trials.of_crossings(setting, time))

    def _close_probes(self, time: float) -> None:
        for probe, step in self._probing.close(time):
            self._pass(probe, step)

    def _verdict(self, event: Event) -> None:
        """The monitors have waited for the unit, and would have heard each suspicion out."""
        for trial in self._open:
            trial.due = -math.inf if trial.is_suspicion else trial.due - self._poll
        self._conclude(event["t"])
        self._close_probes(event["t"])

    # Steps

    def _begin(self, event: Event) -> None:
        self._step, self._text = event["index"], event["text"]
        first, *words = self._text.split()
        verb = self._verb = first.casefold()
        if verb in ("expect", "check"):
            if words == ["refused"]:
                # Without the entry, the scenario would end here before the signal had cleared.
                soon = event["t"] + self._station.practice.reaction + self._poll + SLACK
                self._drop(lambda trial: verb == "expect" and trial.is_request and trial.due > soon)
            return
        if verb == "trying":
            return self._probing.announce(self._text, self._step, event["t"])
        if self._looked:
            self._effects.begin_anew()
        self._looked = False
        if verb == "normal":
            self._open.clear()
            self._restoring = True
        elif verb in ("fault", "repair"):
            self._fault(verb, [*event.get("about", ()), *words[:1]], event["t"])

    def _fault(self, verb: str, names: list[str], time: float) -> None:
        faults, elements = self._replay.faults, {*map(self._index.element_of, names)}
        if verb == "fault":
            faults |= elements
            self._probing.changed(elements, time)
            self._review(time)
        else:
            # A unit may remember that a lamp or a crossing has failed.
            everything = [name.casefold() for name in names] == ["all"]
            faults -= (faults if everything else elements) & self._station.points.keys()

    def _end(self, event: Event) -> None:
        if event["verdict"] != "pass":
            self._blind |= self._verb == "stopwatch"
            return self._finding(event)
        if self._verb == "watch":
            # It ends on a sample, so that has not to be waited for.
            self._conclude(event["t"], sampled=True)
        if self._verb not in ("expect", "check"):
            return
        self._looked = True
        expectation = self._index.expectation(self._text) if self._effects.any else None
        if expectation is None:
            return
        patient = (expectation.within or math.inf) >= self._station.practice.reaction + self._poll
        for condition in expectation.conditions:
            for wire in self._effects.shown_by(condition, self._text):
                self._pass(wire, self._step)
            # It would have gone on waiting for a signal that stayed clear.
            for trial in self._open if patient else ():
                route = trial.route if trial.is_suspicion else None
                if (
                    route
                    and condition.key == (route.signal, "state")
                    and condition.wanted == "stop"
                ):
                    trial.due = -math.inf

    def _finding(self, event: Event) -> None:
        """Or the result of a step that failed."""
        requirement = REQUIREMENTS.get(event.get("requirement", ""))
        on_screen = requirement and requirement.kind == "indication"
        if event["verdict"] != "fail" or on_screen:
            return
        for probe, step in self._probing.fail(named_in(event)):
            self.checks.failed.setdefault(probe, step)
        if safety_requirement(event):
            for item in blamed(self._replay, event):
                self.checks.failed.setdefault(item, self._step)
            self._close_probes(event["t"] - self._station.practice.reaction)
            self._blind = True

    # Relays and commands

    def _field(self, event: Event) -> None:
        if event["facet"] == "state":
            self._effects.state(event["unit"], event["value"])

    def _inputs(self, event: Event) -> None:
        replay, time = self._replay, event["t"]
        replay.time_passes(time)
        changed = self._relays.take(event["values"], time)
        replay.inputs_changed(changed, time)
        self._review(time)
        self._probing.changed(changed, time)
        clear = [setting for setting in replay.settings.values() if setting.is_open]
        self._answers.inputs(event["values"], time, (setting.route.name for setting in clear))
        for setting in clear:
            self._start(self._trials.of_breach(setting, changed, time))
        self._astray.update(self._trials.led_astray_by_inputs(changed))

    def _outputs(self, event: Event) -> None:
        replay, time, reaction = self._replay, event["t"], self._station.practice.reaction
        self._poll = self._trials.poll = min(time - event["earliest"], reaction)
        replay.time_passes(time)
        changed = self._relays.take(event["values"])
        self._effects.outputs(event["values"])
        for wire in self._answers.outputs(changed, time):
            if not self._restoring:
                self._pass(wire, self._step)
        for name in changed:
            order, given = self._unanswered.pop(name, (None, -math.inf))
            answers = given + reaction >= event["earliest"]
            if name in self._station.signals:
                self._signal(name, time)
                answers &= not self._relays.invites(name)
            else:
                answers &= self._relays.driven(name)
            if order and answers:
                self.checks.controls.add(order)
        self._review(time)

    def _signal(self, name: str, time: float) -> None:
        if setting := self._replay.signal_changed(name, time):
            self.checks.controls.add(setting.order)
            clear = (n for n, other in self._replay.settings.items() if other.is_open)
            beside = setting.beside | self._index.bits(*clear)
            self.checks.tolerated.append((setting.route.name, beside, self._step))
            self._start(self._trials.of_clearing(setting, time))
        for setting in self._replay.settings.values():
            if name in (setting.route.signal, setting.route.to):
                self._start(self._trials.of_warning(setting, time))
            if setting.is_open and setting.route.signal == name:
                self._start(self._trials.of_aspect(setting, time))
                if self._relays.aspect(name).partition("/")[2] not in ("", "stop"):
                    self.checks.controls.add(signal_cells(setting.route)["to"])

    def _reply(self, event: Event) -> None:
        replay, time = self._replay, event["t"]
        order = Order(event["unit"], event["command"], event.get("to", ""))
        reply = Reply(event["ok"], event["reason"])
        replay.time_passes(time)
        self._answers.forget()
        if reply.unknown:
            return
        self._blind |= order.command not in UNDERSTOOD and not reply.refused
        if not self._restoring:
            self._probing.command(order, time)
        routes = asked_for(self._station, order)
        for route in routes:
            self._request(route, order, time, alone=not routes[1:], refused=reply.refused)
        if order.command in THROWS and order.unit in self._station.points:
            self._start(self._trials.of_throw(order, time))
            self._unanswered[order.unit] = order, time
        elif order.command in _STOPPING:
            self._stopping(order, time)
        if reply.reason == SEEN and (order.command in THROWS or order.command in _STOPPING):
            # The outputs that answer it came before this reply.
            self.checks.controls.add(order)
        if not routes and not (reply.refused and order.command not in THROWS):
            replay.command(order, time)
        self._review(time)

    def _request(
        self, route: Route, order: Order, time: float, *, alone: bool, refused: bool
    ) -> None:
        """`alone`: the order can mean no other route."""
        replay, unknown = self._replay, self._trials.led_astray_by_request(route, order)
        self.checks.met.update((route.name, other) for other in replay.settings)
        for trial in self._trials.of_request(route, order, time) if alone else ():
            trial.items = [item for item in trial.items if item not in unknown]
            self._start([trial])
        replay.request(route, order, time, refused=refused)
        if route.name in replay.settings or self._station.practice.route_store != "none":
            self._astray.update(unknown)

    def _stopping(self, order: Order, time: float) -> None:
        route = self._station.routes.get(order.unit)
        signal = route.signal if route else order.unit
        anywhere = order.command == "NUZ" and not route
        self._drop(lambda trial: trial.route and (anywhere or trial.route.signal == signal))
        if signal in self._station.signals and self._relays.invites(signal):
            self._unanswered[signal] = order, time
