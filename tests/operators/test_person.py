"""The `prompt` operator. A stand-in for the person reads the virtual unit's screen, slowly."""

import asyncio
import contextlib
import re

import pytest

from bench.commissioning.wire_check.check import WiringCheck
from bench.operators.prompt import Person, PromptSettings
from bench.rigs.simulated import SimulatedRig
from bench.run.simulation import result_of
from tests.support.playing import (
    ONE_POINT,
    bench,
    events_of,
    play,
    results_in,
    station,
    write_scenario,
)


class StandIn(Person):
    def __init__(self, desk, slowness):
        self.settings, self.name = PromptSettings(), "the tester"
        self.told, self._desk, self._slowness = [], desk, slowness

    def tell(self, text):
        self.told.append(text)

    async def _line(self):
        await asyncio.sleep(self._slowness)
        question, screen = self.told[-1], await self._desk.screen()
        if command := re.search(r"give (\S+) on ([^,.]+)", question):
            return "\n" if (await self._desk.command(command[2], command[1])).ok else "refused\n"
        if "Is it normal" in question:
            return "yes\n"
        if "normal state" in question:
            usual = ("grey", "plus")
            odd = [
                n for n, items in screen["units"].items() if next(iter(items.values())) not in usual
            ]
            return " ".join(odd) or "none"
        unit = re.search(r"for (\S+)\?", question)[1]
        if "alarms" in question:
            return " ".join(a["kind"] for a in screen["alarms"] if a["unit"] == unit) or "none"
        return next(iter(screen["units"][unit].values()))


class ByHand(SimulatedRig):
    def __init__(self, slowness=3.0, **options):
        super().__init__(**options)
        self._slowness = slowness

    @contextlib.asynccontextmanager
    async def ends(self, source, context):
        async with super().ends(source, context) as (link, desk):
            self.person = StandIn(desk, self._slowness)
            yield link, self.person


def test_answers_are_the_persons_and_nothing_is_measured():
    steps = "operator V1 S-\nexpect V1.SM 1\nexpect V1 minus within 10s\nexpect screen V1 minus"
    result = play(steps, ONE_POINT, ByHand())
    assert result.verdict == "pass"
    assert [step.get("by") for step in result.steps] == ["the tester", None, None, "the tester"]
    assert not any("measured" in step for step in result.steps)


def test_the_question_is_the_same_whatever_is_expected(capsys):
    asked = []
    for position in ("plus", "minus"):
        rig = ByHand()
        result = play(f"expect screen V1 {position}", ONE_POINT, rig)
        asked.append((result.verdict, rig.person.told[1], capsys.readouterr().err.split(": ")[1]))
    assert [verdict for verdict, *_ in asked] == ["pass", "fail"]
    assert asked[0][1:] == asked[1][1:]


@pytest.mark.parametrize(
    ("step", "slowness", "verdict"),
    [
        ("V1.SM 1 within 2s", 3, "inconclusive"),
        ("V1.SM 1 within 2s", 0.5, "pass"),
        ("alarm V1 not-moving within 12s", 2, "pass"),
        ("alarm V1 not-moving within 12s", 8, "inconclusive"),
        ("alarm V1 not-moving after 2s within 12s", 1, "inconclusive"),
        ("alarm V1 cut-through within 12s", 1, "fail"),
        ("no alarm V1 for 5s", 1, "fail"),
        ("screen V1 plus and V1 plus for 5s", 1, "pass"),
        ("screen V1 plus and V1.SM 0 for 5s", 1, "fail"),
    ],
)
def test_a_limit_passes_only_if_it_holds_however_slow_the_person_was(step, slowness, verdict):
    result = play(f"fault V1 stuck\noperator V1 S-\nexpect {step}", ONE_POINT, ByHand(slowness))
    assert result.verdict == verdict


def test_the_wiring_check_by_hand():
    result = result_of(events_of(WiringCheck(station(ONE_POINT)).scenario, ByHand(1)))
    assert result.verdict == "pass", result.reasons()


def test_at_a_real_prompt_until_nobody_answers(tmp_path, served):
    rig, _ = served(operator="prompt")
    steps = "occupy A\nexpect screen A red\noperator V1 S-\nexpect V1 plus for 1s"
    file = write_scenario(tmp_path / "s.yaml", steps)
    options = ("--rig", rig, "--out", tmp_path / "run", "--tester", "Tester Ž")
    done = bench("run", file, *options, input="ano\n\nrde\nRED\n")
    assert done.returncode == 3
    assert done.stderr.count("Give one of these answers") == 2
    [played] = results_in(tmp_path / "run")["scenarios"]
    steps = played["steps"]
    assert [played["verdict"], *(step["verdict"] for step in steps[:2])] == [
        "error",
        "pass",
        "pass",
    ]
    assert steps[1]["by"] == "Tester Ž"
    answers = "ano\n\nRED\n"
    again = bench("run", file, "--rig", rig, "--resume", tmp_path / "run", input=answers)
    record = (tmp_path / "run" / "events.jsonl").read_text(encoding="utf-8")
    assert (again.returncode, record.count('"kind":"scenario"')) == (3, 2)
