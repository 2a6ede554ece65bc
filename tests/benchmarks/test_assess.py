"""The assessment tells an unsafe mutant from a harmless one and from one that crashes."""

import signal

import pytest

pytest.importorskip("mutmut")

from bench.config.station import load_station
from bench.suites.written import scenario_of
from benchmarks.assess.cases import Case, Cases
from benchmarks.assess.judging import judge
from benchmarks.assess.mutants import mutants_of
from benchmarks.assess.tapes import record

pytestmark = pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs interval timers")


def test_mutants_meet_their_fates():
    source, mutants = load_station("passing_loop"), list(mutants_of("conflicts"))

    def case(*steps):
        scenario = scenario_of(source, "Made up", steps, ("conflicts",))
        return Case(scenario, record(scenario))

    def mutant(change):
        return next(mutant for mutant in mutants if mutant.change.startswith(change))

    alone = case("operator S-1K SET", "wait 10s")
    opposed = case("operator S-1K SET", "wait 10s", "operator L-1K SET", "wait 10s")
    unsafe = mutant("return bool(shared) or")
    harmless = mutant("bool(shared) or old.name in new.plan.conflicts or")
    crashing = mutant("_shared(new, old, practice) -> _shared(None")

    suite = Cases([[alone, opposed]], [opposed])
    fates = [judge(each, suite).outcome.fate for each in (unsafe, harmless, crashing)]
    assert fates == ["safety", "survived", "crashed"]

    missed = judge(unsafe, Cases([[alone]], [opposed]))
    assert (missed.outcome.fate, missed.breach.requirement) == ("survived", "conflict")
    assert missed.steps[0] == "operator S-1K SET"
    assert mutant('"train-shunt-conflict" ->').excluded
