"""coverage.csv"""

from collections.abc import Iterator

from bench.base.csv_text import BOM, csv_lines
from bench.record.reading import Run
from bench.suites.coverage.totals import Coverage, Evidence

_HEADER = ("station", "table", "row", "column", "entry", "checked", "evidence")


def coverage_csv(coverage: Coverage, run: Run) -> Iterator[str]:
    """A row for each entry and each wire. Steps are counted from 1, as people do."""
    names = {entry["index"]: entry["name"] for entry in run.plan}

    def shown(evidence: list[Evidence]) -> tuple[str, str]:
        steps = (f"{names[scenario]}, step {step + 1}" for scenario, step in evidence)
        return "yes" if evidence else "no", " | ".join(steps)

    def rows() -> Iterator[tuple[str, ...]]:
        yield _HEADER
        for covered in coverage.stations():
            station = covered.station
            for cell, evidence in covered.cells.items():
                yield (station.name, "routes", *cell, *shown(evidence))
            for name, evidence in covered.wires.items():
                wire = station.wires_by_name[name]
                place = (str(wire.number), wire.direction, name)
                yield (station.name, "io_map", *place, *shown(evidence))

    yield BOM
    yield from csv_lines(rows())
