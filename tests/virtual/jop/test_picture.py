"""What the virtual JOP draws, and how its picture reaches a viewer."""

from dataclasses import replace

import numpy as np
import pytest

from bench.base.errors import InputError
from bench.virtual.jop import parse_look
from bench.virtual.jop.font import letter
from tests.virtual.jop.person import ENTER, F1, F2, LETTERS, named
from tests.virtual.yard import bundled

both_looks = pytest.mark.parametrize("look", ["classic", "wide"])


def over_a_second(person, name):
    seen = []
    for _ in range(2):
        person.wait(0.5)
        seen.append(person.colours(name))
    return sorted(seen, key=len)


@pytest.mark.parametrize("cell", [(8, 12), (16, 24)])
def test_no_two_letters_look_alike(cell):
    letters = LETTERS + " →ß"
    assert len({letter(each, cell).tobytes() for each in letters}) == len(letters)


@both_looks
def test_a_section_has_the_published_colours_in_their_order(sit, look):
    person = sit(look)
    assert person.colours("1K") == {"grey"}
    person.route("S", "1K")
    assert (person.colours("1K"), person.colours("S")) == ({"green"}, {"green"})
    person.press(F1, at="Se2")
    person.click("2K")
    person.wait(7)
    assert (person.colours("2K"), person.colours("Se2")) == ({"white"}, {"white"})
    person.occupy("1K")
    assert (person.colours("1K"), person.colours("S")) == ({"red"}, {"grey"})
    person.choose("1K", "ZAV>")
    person.wait(0.1)
    assert person.colours("1K") == {"turquoise"}
    person.unit.set_lost([n for n, wire in person.station.inputs.items() if wire.owner == "1K"])
    person.wait(0.1)
    assert person.colours("1K") == {"violet"}


def test_a_point_shows_its_position_and_only_its_way_is_coloured(sit):
    person = sit()
    x, y = person.jop.place("V2")

    def legs():
        return named(person.jop.pixels[y, x + 8]), named(person.jop.pixels[y + 12, x + 8])

    plus = person.cell("V2").any(2)
    person.occupy("V2K")
    assert legs() == ("red", "grey")
    person.choose("V2", "NS-")
    person.confirm()
    person.wait(2)
    assert person.ground("V2") == "red"
    person.wait(4)
    assert (legs(), person.ground("V2")) == (("grey", "red"), "black")
    assert (person.cell("V2").any(2) != plus).any()


def test_a_dark_signal_is_in_reverse_and_a_call_on_flashes(sit):
    person = sit()
    assert person.ground("L") == "black"
    person.choose("S", "PN>")
    person.confirm()
    person.fail("L", "burnt", "red")
    assert person.ground("L") == "grey"
    assert over_a_second(person, "S") == [set(), {"white"}]


@pytest.mark.parametrize(
    ("defects", "ground"), [((), "grey"), (["keeps-position"], "black")], ids=["sound", "defective"]
)
def test_a_defect_of_the_screen_shows(sit, defects, ground):
    person = sit(defects=defects)
    person.fail("V1", "no-detection")
    assert person.ground("V1") == ground
    assert bool(person.find("Pss : Ztráta dohledu V1")) == (not defects)


def test_lineside_elements_change_colour(sit):
    person = sit(station="junction")
    commands = {"P1": "UZ", "EZ1": "UK", "PSt1": "PST>"}
    assert [person.colours(name) for name in commands] == [{"grey"}] * 3
    derailer = person.cell("Vk1")
    for name, item in ({"Vk1": "S-"} | commands).items():
        person.choose(name, item)
    person.wait(18)
    assert [person.colours(name) for name in commands] == [{"white"}] * 3
    assert (person.cell("Vk1") != derailer).any()


@pytest.mark.parametrize("topology", [True, False])
def test_every_element_has_a_place_that_answers_by_its_name(sit, topology):
    station = bundled("junction")
    if not topology:
        station = replace(bundled("passing_loop"), tracks=(), name="Junction")
        points = {n: replace(p, tip=None, plus=None, minus=None) for n, p in station.points.items()}
        station = replace(station, points=points)
    person = sit(station=station)
    for name, kind in station.kinds.items():
        assert person.colours(name) == {"grey"}, name
        person.press(F2, at=name)
        assert person.open_menu()[0] == f"Jnc {'X1K' if kind == 'diamond' else name}"
        person.click((0, 0))


