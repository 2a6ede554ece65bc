"""report.html as plain HTML, and the files built with it."""

import csv
import hashlib
import json
import random
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest

from bench.base.csv_text import csv_lines
from bench.record.reading import Run
from bench.reports import scenarios
from bench.reports.page import html
from bench.reports.page.track import track_svg
from field_sim.layout import Station
from tests.field_sim.trains.layouts import sections
from tests.reports.runs import (
    HOSTILE,
    SPELLED_OUT,
    THROW,
    Page,
    command,
    events_in,
    first,
    make_run,
    rebuilt,
)
from tests.support.playing import ONE_POINT

DERIVED = ("report.html", "results.json", "junit.xml", "coverage.csv")


@pytest.fixture
def events(failed_run):
    return events_in(failed_run)


def after(events, anchor, *more):
    at = events.index(anchor) + 1
    events[at:at] = [{"kind": event["kind"], "t": anchor["t"], **event} for event in more]


def test_the_summary_says_what_was_tested_and_by_whom(failed_run):
    top = Page(failed_run)["top"]
    for said in (
        "Passing loop",
        "fail2 passed, 1 failed",
        "This is no evidence about a real unit",
        "planted in it on purpose: signal-stays-clear",
        "by The tester",
        "poll 200ms",
        "longest gap (s): 0.2",
        "Assumed settings were in force",
        "Signature",
        hashlib.sha256((failed_run / "events.jsonl").read_bytes()).hexdigest(),
    ):
        assert said in top
    for unsaid in ("not verified", "person's word", "not left safe", "incomplete", "Left out"):
        assert unsaid not in top


def test_every_input_file_has_its_hash(failed_run):
    page, files = Page(failed_run), Run(failed_run).heading["files"]
    assert len(files) == 6
    for path in files:
        digest = hashlib.sha256(Path(path).read_bytes()).hexdigest()
        assert digest in page["files" if path[-6:-5].isdigit() else "top"]


def test_what_weakens_a_verdict_is_said_on_the_page_that_is_signed(events, tmp_path):
    dialect = {"encoding": "hex", "states": "bits-lsb"}
    events[0].update(unit="external", defects=[], rig={"link": {"kind": "x", "dialect": dialect}})
    events[0]["left_out"] = [{"name": "Bus", "station": "Passing loop", "reason": "needs a can"}]
    first(events, "normal").update(verified=False, note="the rig has no operator")
    first(events, "result", index=1).update(verdict="inconclusive", message="unseen", by="Somebody")
    events.insert(-1, {"kind": "left", "warnings": ["S still shows line/line"]})
    top = Page(rebuilt(tmp_path / "run", events))["top"]
    for said in (
        "The unit was not left safe. S still shows line/line",
        "Dialect encoding hex, states bits-lsb",
        "Left out: 1 scenario. It needs a can.",
        "not verified before 1 scenario. the rig has no operator",
        "rest on a person's word. Somebody",
        "could not be observed or decided in 1 scenario. unseen",
        "Serial number",
    ):
        assert said.replace(" ", "") in top.replace(" ", "")
    assert "virtual" not in top


def test_a_failure_has_its_step_its_relays_and_the_station_at_that_moment(failed_run):
    page = Page(failed_run)
    assert "f0" not in page and "f2" not in page
    for said in (
        "Step 4, line 8 expect S stop within 2s",
        "Expected S stop within 2s Seen S line/stop",
        "S.ČP output",
        "SK.J input",
        "Field SK occupied PřS line/line S line/stop",
    ):
        assert said in page["f1"]
    drawn = {s["data-u"]: (s["data-f"], s["data-s"]) for s in page.having("section")[:10]}
    assert drawn["SK"] == ("occupied", "red")
    assert drawn["1K"] == ("clear", "green")
    assert drawn["2K"] == ("clear", "grey")


