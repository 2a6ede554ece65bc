"""What every replay of one station shares."""

from collections import defaultdict

from bench.monitors.holding import Progress
from bench.monitors.plan import plan_of
from bench.session.judging import Expectation
from bench.steps import StepError, parse_step
from bench.suites.coverage.cells import Cell, condition_cells, conflict_cells
from bench.suites.generate.table import Table, points_of
from field_sim.layout import Route, Station

_Cells = dict[str, list[Cell]]


class Index:
    """A set of names is an integer with a bit for each."""

    def __init__(self, station: Station) -> None:
        self.station = station
        self.table = table = Table(station)
        self.plan = plan_of(station)
        self.groups = {
            "sections": table.detected(*station.sections),
            "points": list(station.points),
            "requires": [*station.key_locks, *table.plain_inputs],
            "crossings": list(station.crossings),
            "routes": list(station.routes),
        }
        names = [name for group in self.groups.values() for name in group]
        self.place = {name: place for place, name in enumerate(names)}
        self.masks = {group: self.bits(*names) for group, names in self.groups.items()}
        self.cells: dict[str, _Cells] = {route.name: {} for route in table.routes}
        """For each route, the cells that name each thing which it locks or needs."""
        self.users: defaultdict[str, list[Route]] = defaultdict(list)
        """The routes whose rows name each such thing."""
        for route in table.routes:
            for element, cell in condition_cells(route):
                self.cells[route.name].setdefault(element, []).append(cell)
                self.users[element].append(route)
        self.of_element: defaultdict[str, list[str]] = defaultdict(list)
        """The wires of each element."""
        for wire in station.wires:
            self.of_element[wire.owner].append(wire.name)

    def bits(self, *names: str) -> int:
        return sum(1 << self.place[name] for name in set(names) if name in self.place)

    def element_of(self, name: str) -> str:
        """Of a relay, its owner. Any other name stands for itself."""
        wire = self.station.wires_by_name.get(name)
        return wire.owner if wire and wire.role else name

    def with_partner(self, point: str) -> list[str]:
        partner = self.station.points[point].coupled
        return [point, partner] if partner else [point]

    def elements_of(self, name: str) -> list[str]:
        """The same, with the second set of blades that a point's relay serves."""
        element = self.element_of(name)
        return self.plan.points_by(element) if element in self.station.points else [element]

    def only_cell(self, route: Route, element: str) -> list[Cell]:
        """Empty if the row names it twice, so that either entry can go unnoticed."""
        cells = self.cells[route.name].get(element, [])
        return [] if cells[1:] else cells

    def keeping_apart(self, held: Route, rival: Route) -> list[Cell]:
        """The entries without any one of which `rival` would be set against `held`."""
        table, shared = self.table, self.table.shared(held, rival)
        if table.opposed(held, rival) or not self.plan.holding.conflict(held, rival, Progress()):
            return []
        listed = conflict_cells(held, rival)
        if not shared:
            return listed
        if listed or len(shared) > 1:
            return []
        [section] = shared
        cells = (cell for route in (held, rival) for cell in self.only_cell(route, section))
        return [cell for cell in cells if cell.column != "fouling"]

    def keeps_a_route_away(self, route: Route, section: str) -> bool:
        """Whether that section of its row alone does."""
        rivals = (rival for rival in self.users[section] if rival is not route)
        own = self.only_cell(route, section)
        return any(cell in own for rival in rivals for cell in self.keeping_apart(route, rival))

    def wants_against(self, held: Route, rival: Route) -> bool:
        """Whether setting `rival` would throw a point of `held`."""
        lies = points_of(held)
        return any(lies.get(point, way) != way for point, way in points_of(rival).items())

    def expectation(self, text: str) -> Expectation | None:
        try:
            return parse_step(text, self.station).traits.expectation
        except StepError:  # from another version of the bench
            return None
