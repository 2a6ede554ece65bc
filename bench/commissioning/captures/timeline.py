"""A capture as a timeline of relay changes."""

import datetime
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bench.base.errors import printable
from bench.commissioning.captures.conversation import (
    SILENCE,
    Conversation,
    Said,
    find_module,
    listen,
)
from bench.commissioning.captures.dialects import best_fitting
from bench.commissioning.captures.udp import Capture
from bench.config.text import refusal
from bench.links.simcan.codec import AXES, INPUTS, SET, CodecError, Dialect
from field_sim.layout import Station

Event = dict[str, Any]
_LAST_EPOCH = 2**32


@dataclass(frozen=True)
class Timeline:
    talk: Conversation
    packets: int
    dialect: dict[str, str | int | None]
    """None for an axis that the capture does not settle."""
    events: list[Event]
    notes: list[str]

    def as_json(self) -> str:
        data = {
            "format": 1,
            "module": str(self.talk.module),
            "started": self.talk.started,
            "dialect": self.dialect,
            "packets": self.packets,
            "datagrams": self.talk.datagrams,
            "events": self.events,
            "notes": self.notes,
        }
        return json.dumps(data, indent=1)

    def as_text(self) -> str:
        axes = ",".join(f"{a}={'unsettled' if v is None else v}" for a, v in self.dialect.items())
        epoch = min(max(self.talk.started, 0), _LAST_EPOCH)
        start = datetime.datetime.fromtimestamp(epoch, datetime.UTC)
        lines = [
            f"Module {self.talk.module}: {self.talk.datagrams} of {self.packets} packets, "
            f"from {start:%Y-%m-%d %H:%M:%S} UTC",
            f"Dialect {axes}",
            *(f"{event['time']:10.3f}  {_line(event)}" for event in self.events),
        ]
        return "\n".join(map(printable, lines))


def _line(event: Event) -> str:
    if event["what"] == "silence":
        return f"no reply for {event['seconds']:.1f}s"
    if "octets" in event:
        return f"set     {event['octets']}  (which inputs it means is not settled)"
    remarks = ["at the start"] if event.get("initial") else []
    remarks += [f"inverted: level {event['level']}"] if event["level"] != event["value"] else []
    text = f"{event['what']:<6} {event['number']:>4}  {event['name'] or '-':<14} {event['value']}"
    return f"{text}  ({', '.join(remarks)})" if remarks else text


def decode_capture(
    path: Path, station: Station | None, given: Mapping[str, Any], module: str | None = None
) -> Timeline:
    """`given` holds the axes that the user states; the others are worked out from the traffic."""
    capture = Capture(path)
    talk = listen(capture, *find_module(capture, module))
    if given.get("encoding", talk.encoding) != talk.encoding:
        message = f"the requests are in {talk.encoding}, not in {given['encoding']}"
        raise refusal(path, None, message, "Correct the dialect, or leave it out.")
    notes = list(capture.notes)
    dialects = best_fitting(talk.said, given, station)
    dialect: dict[str, str | int | None] = {}
    for axis in AXES:
        values = {getattr(each, axis) for each in dialects}
        dialect[axis] = values.pop() if len(values) == 1 else None
    dialect["encoding"] = talk.encoding
    if dialect["states"] is None and any(said.kind not in (SET, SILENCE) for said in talk.said):
        dialects = [each for each in dialects if each.states == "bytes"]
        if not dialects:
            message = "the states are packed eight to an octet, and nothing shows in which order"
            remedy = "Give --dialect states=bits-lsb or states=bits-msb, or --rig."
            raise refusal(path, None, message, remedy)
        notes.append("states are read as bytes, as every octet is 0 or 1; no set confirms it")
    reader = _Reader(dialects, station)
    events = [event for said in talk.said for event in reader.events(said)]
    if unreadable := talk.unreadable + reader.unreadable:
        notes.append(f"{unreadable} datagrams to or from the module do not fit the dialect")
    if reader.unconfirmed:
        notes.append(
            f"{reader.unconfirmed} of {reader.asked} inputs that were set did not show in the "
            "next read-back: the set was lost or late, or the dialect is wrong"
        )
    events.sort(key=lambda event: event["time"])
    return Timeline(talk, capture.packets, dialect, events, notes)


class _Reader:
    """A set is named only where every dialect that fits reads it alike."""

    def __init__(self, dialects: list[Dialect], station: Station | None) -> None:
        self.dialects, self.station = dialects, station
        self.states: dict[int, bytes] = {}
        self.pending: dict[int, int] = {}
        self.unreadable = self.unconfirmed = self.asked = 0

    def events(self, said: Said) -> Iterator[Event]:
        time = round(said.time, 6)
        try:
            if said.kind == SILENCE:
                yield {"time": time, "what": "silence", "seconds": round(said.seconds, 6)}
            elif said.kind == SET:
                yield from self._set(time, said.octets)
            else:
                yield from self._reply(time, said)
        except CodecError:
            self.unreadable += 1

    def _set(self, time: float, octets: bytes) -> Iterator[Event]:
        readings = {dialect.read_request(octets).levels for dialect in self.dialects}
        if len(readings) > 1:
            yield {"time": time, "what": "set", "octets": octets.hex(" ").upper()}
            return
        known = self.states.get(INPUTS, b"")
        for number, level in readings.pop():
            present = known[number - 1] if 1 <= number <= len(known) else None
            if self.pending.get(number, present) != level:
                self.asked += 1
                self.pending[number] = level
                yield self._change(time, "set", number, level)

    def _reply(self, time: float, said: Said) -> Iterator[Event]:
        states = self.dialects[0].read_reply(said.octets).states
        before, self.states[said.kind] = self.states.get(said.kind), states
        what = "input" if said.kind == INPUTS else "output"
        if said.kind == INPUTS:
            asked, self.pending = self.pending, {}
            self.unconfirmed += sum(states[n - 1 : n] != bytes([asked[n]]) for n in asked)
        for number, level in enumerate(states, 1):
            if before is None:
                if (event := self._change(time, what, number, level))["value"]:
                    yield {**event, "initial": True}
            elif before[number - 1] != level:
                yield self._change(time, what, number, level)

    def _change(self, time: float, what: str, number: int, level: int) -> Event:
        wire = None
        if self.station:
            wire = (self.station.outputs if what == "output" else self.station.inputs).get(number)
        name, value = (wire.name, level ^ wire.invert) if wire else (None, level)
        event = {"time": time, "what": what, "number": number, "name": name}
        return {**event, "level": level, "value": value}
