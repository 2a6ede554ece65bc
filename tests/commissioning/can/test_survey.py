"""`listen`, and the reading of logs."""

import gzip
import json
import threading

import can
import pytest
from click.testing import CliRunner

from bench.base.errors import InputError
from bench.cli.main import cli
from bench.commissioning.can.survey import decode_log
from bench.links.cassettes.profile import load_profile
from tests.links.cassettes.support import OTHER, Commands, edited_profile, one_point


def message(time, frame):
    bus, identifier, data = frame
    return can.Message(time, identifier & 0x1FFFFFFF, identifier > 0x7FF, channel=bus, data=data)


def traffic(change=lambda frames: frames, slots=(2,)):
    """Four seconds at 10 frames a second. SM is commanded from 2 s on."""
    units = {slot: Commands() for slot in slots}
    return [
        message(1.7e9 + cycle / 10 + frame[0] / 1000, frame)
        for cycle in range(41)
        for slot, unit in units.items()
        for frame in change(unit.both(0b10 * (cycle >= 20), slot=slot))
    ]


def save(path, messages):
    with can.Logger(path) as logger:
        for each in messages:
            logger(each)
    return path


def report(path, station=None, profile=None):
    return json.loads(decode_log(path, station=station, profile=profile, as_json=True))


@pytest.mark.parametrize("ending", ["log", "asc", "blf"])
def test_logs_that_python_can_wrote_whatever_their_name(tmp_path, ending):
    path = save(tmp_path / f"a.{ending}", traffic()).rename(tmp_path / "capture.dat")
    found = report(path, one_point())
    streams = [(s["id"], s["frames"], s["per_second"], s["period"]) for s in found["identifiers"]]
    assert streams == [(i, 41, 10.0, pytest.approx(0.1, abs=1e-5)) for i in ("002", "402")]
    assert found["identifiers"][0]["changing"].startswith("02 00 00 0F")
    [pair] = found["inverse_pairs"]
    assert pair["ids"] == ["002", "402"]
    assert pair["opposite"].startswith("FF FF FF 00")
    assert found["profile"]["fits"]
    [change] = found["changes"]
    assert (change["wire"], change["value"], round(change["time"], 2)) == ("V1.SM", 1, 2.0)


def test_cassettes_that_look_alike_are_paired_rightly(tmp_path):
    found = report(save(tmp_path / "a.log", traffic(slots=(2, 3, 7))))
    assert [p["ids"] for p in found["inverse_pairs"]] == [[f"00{n}", f"40{n}"] for n in (2, 3, 7)]


def test_a_frame_with_one_inverse_bit_is_paired_by_its_identifier(tmp_path):
    enable = Commands()
    messages = traffic(lambda frames: frames + enable.both(0, role="enable", slot=1))
    pairs = report(save(tmp_path / "a.log", messages))["inverse_pairs"]
    assert [pair["ids"] for pair in pairs] == [["002", "402"], ["101", "501"]]


def test_equal_data_on_both_buses_is_no_inverse_pair(tmp_path):
    path = save(tmp_path / "a.log", traffic(lambda f: [f[0], (1, *f[0][1:])]))
    assert report(path)["inverse_pairs"] == []


def test_the_channel_that_is_can_is_found(tmp_path):
    found = report(save(tmp_path / "a.log", traffic(lambda f: [(1 - b, *r) for b, *r in f])))
    assert [bus["as"] for bus in found["buses"]] == ["CAN\\", "CAN"]
    assert found["profile"]["fits"]


def stuck(frames):
    codec = load_profile().codec
    return [frames[0], codec.encode(1, "outputs", 2, 4, False, codec.decode(frames[1]).counter)]


@pytest.mark.parametrize(
    ("change", "edit", "said"),
    [
        (lambda f: f, ("0x1021", "0x8005"), "bad checksum in 82 of 82"),
        (lambda f: f, ("first: 0,", "first: 0, step: 3,"), "a counter out of step"),
        (lambda f: f, ("100ms\n  timeout: 500ms", "10ms\n  timeout: 50ms"), "a gap over 50ms"),
        (lambda f: f[:1], None, "nothing of it was heard on CAN\\"),
        (lambda f: [*f, (0, 0x100, b"")], None, "it does not know 100 on CAN"),
        (lambda f: [(b, i, d + b"\0") for b, i, d in f], None, "wrong length"),
        (stuck, None, "not complements"),
    ],
)
def test_a_profile_that_does_not_fit_is_told_why(tmp_path, change, edit, said):
    profile = edit and edited_profile(tmp_path, edit)
    found = report(save(tmp_path / "a.log", traffic(change)), profile=profile)["profile"]
    assert not found["fits"]
    assert said in found["misfits"][0]


