"""What a menu lists: whatever a copy of the unit accepts, if there is any point in it."""

from collections.abc import Iterator
from typing import NamedTuple

from bench.virtual.block_signals import BlockSignal
from bench.virtual.copying import copy_of
from bench.virtual.core import Interlocking
from bench.virtual.crossings import Crossing
from bench.virtual.local import KeyLock, Panel
from bench.virtual.points import Point
from bench.virtual.sections import Section
from bench.virtual.signals import Distant, Signal
from field_sim.layout import Position

_THROWS: dict[str, Position] = {"+": "plus", "-": "minus"}


class Offer(NamedTuple):
    item: str
    """As the menu has it."""
    unit: str
    command: str
    """What the unit is told, with `unit`."""


class Trial:
    """Commands tried on copies of the logic as it is now."""

    def __init__(self, logic: Interlocking, now: float) -> None:
        self._logic = logic
        self._now = now
        self._station = logic.elements.station
        self._spare: Interlocking | None = None

    def offers(self, name: str) -> list[Offer]:
        """In the menu's order. NUZ> stands for the command that the office will give."""
        return [offer for offer in self._candidates(name) if self._accepts(offer)]

    def can_start(self, signal: str, kind: str) -> bool:
        """A signal that is free starts a route even if that will be refused at its end."""
        plans = [plan for plan in self._station.routes_from[signal] if plan.kind == kind]
        element = self._logic.elements.signals[signal]
        if not plans or not isinstance(element, Signal):
            return False
        if element.route is None:
            return True
        trial, self._spare = self._copy(), None
        return any(trial.ask_for(self._now, plan.name) is None for plan in plans)

    def _copy(self) -> Interlocking:
        if self._spare is None:
            self._spare = copy_of(self._logic)
        return self._spare

    def _accepts(self, offer: Offer) -> bool:
        trial = self._copy()
        taken = trial.command(self._now, offer.unit, offer.command) is None
        if offer.item in ("S+", "S-") and trial.elements.points[offer.unit].stored:
            taken = True  # It will be carried out, whatever the unit says.
        if taken:  # A refusal has changed nothing, so its copy serves again.
            self._spare = None
        return taken

    def _candidates(self, name: str) -> Iterator[Offer]:
        def offer(item: str, command: str = "") -> Offer:
            return Offer(item, name, command or item.rstrip(">"))

        by_route = self._station.practice.cancel_on == "route"
        match element := self._logic.elements.by_name[name]:
            case Point():
                movers = {sign: element.movers(to) for sign, to in _THROWS.items()}
                yield from (offer(f"S{sign}") for sign in _THROWS if movers[sign])
                for sign in _THROWS:
                    if any(point.section.occupied for point in movers[sign]):
                        yield offer(f"NS{sign}")
                if element.cut_through:
                    yield offer("ZRV")
                yield offer("ZAV<", "ZZAV") if element.emergency_locked else offer("ZAV>")
            case Section():
                if element.routes:
                    yield Offer("NUZ>", element.routes[0].name if by_route else name, "NUZ")
                yield offer("RESET")
                if name in self._logic.elements.consents:
                    yield from (offer("ZTS>"), offer("UTS"))
                yield offer("ZAV<", "ZZAV") if element.emergency_locked else offer("ZAV>")
            case BlockSignal():
                yield from [offer("STUJ")] if element.alarms() else ()
            case Signal():
                route, calling_on = element.route, element.calling_on(self._now)
                if element.off or calling_on or element.alarms() or (route and not route.stopped):
                    yield offer("STUJ")
                if route and (route.stopped or element.alarms()):
                    yield offer("DN")
                if not (route and route.cancelled):
                    yield Offer("RC", route.name if route and by_route else name, "RC")
                yield offer("PN<", "STUJ") if calling_on else offer("PN>")
            case Distant() if element.alarms():
                yield offer("DN")
            case Crossing():
                yield offer("ZUZ" if element.closed_by_operator else "UZ")
            case KeyLock():
                yield offer("ZUK" if element.released else "UK")
            case Panel():
                yield offer("PST<", "ZPST") if element.offered else offer("PST>")
