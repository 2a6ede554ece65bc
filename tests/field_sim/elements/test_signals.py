import pytest

from field_sim.aspects import read_aspect
from field_sim.states import states_of
from tests.field_sim.elements.yard import STATION, Yard

UPPER = {"ZP": "line", "ŽP": "stop", "KŽP": "40", "RŽP": "60", "KZP": "80", "RZP": "100"}
LOWER = {"": "line", "Ž2P": "40", "Ž2P PŽP": "60", "Ž2P PZP": "80", "Ž2P PZP PZ2P": "100"}


def test_with_no_outputs_red_and_blue_are_lit_and_proved():
    yard = Yard()
    assert [yard.state(name) for name in ("S", "Se1", "PřS")] == ["stop", "stop", "dark"]
    assert yard.level("S.ČS", "Se1.MS", "S.ZS", "PřS.ZS") == (1, 1, 0, 0)


def test_every_proceed_aspect():
    yard = Yard()
    for upper, ahead in UPPER.items():
        for lower, here in LOWER.items():
            yard.drive(0, "S", f"ČP {upper} {lower}")
            assert yard.elements["S"].aspect == f"{here}/{ahead}"
    assert len(states_of(STATION, "S")) == 6 * 5 + 5


@pytest.mark.parametrize(
    ("signal", "relays", "aspect"),
    [
        ("S", "KBP", "call-on"),
        ("S", "KBP ČP", "call-on"),
        ("S", "BP ČP", "shunt"),
        ("S", "ČP", "dark"),
        ("S", "ZP", "senseless"),
        ("S", "BP", "senseless"),
        ("S", "ČP ZP ŽP", "senseless"),
        ("S", "ČP Ž2P", "senseless"),
        ("S", "ČP ZP PZP", "senseless"),
        ("S", "ČP ZP Ž2P PŽP PZP", "senseless"),
        ("S", "ČP ŽP KŽP", "line/40"),
        ("Se1", "MP BP", "shunt"),
        ("Se1", "BP", "senseless"),
        ("Se1", "MP", "dark"),
        ("PřS", "ŽP", "line/stop"),
        ("PřS", "KŽP", "line/40"),
    ],
)
def test_other_aspects(signal, relays, aspect):
    yard = Yard()
    yard.drive(0, signal, relays)
    assert yard.state(signal) == aspect


def test_a_flashing_lower_lamp_and_a_distant_with_a_lower_lamp_are_senseless():
    assert read_aspect("main", {"green": "steady", "lower-yellow": "slow"}) == "senseless"
    assert read_aspect("distant", {"green": "steady", "lower-yellow": "steady"}) == "senseless"


def test_proving_is_steady_while_a_lamp_flashes():
    yard = Yard()
    yard.drive(1, "S", "ČP Ž2P KŽP")
    assert yard.states["S", "lamps"] == "yellow:slow lower-yellow"
    assert yard.history("S.ŽS") == [(1, 1)]
    assert yard.history("S") == [(1, "40/40")]


@pytest.mark.parametrize(
    ("relays", "fault", "aspect"),
    [
        ("ČP ZP Ž2P", "burnt lower-yellow", "line/line"),
        ("ČP ZP Ž2P", "burnt green", "senseless"),
        ("ČP ZP Ž2P PZP PZ2P", "burnt green-bar", "80/line"),
        ("", "burnt red", "dark"),
        ("", "stuck-on green", "senseless"),
        ("ČP KŽP", "stuck-on yellow", "line/stop"),
        ("ČP KZP", "stuck-flasher", "line/line"),
    ],
)
def test_the_aspect_is_read_from_the_lamps_really_lit(relays, fault, aspect):
    yard = Yard()
    yard.drive(0, "S", relays)
    kind, *args = fault.split()
    yard.fault(1, "S", kind, tuple(args))
    assert yard.state("S") == aspect


def test_a_burnt_lamp_stays_dark_even_if_stuck_on():
    yard = Yard()
    yard.fault(1, "S", "stuck-on", ("green",))
    yard.fault(2, "S", "burnt", ("green",))
    assert yard.history("S.ZS") == [(1, 1), (2, 0)]
    assert yard.state("S") == "stop"


def test_a_short_proves_without_light_until_its_fuse_blows_for_good():
    yard = Yard()
    yard.fault(0, "S", "short", ("green",))
    yard.drive(1, "S", "ČP ZP")
    yard.drive(2, "S", "ČP")
    yard.drive(3, "S", "ČP ZP")
    yard.repair(4, "S")
    assert yard.history("S.ZS") == [(1, 1), (1.2, 0), (4, 1)]
    assert yard.history("S") == [(1, "dark"), (4, "line/line")]


def test_a_fuse_survives_a_pulse_shorter_than_its_time():
    yard = Yard()
    yard.fault(0, "S", "short", ("green", "2s"))
    for start, end in ((1, 2), (5, 9)):
        yard.drive(start, "S", "ZP")
        yard.drive(end, "S")
    assert yard.history("S.ZS") == [(1, 1), (2, 0), (5, 1), (7, 0)]


def test_relays_that_have_had_faults_still_act_together():
    yard = Yard()
    for wire in ("Se1.MP", "Se1.BP"):
        yard.fault(0, wire, "stuck-0")
    yard.repair(1, "Se1")
    yard.drive(2, "Se1", "MP BP")
    assert yard.history("Se1") == [(2, "shunt")]
