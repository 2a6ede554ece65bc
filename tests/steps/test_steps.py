import shutil
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bench.steps import CONDITIONS, VERBS, StepError, next_words, parse_step
from tests.support.playing import ONE_POINT, play, station


def parse(text):
    return parse_step(text, station("passing_loop").station)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("expcet V1 minus", "Did you mean expect?"),
        ("expect V11 minus", "Did you mean V1?"),
        ("expect V1.SN 1", "Did you mean V1.S"),
        ("expect V1 minsu", "Did you mean minus?"),
        ("expect V1.SM 2", "not 0 or 1"),
        ("expect V1 minus within 10", "no unit"),
        ("expect V1 minus within", "a time is missing"),
        ("expect V1 minus within 2s for 1s", "two steps"),
        ("expect V1 minus for 0s", "no time"),
        ("expect V1 minus after 5s within 2s", "must be the longer"),
        ("expect screen SK turqoise", "Did you mean turquoise?"),
        ("expect screen S plus", "not something that the screen shows of S"),
        ("expect no alarm V1 cut-thru", "Did you mean cut-through?"),
        ("expect V1 minus and", "is missing"),
        ("operator S-1k SET", "Did you mean S-1K?"),
        ("fault V1 stuk", "Did you mean stuck?"),
        ("fault L1 burnt yellow", "cannot be given yellow"),
        ("occupy S", "not a section"),
        ("set V1.SM 1", "is an output"),
        ("expect no alarm V1K not-moving", "has no alarm not-moving. Did you mean V1?"),
        ("expect no alarm S cut-through for 3s", "the signal S has no alarm cut-through"),
        ("wait 5s please", "not expected here"),
        ("", "a step is missing"),
    ],
)
def test_a_bad_step_says_why(text, said):
    with pytest.raises(StepError) as error:
        parse(text)
    assert said in str(error.value)


def test_steps_as_people_type_them():
    decomposed = unicodedata.normalize("NFD", "expect PřS.ŽS 1")
    steps = ["Operator V1 s–", "EXPECT  V1 Minus within 4,5 s", "expect screen SK gray", decomposed]
    assert play(steps).verdict == "pass"


def test_yellow_is_not_green():
    assert play("expect PřS.ŽS 1 and PřS.ZS 0 for 1s").verdict == "pass"
    assert play("expect PřS.ZS 1 within 1s").verdict == "fail"


def test_a_point_stands_for_its_section():
    assert (
        play("occupy V1\nexpect V1 occupied and V1K occupied and screen V1 red").verdict == "pass"
    )


def test_occupy_all_except():
    steps = "occupy all except SK V1\nexpect TS occupied and SK clear and V1K clear\nvacate all"
    assert play(f"{steps}\nexpect TS clear").verdict == "pass"


def test_names_that_look_like_keywords_or_numbers(tmp_path):
    shutil.copytree(ONE_POINT, tmp_path, dirs_exist_ok=True)
    for file in tmp_path.iterdir():
        text = file.read_text(encoding="utf-8")
        for old, new in (("A", "NO"), ("B", "010"), ("C", "all")):
            for before, after in (" :", "{:", " ,", " ]", "[,", ",,"):
                text = text.replace(before + old + after, before + new + after)
        file.write_text(text, encoding="utf-8")
    steps = (
        "occupy NO all\nexpect NO occupied and 010 clear and all occupied\nexpect no 010 occupied"
    )
    assert play(steps, tmp_path).verdict == "pass"


def test_completion():
    loop = station("passing_loop").station
    assert "NS-" in next_words("operator V1", loop)
    assert "jammed" in next_words("fault V1", loop)
    assert set(next_words("expect V1.SM", loop)) == {"0", "1"}


WORDS = [
    *("no", "not", "and", "or", "within", "after", "for", "all", "except", "at", "km", "to"),
    *("V1", "V1.SM", "S", "SK", "S-1K", "S-", "minus", "stop", "burnt", "red", "stuck", "slow"),
    *("0", "1", "60", "5s", "-1s", "1e400s", "nan", "²", "٣", '""', '"', "\0", "railcar", "speed"),
]


@settings(max_examples=1500)
@given(
    st.sampled_from([*VERBS, *(f"expect {word}" for word in (*CONDITIONS, "no", ""))]),
    st.lists(st.sampled_from(WORDS) | st.text(max_size=4), max_size=7),
)
def test_any_line_is_a_step_or_our_own_error(start, words):
    try:
        assert callable(parse(" ".join([start, *words])).perform)
    except StepError as error:
        assert error.message
