"""Alarms from messages. One stands from when it came until the bench takes its cause away."""

from typing import NamedTuple

from bench.session.screen import Alarms


class Heard(NamedTuple):
    unit: str
    """Empty if it names no element."""
    kind: str
    """Empty if its wording is not known."""
    line: str
    at: float


class Standing:
    def __init__(self) -> None:
        self.heard: dict[tuple[str, str], Heard] = {}
        self._raised: dict[tuple[str, str], None] = {}

    @property
    def alarms(self) -> Alarms:
        return _by_unit(list(self.heard))

    @property
    def raised(self) -> Alarms:
        """Since the unit was last at normal. It may hold one beyond the repair."""
        return _by_unit(list(self._raised))

    def add(self, heard: Heard) -> None:
        self.heard[heard.unit, heard.kind] = heard
        self._raised[heard.unit, heard.kind] = None

    def end(self, unit: str, kind: str) -> bool:
        return self.heard.pop((unit, kind), None) is not None

    def clear(self) -> None:
        self.heard.clear()
        self._raised.clear()


def _by_unit(pairs: list[tuple[str, str]]) -> Alarms:
    known = sorted(pair for pair in pairs if pair[1])
    return {unit: tuple(kind for its, kind in known if its == unit) for unit, _ in known}
