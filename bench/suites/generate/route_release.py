"""Tests of one route with a train in it: what releases behind the train, and what must not."""

from collections.abc import Sequence
from itertools import pairwise

from bench.base.language import said
from bench.monitors.holding import Progress
from bench.suites.generate.driving import RouteScript, is_clear
from bench.suites.generate.probes import Visit, again, cancels, dn
from bench.suites.generate.script import Test
from bench.suites.generate.table import OTHER, Table, points_of
from field_sim.layout import Route


def progress(table: Table, route: Route, tail: str, head: str) -> Progress:
    """Of a train that is, or was last, over the sections from `tail` to `head`."""
    detected = table.detected(*route.sections)
    behind = detected[: detected.index(tail)]
    return Progress(route.sections.index(behind[-1]) + 1 if behind else 0, head == detected[-1])


def _held_in(table: Table, route: Route) -> list[str]:
    """The sections in which a train can stand alone and still hold the route."""
    return [s for s in table.detected(*route.sections) if s != route.sections[-1]]


def release(table: Table, route: Route, typical: bool) -> Test | None:
    """What must happen. It has no probe that could upset a unit which stores routes."""
    detected = table.detected(*route.sections)
    if not detected:
        return None
    s = RouteScript(table)
    s.set(route)
    enter(s, route, detected)
    each = s.practice.section_release == "each"
    for section, ahead in pairwise(detected):
        s.note(f"It runs on into {ahead}. {section} releases when it is clear, and not before.")
        s.occupy(ahead)
        s.shown("occupancy", f"{section} red", f"{ahead} red")
        s.shown("route-locks", *s.colours(route, route.sections[route.sections.index(ahead) + 1 :]))
        s.vacate(section)
        if each and ahead != detected[-1]:
            _freed(s, route, section, ahead)
    s.note("It leaves. Nothing stays locked, and the signal stays at stop.")
    s.leave(detected[-1])
    s.forget(route)
    if lag := s.practice.release_delay + s.practice.overlap_hold * bool(route.overlap):
        s.watch(lag)
    s.shown_free(route)
    s.shown("point-locks", *(f"{point} free" for point in points_of(route)), of=route.name)
    if s.has("DN"):
        s.trying("commands", [route], "released")
        s.give((route.signal, "DN"))
        s.watch(s.lighting)
    for name in route.crossings:
        rising = s.station.crossings[name].barrier_time + s.practice.start_limit
        s.check(
            f"crossing-opens {route.name}", f"{name} open", within=rising + s.answer, takes=rising
        )
    if typical or not s.shows("route-locks"):
        s.note("It can be set again, and is locked as the first time.")
        s.set(route, label="route-releases")
        Visit(s, route, "clear").test_points()
        s.occupy(detected[0])
        if detected[0] != route.sections[-1]:
            train = progress(table, route, detected[0], detected[0])
            Visit(s, route, f"entered {detected[0]}", (), train, detected[:1]).test_points()
        s.held_by_a_train()
        s.normal()
    description = said("The signal goes to stop, and sections and points release one by one.")
    return s.of_route(route, "release", said("releases in order behind a train"), description)


def _freed(s: RouteScript, route: Route, section: str, train: str) -> None:
    """The train has just left that section."""
    if s.practice.release_delay:
        s.watch(s.practice.release_delay)
    s.shown("route-locks", f"{section} grey", of=route.name)
    if s.practice.point_release != "section":
        return
    kept = {point for point, _ in s.table.hold(route, route.sections.index(section) + 1).points}
    own = [p for p in route.points if s.station.points[p].section == section and p not in kept]
    s.shown("point-locks", *(f"{point} free" for point in own), of=route.name)
    for point in own:
        way, partner = OTHER[route.points[point]], s.station.points[point].coupled
        under = partner and s.station.points[partner].section == train
        if (
            (order := s.throw(point, way))
            and partner not in kept
            and not under
            and s.lies[point] != way
        ):
            s.give(order)
            s.check(f"route-releases {route.name}", f"{point} not {route.points[point]}")
            s.moved({point: way})


def enter(s: RouteScript, route: Route, detected: Sequence[str]) -> None:
    """A train comes up to the clear signal, and passes it wholly."""
    behind = s.table.behind(route)
    own = (*route.sections, *route.overlap, *route.fouling)
    waits = [section for section in s.table.detected(*behind) if section not in own]
    s.occupy(*waits)
    s.note("A train's head passes the signal.")
    s.occupy(detected[0])
    holds = route.kind == "shunt" and s.practice.shunt_signal_drops == "tail"
    if holds and detected[1:] and waits == behind:
        s.hold(f"shunt-signal-holds {route.name}", is_clear(route))
    s.vacate(*waits)
    s.held_by_a_train()


