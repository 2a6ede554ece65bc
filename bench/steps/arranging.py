"""Steps that reach a state by whatever means the unit has."""

from bench.base.language import said
from bench.base.timing import Bracket
from bench.base.verdicts import Outcome
from bench.session.laying import lay
from bench.session.normal import bring_to_normal
from bench.session.restoring import NotNormal
from bench.session.session import Session
from bench.steps.language import Perform, Words, verb
from field_sim.layout import Position


@verb("lay POINT plus|minus [POINT plus|minus ...]")
def _lay(words: Words) -> Perform:
    """Bring points into position: by single throws, or else by setting and cancelling routes."""
    wanted: dict[str, Position] = {}
    while words.left or not wanted:
        point = words.name("a point", words.station.points)
        plus = words.keyword("plus or minus", ("plus", "minus")) == "plus"
        wanted[point] = "plus" if plus else "minus"
    words.traits.checks = True

    async def perform(session: Session) -> Outcome | None:
        amiss = await lay(session, wanted)
        session.acted(Bracket(session.now, session.now))
        if not amiss:
            return None
        return Outcome(
            "fail",
            said("no throw and no route brought it there"),
            " and ".join(f"{point} {wanted[point]}" for point in amiss),
            " and ".join(f"{point} {session.field.states[point, 'state']}" for point in amiss),
            requirement="point-throws",
            about=tuple(amiss),
        )

    return perform


@verb("normal")
def _normal(words: Words) -> Perform:
    """Repair and empty the field, and free whatever is locked. Points stay where they are."""
    words.traits.repairs = ""

    async def perform(session: Session) -> Outcome | None:
        try:
            await bring_to_normal(session, home=False)
        except NotNormal as error:
            return Outcome("fail", str(error), requirement="back-to-normal", about=error.about)
        session.acted(Bracket(session.now, session.now))
        return None

    return perform
