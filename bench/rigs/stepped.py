"""Outside logic on simulated time. Each session is a new connection, and so a new unit."""

import contextlib
from collections.abc import AsyncIterator, Callable, Mapping
from pathlib import Path
from typing import Any

from bench.config.rig import Limits
from bench.config.station import LoadedStation
from bench.links.base import LinkContext
from bench.links.stepped.driver import SteppedLink
from bench.links.stepped.settings import SteppedSettings
from bench.operators.base import Desk, DeskSettings, Reply
from bench.rigs.base import Ends, Rig


class SteppedRig(Rig):
    unit = "external"
    simulated = True
    link_kind = "stepped"

    def __init__(self, file: Path, limits: Limits, settings: SteppedSettings) -> None:
        self.files = (file,)
        self.limits = limits
        # Samples cost nothing here, so a strict `max_gap` need never be missed.
        poll = max(0.001, min(settings.poll, limits.max_gap / 2))
        self._settings = settings.model_copy(update={"poll": poll})

    def as_json(self) -> dict[str, Any]:
        link = {"kind": self.link_kind, **self._settings.model_dump(mode="json")}
        return {"link": link, "operator": {"kind": "on the link"}, **self.common_json()}

    @contextlib.asynccontextmanager
    async def ends(self, source: LoadedStation, context: LinkContext) -> AsyncIterator[Ends]:
        link = SteppedLink(self._settings, context)
        yield link, _LinkDesk(link)


class _LinkDesk(Desk):
    shares_screens = True

    def __init__(self, link: SteppedLink) -> None:
        super().__init__(DeskSettings(poll=link.settings.poll))
        self._link = link

    async def command(self, unit: str, command: str) -> Reply:
        return Reply(*await self._link.command(unit=unit, command=command))

    async def route(self, signal: str, command: str, to: str) -> Reply:
        return Reply(*await self._link.command(unit=signal, command=command, to=to))

    async def screen(self) -> Mapping[str, Any]:
        return self._link.screen()

    def watch(self, shown: Callable[[Mapping[str, Any], float], None]) -> None:
        self._link.screen_shown = shown
