"""What a unit offers for working its elements, and what a campaign cannot try on it."""

from bench.base.language import said
from bench.operators.orders import can_be_asked_for
from bench.suites.gaps import Gap
from bench.suites.generate.table import OTHER, Table, points_of
from bench.suites.written import can_be_laid, throws, unasked_routes
from field_sim.layout import Route, Station

WORKED_BY = {"signal": "PN", "crossing": "UZ", "key-lock": "UK", "panel": "PST"}


def can_be_worked(table: Table, element: str) -> bool:
    station = table.station
    kind = station.kinds.get(element, "")
    if element in station.points:
        return throws(station) and station.points[element].motor == "own"
    if kind in WORKED_BY:
        lit = kind != "signal" or table.has(element, "KBP")
        return lit and station.practice.has(WORKED_BY[kind])
    return kind == "section" or bool(table.line_of(element))


def rival_of(table: Table, route: Route) -> Route | None:
    """For a unit with no single throw: the route that wants most of its points the other way.

    It starts at another signal, so that withdrawing it cannot cancel the route itself.
    """
    if throws(table.station):
        return None

    thrown = {point: way for point, way in route.points.items() if table.thrown(point)}

    def against(other: Route) -> int:
        usable = other.signal != route.signal and can_be_asked_for(table.station, other)
        plain = all(table.plain_inputs[wire] == value for wire, value in other.requires.items())
        wants = points_of(other)
        opposed = sum(wants.get(point) == OTHER[way] for point, way in thrown.items())
        return usable * opposed * (1 + plain)

    best = max(table.routes, key=against)
    return best if against(best) else None


def campaign_gaps(station: Station) -> list[Gap]:
    table, practice = Table(station), station.practice
    gaps = unasked_routes(station, "route-supervised")

    def add(requirement: str, about: list[str], why: str) -> None:
        if about:
            gaps.append(Gap(requirement, tuple(about), why))

    def of_kind(kind: str) -> list[str]:
        return [name for name, its in station.kinds.items() if its == kind]

    points = list(station.points)
    if not throws(station):
        why = said("the unit has no single throw")
        add("point-throws", points, said(f"{why}, so only a route works a faulty point"))
        add(
            "route-sets",
            points,
            said(f"{why} to drive on a point that has stopped between its ends"),
        )
        fixed = [p for p in points if not all(can_be_laid(station, {p: way}) for way in OTHER)]
        add("route-points", fixed, said(f"{why}, and no route lays it the other way"))
        alone = [r.name for r in table.routes if r.points and not rival_of(table, r)]
        add(
            "points-locked",
            alone,
            said(f"{why}, and no rival route wants its points the other way"),
        )
    if not (practice.has("S+") and practice.has("S-")):
        add("throw-occupied", points, said("the unit has no S+ and S- to try under a vehicle"))
    for kind, requirement in (
        ("signal", "call-on-shown"),
        ("crossing", "crossing-closes"),
        ("key-lock", "key-works"),
        ("panel", "panel-works"),
    ):
        if not practice.has(WORKED_BY[kind]):
            names = [name for name in of_kind(kind) if kind != "signal" or table.has(name, "KBP")]
            add(
                requirement,
                names,
                said(f"the unit has no {WORKED_BY[kind]} to work it with a fault"),
            )
    counters = [name for name in station.sections if table.has(name, "RES")]
    for command, names in (("ZRV", points), ("RESET", counters)):
        if not practice.has(command):
            why = said(f"the unit has no {command}, so a route is not set again after every repair")
            add("route-sets", names, why)
    if practice.cancel_approached == "ignored" and practice.cancel_drawn_back == "short":
        approached = [route.name for route in table.routes if table.detected(*route.approach)]
        why = said("the unit ignores RC while a train approaches, so no fault meets the long delay")
        add("route-cancels", approached, why)
    if "occupancy" not in practice.shows:
        add(
            "occupancy-shown",
            table.detected(*station.sections),
            said("the screen shows no occupancy"),
        )
    for alarms, names in (
        (("not-moving", "not-arrived", "detection-lost", "cut-through"), points),
        (("lamp-failure",), list(station.signals)),
    ):
        if lacking := [alarm for alarm in alarms if not practice.has_alarm(alarm)]:
            add("alarm-shown", names, said(f"the screen lists no alarm {', '.join(lacking)}"))
    return gaps
