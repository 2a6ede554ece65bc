import re
import shutil

import pytest

from bench.base.language import speaking
from bench.record.reading import Run
from bench.record.results import ScenarioResult
from bench.reports.names import title
from tests.reports.runs import Page, command, events_in, first, rebuilt

FOR_PROGRAMS = ("events.jsonl", "results.json", "junit.xml", "coverage.csv")


def in_czech(folder):
    assert command("report", folder, "--lang", "cs").exit_code == 0
    return Page(folder)


@pytest.fixture
def folder(failed_run, tmp_path):
    return shutil.copytree(failed_run, tmp_path / "run")


def test_only_the_page_changes_with_the_language(folder):
    before = {name: (folder / name).read_bytes() for name in (*FOR_PROGRAMS, "report.html")}
    page = in_czech(folder)
    assert all((folder / name).read_bytes() == before[name] for name in FOR_PROGRAMS)
    assert ("html", {"lang": "cs"}) in page.tags
    assert "cesta S-1K si podržela povolující návěst za tohoto stavu: úsek SK obsazen" in page["f1"]
    assert "expect S stop within 2s" in page["f1"]
    for part in ("f1", "coverage", "scenarios", "trains", "stations", "files"):
        assert not re.findall(r" (?:[Tt]he|of|is|and|at|pass|fail|Step) ", page[part])
    assert "Poruchy žádné" in page["f1"]
    command("report", folder, "--lang", "en")
    assert (folder / "report.html").read_bytes() == before["report.html"]


def test_a_name_is_translated_only_if_the_bench_wrote_it(folder):
    assert "V1 throws" in in_czech(folder)["scenarios"]
    events = events_in(folder)
    first(events, "scenario")["suite"] = {}
    assert "V1 se přestavuje" in in_czech(rebuilt(folder, events))["scenarios"]


@pytest.mark.parametrize(
    ("english", "czech"),
    [
        ("V1 jammed, worked", "V1: zadrhnutí v mezipoloze, při obsluze"),
        (
            'S burnt red + "a, b" stuck-0, S-1K then S1-LK2 clear; 1K flicker, idle',
            'S: přepálená žárovka (červená) + "a, b": trvale 0, S-1K a dále S1-LK2 '
            "při povolující návěsti; 1K: kmitá, v klidu",
        ),
    ],
)
def test_the_cases_of_a_campaign_are_named(failed_run, english, czech):
    run, result = Run(failed_run), ScenarioResult(0, english)
    run.heading["command"] = "campaign"
    assert title(run, result) == english
    with speaking("cs"):
        assert title(run, result) == czech
