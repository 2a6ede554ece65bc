"""Scapy and Wireshark's tools write and read the reference files."""

import gzip
import itertools
import json
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st
from scapy.layers.inet import ICMP, IP, TCP, UDP, fragment
from scapy.layers.inet6 import IPv6, IPv6ExtHdrFragment, fragment6
from scapy.layers.l2 import CookedLinux, CookedLinuxV2, Dot1Q, Ether, Loopback
from scapy.packet import Raw
from scapy.utils import rdpcap, wrpcap

from bench.base.errors import InputError, RigError
from bench.cli.main import cli
from bench.commissioning.captures.scapy_layers import Level, SimcanReply, SimcanRequest, bind
from bench.commissioning.captures.timeline import decode_capture
from bench.links.simcan.codec import AXES, Dialect
from bench.links.simcan.pcap import PcapWriter
from tests.commissioning.probe.mock_module import Module
from tests.support.tools import need

STATION = str(Path(__file__).parents[2] / "data" / "one_point")
PC, MODULE = ("127.0.0.1", 40000), ("127.0.0.2", 7001)
FE, FD, FF = (bytes([kind] * 4) for kind in b"\xfe\xfd\xff")
ETHER = Ether(src="02:00:00:00:00:01", dst="02:00:00:00:00:02")
# The published set, 02 01 22 00, and what a module of 22 inputs would say around it.
TALK = [
    (0.0, True, FE),
    (0.01, False, b"\xfe\x01" + bytes(20) + b"\x01"),
    (0.02, True, FD),
    (0.03, False, b"\xfd\x00\x00\x00"),
    (0.1, True, bytes.fromhex("02012200")),
    (0.2, True, FE),
    (0.21, False, b"\xfe\x01" + bytes(21)),
    (0.22, True, FD),
    (0.23, False, b"\xfd\x00\x01\x00"),
]
CHANGES = [
    (0.01, "input", "V1.KP", 1),
    (0.01, "input", "C.J", 1),
    (0.1, "set", "C.J", 0),
    (0.21, "input", "C.J", 0),
    (0.23, "output", "V1.SM", 1),
]


def write(path, talk=TALK, pc=PC, module=MODULE):
    with PcapWriter(path) as writer:
        for time, asking, payload in talk:
            writer.write(1.7e9 + time, *((pc, module) if asking else (module, pc)), payload)
    return path


def decode(path, *more):
    return CliRunner().invoke(cli, ["decode", str(path), *more])


def changes(path, *more):
    result = decode(path, "--station", STATION, "--json", *more)
    assert result.exit_code == 0, result.output
    events = json.loads(result.stdout)["events"]
    return [(round(e["time"], 3), e["what"], e["name"], e["value"]) for e in events]


def packets(talk=TALK, ip=IP, hosts=(PC[0], MODULE[0])):
    for time, asking, payload in talk:
        way = 1 if asking else -1
        (source, destination), (sport, dport) = hosts[::way], (PC[1], MODULE[1])[::way]
        yield time, ip(src=source, dst=destination) / UDP(sport=sport, dport=dport) / Raw(payload)


def save(path, timed, link=ETHER, **options):
    frames = []
    for time, packet in timed:
        frames.append(link / packet)
        frames[-1].time = 1000 + time
    wrpcap(str(path), frames, **options)
    return path


def test_tshark_reads_what_is_written_with_good_checksums(tmp_path):
    path = write(tmp_path / "t.pcap", TALK[4:5])
    write(path, [(1.25, False, b"odd")], ("::1", 40000, 0, 0), ("::1", 7001, 0, 0))
    names = "frame.time_epoch ip.dst ipv6.src udp.dstport udp.payload ip.checksum.status"
    fields = [f"-e{name}" for name in (*names.split(), "udp.checksum.status")]
    checks = ["-oudp.check_checksum:TRUE", "-oip.check_checksum:TRUE"]
    command = [need("tshark"), "-nr", path, *checks, "-Tfields", *fields]
    shown = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert [line.split("\t") for line in shown.splitlines()] == [
        ["1700000000.100000000", "127.0.0.2", "", "7001", "02012200", "1", "1"],
        ["1700000001.250000000", "", "::1", "40000", "6f6464", "", "1"],
    ]


def test_nothing_waits_in_a_buffer_and_a_torn_end_is_mended(tmp_path):
    path = tmp_path / "t.pcap"
    with PcapWriter(path) as writer:
        writer.write(1, PC, MODULE, b"one")
        writer.write(2, PC, MODULE, b"two")
        whole = path.read_bytes()
    assert whole.endswith(b"two")
    path.write_bytes(whole[:-2])
    write(path, [(3, True, b"three")])
    assert [bytes(packet)[28:] for packet in rdpcap(str(path))] == [b"one", b"three"]


