"""What became of the probes that a scenario's `trying` steps announce."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from bench.operators.orders import Order, asked_for
from bench.steps import StepError, parse_step
from bench.suites.coverage.cells import Probe
from bench.suites.coverage.replay import SLACK, THROWS, Replay
from bench.suites.generate.table import points_of

_LINESIDE = ("UK", "PST", "UZ", "ZUZ", "RESET")
_NOT_SET = ("idle", "released")
_NEVER_CLEAR = (*_NOT_SET, "setting", "calling-on", "approach-locked")
"""States that a route can be in without its signal having cleared."""


@dataclass(eq=False)
class _Claim:
    probe: Probe
    step: int
    began: float
    given: float | None = None
    """When the record first bore it out."""
    is_current: bool = True
    """No later `trying` step has taken over, so a failure is its own."""


class Probing:
    """A probe counts only if the record shows it given, on a route that was asked for."""

    def __init__(self, replay: Replay) -> None:
        self.replay = replay
        self._claims: list[_Claim] = []

    def announce(self, text: str, step: int, time: float) -> None:
        try:
            tries = parse_step(text, self.replay.station).traits.tries
        except StepError:  # from another version of the bench
            return
        routes = {route for route, _, _ in tries}
        for claim in self._claims:
            if claim.probe.route in routes and claim.given is not None:
                claim.is_current = claim.probe.probe == "time" and claim.is_current
        for route, state, probe in tries:
            claim = _Claim(Probe(route, state.split()[0], probe), step, time)
            if self._can_be_so(claim.probe):
                claim.given = time if probe == "time" else None
                self._claims.append(claim)

    def _can_be_so(self, probe: Probe) -> bool:
        if probe.state in _NEVER_CLEAR:
            # The request may be among the steps that follow.
            return probe.state in (*_NOT_SET, "setting") or probe.route in self.replay.requested
        return probe.route in self.replay.last_cleared

    def command(self, order: Order, time: float) -> None:
        station = self.replay.station
        asked = [route.name for route in asked_for(station, order)]
        for claim in self._waiting():
            route = station.routes[claim.probe.route]
            own = (route.name, route.signal, *self.replay.index.cells[route.name])
            given = {
                "throws": order.command in THROWS and order.unit in points_of(route),
                "lineside": order.command in _LINESIDE,
                "commands": order.unit in own and order.command not in THROWS,
                "rivals": any(
                    self.replay.table.conflict(route, station.routes[name])
                    for name in asked
                    if name != route.name
                ),
                "conditions": (route.name in asked or order[:2] == (route.signal, "DN"))
                and bool(self.replay.obstacles(route, time)),
            }
            if given[claim.probe.probe]:
                claim.given = time

    def changed(self, elements: Iterable[str], time: float) -> None:
        """These inputs have changed, or have been given a fault."""
        replay = self.replay
        for claim in self._waiting():
            name = claim.probe.route
            own = name in replay.settings and replay.index.cells[name].keys() & set(elements)
            if own and claim.probe.probe == "conditions":
                claim.given = time

    def _waiting(self) -> list[_Claim]:
        return [claim for claim in self._claims if claim.given is None]

    def fail(self, names: Iterable[str]) -> Iterator[tuple[Probe, int]]:
        """Those under way on the routes that a failure names; if it names none, on any."""
        given = [claim for claim in self._claims if claim.given is not None]
        routes = self.replay.station.routes.keys() & set(names)
        own = [claim for claim in given if claim.probe.route in routes]
        for claim in own or given:
            if claim.is_current:
                self._claims.remove(claim)
                yield claim.probe, claim.step

    def close(self, time: float) -> Iterator[tuple[Probe, int]]:
        """Those that the unit has had the time to answer."""
        claims, self._claims = self._claims, []
        for claim in claims:
            wait = self.replay.practice.reaction - SLACK
            if claim.given is not None and time >= claim.given + wait:
                yield claim.probe, claim.step
