"""No bus is joined at a guessed bit rate, and `listen` joins silently or not at all."""

import json
import subprocess
import sys

import can
import pytest
from click.testing import CliRunner

from bench.base.notices import notices_to
from bench.cli.main import cli
from bench.links.cassettes import kernel, rates
from bench.links.cassettes.rates import check_rate
from bench.links.cassettes.settings import BusSettings, parse_bus
from tests.links.cassettes.drivers import Candle, Kvaser, Pcan, Port, Vector

VECTOR = "vector:0,channel_index=0,_testing=yes,bitrate=250000"
SLCAN = "slcan:COM3,bitrate=250000,sleep_after_open=0"
TIMING = {"f_clock": "8000000", "brp": "2", "tseg1": "13", "tseg2": "2", "sjw": "1"}
"""8 MHz / 2 / (1 + 13 + 2) is 250 kbit/s."""


def listen(bus, *more):
    return CliRunner().invoke(cli, ["listen", f"--bus={bus}", "--for=10ms", *more])


@pytest.fixture
def opened(monkeypatch):
    """The buses that the bench tried to open."""
    tried = []
    monkeypatch.setattr("bench.links.cassettes.adapters.join", lambda s, **_: tried.append(s) / 0)
    return tried


def test_every_interface_of_python_can_has_been_read():
    assert [name for name in can.interfaces.BACKENDS if not rates.is_known(name)] == []


@pytest.mark.parametrize(
    ("name", "table"),
    [
        ("pcan", lambda i: i.pcan.basic.PCAN_BITRATES),
        ("kvaser", lambda i: i.kvaser.canlib.BITRATE_OBJS),
        pytest.param(
            "ixxat",
            lambda i: i.ixxat.canlib_vcinpl.IXXATBus.CHANNEL_BITRATES[0],
            marks=pytest.mark.skipif(sys.platform != "win32", reason="it loads on Windows only"),
        ),
        ("iscan", lambda i: i.iscan.IscanBus.BAUDRATES),
        ("seeedstudio", lambda i: i.seeedstudio.SeeedBus.BITRATE),
        ("slcan", lambda i: i.slcan.slcanBus._BITRATES.keys() - {750_000, 83_300}),
        ("systec", lambda i: i.systec.UcanBus.BITRATES),
    ],
)
def test_the_listed_rates_are_those_of_python_can(name, table):
    __import__(f"can.interfaces.{name}")
    assert set(rates.RATES[name].listed) == set(table(can.interfaces))


@pytest.mark.parametrize(
    ("bus", "said"),
    [
        *((f"{name}:0", "needs the bus's bit rate") for name in rates.RATES),
        ("pcan:PCAN_USBBUS1,baudrate=250000", "bit rate"),
        ("pcan:PCAN_USBBUS1,bitrate=200000", "cannot be set to 200000"),
        ("pcan:PCAN_USBBUS1,bitrate=83333", "83000"),
        ("pcan:PCAN_USBBUS1,bitrate=250k", "in bit/s"),
        ("pcan:PCAN_USBBUS1,bitrate=250", "in bit/s"),
        ("pcan:PCAN_USBBUS1,bitrate=250000,fd=yes", "would ignore `bitrate`"),
        ("kvaser:0,bitrate=20000", "cannot be set"),
        ("kvaser:0,bitrate=250000,no_init_access=yes", "would not set the rate"),
        ("slcan:COM3,bitrate=750000", "cannot be set"),
        ("usb2can:ED01,bitrate=83333", "would round"),
        ("usb2can:ED01,bitrate=2000000", "in bit/s"),
        ("etas:E,bitrate=250000", "data rate"),
        ("ixxat:0,bitrate=250000,fd=yes", "data rate"),
        ("vector:0,timing=fast", "not a bit timing"),
    ],
)
def test_a_rate_that_is_missing_or_would_be_replaced(opened, bus, said):
    result = listen(bus, "--may-acknowledge")
    assert (result.exit_code, opened) == (2, [])
    assert said in result.stderr


def test_a_run_is_refused_at_the_line_of_its_rig(opened, tmp_path):
    rig = tmp_path / "rig.yaml"
    rig.write_text(
        "format: 1\nlink:\n  kind: can\n  profile: assumed\n"
        "  direct: {interface: pcan, channel: PCAN_USBBUS1, bitrate: 250000}\n"
        "  inverse: {interface: pcan, channel: PCAN_USBBUS2}\n"
    )
    result = CliRunner().invoke(cli, ["run", f"--rig={rig}", f"--out={tmp_path / 'run'}"])
    assert (result.exit_code, opened) == (2, [])
    assert "rig.yaml:6" in result.stderr and "bit rate" in result.stderr


def test_a_timing_stands_for_the_rate_only_where_it_is_heeded():
    assert BusSettings(interface="pcan", channel="P", timing=TIMING).bitrate == 250_000
    with pytest.raises(ValueError, match="would ignore `timing`"):
        BusSettings(interface="gs_usb", channel="0", timing=TIMING, bitrate="250000")
    with pytest.raises(ValueError, match="gives 250000 bit/s"):
        BusSettings(interface="pcan", channel="P", timing=TIMING, bitrate="125000")


