"""What a suite that the bench writes does not test."""

from typing import NamedTuple

from bench.base.language import said


class Gap(NamedTuple):
    requirement: str
    about: tuple[str, ...]
    why: str

    def __str__(self) -> str:
        more = said(f" and {len(self.about) - 4} more") if self.about[4:] else ""
        about = f" of {', '.join(self.about[:4])}{more}" if self.about else ""
        return f"{self.requirement}{about}: {self.why}"
