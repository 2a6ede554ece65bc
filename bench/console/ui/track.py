"""The track diagram in its present state, as the operator's screen or the field has it."""

from collections.abc import Iterator

from bench.console.comparing import shown_as
from bench.console.status import Status, TrainAt
from bench.console.ui import symbols
from bench.console.ui.picture import COLOURS, Picture
from bench.diagram import Diagram, Mark, Rail
from field_sim.layout import Station
from field_sim.topology import Run, Track, topology_of

_SIGNAL_COLOURS = {
    "stop": "grey",
    "shunt": "white",
    "call-on": "flashing-white",
    "dark": "dark",
    "senseless": "violet",
}
_BLADES = {("┬", 1): "╮", ("┬", -1): "╭", ("┴", 1): "╯", ("┴", -1): "╰"}
_POSITIONS = {"plus": "+", "minus": "-"}


def draw_track(station: Station, diagram: Diagram, status: Status, *, truth: bool) -> Picture:
    """With `truth`, or for what the desk does not list, colours come from the field."""
    return _Drawing(station, diagram, status, truth).draw()


def flags(station: Station, status: Status, name: str) -> Iterator[tuple[str, str]]:
    if name in status.differences:
        yield symbols.DIFFERS
    if status.faults_on(station, name):
        yield symbols.FAULT
    # Violet says io-lost already, and a lost bus would put a flag on everything.
    if set(status.alarms_on(name)) - {station.practice.alarms.get("io-lost", "io-lost")}:
        yield symbols.ALARM


