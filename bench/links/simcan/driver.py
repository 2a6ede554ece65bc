"""The SIMCAN link: polls on absolute deadlines, and sets inputs until they read back."""

import asyncio
import math
from collections.abc import Mapping
from typing import Any

from bench.base.clock import Ticker
from bench.base.errors import RigError
from bench.base.rig_lock import udp_key
from bench.base.timing import Bracket
from bench.links.base import Link, LinkContext
from bench.links.simcan.codec import ALIVE, INPUTS, OUTPUTS, Dialect
from bench.links.simcan.delivery import Delivery, differing
from bench.links.simcan.ports import Port, UdpPort
from bench.links.simcan.requests import Requests
from bench.links.simcan.settings import SimcanSettings, Timing
from bench.links.waiters import Waiters
from field_sim.layout import Station

_SET_PAUSE = 0.02
"""Between a read-back that does not show a set and its repeat."""


class SimcanDriver(Link):
    """SIMCAN over any port."""

    def __init__(self, timing: Timing, context: LinkContext, dialect: Dialect, port: Port) -> None:
        super().__init__(timing, context)
        self._timing = timing
        self._dialect = dialect
        self._port = port
        self._station = station = context.station
        self._listener = context.listener
        self._loop = asyncio.get_running_loop()
        self._sizes = {
            INPUTS: max(station.inputs, default=0),
            OUTPUTS: max(station.outputs, default=0),
        }
        self._requests = Requests(
            port, dialect, timing, self._sizes, self._listener, self._reply, self._fail
        )
        self._ticker: Ticker | None = None
        self._alive_every = max(1, round(timing.keep_alive / timing.poll))
        self._outputs: bytes | None = None
        self._found: bytes | None = None
        self._delivery = Delivery(b"")
        self._last_set = 0.0
        self._unconfirmed_since = 0.0
        self._inputs_read = Bracket(-math.inf, -math.inf)
        self._set_timer: asyncio.TimerHandle | None = None
        self._waiters = Waiters()
        self._failure = ""
        self._cut = False

    async def open(self) -> Mapping[int, int]:
        self._port.open(self._requests.received)
        age = self._timing.max_reply_age
        memory = age if age >= self._timing.poll else 0.0
        self._ticker = Ticker(self._timing.poll, self._poll, self._idle, memory)
        while self._outputs is None or self._found is None:
            await self._read_back()
        return {number: self._found[number - 1] for number in self._station.inputs}

    def set_inputs(self, levels: Mapping[int, int]) -> None:
        if levels:
            self._delivery.add(levels)
            self._launch()

    async def confirmed(self) -> None:
        batch = self._delivery.newest()
        while batch is not None and self._delivery.holds(batch):
            await self._read_back()

    async def verify(self) -> None:
        asked = self._loop.time()
        self._requests.ask(INPUTS)
        while self._inputs_read.earliest < asked:
            await self._read_back()

    def cut(self, down: bool) -> None:
        self._cut = down
        self._requests.pause(down or bool(self._failure))
        if not down:
            self._unconfirmed_since = self._loop.time()
            self._poll()
            self._launch()

    async def close(self) -> None:
        self._stop()
        self._port.close()

    def quality(self) -> dict[str, float]:
        return {**self._requests.counts, "slowest reply (s)": round(self._requests.slowest, 4)}

    def _idle(self) -> bool:
        return self._cut or (self._requests.idle and not self._delivery.busy and not self._waiters)

    def _poll(self) -> None:
        assert self._ticker
        self._requests.ask(OUTPUTS)
        self._requests.ask(INPUTS)
        if self._ticker.index % self._alive_every == 0:
            self._requests.ask(ALIVE)

    def _reply(self, kind: int, states: bytes, read: Bracket, sent: float) -> None:
        if kind == OUTPUTS:
            self._outputs_read(states[: self._sizes[OUTPUTS]], read)
        elif kind == INPUTS:
            self._inputs_read = read
            self._check_inputs(states[: self._sizes[INPUTS]], read, sent)
            self._waiters.wake()

    def _outputs_read(self, states: bytes, read: Bracket) -> None:
        assert self._ticker
        changed = {}
        if states != self._outputs:
            wired = self._station.outputs
            numbers = wired if self._outputs is None else differing(self._outputs, states)
            changed = {number: states[number - 1] for number in numbers if number in wired}
            self._outputs = states
        self._listener.outputs_sampled(changed, read, self._ticker.skipped * self._timing.poll)

    def _check_inputs(self, states: bytes, read: Bracket, sent: float) -> None:
        if self._found is None:
            self._found = states
            self._delivery = Delivery(states)
        delivery = self._delivery
        if lost := delivery.lost(states, read.earliest):
            self._report_lost(lost, read)
        if delivery.flight and sent >= self._last_set and self._set_timer is None:
            if missing := delivery.missing(states):
                self._not_taken(missing)
            else:
                when = Bracket(delivery.first_sent, read.latest)
                self._listener.inputs_delivered(delivery.land(read.latest), when)
        elif delivery.flight and self._set_timer is None:
            self._requests.ask(INPUTS)
        self._launch()

    def _report_lost(self, lost: Mapping[int, int], read: Bracket) -> None:
        self._requests.counts["times inputs were lost"] += 1
        names = [self._station.inputs[number].name for number in lost]
        shown = ", ".join(names[:4]) + (f" and {len(names) - 4} more" if names[4:] else "")
        self._listener.inputs_delivered(lost, Bracket(read.earliest - self._timing.poll, read[1]))
        self._listener.link_disturbed(
            f"the module lost inputs that the bench had set ({shown}): it restarted, or something "
            "else writes to it. The bench sets them again."
        )

    def _not_taken(self, missing: list[tuple[int, int]]) -> None:
        if self._loop.time() - self._unconfirmed_since > self._timing.down_after:
            number, level = missing[0]
            self._fail(
                f"input {number} ({self._station.inputs[number].name}) was set to {level} but does "
                "not read back so. Check the rig's dialect with `k2002-bench probe`."
            )
        else:
            self._requests.counts["sets repeated"] += 1
            self._set_timer = self._loop.call_later(_SET_PAUSE, self._send_set, missing)

    def _launch(self) -> None:
        if self._set_timer or self._cut or self._failure:
            return
        ready, now = self._delivery.ready_at(self._requests.age), self._loop.time()
        if ready <= now:
            self._start_batch()
        elif ready < math.inf:
            self._set_timer = self._loop.call_at(ready, self._start_batch)

    def _start_batch(self) -> None:
        self._unconfirmed_since = self._loop.time()
        self._delivery.launch(self._unconfirmed_since)
        self._send_set(self._delivery.missing())

    def _send_set(self, levels: list[tuple[int, int]]) -> None:
        self._set_timer = None
        if not self._cut:
            self._last_set = self._loop.time()
            for datagram in self._dialect.sets(levels):
                self._port.send(datagram)
            self._requests.ask(INPUTS)

    async def _read_back(self) -> None:
        """Wait for the next read of the inputs."""
        if not self._failure:
            await self._waiters.wait()
        if self._failure:
            raise RigError(self._failure)

    def _fail(self, reason: str) -> None:
        self._failure = reason
        self._stop()
        self._listener.link_failed(reason)
        self._waiters.wake()

    def _stop(self) -> None:
        self._requests.pause(True)
        if self._ticker:
            self._ticker.stop()
        if self._set_timer:
            self._set_timer.cancel()


class SimcanLink(SimcanDriver):
    """SIMCAN over UDP, as a rig file describes it."""

    Settings = SimcanSettings

    def __init__(self, settings: SimcanSettings, context: LinkContext) -> None:
        capture = context.folder / "traffic.pcap" if context.folder else None
        port = UdpPort(settings.host, settings.port, settings.local_port, capture)
        super().__init__(settings, context, settings.dialect.dialect(), port)

    @classmethod
    def address(cls, settings: Any) -> str:
        return udp_key(settings.host, settings.port)

    @classmethod
    def misfits(cls, settings: Any, station: Station) -> list[str]:
        highest, reach = max(station.inputs, default=0), settings.dialect.dialect().highest_input
        if highest <= reach:
            return []
        return [
            f"this dialect reaches input {reach}, but {station.name} has input {highest}. "
            "Check `width` and `numbers` with `k2002-bench probe`"
        ]