def test_a_polled_change_is_drawn_as_wide_as_its_bracket(failed_run):
    page = Page(failed_run)
    low, high, start, end = map(float, page.having("timing")[0]["data-axis"].split())
    widths = [float(b["width"]) * (high - low) / (end - start) for b in page.having("bracket")]
    assert any(width == pytest.approx(0.2, abs=0.005) for width in widths)
    assert max(widths) < 0.21


def test_a_tachogram_has_whichever_curves_were_recorded(events, tmp_path):
    def curves():
        page = Page(rebuilt(tmp_path / "run", events))
        return {curve["class"].split()[1] for curve in page.having("curve")}

    assert curves() == {"speed", "static", "service", "emergency"}
    for sample in (event for event in events if event["kind"] == "tachogram"):
        sample.update(permitted=sample.pop("service", None), ebi=sample.pop("emergency", None))
    assert curves() == {"speed", "static", "permitted", "ebi"}


def test_radio_messages_are_listed_beside_the_relays_of_a_failure(events, tmp_path):
    message = {"direction": "to train", "train": 1, "message": 16, "name": "Emergency stop"}
    lost = {"kind": "radio", **message, "fate": "rejected", "reason": "too old"}
    after(events, first(events, "step", text="occupy SK"), lost)
    card = Page(rebuilt(tmp_path / "run", events))["f1"]
    assert "to train 1: 16 Emergency stop; rejected; too old" in card
    assert "inputs: SK.J = 0" in card


def test_beyond_the_first_failures_only_the_figures_are_left_to_the_viewer(
    events, tmp_path, monkeypatch
):
    monkeypatch.setattr(html, "DRAWN_IN_PLACE", 0)
    page = Page(rebuilt(tmp_path / "run", events))
    assert "Expected S stop within 2s" in page["f1"]
    assert not page.having("timing")


def test_the_files_are_a_function_of_the_record_alone(failed_run, events, tmp_path):
    again = rebuilt(tmp_path / "elsewhere", events, sealed=True)
    for name in DERIVED:
        assert (again / name).read_bytes() == (failed_run / name).read_bytes()


def test_a_long_scenario_is_read_in_pieces_to_the_same_result(
    failed_run, events, tmp_path, monkeypatch
):
    monkeypatch.setattr(scenarios, "MOST_BYTES", 700)
    again = rebuilt(tmp_path / "run", events)
    for name in DERIVED[1:]:
        assert (again / name).read_bytes() == (failed_run / name).read_bytes()
    assert "Expected S stop within 2s" in Page(again)["f1"]


def test_a_killed_run_is_no_pass_and_a_resumed_one_says_so(events, tmp_path):
    cut = events.index(first(events, "result", index=1))
    page = Page(rebuilt(tmp_path / "run", events[:cut], '{"kind":"result","t":5'))
    assert "error0 passed, 0 failed, 3 in error" in page["top"]
    assert "This run is incomplete: the run was killed" in page["top"]
    assert "2 scenarios did not run" in page["top"]
    assert "the run ended before this did" in page["f0"]

    resume = {"kind": "resume", **{key: events[0][key] for key in ("tool", "rig")}}
    resume.update(started="2030-01-02T03:04:05+00:00", tester="The next", files={"rig": "ab12"})
    again = events[events.index(first(events, "scenario")) :]
    page = Page(rebuilt(tmp_path / "run", [*events[:cut], resume, *again]))
    assert "resumed 2030-01-02 03:04:05+00:00, by The next" in page["top"]
    assert "rig, as resumed ab12" in page["top"]
    assert "2 passed, 1 failed" in page["top"] and "f0" not in page
    results = json.loads((tmp_path / "run" / "results.json").read_bytes())
    assert [entry["tester"] for entry in results["resumes"]] == ["The next"]


def test_an_empty_run_is_no_pass(events, tmp_path):
    heading = {**events[0], "plan": [], "files": {}}
    page = Page(rebuilt(tmp_path / "run", [heading, events[-1]]))
    assert "inconclusivenothing was run" in page["top"]


