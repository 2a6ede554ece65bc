"""Automatic block signals: clear whenever their block is, with no route and no command."""

from bench.virtual.aspects import LINE, STOP, Aspect
from bench.virtual.element import Frame, PlainInput, Refusal
from bench.virtual.sections import Section
from bench.virtual.signals import Distant, Signal
from field_sim.blocks import Block


class BlockSignal(Signal):
    def __init__(self, frame: Frame, block: Block, sections: list[Section], open_line: bool):
        super().__init__(frame, block.signal)
        self.following: Signal | Distant | None = None
        self.requires: dict[PlainInput, int] = {}
        self.retries = True
        """It tries a failed lamp again without STUJ."""
        self._sections = sections
        self._opposed_by = block.opposed_by
        self._at_the_end = LINE if open_line else STOP
        self._barred = False
        for section in sections:
            section.protectors.append(self)

    def call_on(self, now: float) -> None:
        raise Refusal(f"{self.name} is an automatic block signal")

    def step(self, now: float) -> None:
        before, self._barred = self._barred, self._is_barred()
        if before and not self._barred and self.retries:
            self._burnt.clear()  # Each clearing tries every lamp anew.
            self._resting_stuck = False
        super().step(now)

    def _is_barred(self) -> bool:
        watched = self._sections[: -1 if "block-ends-short" in self.defects else None]
        routes = (route.name for section in self._sections for route in section.routes)
        opposed = any(name in self._opposed_by for name in routes)
        opposed |= not all(wire.has(value) for wire, value in self.requires.items())
        return opposed or any(section.occupied for section in watched)

    def _choose(self, held: bool) -> Aspect | None:
        stop_lamps = self._stop_lamps
        if held or self._barred or any(lamp in self._wrong for lamp in stop_lamps):
            return None
        if not self._open and not all(self.lamps[lamp].settled for lamp in stop_lamps):
            return None
        return self._proceed(LINE, self.following.speed if self.following else self._at_the_end)
