"""Whether a run's folder is as the bench left it, and its reports follow from its record."""

import json
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from bench.base.errors import BenchError, InputError
from bench.base.language import LANGUAGES, Language
from bench.config.protocol import DETAILS
from bench.config.station import load_station
from bench.record.log import EVENTS
from bench.record.reading import Run
from bench.record.stations import station_hash
from bench.record.sums import SUMS, Sums, digest, files_of, stored_as
from bench.reports.build import ANNEX, DERIVED, PROTOCOL, REPORT, Wanted, build_reports
from bench.reports.page.packing import comparable
from bench.reports.summary import Summary


@dataclass
class Verification:
    summary: Summary | None
    """None if the reports cannot be built."""
    record: str
    """Its SHA-256."""
    changed: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)
    """What could not be worked out again, each with the reason."""
    same: list[str] = field(default_factory=list)


def verify(run: Run, printed: str = "") -> Verification:
    """Writes nothing in the run's folder. `printed` starts the hash on the signed paper."""
    sums = Sums.read(run.folder)
    with tempfile.TemporaryDirectory() as name:
        again = Path(name)
        result = Verification(None, digest(run.path))
        try:
            result.summary = build_reports(run, into=again)
        except InputError as error:
            result.changed += (f"{each.file}: {each.message}" for each in error.problems)
        if not result.record.startswith(printed):
            result.changed.append(f"{EVENTS} is not the record that the signed page names")
        for attempt in run.attempts:
            _check_record(run, attempt, result)
        _check_sums(run, sums, result)
        if result.summary:
            _check_verdicts(run.folder, again, result)
            _check_reports(run, sums, again, result)
    result.changed = list(dict.fromkeys(result.changed))
    return result


def _check_record(run: Run, attempt: Run, result: Verification) -> None:
    number = run.attempts.index(attempt) + 1
    of = f"attempt {number}: " * bool(run.earlier)
    if attempt.unsound:
        result.changed.append(f"{of}{attempt.unsound}")
    elif "seal" in (attempt.ending or {}):
        result.same.append(f"{of}the record has the seal that it got when the run ended")
    elif attempt.ending and "tables" in attempt.heading:
        result.changed.append(f"{of}the record has lost its seal")
    else:
        why = "an earlier bench made it" if attempt.ending else "the run did not end"
        result.unchecked.append(f"{of}the record has no seal, as {why}")
    tables = attempt.heading.get("tables")
    if tables is None:
        result.unchecked.append(f"{of}the folder has no copy of the tables")
        return
    given = {*attempt.heading.get("files", {}).values()}
    wrong = [
        n
        for n, own in tables.items()
        if digest(stored_as(attempt.folder, n)) != own or own not in given
    ]
    result.changed += (
        f"{of}{name} is missing, or is not the file that was tested" for name in wrong
    )
    for name in () if wrong else attempt.stations:
        try:
            folder = attempt.station_folder(name)
            read = station_hash(load_station(folder).station) if folder else ""
        except BenchError:
            read = ""
        if not read:
            result.unchecked.append(f"{of}the copy of the station {name} does not load by itself")
        elif read == attempt.station_hashes[name]:
            result.same.append(f"{of}the tables give the station {name} by which it was judged")
        else:
            result.changed.append(f"{of}the tables do not give the station {name} of the record")


def _verdicts(folder: Path) -> list[Any]:
    data = json.loads((folder / "results.json").read_text("utf-8-sig"))
    return [data["verdict"], *((each["name"], each["verdict"]) for each in data["scenarios"])]


def _check_verdicts(folder: Path, again: Path, result: Verification) -> None:
    """This holds whichever version wrote the file."""
    try:
        stored = _verdicts(folder)
    except FileNotFoundError:
        return
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        stored = []
    if stored == _verdicts(again):
        result.same.append("results.json has the verdicts that follow from the record")
    else:
        result.changed.append("results.json does not have the verdicts that follow from the record")


def _check_sums(run: Run, sums: Sums, result: Verification) -> None:
    present = files_of(run.folder)
    if not sums.hashes:
        if "seal" in (run.ending or {}):
            result.changed.append(f"{SUMS} is missing")
        else:
            result.unchecked.append(f"there is no {SUMS}, so the other files cannot be checked")
        return
    before = len(result.changed)
    for name in sorted({*present, *sums.hashes}):
        if name not in present:
            result.changed.append(f"{name} is missing")
        elif name not in sums.hashes:
            result.changed.append(f"{name} was added")
        elif digest(stored_as(run.folder, name)) != sums.hashes[name]:
            since = " since the reports were built" * name.endswith(DETAILS)
            result.changed.append(f"{name} was changed{since}")
    if len(result.changed) == before:
        result.same.append(f"{len(present)} files have the hashes in {SUMS}")


def _check_reports(run: Run, sums: Sums, again: Path, result: Verification) -> None:
    """Anyone can mend the list of hashes, but not make another report follow from the record."""
    by_language: dict[Language, list[str]] = defaultdict(list)
    for name in (name for name in DERIVED if (run.folder / name).is_file()):
        if language := next(_languages(name, sums.makers.get(name, "")), None):
            by_language[language].append(name)
        else:
            maker = sums.makers.get(name)
            why = f"it takes {maker}" if maker else f"no {SUMS} says which version made it"
            result.unchecked.append(f"{name} cannot be made again, as {why}")
    for language, names in by_language.items():
        wanted = Wanted(language, PROTOCOL in names, ANNEX in names)
        if wanted != Wanted():
            build_reports(run, wanted=wanted, into=again)
        for name in names:
            if _is_same(again / name, run.folder / name):
                result.same.append(f"{name} is what the record gives")
            elif f"{name} was changed" not in result.changed:
                result.changed.append(f"{name} is not what the record and {DETAILS} give")


def _is_same(made: Path, stored: Path) -> bool:
    if (own := digest(stored)) == digest(made):
        return True
    is_page = bool(own) and made.name == REPORT
    return is_page and comparable(made.read_bytes()) == comparable(stored.read_bytes())


def _languages(name: str, maker: str) -> Iterator[Language]:
    """Those in which this bench would be that maker."""
    for language in LANGUAGES:
        try:
            yield from [language] * (Wanted(language).maker_of(name) == maker)
        except BenchError:
            return
