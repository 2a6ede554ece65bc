"""Tests of one route: it sets in each form, shows its aspects and cancels; and while it sets."""

from collections.abc import Sequence

from bench.base.language import said
from bench.operators import orders
from bench.operators.orders import Order
from bench.suites.generate.aspects import aspect_of, lamps_of, proceed, speed_shown
from bench.suites.generate.driving import RouteScript
from bench.suites.generate.probes import Visit, cancels
from bench.suites.generate.route_cancelling import time_short_delay
from bench.suites.generate.script import Test
from bench.suites.generate.table import OTHER, Table, must_be_clear, points_of
from bench.suites.written import everything
from field_sim.layout import Route
from field_sim.relays import LAMPS


def clears(table: Table, route: Route) -> bool:
    """Whether its signal has an aspect for it while the next signal is at stop."""
    return proceed(table, route, "stop") != "stop"


def onward_routes(table: Table, route: Route) -> list[Route]:
    """One route from the next signal for each speed that it can show, and one shunt route."""
    by_aspect: dict[str, Route] = {}
    for onward in table.starting_at[route.to] if route.kind == "train" else ():
        usable = clears(table, onward) and orders.can_be_asked_for(table.station, onward)
        if usable and table.compatible(route, onward):
            by_aspect.setdefault(speed_shown(proceed(table, onward, "stop")), onward)
    return list(by_aspect.values())


def warning_routes(table: Table, route: Route) -> list[Route]:
    """The routes onward by which its next signal can be made to repeat a warning of stop."""
    end = table.station.signals.get(route.to)
    if route.kind != "train" or not (end and end.repeats) or table.block_ahead(route):
        return []
    return [
        onward
        for onward in table.starting_at[route.to]
        if onward.kind == "train" and clears(table, onward) and table.compatible(route, onward)
        if orders.can_be_asked_for(table.station, onward)
        if aspect_of(table, route.to, {r.signal: r for r in (route, onward)}).endswith("/stop")
        or _stopping(table, table.block_ahead(onward), route, onward)
    ]


def _stopping(table: Table, block: Sequence[str], *routes: Route) -> list[str]:
    """Where a vehicle puts that block signal to stop, and is nothing to these routes."""
    own = {section for route in routes for section in (*must_be_clear(route), *route.approach)}
    return [section for section in table.detected(*block[1:]) if section not in own][-1:]


def block_warns(s: RouteScript, route: Route, onward: Route | None = None) -> None:
    """They are set. A block signal beyond the repeating one is clear unless a vehicle stops it."""
    table, first = s.table, "".join(s.table.block_ahead(route)[:1])
    if onward:
        repeater, block = onward.signal, table.block_ahead(onward)
    elif first and s.station.signals[first].repeats:
        beyond = table.blocks.get(table.blocks[first].to)
        repeater, block = first, [beyond.signal, *beyond.sections] if beyond else []
    else:
        return
    for section in _stopping(table, block, *s.routes.values()):
        s.note(f"{block[0]} goes to stop, and {repeater} repeats the warning.")
        s.occupy(section)
        warns = f"{route.signal} {proceed(table, route, 'stop')}"
        s.check(f"route-aspect {route.name}", warns, within=s.clearing + 2 * s.proving)
        s.watch(s.proving)
        s.vacate(section)
        s.check_aspects(route.signal, repeater, block[0])


def setting(table: Table, route: Route, others: Sequence[Route]) -> Test:
    s = RouteScript(table)
    s.note("It sets from points that lie the wrong way. This is the control for every refusal.")
    moves = s.lay_against(route)
    takes = s.ask(route)
    if moves and (probes := Visit(s, route, "setting", others).one_throw_each()[-1:]):
        s.trying("throws", [route], "setting")
        s.give(*probes)
    s.await_clear([route], takes)
    shows(s, route)
    _announcing(s, route)
    _two_ahead(s, route)
    s.note("With the approach clear, it cancels after the short delay.")
    time_short_delay(s, route, others) if clears(table, route) else s.cancel(route)
    controls(s, route)
    description = said(
        "With the right aspect for each aspect of the next signal. Once it is cancelled, the "
        "commands that it forbade work."
    )
    return s.of_route(route, "setting", said("sets, shows its aspects and cancels"), description)


def shows(s: RouteScript, route: Route) -> None:
    """What a route that has just been set must show, in the field and on the screen."""
    name, points = route.name, points_of(route)
    s.check(
        f"route-sets {name}",
        *(f"{point} {way}" for point, way in points.items()),
        within=s.limit(s.throw_time(points) + s.closing_time(route.crossings)),
    )
    s.check_aspects(route.signal)
    # A signal with a `signal_delay` may clear while the barriers are still on their way.
    roads = [s.station.crossings[each] for each in s.closed_first(route)]
    timed = [road for road in roads if road.signal_delay is not None]
    rest = max([0.0, *(road.closing_time - (road.signal_delay or 0.0) for road in timed)])
    s.check(
        f"crossing-closes {name}",
        *(f"{road.name} closed" for road in roads),
        within=rest and rest + s.practice.start_limit + s.answer,
    )
    s.shown("route-locks", *s.colours(route), of=name)
    s.shown("positions", *(f"{point} {way}" for point, way in points.items()), of=name)
    s.shown("point-locks", *(f"{point} locked" for point in points), of=name)
    if clears(s.table, route):
        s.shown(
            "signals", f"{route.signal} {'white' if route.kind == 'shunt' else 'green'}", of=name
        )


