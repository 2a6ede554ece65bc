"""`run`, in simulated time."""

import json
import sys
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

from bench.cli.main import cli
from tests.reports.runs import files_in
from tests.support.playing import ONE_POINT, results_in, verdicts_in, write_scenario

STEPS = {
    "pass": "operator V1 S-\nexpect V1 minus",
    "fail": "expect V1 minus within 1s",
    "error": "operator V1 THROW\nexpect V1 plus",
    "inconclusive": "link cut\nexpect V1 plus",
}


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*arguments):
    return CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)


def suite(folder, *verdicts):
    for number, verdict in enumerate(verdicts):
        write_scenario(folder / "s" / f"{number}.yaml", STEPS[verdict])
    return folder / "s"


@pytest.mark.parametrize(
    ("verdicts", "code"),
    [
        (["pass", "pass"], 0),
        (["pass", "inconclusive"], 4),
        (["error", "inconclusive", "pass"], 3),
        (["inconclusive", "error", "fail"], 1),
    ],
)
def test_exit_codes_and_junit_agree(tmp_path, verdicts, code):
    assert run("run", suite(tmp_path, *verdicts), "--out", "run").exit_code == code
    assert verdicts_in(tmp_path / "run") == verdicts
    cases = ElementTree.parse("run/junit.xml").iter("testcase")
    tags = {"pass": [], "fail": ["failure"], "error": ["error"], "inconclusive": ["error"]}
    assert [[child.tag for child in case] for case in cases] == [tags[v] for v in verdicts]


def test_results_have_the_promised_shape(tmp_path):
    done = run("run", suite(tmp_path, "pass"))
    (folder,) = (tmp_path / "reports").iterdir()
    assert f"{folder.name}/report.html" in done.stdout.replace("\\", "/")
    results = results_in(folder)
    assert (results["format"], results["unit"]) == (1, "virtual")
    step = results["scenarios"][0]["steps"][1]
    assert (step["text"], step["verdict"]) == ("expect V1 minus", "pass")
    assert step["measured"]["earliest"] < 1.1 < step["measured"]["latest"]


def test_stopping_at_the_first_failure_passes_nothing_after_it(tmp_path):
    assert run("run", suite(tmp_path, "fail", "pass"), "-x", "--out", "run").exit_code == 1
    assert verdicts_in(tmp_path / "run") == ["fail", "inconclusive"]


def test_every_fault_in_every_file_is_reported_and_nothing_runs(tmp_path):
    write_scenario(tmp_path / "s" / "a.yaml", "operator V2 S-\nwait 1s\nexpect V1 minsu")
    write_scenario(tmp_path / "s" / "b.yaml", "wait 1s", "nowhere")
    write_scenario(tmp_path / "s" / "c.yaml", "wait: 1s")
    done = run("run", "s")
    assert done.exit_code == 2
    places = [line.partition(": ")[0][2:] for line in done.stderr.splitlines()]
    assert places == ["a.yaml:5", "a.yaml:7", "b.yaml:3", "c.yaml:5"]
    assert not (tmp_path / "reports").exists()


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--tag", "nothing"], "no scenario has the tag"),
        (["--defect", "no-runon"], "Did you mean no-run-on?"),
        (["--rig", "rig.yaml", "--real-time"], "--real-time is for the virtual unit"),
        (["--rig", "missing.yaml"], "missing.yaml"),
        (["--real-time", "--jobs", "2"], "--jobs is for simulated time"),
        (["--resume"], "there is no run"),
    ],
)
def test_bad_usage(tmp_path, options, said):
    done = run("run", suite(tmp_path, "pass"), *options)
    assert (done.exit_code, said in done.stderr) == (2, True), done.stderr


def test_an_empty_folder_is_nothing_to_run(tmp_path):
    assert run("run", tmp_path).exit_code == 2


