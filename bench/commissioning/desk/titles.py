"""What the desk calls each element, and finding by their titles those that do not answer."""

import asyncio
from collections import Counter
from collections.abc import Iterator, Mapping
from difflib import SequenceMatcher

from bench.commissioning.desk.fingers import Fingers
from bench.commissioning.desk.notebook import Notebook
from bench.commissioning.desk.recogniser import folded
from bench.commissioning.desk.regions import around, ink_of, light
from bench.commissioning.desk.relief import choose_spots
from bench.config.desk import OFFICE
from bench.operators.jop.symbols import Place, touches
from bench.operators.jop.text import Names
from field_sim.layout import Route

_MOST_TRIES = 120


def titles_of(book: Notebook) -> dict[str, str]:
    return {
        name: book.lettering.text(found.title)
        for name, found in book.elements.items()
        if found.title
    }


def abbreviation(titles: Mapping[str, str]) -> str:
    """The words that nearly all titles begin with."""
    split, common = [title.split() for title in titles.values()], ""
    for count in range(1, 5):
        starts = Counter(" ".join(words[:count]) for words in split if len(words) > count)
        for start, so_many in starts.most_common(1):
            common = start if so_many >= 0.8 * len(split) else common
    return common


def called(book: Notebook) -> dict[str, str]:
    titles = titles_of(book)
    before = abbreviation(titles)
    return {name: title.removeprefix(before).strip() for name, title in titles.items()}


def names_of(book: Notebook) -> Names:
    own = called(book)
    return Names(
        ((name, own.get(name, name)) for name in book.elements), abbreviation(titles_of(book))
    )


def likeness(text: str, name: str) -> float:
    if text == name:
        return 2.0
    return SequenceMatcher(None, folded(text), folded(name), autojunk=False).ratio()


def check_titles(book: Notebook) -> None:
    """An element whose menu is another's is never clicked."""
    own = {name: text for name, text in called(book).items() if name != OFFICE}
    for name, text in own.items():
        other = max(book.station.kinds, key=lambda each: likeness(text, each))
        twins = [each for each in own if own[each] == text and each != name]
        if likeness(text, other) > max(likeness(text, name), 0.7):
            book.contradict(f"the menu at the place of {name} is titled {text}", name, other)
        elif twins and likeness(text, name) <= max(likeness(text, twin) for twin in twins):
            book.missing.append(f"a menu of its own for {name}: {text} is also that of {twins[0]}")
        else:
            if likeness(text, name) < 1:
                book.doubts.append(f"the desk calls {name} {text}")
            continue
        book.elements[name].at, book.elements[name].title = None, ()


class Survey:
    """Opens the menu of each symbol that has not answered to the field."""

    def __init__(self, book: Notebook, fingers: Fingers) -> None:
        self._book, self._fingers = book, fingers
        self._tries = 0

    def _lost(self) -> list[str]:
        station = self._book.station
        distants = {name for name, signal in station.signals.items() if signal.kind == "distant"}
        names = station.kinds.keys() - distants - station.diamonds.keys()
        return sorted(name for name in names if not self._book.elements[name].at)

    def _candidates(self) -> Iterator[Place]:
        """A few cells of each symbol. Words come last."""
        book, grid = self._book, self._book.grid
        taken = {place for found in book.elements.values() for place in found.cells}
        skipped = [a for a in (book.camera.bars, self._fingers.wordings.area) if a]
        drawn = grid.drawn(book.rest)
        free = [
            place
            for place in drawn - taken
            if not touches(skipped, (*place, *grid.size)) and not book.camera.restless[place[::-1]]
        ]

        def is_letter(place: Place) -> bool:
            return book.lettering.peek(book.rest, (*place, *grid.size))[0][0] >= 0

        def order(group: list[Place]) -> tuple[bool, bool, int]:
            words = 2 * sum(map(is_letter, group)) >= len(group)
            return words, around((*p, 1, 1) for p in group)[3] == 1 < len(group), len(group)

        for point in (
            book.station.points[name] for name in self._lost() if name in book.station.points
        ):
            # One that was in reverse already is the brightest cell of its section.
            near = {
                p
                for place in book.elements[point.section].cells
                for p in (place, *grid.beside(place))
            }
            bright = {p: float(light(grid.cell(book.rest, p)).mean()) for p in near & drawn}
            # One with no detection is never in reverse, and may be any of them.
            most = 12 if point.detection != "none" else None
            yield from sorted(bright, key=lambda place: (-bright[place], place))[:most]
        for group in sorted(grid.groups(free), key=order):
            symbols = [place for place in group if not is_letter(place)] or group[:1]
            symbols.sort(key=lambda place: -int(ink_of(grid.cell(book.rest, place)).sum()))
            spread = sorted(symbols)[:: max(1, len(symbols) // 3)] if len(symbols) > 2 else symbols
            yield from dict.fromkeys((symbols[0], *spread))

    async def _title_at(self, place: Place) -> tuple[str, list[str]] | None:
        book, menus = self._book, self._fingers.menus
        self._tries += 1
        gesture = book.gestures["signal_menu"]
        if (box := await menus.open_at(book.grid.middle(place), gesture)) is None:
            return None
        title, items = menus.read(box)
        await menus.close()
        await book.spell()
        text = book.lettering.text(title).removeprefix(abbreviation(titles_of(book))).strip()
        return text, [book.lettering.text(item) for item in items]

    async def elements(self) -> None:
        book = self._book
        for place in self._candidates():
            if not self._lost() or self._tries >= _MOST_TRIES:
                return
            if opened := await self._title_at(place):
                name = max(book.station.kinds, key=lambda each: likeness(opened[0], each))
                if likeness(opened[0], name) >= 1 and not book.elements[name].at:
                    await self.adopt(name, book.grid.middle(place))

    async def adopt(self, name: str, pixel: Place) -> None:
        book, found = self._book, self._book.elements[name]
        found.at = pixel
        if not found.cells and name != OFFICE:
            found.cells = [book.grid.at(pixel)]
            book.saw(
                name, book.trials.state(name) if name in book.station.points else "rest", book.rest
            )
        if await self._fingers.menus.open(name) is not None:
            await self._fingers.menus.close()

    async def points_by_chance(self) -> None:
        """One with no detection of its own may lie where its section was to be clicked."""
        book, station = self._book, self._book.station
        for name in (name for name in station.sections for _ in range(3)):
            title, spot = called(book).get(name, ""), book.elements[name].at
            lost = (
                p for p in self._lost() if p in station.points and station.section_of(p) == name
            )
            if spot and (point := next((p for p in lost if likeness(title, p) >= 1), "")):
                await self.adopt(point, spot)
                choose_spots(book)
                await self._fingers.menus.look_at(name)

    async def office(self, route: Route) -> None:
        """It offers NUZ once a section is marked. The route is set."""
        book, fingers, found = self._book, self._fingers, self._book.elements[OFFICE]
        marked = [
            s for s in book.placed(route.sections) if await fingers.give(s, "NUZ", confirm=False)
        ]
        if not marked:
            book.has_nuz = False
            return book.doubts.append("no section offered NUZ, so the office was not looked for")
        await asyncio.sleep(book.camera.lag)
        self._tries, own = 0, set(called(book).values())
        for place in () if found.at else self._candidates():
            opened = await self._title_at(place) if self._tries < _MOST_TRIES else None
            if opened and opened[0] not in own and book.kept.item("NUZ") in opened[1]:
                found.at = book.grid.middle(place)
                break
        if not await fingers.give(OFFICE, "NUZ", confirm=False):
            found.at = None
        for section in marked:
            await fingers.give(section, "ZNUZ")
