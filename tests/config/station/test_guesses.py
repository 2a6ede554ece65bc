"""What is still a guess, or held by nothing, is a warning of loading."""

import re
import shutil

from bench.config.station import load_station
from tests.suites.running import bench, source


def drafted(tmp_path, *tables):
    files = [source("passing_loop").folder / table for table in tables]
    assert bench("init", tmp_path, *(word for f in files for word in ("--from", f))).exit_code == 0
    return tmp_path / "station"


def guesses(folder):
    return [each for each in load_station(folder).warnings if "FILL IN" in each.message]


def test_one_warning_names_the_marks_until_the_last_is_deleted(tmp_path):
    folder = drafted(tmp_path, "io_map.csv", "routes.csv")
    [warning] = guesses(folder)
    assert (warning.line, "(line_speed, sections" in warning.message) == (4, True)
    path = folder / "station.yaml"
    path.write_text(re.sub("  # FILL IN:.*", "", path.read_text("utf-8")), "utf-8")
    assert ["(line_speed)" in each.message for each in guesses(folder)] == [True]
    path.write_text(path.read_text("utf-8").replace("  # FILL IN", ""), "utf-8")
    assert guesses(folder) == []


def test_made_up_io_numbers_are_among_them(tmp_path):
    [warning] = guesses(drafted(tmp_path, "routes.csv"))
    assert "(io_map.csv, line_speed" in warning.message


def test_a_hand_point_that_nothing_holds_is_advised_a_key_lock_or_a_motor(tmp_path):
    folder = shutil.copytree(source("passing_loop").folder, tmp_path / "station")
    table = folder / "io_map.csv"
    table.write_text(re.sub(r".*,V1,S[PM]\b.*\n", "", table.read_text("utf-8")), "utf-8")
    [remedy] = [w.remedy for w in load_station(folder).warnings if "hand point" in w.message]
    assert all(word in remedy for word in ("`key_lock`", "V1.SP", "V1.SM"))
