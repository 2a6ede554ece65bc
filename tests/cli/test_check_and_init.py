"""`check` and `init`, as a user types them."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from bench.base.bundled import STATIONS
from bench.cli.main import cli
from tests.config.station.folders import ROUTES, edited

DATA = Path(__file__).parent.parent / "data"


def bench(*arguments):
    return CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)


@pytest.mark.parametrize("name", ["clean.csv", "iso_8859_2.csv", "side_by_side_utf16.txt"])
def test_a_table_as_json(name):
    result = bench("check", "--json", DATA / "io_table" / name)
    expected = json.loads((DATA / "io_table/expected.json").read_text(encoding="utf-8"))
    assert (result.exit_code, json.loads(result.stdout)) == (0, expected)


def test_several_paths_give_a_list():
    result = bench("check", "--json", "junction", STATIONS / "passing_loop" / ROUTES)
    station, table = json.loads(result.stdout)
    assert station["signals"]["Př1S"]["for"] == "1S"
    assert table["routes"][0]["sections"] == ["SK", "V2K", "1K"]


def test_one_bad_path_does_not_hide_the_next(tmp_path):
    folder = edited(tmp_path, "passing_loop", (ROUTES, "SK V2K 1K", "V2K 1K"))
    result = bench("check", "--json", "junktion", folder, "junction")
    assert (result.exit_code, result.stdout) == (2, "")
    assert "Did you mean junction?" in result.stderr
    assert "routes.csv:2: error: route S-1K" in result.stderr
    assert "junction: ok" in result.stderr


def test_warnings_are_shown_and_allowed(tmp_path):
    result = bench("check", edited(tmp_path, "passing_loop", (ROUTES, "L-1K,TS", ",TS")))
    assert result.exit_code == 0
    assert "ok, 1 warning" in result.stdout
    assert "routes.csv:4: warning" in result.stderr


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.csv", "direction,number,unit,relay\ninput,1,V1,KPP\n", "Did you mean KP?"),
        ("a.csv", "direction,number,unit,relay\noutput,1,V1,KP\n", "cannot be an output"),
        ("a.csv", "direction,number,unit,relay\noutput,1,V1,SP\n", "V1 has no KP or KM"),
        (
            "a.csv",
            "direction,number,unit,relay,cassette,channel\ninput,1,A,J,1,1\ninput,2,B,J,1,1\n",
            "channel 1 of cassette 1 is also on line 2",
        ),
        ("a.csv", "route,kind,from,to,speed,points,sections\nR,train,S,A,,V1,A\n", "no position"),
        ("a.yaml", "format: 1\n", "cannot tell"),
        ("a.pdf", "", "cannot be checked"),
    ],
)
def test_a_bad_file_alone(tmp_path, name, text, message):
    (tmp_path / name).write_text(text, encoding="utf-8")
    result = bench("check", tmp_path / name)
    assert result.exit_code == 2
    assert message in result.stderr


def test_an_empty_folder_and_an_unknown_encoding_are_errors(tmp_path):
    assert bench("check", tmp_path).exit_code == 2
    assert bench("check", "--encoding", "czech", "junction").exit_code == 2


def test_init_never_overwrites(tmp_path):
    (tmp_path / "rig.yaml").write_text("mine", encoding="utf-8")
    result = bench("init", tmp_path)
    assert result.exit_code == 2
    assert [path.name for path in tmp_path.iterdir()] == ["rig.yaml"]
    assert (tmp_path / "rig.yaml").read_text(encoding="utf-8") == "mine"
    assert bench("init", tmp_path / "rig.yaml" / "below").exit_code == 2


def test_the_starter_project_is_sound(tmp_path):
    assert bench("init", tmp_path / "my project").exit_code == 0
    result = bench("check", tmp_path / "my project")
    assert (result.exit_code, result.stderr) == (0, "")
    assert "ok (1 station, 1 rig, 3 scenarios)" in result.stdout
    rig = json.loads(bench("check", "--json", tmp_path / "my project/rig.yaml").stdout)
    assert rig["link"]["host"] == "127.0.0.1"
    result = bench("run", tmp_path / "my project/scenarios", "--out", tmp_path / "run")
    assert result.exit_code == 0, result.output
    assert "3 passed" in result.stdout


def test_a_folder_reports_a_fault_of_its_station_once(tmp_path):
    bench("init", tmp_path)
    with (tmp_path / "station/io_map.csv").open("a", encoding="utf-8") as file:
        file.write("input,90,V11,KP\n")
    (tmp_path / "rig.yaml").write_text("format: 1\nlink: {kind: simcam}\n", encoding="utf-8")
    result = bench("check", tmp_path)
    assert result.exit_code == 2
    assert result.stderr.count("no unit named V11") == 1
    assert "Did you mean simcan?" in result.stderr


def test_a_station_file_of_the_windows_tool():
    result = bench("check", "--json", DATA / "legacy/one_point.ini")
    assert result.exit_code == 0
    assert "V1" in result.stdout