class _Drawing:
    def __init__(self, station: Station, diagram: Diagram, status: Status, truth: bool) -> None:
        self._station, self._diagram, self._status, self._truth = station, diagram, status, truth
        self._picture = Picture(centred=True)
        self._topology = topology_of(station)
        self._unused = self._unused_arms()

    def draw(self) -> Picture:
        picture, diagram = self._picture, self._diagram
        for rails in diagram.rails.values():
            for rail in rails:
                self._rail(rail)
        for mark in diagram.marks:
            self._mark(mark)
        for section, rails in diagram.rails.items():
            if cells := [cell for rail in rails for cell in rail.cells]:
                middle = ([cell for cell in cells if cell.glyph == "─"] or cells)[0]
                picture.handles.setdefault(section, (middle.column, middle.row, 1))
        for train in self._status.trains:
            self._train(train)
        self._notes()
        # A note at the edge must not shift the whole picture.
        picture.width, picture.height = max(picture.width, diagram.width), diagram.height
        return picture

    # State

    def _shown(self, name: str) -> str:
        return "" if self._truth else shown_as(self._status.items(name))

    def _colour(self, section: str) -> str:
        if shown := self._shown(section):
            return shown if shown in symbols.RAILS else "violet"
        return {"occupied": "red", "clear": "grey"}.get(self._status.state(section), "violet")

    def _lies(self, name: str) -> str:
        return self._shown(name) or self._status.state(name)

    def _beside(self, track: Track) -> Iterator[Track]:
        """The tracks that an arm leads to, outside its own point or diamond."""
        exits = (way for up in (True, False) for way in self._topology.exits(Run(track, up)))
        return (way.run.track for way in exits if way.run.track.element != track.element)

    def _unused_arms(self) -> set[Track]:
        """Those that no movement takes as the points lie. They take no colour from the section."""
        arms = [r.track for rails in self._diagram.rails.values() for r in rails if r.track.element]
        unused = {a for a in arms if {a.leg, self._lies(a.element)} == {"plus", "minus"}}
        for tip in (arm for arm in arms if arm.leg == "tip"):
            behind = any(t in unused and t.section == tip.section for t in self._beside(tip))
            if behind and self._colour(tip.section) in ("green", "white"):
                unused.update(arm for arm in arms if arm.element == tip.element)
        for diamond in self._station.diamonds:
            ways = [[a for a in arms if a.element == diamond and a.leg[0] == x] for x in "ab"]
            beside = [[track for arm in way for track in self._beside(arm)] for way in ways]
            lit = [
                sum(t not in unused and self._colour(t.section) != "grey" for t in b)
                for b in beside
            ]
            if lit[0] != lit[1]:
                unused.update(ways[lit[0] > lit[1]])
        return unused

    # Drawing

    def _rail(self, rail: Rail) -> None:
        track = rail.track
        unused = track in self._unused
        colour = "grey" if unused else self._colour(track.section)
        style = COLOURS["dim" if unused else colour]
        for column, row, glyph in rail.cells:
            self._picture.put(column, row, symbols.RAILS[colour][glyph], style, track.section)

    def _mark(self, mark: Mark) -> None:
        text, style, unit = mark.text, COLOURS["grey"], mark.unit
        if mark.kind == "label":
            locked = not self._truth and self._status.items(unit).get("locked")
            style = "#d0d0d0" if self._station.kinds.get(unit) != "section" else COLOURS["grey"]
            if unit:
                style += " bold underline" if locked else ""
                self._picture.handle(mark.column, mark.row, text, style, unit)
                return
        elif mark.kind == "signal":
            text, style = self._signal(mark)
        elif mark.kind in ("point", "derailer"):
            text, style = self._blades(mark)
        elif mark.kind == "crossing":
            text, colour = symbols.CROSSINGS.get(self._lies(unit), ("?", "violet"))
            style = f"bold {COLOURS[colour]}"
        elif mark.kind == "diamond":
            style = COLOURS[self._colour(self._station.diamonds[unit].section)]
        elif mark.kind == "joint" and unit:
            text, style = symbols.RAILS[self._colour(unit)]["─"], COLOURS[self._colour(unit)]
        self._picture.put(mark.column, mark.row, text, style, unit)

    def _signal(self, mark: Mark) -> tuple[str, str]:
        aspect = self._status.state(mark.unit)
        warns = aspect == "line/stop" and self._station.signals[mark.unit].kind == "distant"
        own = _SIGNAL_COLOURS.get("stop" if warns else aspect, "green") if aspect else "violet"
        colour = self._shown(mark.unit) or own
        glyph = symbols.SIGNALS.get(colour, "??")[mark.facing < 0]
        if not self._shown(mark.unit) and (lamps := self._lamps(mark.unit)):
            return glyph, lamps[0][1]
        if colour == "flashing-white":
            return glyph, f"blink {COLOURS['white']}"
        return glyph, COLOURS.get(colour, COLOURS["grey"])

    def _lamps(self, signal: str) -> list[tuple[str, str]]:
        """Each lit lamp's letter, in lower case if it flashes."""
        lit = []
        for word in str(self._status.states.get((signal, "lamps"), "")).split():
            lamp, _, flashes = word.partition(":")
            letter, colour = symbols.LAMPS[lamp]
            lit.append((letter.lower() if flashes else letter, f"bold {COLOURS[colour]}"))
        return lit

    def _blades(self, mark: Mark) -> tuple[str, str]:
        lies = self._lies(mark.unit)
        colour = self._colour(self._station.points[mark.unit].section)
        if lies not in _POSITIONS:
            return "?", f"bold reverse {COLOURS['yellow' if colour == 'grey' else colour]}"
        if mark.kind == "derailer":
            return "▲" if lies == "plus" else symbols.RAILS[colour]["─"], COLOURS[colour]
        if lies == "minus":
            self._picture.put(mark.column + mark.facing, mark.row, " ", "", mark.unit)
        glyph = "─" if lies == "plus" else _BLADES[mark.text, mark.facing]
        return symbols.RAILS[colour][glyph], COLOURS[colour]

    def _train(self, train: TrainAt) -> None:
        def lies(point: str) -> str:
            return self._status.state(point)

        diagram, ahead = self._diagram, 1 if train.up else -1
        ends = (train.chainage, train.chainage - ahead * train.length)
        body: list[tuple[int, int]] = []
        for section in train.sections:
            places = [diagram.place(section, chainage, lies) for chainage in ends]
            columns = [round(place[0]) for place in places if place]
            for rail in diagram.rails.get(section, ()):
                if rail.track not in self._unused:
                    body += [c[:2] for c in rail.cells if min(columns) <= c.column <= max(columns)]
        head = diagram.place(train.sections[0], train.chainage, lies) if train.sections else None
        if head is None:
            return
        column, row = round(head[0]), round(head[1])
        for at in body:
            self._picture.put(*at, "█", symbols.TRAIN, train.sections[0])
        wrecked = train.state not in ("standing", "running")
        nose = "×" if wrecked else "►" if train.up else "◄"
        number = train.name.split()[-1]
        left = max(0, column - len(number)) if train.up else column + 1
        self._picture.put(left, row, number, f"reverse {symbols.TRAIN}", train.sections[0])
        self._picture.put(column, row, nose, symbols.TRAIN, train.sections[0])

    def _notes(self) -> None:
        """Beside the names: positions first, then flags, then lamps."""
        station, status, handles = self._station, self._status, self._picture.handles
        for name in handles:
            if name in station.points:
                self._note(name, _POSITIONS.get(self._lies(name), "?"), "#d0d0d0")
            elif sign := symbols.LOCAL.get(self._lies(name)):
                self._note(name, sign[0], f"bold {COLOURS[sign[1]]}")
        for name in handles:
            for flag in flags(station, status, name):
                self._note(name, *flag)
        for mark in self._diagram.marks:
            if mark.kind == "signal":
                self._lamps_beside(mark)

    def _lamps_beside(self, mark: Mark) -> None:
        """Only away from rest, and never touching a name, of which they would seem a part."""
        distant = self._station.signals[mark.unit].kind == "distant"
        if self._status.state(mark.unit) == ("line/stop" if distant else "stop"):
            return
        lamps, picture = self._lamps(mark.unit), self._picture
        column, row, width = picture.handles[mark.unit]
        size = len(lamps)
        under = mark.column - size + 1 if mark.facing > 0 else mark.column
        before, behind = min(column, mark.column) - size, max(column + width, mark.column + 1)
        beside = [(behind, row), (before - 1, row)]
        if mark.facing < 0:
            beside = [(before, row), (behind + 1, row)]
        for x, y in (beside[0], (under, row + mark.facing), beside[1]):
            spans = [s for s in picture.rows.get(y, ()) if s.unit != mark.unit]
            clear = all(s.column > x + size or s.column + len(s.text) < x for s in spans)
            if clear and picture.is_free(x, y, size) and y < self._diagram.height:
                for offset, lamp in enumerate(lamps):
                    picture.put(x + offset, y, *lamp, mark.unit)
                return

    def _note(self, name: str, text: str, style: str) -> None:
        """One character, in the nearest free cell to a name and its other notes."""
        picture = self._picture
        column, row, width = picture.handles[name]
        own = {span.column for span in picture.rows[row] if span.unit == name and width > 1}
        left, right = column - 1, column + width
        while left in own:
            left -= 1
        while right in own:
            right += 1
        places = [(right, row), (left, row), (column, row + 1), (column, row - 1)]
        free = (at for at in places if at[1] < self._diagram.height and picture.is_free(*at))
        picture.put(*next(free, places[0]), text, style, name)
