"""How many prompts a person at the desk gets from a generated suite."""

from collections.abc import Sequence
from typing import NamedTuple

from bench.session.asking import questions_of
from bench.steps import parse_step
from bench.suites.generate.script import Test
from field_sim.layout import Station


class Prompts(NamedTuple):
    commands: int
    questions: int
    """About the screen."""
    others: int
    """Whether the unit is at normal, once, and the end of each scenario."""


def prompts_of(station: Station, tests: Sequence[Test]) -> Prompts:
    """For a sound unit whose points lie at home when the run begins."""
    lies = {name: point.home for name, point in station.points.items()}
    commands = questions = 0
    for test in tests:
        commands += test.prompts + sum(lies[point] != way for point, way in test.maybe_laid)
        lies.update(test.leaves)
        for step in test.steps:
            if step.startswith(("check", "expect")) and ("screen " in step or "alarm " in step):
                expectation = parse_step(step, station).traits.expectation
                questions += questions_of(expectation) if expectation else 0
    return Prompts(commands, questions, len(tests) + bool(tests))
