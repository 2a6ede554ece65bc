"""The results of a trial, as text and as CSV."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from bench.base.csv_text import BOM, csv_lines
from bench.base.errors import InputError, Problem
from bench.base.requirements import CLASSES
from bench.suites.mutate.mutant import Mutant
from bench.suites.mutate.trial import MISSED, Fate, Judged, Trial

Results = Sequence[tuple[Mutant, Judged]]

_COLUMNS = (*CLASSES, *MISSED, "set apart")
_HEADINGS: dict[Fate, str] = {
    "set apart": "Set apart, as they cannot change what the unit does:",
    "caught by error": "Not caught, though a scenario ended in error:",
    "not as unsafe": "Not caught: unsafe, but no failure was of the class safety:",
    "survived": "Survived:",
}


def missed(results: Results) -> int:
    return sum(judged.fate in MISSED for _, judged in results)


def _column(judged: Judged) -> str:
    return judged.kind if judged.fate == "caught" else judged.fate


def listing(trial: Trial, results: Results) -> Iterator[str]:
    """What matters most comes last, where a terminal leaves it in sight."""
    for fate, heading in _HEADINGS.items():
        if own := [result for result in results if result[1].fate == fate]:
            yield heading
            for mutant, judged in own:
                marked = " [unsafe]" * (mutant.unsafe and fate in ("survived", "caught by error"))
                why = judged.why if fate == "set apart" else judged.kind
                yield f"  {mutant.text}{f' ({why})' * bool(why)}{marked}"
            yield ""
    counts = Counter((mutant.kind, _column(judged)) for mutant, judged in results)
    totals = Counter(_column(judged) for _, judged in results)

    def row(name: str, cells: Sequence[object]) -> str:
        widths = (len(column) + 2 for column in _COLUMNS)
        return f"{name:13}" + "".join(f"{c:>{w}}" for c, w in zip(cells, widths, strict=True))

    yield row("Kind", [column.capitalize() for column in _COLUMNS])
    for kind in dict.fromkeys(mutant.kind for mutant, _ in results):
        yield row(kind, [counts[kind, column] for column in _COLUMNS])
    yield row("all", [totals[column] for column in _COLUMNS])
    yield ""
    tried = len(results) - totals["set apart"]
    drawn = f", drawn from {trial.changing}" if tried < trial.changing else ""
    yield (
        f"{len(trial.scenarios)} scenarios caught {tried - missed(results)} of {tried} mutants of "
        f"the virtual unit{drawn}; {totals['survived']} survived."
    )
    yield f"Caught as {', '.join(f'{name}: {totals[name]}' for name in CLASSES)}."
    if lesser := totals["not as unsafe"]:
        yield f"Not caught: {lesser} are unsafe, and failed only in another class than safety."
    if errors := totals["caught by error"]:
        yield f"Not caught: {errors} failed no scenario, and only ended one in error."


def csv_path(folder: Path) -> Path:
    """Checked before the long work. Raises `InputError`."""
    path, remedy = folder / "mutants.csv", "Name another folder with --out."
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        message = f"the folder cannot be made: {error.strerror}"
        raise InputError(Problem(str(folder), None, message, remedy)) from None
    if path.exists():
        raise InputError(Problem(str(path), None, "this file is there already", remedy))
    return path


def mutants_csv(results: Results) -> Iterator[str]:
    yield BOM
    yield from csv_lines([("kind", "mutant", "fate", "scenario", "why", "class", "unsafe")])
    yield from csv_lines(
        (m.kind, m.text, j.fate, j.scenario, j.why, j.kind, "yes" * m.unsafe) for m, j in results
    )
