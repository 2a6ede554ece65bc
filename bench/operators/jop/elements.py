"""What each element looks like in the latest picture."""

from collections.abc import Sequence

from bench.config.desk import BLANK, DeskFile, Element
from bench.operators.jop.colours import BLACK, GREY, UNSURE, VIOLET
from bench.operators.jop.symbols import Cell, Place, Shapes, Symbols, mask_of
from bench.operators.jop.viewer import Pixels, Rect

OFF = "off"
"""Nothing is drawn, as in the dark half of a flash."""
HALF = "half of a flash: "
Look = str | None
"""None if it is not recognised."""

ITEM = {"section": "colour", "signal": "colour", "point": "position", "derailer": "position"}
ITEM |= dict.fromkeys(("crossing", "key-lock", "panel"), "state")
"""What is read of each kind of element, by its name on the operator link."""


def _can_be_read(element: Element) -> bool:
    """A position that was never seen might be taken for the other."""
    if ITEM.get(element.kind) == "position" and not element.looks.keys() >= {"plus", "minus"}:
        return False
    return bool(element.cells) and element.kind in ITEM


class Elements:
    def __init__(self, desk: DeskFile) -> None:
        self._elements = desk.elements
        self._size = desk.picture.cell
        self.looks: dict[str, Look] = {
            name: None for name, each in desk.elements.items() if _can_be_read(each)
        }
        self._users: dict[Place, list[str]] = {}
        held: dict[Place, set[str]] = {}
        for name, element in desk.elements.items():
            for place in element.cells:
                self._users.setdefault(place, []).append(name)
                held.setdefault(place, set())
            for _, _, look in element.all_looks:
                for place, word in zip(element.cells, look.split(), strict=True):
                    held[place].add(word.partition(":")[0])
        keys = {place: tuple(sorted(names - {BLANK})) for place, names in held.items()}
        sets = {
            key: Shapes({name: mask_of(desk.shapes[name], self._size) for name in key})
            for key in set(keys.values())
        }
        shapes = {place: sets[key] for place, key in keys.items()}
        self._symbols = Symbols(shapes, self._size, desk.picture.grey)

    def update(self, pixels: Pixels, changed: Sequence[Rect]) -> list[str]:
        """Returns those whose look has changed."""
        places = self._symbols.update(pixels, changed)
        different = []
        for name in dict.fromkeys(name for place in places for name in self._users[place]):
            if name in self.looks and (look := self._look(name)) != self.looks[name]:
                self.looks[name] = look
                different.append(name)
        return different

    def spot(self, name: str) -> Place | None:
        """Where it can be clicked now. None if something else is drawn there."""
        element, (across, down) = self._elements[name], self._size
        seen = [place for place in element.cells if self._symbols.seen[place].shape]
        drawn = [place for place in seen if self._symbols.seen[place].shape != BLANK]
        if element.at is None:
            return None
        if element.cells and (not drawn or 2 * len(seen) < len(element.cells)):
            return None
        x, y = element.at
        hidden = {*element.cells} - {*seen}
        if any(a <= x < a + across and b <= y < b + down for a, b in hidden):
            return drawn[0][0] + across // 2, drawn[0][1] + down // 2
        return element.at

    def background(self, signal: str) -> str:
        """Its colour while the signal is chosen as a route's start, and else empty."""
        grounds = (cell.ground for cell in self._cells(signal) if cell.shape != BLANK)
        return next((ground for ground in grounds if ground not in (BLACK, GREY, VIOLET)), "")

    def is_in_reverse(self, name: str) -> bool:
        return name in self.looks and any(cell.reversed for cell in self._cells(name))

    def _cells(self, name: str) -> list[Cell]:
        return [self._symbols.seen[place] for place in self._elements[name].cells]

    def _look(self, name: str) -> Look:
        element, cells = self._elements[name], self._cells(name)
        if element.kind == "section":
            return _of_section(cells, element.forks)
        if all(cell.shape == BLANK for cell in cells):
            return OFF
        if not all(cell.shape for cell in cells):
            return None
        if any(cell.colour == VIOLET for cell in cells):
            return VIOLET
        if element.kind == "signal":
            return _of_signal(cells)
        if ITEM[element.kind] == "state":
            return state_of(element, " ".join(map(str, cells)))
        if any(cell.reversed for cell in cells):
            return "unknown"
        lies = state_of(element, " ".join(cell.shape for cell in cells))
        return lies if lies in ("plus", "minus") else None


def _of_section(cells: list[Cell], forks: bool) -> Look:
    """A train's number or the cursor may stand on some cells. The others must agree."""
    blank = sum(cell.shape == BLANK for cell in cells)
    if blank == len(cells) or (forks and blank):
        return OFF
    colours = [c.colour for c in cells if c.shape not in ("", BLANK) and c.colour != UNSURE]
    seen = set(colours)
    if forks and seen != {GREY}:
        seen.discard(GREY)
    # Where only a part takes the colour, that part may be the one that is covered.
    needed = len(cells) if forks else len(cells) / 2
    enough = len(colours) >= needed or (len(colours) > 1 and seen != {GREY})
    return seen.pop() if len(seen) == 1 and enough else None


def _of_signal(cells: list[Cell]) -> Look:
    """A dark signal is drawn in reverse, and means stop."""
    colours = {cell.colour for cell in cells if cell.shape != BLANK}
    if len(colours) != 1 or UNSURE in colours:
        return None
    if any(cell.reversed for cell in cells) and colours & {"green", "white"}:
        return None
    return colours.pop()


def state_of(element: Element, look: str) -> Look:
    """None also if several states look so. Only time tells a flash from a steady state like it."""
    if set(look.split()) == {BLANK}:
        return OFF
    states = [state for state, looks in element.looks.items() if look in looks]
    if not states and any(look in both for both in element.flashes.values()):
        return HALF + look
    return states[0] if len(states) == 1 else None
