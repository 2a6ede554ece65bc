import subprocess
import sys
from itertools import pairwise

import pytest

from bench.run.scenarios import load_suite
from benchmarks.generate import timed
from tests.suites.running import ODD, bench, generated, result, source
from tests.support.suites import declaring, not_passed, on_new_units, suite


def test_the_suite_passes_on_one_unit_within_three_hours_and_near_its_estimate():
    tests = [test for test in generated("passing_loop").values() if test.tags[0] != "cassettes"]
    clock, _, failed = timed(source("passing_loop"), tests)
    assert failed == []
    assert clock <= 3 * 3600
    assert sum(test.seconds for test in tests) == pytest.approx(clock, rel=0.1)


@pytest.mark.parametrize("poll", [0.05, 0.3])
def test_the_limits_allow_for_other_poll_periods(poll):
    tests = generated("passing_loop").values()
    chosen = [test for test in tests if {"S-2K", "S", "approach"} & {*test.tags}]
    assert {result("passing_loop", test, poll=poll).verdict for test in chosen} == {"pass"}


def test_every_attempt_in_vain_has_its_control():
    """The same command is seen to work somewhere in the suite."""
    tests, station = generated("junction").values(), source("junction").station
    labels = {step.partition(" as ")[2] for test in tests for step in test.steps}
    proved = {name for label in labels if label.startswith("route-sets") for name in label.split()}
    assert proved >= set(station.routes)
    thrown = {
        (given.split()[1], seen.split()[2])
        for test in tests
        for given, seen in pairwise(test.steps)
        if given.endswith((" S+", " S-")) and seen.endswith("as point-throws")
    }
    assert thrown >= {(point, way) for point in station.points for way in ("plus", "minus")}


def test_the_tags_of_the_first_release_are_all_still_there():
    tags = {tag for test in generated("junction").values() for tag in test.tags}
    assert tags >= {
        *("setting", "conditions", "supervision", "conflicts", "unhindered", "release"),
        *("following", "approach", "elsewhere", "emergency", "diamonds", "pairs", "points"),
        *("signals", "sections", "crossings", "key-locks", "panels", "cassettes"),
        *("routes", "elements", "1S-1K", "V3"),
    }


def test_the_oracle_does_not_load_the_virtual_unit():
    code = "import sys, bench.suites.generate.suite; sys.exit('bench.virtual' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.fixture
def out(tmp_path):
    done = bench("generate", ODD, "--out", tmp_path / "out")
    assert done.exit_code == 0
    assert "On a real unit: about" in done.stdout
    assert "Not tested: points-locked of C-B: its signal has no aspect" in done.stderr
    return tmp_path / "out"


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_files_read_back_as_they_were_meant(out):
    read = {s.name: [step.text for step in s.steps] for s in load_suite([out]).scenarios}
    assert read == {test.name: test.steps for test in generated(ODD).values()}
    names = [str(path).lower() for path in contents(out)]
    assert len(set(names)) == len(names)
    assert all(path.name.isascii() and ":" not in path.name for path in contents(out))


def test_untouched_files_are_replaced_and_others_are_left(out):
    before = contents(out)
    path = out / "routes/A-B-setting.yaml"
    path.write_bytes(before[path].replace(b"\n", b"\r\n"))
    (out / "routes/stale.yaml").write_bytes(before[path])
    kept = {out / "routes/mine.yaml": b"format: 1\n", out / "routes/copy.yaml": before[path] + b"#"}
    for own, text in kept.items():
        own.write_bytes(text)
    done = bench("generate", ODD, "--out", out)
    assert done.exit_code == 0
    assert contents(out) == {**before, **kept}
    assert "1 removed" in done.stderr
    assert "copy.yaml" in done.stderr


def test_an_edited_file_stops_everything_unless_forced(out):
    original = contents(out)
    with (out / "routes/A-B-setting.yaml").open("a", encoding="utf-8") as file:
        file.write("  - wait 1s\n")
    (out / "elements/WK.yaml").unlink()
    before = contents(out)
    done = bench("generate", ODD, "--out", out)
    assert (done.exit_code, contents(out)) == (2, before)
    assert "A-B-setting.yaml" in done.stderr
    assert bench("generate", ODD, "--out", out, "--force").exit_code == 0
    assert contents(out) == original


def test_the_files_of_another_station_are_not_replaced(out):
    before = contents(out)
    assert bench("generate", "passing_loop", "--out", out).exit_code == 2
    assert contents(out) == before


def test_a_file_in_place_of_the_folder_is_a_plain_error(tmp_path):
    (tmp_path / "out").touch()
    done = bench("generate", ODD, "--out", tmp_path / "out")
    assert done.exit_code == 2
    assert "cannot be written" in done.stderr


def test_a_route_that_is_rightly_freed_early_leaves_its_points_unknown():
    """RC, and the train draws back: the probes then throw a slow point, which must come back."""
    source = declaring("junction", "short delay after drawing back", "no DN")
    tour = [s for s in suite(source, "S2-2LK") if "sequences" in s.tags]
    assert tour
    assert not_passed(on_new_units(tour)) == []
