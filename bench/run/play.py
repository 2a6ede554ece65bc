"""One scenario on a session, step by step: for files, the console and Python tests alike."""

from collections.abc import Awaitable, Callable
from dataclasses import replace
from typing import Any

from bench.base.errors import RigError
from bench.base.language import said
from bench.base.memo import as_last_time
from bench.base.requirements import REQUIREMENTS
from bench.base.timing import Bracket
from bench.base.verdicts import PASSED, Outcome, Verdict, worst
from bench.monitors import monitors_of
from bench.operators.base import DeskDropped, NotGiven
from bench.operators.prompt import NoOperator
from bench.run.scenarios import Scenario
from bench.session.attending import TakenBack
from bench.session.facts import ALWAYS, WIRE, Key
from bench.session.interrupting import Disturbed
from bench.session.normal import bring_to_normal
from bench.session.restoring import NotNormal
from bench.session.session import MISHAPS, Session
from bench.steps import Step, StepError
from bench.steps.flickering import Flickering
from field_sim.changes import NOT_MODELLED, FieldError
from field_sim.layout import Station

_MONITORED = REQUIREMENTS.keys() - {"no-accident"}
_HABITS = {name for name in _MONITORED if REQUIREMENTS[name].kind != "safety"}
"""A finding of one of these does not end its scenario."""


class Play:
    """Call `begin`, then `step` while not `over`, then `end`. None raises for a rig's failure:
    that is kept in `fatal`, and the run must stop."""

    def __init__(self, session: Session, index: int, *, diagnostic: bool = False) -> None:
        self._diagnostic = diagnostic
        self.session = session
        self.over = False
        self.repeats = False
        self.fatal: RigError | None = None
        self._index = index
        self._steps = 0
        self._flickering = Flickering(session.station)
        self._verdicts: set[Verdict] = set()
        self._message = ""
        self._started = session.now

    async def begin(self, heading: dict[str, Any], *, home: bool = True) -> Outcome:
        """Record the scenario, as `Scenario.as_json` gives it, and bring the unit to normal."""
        session = self.session
        # Nothing looks back further than to the scenario before this one.
        session.facts.forget(session.began)
        session.attending.begin()
        session.record("scenario", index=self._index, **heading)
        session.record("snapshot", **_snapshot(session))
        outcome = await self._attempt(lambda: self._prepare(home))
        self._message = outcome.message
        session.last_reply = None
        session.began = session.now
        session.acted(Bracket(session.now, session.now))
        session.stopwatch = session.origin
        return outcome

    async def _prepare(self, home: bool) -> None:
        session = self.session
        try:
            await bring_to_normal(session, home=home)
        except NotNormal as error:
            if not self._diagnostic:
                raise
            session.record("normal", verified=False, note=str(error))
        # Trouble on the link before normal spoils nothing. What the monitors found stands.
        session.findings[:] = [f for f in session.findings if f.requirement in _MONITORED]
        session.facts.put(("", MISHAPS), (), ALWAYS)

    async def step(self, step: Step, line: int | None = None) -> Outcome:
        session, index = self.session, self._steps
        self._steps += 1
        session.allowed_mishaps |= step.traits.allows
        session.allows_unknown_commands |= "unknown commands" in step.traits.tolerates
        session.attending.untimed |= "slow operators" in step.traits.tolerates
        session.record("step", index=index, text=step.text, line=line, about=step.traits.subjects)

        async def perform() -> Outcome | None:
            try:
                self._flickering.admit(step)
            except StepError as error:
                return Outcome("error", str(error))
            outcome = await step.perform(session)
            if outcome and outcome.verdict == "fail":
                await self._verify()
                if any(finding.rule == "link" for finding in session.findings):
                    why = said("it seemed to fail, but the link's timing is in doubt")
                    return replace(outcome, verdict="inconclusive", message=why, final=True)
                if any(finding.rule == NOT_MODELLED for finding in session.findings):
                    why = "it seemed to fail, but a train has met something that is not modelled"
                    return replace(outcome, verdict="inconclusive", message=why, final=True)
            return outcome

        outcome = await self._attempt(perform)
        session.record("result", index=index, **_as_fields(outcome))
        return outcome

    async def end(self, *, may_repeat: bool = False) -> Verdict:
        """With `may_repeat`, it sets `repeats` and records no verdict if a person's slip has ended
        a scenario in which nothing failed."""
        session = self.session
        if "error" not in self._verdicts:
            self._message = (await self._attempt(self._conclude)).message
        for step in session.field.take_idle_faults():
            if not self.over:
                why = said(f"`{step}` changed no message, so that fault was not tested")
                session.find("inconclusive", "radio", why)
        if session.screen:
            await session.screen.flush()
        verdict = worst([*self._verdicts, *(finding.verdict for finding in session.findings)])
        session.attending.knows_state &= verdict == "pass" and session.attending.untimed
        self.repeats = may_repeat and session.attending.taken_back and verdict == "inconclusive"
        if not self.repeats:
            duration = round(session.now - self._started, 6)
            session.record("verdict", verdict=verdict, duration=duration, message=self._message)
        session.allowed_mishaps, session.allows_unknown_commands = frozenset(), False
        session.findings.clear()
        return verdict

    async def _conclude(self) -> None:
        """No violation escapes by coming just before the end."""
        try:
            await self.session.attending.close()
        except TakenBack:
            await self._settle()
            raise
        await self._settle()

    async def _settle(self) -> None:
        await self._verify()
        await monitors_of(self.session).settle()
        await self._verify()

    async def _verify(self) -> None:
        """No verdict rests on a time when the module had lost its inputs."""
        if not self.session.link_is_cut:
            await self.session.link.verify()

    async def _attempt(self, work: Callable[[], Awaitable[Outcome | None]]) -> Outcome:
        try:
            outcome = await self.session.guard(work) or PASSED
        except NoOperator as error:
            outcome = Outcome("inconclusive", str(error), final=True)
        except NotGiven as error:
            outcome = Outcome("error", said(f"the desk could not be worked: {error}"))
        except DeskDropped as error:
            outcome = Outcome("error", said(f"the command may or may not have been given: {error}"))
        except (Disturbed, NotNormal, FieldError) as error:
            outcome = Outcome("error", str(error))
        except RigError as error:
            self.fatal = error
            outcome = Outcome("error", str(error))
        self._verdicts.add(outcome.verdict)
        failed = (outcome.verdict == "fail" and not outcome.goes_on) or any(
            found.verdict == "fail" and found.requirement not in _HABITS
            for found in self.session.findings
        )
        if outcome.final or outcome.verdict == "error" or (failed and not self._diagnostic):
            self.over = True
        return outcome


