"""The results of a trial, as text and as CSV."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import get_args

from bench.base.csv_text import BOM, csv_lines
from bench.base.errors import InputError, Problem
from bench.suites.mutate.mutant import Mutant
from bench.suites.mutate.trial import Fate, Judged, Trial

Results = Sequence[tuple[Mutant, Judged]]
_FATES: tuple[Fate, ...] = get_args(Fate)


def _of(results: Results, fate: Fate) -> Results:
    return [result for result in results if result[1].fate == fate]


def survivors(results: Results) -> int:
    return len(_of(results, "survived"))


def listing(trial: Trial, results: Results) -> Iterator[str]:
    """What matters most comes last, where a terminal leaves it in sight."""
    if apart := _of(results, "set apart"):
        yield "Set apart, as they cannot change what the unit does:"
        yield from (f"  {mutant.text} ({judged.why})" for mutant, judged in apart)
        yield ""
    if alive := _of(results, "survived"):
        yield "Survived:"
        yield from (f"  {mutant.text}" for mutant, _ in alive)
        yield ""
    counts = Counter((mutant.kind, judged.fate) for mutant, judged in results)
    totals = Counter(judged.fate for _, judged in results)

    def row(name: str, cells: Sequence[object]) -> str:
        return f"{name:14}" + "".join(
            f"{c:>{len(f) + 3}}" for c, f in zip(cells, _FATES, strict=True)
        )

    yield row("Kind", [fate.capitalize() for fate in _FATES])
    for kind in dict.fromkeys(mutant.kind for mutant, _ in results):
        yield row(kind, [counts[kind, fate] for fate in _FATES])
    yield row("all", [totals[fate] for fate in _FATES])
    yield ""
    tried = len(results) - len(apart)
    drawn = f", drawn from {trial.changing}" if tried < trial.changing else ""
    yield (
        f"{len(trial.scenarios)} scenarios caught {tried - len(alive)} of {tried} mutants of the "
        f"virtual unit{drawn}; {len(alive)} survived."
    )
    if errors := totals["caught by error"]:
        yield f"{errors} of those failed no scenario, but ended one in error."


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
    yield from csv_lines([("kind", "mutant", "fate", "scenario", "why")])
    yield from csv_lines((m.kind, m.text, j.fate, j.scenario, j.why) for m, j in results)
