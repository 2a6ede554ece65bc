"""The logic of a route: every command and every event, in every situation before its release."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice

from bench.base.language import said
from bench.operators import orders
from bench.suites.generate.driving import RouteScript
from bench.suites.generate.probes import Visit, cancels
from bench.suites.generate.script import POLL, Test
from bench.suites.generate.table import OTHER, Table, approach_sections, must_be_clear, points_of
from bench.suites.generate.tours import OVER, Event, Flags, Step, tour
from field_sim.layout import Route
from field_sim.relays import LAMPS

_START: Flags = {"signal": "clear", "approach": "clear", "ending": "no", "train": "none"}
_IN_A_FILE = 4


def _when(so: bool, change: Flags) -> Flags | None:
    return change if so else None


def _falls(flags: Flags, to: str = "dropped") -> Flags:
    return {"signal": to} if flags["signal"] == "clear" else {}


def _rc(flags: Flags) -> Flags:
    if flags["train"] != "none":
        return {}
    if flags["approach"] == "clear":
        return OVER
    return {"signal": "stopped", "ending": "NUZ" if flags["ending"] == "NUZ" else "RC"}


def _events(s: RouteScript, route: Route) -> list[Event]:
    table, points = s.table, _reported(s.table, route)

    def enter(f: Flags) -> Flags | None:
        passing = route.kind == "shunt" and (f["approach"], f["train"]) == ("occupied", "none")
        return _when(f["train"] != "in", {"train": "in", **({} if passing else _falls(f))})

    def again(f: Flags) -> Flags:
        return {"signal": "clear"} if (f["ending"], f["train"]) == ("no", "none") else {}

    def call_on(f: Flags) -> Flags:
        return {"signal": "calling"} if f["signal"] != "clear" and f["ending"] == "no" else {}

    def come(f: Flags) -> Flags | None:
        return _when(f["approach"] != "occupied", {"approach": "occupied"})

    def draw_back(f: Flags) -> Flags | None:
        change = {"approach": "left", **(_falls(f) if f["train"] != "none" else {})}
        return _when(f["approach"] == "occupied", change)

    def vanish(f: Flags) -> Flags | None:
        return _when(f["train"] == "in", {"train": "gone", **_falls(f)})

    near, detected = approach_sections(table, route), table.detected(*route.sections[:-1])
    under = [point for point in points if table.detected(s.station.points[point].section)]
    possible = [
        (near, Event("approach", come, 1)),
        (near, Event("draw back", draw_back, 1)),
        (s.has("STUJ"), Event("STUJ", lambda f: {"signal": "stopped"})),
        (s.has("DN"), Event("DN", again)),
        (s.has("PN") and table.has(route.signal, "KBP"), Event("PN", call_on)),
        (True, Event("RC", _rc)),
        (s.has("NUZ"), Event("NUZ", lambda f: {"signal": "stopped", "ending": "NUZ"})),
        (detected, Event("enter", enter)),
        (detected, Event("vanish", vanish)),
        (not s.stores, Event("SET", lambda f: {}, 1)),
        (_far_section(table, route), Event("flicker", _falls, 1, is_fault=True)),
        (points, Event("detection", _falls, 1, is_fault=True)),
        (under, Event("cut-through", _falls, 1, is_fault=True)),
        (points and s.has("ZAV"), Event("ZAV", lambda f: {}, 1)),
        (_stop_lamp(table, route), Event("lamp", lambda f: {}, 1)),
    ]
    return [event for so, event in possible if so]


def _reported(table: Table, route: Route) -> list[str]:
    return [point for point in points_of(route) if table.has(point, "KP")]


def _far_section(table: Table, route: Route) -> list[str]:
    """One that the route needs clear, and that a train which has just entered cannot be in."""
    early = table.detected(*route.sections)[:2]
    return [section for section in table.detected(*must_be_clear(route)) if section not in early][
        -1:
    ]


def _stop_lamp(table: Table, route: Route) -> list[str]:
    return [lamp for lamp in ("red", "blue") if table.has(route.signal, f"{LAMPS[lamp]}S")][:1]


def _play(s: RouteScript, route: Route, event: str, turn: int) -> None:
    table, signal = s.table, route.signal
    point = next(iter(_reported(table, route)), "")
    if event in ("approach", "draw back"):
        s.do(
            f"{'occupy' if event == 'approach' else 'vacate'} {approach_sections(table, route)[0]}"
        )
    elif event in ("enter", "vanish"):
        s.do(f"{'occupy' if event == 'enter' else 'vacate'} {table.detected(*route.sections)[0]}")
    elif event in ("STUJ", "DN", "PN"):
        s.give((signal, event))
    elif event == "RC":
        s.give(cancels(s, route)[-(turn % 2)])
    elif event in ("SET", "NUZ"):
        s.give((orders.setting if event == "SET" else orders.releasing)(s.station, route))
    elif event == "flicker":
        s.occupy(*_far_section(table, route))
        s.do(f"vacate {_far_section(table, route)[0]}")
    elif event == "ZAV":
        s.give((point, "ZAV"), (point, "ZZAV"))
    else:
        seen = [p for p in _reported(table, route) if table.detected(s.station.points[p].section)]
        first = table.detected(*route.sections)[:1]
        trailed = [p for p in seen if s.station.points[p].section not in first] or seen
        unit, fault = {
            "detection": (point, "no-detection"),
            "cut-through": (next(iter(trailed), ""), "cut-through"),
            "lamp": (signal, f"burnt {next(iter(_stop_lamp(table, route)), '')}"),
        }[event]
        s.do(f"fault {unit} {fault}")
        s.watch(s.lighting)
        s.do(f"repair {unit}")
        if event == "cut-through":
            s.watch(2 * POLL)
            s.give((unit, "ZRV"))
    s.watch(s.noticing + POLL * (event in ("STUJ", "enter")))


def _state(flags: Flags) -> str:
    if flags["train"] != "none":
        return "entered" if flags["train"] == "in" else "vanished"
    if flags["ending"] != "no":
        long = "approach-locked" if flags["approach"] == "occupied" else "drawn-back"
        return "in-emergency" if flags["ending"] == "NUZ" else long
    return {"calling": "calling-on"}.get(flags["signal"], flags["signal"])


def _locks(s: RouteScript, route: Route, flags: Flags, others: Sequence[Route]) -> Visit:
    occupied = s.table.detected(*route.sections)[:1] if flags["train"] == "in" else []
    occupied += approach_sections(s.table, route)[:1] if flags["approach"] == "occupied" else []
    return Visit(s, route, _state(flags), others, occupied=occupied, timed=True)


def _visit(s: RouteScript, route: Route, steps: Sequence[Step], others: Sequence[Route]) -> None:
    """What has been let go stays so, so the locks are tried once, at the end."""
    s.note(f"{', '.join(step.event for step in steps)}.")
    s.set(route)
    ripe, began = 0.0, s.waited
    for turn, step in enumerate(steps):
        if step.after is OVER and turn:
            _locks(s, route, step.before, others).test_points()
        _play(s, route, step.event, turn)
        if step.event in ("RC", "NUZ", "draw back"):
            ripe = s.waited + s.practice.cancel_clear
    if ripe > s.waited:
        s.watch(ripe - s.waited)
    last = steps[-1]
    if last.after is OVER:
        Visit(s, route, "cancelling", others, timed=True).test_points()
        s.forget(route)
    else:
        _locks(s, route, last.after, others).test_locks()
        s.held_by_a_train()
    may_be_free = last.after is OVER or s.waited - began >= _least_delay(s, route, steps)
    s.normal()
    if may_be_free:
        # Then its points have rightly followed the probes.
        s.lies.clear()


def _least_delay(s: RouteScript, route: Route, steps: Sequence[Step]) -> float:
    """After which a sound unit may have released it, for all that happened in these steps."""
    events, practice = {step.event for step in steps}, s.practice
    short = "draw back" in events and practice.cancel_drawn_back == "short"
    delays = {
        "RC": practice.cancel_clear if short else practice.long_delay(route.kind),
        "NUZ": practice.emergency_release,
    }
    return min((delays[event] for event in events & delays.keys()), default=math.inf)


def _called_on_only(s: RouteScript, route: Route, others: Sequence[Route]) -> None:
    """The one situation that does not start from a clear signal."""
    needs = s.has("PN") and s.has("STUJ") and s.table.has(route.signal, "KBP")
    if not (needs and approach_sections(s.table, route) and s.lay_against(route, 1)):
        return
    s.note("The signal never clears, but calls a train on. The route is locked for that train.")
    moving = [p for p, way in points_of(route).items() if s.lies.get(p) == OTHER[way]]
    takes = s.ask(route)
    s.expect(f"route-sets {route.name}", f"{moving[0]} not {OTHER[points_of(route)[moving[0]]]}")
    s.give((route.signal, "STUJ"))
    s.watch(takes)
    flags = {**_START, "signal": "calling", "approach": "occupied"}
    for event in ("approach", "PN"):
        _play(s, route, event, 0)
    _locks(s, route, flags, others).test_points()
    _play(s, route, "RC", 0)
    s.watch(s.practice.cancel_clear)
    _locks(s, route, {**flags, "ending": "RC"}, others).test_locks()
    s.held_by_a_train()
    s.normal()


def _from_idle(s: RouteScript, route: Route) -> None:
    """Nothing that was given before the route may act under it, or come back behind its train."""
    first = s.table.detected(*route.sections[:-1])[:1]
    if not (first and s.has("PN") and s.table.has(route.signal, "KBP")):
        return
    s.note("The route is set under a call-on, and a train enters.")
    s.give((route.signal, "PN"))
    s.watch()
    s.watch(s.ask(route) + s.proving)
    s.occupy(*first)
    s.watch(s.lighting)
    s.held_by_a_train()
    s.normal()


def route_tour(table: Table, route: Route, others: Sequence[Route]) -> Iterator[Test]:
    description = said(
        "Over these scenarios, each of the route's commands comes with each two of: the signal's "
        "aspect, the approach, RC or NUZ running, and a train in the route; each fault with one."
    )
    visits, number = tour(_START, _events(RouteScript(table), route)), 0
    while batch := list(islice(visits, _IN_A_FILE)):
        s, number = RouteScript(table), number + 1
        if number == 1:
            _called_on_only(s, route, others)
            _from_idle(s, route)
        for steps in batch:
            _visit(s, route, steps, others)
        title = said(f"stays safe whatever comes in whatever order ({number})")
        yield s.of_route(route, f"sequences-{number:02}", title, description, "sequences")
