"""A desk file: where a JOP draws each element, and how it is worked."""

import hashlib
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal

import yaml
from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer

from bench.base.errors import InputError, Problem, suggest
from bench.config.quantities import Duration, Settings, Whole, format_duration
from bench.config.yamlfile import Document, read_yaml
from field_sim.layout import Station
from field_sim.practice import ALARMS

FORMAT = 1
OFFICE = "office"
"""The station's own symbol, whose menu starts NUZ."""
BLANK = "-"
"""In place of a shape: the cell is empty."""

BUTTONS = {"left": 1, "middle": 2, "right": 4}
KEYS = {"enter": 0xFF0D, "escape": 0xFF1B, "space": 0x20, "tab": 0xFF09, "backspace": 0xFF08}
KEYS |= {f"f{number}": 0xFFBD + number for number in range(1, 13)}

ITEMS = {
    **{word: word for word in ("S+", "S-", "NS+", "NS-", "ZRV", "STUJ", "DN", "RC", "RESET")},
    **{word: word for word in ("UK", "ZUK", "UZ", "ZUZ", "UTS")},
    "ZTS": "ZTS>",
    **{word: f"{word}>" for word in ("PN", "ZAV", "NUZ", "PST")},
    **{f"Z{word}": f"{word}<" for word in ("PN", "ZAV", "NUZ", "PST")},
}
"""The menu item of each command. All are public but those for RESET and PST, which are assumed."""
VOCABULARY = (*ITEMS.values(), "VC>", "VC<", "PC>", "PC<", "ZAM>", "ZAM<", "ZTS<")
VOCABULARY += ("STIT", "VYL")
"""All that a menu is known to hold."""
RISKY = ("NS+", "NS-", "ZRV", "PN", "ZZAV", "NUZ")

_PIXEL = r"(\d{1,5})\s*,\s*(\d{1,5})"


def _numbers(pattern: str, example: str) -> BeforeValidator:
    def parse(value: Any) -> Any:
        if isinstance(value, tuple):
            return value
        if not (found := re.fullmatch(pattern, str(value).strip(), re.ASCII)):
            raise ValueError(f"write it as in {example}")
        return tuple(map(int, found.groups()))

    return BeforeValidator(parse)


def _several(value: Any) -> Any:
    return re.sub(r"\s*,\s*", ",", value).split() if isinstance(value, str) else value


def _gesture(text: str) -> str:
    words, known = _several(text), (*BUTTONS, *KEYS, "twice")
    for word in words:
        if word.casefold() not in known and not re.fullmatch(f"[!-~]|{_PIXEL}", word):
            hint = suggest(word, known).rstrip(".?").replace("Did you mean", "It may be")
            raise ValueError(f"{word} is no button, key or pixel. {hint}")
    if not words or words[0].casefold() == "twice":
        raise ValueError("name a button or a key, as in `middle twice` or `F2`")
    return " ".join(words)


def parse_pixel(text: str) -> tuple[int, int] | None:
    found = re.fullmatch(_PIXEL, text.strip(), re.ASCII)
    return (int(found[1]), int(found[2])) if found else None


_SIZE = r"([1-9]\d{0,4})\s*[x×]\s*([1-9]\d{0,4})"
Pixel = Annotated[
    tuple[int, int], _numbers(_PIXEL, "120,48"), PlainSerializer(lambda p: "{},{}".format(*p))
]
Size = Annotated[
    tuple[int, int], _numbers(_SIZE, "8x12"), PlainSerializer(lambda p: "{}x{}".format(*p))
]
Area = Annotated[
    tuple[int, int, int, int],
    _numbers(rf"{_PIXEL}\s+{_SIZE}", "120,48 80x12"),
    PlainSerializer(lambda area: "{},{} {}x{}".format(*area)),
]
Cells = Annotated[
    tuple[Pixel, ...],
    BeforeValidator(_several),
    PlainSerializer(lambda cells: " ".join(f"{x},{y}" for x, y in cells)),
]
Time = Annotated[Duration, PlainSerializer(format_duration)]
Gesture = Annotated[str, AfterValidator(_gesture)]


class Picture(Settings):
    size: Size
    cell: Size
    grey: Annotated[Whole, Field(ge=40, le=235)]
    """The brightness of what is at rest. White is told from it."""
    park: Pixel
    """An empty place, where the pointer waits."""
    lag: Time
    """The least age that a picture is taken to have."""
    flash: Annotated[Time, Field(ge=0.1)] = 0.5
    bars: Area
    bars_show: tuple[str, ...] = ()
    """Each phase of the bars. With none, any great change there counts as life."""
    call_on_dark: Literal["black", "grey"] = "black"


class Gestures(Settings):
    menu: Gesture = "left"
    signal_menu: Gesture = "F2"
    choose: Gesture = "left"
    back: Gesture = "right"
    train: Gesture = "left"
    shunt: Gesture = "middle"
    via: Gesture = "middle"
    end: Gesture = "left"
    clear: Gesture = "Enter"
    confirm: Gesture = "A S D F Enter"
    decline: Gesture = "Escape"


