"""One process, in simulated time."""

from pathlib import Path

import pytest

import bench.pytest_plugin.player  # noqa: F401  (pytester would unload what a run imports)
from bench.base.bundled import SCENARIOS
from bench.record.reading import Run
from bench.rigs.simulated import SimulatedRig
from bench.run.scenarios import load_suite
from bench.run.simulation import simulate
from tests.pytest_plugin.support import HEAD, OPTIONS, THROW, events, run_pytest, verdicts
from tests.support.playing import ONE_POINT, write_scenario

pytest_plugins = ["pytester"]


def run(pytester, *arguments):
    return pytester.runpytest_inprocess(*OPTIONS, "--strict-markers", *arguments)


def tagged(path, tags, steps=THROW):
    with write_scenario(path, steps).open("a", encoding="utf-8") as file:
        file.write(f"tags: {tags}\n")


def test_a_project_that_does_not_use_it_imports_nothing_and_gets_no_folder(tmp_path):
    (tmp_path / "azure.yml").write_text("steps:\n  - script: make\n", encoding="utf-8")
    (tmp_path / "weather.yaml").write_text("format: csv\nstation: Brno\n", encoding="utf-8")
    (tmp_path / "test_own.py").write_text(
        "import sys\n"
        "def test_own():\n"
        "    ours = {m for m in sys.modules if m.split('.')[0] in ('bench', 'field_sim')}\n"
        "    assert ours == {'bench', 'bench._version', 'bench.pytest_plugin'}\n",
        encoding="utf-8",
    )
    code, output = run_pytest(tmp_path)
    assert (code, "collected 1 item" in output) == (0, True), output
    assert not (tmp_path / "out").exists()


def test_a_scenario_file_gives_the_events_that_run_gives(pytester):
    path = write_scenario(pytester.path / "throw.yaml", THROW)
    path.write_text(path.read_text(encoding="utf-8"), encoding="utf-16")
    (pytester.path / "station.yaml").write_bytes((ONE_POINT / "station.yaml").read_bytes())
    run(pytester, "--k2002-seed=7", "--k2002-tester=T").assert_outcomes(passed=1)
    expected = []
    (scenario,) = load_suite([path.relative_to(pytester.path)]).scenarios
    simulate(scenario, SimulatedRig(), expected.append, seed=7)
    first, _station, *recorded, last = events(pytester.path)
    assert [e["kind"] for e in recorded] == [e["kind"] for e in expected]
    assert [e["t"] for e in recorded] == [e["t"] for e in expected]
    assert (first["seed"], first["tester"], last["kind"], last["error"]) == (7, "T", "end", "")


@pytest.mark.parametrize("choice", [("-m", "výhybky and not slow"), ("-k", "skip")])
def test_tags_select_and_the_report_names_the_rest(pytester, choice):
    tagged(pytester.path / "a.yaml", "[výhybky, skip, 'a:b']")
    tagged(pytester.path / "b.yaml", "[výhybky, slow]")
    run(pytester, *choice).assert_outcomes(passed=1, deselected=1)
    assert verdicts(pytester.path) == {"a": "pass"}
    (entry,) = Run(pytester.path / "out").heading["left_out"]
    assert (entry["name"], entry["reason"]) == ("b", "was deselected")


WAYS_TO_GO_WRONG = """
@pytest.fixture
def breaks_before(): raise OSError("no")
@pytest.fixture
def breaks_after():
    yield
    raise OSError("no")
@pytest.fixture
def steps_after(k2002):
    yield
    k2002("expect V1 minus")

def test_pass(k2002):
    assert k2002.read("V1") == "plus"
    outcome = k2002("operator V1 S-", "expect V1 minus within 5s")
    assert 1 <= outcome.measured.latest < 2
    k2002("wait 1s")
    assert (k2002.read("V1.KP"), k2002.read("V1.KM")) == (0, 1)
def test_fail_step(k2002):
    k2002("expect V1 minus within 1s")
    Path("went on").touch()
def test_fail_assert(k2002): assert k2002.read("V1") == "minus"
def test_fail_swallowed(k2002):
    with pytest.raises(BaseException): k2002("expect V1 minus within 1s")
@pytest.mark.xfail
def test_fail_xfail(k2002): k2002("expect V1 minus within 1s")
def test_error_exception(k2002): 1 / 0
def test_error_swallowed_typo(k2002):
    with pytest.raises(BaseException): k2002("expect V9 plus")
def test_error_no_step(k2002): k2002("")
def test_error_unknown_name(k2002): assert k2002.read("V1.XX") != 1
def test_error_setup(breaks_before, k2002): pass
def test_error_teardown(breaks_after, k2002): pass
def test_error_step_in_teardown(steps_after): pass
def test_inconclusive_skip(k2002): pytest.skip("later")
def test_inconclusive_finding(k2002): k2002._unit.session.link_doubted("a doubt")
@pytest.mark.skip(reason="no such point yet")
def test_left_out(k2002): pass
"""


def test_pytest_and_the_report_agree_on_every_way_to_go_wrong(pytester):
    pytester.makepyfile(test_ways=HEAD + WAYS_TO_GO_WRONG)
    result = run(pytester)
    found = verdicts(pytester.path)
    assert len(found) == 14
    assert found == {name: name.split("_")[1] for name in found}
    reports = result.reprec.getreports("pytest_runtest_logreport")
    assert {r.head_line for r in reports if r.failed} == found.keys() - {"test_pass"}
    assert [r.head_line for r in reports if r.skipped] == ["test_left_out"]
    assert not (pytester.path / "went on").exists()
    result.stdout.fnmatch_lines(["test_ways.py:2?: expect V1 minus within 1s", "*V9*V1*"])
    result.stdout.fnmatch_lines(["Left out: 1, as each was skipped (no such point yet)."])


