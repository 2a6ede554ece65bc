import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bench.links.simcan.codec import ALIVE, AXES, INPUTS, OUTPUTS, SET, CodecError, Dialect

DIALECTS = [Dialect(*values) for values in itertools.product(*AXES.values())]


def test_published_requests():
    dialect = Dialect()
    assert dialect.request(ALIVE) == dialect.reply(ALIVE) == bytes.fromhex("FF FF FF FF")
    assert dialect.request(INPUTS) == bytes.fromhex("FE FE FE FE")
    assert dialect.request(OUTPUTS) == bytes.fromhex("FD FD FD FD")
    assert Dialect(encoding="hex").request(INPUTS) == b"FE FE FE FE"


@pytest.mark.parametrize(
    ("axes", "datagram"),
    [
        ({"numbers": "bcd"}, bytes.fromhex("02 01 22 00")),  # as published
        ({"numbers": "bcd", "encoding": "hex"}, b"02 01 22 00"),
        ({}, bytes.fromhex("02 01 16 00")),
        ({"first": 0}, bytes.fromhex("02 01 15 00")),
        ({"width": 2}, bytes.fromhex("02 01 00 16 00")),
        ({"numbers": "bcd", "first": 0, "width": 2}, bytes.fromhex("02 01 00 21 00")),
    ],
)
def test_input_22_to_0(axes, datagram):
    assert Dialect(**axes).sets([(22, 0)]) == [datagram]
    assert Dialect(**axes).read_request(datagram).levels == ((22, 0),)


def test_numbers_past_one_octet():
    assert Dialect(width=2).sets([(256, 1)]) == [bytes.fromhex("02 01 01 00 01")]
    assert Dialect(width=2, numbers="bcd").sets([(100, 1)]) == [bytes.fromhex("02 01 01 00 01")]
    for dialect, number in ((Dialect(), 256), (Dialect(numbers="bcd"), 100)):
        with pytest.raises(CodecError):
            dialect.sets([(number, 1)])


@pytest.mark.parametrize(
    ("states", "body"),
    [("bytes", "01 01 00 00 00 00 00 00 01"), ("bits-lsb", "03 01"), ("bits-msb", "C0 80")],
)
def test_signals_1_2_and_9(states, body):
    levels = bytes([1, 1, 0, 0, 0, 0, 0, 0, 1])
    datagram = bytes.fromhex("FD " + body)
    assert Dialect(states=states).reply(OUTPUTS, levels) == datagram
    assert Dialect(states=states).read_reply(datagram).states[:9] == levels


@pytest.mark.parametrize("text", [b"FE 01 00", b"fe0100", b"Fe 01 00\r\n", b"FE 0100\n"])
def test_replies_as_text(text):
    assert Dialect(encoding="hex").read_reply(text)[:2] == (INPUTS, b"\1\0")


@given(st.lists(st.tuples(st.integers(0, 70000), st.integers(0, 1)), min_size=1, max_size=300))
def test_sets_come_back_in_every_dialect(pairs):
    for dialect in DIALECTS:
        levels = [(number % dialect.highest_input + 1, level) for number, level in pairs]
        messages = [dialect.read_request(datagram) for datagram in dialect.sets(levels)]
        assert {message.kind for message in messages} == {SET}
        assert [pair for message in messages for pair in message.levels] == levels


@given(st.lists(st.integers(0, 1), max_size=600).map(bytes), st.sampled_from([INPUTS, OUTPUTS]))
def test_states_come_back_in_every_dialect(states, kind):
    for dialect in DIALECTS:
        message = dialect.read_reply(dialect.reply(kind, states))
        padding = 0 if dialect.states == "bytes" else -len(states) % 8
        assert message[:2] == (kind, states + bytes(padding))


@given(st.sampled_from([b"", b"\2", b"\2\1", b"\xfe", b"FD ", b"02 01 "]), st.binary(max_size=12))
def test_any_datagram_is_read_or_refused(start, rest):
    for dialect in DIALECTS:
        for read in (dialect.read_reply, dialect.read_request):
            try:
                message = read(start + rest)
            except CodecError:
                continue
            assert set(message.states) <= {0, 1}
            assert {level for _, level in message.levels} <= {0, 1}
