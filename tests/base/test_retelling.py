import ast
import random
import re

import pytest

from bench.base.language import recorded_texts, speaking
from bench.base.phrases import copied, loading
from bench.base.product import LEFT_OUT, PROBES, STATES
from bench.base.requirements import REQUIREMENTS
from bench.base.retelling import term, told
from bench.config.scenario import Origin
from bench.suites.campaign import situations
from bench.suites.campaign.faults import every_fault
from bench.suites.campaign.means import campaign_gaps
from bench.suites.coverage import COLUMNS, Coverage
from bench.suites.explore.desk import explore_gaps
from bench.suites.generate.suite import generate
from bench.suites.generate.untested import GAPS_BY_PICTURE, gaps_by_hand, gaps_of
from field_sim.practice import ALARMS
from field_sim.states import states_of
from tests.support.catalogues import ROOT, template_of
from tests.support.defects import BRANCH_LINE, WORKS
from tests.support.playing import station
from tests.support.practices import WAYS, differing
from tests.support.suites import bundled_suite, on_new_units
from tests.support.telling import left_of, left_of_results

STATIONS = ["passing_loop", "junction", BRANCH_LINE, WORKS]


def czech(english, *names):
    with speaking("cs", names):
        return told(english)


@pytest.mark.parametrize(
    ("english", "expected"),
    [
        (
            "S-1K stayed clear with V1 not detected in plus",
            "cesta S-1K si podržela povolující návěst za tohoto stavu: "
            "prvek V1 bez dohledu polohy plus",
        ),
        (
            "V1 was thrown while S-1K was being cancelled. The screen was misleading.",
            "došlo k přestavení prvku V1, zatímco cesta S-1K se rušila. Reliéf byl zavádějící.",
        ),
        (
            "V1 was not thrown: expected V1 minus within 6.5s, "
            "but saw V1 plus, 6.52 s after the last action",
            "prvek V1 se nepřestavuje: očekáváno: prvek V1 v poloze minus do 6,5s; "
            "zjištěno: prvek V1 v poloze plus, 6,52 s po poslední akci",
        ),
        ("S 40/line and 1K occupied for 2s", "S 40/traťová a úsek 1K obsazen po dobu 2s"),
        ("S-1K: 1K occupied", "S-1K: úsek 1K obsazen"),
        (
            "`V1 S-` was refused, and should not have been",
            "povel `V1 S-` byl odmítnut, ačkoli být neměl",
        ),
        (
            "cut-through of V1, V2 and 3 more: the unit has no ZAV",
            "cut-through u V1, V2 a další (3): stavědlo nemá ZAV",
        ),
        (
            "it came true 0.10 to 0.25 s after the last action",
            "splněno 0,10 až 0,25 s po poslední akci",
        ),
    ],
)
def test_a_sentence_is_told_by_its_parts(english, expected):
    assert czech(english) == expected
    assert told(english) == english


@pytest.mark.parametrize("name", ["stop", "red", "1.5", "east and west", "the key", "A. B: {0}"])
def test_a_name_stays_as_it_is(name):
    assert czech(f"{name} was held in reset", name) == f"úsek {name} byl držen v resetu"
    assert czech(f"{name} plus within 2s", name) == f"prvek {name} v poloze plus do 2s"


def test_what_people_wrote_stays_as_it_is():
    assert czech("on the word of Ing. red and white") == "podle tvrzení (Ing. red and white)"
    assert czech("`stop` was accepted, and should not have been").startswith("povel `stop` byl")
    assert czech("open/stop:3: warning: it lists itself in `conflicts`.").startswith(
        "open/stop:3: u"
    )


@pytest.mark.parametrize(
    "english",
    [
        "S-1K never cleared with 1K occupied",
        "S-1K cleared with no section occupied",
        "V1 was thrown while nobody looked",
        "Loss of V1: clear",
        "The road is open, and dark",
        "expect V1 minus within 6s",
    ],
)
def test_an_unknown_sentence_stays_whole(english):
    assert czech(english) == english
    assert czech(f"{english}. The screen was misleading.") == f"{english}. Reliéf byl zavádějící."


