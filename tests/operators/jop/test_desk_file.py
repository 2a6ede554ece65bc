"""A desk file as a person may leave it."""

import pytest

from bench.base.errors import InputError
from bench.config.desk import desk_text, load_desk
from tests.support.desks import CLASSIC
from tests.support.playing import station

TEXT = CLASSIC.read_text("utf-8")


def load(tmp_path, data, where="passing_loop"):
    (tmp_path / "desk.yaml").write_bytes(data.encode() if isinstance(data, str) else data)
    return load_desk(tmp_path / "desk.yaml", station(where).station)


def test_it_is_written_as_it_was_read(tmp_path):
    desk = load(tmp_path, TEXT)
    assert load(tmp_path, "".join(desk_text(desk))) == desk


def test_it_reads_the_same_as_notepad_saves_it(tmp_path):
    assert load(tmp_path, TEXT.replace("\n", "\r\n").encode("utf-16")) == load(tmp_path, TEXT)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("cell: 8x12", "cell: 8 by 12", "write it as in 8x12"),
        ("signal_menu: F2", "signal_menu: F22", "F22 is no button, key or pixel"),
        ("  V2:\n", "  V9:\n", "V9 is no element of the station"),
        ("at: 420,102", "at: 4200,102", "lies outside the picture"),
        ("title: Pss V2\n", "title: Pss V1\n", "is also that of V1"),
        ("title: Pss 1K\n", "title: Pss LK3\n", "names LK3, so this is not 1K"),
        ("    cut-through:", "    cut-thru:", "is no kind of alarm"),
        ("via: {}", "via: {S-9K: [V1]}", "is no route"),
        ("plus: [s", "plus: [x", "needs one of `shapes`"),
    ],
)
def test_a_mistake_is_named_with_its_line(tmp_path, old, new, said):
    with pytest.raises(InputError) as caught:
        load(tmp_path, TEXT.replace(old, new, 1))
    problem = caught.value.problems[0]
    assert said in f"{problem.message} {problem.remedy}"
    assert problem.line == TEXT[: TEXT.index(old)].count("\n") + 1


def test_another_stations_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="this is the desk of Passing loop"):
        load(tmp_path, TEXT, "junction")
