import itertools
import random
import re
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
import yaml
from click.testing import CliRunner

from bench.base import rig_lock
from bench.cli.main import cli
from bench.commissioning.probe import report as probe_report
from bench.commissioning.probe.search import probe
from bench.links.simcan.codec import AXES, Dialect
from bench.links.simcan.settings import DialectSettings
from bench.virtual.simcan_end import SimcanEnd
from tests.commissioning.probe.mock_module import Endpoint, Module

DIALECTS = [dict(zip(AXES, values, strict=True)) for values in itertools.product(*AXES.values())]
TIMEOUT = 0.08


def levels(count, seed=1):
    return random.Random(seed).choices((0, 1), k=count)


def found(answer, write):
    with Endpoint(answer) as end:
        findings = probe("127.0.0.1", end.port, write=write, timeout=TIMEOUT)
    block = yaml.safe_load(probe_report.link_block(findings, "127.0.0.1", end.port))
    text = "\n".join(probe_report.messages(findings))
    return block["link"]["dialect"], text, probe_report.exit_code(findings)


def run(port, *more):
    return CliRunner().invoke(cli, ["probe", f"127.0.0.1:{port}", "--timeout", "80ms", *more])


def together(work, cases):
    """The probe mostly waits, so many run at once."""
    with ThreadPoolExecutor(48) as pool:
        list(pool.map(work, cases))


@pytest.mark.parametrize(
    ("start", "write", "lenient"),
    [(levels(40), 22, False), ([0] * 22, 1, False), ([1] * 12, 12, True), (levels(99), 4, True)],
    ids=["mixed", "all-zero-low-input", "last-input-lenient", "mirrored-bit-lenient"],
)
def test_every_dialect_is_settled_and_every_input_named_and_put_back(start, write, lenient):
    def check(dialect):
        module = Module(start, **dialect, lenient=lenient)
        got, text, code = found(module.answer, write)
        assert (got, code) == (dialect, 0), text
        assert module.levels == start
        named = re.search(r"Inputs touched: (.*)\.", text)[1]
        assert set(map(int, named.split(", "))) == module.changed
        assert write in module.changed and len(module.changed) <= 4

    together(check, [d for d in DIALECTS if write == 22 or d["encoding"] == "binary"])


@pytest.mark.parametrize("axes", ["", "encoding=hex,states=bits-msb,numbers=bcd,first=0,width=2"])
def test_the_block_for_a_served_unit_is_that_of_its_own_rig(axes):
    command = [sys.executable, "-m", "bench", "serve", "passing_loop", "--until-stdin-closes"]
    command += ["--dialect", axes] if axes else []
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as unit:
        rig = itertools.takewhile(lambda line: line.strip() != b"...", unit.stdout)
        link = yaml.safe_load(b"".join(rig))["link"]
        result = run(link["port"], "--write", "22")
    assert result.exit_code == 0 and yaml.safe_load(result.stdout)["link"] == link


def test_the_virtual_units_end_in_every_dialect():
    def check(dialect):
        unit = SimpleNamespace(inputs=bytearray(levels(30)), outputs=bytearray(9))

        def set_inputs(new):
            for number in new.keys() & range(1, 31):
                unit.inputs[number - 1] = new[number]

        unit.set_inputs = set_inputs
        assert found(SimcanEnd(unit, Dialect(**dialect)).answer, 17)[0] == dialect
        assert list(unit.inputs) == levels(30)

    together(check, DIALECTS)


def test_a_rig_refuses_an_unsettled_axis():
    got = found(Module([0] * 9).answer, None)[0]
    with pytest.raises(ValueError, match="4 validation errors"):
        DialectSettings(**got)


def test_a_module_slower_than_the_time_out_is_never_misjudged():
    def check(delay):
        module, due = Module([0] * 40), []

        def answer(datagram):
            while due and due[0][0] <= time.monotonic():
                module.answer(due.pop(0)[1])
            if datagram[0] == 2:
                return due.append((time.monotonic() + delay, datagram))
            return module.answer(datagram)

        got, text, _ = found(answer, 22)
        assert all(got[axis] in (DIALECTS[0][axis], "unsettled") for axis in AXES), text
        assert "NOT" in text or not any(module.levels)

    together(check, [TIMEOUT * share / 4 for share in range(1, 13)])


def test_an_input_past_one_octet():
    def check(dialect):
        module = Module(levels(400), **dialect)
        assert found(module.answer, 300)[0] == dialect
        assert module.levels == levels(400)

    together(check, [d for d in DIALECTS if d["width"] == 2 and d["encoding"] == "binary"])