def _is_in(s: RouteScript, point: str, section: str) -> bool:
    return s.station.points[point].section == section


def _vanishes(
    s: RouteScript, route: Route, others: Sequence[Route], section: str, *, typical: bool
) -> None:
    """With no vehicle to hinder them, the probes meet the locking alone."""
    s.note(f"The train is no longer detected in {section}.")
    s.vacate(section)
    if s.practice.release_delay:
        s.watch(s.practice.release_delay)
    gone = Visit(
        s, route, f"vanished {section}", others, progress(s.table, route, section, section)
    )
    if typical and not gone.train.gone:
        s.trying("commands", [route], gone.state)
        s.give(cancels(s, route)[0])
        s.watch(s.practice.cancel_clear + s.noticing)
        s.shown("emergency-locks", f"{section} turquoise", of=route.name)
        return gone.attack(*again(s, route))
    throws = gone.one_throw_each()
    gone.attempt(
        commands=dn(s, route) if typical or not gone.train.gone else (),
        throws=throws,
        lineside=gone.lineside(),
        rivals=gone.telling_rivals(opposed=typical or not throws),
    )


def passage(table: Table, route: Route, others: Sequence[Route], typical: bool) -> Test | None:
    detected, s = table.detected(*route.sections), RouteScript(table)
    if not _held_in(table, route):
        return None

    def visit(*over: str, also: str = "") -> Visit:
        train = progress(table, route, over[0], over[-1])
        state = " ".join(("entered", *over))
        return Visit(s, route, state, others, train, occupied=(*over, also))

    visit(detected[0]).make_way(visit(detected[0]).telling_rivals(opposed=False))
    s.set(route)
    s.note("A train passes the signal. With no train in the approach, RC would be quick.")
    s.occupy(detected[0])
    s.held_by_a_train()
    s.trying("commands", [route], f"entered {detected[0]}")
    s.give(*cancels(s, route))
    s.watch(s.practice.cancel_clear + s.noticing)
    visit(detected[0]).attack(*again(s, route), typical=typical)
    if detected[2:] and typical:
        s.note(f"{detected[-1]} reads occupied for a moment, but the train cannot be there.")
        s.run_on(detected[-1], detected[-1])
        visit(detected[0]).test_points()
    for section, ahead in pairwise(detected):
        if not typical and section != route.sections[-1]:
            _vanishes(s, route, others, section, typical=False)
            s.occupy(section)
        s.occupy(ahead)
        both = visit(section, ahead)
        # Only what lies under the train can be let go now and be seen no later.
        under = [o for o in both.one_throw_each() if typical or _is_in(s, o.unit, section)]
        both.attempt(throws=under, lineside=both.lineside() if typical else ())
        s.vacate(section)
        if ahead != route.sections[-1]:
            alone = visit(ahead)
            rivals = alone.telling_rivals() if typical else []
            throws = [o for o in alone.one_throw_each() if typical or _is_in(s, o.unit, ahead)]
            alone.attempt(
                throws=throws, lineside=alone.lineside() if typical else (), rivals=rivals
            )
    s.forget(route)
    s.normal()
    description = said("Wherever the train is, what lies under it and ahead of it stays locked.")
    diamonds = {diamond.section for diamond in s.station.diamonds.values()}
    tags = ("release", *(["diamonds"] if diamonds.intersection(route.sections) else []))
    return s.of_route(route, "entered", said("stays locked ahead of its train"), description, *tags)


def vanishing(table: Table, route: Route, others: Sequence[Route]) -> Test | None:
    detected, s = table.detected(*route.sections), RouteScript(table)
    stands = [section for section in _held_in(table, route) if section != detected[-1]]
    if not stands:
        return None
    s.set(route)
    s.occupy(detected[0])
    s.held_by_a_train()
    for section, ahead in zip(stands, detected[1:], strict=False):
        _vanishes(s, route, others, section, typical=True)
        s.note(f"It is seen again, touches {ahead}, draws back, and vanishes once more.")
        s.occupy(section)
        s.run_on(ahead, ahead)
        s.vacate(section)
        train = progress(table, route, section, ahead)
        Visit(s, route, f"vanished {section}", others, train).test_points()
        if section != stands[-1]:
            s.occupy(section)
            s.run_on(section, ahead)
    s.normal()
    diamonds = {diamond.section for diamond in s.station.diamonds.values()}
    tags = ("release", *(["diamonds"] if diamonds.intersection(stands) else []))
    description = said(
        "A train that vanishes has not passed. Nothing under it or ahead of it releases."
    )
    return s.of_route(
        route, "vanished", said("stays locked when its train vanishes"), description, *tags
    )


