"""When the monitors speak: times, rigs, and the ends of a scenario."""

import pytest

from bench.base.clock import run_on
from bench.monitors import monitors_of
from bench.rigs.simulated import SimulatedRig
from bench.run.play import Play, play
from bench.steps import parse_step
from bench.suites.explore.walks import walks
from tests.monitors.support import UnknownDesk, found, verdict, watched
from tests.support.network import StormyRig, Weather
from tests.support.playing import events_of, scenario, station

CLEAR = "operator S-1K SET; expect S proceed; wait 1s;"
BLIND = {"defects": ["no-supervision"]}
LOOP = station("passing_loop")


def first(events, kind):
    return next(event for event in events if event["kind"] == kind)


@pytest.mark.parametrize("poll", [0.01, 0.2, 1.0])
def test_the_unit_gets_its_reaction_time_and_no_more_than_a_poll_besides(poll):
    events = watched(f"{CLEAR} occupy 1K; wait 5s", poll=poll, **BLIND)
    told = next(e for e in events if e["kind"] == "inputs" and "1K.J" in e["values"])
    assert 1.0 <= first(events, "finding")["t"] - told["t"] <= 1.0 + poll + 0.01


def test_what_ends_within_the_reaction_time_is_no_violation():
    assert (
        verdict(watched(f"{CLEAR} occupy 1K; wait 900ms; vacate 1K", poll=0.01, **BLIND)) == "pass"
    )
    assert (
        verdict(watched(f"{CLEAR} occupy 1K; wait 1.1s; vacate 1K", poll=0.01, **BLIND)) == "fail"
    )


def test_clearing_onto_an_old_obstacle_fails_however_briefly():
    steps = "occupy 4bK; wait 2s; operator S2-2TL SET; wait 80ms; operator S2 STUJ"
    assert found(watched(steps, "junction", poll=0.01, defects=["no-fouling"])) == {
        "route-sections"
    }


def test_a_suspicion_that_a_cut_link_hides_is_inconclusive():
    events = watched(f"{CLEAR} link cut; operator S STUJ")
    assert (verdict(events), found(events, "inconclusive")) == ("inconclusive", {"route-asked"})


@pytest.mark.parametrize("poll", [0.01, 0.05, 0.33, 1.0])
def test_the_sound_unit_is_quiet_at_any_poll_period(poll):
    (walk,) = walks(LOOP, 150, 150, seed=round(poll * 100))
    assert verdict(events_of(walk, poll=poll)) == "pass"


@pytest.mark.parametrize("seed", range(3))
def test_the_sound_unit_is_quiet_when_datagrams_are_lost(seed):
    weather = Weather(lost=0.1, doubled=0.1, delay=(0.0002, 0.02))
    weather.chance.seed(seed)
    steps = (
        "fault V2.KM bounce; wait 3s; operator S-2K SET; wait 8s; operator S DN; wait 4s;"
        "fault 2K flicker;"
        "wait 2s; repair all; wait 1s; operator S DN; expect S proceed; fault S burnt lower-yellow"
    )
    events = watched(steps, rig=StormyRig(weather))
    assert found(events) == set()
    assert verdict(events) in ("pass", "inconclusive")
    assert found(watched(f"{CLEAR} occupy 1K", rig=StormyRig(weather, **BLIND)))


@pytest.mark.parametrize("link", ["simcan", "can"])
@pytest.mark.parametrize(
    ("defect", "last"),
    [("no-supervision", "occupy 1K; wait 9s"), ("no-lamp-proving", "fault S burnt yellow")],
)
def test_jumping_over_idle_cycles_changes_no_event(link, defect, last):
    steps = f"{CLEAR} fault SK stuck-clear; occupy SK; wait 3s; {last}"
    jumping, plodding = (
        [
            e
            for e in watched(steps, link=link, defects=[defect], skip_idle=skip)
            if e["kind"] != "quality"
        ]
        for skip in (True, False)
    )
    assert jumping == plodding
    assert {"finding", "hazard"} <= {event["kind"] for event in jumping}


def test_the_inputs_of_a_lost_cassette_are_restrictive():
    lose = "fault cassette CANi30-1 silent; fault cassette CANi30-2 silent"
    steps = f"{CLEAR} {lose}; wait 5s; operator S1-LK2 SET"
    assert verdict(watched(steps, link="can")) == "pass"
    assert "route-sections" in found(watched(steps, link="can", defects=["total-io-loss-ignored"]))


def test_with_no_desk_a_throw_under_a_vehicle_is_inconclusive():
    events = watched("occupy V1K; wait 5s", rig=UnknownDesk((4, "V1", "NS-")))
    assert (verdict(events), found(events, "inconclusive")) == ("inconclusive", {"throw-occupied"})


def test_with_no_desk_routes_are_told_by_their_points():
    commands = ((2, "S-2K", "SET"), (12, "S-2K", "RC"), (17.2, "V2", "S+"))
    assert verdict(watched("wait 20s; expect V2 plus", rig=UnknownDesk(*commands))) == "pass"
    rig = UnknownDesk(*commands, defects=["speed-not-shown"])
    assert found(watched("wait 20s", rig=rig)) == {"speed-shown"}
    rig = UnknownDesk(commands[0], (12, "V2", "S+"), defects=["throw-while-locked"])
    assert "throw-locked" in found(watched("wait 20s", rig=rig))


def test_on_one_unit_the_bringing_to_normal_is_not_judged_and_the_next_scenario_is():
    rig, events = SimulatedRig(**BLIND), []

    async def work():
        async with rig.session(LOOP, events.append) as session:
            scripts = (
                f"{CLEAR} occupy 1K",
                "operator V2 S-; expect V2 minus",
                f"{CLEAR} occupy 1K",
            )
            return [await play(session, scenario(s.split(";")), i) for i, s in enumerate(scripts)]

    assert run_on(rig.new_loop(), work()) == ["fail", "pass", "fail"]
    assert sum(event["kind"] == "finding" for event in events) == 2


def test_their_status_can_be_read_while_they_work():
    rig = SimulatedRig(**BLIND)

    async def work():
        async with rig.session(LOOP, lambda event: None) as session:
            monitors, playing = monitors_of(session), Play(session, 0)
            assert monitors.armed  # From the first sample, and between scenarios too.
            await playing.begin({"name": "status"})
            for line in f"{CLEAR} occupy 1K; wait 500ms".split(";"):
                await playing.step(parse_step(line, LOOP.station))
            assert [(s.rule, s.unit) for s in monitors.suspicions] == [("route-sections", "S")]
            assert await playing.end() == "fail"
            assert (monitors.armed, monitors.suspicions) == (True, [])

    run_on(rig.new_loop(), work())
