"""Dangers that come before, between and after the scenarios."""

from xml.etree import ElementTree

from bench.rigs.simulated import SimulatedRig
from tests.support.playing import bench, play, results_in, scenario, write_scenario
from tests.support.suites import dangers, on_one_unit

LOOP = "passing_loop"


def test_a_new_unit_that_starts_with_a_signal_clear_is_unsafe():
    result = play("expect S stop for 3s", defects=["green-at-power-up"])
    assert next(dangers([result])).requirement.name == "route-asked"


def test_a_unit_that_is_taken_over_so_is_a_finding_on_the_signed_page(tmp_path, served):
    rig, _ = served(LOOP, "--defect", "green-at-power-up", operator="none")
    file = write_scenario(tmp_path / "s.yaml", "expect V1 plus", LOOP)
    bench("run", file, "--rig", rig, "--out", tmp_path / "run")
    assert any(
        text.startswith("S was not at stop") for text in results_in(tmp_path / "run")["found"]
    )
    assert "not at rest when" in (tmp_path / "run" / "report.html").read_text(encoding="utf-8")


def test_a_signal_that_clears_between_two_scenarios_fails_the_second():
    first = scenario("operator S-1K SET\nexpect S proceed\noperator L-1K SET\nexpect refused")
    rig = SimulatedRig(defects=["stored-route"])
    results, _ = on_one_unit([first, scenario("expect L stop for 1s")], rig)
    assert [result.verdict for result in results] == ["pass", "fail"]
    assert next(dangers(results)).text.startswith("L cleared")


def test_a_signal_that_is_left_clear_into_occupied_track_fails_the_run(tmp_path):
    file = write_scenario(tmp_path / "s.yaml", "operator S-1K SET\nexpect S proceed", LOOP)
    defects = ("--defect", "stuj-ignored", "--defect", "signal-stays-clear")
    done = bench("run", file, "--real-time", *defects, "--out", tmp_path / "run")
    assert done.returncode == 1
    assert results_in(tmp_path / "run")["nonconformities"][0]["class"] == "safety"
    assert len(ElementTree.parse(tmp_path / "run" / "junit.xml").findall(".//failure")) == 1


def test_the_run_stops_when_three_scenarios_running_cannot_start(tmp_path, served):
    rig, _ = served(LOOP, operator="prompt")
    for number in range(5):
        write_scenario(tmp_path / "s" / f"{number}.yaml", "expect V1 plus", LOOP)
    done = bench("run", tmp_path / "s", "--rig", rig, "--out", tmp_path / "run", input="no\n" * 5)
    assert (done.returncode, done.stderr.count("Is it normal now?")) == (3, 3)
    assert "3 scenarios running could not start" in done.stderr
