"""From a command to what is done at a JOP, which has no names for its routes."""

from collections.abc import Awaitable, Callable
from typing import TYPE_CHECKING

from bench.base.language import said
from bench.config.desk import DeskFile
from bench.operators.base import UNKNOWN, NotGiven, Reply
from bench.operators.jop.hand import Hand
from bench.operators.orders import ASKS, Order, asked_for, by_ends
from field_sim.layout import Route

if TYPE_CHECKING:
    from bench.session.session import Session

Gesture = Callable[[Hand], Awaitable[Reply]]

_KINDS = {command: kind for kind, command in ASKS.items()}
_UNKNOWN = Reply(False, UNKNOWN)


def gesture_for(session: "Session", desk: DeskFile, order: Order) -> Gesture | Reply:
    """A reply, if there is no way to give it. Raises `NotGiven` if a place is not known."""
    station, (unit, command, to) = session.station, order
    route = station.routes.get(unit)
    if to or (route and command in ("SET", *_KINDS)):
        return _asking(session, desk, order)
    if command == "NUZ" and (route or unit in station.sections):
        sections = _to_mark(session, route or _holder(session, unit), unit)
        _placed(desk, *sections, "office")
        return lambda hand: hand.release(sections)
    if route:
        if command != "RC":
            return _UNKNOWN
        if (other := _set_from(session, route.signal)) and other is not route:
            return Reply(False, said(f"the route that is set from {route.signal} is {other.name}"))
        unit = route.signal
    if is_undrawn(session, desk, unit):
        return _UNKNOWN
    _placed(desk, unit)
    return lambda hand: hand.command(unit, command)


def is_undrawn(session: "Session", desk: DeskFile, name: str) -> bool:
    """A desk need not draw its distant signals."""
    signal, element = session.station.signals.get(name), desk.elements.get(name)
    return bool(signal and signal.kind == "distant") and not (element and element.at)


def _placed(desk: DeskFile, *names: str) -> None:
    for name in names:
        if name not in desk.elements or desk.elements[name].at is None:
            remedy = said(f"Give its pixel to `desk learn`, as --at {name}=X,Y.")
            raise NotGiven(said(f"the desk file does not say where {name} is. {remedy}"))


def _asking(session: "Session", desk: DeskFile, order: Order) -> Gesture | Reply:
    station = session.station
    route = next(iter(asked_for(station, order)), None)
    via = desk.routes.via.get(route.name, ()) if route else ()
    if route:
        if not (via or asked_for(station, by_ends(route))[0] is route):
            return _UNKNOWN
        order = by_ends(route)
    elif order.to not in station.sections:
        return _UNKNOWN
    _placed(desk, order.unit, *via, order.to)
    return lambda hand: hand.route(order.unit, _KINDS[order.command], via, order.to)


def _held(session: "Session") -> list[Route]:
    """Those that the relays have shown set, the latest first."""
    held = session.outlook.held() if session.outlook else []
    return [each.route for each in sorted(held, key=lambda each: -each.cleared)]


def _is_coloured(session: "Session", section: str) -> bool:
    return bool(session.facts.value((section, "screen.colour")) != "grey")


def _set_from(session: "Session", signal: str) -> Route | None:
    """The route that RC on this signal would cancel, if the bench can tell."""
    states = session.field.states
    for route in _held(session):
        lies = all(states[point, "state"] == way for point, way in route.points.items())
        if (
            route.signal == signal
            and lies
            and all(_is_coloured(session, s) for s in route.sections)
        ):
            return route
    return None


def _holder(session: "Session", section: str) -> Route | None:
    """The route that most likely holds this section."""
    states, asked = session.field.states, session.routes_asked
    over = [route for route in session.station.routes.values() if section in route.sections]

    def fits(route: Route) -> bool:
        ahead = route.sections[route.sections.index(section) :]
        points = session.station.points
        ways = ((p, way) for p, way in route.points.items() if points[p].section in ahead)
        lies = all(states[point, "state"] in (way, "between") for point, way in ways)
        return lies and all(_is_coloured(session, name) for name in ahead)

    over.sort(
        key=lambda r: (-asked.get(r.name, -1.0), -sum(_is_coloured(session, s) for s in r.sections))
    )
    known = (route for route in _held(session) if section in route.sections)
    return next(filter(fits, (*known, *over)), None)


def _to_mark(session: "Session", route: Route | None, named: str) -> list[str]:
    """All that the route still holds, but for what a later one has taken over."""
    first = [named] if named in session.station.sections else []
    if route is None:
        return first
    held = _held(session)
    later = held[: held.index(route)] if route in held else []
    taken = {section for other in later for section in other.sections}
    rest = [s for s in route.sections if s not in taken and _is_coloured(session, s)]
    return list(dict.fromkeys(first + rest)) or [route.sections[-1]]
