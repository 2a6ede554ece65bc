"""The views that are tables: elements, wires, health, and help."""

import re
import textwrap

from bench.base.errors import printable
from bench.console.comparing import shown_as
from bench.console.entries import help_lines
from bench.console.status import Status, matching, overview
from bench.console.ui import symbols
from bench.console.ui.picture import COLOURS, HEADING, WARNING, Picture
from bench.console.ui.track import flags
from field_sim.layout import Station, Wire

RECENT = 3.0
"""For how many seconds a wire that has changed stays lit."""

_STATE_COLOURS = {
    **dict.fromkeys(("clear", "stop", "plus", "open", "locked", "central", "dark"), "grey"),
    **dict.fromkeys(("occupied", "failed", "senseless", "out"), "red"),
    **dict.fromkeys(("minus", "shunt", "call-on", "flashing-white", "closed"), "white"),
    "local": "blue",
}
_WIDTHS = {"section": (9, 10), "point": (8, 8), "derailer": (8, 8), "signal": (10, 15)}
_KEYS = (
    ("Tab, Up, Down", "On the command line: complete the word; earlier and later lines"),
    ("Shift+Tab", "Go from the command line to the view, and back"),
    ("Arrows, Enter", "In a view: select; offer what can be done. A click does both"),
    ("Esc", "Clear the line, or else cancel the step under way"),
    ("PgUp, PgDn", "Scroll"),
    ("F2 F3 F4 F5", "Diagram (again: tables); wires; health; every event"),
    ("F6", "Colour the diagram by the operator's screen, or by the field"),
    ("F7 F8 F9", "Simulated time: pause or resume; step; next speed"),
    ("Ctrl+C, Ctrl+Q", "Leave the unit safe, write the report and quit"),
)


def draw_elements(station: Station, status: Status, width: int) -> Picture:
    """A table for each kind of element, in as many columns as fit."""
    picture, top = Picture(), 0
    for kind in dict.fromkeys(station.kinds.values()):
        names = [name for name, its in station.kinds.items() if its == kind != "diamond"]
        if not names:
            continue
        first = max(len(kind), *(len(printable(name)) for name in names)) + 1
        second, third = _WIDTHS.get(kind, (13, 13))
        pitch = first + second + third + 4
        rows = -(-len(names) // max(1, width // pitch))
        for index, name in enumerate(names):
            left, row = 1 + index // rows * pitch, top + 1 + index % rows
            if index % rows == 0:
                heading = f"{kind.capitalize():{first}}{'field':{second}}{'screen':{third - 1}}"
                picture.put(left, top, heading, HEADING)
            picture.handle(left, row, name, "bold #d0d0d0", name)
            state, shown = status.state(name), shown_as(status.items(name))
            picture.put(left + first, row, state, _style_of(state), name)
            locked = " underline" if status.items(name).get("locked") else ""
            end = picture.put(left + first + second, row, shown, _style_of(shown) + locked, name)
            for offset, flag in enumerate(flags(station, status, name), 1):
                picture.put(end + offset, row, *flag, name)
        top += rows + 2
    return picture


def _style_of(word: str) -> str:
    colour = _STATE_COLOURS.get(word, "green" if "/" in word else word)
    return COLOURS.get(colour, COLOURS["yellow"]) + ("" if colour == "grey" else " bold")


def draw_wires(station: Station, status: Status, wanted: str, width: int) -> Picture:
    """Inputs beside outputs."""
    picture, left = Picture(frozen=1), 0
    wires = matching(station, wanted)
    units = max([4, *(len(printable(wire.unit)) for wire in station.wires)]) + 1
    relays = max([5, *(len(printable(wire.relay)) for wire in station.wires)]) + 1
    for direction in ("input", "output"):
        picture.put(
            left, 0, f"{direction.capitalize():>6} {'unit':{units}}{'relay':{relays}}value", HEADING
        )
        for row, wire in enumerate((wire for wire in wires if wire.direction == direction), 1):
            text = f"{wire.number:6} {printable(wire.unit):{units}}{printable(wire.relay):{relays}}"
            end = picture.handle(left, row, text, "#d0d0d0", wire.name)
            _value(picture, station, status, wire, end + 1, row)
        left = max(width // 2, units + relays + 24)
    if not wires:
        picture.put(1, 1, f"No wire matches '{wanted}'.")
    return picture


def _value(
    picture: Picture, station: Station, status: Status, wire: Wire, column: int, row: int
) -> None:
    value, changed = status.wires.get(wire.name, "?"), status.changed.get(wire.name)
    style = f"bold {COLOURS['green']}" if value == 1 else COLOURS["dim"]
    if changed is not None and status.now - changed < RECENT:
        column = picture.put(
            column, row, f"{value} *", f"bold reverse {COLOURS['yellow']}", wire.name
        )
    else:
        column = picture.put(column, row, str(value), style, wire.name) + 2
    for fault in status.faults_on(station, wire.name):
        column = picture.put(column + 1, row, fault, WARNING, wire.name)
    if wire.invert:
        picture.put(column + 1, row, "inv", COLOURS["dim"], wire.name)


def draw_health(status: Status, width: int, *, brief: bool = False) -> Picture:
    """With `brief`, only what is amiss, and the trains."""
    picture, row = Picture(), 0
    for heading, lines in overview(status).items():
        if brief and (not lines or heading in ("Link", "Monitors")):
            continue
        picture.put(1, row, heading, "bold #d0d0d0")
        for line in lines or ["none"]:
            for part in textwrap.wrap(printable(line), max(10, width - 14), subsequent_indent=" "):
                picture.put(13, row, part, "#d0d0d0" if lines else COLOURS["dim"])
                row += 1
    if not row:
        picture.put(1, 0, "No alarm, fault, difference or finding.", COLOURS["dim"])
    return picture


def draw_legend() -> Picture:
    picture = Picture(centred=True)
    _legend(picture, 0)
    return picture


def _legend(picture: Picture, top: int) -> None:
    for row, entries in enumerate(symbols.LEGEND, top):
        column = 0
        for glyph, style, meaning in entries:
            column = picture.put(column + 1, row, glyph, style)
            column = picture.put(column + 1, row, meaning, COLOURS["dim"])


def draw_help(width: int) -> Picture:
    picture = Picture()
    _legend(picture, 0)
    lines = [
        "V1+ V1- V1? plus, minus, neither; underlined if locked. ■ blocked, × dark.",
        "Lit lamps: Ž yellow, Z green, Č red, B white, M blue; small if flashing.",
        "Keys:",
        *(f"  {keys:17}{text}" for keys, text in _KEYS),
        *help_lines(),
    ]
    for line in lines:
        columns = re.match(r"  \S.*?  +", line)
        indent = " " * (columns.end() if columns else 6)
        for part in textwrap.wrap(line, max(40, width - 2), subsequent_indent=indent):
            picture.put(1, picture.height, part, "bold" if line.endswith(":") else "#d0d0d0")
    return picture
