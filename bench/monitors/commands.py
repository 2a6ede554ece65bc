"""The operator's commands that the unit was given, and has not refused.

A reply never counts in the unit's favour. A refusal binds it; with any other reply, or none, the
command may have been carried out, stored or ignored.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from bench.monitors.rules import NEVER
from bench.operators.base import Reply
from bench.operators.orders import Order, asked_for
from bench.session.observers import Event
from field_sim.layout import Route, Station
from field_sim.practice import COMMANDS, UNDO

SETTING = ("SET", "VC", "PC")
UNDERSTOOD = frozenset({*SETTING, "RC", "ZTS", "UTS", *COMMANDS, *UNDO.values()})
_RESTRICTING = ("STUJ", "ZAV", "UZ")
_KEPT = 64


@dataclass(eq=False)
class Command:
    unit: str
    word: str
    serial: int
    """Orders commands that simulated time gives at one instant."""
    given: float
    accepted: float = NEVER
    """When the desk replied. Until then it may allow something, but forbids nothing."""
    confirmed: bool = False
    """The reply was yes."""
    routes: tuple[Route, ...] = ()
    """Those that it asks for."""
    started: bool = False
    """The outputs showed that the unit began to set its route at once, and did not store it."""


class Commands:
    def __init__(self, station: Station) -> None:
        self.known = False
        """Whether these are all the commands, and each has a meaning that the monitors know."""
        self.serial = 0
        self._station = station
        self._by_name: dict[tuple[str, str], deque[Command]] = {}
        self._requests: dict[str, deque[Command]] = {}
        """By signal, those for which it has not cleared yet."""
        self._last: Command | None = None
        self._desk_refuses = False

    def forget(self) -> None:
        self._by_name.clear()
        self._requests.clear()

    def given(self, event: Event) -> None:
        self.serial += 1
        order = Order(event["unit"], event["command"], event.get("to", ""))
        command = self._last = Command(order.unit, order.command, self.serial, event["t"])
        command.routes = tuple(asked_for(self._station, order))
        self._by_name.setdefault(order[:2], deque(maxlen=_KEPT)).append(command)
        if command.routes:
            signal = command.routes[0].signal
            self._requests.setdefault(signal, deque(maxlen=4 * _KEPT)).append(command)

    def answered(self, event: Event) -> None:
        command, self._last = self._last, None
        if command is None:
            return
        reply = Reply(event["ok"], event["reason"])
        self._desk_refuses |= reply.refused
        lacking = command.word in _RESTRICTING and not self._station.practice.has(command.word)
        # Nothing excuses a unit that has STUJ from obeying it.
        if lacking or (reply.unknown if command.word == "STUJ" else reply.refused):
            self._by_name[command.unit, command.word].pop()
            self.spend(command)
        else:
            # The way through a desk's menus takes time, and only its last click gives anything.
            command.given = max(command.given, event.get("earliest", command.given))
            command.accepted, command.confirmed = event["t"], bool(reply.ok)
            self.known &= command.word in UNDERSTOOD

    def vouched_for(self, command: Command) -> bool:
        """A desk that can say no has said yes to it."""
        return command.confirmed and self._desk_refuses

    def requests(self, route: Route) -> list[Command]:
        """Those for this route that no clearing has used up, the oldest first."""
        waiting = self._requests.get(route.signal, ())
        return [command for command in waiting if any(r is route for r in command.routes)]

    def all_requests(self) -> Iterator[Command]:
        return (command for waiting in self._requests.values() for command in waiting)

    def spend(self, request: Command) -> None:
        waiting = self._requests.get(request.routes[0].signal) if request.routes else None
        if waiting and request in waiting:
            waiting.remove(request)

    def since(self, units: Iterable[str], words: Iterable[str], start: float) -> list[Command]:
        """Those that can have reached the unit at `start` or later."""
        get = self._by_name.get
        return [c for w in words for u in units for c in get((u, w), ()) if c.accepted >= start]

    def after(self, units: Iterable[str], words: Iterable[str], serial: int) -> list[Command]:
        get = self._by_name.get
        return [c for w in words for u in units for c in get((u, w), ()) if c.serial > serial]

    def newest(self, units: Iterable[str], words: Iterable[str]) -> Command | None:
        found = [q[-1] for word in words for u in units if (q := self._by_name.get((u, word)))]
        return max(found, key=lambda command: command.serial) if found else None

    def standing(self, units: Iterable[str], word: str) -> Command | None:
        """The newest such command, unless it has been withdrawn since."""
        command = self.newest(units, (word, UNDO[word]))
        return command if command and command.word == word and command.accepted < NEVER else None
