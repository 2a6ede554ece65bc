"""The console without its screen."""

import contextlib
import shutil
import signal
import sys

import pytest

from bench.base.bundled import STATIONS
from bench.console.comparing import differs
from bench.console.completion import candidates
from bench.console.entries import read_entry
from bench.console.offers import offers
from bench.console.status import Status, matching
from bench.operators.prompt import Person, PromptSettings
from bench.record.reading import Run
from bench.rigs.simulated import SimulatedRig
from bench.run.scenarios import load_suite
from bench.run.simulation import result_of
from bench.run.stopper import Interrupted
from bench.steps import Step, StepError
from tests.support.playing import ONE_POINT, events_of, station

LOOP = station("passing_loop").station


def replay(path, **options):
    return result_of(events_of(load_suite([path]).scenarios[0], **options))


def checks(result):
    return [(s["text"], s["verdict"]) for s in result.steps if s["text"].startswith("expect")]


def test_it_goes_on_after_a_failure_and_the_record_keeps_it(typist):
    user = typist()
    user.do("expect V1 minus within 1s", "operator V1 S-", "expect V1 minus")
    assert user.said("fail") == ["expect V1 minus within 1s"]
    assert user.said("done") == ["operator V1 S-"]
    assert user.status.verdict == "fail"
    result = user.quit()
    assert [step["verdict"] for step in result.steps] == ["fail", "pass", "pass"]
    assert result.verdict == "fail"


@pytest.mark.parametrize(
    ("expectation", "verdict"),
    [
        ("expect V1 minus within 10s", "pass"),
        ("expect V1 minus within 2s", "fail"),  # The throw takes 4 s.
        ("expect V1 minus after 3s within 6s", "pass"),
        ("expect V1 minus for 1s", "pass"),
        ("expect V1 plus within 10s", "fail"),
    ],
)
def test_a_slow_typist_gets_the_verdict_of_the_replay(typist, tmp_path, expectation, verdict):
    user, path = typist(), tmp_path / "saved.yaml"
    user.do("step 2.5s", "operator V1 S-", "step 8s", expectation, f"save {path}")
    live, again = user.quit(), replay(path)
    assert checks(live) == checks(again) == [(expectation, verdict)]
    assert [step["text"].split()[0] for step in again.steps[:3]] == ["wait", "operator", "idle"]
    starts = [[s["t"] for s in r.steps if s["text"] == expectation] for r in (live, again)]
    assert starts[0] == pytest.approx(starts[1], abs=0.01)


def test_a_finding_between_steps_is_shown_and_replays(typist):
    user = typist(defects=["signal-stays-clear"])
    user.do("operator S-1K SET", "step 3s", "occupy SK", "step 5s")
    assert user.status.verdict == "fail"
    assert "route-sections" in user.status.findings[0]
    assert user.quit().verdict == "fail"
    assert replay(user.folder / "console.yaml", defects=["signal-stays-clear"]).verdict == "fail"


def test_a_saved_station_is_found_from_the_file(typist, tmp_path, monkeypatch):
    odd = "a #b" if sys.platform == "win32" else "a: b"
    own = shutil.copytree(ONE_POINT, tmp_path / odd / "passing_loop")
    monkeypatch.chdir(tmp_path)
    typist(own).do("operator V1 S-", "expect V1 minus", "save deep/er/own")
    typist().do("wait 1s", f'save "{odd}/bundled #1.yaml"')
    monkeypatch.chdir("/")
    for file, folder in (("deep/er/own", own), (f"{odd}/bundled #1", STATIONS / "passing_loop")):
        loaded = load_suite([tmp_path / f"{file}.yaml"]).scenarios[0]
        assert loaded.source.folder.resolve() == folder.resolve()


def test_save_overwrites_only_when_told_to(typist, tmp_path):
    path = tmp_path / "mine.yaml"
    path.write_text("my work")
    user = typist()
    user.do(f"save {tmp_path}/empty", "wait 1s", f"save {path}", f"save {path}/below")
    nothing, exists, below = user.said("refusal")
    assert "nothing to save" in nothing and "exists" in exists and "nothing can be" in below
    assert path.read_text() == "my work"
    user.do(f"save --overwrite {path}")
    assert replay(path).steps[0]["text"] == "wait 1s"


def test_a_cancelled_expectation_never_passes_and_drops_the_queue(typist):
    user = typist()
    user.do("resume")
    for line in ("expect V1 plus for 1h", "operator V1 S-"):
        user.engine.type(line)
    user.turn(0.2)
    assert (user.latest.doing, user.latest.queued) == ("expect V1 plus for 1h", 1)
    user.do("cancel")
    assert "not run: operator V1 S-" in user.said("warning")
    result = user.quit()
    assert [(s["verdict"], s["message"]) for s in result.steps] == [("inconclusive", "cancelled")]


def test_time_is_paused_stepped_and_sped_up(typist):
    user = typist()
    start = user.status.now
    user.turn(5)
    assert user.status.now == start
    assert user.do("step", "step 2s").now == pytest.approx(start + 2.1)
    user.do("speed 3")
    user.turn(0.05)
    assert user.status.now == pytest.approx(start + 2.25)


