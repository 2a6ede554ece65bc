"""protocol.pdf, as another program reads it."""

import dataclasses
import json
import re
import shutil
import zipfile
from importlib import metadata
from pathlib import Path

import pytest
from pypdf import PdfReader

from bench.config.protocol import read_details
from bench.reports.protocol.meanings import meanings
from field_sim.practice import Practice
from tests.reports.runs import command, files_in, make_run, protocol_of
from tests.support.stations import altered_loop
from tests.support.tools import need_typst

MARKUP = '#panic("x") *a* _b_ $c$ `d` <e> @f ]) \\n // = -- "q" ~'


@pytest.fixture
def run(failed_run, tmp_path):
    return Path(shutil.copytree(failed_run, tmp_path / "run"))


def test_it_is_pdf_a_and_has_the_nonconformity_and_blank_lines(run):
    pages = protocol_of(run)
    text = " ".join(pages)
    assert re.search(r"1\. SAFETY .* Against route-supervised: .* Scenario no\. 2\.", text)
    assert "Document number Organisation Place Unit's serial number Software version" in pages[0]
    assert all("FAIL · on the virtual unit · record" in page for page in pages)
    reader = PdfReader(run / "protocol.pdf")
    xmp = reader.root_object["/Metadata"].get_data().decode()
    assert re.search(r"pdfaid:part\W+2", xmp) and reader.root_object["/OutputIntents"]
    assert "number:\n" in (run / "protocol.yaml").read_text(encoding="utf-8")


def test_users_text_stays_text_in_both_languages(run, tmp_path):
    keys = ("number", "organisation", "place", "serial", "software", "revision")
    details = {key: f"{key[:3]}{MARKUP}" for key in (*keys, "remarks", "conclusion")}
    details["signatures"] = [{"role": "漢😀\x1b", "name": f"nam{MARKUP}", "date": "1. 2. 2026"}]
    (tmp_path / "p.yaml").write_text(
        json.dumps({"format": 1, **details}, ensure_ascii=False), "utf-8"
    )
    for language in ("en", "cs"):
        pages = protocol_of(run, "--details", tmp_path / "p.yaml", "--lang", language)
        text = "".join(pages).replace(" ", "")
        for key in (*keys, "remarks", "conclusion", "name"):
            assert f"{key[:3]}{MARKUP}".replace(" ", "") in text
        assert "[U+6F22][U+1F600]\\x1b" in text
        assert '<imgsrc=xonerror="document.title=1">&amp;\\x1b[31m\\u202e' in text
    assert "NEVYHOVUJE" in pages[0] and "Neshody" in pages[0]


def test_files_for_programs_do_not_change_with_the_language(run, monkeypatch):
    before = files_in(run)
    monkeypatch.setenv("LANGUAGE", "cs")
    assert command("report", run).exit_code == 0
    changed = {path.name for path, data in files_in(run).items() if data != before[path]}
    assert changed == {"report.html", "SHA256SUMS"}


def test_the_annex_has_every_step(run):
    text = " ".join(protocol_of(run, "--annex", name="annex.pdf"))
    assert re.search(
        r"1\. V1 throws .* 2\. \S+ expect V1 minus within 6s ✓ 4\.\d\d to 4\.\d\d s", text
    )
    assert "expect S stop within 2s" in text


