"""Whether a locking table makes sense. What is unsafe is an error; what is only odd, a warning."""

from collections import defaultdict
from collections.abc import Sequence

from bench.config.station.block_signals import passed_blocks
from bench.config.station.drives import check_hand_points
from bench.config.station.lines import check_consents
from bench.config.station.network import Network
from bench.config.station.routes import SIGNS, Row
from bench.config.station.showing import check_aspects, speed_shown
from bench.config.station.tracing import Tracer
from field_sim.blocks import blocks_of
from field_sim.layout import END, Point, Route, Station


def check_locking(
    station: Station, network: Network | None, routes: Sequence[tuple[Route, Row]]
) -> None:
    rules = _Rules(station, network)
    station = passed_blocks(station, routes)
    tracer = Tracer(network, station, blocks_of(station)) if network else None
    for route, row in routes:
        complete = not row.unread & {"from", "to", "points", "sections"}
        ends_fit = rules.ends(route, row, complete)
        rules.positions(route, row)
        check_hand_points(station, route, row)
        rules.speed(route, row)
        if complete:
            rules.sections(route, row)
            rules.conditions(route, row)
            if tracer and ends_fit:
                tracer.check(route, row)
    _check_conflicts(routes)
    sound = [(route, row) for route, row in routes if not row.faulty and not row.unread]
    _check_pairs(station, sound)
    check_aspects(station, sound)
    check_consents(station, sound)


