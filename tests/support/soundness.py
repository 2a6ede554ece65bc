"""What the sound virtual unit fails of all that the bench writes for a station."""

import random

from bench.commissioning.wire_check.check import WiringCheck
from bench.rigs.simulated import SimulatedRig
from bench.run.simulation import result_of
from bench.suites.campaign.plan import Choice, campaign, scenarios_of
from bench.suites.generate.suite import generate
from bench.suites.mutate.trial import as_scenario
from tests.support.playing import events_of
from tests.support.suites import not_passed, on_new_units, on_one_unit


def wrongly_wired(source):
    result = result_of(events_of(WiringCheck(source).scenario))
    steps = (step for step in result.steps if step["verdict"] in ("fail", "error"))
    return [(step["text"], step["message"]) for step in steps]


def false_alarms(source, seed=0, sample=None):
    """With `sample`, of so many generated scenarios and so many cases of a campaign."""
    tests = [*generate(source.station), *generate(source.station, "table")]
    if sample:
        tests = random.Random(seed).sample(tests, min(sample, len(tests)))
    generated = [as_scenario(test, source) for test in tests]
    entries, _ = campaign(source, Choice(sample=sample), seed)
    cases = scenarios_of(source, entries, side_by_side=bool(seed % 2))
    return [*not_passed(on_new_units([*generated, *cases])), *wrongly_wired(source)]


def false_alarms_in_turn(source, seed, sample):
    """On one unit, which keeps whatever bringing it to normal has missed."""
    tests = [test for test in generate(source.station) if "cassettes" not in test.tags]
    tests = random.Random(seed).sample(tests, min(sample, len(tests)))
    return not_passed(on_one_unit([as_scenario(t, source) for t in tests], SimulatedRig())[0])
