import subprocess
import sys
from itertools import pairwise

import pytest

from bench.run.scenarios import load_suite
from benchmarks.generate import on_one_unit
from tests.suites.running import ODD, bench, generated, result, source


def test_the_suite_passes_on_one_unit_in_about_the_estimated_time():
    tests = [test for test in generated("passing_loop").values() if "cassettes" not in test.tags]
    clock, failed = on_one_unit(source("passing_loop"), tests)
    assert failed == []
    assert sum(test.seconds for test in tests) == pytest.approx(clock, rel=0.1)


def test_every_kind_of_element_passes_on_the_junction():
    stems = (
        "P1",
        "PSt1",
        "3K",
        "Vk1-",
        "V1-machine",
        "2S-burnt",
        "B1L-3K-",
        "Se2-6K-",
        "all-",
        "dia",
    )
    tests = [test for stem, test in generated("junction").items() if stem.startswith(stems)]
    assert len(tests) > 20
    assert [r.reasons() for t in tests if (r := result("junction", t)).verdict != "pass"] == []


@pytest.mark.parametrize("poll", [0.05, 0.3])
def test_the_limits_allow_for_other_poll_periods(poll):
    stems = ("S-2K-setting", "S-2K-supervision", "S-burnt-lamps", "approach-001")
    tests = generated("passing_loop")
    assert {result("passing_loop", tests[stem], poll=poll).verdict for stem in stems} == {"pass"}


def test_every_refusal_has_its_control():
    tests = generated("junction").values()

    def given(steps, reply):
        return {a for a, b in pairwise(steps) if b == f"expect {reply}"}

    accepted = set().union(*(given(test.steps, "accepted") for test in tests))
    for test in tests:
        lacking = given(test.steps, "refused") - given(test.steps, "accepted")
        if test.tags[0] in ("conflicts", "following"):
            lacking -= accepted
        # A point that is thrown along with its partner gets no command of its own.
        assert {step.split()[1] for step in lacking} <= {"V1", "V2"}, test.name


def test_the_oracle_does_not_load_the_virtual_unit():
    code = "import sys, bench.suites.generate.suite; sys.exit('bench.virtual' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.fixture
def out(tmp_path):
    done = bench("generate", ODD, "--out", tmp_path / "out")
    assert done.exit_code == 0
    assert "On a real unit: about" in done.stdout
    assert "C has no aspect for C-B" in done.stderr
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
