"""A measurement beside its baseline and its target, and the statistics that all share."""

import math
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

BENCH = (sys.executable, "-m", "bench")


@dataclass(frozen=True)
class Figure:
    """`value / baseline` must lie between `least` and `most`. With neither, it only informs."""

    what: str
    value: float
    baseline: float
    unit: str
    least: float = -math.inf
    most: float = math.inf

    @property
    def ratio(self) -> float:
        return self.value / self.baseline

    @property
    def holds(self) -> bool:
        return self.least <= self.ratio <= self.most

    @property
    def target(self) -> str:
        if self.most == math.inf:
            return "" if self.least == -math.inf else f"at least {self.least:g}"
        if self.least == -math.inf:
            return f"at most {self.most:g}"
        return f"{self.least:g} to {self.most:g}"

    def __str__(self) -> str:
        both = f"{_number(self.value)} / {_number(self.baseline)} {self.unit}"
        verdict = "" if not self.target else "holds" if self.holds else "MISSED"
        ratio = _number(self.ratio)
        return f"{self.what:58}{both:>26} {ratio:>7}x  {self.target:13}{verdict}".rstrip()


def _number(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"


def percentile(values: Sequence[float], share: float) -> float:
    """By nearest rank, so it is always one of the values."""
    return sorted(values)[math.ceil(share * len(values)) - 1]


def show(figures: Iterable[Figure]) -> bool:
    """Print each as it comes, and say whether all hold."""
    held = True
    for figure in figures:
        print(figure, flush=True)
        held &= figure.holds
    return held