def controls(s: RouteScript, route: Route) -> None:
    """Just after its release, what it held can be worked."""
    label = f"route-cancels {route.name}"
    throws = {p: OTHER[way] for p, way in points_of(route).items() if s.throw(p, OTHER[way])}
    s.shown("point-locks", *(f"{point} free" for point in points_of(route)), of=route.name)
    given: set[str | None] = set()
    for point, way in throws.items():
        if (order := s.throw(point, way)) and s.station.points[point].coupled not in given:
            s.give(order)
            given.add(point)
    there = (f"{point} {way}" for point, way in throws.items())
    takes = s.throw_time(s.moved(throws))
    s.expect(label, *there, within=s.practice.throw_limit + s.answer, takes=takes)
    for key in (k for k in route.key_locks if s.has("UK") and s.table.has(k, "P")):
        s.give((key, "UK"))
        s.check(label, f"{key} released")
        s.give((key, "ZUK"))
        s.watch(s.proving)
    for name in route.crossings:
        rising = s.station.crossings[name].barrier_time + s.practice.start_limit
        s.check(f"crossing-opens {route.name}", f"{name} open", within=rising + s.answer)


def _announcing(s: RouteScript, route: Route) -> None:
    if route.to not in s.station.signals or route.kind == "shunt" or route.to == route.signal:
        return
    for onward in onward_routes(s.table, route):
        s.note(f"{route.to} clears for {onward.name}, and goes back to stop.")
        s.set(onward)
        s.check_aspects(route.signal, route.to)
        s.watch()
        s.cancel(onward)
        s.check_aspects(route.signal)
    if s.table.has(route.to, "KBP") and s.has("PN") and s.has("STUJ"):
        s.note(f"A call-on at {route.to} is announced as stop.")
        s.give((route.to, "PN"))
        s.hold(
            f"route-aspect {route.name}",
            f"{route.signal} {s.aspect(route.signal)}",
            seconds=s.proving,
        )
        s.give((route.to, "STUJ"))
        s.watch()


def warning_passed_on(s: RouteScript, route: Route, onward: Route) -> None:
    """Both are set, and `onward` is one of its `warning_routes`."""
    s.check_aspects(route.signal, onward.signal)
    s.watch(s.proving)
    block_warns(s, route, onward)


def _two_ahead(s: RouteScript, route: Route) -> None:
    """Where the next signal repeats, this one follows the signal after that."""
    block_warns(s, route)
    if route.to not in s.station.signals or not s.station.signals[route.to].repeats:
        return
    for onward in warning_routes(s.table, route)[:1]:
        s.set(onward)
        warning_passed_on(s, route, onward)
        s.cancel(onward)
    for onward in (r for r in onward_routes(s.table, route) if r.kind == "train"):
        for third in (r for r in onward_routes(s.table, onward) if s.table.compatible(route, r)):
            s.note(f"{onward.signal} repeats the warning for {third.signal}.")
            s.set(third, onward)
            s.check_aspects(route.signal, onward.signal, third.signal)
            s.cancel(third)
            s.check_aspects(route.signal, onward.signal)
            s.cancel(onward)


def falling_back(table: Table, route: Route) -> Test | None:
    """The next signal falls by itself, which is another path than being cancelled."""
    s = RouteScript(table)
    onwards = [
        r for r in onward_routes(table, route) if r.kind == "train" and r.signal != route.signal
    ]
    if not onwards:
        return None
    onward = onwards[0]
    _lamp_fails_unlit(s, route, onward)
    s.set(onward, route)
    s.watch(s.answer)
    if s.has("STUJ") and s.has("DN"):
        s.note(f"{onward.signal} is put back.")
        s.give((onward.signal, "STUJ"))
        s.watch(s.answer)
        s.clear_again(onward)
        s.watch(s.answer)
    lamps = lamps_of(table, onward.signal, s.aspect(onward.signal))
    for lamp in [lamp for lamp in lamps if table.has(onward.signal, f"{LAMPS[lamp]}S")][-1:]:
        s.note(f"A lamp of {onward.signal} burns out.")
        s.do(f"fault {onward.signal} burnt {lamp}")
        s.watch(s.proving)
    s.normal()
    s.note(f"{onward.name} is set, but its signal cannot clear.")
    if s.lay_against(onward, 1) and (own := points_of(onward).keys() - points_of(route).keys()):
        stuck = [
            p for p, way in points_of(onward).items() if p in own and s.lies.get(p) == OTHER[way]
        ]
        s.do(*(f"fault {point} stuck" for point in table.machines(*stuck)))
    s.ask(route)
    s.ask(onward)
    s.watch(s.setting_time(route) + s.practice.start_limit + s.answer)
    s.normal()
    description = said(f"It announces what {route.to} shows, and not what is set from there.")
    return s.of_route(
        route, "announcing", said("follows the next signal down"), description, "setting"
    )


