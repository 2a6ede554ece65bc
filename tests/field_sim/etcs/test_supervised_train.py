"""The supervised train, on the field's own train model."""

from dataclasses import replace

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from field_sim.changes import NOT_MODELLED, FieldError, Note, State
from field_sim.etcs.braking.basics import Profile
from field_sim.etcs.braking.values import NationalValues
from field_sim.etcs.headway.blocking import blocks_of, headway, stairway
from field_sim.etcs.headway.line import Line, Service, Times
from field_sim.etcs.supervised.orders import Options, assumed_data, send_to_train, supervise
from field_sim.etcs.supervised.unit import Equipment
from field_sim.etcs_layout import Balise, EndOfAuthority, Etcs
from field_sim.layout import Profiles, Signal, Stretch
from field_sim.trains.driver import Parked
from field_sim.trains.stock import TRAINS
from tests.field_sim.etcs.radio.played import end, packet
from tests.field_sim.etcs.radio.test_clauses_of_the_authority import NATIONAL, area, crossing
from tests.field_sim.etcs.simple import EXACT, gamma
from tests.field_sim.trains.layouts import line
from tests.field_sim.trains.yard import Yard, ideal

DEFAULTS = NationalValues()


def to_a_signal(end=None, gradient=0, balises=(10, 1100), speed=100):
    """The signal S stands at 1500 m."""
    groups = tuple(Balise(number, "A", at) for number, at in enumerate(balises))
    station = line(
        1500,
        1500,
        speed=speed,
        signals=[Signal("S", "main", from_section="A", to_section="B")],
        profiles=Profiles(gradient=(Stretch(900, 3000, gradient),)),
        etcs=Etcs(end or EndOfAuthority(), balises=groups),
    )
    return Yard(station)


def under_etcs(yard, train, data=None, national=DEFAULTS, **options):
    equipment = Equipment(data or assumed_data(train.consist), national)
    return supervise(yard.now, train, equipment, Options(**options))


def values(yard, facet, number=1):
    return [value for _, value in yard.changes(f"train {number}", facet)]


@settings(max_examples=20, deadline=None)
# On a fall, a train that has been stopped must also be held.
@example("pick-up", 42, -7, 0, 1127, -45, (True, True, True, True, True))
@example("railcar", 21, -2, 10, 764, 45, (False, False, True, False, False))
@given(
    st.sampled_from(sorted(TRAINS)),
    st.integers(0, 50),
    st.integers(-15, 5),
    st.sampled_from([0, 10, 60, 150, 400]),
    st.integers(500, 1495),
    st.integers(-45, 45),
    st.tuples(*[st.booleans()] * 5),
)
def test_it_never_passes_its_supervised_location(
    kind, speed, gradient, danger, last_group, drift, flags
):
    attentive, radio, no_service_brake, early_release, service_brake_allowed = flags
    yard = to_a_signal(EndOfAuthority(danger), gradient, (10, last_group), speed=70)
    train = yard.place(kind, "A", 700, speed=speed)
    if no_service_brake:
        train.faults.add("service-brake-failure")
    national = NationalValues(q_nvemrrls=early_release, q_nvsbtsmperm=service_brake_allowed)
    under_etcs(yard, train, national=national, attentive=attentive, radio=radio, drift=drift / 1000)
    yard.run(400)
    assert train.state == "standing"
    assert 900 < train.chainage <= 1500 + danger
    if attentive and not no_service_brake:
        assert set(values(yard, "status")) <= {"normal", "indication"}
        assert train.chainage > 1350


def test_with_no_brakes_it_does_pass():
    yard = to_a_signal(EndOfAuthority(60))
    train = yard.place("regional", "A", 700, speed=50)
    train.faults.add("brake-failure")
    under_etcs(yard, train)
    yard.run(100)
    assert train.chainage > 1560
    assert values(yard, "mode")[-1] == "TR"


def test_each_limit_is_met_where_a_hand_calculation_puts_it():
    # At 20 m/s, SBI1 is 20²/1.6 + 4·20 = 330 m before the end. W is 2 s, P 4 s and I 13 s earlier.
    yard = to_a_signal(EndOfAuthority(300))
    train = yard.place(ideal(force=0, service_brake=0.8), "A", 500, speed=72)
    under_etcs(yard, train, gamma(length=20), EXACT, attentive=False)
    yard.run(34)
    met = {status: 500 + 20 * time for time, status in yard.changes("train 1", "status")}
    places = {"indication": 910, "overspeed": 1090, "warning": 1130, "intervention": 1170}
    for status, place in places.items():
        assert place <= met[status] <= place + 4.01
    for sample in yard.tachogram:
        curves = [sample[key] for key in ("indication", "permitted", "warning", "sbi", "ebi")]
        assert curves == sorted(curves)


