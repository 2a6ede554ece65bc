"""Expectations of a screen that only a person can read. Nothing here counts as measured."""

import asyncio
import math
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from bench.base.language import said
from bench.base.verdicts import Outcome, Verdict, worst
from bench.config.quantities import format_duration
from bench.operators import wording
from bench.operators.prompt import CANNOT_SEE, Person
from bench.session.blame import blamed
from bench.session.facts import Condition
from bench.session.judging import Expectation, judge
from bench.session.screen import ALARMS
from bench.session.session import Session

_NONE = "none"
_WORTH_WAITING = 4.0
"""A limit that runs out as soon as this is waited for, so that one question settles it."""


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


@dataclass
class _Question:
    """One prompt. It takes several answers for one condition, or else one for each condition."""

    text: wording.Text
    conditions: list[Condition]
    several: bool
    answers: tuple[str, ...] = ()
    slip: tuple[str, ...] = ()
    """The answers that were taken back."""

    def _each(self) -> list[tuple[Condition, tuple[str, ...]]]:
        if self.several:
            return [(self.conditions[0], self.answers)]
        return [(c, (answer,)) for c, answer in zip(self.conditions, self.answers, strict=True)]

    @property
    def culprits(self) -> list[Condition]:
        return [
            condition
            for condition, answers in self._each()
            if CANNOT_SEE not in answers
            and not all(condition.holds(value) for value in _values(condition, answers))
        ]

    @property
    def verdict(self) -> Verdict:
        return "fail" if self.culprits else "inconclusive" if CANNOT_SEE in self.answers else "pass"

    @property
    def seen(self) -> str:
        return " and ".join(f"{c.subject} {', '.join(answers)}" for c, answers in self._each())


