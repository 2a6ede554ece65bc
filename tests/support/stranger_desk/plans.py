"""The bundled stations, cell by cell. A piece of track joins the middles of two sides of a cell."""

from dataclasses import dataclass, field, replace

NEIGHBOUR = "~"
"""Starts the name of each element of the station next door, which this desk only shows."""

_FLIP = str.maketrans("WE", "EW")


@dataclass(frozen=True)
class Piece:
    kind: str
    name: str
    sides: str = ""
    """For a point its tip and its branch, for a signal the way that it faces."""
    when: dict = field(default_factory=dict)
    """How points must lie for a movement to pass here."""


class Plan:
    def __init__(self, title, abbreviation, columns):
        self.title, self.abbreviation = title, abbreviation
        self.columns, self.rows = columns, 32
        self.pieces = {}
        self.places = {}
        self.texts = []
        self.numbers = {}
        self.berths = {}
        """The left cell of the six that a train's number takes, by section."""

    def put(self, x, y, kind, name, sides="", **when):
        self.pieces[x, y] = Piece(kind, name, sides, when)
        if not when:
            self.places.setdefault(name, (x, y))

    def line(self, x, y, words):
        """From left to right: `1K:9` track, `V1K:3:V1+` a leg, `S>` a signal, `V1/WN` a point."""
        for word in words.split():
            length = 1
            if ":" in word:
                name, length, *legs = word.split(":")
                length = int(length)
                if not legs:
                    self.places.setdefault(name, (x + length // 4, y))
                for column in range(x, x + length):
                    self.put(column, y, "track", name, "WE", **_when(legs))
                if length >= 17 and not legs:
                    self.numbers[name] = (x + length // 2, y)
                    self.berths[name] = (x + length // 2 + 2, y)
            elif "/" in word:
                name, sides = word.split("/")
                kind = {"derailer": "derailer", "diamond": "diamond"}.get(sides, "point")
                self.put(x, y, kind, name, sides if kind == "point" else "W")
            else:
                self.put(x, y, "signal", word.strip("<>"), "E" if word[-1] == ">" else "W")
            x += length

    def slope(self, x, y, way, words, bend=False):
        """Away from a point, one row for each word; the last is the bend, if it ends in one."""
        vertical, side = way
        dx, dy = (1 if side == "E" else -1), (1 if vertical == "S" else -1)
        back = "N" if vertical == "S" else "S"
        words = words.split()
        for left, word in zip(range(len(words), 0, -1), words, strict=True):
            name, *legs = word.split(":")
            y += dy
            self.put(x, y, "track", name, back + side, **_when(legs))
            x += dx
            if left > 1 or not bend:
                self.put(x, y, "track", name, side.translate(_FLIP) + vertical, **_when(legs))

    def block(self, kind, name, columns, rows):
        for x in columns:
            for y in rows:
                if (x, y) not in self.pieces:
                    self.put(x, y, kind, name)

    def office(self, x, y, name="office", title=""):
        self.places[name] = (x + 2, y + 1)
        self.block("office", name, range(x, x + 5), range(y, y + 3))
        title = title or self.title
        self.texts.append((x + 2 - len(title) // 2, y - 1, title, "white"))

    def mirror(self):
        def at(cell, width=1):
            return self.columns - width - cell[0], cell[1]

        self.pieces = {
            at(cell): replace(piece, sides=piece.sides.translate(_FLIP))
            for cell, piece in self.pieces.items()
        }
        self.places = {name: at(cell) for name, cell in self.places.items()}
        self.numbers = {name: at(cell) for name, cell in self.numbers.items()}
        self.berths = {name: at(cell, 6) for name, cell in self.berths.items()}
        self.texts = [
            (*at((x, y), len(text)), text.replace("-->", "<--"), colour)
            for x, y, text, colour in self.texts
        ]


def _when(legs):
    return {leg[:-1]: "plus" if leg[-1] == "+" else "minus" for leg in legs}


def _passing_loop():
    plan = Plan("Lhota", "Lho", 100)
    plan.line(2, 15, "TS0:7 PřS> TS:8 S> SK:6 Se1> V2K:3 V2/WS V2K:5:V2+ <L1 1K:27 S1>")
    plan.line(64, 15, "V1K:5:V1+ V1/ES V1K:3 <Se2 LK1:6 <L LK2:8 <PřL LK3:8")
    plan.line(32, 18, "V2K:3:V2- <L2 2K:27 S2> V1K:3:V1-")
    plan.slope(29, 15, "SE", "V2K:V2- " * 3, bend=True)
    plan.slope(69, 15, "SW", "V1K:V1- " * 3, bend=True)
    plan.put(40, 13, "key-lock", "EZ1")
    plan.put(40, 20, "key-lock", "EZ2")
    plan.block("platform", "", range(43, 59), (14, 17))
    plan.office(47, 8)
    plan.texts += [(2, 17, "Borová", "grey"), (91, 17, "Javorná", "grey")]
    plan.texts += [(14, 23, "--> směr staničení", "grey")]
    return plan


def _junction():
    plan = Plan("Rozcestí", "Roz", 126)
    plan.line(2, 13, "1TS0:5 Př1S> 1TS:8 1S> 1SK:6 Se1> V2K:6:V2+ V2/ES V2K:2 V3K:2 V3/WN")
    plan.line(36, 13, "V3K:8:V3+ <L1 1K:25 S1> V7K:7:V7+ V7/EN V7K:2 V10K:2 V10/WN V10K:4:V10+")
    plan.line(88, 13, "X1K:2 X1/diamond X1K:3 <Se5 1LK:13 <1L 1TL:8 <Př1L 1TL0:6")
    plan.line(2, 17, "2TS0:5 Př2S> 2TS:8 2S> 2SK:6 Se2> V1K:3 V1/WN V1K:3:V1+ V4K:2 V4/WS")
    plan.line(34, 17, "V4K:10:V4+ <L2 2K:25 S2> V8K:9:V8+ V8/ES V8K:2 V9K:4 V9/WN V9K:6:V9+")
    plan.line(94, 17, "<Se6 2LK:13 <2L 2TL:8 <Př2L 2TL0:6")
    plan.line(38, 10, "V3K:6:V3- <L3 3K:25 S3> V7K:5:V7-")
    plan.line(23, 21, "4aK:9 Se3> V56K:3:V5+ V5/EN V56K:2 V6/WS V56K:4:V6+ <L4 4K:25 S4> 4bK:6")
    plan.line(42, 24, "Vk1K:2 Vk1/derailer Vk1K:2 <Se4 6K:17")
    plan.line(91, 5, "B1K:16 B1K:1 <B1L B1T:8 <PřB1L B1T0:6")
    plan.line(94, 9, "B2K:14 <B2L B2T:8 <PřB2L B2T0:6")
    plan.slope(27, 17, "NE", "V1K:V1- V1K:V1- V2K:V2-")
    plan.slope(33, 17, "SE", "V4K:V4- V4K:V4- V56K:V5-")
    plan.slope(35, 13, "NE", "V3K:V3- " * 3, bend=True)
    plan.slope(78, 13, "NW", "V7K:V7- " * 3, bend=True)
    plan.slope(39, 21, "SE", "V56K:V6- V56K:V6- Vk1K", bend=True)
    plan.slope(80, 17, "SW", "V8K:V8- V8K:V8- 4bK 4bK", bend=True)
    plan.slope(87, 17, "NE", "V9K:V9- V9K:V9- X1K")
    plan.slope(90, 13, "NE", "X1K B2K B2K B2K", bend=True)
    plan.slope(83, 13, "NE", "V10K:V10- " * 3 + "B1K " * 5, bend=True)
    plan.put(22, 21, "buffer", "", "E")
    plan.put(65, 24, "buffer", "", "W")
    plan.places["P1"] = (101, 7)
    plan.block("crossing", "P1", [101], range(4, 11))
    plan.put(52, 26, "key-lock", "EZ1")
    plan.put(50, 8, "key-lock", "EZ2")
    plan.put(35, 25, "panel", "PSt1")
    plan.block("platform", "", range(49, 66), (11, 12, 18))
    plan.office(56, 4)
    plan.texts += [(2, 19, "Borová", "grey"), (117, 19, "Javorná", "grey")]
    plan.texts += [(118, 7, "Olšany", "grey"), (100, 3, "P1", "white")]
    plan.texts += [(90, 23, "--> směr staničení", "grey")]
    return plan


def _add_neighbour(plan):
    plan.rows += 10
    plan.line(20, 32, "~TS:8 ~S> ~V1K:5 ~V1/WS ~V1K:4:~V1+ <~L1 ~1K:21 ~S1> ~V2K:4:~V2+ ~V2/ES")
    plan.line(67, 32, "~V2K:5 <~L ~TL:8")
    plan.line(36, 34, "~V1K:3:~V1- <~L3 ~3K:21 ~S3> ~V2K:3:~V2-")
    plan.slope(34, 32, "SE", "~V1K:~V1- " * 2, bend=True)
    plan.slope(66, 32, "SW", "~V2K:~V2- " * 2, bend=True)
    plan.office(74, 28, "~office", "Javorná")


def plan_of(station, style):
    for make in (_passing_loop, _junction):
        plan = make()
        if plan.places.keys() - {"", "office"} == station.kinds.keys():
            break
    else:
        raise ValueError(f"this desk has no picture of {station.name}")
    if style.neighbour:
        _add_neighbour(plan)
    for name, signal in station.signals.items():
        if signal.kind == "distant" and not style.distants:
            plan.pieces[plan.places.pop(name)] = Piece("track", signal.from_section, "WE")
    del plan.places[""]
    if style.mirrored:
        plan.mirror()
    return plan
