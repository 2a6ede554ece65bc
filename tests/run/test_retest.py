"""A retest plays what did not pass, and its reports stand for the whole acceptance."""

import shutil
from pathlib import Path

import pytest

from tests.reports.runs import (
    ROUTE,
    THROW,
    Page,
    command,
    events_in,
    files_in,
    make_run,
    protocol_of,
    rebuilt,
    results_in,
)
from tests.support.stations import altered_loop

DEFECT = ("--defect", "signal-stays-clear")


@pytest.fixture
def first(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    scenarios = {"throws": THROW, "drops": ROUTE}
    return make_run(tmp_path / "s", scenarios, *DEFECT, "--tester", "One", "--software", "2.14")


def played(folder):
    return [event["name"] for event in events_in(Path(folder)) if event["kind"] == "scenario"]


def courses(folder):
    scenarios = results_in(Path(folder))["scenarios"]
    return [[(each["attempt"], each["verdict"]) for each in s["attempts"]] for s in scenarios]


def test_each_attempt_is_kept_and_shown(first):
    before = files_in(first)
    again = command("run", "--retest", first, "--out", "2", *DEFECT, "--tester", "Two")
    mended = ("--reason", "New data", "--software", "2.15", "--tester", "Three")
    last = command("run", "--retest", "2", "--out", "3", *mended)
    assert (again.exit_code, last.exit_code, files_in(first)) == (1, 0, before)
    assert played("2") == played("3") == ["drops"]
    assert "--since" in last.output and "--all" in last.output
    for gone in (first, "2"):
        shutil.rmtree(gone)
    text = " ".join(protocol_of(Path("3")))
    assert courses("3") == [[(1, "pass")], [(1, "fail"), (2, "fail"), (3, "pass")]]
    for said in ("by One", "by Two", "by Three", "New data", "1: fail → 2: fail → 3: pass"):
        assert said in text
    assert "1 pass of attempt 1 is as of an earlier version: the software 2.14" in text
    assert "route-supervised" in text and "passed in attempt 3" in text
    assert "1 pass as of an earlier version" in Page("3")["top"]
    assert command("verify", "3").exit_code == 0
    assert command("run", "--retest", "3", "--out", "4").exit_code == 2
    assert command("run", "--retest", "3", "--out", "4", "--all").exit_code == 0
    assert played("4") == ["throws", "drops"] and "earlier version" not in Page("4")["top"]


def test_an_earlier_entry_keeps_each_of_its_cases(tmp_path, monkeypatch):
    """Two routes may break one requirement for two reasons, and both are history."""
    monkeypatch.chdir(tmp_path)
    other = ["operator L-2K SET", "expect L proceed", "occupy LK1", "expect L stop within 2s"]
    first = make_run(tmp_path / "s", {"drops": ROUTE, "other": other}, *DEFECT)
    [entry] = results_in(first)["nonconformities"]
    assert "L-2K" not in entry["text"]
    assert command("run", "--retest", first, "--out", "2").exit_code == 0
    for text in (" ".join(protocol_of(Path("2"))), Page("2")["top"]):
        assert "L-2K stayed clear with LK1 occupied" in text


def test_without_the_earlier_record_nothing_is_taken_over(first):
    command("run", "--retest", first, "--out", "2")
    record = Path("2/earlier/1/events.jsonl")
    record.write_bytes(record.read_bytes().replace(b'"fail"', b'"pass"'))
    command("report", "2")
    assert results_in(Path("2"))["verdict"] == "error"
    assert command("verify", "2").exit_code == 1
    assert command("run", "--retest", "2", "--out", "3").exit_code == 2


def test_a_failure_stands_if_its_scenario_has_gone(first):
    (first.parent / "1.yaml").rename("gone.txt")
    only = ("run", first.parent / "0.yaml", "--retest", first, "--out", "2")
    assert "not among these scenarios: drops" in command(*only).output
    assert command(*only, "--all").exit_code == 1
    assert courses("2") == [[(1, "pass"), (2, "pass")], [(1, "fail")]]


def test_a_safety_failure_is_not_put_right_by_other_steps(first):
    file = first.parent / "1.yaml"
    whole = file.read_text()
    file.write_text(whole.split("  - occupy")[0])
    result = command("run", "--retest", first, "--out", "2", *DEFECT)
    assert (result.exit_code, "only with other steps" in result.output) == (4, True)
    assert "but with other steps" in Page("2")["top"]
    assert "<error" in Path("2/junit.xml").read_text(encoding="utf-8")
    file.write_text(whole)
    assert command("run", "--retest", "2", "--out", "3").exit_code == 0


def test_another_failure_that_passes_with_other_steps_is_pointed_out(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    first = make_run(tmp_path / "s", {"slip": ["expect V1 minus"]})
    file = first.parent / "0.yaml"
    file.write_text(file.read_text().replace("minus", "plus"))
    assert command("run", "--retest", first, "--out", "2").exit_code == 0
    assert "with scenarios changed since they failed" in Page("2")["top"]


def test_a_failed_retest_does_not_drop_out_if_the_first_run_is_named_again(first):
    command("run", "--retest", first, "--out", "2", *DEFECT)
    assert "Going on from" in command("run", "--retest", first, "--out", "3").output
    assert courses("3")[1] == [(1, "fail"), (2, "fail"), (3, "pass")]


def test_a_failure_that_went_by_itself_is_pointed_out(first):
    """As if the record were of a unit with no defect that anyone knows of."""
    events = events_in(first)
    events[0]["defects"] = []
    rebuilt(Path("1"), events)
    result = command("run", "--retest", "1", "--out", "2", "--software", "2.14")
    assert "no change and no reason" in result.output
    result = command("run", "--retest", "1", "--out", "3", "--reason", "A plug was loose")
    assert "no change and no reason" not in result.output


def test_tests_generated_for_another_table_never_pass(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    station = altered_loop(tmp_path / "station")
    generate = ("generate", station, "--depth", "table", "--out", "g")
    command(*generate)
    assert command("run", "g", "--tag", "S-2K", "--out", "1").exit_code == 0
    assert "only a selection was run" in Page("1")["top"]
    altered_loop(station, ("SK V2K 2K,,,L-2K,TS", "SK V2K 2K,,,L-2K,TS TS0"))
    for options in (("g", "--tag", "S-2K", "--out", "2"), ("--retest", "1", "--all", "--out", "3")):
        result = command("run", *options)
        assert (result.exit_code, "generate them again" in result.output) == (4, True)
    command(*generate)
    assert command("run", "--retest", "3", "--out", "4").exit_code == 0


def test_a_physical_unit_is_not_retested_on_a_stand_in(first):
    record, lines = first / "events.jsonl", (first / "events.jsonl").read_text().splitlines()
    physical = lines[0].replace('"unit":"virtual"', '"unit":"external"')
    record.write_text("\n".join([physical, *lines[1:-1], '{"kind":"end","error":""}', ""]))
    result = command("run", "--retest", first, "--out", "2")
    assert (result.exit_code, "ran on the external unit" in result.output) == (2, True)


def test_an_interrupted_retest_goes_on(first):
    command("run", "--retest", first, "--out", "2")
    record = Path("2/events.jsonl")
    record.write_bytes(b"".join(record.read_bytes().splitlines(True)[:5]))
    assert command("run", "--resume", "2").exit_code == 0
    assert played("2") == ["drops", "drops"]
    assert courses("2") == [[(1, "pass")], [(1, "fail"), (2, "pass")]]
    assert command("verify", "2").exit_code == 0


def test_a_campaign_is_retested_by_its_own_command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cases = ("campaign", "passing_loop", "--element", "V1", "--state", "idle")
    assert command(*cases, "--out", "1", "--defect", "keeps-position").exit_code == 1
    assert "`campaign --retest`" in command("run", "--retest", "1").output
    assert command(*cases[:2], "--retest", "1", "--out", "2").exit_code == 0
    failed = [s["name"] for s in results_in(Path("1"))["scenarios"] if s["verdict"] != "pass"]
    assert played("2") == failed != played("1")
    assert "Fault campaign" in " ".join(protocol_of(Path("2")))


def test_passes_by_another_table_count_only_once_the_alteration_is_tested(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    station = altered_loop(tmp_path / "station")
    other = ["operator S-2K SET", "expect S proceed within 16s"]
    scenarios = {"other": other, "drops": ROUTE}
    first = make_run(tmp_path / "s", scenarios, *DEFECT, station="../station")

    def entry(folder):
        entries = results_in(Path(folder))["coverage"][0]["entries"]
        return next(e["result"] for e in entries if (e["route"], e["entry"]) == ("S-2K", "V2-"))

    assert entry(first) == "passed"
    altered_loop(station, ("SK V2K 2K,,,L-2K,TS", "SK V2K 2K,,,L-2K,TS TS0"))
    result = command("run", "--retest", first, "--out", "2")
    old = Path("2/earlier/1/tables")
    assert (result.exit_code, f"--since {old} " in result.output, entry("2")) == (
        4,
        True,
        "unchecked",
    )
    assert "<error" in Path("2/junit.xml").read_text(encoding="utf-8")
    command("generate", station, "--since", old, "--depth", "table", "--out", "since")
    assert command("run", "since/routes", "--retest", "2", "--out", "part").exit_code == 4
    assert command("run", "since", "--retest", "part", "--out", "3").exit_code == 0
    assert "as of an earlier version: the tables" in Page("3")["top"]
