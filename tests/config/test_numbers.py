import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from bench import starter
from bench.base.bundled import STATIONS
from bench.cli.main import cli
from bench.config.quantities import format_duration, parse_whole
from bench.config.station import load_station
from bench.rigs.child import served
from bench.steps import parse_step
from field_sim.numerals import doubts, parse_duration, parse_number
from tests.support.playing import ONE_POINT, write_scenario

CURVES = """format: 1
train: {length: 200, position: passenger-p, lambda: 100.500}
speed: 100
target:
  at: AT
track:
  gradients:
    0: 2.125
    FROM: –8,5
"""


def said(*words):
    done = CliRunner().invoke(cli, [str(word) for word in words])
    return done.exit_code, done.stderr


@pytest.mark.parametrize(
    ("parse", "doubted", "plain"),
    [
        (parse_number, "1,200 1.200 -5,000 999.999", "0.125 1,2 1.2000 1200 1234.567 1.200e3"),
        (parse_duration, "1,500ms 1.234ms 1,234s 1.200s 2.000min", "0.125s 1.234s 0,500s 1,5s"),
    ],
)
def test_which_numbers_are_in_doubt(parse, doubted, plain):
    with doubts() as found:
        list(map(parse, plain.split()))
        assert not found
        list(map(parse, doubted.split()))
        list(map(parse_number, [way for doubt in found for way in (doubt.large, doubt.small)]))
        parse_duration(format_duration(0.012345))
    assert len(found) == len(doubted.split())


@pytest.mark.parametrize("text", ["1,200", "1.000"])
def test_a_whole_number_in_doubt_is_refused(text):
    with pytest.raises(ValueError, match="two ways"):
        parse_whole(text)


@pytest.mark.parametrize("length", ["1,200", "1.200 m", "{length: 1.200}"])
def test_a_station_loads_with_a_warning(tmp_path, length):
    file = shutil.copytree(STATIONS / "passing_loop", tmp_path / "s") / "station.yaml"
    file.write_text(file.read_text("utf-8").replace("1K: 400", f"1K: {length}"), "utf-8")
    loaded = load_station(file.parent)
    (warning,) = loaded.warnings
    assert (loaded.station.sections["1K"].length, warning.line) == (1.2, 20)
    assert "two ways, and is taken as 1.2. Write 1200 or 1.2." in str(warning)


@pytest.mark.parametrize(
    ("at", "start", "lines"), [("5000", "3500", []), ("5,000", "3.500", ["5", "9"])]
)
def test_values_and_keys_warn_unless_thousands_are_out_of_bounds(tmp_path, at, start, lines):
    file = tmp_path / "c.yaml"
    file.write_text(CURVES.replace("AT", at).replace("FROM", start), "utf-8")
    code, text = said("etcs", "curves", file)
    found = [line.removeprefix(f"{file}:")[0] for line in text.splitlines() if "two ways" in line]
    assert (code, found) == (0, lines)


def test_a_rig_and_an_option(tmp_path):
    rig = tmp_path / "rig.yaml"
    text = (Path(starter.__file__).with_name("project") / "rig.yaml").read_text("utf-8")
    rig.write_text(f"within: 1,500ms\n{text}", "utf-8")
    code, text = said("check", rig)
    assert (code, "rig.yaml:1: warning: within: '1,500' can be read" in text) == (0, True)
    code, text = said("etcs", "curves", "--length", "1,200")
    assert (code, "two ways" in text) == (2, True)


def test_the_warning_of_a_rig_is_on_the_signed_page(tmp_path):
    commands = {
        "run": [write_scenario(tmp_path / "a.yaml", "expect V1 plus")],
        "campaign": [ONE_POINT, "--sample=1"],
        "console": [ONE_POINT],
    }
    with served([str(ONE_POINT), "--stepped"]) as rig:
        file = rig.files[0]
        file.write_text(f"within: 10,000s\n{file.read_text('utf-8')}", "utf-8")
        for name, own in commands.items():
            words = map(str, (name, *own, "--rig", file, "--out", tmp_path / name))
            done = CliRunner().invoke(cli, list(words), input="expect V1 plus\n")
            page = (tmp_path / name / "report.html").read_text("utf-8")
            assert (done.exit_code, page[: page.index("Tested by")].count("two ways")) == (0, 1)


def test_steps():
    station = load_station("passing_loop").station
    for step in ("wait 1,500 ms", "fault 1K flicker 1.200s", "expect V1 plus for 1,000ms"):
        assert "two ways" in parse_step(step, station).traits.warnings[0][0]
    for step in ("wait 0.125 s", "train 1 railcar on 1K at 60.660 km"):
        assert not parse_step(step, station).traits.warnings


@pytest.mark.parametrize(
    ("first", "second", "warnings"),
    [("26,4", "26,65", 2), ("26,4", "26650", 1), ("12,5", "400", 0)],
)
def test_positions_that_may_be_kilometres(tmp_path, first, second, warnings):
    block = "[{0}]\nnazev={0}\ntyp=KU\ncislo={1}\npoloha={2}\np1={3}\np2={4}\np3=EMPTY\np4=EMPTY\n"
    text = block.format("A", 1, first, "END", "B") + block.format("B", 2, second, "A", "END")
    (tmp_path / "a.ini").write_text(text, "utf-8")
    code, text = said("check", tmp_path / "a.ini")
    assert (code, text.count("two ways")) == (0, warnings)
