import bz2
import gzip
import json
import lzma
import struct
import zlib

import pytest
from click.testing import CliRunner

from bench.base.errors import InputError
from bench.cli.main import cli
from bench.commissioning.can import logfiles
from bench.commissioning.can.candump import are_gaps
from bench.links.cassettes.profile import load_profile
from tests.links.cassettes.support import Commands, edited_profile

ASC = """date Mon Jan 1 08:00:00 2024
base hex  timestamps relative
   1.000000 1  12A  Rx   d 1 01
   0.500000 1  Statistic: D 0 R 0
   0.250000 1  12A  Rx   d 1 02
"""
UNUSED = 'BO_ 2000 Diag: 8 Logic\n SG_ A : 0|8@1+ (1,0) [0|0] "" Logic\n'


def decode(path, content):
    path.write_bytes(content)
    done = CliRunner().invoke(cli, ["decode", str(path), "--json"])
    return json.loads(done.stdout) if done.exit_code == 0 else done.stderr


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_relative_times_count_from_any_event_whatever_the_packing(tmp_path, pack):
    found = decode(tmp_path / "a.asc.z", pack(ASC.encode()))
    assert (found["seconds"], found["buses"][0]["frames"]) == (0.75, 2)


def test_no_frame_of_an_asc_log_is_dropped_in_silence(tmp_path):
    more = "0.25\xa01 12A Rx d 1 03\n?0.1 1 12A Rx d 1 04\n"
    found = decode(tmp_path / "a.asc", (ASC + more).encode())
    assert found["buses"][0]["frames"] == 3
    assert "a.asc:7: warning: this frame cannot be read" in found["warnings"][0]


def test_candump_with_gaps(tmp_path):
    lines = (f" ({gap:010.6f})  can0  12A   [1]  01\n" for gap in [0, *[0.001, 0.099] * 10])
    found = decode(tmp_path / "dump.txt", "".join(lines).encode())
    assert (found["seconds"], found["warnings"]) == (1.0, [])


@pytest.mark.parametrize(
    ("times", "gaps"),
    [
        ([0, 0.1, 0.1, 0.1], True),
        ([0, 0.1001, 0.0999, 0.1, 0.0998, 0.1001], True),
        ([0, 0, 0, 0.1, 0.1, 0.1, 0.2], False),
        ([n // 2 + (n % 2 == 0) / 1000 for n in range(40)], False),
        ([*range(20)] * 3, False),
        ([1.7e9] * 5, False),
    ],
)
def test_gaps_are_told_from_a_clock(times, gaps):
    assert are_gaps(times) == gaps


@pytest.mark.parametrize(
    ("link", "head", "order"),
    [
        (227, b"", ">"),
        (113, bytes(15) + b"\x0c", "<"),
        (276, b"\0\x0c\0\0\0\0\0B" + bytes(12), "<"),
    ],
)
def test_a_capture_of_socketcan(tmp_path, link, head, order):
    unit, content = Commands(), struct.pack("<IHH12xI", 0xA1B2C3D4, 2, 4, link)
    for second in range(3):
        for bus, identifier, data in unit.both(0, slot=2):
            packet = struct.pack(f"{order}IB3x8s", identifier, len(data), data)
            packet = head.replace(b"B", bytes([bus + 1])) + packet
            content += struct.pack("<IIII", second, 0, len(packet), len(packet)) + packet
    found = decode(tmp_path / "a.pcap", content)
    assert [(bus["as"], bus["frames"]) for bus in found["buses"]] == [("CAN", 3), ("CAN\\", 3)]
    assert (found["seconds"], found["profile"]["understood"]) == (2, 6)


def blf(content):
    body = b"\x02" + bytes(15) + zlib.compress(content)
    block = struct.pack("<4s4xII", b"LOBJ", 16 + len(body), 10) + body
    return b"LOGG" + struct.pack("<I136x", 144) + block


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"(1.0) can0 001#00\n" + b"0" * 101, "a.log:2: error: this line is longer"),
        (ASC.encode() + b"0" * 101, "a.log:6: error: this line is longer"),
        (b"\n" * 101, "a.log:101: error: no CAN frame is in the last"),
        (blf(bytes(101)), "a block of the log"),
        (b"PK\x03\x04", "Unpack it"),
    ],
)
def test_limits(tmp_path, monkeypatch, content, said):
    for limit in ("LONGEST_LINE", "MOST_OTHER_LINES", "LONGEST_BLOCK"):
        monkeypatch.setattr(logfiles, limit, 100)
    assert said in decode(tmp_path / "a.log", content)


@pytest.mark.parametrize(
    "flaw",
    [
        ' SG_ B : 0|16@1+ (1,0) [0|0] "" Logic\n',
        " SG_ 2-B : 8|x\n",
        'BA_ "Undefined" BO_ 2000 1;\n',
        'CM_ BO_ 2000 "a 3" disk";\n',
    ],
)
def test_a_flaw_in_an_unused_message_does_not_count(tmp_path, flaw):
    profile = edited_profile(tmp_path)
    with profile.with_suffix(".dbc").open("a", encoding="utf-8") as file:
        file.write(f"\n{UNUSED}{flaw}")
    ours, sound = load_profile(profile).codec, load_profile().codec
    for role in sound.layouts:
        assert ours.encode(0, role, 2, 1, False, 3) == sound.encode(0, role, 2, 1, False, 3)


def test_a_flaw_in_a_used_message_counts(tmp_path):
    overlap = ' SG_ Over : 0|16@1+ (1,0) [0|0] "" Logic\n SG_ Counter'
    with pytest.raises(InputError, match="overlapping"):
        load_profile(edited_profile(tmp_path, dbc=[(" SG_ Counter", overlap)]))
