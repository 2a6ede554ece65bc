"""Steps for scenarios that cannot know what will come of their actions, such as random ones."""

from bench.base.language import said
from bench.base.verdicts import Outcome
from bench.session.session import Session
from bench.steps.language import VERBS, Perform, StepError, Words, verb
from field_sim.changes import FieldError
from field_sim.trains.traffic import MISHAPS

TOO_BRIEF = said("not tested: it is over before a person can answer")

_ALLOWED = {"mishaps": "", "unknown": "commands", "points": "anywhere", "slow": "operators"}
_CAN_BE_TRIED = ("train", "fault", "check")


@verb("try train ... | try fault train ... | try check screen ...")
def _try(words: Words) -> Perform:
    """A step for a train that is no error if the field cannot do it, as when it does not fit.
    Or a check of the screen for something brief, which is not put to a person."""
    form = VERBS[words.keyword("a step that can be tried", _CAN_BE_TRIED)]
    words.usage = form.usage
    attempt = form.parse(words)
    expectation = words.traits.expectation
    if form is VERBS["check"] and not (
        expectation and all(condition.on_screen for condition in expectation.conditions)
    ):
        raise StepError("only a check of the screen can be tried", "Leave `try` out.")

    async def perform(session: Session) -> Outcome | None:
        if expectation and session.person:
            return Outcome(message=TOO_BRIEF)
        try:
            return await attempt(session)
        except FieldError as error:
            return Outcome(message=f"not possible: {error}")

    return perform


@verb("allow mishaps | unknown commands | points anywhere | slow operators [and ...]")
def _allow(words: Words) -> Perform:
    """In this scenario: accidents do not fail it; a command that the desk does not know is a
    failure and no error; points need not be at home when it starts; a person need not be
    quick enough to prove a time limit."""
    while True:
        first = words.keyword("something to allow", _ALLOWED)
        if second := _ALLOWED[first]:
            words.traits.tolerates.add(f"{first} {words.keyword(second, (second,))}")
        else:
            words.traits.allows.update(("", kind) for kind in MISHAPS)
        if not words.skip("and"):
            break

    async def perform(session: Session) -> None:
        return None

    return perform
