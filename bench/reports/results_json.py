"""results.json: the verdicts, for programs."""

import json
from collections.abc import Iterator

from bench.record.reading import Run
from bench.reports.summary import Summary

FORMAT = 1
_FROM_HEADING = ("clock", "tool", "started", "tester", "seed", "defects", "unit_station", "rig")


def results_json(run: Run, summary: Summary) -> Iterator[str]:
    top = {
        "format": FORMAT,
        "unit": run.heading["unit"],
        "verdict": summary.verdict,
        "error": run.trouble,
        "warnings": run.warnings,
        "duration": summary.duration,
        **{name: run.heading.get(name) for name in (*_FROM_HEADING, "left_out", "files")},
        "link_quality": run.quality,
    }
    yield json.dumps(top, indent=1).removesuffix("\n}") + ',\n "scenarios": ['
    for number, result in enumerate(run.results()):
        yield f"{',' if number else ''}\n  {json.dumps(result.as_json())}"
    yield "\n ]\n}\n"