def test_reading_sets_nothing_and_claims_only_what_it_saw():
    module = Module(levels(24), "hex", "bits-msb")
    with Endpoint(module.answer) as end:
        result = run(end.port)
    assert result.exit_code == 0
    assert set(end.received) <= {
        *(bytes([kind] * 4) for kind in b"\xff\xfe\xfd"),
        *(b"FF FF FF FF", b"FE FE FE FE", b"FD FD FD FD"),
    }
    link = yaml.safe_load(result.stdout)["link"]
    assert (link["kind"], link["host"], link["port"]) == ("simcan", "127.0.0.1", end.port)
    assert link["dialect"] == {**dict.fromkeys(AXES, "unsettled"), "encoding": "hex"}
    assert "# bits-lsb or bits-msb" in result.stdout
    assert "Not settled: states, numbers, first, width" in result.stderr


def test_an_axis_that_cannot_matter_is_marked():
    with Endpoint(Module([0] * 6, numbers="bcd").answer) as end:
        result = run(end.port, "--write", "2")
    assert result.exit_code == 0
    assert "numbers: plain  # not settled" in result.stdout


def test_lost_and_doubled_datagrams():
    def check(case):
        seed, dialect = case
        module, chance = Module(levels(40), **dialect), random.Random(seed)

        def answer(datagram):
            reply = None if chance.random() < 0.1 else module.answer(datagram)
            return [reply] * chance.choices((0, 1, 2), (1, 8, 1))[0]

        got, text, _ = found(answer, 22)
        assert got == dialect, text
        assert module.levels == levels(40)

    together(check, list(enumerate(DIALECTS[::5])))


def test_a_module_that_ignores_sets_settles_nothing():
    module = Module(levels(30))
    module.set = lambda *_: None
    got, text, code = found(module.answer, 22)
    assert code == 4 and got["numbers"] == got["first"] == got["width"] == "unsettled"
    assert "no set of input 22 showed" in text


def test_a_wide_set_that_a_narrow_module_misreads_is_taken_back():
    module = Module([0] * 300, lenient=True)
    got, text, code = found(module.answer, 300)
    assert module.changed and module.levels == [0] * 300
    assert code == 4 and got["width"] == "unsettled" and "Every input is back" in text


def test_an_input_that_sticks_is_reported():
    module = Module([0, 0, 0, 1] * 8, states="bits-lsb")
    honest = module.set
    module.set = lambda number, state: state and honest(number, state)
    _, text, code = found(module.answer, 22)
    assert code == 3 and re.search("NOT put back: input .22 if bits-lsb .* was 0", text)


def test_a_cable_pulled_after_a_set_is_not_called_restored():
    module = Module([0] * 30)
    _, text, code = found(lambda datagram: None if module.changed else module.answer(datagram), 22)
    assert code == 3 and "may NOT be as it was found" in text and "is back" not in text


def test_nothing_is_set_while_another_tool_drives_the_inputs():
    module, count = Module([0] * 30), itertools.count()

    def answer(datagram):
        module.levels[3] = next(count) // 3 % 2
        return module.answer(datagram)

    _, text, code = found(answer, 22)
    assert code == 4 and "another tool" in text and not module.changed


def test_an_interrupt_puts_the_input_back(monkeypatch):
    from bench.commissioning.probe.line import Line

    module, ask, raised = Module([0] * 30), Line.ask, []

    def interrupted(*arguments):
        reply = ask(*arguments)
        if module.changed and not raised:
            raised.append(True)
            raise KeyboardInterrupt
        return reply

    monkeypatch.setattr(Line, "ask", interrupted)
    _, text, code = found(module.answer, 22)
    assert code == 3 and module.changed == {22} and module.levels == [0] * 30
    assert "Every input is back" in text


@pytest.mark.parametrize(
    ("reply", "words"),
    [(None, ["cable", "firewall", "--local-port"]), (b"hello", ["68 65 6C", "Another device"])],
)
def test_no_answer_lists_the_causes(reply, words):
    with Endpoint(lambda _: reply) as end:
        result = run(end.port)
    assert (result.exit_code, result.stdout) == (3, "")
    assert all(word in result.stderr for word in words)


@pytest.mark.skipif(sys.platform == "win32", reason="Wine does not tell of a closed UDP port")
def test_a_closed_port_is_told_apart():
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as ours:
        ours.bind(("127.0.0.1", 0))
        port = ours.getsockname()[1]
        ours.connect(("127.0.0.1", port))  # keeps the port, yet refuses everyone else
        result = run(port)
    assert result.exit_code == 3 and "nothing listens" in result.stderr


def test_a_module_in_use_gets_no_datagram():
    with (
        Endpoint(lambda _: None) as end,
        rig_lock.hold(rig_lock.udp_key("localhost", end.port), ""),
    ):
        result = run(end.port)
    assert result.exit_code == 3 and "in use by process" in result.stderr and not end.received


def test_bad_usage():
    module = Module([0] * 3)
    with Endpoint(module.answer) as end:
        result = run(end.port, "--write", "25")
    assert result.exit_code == 2 and "no input 25" in result.stderr and not module.changed
    for address in ("127.0.0.1", "127.0.0.1:0", "127.0.0.1:70000", ":5"):
        assert CliRunner().invoke(cli, ["probe", address]).exit_code == 2
