"""Runs to report on, and ways to alter their records."""

import json
import shutil
from html.parser import HTMLParser
from pathlib import Path

from click.testing import CliRunner
from pypdf import PdfReader

from bench.cli.main import cli
from bench.record.log import as_line
from bench.record.reading import Run
from bench.reports.build import build_reports
from tests.support.tools import need_typst

HOSTILE = '=1+1</script><img src=x onerror="document.title=1">&amp;\x1b[31m\u202e'
SPELLED_OUT = '=1+1</script><img src=x onerror="document.title=1">&amp;\\x1b[31m\\u202e'

THROW = ["operator V1 S-", "expect V1 minus within 6s"]
ROUTE = ["operator S-1K SET", "expect S proceed", "occupy SK", "expect S stop within 2s"]
TRAIN = ["train 1 regional on TS0 speed 80", "expect train 1 standing within 90s"]


def command(*arguments):
    return CliRunner().invoke(cli, [str(word) for word in arguments], catch_exceptions=False)


def make_run(parent, scenarios, *options, station="passing_loop"):
    """`scenarios` gives the steps by name. The first step is on line 5 of its file."""
    parent.mkdir(exist_ok=True)
    for number, (name, steps) in enumerate(scenarios.items()):
        lines = ["format: 1", f"name: {json.dumps(name)}", f"station: {station}", "steps:"]
        text = "\n".join([*lines, *(f"  - {step}" for step in steps)])
        (parent / f"{number}.yaml").write_text(text, encoding="utf-8")
    result = command("run", *sorted(parent.glob("*.yaml")), "--out", parent / "run", *options)
    assert (parent / "run" / "report.html").exists(), result.output
    return parent / "run"


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def results_in(folder):
    return json.loads((folder / "results.json").read_text(encoding="utf-8"))


def protocol_of(folder, *options, name="protocol.pdf"):
    """Its pages, each as one line of text."""
    need_typst()
    result = command("report", folder, "--pdf", *options)
    assert result.exit_code == 0, result.output
    return [" ".join(page.extract_text().split()) for page in PdfReader(folder / name).pages]


def events_in(folder):
    lines = (folder / "events.jsonl").read_bytes().splitlines()
    return [json.loads(line) for line in lines if line]


def rebuilt(folder, events, tail="", sealed=False):
    """A run's folder, from nothing but these events. Without its seal, no change shows."""
    events = [
        {name: value for name, value in e.items() if sealed or name != "seal"} for e in events
    ]
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    (folder / "events.jsonl").write_text(
        "".join(map(as_line, events)) + tail, encoding="ascii", newline=""
    )
    build_reports(Run(folder))
    return folder


def first(events, kind, **keys):
    return next(e for e in events if e["kind"] == kind and keys.items() <= e.items())


class Page(HTMLParser):
    """The report as a reader without scripts has it: its tags, and the text under each id."""

    def __init__(self, folder):
        super().__init__()
        self.tags = []
        self._texts = {}
        self._open = []
        self._silent = False
        self.feed(Path(folder, "report.html").read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        self._silent = tag in ("script", "style")
        if tag in ("section", "article"):
            self._open.append(self._texts.setdefault(dict(attributes)["id"], []))
        if tag in ("dt", "dd", "td", "text", "span"):
            self.handle_data(" ")

    def handle_endtag(self, tag):
        if tag in ("section", "article"):
            self._open.pop()

    def handle_data(self, data):
        for text in () if self._silent else self._open:
            text.append(data)

    def __getitem__(self, name):
        return " ".join("".join(self._texts[name]).split())

    def __contains__(self, name):
        return name in self._texts

    def having(self, css_class):
        return [given for _, given in self.tags if css_class in given.get("class", "").split()]
