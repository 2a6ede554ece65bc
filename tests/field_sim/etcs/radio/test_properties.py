"""Round trips of every message in every version, and input that is anything at all."""

import json
import random
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from field_sim.etcs.radio.decoding import decode, explain
from field_sim.etcs.radio.encoding import encode, from_json
from field_sim.etcs.radio.errors import RadioError
from field_sim.etcs.radio.tables import Repeat, Slot, When
from field_sim.etcs.radio.text import readable
from field_sim.etcs.radio.versions import VERSIONS, language

EVERY_MESSAGE = [(v, number) for v in VERSIONS for number in language(v).messages]
SEEDS = st.integers(0, 2**32).map(random.Random)
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=5), inner),
    max_leaves=5,
)


def legal(variable, rng):
    while True:
        top = (1 << variable.bits) - 1
        raw = rng.choice([0, 1, 2, top, rng.randint(0, top), rng.getrandbits(4)]) & top
        if variable.meaning(raw) is not None:
            return raw


def filled(rows, rng, latest, values):
    for row in rows:
        if isinstance(row, Slot):
            if row.name not in ("L_MESSAGE", "L_PACKET"):
                values[row.key] = latest[row.name] = legal(row.variable, rng)
        elif isinstance(row, When):
            if latest[row.name] in row.values:
                filled(row.rows, rng, latest, values)
        elif isinstance(row, Repeat):
            count = values[row.count.key] = rng.randint(0, 2)
            values[row.key] = [filled(row.rows, rng, latest, {}) for _ in range(count)]
        else:
            values[row.key] = "".join(rng.choices("01", k=rng.randint(0, 20)))
    return values


def any_packet(layout, rng):
    while True:
        values = filled(layout.rows, rng, {}, {})
        items = (values, *values.get("changes", ()))
        if all(item.get("Q_SUITABILITY") != 0 or "M_LINEGAUGE" in item for item in items):
            return {**values, "NID_PACKET": layout.number}


def any_message(version, number, rng, optional=None):
    layout = language(version).messages[number]
    if optional is None:
        optional = [n for n in sorted(layout.optional - {143, 254}) if rng.random() < 0.3]
    if 203 in optional:
        optional = sorted({3, *optional})
    numbers = [*(rng.choice(choice) for choice in layout.required), *optional]
    rng.shuffle(numbers)
    packets = language(version).packets(number)
    return {
        **filled(layout.rows, rng, {}, {}),
        **layout.always,
        "NID_MESSAGE": number,
        "packets": [any_packet(packets[n], rng) for n in numbers],
    }


def round_trip(sent, version):
    data = encode(sent, version)
    read = decode(data, version)
    assert encode(from_json(json.dumps(read)), version) == data
    assert read.pop("L_MESSAGE") == len(data)
    for packet in read["packets"]:
        del packet["L_PACKET"]
    assert read == sent


@pytest.mark.parametrize(("version", "number"), EVERY_MESSAGE)
@settings(max_examples=8)
@given(rng=SEEDS)
def test_every_message_round_trips(version, number, rng):
    round_trip(any_message(version, number, rng), version)


@pytest.mark.parametrize("version", VERSIONS)
def test_every_optional_packet_round_trips_in_every_message_that_takes_it(version):
    rng = random.Random(1)
    for number, layout in language(version).messages.items():
        for packet in sorted(layout.optional) * 3:
            round_trip(any_message(version, number, rng, [packet]), version)


@settings(max_examples=200)
@given(st.sampled_from(EVERY_MESSAGE), st.binary(max_size=80))
def test_arbitrary_bytes_give_only_our_error(which, rest):
    version, number = which
    # A true number and length let the bytes past the first checks.
    framed = bytes([number]) + (((len(rest) + 3) << 6) | len(rest) % 64).to_bytes(2) + rest
    for data in (rest, framed):
        with suppress(RadioError):
            assert decode(data, version)["L_MESSAGE"] == len(data)
        with suppress(RadioError):
            encode(from_json(data), version)


@given(st.sampled_from(EVERY_MESSAGE), SEEDS)
def test_a_damaged_message_is_refused_or_read_as_it_stands(which, rng):
    version, number = which
    data = encode(any_message(version, number, rng), version)
    for _ in range(20):
        whole = int.from_bytes(data) ^ (1 << rng.randrange(len(data) * 8))
        damaged = whole.to_bytes(len(data))
        try:
            readings = explain(damaged, version)
        except RadioError:
            continue
        padding = len(data) * 8 - sum(reading.bits for reading in readings)
        assert 0 <= padding < 8
        again = encode(decode(damaged, version), version)
        assert int.from_bytes(again) >> padding == whole >> padding
        assert readable(readings).replace("\n", "").isprintable()


def objects(values):
    yield values
    for value in values.values():
        if isinstance(value, list):
            for item in value:
                yield from objects(item)


@settings(max_examples=200)
@given(st.sampled_from(EVERY_MESSAGE), SEEDS, JSON)
def test_arbitrary_json_gives_only_our_error(which, rng, value):
    version, number = which
    changed = any_message(version, number, rng)
    target = rng.choice(list(objects(changed)))
    target[rng.choice([*target, "L_MESSAGE", "L_PACKET"])] = value
    for message in (value, changed):
        try:
            data = encode(from_json(json.dumps(message)), version)
        except RadioError:
            continue
        assert decode(data, version)["NID_MESSAGE"] == message["NID_MESSAGE"]
