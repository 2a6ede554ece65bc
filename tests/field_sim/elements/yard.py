"""A small station with one element of each kind, and a way to work its field by wire names."""

from field_sim.changes import Input, State
from field_sim.field import Field
from field_sim.layout import Crossing, KeyLock, Panel, Point, Section, Signal, Station, Wire

MAIN = ("Ž", "Č", "Z", "B", "Ž2", "PŽ", "PZ", "PZ2")
OUTPUTS = {
    "V1": "SP SM BS",
    "Vk1": "SP SM",
    "S": " ".join(f"{x}P" for x in MAIN) + " KŽP RŽP KZP RZP KBP",
    "Se1": "MP BP",
    "PřS": "ŽP KŽP",
    "AC": "RES",
    "P1": "W",
    "P2": "W",
    "EZ1": "P",
    "PSt1": "O",
}
INPUTS = {
    "V1": "KP KM J/2A LP LM",
    "Vk1": "KP KM",
    "V1K": "J",
    "PAR": "J",
    "SER": "J",
    "AC": "J",
    "AC2": "J",
    "S": " ".join(f"{x}S" for x in MAIN),
    "Se1": "MS BS",
    "PřS": "ŽS ZS",
    "P1": "KW KD KU",
    "P2": "KW",
    "EZ1": "D",
    "PSt1": "T",
}


def make_station(*, invert=(), relay_delay=0.0):
    wires = [Wire("input", 99, "TS", "consent", normal=1, invert="TS.consent" in invert)]
    for direction, table in (("input", INPUTS), ("output", OUTPUTS)):
        rows = [(unit, relay) for unit, relays in table.items() for relay in relays.split()]
        for number, (unit, relay) in enumerate(rows, 1):
            owner, role = ("V1K", "J") if relay == "J/2A" else (unit, relay)
            inverted = f"{unit}.{relay}" in invert
            wires.append(Wire(direction, number, unit, relay, owner, role, inverted))
    detection = {
        "V1K": "parallel",
        "PAR": "parallel",
        "SER": "series",
        "AC": "axle-counter",
        "AC2": "axle-counter",
        "BARE": "none",
    }
    return Station(
        "Yard",
        100,
        {name: Section(name, 100, kind) for name, kind in detection.items()},
        points={
            "V1": Point("V1", "V1K", throw_time=4),
            "Vk1": Point("Vk1", "AC", "derailer", throw_time=2),
        },
        signals={
            "S": Signal("S", "main"),
            "Se1": Signal("Se1", "shunt"),
            "PřS": Signal("PřS", "distant", main="S"),
        },
        crossings={
            "P1": Crossing("P1", ("PAR",), warning_time=8, barrier_time=6),
            "P2": Crossing("P2", ("SER",), warning_time=8, barriers=False),
        },
        key_locks={"EZ1": KeyLock("EZ1")},
        panels={"PSt1": Panel("PSt1", ("V1", "Vk1"))},
        wires=tuple(wires),
        relay_delay=relay_delay,
    )


STATION = make_station()


class Yard(Field):
    def __init__(self, station=STATION, **options):
        super().__init__(station, **options)
        self.log = []

    def drive(self, now, unit, relays=""):
        """Put level 1 on these outputs of a unit, and 0 on its others."""
        wires = [wire for wire in self.station.outputs.values() if wire.unit == unit]
        assert set(relays.split()) <= {wire.relay for wire in wires}
        self.command(now, {wire.number: int(wire.relay in relays.split()) for wire in wires})

    def level(self, *names):
        levels = [self.inputs[self.station.wires_by_name[name].number] for name in names]
        return levels[0] if len(levels) == 1 else tuple(levels)

    def state(self, unit):
        return self.states[unit, "state"]

    def history(self, name, until=1000):
        """Each (time, level) of an input, or (time, state) of an element."""
        self.advance(until)
        self.log += self.drain()
        if wire := self.station.wires_by_name.get(name):
            inputs = [c for c in self.log if isinstance(c, Input) and c.number == wire.number]
            return [(round(c.time, 6), c.level) for c in inputs]
        states = [c for c in self.log if isinstance(c, State) and c[1:3] == (name, "state")]
        return [(round(c.time, 6), c.value) for c in states]
