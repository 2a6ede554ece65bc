"""A run's totals."""

from collections import Counter
from dataclasses import dataclass

from bench.base.verdicts import EXIT_CODES, Verdict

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
    """A line for each station."""

    @property
    def exit_code(self) -> int:
        return EXIT_CODES[self.verdict]

    def __str__(self) -> str:
        shown = (v for v in _WORDS if self.counts[v] or v in ("pass", "fail"))
        return ", ".join(f"{self.counts[verdict]} {_WORDS[verdict]}" for verdict in shown)