def test_another_layout_or_station_does_not_fit(tmp_path):
    path = save(tmp_path / "a.log", traffic(slots=(3,)))
    text = decode_log(path, station=None, profile=OTHER, as_json=False)
    assert "The profile does not fit: 0 of 82 frames understood." in text
    assert report(path, one_point())["profile"]["misfits"] == [
        "the I/O table has no CANo24-3",
        "the unit does not command CANo24-2",
    ]


@pytest.mark.parametrize(
    "line",
    [
        "(1700000000.{n}) can0 12A#DEAD0{n}",
        "  can0  12A   [3]  DE AD 0{n}",
        " (000.{n}00000)  can0  12A   [3]  DE AD 0{n}   '...'",
        " (2024-01-31 12:00:00.{n}00000)  can0  RX - -  12A   [3]  DE AD 0{n}",
    ],
)
@pytest.mark.parametrize("pack", [str.encode, lambda t: gzip.compress(t.encode("utf-16"))])
def test_candump_in_each_of_its_forms(tmp_path, line, pack):
    path = tmp_path / "dump.txt"
    path.write_bytes(pack("".join(line.format(n=n) + "\r\n" for n in range(4))))
    [stream] = report(path)["identifiers"]
    assert (stream["id"], stream["latest"], stream["changing"]) == ("12A", "DE AD 03", "00 00 03")
    assert stream["per_second"] == (10.0 if "(" in line else None)


def test_a_damaged_log_gives_what_it_has(tmp_path):
    path = tmp_path / "a.log"
    path.write_text(
        "(1.0) can0 001#00\n\x1b[2J\n(1.1) can0 20000040#0000000000000000\n(1.2) can0 001#0",
        encoding="ascii",
    )
    text = decode_log(path, station=None, profile=None, as_json=False)
    assert "1 frames in 0.1 s, and 1 error frames" in text
    assert "a.log:2: warning: this is not a frame: \\x1b[2J" in text
    assert "a.log:4: warning" in text


@pytest.mark.parametrize("content", [b"", b"LOGG", b"\x1f\x8bxx", b"date x\n", bytes(range(256))])
def test_what_is_no_log_is_refused(tmp_path, content):
    (tmp_path / "a").write_bytes(content)
    with pytest.raises(InputError):
        report(tmp_path / "a")


@pytest.fixture
def live():
    """Two virtual buses with a unit's commands on them, and nothing that answers."""
    buses = [can.Bus(f"listen{n}", "virtual") for n in (0, 1)]
    stop, unit = threading.Event(), Commands()

    def command():
        while not stop.wait(0.01):
            for frame in unit.both(1):
                buses[frame[0]].send(message(0, frame))

    thread = threading.Thread(target=command)
    thread.start()
    yield buses
    stop.set()
    thread.join()
    for bus in buses:
        bus.shutdown()


def listen(*channels, more=()):
    buses = [f"--bus=virtual:{channel}" for channel in channels]
    return CliRunner().invoke(cli, ["listen", *buses, "--for=400ms", *more])


def test_listen_reports_and_transmits_nothing(live, tmp_path):
    result = listen("listen0", "listen1", more=["--log", tmp_path / "a.log"])
    assert result.exit_code == 0
    assert "listen0 002   listen1 402  FF FF FF 00" in result.stdout
    assert "not the maker's" in result.stdout
    assert [bus.recv(0) for bus in live] == [None, None]
    assert len(report(tmp_path / "a.log")["identifiers"]) == 2


def test_listen_notices_swapped_buses(live):
    result = listen("listen1", "listen0", more=["--profile=assumed"])
    assert result.exit_code == 1
    assert "CAN and CAN\\ exchanged" in result.stdout


def test_listen_on_a_dead_bus_or_on_none():
    assert listen("dead").exit_code == 3
    assert listen().exit_code == 2
