"""The operator's commands that the unit was given, and has not refused."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass

from bench.monitors.rules import NEVER
from bench.session.session import Event

SETTING = ("SET", "VC", "PC")
THROWING = ("S+", "S-", "NS+", "NS-")
_UNDERSTOOD = frozenset(
    {*SETTING, *THROWING, "RC", "NUZ", "STUJ", "DN", "PN", "ZRV", "ZAV", "ZZAV", "RESET"}
    | {"UK", "ZUK", "UZ", "ZUZ", "PST", "ZPST"}
)
_KEPT = 64


@dataclass
class Command:
    unit: str
    word: str
    serial: int
    """Orders commands that simulated time gives at one instant."""
    given: float
    accepted: float = NEVER
    """When the desk said so. Until then it may allow something, but forbids nothing."""


class Commands:
    def __init__(self, *, known: bool) -> None:
        self.known = known
        """Whether these are all the commands, and each has a meaning that the monitors know."""
        self._by_name: dict[tuple[str, str], deque[Command]] = {}
        self._serial = 0

    def given(self, event: Event) -> None:
        self._serial += 1
        command = Command(event["unit"], event["command"], self._serial, event["t"])
        key = (command.unit, command.word)
        self._by_name.setdefault(key, deque(maxlen=_KEPT)).append(command)

    def answered(self, event: Event) -> None:
        given = self._by_name.get((event["unit"], event["command"]))
        if given and event["ok"]:
            given[-1].accepted = event["t"]
            self.known &= event["command"] in _UNDERSTOOD
        elif given:
            given.pop()

    def since(self, units: Iterable[str], words: Iterable[str], start: float) -> list[Command]:
        """Those that can have reached the unit at `start` or later."""
        keys = [(unit, word) for word in words for unit in units]
        return [c for key in keys for c in self._by_name.get(key, ()) if c.accepted >= start]

    def newest(self, units: Iterable[str], words: Iterable[str]) -> Command | None:
        found = [q[-1] for word in words for u in units if (q := self._by_name.get((u, word)))]
        return max(found, key=lambda command: command.serial, default=None)
