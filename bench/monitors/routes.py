"""A signal that invites a movement has a safe route behind it, which the operator asked for."""

from collections.abc import Iterator
from typing import NamedTuple

from bench.base.language import said
from bench.monitors.commands import SETTING
from bench.monitors.conditions import broken_conditions
from bench.monitors.evidence import Evidence
from bench.monitors.permission import Permission, judge_call_on, permission
from bench.monitors.rules import NEVER, Breach, Suspicion
from bench.monitors.showing import Showing, speeds
from field_sim.blocks import next_signal
from field_sim.layout import Route

_CONDITIONS = ("points", "flank", "overlap", "sections", "crossings", "requires")
_SUPERVISED = frozenset(f"route-{name}" for name in _CONDITIONS)
_TELLS_THE_ROUTE = ("route-asked", "route-points")


class Candidate(NamedTuple):
    """A route that a signal may be clear for."""

    route: Route
    permission: Permission
    amiss: list[Suspicion]


def judge_routes(evidence: Evidence, showing: Showing) -> tuple[list[Suspicion], list[Candidate]]:
    """What is amiss with the route that best excuses the signal; the routes it may be clear for."""
    if showing.movement == "call-on":
        return list(judge_call_on(evidence, showing)), []
    cases = [
        Candidate(route, allowed, _suspicions(evidence, showing, route, allowed))
        for route in evidence.station.routes_from[showing.name]
        if route.kind == showing.movement and (allowed := permission(evidence, showing, route))
    ]
    if not cases:
        return [_unasked(evidence, showing)], []

    def unlikeliness(case: Candidate) -> int:
        return sum(s.rule in _TELLS_THE_ROUTE and s.due <= evidence.sampled for s in case.amiss)

    def excuse(case: Candidate) -> tuple[float, int, int]:
        due = min((s.due for s in case.amiss), default=NEVER)
        return max(due, evidence.sampled), -unlikeliness(case), -len(case.amiss)

    return max(cases, key=excuse).amiss, [case for case in cases if not unlikeliness(case)]


def _unasked(evidence: Evidence, showing: Showing) -> Suspicion:
    name, commands = showing.name, evidence.commands
    message = said(
        f"{name} cleared for a {showing.movement} route that was refused or never asked for"
    )
    by_ends = commands.newest([name], SETTING)
    if not commands.known or (by_ends and not by_ends.routes):
        message = said(
            f"{name} cleared for a {showing.movement} route that the locking table lacks"
        )
    return Suspicion("route-asked", name, message)


def _suspicions(
    evidence: Evidence, showing: Showing, route: Route, allowed: Permission
) -> list[Suspicion]:
    def suspicion(breach: Breach) -> Suspicion:
        requirement, element, what, last = breach
        later = last >= showing.invited.latest and not requirement.startswith("speed")
        supervised = later and requirement in _SUPERVISED
        return Suspicion(
            "route-supervised" if supervised else requirement,
            showing.name,
            f"{route.name} {'stayed clear' if later else 'cleared'} with {what}",
            last + evidence.reaction,
            about=(route.name, element) if element else (route.name,),
            condition=requirement if supervised else "",
        )

    breaches = (
        *allowed.breaches,
        *broken_conditions(evidence, showing, route),
        *_speeds(evidence, showing, route),
    )
    return [suspicion(breach) for breach in breaches if breach.last < NEVER]


def _speeds(evidence: Evidence, showing: Showing, route: Route) -> Iterator[Breach]:
    here, ahead = speeds(evidence.plan, showing.aspect)
    # Relays of one aspect need not change in one frame, so an aspect has time to form.
    formed, shows = (
        max(showing.changed, evidence.outputs_whole),
        said(f"the aspect {showing.aspect}"),
    )
    if here > evidence.plan.speed(route.speed):
        yield Breach(
            "speed-shown", "", said(f"{shows}, though it is for {route.speed} km/h"), formed
        )
    if ahead and (following := next_signal(evidence.station, route)) in evidence.signals:
        yield from announcing(evidence, showing, following)
    elif ahead and not evidence.station.sections[route.to].open_line:
        yield Breach("speed-announced", "", said(f"{shows}, though it ends at a stop"), formed)


def announcing(evidence: Evidence, showing: Showing, name: str) -> Iterator[Breach]:
    """Against the next signal. One with no lamps in the I/O table cannot be seen."""
    ahead, following = speeds(evidence.plan, showing.aspect)[1], evidence.signals[name]
    if ahead and evidence.plan.coils[name]:
        last = max(following.last_allowing(ahead), showing.changed, evidence.outputs_whole)
        shown = following.aspect if "/" in following.aspect else said("no proceed aspect")
        what = said(f"the aspect {showing.aspect}, though {name} showed {shown}")
        what += said(", which only repeats a warning") * (following.signal.repeats and "/" in shown)
        yield Breach("speed-announced", name, what, last)
