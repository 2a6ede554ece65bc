"""Steps for scenarios that cannot know what will come of their actions, such as random ones."""

from bench.base.verdicts import Outcome
from bench.session.session import Session
from bench.steps.language import VERBS, Perform, Words, verb
from field_sim.changes import FieldError
from field_sim.trains.traffic import MISHAPS

_ON_THE_FIELD = ("train", "fault")


@verb("try train ... | try fault train ...")
def _try(words: Words) -> Perform:
    """A step for a train that is no error if the field cannot do it, as when it does not fit."""
    form = VERBS[words.keyword("a step that can be tried", _ON_THE_FIELD)]
    words.usage = form.usage
    attempt = form.parse(words)

    async def perform(session: Session) -> Outcome | None:
        try:
            return await attempt(session)
        except FieldError as error:
            return Outcome(message=f"not possible: {error}")

    return perform


@verb("allow mishaps")
def _allow(words: Words) -> Perform:
    """Accidents in the field are recorded, but do not fail this scenario. The monitors still do."""
    words.keyword("mishaps", ("mishaps",))
    words.traits.allows.update(("", kind) for kind in MISHAPS)

    async def perform(session: Session) -> None:
        return None

    return perform
