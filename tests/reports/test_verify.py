"""`verify` finds each way in which a run's folder can be made to say something else."""

import hashlib
import shutil
import subprocess
import sys
import zipfile
import zlib
from pathlib import Path
from unicodedata import normalize

import pytest

from bench.base.bundled import STATIONS
from tests.reports.runs import THROW, command, events_in, files_in, make_run, rebuilt, results_in
from tests.support.stations import altered_loop
from tests.support.tools import need_typst


@pytest.fixture(scope="module")
def signed(failed_run, tmp_path_factory):
    need_typst()
    folder = Path(shutil.copytree(failed_run, tmp_path_factory.mktemp("signed") / "run"))
    assert command("report", folder, "--pdf", "--lang", "cs").exit_code == 0
    return folder


@pytest.fixture
def run(failed_run, tmp_path):
    return Path(shutil.copytree(failed_run, tmp_path / "moved"))


def sha(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()


def edit(path, old, new, *, mend_the_list=False):
    before, data = sha(path), path.read_bytes()
    assert old in data
    path.write_bytes(data.replace(old, new, 1))
    if mend_the_list:
        sums = next(p for p in path.parents if (p / "SHA256SUMS").exists()) / "SHA256SUMS"
        sums.write_text(sums.read_text().replace(before, sha(path)))


def test_an_untouched_folder_is_whole_and_stays_untouched(signed):
    before = files_in(signed)
    result = command("verify", signed, "--hash", sha(signed / "events.jsonl")[:16].upper())
    assert (result.exit_code, files_in(signed)) == (0, before), result.output
    assert "protocol.pdf is what the record gives" in result.output
    assert "By its record: FAIL, 2 passed, 1 failed" in result.output
    for name in ("station.yaml", "io_map.csv", "routes.csv"):
        assert sha(signed / "tables" / name) == sha(STATIONS / "passing_loop" / name)


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("events.jsonl", b"The tester", b"Any tester"),
        ("results.json", b'"fail"', b'"pass"'),
        ("report.html", b"<strong>fail", b"<strong>pass"),
        ("junit.xml", b'failures="1"', b'failures="0"'),
        ("coverage.csv", b"unchecked", b"passed"),
        ("tables/routes.csv", b"V2+", b"V2-"),
    ],
)
def test_an_edit_is_found_though_the_list_of_hashes_was_mended(run, name, old, new):
    edit(run / name, old, new, mend_the_list=True)
    result = command("verify", run)
    assert (result.exit_code, f"CHANGED: {name}" in result.output) == (1, True), result.output


def test_building_the_reports_again_hides_no_change_to_the_protocol(signed, tmp_path):
    run = Path(shutil.copytree(signed, tmp_path / "run"))
    edit(run / "protocol.yaml", b"conclusion:", b"conclusion: accepted")
    assert command("report", run).exit_code == 0
    assert "CHANGED: protocol.pdf is not what" in command("verify", run).output


def test_a_file_that_came_or_went_is_named(run):
    (run / "junit.xml").rename(run / "other.xml")
    (run / "Thumbs.db").touch()
    (run / "retest").mkdir()
    (run / "retest" / "events.jsonl").touch()
    lines = [line for line in command("verify", run).output.splitlines() if "CHANGED" in line]
    assert lines == ["CHANGED: junit.xml is missing.", "CHANGED: other.xml was added."]


def test_a_record_without_its_failure_gives_no_pass(run):
    record = run / "events.jsonl"
    record.write_bytes(record.read_bytes().replace(b'"verdict":"fail"', b'"verdict":"pass"'))
    assert command("report", run).exit_code == 0
    results = results_in(run)
    assert (results["verdict"], results["error"]) == (
        "error",
        "events.jsonl was changed after the run",
    )


def test_other_line_ends_change_no_verdict(run):
    record = run / "events.jsonl"
    record.write_bytes(record.read_bytes().replace(b"\n", b"\r\n"))
    assert command("report", run).exit_code == 0
    assert (results_in(run)["verdict"], results_in(run)["error"]) == ("fail", "")


def test_a_forged_folder_is_not_that_of_the_signed_page(run, tmp_path):
    forged = rebuilt(tmp_path / "forged", events_in(run))
    result = command("verify", forged, "--hash", sha(run / "events.jsonl"))
    assert "CHANGED: events.jsonl is not the record that the signed page names" in result.output
    assert "CHANGED: the record has lost its seal" in result.output
    assert command("verify", run, "--hash", "").exit_code == 2


def test_a_run_stored_by_the_release_is_checked_as_far_as_it_can_be(tmp_path):
    with zipfile.ZipFile(Path(__file__).parents[1] / "data" / "format_1.zip") as archive:
        archive.extractall(tmp_path)
    result = command("verify", tmp_path / "run")
    assert (result.exit_code, "CHANGED" in result.output) == (4, False)
    assert "By its record: FAIL" in result.output


def test_another_process_with_another_zlib_finds_no_change(run, monkeypatch):
    compress = zlib.compress
    monkeypatch.setattr(zlib, "compress", lambda data, level: compress(data, 9))
    assert command("report", run, "--lang", "cs").exit_code == 0
    checked = subprocess.run([sys.executable, "-m", "bench", "verify", run], capture_output=True)
    assert checked.returncode == 0, checked.stdout


def test_accents_may_be_stored_in_either_form(tmp_path):
    station = altered_loop(tmp_path / "station", more="tables: {routes: závěrová.csv}")
    (station / "routes.csv").rename(station / "závěrová.csv")
    run = make_run(tmp_path / "s", {"a": THROW}, station="../station")
    (run / "tables/závěrová.csv").rename(run / "tables" / normalize("NFD", "závěrová.csv"))
    assert "CHANGED" not in command("verify", run).output


def test_a_version_that_contradicts_the_record_is_a_change(tmp_path):
    run = make_run(tmp_path / "s", {"a": THROW}, "--software", "2.14")
    (run / "protocol.yaml").write_text("format: 1\nsoftware: 2.15\n")
    result = command("verify", run)
    assert (result.exit_code, "--software 2.14" in result.output) == (1, True)