@pytest.mark.parametrize("name", ["new_adapter", "pcan"])
def test_an_interface_of_another_package_is_not_trusted(opened, monkeypatch, name):
    monkeypatch.setitem(can.interfaces.BACKENDS, name, ("somebody.elses", "Bus"))
    assert "unchecked: yes" in listen(f"{name}:0,bitrate=250000").stderr
    assert "no listen-only mode" in listen(f"{name}:0,unchecked=yes").stderr
    assert opened == []
    listen(f"{name}:0,unchecked=yes", "--may-acknowledge")
    assert len(opened) == 1


@pytest.mark.parametrize(
    "bus",
    [
        "ixxat:0,bitrate=250000",
        "seeedstudio:COM3,bitrate=250000",
        "serial:COM3",
        "socketcand:can0",
    ],
)
def test_listen_stays_off_a_bus_where_it_cannot_be_silent(opened, bus):
    result = listen(bus)
    assert (result.exit_code, opened) == (2, [])
    assert "--may-acknowledge" in result.stderr


@pytest.mark.parametrize(
    ("link", "option", "said"),
    [
        ({"info_kind": "vcan"}, "", ""),
        ({"info_data": {"ctrlmode": ["LISTEN-ONLY"]}}, "", ""),
        ({"info_data": {"ctrlmode": ["BERR-REPORTING"]}}, "", "listen-only on"),
        ({"info_data": {"bittiming": {"bitrate": 500000}}}, ",bitrate=250000", "set to 500000"),
        (None, "", "listen-only on"),
        (None, ",bitrate=250000", "does not tell its rate"),
    ],
)
def test_the_kernel_is_asked_about_socketcan(opened, monkeypatch, link, option, said):
    def ip(command, **_):
        if link is None:
            raise FileNotFoundError
        return subprocess.CompletedProcess(command, 0, json.dumps([{"linkinfo": link}]))

    monkeypatch.setattr(kernel.socket, "if_nametoindex", lambda _: 7)
    monkeypatch.setattr(kernel.subprocess, "run", ip)
    result = listen(f"socketcan:can0{option}")
    assert (result.exit_code, len(opened)) == ((2, 0) if said else (3, 1))
    assert said in result.stderr


def test_pcan(monkeypatch):
    bus = "pcan:PCAN_USBBUS1,bitrate=250000,state=active"
    sound = Pcan(monkeypatch)
    assert "nothing was heard" in listen(bus).stderr
    assert sound.joined == [(0x011C, True)]
    old = Pcan(monkeypatch, takes_silence=False)
    assert "listen-only" in listen(bus).stderr
    assert old.joined == []
    forgetful = Pcan(monkeypatch, keeps_silence=False)
    assert "listen-only" in listen(bus).stderr
    assert not forgetful.on_bus


def test_vector(monkeypatch):
    dll = Vector(monkeypatch).dll
    assert "nothing was heard" in listen(VECTOR).stderr
    calls = [call[0] for call in dll.method_calls]
    assert calls.index("xlCanSetChannelOutput") < calls.index("xlActivateChannel")
    dll = Vector(monkeypatch, first=False).dll
    assert "another program" in listen(VECTOR).stderr
    assert dll.xlClosePort.called and not dll.xlActivateChannel.called


@pytest.mark.parametrize(
    ("driver", "habit", "joined", "said"),
    [
        (Kvaser, {}, ["silent"], "nothing was heard"),
        (Kvaser, {"taken": True}, [], "another program"),
        (Kvaser, {"can_be_silent": False}, [], "listen-only"),
        (Candle, {}, ["silent"], "nothing was heard"),
        (Candle, {"features": 0x10}, [], "listen-only"),
    ],
)
def test_kvaser_and_gs_usb(monkeypatch, driver, habit, joined, said):
    adapter = driver(monkeypatch, **habit)
    assert said in listen(f"{'kvaser' if driver is Kvaser else 'gs_usb'}:0,bitrate=250000").stderr
    assert adapter.joined == joined


def test_an_adapter_that_cannot_be_silent_listens_if_that_is_allowed(monkeypatch):
    adapter = Kvaser(monkeypatch, can_be_silent=False)
    listen("kvaser:0,bitrate=250000", "--may-acknowledge")
    assert adapter.joined == ["normal"]


@pytest.mark.parametrize(
    ("answers", "commands", "said"),
    [
        ({"C": b"\a", "S": b"\r", "L": b"\r"}, "C S5 L C", "nothing was heard"),
        ({}, "C S5 L C", "nothing was heard"),
        ({"C": b"\r", "S": b"\a"}, "C S5", "refused the bit rate"),
        ({"C": b"\r", "S": b"\r", "L": b"\a"}, "C S5 L", "listen-only"),
    ],
)
def test_slcan(monkeypatch, answers, commands, said):
    port = Port(monkeypatch, answers)
    assert said in listen(f"{SLCAN},listen_only=no").stderr
    assert port.commands == commands.split()


def test_a_rate_that_the_adapter_has_is_taken():
    for name in rates.RATES:
        assert parse_bus(f"{name}:0,bitrate=125000,fd=no").bitrate == 125_000


@pytest.mark.parametrize("interface", ["serial", "socketcand"])
def test_a_rate_that_the_far_end_sets_gets_a_warning(interface):
    said = []
    with notices_to(said.append):
        assert check_rate(interface, "can0", {"bitrate": 250000}) is None
    assert [(each.warning, "ignores `bitrate`" in each.message) for each in said] == [(True, True)]
