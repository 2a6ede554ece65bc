"""From the unit's routes to the train's brakes, through steps and the built-in RBC."""

import re
import shutil
import subprocess
import sys

import pytest

from bench.base.bundled import SCENARIOS
from bench.base.errors import InputError
from bench.config.station import load_station
from bench.config.station.describe import station_json
from bench.record.stations import station_from_json, station_to_json
from bench.run.scenarios import load_suite
from bench.run.simulation import result_of
from bench.steps import StepError, parse_step
from field_sim.etcs.radio.decoding import decode
from field_sim.etcs.radio.onboard_state import BaliseGroup, Stretch
from field_sim.etcs.trackside.packets import authority_message
from field_sim.etcs.trackside.way import Offer
from tests.support.playing import events_of, play, scenario, station

HALT = SCENARIOS / "etcs" / "halt"
READY = "train 1 regional on TS radio\nexpect etcs 1 authority S within 5s\nwait 1s\n"


def messages(steps, where="passing_loop", number=3):
    events = events_of(scenario(steps, where))
    assert result_of(events).verdict == "pass", result_of(events).reasons()
    found = (e for e in events if e["kind"] == "radio" and e["message"] == number)
    return [decode(bytes.fromhex(e["hex"]), e["version"]) for e in found]


def halt_with(tmp_path, block):
    folder = shutil.copytree(HALT, tmp_path / "halt")
    text = (folder / "station.yaml").read_text(encoding="utf-8")
    text = text[: text.index("\netcs:")] + f"\netcs: {block}\n"
    (folder / "station.yaml").write_text(text, encoding="utf-8")
    return folder


def test_an_authority_carries_the_stations_profiles_and_overlap():
    steps = """operator 1S-3K SET
        expect 1S proceed within 20s
        train 1 regional on 1TS0 at 20100m speed 60 radio
        expect etcs 1 authority S3 within 1s"""
    (message,) = messages(steps, "junction")
    end, gradients, speeds = message["packets"]
    # From the group at 20050 m: V2K begins at 22280, 3K at 22430 and S3 stands at 23130.
    assert (end["L_ENDSECTION"], end["D_OL"], end["V_RELEASEOL"]) == (3080, 70, 126)
    steps = [(s["D_STATIC"], s["V_STATIC"] * 5) for s in (speeds, *speeds["changes"])]
    assert steps[:4] == [(0, 100), (550, 120), (1680, 60), (150, 120)]
    steps = [(s["D_GRADIENT"], s["Q_GDIR"], s["G_A"]) for s in (gradients, *gradients["changes"])]
    assert steps == [(0, 1, 5), (1750, 1, 0), (1400, 1, 255)]


def test_against_the_chainage_a_fall_is_a_climb():
    steps = "train 1 regional on 1TL0 at 25400m down radio\nexpect etcs 1 authority 1L within 5s"
    end, gradients, _ = messages(steps, "junction")[0]["packets"]
    assert (end["Q_DIR"], end["L_ENDSECTION"]) == (0, 25490 - 23540)
    assert (gradients["Q_GDIR"], gradients["G_A"]) == (1, 4)


def test_an_authority_ends_where_its_packets_are_full():
    limits = tuple(Stretch(100 * i, 100 * i + 100, 10 + 10 * (i % 2)) for i in range(50))
    offer = Offer(5000, 50, 0, 40, (*limits, Stretch(5000, 6000, 30)), (), ())
    message, complete = authority_message(offer, BaliseGroup(1, 0), 10)
    end, _, speeds = message["packets"]
    assert (complete, end["L_ENDSECTION"], end["D_DP"]) == (False, 3100, 0)
    assert len(speeds["changes"]) == 31


@pytest.mark.parametrize(
    ("rbc", "train"), [("2.3.0", ""), ("3.4.0", ""), ("3.6.0", "version 3.4.0"), ("3.6.0", "")]
)
def test_a_stop_in_each_version(tmp_path, rbc, train):
    steps = f"""operator A-1K SET
        expect A proceed
        train 1 regional at 10020m speed 40 radio {train}
        expect radio 33 and etcs 1 authority B within 1s
        operator A STUJ
        expect radio 15 and radio 18 and etcs 1 authority A within 3s
        expect no radio any rejected for 1s"""
    result = play(steps, halt_with(tmp_path, f"{{rbc_version: {rbc}}}"))
    assert result.verdict == "pass", result.reasons()


