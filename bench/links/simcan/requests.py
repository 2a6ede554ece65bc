"""Requests and replies without sequence numbers: one at a time, each with a time bracket."""

import asyncio
from collections import Counter, deque
from collections.abc import Callable, Mapping

from bench.base.clock import ROUTINE
from bench.base.language import said
from bench.base.timing import Bracket
from bench.links.base import LinkListener
from bench.links.simcan.codec import ALIVE, INPUTS, OUTPUTS, CodecError, Dialect, Message
from bench.links.simcan.ports import Port
from bench.links.simcan.settings import Timing

_NAMES = {
    ALIVE: "keep-alive",
    INPUTS: said("read of the inputs"),
    OUTPUTS: said("read of the outputs"),
}
_KEEP_ALIVES_MISSED = 10
_FUZZ = 1e-9

Handler = Callable[[int, bytes, Bracket, float], None]
"""Takes a reply's kind, its states, when they were read, and when the request was sent."""


class Requests:
    """Keeps one request outstanding, repeats a lost read, and drops replies not waited for."""

    def __init__(
        self,
        port: Port,
        dialect: Dialect,
        timing: Timing,
        least: Mapping[int, int],
        listener: LinkListener,
        handle: Handler,
        fail: Callable[[str], None],
    ) -> None:
        self.age = timing.max_reply_age
        """The oldest that a reply is taken to be; raised when one proves to be older."""
        self.timeout = timing.timeout
        self.counts: Counter[str] = Counter()
        self.slowest = 0.0
        self._port = port
        self._dialect = dialect
        self._timing = timing
        self._least = least
        self._listener = listener
        self._handle = handle
        self._fail = fail
        self._loop = asyncio.get_running_loop()
        self._datagrams = {kind: dialect.request(kind) for kind in _NAMES}
        self._due: deque[int] = deque()
        self._waiting: int | None = None
        self._timer: asyncio.TimerHandle | None = None
        self._sent: dict[int, deque[float]] = {kind: deque() for kind in _NAMES}
        self._silent_since: dict[int, float] = {}
        self._known: dict[int, tuple[bytes, Message]] = {}
        self._drained = 0.0
        self._misfit = ""
        self._running = True

    @property
    def idle(self) -> bool:
        return self._timer is None and not self._silent_since

    def ask(self, kind: int) -> None:
        if kind not in self._due:
            self._due.append(kind)
        if self._timer is None:
            self._send_next()

    def pause(self, paused: bool) -> None:
        """Forget what is outstanding; while paused, send and accept nothing."""
        self._running = not paused
        if self._timer:
            self._timer.cancel()
        self._timer = self._waiting = None
        self._due.clear()
        self._silent_since.clear()

    def received(self, datagram: bytes) -> None:
        now = self._loop.time()
        message = self._decode(datagram) if self._running else None
        if message is None:
            return
        kind = message.kind
        self._silent_since.pop(kind, None)
        sent = self._sent[kind]
        if kind != self._waiting:
            self.counts[said("unexpected replies")] += 1
            # It came after the port was last empty; `now` may be late by our own fault.
            if sent and self._drained - sent[-1] > max(self.age, self.timeout) - _FUZZ:
                self._too_old(now - sent[-1])
            return
        assert self._timer
        self._timer.cancel()
        self._waiting = None
        self.slowest = max(self.slowest, now - sent[-1])
        # It may answer any request of its kind that is still young enough, so the oldest counts.
        self._handle(kind, message.states, Bracket(sent[0], now), sent[-1])
        self._send_next()

    def _send_next(self) -> None:
        self._timer = None
        if not self._due or not self._running:
            return
        self._drain()
        kind = self._waiting = self._due.popleft()
        now = self._loop.time()
        sent = self._sent[kind]
        while sent and sent[0] <= now - self.age + _FUZZ:
            sent.popleft()
        sent.append(now)
        self._silent_since.setdefault(kind, now)
        self.counts["requests"] += 1
        self._timer = self._loop.call_at(now + self.timeout, self._timed_out, context=ROUTINE)
        self._port.send(self._datagrams[kind])

    def _drain(self) -> None:
        began = self._loop.time()
        self._port.drain()
        self._drained = began

    def _timed_out(self) -> None:
        kind, self._waiting = self._waiting, None
        assert kind is not None
        self._drain()
        self.counts["time-outs"] += 1
        limit = self._timing.down_after
        if kind == ALIVE:
            # Never repeated at once: being rare, its late reply cannot pass for a fresh one.
            limit = max(limit, _KEEP_ALIVES_MISSED * self._timing.keep_alive)
        elif kind not in self._due:
            self._due.append(kind)
        now = self._loop.time()
        if now - self._silent_since.setdefault(kind, now) >= limit:
            self._fail(self._why_down(kind, limit))
            return
        quiet_until = self._sent[kind][-1] + self.age
        self._timer = self._loop.call_at(quiet_until, self._send_next, context=ROUTINE)

    def _why_down(self, kind: int, limit: float) -> str:
        what = said(f"{self._port.name} has not answered a {_NAMES[kind]} for {limit:g} s")
        if self._misfit:
            return (
                f"{what} in the rig's dialect ({self._misfit}). Find it with `k2002-bench probe`."
            )
        trouble = f" ({self._port.trouble})" if self._port.trouble else ""
        return f"{what}{trouble}. Check the cable, the module's power, and the rig's host and port."

    def _too_old(self, age: float) -> None:
        stated = self._timing.max_reply_age
        self.age = self.timeout = min(1.5 * age, self._timing.down_after)
        self._listener.link_doubted(
            said(
                f"a reply came {age:.3f} s after its request, but the rig's max_reply_age is "
                f"{stated:g} s, so earlier times may be wrong. Raise max_reply_age and timeout."
            )
        )

    def _decode(self, datagram: bytes) -> Message | None:
        known = self._known.get(self._waiting or 0)
        if known and known[0] == datagram:
            return known[1]
        try:
            message = self._dialect.read_reply(datagram)
            count = len(message.states)
            if count < self._least.get(message.kind, 0):
                least = self._least[message.kind]
                raise CodecError(f"a reply has {count} states, but the I/O table needs {least}")
        except CodecError as error:
            self.counts[said("unreadable datagrams")] += 1
            self._misfit = str(error)
            return None
        self._misfit = ""
        self._known[message.kind] = (datagram, message)
        return message
