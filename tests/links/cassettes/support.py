"""What the tests of the cassettes share."""

import shutil
from functools import cache
from pathlib import Path

from bench.config.station import load_station
from bench.links.cassettes.profile import ASSUMED_PATH, load_profile
from field_sim.layout import Station, Wire

OTHER = Path(__file__).with_name("other_profile") / "other.yaml"
ONE_POINT = Path(__file__).parents[2] / "data" / "one_point"


@cache
def one_point():
    """Inputs on CANi30-1; SP, SM and BS on channels 1 to 3 of CANo24-2."""
    return load_station(ONE_POINT).station


def wired(inputs=(), outputs=()):
    """A station of plain wires, each a number or (number, cassette, channel)."""
    wires = []
    for direction, rows in (("input", inputs), ("output", outputs)):
        for row in rows:
            number, cassette, channel = row if isinstance(row, tuple) else (row, None, None)
            name = f"{direction}{number}"
            wires.append(Wire(direction, number, name, "", cassette=cassette, channel=channel))
    return Station("Wires", 80, {}, wires=tuple(wires))


def edited_profile(folder, *changes, dbc=()):
    """A copy of the bundled profile with some text replaced."""
    for name, edits in (("assumed.yaml", changes), ("assumed.dbc", dbc)):
        path = Path(shutil.copy(ASSUMED_PATH.with_name(name), folder))
        text = path.read_text(encoding="utf-8")
        for old, new in edits:
            assert old in text
            text = text.replace(old, new)
        path.write_text(text, encoding="utf-8")
    return folder / "assumed.yaml"


def patient_profile(folder):
    """For tests by the wall clock, which must bear a busy machine."""
    changes = [("cycle: 100ms", "cycle: 50ms"), ("timeout: 500ms", "timeout: 2s")]
    return edited_profile(folder, *changes, ("restart: 2s", "restart: 3s"))


class Heard:
    """A link's listener that keeps what it is told."""

    def __init__(self):
        self.outputs = {}
        self.changes = []
        self.delivered = []
        self.events = []
        self.disturbed = []
        self.failed = []

    def outputs_sampled(self, changed, read, skipped):
        if changed and self.outputs:
            self.changes.append((dict(changed), self.read, read))
        self.outputs.update(changed)
        self.read = read

    def inputs_delivered(self, levels, when):
        self.delivered.append((dict(levels), when))

    def link_event(self, what, **detail):
        self.events.append({"what": what, **detail})

    def link_disturbed(self, reason):
        self.disturbed.append(reason)

    def link_failed(self, reason):
        self.failed.append(reason)


class Commands:
    """The unit's frames, made by hand."""

    def __init__(self, profile=None):
        self.codec = (profile or load_profile()).codec
        self.counter = 0

    def both(self, bits, inverse=None, *, slot=2, test=False, role="outputs", frozen=False):
        self.counter = (self.counter + (not frozen)) % 16
        each = (bits, bits if inverse is None else inverse)
        return [self.codec.encode(b, role, slot, each[b], test, self.counter) for b in (0, 1)]
