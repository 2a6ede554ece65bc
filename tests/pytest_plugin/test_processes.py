"""Real pytest processes: on rigs over loopback, under signals, and with xdist workers."""

import contextlib
import shutil
import sys

import pytest

import bench.pytest_plugin.player  # noqa: F401  (pytester would unload what a run imports)
from bench.base.errors import RigError
from bench.record.reading import Run
from bench.rigs.child import served
from tests.pytest_plugin.support import (
    HEAD,
    OPTIONS,
    events,
    pytest_process,
    verdicts,
    wait_for,
)
from tests.support.playing import ONE_POINT

pytest_plugins = ["pytester"]
posix = pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")


@pytest.fixture(scope="module")
def rigs(tmp_path_factory):
    """Two units, each with its rig file."""
    folder = tmp_path_factory.mktemp("rigs")
    with contextlib.ExitStack() as stack:
        units = [stack.enter_context(served([str(ONE_POINT)])) for _ in "ab"]
        yield {
            shutil.copy(rig.files[0], folder / f"{name}.yaml"): rig
            for name, rig in zip("ab", units, strict=True)
        }


ON_ONE_RIG = """
def test_sleeps(k2002):
    k2002("operator V1 S-")
    deadline = time.monotonic() + 20
    while k2002.read("V1.KM") == 0:
        assert time.monotonic() < deadline
        time.sleep(0.1)
def test_is_stopped(k2002):
    assert k2002.read("V1") == "plus"
    Path("ready").touch()
    time.sleep(300)
def test_never_runs(k2002): pass
"""


@posix
def test_one_session_polls_while_a_test_sleeps_and_is_left_safe_on_sigterm(tmp_path, rigs):
    file, rig = next(iter(rigs.items()))
    (tmp_path / "test_it.py").write_text(HEAD + ON_ONE_RIG, encoding="utf-8")
    with pytest_process(tmp_path, f"--k2002-rig={file}") as process:
        wait_for(process, tmp_path / "ready")
        with pytest.raises(RigError, match=f"in use by process {process.pid}"), rig.reserved():
            pass
        process.terminate()
        output = process.communicate(timeout=60)[0]
    assert process.returncode == 2, output
    assert list(verdicts(tmp_path).values()) == ["pass", "error", "error"], output
    assert Run(tmp_path / "out").trouble == "the run was interrupted by SIGTERM"
    assert [event["safe"] for event in events(tmp_path, "left")] == [True]
    assert events(tmp_path, "inputs")[-1]["values"].keys() >= {"A.J", "B.J", "C.J"}
    assert (tmp_path / "out" / "report.html").exists()


SWALLOWS_CTRL_C = """
import signal
def test_it(k2002):
    with pytest.raises(KeyboardInterrupt): signal.raise_signal(signal.SIGINT)
"""


def test_ctrl_c_leaves_the_unit_safe_even_if_the_test_catches_it(pytester, rigs):
    pytester.makepyfile(test_it=HEAD + SWALLOWS_CTRL_C)
    options = [*OPTIONS, f"--k2002-rig={next(iter(rigs))}"]
    assert pytester.runpytest_inprocess(*options, no_reraise_ctrlc=True).ret == 2
    assert verdicts(pytester.path) == {"test_it": "error"}
    assert Run(pytester.path / "out").trouble == "the run was interrupted by Ctrl-C"
    assert [event["safe"] for event in events(pytester.path, "left")] == [True]


ON_TWO_RIGS = """
def test_in_a_step(k2002):
    Path("a").touch()
    k2002("wait 5min")
def test_in_python(k2002):
    Path("b").touch()
    time.sleep(300)
"""


@posix
def test_each_worker_has_one_rig_and_leaves_it_safe_when_the_controller_stops(tmp_path, rigs):
    (tmp_path / "test_it.py").write_text(HEAD + ON_TWO_RIGS, encoding="utf-8")
    files = [tmp_path / file.name for file in rigs]
    for file, plain in zip(files, rigs, strict=True):
        file.write_text(f"within: 10,000s\n{plain.read_text('utf-8')}", "utf-8")
    with pytest_process(tmp_path, "-n2", *(f"--k2002-rig={file}" for file in files)) as process:
        wait_for(process, tmp_path / "a", tmp_path / "b")
        process.terminate()
        output = process.communicate(timeout=60)[0]
    assert process.returncode == 2, output
    assert verdicts(tmp_path) == {"test_in_a_step": "error", "test_in_python": "error"}
    assert Run(tmp_path / "out").trouble == "the run was interrupted by SIGTERM"
    assert {event["rig"] for event in events(tmp_path, "scenario")} == {"a.yaml", "b.yaml"}
    assert [event["safe"] for event in events(tmp_path, "left")] == [True, True]
    assert sum("two ways" in line for line in Run(tmp_path / "out").loading("warnings")) == 2
    assert len(list((tmp_path / "out").glob("gw?-traffic.pcap"))) == 2
