"""What the operator is in the middle of: a route, a menu, a risky command, or messages."""

import asyncio
from dataclasses import dataclass, field

from bench.virtual.jop.faults import Fault
from bench.virtual.jop.look import Look
from bench.virtual.jop.offers import Offer, Trial
from bench.virtual.jop.plan import OFFICE
from bench.virtual.jop.wording import FUNCTIONS, Wording, not_proved
from bench.virtual.routes import Route
from bench.virtual.unit import VirtualUnit

PAGE_LAPSES = 120.0
_STARTS = {"VC>": "train", "PC>": "shunt"}


@dataclass
class Choice:
    """A route that has been started."""

    signal: str
    kind: str
    via: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Menu:
    element: str
    title: str
    offers: tuple[Offer, ...]


@dataclass
class Page:
    """A risky command that waits to be confirmed."""

    offer: Offer
    function: str
    elements: list[str]
    doubts: list[tuple[str, str]]
    lapses: float
    typed: str = ""


@dataclass
class _Mark:
    """A section that is marked for NUZ, for as long as this route holds it."""

    route: Route
    offer: Offer
    timing: bool = False


class Dialogue:
    def __init__(self, unit: VirtualUnit, look: Look) -> None:
        self._unit = unit
        self._station = unit.station
        self._loop = asyncio.get_running_loop()
        self._standing: set[tuple[str, str]] = set()
        self.wording = Wording(unit.station.name, look)
        self.fault = Fault()
        self.choice: Choice | None = None
        self.menu: Menu | None = None
        self.page: Page | None = None
        self.marks: dict[str, _Mark] = {}
        self.messages: list[str] = []

    def follow_unit(self) -> None:
        """Tell of each alarm that is new, and drop the marks of sections that have released."""
        alarms = [(each["kind"], each["unit"]) for each in self._unit.screen().get("alarms", ())]
        self.messages += [self.wording.alarm(*a) for a in alarms if a not in self._standing]
        self._standing = set(alarms)
        sections = self._unit.logic.elements.sections
        self.marks = {n: m for n, m in self.marks.items() if m.route in sections[n].routes}

    def back(self) -> None:
        """Take back the last step."""
        if self.page or self.menu:
            self.page = self.menu = None
        elif self.choice and self.choice.via:
            self.choice.via.pop()
        else:
            self.choice = None

    def pick(self, name: str, kind: str) -> None:
        """The left button has the kind `train`, and the middle one `shunt`."""
        if (
            name in self._station.signals
            and self._connected
            and self._trial().can_start(name, kind)
        ):
            self.choice = Choice(name, kind)
        elif not self.choice or name in self._station.signals or name == OFFICE:
            self.open_menu(name)
        elif kind == "shunt":
            self.choice.via.append(name)
        else:
            self._end_route(self.choice, name)

    def open_menu(self, name: str) -> None:
        self.choice = None
        offers = self._offers(name) if self._connected else []
        self.menu = Menu(name, self.wording.title("DK" if name == OFFICE else name), tuple(offers))

    def choose(self, menu: Menu, offer: Offer) -> None:
        self.menu = None
        name = menu.element
        if offer.item in _STARTS:
            self.choice = Choice(name, _STARTS[offer.item])
        elif offer.item == "NUZ<":
            for section in self._waiting():
                if name in (OFFICE, section):
                    del self.marks[section]
        elif offer.item == "NUZ>" and name != OFFICE:
            if routes := self._unit.logic.elements.sections[name].routes:
                self.marks[name] = _Mark(routes[0], offer)
        elif offer.item in FUNCTIONS:
            self._open_page(offer, tuple(self._waiting()) if name == OFFICE else (name,))
        else:
            self._give(offer, name)

    def confirm(self, page: Page) -> None:
        self.page = None
        if self._loop.time() >= page.lapses:
            return
        if page.offer.unit != OFFICE:
            self._give(page.offer, page.offer.unit)
            return
        for name in self._waiting():
            self.marks[name].timing = self._give(self.marks[name].offer, name)

    @property
    def _connected(self) -> bool:
        return self.fault.kind != "violet"

    def _trial(self) -> Trial:
        return Trial(self._unit.logic, self._loop.time())

    def _waiting(self) -> list[str]:
        return [name for name, mark in self.marks.items() if not mark.timing]

    def _offers(self, name: str) -> list[Offer]:
        if name == OFFICE:
            return [Offer(item, name, "") for item in ("NUZ>", "NUZ<") if self._waiting()]
        trial = self._trial()
        offers = trial.offers(name)
        if name in self._station.signals:
            starts = [item for item, kind in _STARTS.items() if trial.can_start(name, kind)]
            return [*(Offer(item, name, "") for item in starts), *offers]
        if name in self.marks:
            unmark = [] if self.marks[name].timing else [Offer("NUZ<", name, "")]
            return [*unmark, *(offer for offer in offers if offer.item != "NUZ>")]
        return offers

    def _end_route(self, choice: Choice, name: str) -> None:
        """Of the variants between two ends, the table's first that passes every via point."""
        self.choice = None
        end = self._station.section_of(name) or name
        ends = f"{choice.signal} - {end}"
        for plan in self._station.routes_from[choice.signal]:
            passes = {*plan.sections, *plan.points, *plan.crossings}.issuperset(choice.via)
            if plan.kind == choice.kind and end in (plan.to, *plan.sections[-1:]) and passes:
                if self._connected and self._unit.ask_for(plan.name) is not None:
                    self._refused("route", ends)
                return
        self._refused("no-route", ends)

    def _open_page(self, offer: Offer, names: tuple[str, ...]) -> None:
        item, doubts = offer.item, not_proved(self._unit, offer.item, names)
        if self.fault.kind.startswith("wrong-page"):
            kinds = self._station.kinds
            alike = {kinds[name] for name in names}
            others = [name for name in kinds if kinds[name] in alike and name not in names]
            if others and self.fault.kind == "wrong-page":
                names = (others[0],)
            else:
                item = next(other for other in FUNCTIONS if other != item)
        self.page = Page(
            offer,
            self.wording.function(item),
            [self.wording.title(name) for name in names],
            [(self.wording.title(name), doubt) for name, doubt in doubts],
            self._loop.time() + PAGE_LAPSES,
        )

    def _give(self, offer: Offer, name: str) -> bool:
        if not self._connected:
            return False
        taken = self._unit.command(offer.unit, offer.command) is None
        if not taken:
            self._refused("command", f"{offer.item} {name}")
        return taken

    def _refused(self, kind: str, what: str) -> None:
        if self._station.practice.replies in ("truthful", "refusals"):
            self.messages.append(self.wording.refusal(kind, what))
