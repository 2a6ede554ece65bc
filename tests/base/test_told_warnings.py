"""What loading says is printed in the protocol, so all of it must be in the catalogue."""

import pytest

from bench.base.errors import Problem, suggest
from bench.base.language import speaking
from bench.base.retelling import retold
from field_sim.numerals import doubt_about
from tests.support.warning_texts import warning_texts

NEVER_RECORDED = {
    "X1 has no X1 in X1, so its X1 detection tells the unit nothing",
    "stopped reading after X1 errors",
    "X1route (no name): X1",
}
"""Errors, which the source makes in the same way as warnings."""


def left_of(texts):
    with speaking("cs"):
        return {text for text in texts if retold(text).left}


def test_every_warning_in_the_source_is_told():
    assert left_of(warning_texts()) == NEVER_RECORDED, "mark it in bench/base/phrases/loading.py"


def test_a_new_warning_is_found_however_it_is_made(tmp_path):
    (file := tmp_path / "new.py").write_text(
        """
_REMEDY = "Oil it."

def check(row, source, name, mild):
    message = "only an error"
    row.error(message)
    message = f"{name} {'creaks' if mild else 'squeals'}"
    row.warn(message, _REMEDY)
    row.error("it is bent", warning=mild)
    report = source.warn if mild else source.error
    report(name, "it is loose")
    lacks(row, "a bolt")

def lacks(row, what):
    row.problems.append(Problem(row.file, 1, f"it lacks {what}", "", True))
"""
    )
    expected = {
        "X1 creaks",
        "X1 squeals",
        "Oil it.",
        "it is bent",
        "it is loose",
        "it lacks a bolt",
    }
    assert left_of(warning_texts([file])) == expected


@pytest.mark.parametrize(
    ("message", "remedy"),
    [
        (f"within: {doubt_about('1,200').taken}", doubt_about("1,200").remedy),
        (f"cars item 2.mass: {doubt_about('1,200').taken}", ""),
        ("cut-throug is not a known alarm", suggest("cut-throug", ["cut-through"])),
        ("oil is not a known alarm", suggest("oil", [f"jammed-{n}" for n in "abcdefghjkmnp"])),
        ("sheet routes: column B: route 1: S cannot announce stop at L: it has no output ŽP", ""),
        ("route 1: S cannot announce 40 km/h at L: it has no output ŽP or KŽP", ""),
        ("S is a distant signal, which has no red lamp", ""),
        ("EZ has no P in io.csv, so it cannot show stop", "Add the row for input A and output B."),
        (
            "the file does not show its code page: a word here is "
            "'Věž' in Windows-1250, but 'Věľ' in ISO 8859-2",
            "Save the file as UTF-8 (in Excel: CSV UTF-8, or xlsx). "
            "Or state its code page in station.yaml: `encoding: iso-8859-2`.",
        ),
        (
            "this file is not read: the bench cannot open .pdf files; "
            "it may name elements or routes, so no run can pass",
            "",
        ),
    ],
)
def test_a_warning_with_words_from_elsewhere_is_told(message, remedy):
    assert not left_of([str(Problem("my station/a table.csv", 2, message, remedy, True))])
