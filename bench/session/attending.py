"""A person's part in a session: commands that end when the relays show them, and slips."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from bench.base.language import said
from bench.base.timing import Bracket
from bench.operators import wording
from bench.operators.base import Reply
from bench.operators.orders import Order, asked_for
from bench.operators.prompt import CANNOT_SEE, DONE, REFUSED, SKIP, Back, NoOperator, Person
from bench.session.signs import Sign
from field_sim.layout import Wire

if TYPE_CHECKING:
    from bench.session.session import Session

T = TypeVar("T")

SEEN = said("the relays showed it")
"""The reason in the reply to a command whose prompt was withdrawn."""


class TakenBack(NoOperator):
    """The person has withdrawn their word on a command, so the steps since then prove nothing."""


class Attending:
    _sign: Sign

    def __init__(self, session: "Session", level: Callable[[Wire], int]) -> None:
        self.untimed = False
        """In this scenario, a time limit says only how long to wait for what a person does."""
        self.knows_state = False
        """Every command since the unit was at normal is known, and nothing has gone wrong."""
        self.taken_back = False
        """This scenario has been ended by `TakenBack`."""
        self.undo: Callable[[], Awaitable[None]] | None = None
        """Takes the last answer of this scenario back."""
        self._session, self._level = session, level
        self._by_word: set[Bracket] = set()

    @property
    def _person(self) -> Person:
        assert self._session.person
        return self._session.person

    def begin(self) -> None:
        """A scenario."""
        self.untimed, self.taken_back, self.undo = False, False, None
        self._by_word.clear()

    def surely_after(self, action: Bracket) -> float:
        """When a timer that this action started can have begun. Enter may have come long after."""
        return action.earliest if action in self._by_word else action.latest

    async def ready_for(self, order: Order) -> "Attending":
        """Before the command is recorded, as this may take time."""
        self._sign = Sign(self._session, order, self._level)
        await self._sign.prepare()
        return self

    async def command(self, order: Order) -> tuple[Reply, Bracket]:
        session, person, sign = self._session, self._person, self._sign
        text, asked = wording.command(session.station, order), session.now
        session.observers.append(sign)
        try:
            answer = await self.prompt(partial(self._answer_or_sign, text, sign))
            when = Bracket(asked, session.now)
            if answer == DONE and asked_for(session.station, order):
                self.undo = partial(self._take_command_back, text, answer)
                answer = await self._was_it_taken(sign)
        finally:
            session.observers.remove(sign)
        if answer is None:
            return Reply(True, SEEN), Bracket(asked, sign.seen.result())
        self.undo = partial(self._take_command_back, text, answer)
        if answer == SKIP:
            raise NoOperator(said(f"{person.name} did not give {order.command} on {order.unit}"))
        self._by_word.add(when)
        if answer == CANNOT_SEE:
            return Reply(None), when
        reason = {DONE: "", REFUSED: said(f"refused, says {person.name}")}.get(answer, answer)
        return Reply(answer == DONE, reason), when

    async def _was_it_taken(self, sign: Sign) -> str:
        """Enter may mean only "I have tried". But a request that counts as taken excuses whatever
        its route does later, so that would blind the monitors."""
        session, person = self._session, self._person
        practice = session.station.practice
        if not self.untimed or (practice.replies, practice.route_store) != ("truthful", "none"):
            return DONE
        await asyncio.wait([sign.seen], timeout=practice.reaction + session.limits.max_gap)
        if sign.seen.done():
            return DONE
        said = await self.prompt(partial(person.ask, wording.TAKEN, ("yes", "no"), False))
        session.record("answer", question=wording.TAKEN, answers=said, by=person.name)
        return {"yes": DONE, "no": REFUSED}.get(said[0], CANNOT_SEE)

    async def _answer_or_sign(self, text: wording.Text, sign: Sign, back: bool) -> str | None:
        answer = asyncio.ensure_future(self._person.give(text, back))
        either: list[asyncio.Future[Any]] = [answer, sign.seen]
        try:
            await asyncio.wait(either, return_when=asyncio.FIRST_COMPLETED)
        finally:
            withdrawn = answer.cancel()
        if not withdrawn:
            return answer.result()
        await asyncio.wait([answer])
        self._person.withdraw()
        return None

    async def _take_command_back(self, text: wording.Text, answer: str) -> None:
        self.note_correction(text, [answer], [])
        self._person.say(wording.again(text))
        self.taken_back, self.knows_state = True, False
        raise TakenBack(said(f"{self._person.name} took back the answer to: {text}"))

    async def prompt(self, ask: Callable[[bool], Awaitable[T]]) -> T:
        """`ask` is told whether there is an answer to take back, and is called again if one is."""
        while True:
            try:
                return await ask(self.undo is not None)
            except Back:
                await self._take_back()

    async def _take_back(self) -> None:
        undo, self.undo = self.undo, None
        assert undo
        await undo()

    async def close(self) -> None:
        """Before the verdict of a generated scenario: the last chance for its last answer."""
        if self.untimed and self.undo:
            person = self._person
            person.say(wording.CLOSING, ">> ")
            goes_on = await person.goes_on(wording.GO_ON)
            said = [DONE if goes_on else "back"]
            self._session.record("answer", question=wording.CLOSING, answers=said, by=person.name)
            if not goes_on:
                await self._take_back()

    def note_correction(
        self, prompt: str, first: Sequence[str], then: Sequence[str], asked_again: bool = False
    ) -> None:
        """With nothing `then`, the scenario ends. `asked_again`: the person did not ask for it."""
        said = {"question": prompt, "first": [*first], "then": [*then], "asked_again": asked_again}
        self._session.record("correction", **said, by=self._person.name)