def test_another_file_is_never_added_to(tmp_path):
    (path := tmp_path / "t.pcap").write_bytes(b"notes")
    with pytest.raises(RigError, match="not a capture"):
        PcapWriter(path)
    assert path.read_bytes() == b"notes"
    with pytest.raises(RigError, match="cannot write"):
        PcapWriter(tmp_path / "absent" / "t.pcap")


def test_the_published_set_becomes_a_named_change(tmp_path):
    path = write(tmp_path / "t.pcap")
    assert changes(path) == CHANGES
    text = decode(path, "--station", STATION).stdout
    assert "numbers=bcd" in text and "127.0.0.2:7001" in text
    assert text.splitlines()[-1].split() == ["0.230", "output", "2", "V1.SM", "1"]


@pytest.mark.parametrize(
    "link", [ETHER, ETHER / Dot1Q(vlan=5), CookedLinux(), CookedLinuxV2(), Loopback()], ids=repr
)
def test_another_tools_capture_among_foreign_packets(tmp_path, link):
    here = IP(src=PC[0], dst=MODULE[0])
    foreign = [
        (0.05, here / TCP(dport=7001) / Raw(FE)),
        (0.05, here / UDP(sport=53, dport=5353) / Raw(b"\xfd\x01\x01\x01")),
        (0.05, here / ICMP(type=3, code=3) / here / UDP(dport=7001) / Raw(b"\x02\x01\x01\x00")),
    ]
    timed = sorted([*packets(), *foreign], key=lambda each: each[0])
    assert changes(save(tmp_path / "t.pcap", timed, link)) == CHANGES


def test_other_containers(tmp_path):
    nano = save(tmp_path / "nano.pcap", packets(), nano=True, endianness=">")
    six = save(tmp_path / "six.pcap", packets(ip=IPv6, hosts=("::1", "::1")))
    subprocess.run([need("editcap"), "-Fpcapng", nano, tmp_path / "t.pcapng"], check=True)
    (tmp_path / "t.gz").write_bytes(gzip.compress(six.read_bytes()))
    for path in (nano, six, tmp_path / "t.pcapng", tmp_path / "t.gz"):
        assert changes(path) == CHANGES


def test_a_reply_in_fragments(tmp_path):
    talk = [(0, True, FE), (1, False, b"\xfe" + bytes(1999) + b"\x01")]
    (_, ask), (_, reply) = packets(talk)
    (_, ask6), (_, reply6) = packets(talk, IPv6, ("::1", "::1"))
    reply6 = IPv6(src="::1", dst="::1") / IPv6ExtHdrFragment() / reply6[UDP]
    for parts in ([ask, *reversed(fragment(reply, 800))], [ask6, *fragment6(reply6, 1280)]):
        path = save(tmp_path / "t.pcap", [(0, part) for part in parts])
        assert [e["number"] for e in decode_capture(path, None, {}).events] == [2000]


@pytest.mark.parametrize("values", list(itertools.product(*AXES.values())), ids=str)
def test_an_unknown_dialect_is_found_from_sets_and_read_backs(tmp_path, values):
    module, talk = Module([0] * 40, *values), []
    ours = Dialect(*values)
    poll = ours.request(0xFE)
    for datagram in [poll, *ours.sets([(22, 1)]), *ours.sets([(3, 1)]), poll]:
        talk.append((len(talk), True, datagram))
        talk += [(len(talk), False, reply)] if (reply := module.answer(datagram)) else []
    timeline = decode_capture(write(tmp_path / "t.pcap", talk), None, {})
    assert timeline.dialect == dict(zip(AXES, values, strict=True))
    seen = [(event["what"], event["number"]) for event in timeline.events]
    assert seen == [("set", 22), ("set", 3), ("input", 3), ("input", 22)]


def test_an_order_of_bits_that_nothing_shows_is_not_guessed(tmp_path):
    path = write(tmp_path / "t.pcap", [(0, True, FE), (1, False, b"\xfe\x04\x00\x00")])
    result = decode(path)
    assert result.exit_code == 2 and "--dialect states=bits-lsb" in result.stderr
    assert changes(path) == [(1, "input", "V1.J/2A", 1)]  # the table has an input 3, but no 6
    (rig := tmp_path / "rig.yaml").write_text(
        "link: {dialect: {encoding: binary, states: bits-msb, numbers: bcd, first: 1, width: 1}}"
    )
    assert changes(path, "--rig", str(rig)) == [(1, "input", None, 1)]


def test_a_set_that_nothing_confirms_is_not_named(tmp_path):
    result = decode(write(tmp_path / "t.pcap", TALK[4:5]), "--station", STATION)
    assert "02 01 22 00" in result.stdout and "numbers=unsettled" in result.stdout
    assert "C.J" not in result.stdout


