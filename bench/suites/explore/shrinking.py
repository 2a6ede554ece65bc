"""From a walk that breaks a rule to few steps that break it too."""

from collections.abc import Callable, Sequence

from bench.config.station import LoadedStation
from bench.record.results import Event
from bench.rigs.base import Rig
from bench.run.simulation import simulate
from bench.suites.generate.script import time
from bench.suites.written import scenario_of
from field_sim.numerals import parse_duration

Trial = Callable[[Sequence[str]], str]
Test = Callable[[Sequence[str]], object]


def found_in(source: LoadedStation, rig: Rig, seed: int, rule: str, requirement: str) -> Trial:
    """What the monitors first say of that rule when these steps run on a new unit in simulated
    time; empty if the steps do not break it."""
    known: dict[tuple[str, ...], str] = {}

    def trial(lines: Sequence[str]) -> str:
        key = tuple(lines)
        if key not in known:
            found: list[Event] = []

            def keep(event: Event) -> None:
                if event["kind"] == "finding" and event["verdict"] == "fail":
                    found.append(event)

            simulate(scenario_of(source, rule, lines, ("shrink",)), rig, keep, seed=seed)
            same = (f for f in found if (f["rule"], f.get("requirement")) == (rule, requirement))
            known[key] = next((finding["message"] for finding in same), "")
        return known[key]

    return trial


def shrink(lines: Sequence[str], still_breaks: Test) -> list[str]:
    """No single step of the result can be left out."""
    kept = _without_steps(list(lines), still_breaks)
    for index in range(len(kept)):
        for simpler in _simpler(kept[index]):
            trial = [*kept[:index], simpler, *kept[index + 1 :]]
            if still_breaks(trial):
                kept = trial
                break
    return _without_steps(kept, still_breaks)


def _without_steps(lines: list[str], still_breaks: Test) -> list[str]:
    """Drops runs of steps, ever shorter ones, until nothing more can go."""
    size = max(1, len(lines) // 2)
    while True:
        before, start = len(lines), 0
        while start < len(lines):
            trial = lines[:start] + lines[start + size :]
            if trial and still_breaks(trial):
                lines = trial
            else:
                start += size
        if size == 1 and len(lines) == before:
            return lines
        size = max(1, size // 2)


def _simpler(line: str) -> list[str]:
    verb, _, rest = line.partition(" ")
    if verb == "wait":
        return [f"wait {time(s)}" for s in (1, 2, 5, 10, 30) if s < parse_duration(rest)]
    return [rest] if verb == "try" else []