class _Asking:
    def __init__(self, session: Session, person: Person, expectation: Expectation) -> None:
        self._session = session
        self._person = person
        self._expectation = expectation
        self._questions: list[_Question] = []
        self._judged = False
        """The step has its outcome."""

    def announce_watch(self, hold: float) -> None:
        units = list(dict.fromkeys(c.key[0] for c in self._expectation.conditions))
        self._person.say(wording.watch(units, format_duration(hold)))

    async def throughout(self) -> Outcome:
        await self._look(watched=True, last=True)
        return self._outcome()

    async def comes_true(self) -> Outcome:
        """Ask once the field is at rest, again just in time, and last when the time is over.

        An answer proves a stated limit only if it was entered before the limit can have run out.
        Where limits are not judged, the first question waits until the unit has had its time.
        """
        session, expectation = self._session, self._expectation
        practice, untimed = session.station.practice, session.attending.untimed
        origin, limit = session.origin, expectation.limit(session.limits.within)
        in_time, over = origin.earliest + limit, origin.latest + limit
        last_chance = over if untimed else in_time - self._person.settings.answer_time
        while session.field.next_due < math.inf and session.now < last_chance:
            await asyncio.sleep(0.1)
        if expectation.after:
            moments = [over]
        elif untimed:
            settled = session.stimulated + practice.lamp_proving + practice.reaction
            soonest = max(settled, session.now + practice.reaction)
            moments = [soonest, over] if soonest + _WORTH_WAITING < over else [over]
        else:
            moments = [min(session.now + practice.reaction, last_chance), last_chance, over]
        while True:
            await asyncio.sleep(max(0.0, moments[0] - session.now))
            last = session.now >= over or not moments[1:]
            earlier = self._questions if untimed else []
            if earlier:
                self._person.say(wording.LOOK_AGAIN)
            await self._look(watched=False, last=last)
            # The screen may have changed, or this may be a slip that is put right.
            for old, new in zip(earlier, self._questions, strict=False):
                if old.answers != new.answers:
                    session.attending.note_correction(new.text, old.answers, new.answers, True)
            moments = [moment for moment in moments[1:] if moment > session.now or moment == over]
            if self._verdict != "fail" or last:
                break
        late = expectation.within is not None and session.now > in_time and not untimed
        if self._verdict == "pass" and (expectation.after or late):
            return self._outcome(said("a person's answer cannot prove this time"))
        return self._outcome()

    @property
    def _verdict(self) -> Verdict:
        return worst(question.verdict for question in self._questions)

    async def _look(self, *, watched: bool, last: bool) -> None:
        attending, self._questions = self._session.attending, []
        try:
            for question in _questions(self._expectation, watched):
                question.answers = await attending.prompt(partial(self._ask, question))
                self._questions.append(question)
                attending.undo = partial(self._correct, question)
                # Once the field has moved on, nobody can look again.
                final = question.verdict == "inconclusive" or (question.verdict == "fail" and last)
                given = list(dict.fromkeys(question.answers))
                if final and not await self._person.goes_on(wording.keep(given), given):
                    attending.undo = None
                    await self._correct(question, at_once=True)
        except BaseException:
            # Stopping the run is no way to be rid of an answer.
            for question in self._questions if last else ():
                if question.verdict == "fail":
                    self._find(question, said(f"{self._person.name} said: {question.seen}"))
            raise

    async def _ask(self, question: _Question, back: bool = False) -> tuple[str, ...]:
        person, first = self._person, question.conditions[0]
        if question.several:
            choices = (_NONE, *first.choices) if first.key[1] == ALARMS else first.choices
            answers = await person.ask(question.text, choices, several=True, back=back)
        else:
            count = len(question.conditions)
            answers = await person.ask_of_each(question.text, first.choices, count, back)
        self._session.record("answer", question=question.text, answers=answers, by=person.name)
        return tuple(answers)

    async def _correct(self, question: _Question, at_once: bool = False) -> None:
        """Later than at once, another answer can make a verdict worse, but never better."""
        person, before = self._person, question.verdict
        person.say(wording.BOTH_ARE_KEPT)
        if not at_once:
            person.say(wording.AS_IT_WAS)
        then = replace(question, answers=await self._ask(question))
        self._session.attending.note_correction(question.text, question.answers, then.answers)
        if not self._judged and (at_once or worst([before, then.verdict]) == then.verdict):
            question.slip, question.answers = question.answers, then.answers
        elif worst([before, then.verdict]) != before:
            self._find(then, said(f"{person.name} corrected an answer to: {then.seen}"))
        elif before == "fail":
            person.say(wording.FAILURE_STANDS)

    def _find(self, question: _Question, message: str) -> None:
        about = list(dict.fromkeys(c.key[0] for c in question.culprits if c.key[0]))
        requirement = "indication" if question.culprits else ""
        self._session.find(question.verdict, "answer", message, requirement, about=about)

    def _outcome(self, doubt: str = "") -> Outcome:
        self._judged = True
        name, questions = self._person.name, self._questions
        why = doubt or said(f"on the word of {name}; not timed")
        why += "".join(said(f"; took back {', '.join(q.slip)}") for q in questions if q.slip)
        expected = self._expectation.wording(self._session.limits.within)
        seen = " and ".join(question.seen for question in questions)
        told = Outcome("inconclusive" if doubt else self._verdict, why, expected, seen, by=name)
        culprits = [condition for question in questions for condition in question.culprits]
        return blamed(self._session, told, culprits) if culprits else told


def questions_of(expectation: Expectation) -> int:
    """How many prompts it takes, if the first answers are as expected."""
    shown = replace(expectation, conditions=tuple(c for c in expectation.conditions if c.on_screen))
    return len(_questions(shown, watched=expectation.hold_time(1.0) is not None))


def _questions(expectation: Expectation, watched: bool) -> list[_Question]:
    """What is shown now is asked in one question for all elements of a kind."""
    groups: dict[object, list[Condition]] = {}
    for place, condition in enumerate(expectation.conditions):
        alone = watched or condition.key[1] == ALARMS
        groups.setdefault(place if alone else condition.choices, []).append(condition)
    questions = []
    for conditions in groups.values():
        unit, facet = conditions[0].key
        if facet != ALARMS:
            units = [condition.key[0] for condition in conditions]
            text = wording.item_question(facet.removeprefix("screen."), units, watched)
        elif watched:
            text = wording.alarm_question(unit, "ever" if conditions[0].negative else "always")
        else:
            text = wording.alarm_question(unit, "now")
        questions.append(_Question(text, conditions, several=watched or facet == ALARMS))
    return questions


def _values(condition: Condition, answers: tuple[str, ...]) -> list[Any]:
    """The answers as a desk would have given them."""
    if condition.key[1] == ALARMS:
        return [tuple(answer for answer in answers if answer != _NONE)]
    if condition.key[1] == "screen.locked":
        return [answer == "locked" for answer in answers]
    return list(answers)
