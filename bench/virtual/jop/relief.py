"""Draws the station as the unit's screen has it."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from bench.virtual.jop.canvas import Canvas, Cell, Cells, Layer, written
from bench.virtual.jop.faults import Fault
from bench.virtual.jop.plan import OFFICE, Plan, legible
from bench.virtual.jop.symbols import LEVEL, Symbol
from bench.virtual.unit import VirtualUnit
from field_sim.topology import Run, Track, topology_of

_LINESIDE = {
    "crossing": {"warning": "yellow", "closed": "white", "failed": "red"},
    "key-lock": {"released": "white", "out": "red"},
    "panel": {"offered": "white", "local": "blue", "offered-back": "yellow"},
}
"""The colour of each state but the normal one, which is grey."""

_OTHER_WAY = {"plus": "minus", "minus": "plus"}


class _State(NamedTuple):
    """All that decides how one element is drawn."""

    colour: str
    flashes: bool = False
    reverse: bool = False
    ground: str = "black"
    position: str = ""
    unlit: frozenset[Track] = frozenset()


class Relief:
    def __init__(self, unit: VirtualUnit, plan: Plan, canvas: Canvas) -> None:
        self._unit = unit
        self._plan = plan
        self._canvas = canvas
        self._station = unit.station
        self._topology = topology_of(unit.station)
        self._fault = Fault()
        self._states: dict[str, _State] = {}
        self._in_line: dict[str, Cells] = {}
        self._flashing: dict[str, tuple[Cells, Cells]] = {}
        """By place: its cells while the flash is off, and while it is on."""
        self._on = True
        self._ways: dict[tuple[str, tuple[str, ...]], frozenset[Track]] = {}
        self._points: dict[str, list[str]] = {name: [] for name in self._station.sections}
        for name, point in self._station.points.items():
            self._points.setdefault(point.section, []).append(name)
        self.suffer(self._fault)

    def suffer(self, fault: Fault) -> None:
        """It shows from the next `update`."""
        self._fault = fault
        self._states.clear()
        names: Cells = {}
        for unit, at, text, in_line in self._plan.labels:
            drawn = fault.drawn_at(unit)
            cells = written(at, text if drawn == unit else legible(drawn), "grey")
            if in_line:
                self._in_line[unit] = cells
            else:
                names |= cells
        self._canvas.put(Layer.NAMES, "", names)

    def update(self, marked: Collection[str], grounds: Mapping[str, str]) -> None:
        """`marked` is for NUZ, and `grounds` are of the start and the via points of a route."""
        views, fault = self._unit.screen()["units"], self._fault
        lies = {
            place: str(views[fault.drawn_at(place)].get("position", ""))
            for place in self._station.points
        }
        if fault.kind == "mirrored":
            [point] = fault.names
            lies[point] = _OTHER_WAY.get(lies[point], lies[point])
        for place in self._plan.spots:
            name = fault.drawn_at(place)
            state = self._state(place, name, views, lies, marked)
            if fault.kind == "violet":
                state = _State("violet", reverse=place in lies, position="unknown")
            elif name in grounds:
                ground = grounds[name]
                colour = "black" if state.colour in ("grey", ground) else state.colour
                state = state._replace(colour=colour, ground=ground, reverse=False)
            if state != self._states.get(place):
                self._states[place] = state
                self._draw(place, state)

    def flash(self, on: bool) -> None:
        self._on = on
        for place, phases in self._flashing.items():
            self._canvas.put(Layer.TRACKS, place, phases[on])

    def _state(
        self,
        place: str,
        name: str,
        views: Mapping[str, Mapping[str, str]],
        lies: Mapping[str, str],
        marked: Collection[str],
    ) -> _State:
        if name == OFFICE:
            return _State("grey")
        kind, elements = self._station.kinds[name], self._unit.logic.elements
        if kind == "section":
            colour = views[name].get("colour", "grey")
            return _State(colour, name in marked, unlit=self._unlit(place, lies))
        if elements.by_name[name].lost:
            return _State("violet", reverse=place in lies, position="unknown")
        if kind == "signal":
            colour = views[name].get("colour", "grey")
            flashes = colour == "flashing-white"
            reverse = bool(views[name]) and colour != "red" and not elements.signals[name].proved
            return _State("white" if flashes else colour, flashes, reverse)
        if kind in _LINESIDE:
            return _State(_LINESIDE[kind].get(views[name].get("state", ""), "grey"))
        around = self._station.points[place].section
        section = self._fault.drawn_at(around)
        return _State(
            views.get(section, {}).get("colour", "grey"),
            flashes=section in marked,
            reverse=lies[place] == "unknown",
            position=lies[place],
            unlit=self._unlit(around, lies),
        )

    def _unlit(self, section: str, lies: Mapping[str, str]) -> frozenset[Track]:
        """The tracks that are on no way through the section, as its points lie."""
        if not self._points[section]:
            return frozenset()
        key = section, tuple(lies[point] for point in self._points[section])
        if key not in self._ways:
            tracks = self._topology.tracks_of(section)
            unlit = frozenset(
                track
                for track in tracks
                if not all(self._leads_out(Run(track, up), lies) for up in (False, True))
            )
            self._ways[key] = unlit if len(unlit) < len(tracks) else frozenset()
        return self._ways[key]

    def _leads_out(self, run: Run, lies: Mapping[str, str]) -> bool:
        exits = self._topology.exits(run)
        return not exits or any(
            way.run.track.section != run.track.section or self._leads_out(way.run, lies)
            for way in exits
            if not way.leg or lies.get(way.point) != _OTHER_WAY[way.leg]
        )

    def _draw(self, place: str, state: _State) -> None:
        lit = self._cells(place, state, state.colour)
        if state.flashes:
            self._flashing[place] = self._cells(place, state, state.ground), lit
        else:
            self._flashing.pop(place, None)
        cells = self._flashing[place][self._on] if state.flashes else lit
        self._canvas.put(Layer.TRACKS, place, cells)

    def _cells(self, place: str, state: _State, colour: str) -> Cells:
        cells: Cells = {}
        letters = self._in_line.get(place, {})
        for at, (symbol, track) in self._plan.spots[place].items():
            glyph = letters[at].glyph if at in letters else self._symbol(place, symbol, state)
            shade = "grey" if track in state.unlit and state.colour != "violet" else colour
            cells[at] = (
                Cell(glyph, "black", shade) if state.reverse else Cell(glyph, shade, state.ground)
            )
        return cells

    def _symbol(self, place: str, symbol: Symbol, state: _State) -> Symbol:
        if symbol.figure == "derailer":
            figure = {"plus": "derailer-on", "minus": "derailer-off"}.get(state.position, "")
            return Symbol(figure, LEVEL)
        if legs := self._plan.legs.get(place):
            known = state.position in _OTHER_WAY
            return Symbol("", (legs["tip"], legs[state.position]) if known else (*legs.values(),))
        return symbol