def test_a_monitor_fails_a_python_test_whose_last_step_passed(pytester):
    steps = "k2002('occupy V1K', 'wait 3s', 'operator V1 S-')"
    pytester.makepyfile(test_it=f"{HEAD}\ndef test_it(k2002): {steps}")
    run(pytester, "--k2002-defect=throw-under-train").assert_outcomes(failed=1)
    (result,) = Run(pytester.path / "out").results()
    assert [step["verdict"] for step in result.steps] == ["pass"] * 3
    assert result.verdict == "fail"
    assert result.findings


@pytest.mark.parametrize(
    ("first", "option", "verdict"),
    [("assert 0", "-x", "inconclusive"), ("pytest.exit('enough', 0)", "-q", "error")],
)
def test_a_test_that_never_ran_is_no_pass(pytester, first, option, verdict):
    pytester.makepyfile(test_it=f"{HEAD}\ndef test_a(k2002): {first}\ndef test_b(k2002): pass")
    assert run(pytester, option).ret == 1
    assert verdicts(pytester.path)["test_b"] == verdict


def test_the_example_in_the_manual_passes(pytester):
    manual = (Path(__file__).parents[2] / "docs" / "pytest.md").read_text(encoding="utf-8")
    pytester.makepyfile(test_it=manual.split("```python\n")[1].split("```")[0])
    run(pytester).assert_outcomes(passed=2)


def test_a_second_try_does_not_hide_the_first(pytester):
    pytester.makeconftest(
        "from _pytest.runner import runtestprotocol\n"
        "def pytest_runtest_protocol(item):\n"
        "    runtestprotocol(item, log=False)\n"
    )
    body = "first = not Path('x').exists(); Path('x').touch(); assert not first"
    pytester.makepyfile(test_it=f"{HEAD}\ndef test_it(k2002): {body}")
    assert run(pytester).ret == 1
    assert [r.verdict for r in Run(pytester.path / "out").results()] == ["fail", "pass"]


@pytest.mark.parametrize(("link", "passed"), [("simcan", 1), ("can", 3)])
def test_what_needs_another_link_is_skipped_with_the_reason(pytester, link, passed):
    silent = SCENARIOS / "cassettes" / "01_silent_inputs.yaml"
    (pytester.path / "silent.yaml").write_bytes(silent.read_bytes())
    tests = "def test_a(k2002): pass\n@pytest.mark.k2002(link='can')\ndef test_b(k2002): pass"
    pytester.makepyfile(test_it=HEAD + tests)
    result = run(pytester, "-rs", f"--k2002-link={link}")
    result.assert_outcomes(passed=passed, skipped=3 - passed)
    assert ("needs a can link, and this is simcan" in result.stdout.str()) == (link == "simcan")
    assert len(Run(pytester.path / "out").heading["left_out"]) == 3 - passed


def test_a_bad_file_is_a_clear_error_and_nothing_runs(pytester):
    write_scenario(pytester.path / "good.yaml", THROW)
    write_scenario(pytester.path / "bad.yaml", "expect V2 plus")
    pytester.makefile(".yaml", misspelt="format: 1\nstation: passing_loop\nstep:\n  - wait 1s")
    result = run(pytester)
    result.assert_outcomes(errors=2)
    result.stdout.fnmatch_lines(["*bad.yaml:5: error: *V2*", "*misspelt.yaml:3: error: *"])
    assert ".py:" not in result.stdout.str()
    assert not (pytester.path / "out").exists()
    run(pytester, "--continue-on-collection-errors").assert_outcomes(passed=1, errors=2)
    assert Run(pytester.path / "out").trouble == "some tests could not be collected"


@pytest.mark.parametrize(
    ("mark", "options", "message"),
    [
        ("", [], "test_it.py:2: error: test_it names no station"),
        ("staton='x'", [], "Did you mean station?"),
        ("'nowhere'", [], "the station nowhere cannot be used"),
        ("'passing_loop'", ["--k2002-defect=throw-ignore"], "Did you mean throw-ignored?"),
        ("'passing_loop'", ["--k2002-rig=a", "--k2002-rig=b"], "Run with -n 2"),
        ("'passing_loop'", ["--k2002-rig=a", "-n2"], "each rig takes exactly one worker"),
        ("'passing_loop'", ["--k2002-rig=a", "--k2002-link=can"], "--k2002-link is for the virt"),
    ],
)
def test_bad_usage_is_a_clear_error(pytester, mark, options, message):
    pytester.makepyfile(test_it=f"import pytest\n@pytest.mark.k2002({mark})\ndef test_it(k2002): 0")
    result = run(pytester, *options)
    assert result.ret == pytest.ExitCode.USAGE_ERROR
    assert message in result.stderr.str()
    assert not (pytester.path / "out").exists()


@pytest.mark.parametrize("option", ["--collect-only", "--setup-only", "--fixtures"])
def test_looking_makes_no_run(pytester, option):
    pytester.makepyfile(test_it=f"{HEAD}\ndef test_it(k2002): pass")
    assert run(pytester, option).ret == 0
    assert not (pytester.path / "out").exists()
