import binascii

import cantools
import pytest
from crccheck import crc as catalogue
from hypothesis import given
from hypothesis import strategies as st

from bench.base.errors import InputError
from bench.links.cassettes.checksums import crc
from bench.links.cassettes.codec import Telegram
from bench.links.cassettes.profile import load_profile
from bench.links.cassettes.slots import assign_slots
from tests.links.cassettes.support import OTHER, edited_profile, wired

ASSUMED = load_profile()
SECOND = load_profile(OTHER)
SECOND_DBC = cantools.database.load_file(OTHER.with_suffix(".dbc"))


def test_every_catalogued_crc_gives_its_check_value():
    assert len(catalogue.ALLCRCCLASSES) > 100
    for c in catalogue.ALLCRCCLASSES:
        keys = (c._width, c._poly, c._initvalue, c._reflect_input, c._reflect_output, c._xor_output)
        assert crc(*keys)(b"123456789") == c._check_result, c.__name__


@pytest.mark.parametrize(
    ("bus", "identifier", "body"), [(0, 0x203, "0500002007"), (1, 0x603, "faffff1f07")]
)
def test_an_assumed_frame_worked_out_by_hand(bus, identifier, body):
    # Slot 3, channels 1, 3 and 30 on, counter 7.
    code = binascii.crc_hqx(identifier.to_bytes(2, "big") + bytes.fromhex(body), 0xFFFF)
    frame = (bus, identifier, bytes.fromhex(body) + code.to_bytes(2, "little"))
    assert ASSUMED.codec.encode(bus, "inputs", 3, 0x20000005, False, 7) == frame
    assert ASSUMED.codec.decode(frame) == Telegram("inputs", 3, 0x20000005, False, 7)


@given(st.integers(0, 2**30 - 1), st.integers(0, 63), st.booleans(), st.integers(1, 7))
def test_the_second_profile_lays_bits_out_as_cantools_does(bits, slot, test, counter):
    _, identifier, data = SECOND.codec.encode(0, "inputs", slot, bits, test, counter)
    seen = SECOND_DBC.decode_message("Up", data)
    assert identifier == 0x98FF2000
    assert [seen[f"In{n + 1:02}"] for n in range(30)] == [bits >> n & 1 for n in range(30)]
    assert [seen[name] for name in ("Card", "Gated", "Seq", "Version")] == [slot, test, counter, 9]
    assert (sum(data) + 0x20) % 256 == 0

    signals = {"Kind": 1, "Card": slot, "Seq": counter, "Probe": test, "Sum": 0}
    signals |= {"Low": bits & 0xFFFF, "High": bits >> 16 & 0xFF}
    signals["Sum"] = -(sum(SECOND_DBC.encode_message("Down", signals)) + 0x10 + 1) % 256
    inverted = bytes(octet ^ 0xFF for octet in SECOND_DBC.encode_message("Down", signals))
    told = Telegram("outputs", slot, bits & 0xFFFFFF, test, counter)
    assert SECOND.codec.decode((1, 0x98FF1000, inverted)) == told


def test_no_damaged_frame_is_believed():
    bus, identifier, data = ASSUMED.codec.encode(0, "outputs", 2, 0x123456, False, 3)
    for bit in range(8 * len(data)):
        damaged = (int.from_bytes(data, "big") ^ 1 << bit).to_bytes(len(data), "big")
        assert ASSUMED.codec.decode((bus, identifier, damaged)).flaw == "bad checksum"
    for wrong in (b"", data[:-1], data + b"\0"):
        assert ASSUMED.codec.decode((bus, identifier, wrong)).flaw == "wrong length"
    assert ASSUMED.codec.decode((bus, identifier + 1, data)).flaw == "bad checksum"
    assert ASSUMED.codec.decode((1, identifier, data)) is None


def test_a_counter_keeps_to_its_range_and_step():
    counted = [None]
    for _ in range(8):
        counted.append(SECOND.codec.count_on("inputs", counted[-1]))
    assert counted[1:] == [1, 3, 5, 7, 2, 4, 6, 1]


def test_the_bundled_profile_says_that_it_is_an_assumption():
    assert "not the maker's" in ASSUMED.title
    for path in ASSUMED.files:
        assert "not the maker's" in path.read_text(encoding="utf-8").lower()


