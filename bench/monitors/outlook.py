"""What the monitors know of the unit's state, for bringing it back to normal without a screen."""

from bench.monitors.commands import SETTING, Command
from bench.monitors.evidence import Evidence
from bench.monitors.locks import Lock
from bench.monitors.rules import NEVER
from bench.operators.orders import cancel_delay
from bench.session.outlook import Held
from field_sim.layout import Route


class KnownState:
    """A session's `Outlook`."""

    def __init__(self, evidence: Evidence) -> None:
        self._evidence = evidence

    def held(self) -> list[Held]:
        evidence, found = self._evidence, []
        for lock in evidence.locks.values():
            for route in lock.routes:
                passage = lock.passages[route.name]
                # A stored route can clear just behind a vehicle, which was then not its train.
                first = evidence.plan.detected(route)[:1]
                entered = passage.may_be_entered and evidence.wires.near(
                    first, lock.opened.earliest
                )
                asked = evidence.commands.newest([route.name, route.signal], SETTING)
                since = min(asked.given, lock.opened.earliest) if asked else evidence.normal_at
                near = evidence.wires.near(route.approach, since - evidence.reaction)
                free = passage.finished if passage.orderly and entered else NEVER
                if lock.emergencies(route) and evidence.practice.has("NUZ"):
                    last = max(command.given for command in lock.emergencies(route))
                    stopped = max(last, lock.closed.latest)
                    free = min(free, stopped + evidence.practice.emergency_release)
                if not entered and (cancels := lock.cancels(route)):
                    free = min(free, self._cancelled(lock, route, cancels, near))
                orderly = passage.orderly and not (entered and lock.cancels(route))
                found.append(Held(route, lock.opened.earliest, free, entered, near, orderly))
        return found + self._entered_while_setting({held.route.name for held in found})

    def _entered_while_setting(self, known: set[str]) -> list[Held]:
        """Their signals never cleared, and RC may not free them."""
        evidence, found = self._evidence, {}
        for request in evidence.commands.all_requests():
            route = request.routes[0]
            first = evidence.plan.detected(route)[:1]
            if (
                request.started
                and route.name not in known
                and evidence.wires.near(first, request.given)
            ):
                found[route.name] = Held(route, request.given, NEVER, True, False, False)
        return list(found.values())

    def _cancelled(self, lock: Lock, route: Route, cancels: list[Command], near: bool) -> float:
        """By when those RCs have released it, if they surely do."""
        evidence, times = self._evidence, [command.given for command in cancels]
        given = max(times)
        ignores = evidence.practice.cancel_approached == "ignored"
        if evidence.wires.near(route.approach if ignores else (), given):
            return NEVER
        # A vehicle stops the timer, and a later RC need not start it again.
        if evidence.wires.near(evidence.plan.must_be_clear(route), min(times)):
            return NEVER
        return max(given, lock.closed.latest) + cancel_delay(evidence.station, route, near)

    def cut_through(self) -> list[str]:
        return self._evidence.cut_throughs.points()
