"""Every derived file of a run, from one pass over its record."""

import contextlib
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from bench._version import __version__
from bench.base.language import Language, speaking
from bench.base.result_files import discard
from bench.base.verdicts import Verdict, worst
from bench.config.protocol import DETAILS
from bench.record.files import write_whole
from bench.record.log import cannot_write
from bench.record.reading import Run
from bench.record.stations import station_from_json
from bench.record.sums import SUMS, update_sums
from bench.reports import covering, notices
from bench.reports.attempts import History
from bench.reports.failures import Failure, failures_of, of_finding
from bench.reports.junit import JunitXml
from bench.reports.nonconformities import nonconformities
from bench.reports.page.campaign import Campaign
from bench.reports.page.html import HtmlReport
from bench.reports.protocol.gathering import Gathering
from bench.reports.protocol.subject import Subject
from bench.reports.protocol.typesetting import typesetter
from bench.reports.results_json import ResultsJson
from bench.reports.scenarios import each_scenario
from bench.reports.spool import Spool
from bench.reports.summary import Summary
from bench.reports.untested import Untested
from bench.suites.coverage import Coverage
from bench.suites.coverage.export import coverage_csv
from field_sim.layout import Station

REPORT, PROTOCOL, ANNEX = "report.html", "protocol.pdf", "annex.pdf"
DERIVED = ("results.json", "junit.xml", "coverage.csv", "campaign.csv", REPORT, PROTOCOL, ANNEX)


@dataclass(frozen=True)
class Wanted:
    language: Language = "en"
    protocol: bool = False
    annex: bool = False

    def maker_of(self, name: str) -> str:
        """All that the bytes of that file depend on, besides the run's folder."""
        more = [typesetter()] if name in (PROTOCOL, ANNEX) else []
        more += [f"in {self.language}"] if name in (REPORT, PROTOCOL, ANNEX) else []
        return ", ".join([f"k2002-bench {__version__}", *more])


_USUAL = Wanted()


def build_reports(
    run: Run, jobs: int = 1, wanted: Wanted = _USUAL, into: Path | None = None
) -> Summary:
    """The files do not depend on `jobs`. Raises `RigError` if one cannot be written."""
    folder, stations = into or run.folder, dict(_stations(run))
    names = {
        n for name, s in stations.items() for n in (name, *s.kinds, *s.routes, *s.wires_by_name)
    }
    made: dict[str, str] = {}
    try:
        with speaking(wanted.language, names), contextlib.ExitStack() as closing:
            building = _Building(run, stations, wanted, folder, closing)
            summary = building.read(jobs)
            for name, content in building.files(summary):
                made[write_whole(folder / name, content).name] = wanted.maker_of(name)
    except OSError as error:
        raise cannot_write(folder / REPORT, error) from None
    details = (a.folder / DETAILS for a in run.attempts if a.folder.is_relative_to(folder))
    update_sums(folder, made, [path.relative_to(folder).as_posix() for path in details])
    return summary


class _Building:
    def __init__(
        self,
        run: Run,
        stations: dict[str, Station],
        wanted: Wanted,
        folder: Path,
        closing: contextlib.ExitStack,
    ) -> None:
        self._run, self._stations, self._wanted, self._closing = run, stations, wanted, closing
        spool, command = partial(Spool, folder, closing), run.heading.get("command")
        self._history = history = History(run)
        self._results, self._junit = ResultsJson(run, spool(), history), JunitXml(run, spool())
        self._page = HtmlReport(run, stations, spool, history)
        self._campaign = Campaign(spool) if command == "campaign" else None
        # The wiring check gives each wire its own verdict, and tests no locking.
        self._tested = {} if command == "wiring" else stations
        on_paper = wanted.protocol or wanted.annex
        self._gathering = Gathering(run, stations, steps=wanted.annex) if on_paper else None

    def read(self, jobs: int) -> Summary:
        run, campaign, gathering = self._run, self._campaign, self._gathering
        coverage, shown = Coverage(self._tested.values()), None
        if jobs > 1 and len(run.plan) >= covering.FEWEST:
            workers = covering.shown_in_parallel(run, list(self._tested), jobs)
            shown = self._closing.enter_context(workers)
        kinds = [*self._page.KINDS, *(() if shown else coverage.KINDS)]
        kinds += [*(campaign.KINDS if campaign else ()), *(gathering.kinds if gathering else ())]
        counts: Counter[Verdict] = Counter()
        duration, untested = 0.0, Untested(run, self._stations)
        altered = covering.Altered(run, self._tested)
        failures: list[list[Failure]] = []
        for played in each_scenario(run, kinds):
            result = played.result
            counts[result.verdict] += 1
            duration += result.duration
            self._results.add(result)
            if own := failures_of(result):
                failures.append(own)
            self._junit.add(result, own)
            untested.add(played.events)
            checks = next(shown) if shown else coverage.shown_by(played.events)
            coverage.add(result.index, altered.still_shown(result.index, checks))
            for part in (self._page, campaign, gathering):
                if part:
                    part.add(played)
        self._covered = coverage.stations()
        failures += [[of_finding(finding, None)] for finding in run.findings]
        with speaking("en"):
            history, dodged = self._history, "a safety failure passed only with other steps"
            versions = map(str, notices.of_retests(run, history))
            offer = [history.offer()] * bool(run.outdated or any(history.versions()))
            return Summary(
                worst([run.verdict(list(counts)), "inconclusive" if history.dodged else "pass"]),
                counts,
                round(duration, 6),
                tuple(line for station in self._covered for line in station.lines()),
                tuple(nonconformities(failures)),
                tuple(untested.gaps(self._covered)),
                tuple(untested.suites()),
                tuple(notices.corrections(run)),
                (*versions, *offer),
                run.doubt or dodged * bool(history.dodged),
            )

    def files(self, summary: Summary) -> Iterator[tuple[str, Iterable[str] | bytes]]:
        run, covered, page = self._run, self._covered, self._page
        yield "results.json", self._results.text(summary, covered)
        yield "junit.xml", self._junit.text(summary)
        yield "coverage.csv", coverage_csv(covered, run)
        if self._campaign:
            yield "campaign.csv", self._campaign.csv()
        yield REPORT, page.text(summary, covered, self._campaign)
        if not self._gathering:
            return
        from bench.reports.protocol.documents import annex, protocol

        of_page = page.caveats, page.files, page.desks
        subject = Subject(
            run, summary, self._history, self._stations, covered, *of_page, self._gathering
        )
        if self._wanted.protocol:
            yield PROTOCOL, protocol(subject)
        if self._wanted.annex:
            yield ANNEX, annex(subject)


def _stations(run: Run) -> Iterator[tuple[str, Station]]:
    """One that cannot be read costs the reports its figures and coverage, and no more."""
    for name, data in run.stations.items():
        with contextlib.suppress(ValueError):
            yield name, station_from_json(data)


def discard_reports(folder: Path) -> None:
    """Before the record grows, so that no report is left that says less than it does."""
    for name in (*DERIVED, SUMS):
        discard(folder / name)
