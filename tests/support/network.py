"""A bad network between the bench and a module: in simulated time, and over real sockets."""

import asyncio
import contextlib
import random
import select
import socket
import threading
import time
from dataclasses import dataclass, field

from bench.links.simcan.driver import SimcanDriver
from bench.links.simcan.settings import Timing
from bench.operators.base import DeskSettings
from bench.operators.json_lines import MemoryDesk
from bench.rigs.simulated import SimulatedRig
from bench.virtual.operator_end import OperatorEnd
from bench.virtual.simcan_end import SimcanEnd, default_dialect
from bench.virtual.unit import VirtualUnit


@dataclass
class Weather:
    """What happens to each datagram, each way. A test may change it while a run goes on."""

    lost: float = 0.0
    doubled: float = 0.0
    delay: tuple[float, float] = (0.0002, 0.0002)
    truncated: float = 0.0
    foreign: float = 0.0
    chance: random.Random = field(default_factory=lambda: random.Random(1))

    def fate(self, datagram):
        """Each copy that arrives, with its delay."""
        roll = self.chance.random
        copies = [] if roll() < self.lost else [datagram] * (1 + (roll() < self.doubled))
        copies = [
            c[: self.chance.randrange(len(c))] if roll() < self.truncated else c for c in copies
        ]
        if roll() < self.foreign:
            copies.append(
                self.chance.choice([b"", b"\xfd", b"\xfe\x07\x07", b"M-SEARCH * HTTP/1.1"])
            )
        return [(self.chance.uniform(*self.delay), copy) for copy in copies]


class _Port:
    name, trouble = "the test module", ""

    def __init__(self, module, weather):
        self._module, self._weather = module, weather

    def open(self, receive):
        self._receive = receive

    def send(self, datagram):
        self._carry(datagram, self._arrive)

    def _arrive(self, datagram):
        if (reply := self._module.answer(datagram)) is not None:
            self._carry(reply, self._receive)

    def _carry(self, datagram, to):
        for delay, copy in self._weather.fate(datagram):
            asyncio.get_running_loop().call_later(delay, to, copy)

    def drain(self):
        pass

    close = drain


class StormyRig(SimulatedRig):
    """`at` maps a time to a function of this rig. `dialect` is ours and the module's."""

    def __init__(self, weather=None, *, at=None, timing=None, dialect=None, **options):
        super().__init__(**options)
        self.weather = weather or Weather()
        self.timing = timing or Timing()
        self._at, self._dialects = at or {}, dialect

    @contextlib.asynccontextmanager
    async def ends(self, source, context):
        self.unit_under_test = unit = VirtualUnit(source.station, defects=self.defects)
        ours, theirs = self._dialects or [default_dialect(source.station)] * 2
        self.module = SimcanEnd(unit, theirs)
        for when, act in self._at.items():
            asyncio.get_running_loop().call_at(when, act, self)
        link = SimcanDriver(self.timing, context, ours, _Port(self.module, self.weather))
        yield link, MemoryDesk(OperatorEnd(unit).answer, DeskSettings())
        unit.close()


class Relay(threading.Thread):
    """Carries UDP and TCP on loopback to a served unit, through `weather`."""

    def __init__(self, udp_port, tcp_port, weather):
        super().__init__(daemon=True)
        self.weather = weather
        self.drop_desk = False
        """Set it to break the TCP connections once."""
        self.desk_down = False
        self._tcp_port = tcp_port
        self._front = socket.socket(type=socket.SOCK_DGRAM)
        self._front.bind(("127.0.0.1", 0))
        self._back = socket.socket(type=socket.SOCK_DGRAM)
        self._back.connect(("127.0.0.1", udp_port))
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.ports = self._front.getsockname()[1], self._listener.getsockname()[1]
        self._pairs, self._held, self._over = {}, [], False

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self._over = True
        self.join()
        for end in (self._front, self._back, self._listener, *self._pairs):
            end.close()

    def to_module(self, datagram):
        self._back.send(datagram)

    def run(self):
        while not self._over:
            wait = min([0.02, *(when - time.monotonic() for when, *_ in self._held)])
            ends = [self._front, self._back, self._listener, *self._pairs]
            for end in select.select(ends, [], [], max(0, wait))[0]:
                with contextlib.suppress(OSError):
                    self._read(end)
            for entry in sorted(self._held, key=lambda entry: entry[0]):
                if entry[0] <= time.monotonic():
                    self._held.remove(entry)
                    with contextlib.suppress(OSError):
                        entry[1](entry[2])
            if self.drop_desk or self.desk_down:
                self.drop_desk = False
                while self._pairs:
                    self._pairs.popitem()[0].close()

    def _read(self, end):
        if end is self._listener:
            near, far = end.accept()[0], socket.create_connection(("127.0.0.1", self._tcp_port))
            self._pairs.update({near: far, far: near})
        elif end in self._pairs:
            data = end.recv(65536)
            self._pairs[end].sendall(data)
            self.drop_desk |= not data
        else:
            datagram, sender = end.recvfrom(65536)
            send = self._back.send
            if end is self._front:
                self._bench = sender
            else:
                send = lambda reply: self._front.sendto(reply, self._bench)  # noqa: E731
            now = time.monotonic()
            self._held += [(now + delay, send, copy) for delay, copy in self.weather.fate(datagram)]
