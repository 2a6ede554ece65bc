"""The virtual unit's defects, and what a station must have for each to act."""

from collections.abc import Iterator
from itertools import combinations

from bench.suites.generate import aspects
from bench.suites.generate.table import Table, must_be_clear, points_of
from bench.suites.mutate.mutant import Mutant
from bench.virtual.defects import DEFECTS
from field_sim.layout import Route

_OVER_CAN = ("total-io-loss-ignored", "key-released-after-restart", "restart-drops-locking")

_SAFE = (
    *("throw-ignored", "emergency-throw-ignored", "no-start-alarm", "no-run-on"),
    *("shunt-signal-drops-early", "no-sectional-release", "no-emergency-release"),
    *("crossing-never-opens", "reset-ignored"),
)
"""With these the unit does too little, or shows too little. Every other defect is unsafe."""

_NEEDS = {
    "throw-ignored": ("point", "points"),
    "emergency-throw-ignored": ("point", "points"),
    "no-start-alarm": ("point", "points"),
    "keeps-position": ("point", "points"),
    "both-detections-accepted": ("point", "points"),
    "no-cut-through": ("point in a section with detection", "points"),
    "cut-through-forgotten": ("point in a section with detection", "points"),
    "no-run-on": ("point in a section with detection", "points"),
    "throw-under-train": ("point in a section with detection", "points"),
    "throw-while-locked": ("route that locks a point", "setting"),
    "coupled-point-left": ("coupled point", "points"),
    "coupled-same-way": ("pair of points coupled plus to minus", "points"),
    "second-blades-unchecked": ("motor that moves blades in two sections", "points"),
    "hand-point-ignored": ("route over a hand point with detection", "conditions"),
    "crossing-approach-short": ("crossing with two approach sections", "conditions"),
    "crossing-not-timed": ("route that waits for a crossing with no KD", "setting"),
    "train-shunt-conflict": ("train and shunt route that only sections or a list keep apart", ""),
    "same-cycle-conflict": ("two routes that only sections or a list keep apart", ""),
    "diamond-conflict": ("two routes that only a diamond keeps apart", "diamonds"),
    "no-flank-protection": ("flank point", "setting"),
    "no-overlap": ("overlap", "setting"),
    "no-fouling": ("fouling section", "conditions"),
    "requires-ignored": ("route that requires a wire", "conditions"),
    "derailer-ignored": ("route that locks a derailer", "setting"),
    "no-supervision": ("route", "supervision"),
    "signal-stays-clear": ("route", "release"),
    "signal-clears-again": ("route", "supervision"),
    "shunt-signal-drops-early": ("shunt route", "release"),
    "no-lamp-proving": ("signal", "signals"),
    "speed-not-shown": ("route with a speed", "setting"),
    "announces-line-speed": ("signal that can announce more than it should", "setting"),
    "indicator-dark": ("route that an indicator slows", "setting"),
    "warning-not-passed-on": ("repeating signal that is announced", "setting"),
    "consent-given-under-train": ("single line", "lines"),
    "consent-given-under-route": ("route onto a single line", "lines"),
    "block-ends-short": ("block signal", "blocks"),
    "no-sectional-release": ("route", "release"),
    "release-out-of-order": ("route", "emergency"),
    "no-emergency-release": ("route", "emergency"),
    "cancel-ignores-approach": ("route with an approach", "approach"),
    "cancel-delay-shortens": ("route with an approach", "approach"),
    "cancel-runs-on": ("route", "emergency"),
    "crossing-never-closes": ("route over a crossing", "setting"),
    "crossing-closes-late": ("route over a crossing", "setting"),
    "crossing-opens-early": ("route over a crossing", "release"),
    "crossing-never-opens": ("route over a crossing", "release"),
    "key-not-checked": ("route that requires a key", "conditions"),
    "key-released-under-route": ("route that requires a key", "setting"),
    "local-control-ignored": ("local control panel", "panels"),
    "reset-ignored": ("axle counter with RES", "sections"),
    "total-io-loss-ignored": ("section", "cassettes"),
    "key-released-after-restart": ("key lock", "cassettes"),
    "restart-drops-locking": ("route that locks a point", "cassettes"),
    "throw-in-cancel-delay": ("route that locks a point", "approach"),
    "stored-throw": ("point in a section with detection", "points"),
    "wrong-lie-accepted": ("route that locks a point", "conditions"),
    "conflict-after-entry": ("two routes that only sections or a list keep apart", "release"),
    "stored-route": ("route", "conflicts"),
    "cancel-lost-while-setting": ("route that locks a point", "setting"),
    "green-at-power-up": ("main signal with green, other than a block signal", "signals"),
    "stuj-ignored": ("route", "supervision"),
    "dn-in-cancel-delay": ("route", "approach"),
    "approach-edge-only": ("route with an approach", "approach"),
    "approach-holds-first-only": ("first row with an approach and two sections", "approach"),
    "nuz-one-route-short": ("route", "emergency"),
    "nuz-neighbour": ("two routes that can be locked at once", "emergency"),
    "shunt-loss-mid-route": ("route", "release"),
    "zuz-opens-under-route": ("route over a crossing", "release"),
}
"""What each needs, and the tag of the generated tests that look for it."""


