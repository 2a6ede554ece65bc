"""Everything that a rule may go by."""

from typing import TYPE_CHECKING

from bench.monitors.commands import Commands
from bench.monitors.cut_throughs import CutThroughs
from bench.monitors.plan import plan_of
from bench.monitors.rules import LONG_AGO
from bench.monitors.showing import Showing
from bench.monitors.wires import Wires
from bench.session.session import Session

if TYPE_CHECKING:
    from bench.monitors.locks import Lock


class Evidence:
    def __init__(self, session: Session) -> None:
        self.station = session.station
        self.practice = session.station.practice
        self.reaction = self.practice.reaction
        self.facts = session.facts
        self.now = session.loop.time
        self.plan = plan_of(session.station)
        self.wires = Wires(session, self.plan)
        self.commands = Commands(session.station)
        self.cut_throughs = CutThroughs(self.plan, self.wires)
        self.signals: dict[str, Showing] = {}
        self.locks: dict[str, Lock] = {}
        """The newest of each route, by the route's name."""
        self.last_lock: dict[str, Lock] = {}
        """The newest of each signal."""
        self.closes_with_route: set[str] = set()
        """Crossings that the unit has been seen to close for a route with no train near."""
        self.closed_by_hand: set[str] = set()
        """Crossings whose present closing was seen to answer UZ."""
        self.normal_at = LONG_AGO
        self.sampled = LONG_AGO
        """The outputs were last read then, or later."""
        self.outputs_whole = LONG_AGO
        """Since when no failed cassette has dropped outputs that the unit commands."""
