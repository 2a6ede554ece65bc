"""CSV in which text stays text."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence

from bench.base.errors import printable

BOM = "\ufeff"
"""Excel reads a CSV file as UTF-8 only if it starts with this."""


def csv_lines(rows: Iterable[Sequence[str | float | None]]) -> Iterator[str]:
    """Text that a spreadsheet would take for a formula gets a leading apostrophe."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    for row in rows:
        writer.writerow(_as_text(cell) if isinstance(cell, str) else cell for cell in row)
        yield out.getvalue()
        out.seek(0)
        out.truncate()


def _as_text(cell: str) -> str:
    return ("'" if cell.lstrip().startswith(("=", "+", "-", "@")) else "") + printable(cell)