def test_no_text_is_too_long_or_too_odd():
    chance = random.Random(1)
    pieces = [
        "V1",
        "and",
        "not",
        "with",
        "for",
        "x,",
        "a:",
        "b.",
        "`",
        '"',
        "\U000f0001",
        "{0}",
        "",
    ]
    odd = [" ".join(chance.choices(pieces, k=size)) for size in (5, 20, 60, 200, 900) * 4]
    for text in (*odd, "not " * 900 + "x", "x. " * 100_000, "." * 3000, ""):
        assert re.findall("[x\U000f0001`]|V1", czech(text)) == re.findall("[x\U000f0001`]|V1", text)


def test_each_kind_of_value_is_one_that_the_catalogue_has():
    texts = recorded_texts("cs")
    kinds = {kind for own in texts.values() for kind in re.findall(r"\{\w+:(\w+)\}", own)}
    assert kinds - {english.partition("|")[0] for english in texts} == {
        "text",
        "any",
        "own",
        "rule",
    }


@pytest.mark.parametrize(
    ("package", "texts"), [("field_sim", copied.FIELD), ("bench", copied.BENCH + loading.COPIED)]
)
def test_a_copied_sentence_is_still_in_its_source(package, texts):
    missing = set(texts)
    words = {text: max(re.findall("[A-Za-z]+", text), key=len) for text in texts}
    for path in sorted((ROOT / package).rglob("*.py"), key=lambda p: "config" not in p.parts):
        source = path.read_text(encoding="utf-8")
        if "phrases" not in path.parts and any(words[text] in source for text in missing):
            literals = (ast.JoinedStr, ast.Constant)
            nodes = (n for n in ast.walk(ast.parse(source)) if isinstance(n, literals))
            missing -= {template_of(n) for n in nodes if isinstance(getattr(n, "value", ""), str)}
    assert not missing


def test_the_requirements_and_the_product_are_told():
    texts = [text for row in REQUIREMENTS.values() for text in row[1:5]]
    texts += [*STATES.values(), *PROBES.values(), *(why for *_, why in LEFT_OUT), *ALARMS]
    assert not left_of(station("passing_loop").station, texts)
    terms = {"state": (*STATES, *situations.STATES), "probe": PROBES, "column": COLUMNS}
    with speaking("cs"):
        assert not [w for kind, words in terms.items() for w in words if term(kind, w) == w]


@pytest.mark.parametrize("where", STATIONS, ids=lambda where: str(where)[-12:])
def test_all_that_is_written_for_a_station_is_told(where):
    own = station(where).station
    tests = [*generate(own), *generate(own, depth="table")]
    [covered] = Coverage([own]).stations()
    texts = [text for test in tests for text in (test.name, test.description)]
    texts += [state for unit in own.kinds for state in states_of(own, unit)]
    texts += [*covered.lines(), *(standing.why for standing in covered.cells.values())]
    texts += [f"Failed entries: {' '.join(cell)}." for cell in covered.cells]
    assert not left_of(own, texts)
    with speaking("cs"):
        assert not {f.kind for f in every_fault(own) if term("fault", f.kind) == f.kind}


def test_every_gap_is_told():
    sound = station(BRANCH_LINE).station
    gaps = [*GAPS_BY_PICTURE, *gaps_by_hand(station("junction").station)]
    for own in (station("junction").station, *(differing(sound, way) for way in WAYS)):
        gaps += [*campaign_gaps(own), *explore_gaps(own)]
        gaps += gaps_of(own, Origin(depth="table", station="", table="", of=1, place=0))
    assert not left_of(sound, map(str, gaps))


@pytest.mark.parametrize(
    ("defect", "name"),
    [
        ("throw-ignored", "V1 throws"),
        ("no-start-alarm", "V1 does not move"),
        ("throw-under-train", "V1 is not thrown under a vehicle"),
        ("no-supervision", "S-1K is never clear with a condition broken"),
        ("throw-while-locked", "S-1K locks points, and excludes rivals"),
        ("speed-not-shown", "S-2K sets, shows its aspects and cancels"),
    ],
)
def test_what_a_defect_brings_about_is_told(defect, name):
    chosen = [scenario for scenario in bundled_suite("passing_loop") if scenario.name == name]
    [result] = on_new_units(chosen, defects=[defect])
    assert result.verdict == "fail"
    assert not left_of_results(station("passing_loop").station, [result])
