"""A scenario's name, as a report shows it."""

from bench.record.reading import Run
from bench.record.results import ScenarioResult


def title(run: Run, result: ScenarioResult) -> str:
    return result.name
