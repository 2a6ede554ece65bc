"""All of one unit's elements, built from a station and linked to one another.

The station may be wrongly configured, so a link to a name that does not exist is left out.
"""

from bench.virtual.aspects import lower_parts, upper_parts
from bench.virtual.block_signals import BlockSignal
from bench.virtual.consent import Consent
from bench.virtual.crossings import Crossing
from bench.virtual.element import Element, Frame, PlainInput
from bench.virtual.local import KeyLock, Panel
from bench.virtual.points import Point
from bench.virtual.sections import Section
from bench.virtual.signals import Distant, Signal
from field_sim.blocks import blocks_of
from field_sim.layout import Station


class Elements:
    def __init__(self, station: Station, frame: Frame) -> None:
        self.station = station
        self.frame = frame
        self.sections = {n: Section(frame, n, s.length) for n, s in station.sections.items()}
        for diamond in station.diamonds.values():
            if diamond.section in self.sections:
                self.sections[diamond.section].has_diamond = True
        self.wires = {name: PlainInput(frame, name) for name in frame.pinout.plain}
        self.points = self._points()
        self.signals = self._signals()
        self.crossings = {
            name: Crossing(frame, plan, self.sections) for name, plan in station.crossings.items()
        }
        self.key_locks = {name: KeyLock(frame, name) for name in station.key_locks}
        self.panels = {
            name: Panel(frame, name, [self.points[p] for p in panel.points if p in self.points])
            for name, panel in station.panels.items()
        }
        for panel in self.panels.values():
            for point in panel.points:
                point.panels.append(panel)
        self.consents = {
            line.sections[0]: Consent(
                frame, line, [self.sections[s] for s in line.sections], self.wires
            )
            for line in station.lines.values()
            if {line.held, line.asked} <= self.wires.keys()
            and {line.ask, line.grant} <= frame.pinout.outputs.keys()
        }
        """By the section that takes their commands."""
        self.by_name: dict[str, Element] = {
            **self.wires,
            **{consent.name: consent for consent in self.consents.values()},
            **self.points,
            **self.sections,
            **self.signals,
            **self.crossings,
            **self.key_locks,
            **self.panels,
        }

    def _points(self) -> dict[str, Point]:
        points = {}
        for name, plan in self.station.points.items():
            section = self.sections.get(plan.section) or Section(self.frame, plan.section)
            points[name] = Point(self.frame, plan, section)
            section.points.append(points[name])
        for name, plan in self.station.points.items():
            if plan.coupled and plan.coupled != name:
                points[name].partner = points.get(plan.coupled)
        return points

    def _signals(self) -> dict[str, Signal | Distant]:
        signals: dict[str, Signal | Distant] = {
            name: (Distant if plan.kind == "distant" else Signal)(self.frame, name)
            for name, plan in self.station.signals.items()
        }
        blocks = blocks_of(self.station)
        for name, block in blocks.items():
            end = self.station.sections.get(block.to)
            own = [self.sections[section] for section in block.sections]
            signals[name] = BlockSignal(self.frame, block, own, bool(end and end.open_line))
        for name, signal in signals.items():
            plan = self.station.signals[name]
            signal.upper_parts = upper_parts(plan.flashes)
            if isinstance(signal, Signal):
                signal.needs_white = plan.without_white == "stop"
                signal.lower_parts, signal.too_near = lower_parts(plan.speeds), plan.repeats
                signal.announced_as = self.station.announced_as
            if isinstance(signal, BlockSignal):
                signal.retries = plan.lamp_retry == "clearing"
                signal.following = signals.get(blocks[name].to)
                for wire, value in blocks[name].requires:
                    signal.requires[self.wires[wire]] = value
                    self.wires[wire].protectors.append(signal)
            signal.announcers = [signals[n] for n in self.frame.pinout.announcers.get(name, ())]
            if isinstance(signal, Distant):
                signal.main = signals.get(self.station.signals[name].main or "")
        return signals
