"""Listens to live buses, and transmits nothing."""

import asyncio
from collections.abc import Callable, Sequence
from pathlib import Path

from bench.base.clock import awake
from bench.base.errors import BenchError, InputError, RigError
from bench.commissioning.can.fit import Fit
from bench.commissioning.can.survey import Report, describe
from bench.commissioning.can.traffic import Traffic
from bench.config.yamlfile import read_yaml
from bench.links.cassettes.adapters import Adapters
from bench.links.cassettes.frames import Frame
from bench.links.cassettes.log import CanLog
from bench.links.cassettes.profile import Profile
from bench.links.cassettes.settings import BusSettings, CanSettings, parse_bus
from bench.links.cassettes.silence import why_not_silent
from field_sim.layout import Station


def choose_buses(specs: Sequence[str], rig: Path | None) -> tuple[list[BusSettings], str | None]:
    """The buses of the command line or of a rig, and the rig's profile."""
    if bool(specs) == bool(rig) or len(specs) > 2:
        raise BenchError("name one or two buses with --bus, such as socketcan:can0, or give --rig.")
    if not rig:
        return [parse_bus(spec) for spec in specs], None
    document = read_yaml(rig)
    document.check_format()
    link = document.data.get("link")
    if not isinstance(link, dict) or link.get("kind") != "can":
        raise InputError(document.problem(("link",), "this rig's link is not `kind: can`"))
    settings = document.validate(CanSettings, ("link",), without=("kind",)).beside(rig.parent)
    return list(settings.buses), settings.profile


def _insist_on_silence(buses: Sequence[BusSettings]) -> None:
    for bus in buses:
        if reason := why_not_silent(bus):
            raise BenchError(
                f"{reason}, so {bus} was not joined. Its adapter could acknowledge frames, and at "
                "a wrong bit rate spoil them. If the bus may bear that, add --may-acknowledge."
            )


class Listening:
    """What has been heard stays here, however the listening ends."""

    def __init__(
        self,
        buses: Sequence[BusSettings],
        profile: Profile,
        station: Station | None,
        *,
        may_acknowledge: bool = False,
    ) -> None:
        """Raises `BenchError` if an adapter cannot be shown to be silent."""
        if not may_acknowledge:
            _insist_on_silence(buses)
        self._may_acknowledge = may_acknowledge
        self.failure = ""
        self._buses = buses
        self._names = [bus.channel for bus in buses]
        if len(set(self._names)) < len(buses):
            self._names = [f"{name}/{number + 1}" for number, name in enumerate(self._names)]
        self._traffic = Traffic()
        self._fit = Fit(profile, station)
        self._log: CanLog | None = None

    def report(self) -> Report:
        return describe(self._traffic, self._fit, {n: bus for bus, n in enumerate(self._names)})

    async def run(self, seconds: float, log: Path | None, progress: Callable[[str], None]) -> None:
        """Raises RigError if a bus cannot be opened; a later failure is kept in `failure`."""
        self._loop = asyncio.get_running_loop()
        self._log = CanLog(log, self._loop.time()) if log else None
        adapters = Adapters(self._buses, listen_only=True, may_acknowledge=self._may_acknowledge)
        try:
            await adapters.open(self._heard, self._failed)
            end = self._loop.time() + seconds
            with awake(self._failed):
                while not self.failure and (left := end - self._loop.time()) > 0:
                    frames, identifiers = self._traffic.frames.total(), len(self._traffic.streams)
                    progress(f"{frames} frames, {identifiers} identifiers")
                    await asyncio.sleep(min(left, 0.2))
        finally:
            await adapters.close()
            if self._log:
                self._log.close()

    def _heard(self, frames: list[Frame], since: float) -> None:
        now = self._loop.time()
        try:
            if self._log:
                self._log.write(now, frames, "R")
            for frame in frames:
                self._traffic.add(now, self._names[frame[0]], *frame[1:])
                self._fit.add(now, frame)
        except RigError as error:
            self._failed(str(error))

    def _failed(self, reason: str) -> None:
        self.failure = self.failure or reason
