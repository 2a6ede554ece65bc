"""Puts signals, names and the rest on a diagram whose rails are laid."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count

from bench.base.errors import printable
from bench.diagram.shapes import Cell, Diagram, Mark, MarkKind, Rail
from bench.diagram.strands import Node
from field_sim.layout import Station
from field_sim.topology import Run, Track, topology_of

_LONGEST = 16
_LONG_TRACK = 350.0
"""Metres, from which a station track is drawn longer than its labels need."""


def shown(name: str) -> str:
    text = printable(name)
    return text if len(text) <= _LONGEST else text[: _LONGEST - 1] + "…"


def room_for(station: Station, track: Track, *, sloping: bool) -> int:
    """The level columns that a track needs, from the joint or blades at one end to the other."""
    topology = topology_of(station)
    above, below = (
        sum(len(shown(signal.name)) + 2 for signal in topology.signals(Run(track, up)))
        for up in (False, True)
    )
    extras = sum(len(shown(name)) + 1 for _, name in track.derailers)
    if track.element:
        least = 1 if sloping else 2 if track.leg == "tip" else 3
        return max(least, above, below + extras + bool(extras))
    section = station.sections[track.section]
    extras += sum(
        len(shown(k.name)) + 1 for k in station.key_locks.values() if k.section == section.name
    )
    road = 4 * any(section.name in crossing.sections for crossing in station.crossings.values())
    least = 14 if section.length >= _LONG_TRACK and not section.open_line else 5
    return max(least, above + len(shown(section.name)) + 2 + road, below + extras + 1 + road)


class Marker:
    def __init__(self, station: Station, rails: list[Rail], ends: dict[Run, Node]) -> None:
        self._station = station
        self._ends = ends
        self._rails = {rail.track: rail for rail in rails}
        self._sections: dict[str, list[Rail]] = defaultdict(list)
        for rail in rails:
            self._sections[rail.track.section].append(rail)
        self._taken = {(cell.column, cell.row) for rail in rails for cell in rail.cells}
        self._written: set[tuple[int, int]] = set()
        self._marks: list[Mark] = []
        self._anchors: dict[str, tuple[int, int, int]] = {}
        """For each element that still needs its name: column, row and the better side."""

    def diagram(self) -> Diagram:
        self._nodes()
        self._derailers()
        self._crossings()
        self._signals()
        self._names()
        cells = self._taken | self._written
        left, top = min(c for c, _ in cells), min(r for _, r in cells)
        rails = {
            name: tuple(_moved(rail, left, top) for rail in group)
            for name, group in self._sections.items()
        }
        marks = tuple(m._replace(column=m.column - left, row=m.row - top) for m in self._marks)
        width, height = max(c for c, _ in cells) - left + 1, max(r for _, r in cells) - top + 1
        return Diagram(width, height, rails, marks)

    def _end(self, run: Run) -> tuple[int, int]:
        column, row = self._rails[run.track].path[-1 if run.up else 0]
        return int(column), int(row)

    def _put(
        self, kind: MarkKind, unit: str, at: tuple[int, int], text: str, facing: int = 0
    ) -> None:
        self._marks.append(Mark(kind, unit, *at, text, facing))
        self._taken.add(at)

    def _nodes(self) -> None:
        meeting: dict[Node, list[Run]] = defaultdict(list)
        for run, node in self._ends.items():
            meeting[node].append(run)
        for node, runs in meeting.items():
            at, section, facing = self._end(runs[0]), runs[0].track.section, _facing(runs[0])
            if node.element in self._station.diamonds:
                self._put("diamond", node.element, at, "╳")
                self._anchors[node.element] = (*at, -1)
            elif node.element:
                minus = next(run for run in runs if run.track.leg == "minus")
                rises = self._rails[minus.track].path[0 if minus.up else -1][1] < at[1]
                self._put("point", node.element, at, "┴" if rises else "┬", -_facing(minus))
                self._anchors[node.element] = (*at, 1 if rises else -1)
            elif node.beyond:
                self._put("cut", section, at, "»" if facing > 0 else "«", facing)
                self._anchors[f"\0{len(self._anchors)}\0{node.beyond}"] = (*at, 1)
            elif len(runs) == 1 and self._station.sections[section].open_line:
                self._put("edge", section, at, "┄", facing)
            elif len(runs) == 1:
                self._put("buffer", section, at, "┤" if facing > 0 else "├", facing)
            elif self._rails[runs[0].track].path[-1 if runs[0].up else 0][0] == at[0]:
                inside = section == runs[1].track.section
                self._put("joint", section if inside else "", at, "─" if inside else "╎")

    def _derailers(self) -> None:
        for track, rail in self._rails.items():
            for metres, name in track.derailers:
                column = rail.place(track.start + metres)[0]
                at = min(_level(rail), key=lambda cell: abs(cell.column - column))[:2]
                self._put("derailer", name, at, "▲")
                self._anchors[name] = (*at, 1)

    def _crossings(self) -> None:
        """The road is in one column wherever its sections share one."""
        for crossing in self._station.crossings.values():
            tracks = [_level(self._main(s)) for s in crossing.sections if s in self._sections]
            shared = [{cell.column for cell in cells} for cells in tracks]
            common = sorted(set.intersection(*shared)) if shared else []
            for cells in tracks:
                column = common[-2:][0] if common else cells[-2:][0].column
                at = next(cell for cell in cells if cell.column == column)[:2]
                self._put("crossing", crossing.name, at, "╫")
                if at[1] <= self._anchors.get(crossing.name, at)[1]:
                    self._anchors[crossing.name] = (*at, -1)

    def _signals(self) -> None:
        """Each stands before its joint, on the driver's right."""
        for name, run in topology_of(self._station).approaches.items():
            (column, row), facing, text = self._end(run), _facing(run), shown(name)
            start = column - len(text) - 1 if run.up else column + 1
            left, row = self._free(start, row, facing, len(text) + 1)
            symbol, label = (left + len(text), left) if run.up else (left, left + 1)
            self._marks.append(Mark("signal", name, symbol, row, "▶" if run.up else "◀", facing))
            self._marks.append(Mark("label", name, label, row, text))

    def _names(self) -> None:
        station = self._station
        for name, (column, row, side) in self._anchors.items():
            if name.startswith("\0"):
                beyond = name.split("\0", 2)[2]
                self._label("", f"to {shown(beyond)}", column, row, side)
            else:
                self._label(name, shown(name), column, row, side)
        for name, rails in self._sections.items():
            if not rails[0].track.element:
                self._label(name, shown(name), *self._middle(name), -1)
        for lock in station.key_locks.values():
            if lock.section in self._sections:
                self._label(lock.name, shown(lock.name), *self._middle(lock.section), 1)
        for panel in station.panels.values():
            if near := next((self._anchors[p] for p in panel.points if p in self._anchors), None):
                self._label(panel.name, shown(panel.name), *near)

    def _main(self, section: str) -> Rail:
        return max(self._sections[section], key=lambda rail: len(_level(rail)))

    def _middle(self, section: str) -> tuple[int, int]:
        cells = _level(self._main(section))
        return cells[len(cells) // 2][:2]

    def _label(self, unit: str, text: str, column: int, row: int, side: int) -> None:
        at = self._free(column - len(text) // 2, row, side, len(text))
        self._marks.append(Mark("label", unit, *at, text))

    def _free(self, column: int, row: int, side: int, width: int) -> tuple[int, int]:
        """Claim the nearest room beside a track. Texts keep a blank between them."""
        for left, line in _nearby(column, row, side):
            cells = {(left + i, line) for i in range(width)}
            padded = {(left - 1, line), *cells, (left + width, line)}
            if cells.isdisjoint(self._taken) and padded.isdisjoint(self._written):
                break
        self._written |= cells
        return left, line


def _nearby(column: int, row: int, side: int) -> Iterator[tuple[int, int]]:
    """Without end: a little along on the better side, then the other side, then further out."""
    for reach in count(1):
        shifts = sorted(range(-3 * reach, 3 * reach + 1), key=abs)
        for away in range(1, (reach + 1) // 2 + 1):
            yield from ((column + shift, row + side * away) for shift in shifts)
            yield from ((column + shift, row - side * away) for shift in shifts)


def _facing(run: Run) -> int:
    return 1 if run.up else -1


def _level(rail: Rail) -> list[Cell]:
    """Its level cells, or failing those any. Never empty."""
    level = [cell for cell in rail.cells if cell.glyph == "─"]
    return level or list(rail.cells) or [Cell(int(rail.path[0][0]), int(rail.path[0][1]), "─")]


def _moved(rail: Rail, left: int, top: int) -> Rail:
    path = tuple((column - left, row - top) for column, row in rail.path)
    cells = tuple(Cell(column - left, row - top, glyph) for column, row, glyph in rail.cells)
    return Rail(rail.track, path, cells)
