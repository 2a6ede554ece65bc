"""report.html in headless Chromium."""

import os
import re
import shutil

import pytest

from bench.reports.page import packing
from tests.reports.browser import chromium
from tests.reports.runs import HOSTILE, SPELLED_OUT, command, events_in, first, rebuilt
from tests.support.tools import need

pytestmark = pytest.mark.skipif(os.name == "nt", reason="Chromium is driven through a POSIX shell")

RED, GREEN, GREY = "rgb(255, 59, 48)", "rgb(37, 208, 76)", "rgb(139, 147, 156)"
OPEN = "document.querySelector('dialog[open] .now')"


@pytest.fixture(scope="module")
def running():
    with chromium(need("chromium")) as browser:
        yield browser


@pytest.fixture
def browser(running):
    yield running
    assert running.errors == []
    assert all(url.startswith(("file:", "about:", "data:")) for url in running.requests)


def replay(browser, folder, fragment):
    browser.open(folder / "report.html", fragment)
    browser.wait_for(OPEN)


def colour(browser, inside, section):
    rail = f"document.querySelector('{inside} .section[data-u=\"{section}\"] .rail')"
    return browser.ask(f"getComputedStyle({rail}).stroke")


def visible(browser, selector):
    found = f"[...document.querySelectorAll('{selector}')]"
    return browser.ask(f"{found}.filter(e => e.checkVisibility()).map(e => e.id)")


def test_the_viewer_speaks_the_language_of_the_page(browser, failed_run, tmp_path):
    folder = shutil.copytree(failed_run, tmp_path / "run")
    command("report", folder, "--lang", "cs")
    replay(browser, folder, "#s1")
    log = browser.text("dialog .log")
    assert "kolejiště: SK obsazeno" in log
    assert "krok 3: occupy SK" in log
    assert "úsek SK obsazen" in log
    assert not re.findall(r"\b(?:the|to|field|screen|fail|green|clear)\b", log)


def test_without_scripts_the_failure_is_drawn_and_the_report_prints(browser, failed_run):
    browser.open(failed_run / "report.html", script=False)
    assert [colour(browser, "#f1", name) for name in ("SK", "1K", "2K")] == [RED, GREEN, GREY]
    assert visible(browser, "a.row") == ["s0", "s1", "s2"]
    assert 4 <= len(re.findall(rb"/Type /Page\b", browser.pdf())) <= 8


def test_the_viewer_opens_at_the_failure_and_the_slider_goes_back(browser, failed_run):
    replay(browser, failed_run, "#s1")
    assert "expect S stop within 2s" in browser.text("dialog .steps .now")
    assert colour(browser, "dialog", "SK") == RED
    words = "document.querySelector('{} .words').textContent.replace(/\\s/g, '')"
    assert browser.ask(words.format("dialog")) == browser.ask(words.format("#f1"))
    seen = []
    for at in range(browser.ask("+document.querySelector('dialog input').max") + 1):
        browser.enter("dialog input", at)
        if (now := colour(browser, "dialog", "SK")) not in seen[-1:]:
            seen.append(now)
    # A new unit has every input at 0, so it starts with all sections occupied.
    assert seen == [RED, GREY, GREEN, RED]


def test_a_train_is_replayed_up_to_the_signal_that_stops_it(browser, failed_run):
    replay(browser, failed_run, "#s2-0")
    head = "document.querySelector('dialog .trains g').transform.baseVal[0].matrix.e"
    left = "document.querySelector('dialog .section[data-u={}] .rail').getBBox().x"
    assert browser.ask(left.format("TS0")) < browser.ask(head) < browser.ask(left.format("TS"))
    browser.click("dialog .steps tr:last-child")
    assert 0 < browser.ask(left.format("SK")) - browser.ask(head) < 5
    assert "Train 1" in browser.ask("document.querySelector('dialog .tachogram').textContent")
    assert browser.text("#viewer-name") == f"3. {SPELLED_OUT}"


def test_a_coverage_cell_opens_the_step_that_checked_it(browser, failed_run):
    browser.open(failed_run / "report.html")
    browser.click(".wires a[href^='#s0-']")
    browser.wait_for(OPEN)
    assert browser.text("#viewer-name") == "1. V1 throws"
    assert "expect V1 minus" in browser.text("dialog .steps .now")


def test_the_filter_hides_scenarios_and_says_that_it_does(browser, failed_run):
    browser.open(failed_run / "report.html")
    browser.enter("#filter input", "THROWS v1")
    assert visible(browser, "a.row, .card") == ["s0"]
    assert "1 of 3 scenarios" in browser.text("#filtered")
    browser.enter("#filter input", "")
    browser.enter("#filter select", "fail")
    assert visible(browser, "a.row, .card") == ["f1", "s1"]


def test_the_log_has_radio_beside_relays_and_its_text_stays_text(
    browser, failed_run, tmp_path, monkeypatch
):
    monkeypatch.setattr(packing, "_BLOCK_BYTES", 1)
    events = events_in(failed_run)
    step = first(events, "step", text="occupy SK")
    radio = {"direction": "from train", "train": 1, "message": 136, "name": "Position report"}
    more = [{"kind": "radio", **radio, "text": HOSTILE}, {"kind": "hazard", "message": HOSTILE}]
    at = events.index(step)
    events[at:at] = [{**event, "t": step["t"]} for event in more]
    replay(browser, rebuilt(tmp_path / "run", events), "#s1")
    table = "[...document.querySelector('dialog .log').rows]"
    rows = [row[1:] for row in browser.ask(f"{table}.map(r => [...r.cells].map(c => c.innerText))")]
    text = SPELLED_OUT.replace("\\x1b", "\\u001b")
    assert ["", f"from train 1: 136 Position report; {text}"] in rows
    assert [f"hazard: {text}", ""] in rows
    assert ["inputs: SK.J = 0", ""] in rows
    assert browser.ask("document.images.length") == 0
