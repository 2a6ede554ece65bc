"""Frames a second through the cassettes on python-can's virtual bus, against bare python-can.

Each side receives the same commands on two buses and answers every one. The commands are queued
before the clock starts, so that their sender is not measured.
"""

import asyncio
import statistics
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import can

from bench.base.clock import WallLoop, run_on
from bench.config.station import load_station
from bench.links.base import LinkContext
from bench.links.cassettes.driver import CanLink
from bench.links.cassettes.profile import ASSUMED_PATH, load_profile
from bench.links.cassettes.settings import CanSettings
from bench.links.cassettes.slots import assign_slots
from benchmarks.figures import Figure

CYCLES = 4000
STATION = load_station("passing_loop").station


class Quiet:
    """A listener that wants to know nothing but a failure."""

    def link_failed(self, reason: str) -> None:
        sys.exit(reason)

    def __getattr__(self, name: str) -> Any:
        return lambda *_, **__: None


def queue_commands(buses: list[Any]) -> int:
    """Put the commands straight into these buses' queues; returns how many each has."""
    profile = load_profile()
    slots = assign_slots(STATION, profile).outputs
    for number, bus in enumerate(buses):
        messages = []
        for cycle in range(CYCLES):
            for slot in slots:
                _, i, data = profile.codec.encode(number, "outputs", slot, 1, False, cycle % 16)
                messages.append(can.Message(arbitration_id=i, data=data, is_extended_id=False))
        bus.queue.queue.extend(messages)
    return CYCLES * len(slots)


def bare(buses: list[Any], unit: list[Any]) -> float:
    def answer(bus: can.BusABC) -> None:
        while message := bus.recv(0):
            bus.send(can.Message(arbitration_id=0x300, data=message.data, is_extended_id=False))

    count = queue_commands(buses)
    threads = [threading.Thread(target=answer, args=(bus,)) for bus in buses]
    began = time.perf_counter()
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    seconds = time.perf_counter() - began
    assert all(bus.queue.qsize() == count for bus in unit)
    return 2 * count / seconds


async def cassettes(buses: list[Any], unit: list[Any]) -> float:
    count = queue_commands(buses)
    direct, inverse = ({"interface": "virtual", "channel": str(n)} for n in (0, 1))
    settings = CanSettings.model_validate(
        {"profile": str(ASSUMED_PATH), "direct": direct, "inverse": inverse}
        | {"wait_for_unit": False, "down_after": 60}
    )
    with tempfile.TemporaryDirectory() as folder:
        link = CanLink(settings, LinkContext(STATION, Quiet(), Path(folder)))
        go, connect = threading.Event(), can.Bus

        def ready(channel: str, *_: object, **__: object) -> Any:
            bus = buses[int(channel)]
            receive = bus.recv

            def first(timeout: float) -> Any:
                go.wait()
                bus.recv = receive
                return receive(timeout)

            bus.recv = first
            return bus

        can.Bus = ready
        await link.open()
        can.Bus = connect
        began = time.perf_counter()
        go.set()
        while any(bus.queue.qsize() < count for bus in unit):
            await asyncio.sleep(0.005)
        seconds = time.perf_counter() - began
        await link.close()
    return 2 * count / seconds


def measure(through_cassettes: bool) -> float:
    buses, unit = ([can.Bus(str(n), "virtual") for n in (0, 1)] for _ in range(2))
    try:
        return (
            run_on(WallLoop(), cassettes(buses, unit)) if through_cassettes else bare(buses, unit)
        )
    finally:
        for bus in (*buses, *unit):
            bus.shutdown()


def figures() -> Iterator[Figure]:
    rounds = [(measure(True), measure(False)) for _ in range(5)]
    medians = map(statistics.median, zip(*rounds, strict=True))
    yield Figure("Frames through the cassettes / bare python-can", *medians, "/s", least=0.5)
