"""Whatever an adapter does, the link ends in an error and never hangs."""

import asyncio
import errno
import itertools
import queue
import subprocess
import sys
import threading

import can
import pytest
from pydantic import ValidationError

from bench.base.clock import WallLoop, run_on
from bench.base.errors import RigError
from bench.links.base import LinkContext
from bench.links.cassettes import adapters
from bench.links.cassettes.driver import CanLink
from bench.links.cassettes.settings import BusSettings, CanSettings, parse_bus
from tests.links.cassettes.support import Commands, Heard, one_point, patient_profile


class Adapter:
    """Stands in for a python-can bus with a unit on it."""

    def __init__(self, bus, release):
        self.state = can.BusState.ACTIVE
        self.release = release
        self.extra = queue.SimpleQueue()
        self.closed = threading.Event()
        self._bus, self._unit = bus, Commands()

    def recv(self, timeout):
        if not self.extra.empty():
            return self.extra.get()
        self._due = not getattr(self, "_due", False)
        if self._due or self.release.wait(0.01):
            return None
        _, identifier, data = self._unit.both(0)[self._bus]
        return can.Message(arbitration_id=identifier, data=data, is_extended_id=False)

    def send(self, message, timeout):
        pass

    def shutdown(self):
        self.closed.set()


def raising(error):
    def call(*_):
        raise error

    return call


def error_frame(identifier):
    return can.Message(arbitration_id=identifier, is_error_frame=True, data=bytes(8))


@pytest.fixture
def drive(monkeypatch, tmp_path):
    """Opens a link on two stand-ins, does `harm` to the second, and goes on setting inputs."""
    release = threading.Event()
    pair = [Adapter(bus, release) for bus in (0, 1)]
    monkeypatch.setattr(can, "Bus", lambda channel, *_, **__: pair[int(channel)])
    monkeypatch.setattr(adapters, "CLOSE_LIMIT", 0.1)
    buses = [{"interface": "virtual", "channel": str(n)} for n in (0, 1)]

    def drive(harm, rounds=10**6, **keys):
        profile = str(patient_profile(tmp_path))
        settings = CanSettings(profile=profile, direct=buses[0], inverse=buses[1], **keys)

        async def work():
            link = CanLink(settings, LinkContext(one_point(), drive.heard))
            try:
                await link.open()
                harm(pair[1])
                for count in range(rounds):
                    link.set_inputs({1: count % 2})
                    await link.confirmed()
            finally:
                await link.close()

        run_on(WallLoop(), asyncio.wait_for(work(), 30))

    drive.heard, drive.pair = Heard(), pair
    yield drive
    release.set()


FULL = can.CanOperationError("No buffer space available", errno.ENOBUFS)
GONE = can.CanOperationError("No such device", errno.ENODEV)


@pytest.mark.parametrize(
    ("harm", "said"),
    [
        (lambda a: a.extra.put(error_frame(0x40)), "bus-off"),
        (lambda a: setattr(a, "state", can.BusState.ERROR), "bus-off"),
        (lambda a: a.extra.put(error_frame(0x88)), "error frames"),
        (lambda a: a.extra.put(error_frame(0x0A)), "error frames"),
        (lambda a: setattr(a, "recv", raising(GONE)), "reading failed.*plugged in"),
        (lambda a: setattr(a, "recv", raising(ValueError("garbled"))), "reading failed: garbled"),
        (lambda a: setattr(a, "send", raising(GONE)), "sending failed.*plugged in"),
    ],
)
def test_a_failing_adapter_takes_the_link_down(drive, harm, said):
    with pytest.raises(RigError, match=rf"CAN\\ \(virtual 1\): .*{said}") as caught:
        drive(harm)
    assert caught.value.exit_code == 3
    assert drive.heard.failed == [str(caught.value)]
    assert all(adapter.closed.wait(10) for adapter in drive.pair)


@pytest.mark.parametrize("blocks", [False, True])
def test_a_queue_that_stays_full_takes_the_link_down(drive, blocks):
    def harm(adapter):
        adapter.send = (lambda *_: adapter.release.wait()) if blocks else raising(FULL)

    with pytest.raises(RigError, match="queue is full"):
        drive(harm, down_after=0.7)
    assert not drive.heard.delivered


def test_a_queue_that_is_full_for_a_moment_and_a_tolerated_error_frame(drive):
    tries = itertools.count()

    def harm(adapter):
        adapter.send = lambda *_: next(tries) % 3 or raising(FULL)()
        adapter.extra.put(error_frame(0x88))

    drive(harm, rounds=3, error_frames=1)
    assert len(drive.heard.delivered) == 3
    assert not drive.heard.failed


def test_lost_arbitration_is_no_fault(drive):
    def harm(adapter):
        adapter.extra.put(error_frame(0x002))
        adapter.extra.put(error_frame(0x202))

    drive(harm, rounds=3)
    assert drive.pair[1].extra.empty()
    assert (len(drive.heard.delivered), drive.heard.failed) == (3, [])


def test_an_adapter_that_hangs_as_it_opens(drive, monkeypatch):
    monkeypatch.setattr(adapters, "OPEN_LIMIT", 0.1)
    monkeypatch.setattr(can, "Bus", lambda *_, **__: drive.pair[0].release.wait())
    with pytest.raises(RigError, match="cannot be opened: it does not answer"):
        drive(None)


def test_options_reach_the_interface_as_numbers_and_truth_values():
    bus = parse_bus("slcan:COM3,bitrate=250000,rtscts=yes,sleep_after_open=0.5,label=007")
    assert bus.options == {
        "bitrate": 250000,
        "rtscts": True,
        "sleep_after_open": 0.5,
        "label": "007",
    }


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"channel": "can0"}, "interface"),
        ({"interface": "udp_multicast"}, "channel"),
        ({"interface": "socketcam", "channel": "can0"}, "Did you mean socketcan"),
        ({"interface": "slcan", "channel": "COM3", "bitrat": "1"}, "Did you mean bitrate"),
    ],
)
def test_a_bus_has_no_default_and_no_misspelt_option(keys, said):
    with pytest.raises(ValidationError, match=said):
        BusSettings.model_validate(keys)


KILLED = """
import sys, time
from pathlib import Path
from bench.links.cassettes.log import CanLog
log = CanLog(Path(sys.argv[1]), 0)
for n in range(1000):
    log.write(n / 100, [(n % 2, 0x80000000 + n, n.to_bytes(2, "big"))], "RT"[n % 2])
print(flush=True)
time.sleep(60)
"""


def test_the_log_keeps_every_frame_through_a_kill(tmp_path):
    path = tmp_path / "traffic.log"
    with subprocess.Popen([sys.executable, "-c", KILLED, path], stdout=subprocess.PIPE) as child:
        child.stdout.readline()
        child.kill()
    read = [(m.channel, m.arbitration_id, m.data, m.is_rx) for m in can.CanutilsLogReader(path)]
    assert read == [(f"can{n % 2}", n, n.to_bytes(2, "big"), n % 2 == 0) for n in range(1000)]
