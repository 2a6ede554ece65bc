"""Bringing the unit to normal, with whatever commands and whatever screen it has."""

import asyncio

from bench.base.errors import RigError
from bench.base.language import said
from bench.base.timing import Bracket
from bench.operators import wording
from bench.operators.base import Reply
from bench.operators.orders import Order
from bench.operators.prompt import NoOperator, Person
from bench.session.facts import WIRE
from bench.session.laying import OTHER, lay_hand_points, points_of, provide
from bench.session.restoring import NotNormal, Restoring, few, in_the_field
from bench.session.screen import Screen
from bench.session.session import Session
from field_sim.blocks import blocks_of

_BY_THE_RELAYS = said(
    "it was brought there by the relays and the commands given; the screen was not read"
)


class _Unread(Screen):
    """The screen of a person who is not asked about it."""

    async def command(self, order: Order) -> tuple[Reply, Bracket]:
        raise NoOperator("commands go to the person")

    async def refresh(self) -> None:
        pass


async def bring_to_normal(session: Session, *, home: bool = True) -> None:
    """Record the event `normal`, with what could not be verified, or raise `NotNormal`.

    Without `home`, each point may stay at either end.
    """
    session.restoring = True
    # Only the screen shows what is left of routes that cannot be taken from the store.
    known = session.attending.knows_state and session.station.practice.route_store != "until-set"
    by_hand = bool(session.person) and (home or not known)
    if by_hand:
        session.tell_observers("by hand")
    if session.link_is_cut:
        session.cut_link(False)
    await _recover_link(session)
    await session.act(session.field.restore)
    if home:
        await lay_hand_points(session, {n: p.home for n, p in session.station.points.items()})
    for partner in session.partners:
        await partner.ready()
    await asyncio.sleep(
        max(0.0, session.stimulated + session.station.practice.reaction - session.now)
    )
    if session.screen:
        await _restore(session, session.screen, home)
        station = session.station
        names = (*station.sections, *station.points, *station.signals)
        unlisted = [name for name in names if not session.screen.lists(name)]
        if session.screen.alarms is None:
            unlisted.append(said("any alarms"))
        if "route-locks" not in station.practice.shows:
            unlisted.append(said("what routes lock"))
        doubt = said(f"the screen does not list {few(unlisted)}") if unlisted else ""
        session.record("normal", verified=not doubt, note=doubt)
    elif session.person and by_hand:
        await _by_person(session, session.person, home)
    elif session.person:
        await Restoring(session, _Unread(session)).run(home=home)
        session.record("normal", verified=False, note=_BY_THE_RELAYS)
    else:
        await let_points_settle(session)
        session.record("normal", verified=False, note=said("the rig has no operator"))
    session.routes_asked.clear()
    session.to_undo.clear()
    session.restoring, session.has_been_normal = False, True


async def _restore(session: Session, screen: Screen, home: bool) -> None:
    """A route that is stored for good would set in a later test, once its wires and hand points
    allow. So they are made to allow it now, and it is freed."""
    station, states, restoring = session.station, session.field.states, Restoring(session, screen)
    stored = list(session.routes_asked) if station.practice.route_store == "until-set" else []
    await restoring.run(home=home and not stored)
    for route in (station.routes[name] for name in stored):
        wires = {wire: session.facts.value((wire, WIRE)) for wire in route.requires}
        by_hand = {p: way for p, way in points_of(route).items() if station.points[p].by_hand}
        moved = {p: OTHER[way] for p, way in by_hand.items() if states[p, "state"] != way}
        # With no locks on the screen, one whose signal cannot clear is found only by its RC.
        if moved or wires != route.requires or not screen.shows_route_locks:
            await provide(session, route.requires)
            await lay_hand_points(session, by_hand)
            await restoring.run(home=False)
            await provide(session, wires)
            await lay_hand_points(session, moved)
    if stored and home:
        await restoring.run(home=True)


async def _recover_link(session: Session) -> None:
    """A unit that has shut down shows every signal at stop, and must pass no test by that."""
    while not await session.link.recover() or session.awaits_restart:
        question, person = wording.RESTART, session.person
        if person is None or (await person.ask(question, ("yes", "no")))[0] != "yes":
            raise RigError(
                said("the unit has shut down. Restart it, and run the rest of the scenarios.")
            )
        session.record("answer", question=question, answers=["yes"], by=person.name)
        session.awaits_restart = False


async def let_points_settle(session: Session) -> None:
    deadline = session.now + session.station.practice.throw_limit
    states = session.field.states
    while session.now < deadline and any(
        states[point, "state"] == "moving" for point in session.station.points
    ):
        await asyncio.sleep(0.1)


async def _by_person(session: Session, person: Person, home: bool) -> None:
    note, question = "", wording.normal_question(home, list(blocks_of(session.station)))
    try:
        while True:
            amiss = [item.what for item in in_the_field(session, home)]
            if amiss:
                names = [
                    n for n in session.station.kinds if any(a.startswith(f"{n} ") for a in amiss)
                ]
                person.say(wording.amiss(few(amiss), names))
            answer = (await person.ask(question, ("yes", "no")))[0]
            session.record("answer", question=question, answers=[answer], by=person.name)
            if answer == "no":
                raise NotNormal(said(f"{person.name} could not bring the unit to normal"))
            await let_points_settle(session)
            if not any(in_the_field(session, home)):
                note = (
                    said(f"on the word of {person.name}")
                    if answer == "yes"
                    else said("nobody could see")
                )
                break
    except NoOperator as error:
        answer, note = "", str(error)
    session.attending.knows_state = answer == "yes"
    session.record("normal", verified=answer == "yes", note=note, by=person.name)
