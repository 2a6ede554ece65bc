"""The estimate of `generate` against the clock of a run on one unit, at a second a command.

python benchmarks/generate.py STATION...
"""

import asyncio
import contextlib
import sys
from collections.abc import Sequence
from functools import partial
from itertools import product

from bench.base.clock import run_on
from bench.config.station import LoadedStation, load_station
from bench.rigs.simulated import SimulatedRig
from bench.run.play import play
from bench.suites.generate.script import COMMAND, Test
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


class SlowDesk(SimulatedRig):
    """Each command takes `COMMAND` to give."""

    commands = 0

    @contextlib.asynccontextmanager
    async def ends(self, source, context):
        async def slowly(give, *words):
            self.commands += 1
            await asyncio.sleep(COMMAND)
            return await give(*words)

        async with super().ends(source, context) as (link, desk):
            desk.command, desk.route = partial(slowly, desk.command), partial(slowly, desk.route)
            yield link, desk


def timed(source: LoadedStation, tests: Sequence[Test]) -> tuple[float, int, list[str]]:
    """The clock, the commands and what did not pass, on one unit that is carried over."""
    rig, failed = SlowDesk(), []

    async def work() -> float:
        async with rig.session(source, lambda event: None) as session:
            for index, test in enumerate(tests):
                if await play(session, as_scenario(test, source), index) != "pass":
                    failed.append(test.name)
            return session.now

    return run_on(rig.new_loop(), work()), rig.commands, failed


def main() -> None:
    for source, depth in product(map(load_station, sys.argv[1:]), ("full", "table")):
        tests = [t for t in generate(source.station, depth) if t.tags[0] != "cassettes"]
        estimate = sum(test.seconds for test in tests)
        clock, commands, failed = timed(source, tests)
        print(
            f"{source.station.name}, {depth}: estimated {estimate / 3600:.2f} h, took "
            f"{clock / 3600:.2f} h with {commands} commands; "
            f"{len(failed)} of {len(tests)} did not pass",
            *failed[:5],
            flush=True,
        )


if __name__ == "__main__":
    main()