def test_an_interruption_while_idle_is_an_error_and_loses_no_work(typist):
    user = typist()
    user.do("expect V1 plus")
    user.engine.interrupt(Interrupted(f"by {signal.SIGTERM.name}"))
    user.do("")
    assert user.engine.over
    assert user.quit().verdict == "error"
    assert Run(user.folder).trouble == "by SIGTERM"
    assert checks(replay(user.folder / "console.yaml")) == [("expect V1 plus", "pass")]


def test_a_disturbance_while_idle_spoils_the_verdict(typist):
    user = typist()
    user.engine._console.session.link_disturbed("the module restarted")
    user.do("", "expect V1 plus")
    assert user.said("pass")
    assert user.quit().verdict == "error"


class AsksAPerson(SimulatedRig):
    @contextlib.asynccontextmanager
    async def ends(self, source, context):
        async with super().ends(source, context) as (link, _):
            yield link, Person(PromptSettings(), "the tester")


def test_with_a_prompt_operator_the_command_line_answers(typist):
    user = typist(rig=AsksAPerson())
    assert "yes" in user.latest.question.choices
    user.do("operator V1 S-", "status V1")
    assert user.latest.question and user.said("")[0].startswith("point V1")
    user.do("yes", "operator V1 S-")
    assert any("give S- on V1" in text for text in user.said("question"))
    user.do("refused", "expect refused", "expect screen V1 plus", "plus", "operator V2 S-")
    assert [step["verdict"] for step in user.quit().steps] == [*["pass"] * 3, "inconclusive"]


def test_the_faults_of_the_link_are_listed_too(typist):
    user = typist(link="can")
    status = user.do("fault V1 stuck", "fault bus CAN lost")
    assert status.faults == (("V1", "stuck"), ("bus CAN", "lost"))
    assert user.do("repair all").faults == ()


def test_only_a_lasting_difference_is_marked(typist):
    user = typist()
    assert user.do("occupy 1K").differences == ()
    assert user.do("fault 2K stuck-clear", "occupy 2K", "step 0.5s").differences == ()
    assert user.do("step 1s").differences == ("2K",)
    assert user.do("repair 2K", "step 1s").differences == ()


@pytest.mark.parametrize(
    ("name", "state", "items", "expected"),
    [
        ("1K", "occupied", {"colour": "green"}, True),
        ("1K", "clear", {"colour": "red"}, True),
        ("1K", "occupied", {"colour": "turquoise"}, False),
        ("V1", "moving", {"position": "unknown"}, False),
        ("V1", "moving", {"position": "plus"}, True),
        ("S", "40/stop", {"colour": "grey"}, True),
        ("S", "line/stop", {"colour": "green"}, False),
        ("S", "dark", {"colour": "grey"}, True),
        ("PřS", "line/stop", {"colour": "grey"}, False),
        ("S", "stop", {}, False),
    ],
)
def test_the_screen_against_the_field(name, state, items, expected):
    assert differs(LOOP, name, state, items) is expected


@pytest.mark.parametrize(
    ("line", "remedy"),
    [
        ("qiut", "Did you mean quit?"),
        ("status V11", "Did you mean V1?"),
        ("speed 0", "speed FACTOR"),
        ("step soon", "step [TIME]"),
        ("save", "FILE"),
        ("quit now", "Write: quit"),
        ("fault bus CAN lost", "--link can"),
    ],
)
def test_a_bad_line_has_a_remedy(line, remedy):
    with pytest.raises(StepError) as caught:
        read_entry(line, LOOP, "simcan")
    assert remedy in caught.value.remedy


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("op", ["operator"]),
        ("operator V1 N", ["NS+", "NS-"]),
        ("operator s-", ["S-1K", "S-2K"]),
        ("fault V1 st", ["stuck", "stuck-occupied", "stuck-clear"]),
        ("fault S burnt g", ["green"]),
        ("expect V1 minus w", ["within"]),
        ("repair a", ["all"]),
        ("nonsense ", []),
    ],
)
def test_completion(typed, words):
    assert candidates(typed, LOOP)[1] == words


def test_every_offer_is_a_step():
    junction = station("junction").station
    names = [(name, False) for name in junction.kinds] + [(w, True) for w in junction.wires_by_name]
    lines = {o.line for name, wire in names for o in offers(junction, Status(), name, wire=wire)}
    assert {"operator 1S-3K SET", "set V1.KP 0", "key EZ1 out", "panel PSt1 V6 minus"} <= lines
    for line in lines:
        step = read_entry(line, junction, "simcan")
        assert isinstance(step, Step) and not step.traits.warnings


def test_the_filter_keeps_accents_and_whole_numbers_apart():
    assert {wire.relay for wire in matching(LOOP, ".žs")} == {"ŽS"}
    assert [wire.name for wire in matching(LOOP, "in 1")] == ["V1.KP"]
