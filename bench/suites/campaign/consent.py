"""What a case adds when its fault is on a single line: ZTS and UTS, for the monitors to judge."""

from collections.abc import Iterator

from bench.operators.orders import Order
from bench.suites.campaign.script import Beat, Stage
from bench.suites.written import word
from field_sim.layout import Line, Route


def consent_beats(line: Line, state: str, route: Route | None, reaction: float) -> Iterator[Beat]:
    """The next station asks before the fault comes. Each wait outlasts a request."""
    if state in ("idle", "setting") or (route and not route.requires.get(line.held)):
        return

    def give(command: str) -> Beat:
        order = Order(line.sections[0], command)
        return Beat(Stage.WORK, [f"operator {order}"], seconds=line.lapse + 2 * reaction)

    wanted = [f"set {word(wire)} 1" for wire in (line.held, line.asked)]
    yield Beat(Stage.PROVIDE, wanted, seconds=reaction)
    if route:
        yield give("UTS")
        return
    for section in dict.fromkeys((line.sections[0], line.sections[-1])):
        yield Beat(Stage.WORK, [f"occupy {word(section)}"], seconds=2 * reaction)
        yield give("UTS")
        yield Beat(Stage.WORK, [f"vacate {word(section)}"], seconds=2 * reaction)
    yield from map(give, ("UTS", "ZTS"))
