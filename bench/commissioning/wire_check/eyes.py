"""Reading the screen for the wiring check, through the operator link or through a person."""

from collections.abc import Collection, Mapping

from bench.commissioning.wire_check.model import ALARM, ITEMS, NO_ALARM, possible_readings
from bench.operators import wording
from bench.operators.prompt import CANNOT_SEE, Person
from bench.session.screen import Screen
from bench.session.session import Session

Readings = dict[str, str]
"""By element. One that cannot be seen is left out."""


async def look(session: Session, normal: Mapping[str, str], only: Collection[str] = ()) -> Readings:
    """Every element in `normal`, which has what each shows at rest; or `only` these."""
    if session.screen:
        await session.screen.refresh()
        shown = {name: _shown(session, session.screen, name) for name in only or normal}
        return {name: value for name, value in shown.items() if value}
    assert session.person
    return await _asked(session, session.person, normal, only)


def _shown(session: Session, screen: Screen, name: str) -> str | None:
    kind = session.station.kinds[name]
    if name not in screen.units:
        return None
    if kind != "signal":
        shown = str(screen.units[name].get(ITEMS[kind]) or "")
        # A section under local control is a clear one.
        return "grey" if shown == "blue" else shown
    if screen.alarms is None:
        return None
    theirs = session.station.practice.alarms.get(ALARM, ALARM)
    failed = theirs in screen.alarms.get(name, ()) or screen.is_in_reverse(name)
    return ALARM if failed else NO_ALARM


async def _asked(
    session: Session, person: Person, normal: Mapping[str, str], only: Collection[str]
) -> Readings:
    """The person is never told which wire is being worked."""
    readings = {} if only else dict(normal)
    if not only:
        question = wording.NOT_NORMAL
        only = await person.name_some(question, list(normal))
        session.record("answer", question=question, answers=only, by=person.name)
    for name in only:
        question = wording.reading(name)
        choices = (*possible_readings(session.station.kinds[name]), "other")
        answers = await person.ask(question, choices)
        session.record("answer", question=question, answers=answers, by=person.name)
        readings[name] = answers[0]
    return {name: value for name, value in readings.items() if value != CANNOT_SEE}
