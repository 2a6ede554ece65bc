"""Everything that a rule may go by."""

from bench.monitors.commands import Commands
from bench.monitors.plan import plan_of
from bench.monitors.rules import LONG_AGO
from bench.monitors.showing import Showing
from bench.monitors.wires import Wires
from bench.session.session import Session


class Evidence:
    def __init__(self, session: Session) -> None:
        self.station = session.station
        self.practice = session.station.practice
        self.reaction = self.practice.reaction
        self.plan = plan_of(session.station)
        self.wires = Wires(session, self.plan)
        self.commands = Commands(known=False)
        self.signals: dict[str, Showing] = {}
        self.sampled = LONG_AGO
        """The outputs were last read then, or later."""
        self.outputs_whole = LONG_AGO
        """Since when no failed cassette has dropped outputs that the unit commands."""
