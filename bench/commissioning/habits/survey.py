"""All the trials, as one scenario under the safety monitors."""

import dataclasses
from collections.abc import Awaitable, Callable
from dataclasses import dataclass

from bench.base.verdicts import Outcome
from bench.commissioning.habits import commands, routes, screen
from bench.commissioning.habits.trials import Trials
from bench.config.station import LoadedStation
from bench.run.scenarios import Scenario
from bench.session.restoring import NotNormal
from bench.session.session import Session
from bench.steps.language import Step, Traits
from field_sim.layout import Route
from field_sim.practice import LIMITS, Practice


@dataclass
class Survey:
    """Its `trials` hold what has been found, once its scenario has been played."""

    source: LoadedStation
    trials: Trials | None = None
    _route: Route | None = None

    def scenario(self) -> Scenario:
        """On the station with its approved limits, and nothing else of what it says of the unit."""
        station = self.source.station
        approved = Practice(**{name: getattr(station.practice, name) for name in LIMITS})
        source = dataclasses.replace(
            self.source, station=dataclasses.replace(station, practice=approved)
        )
        parts: dict[str, Callable[[Trials], Awaitable[None]]] = {
            "single throws": commands.find_throws,
            "asking for routes, and cancelling them": self._forms,
            "the screen, the replies, STUJ and DN": self._with_a_route_set,
            "the route store": self._on_route(routes.find_store),
            "NUZ": self._on_route(routes.find_nuz),
            "release behind a train": routes.find_release,
            "a vanished train on the screen": self._on_route(screen.find_held_colour),
            "ZAV": self._on_route(commands.find_zav),
            "keys, crossings, panels and counters": commands.find_lineside,
            "alarms": screen.find_alarms,
            "crossings and routes": routes.find_crossings,
            "shunt signals": routes.find_shunting,
            "aspects": routes.find_aspects,
            "call-on": commands.find_call_on,
            "the delays of RC": self._on_route(routes.find_cancelling),
        }
        anywhere = Traits(checks=True, tolerates={"points anywhere"})
        steps = tuple(
            Step(f"find out: {what}", self._part(what, do), anywhere) for what, do in parts.items()
        )
        name, lines = f"How the unit of {station.name} behaves", (0,) * len(steps)
        return Scenario(name, "<characterise>", source, steps, lines, diagnostic=True)

    def _part(
        self, what: str, do: Callable[[Trials], Awaitable[None]]
    ) -> Callable[[Session], Awaitable[Outcome | None]]:
        async def perform(session: Session) -> Outcome | None:
            self.trials = self.trials or Trials(session)
            try:
                await do(self.trials)
            except commands.NoRoute:
                why = "no route could be set, by its name or by its ends. Check the wiring first"
                return Outcome("error", why)
            except NotNormal as error:
                return Outcome("error", str(error))
            commands.judge_replies(self.trials)
            return None

        return perform

    async def _forms(self, t: Trials) -> None:
        self._route = await commands.find_forms(t) if t.usable() else None

    async def _with_a_route_set(self, t: Trials) -> None:
        if (route := self._route) and await t.set(route):
            screen.find_items(t, route)
            await commands.find_replies(t, route)
            if not t.is_clear(route):
                await t.normal()
                await t.set(route)
            await commands.find_signal_commands(t, route)

    def _on_route(
        self, do: Callable[[Trials, Route], Awaitable[None]]
    ) -> Callable[[Trials], Awaitable[None]]:
        async def on_route(t: Trials) -> None:
            if self._route:
                await do(t, self._route)

        return on_route