def test_a_wrong_dialect_is_pointed_out(tmp_path):
    result = decode(write(tmp_path / "t.pcap"), "--dialect", "numbers=plain,states=bytes,first=1")
    assert "did not show in the next read-back" in result.stderr
    assert decode(tmp_path / "t.pcap", "--dialect", "encoding=hex").exit_code == 2


def test_short_replies_silence_and_a_cut_file_are_told(tmp_path):
    extra = [
        (0.3, False, b"\xfe\x00"),
        (1, True, FF),
        (2, True, FF),
        (3.5, True, FF),
        (4, True, FF),
    ]
    path = write(tmp_path / "t.pcap", TALK + extra)
    path.write_bytes(path.read_bytes()[:-3])
    result = decode(path, "--station", STATION)
    assert result.exit_code == 0 and len(result.stdout.splitlines()) == 2 + len(CHANGES) + 1
    assert "1.000  no reply for 2.5s" in result.stdout
    assert "after packet 13" in result.stderr and "1 datagrams" in result.stderr


def test_two_modules_need_a_choice(tmp_path):
    path = write(write(tmp_path / "t.pcap"), TALK[:2], module=("127.0.0.3", 7002))
    assert "127.0.0.2:7001, 127.0.0.3:7002" in decode(path).stderr
    assert changes(path, "--module", "7001") == CHANGES


@pytest.mark.parametrize(("data", "words"), [(b"", "empty"), (b"text file", "not a pcap")])
def test_what_is_no_capture(tmp_path, data, words):
    (path := tmp_path / "t.pcap").write_bytes(data)
    assert words in decode(path).stderr and decode(tmp_path / "absent.pcap").exit_code == 2


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("captures")
    old = save(folder / "t.pcap", packets())
    subprocess.run([need("editcap"), "-Fpcapng", old, folder / "t.pcapng"], check=True)
    return folder / "damaged", [old.read_bytes(), (folder / "t.pcapng").read_bytes()]


@given(st.integers(0, 1), st.lists(st.tuples(st.integers(0, 2000), st.integers(0, 255))))
def test_a_damaged_capture_raises_only_our_errors(samples, which, damage):
    path, data = samples[0], bytearray(samples[1][which])
    for at, octet in damage:
        data[at % len(data)] = octet
    path.write_bytes(data)
    try:
        timeline = decode_capture(path, None, {})
    except InputError as error:
        assert error.problems[0].file == str(path)
    else:
        assert timeline.as_text() and json.loads(timeline.as_json())["format"] == 1


def test_a_can_log_is_handed_over(tmp_path):
    (path := tmp_path / "t.log").write_text("(1.0) can0 123#00\n(1.1) can0 123#01\n")
    result = decode(path)
    assert result.exit_code == 0 and "123" in result.stdout
    assert decode(path, "--dialect", "first=0").exit_code == 2


def test_scapy_builds_and_dissects_the_published_bytes():
    request, reply = bind(7101, Dialect(numbers="bcd", states="bits-lsb"))
    here = IP(src=PC[0], dst=MODULE[0])
    built = bytes(here / UDP(sport=9) / request(kind="set", levels=[Level(number=22, level=0)]))
    assert built[22:24] == (7101).to_bytes(2, "big") and built[28:] == bytes.fromhex("02012200")
    seen = IP(built)[SimcanRequest]
    assert [(level.number, level.level) for level in seen.levels] == [(22, 0)]
    assert bytes(seen) == bytes.fromhex("02012200") and "set" in seen.show(dump=True)
    answer = IP(bytes(here / UDP(sport=7101, dport=9) / Raw(b"\xfd\x05")))[SimcanReply]
    assert answer.states == [1, 0, 1, 0, 0, 0, 0, 0]
    assert answer.answers(request(kind="outputs")) and not answer.answers(request(kind="inputs"))
    answer.states = [0, 1]
    assert bytes(answer) == b"\xfd\x02" and bytes(reply()) == FF
    assert SimcanRequest not in IP(bytes(here / UDP(sport=9, dport=7101) / Raw(b"junk")))


def test_scapy_layers_in_hex():
    request, _ = bind(7102, Dialect(encoding="hex"))
    assert bytes(request(kind="inputs")) == b"FE FE FE FE"
    assert request(b"02 01 16 01").levels[0].number == 22


def test_scapy_and_python_can_never_meet():
    code = (
        "import sys, bench.commissioning.captures.timeline; assert 'scapy' not in sys.modules;"
        "import bench.commissioning.captures.scapy_layers;"
        "assert not {'can', 'scapy.all'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
