"""The safety monitors: an oracle on every session, which knows only the approved station."""

from bench.monitors.rules import HAZARDS, Suspicion
from bench.monitors.watch import Monitors, monitors_of

__all__ = ["HAZARDS", "Monitors", "Suspicion", "monitors_of"]
