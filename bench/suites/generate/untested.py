"""What a generated suite leaves out, and why."""

from collections.abc import Iterable, Iterator

from bench.base.language import said
from bench.config.scenario import Origin
from bench.operators.orders import can_be_asked_for
from bench.session.laying import routes_that_lay, throw_command
from bench.suites.gaps import Gap
from bench.suites.generate.grouping import BLOCK
from bench.suites.generate.lineside import warning_is_seen
from bench.suites.generate.route_conditions import striking
from bench.suites.generate.route_setting import clears
from bench.suites.generate.table import Table, points_of
from field_sim.layout import Position, Station
from field_sim.practice import NO_ALARM

_SHOWN = {
    "positions": "position-shown",
    "point-locks": "locking-shown",
    "occupancy": "occupancy-shown",
    "route-locks": "locking-shown",
    "emergency-locks": "locking-shown",
    "signals": "signal-shown",
    "lineside": "lineside-shown",
    "alarms": "alarm-shown",
}

_AT_TABLE_DEPTH = {
    "points-locked": said("locks are tried only when clear, approach-locked and ahead of a train"),
    "route-points": said("only one point of one route fails to move"),
    "route-crossings": said("no crossing fails to close"),
    "route-supervised": said("each condition is broken once"),
    "route-cancels": said("no timer is run out"),
    "emergency-release": said("NUZ is not given"),
    "call-on-ends": said("no call-on is timed"),
    "stop-obeyed": said("no route is put back or cancelled while it sets"),
    "cancel-final": said("DN is not given after RC"),
    "cut-through": said("no point is cut through"),
    "lamp-failure": said("no lamp fails under a proceed aspect"),
    "route-asked": said("routes that the table lacks are not asked for"),
    "route-unhindered": said("routes are not set beside vehicles and failures elsewhere"),
    "routes-together": said("pairs of routes are not set"),
}
_ALSO_AT_TABLE_DEPTH = {
    "conflict": said("rivals are asked for under a clear signal, and never two in one cycle"),
    "early-release": said("every train runs in order, and never loses its shunt"),
    "route-cancels": said(
        "a train approaches only once the signal is clear, and stands still after RC"
    ),
    "speed-announced": said("a signal is not tried with every aspect of the next"),
    "shunt-signal-holds": said("no shunt signal is watched while a consist passes it"),
    "safety": said(
        "every requirement is tried only in its plainest cases, and no cassette or link is lost"
    ),
}
_MESSAGES = Gap(
    "alarm-shown", (), said("a message does not show that its alarm lasts, or has ended")
)
GAPS_BY_PICTURE = (
    _MESSAGES,
    Gap("conflict", (), said("by its picture, a desk may be too slow for two routes in one cycle")),
)


def gaps_of(station: Station, origin: Origin) -> list[Gap]:
    table = Table(station)
    found = [*_of_commands(table), *_of_screen(station), *_of_routes(table), *_of_crossings(table)]
    if origin.depth == "table":
        found += [
            Gap(name, (), said(f"at the depth table, {why}"))
            for name, why in (*_AT_TABLE_DEPTH.items(), *_ALSO_AT_TABLE_DEPTH.items())
        ]
    elif len(station.routes) > BLOCK and not origin.all_pairs:
        why = said(
            f"above {BLOCK} routes, pairs are complete only within blocks of routes that can meet; "
            "--all-pairs tests all"
        )
        found += [Gap(name, (), why) for name in ("conflict", "routes-together", "route-asked")]
    if origin.since:
        why = said(
            "the suite tests an alteration: routes that have not changed get one test, or none"
        )
        found.append(Gap("safety", (), why))
    return found


def gaps_of_entries(unchecked: Iterable[tuple[str, str, str]]) -> Iterator[Gap]:
    """The cells that the depth `table` promises, and that a run's coverage finds unchecked."""
    by_route: dict[str, list[str]] = {}
    for route, column, entry in unchecked:
        by_route.setdefault(route, []).append(f"{column} {entry}")
    for route, cells in by_route.items():
        why = said(f"no test of this run checked these entries of its row: {', '.join(cells)}")
        yield Gap("safety", (route,), why)


def gaps_by_hand(station: Station) -> list[Gap]:
    """What the depth `table` loses when a person works the desk."""
    left_out = [
        ("function", said("how soon the unit answers a command is not timed")),
        ("indication", said("how soon the screen changes is not timed")),
    ]
    found = [Gap(name, (), said(f"with a person, {why}")) for name, why in left_out]
    why = said("with a person, the command to reverse a moving point may come after it has arrived")
    found += _gap("point-runs-on", station.points, why)
    why = said("with a person, the warning is over before the screen can be asked about")
    return found + _gap("lineside-shown", station.crossings, why)


