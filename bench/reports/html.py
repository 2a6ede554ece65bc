"""report.html: one file, no network."""

from collections.abc import Iterator

import jinja2

from bench.errors import printable
from bench.record.reading import Run
from bench.reports.summary import Summary

_PAGE = """<!doctype html><html lang="en"><meta charset="utf-8"><title>Test report</title>
<h1>{{ summary.verdict | upper }}: {{ summary }}</h1>
<p>Run on the {{ run.heading.unit }} unit, {{ run.heading.started }}. {{ run.trouble }}</p>
{% for result in run.results() %}<h2>{{ result.verdict }}: {{ result.name }}</h2>
<pre>{% for line in result.reasons() %}{{ line }}
{% endfor %}</pre>{% endfor %}</html>
"""


def html_report(run: Run, summary: Summary) -> Iterator[str]:
    environment = jinja2.Environment(autoescape=True, finalize=lambda value: printable(str(value)))
    return environment.from_string(_PAGE).generate(run=run, summary=summary)
