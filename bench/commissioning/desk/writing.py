"""From what was found to a desk file."""

import math
from collections import Counter

from bench.commissioning.desk.fingers import Fingers
from bench.commissioning.desk.notebook import PERHAPS, Found, Notebook
from bench.commissioning.desk.regions import ink_of
from bench.commissioning.desk.titles import abbreviation, names_of, titles_of
from bench.config.desk import BLANK, ITEMS, OFFICE, DeskFile, Element, Gestures, Menu, Picture
from bench.operators.jop.symbols import Mask, Place, Shapes, bitmap, is_blank
from bench.operators.jop.viewer import Pixels

_WITNESSES = 8
_REVERSED = ("unknown", "dark")


class _Drawing:
    """Names each shape, and says each element in those names."""

    def __init__(self, book: Notebook) -> None:
        self.masks: dict[str, Mask] = {}
        self._book, self._grid = book, book.grid
        self._owners = {p: n for n in book.station.sections for p in book.elements[n].cells}

    def _name(self, mask: Mask) -> str:
        same = (name for name, known in self.masks.items() if (known != mask).mean() <= 0.02)
        name = next(same, f"s{len(self.masks) + 1}")
        self.masks.setdefault(name, mask)
        return name

    def _shape(self, cell: Pixels, known: list[str], *, anew: bool = False) -> str:
        """One of those known for this cell if it fits, as reading will choose among them."""
        if is_blank(cell):
            return BLANK
        read = Shapes({name: self.masks[name] for name in known}).read(cell, self._book.camera.grey)
        if read.shape and not anew:
            return read.shape
        ink = ink_of(cell)
        rim = (ink[0].mean() + ink[-1].mean() + ink[:, 0].mean() + ink[:, -1].mean()) / 4
        name = self._name(~ink if rim > 0.6 and not (anew or ink.all()) else ink)
        known += [name] * (name not in known)
        return name

    def _cell(self, look: dict[Place, Pixels], place: Place) -> Pixels:
        return look[place] if place in look else self._grid.cell(self._book.rest, place)

    def symbol(self, found: Found) -> dict[str, tuple[str, ...]]:
        """Of a point or a signal. Its reverse is listed only if that has a shape of its own."""
        known: dict[Place, list[str]] = {place: [] for place in found.cells}
        looks: dict[str, tuple[str, ...]] = {}
        for state in sorted(found.looks, key=_REVERSED.__contains__):
            look, count = found.looks[state][0], sum(map(len, known.values()))
            anew = state not in _REVERSED
            words = [self._shape(self._cell(look, p), known[p], anew=anew) for p in found.cells]
            if anew or sum(map(len, known.values())) > count:
                looks[state] = (" ".join(words),)
        return looks

    def lineside(self, name: str, found: Found) -> Element:
        """Its colours tell its state. It was looked at in pairs, a flash apart."""
        grey, pictures = (
            self._book.camera.grey,
            [(s, p) for s in found.looks for p in found.looks[s]],
        )
        columns: dict[Place, list[str]] = {}
        for place in found.cells:
            known: list[str] = []
            for _, look in pictures:
                self._shape(self._cell(look, place), known)
            shapes = Shapes({shape: self.masks[shape] for shape in known})
            cells = [shapes.read(self._cell(look, place), grey) for _, look in pictures]
            if all(cell.shape and "?" not in str(cell) for cell in cells):
                columns[place] = list(map(str, cells))
        telling = {tuple(words): place for place, words in columns.items() if len({*words}) > 1}
        cells_read = tuple(sorted(telling.values()))
        words = [" ".join(columns[p][index] for p in cells_read) for index in range(len(pictures))]
        seen: dict[frozenset[str], list[str]] = {}
        for index in range(0, len(pictures) if cells_read else 0, 2):
            state, states = (
                pictures[index][0],
                seen.setdefault(frozenset(words[index : index + 2]), []),
            )
            if not (state.endswith(PERHAPS) and states):
                states.append(state.removesuffix(PERHAPS))
        looks: dict[str, tuple[str, ...]] = {}
        flashes: dict[str, tuple[str, str]] = {}
        for halves, states in seen.items():
            if len(alike := list(dict.fromkeys(states))) > 1:
                self._book.doubts.append(f"{name} looks the same when it is {' and '.join(alike)}")
            for state in alike:
                if len(halves) == 1:
                    looks[state] = (*looks.get(state, ()), *halves)
                else:
                    flashes[state] = (min(halves), max(halves))
        also = tuple(place for place in found.cells if place not in cells_read)
        return Element(kind="", cells=cells_read, also=also, looks=looks, flashes=flashes)

    def section(self, name: str, found: Found) -> Element:
        book, grid, station = self._book, self._grid, self._book.station
        parts = [n for n in (*station.points, *station.diamonds) if station.section_of(n) == name]
        others = {
            p for n in station.kinds if n not in station.sections for p in book.elements[n].cells
        }
        points = [p for n in parts for p in book.elements[n].cells if p in found.cells]
        looks = [look for each in found.looks.values() for look in each]
        masks = {p: ink_of(grid.cell(book.rest, p)) for p in found.cells if p not in others}
        steady = [
            place
            for place, mask in masks.items()
            if all((ink_of(self._cell(look, place)) != mask).mean() < 0.05 for look in looks)
            and not is_blank(grid.cell(book.rest, place))
        ]
        shapes = {place: self._name(masks[place]) for place in steady}
        # JPEG runs a neighbour's colour into the cells beside it.
        inner = [
            p for p in steady if all(self._owners.get(n, name) == name for n in grid.beside(p))
        ]
        chosen = inner if len(inner) > 1 else steady
        forks = any(station.kinds[n] != "derailer" for n in parts)
        if forks:
            chosen = [*points, *chosen]
        elif chosen:
            [(usual, _)] = Counter(shapes[place] for place in chosen).most_common(1)
            chosen = [place for place in chosen if shapes[place] == usual]
            chosen = chosen[:: math.ceil(len(chosen) / _WITNESSES)]
        for place in points:
            shapes[place] = self._name(ink_of(grid.cell(book.rest, place)))
        return Element(
            kind="",
            cells=tuple(chosen),
            also=tuple(place for place in found.cells if place not in chosen),
            forks=forks,
            looks={"rest": (" ".join(shapes[place] for place in chosen),)} if chosen else {},
        )

    def element(self, name: str, kind: str, title: str) -> Element:
        found = self._book.elements[name]
        if kind == "section":
            drawn = self.section(name, found)
        elif kind in ("point", "derailer", "signal"):
            drawn = Element(kind="", cells=tuple(found.cells), looks=self.symbol(found))
        else:
            drawn = self.lineside(name, found)
        return drawn.model_copy(update={"kind": kind, "at": found.at, "title": title})


