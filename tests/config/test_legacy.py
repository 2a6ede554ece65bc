from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

from bench.cli.main import cli
from bench.config.legacy import check_legacy
from bench.config.station import load_station

SAMPLE = Path(__file__).parents[1] / "data" / "legacy" / "one_point.ini"
TEXT = SAMPLE.read_text(encoding="utf-8")
LOOP = """
T   KU 1000 END  S    -  -
S   N  1800 T    SK   -  -
SK  KU 1800 S    P1   -  -
P1  P  1900 SK   2V   -  -
2V  VU 2000 P1   V2   -  -
V2  V  2010 2V   1K   -  2K
1K  KU 2060 V2   V1   -  -
2K  KU 2060 -    -    V2 Vk1
Vk1 VK 2600 -    -    2K V1
V1  V  2660 Vk1  -    1K LK
LK  KU 2720 V1   END  -  -
"""


def loop(sign=1):
    blocks = []
    for number, row in enumerate(LOOP.strip().splitlines(), 1):
        name, kind, position, *ports = row.replace("-", "EMPTY").split()
        blocks.append(f"[{name}]\nnazev={name}\ntyp={kind}\ncislo={number}")
        blocks.append(f"poloha={int(position) if sign > 0 else 5000 - int(position)}")
        blocks += [f"p{n}={port}" for n, port in enumerate(ports, 1)]
        blocks += ["prestav=EP600\nzak_pol=M\nrychlost=50"] if kind == "V" else []
    return "\n".join(blocks)


def saved(folder, text, encoding="utf-8"):
    (path := folder / "old.ini").write_bytes(text.encode(encoding))
    return path


def convert(*arguments):
    return CliRunner().invoke(cli, ["convert", *map(str, arguments)])


def test_the_published_block():
    data, problems = check_legacy(SAMPLE)
    assert problems == [] and data["units"][1] == {
        "name": "V1", "kind": "point", "number": 1, "position": 26646,
        "p1": "mK", "p2": "1K", "p3": "EMPTY", "p4": "2K",
        "machine": "EPR", "home": "plus", "speed": 40,
    }  # fmt: skip


@pytest.mark.parametrize("encoding", ["cp1250", "utf-16", "utf-8-sig"])
def test_as_windows_saves_it(tmp_path, encoding):
    text = TEXT.replace("mK", "Žďár")
    clean = check_legacy(saved(tmp_path, text))
    text = "; remark\n" + text.replace("typ=V", " TYP = v ; point").replace("END", "End")
    assert check_legacy(saved(tmp_path, text.replace("\n", "\r\n"), encoding)) == clean


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("p4=2K", "p4=2KK", 19, "V1: p4 names 2KK, and there is no such unit. Did you mean 2K?"),
        ("p1=END\np2=V1", "p1=V1\np2=END", 16, "V1: p1 names mK, but mK does not name V1 back"),
        ("p4=2K", "p4=EMPTY", 16, "V1: a point has 1 link on one side and 2"),
        ("p1=END", "p1=EMPTY", 6, "mK: a section has 1 link"),
        ("zak_pol=P\n", "", 11, "V1: no value is given for zak_pol"),
        ("zak_pol=P", "zak_pol=X", 21, "V1: zak_pol cannot be 'X'"),
        ("typ=V", "typ=W", 13, "V1: typ cannot be 'W'"),
        ("cislo=3", "cislo=1000", 37, "2K: cislo: 1000 is outside 1 to 999"),
        ("poloha=26400", "poloha=26,400", 5, "mK: poloha: '26,400' could be kilometres"),
        ("poloha=26400", "poloha=26650", 15, "V1: poloha 26646 follows 26650 of mK"),
        ("nazev=2K", "nazev=1K", 35, "1K: the name is used twice"),
        ("typ=V", "typ=V\ntyp=N", 14, "V1: typ is given twice"),
        ("[mK]", "mK", 1, "neither a [block] nor"),
    ],
)
def test_the_unit_at_fault_is_named(tmp_path, old, new, line, words):
    path = saved(tmp_path, TEXT.replace(old, new))
    assert any(p.line == line and not p.warning and words in str(p) for p in check_legacy(path)[1])
    assert convert(path, tmp_path / "new").exit_code == 2 and not (tmp_path / "new").exists()


def test_the_sample_converts_and_says_what_is_missing(tmp_path):
    result = convert(SAMPLE, tmp_path / "new")
    assert result.exit_code == 0 and "every number is a placeholder" in result.stdout
    assert "100 m: 1K, 2K" in result.stdout
    station = load_station(tmp_path / "new").station
    point = station.points["V1"]
    assert (point.tip, point.plus, point.minus, point.speed) == ("mK", "1K", "2K", 40)
    assert [station.sections[name].length for name in ("mK", point.section)] == [246, 54]


@pytest.mark.parametrize("sign", [1, -1])
def test_a_loop_with_every_type_converts(tmp_path, sign):
    result = convert(saved(tmp_path, loop(sign)), "--out", tmp_path / "new")
    assert (result.exit_code, result.stderr) == (0, "")
    station = load_station(tmp_path / "new").station
    assert {p.name: (p.section, p.tip, p.plus, p.minus) for p in station.points.values()} == {
        "V2": ("2V", "SK", "1K", "2K"),
        "V1": ("V1K", "LK", "1K", "2K"),
        "Vk1": ("2K", None, None, None),
    }
    lengths = {name: section.length for name, section in station.sections.items()}
    assert lengths == {"T": 800, "SK": 200, "2V": 60, "1K": 600, "2K": 600, "V1K": 60, "LK": 100}
    assert station.sections["SK"].start == (1800 if sign > 0 else 3000)
    assert station.tracks[0] == ("END", "T", "SK")[::sign]
    assert station.crossings["P1"].sections == ("SK",) and station.points["V1"].home == "minus"
    path = tmp_path / "new" / "station.yaml"
    path.write_text(path.read_text("utf-8").replace("# S:", "S:", 1), "utf-8")
    signal = load_station(tmp_path / "new").station.signals["S"]
    assert (signal.from_section, signal.to_section) == ("T", "SK") and not station.signals


def test_nothing_is_overwritten(tmp_path):
    (mine := tmp_path / "station.yaml").write_text("mine")
    for target in (tmp_path, mine, mine / "below"):
        assert convert(SAMPLE, target).exit_code == 2
    assert mine.read_text() == "mine" and list(tmp_path.iterdir()) == [mine]


VALUES = ["", "END", "EMPTY", "V1", "1K", "T", "V", "VU", "KU", "N", "1e99", "-1", "[", "a: b"]


@given(st.lists(st.tuples(st.integers(0, 200), st.sampled_from(VALUES)), max_size=3), st.text())
def test_only_our_own_errors_come_out(tmp_path_factory, edits, noise):
    lines = loop().splitlines()
    for at, value in edits:
        key, equals, _ = lines[at % len(lines)].partition("=")
        lines[at % len(lines)] = key + equals + value
    folder = tmp_path_factory.mktemp("fuzz")
    assert convert(saved(folder, "\n".join(lines)), folder / "new").exit_code in (0, 2)
    assert check_legacy(saved(folder, noise))[1]
