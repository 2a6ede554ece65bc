"""Steps that give the safety monitors their time, and a stopwatch for the unit's timers."""

from bench.base.language import said
from bench.base.product import PROBES, STATES
from bench.base.timing import Bracket
from bench.base.verdicts import Outcome
from bench.session.facts import Condition
from bench.session.judging import Expectation, judge
from bench.session.session import MISHAPS, Session
from bench.steps.language import Perform, Words, verb

_SAMPLED = (Condition(("", MISHAPS), lambda _: True, "the outputs", "watched"),)


@verb("watch TIME | until TIME")
def _watch(words: Words) -> Perform:
    """As `wait`, but inconclusive if the outputs go unread. `until` is by the stopwatch."""
    until, seconds = words.skip("until"), words.pause()
    words.traits.checks = True

    async def perform(session: Session) -> Outcome | None:
        left = seconds - (session.now - session.stopwatch.latest if until else 0.0)
        outcome = await judge(session, Expectation(_SAMPLED, throughout=left)) if left > 0 else None
        session.acted(Bracket(session.now, session.now))
        return outcome

    return perform


@verb("stopwatch start | under TIME")
def _stopwatch(words: Words) -> Perform:
    """Start it at the last action; or end the scenario as inconclusive if that time is over."""
    starts = words.keyword("start or under", ("start", "under")) == "start"
    limit = 0.0 if starts else words.duration()

    async def perform(session: Session) -> Outcome | None:
        if starts:
            session.stopwatch = session.origin
        elif (taken := session.now - session.attending.surely_after(session.stopwatch)) > limit:
            why = said(f"the steps took {taken:.1f} s, so the desk is too slow to try this timer")
            return Outcome("inconclusive", why, final=True)
        return None

    return perform


def _is_a_route(words: Words) -> bool:
    """A route may be named `when`. Ours is the one before a state."""
    word, following = (*words.left, "", "")[:2]
    return word in words.station.routes and (word != "when" or following.casefold() not in STATES)


@verb("trying PROBE... on ROUTE... when STATE [NAME...]")
def _trying(words: Words) -> Perform:
    """Say what the next steps try, for the reader and for coverage. It does nothing."""
    station = words.station
    probes = [words.keyword("a probe", PROBES)]
    while not words.skip("on"):
        probes.append(words.keyword("a probe, or `on`", (*PROBES, "on")))
    routes = [words.name("a route", station.routes)]
    while _is_a_route(words) or not words.skip("when"):
        routes.append(words.name("a route", station.routes))
    state = " ".join((words.keyword("a state of a route", STATES), *words.rest()))
    words.traits.tries = [(route, state, probe) for route in routes for probe in probes]

    async def perform(session: Session) -> None:
        return None

    return perform
