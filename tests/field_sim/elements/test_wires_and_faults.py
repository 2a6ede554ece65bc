import pytest

from field_sim.changes import FieldError, State
from field_sim.faults import faults_of, read_fault
from tests.field_sim.elements.yard import STATION, Yard, make_station


def test_a_new_field_has_every_input_and_nothing_to_tell():
    yard = Yard(now=7, positions={"V1": "minus"})
    assert yard.inputs.keys() == STATION.inputs.keys()
    assert yard.level("V1.KP", "V1.KM", "TS.consent") == (0, 1, 1)
    assert yard.drain() == []
    assert Yard().state("V1") == "plus"


def test_invert_turns_levels_but_not_values():
    yard = Yard(make_station(invert=("S.ČP", "PAR.J", "TS.consent")))
    assert (yard.state("S"), yard.level("PAR.J", "TS.consent")) == ("dark", (0, 0))
    yard.drive(1, "S", "ČP")
    yard.fault(1, "PAR.J", "stuck-0")
    yard.set_wire(1, "TS.consent", 0)
    assert (yard.state("S"), yard.level("PAR.J", "TS.consent")) == ("stop", (1, 1))


def test_an_inverted_command_acts_from_the_start():
    yard = Yard(make_station(invert=("Vk1.SM",)), now=10)
    assert yard.history("Vk1") == [(12, "minus")]


def test_setting_an_elements_input_forces_it_until_the_element_is_repaired():
    yard = Yard()
    yard.set_wire(1, "V1.KM", 1)
    yard.set_wire(1, "TS.consent", 0)
    assert yard.faults == [("V1.KM", "stuck-1", ())]
    yard.repair(2, "V1")
    assert yard.history("V1.KM") == [(1, 1), (2, 0)]
    assert yard.history("TS.consent") == [(1, 0)]
    with pytest.raises(FieldError, match="not one of the unit's inputs"):
        yard.set_wire(3, "V1.SP", 1)


def test_repairing_a_wire_leaves_the_other_faults():
    yard = Yard()
    yard.fault(0, "V1", "stuck")
    yard.fault(0, "V1.KP", "stuck-0")
    yard.repair(1, "V1.KP")
    assert (yard.faults, yard.level("V1.KP")) == ([("V1", "stuck", ())], 1)


def test_a_stuck_output_acts_on_the_element():
    yard = Yard()
    yard.fault(1, "Vk1.SM", "stuck-1")
    yard.fault(0, "S.ZP", "stuck-0")
    yard.drive(2, "S", "ČP ZP")
    yard.repair(4, "S")
    assert yard.history("Vk1") == [(1, "moving"), (3, "minus")]
    assert yard.history("S") == [(2, "dark"), (4, "line/line")]


def test_a_delay_keeps_every_change_in_order_on_inputs_and_outputs():
    yard = Yard()
    yard.fault(0, "Vk1.SM", "delay", ("1s",))
    yard.fault(0, "PAR.J", "delay", ("2s",))
    yard.drive(1, "Vk1", "SM")
    yard.occupy(1, "PAR")
    yard.vacate(1.5, "PAR")
    yard.fault(2, "PAR.J", "delay", ("100ms",))
    yard.occupy(2, "PAR")
    assert yard.history("Vk1") == [(2, "moving"), (4, "minus")]
    assert yard.history("PAR.J") == [(3, 0), (3.5, 1), (3.5, 0)]


def test_a_bounce_is_finite_and_comes_again_with_each_change():
    yard = Yard()
    yard.fault(1, "PAR.J", "bounce")
    yard.occupy(5, "PAR")
    at_once = [(1, 0), (1.15, 1), (1.3, 0), (1.45, 1)]
    assert yard.history("PAR.J") == [*at_once, (5, 0), (5.15, 1), (5.3, 0), (5.45, 1), (5.6, 0)]


@pytest.mark.parametrize(
    ("text", "seconds"), [("200ms", 0.2), ("4s", 4), ("1,5s", 1.5), ("3min", 180), ("4 s", 4)]
)
def test_times(text, seconds):
    assert read_fault(STATION, "V1", "slow", tuple(text.split())).amount == seconds


@pytest.mark.parametrize(
    ("line", "message", "offered"),
    [
        ("V9 stuck", "no element or wire V9", "V1"),
        ("V1 stuk", "cannot have the fault stuk", "stuck"),
        ("V1 stuck 4s", "does not take '4s'", None),
        ("V1 slow 15", "takes a time", None),
        ("V1 slow 0s", "at least 1ms", None),
        ("V1 slow -1s", "takes a time", None),
        ("PAR flicker 10ms", "at least 100ms", None),
        ("PAR miscount", "cannot have the fault", "broken"),
        ("AC miscount 0", "from 1 to 999", None),
        ("BARE stuck-clear", "nothing that can fail", None),
        ("Se1 burnt", "needs one of: white, blue", None),
        ("Se1 burnt red", "cannot be given red", "blue"),
        ("P2 stuck-barrier", "cannot have the fault", "burnt-lamp"),
        ("PSt1 stuck-button V1 left", "cannot be given left", "plus"),
    ],
)
def test_a_bad_fault_is_explained(line, message, offered):
    target, kind, *args = line.split()
    with pytest.raises(FieldError, match=message) as caught:
        read_fault(STATION, target, kind, tuple(args))
    assert offered in caught.value.valid if offered else not caught.value.valid


def test_faults_of_lists_each_lamp():
    per_lamp = [(k, (lamp,)) for k in ("burnt", "stuck-on", "short") for lamp in ("white", "blue")]
    assert faults_of(STATION, "Se1") == per_lamp


def test_an_actor_is_told_of_states_and_of_its_own_faults():
    calls = []

    class Actor:
        def owns(self, target):
            return target == "101"

        def __getattr__(self, name):
            return lambda *args: calls.append((name, *args))

    yard = Yard()
    yard.attach(Actor())
    yard.watch(calls.append)
    yard.fault(1, "101", "brakes")
    yard.occupy(2, "BARE")
    assert yard.faults == [("101", "brakes", ())]
    yard.restore(3)
    assert yard.faults == []
    assert calls == [
        ("fault", 1, "101", "brakes", ()),
        State(2, "BARE", "state", "occupied"),
        ("repair", 3, "101"),
        ("restore", 3),
        State(3, "BARE", "state", "clear"),
    ]
