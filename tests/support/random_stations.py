"""Seeded stations that mix every kind of point, crossing, signal and practice, less some relays.

    END - F - A0 - A - S> K0 - Sc> K - V1 - V2 - M - END

A line, perhaps single and with block signals, leads to a ladder of points. Each minus leg ends in
a track of its own, perhaps by way of a second point or a derailer that is coupled to the first.
"""

import csv
import random
from pathlib import Path

from bench.base.errors import InputError
from bench.config.station import load_station
from tests.support.practices import APPROVED, WAYS, settings_of

COLUMNS = "route,kind,from,to,speed,points,sections,flank,approach,crossings,requires"
_INPUTS = {"J", "KP", "KM", "D", "KW", "KD", "KU"}
_LAMPS = {"main": ("Ž", "Č", "Z", "Ž2"), "shunt": ("B", "M"), "distant": ("Ž", "Z")}
_LAMPS |= {"block": ("Ž", "Č", "Z"), "buffer": ("Č",)}
_PLAIN = {"H": "input", "Q": "input", "A": "output", "G": "output"}
_SLOWER = {30: "I3", 50: "I5", 60: "PŽ", 70: "I7"}
_SIGN = {"plus": "+", "minus": "-"}
_OTHER = {"plus": "minus", "minus": "plus"}


def random_station(seed, folder, most_points=3, ways=()):
    """The first station from that seed that `check` accepts. Its practice includes `ways`."""
    chance = random.Random(seed)
    while True:
        _Draft(chance, most_points, ways).write(Path(folder))
        try:
            return load_station(str(folder))
        except InputError:
            continue


def _written(value):
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:g}s"
    return list(value) if isinstance(value, tuple) else value