def test_no_lost_line_stops_the_report_or_turns_the_failure_into_a_pass(events, tmp_path):
    events = events[: events.index(first(events, "scenario", index=2))] + events[-1:]
    events[0]["plan"].pop()
    rng = random.Random(1)
    for _ in range(12):
        kept = [events[0], *(event for event in events[1:] if rng.random() < 0.8)]
        results = rebuilt(tmp_path / "run", kept) / "results.json"
        assert json.loads(results.read_bytes())["scenarios"][1]["verdict"] != "pass"


def test_a_station_without_topology_is_told_in_words(tmp_path):
    station = shutil.copytree(ONE_POINT, tmp_path / "station")
    bare = ["format: 1", "name: Bare", "line_speed: 80", "sections: {A: 9, B: 9, C: 9, V1K: 9}"]
    bare.append("points: {V1: {section: V1K}}")
    (station / "station.yaml").write_text("\n".join(bare), encoding="utf-8")
    page = Page(make_run(tmp_path, {"stuck": ["fault V1 stuck", *THROW]}, station=station))
    assert page.having("timing") and not page.having("track")
    assert "Alarms V1 not-moving" in page["f0"]
    assert "no topology" in page["stations"]


def test_of_a_wide_station_a_failure_shows_the_part_about_it():
    names = [f"T{number}" for number in range(40)]
    station = Station("wide", 80, sections(dict.fromkeys(names, 500)), tracks=(tuple(names),))
    drawn = ElementTree.fromstring(track_svg(station, focus=["T35"]))
    left, _, width, _ = map(float, drawn.get("viewBox").split())
    shown = {t.text for t in drawn.iter("text") if left < float(t.get("x")) < left + width}
    assert {"T34", "T35", "T36"} <= shown and len(shown) < 15


def test_text_stays_text_in_every_file(failed_run):
    page = Page(failed_run)
    assert SPELLED_OUT in page["scenarios"] and SPELLED_OUT in page["trains"]
    assert "img" not in {tag for tag, _ in page.tags}
    assert json.loads((failed_run / "results.json").read_bytes())["scenarios"][2]["name"] == HOSTILE
    cases = ElementTree.parse(failed_run / "junit.xml").iter("testcase")
    assert [case.get("name") for case in cases][2] == SPELLED_OUT


def test_a_csv_cell_is_never_a_formula():
    row = [HOSTILE, " @SUM(A1)", "-2", -2, 'a,"b"\nc', None]
    assert next(csv.reader(csv_lines([row]))) == [
        *(f"'{SPELLED_OUT}", "' @SUM(A1)", "'-2", "-2", 'a,"b"\\nc', "")
    ]


def test_a_campaign_has_its_matrix_its_hazards_apart_and_its_csv(events, tmp_path):
    events[0]["command"] = "campaign"
    for index, fault in enumerate(("V1 slow", "SK flicker")):
        scenario = first(events, "scenario", index=index)
        scenario["tags"] = ["campaign", "state:clear", "route:S-1K"]
        first(events, "step", text=scenario["steps"][0]["text"])["text"] = f"fault {fault}"
    after(events, first(events, "step"), {"kind": "hazard", "message": "V1 reads plus"})
    folder = rebuilt(tmp_path / "run", events)
    shown = Page(folder)["campaign"].replace(" ", "")
    assert "FaultclearV1slow✓S-1K▲SKflicker✗S-1K" in shown
    assert "Hazard1V1slowclearS-1KV1readsplus" in shown
    with (folder / "campaign.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = [(row["fault"], row["verdict"], row["evidence"]) for row in csv.DictReader(file)]
    assert rows == [("V1 slow", "pass", "report.html#s0"), ("SK flicker", "fail", "report.html#s1")]


def test_report_rebuilds_what_was_deleted(failed_run, events, tmp_path):
    folder = rebuilt(tmp_path / "run", events)
    for name in DERIVED:
        (folder / name).unlink()
    assert command("report", folder).exit_code == 0
    assert {path.name for path in folder.iterdir()} == {*DERIVED, "events.jsonl", "SHA256SUMS"}