async def play(session: Session, scenario: Scenario, index: int) -> Verdict:
    """Raises `RigError` if the run cannot go on; the verdict is recorded even then."""
    playing = Play(session, index, diagnostic=scenario.diagnostic)
    await playing.begin(scenario.as_json(), home=scenario.starts_at_home)
    session.allowed_mishaps = frozenset(m for step in scenario.steps for m in step.traits.allows)
    for step, line in zip(scenario.steps, scenario.lines, strict=True):
        if playing.over:
            break
        await playing.step(step, line)
    verdict = await playing.end(may_repeat=True)
    if playing.fatal:
        raise playing.fatal
    return await play(session, scenario, index) if playing.repeats else verdict


def _snapshot(session: Session) -> dict[str, Any]:
    """Everything as it stands, so that a scenario's events can be replayed by themselves."""
    screen = session.screen
    return {
        **_wires_and_field(session.station, session.facts.values, session.field.states),
        "units": dict(screen.units) if screen else {},
        "alarms": screen.alarms if screen else None,
    }


@as_last_time
def _wires_and_field(
    station: Station, facts: dict[Key, Any], states: dict[Key, str | float]
) -> dict[str, Any]:
    field: dict[str, dict[str, str]] = {}
    for (unit, facet), state in states.items():
        if isinstance(state, str):
            field.setdefault(unit, {})[facet] = state
    return {"wires": [n for n in station.wires_by_name if facts.get((n, WIRE))], "field": field}


def _as_fields(outcome: Outcome) -> dict[str, Any]:
    fields: dict[str, Any] = {"verdict": outcome.verdict}
    if outcome is PASSED:
        return fields
    for name in ("message", "expected", "seen", "by", "requirement", "about", "misleading"):
        if value := getattr(outcome, name):
            fields[name] = list(value) if name == "about" else value
    if measured := outcome.measured:
        fields["measured"] = {"earliest": round(measured[0], 6), "latest": round(measured[1], 6)}
    return fields
