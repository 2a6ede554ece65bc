"""Tables as text and as CSV, and writing results to files."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from rich.cells import cell_len

from bench.base.csv_text import BOM, csv_lines
from bench.base.errors import InputError, Problem, printable
from bench.base.result_files import save


def text_table(rows: Sequence[Sequence[str]], left: int = 1) -> str:
    """Aligned columns: the first `left` to the left, the others to the right."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    lines = []
    for row in cells:
        padded = []
        for index, (cell, width) in enumerate(zip(row, widths, strict=True)):
            gap = " " * (width - cell_len(cell))
            padded.append(cell + gap if index < left else gap + cell)
        lines.append("  ".join(padded).rstrip())
    return "\n".join(lines)


def csv_table(rows: Iterable[Sequence[str | float | None]]) -> str:
    return "".join(csv_lines(rows))


def write(path: Path, text: str) -> None:
    # Excel reads a CSV file as UTF-8 only if it starts with a byte-order mark.
    marked = path.suffix.casefold() == ".csv" and not text.isascii()
    if path.suffix.casefold() in (".yaml", ".yml"):
        remedy = "Give --csv and --svg the name of the file to write."
        raise InputError(Problem(str(path), None, "results are not written to a YAML file", remedy))
    try:
        if path.is_file() and not path.is_symlink():
            save(path, [BOM * marked, text])
        else:
            path.write_text(BOM * marked + text, encoding="utf-8", newline="")
    except OSError as error:
        message = f"cannot write the file: {error.strerror}"
        raise InputError(Problem(str(path), None, message, "Choose another place.")) from None
