"""What every rig does, and the life of a session on one."""

import asyncio
import contextlib
from abc import ABC, abstractmethod
from collections.abc import AsyncIterator, Callable
from contextlib import AbstractAsyncContextManager, AbstractContextManager
from pathlib import Path
from typing import Any, Literal

from bench.base.clock import SimLoop, WallLoop, awake
from bench.base.errors import Problem, RigError
from bench.base.language import Language
from bench.config.rig import Limits
from bench.config.station import LoadedStation
from bench.links.base import Link, LinkContext
from bench.monitors import monitors_of
from bench.operators.base import AnyDesk
from bench.operators.prompt import Person
from bench.rigs.pictures import DeskSource
from bench.session.leaving import leave_safe
from bench.session.observers import Event
from bench.session.session import Session

Ends = tuple[Link, AnyDesk | Person | None]


class Rig(ABC):
    unit: Literal["virtual", "external"] = "virtual"
    simulated = False
    """On simulated time, with a new unit for each session."""
    marked_virtual = False
    """The rig file says that it leads to the virtual unit, as one that `serve` prints does."""
    language: Language | None = None
    """Of prompts, unless the rig's file states one."""
    asks_a_person = False
    has_desk = True
    """The bench can give commands and read the screen by itself."""
    jop: DeskSource | None = None
    """If its desk is worked by its picture."""
    link_kind = "simcan"
    limits = Limits()
    files: tuple[Path, ...] = ()
    """What it was read from."""

    @abstractmethod
    def as_json(self) -> dict[str, Any]:
        """Every setting in force, for the record."""

    def common_json(self) -> dict[str, Any]:
        """The part of `as_json` that a rig file of any kind has."""
        return {**self.limits.model_dump(), **({"virtual": True} if self.marked_virtual else {})}

    @abstractmethod
    def ends(
        self, source: LoadedStation, context: LinkContext
    ) -> AbstractAsyncContextManager[Ends]:
        """A link, not yet open, and the operator."""

    def misfits(self, source: LoadedStation) -> list[Problem]:
        """Why it cannot serve this station."""
        return self.jop.misfits(source.station) if self.jop else []

    def reserved(self) -> AbstractContextManager[None]:
        """Keeps other benches on this machine off it. Raises `RigError` if one has it."""
        return contextlib.nullcontext()

    async def join(self, session: Session, stack: contextlib.AsyncExitStack) -> None:
        """Give an open session its partners, which `stack` closes."""
        return

    def new_loop(self) -> asyncio.AbstractEventLoop:
        return SimLoop() if self.simulated else WallLoop()

    @contextlib.asynccontextmanager
    async def session(
        self,
        source: LoadedStation,
        sink: Callable[[Event], None],
        *,
        seed: int = 0,
        folder: Path | None = None,
        created: Callable[[Session], None] | None = None,
    ) -> AsyncIterator[Session]:
        """An open session, whose unit is left safe however it ends. Raises `RigError`.

        `created` gets it before it opens, so that opening can be aborted too.
        """
        session = Session(source.station, self.limits, sink, seed)
        session.unit_is_new = self.simulated or self.unit == "virtual"
        monitors_of(session)
        if not self.simulated:
            session.loop.set_exception_handler(lambda _, trouble: _abort(session, trouble))
        if created:
            created(session)
        async with self.ends(source, LinkContext(source.station, session, folder)) as ends:
            link, operator = ends
            partners = contextlib.AsyncExitStack()
            partners.enter_context(awake(lambda why: session.abort(RigError(why))))
            try:
                await session.guard(lambda: session.open(link, operator))
                await self.join(session, partners)
                yield session
            finally:
                try:
                    left_safe = self.simulated or not session.is_open or await leave_safe(session)
                finally:
                    session.record("quality", values=_quality(session, link))
                    await session.close()
                    await link.close()
                    await partners.aclose()
        if not left_safe:
            raise RigError("the link went down before the unit was left safe")


def _abort(session: Session, trouble: dict[str, Any]) -> None:
    """Nothing that goes wrong in a callback may leave a scenario running as if all were well."""
    if error := trouble.get("exception"):
        session.abort(error)


def _quality(session: Session, link: Link) -> dict[str, float]:
    quality = {**link.quality(), "longest gap (s)": round(session.outputs.longest_gap, 4)}
    if session.screen and session.screen.drops:
        quality["times the operator link dropped"] = session.screen.drops
    return quality
