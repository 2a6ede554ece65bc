"""Expectations of a screen that only a person can read. Nothing here counts as measured."""

import asyncio
import math
from dataclasses import replace
from typing import Any

from bench.base.verdicts import Outcome, Verdict, worst
from bench.config.quantities import format_duration
from bench.operators.prompt import CANNOT_SEE, Person
from bench.session.blame import blamed
from bench.session.facts import Condition
from bench.session.judging import Expectation, judge
from bench.session.screen import ALARMS
from bench.session.session import Session

_NONE = "none"
_QUESTIONS = {"position": "Which position", "colour": "Which colour", "locked": "Which locking"}


async def ask_person(session: Session, person: Person, expectation: Expectation) -> Outcome:
    """The bench judges what it can see itself, and the person is asked about the rest."""
    own = tuple(c for c in expectation.conditions if not c.on_screen)
    asked = replace(expectation, conditions=tuple(c for c in expectation.conditions if c.on_screen))
    asking = _Asking(session, person, asked)
    hold = expectation.hold_time(session.limits.within)
    if hold is not None:
        asking.announce_watch(hold)
    outcomes = []
    if own:
        outcomes.append(await judge(session, replace(expectation, conditions=own, throughout=hold)))
    elif hold is not None:
        await asyncio.sleep(hold)
    outcomes.insert(0, await (asking.comes_true() if hold is None else asking.throughout()))
    verdict = worst(outcome.verdict for outcome in outcomes)
    return next(outcome for outcome in outcomes if outcome.verdict == verdict)


class _Asking:
    def __init__(self, session: Session, person: Person, expectation: Expectation) -> None:
        self._session = session
        self._person = person
        self._expectation = expectation

    def announce_watch(self, hold: float) -> None:
        units = dict.fromkeys(c.key[0] or "the alarms" for c in self._expectation.conditions)
        self._person.tell(f">> Watch {', '.join(units)} on the screen for {format_duration(hold)}.")

    async def throughout(self) -> Outcome:
        verdict, seen = await self._look(watched=True)
        return self._outcome(verdict, seen)

    async def comes_true(self) -> Outcome:
        """Ask once the field is at rest, again just in time, and last when the time is over.

        An answer proves a stated limit only if it was entered before the limit can have run out.
        """
        session, expectation = self._session, self._expectation
        origin, limit = session.origin, expectation.limit(session.limits.within)
        in_time, over = origin.earliest + limit, origin.latest + limit
        last_chance = in_time - self._person.settings.answer_time
        while session.field.next_due < math.inf and session.now < last_chance:
            await asyncio.sleep(0.1)
        soonest = min(session.now + session.station.practice.reaction, last_chance)
        moments = [over] if expectation.after else [soonest, last_chance, over]
        while True:
            await asyncio.sleep(max(0.0, moments[0] - session.now))
            asked = session.now
            verdict, seen = await self._look(watched=False)
            moments = [moment for moment in moments[1:] if moment > session.now or moment == over]
            if verdict != "fail" or asked >= over or not moments:
                break
        timed = expectation.after or (expectation.within is not None and session.now > in_time)
        if verdict == "pass" and timed:
            return self._outcome("inconclusive", seen, "a person's answer cannot prove this time")
        return self._outcome(verdict, seen)

    async def _look(self, watched: bool) -> tuple[Verdict, str]:
        verdicts: list[Verdict] = []
        seen = []
        for condition in self._expectation.conditions:
            answers = await self._ask(condition, watched)
            seen.append(f"{condition.subject} {', '.join(answers)}")
            if CANNOT_SEE in answers:
                verdicts.append("inconclusive")
            elif not all(condition.holds(value) for value in _values(condition, answers)):
                verdicts.append("fail")
        return worst(verdicts), " and ".join(seen)

    async def _ask(self, condition: Condition, watched: bool) -> list[str]:
        unit, facet = condition.key
        show = "did the screen show, at any time," if watched else "does the screen show now"
        choices = condition.choices
        if facet == ALARMS:
            if watched and not condition.negative:
                show = "did the screen show the whole time"
            question = f"Which alarms {show} for {unit or 'any unit'}?"
            choices = (_NONE, *choices)
        else:
            what = _QUESTIONS.get(facet.removeprefix("screen."), "Which state")
            question = f"{what} {show} for {unit}?"
        answers = await self._person.ask(question, choices, several=watched or facet == ALARMS)
        self._session.record("answer", question=question, answers=answers, by=self._person.name)
        return answers

    def _outcome(self, verdict: Verdict, seen: str, why: str = "") -> Outcome:
        expected = self._expectation.wording(self._session.limits.within)
        name = self._person.name
        said = Outcome(verdict, why or f"on the word of {name}; not timed", expected, seen, by=name)
        conditions = self._expectation.conditions
        return blamed(self._session, said, conditions) if verdict == "fail" else said


def _values(condition: Condition, answers: list[str]) -> list[Any]:
    """The answers as a desk would have given them."""
    if condition.key[1] == ALARMS:
        return [tuple(answer for answer in answers if answer != _NONE)]
    if condition.key[1] == "screen.locked":
        return [answer == "locked" for answer in answers]
    return list(answers)