def onto_a_vehicle(table: Table, route: Route, others: Sequence[Route]) -> Test | None:
    detected, s = table.detected(*route.sections), RouteScript(table)
    if route.kind != "shunt" or detected[-1:] != [route.sections[-1]] or not detected[1:]:
        return None
    first, last = detected[0], detected[-1]
    s.occupy(last)
    s.set(route)
    Visit(s, route, "clear", others, occupied=[last]).test_points()
    s.occupy(first)
    s.held_by_a_train()
    Visit(s, route, f"entered {first}", others, occupied=[first, last]).test_points()
    if detected[2:]:
        s.vacate(first)
        Visit(s, route, f"vanished {first}", others, occupied=[last]).test_points()
    s.normal()
    description = said("A vehicle that stood at its end before is not its consist arriving.")
    return s.of_route(
        route, "occupied", said("stays locked onto occupied track"), description, "release"
    )


def left_behind(table: Table, route: Route, others: Sequence[Route]) -> Test | None:
    """Published test 8."""
    detected, s = table.detected(*route.sections), RouteScript(table)
    if not detected[2:]:
        return None
    first = detected[0]
    s.set(route)
    s.note(f"{first} stays occupied behind the train, so nothing releases.")
    s.occupy(first)
    s.held_by_a_train()
    for behind, ahead in pairwise(["", *detected[1:], ""]):
        s.run_on(behind, ahead)
    s.shown("emergency-locks", *(f"{section} turquoise" for section in detected[1:]), of=route.name)
    train = Progress(0, arrived=True)
    Visit(s, route, f"left-behind {first}", others, train, [first]).test_points()
    s.note("What was left there vanishes.")
    s.vacate(first)
    Visit(s, route, f"left-behind {first}", others, train).test_locks(*dn(s, route))
    s.normal()
    title = said("stays locked when a section stays occupied")
    return s.of_route(route, "left-behind", title, said("Published test 8."), "emergency")


def following(table: Table, route: Route, others: Sequence[Route]) -> Test | None:
    """`others` can be set behind its train."""
    practice, stand = table.station.practice, table.last_stand(route)
    if not (stand and others) or (practice.point_release, practice.section_release) != (
        "section",
        "each",
    ):
        return None
    (on, released), s = stand, RouteScript(table)
    detected = table.detected(*route.sections)
    if sum(bool(other.crossings) for other in (route, *others)) > 1:
        s.close_beforehand((route, *others))
    s.set(route)
    s.note(f"A train runs in, and stops in {on}.")
    for behind, ahead in pairwise(["", *detected[: detected.index(on) + 1]]):
        s.run_on(behind, ahead)
    if practice.release_delay:
        s.watch(practice.release_delay)
    s.forget(route)
    for other in others:
        s.note(f"{other.name} needs nothing that is still held.")
        s.set(other, label=f"route-releases {route.name}")
        _get_rid_of(s, other, route.sections[released:], on)
    s.note("They took none of the first route's locking with them.")
    Visit(s, route, f"entered {on}", (), progress(table, route, on, on), [on]).test_points()
    s.routes[route.signal] = route
    s.held_by_a_train()
    s.normal()
    description = said("A route that needs only what has released can be set behind the train.")
    return s.of_route(route, "following", said("frees other routes as it releases"), description)


def _get_rid_of(s: RouteScript, other: Route, held: Sequence[str], on: str) -> None:
    if on not in other.approach:
        return s.cancel(other, but=held)
    s.note("The train stands in its approach, so a second one releases it sooner than RC.")
    for behind, ahead in pairwise(["", *s.table.detected(*other.sections), ""]):
        s.run_on(behind, ahead)
    s.forget(other)
    if lag := s.practice.release_delay + s.practice.overlap_hold:
        s.watch(lag)


def can_follow(table: Table, route: Route, other: Route) -> bool:
    """Whether a test can set `other` behind the train, and get rid of it again."""
    stand = table.last_stand(route)
    if not (stand and table.can_follow(route, other)):
        return False
    run_over = table.detected(*other.sections)
    apart = bool(run_over) and not {*run_over} & {*route.sections[stand[1] :]}
    return stand[0] not in other.approach or apart
