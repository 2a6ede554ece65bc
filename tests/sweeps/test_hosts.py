"""The pytest plug-in over several hosts, each a folder and a process of its own."""

import shutil

import bench.pytest_plugin.player  # noqa: F401  (pytester would unload what a run imports)
from bench.record.reading import Run
from bench.reports.build import build_reports
from tests.pytest_plugin.support import (
    HEAD,
    OPTIONS,
    THROW,
    events,
    verdicts,
)
from tests.support.playing import write_scenario

pytest_plugins = ["pytester"]


def hosts(folder):
    """Options for two workers, each with its own copy of the project in `folder`."""
    for host in ("one", "two"):
        shutil.copytree(folder, folder.parent / host)
    places = (folder.parent / host for host in ("one", "two"))
    return ["--dist=load", *(f"--tx=popen//chdir={place}" for place in places)]


def test_hosts_merge_into_one_run_and_a_crash_is_an_error(pytester, monkeypatch):
    home = pytester.mkdir("home")
    monkeypatch.chdir(home)
    for number in range(4):
        write_scenario(home / f"s{number}.yaml", THROW)
    write_scenario(home / "s4.yaml", "expect V1 minus within 1s")
    crash = "def test_crash(k2002):\n    k2002('wait 1s')\n    os._exit(0)\n"
    (home / "test_it.py").write_text(HEAD + crash, encoding="utf-8")
    assert pytester.runpytest_inprocess(*OPTIONS, *hosts(home), "--max-worker-restart=0").ret == 1
    passes = {f"s{number}": "pass" for number in range(4)}
    assert verdicts(home) == {**passes, "s4": "fail", "test_crash": "error"}
    assert {event["worker"] for event in events(home, "scenario")} == {"gw0", "gw1"}
    assert not list(pytester.path.glob("[ot]*/out"))
    run = Run(home / "out")
    assert "crashed" in run.trouble
    assert [step["text"] for step in list(run.results())[-1].steps] == ["wait 1s"]
    built = {path: path.read_bytes() for path in run.folder.iterdir() if path.is_file()}
    assert {"results.json", "junit.xml", "report.html"} < {path.name for path in built}
    build_reports(run)
    assert built == {path: path.read_bytes() for path in built}


def test_a_host_with_another_version_of_a_file_is_refused(pytester, monkeypatch):
    home = pytester.mkdir("home")
    monkeypatch.chdir(home)
    write_scenario(home / "s.yaml", THROW)
    options = hosts(home)
    write_scenario(pytester.path / "two" / "s.yaml", "expect V1 plus")
    result = pytester.runpytest_inprocess(*OPTIONS, *options)
    assert (result.ret, "differ in their files" in result.stderr.str()) == (4, True)
    assert verdicts(home) == {"s": "error"}