class _Draft:
    def __init__(self, chance, most_points, ways):
        self.chance = chance
        self.loss = chance.choice((0.0, 0.1, 0.3))
        self.groups = {"sections": {}, "tracks": [], "practice": self.practice(ways)}
        self.relays, self.routes, self.consent, self.held = [], [], [], 0
        self.ways_out = [("A", ["A"])]
        """Where a train route out of the station may end, and its sections beyond K."""
        self.home, self.inner = "S", []
        self.line()
        self.roads = self.crossing() if self.may(0.6) else []
        self.ladder(chance.randint(1, most_points))
        if self.may(0.3):
            self.groups["aspects"] = {"announced_as": {30: 40, 50: 60}}
        elif self.may(0.3):
            self.groups["aspects"] = {"announces": {"slow-yellow": 30, "fast-yellow": 50}}

    def practice(self, ways):
        more = self.chance.sample([*WAYS, *APPROVED], self.chance.choice((0, 0, 1, 3, 8)))
        return {key: _written(value) for key, value in settings_of(*more, *ways).items()}

    def line(self):
        blocks, single = self.may(0.6), self.may(0.5)
        for name in ("F", "A0", "A"):
            self.section(name, sure=blocks or single)
        if self.may(0.5):
            self.groups["sections"]["F"] = {"length": 900, "open_line": "yes"}
        if self.may(0.3):
            self.home, self.inner = "Sc", [self.section("K0")]
            self.signal("Sc", "main", "K0", "K")
            self.route("train", "S", ["K0"], "", ["A"], {}, to="Sc")
        self.signal("S", "main", "A", [*self.inner, self.section("K")][0])
        self.groups["tracks"].append(["END", "F", "A0", "A", *self.inner, "K"])
        if blocks:
            self.signal("B1", "block", "A", "A0")
            self.ways_out = [("B1", ["A"]), ("B1", ["A"]), ("F", ["A", "A0", "F"])]
            if self.may(0.6):
                self.signal("B2", "block", "A0", "F")
                self.ways_out.append(("B2", ["A", "A0"]))
        if blocks and self.may(0.5):
            self.signal("B3", "block", "F", "A0")
        elif self.may(0.4):
            self.signal("PřS", "distant", "A0", "A")
        if single:
            sections = self.chance.choice((["A", "A0", "F"], ["A0", "F"], ["A0"]))
            wires = {"held": "E.H", "asked": "E.Q", "ask": "E.A", "grant": "E.G"}
            entry = self.add("lines", "E", sections=sections, **wires)
            entry |= self.chance.choice(({}, {"pulse": "1s"}))
            entry |= self.chance.choice(({}, {}, {"grants": "unasked"}))
            self.wire("E", *_PLAIN, sure=True)
            self.consent, self.held = ["E.H=1"], self.chance.randint(0, 1)

    def may(self, probability):
        return self.chance.random() < probability

    def add(self, group, name, **entry):
        self.groups.setdefault(group, {})[name] = entry
        return entry

    def wire(self, unit, *relays, sure=False):
        self.relays += [(unit, relay) for relay in relays if sure or not self.may(self.loss)]

    def section(self, name, sure=False):
        if name not in self.groups["sections"]:
            self.groups["sections"][name] = 200
            self.wire(name, "J", sure=sure or self.may(0.6))
        return name

    def signal(self, name, kind, behind, beyond):
        entry = self.add("signals", name, kind=kind, to=beyond, **{"from": behind})
        if kind in ("block", "buffer"):
            entry["kind"] = "main"
        if kind == "block":
            entry |= {"automatic": "yes", "lamp_retry": self.chance.choice(("clearing", "stuj"))}
        self.lamps(name, *_LAMPS[kind])
        if kind not in ("shunt", "buffer"):
            self.wire(name, "KŽP", *["RŽP"] * self.may(0.3))
        if kind == "main" and self.may(0.3):
            self.wire(name, "KBP", "BS")
        if kind == "main" and self.may(0.3):
            entry |= {"repeats": "yes", "without_white": self.chance.choice(("same", "stop"))}
            self.lamps(name, "B")

    def lamps(self, signal, *lamps):
        unproved = self.may(self.loss)
        for lamp in lamps:
            self.wire(signal, f"{lamp}P", sure=self.may(0.8))
            self.wire(signal, *[f"{lamp}S"] * (not unproved))

    def slowed(self, signal):
        """A speed over a minus leg, and the means to show it."""
        speed, entry = self.chance.choice((40, 40, *_SLOWER)), self.groups["signals"][signal]
        if speed in (30, 50) and signal != self.home and self.may(0.4):
            entry["plate"] = speed
        elif speed != 40:
            self.lamps(signal, _SLOWER[speed])
        return speed

    def crossing(self):
        entry = self.add("crossings", "P1", sections=["K"], warning_time="4s", barrier_time="3s")
        entry["barriers"] = "yes" if self.may(0.7) else "no"
        entry |= self.chance.choice(
            ({}, {}, {"closes": "approach"}, {"approach": ["A0", "A"]}, {"signal_delay": "5s"})
        )
        if "signal_delay" in entry or entry.get("closes"):
            # Within the warning, while the barriers fall, and after. It draws nothing of `chance`.
            delays = ("0s", "1s", "2s", "5s", "12s")
            entry["signal_delay"] = random.Random(str(self.chance.getstate())).choice(delays)
        if self.may(0.2):
            self.groups["practice"]["crossing_closes"] = "approach"
        self.wire("P1", "W", sure=True)
        if self.may(0.7):
            self.wire("P1", "KW", *("KD", "KU") * (entry["barriers"] == "yes"))
        return ["P1"]

    def ladder(self, count):
        """`way` is the route so far, along the plus legs."""
        way = {"points": {}, "sections": ["K"], "flank": {}, "requires": []}
        behind = section = "K"
        for number in range(1, count + 1):
            name = f"V{number}"
            section = section if number > 1 and self.may(0.3) else self.section(f"{name}K")
            ahead = f"V{number + 1}" if number < count else self.section("M")
            entry = self.add("points", name, section=section, tip=behind, plus=ahead)
            way["sections"] = list(dict.fromkeys((*way["sections"], section)))
            self.branch(name, entry, way, self.section(f"T{number}"))
            way["points"][name], behind = "plus", name
        self.track("M", way, slow=False)

    def branch(self, name, entry, way, track):
        drive = self.chance.choice(("motor",) * 5 + ("hand", "hand", "key only", "no key"))
        if drive != "key only":
            self.wire(name, "KP", "KM", sure=True)
        if drive == "motor":
            self.wire(name, "SP", "SM", sure=True)
            self.wire(name, "BS")
        elif drive != "no key":
            entry["key_lock"] = key = f"EZ{name}"
            self.add("key_locks", key)
            self.wire(key, "D", sure=True)
            self.wire(key, "P")
            way["requires"] = [*way["requires"], key]
        turn = {**way, "points": {**way["points"], name: "minus"}, "flank": dict(way["flank"])}
        entry["minus"] = track
        if self.may(0.6):
            self.partner(name, entry, drive, way, turn)
        if drive == "key only":
            self.groups["tracks"].append([track, "END"])
        else:
            self.track(track, turn, slow=True)

    def partner(self, first, entry, drive, way, turn):
        name, track, joins = f"{first}b", entry["minus"], "minus"
        if self.may(0.25):
            self.add("derailers", name, section=track, coupled=first)
        else:
            section = entry["section"] if self.may(0.4) else self.section(f"{name}K")
            joins, stub = self.chance.choice(list(_OTHER)), self.section(f"U{first}")
            legs = {"tip": track, joins: first, _OTHER[joins]: stub}
            own = self.add("points", name, section=section, coupled=first, **legs)
            own["opposite"] = "yes" if joins == "plus" else "no"
            entry["minus"] = name
            self.groups["tracks"].append([stub, "END"])
            turn["sections"] = list(dict.fromkeys((*turn["sections"], section)))
        turn["points"][name] = joins
        if self.may(0.5):
            way["flank"][name] = _OTHER[joins]
        relays = [("SP", "SM", "KP", "KM"), ("KP", "KM"), ()][drive != "motor" :]
        self.wire(name, *self.chance.choice(relays[drive == "key only" :]), sure=True)

    def track(self, track, way, slow):
        """The route into it, and perhaps one out of it."""
        self.groups["tracks"].append([track, "END"])
        common = {
            "points": [f"{name}{_SIGN[lies]}" for name, lies in way["points"].items()],
            "flank": [f"{name}{_SIGN[lies]}" for name, lies in way["flank"].items()],
            "crossings": self.roads,
            "requires": way["requires"],
        }
        sections = way["sections"]
        approach = self.inner or self.chance.choice((["A"], ["A"], ["A", "A0"], []))
        end = f"Z{track}" if self.may(0.25) else track
        if end != track:
            self.signal(end, "buffer", track, "END")
        speed = self.slowed(self.home) if slow else ""
        self.route("train", self.home, [*sections, track], speed, approach, common, to=end)
        if not self.may(0.55):
            return
        name, back = f"L{track}", [*sections[::-1], *self.inner]
        if self.may(0.3):
            self.signal(name, "shunt", track, sections[-1])
            self.route("shunt", name, [*back, "A"], "", [track], common, to="A")
        else:
            self.signal(name, "main", track, sections[-1])
            end, beyond = self.chance.choice(self.ways_out)
            speed = self.slowed(name) if slow else ""
            common["requires"] = [*way["requires"], *self.consent]
            self.route("train", name, [*back, *beyond], speed, [track], common, to=end)

    def route(self, kind, signal, sections, speed, approach, common, to):
        lists = {**common, "sections": sections, "approach": approach}
        row = {"route": f"{signal}-{to}", "kind": kind, "from": signal, "to": to, "speed": speed}
        self.routes.append(row | {key: " ".join(names) for key, names in lists.items()})

    def write(self, folder):
        folder.mkdir(parents=True, exist_ok=True)
        lines = ["format: 1", "name: Random", "line_speed: 80"]
        for group, entries in self.groups.items():
            if isinstance(entries, list):
                lines += [f"{group}:", *(f"  - {entry}" for entry in entries)]
            elif entries:
                lines += [f"{group}:", *(f"  {name}: {entry}" for name, entry in entries.items())]
        text = "\n".join(lines).replace("'", "")
        (folder / "station.yaml").write_text(f"{text}\n", encoding="utf-8")
        rows, counts = ["direction,number,unit,relay,normal"], {"input": 0, "output": 0}
        for unit, relay in dict.fromkeys(self.relays):
            proves = relay.endswith("S") and unit in self.groups["signals"]
            direction = "input" if proves or relay in _INPUTS else "output"
            normal = ""
            if unit == "E":
                direction, normal = _PLAIN[relay], self.held * (relay == "H")
            counts[direction] += 1
            rows.append(f"{direction},{counts[direction]},{unit},{relay},{normal}")
        (folder / "io_map.csv").write_text("\n".join(rows) + "\n", encoding="utf-8")
        with (folder / "routes.csv").open("w", encoding="utf-8", newline="") as file:
            table = csv.DictWriter(file, COLUMNS.split(","))
            table.writeheader()
            table.writerows(self.routes)
