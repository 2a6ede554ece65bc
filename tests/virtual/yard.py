"""The pure interlocking wired to the field, with a link that polls as the bench does."""

import math
from dataclasses import replace
from functools import cache
from itertools import pairwise

from bench.config.station import load_station
from bench.virtual.core import Interlocking
from field_sim.field import Field


@cache
def bundled(name):
    return load_station(name).station


def with_route(station, name, **changes):
    routes = {**station.routes, name: replace(station.routes[name], **changes)}
    return replace(station, routes=routes)


def with_practice(station, **changes):
    return replace(station, practice=replace(station.practice, **changes))


class Yard:
    """Inputs and outputs cross the link together, at multiples of `poll`."""

    def __init__(self, station="passing_loop", *defects, poll=0.1, table=None):
        self.station = bundled(station) if isinstance(station, str) else station
        self.field = Field(self.station)
        self.unit = Interlocking(table or self.station, defects=defects)
        self.now = 0.0
        self.poll = poll
        self._polls = 0
        self._sent = bytes(len(self.unit.outputs))
        self._exchange()
        self.wait(3 * poll + 0.2)

    def wait(self, seconds):
        end = self.now + seconds
        while True:
            due = min(self.unit.next_due, self.field.next_due)
            if self._unsent():
                self._polls = max(self._polls, math.floor(self.now / self.poll)) + 1
                polled = self._polls * self.poll
                if polled <= min(due, end):
                    self.now = max(self.now, polled)
                    self._exchange()
                    continue
                self._polls -= 1
            if due > end:
                break
            self.now = max(self.now, due)
            self.unit.advance(self.now)
            self.field.advance(self.now)
        self.now = end
        return self

    def _unsent(self):
        inputs = self.unit.inputs
        stale = any(inputs[n - 1] != v for n, v in self.field.inputs.items() if n <= len(inputs))
        return stale or self._sent != self.unit.outputs

    def _exchange(self):
        self.unit.set_inputs(self.now, self.field.inputs)
        levels = enumerate(zip(self._sent, self.unit.outputs, strict=True), 1)
        self.field.command(self.now, {n: new for n, (old, new) in levels if old != new})
        self._sent = bytes(self.unit.outputs)

    def _settle(self):
        return self.wait(4 * self.poll + 0.3)

    def ask(self, line):
        """The reason for the refusal, or None."""
        return self.unit.command(self.now, *line.split())

    def do(self, *lines, wait=None):
        for line in lines:
            assert self.ask(line) is None, line
        return self._settle() if wait is None else self.wait(wait)

    def set(self, *routes):
        """Set routes, and leave time for points and crossings."""
        return self.do(*(f"{route} SET" for route in routes), wait=18 + 10 * self.poll)

    def move(self, moves):
        """`+A` occupies A and `-A` vacates it, one after another."""
        for move in moves.split():
            (self.field.occupy if move[0] == "+" else self.field.vacate)(self.now, move[1:])
            self._settle()
        return self

    def fault(self, line):
        target, kind, *args = line.split()
        self.field.fault(self.now, target, kind, tuple(args))
        return self._settle()

    def repair(self, target):
        self.field.repair(self.now, target)
        return self._settle()

    def lose(self, *units):
        lost = [n for n, wire in self.station.inputs.items() if wire.owner in units]
        self.unit.set_lost(self.now, lost)
        return self._settle()

    def hand(self, unit, action, *args):
        assert getattr(self.field.elements[unit], action)(self.now, *args) is None
        return self._settle()

    def state(self, unit):
        return self.field.states[unit, "state"]

    def shows(self, units):
        """The screen's first value for each unit."""
        screen = self.unit.screen()["units"]
        return " ".join(next(iter(screen[unit].values())) for unit in units.split())

    def locked(self, point):
        return self.unit.screen()["units"][point]["locked"]

    def alarms(self, unit=None):
        return {a["kind"] for a in self.unit.screen()["alarms"] if unit in (None, a["unit"])}

    def output(self, wire):
        return self.unit.outputs[self.station.wires_by_name[wire].number - 1]

    def run_through(self, route):
        """A short train, from the approach to the last section."""
        path = [*route.approach, *route.sections]
        self.move(f"+{path[0]}")
        for behind, ahead in pairwise(path):
            self.move(f"+{ahead} -{behind}")
        return self
