"""The errors that a user can meet. Anything else that escapes is a bug."""

import difflib
import re
from collections.abc import Iterable
from dataclasses import dataclass

_CONTROL = re.compile(
    "[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def printable(text: str) -> str:
    """`text` with control characters spelled out, safe for a terminal, XML or one log line."""
    return _CONTROL.sub(lambda m: m.group().encode("unicode_escape").decode(), text)


def suggest(name: str, valid: Iterable[str]) -> str:
    """A remedy for an unknown name: the nearest valid one, or else a short list of them."""
    names = list(dict.fromkeys(valid))
    folded = {candidate.casefold(): candidate for candidate in reversed(names)}
    close = difflib.get_close_matches(name.casefold()[:200], folded, n=1, cutoff=0.5)
    if close:
        return f"Did you mean {folded[close[0]]}?"
    if not names:
        return ""
    return f"Use one of: {', '.join(names[:12])}{', ...' if len(names) > 12 else '.'}"


@dataclass(frozen=True, slots=True)
class Problem:
    """One thing wrong with a user's input: where, what, and what to do."""

    file: str
    line: int | None
    message: str
    remedy: str = ""
    warning: bool = False
    advice: tuple[str, ...] = ()
    """The key under a station's `tables`, and the entry and value there, that may settle it."""
    unread: bool = False
    """It is content that names elements or routes, and was not read."""

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.line else self.file
        text = f"{self.message.rstrip('.')}. {self.remedy}".rstrip()
        return f"{place}{': ' if place else ''}{'warning' if self.warning else 'error'}: {text}"


class BenchError(Exception):
    """The base of the bench's own errors."""

    exit_code = 2

    def lines(self) -> list[str]:
        return [f"error: {self}"]


class InputError(BenchError):
    """Bad input or usage. Nothing was sent to the unit."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def lines(self) -> list[str]:
        return [str(problem) for problem in self.problems]

    def __str__(self) -> str:
        return "\n".join(self.lines())


class RigError(BenchError):
    """The rig failed or is in use. This is no verdict on the unit."""

    exit_code = 3
