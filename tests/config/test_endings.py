import shutil

import pytest

from bench.base.bundled import STATIONS
from bench.config.station import load_station
from bench.config.station.describe import station_json


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(STATIONS / "passing_loop", tmp_path / "loop")


@pytest.mark.parametrize(
    ("name", "saved"),
    [
        ("station.yaml", "station.yaml.txt"),
        ("station.yaml", "Station.yml.YAML"),
        ("routes.csv", "routes.csv.txt"),
        ("io_map.csv", "io_map.csv.csv"),
    ],
)
def test_an_ending_that_windows_hides_does_not_count(folder, name, saved):
    before = load_station(folder)
    (folder / name).rename(folder / saved)
    after = load_station(folder)
    assert (station_json(after.station), after.warnings) == (station_json(before.station), ())
    assert folder / saved in after.files


def test_a_file_under_both_names_is_named(folder):
    shutil.copy(folder / "station.yaml", folder / "station.yaml.txt")
    (warning,) = load_station(folder).warnings
    assert "station.yaml.txt: warning: this file is not read, as station.yaml" in str(warning)