def desk_file(book: Notebook, fingers: Fingers) -> DeskFile:
    camera, titles, names = book.camera, titles_of(book), names_of(book)
    drawing, kinds = _Drawing(book), {**book.station.kinds, OFFICE: OFFICE}
    elements = {
        name: drawing.element(name, kind, titles.get(name, ""))
        for name, kind in kinds.items()
        if kind != "diamond"
    }
    page, messages = fingers.pages.settings(names), fingers.wordings.settings(names)
    used = {
        word.partition(":")[0]
        for element in elements.values()
        for _, _, look in element.all_looks
        for word in look.split()
    }
    file = DeskFile(
        station=book.station.name,
        contradictions=tuple(book.contradictions),
        doubts=tuple(
            dict.fromkeys((*(f"not found: {what}" for what in book.missing), *book.doubts))
        ),
        picture=Picture(
            size=camera.size,
            cell=book.grid.size,
            grey=camera.grey,
            park=camera.park,
            lag=math.ceil(fingers.menus.lag * 100) / 100,
            flash=camera.flash,
            bars=camera.bars,
            bars_show=camera.phases,
            call_on_dark="grey" if book.call_on_dark == "grey" else "black",
        ),
        gestures=Gestures(**book.gestures),
        routes=book.routes,
        menu=Menu(
            title=fingers.menus.title, items=fingers.menus.items, abbreviation=abbreviation(titles)
        ),
        items={**ITEMS, **book.kept.items},
        risky=tuple(command for command, risky in book.risky.items() if risky),
        page=page,
        messages=messages,
        elements=elements,
        shapes={name: bitmap(mask) for name, mask in drawing.masks.items() if name in used},
        font=book.lettering.font(),
    )
    return file.model_copy(update={"checksum": file.of_places})