@pytest.mark.parametrize(
    "steps",
    [
        # Without a cleared signal, no point is given, and no occupied section.
        "train 1 railcar on SK radio\nexpect etcs 1 authority 60600m within 5s",
        "occupy TS\ntrain 1 railcar at 59700m radio\nexpect etcs 1 authority 60100m within 5s\n"
        "vacate TS\nexpect etcs 1 authority S within 2s",
        "operator S PN\nexpect S call-on\ntrain 1 railcar on TS radio\n"
        "expect etcs 1 mode OS within 20s",
        *(f"radio drop {n}\n{READY.replace('5s', '70s')}" for n in (155, 32, 129, 8, 132, 3, 146)),
        READY
        + "radio repeat 136\noperator S-1K SET\nexpect radio 136 rejected time-stamp within 40s",
        READY + "radio drop 3 times 2\noperator S-1K SET\nexpect radio 3 after 10s within 12s",
        READY + "radio drop any always\noperator S-1K SET\nexpect radio 3 dropped within 2s\n"
        "repair all\nexpect radio 3 within 10s",
        # 5.5.3.1.3 and 5.10.3.15.3: the RBC orders the end of the session.
        *(
            f"{READY}train 1 {order}\nexpect radio 24 with Q_RBC 0 and radio 39 within 2s"
            for order in ("stop", "radio level 1")
        ),
        # 3.16.3.5.1: a revocation that a tripped train only acknowledged is sent again.
        "operator S-1K SET\nexpect S proceed\ntrain 1 regional at 59700m speed 5 radio\n"
        "operator S STUJ\nexpect radio 15 within 2s\n"
        "radio send 16 to train 1 with NID_EM 1\nexpect radio 18 rejected mode within 2s\n"
        "wait 5s\ntrain 1 radio\nexpect etcs 1 mode FS within 8s",
        READY + "radio corrupt 3 with V_LOA 1\noperator S-1K SET\nexpect radio 3 with V_EMA 1 sent",
        READY + "train 2 railcar on 1K radio\nexpect no radio 15 to train 2 for 1s",
    ],
)
def test_these_pass(steps):
    result = play(steps)
    assert result.verdict == "pass", result.reasons()


@pytest.mark.parametrize("lost", [147, 18])
def test_a_stop_is_revoked_though_a_message_is_lost(lost):
    steps = f"""operator S-1K SET
        expect S proceed
        train 1 regional at 59700m speed 30 radio
        radio drop {lost}
        operator S STUJ
        expect radio {lost} dropped within 3s
        operator S DN
        expect radio 18 and etcs 1 authority S1 within 10s"""
    assert play(steps).verdict == "pass"


@pytest.mark.parametrize(
    ("steps", "verdict"),
    [
        (READY + "expect radio 3 within 2s", "fail"),
        (READY + "radio drop 3 always\noperator S-1K SET\nexpect radio 3 within 3s", "fail"),
        (READY + "radio drop 3 always\noperator S-1K SET\nexpect no radio 3 for 3s", "fail"),
        (READY + "radio corrupt 3\noperator S-1K SET\nexpect radio 3 rejected mode", "fail"),
        (READY + "operator S-1K SET\nexpect radio 3 with V_EMA 1 within 3s", "fail"),
        (READY + "operator S-1K SET\nexpect no radio 3 sent for 3s", "fail"),
        (READY + "operator S-1K SET\nexpect no radio 3 with V_LOA 0 for 3s", "fail"),
        ("expect no radio 15 for 1s", "inconclusive"),
        (READY + "expect no radio 15 to train 2 for 1s", "inconclusive"),
        (READY + "train 1 stop\nexpect etcs 1 authority not none for 1s", "inconclusive"),
        (READY + "train 1 stop\nexpect no etcs 1 odometry above 9m for 1s", "inconclusive"),
        ("train 1 regional on TS\nexpect no etcs 1 brake emergency for 1s", "inconclusive"),
        ("radio send 16 to train 1 with NID_EM 1", "error"),
        (READY + "radio send 16 to train 1", "error"),
    ],
)
def test_what_was_not_seen_does_not_pass(steps, verdict):
    assert play(steps).verdict == verdict