@pytest.mark.parametrize(
    ("old", "new", "place", "said"),
    [
        ("message: Inputs", "message: Imputs", "inputs:", "Did you mean Inputs?"),
        ("Inputs, data: Levels", "Inputs, data: Level", "inputs:", "Did you mean Levels?"),
        ("Inputs, data: Levels", "Inputs, data: Crc", "inputs:", "has 16 bits, and it needs 30"),
        ("enable: Enable,", "enable: Counter,", "enable:  ", "already have another job"),
        ("id_step: 1", "id_step: 0", "addressing:", "both have the identifier"),
        ("id_step: 1", "id_step: 0x100", "addressing:", "both have the identifier"),
        ("id_offset: 0x400", "id_offset: 0x700", "addressing:", "does not fit a CAN frame"),
        ("timeout: 500ms", "timeout: 200ms", "timeout:", "three cycles"),
        ("cycle: 100ms", "cycle: 100", "cycle:", "has no unit"),
        ("cycle: 100ms", "cykle: 100ms", "cykle:", "Did you mean cycle?"),
        ("last: 15", "last: 16", "counter: {", "It holds 0 to 15"),
        ("poly: 0x1021", "poly: 0x11021", "crc:", "top bit"),
        ("poly: 0x1021", "poly: x", "crc:", "such as 33 or 0x21"),
        ("crc: {", "plug_in: gone.py:f\n#", "plug_in", "gone.py cannot be loaded"),
        ("crc: {", "plug_in: math:sqrt\n#", "plug_in", "failed: TypeError"),
        ("dbc: assumed.dbc", "dbc: gone.dbc", "dbc:", "there is no file"),
    ],
)
def test_a_faulty_profile_is_refused_with_its_line(tmp_path, old, new, place, said):
    path = edited_profile(tmp_path, (old, new))
    with pytest.raises(InputError) as caught:
        load_profile(path)
    problem = caught.value.problems[0]
    assert said in str(problem)
    assert path.read_text(encoding="utf-8").splitlines()[problem.line - 1].strip().startswith(place)


def test_a_faulty_dbc_file_is_refused_with_its_line(tmp_path):
    with pytest.raises(InputError, match=r"assumed\.dbc:10: error: this cannot be read"):
        load_profile(edited_profile(tmp_path, dbc=[("0|24@1+", "0|@1+")]))


@pytest.mark.parametrize("encoding", ["cp1250", "utf-8-sig", "utf-16"])
def test_files_as_windows_saves_them(tmp_path, encoding):
    path = edited_profile(tmp_path, dbc=[("Each message", "Každá zpráva")])
    for file in (path, path.with_suffix(".dbc")):
        file.write_text(file.read_text(encoding="utf-8"), encoding=encoding, newline="\r\n")
    said = (1, "outputs", 9, 77, False, 1)
    assert load_profile(path).codec.encode(*said) == ASSUMED.codec.encode(*said)


def places(cassettes):
    return {w.number: (s, bit + 1) for s, wires in cassettes.items() for bit, w in wires.items()}


def test_wires_fill_the_slots_in_order():
    slots = assign_slots(wired([1, 30, 31, 91, 257], [1, 24, 25]), ASSUMED)
    assert places(slots.inputs) == {1: (1, 1), 30: (1, 30), 31: (2, 1), 91: (4, 1), 257: (9, 17)}
    assert list(slots.inputs) == list(range(1, 10))
    assert places(slots.outputs) == {1: (10, 1), 24: (10, 24), 25: (11, 1)}


def test_the_table_may_place_each_wire():
    slots = assign_slots(wired([(1, 7, 30), (2, 3, 1)], [(1, 12, 24)]), ASSUMED)
    assert places(slots.inputs) == {1: (7, 30), 2: (3, 1)}
    assert list(slots.names()) == ["CANi30-3", "CANi30-7", "CANo24-12"]


@pytest.mark.parametrize(
    ("outputs", "said"),
    [
        ([(1, 2, 25)], "a CANo24 has 1 to 24"),
        ([(1, 2, 1), (2, 2, 1)], "same cassette and channel as output1"),
        ([(1, 2, 1), 2], "needs a cassette and a channel"),
        ([(1, 300, 1)], "slot 300 is needed"),
    ],
)
def test_a_table_that_does_not_fit_the_cassettes(outputs, said):
    with pytest.raises(InputError, match=said):
        assign_slots(wired([1], outputs), ASSUMED)
