"""Seeded stations with every way to work a point or a crossing, and with relays left out.

A line leads to a ladder of points. Each minus leg ends in a track of its own, perhaps by way of
a second point or a derailer that is coupled to the first.
"""

import csv
import random
from pathlib import Path

from bench.base.errors import InputError
from bench.config.station import load_station

COLUMNS = "route,kind,from,to,speed,points,sections,flank,approach,crossings,requires"
_INPUTS = {"J", "KP", "KM", "D", "KW", "KD", "KU"}
_LAMPS = {"main": ("Ž", "Č", "Z", "Ž2"), "shunt": ("B", "M"), "distant": ("Ž", "Z")}
_SIGN = {"plus": "+", "minus": "-"}
_OTHER = {"plus": "minus", "minus": "plus"}


def random_station(seed, folder, most_points=3):
    """The first station from that seed that `check` accepts."""
    chance = random.Random(seed)
    while True:
        _Draft(chance, most_points).write(Path(folder))
        try:
            return load_station(str(folder))
        except InputError:
            continue


class _Draft:
    def __init__(self, chance, most_points):
        self.chance = chance
        self.loss = chance.choice((0.0, 0.1, 0.3))
        self.groups = {"sections": {}, "tracks": [["END", "A0", "A", "K"]], "practice": {}}
        self.relays, self.routes = [], []
        for name in ("A0", "A", "K"):
            self.section(name)
        self.signal("S", "main", "A", "K")
        if self.may(0.3):
            self.signal("PřS", "distant", "A0", "A")
        self.roads = self.crossing() if self.may(0.6) else []
        if self.may(0.2):
            self.groups["practice"]["release_delay"] = "4s"
        self.ladder(chance.randint(1, most_points))

    def may(self, probability):
        return self.chance.random() < probability

    def add(self, group, name, **entry):
        self.groups.setdefault(group, {})[name] = entry
        return entry

    def wire(self, unit, *relays, sure=False):
        self.relays += [(unit, relay) for relay in relays if sure or not self.may(self.loss)]

    def section(self, name):
        if name not in self.groups["sections"]:
            self.groups["sections"][name] = 200
            self.wire(name, "J", sure=self.may(0.6))
        return name

    def signal(self, name, kind, behind, beyond):
        self.add("signals", name, kind=kind, to=beyond, **{"from": behind})
        unproved = self.may(self.loss)
        for lamp in _LAMPS[kind]:
            self.wire(name, f"{lamp}P", sure=self.may(0.8))
            self.wire(name, *[f"{lamp}S"] * (not unproved))
        if kind != "shunt":
            self.wire(name, "KŽP")
        if kind == "main" and self.may(0.3):
            self.wire(name, "KBP", "BS")

    def crossing(self):
        entry = self.add("crossings", "P1", sections=["K"], warning_time="4s", barrier_time="3s")
        entry["barriers"] = "yes" if self.may(0.7) else "no"
        entry |= self.chance.choice(
            ({}, {}, {"closes": "approach"}, {"approach": ["A0", "A"]}, {"signal_delay": "5s"})
        )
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
        self.track("M", way, speed="")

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
            self.track(track, turn, speed=40)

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

    def track(self, track, way, speed):
        """The route into it, and perhaps one out of it."""
        self.groups["tracks"].append([track, "END"])
        common = {
            "points": [f"{name}{_SIGN[lies]}" for name, lies in way["points"].items()],
            "flank": [f"{name}{_SIGN[lies]}" for name, lies in way["flank"].items()],
            "crossings": self.roads,
            "requires": way["requires"],
        }
        sections = way["sections"]
        approach = self.chance.choice((["A"], ["A"], ["A", "A0"], []))
        self.route("train", "S", [*sections, track], speed, approach, common)
        if self.may(0.4):
            kind = self.chance.choice(("train", "shunt"))
            self.signal(f"L{track}", "main" if kind == "train" else kind, track, sections[-1])
            speed = speed if kind == "train" else ""
            self.route(kind, f"L{track}", [*sections[::-1], "A"], speed, [track], common)

    def route(self, kind, signal, sections, speed, approach, common):
        lists = {**common, "sections": sections, "approach": approach}
        row = {"route": f"{signal}-{sections[-1]}", "kind": kind, "from": signal, "speed": speed}
        self.routes.append(row | {"to": sections[-1]} | {k: " ".join(v) for k, v in lists.items()})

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
        rows, counts = ["direction,number,unit,relay"], {"input": 0, "output": 0}
        for unit, relay in self.relays:
            proves = relay.endswith("S") and unit in self.groups["signals"]
            direction = "input" if proves or relay in _INPUTS else "output"
            counts[direction] += 1
            rows.append(f"{direction},{counts[direction]},{unit},{relay}")
        (folder / "io_map.csv").write_text("\n".join(rows) + "\n", encoding="utf-8")
        with (folder / "routes.csv").open("w", encoding="utf-8", newline="") as file:
            table = csv.DictWriter(file, COLUMNS.split(","))
            table.writeheader()
            table.writerows(self.routes)
