"""A run's totals, and what they are about."""

from collections import Counter
from dataclasses import dataclass

from bench.base.verdicts import EXIT_CODES, Verdict
from bench.record.reading import Run
from bench.reports.nonconformities import Nonconformity
from bench.suites.gaps import Gap

_WORDS: dict[Verdict, str] = {
    "pass": "passed",
    "fail": "failed",
    "inconclusive": "inconclusive",
    "error": "in error",
}


@dataclass(frozen=True)
class Summary:
    verdict: Verdict
    counts: Counter[Verdict]
    duration: float
    """On the run's clock."""
    coverage: tuple[str, ...] = ()
    """A few lines for each station."""
    nonconformities: tuple[Nonconformity, ...] = ()
    not_tested: tuple[Gap, ...] = ()
    suites: tuple[str, ...] = ()
    """What is to be said of the generated suites that took part."""
    corrections: tuple[str, ...] = ()
    """A line for each answer that a person took back."""
    versions: tuple[str, ...] = ()
    """Which passes may not hold for the unit and the station as they are, and what to do."""
    doubt: str = ""
    """Why it cannot pass, even if every scenario has."""

    @property
    def exit_code(self) -> int:
        return EXIT_CODES[self.verdict]

    def __str__(self) -> str:
        shown = (v for v in _WORDS if self.counts[v] or v in ("pass", "fail"))
        return ", ".join(f"{self.counts[verdict]} {_WORDS[verdict]}" for verdict in shown)


def tested(run: Run) -> str:
    """Such as `the virtual unit with the defect no-run-on`."""
    return f"the {run.tested}" + (f" with the defect {', '.join(run.defects)}" * bool(run.defects))


def disclaimers(run: Run) -> list[str]:
    """For a terminal, where a rig file might be taken to have led to a physical unit."""
    if run.outside_logic:
        return ["No physical unit was tested: this was logic in simulated time."]
    if run.virtual and run.heading["unit"] == "external":
        return ["This is no evidence about a real unit: the rig leads to the virtual unit."]
    return []