def _gap(requirement: str, about: Iterable[str], why: str) -> list[Gap]:
    """None if the station has nothing that it would be about."""
    return [Gap(requirement, names, why)] if (names := tuple(about)) else []


def _of_commands(table: Table) -> Iterator[Gap]:
    station, practice = table.station, table.station.practice
    calling = [name for name in station.signals if table.has(name, "KBP")]
    starts = [name for name in station.signals if table.starting_at[name]]
    counters = [name for name in station.sections if table.has(name, "RES")]
    needs: dict[str, tuple[Iterable[str], tuple[str, ...]]] = {
        "PN": (calling, ("call-on-ends", "call-on-shown")),
        "STUJ": (starts, ("stop-obeyed", "call-on-ends")),
        "DN": (starts, ("cancel-final", "clears-again")),
        "NUZ": (station.routes, ("emergency-release",)),
        "ZAV": (station.points, ("emergency-locking",)),
        "UK": (station.key_locks, ("key-works",)),
        "UZ": (station.crossings, ("release-asked",)),
        "PST": (station.panels, ("local-control", "panel-works")),
        "RESET": (counters, ("counter-resets",)),
    }
    for command, (about, requirements) in needs.items():
        for requirement in () if practice.has(command) else requirements:
            yield from _gap(requirement, about, said(f"the unit has no {command}"))
    idle = (
        name
        for name, signal in station.signals.items()
        if signal.kind == "main" and table.has(name, "BP") and name not in calling
        if all(route.kind == "train" for route in table.starting_at[name]) and not signal.repeats
    )
    yield from _gap(
        "call-on-shown", idle, said("it has a white lamp, but no output KBP to flash it")
    )
    ways: tuple[Position, ...] = ("plus", "minus")
    if not all(throw_command(station, way) for way in ways):
        why = said("the unit has no single throw")
        for requirement in ("point-throws", "point-runs-on", "motor-stops"):
            yield from _gap(requirement, station.points, why)
        fixed = (
            p
            for p in station.points
            if any(routes_that_lay(station, {p: w}, {}) is None for w in ways)
        )
        yield from _gap("points-locked", fixed, said(f"{why}, and no route lays it the other way"))
    if practice.routes_by == "name":
        why = said(
            "the desk takes no route by its ends, so one that the table lacks cannot be asked for"
        )
        yield from _gap("route-asked", starts, why)
    if (practice.point_release, practice.section_release) != ("section", "each"):
        why = said("the unit does not free each point with its own section")
        yield from _gap("route-releases", station.routes, why)
    if practice.cancel_approached == "ignored" and practice.cancel_drawn_back == "short":
        yield from _gap(
            "route-cancels", station.routes, said("the unit never takes the long delay")
        )


def _of_screen(station: Station) -> Iterator[Gap]:
    for part, requirement in _SHOWN.items():
        if part not in station.practice.shows:
            yield Gap(requirement, (), said(f"the screen does not show {part.replace('-', ' ')}"))
    if "alarms" in station.practice.shows and station.practice.alarms_as == "messages":
        yield _MESSAGES
    for ours, theirs in station.practice.alarms.items():
        if theirs == NO_ALARM:
            yield Gap("alarm-shown", (), said(f"the unit has no alarm {ours}"))


def _of_crossings(table: Table) -> Iterator[Gap]:
    crossings = table.station.crossings.values()
    brief = (each.name for each in crossings if not warning_is_seen(table, each))
    yield from _gap(
        "lineside-shown", brief, said("its warning is too short to be seen on the screen")
    )
    unstruck = (
        route.name
        for route in table.routes
        if any(table.strike_in(route, n) and not striking(table, route, n) for n in route.crossings)
    )
    why = said("a train closes its crossing only from within the route, when its signal is at stop")
    yield from _gap("route-crossings", unstruck, why)


def _of_routes(table: Table) -> Iterator[Gap]:
    station, routes = table.station, table.routes
    unasked = (route.name for route in routes if not can_be_asked_for(station, route))
    yield from _gap("route-sets", unasked, said("by its ends, the desk gives an earlier route"))
    dark = (route.name for route in routes if not clears(table, route))
    why = said(
        "its signal has no aspect while the next is at stop, so nothing shows it to be locked"
    )
    yield from _gap("points-locked", dark, why)
    unseen = (route.name for route in routes if not table.detected(*route.sections))
    yield from _gap("route-releases", unseen, said("none of its sections has detection"))
    practice = station.practice
    brief = (r.name for r in routes if practice.long_delay(r.kind) <= practice.cancel_clear)
    why = said("the station gives RC no longer delay with a train approaching than without")
    yield from _gap("points-locked", brief, why)
    unwatched = (r.name for r in routes if points_of(r) and not table.detected(*r.approach))
    why = said(
        "its row has no approach section with detection, so it has no approach locking to test"
    )
    yield from _gap("route-cancels", unwatched, why)