class Routes(Settings):
    train: str = "green"
    """The background of a signal that is chosen as a start."""
    shunt: str = "white"
    no_start: Literal["menu", "nothing"] = "menu"
    """What comes of choosing a signal from which no route can start."""
    answer: Time = 0.0
    """How long after the choice has ended a refusal may come."""
    via: dict[str, tuple[str, ...]] = Field(default_factory=dict)


class Menu(Settings):
    title: Area
    items: Area
    abbreviation: str = ""
    """What a title has before the element's name."""


class Page(Settings):
    """Where a risky command is confirmed."""

    element: Area
    function: Area | None = None
    says: dict[str, tuple[str, ...]] = Field(default_factory=dict)
    """By command, the words of `function`."""


class Messages(Settings):
    area: Area
    lines: Annotated[Whole, Field(ge=1)] = 2
    """With so many shown, more may be waiting."""
    ground: Whole = 0
    """The area's brightness with no message."""
    alarms: dict[str, tuple[str, ...]] = Field(default_factory=dict)
    refusals: tuple[str, ...] = ("Nelze",)
    """How they start."""
    harmless: tuple[str, ...] = ()
    """Words that are no message, such as those beside the count."""


class Element(Settings):
    kind: str
    at: Pixel | None = None
    """None if it is not drawn, or was not found."""
    title: str = ""
    cells: Cells = ()
    """Those that are read, each by its top left pixel."""
    also: Cells = ()
    """The rest of a section, which is only labelled."""
    forks: Annotated[bool, Field(strict=False)] = False
    """Only a part of this section may take its colour."""
    looks: dict[str, tuple[str, ...]] = Field(default_factory=dict)
    """By state, the shape in each cell; with `:ink/ground` where the colour tells the state."""
    flashes: dict[str, tuple[str, str]] = Field(default_factory=dict)
    """The states in which it goes to and fro between two looks."""

    @property
    def all_looks(self) -> Iterator[tuple[str, str, str]]:
        """Each with its key and its state."""
        for key, states in (("looks", self.looks), ("flashes", self.flashes)):
            yield from ((key, state, look) for state in states for look in states[state])


class Contradiction(Settings):
    about: tuple[str, ...]
    text: str
    accepted: str = ""
    """Why a person holds the desk to be right all the same."""


class DeskFile(Settings):
    station: str
    contradictions: tuple[Contradiction, ...] = ()
    doubts: tuple[str, ...] = ()
    """What was not found, or not told apart."""
    picture: Picture
    gestures: Gestures = Gestures()
    routes: Routes = Routes()
    menu: Menu
    items: dict[str, str] = Field(default_factory=lambda: dict(ITEMS))
    risky: tuple[str, ...] = RISKY
    page: Page | None = None
    messages: Messages | None = None
    elements: dict[str, Element]
    shapes: dict[str, str]
    font: dict[str, tuple[str, ...]]
    checksum: str = ""

    @property
    def of_places(self) -> str:
        """The checksum of what only learning can vouch for."""
        foot = self.messages and (self.messages.area, self.messages.lines, self.messages.ground)
        read = {n: (e.cells, e.forks, sorted(e.all_looks)) for n, e in self.elements.items()}
        data = repr((self.picture.bars, foot, sorted(read.items()), sorted(self.shapes.items())))
        return hashlib.sha256(data.encode()).hexdigest()[:12]


def load_desk(path: Path, station: Station | None) -> DeskFile:
    """With no station, its names are not checked. Raises `InputError`."""
    if not path.exists():
        remedy = "Make it with `k2002-bench desk learn`, on the same rig."
        raise InputError(Problem(str(path), None, "the desk file does not exist", remedy))
    document = read_yaml(path)
    document.check_format(FORMAT)
    desk = document.validate(DeskFile, without=("format",))
    if station and desk.station != station.name:
        message = f"this is the desk of {desk.station}, and the station is {station.name}"
        remedy = "Name another file under `desk:` in the rig, and run `desk learn`."
        raise InputError(document.problem(("station",), message, remedy))
    faults = (*_misplaced(desk), *(_misnamed(desk, station) if station else ()), *_misshapen(desk))
    if problems := [_problem(document, *fault) for fault in faults]:
        raise InputError(*problems[:20])
    return desk


_Fault = tuple[tuple[str, ...], str, str]
_AGAIN = "Correct it, or run `desk learn` again."


def _problem(document: Document, keys: tuple[str, ...], message: str, remedy: str) -> Problem:
    return document.problem(keys, f"{'.'.join(keys)} {message}", remedy or _AGAIN)


