"""Follows each route over the track, and compares what it meets with the locking table."""

from collections.abc import Collection, Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from bench.config.station.network import POSITIONS, Move, Network
from bench.config.station.routes import SIGNS, Row
from field_sim.layout import END, Point, Position, Route, Station

_DETOUR = 30
"""How many nodes past its listed ones a route is followed, so that a stray one costs little."""


class Step(NamedTuple):
    """Passing through one node."""

    enter: Move
    position: Position | None
    leave: Move


class Tracer:
    def __init__(self, network: Network, station: Station, blocks: Collection[str] = ()) -> None:
        self.blocks = blocks
        self.network = network
        self.station = station
        self.derailers = {p.section: p for p in self.station.points.values() if p.kind != "point"}

    def check(self, route: Route, row: Row) -> None:
        start = self.network.past(self.station.signals[route.signal])
        goal = self.station.signals.get(route.to)
        if start is None or (goal and self.network.past(goal) is None):
            return
        # Where the listed points reach `to`, they are believed; failing that, the sections are.
        path = list(self._by_points(route, start))
        if not (path and self._arrives(route, path[-1].leave)):
            by_sections = self._by_sections(route, start)
            if by_sections is None:
                self._explain(route, row, start, path)
                return
            path = by_sections
        if self._compare_sections(route, row, path) & self._compare_points(route, row, path):
            self._check_signals(route, row, path)
            if not row.unread & {"approach", "overlap"}:
                self._check_surroundings(route, row, path)
            if not row.unread & {"flank", "overlap"}:
                self._check_flank(route, row, path)

    def _arrives(self, route: Route, leave: Move) -> bool:
        if route.to in self.station.signals:
            return leave == self.network.past(self.station.signals[route.to])
        return self.network.section(leave.behind) == route.to != self.network.section(leave.node)

    def _by_points(self, route: Route, move: Move) -> Iterator[Step]:
        for _ in range(len(route.sections) + len(route.points) + _DETOUR):
            ways = self.network.onward(move)
            position = next(iter(ways)) if len(ways) == 1 else route.points.get(move.node)
            if position not in ways:
                return
            yield Step(move, position, ways[position])
            move = ways[position]
            if move.node == END or self._arrives(route, move):
                return

    def _by_sections(self, route: Route, start: Move) -> list[Step] | None:
        """A path through exactly the listed sections, with the listed positions where possible."""
        sections = route.sections
        if self.network.section(start.node) != sections[0]:
            return None
        stack: list[tuple[Move, int, list[Step]]] = [(start, 0, [])]
        seen = set()
        while stack:
            move, index, path = stack.pop()
            if self.network.section(move.node) != sections[index]:
                index += 1
                if index == len(sections):
                    return path
            if self.network.section(move.node) != sections[index] or (move, index) in seen:
                continue
            seen.add((move, index))
            ways, listed = self.network.onward(move), route.points.get(move.node)
            for position in sorted(ways, key=lambda each: each == listed):
                step = Step(move, position, ways[position])
                stack.append((step.leave, index, [*path, step]))
        return None

    def _sections(self, path: list[Step]) -> list[str]:
        return [name for name, _ in groupby(self.network.section(s.enter.node) for s in path)]

    def _explain(self, route: Route, row: Row, start: Move, path: list[Step]) -> None:
        """Say why neither the points nor the sections lead to the route's end."""
        first, joints = self.network.section(start.node), self.network.joints
        gap = next(((a, b) for a, b in pairwise(route.sections) if b not in joints[a]), None)
        if route.sections[0] != first:
            message = f"{route.signal} leads into {first}, but it starts in {route.sections[0]}"
            row.error(message, "Check `from`, and list `sections` in running order.")
        elif gap:
            remedy = f"{gap[0]} adjoins {' and '.join(joints[gap[0]])}."
            row.error(f"{gap[1]} does not follow {gap[0]} on the track", remedy)
        else:
            followed = " ".join(self._sections(path)[: len(route.sections)]) or first
            message = f"no movement runs through {' '.join(route.sections)} without reversing"
            row.error(message, f"Its points lead through {followed}.")

    def _compare_sections(self, route: Route, row: Row, path: list[Step]) -> bool:
        found = self._sections(path)
        if not self._arrives(route, path[-1].leave):
            there = self.network.signal_at(path[-1].leave, "main", "shunt") or found[-1]
            row.error(f"{route.to} does not end its last section", f"Did you mean {there}?")
            return False
        if found == list(route.sections):
            return True
        missing = [name for name in found if name not in route.sections]
        extra = [name for name in route.sections if name not in found]
        faults = [f"lacks {' '.join(missing)}"] if missing else []
        faults += [f"has {' '.join(extra)}, off its path"] if extra else []
        row.error(
            f"`sections` {' and '.join(faults) or 'is not in running order'}",
            f"From {route.signal} to {route.to} the track runs through {' '.join(found)}.",
        )
        return False

    def _compare_points(self, route: Route, row: Row, path: list[Step]) -> bool:
        passed = {step.enter.node: step.position for step in path if step.position}
        for name, position in passed.items():
            listed, right = route.points.get(name), f"{name}{SIGNS[position]}"
            if listed is None:
                row.error(f"it runs over {name}, which `points` lacks", f"Add {right}.")
            elif listed != position:
                message = f"it has {name}{SIGNS[listed]}, but runs over the {position} leg"
                row.error(message, f"Did you mean {right}?")
        for name in route.points:
            point = self.station.points[name]
            aside = name not in passed and point.kind == "point" and point.coupled not in passed
            if aside and point.section in route.sections:
                row.warn(f"it does not run over {name}", "A point that protects goes in `flank`.")
        return passed.items() <= route.points.items()

    def _check_signals(self, route: Route, row: Row, path: list[Step]) -> None:
        kinds = ("main",) if route.kind == "train" else ("main", "shunt")
        for step in path[1:]:
            name = self.network.signal_at(step.enter, *kinds)
            if name and name not in row.source.broken and name not in self.blocks:
                remedy = f"End it at {name}, and start another route there."
                row.error(f"it runs past the signal {name}", remedy, warning=route.kind == "shunt")
        beyond = self.network.signal_at(path[-1].leave, "main")
        section = self.station.sections.get(route.to)
        if route.kind == "train" and beyond and section and section.open_line:
            message = f"it announces line speed onto {route.to}, whatever {beyond} shows at its end"
            row.warn(message, f"Did you mean {beyond} as `to`?")

    def _check_surroundings(self, route: Route, row: Row, path: list[Step]) -> None:
        behind = self.network.section(path[0].enter.behind)
        if route.approach and behind not in route.approach:
            message = f"`approach` lacks {behind}, where a train waits at {route.signal}"
            row.warn(message, f"Add {behind}.")
        if not route.overlap:
            return
        reached = set()
        moves, seen = [path[-1].leave], set()
        while moves:
            move = moves.pop()
            if move not in seen and self.network.section(move.node) in route.overlap:
                seen.add(move)
                reached.add(self.network.section(move.node))
                ways, held = self.network.onward(move), route.overlap_points.get(move.node)
                moves += [ways[held]] if held in ways else ways.values()
                if held and held not in ways:
                    message = f"an overrun would trail {move.node}{SIGNS[held]} in its overlap"
                    row.warn(message, "Check the position.")
        for name in route.overlap:
            if name not in reached and name not in route.sections:
                row.error(f"{name} is in `overlap`, but does not lie beyond {route.to}")

    def _check_flank(self, route: Route, row: Row, path: list[Step]) -> None:
        held = {**route.overlap_points, **route.flank, **route.points}
        passed = {step.enter.node for step in path}
        guards = [
            (point, safe, step.enter.node)
            for step in path
            for side in self.network.neighbours[step.enter.node]
            if side not in (step.enter.behind, step.leave.node)
            for point, safe in self._guards(Move(step.enter.node, side), passed)
        ]
        wanted = {(point.name, safe) for point, safe, _ in guards}
        offered: set[str] = set()
        for point, safe, node in guards:
            if all((point.name, position) in wanted for position in POSITIONS):
                continue  # Both its legs lead into the route: only a signal can protect it.
            partner, right = point.coupled or "", f"{point.name}{SIGNS[safe]}"
            lies = held.get(point.name) or (partner in held and point.partner_at(held[partner]))
            # Its partner may protect another flank, from the position that opens this one.
            rival = [
                f"{partner}{SIGNS[its]} would at {there}"
                for other, its, there in guards
                if other.name == partner and its != point.partner_at(safe)
            ]
            fixed = partner in passed or (point.detection == "none" and safe != point.home)
            if lies and lies != safe and point.kind == "point" and not rival:
                message = f"{point.name}{SIGNS[lies]} leads into its flank at {node}"
                row.warn(message, "It cannot lie otherwise." if fixed else f"Did you mean {right}?")
            elif not lies and route.kind == "train" and partner not in offered:
                advice = "" if fixed else f"{right} in `flank` would."
                if rival:
                    offered.add(point.name)
                    advice += f" Or {rival[0]}; they are coupled, so choose one."
                row.warn(f"nothing protects its flank at {node}", advice)

    def _guards(self, start: Move, passed: set[str]) -> Iterator[tuple[Point, Position]]:
        """The points and derailers, nearer than any signal, that can turn a movement away."""
        moves, seen = [start], set(passed)
        while moves and len(seen) < len(passed) + _DETOUR:
            move = moves.pop()
            if move.node == END or move.node in seen:
                continue
            seen.add(move.node)
            point, ways = self.station.points.get(move.node), self.network.onward(move)
            if move.node in self.derailers:
                yield self.derailers[move.node], "plus"
            elif self.network.signal_at(Move(move.node, move.behind), "main", "shunt"):
                continue
            elif point and len(ways) == 1:
                yield point, next(each for each in POSITIONS if each not in ways)
            else:
                moves += ways.values()
