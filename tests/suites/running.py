"""Shared by the tests of generating, coverage and mutants."""

from functools import cache
from pathlib import Path

from click.testing import CliRunner

from bench.cli.main import cli
from bench.config.station import load_station
from bench.rigs.simulated import SimulatedRig
from bench.run.simulation import result_of, simulate
from bench.suites.generate.script import Test as Written
from bench.suites.generate.suite import generate
from bench.suites.mutate.trial import as_scenario

ODD = str(Path(__file__).parents[1] / "data" / "odd")


@cache
def source(name):
    return load_station(name)


@cache
def generated(name):
    return {test.stem: test for test in generate(source(name).station)}


def by_hand(*steps):
    return Written("", "by-hand", "by hand", "", ("by-hand",), steps, 0.0)


def events_of(name, test, **rig):
    events = []
    link = "can" if "cassettes" in test.tags else "simcan"
    simulate(as_scenario(test, source(name)), SimulatedRig(link=link, **rig), events.append)
    return events[next(n for n, event in enumerate(events) if event["kind"] == "scenario") :]


def result(name, test, **rig):
    return result_of(events_of(name, test, **rig))


def bench(*words):
    return CliRunner().invoke(cli, [str(word) for word in words], catch_exceptions=False)
