"""results.json: the verdicts, for programs."""

import json
from collections.abc import Iterable, Iterator

from bench.record.reading import Run
from bench.record.results import ScenarioResult
from bench.reports.attempts import History
from bench.reports.spool import Spool
from bench.reports.summary import Summary
from bench.suites.coverage import StationCoverage

FORMAT = 1
_FROM_HEADING = ("clock", "tool", "started", "tester", "seed", "unit_station", "rig")


class ResultsJson:
    def __init__(self, run: Run, scenarios: Spool, history: History) -> None:
        self._history = history
        self._run = run
        self._scenarios = scenarios

    def add(self, result: ScenarioResult) -> None:
        comma = "," if self._scenarios.count else ""
        own = result.as_json()
        if playings := self._history.playings.get(result.index):
            own["attempts"] = [playing._asdict() for playing in playings]
        self._scenarios.add(f"{comma}\n  {json.dumps(own)}")

    def text(self, summary: Summary, coverage: Iterable[StationCoverage]) -> Iterator[str]:
        run = self._run
        top = {
            "format": FORMAT,
            "unit": run.heading["unit"],
            "virtual": run.virtual,
            "verdict": summary.verdict,
            "error": run.trouble,
            "warnings": run.warnings,
            "unread": run.loading("unread"),
            "loading_warnings": run.loading("warnings"),
            "found": run.found,
            "corrections": run.corrections,
            "nonconformities": [entry.as_json() for entry in summary.nonconformities],
            "not_tested": [gap._asdict() for gap in summary.not_tested],
            "duration": summary.duration,
            **{name: run.heading.get(name) for name in (*_FROM_HEADING, "left_out", "files")},
            "defects": run.defects,
            "resumes": [{k: v for k, v in e.items() if k != "kind"} for e in run.resumes],
            "attempts": self._history.as_json(),
            "outdated": run.outdated,
            "link_quality": run.quality,
        }
        yield json.dumps(top, indent=1).removesuffix("\n}")
        yield f',\n "coverage": {json.dumps([station.as_json() for station in coverage])}'
        yield ',\n "scenarios": ['
        yield from self._scenarios
        yield "\n ]\n}\n"