def test_timers_are_measured_and_entries_are_marked(tmp_path):
    """The unit's own station has other times than the approved one, and its S-1K lacks 1K."""
    own = "practice: {cancel_clear: 7s, cancel_train: 200s, call_on: 40s, throw_limit: 8s}"
    unit = altered_loop(tmp_path / "unit", ("SK V2K 1K,,,L-1K", "SK V2K,,,L-1K"), own)
    clear = ["operator S-2K SET", "expect S proceed within 16s as route-sets S-2K"]
    scenarios = {
        "short": [*clear, "operator S-2K RC", "wait 9s"],
        "long": [*clear, "occupy TS", "wait 2s", "operator S RC", "wait 205s"],
        "call-on": ["operator S PN", "wait 45s"],
        "occupied": ["occupy 1K", "wait 2s", "operator S-1K SET", "wait 9s"],
    }
    text = " ".join(protocol_of(make_run(tmp_path / "s", scenarios, "--unit-station", unit)))
    for name, approved, true, flag in (
        ("cancel_clear", 5, 7, "!"),
        ("cancel_train", 180, 200, "!"),
        ("call_on", 60, 40, ""),
    ):
        found = re.search(rf"{name} {approved} s \(default\) (!?) ?([\d.]+) to ([\d.]+) s", text)
        assert found[1] == flag and true - 0.4 < float(found[2]) <= true + 0.05
        assert true - 0.05 <= float(found[3]) < true + 0.4
    assert "cancel_shunt 60 s (default) not measured" in text
    assert re.search(r"S-1K \(?train.* SK \? V2K \? 1K ✗ ?4", text)
    assert re.search(r"\(route-sets\) function – 1/2 –", text)


def test_a_run_stored_by_the_release_gives_a_protocol(tmp_path):
    with zipfile.ZipFile(Path(__file__).parents[1] / "data" / "format_1.zip") as archive:
        archive.extractall(tmp_path)
    text = " ".join(protocol_of(tmp_path / "run", "--lang", "cs"))
    assert "NEVYHOVUJE" in text and "Závěrová tabulka" in text


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("format: 1\nsofware: 2\n", "p.yaml:2: error"),
        ("format: 2\n", "newer"),
        ("format: 1\nremarks: Fault #3 stands\n", "p.yaml:2: error: what follows #"),
        ("format: 1\nnumber: #41\n", "p.yaml:2: error: what follows #"),
        ("format: 1\nsignatures: me\n", "p.yaml:2: error"),
    ],
)
def test_faulty_details_are_refused_and_nothing_is_lost(run, tmp_path, text, said):
    (tmp_path / "p.yaml").write_text(text)
    before = files_in(run)
    result = command("report", run, "--pdf", "--details", tmp_path / "p.yaml")
    assert (result.exit_code, said in result.output, files_in(run)) == (2, True, before)


def test_without_the_extra_it_says_what_to_install(run, monkeypatch):
    def missing(name):
        raise metadata.PackageNotFoundError(name)

    monkeypatch.setattr(metadata, "version", missing)
    result = command("report", run, "--pdf")
    assert (result.exit_code, "k2002-bench[pdf]" in result.output) == (2, True)


def test_every_setting_has_its_meaning():
    assert meanings().keys() == {f.name for f in dataclasses.fields(Practice)} | {"relay_delay"}


def test_a_hash_sign_that_cuts_nothing_is_taken(tmp_path):
    lines = ["format: 1", "# mine #1", 'place: "Hall #2"', "serial: 7   # on the plate"]
    lines += ["remarks: |", "  Fault #3 stands", "number:   # later"]
    (tmp_path / "p.yaml").write_text("\n".join(lines))
    own = read_details(tmp_path / "p.yaml")
    assert (own.place, own.serial, own.remarks) == ("Hall #2", "7", "Fault #3 stands")


def test_a_timer_that_is_stated_at_its_usual_value_is_not_called_assumed(tmp_path):
    altered_loop(tmp_path / "station", more="practice: {cancel_train: 3min}")
    run = make_run(tmp_path / "s", {"a": ["expect V1 plus"]}, station="../station")
    text = " ".join(protocol_of(run))
    assert "cancel_train 3min stated" in text and "cancel_train 180 s not measured" in text
    assert "cancel_shunt 1min assumed" in text


def test_a_protocol_that_was_made_read_only_is_kept(run):
    need_typst()
    (run / "protocol.pdf").write_bytes(b"signed")
    (run / "protocol.pdf").chmod(0o444)
    assert "protocol.while-open-1.pdf" in command("report", run, "--pdf").output
    assert (run / "protocol.pdf").read_bytes() == b"signed"