def test_a_rig_with_no_dialect_or_host_is_refused(tmp_path):
    text = "format: 1\nwithn: 2s\nlink: {kind: simcan, port: 5020}\noperator: promt\n"
    (tmp_path / "rig.yaml").write_text(text, encoding="utf-8")
    done = run("check", "rig.yaml")
    assert done.exit_code == 2
    for said in ("Did you mean within?", "host", "dialect", "Did you mean prompt?"):
        assert said in done.output


def test_a_run_is_never_overwritten(tmp_path):
    run("run", suite(tmp_path, "fail"), "--out", "run")
    before = files_in(tmp_path / "run")
    assert run("run", suite(tmp_path, "pass"), "--out", "run").exit_code == 2
    assert files_in(tmp_path / "run") == before


def test_reports_come_from_the_record_alone(tmp_path):
    run("run", suite(tmp_path, "pass", "fail"), "--out", "run")
    derived = [file for file in (tmp_path / "run").glob("*.*") if file.name != "events.jsonl"]
    before = [file.read_bytes() for file in derived]
    for file in (*derived, *(tmp_path / "s").iterdir()):
        file.unlink()
    assert run("report", "run").exit_code == 0
    assert [file.read_bytes() for file in derived] == before


def test_no_part_of_a_record_passes(tmp_path):
    run("run", suite(tmp_path, "pass"), "--out", "run")
    record = tmp_path / "run" / "events.jsonl"
    whole = record.read_bytes()
    ends = [i + 1 for i, byte in enumerate(whole) if byte == ord("\n")]
    for cut in (*ends[:-1:3], *(end - 5 for end in ends[1::3])):
        record.write_bytes(whole[:cut])
        assert run("report", "run").exit_code == 0
        assert results_in(record.parent)["verdict"] == "error"
    record.write_bytes(b"not a record\n")
    assert run("report", "run").exit_code == 2


def test_users_text_stays_text(tmp_path):
    name = "\x1b[2J[bold]<script>alert(1)</script> & \x00 ]]> Ž"
    write_scenario(tmp_path / "s.yaml", STEPS["fail"], ONE_POINT, json.dumps(name))
    done = run("run", "s.yaml", "--out", "run")
    assert "\\x1b[2J[bold]<script>" in done.stdout
    assert results_in(tmp_path / "run")["scenarios"][0]["name"] == name
    assert next(ElementTree.parse("run/junit.xml").iter("testcase")).get("name").endswith("]]> Ž")
    assert "<script>alert" not in (tmp_path / "run" / "report.html").read_text(encoding="utf-8")


def test_resuming_keeps_a_failure_that_a_kill_cut_short(tmp_path):
    run("run", suite(tmp_path, "fail"), "--out", "run")
    record = tmp_path / "run" / "events.jsonl"
    text = record.read_text(encoding="utf-8")
    record.write_text(text[: text.index('{"kind":"verdict"')], encoding="utf-8")
    assert run("run", "--resume", "run").exit_code == 1
    assert record.read_text(encoding="utf-8").count('{"kind":"scenario"') == 1


@pytest.mark.skipif(sys.platform == "win32", reason="making a link there needs a privilege")
def test_no_scenario_in_a_folder_is_passed_over(tmp_path):
    write_scenario(tmp_path / "elsewhere" / "a.yaml", STEPS["fail"])
    write_scenario(tmp_path / "s" / "b.yaml.txt", STEPS["fail"])
    (tmp_path / "s" / "linked").symlink_to(tmp_path / "elsewhere")
    (tmp_path / "s" / "loop").symlink_to(tmp_path / "s")
    run("run", "s", "--out", "run")
    assert verdicts_in(tmp_path / "run") == ["fail", "fail"]


def test_a_scenario_that_expects_nothing_is_pointed_out(tmp_path):
    done = run("run", write_scenario(tmp_path / "s.yaml", "operator V1 S-"), "--out", "run")
    assert "expects nothing" in done.stderr
    assert "no expectation" in (tmp_path / "run" / "report.html").read_text(encoding="utf-8")