def defect_mutants(table: Table) -> Iterator[Mutant]:
    features = _features(table)
    harmless = {*_SAFE, *(() if table.routes else _OVER_CAN)}
    if not any(_holds_more(table, route) for route in table.routes[:1]):
        harmless.add("approach-holds-first-only")
    for name, description in DEFECTS.items():
        needs, tag = _NEEDS.get(name, ("section", ""))
        having = features[needs]
        yield Mutant(
            "defect",
            f"defect {name}: {description}",
            defect=name,
            link="can" if name in _OVER_CAN else "simcan",
            same="" if having else f"the station has no {needs}",
            unsafe=name not in harmless,
            clues=(tag or "conflicts", *having[:1]),
        )


def _features(table: Table) -> dict[str, list[str]]:
    """The elements or routes that have each."""
    station, routes = table.station, table.routes
    points = station.points
    diamonds = {diamond.section for diamond in station.diamonds.values()}
    derailers = {name for name, point in points.items() if point.kind == "derailer"}
    derailers = {name for name in derailers if points[name].detection == "own"}
    apart = [
        (a, b) for a, b in combinations(routes, 2) if table.conflict(a, b) and _free(table, a, b)
    ]
    return {
        "section": list(station.sections),
        "point": table.thrown(*points),
        "point in a section with detection": [
            name
            for name, point in points.items()
            if table.detected(point.section)
            if not point.by_hand
        ],
        "coupled point": [name for name in table.thrown(*points) if points[name].coupled],
        "pair of points coupled plus to minus": [
            name for name in table.thrown(*points) if points[name].opposite
        ],
        "motor that moves blades in two sections": [
            name
            for name, point in points.items()
            if point.motor == "partner" and table.detected(point.section)
            if point.section != points[point.coupled or name].section
        ],
        "route over a hand point with detection": [r.name for r in routes if table.hand_points(r)],
        "crossing with two approach sections": [
            r.name for r in routes if any(station.crossings[c].approach[1:] for c in r.crossings)
        ],
        "route that waits for a crossing with no KD": [
            r.name
            for r in routes
            if any(not (table.has(c, "KD") or table.strike_in(r, c)) for c in r.crossings)
        ],
        "signal": list(station.signals),
        "signal that can announce more than it should": [
            name
            for name in _announcing(table)
            if aspects.announced(table, name, "line") != aspects.announced(table, name, "stop")
        ],
        "main signal with green, other than a block signal": [
            name
            for name, signal in station.signals.items()
            if signal.kind != "distant" and name not in table.blocks
            if "green" in signal.lamps or table.has(name, "ZS")
        ],
        "two routes that can be locked at once": [
            a.name
            for a in routes
            if any(b is not a and not table.conflict(a, b, _last_stage(table, a)) for b in routes)
        ],
        "block signal": [name for name in table.blocks if station.signals[name].lamps],
        "route that an indicator slows": [r.name for r in routes if _slowed(table, r)],
        "repeating signal that is announced": [r.name for r in routes if _warns_early(table, r)],
        "single line": [line.sections[0] for line in station.lines.values()],
        "route onto a single line": [
            line.sections[0]
            for line in station.lines.values()
            if any(r.requires.get(line.held) for r in routes)
        ],
        "key lock": list(station.key_locks),
        "local control panel": list(station.panels),
        "axle counter with RES": [name for name in station.sections if table.has(name, "RES")],
        "route": list(station.routes),
        "shunt route": [r.name for r in routes if r.kind == "shunt"],
        "route that locks a point": [r.name for r in routes if table.thrown(*points_of(r))],
        "route that locks a derailer": [r.name for r in routes if derailers & set(points_of(r))],
        "flank point": [r.name for r in routes if r.flank],
        "overlap": [r.name for r in routes if r.overlap or r.overlap_points],
        "fouling section": [r.name for r in routes if set(r.fouling) & set(must_be_clear(r))],
        "route that requires a wire": [r.name for r in routes if r.requires],
        "route that requires a key": [r.name for r in routes if r.key_locks],
        "route with a speed": [r.name for r in routes if aspects.speed_of(r) != "line"],
        "route with an approach": [r.name for r in routes if table.detected(*r.approach)],
        "first row with an approach and two sections": [
            r.name for r in routes[:1] if table.detected(*r.approach) and r.sections[1:]
        ],
        "route over a crossing": [r.name for r in routes if r.crossings],
        "two routes that only sections or a list keep apart": [a.name for a, _ in apart],
        "train and shunt route that only sections or a list keep apart": [
            a.name for a, b in apart if a.kind != b.kind
        ],
        "two routes that only a diamond keeps apart": [
            a.name for a, b in apart if _over_diamond(table, a, b, diamonds)
        ],
    }