def test_a_train_that_creeps_past_at_its_release_speed_is_tripped_and_stays():
    yard = to_a_signal(EndOfAuthority(200), balises=(10, 1450))
    train = yard.place(ideal(force=0), "A", 1400, speed=18)
    under_etcs(yard, train, attentive=False)
    yard.run(60)
    # The min safe front passes at x - 5 - 0.05·(x - 1450) = 1500, which is 107.9 m on.
    (tripped,) = (time for time, mode in yard.changes("train 1", "mode") if mode == "TR")
    assert 107.9 / 5 <= tripped <= 107.9 / 5 + 0.21
    assert (train.state, yard.mishaps) == ("standing", [("S", "passed-at-stop")])
    under_etcs(yard, train)
    assert values(yard.run(1), "mode")[-1] == "FS"


def test_a_group_resets_the_error():
    yard = to_a_signal(balises=(10, 610))
    under_etcs(yard, yard.place(ideal(), "A", 400, speed=36))
    errors = values(yard.run(25), "odometry")
    peak = errors.index(max(errors))
    assert errors[peak : peak + 2] == pytest.approx([5 + 0.05 * 600, 5], abs=0.3)


def test_another_order_ends_the_mission():
    yard = to_a_signal()
    train = yard.place("railcar", "A", 400, speed=36)
    under_etcs(yard, train, radio=True)
    train.drive_by(yard.run(2).now, Parked())
    yard.run()
    assert values(yard, "session") == ["opening", "open", "closing", "closed"]
    assert values(yard, "mode")[-1] == ""


@pytest.mark.parametrize(
    ("options", "message"),
    [({"gradient": -80}, "cannot stop on a fall of 80"), ({"balises": ()}, None)],
)
def test_what_cannot_be_supervised_is_refused(options, message):
    yard = to_a_signal(**options)
    if message is None:
        yard = Yard(replace(yard.field.station, etcs=Etcs(balises=(Balise(1, "B", 2000),))))
    with pytest.raises(FieldError, match=message or "no balise group"):
        under_etcs(yard, yard.place("freight", "A", 700))


def told(*packets, number=24, speed=60, **options):
    """A train at 200 m that is sent these packets. Distances count from its group, at 10 m."""
    yard = to_a_signal(speed=60)
    train = yard.place("regional", "A", 200, speed=speed)
    under_etcs(yard, train, radio=True, **options)
    send_to_train(yard.run(1).now, yard.field, 1, {"NID_MESSAGE": number, "packets": list(packets)})
    return yard, train


@pytest.mark.parametrize("stop", [{"Q_STOPLX": 0}, {"Q_STOPLX": 1, "L_STOPLX": 50}])
def test_5_16_the_train_draws_up_to_a_crossing_and_passes_it_slowly(stop):
    yard, train = told(crossing(Q_LXSTATUS=1, V_LX=2, **stop))
    yard.run(until=lambda: train.chainage > 560)
    assert 5 < yard.fastest(510, 520) <= 10
    assert (0 in [speed for _, speed in yard.trace()[1:]]) == bool(stop["Q_STOPLX"])
    assert set(values(yard, "brake")) == {"none"}


def test_5_9_3_the_driver_slows_down_and_acknowledges_on_sight():
    yard, train = told(end(1400), area(L_ACKMAMODE=50), number=3)
    yard.run(until=lambda: train.chainage > 800)
    assert (values(yard, "mode")[-3:], yard.fastest(460, 710) <= 30) == (["FS", "OS", "FS"], True)


def test_3_8_4_2_a_section_that_lapses_under_the_train_trips_it():
    timer = {"Q_SECTIONTIMER": 1, "T_SECTIONTIMER": 3, "D_SECTIONTIMERSTOPLOC": 900}
    yard, _ = told(end(1400, **timer), number=3)
    assert yard.run(5).changes("train 1", "mode")[-1] == (pytest.approx(4, abs=0.02), "TR")


SLIPPERY = packet(71, Q_SCALE=1, D_ADHESION=0, L_ADHESION=2000, M_ADHESION=0)


def test_3_18_2_and_3_18_4_6_values_and_adhesion_from_the_rbc_move_the_curves():
    def indicated(*packets):
        yard, _ = told(*packets)
        statuses = yard.run(80).changes("train 1", "status")
        return next(time for time, status in statuses if status == "indication")

    # At 16.7 m/s and 2 km/h more, 0.5 m/s² take 297 m and 1.2 * 0.81 m/s² take 153 m: 8.7 s.
    values = NATIONAL | {"A_NVMAXREDADH2": 10, "M_NVAVADH": 0, "Q_NVINHSMICPERM": 0}
    assert indicated(values) - indicated(values, SLIPPERY) == pytest.approx(8.7, abs=0.5)


