"""The four verdicts, and how several make one."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from bench.base.timing import Bracket

Verdict = Literal["pass", "fail", "inconclusive", "error"]

EXIT_CODES: dict[Verdict, int] = {"fail": 1, "error": 3, "inconclusive": 4, "pass": 0}
"""Worst first."""


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    seen = set(verdicts)
    return next((verdict for verdict in EXIT_CODES if verdict in seen), "pass")


@dataclass(frozen=True, slots=True)
class Outcome:
    """What became of one step."""

    verdict: Verdict = "pass"
    message: str = ""
    expected: str = ""
    seen: str = ""
    measured: Bracket | None = None
    """From the last action to the change that was expected."""
    by: str = ""
    """The person on whose word this rests."""
    final: bool = False
    """The steps after this one would mean nothing. True by itself of `fail` and `error`."""
    goes_on: bool = False
    """It failed, but the steps after it still mean what they did."""
    requirement: str = ""
    """What a failure is a failure of."""
    about: tuple[str, ...] = ()
    """The routes and elements that failed."""
    misleading: bool = False
    """The screen showed clear what is occupied, or a position that is not detected."""


PASSED = Outcome()
