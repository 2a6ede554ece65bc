"""Safe ways to differ that the station does not declare. They fail a run, as `function`."""

from collections.abc import Iterator

from bench.base.language import said
from bench.monitors.conditions import waits_for
from bench.monitors.evidence import Evidence
from bench.monitors.locks import Lock
from bench.monitors.rules import NEVER, Suspicion
from bench.monitors.showing import Showing
from field_sim.layout import Route


def judge_habits(evidence: Evidence, showing: Showing) -> Iterator[Suspicion]:
    """Of a signal that is clear."""
    name, practice, lock = showing.name, evidence.practice, evidence.last_lock.get(showing.name)
    repeats = showing.signal.repeats and not showing.aspect.endswith("/line")
    if (
        "/" in showing.aspect
        and "white" in showing.lamps
        and not (practice.repeats_warning or repeats)
    ):
        message = said(f"{name} lit white beside {showing.aspect}")
        due = showing.changed + evidence.reaction
        yield Suspicion("plain-aspect", name, message, due, setting="repeats_warning")
    if lock and lock.is_open and len(lock.routes) == 1:
        yield from _open_crossings(evidence, lock, lock.routes[0])
        if evidence.commands.known:
            yield from _ignored(evidence, lock, lock.routes[0])


def _open_crossings(evidence: Evidence, lock: Lock, route: Route) -> Iterator[Suspicion]:
    wires = evidence.wires
    for name in route.crossings:
        if (
            evidence.station.crossings[name].closes or evidence.practice.crossing_closes
        ) != "route":
            continue
        last = min((wires.last(w, 1) for w in evidence.plan.outputs(name, "W")), default=NEVER)
        last = max(last, evidence.outputs_whole)
        if last < NEVER and not waits_for(evidence, route, name):
            yield Suspicion(
                "crossing-closes",
                lock.signal,
                said(f"{route.name} cleared with {name} open, while no train was near"),
                last + evidence.reaction,
                about=(route.name, name),
                setting="crossing_closes",
            )


def _ignored(evidence: Evidence, lock: Lock, route: Route) -> Iterator[Suspicion]:
    """The route is still locked, and no timer counts before its signal goes to stop."""
    practice, commands, wires = evidence.practice, evidence.commands, evidence.wires
    again = commands.newest([route.name, route.signal], ["DN", "SET", "VC", "PC"])
    own = (route.name, route.signal, *route.sections)
    for command in (*lock.cancels(route), *lock.emergencies(route)):
        lacks = practice.cancel_on == ("element" if command.unit == route.name else "route")
        if lacks or command.unit not in own or (again and again.serial > command.serial):
            continue
        since = command.given - evidence.reaction
        if command.word == "NUZ":
            requirement, setting, excused = "emergency-release", "commands", not practice.has("NUZ")
        else:
            approached = wires.near(route.approach, since)
            requirement = "route-cancels"
            setting = "cancel_approached" if approached else "cancel_on"
            excused = wires.near(route.sections, since) or (
                approached and practice.cancel_approached == "ignored"
            )
            # It may have come while the route was still in a store from which RC takes none.
            excused |= practice.route_store == "until-set" and command.given < lock.opened.latest
        if not excused and command.accepted < NEVER:
            message = said(f"{route.name} stayed clear after {command.word}")
            due = command.accepted + evidence.reaction
            yield Suspicion(
                requirement, lock.signal, message, due, about=(route.name,), setting=setting
            )
