"""Working the virtual JOP: routes, menus, risky commands and messages."""

import pickle
from dataclasses import replace

import pytest

from tests.virtual.jop.person import ENTER, ESCAPE, F1, F2, MIDDLE, RIGHT, named
from tests.virtual.yard import bundled, with_practice

both_looks = pytest.mark.parametrize("look", ["classic", "wide"])


def throws(person, point):
    return [item for item in person.menu(point) if item[-1] in "+-"]


def lies(person, point):
    return person.field.states[point, "state"]


def test_the_buttons_on_a_signal(sit):
    person = sit()
    person.click("S")
    assert named_ground(person, "S") == "green"
    person.click("S", RIGHT)
    assert named_ground(person, "S") == "black"
    person.click("Se1", MIDDLE)
    assert (named_ground(person, "Se1"), person.open_menu()) == ("white", None)
    person.click("Se1", MIDDLE)
    assert person.open_menu() == ("Pss Se1", ["PC>"])
    person.press(ESCAPE)
    person.click("Se1")
    assert person.open_menu()[0] == "Pss Se1"


def named_ground(person, signal):
    return named(person.cell(signal)[0, 0])


def test_in_the_wide_look_only_keys_do_what_the_middle_button_does(sit):
    person = sit("wide")
    person.click("Se1", MIDDLE)
    assert named_ground(person, "Se1") == "black"
    person.press(F1)
    assert named_ground(person, "Se1") == "white"
    person.press(F2)
    assert person.open_menu()[0] == "Pss Se1"


@pytest.mark.parametrize(("via", "position"), [(None, "plus"), ("2K", "minus")])
def test_a_via_point_picks_the_variant(sit, via, position):
    station = bundled("passing_loop")
    routes = {
        track: replace(
            station.routes[f"S-{track}"],
            name=track,
            to="V1K",
            sections=("SK", "V2K", track, "V1K"),
            conflicts=(),
        )
        for track in ("1K", "2K")
    }
    person = sit(station=with_practice(replace(station, routes=routes), routes_by="ends"))
    person.click("S")
    if via:
        person.click(via, MIDDLE)
    person.click("V1K")
    person.wait(6)
    assert (lies(person, "V2"), person.colours("SK")) == (position, {"green"})


@both_looks
def test_a_menu_lists_only_what_is_possible(sit, look):
    person = sit(look)
    assert throws(person, "V1") == ["S-"]
    person.choose("V1", "S-")
    person.wait(6)
    assert (lies(person, "V1"), throws(person, "V1")) == ("minus", ["S+"])
    person.occupy("V1K")
    assert throws(person, "V1") == ["NS+"]
    assert person.menu("S") == ["VC>", "PN>"]
    person.route("S", "1K")
    assert (throws(person, "V2"), person.menu("S")) == ([], ["STUJ", "RC"])
    person.choose("S", "STUJ")
    person.wait(1)
    assert person.menu("S") == ["DN", "RC", "PN>"]


def test_a_dry_run_leaves_the_unit_as_it_was(sit):
    person = sit(station="junction")
    person.route("1S", "3K")

    def state():
        return pickle.dumps(person.unit.logic)

    before = state()
    for name in ("1S", "2S", "3K", "4K", "V3", "V8", "P1", "EZ1", "PSt1"):
        assert person.menu(name)
    assert state() == before


def test_defects_show_through_the_menus(sit):
    person = sit(defects=["throw-while-locked", "stored-throw", "no-emergency-release"])
    person.route("S", "1K")
    person.occupy("V1K")
    assert (throws(person, "V2"), throws(person, "V1")) == (["S-"], ["S-", "NS-"])
    assert "NUZ>" not in person.menu("1K")


def test_practice_shows_through_the_menus(sit):
    practice = {"commands": ("S+", "S-", "NUZ"), "cancel_on": "route", "routes_by": "name"}
    person = sit(station=with_practice(bundled("passing_loop"), **practice))
    person.route("S", "1K")
    assert (person.menu("1K"), person.menu("V1"), person.menu("S")) == (["NUZ>"], ["S-"], ["RC"])
    person.choose("S", "RC")
    person.wait(6)
    assert person.colours("1K") == {"grey"}


@both_looks
def test_a_risky_command_waits_for_its_own_confirmation(sit, look):
    person = sit(look)
    person.occupy("V1K")
    person.choose("V1", "NS-")
    assert all(map(person.find, ("Pss V1", "minus", "Úsek není volný")))
    person.press(*(b"asdf" if look == "wide" else b"asdg"), ENTER, ESCAPE)
    person.wait(6)
    assert (lies(person, "V1"), person.find("minus")) == ("plus", None)
    person.choose("V1", "NS-")
    person.confirm()
    person.wait(6)
    assert lies(person, "V1") == "minus"


def test_a_page_lapses_after_two_minutes(sit):
    person = sit()
    person.choose("S", "PN>")
    person.loop.advance(119.5)
    assert person.find("Pss S")
    person.loop.advance(1.1)
    assert not person.find("Pss S")


def test_nuz_has_two_stages(sit):
    person = sit()
    person.route("S", "1K")
    assert person.menu("office") == []
    person.choose("1K", "NUZ>")
    person.loop.advance(200)
    phases = []
    for _ in range(2):
        person.wait(0.5)
        phases.append(person.colours("1K"))
    assert sorted(phases, key=len) == [set(), {"green"}]
    person.choose("office", "NUZ>")
    assert person.find("Pss 1K")
    person.confirm()
    person.wait(3)
    person.loop.advance(176)
    assert person.colours("SK") == {"turquoise"}
    person.loop.advance(2)
    for _ in range(2):
        person.wait(0.5)
        assert person.colours("1K") == {"grey"}


def test_messages_wait_and_hold_the_keyboard(sit):
    person = sit()
    person.fail("V1", "no-detection")
    person.fail("V2", "no-detection")
    person.route("S", "1K")
    assert all(map(person.find, ("Pss : Ztráta dohledu V1", "Pss : Ztráta dohledu V2", "+1")))
    person.press(F2, ENTER, at="1K")
    assert person.find("Pss : Nelze postavit cestu S - 1K")
    assert (person.find("dohledu"), person.find("+1"), person.open_menu()) == (None, None, None)
    person.press(ENTER)
    person.wait(2)
    assert not person.find("Pss :")
    person.press(F2)
    assert person.open_menu()[0] == "Pss 1K"
