"""The station's cells, from the unit's screen and the desk's own marks."""

from tests.support.stranger_desk.canvas import write
from tests.support.stranger_desk.plans import NEIGHBOUR

_STATES = {
    "crossing": {"open": "grey", "warning": "flashing-white", "closed": "white", "failed": "red"},
    "key-lock": {"locked": "grey", "released": "blue", "out": "white"},
    "panel": {
        "central": "grey",
        "offered": "flashing-white",
        "local": "blue",
        "offered-back": "white",
    },
}
_SHAPES = {"crossing": ("road",), "key-lock": ("lock",), "panel": ("panel",)}
_CHOSEN = {"VC": "green", "PC": "white"}


class Relief:
    def __init__(self, plan, style, work):
        self.plan, self.style, self.work = plan, style, work

    def cells(self, lit):
        """`lit` is the half of a second in which what flashes is shown."""
        plan, work, cells = self.plan, self.work, {}
        for x, y, text, colour in plan.texts:
            write(cells, x, y, text, colour)
        x, y = plan.places["office"]
        write(cells, x + 9, y - 2, "VZ", "violet" if work.down else "grey")
        write(cells, x + 12, y - 2, "PV", "violet" if work.down else "white")
        for at, piece in plan.pieces.items():
            if cell := self._cell(at, piece, lit):
                cells[at] = cell
        for name, (x, y) in plan.numbers.items():
            _, ink, paper = cells[x, y]
            write(cells, x, y, name.strip(NEIGHBOUR + "K"), ink, paper)
            if self.style.trains and name in work.trains:
                for column, digit in enumerate(work.trains[name], plan.berths[name][0]):
                    cells[column, y] = (("train", digit, self.style.window), ink, paper)
        if self.style.labels:
            self._label(cells)
        return cells

    def _label(self, cells):
        for name, (x, y) in self.plan.places.items():
            piece = self.plan.pieces[x, y]
            if piece.kind in ("signal", "point", "derailer", "key-lock", "panel"):
                text = name.removeprefix("V") if piece.kind == "point" else name
                left = x - len(text) // 2
                for row in (y - 1, y + 1):
                    if not any((left + i, row) in cells for i in range(-1, len(text) + 1)):
                        write(cells, left, row, text, "grey")
                        break

    def _section(self, name, lit):
        if name in self.work.marked and not lit:
            return "black"
        return self.work.view(name).get("colour", "grey")

    def _position(self, name):
        return self.work.view(name).get("position", "plus")

    def _cell(self, at, piece, lit):
        work, style, name, kind = self.work, self.style, piece.name, piece.kind
        paper = work.background(name)
        if kind == "track":
            astray = any(self._position(p) not in (way, "unknown") for p, way in piece.when.items())
            plain = astray and work.view(name).get("colour") in style.way_only
            return ("track", piece.sides), "grey" if plain else self._section(name, lit), paper
        if kind == "diamond":
            return ("track", "WE", "NS"), self._section(work.station.section_of(name), lit), paper
        if kind in ("point", "derailer"):
            position = self._position(name)
            ink = self._section(work.station.section_of(name), lit)
            ways = {"plus": ["WE"], "minus": [piece.sides]}.get(position, ["WE", piece.sides])
            glyph = ("track", *ways) if kind == "point" else ("derailer", position != "minus")
            if name in work.lost:
                return glyph, "black", "violet"
            return (glyph, paper, ink) if position == "unknown" else (glyph, ink, paper)
        if kind == "signal":
            return self._signal(piece, lit, paper)
        if kind in _STATES:
            if name in work.lost:
                return _SHAPES[kind], "black", "violet"
            colour = _STATES[kind].get(work.view(name).get("state"), "grey")
            return _SHAPES[kind], _flash(colour, lit), paper
        if kind == "office":
            x, y = self.plan.places[name]
            ink = "violet" if work.down else "grey"
            if name == "office" and work.marked:
                ink = "turquoise" if lit or not work.waiting_marks() else "black"
            return ("office", at[0] - x + 2, at[1] - y + 1), ink, paper
        if kind == "buffer":
            return ("buffer", piece.sides), "grey", paper
        return (("platform", style.platforms), "platform", paper) if style.platforms else None

    def _signal(self, piece, lit, paper):
        work, name = self.work, piece.name
        shunt = name in work.station.signals and work.station.signals[name].kind == "shunt"
        glyph = ("signal", self.style.shunt_shape if shunt else "filled", piece.sides)
        colour = work.view(name).get("colour", "grey")
        if name in work.held and colour == "grey":
            colour = "red"
        if work.start and work.start[0] == name:
            return glyph, colour.removeprefix("flashing-"), _CHOSEN[work.start[1]]
        if colour == "violet" or work.dark_or_changing(name):
            return glyph, "black", colour.removeprefix("flashing-")
        return glyph, _flash(colour, lit), paper


def _flash(colour, lit):
    if colour.startswith("flashing-"):
        return colour.removeprefix("flashing-") if lit else "black"
    return colour