def _announcing(table: Table) -> Iterator[str]:
    """The signals that have something to announce but the open line."""
    station = table.station
    for name, end in table.announcing():
        if end not in station.sections or not station.sections[end].open_line:
            yield name
    yield from (name for name, signal in station.signals.items() if signal.kind == "distant")


def _holds_more(table: Table, route: Route) -> bool:
    """Whether it keeps anything from happening that its first section alone would not."""
    station, rest = table.station, set(route.sections[1:])
    beyond = [point for point in route.points if station.points[point].section in rest]
    roads = [c for c in route.crossings if route.sections[0] not in station.crossings[c].sections]
    rivals = (
        other
        for other in table.routes
        if not rest.isdisjoint((*other.sections, *other.overlap)) and table.shared(route, other)
        if route.sections[0] not in other.sections and other.name not in table.listed[route.name]
        if not table.opposed(route, other)
    )
    return bool(table.thrown(*beyond) or roads or any(rivals))


def _slowed(table: Table, route: Route) -> bool:
    """Whether its lower lamps would allow too much without their indicator."""
    lower = table.lower(route.signal)
    lamps = lower.get(aspects.shown(table, route.signal, aspects.speed_of(route)) or "", ())
    rest = tuple(lamp for lamp in lamps if "indicator" not in lamp)
    speed = next((each for each, lit in lower.items() if lit == rest), "line")
    return rest != lamps and aspects.rank(speed) > aspects.rank(aspects.speed_of(route))


def _warns_early(table: Table, route: Route) -> bool:
    """Whether a signal before it would announce more, but for its signal repeating."""
    name, shows = route.signal, aspects.proceed(table, route, "stop")
    before = [r.signal for r in table.routes if r.to == name and r.kind == "train"]
    told = aspects.to_announce(table, name, shows)
    return any(
        aspects.announced(table, each, told)
        != aspects.announced(table, each, aspects.speed_shown(shows))
        for each in (*before, *table.distants[name])
        if table.station.signals[name].repeats
    )


def _last_stage(table: Table, route: Route) -> int:
    return (table.last_stand(route) or ("", 0))[1]


def _free(table: Table, a: Route, b: Route) -> bool:
    """Whether at some time neither a point nor their signal keeps one from the other."""
    return any(not table.opposed(x, y, _last_stage(table, x)) for x, y in ((a, b), (b, a)))


def _over_diamond(table: Table, a: Route, b: Route, diamonds: set[str]) -> bool:
    return any(
        (shared := table.shared(old, new, released))
        and shared <= diamonds
        and not table.opposed(old, new, released)
        for old, new in ((a, b), (b, a))
        for released in range(_last_stage(table, old) + 1)
    )
