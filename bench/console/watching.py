"""Follows a session's events, so that its status costs little to take."""

from collections.abc import Callable

from bench.base.verdicts import Verdict, worst
from bench.console.comparing import differs
from bench.console.narration import narrate
from bench.console.status import Line, Status, TrainAt
from bench.monitors import monitors_of
from bench.session.facts import WIRE
from bench.session.observers import Event
from bench.session.session import Session
from field_sim.trains.forces import KMH
from field_sim.trains.traffic import Traffic

_MOST_KEPT = 200
_SILENCE = 1.0


class Watch:
    """Made once the session is open."""

    def __init__(self, session: Session, say: Callable[[Line], None]) -> None:
        self._session = session
        self._say = say
        self._monitors = monitors_of(session)
        facts = (
            (name, session.facts.value((name, WIRE))) for name in session.station.wires_by_name
        )
        self._wires = {name: value for name, value in facts if value is not None}
        self._changed: dict[str, float] = {}
        self._differing: dict[str, float] = {}
        """Since when the screen has disagreed with the field, by element."""
        self._alarms: tuple[str, ...] = self._alarms_now() or ()
        self._findings: list[str] = []
        self._hazards: list[str] = []
        self._verdicts: set[Verdict] = set()
        self._down = self._normal = False
        self.checks = 0
        for name in session.station.kinds:
            self._compare(name)

    @property
    def verdict(self) -> Verdict:
        return worst([*self._verdicts, *(found.verdict for found in self._session.findings)])

    def note(self, verdict: Verdict) -> None:
        self._verdicts.add(verdict)

    def event(self, event: Event) -> None:
        kind = event["kind"]
        if kind in ("inputs", "outputs"):
            self._wires.update(event["values"])
            self._changed.update(dict.fromkeys(event["values"], event["t"]))
        elif kind == "field":
            self._compare(event["unit"])
        elif kind == "screen":
            for name in event.get("units", ()):
                self._compare(name)
            if "alarms" in event:
                self._alarms_changed(event["t"])
        elif kind == "finding":
            self._findings.append(f"at {event['t']:.1f} s, {event['rule']}: {event['message']}")
        elif kind == "hazard":
            self._hazards.append(f"at {event['t']:.1f} s, {event['message']}")
        elif kind == "link":
            self._down |= event["what"] == "down"
        self._normal |= kind == "normal"
        for line in narrate(event):
            preparing = line.tone == "event" and not self._normal
            self._say(line._replace(tone="detail") if preparing else line)

    def status(self) -> Status:
        session = self._session
        # The screen always trails the field; only a difference that outlasts that is one.
        settled = session.now - session.station.practice.reaction
        faults = [(target, " ".join((kind, *args))) for target, kind, args in session.field.faults]
        if not session.link_is_cut:
            # Only emulated cassettes can be given faults.
            faults += getattr(session.link, "faults", ())
        return Status(
            now=session.now,
            states=dict(session.field.states),
            screen=dict(session.screen.units) if session.screen else None,
            alarms=self._alarms_now(),
            differences=tuple(name for name, since in self._differing.items() if since <= settled),
            wires=dict(self._wires),
            changed=dict(self._changed),
            faults=tuple(faults),
            trains=self._trains(),
            link=self._link(),
            quality={**session.link.quality(), "longest gap (s)": self._longest_gap()},
            monitored=self._monitors.armed,
            suspicions=tuple(f"{s.rule}: {s.message}" for s in self._monitors.suspicions),
            findings=tuple(self._findings[-_MOST_KEPT:]),
            hazards=tuple(self._hazards[-_MOST_KEPT:]),
            verdict=self.verdict,
            checks=self.checks,
        )

    def _compare(self, name: str) -> None:
        session = self._session
        items = session.screen.units.get(name, {}) if session.screen else {}
        state = str(session.field.states.get((name, "state"), ""))
        if differs(session.station, name, state, items):
            self._differing.setdefault(name, session.now)
        else:
            self._differing.pop(name, None)

    def _alarms_now(self) -> tuple[str, ...] | None:
        screen = self._session.screen
        if screen is None or screen.alarms is None:
            return None
        return tuple(f"{unit} {kind}" for unit, kinds in screen.alarms.items() for kind in kinds)

    def _alarms_changed(self, time: float) -> None:
        before, self._alarms = self._alarms, self._alarms_now() or ()
        for alarm in self._alarms:
            if alarm not in before:
                self._say(Line(f"alarm: {alarm}", "warning", time))
        for alarm in before:
            if alarm not in self._alarms:
                self._say(Line(f"alarm over: {alarm}", "event", time))

    def _trains(self) -> tuple[TrainAt, ...]:
        traffics = (actor for actor in self._session.field.actors if isinstance(actor, Traffic))
        return tuple(
            TrainAt(
                train.name,
                train.state,
                train.speed * KMH,
                train.chainage,
                train.direction == "up",
                train.body.length,
                tuple(train.wheels.sections),
            )
            for traffic in traffics
            for train in traffic.trains.values()
        )

    def _link(self) -> str:
        session = self._session
        if self._down or session.link_is_cut:
            return "down" if self._down else "cut"
        return "silent" if session.now - session.outputs.last.latest > _SILENCE else "up"

    def _longest_gap(self) -> float:
        return round(self._session.outputs.longest_gap, 4)
