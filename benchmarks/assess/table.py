"""The CSV of mutants, which is also what a run resumes from, and its summary."""

import csv
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from benchmarks.assess.judging import Judged
from benchmarks.assess.mutants import Mutant
from benchmarks.assess.playing import FATES

Row = dict[str, str]

COLUMNS = (
    *("mutant", "file", "line", "operator", "change", "fate", "requirement", "scenario", "why"),
    *("differs", "breach", "steps", "seconds"),
)


def row_of(mutant: Mutant, judged: Judged, seconds: float) -> Row:
    breach = judged.breach
    values = (
        *(mutant.name, f"bench/virtual/{mutant.module}.py", str(mutant.line), mutant.operator),
        *(mutant.change, *judged.outcome, judged.differs),
        f"{breach.requirement} in {breach.scenario}: {breach.why}" if breach else "",
        *("\n".join(judged.steps), f"{seconds:.2f}"),
    )
    return dict(zip(COLUMNS, values, strict=True))


def read(path: Path) -> dict[str, Row]:
    if not path.exists():
        return {}
    with path.open(encoding="utf-8", newline="") as file:
        return {row["mutant"]: row for row in csv.DictReader(file)}


def write(path: Path, rows: Iterable[Row]) -> None:
    """Whole or not at all."""
    part = path.with_suffix(".part")
    with part.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, COLUMNS)
        writer.writeheader()
        writer.writerows(rows)
    part.replace(path)


def summary(rows: Sequence[Row]) -> Iterator[str]:
    counts = Counter(row["fate"] for row in rows)
    yield from (f"{counts[fate]:5}  {fate}" for fate in FATES)
    offenders = [row for row in rows if row["breach"]]
    yield f"{len(offenders)} of {len(rows)} are unsafe in a walk, but not in the suite."
    for row in offenders:
        yield f"\n{row['mutant']} ({row['fate']})  {row['change']}\n  {row['breach']}"
        yield from (f"    - {step}" for step in row["steps"].splitlines())
