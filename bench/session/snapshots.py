"""The desk's picture in the record: labelled once, and as it was at each failure."""

import asyncio
import base64
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from bench.base.clock import aside
from bench.base.timing import Bracket
from bench.operators.jop.desk import JopDesk
from bench.operators.jop.labels import labelled, png
from bench.session.observers import Event

if TYPE_CHECKING:
    from bench.session.session import Session

_MOST_DOUBTS = 3
"""Pictures of what was inconclusive, in one scenario. A covered desk would fill the disk."""


class Snapshots:
    """An `Observer`."""

    def __init__(self, session: "Session", desk: JopDesk) -> None:
        self._session, self._desk = session, desk
        self._doubts = 0
        self._last: float | None = None
        self._encoding: set[asyncio.Task[None]] = set()

    def event(self, event: Event) -> None:
        if event["kind"] == "scenario":
            self._doubts = 0
        if event["kind"] not in ("result", "finding") or event["verdict"] == "pass":
            return
        self._doubts += event["verdict"] == "inconclusive"
        if event["verdict"] != "inconclusive" or self._doubts <= _MOST_DOUBTS:
            self._take(event["t"], event.get("index"))

    def sampled(self, read: Bracket) -> None:
        pass

    def _take(self, moment: float, step: int | None) -> None:
        if moment != self._last and not self._desk.glass.down:
            self._last, age = moment, round(self._desk.sight.life.age, 2)
            about = {"of": moment, "step": step, "age": age, "trouble": self._desk.sight.trouble}
            self._record("picture", partial(png, self._desk.picture()), about)

    async def label(self) -> None:
        desk = self._desk
        if desk.wants_labelling:
            desk.wants_labelling = False
            file, pixels = desk.file, desk.picture()
            disputes = [each.model_dump(mode="json") for each in file.contradictions]
            about: dict[str, Any] = {
                "station": file.station,
                "contradictions": disputes,
                "doubts": file.doubts,
            }
            about["edited"] = file.checksum != file.of_places
            self._record("desk", lambda: png(labelled(pixels, file)), about)
            await self.flush()

    def _record(self, kind: str, encode: Callable[[], bytes], about: dict[str, Any]) -> None:
        async def record() -> None:
            data = await aside(encode)
            self._session.record(kind, **about, png=base64.b64encode(data).decode())

        task = self._session.loop.create_task(record())
        self._encoding.add(task)

    async def flush(self) -> None:
        while self._encoding:
            await self._encoding.pop()
