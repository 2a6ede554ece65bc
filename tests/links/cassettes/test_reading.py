"""No frame is dated later than it came, and only frames of others are received."""

import asyncio
import contextlib
import socket
import threading
import time

import can
import pytest

from bench.base.clock import WallLoop, run_on
from bench.links.cassettes.adapters import Adapters
from bench.links.cassettes.joining import join
from bench.links.cassettes.reading import reader_for
from bench.links.cassettes.settings import parse_bus
from tests.links.cassettes.drivers import Candle, Pcan, Port, Vector

PCAN = "pcan:PCAN_USBBUS1,bitrate=250000"
CANDLE = "gs_usb:0,bitrate=250000"


@contextlib.contextmanager
def reading(text):
    settings = parse_bus(text)
    with join(settings) as bus:
        yield reader_for(settings)(bus, settings, time.perf_counter, -1.0)


def check_dates(reader, put):
    """Frames pile up unread, each behind something that is no frame."""
    for first in (0, 10):
        began = time.perf_counter()
        while reader.empty < began:
            assert reader.read(0) is None
            assert time.perf_counter() < began + 20
        for number in range(first, first + 10):
            put(number)
        all_there, read = time.perf_counter(), []
        for _ in range(500):
            read += filter(None, [reader.read(0)] if len(read) < 10 else [])
        assert [frame[1] for frame, _ in read] == list(range(first, first + 10))
        assert all(began <= since <= all_there for _, since in read)


@pytest.mark.parametrize(
    ("driver", "bus"),
    [
        (Pcan, PCAN),
        (Vector, "vector:0,channel_index=0,_testing=yes,bitrate=250000,poll_interval=0.001"),
        (Candle, CANDLE),
    ],
)
def test_events_that_are_no_frames(monkeypatch, driver, bus):
    adapter = driver(monkeypatch)
    with reading(bus) as reader:
        check_dates(reader, lambda number: (adapter.put_other(), adapter.put(number)))


def robotell_packet(number):
    body = bytes([number, *bytes(15), number])
    return b"\xaa\xaa\x01\x55\x55" + b"\xaa\xaa" + body + b"\x55\x55"


@pytest.mark.parametrize(
    ("bus", "said"),
    [
        ("slcan:COM3,bitrate=250000,sleep_after_open=0", lambda n: b"z\rt%03X0\r" % n),
        ("seeedstudio:COM3,bitrate=250000", lambda n: b"\x00\xaa\xc0%c\x00\x55" % n),
        ("serial:COM3", lambda n: b"\x00\xaa\0\0\0\0\0%c\0\0\0\xbb" % n),
        ("robotell:COM3,bitrate=250000", robotell_packet),
    ],
)
def test_acknowledgements_and_noise_on_a_serial_port(monkeypatch, bus, said):
    port = Port(monkeypatch)
    for name in ("_writeconfig", "get_serial_number"):
        monkeypatch.setattr(f"can.interfaces.robotell.robotellBus.{name}", lambda *_: None)
    with reading(bus) as reader:
        check_dates(reader, lambda number: port.waiting.extend(said(number)))


def test_socketcand_with_more_than_one_read_of_other_messages():
    with socket.create_server(("127.0.0.1", 0)) as server:
        peer = []

        def greet():
            peer.append(server.accept()[0])
            peer[0].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            peer[0].sendall(b"< hi >")
            for _ in range(2):
                peer[0].recv(100)
                peer[0].sendall(b"< ok >")

        threading.Thread(target=greet).start()
        place = f"host=127.0.0.1,port={server.getsockname()[1]}"
        with reading(f"socketcand:can0,{place}") as reader, peer[0]:
            noise = b"< echo >" * 260
            check_dates(reader, lambda n: peer[0].sendall(noise + b"< frame %03X 1.0 00 >" % n))


def test_frames_that_a_filter_drops():
    settings = parse_bus("virtual:filtered").model_copy(
        update={"can_filters": [{"can_id": 0, "can_mask": 0x100}]}
    )
    with join(settings) as bus, can.Bus("filtered", "virtual") as unit:

        def put(number):
            for identifier in (0x100, number):
                unit.send(can.Message(arbitration_id=identifier, is_extended_id=False))

        check_dates(reader_for(settings)(bus, settings, time.perf_counter, -1.0), put)


def test_the_reports_and_error_frames_of_pcan(monkeypatch):
    adapter = Pcan(monkeypatch)
    with reading(PCAN) as reader:
        adapter.put(1, 0x80, b"\0\0\0\x04")  # a status report: the bus is "light"
        adapter.put(2, 0x40)  # a form error, which has the number of SocketCAN's lost arbitration
        assert reader.read(0)[0][1] == 0x20000080
        adapter.put(1, 0x80, b"\0\0\0\x10")  # bus-off
        with pytest.raises(can.CanOperationError):
            reader.read(0)


def exchange(bus, frames, then=lambda: None):
    """What was received up to the frame 7FF, and how long the frames took to count as sent."""

    async def work():
        loop, adapters, heard = asyncio.get_running_loop(), Adapters([parse_bus(bus)]), []
        await adapters.open(lambda arrived, _: heard.extend(f[1] for f in arrived), heard.append)
        sent, began = loop.create_future(), loop.time()
        adapters.send(frames, lambda: sent.set_result(loop.time() - began))
        took = await sent
        then()
        while 0x7FF not in heard:
            await asyncio.sleep(0.005)
        await adapters.close()
        return heard, took

    return run_on(WallLoop(), asyncio.wait_for(work(), 30))


def test_echoes_are_not_received_and_a_burst_takes_its_time_on_the_wire(monkeypatch):
    adapter = Candle(monkeypatch)
    burst = [(0, 0x101, bytes(8))] * 50
    heard, took = exchange("gs_usb:0,bitrate=125000", burst, lambda: adapter.put(0x7FF))
    assert heard == [0x7FF]
    assert took >= 50 * 111 / 125_000  # a frame of eight bytes has 111 bits or more


def test_a_rig_cannot_ask_for_echoes():
    with can.Bus("echoing", "virtual") as unit:
        last = can.Message(arbitration_id=0x7FF, is_extended_id=False)
        bus = "virtual:echoing,receive_own_messages=yes"
        assert exchange(bus, [(0, 0x101, b"")], lambda: unit.send(last))[0] == [0x7FF]