def _lamp_fails_unlit(s: RouteScript, route: Route, onward: Route) -> None:
    both = {each.signal: each for each in (route, onward)}
    before = lamps_of(
        s.table, route.signal, aspect_of(s.table, route.signal, {route.signal: route})
    )
    later = lamps_of(s.table, route.signal, aspect_of(s.table, route.signal, both))
    proved = (lamp for lamp in later if s.table.has(route.signal, f"{LAMPS[lamp]}S"))
    for lamp in [lamp for lamp in proved if lamp not in before][:1]:
        s.note(f"The {lamp} lamp is burnt when the next signal's clearing calls for it.")
        s.set(route)
        s.do(f"fault {route.signal} burnt {lamp}")
        s.set(onward)
        s.watch(s.proving + s.practice.reaction)
        s.normal()


def while_setting(table: Table, route: Route, others: Sequence[Route]) -> Test | None:
    s = RouteScript(table)

    def begin() -> float:
        """Ask for it, and wait until it is seen to be under way."""
        s.by_hand(route)
        s.lay_against(route, 1)
        moving = [p for p, way in points_of(route).items() if s.lies.get(p) == OTHER[way]]
        takes = s.ask(route)
        under_way = f"{moving[0]} not {OTHER[points_of(route)[moving[0]]]}" if moving else ""
        s.expect(f"route-sets {route.name}", under_way or f"{s.closed_first(route)[0]} not open")
        return takes

    ways = points_of(route)
    against = (s.can_lay({point: OTHER[ways[point]]}) for point in table.thrown(*ways))
    if not any(against) and not s.closed_first(route):
        return None
    begin()
    Visit(s, route, "setting", others, timed=True).attack()
    s.normal()
    stops = [Order(route.signal, "STUJ")] if s.has("STUJ") else []
    for order in (cancels(s, route)[-(route.kind == "shunt")], *stops):
        takes = begin()
        s.trying("commands", [route], "setting")
        s.give(order)
        s.watch(takes + s.lighting)
        s.normal()
    for what, step in _one_of_each_kind(s, route):
        s.note(f"{what} while the points move.")
        takes = begin()
        s.trying("conditions", [route], "setting")
        s.do(step)
        s.watch(takes + s.lighting)
        s.normal()
    description = said(
        "What is done or goes wrong while it sets counts as much as before or after."
    )
    return s.of_route(route, "while-setting", said("while it sets"), description, "conditions")


def _one_of_each_kind(s: RouteScript, route: Route) -> list[tuple[str, str]]:
    """Of conditions. Each is broken singly when idle and when clear."""
    clear, entry = must_be_clear(route), s.table.detected(*route.sections)[:1]
    own = [section for section in s.table.detected(*route.sections) if section in clear]
    beside = s.table.detected(*(section for section in clear if section not in route.sections))
    sections = [*[section for section in own if section not in entry][-1:], *beside[-1:]]
    found = [(f"{section} becomes occupied", f"occupy {section}") for section in sections]
    if not found:
        found = [(f"{section} becomes occupied", f"occupy {section}") for section in own[:1]]
    others = [(f"The key of {key} is forced out", f"fault {key} forced") for key in route.key_locks]
    others += [(f"{w} goes to {1 - v}", f"set {w} {1 - v}") for w, v in route.requires.items()]
    return [*found, *others[-1:]]


def unhindered(table: Table, route: Route) -> Test:
    s = RouteScript(table)
    if s.can_lay(points_of(route)):
        s.lay(points_of(route))
    clear = list(dict.fromkeys((*must_be_clear(route), *route.approach)))
    clear += [section for section in table.block_ahead(route)[1:] if section not in clear]
    s.note("A vehicle stands on every section that the route does not need, but its approach.")
    occupy = f"occupy {everything(s.station)}"
    s.do(f"{occupy} except {' '.join(clear)}" if clear else occupy)
    s.watch()
    # A form that is never seen to work would pass every test of doing nothing.
    ends = orders.by_ends(route)
    asks_so = s.practice.routes_by != "name" and orders.asked_for(s.station, ends)[0] is route
    s.await_clear([route], s.ask(route, order=ends if asks_so else None), "route-unhindered")
    s.check_aspects(route.signal)
    s.watch()
    s.note("None of them counts as an approaching train.")
    s.give(cancels(s, route)[-1])
    s.forget(route)
    s.expect(f"route-cancels {route.name}", f"{route.signal} stop")
    s.outwait(route, but=[section for section in route.sections if section not in clear])
    if not s.shows("route-locks"):
        s.set(route, label="route-cancels")
    s.normal()
    description = said(
        "Asked for by its ends where the desk can, it sets, stays clear and cancels."
    )
    return s.of_route(route, "unhindered", said("is hindered by no other section"), description)
