"""Whether the operator has asked for a signal to be clear, and has not taken that back."""

from collections.abc import Iterator
from typing import NamedTuple

from bench.base.language import said
from bench.monitors.commands import SETTING, Command
from bench.monitors.evidence import Evidence
from bench.monitors.locks import Lock
from bench.monitors.rules import LONG_AGO, NEVER, Breach, Suspicion
from bench.monitors.showing import Showing
from field_sim.layout import Route


class Permission(NamedTuple):
    command: Command | None
    """The request, or the DN, that it rests on."""
    breaches: tuple[Breach, ...] = ()
    """What has taken it back."""

    @property
    def until(self) -> float:
        return min((breach.last for breach in self.breaches), default=NEVER)


def permission(evidence: Evidence, showing: Showing, route: Route) -> Permission | None:
    """The best that the signal has for this route; None if it has none at all."""
    if not evidence.commands.known:
        return Permission(None)
    lock = evidence.last_lock.get(showing.name)
    lock = lock if lock and lock.is_for(route) else None
    if lock and lock.is_open:
        return Permission(None, tuple(_while_open(evidence, lock, route)))
    options = [_again(evidence, showing, lock, route)] if lock else []
    for request in evidence.commands.requests(route):
        options.append(Permission(request, tuple(withdrawals(evidence, request, route))))
    return max(options, key=lambda option: option.until, default=None)


def withdrawals(evidence: Evidence, request: Command, route: Route) -> Iterator[Breach]:
    """A request that the unit may have stored is never surely withdrawn."""
    if request.started:
        for cancel in evidence.commands.after([route.name, route.signal], ["RC"], request.serial):
            if _must_obey(evidence, route, cancel, request.given):
                yield _taken_back(cancel)
        yield from _stopped(evidence, route, request.serial, ["DN"])


def _taken_back(command: Command) -> Breach:
    return Breach(
        "stop-obeyed", "", said(f"{command.word} given on {command.unit}"), command.accepted
    )


def _stopped(
    evidence: Evidence, route: Route, serial: int, renewing: list[str]
) -> Iterator[Breach]:
    newest = evidence.commands.newest([route.signal], ["STUJ", *renewing])
    if newest and newest.word == "STUJ" and newest.serial > serial:
        yield _taken_back(newest)


def _must_obey(evidence: Evidence, route: Route, cancel: Command, since: float) -> bool:
    """A safe unit may ignore RC with a train near, and in a form that it is not known to have."""
    on_route = cancel.unit == route.name
    if evidence.practice.cancel_on == ("element" if on_route else "route"):
        return False
    commands = evidence.commands
    stated = evidence.practice.commands is not None or commands.vouched_for(cancel)
    if not (on_route or stated or commands.newest([route.signal], SETTING)):
        return False
    sections = (*route.approach, *route.sections, *route.overlap, *route.fouling)
    return not evidence.wires.near(sections, since - evidence.reaction)


def _while_open(evidence: Evidence, lock: Lock, route: Route) -> Iterator[Breach]:
    asked = [request.serial for request in evidence.commands.requests(route)]
    renewed = max((lock.serial, *asked))
    yield from _stopped(evidence, route, renewed, ["DN"])
    for cancel in lock.cancels(route):
        setting = renewed < cancel.serial and cancel.given < lock.opened.earliest
        if setting and _must_obey(evidence, route, cancel, cancel.given):
            yield _taken_back(cancel)
    if lock.passages[route.name].entered:
        first = evidence.plan.detected(route)[0]
        what = said(f"a movement past {first}")
        yield Breach("stays-at-stop", first, what, evidence.wires.last_occupied(first))


def _again(evidence: Evidence, showing: Showing, lock: Lock, route: Route) -> Permission:
    """The signal has cleared for this route before, and gone to stop."""
    # Its relays need not all fall in one sample.
    lingers = showing.invited.latest <= lock.closed.earliest
    last = lock.closed.latest if lingers else LONG_AGO

    def refused(requirement: str, what: str) -> Permission:
        return Permission(None, (Breach(requirement, "", what, last),))

    if lock.passages[route.name].entered:
        return refused("stays-at-stop", said("no new request since a train entered it"))
    if (cancelled := _cancelled(evidence, lock, route)) < NEVER:
        last = max(last, cancelled)
        return refused("cancel-final", said("no new request since it was cancelled"))
    again = evidence.commands.newest([route.signal], ["DN"])
    if again and again.serial > lock.serial and _answers(evidence, showing, lock, route, again):
        return Permission(again, tuple(_stopped(evidence, route, again.serial, [])))
    needed = [(section, "J") for section in evidence.plan.must_be_clear(route)]
    needed += [(point, "KP") for point in route.points]
    if lock.cause or any(evidence.wires.was_lost(*each, lock.opened.latest) for each in needed):
        return refused("stays-at-stop", said("no DN since it went to stop"))
    # It fell for its lamps, its outputs or the next signal. Every condition is judged anyway.
    return Permission(None, tuple(_stopped(evidence, route, lock.serial, ["DN"])))


def _answers(
    evidence: Evidence, showing: Showing, lock: Lock, route: Route, again: Command
) -> bool:
    """Whether this clearing can be the answer to that DN, which must not be kept for later."""
    plan, practice = evidence.plan, evidence.practice
    if again.accepted < lock.closed.earliest - evidence.reaction:
        return False
    if route.kind == "train" and not plan.outputs(route.signal, "ŽP"):
        return True  # It may have had to wait for the next signal.
    closing = max(map(plan.closing_time, route.crossings), default=0.0)
    longest = closing + 2 * practice.lamp_proving + 2 * evidence.reaction
    return showing.invited.earliest <= max(again.accepted, evidence.outputs_whole) + longest


def _cancelled(evidence: Evidence, lock: Lock, route: Route) -> float:
    """Since when the unit is known to have taken an RC or a NUZ; NEVER if it is not."""
    if lock.cause == "cancel":
        return LONG_AGO
    own, since = (route.name, *route.sections), lock.opened.earliest
    taken = [command for command in lock.emergencies(route) if command.unit in own]
    taken += [c for c in lock.cancels(route) if _must_obey(evidence, route, c, since)]
    return min((c.accepted for c in taken if evidence.commands.vouched_for(c)), default=NEVER)


def judge_call_on(evidence: Evidence, showing: Showing) -> Iterator[Suspicion]:
    commands, practice, reaction = evidence.commands, evidence.practice, evidence.reaction
    if not commands.known:
        return
    name = showing.name
    asked, stop = commands.newest([name], ["PN"]), commands.newest([name], ["STUJ"])
    longest = practice.lamp_proving + reaction
    if (
        not asked
        or max(asked.accepted, evidence.outputs_whole) + longest < showing.invited.earliest
    ):
        yield Suspicion("route-asked", name, said(f"{name} showed call-on with no PN"))
    elif stop and stop.serial > asked.serial and stop.accepted < NEVER:
        message = said(f"{name} went on showing call-on after STUJ")
        yield Suspicion("stop-obeyed", name, message, stop.accepted + reaction)
    elif asked.accepted < NEVER:
        due = max(asked.accepted, showing.invited.latest) + practice.call_on + reaction
        message = said(f"{name} showed call-on for longer than {practice.call_on:g} s")
        yield Suspicion("call-on-ends", name, message, due, setting="call_on")