def test_values_that_give_no_curve_stop_the_train_and_are_not_modelled():
    yard, train = told(NATIONAL | {"A_NVMAXREDADH2": 0}, SLIPPERY)
    notes = [c for c in yard.run(30).log if isinstance(c, Note) and c.kind == NOT_MODELLED]
    assert (train.state, "no braking curve" in notes[0].data["text"]) == ("standing", True)


def test_3_7_2_2_1_a_lower_speed_beyond_a_limit_of_authority_is_supervised():
    slow = packet(65, Q_SCALE=1, NID_TSR=130, D_TSR=820, L_TSR=50, Q_FRONT=0, V_TSR=2)
    yard, train = told(end(800, V_EMA=12), slow, number=3)
    yard.run(until=lambda: train.chainage > 790)
    assert train.speed * 3.6 < 15


def test_3_14_1_2_the_emergency_brake_follows_a_service_brake_that_fails():
    yard, train = told(NATIONAL | {"M_NVCONTACT": 1, "T_NVCONTACT": 2})
    train.faults.add("service-brake-failure")
    brakes = dict(map(reversed, yard.run(10).changes("train 1", "brake")))
    assert brakes["emergency"] - brakes["service"] == pytest.approx(3, abs=0.25)


@pytest.mark.parametrize(("speed", "drift"), [(0, 0), (20, -0.045), (60, 0.045)])
def test_3_10_2_2_the_rbc_does_not_trip_a_train_by_its_own_passage(speed, drift):
    yard = to_a_signal()
    yard.show(S="line/line")
    yard.field.watch(lambda c: c[1:] == ("B", "state", "occupied") and yard.show(S="stop"))
    under_etcs(yard, yard.place("regional", "A", 1480, speed=speed), radio=True, drift=drift)
    assert values(yard.run(20), "mode")[-1] == "FS"
    assert yard.changes("S")[-1][1] == "stop"


TIMES = Times(setup=5, release=2, radio=1)
SIGNALS = {"B": 2000, "C": 3000, "D": 4500, "E": 5500}
"""Each is named after the block that it protects. F is the last block's end."""


def two_trains(apart):
    """Whether the second is checked, on an automatic block that the test works."""
    names, lengths = "ABCDEF", (2000, 1000, 1500, 1000, 1000, 9000)
    signals = [
        Signal(f"S{b}", "main", frozenset(), a, b) for a, b in zip(names, "BCDE", strict=False)
    ]
    starts = [sum(lengths[:i]) for i in range(6)]
    groups = tuple(
        Balise(
            at // 500, [n for n, start in zip(names, starts, strict=True) if start <= at][-1], at
        )
        for at in range(100, 8000, 500)
    )
    etcs = Etcs(EndOfAuthority(50), balises=groups, radio_delay=TIMES.radio)
    yard = Yard(line(*lengths, speed=90, signals=signals, etcs=etcs))
    field, clear = yard.field, {f"S{block}": "line/line" for block in SIGNALS}
    yard.show(**clear)

    def work(change):
        if change.unit in SIGNALS and change.facet == "state":
            signal = f"S{change.unit}"
            if change.value == "occupied":
                field.emit(State(change.time, signal, "state", "stop"))
            else:  # The last axle is 2 m from the tail, which must clear the overlap too.
                free = change.time + (2 + 50) / 25 + TIMES.release + TIMES.setup
                field.schedule(
                    free, lambda now: field.emit(State(now, signal, "state", "line/line"))
                )

    field.watch(work)
    for number in (1, 2):
        train = yard.place(ideal(service_brake=0.8), "A", 200, speed=90, number=number)
        under_etcs(yard, train, gamma(length=20, max_speed=25), EXACT, radio=True)
        yard.run(apart if number == 1 else 5400 / 25)
    assert not yard.mishaps
    return set(values(yard, "status", 2)) != {"normal"}


def test_two_trains_run_at_the_computed_headway_and_no_closer():
    study = Line((*SIGNALS.values(), 6500), Profile.of([(0, 25)]), national=EXACT, times=TIMES)
    service = Service("train", ideal(), gamma(length=20, max_speed=25))
    steps = stairway(study, "level2", service, blocks_of(study, "level2", [service]))
    seconds = headway(steps, steps).seconds
    # At 25 m/s, I lies 25²/1.6 + (4 + 13)·25 = 815.625 m before the end of authority.
    assert seconds == pytest.approx(5 + 1 + (815.625 + 1500 + 50 + 20) / 25 + 2)
    assert not two_trains(seconds)
    assert two_trains(0.95 * seconds)
