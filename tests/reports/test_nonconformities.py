"""What the signer reads: few entries, the worst first, in the railway's terms."""

from xml.etree import ElementTree

import pytest

from bench.reports.failures import failures_of
from tests.support.playing import bench, play, results_in, station
from tests.support.practices import BAREST_DESK
from tests.support.suites import declaring, listed, on_new_units, suite
from tests.support.telling import left_of_results


def found(*tags, source=None, **rig):
    return listed(on_new_units(suite(source or station("passing_loop"), *tags), **rig))


@pytest.mark.parametrize(
    ("defect", "tag", "kind", "text"),
    [
        ("throw-while-locked", "S-1K", "safety", "V2 was thrown while S-1K was clear"),
        ("wrong-lie-accepted", "S-2K", "safety", "S-2K cleared with V2 not detected in minus"),
        ("throw-ignored", "V1", "function", "V1 was not thrown"),
        ("no-start-alarm", "V1", "indication", "V1 did not have the right alarms"),
    ],
)
def test_one_error_is_at_most_three_entries_and_the_first_names_it(defect, tag, kind, text):
    entries = found(tag, defects=[defect])
    assert 1 <= len(entries) <= 3
    assert (entries[0].kind, entries[0].text[: len(text)]) == (kind, text)


def test_a_crossing_that_does_not_open_is_named_before_its_route():
    source = station("junction")
    route = next(r for r in source.station.routes.values() if r.crossings)
    results = list(on_new_units(suite(source, route.name), defects=["crossing-never-opens"]))
    texts = [f.text for r in results for f in failures_of(r) if "did not open" in f.text]
    assert f"{route.crossings[0]} ({route.name}) did not open" in [t.split(":")[0] for t in texts]
    assert not left_of_results(source.station, results)


def test_the_depth_table_finds_a_unit_that_does_not_mind_how_a_point_lies():
    scenarios = suite(station("passing_loop"), "entries", depth="table")
    [first, *_] = listed(on_new_units(scenarios, defects=["wrong-lie-accepted"]))
    assert (first.kind, first.requirement) == ("safety", "route-points")


@pytest.mark.parametrize("defect", ["conflict-after-entry", "throw-in-cancel-delay"])
def test_a_danger_is_found_with_a_desk_that_tells_nothing(defect):
    scenarios = suite(declaring("passing_loop", *BAREST_DESK), "S-1K")
    results = on_new_units(scenarios, defects=[defect])
    assert any(entry.kind == "safety" for result in results for entry in listed([result]))


def test_a_way_that_is_not_declared_is_no_danger_and_its_setting_is_named():
    unit = declaring("passing_loop", "holds points to the end").station
    [entry] = found("L1-TS", unit_station=unit)
    assert entry.kind == "function"
    assert "`point_release`" in entry.text


def test_a_screen_that_shows_a_position_which_is_not_detected_is_misleading():
    steps = "fault V1 no-detection\nexpect screen V1 unknown and alarm V1 within 2s"
    unit = declaring("passing_loop", "no alarms").station
    [entry] = listed([play(steps, unit_station=unit, defects=["keeps-position"])])
    assert (entry.kind, entry.misleading) == ("indication", True)


@pytest.mark.parametrize(
    ("step", "kind"),
    [
        ("expect V1 minus within 1s", "function"),
        ("expect screen SK red within 1s", "indication"),
        ("expect V1 minus within 1s as safety", "safety"),
    ],
)
def test_the_class_of_a_step_that_is_written_by_hand(step, kind):
    assert [entry.kind for entry in listed([play(step)])] == [kind]


def test_every_output_has_the_entry_and_says_what_was_not_tested(tmp_path):
    assert bench("generate", "passing_loop", "--depth", "table", "--out", tmp_path).returncode == 0
    out, text = tmp_path / "run", "S-1K stayed clear with V2K occupied"
    options = ("--tag", "S-1K", "--defect", "no-supervision", "--out", out)
    done = bench("run", tmp_path / "routes", *options)
    results, junit = results_in(out), ElementTree.parse(out / "junit.xml")
    first = results["nonconformities"][0]
    assert (done.returncode, first["class"], first["about"]) == (1, "safety", ["S-1K", "V2K"])
    assert (first["text"], first["scenarios"]) == (text, [0])
    page = (out / "report.html").read_text(encoding="utf-8")
    assert all(
        text in each for each in (done.stdout, page, junit.find(".//failure").get("message"))
    )
    gaps = {gap["requirement"]: gap["why"] for gap in results["not_tested"]}
    assert "NUZ is not given" in gaps["emergency-release"]
    assert "NUZ is not given" in page and "at the depth table" in page
    assert len(results["left_out"]) == len(junit.findall(".//skipped")) == 11
