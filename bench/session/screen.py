"""The operator's desk as the session uses it, however it is reached."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from bench.base.language import said
from bench.base.memo import as_last_time
from bench.base.timing import Bracket
from bench.base.verdicts import Outcome
from bench.operators.base import AnyDesk, Desk, LocalDesk, Reply
from bench.operators.orders import Order
from bench.session.facts import Channel, Condition, Key
from field_sim.layout import ROUTE_PREFIX, Station

if TYPE_CHECKING:
    from bench.session.session import Session

ALARMS = "alarms"
"""The facet with a unit's alarms. For the unit "", it has every `unit kind` in the station."""

Alarms = dict[str, tuple[str, ...]]


def screen_of(session: "Session", desk: AnyDesk) -> "Screen":
    if isinstance(desk, LocalDesk):
        from bench.session.local import LocalScreen

        return LocalScreen(session, desk)
    if isinstance(desk, Desk):
        from bench.session.polled import PolledScreen

        return PolledScreen(session, desk)
    from bench.session.pictured import PictureScreen

    return PictureScreen(session, desk)


class Screen(ABC):
    """Each item that the desk shows becomes the fact (unit, "screen.ITEM")."""

    by_picture = False
    """It is read as a person reads it: late, and with alarms as messages that come once."""
    age = 0.0
    """How much older than the desk a picture may be."""

    def __init__(self, session: "Session") -> None:
        self.channel = Channel("screen", session.limits.max_gap)
        self.units: dict[str, dict[str, Any]] = {}
        self.alarms: Alarms | None = None
        """None if the desk lists no alarms at all."""
        self.shows_route_locks = False
        """It has been seen to colour a section for a route."""
        self.drops = 0
        self._session = session
        self._known_virtual = False
        self._lists_all = False

    async def open(self) -> None:  # noqa: B027
        """Raises `RigError`."""

    async def close(self) -> None:  # noqa: B027
        """Also after `open` has failed."""

    @abstractmethod
    async def command(self, order: Order) -> tuple[Reply, Bracket]:
        """After `DeskDropped` it may have been given. Raises `RigError`."""

    @abstractmethod
    async def refresh(self) -> None:
        """Returns once the screen has been read anew. Raises `RigError` if the desk is down."""

    @property
    def raised(self) -> Alarms:
        """The alarms that the unit may still hold."""
        return self.alarms or {}

    def lists(self, name: str) -> bool:
        return name in self.units

    def hidden(self) -> list[str]:
        """The elements that it should show, and that cannot be made out."""
        return []

    def why_not_shown(self, condition: Condition) -> str:
        return said(
            f"the desk does not show {condition.subject}; "
            "if it never does, say so by `shows` under `practice`"
        )

    def doubt(self, conditions: Sequence[Condition], outcome: Outcome) -> str:
        """Why this pass or failure cannot be relied on; empty if it can."""
        return ""

    def mended(self, name: str = "") -> None:  # noqa: B027
        """The bench has repaired this element, or all."""

    def forget_messages(self) -> None:  # noqa: B027
        """The bench has taken away the cause of each that has come."""

    def is_in_reverse(self, name: str) -> bool:
        """As a JOP draws a signal whose lamps are not as commanded."""
        return False

    async def at_normal(self) -> None:  # noqa: B027
        """The unit has been brought to normal."""

    async def flush(self) -> None:  # noqa: B027
        """Returns once all that belongs to this scenario is in the record."""

    def _note_virtual(self, said: object) -> None:
        """A stand-in says what it is, so that no rig file can pass it off as a unit."""
        if (said or said == {}) and not self._known_virtual:
            self._known_virtual = True
            defects = said.get("defects") if isinstance(said, Mapping) else None
            listed = [str(name) for name in defects] if isinstance(defects, list) else []
            self._session.record("virtual", defects=listed)

    def _as_drawn(self, order: Order) -> str:
        """The desk knows a route by its name on the drawings."""
        drawn = order.unit.removeprefix(ROUTE_PREFIX)
        if order.to or drawn == order.unit:
            return order.unit
        means_it = self._session.station.commanded(drawn, order.command) == order.unit
        return drawn if means_it else order.unit

    def _start_with(self, units: dict[str, Any], alarms: Alarms | None) -> None:
        """As `_change` for a first reading, from a desk that changes no view in place."""
        facts, self.shows_route_locks, self._lists_all = _first(
            self._session.station, units, alarms
        )
        self._session.facts.start_with(facts)
        self.units, self.alarms = units.copy(), alarms

    def _update(self, units: Mapping[str, Any], alarms: Alarms | None, when: Bracket) -> None:
        """`units` are all that the screen lists."""
        same = self.units.keys() == units.keys()
        self._change(units, alarms, when, () if same else [n for n in self.units if n not in units])

    def _change(
        self,
        units: Mapping[str, Any],
        alarms: Alarms | None,
        when: Bracket,
        gone: Sequence[str] = (),
    ) -> None:
        facts, listed = self._session.facts, self.units
        changed = {name: dict(items) for name, items in units.items() if listed.get(name) != items}
        count, sections = len(listed), self._session.station.sections
        for name in gone:
            changed[name] = {}
        for name, items in changed.items():
            if not self.shows_route_locks and name in sections:
                self.shows_route_locks = _is_locked(items)
            before = listed.get(name)
            for item in {**before, **items} if before else items:
                facts.put((name, f"screen.{item}"), _plain(items.get(item)), when)
            listed[name] = items
        for name in gone:
            del listed[name]
        event: dict[str, Any] = {"units": changed} if changed else {}
        listing_changed = bool(gone) or len(listed) != count
        if listing_changed:
            self._lists_all = _lists_all(self._session.station, listed)
        if alarms != self.alarms or listing_changed:
            anew = listing_changed or alarms is None or self.alarms is None
            for name in {*(listed if anew else ()), *gone, *(alarms or ()), *(self.alarms or ())}:
                # No alarm is known to be absent from a unit that the screen does not list.
                absent = () if name in listed else None
                facts.put(
                    (name, ALARMS), None if alarms is None else alarms.get(name, absent), when
                )
            facts.put(("", ALARMS), _every(alarms, self._lists_all), when)
            self.alarms = event["alarms"] = alarms
        if event:
            self._session.record_change("screen", when, event)


@as_last_time
def _first(
    station: Station, units: dict[str, Any], alarms: Alarms | None
) -> tuple[dict[Key, Any], bool, bool]:
    facts: dict[Key, Any] = {
        (name, f"screen.{item}"): _plain(value)
        for name, items in units.items()
        for item, value in items.items()
    }
    whole = _lists_all(station, units)
    for name in (*units, *(alarms or ())):
        facts[name, ALARMS] = None if alarms is None else alarms.get(name, ())
    facts["", ALARMS] = _every(alarms, whole)
    return facts, any(_is_locked(units.get(name, {})) for name in station.sections), whole


def _is_locked(section: Mapping[str, Any]) -> bool:
    return _plain(section.get("colour")) in ("green", "white")


def _lists_all(station: Station, units: Mapping[str, Any]) -> bool:
    return units.keys() >= {*station.points, *station.signals}


def _every(alarms: Alarms | None, lists_all: bool) -> tuple[str, ...] | None:
    every = [f"{name} {kind}" for name, kinds in (alarms or {}).items() for kind in kinds]
    return tuple(sorted(every)) if every or (alarms is not None and lists_all) else None


def _plain(value: Any) -> Any:
    return value.strip().casefold().replace("gray", "grey") if isinstance(value, str) else value