@pytest.mark.parametrize(
    ("steps", "named"),
    [
        ("radio drop 3 to train 2", "radio drop 3 to train 2"),
        ("radio delay 15 by 4s always", "radio delay 15"),
        ("radio drop any always\nrepair all", "radio drop any"),
        ("radio corrupt 3 with NID_EM 1", "radio corrupt 3"),
        ("radio repeat 3\nradio repeat 3", "radio repeat 3"),
    ],
)
def test_tampering_that_changes_no_message_has_tested_nothing(steps, named):
    result = play(f"{READY}{steps}\noperator S-1K SET\nexpect radio 3 within 2s")
    assert {step["verdict"] for step in result.steps} == {"pass"}
    assert result.verdict == "inconclusive"
    assert f"`{named}` changed no message" in result.reasons()[-1]


@pytest.mark.parametrize("then", ["wait 3s", "expect etcs 1 mode OS within 3s"])
def test_what_is_not_modelled_makes_the_scenario_inconclusive_and_says_so(then):
    result = play(
        f"{READY}radio corrupt 3 with M_MAMODE 1\noperator S PN\nexpect S call-on\n{then}"
    )
    assert result.verdict == "inconclusive"
    assert "train 1 has met shunting (packet 80)" in " ".join(result.reasons())


def test_a_unit_that_keeps_its_signal_clear_fails_the_chain():
    (chain,) = load_suite([SCENARIOS / "radio" / "whole_chain.yaml"]).scenarios
    assert result_of(events_of(chain, defects=["keeps-position"])).verdict == "fail"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("radio drop 4", "not a message's number"),
        ("expect no radio 3 from train 1", "never goes from a train"),
        ("expect no radio 3 rejectd", "rejected"),
        ("expect no radio 15 with M_ERROR 3", "message 15 never holds M_ERROR"),
        ("expect no radio any with NID_EM 16", "NID_EM goes up to 15"),
        ("radio corrupt 3 with NID_LRGB 1", "NID_LRBG"),
        ("radio delay 3", "`by` is missing"),
        ("radio send any to train 1", "needs a message's number"),
        ("train 1 etcs drift 3", "not a drift"),
        ("train 1 radio version 3.5.0", "not a version"),
        ("expect etcs 1 authority Se1", "not a main signal"),
    ],
)
def test_a_wrong_step_is_refused(text, message):
    with pytest.raises(StepError, match=re.escape(message)):
        parse_step(text, station("passing_loop").station)


@pytest.mark.parametrize(
    ("block", "message"),
    [
        ("{danger_pont: 5}", "danger_point"),
        ("{release_speed: 12}", "steps of 5"),
        ("{signals: {C: {danger_point: 5}}}", "no signal named C"),
        ("{balises: {1: {on: W, at: 500}}}", "from 10000 to 11000"),
        ("{balises: {20000: {on: W, at: 10500}}}", "own number"),
        ("{balises: {1: {on: Q, at: 10500}}}", "no section named Q"),
        ("{contact_time: 2s, radio_delay: 1s}", "would lose contact"),
        ("{national: {m_nvebcl: 98}}", "not a confidence level"),
        ("{national: default}", "must be a mapping"),
        ("{brakes: {fright: {position: freight-p, lambda: 70}}}", "freight"),
        ("{brakes: {freight: {position: freight-p, lambda: 7}}}", "from 30 to 250"),
        ("yes", "etcs"),
    ],
)
def test_a_wrong_station_block_is_refused_with_its_line(tmp_path, block, message):
    with pytest.raises(InputError) as caught:
        load_station(halt_with(tmp_path, block))
    (problem,) = caught.value.problems
    assert message in f"{problem.message} {problem.remedy}"
    assert problem.line == 22


def test_the_block_is_recorded_and_shown_only_where_it_is_given():
    halt = station(HALT).station
    assert station_from_json(station_to_json(halt)).etcs == halt.etcs
    assert station_json(halt)["etcs"]["signals"]["B"]["danger_point"] == 20
    assert "etcs" not in station_json(station("passing_loop").station)


def test_a_scenario_without_etcs_loads_none_of_it():
    code = (
        "import sys; from tests.support.playing import play;"
        "assert play('train 1 railcar on TS\\nexpect TS occupied').verdict == 'pass';"
        "print([m for m in sys.modules if m.startswith(('field_sim.etcs.', 'bench.etcs', 'paho'))])"
    )
    done = subprocess.run(
        [sys.executable, "-c", code],
        cwd=SCENARIOS.parent,
        capture_output=True,
        text=True,
        check=True,
    )
    assert done.stdout.strip() == "[]"