class _Rules:
    """What can be judged from one row, with no topology."""

    def __init__(self, station: Station, network: Network | None) -> None:
        self.station = station
        self.traced = network is not None
        self.points: dict[str, list[Point]] = defaultdict(list)
        for point in station.points.values():
            self.points[point.section].append(point)
        self.diamonds = {diamond.section for diamond in station.diamonds.values()}
        self.crossings: dict[str, list[str]] = defaultdict(list)
        for crossing in station.crossings.values():
            for section in crossing.sections:
                self.crossings[section].append(crossing.name)

    def ends(self, route: Route, row: Row, complete: bool) -> bool:
        before = len(row.source.problems)
        kinds = ("main",) if route.kind == "train" else ("main", "shunt")
        for verb, name in (("start", route.signal), ("end", route.to)):
            signal = self.station.signals.get(name)
            if signal and signal.kind not in kinds and name not in row.source.broken:
                row.error(
                    f"a {route.kind} route cannot {verb} at the {signal.kind} signal {name}",
                    f"Name a {' or '.join(kinds)} signal, or correct `kind`.",
                )
        start = self.station.signals.get(route.signal)
        if start and start.to_section == END:
            row.error(f"it starts at {start.name}, beyond which the track ends", "Check `from`.")
        elif start and start.automatic:
            remedy = "Remove the row, or `automatic` from the signal."
            row.error(f"it starts at {start.name}, which is an automatic block signal", remedy)
        if complete and route.to in self.station.sections and route.to != route.sections[-1]:
            row.error(
                f"it goes to {route.to}, but its last section is {route.sections[-1]}",
                "`to` is the next signal or the last section, and `sections` are in running order.",
            )
        return len(row.source.problems) == before

    def positions(self, route: Route, row: Row) -> None:
        held = dict(route.points)
        for column, points in (("flank", route.flank), ("overlap", route.overlap_points)):
            for name, position in points.items():
                if held.setdefault(name, position) != position:
                    message = f"`{column}` has {name}{SIGNS[position]}, but the route also needs "
                    row.error(f"{message}{name}{SIGNS[held[name]]}", "It could never be set.")
        for name, position in held.items():
            point = self.station.points[name]
            partner, its = point.coupled or "", point.partner_at(position)
            if name > partner or held.get(partner, its) == its:
                continue
            if point.opposite:
                message = f"{name} and {partner} are coupled plus to minus, but it needs both in"
                row.error(f"{message} {position}", "Correct one, or `opposite` in station.yaml.")
            else:
                message = f"{name} and {partner} are coupled, but it needs them different ways"
                row.error(message, "If they are coupled plus to minus, give one `opposite: yes`.")
        for name, position in route.points.items():
            if self.station.points[name].kind == "derailer" and position == "plus":
                message = f"it runs over {name}+, and a derailer in plus is on the rail"
                row.error(message, f"Write {name}-, or move it to `flank`.")
        for name, position in route.flank.items():
            point = self.station.points[name]
            # One that shares the section with what the route runs over may well lie beside it.
            others = {p.name for p in self.points[point.section]} & route.points.keys()
            beside = name not in others and (others or point.section in self.diamonds)
            if point.section in route.sections and not beside:
                row.warn(f"the flank point {name} lies in its own section {point.section}")
            elif point.kind == "derailer" and position == "minus" and not point.coupled:
                row.warn(f"{name}- is off the rail, and protects nothing", f"Did you mean {name}+?")

    def speed(self, route: Route, row: Row) -> None:
        limits = [
            (limit, name)
            for name, position in route.points.items()
            if position == "minus"
            and (limit := self.station.points[name].speed)
            and self.station.points[name].section in route.sections
        ]
        speed = speed_shown(self.station, route) or self.station.line_speed
        if speed > self.station.line_speed and "line_speed" not in row.source.broken:
            row.warn(f"{speed} km/h is above the line speed", "Empty `speed` for line speed.")
        if (
            route.kind == "train"
            and limits
            and "speed" not in row.unread
            and min(limits)[0] < speed
        ):
            limit, name = min(limits)
            allowed = f"{speed} km/h" if route.speed else f"line speed ({speed} km/h)"
            row.error(f"it allows {allowed}, but {name}- allows {limit}", "Lower its `speed`.")

    def sections(self, route: Route, row: Row) -> None:
        own = set(route.sections)
        if len(own) < len(route.sections):
            twice = next(name for name in route.sections if route.sections.count(name) > 1)
            limit = "The bench cannot test a route that comes back to a section, as over a loop."
            row.error(f"it runs through {twice} twice", f"List each section once. {limit}")
        for column in ("approach", "overlap", "fouling"):
            for name in getattr(route, column):
                if name in own:
                    row.warn(f"{name} is in `{column}`, but is one of its own sections")
        for name in route.sections:
            if route.kind == "train" and self.station.sections[name].detection == "none":
                row.warn(f"{name} has no detection, so the unit cannot prove it clear")
            self._machines_in(name, route, row)
        for name in route.points:
            point = self.station.points[name]
            if point.section not in own and point.coupled not in route.points:
                row.warn(
                    f"{name} is in `points`, but its section {point.section} is not in `sections`",
                    "Add the section, or move the point to `flank` or `overlap`.",
                )

    def _machines_in(self, section: str, route: Route, row: Row) -> None:
        points = [point.name for point in self.points[section] if point.kind == "point"]
        plain = not points and section not in self.diamonds
        for name in (point.name for point in self.points[section] if point.kind == "derailer"):
            if plain and name not in route.points:
                message = f"it runs over the derailer {name} without locking it"
                row.error(message, f"Add {name}- to `points`.")
            elif name not in route.points and name not in route.flank:
                # Which leg it lies on is not known.
                message = f"it does not lock the derailer {name} in its section {section}"
                row.warn(message, f"Add {name}- to `points`, or {name}+ to `flank`.")
        certain = points and section not in self.diamonds
        if certain and not self.traced and not route.points.keys() & points:
            message = f"it runs through {section}, but locks none of its points"
            row.warn(message, f"{section} holds {' and '.join(points)}.")

    def conditions(self, route: Route, row: Row) -> None:
        # Practice asks these of train routes; a shunt move is driven on sight.
        on_sight = route.kind == "shunt"
        proved = {*route.sections, *route.fouling, *route.overlap}
        for name, position in () if "fouling" in row.unread else route.points.items():
            point = self.station.points[name]
            for section in point.fouling.get(position, ()):
                if section not in proved and point.section in route.sections:
                    message = f"a vehicle in {section} fouls {name}{SIGNS[position]}"
                    row.error(message, f"Add {section} to `fouling`.", warning=on_sight)
        for section in route.sections:
            for name in self.crossings[section]:
                if name not in route.crossings and "crossings" not in row.unread:
                    message = f"it runs over the level crossing {name} without closing it"
                    row.error(message, f"Add {name} to `crossings`.", warning=on_sight)


def _check_conflicts(routes: Sequence[tuple[Route, Row]]) -> None:
    listed = {(route.name, other) for route, _ in routes for other in route.conflicts}
    for route, row in routes:
        for other in route.conflicts:
            if other == route.name:
                row.warn("it lists itself in `conflicts`", "That entry has no effect.")
            elif (other, route.name) not in listed:
                message = f"it lists {other} as a conflict, but {other} does not list it"
                row.warn(message, "The conflict is taken to hold both ways.")


def _check_pairs(station: Station, routes: Sequence[tuple[Route, Row]]) -> None:
    ends: dict[str, Route] = {}
    reported = set()
    paths: dict[object, Route] = {}
    for route, row in routes:
        path = (route.kind, route.signal, route.sections, frozenset(route.points.items()))
        if (twin := paths.setdefault(path, route)) is not route:
            row.warn(f"it has the same signal, points and sections as {twin.name}")
        if route.to in station.signals:
            first, last = ends.setdefault(route.to, route), route.sections[-1]
            if first.sections[-1] != last and (route.to, last) not in reported:
                reported.add((route.to, last))
                row.warn(
                    f"{route.to} ends {last} here, but {first.sections[-1]} in {first.name}",
                    "A signal stands at the end of one track: check `to`.",
                )
