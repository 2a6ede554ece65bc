"""Elements and routes that are named as words of the step language."""

import csv
import json
import re

import pytest

from bench.base.bundled import STATIONS
from bench.config.station import load_station
from bench.steps import parse_step
from bench.suites.campaign.plan import Choice, campaign, scenarios_of
from bench.suites.generate.suite import generate

NAMES = {
    **{"S2": "and", "S1": "as", "L1": "for", "L2": "no", "Se1": "screen", "Se2": '"Q'},
    **{"V1": "alarm", "V2": "train", "SK": "all", "V1K": "Within", "V2K": "except", "LK1": "a–b"},
    **{"EZ1": "bus", "TS": "NOT", "S-1K": "when", "S-2K": "When", "L-1K": "on"},
}
_NAME = re.compile(rf"(?<![\w/-])({'|'.join(NAMES)})(?![\w/]|-\w)")


def renamed(text, spell=str):
    return _NAME.sub(lambda match: spell(NAMES[match[1]]), text)


@pytest.fixture(scope="module")
def odd(tmp_path_factory):
    folder, plain = tmp_path_factory.mktemp("odd"), STATIONS / "passing_loop"
    text = (plain / "station.yaml").read_text("utf-8")
    (folder / "station.yaml").write_text(renamed(text, json.dumps), "utf-8")
    for name in ("io_map.csv", "routes.csv"):
        rows = csv.reader((plain / name).read_text("utf-8-sig").splitlines())
        with (folder / name).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(map(renamed, row) for row in rows)
    return load_station(folder)


def meaning(step):
    expectation = step.traits.expectation
    return [c.key[1] for c in expectation.conditions] if expectation else [], step.traits.warnings


def test_generated_steps_mean_what_they_do_under_plain_names(odd):
    plain = load_station("passing_loop").station
    for line in {line for test in generate(plain, "table") for line in test.steps}:
        if not line.startswith("occupy all"):
            theirs, ours = parse_step(line, plain), parse_step(renamed(line), odd.station)
            assert ours.traits.subjects == [*map(renamed, theirs.traits.subjects)], line
            assert (meaning(ours), ours.traits.seconds) == (meaning(theirs), theirs.traits.seconds)


def test_what_the_bench_writes_loads(odd):
    steps = {line for test in generate(odd.station, "full") for line in test.steps}
    assert all(parse_step(line, odd.station) for line in steps)
    assert "occupy ALL" in {line[:10] for line in steps}
    assert scenarios_of(odd, campaign(odd, Choice(), 0)[0], side_by_side=False)


@pytest.mark.parametrize(
    ("line", "subjects"),
    [
        ("expect and stop and screen and grey and no and dark", ["and"] * 3),
        ("expect alarm and and alarm and alarm plus", ["and", "alarm"]),
        ("expect alarm for for 2s", ["for"]),
        ("expect alarm for 2s", []),
        ("check alarm as lamp-failure as alarm-shown as", ["as", "as"]),
        ("expect no no stop and no not dark", ["no", "no"]),
        ("fault train stuck", ["train"]),
        ("fault train 1 parts", []),
    ],
)
def test_the_place_tells_a_name_from_our_word(odd, line, subjects):
    assert parse_step(line, odd.station).traits.subjects == subjects
