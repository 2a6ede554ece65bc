"""The diagram and the tables, as characters."""

import dataclasses

from bench.console.status import Status
from bench.console.ui.picture import COLOURS, Picture
from bench.console.ui.tables import draw_wires
from bench.console.ui.track import draw_track
from bench.diagram import diagram_of
from bench.steps.conditions import SCREEN_ITEMS


def draw(user, status=None, truth=False):
    return draw_track(user.station, diagram_of(user.station), status or user.status, truth=truth)


def styles(picture, unit):
    return {span.style for row in picture.rows.values() for span in row if span.unit == unit}


def test_no_state_depends_on_colour_alone(typist):
    user = typist("junction")
    for name, kind in user.station.kinds.items():
        if name not in ("1K", "V3K", "V3", "Vk1", "1S", "L1", "P1", "EZ1", "PSt1"):
            continue
        item, values = next(iter(SCREEN_ITEMS[kind].items()))
        screens = ({**user.status.screen, name: {item: value}} for value in values)
        texts = {draw(user, dataclasses.replace(user.status, screen=s)).text() for s in screens}
        assert len(texts) == len(values), name


def test_a_route_is_green_on_its_own_legs_and_red_under_a_train(typist):
    user = typist()
    user.do("operator S-2K SET", "expect S proceed", "step 1s")
    picture = draw(user)
    assert COLOURS["green"] in styles(picture, "2K") and COLOURS["green"] in styles(picture, "SK")
    assert COLOURS["green"] not in styles(picture, "1K")
    assert COLOURS["dim"] in styles(picture, "V2K")
    assert all(part in picture.text() for part in ("V2-", "V1+", "S▶", "ŽŽ", "S1▷"))
    user.do("train 7 regional on TS speed 40", "expect SK occupied within 2min", "step 1s")
    assert COLOURS["red"] in styles(draw(user), "SK")
    assert "7►" in draw(user).text() and "S▷" in draw(user).text()


def test_the_field_and_the_screen_are_told_apart(typist):
    user = typist()
    user.do("fault 1K stuck-clear", "occupy 1K", "step 2s")
    assert "━" not in draw(user).text() and "━" in draw(user, truth=True).text()
    assert "1K≠F" in draw(user).text()


def test_nothing_is_drawn_clear_before_it_is_known(typist):
    picture = draw(typist(), Status())
    assert "??" in picture.text() and "──" not in picture.text() and "▷" not in picture.text()


def test_a_changed_wire_is_lit_for_a_while(typist):
    user = typist()

    def row():
        return draw_wires(user.station, user.status, "in V1.KP", 80).text().splitlines()[1].split()

    assert row() == ["1", "V1", "KP", "1"]
    user.do("set V1.KP 0")
    assert row() == ["1", "V1", "KP", "0", "*", "stuck-0"]
    user.do("step 4s")
    assert row() == ["1", "V1", "KP", "0", "stuck-0"]


def test_a_name_cannot_control_the_terminal():
    picture = Picture()
    picture.put(0, 0, "\x1b[2J[red]")
    assert picture.text() == "\\x1b[2J[red]"
