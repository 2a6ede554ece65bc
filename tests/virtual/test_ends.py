"""The unit on a loop, its two ends, and `serve` as a process on loopback."""

import asyncio
import json
import socket
import subprocess
import sys

import pytest
import yaml
from click.testing import CliRunner

from bench.base.clock import SimLoop, run_on
from bench.cli.main import cli
from bench.links.simcan.codec import Dialect
from bench.virtual.defects import DEFECTS
from bench.virtual.operator_end import OperatorEnd
from bench.virtual.simcan_end import SimcanEnd, default_dialect
from bench.virtual.unit import VirtualUnit
from tests.virtual.yard import bundled

READ_INPUTS, READ_OUTPUTS = b"\xfe" * 4, b"\xfd" * 4
V1_IN_PLUS_AND_CLEAR = bytes.fromhex("02 02 01 01 03 01")
THROW = b'{"id": 1, "op": "command", "unit": "V1", "command": "S-"}\n'


def test_a_throw_through_both_ends():
    async def work():
        unit = VirtualUnit(bundled("passing_loop"))
        simcan, desk = SimcanEnd(unit, Dialect()), OperatorEnd(unit)
        assert simcan.answer(b"\xff" * 4) == b"\xff" * 4
        assert simcan.answer(V1_IN_PLUS_AND_CLEAR) is None
        assert simcan.answer(READ_INPUTS)[:4] == bytes.fromhex("FE 01 00 01")
        assert desk.answer(THROW) == b'{"id": 1, "ok": true}\n'
        assert simcan.answer(READ_OUTPUTS)[:4] == bytes.fromhex("FD 00 00 00")
        await asyncio.sleep(0.06)
        assert simcan.answer(READ_OUTPUTS)[:4] == bytes.fromhex("FD 00 01 01")
        await asyncio.sleep(3)
        screen = json.loads(desk.answer(b'{"id": 2, "op": "screen"}'))
        assert (screen["id"], screen["units"]["V1"]["position"]) == (2, "plus")
        assert {"unit": "V1", "kind": "not-moving"} in screen["alarms"]
        simcan.restart()
        assert not any(simcan.answer(READ_INPUTS)[1:])

    run_on(SimLoop(), work())


@pytest.mark.parametrize(
    "line",
    [b"", b"\xff", b"[1]", b"[" * 9999, b'{"id": NaN}', b'{"id": 3, "op": "command", "unit": []}'],
    ids=lambda line: repr(line[:12]),
)
def test_garbage_changes_nothing(line):
    async def work():
        unit = VirtualUnit(bundled("passing_loop"))
        assert json.loads(OperatorEnd(unit).answer(line))["ok"] is False
        for datagram in (line, bytes.fromhex("02 02 00 01 FF 01")):
            assert SimcanEnd(unit, Dialect()).answer(datagram) is None
        assert not any(unit.inputs)

    run_on(SimLoop(), work())


def test_the_dialect_is_as_wide_as_the_station_needs():
    assert default_dialect(bundled("passing_loop"), numbers="bcd").width == 1
    assert default_dialect(bundled("junction"), numbers="bcd").width == 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--defect", "no-runon"], "Did you mean no-run-on?"),
        (["--dialect", "state=bytes"], "Did you mean states?"),
        (["--dialect", "states=bits-lbs"], "Did you mean bits-lsb?"),
        (["--dialect", "numbers=bcd,width=1"], "Use width=2."),
    ],
)
def test_serve_refuses_bad_options(options, message):
    result = CliRunner().invoke(cli, ["serve", "junction", *options])
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


@pytest.mark.parametrize(
    ("flag", "kind"), [("--port", socket.SOCK_DGRAM), ("--operator-port", socket.SOCK_STREAM)]
)
def test_serve_names_a_port_in_use(flag, kind):
    with socket.socket(type=kind) as taken:
        taken.bind(("127.0.0.1", 0))
        port = taken.getsockname()[1]
        result = CliRunner().invoke(cli, ["serve", "passing_loop", flag, str(port)])
    assert result.exit_code == 3
    assert f"port {port} on 127.0.0.1 is in use" in result.stderr


def test_the_command_lists_every_defect_with_its_fault():
    listed = CliRunner().invoke(cli, ["serve", "--list-defects"]).stdout
    assert [tuple(line.split(maxsplit=1)) for line in listed.splitlines()] == list(DEFECTS.items())


@pytest.mark.parametrize("ending", ["stdin"] if sys.platform == "win32" else ["stdin", "SIGTERM"])
def test_serve_survives_garbage_and_stops_cleanly(ending):
    command = [sys.executable, "-m", "bench", "serve", "passing_loop", "--until-stdin-closes"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, **pipes) as child:
        text = b""
        while not text.rstrip().endswith(b"\n..."):
            line = child.stdout.readline()
            assert line, child.stderr.read()
            text += line
        rig = yaml.safe_load(text)
        desk = rig["operator"]["host"], rig["operator"]["port"]
        with socket.socket(type=socket.SOCK_DGRAM) as udp:
            udp.settimeout(20)
            udp.connect((rig["link"]["host"], rig["link"]["port"]))
            for datagram in (b"", b"rubbish", V1_IN_PLUS_AND_CLEAR, READ_INPUTS):
                udp.send(datagram)
            assert udp.recv(999)[:4] == bytes.fromhex("FE 01 00 01")
        with socket.create_connection(desk, 20) as tcp, tcp.makefile("rb") as replies:
            tcp.sendall(b"x" * (64 * 1024 + 1))
            assert json.loads(replies.read())["ok"] is False
        with socket.create_connection(desk, 20) as tcp, tcp.makefile("rb") as replies:
            tcp.sendall(b'\xff\n{"id": 7, "op": "command", "unit": "V1", "command": "ZRV"}\r\n')
            assert json.loads(replies.readline())["ok"] is False
            assert json.loads(replies.readline()) == {"id": 7, "ok": True}
            child.terminate() if ending == "SIGTERM" else child.stdin.close()
            assert (child.wait(20), child.stderr.read()) == (0, b"")
