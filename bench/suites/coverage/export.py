"""coverage.csv"""

from collections.abc import Iterable, Iterator

from bench.base.csv_text import BOM, csv_lines
from bench.record.reading import Run
from bench.suites.coverage.standing import Standing, StationCoverage

_HEADER = ("station", "table", "row", "column", "entry", "checked", "evidence", "result", "why")


def coverage_csv(stations: Iterable[StationCoverage], run: Run) -> Iterator[str]:
    """A row for each entry, wire and probe. Steps are counted from 1, as people do."""
    names = {entry["index"]: entry["name"] for entry in run.plan}

    def shown(standing: Standing) -> tuple[str, ...]:
        steps = (f"{names[scenario]}, step {step + 1}" for scenario, step in standing.evidence)
        checked = "yes" if standing.result == "passed" else "no"
        return checked, " | ".join(steps), standing.result, standing.why

    def rows() -> Iterator[tuple[str, ...]]:
        yield _HEADER
        for covered in stations:
            station = covered.station
            for cell, standing in covered.cells.items():
                yield (station.name, "routes", *cell, *shown(standing))
            for name, standing in covered.wires.items():
                wire = station.wires_by_name[name]
                place = (str(wire.number), wire.direction, name)
                yield (station.name, "io_map", *place, *shown(standing))
            for probe, standing in covered.probes.items():
                yield (station.name, "probes", *probe, *shown(standing))
            for cell, standing in covered.unhindered.items():
                yield (station.name, "unhindered", *cell, *shown(standing))

    yield BOM
    yield from csv_lines(rows())
