"""The CAN link: the rack of cassettes on a pair of buses, and on a clock."""

import asyncio
import math
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from bench.base.clock import Ticker
from bench.base.errors import InputError, RigError
from bench.base.language import said
from bench.base.timing import Bracket
from bench.links.base import Link, LinkContext
from bench.links.cassettes.buses import Buses
from bench.links.cassettes.contact import why_no_contact, why_not_to_answer
from bench.links.cassettes.faults import find_cassette, make_fault
from bench.links.cassettes.frames import BUS_NAMES, BUSES, Frame
from bench.links.cassettes.log import LOG_NAME, CanLog
from bench.links.cassettes.profile import Profile, load_profile
from bench.links.cassettes.rack import Flight, Rack
from bench.links.cassettes.sampler import Sampler
from bench.links.cassettes.settings import CanSettings, CanTiming
from bench.links.cassettes.slots import assign_slots, cassette_name
from bench.links.waiters import Waiters
from field_sim.layout import Station


class CassetteDriver(Link):
    """The cassettes on any buses.

    The rack lives on *cycle time*, which leaves out the cycles that simulated time jumps over,
    so that a jump makes nothing stale.
    """

    def __init__(
        self, timing: CanTiming, context: LinkContext, profile: Profile, buses: Buses
    ) -> None:
        super().__init__(timing, context)
        self.profile = profile
        self.slots = assign_slots(context.station, profile)
        self._timing = timing
        self._frames = frames = profile.keys.timing
        self._buses = buses
        self._listener = context.listener
        self._loop = asyncio.get_running_loop()
        self._rack = Rack(profile, self.slots)
        self._sampler = Sampler(self._rack, self._listener, timing.latency)
        self._settling = frames.timeout + frames.skew + frames.test_every + 3 * frames.cycle
        self._log: CanLog | None = None
        self._ticker: Ticker | None = None
        self._timers: dict[str, asyncio.TimerHandle] = {}
        self._waiters = Waiters()
        self._failure = ""
        self._calm_at = self._last_cycle = self._patient_since = 0.0
        self._delivered = 0
        self._unreadable = self._rack.unreadable()
        self._counts = {said("frames received"): 0, said("frames sent"): 0}
        self._strangers: set[str] = set()

    async def open(self) -> Mapping[int, int]:
        if self.context.folder:
            self._log = CanLog(self.context.folder / LOG_NAME, self._loop.time())
        await self._buses.open(partial(self._safely, self._received), self._fail)
        began = self._last_cycle = self._patient_since = self._loop.time()
        self._ticker = Ticker(self._frames.cycle, partial(self._safely, self._cycle), self._idle)
        if self._timing.wait_for_unit:
            heard_all = began + 2 * self._frames.cycle
            await self._until(lambda: self._sampler.in_contact and self._loop.time() > heard_all)
            if reason := why_not_to_answer(self._rack):
                raise RigError(said(f"no contact over CAN: {reason}"))
        self._rack.answering = True
        self._sampler.start(self._loop.time())
        self._listener.link_event(
            "cassettes", profile=self.profile.title, names=[*self._rack.cards]
        )
        return {}

    def set_inputs(self, levels: Mapping[int, int]) -> None:
        if levels and not self._rack.enqueue(levels):
            self._listener.link_event("inputs change faster than the cassettes' cycle")

    async def confirmed(self) -> None:
        newest = self._rack.serial
        await self._until(lambda: self._sampler.in_contact and self._delivered >= newest)

    async def verify(self) -> None:
        await self.confirmed()
        self._sampler.complain()

    async def close(self) -> None:
        self._failure = self._failure or said("the link is closed")
        self._stop()
        await self._buses.close()
        if self._log:
            self._log.close()

    def quality(self) -> dict[str, float]:
        strays = {said(f"stray frames: {why}"): n for why, n in self._rack.strays.items() if n}
        return {**self._counts, **strays}

    # Faults

    @property
    def faults(self) -> list[tuple[str, str]]:
        """Each cassette or bus that has a fault now, and its kind."""
        cards = [(name, kind) for name, card in self._rack.cards.items() for kind in card.faults]
        return cards + [(f"bus {BUS_NAMES[bus]}", "lost") for bus in sorted(self._rack.lost_buses)]

    def fault(self, word: str, kind: str, slot: int | None = None) -> None:
        """Break the cassette of that name or wire. Raises `FieldError`."""
        fault = make_fault(self.profile, self.slots, word, kind, slot)
        self._rack.cards[fault.cassette].add_fault(fault)
        if fault.kind == "restart":
            over = partial(self.repair, fault.cassette, "restart")
            self._later(fault.cassette, self._frames.restart, over)
        self._faults_changed(excuse=True)

    def silence_inputs(self) -> None:
        """Every input cassette at once, while the output cassettes still follow the unit."""
        for slot in self.slots.inputs:
            self.fault(cassette_name("inputs", slot), "silent")

    def repair(self, word: str, kind: str | None = None) -> None:
        """End one fault of a cassette, or all."""
        faults = self._rack.cards[find_cassette(self.slots, word)[0]].faults
        for name in [kind] if kind else list(faults):
            faults.pop(name, None)
        self._faults_changed()

    def lose_bus(self, bus: int, lost: bool = True) -> None:
        (self._rack.lost_buses.add if lost else self._rack.lost_buses.discard)(bus)
        self._faults_changed(excuse=lost)

    def cut(self, down: bool) -> None:
        for bus in BUSES:
            self.lose_bus(bus, down)

    async def next_cycle(self) -> None:
        """Wait until the frames show the faults as they are now."""
        ticker, due = self._ticker, self._loop.time() + self._timing.latency
        await self._until(lambda: ticker is None or ticker.began > due)

    def repair_all(self) -> None:
        if self._sampler.excused:
            for card in self._rack.cards.values():
                card.faults.clear()
            self._rack.lost_buses.clear()
            self._faults_changed()

    async def recover(self) -> bool:
        if not self._sampler.excused:
            return True
        self.repair_all()
        await self._until(lambda: self._now() >= self._calm_at)
        self._sampler.excused = bool(self._sampler.troubles)
        return not self._sampler.excused

    def _faults_changed(self, *, excuse: bool = False) -> None:
        self._sampler.excused |= excuse
        self._calm_at = self._now() + self._settling
        if (unreadable := self._rack.unreadable()) != self._unreadable:
            self._unreadable = wires, notice = unreadable
            self._listener.link_event("inputs lost", wires=wires, notice=notice)

    # Running

    def _skipped(self) -> float:
        return self._ticker.skipped * self._frames.cycle if self._ticker else 0.0

    def _now(self) -> float:
        return self._loop.time() - self._skipped()

    def _idle(self) -> bool:
        if self._delivered < self._rack.serial or self._waiters or self._now() < self._calm_at:
            return False
        return all(card.settled for card in self._rack.outputs.values())

    def _cycle(self) -> None:
        rack, now, patience = self._rack, self._now(), self._timing.down_after
        self._check_pace(max(now - self._last_cycle, self._buses.backlog()))
        self._last_cycle = now
        self._sampler.supervise(now, self._skipped())
        self._send(rack.cycle(self._loop.time()))
        for name in rack.strangers - self._strangers:
            self._strangers.add(name)
            self._listener.link_event(said("the unit addresses an empty slot"), cassette=name)
        if not self._sampler.in_contact:
            if now - self._patient_since > patience:
                self._fail(said(f"no contact over CAN: {why_no_contact(rack)}"))
        elif self._sampler.troubles and not self._sampler.excused:
            if now - self._patient_since > patience:
                slot, trouble = next(iter(self._sampler.troubles.items()))
                self._fail(f"{rack.outputs[slot].name}: {trouble}. Has the unit shut down?")
        else:
            self._patient_since = now
        if rack.flight and self._loop.time() - rack.flight.began > patience:
            if not self._sampler.excused:
                self._fail(
                    said("the unit does not read its inputs: it keeps ENABLE off, or never asks")
                )
            rack.flight.unsent.clear()
        self._waiters.wake()

    def _check_pace(self, delay: float) -> None:
        if delay > self._frames.timeout and self._rack.reporting:
            self._listener.link_disturbed(
                said(
                    f"the cassettes' frames were held up for {delay:.1f} s, so the unit may have "
                    "taken them for lost. Is this computer or the bus overloaded?"
                )
            )

    def _received(self, frames: list[Frame], since: float) -> None:
        skipped = self._skipped()
        now = self._loop.time() - skipped
        self._counts[said("frames received")] += len(frames)
        if self._log:
            self._log.write(self._loop.time(), frames, "R")
        answers, commanded = self._rack.hear(now, frames)
        self._send(answers)
        if commanded:
            self._sampler.commanded(now, skipped, commanded, since - skipped)
            if self._frames.test_pulse:
                self._await_pulses()

    def _await_pulses(self) -> None:
        due = min(card.due for card in self._rack.outputs.values())
        if due < math.inf:
            self._later("pulse", round(due - self._now(), 9), self._pulse_over)

    def _pulse_over(self) -> None:
        self._sampler.supervise(self._now(), self._skipped())
        self._await_pulses()

    def _send(self, frames: list[Frame]) -> None:
        flight = self._rack.landed()
        if frames and self._log:
            self._log.write(self._loop.time(), frames, "T")
        if frames or flight:
            self._counts[said("frames sent")] += len(frames)
            self._buses.send(frames, partial(self._sent, flight) if flight else None)

    def _sent(self, flight: Flight) -> None:
        # The adapter has the frames; they are surely on the bus only a latency later.
        self._loop.call_later(self._timing.latency, self._safely, self._landed, flight)

    def _landed(self, flight: Flight) -> None:
        self._delivered = max(self._delivered, flight.serial)
        self._listener.inputs_delivered(flight.levels, Bracket(flight.began, self._loop.time()))
        self._waiters.wake()

    def _later(self, name: str, delay: float, work: Callable[[], None]) -> None:
        if name in self._timers:
            self._timers[name].cancel()
        self._timers[name] = self._loop.call_later(delay, self._safely, work)

    def _safely(self, work: Callable[..., None], *args: object) -> None:
        """A full disk or a broken plug-in takes the link down, and is not lost in a callback."""
        try:
            if not self._failure:
                work(*args)
        except RigError as error:
            self._fail(str(error))

    async def _until(self, done: Callable[[], bool]) -> None:
        while not self._failure and not done():
            await self._waiters.wait()
        if self._failure:
            raise RigError(self._failure)

    def _fail(self, reason: str) -> None:
        if not self._failure:
            self._failure = reason
            self._stop()
            self._listener.link_failed(reason)

    def _stop(self) -> None:
        if self._ticker:
            self._ticker.stop()
        for timer in self._timers.values():
            timer.cancel()
        self._waiters.wake()


class CanLink(CassetteDriver):
    """The cassettes on two python-can buses, as a rig file describes them."""

    Settings = CanSettings

    def __init__(self, settings: CanSettings, context: LinkContext) -> None:
        from bench.links.cassettes.adapters import Adapters

        profile = load_profile(settings.profile)
        buses = Adapters(
            settings.buses,
            timeout=settings.down_after,
            error_frames=settings.error_frames,
            fd=profile.fd,
        )
        super().__init__(settings, context, profile, buses)

    @classmethod
    def with_files(cls, settings: Any, folder: Path) -> tuple[Any, tuple[Path, ...]]:
        settings = settings.beside(folder)
        return settings, load_profile(settings.profile).files

    @classmethod
    def address(cls, settings: Any) -> str:
        return "can " + " and ".join(sorted(bus.place for bus in settings.buses))

    @classmethod
    def misfits(cls, settings: Any, station: Station) -> list[str]:
        try:
            assign_slots(station, load_profile(settings.profile))
        except InputError as error:
            return [str(problem).replace("error: ", "", 1) for problem in error.problems]
        return []
