"""`check` and `generate` at ten times the routes: CPU time and memory for each route.

They run in this process, as the cost of starting Python would flatter the larger station.
"""

import statistics
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from bench.cli.file_check import check_path
from bench.config.station import LoadedStation, load_station
from bench.suites.generate.files import origin_of, write_tests
from bench.suites.generate.suite import generate
from benchmarks.figures import Figure
from benchmarks.generate import line_of_stations
from benchmarks.stations import copies_of

Work = Callable[[LoadedStation], None]


def _check(source: LoadedStation) -> None:
    if (checked := check_path(str(source.folder))).errors:
        raise RuntimeError(checked.problems[0])


def _generate(source: LoadedStation) -> None:
    station = replace(source.station)  # Nothing is cached for a new one.
    with tempfile.TemporaryDirectory() as out:
        tests = generate(station, all_pairs=False)
        origin = origin_of(source, "full", len(tests), None, all_pairs=False)
        write_tests(tests, source, origin, Path(out), force=False)


def _milliseconds(work: Work, source: LoadedStation) -> float:
    began = time.process_time()
    work(source)
    return 1e3 * (time.process_time() - began) / len(source.station.routes)


def _kilobytes(work: Work, source: LoadedStation) -> float:
    tracemalloc.start()
    work(source)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e3 / len(source.station.routes)


def _compare(what: str, work: Work, *sources: LoadedStation) -> Iterator[Figure]:
    rounds = [[_milliseconds(work, source) for source in sources] for _ in range(5)]
    times = map(statistics.median, zip(*rounds, strict=True))
    yield Figure(what.format("CPU"), *times, "ms", most=1.5)
    memory = (_kilobytes(work, source) for source in sources)
    yield Figure(what.format("memory"), *memory, "kB", most=1.5)


def figures() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as scratch:
        ten, one = (load_station(copies_of("junction", n, Path(scratch, str(n)))) for n in (10, 1))
        yield from _compare("check, {} for a route, 10 junctions / 1", _check, ten, one)
        yield from _compare(
            "generate --in-blocks, {} for a route, 10 junctions / 1", _generate, ten, one
        )
        # Copies share no track, so a line whose stations do is measured too.
        lines = (replace(one, station=line_of_stations(count, 6)) for count in (30, 3))
        yield from _compare(
            "generate --in-blocks, {} for a route, 30 stations / 3", _generate, *lines
        )
