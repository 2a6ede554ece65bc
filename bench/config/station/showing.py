"""Whether each signal has the lamps for the aspects that its routes call for."""

from collections import defaultdict
from collections.abc import Sequence

from bench.config.station.own_aspects import speeds_of
from bench.config.station.routes import Row
from field_sim.blocks import blocks_of, next_signal
from field_sim.layout import Route, Signal, Station
from field_sim.relays import LAMPS

_STOP, _LINE = 0, None
_ADD = "Add the lamp's rows to the I/O table."


def speed_shown(station: Station, route: Route) -> int | None:
    """The route's speed, or the next lower one for which its signal has an aspect."""
    signal, speed = station.signals.get(route.signal), route.speed
    if not (signal and speed):
        return speed
    return max((each for each in speeds_of(signal) if each <= speed), default=speed)


def _upper(signal: Signal, speed: int | None) -> list[str]:
    """The output that announces that speed at the next signal."""
    flashing = zip(signal.flashes, ("KŽP", "RŽP", "KZP", "RZP"), strict=True)
    return ["ZP" if speed is None else {_STOP: "ŽP", **dict(flashing)}[speed]]


def _announced(station: Station, route: Route) -> int | None:
    if (speed := speed_shown(station, route)) is None:
        return _LINE
    most = station.announced_as.get(speed, speed)
    return max((v for v in station.signals[route.signal].flashes if v <= most), default=_STOP)


def check_aspects(station: Station, routes: Sequence[tuple[Route, Row]]) -> None:
    """These are warnings: short of a lamp, a unit shows a more restrictive aspect."""
    outputs: dict[str, set[str]] = defaultdict(set)
    for wire in station.outputs.values():
        outputs[wire.owner].add(wire.role)
    speeds: dict[str, dict[int | None, Row]] = defaultdict(dict)
    for route, row in routes:
        if route.kind == "train":
            speeds[route.signal].setdefault(_announced(station, route), row)

    def check(signal: str, needed: Sequence[str], row: Row, shows: str, remedy: str = _ADD) -> None:
        missing = [role for role in needed if role not in outputs[signal]]
        if missing and station.signals[signal].lamps:
            row.warn(f"{signal} cannot {shows}: it has no output {' or '.join(missing)}", remedy)
            outputs[signal].update(missing)  # Each missing output is reported once.

    for route, row in routes:
        if route.kind == "shunt":
            check(route.signal, ["BP"], row, "show the shunt aspect")
            continue
        start, shown = station.signals[route.signal], speed_shown(station, route)
        lower = [f"{LAMPS[lamp]}P" for lamp in speeds_of(start).get(shown or 0, ())]
        check(route.signal, lower, row, f"show {shown} km/h")
        check(route.signal, ["BP"] if start.repeats else [], row, "repeat a warning")
        if (to := next_signal(station, route)) in station.signals:
            for speed in (_STOP, *((_LINE,) if to in blocks_of(station) else speeds[to])):
                check(route.signal, _upper(start, speed), row, f"announce {_say(speed)} at {to}")
        elif station.sections[route.to].open_line:
            remedy = f"Add it, or if {route.to} ends at a buffer stop, remove its `open_line`."
            check(route.signal, _upper(start, _LINE), row, "announce line speed", remedy)
        else:
            remedy = f"If {route.to} is open line, give it `open_line: yes` in station.yaml."
            check(route.signal, _upper(start, _STOP), row, "announce stop", remedy)
    for name, signal in station.signals.items():
        for speed, row in speeds[signal.main or ""].items():
            for each in (_STOP, speed):
                check(name, _upper(signal, each), row, f"announce {_say(each)} at {signal.main}")


def _say(speed: int | None) -> str:
    return {_LINE: "line speed", _STOP: "stop"}.get(speed, f"{speed} km/h")
