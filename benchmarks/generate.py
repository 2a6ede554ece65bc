"""The estimate of `generate` against the clock of a run on one unit.

python benchmarks/generate.py STATION...
"""

import sys
from collections.abc import Sequence

from bench.base.clock import run_on
from bench.config.station import LoadedStation, load_station
from bench.rigs.simulated import SimulatedRig
from bench.run.play import play
from bench.suites.generate.script import Test
from bench.suites.generate.suite import generate
from bench.suites.mutate.trial import as_scenario
from field_sim.layout import Point, Position, Route, Section, Signal, Station, Wire

_LAMPS = ("ŽP", "KŽP", "ZP", "ČP", "Ž2P", "ŽS", "ZS", "ČS", "Ž2S")


def line_of_stations(count: int, tracks: int) -> Station:
    """Stations in a row, joined by their line sections; each has 4 routes for each track."""
    sections, points, signals, routes = ["line0"], [], [], []
    for n in range(count):
        sections += [f"line{n + 1}", *(f"{n}T{t}" for t in range(tracks))]
        for end, line, far in (("W", f"line{n}", "E"), ("E", f"line{n + 1}", "W")):
            ladder = [Point(f"{n}{end}V{t}", f"{n}{end}K{t}") for t in range(tracks - 1)]
            points += ladder
            sections += [point.section for point in ladder]
            signals += [f"{n}{end}", *(f"{n}{end}{t}" for t in range(tracks))]
            for t in range(tracks):
                over, track = ladder[: t + 1], f"{n}T{t}"
                lie: dict[str, Position] = {
                    p.name: "minus" if place == t else "plus" for place, p in enumerate(over)
                }
                run = tuple(point.section for point in over)
                for name, signal, to, path, approach in (
                    (f"{n}{end}in{t}", f"{n}{end}", f"{n}{far}{t}", (*run, track), line),
                    (f"{n}{end}out{t}", f"{n}{end}{t}", line, (*run[::-1], line), track),
                ):
                    routes.append(
                        Route(name, "train", signal, to, 40, lie, path, approach=(approach,))
                    )
    relays = [
        *((name, "J") for name in sections),
        *((point.name, role) for point in points for role in ("KP", "KM", "SP", "SM")),
        *((name, role) for name in signals for role in _LAMPS),
    ]
    wires = tuple(
        Wire("input" if r in ("J", "KP", "KM") or r[-1] == "S" else "output", n, u, r, u, r)
        for n, (u, r) in enumerate(relays, 1)
    )
    lamps = frozenset({"yellow", "green", "red", "lower-yellow"})
    return Station(
        "Line",
        100,
        {name: Section(name, 200) for name in sections},
        {point.name: point for point in points},
        {name: Signal(name, "main", lamps) for name in signals},
        routes={route.name: route for route in routes},
        wires=wires,
    )


def on_one_unit(source: LoadedStation, tests: Sequence[Test]) -> tuple[float, list[str]]:
    """The run's clock, and what did not pass, with one unit carried over as a real one is."""
    rig, failed = SimulatedRig(), []

    async def work() -> float:
        async with rig.session(source, lambda event: None) as session:
            for index, test in enumerate(tests):
                if await play(session, as_scenario(test, source), index) != "pass":
                    failed.append(test.name)
            return session.now

    return run_on(rig.new_loop(), work()), failed


def main() -> None:
    for where in sys.argv[1:]:
        source = load_station(where)
        tests = [t for t in generate(source.station).tests if t.tags[0] != "cassettes"]
        estimate = sum(test.seconds for test in tests)
        clock, failed = on_one_unit(source, tests)
        print(
            f"{source.station.name}: estimated {estimate:.0f} s, took {clock:.0f} s "
            f"({estimate / clock - 1:+.1%}); {len(failed)} of {len(tests)} did not pass",
            *failed[:5],
        )


if __name__ == "__main__":
    main()