def test_at_rest_only_the_bars_and_the_clock_change_twice_a_second(sit):
    person = sit()
    copy, updates, bars = person.jop.pixels.copy(), [], []

    def watch(pixels, rects):
        for x, y, width, height in rects:
            copy[y : y + height, x : x + width] = pixels[y : y + height, x : x + width]
        updates.append((person.loop.time(), sum(rect[2] * rect[3] for rect in rects)))
        bars.append(named(pixels[-30, 12]))

    person.wait(0.2)
    person.jop.watch(watch)
    person.wait(3)
    assert np.diff([when for when, _ in updates]) == pytest.approx([0.5] * 5)
    assert max(area for _, area in updates) <= 8 * 8 * 12
    assert sorted(bars[:3]) == ["blue", "green", "red"]
    assert person.find("08:00:04")
    person.route("S", "2K")
    assert (copy == person.jop.pixels).all()


def test_a_kvm_is_lossy_and_late(sit):
    exact, kvm = sit("wide"), sit("wide,jpeg=60,lag=250ms")
    assert kvm.jop.pixels.shape == (1080, 1920, 3)
    assert 0 < abs(kvm.cell("S").astype(int) - exact.cell("S")).mean() < 10
    kvm.click("S")
    kvm.wait(0.2)
    assert kvm.ground("S") == "black"
    kvm.wait(0.1)
    assert named(kvm.cell("S")[2, 13]) == "green"


def test_the_cursor_is_drawn_only_if_asked_for(sit):
    for look, colours in (("classic", {"grey"}), ("cursor", {"grey", "yellow"})):
        person = sit(look)
        person.press(at="1K")
        assert person.colours("1K") == colours


@pytest.mark.parametrize(
    ("look", "message"),
    [
        ("wied", "Did you mean wide?"),
        ("wide,classic", "twice"),
        ("jpeg=0", "from 1 to 100"),
        ("jpeg=²", "from 1 to 100"),
        ("lag=250", "with its unit"),
        ("lag=11s", "up to 10s"),
    ],
)
def test_a_bad_look(look, message):
    with pytest.raises(InputError) as error:
        parse_look(look)
    assert message in str(error.value)


def test_a_frozen_picture_stands_while_the_desk_still_acts(sit):
    person = sit()
    person.jop.fault("frozen")
    before = person.jop.pixels.copy()
    person.route("S", "1K")
    assert (person.jop.pixels == before).all()
    person.jop.fault(None)
    assert person.colours("1K") == {"green"}


def test_covered_violet_and_resized_pictures_come_back(sit):
    person = sit()
    before = person.jop.pixels.copy()
    person.jop.fault("covered")
    person.click("1K")
    assert (person.ground("1K"), person.open_menu()) == ("white", None)
    person.jop.fault("violet")
    assert all(person.colours(name) == {"violet"} for name in person.station.kinds)
    assert person.menu("V1") == []
    person.jop.fault("resized")
    assert person.jop.pixels.shape == (384, 640, 3)
    person.jop.fault(None)
    assert (person.jop.pixels == before).all()


def test_swapped_crossed_and_mirrored_elements(sit):
    person = sit()
    first, second, plus = person.jop.place("1K"), person.jop.place("2K"), person.cell("V1")
    person.occupy("1K")
    for fault, red, titles in (
        ("swap=1K/2K", second, ["Pss 2K", "Pss 1K"]),
        ("crossed=1K/2K", first, ["Pss 2K", "Pss 2K"]),
    ):
        person.jop.fault(fault)
        assert [at for at in (first, second) if named(person.jop.pixels[at[::-1]]) == "red"] == [
            red
        ]
        for at, title in zip((first, second), titles, strict=True):
            person.click(at)
            assert person.open_menu()[0] == title
            person.click((0, 0))
    person.jop.fault("mirrored=V1")
    assert (person.cell("V1") != plus).any()
    person.choose("V1", "S-")
    person.wait(6)
    assert (person.cell("V1") == plus).all()


def test_a_wrong_page(sit):
    person = sit()
    for fault, right_element in (
        (None, True),
        ("wrong-page", False),
        ("wrong-page=function", True),
    ):
        person.jop.fault(fault)
        person.choose("L", "PN>")
        assert bool(person.find("P: Pss L")) == right_element
        assert bool(person.find("přivolávací")) == (fault != "wrong-page=function")
        person.press(ENTER)


@pytest.mark.parametrize("fault", ["froze", "swap=1K", "swap=1K/V1", "crossed=1K/9K", "mirrored=S"])
def test_a_bad_fault(sit, fault):
    with pytest.raises(InputError, match=fault):
        sit().jop.fault(fault)
