"""Every derived file of a run, from one pass over its record."""

import contextlib
from collections import Counter
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from bench.base.result_files import discard
from bench.base.verdicts import Verdict
from bench.record.files import write_whole
from bench.record.log import cannot_write
from bench.record.reading import Run
from bench.record.stations import station_from_json
from bench.reports import covering
from bench.reports.failures import Failure, failures_of, of_finding
from bench.reports.junit import JunitXml
from bench.reports.nonconformities import nonconformities
from bench.reports.page.campaign import Campaign
from bench.reports.page.html import HtmlReport
from bench.reports.results_json import ResultsJson
from bench.reports.scenarios import each_scenario
from bench.reports.spool import Spool
from bench.reports.summary import Summary, corrections
from bench.reports.untested import Untested
from bench.suites.coverage import Coverage
from bench.suites.coverage.export import coverage_csv
from field_sim.layout import Station

REPORT = "report.html"
_FILES = ("results.json", "junit.xml", "coverage.csv", "campaign.csv", REPORT)


def build_reports(run: Run, jobs: int = 1) -> Summary:
    """The files do not depend on `jobs`. Raises `RigError` if one cannot be written."""
    try:
        with contextlib.ExitStack() as closing:
            return _build(run, jobs, closing)
    except OSError as error:
        raise cannot_write(run.folder / REPORT, error) from None


def _build(run: Run, jobs: int, closing: contextlib.ExitStack) -> Summary:
    stations, spool = dict(_stations(run)), partial(Spool, run.folder, closing)
    results, junit = ResultsJson(run, spool()), JunitXml(run, spool())
    page, command = HtmlReport(run, stations, spool), run.heading.get("command")
    # The wiring check gives each wire its own verdict, and tests no locking.
    tested = {} if command == "wiring" else stations
    coverage, shown = Coverage(tested.values()), None
    if jobs > 1 and len(run.plan) >= covering.FEWEST:
        shown = closing.enter_context(covering.shown_in_parallel(run, list(tested), jobs))
    campaign = Campaign(spool) if command == "campaign" else None
    kinds = (*page.KINDS, *(() if shown else coverage.KINDS), *(campaign.KINDS if campaign else ()))
    counts: Counter[Verdict] = Counter()
    duration, untested = 0.0, Untested(run, stations)
    failures: list[list[Failure]] = []
    for played in each_scenario(run, kinds):
        result = played.result
        counts[result.verdict] += 1
        duration += result.duration
        results.add(result)
        if own := failures_of(result):
            failures.append(own)
        junit.add(result, own)
        untested.add(played.events)
        page.add(played)
        coverage.add(result.index, next(shown) if shown else coverage.shown_by(played.events))
        if campaign:
            campaign.add(played)
    covered = coverage.stations()
    verdict = run.verdict(list(counts))
    failures += [[of_finding(finding, None)] for finding in run.findings]
    summary = Summary(
        verdict,
        counts,
        round(duration, 6),
        tuple(line for station in covered for line in station.lines()),
        tuple(nonconformities(failures)),
        tuple(untested.gaps()),
        tuple(untested.suites()),
        tuple(corrections(run)),
    )
    write_whole(run.folder / "results.json", results.text(summary, covered))
    write_whole(run.folder / "junit.xml", junit.text(summary))
    write_whole(run.folder / "coverage.csv", coverage_csv(covered, run))
    if campaign:
        write_whole(run.folder / "campaign.csv", campaign.csv())
    write_whole(run.folder / REPORT, page.text(summary, covered, campaign))
    return summary


def _stations(run: Run) -> Iterator[tuple[str, Station]]:
    """One that cannot be read costs the reports its figures and coverage, and no more."""
    for name, data in run.stations.items():
        with contextlib.suppress(ValueError):
            yield name, station_from_json(data)


def discard_reports(folder: Path) -> None:
    """Before the record grows, so that no report is left that says less than it does."""
    for name in _FILES:
        discard(folder / name)
