import contextlib
from typing import Literal

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from pydantic import Field

from bench.base.errors import InputError
from bench.config import yaml_tree
from bench.config.quantities import (
    Duration,
    Flag,
    Number,
    Settings,
    Whole,
    format_duration,
    parse_whole,
)
from bench.config.yamlfile import read_yaml
from field_sim.numerals import parse_duration, parse_number


@pytest.fixture(params=[yaml_tree._Parser, yaml.BaseLoader], ids=["installed", "pure-python"])
def read(request, tmp_path, monkeypatch):
    monkeypatch.setattr(yaml_tree, "_Parser", request.param)

    def read(content):
        path = tmp_path / "f.yaml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_yaml(path)

    return read


def refused(action, *arguments, **options):
    with pytest.raises(InputError) as caught:
        action(*arguments, **options)
    return [(p.line, f"{p.message}. {p.remedy}") for p in caught.value.problems]


def test_names_stay_text(read):
    document = read("on: [010, NO, 1:30, 8E1, 08, 'null']\nnull: ~\n1:\n")
    assert document.data == {
        "on": ["010", "NO", "1:30", "8E1", "08", "null"],
        "null": None,
        "1": None,
    }


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1250", "iso8859-2",
     "cp852", "mac-latin2"],
)  # fmt: skip
def test_every_encoding_reads_alike(read, encoding):
    text = "name: Žďár\r\nsignals:\r\n  PřS: [ŽS, ZS, ČS]\r\n"
    document = read(text.encode(encoding))
    assert document.data == {"name": "Žďár", "signals": {"PřS": ["ŽS", "ZS", "ČS"]}}
    assert document.line("signals", "PřS", 1, "absent") == 3


@pytest.mark.parametrize("text", ["a: © Acme® – „Přerov“", "a: Gerät Žst"])
def test_windows_1250_is_not_taken_for_another_code_page(read, text):
    assert read(text.encode("cp1250")).data == {"a": text[3:]}


def test_pasted_text(read):
    assert read("a:\xa0Z\u030cS\u200b").data == {"a": "ŽS"}


def test_aliases_and_merges(read):
    document = read("a: &a {x: 1, y: 2}\nb: {y: 3, <<: *a}\nc: *a\n...\n---\n")
    assert document.data["b"] == {"x": "1", "y": "3"} and document.data["c"] == document.data["a"]


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]\n" for n in range(1, 36))
CHAIN = "a0: &a0 [x]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}]\n" for n in range(1, 99))


@pytest.mark.parametrize(
    ("content", "line", "words"),
    [
        ("a: 1\nb: 2\na: 3", 3, "'a' is given twice, first on line 1"),
        ("Ž: 1\nZ\u030c: 2", 2, "given twice"),
        ("a:\n\tb: 1", 2, "tab"),
        ("a: [1, 2\nb: 3", 1, "bracket"),
        ("a: 1\nb: 'x\n\nc: 2", 2, "quotes"),
        ("a: 1\n---\nb: 2", 3, "second document"),
        ("a: !!python/object:os.getcwd []", 1, "tag"),
        ("a: &a [*a]", 1, "no finished &a"),
        ("[a]: 1", 1, "key must be a name"),
        ("a: 1\nb: \x07", 2, "U+0007"),
        ("[" * 100_000, 1, "nested more than 40"),
        (CHAIN, 40, "nested more than 40"),
        (BOMB, 17, "aliases expanded"),
        (b"a: \x8eS\nb: \xaeP", 2, "no one code page"),
        ("a: ŽS\n".encode() + "b: ČS".encode("cp1250"), 1, "mixes encodings"),
        (b"\x89PNG\0\0\0\0\1\2\3", None, "not a text file"),
        (b"#" * (8 * 2**20 + 1), None, "larger than 8 MB"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals(read, content, line, words):
    [(at, message)] = refused(read, content)
    assert at == line and words in message


def test_missing_file_and_folder(tmp_path):
    assert "no such file" in refused(read_yaml, tmp_path / "x")[0][1]
    assert "folder" in refused(read_yaml, tmp_path)[0][1]


@pytest.mark.parametrize(
    ("text", "words"),
    [("", "empty"), ("a: 1", "format: 1"), ("format: 2", "newer"), ("format: x", "whole number")],
)
def test_format(read, text, words):
    assert read("format: 1").check_format() == 1
    assert words in refused(read(text).check_format)[0][1]


class Point(Settings):
    speed: Whole = Field(gt=0)
    time: Duration = 1.0
    kind: Literal["point", "derailer"] = "point"
    used: Flag = True


class File(Settings):
    name: str
    points: dict[str, Point | Number] = Field(default_factory=dict)


def test_all_problems_come_at_once_in_plain_words(read):
    text = "nam: x\npoints:\n  A: {speed: x}\n  B: {speed: 0, tim: 1s}\n  C: {kind: pont}\n  D: [1]"
    assert refused(read(text).validate, File) == [
        (1, "unknown key 'nam'. Did you mean name?"),
        (3, "points.A.speed: 'x' is not a number. "),
        (4, "points.B.speed must be more than 0. "),
        (4, "unknown key 'tim' in points.B. Did you mean time?"),
        (5, "points.C has no 'speed'. Add it."),
        (5, "points.C.kind cannot be 'pont'. Did you mean point?"),
        (6, "points.D: a number is needed here. "),
    ]


def test_a_part_is_validated(read):
    document = read("a:\n  b: {speed: 40, time: 1.5 s, used: Ne, more: 1}")
    point = document.validate(Point, ("a", "b"), without=["more"])
    assert point == Point(speed=40, time=1.5, used=False)


@pytest.mark.parametrize(
    ("text", "seconds"),
    [("200ms", 0.2), ("4 s", 4), ("1,5s", 1.5), ("3MIN", 180), ("2h", 7200), ("0", 0)],
)
def test_durations(text, seconds):
    assert parse_duration(text) == seconds == parse_duration(format_duration(seconds))


@pytest.mark.parametrize("text", ["4", "", "s", "-1s", "nans", "1e999s", "4m", "1,2,3s", "1_0s"])
def test_what_is_no_duration(text):
    with pytest.raises(ValueError, match="time"):
        parse_duration(text)


def test_numbers():
    assert [parse_number(text) for text in ("1,5", "−2", "26\xa0646,5")] == [1.5, -2, 26646.5]
    assert [parse_whole(text) for text in ("010", "22,0", "1 200")] == [10, 22, 1200]
    for text in ("nan", "inf", "1,5", "1,000", "٣", "1 2"):
        with pytest.raises(ValueError, match=text):
            parse_whole(text)


PIECES = [*"[]{},:-?&*!|>'\"#\\\n\t %", "a", "<<", ": ", "- ", "&a ", "*a", "---", "\\U", "\\ud800"]
PIECES += ["name", "points", "speed", "format", "1", "\n  ", "Ž", "\x85", "%YAML 1.1\n"]


@given(st.lists(st.sampled_from(PIECES), max_size=25).map("".join) | st.binary(max_size=40))
def test_only_our_own_errors_come_out(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "fuzz.yaml"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    try:
        document = read_yaml(path)
        with contextlib.suppress(InputError):
            document.check_format()
        assert isinstance(document.validate(File).name, str)
    except InputError as error:
        assert error.problems and all(problem.file == str(path) for problem in error.problems)
