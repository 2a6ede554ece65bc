"""`etcs decode` and `etcs encode`."""

import json

import pytest
from click.testing import CliRunner

from bench.cli.main import cli
from tests.field_sim.etcs.radio.wire import message

STOP = message(15, "NID_EM:4=3 Q_SCALE:2=2 D_REF:16=0 Q_DIR:2=1 D_EMERGENCYSTOP:15=60").hex()


def etcs(*words, given=None):
    return CliRunner().invoke(cli, ["etcs", *words], input=given, catch_exceptions=False)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_what_decode_prints_encodes_again(encoding):
    printed = etcs("decode", "-", "--version", "3.4.0", given=f"{STOP}\r\n".encode(encoding)).stdout
    assert json.loads(printed)["D_EMERGENCYSTOP"] == 60
    result = etcs("encode", "-", "--version", "3.4.0", given=printed.encode(encoding))
    assert (result.exit_code, result.stdout, result.stderr) == (0, f"{STOP}\n", "")


def test_hex_may_be_written_in_the_usual_ways():
    data = bytes.fromhex(STOP)
    for words in ([f"0x{STOP.upper()}"], [data.hex(":")], [f"0x{byte:02x}," for byte in data]):
        assert json.loads(etcs("decode", *words).stdout)["NID_EM"] == 3


def test_the_readable_view_has_physical_units():
    rows = [line.split() for line in etcs("decode", STOP, "--readable").stdout.splitlines()]
    assert ["D_EMERGENCYSTOP", "15", "60", "600", "m"] in rows
    assert ["NID_MESSAGE", "8", "15", "Conditional", "emergency", "stop"] in rows


@pytest.mark.parametrize(
    ("words", "given", "said"),
    [
        (["decode", "0g"], None, "holds 'g'"),
        (["decode", "123"], None, "3 digits"),
        (["decode", STOP[:-2]], None, "L_MESSAGE"),
        (["decode", message(38).hex()], None, "with --version 2.3.0 or 3.4.0"),
        (["encode", "-"], "{\n,", "line 2"),
        (["encode", "-"], '{"NID_MESSAGE": 155, "\\u001b": 1}', "\\x1b has no place"),
        (["encode", "no-such.json"], None, "no-such.json"),
    ],
)
def test_bad_input_is_explained(words, given, said):
    result = etcs(*words, given=given)
    assert (result.exit_code, result.stdout) == (2, "")
    assert said in result.stderr


def test_a_stale_length_gives_a_warning(tmp_path):
    path = tmp_path / "open.json"
    path.write_text(
        '{"NID_MESSAGE": 155, "L_MESSAGE": 9, "T_TRAIN": 100, "NID_ENGINE": 7}', "utf-8"
    )
    result = etcs("encode", str(path))
    assert result.stdout == f"{message(155).hex()}\n"
    assert "warning: message 155: L_MESSAGE is written as 10, not 9" in result.stderr