def _misplaced(desk: DeskFile) -> Iterator[_Fault]:
    (width, height), cell = desk.picture.size, desk.picture.cell
    texts: dict[tuple[str, ...], tuple[int, ...] | None] = {
        ("menu", "title"): desk.menu.title,
        ("menu", "items"): desk.menu.items,
        ("page", "element"): desk.page.element if desk.page else None,
        ("page", "function"): desk.page.function if desk.page else None,
        ("messages", "area"): desk.messages.area if desk.messages else None,
    }
    areas = [(keys, area) for keys, area in texts.items() if area]
    for keys, area in areas:
        if area[2] < cell[0] or area[3] < cell[1]:
            yield keys, "is smaller than a letter", ""
    areas.append((("picture", "bars"), desk.picture.bars))
    areas.append((("picture", "park"), (*desk.picture.park, 1, 1)))
    for name, element in desk.elements.items():
        areas += [(("elements", name, "at"), (*element.at, 1, 1))] if element.at else []
        areas += [(("elements", name, "cells"), (*place, *cell)) for place in element.cells]
    for keys, (x, y, across, down) in areas:
        if x + across > width or y + down > height:
            yield keys, f"lies outside the picture, which is {width}x{height}", ""


def _misnamed(desk: DeskFile, station: Station) -> Iterator[_Fault]:
    kinds = {OFFICE: OFFICE, **station.kinds}
    titles: dict[str, str] = {}
    for name, element in desk.elements.items():
        if name not in kinds:
            yield ("elements", name), "is no element of the station", suggest(name, kinds)
        elif element.kind != kinds[name]:
            yield ("elements", name, "kind"), f"must be {kinds[name]}, as in the station", ""
        if element.title and titles.setdefault(element.title, name) != name:
            yield ("elements", name, "title"), f"is also that of {titles[element.title]}", ""
        elif (
            other := element.title.removeprefix(desk.menu.abbreviation).strip()
        ) in station.kinds and other != name:
            yield ("elements", name, "title"), f"names {other}, so this is not {name}", ""
    known = (*ALARMS, *station.practice.alarms.values())
    for kind in desk.messages.alarms if desk.messages else ():
        if kind not in known:
            yield ("messages", "alarms", kind), "is no kind of alarm", suggest(kind, known)
    for route, through in desk.routes.via.items():
        if route not in station.routes:
            yield ("routes", "via", route), "is no route", suggest(route, station.routes)
        for name in set(through) - desk.elements.keys():
            yield ("routes", "via", route), f"names {name}, which is not under `elements`", ""


def _misshapen(desk: DeskFile) -> Iterator[_Fault]:
    across, down = desk.picture.cell
    whole = re.compile(f"[0-9a-fA-F]{{{(across + 7) // 8 * down * 2}}}")
    bitmaps = [(("shapes", name), bits) for name, bits in desk.shapes.items()]
    bitmaps += [(("font", char), bits) for char, all_bits in desk.font.items() for bits in all_bits]
    for keys, bits in bitmaps:
        if not whole.fullmatch(bits):
            yield keys, f"is no bitmap of {across}x{down}", ""
    if not any(desk.font.values()):
        yield ("font",), "has no letter", ""
    for char in desk.font:
        if len(char) != 1:
            yield ("font", char), "must be one letter", ""
    for name, element in desk.elements.items():
        for key, state, look in element.all_looks:
            shapes = {word.partition(":")[0] for word in look.split()} - {BLANK}
            if len(look.split()) != len(element.cells) or not shapes <= desk.shapes.keys():
                message = "needs one of `shapes` for each of the element's cells"
                yield ("elements", name, key, state), message, ""


_NOTES = {
    "contradictions": "Where the picture differs from the station. Each fails a run, until you "
    "give your reason under `accepted`.",
    "doubts": "What was not found, or not told apart. Such a thing never passes a check.",
    "picture": "Places are in pixels from the top left: X,Y and WIDTHxHEIGHT.",
    "gestures": "Buttons, keys and pixels, in order. They act at the pointer.",
    "items": "Each command, and its item in a menu.",
    "risky": "The commands that open a page.",
    "messages": "Wordings, without names and numbers.",
    "elements": "Where each is clicked, its menu's title, and the cells that are read.",
    "shapes": "Bitmaps, row by row. The labelled picture shows them.",
    "font": "The desk's own letters.",
    "checksum": "By this, a report can say that places or looks have been edited.",
}


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True


_Dumper.add_representer(
    tuple,
    lambda dumper, items: dumper.represent_sequence(
        "tag:yaml.org,2002:seq", items, flow_style=sum(len(str(item)) for item in items) < 110
    ),
)


def desk_text(desk: DeskFile) -> Iterator[str]:
    yield "# A JOP desk, as `k2002-bench desk learn` found it. You may edit it.\n"
    yield f"format: {FORMAT}\n"
    data = desk.model_dump(exclude_none=True)
    for name, element in desk.elements.items():
        data["elements"][name] = element.model_dump(exclude_defaults=True)
    for key, value in data.items():
        if value != () or key == "risky":
            yield f"\n# {_NOTES[key]}\n" if key in _NOTES else "\n"
            yield yaml.dump(
                {key: value}, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=120
            )
