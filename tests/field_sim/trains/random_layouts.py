"""Random stations of plain tracks, points, diamonds and signals, grown from west to east."""

from collections import defaultdict

from field_sim.layout import END, Diamond, Point, Profiles, Section, Signal, Station, Stretch
from tests.field_sim.trains.layouts import named


class _Builder:
    def __init__(self, rng):
        self.rng = rng
        self.sections = {}
        self.section_of = {}
        self.legs = defaultdict(dict)
        self.tracks = []
        self.joints = []
        """Pairs of sections that adjoin, known without the code under test."""
        self.open = []
        """(element, leg) of the ends that face east. A plain section's leg is None."""

    def section(self):
        name = f"T{len(self.sections)}"
        length = self.rng.choice([8, 30, 70, 250, 600]) + self.rng.random()
        self.sections[name] = Section(name, length, "axle-counter")
        return name

    def attach(self, end, element, leg):
        before, its_leg = end
        if its_leg:
            self.legs[before][its_leg] = element
        if leg:
            self.legs[element][leg] = before
        if not its_leg and not leg:
            self.tracks.append((before, element))
        if self.section_of[before] != self.section_of[element]:
            self.joints.append((self.section_of[before], self.section_of[element]))

    def plain(self, end=None):
        name = self.section()
        self.section_of[name] = name
        if end:
            self.attach(end, name, None)
        else:
            self.tracks.append((END, name))
        self.open.append((name, None))

    def junction(self, prefix, west, east):
        ends = [self.open.pop(self.rng.randrange(len(self.open))) for _ in west]
        name = f"{prefix}{len(self.legs)}"
        shares = ends[0][1] and self.rng.random() < 0.5
        self.section_of[name] = self.section_of[ends[0][0]] if shares else self.section()
        self.legs[name] = dict.fromkeys((*west, *east), END)
        for end, leg in zip(ends, west, strict=True):
            self.attach(end, name, leg)
        self.open += [(name, leg) for leg in east]

    def grow(self):
        roll, two = self.rng.random(), len({name for name, _ in self.open}) == len(self.open) > 1
        if roll < 0.25:
            self.junction("V", ["tip"], ["plus", "minus"])
        elif roll < 0.45 and two:
            self.junction("V", self.rng.sample(["plus", "minus"], 2), ["tip"])
        elif roll < 0.55 and two:
            self.junction("D", ["a0", "b1"], ["a1", "b0"])
        else:
            self.plain(self.open.pop(self.rng.randrange(len(self.open))))


def random_station(rng):
    """A station with axle counters throughout, and the pairs of its sections that adjoin."""
    b = _Builder(rng)
    for _ in range(rng.randint(1, 2)):
        b.plain()
    for _ in range(rng.randint(3, 16)):
        b.grow()
    points = [Point(n, b.section_of[n], **legs) for n, legs in b.legs.items() if "tip" in legs]
    diamonds = [
        Diamond(n, b.section_of[n], (legs["a0"], legs["a1"]), (legs["b0"], legs["b1"]))
        for n, legs in b.legs.items()
        if "a0" in legs
    ]
    signals = [
        Signal(f"{one}>{other}", "main", from_section=one, to_section=other)
        for joint in b.joints
        for one, other in (joint, joint[::-1])
        if rng.random() < 0.35
    ]
    gradient = tuple(Stretch(x, x + 300, rng.uniform(-20, 20)) for x in range(0, 3000, 300))
    station = Station(
        "random",
        rng.choice([60, 100, 160]),
        b.sections,
        points=named(*points),
        diamonds=named(*diamonds),
        signals=named(*signals),
        tracks=tuple(b.tracks),
        profiles=Profiles(gradient=gradient),
    )
    return station, {frozenset(joint) for joint in b.joints}
