"""The bench's side of the stepped link, against servers that follow a script."""

import asyncio
import itertools
import json
import pickle
import socket

import pytest
from click.testing import CliRunner

from bench.base.clock import run_on
from bench.base.errors import InputError
from bench.cli.main import cli
from bench.rigs import load_rig
from bench.run.simulation import result_of
from tests.support.playing import (
    ONE_POINT,
    events_of,
    results_in,
    scenario,
    station,
    write_scenario,
)
from tests.support.stepped import AT_REST, scripted, write_rig


def played(tmp_path, answer, steps, top=""):
    with scripted(answer) as (port, asked):
        rig = pickle.loads(pickle.dumps(load_rig(write_rig(tmp_path, port, top))))
        events = events_of(scenario(steps, ONE_POINT), rig)
    return result_of(events), events, asked


def on(op, reply, after=0.0):
    """At rest, but for this."""

    def answer(ask):
        if ask["op"] == op and ask.get("t", after) >= after:
            return reply(ask) if callable(reply) else reply
        return None

    return answer


def test_the_first_step_has_the_field_at_rest(tmp_path):
    _, _, asked = played(tmp_path, lambda ask: None, "wait 1s")
    inputs = {"1": 1, "3": 1, "11": 1, "12": 1, "22": 1}
    assert asked[0] == {"id": 1, "op": "step", "t": 0.0, "inputs": inputs}


def test_a_unit_at_rest_is_left_alone_and_leaves_no_gap(tmp_path):
    steps = "expect V1.BS 0 and screen V1 plus for 10min"
    result, _, asked = played(tmp_path, lambda ask: None, steps, "max_gap: 100ms")
    assert result.verdict == "pass", result.reasons()
    assert [ask["op"] for ask in asked] == ["step", "screen", "step"]


def test_a_command_lies_between_two_steps(tmp_path):
    _, _, asked = played(tmp_path, on("command", {"ok": None}), "wait 5s\noperator V1 S+")
    before, command, after = asked[2:5]
    assert (before["op"], command["command"], after["op"]) == ("step", "S+", "step")
    assert 5 <= before["t"] <= after["t"] < before["t"] + 0.01


def test_a_change_at_next_is_timed_closely(tmp_path):
    now = 0.0

    def answer(ask):
        nonlocal now
        now = ask.get("t", now)
        if ask["op"] == "screen":
            return {"units": {"V1": {"position": "plus", "locked": now >= 7.03}}}
        return {"outputs": {"3": now >= 7.03}, "next": 7.03 if now < 7.03 else None}

    _, events, _ = played(tmp_path, answer, "wait 10s")
    changes = [e for e in events if e["kind"] in ("outputs", "screen")]
    assert [e["kind"] for e in changes] == ["outputs", "screen"]
    assert all(7.028 <= e["earliest"] <= e["t"] == 7.03 for e in changes)


def test_a_change_that_next_did_not_announce_cannot_pass(tmp_path):
    answer = on("step", {"outputs": {"3": 1}, "next": None}, after=5)
    result, _, _ = played(tmp_path, answer, "expect V1.BS 0 for 10s")
    assert result.verdict != "pass"
    assert '"next"' in " ".join(result.reasons())


def at_3s(ask):
    return {"outputs": {"3": ask["t"] >= 3}, "next": 3 if ask["t"] < 3 else None}


def test_outputs_go_unseen_while_the_link_is_cut(tmp_path):
    result, events, _ = played(tmp_path, on("step", at_3s), "link cut\nwait 5s\nlink restore")
    assert result.verdict == "pass", result.reasons()
    (seen,) = (event for event in events if event["kind"] == "outputs")
    assert seen["earliest"] < 3 and seen["t"] > 5


def test_next_is_kept_when_inputs_come_with_a_command(tmp_path):
    with scripted(on("step", at_3s)) as (port, asked):
        rig = load_rig(write_rig(tmp_path, port))

        async def work():
            async with rig.session(station(ONE_POINT), lambda event: None) as session:
                await asyncio.sleep(1)
                session.link.set_inputs({11: 0})
                await session.command("V1", "S+")
                await asyncio.sleep(10)

        run_on(rig.new_loop(), work())
    assert 3 in [ask.get("t") for ask in asked]


def with_crlf(ask):
    return b"\r\n \n" + json.dumps({"id": ask["id"], **AT_REST[ask["op"]]}).encode() + b"\r\n\n"


HONEST = {
    "next is t": on("step", lambda ask: {"outputs": {}, "next": ask["t"]}),
    "next has passed": on("step", lambda ask: {"outputs": {}, "next": ask["t"] - 0.5}),
    "next is a hair on": on("step", lambda ask: {"outputs": {}, "next": ask["t"] + 1e-12}),
    "a fixed cycle": on("step", lambda ask: {"outputs": {}, "next": ask["t"] + 0.05}),
    "never, as a number": on("step", {"outputs": {}, "next": 1.7e308}),
    "every output": on("step", {"outputs": {"1": False, "2": 0, "3": 0.0}, "next": None}),
    "no nulls": on("step", {"outputs": {}}),
    "CRLF and blank lines": with_crlf,
}


@pytest.mark.parametrize("answer", HONEST.values(), ids=HONEST)
def test_an_honest_server_passes(tmp_path, answer):
    result, _, _ = played(tmp_path, answer, "operator V1 S+\nexpect V1.BS 0 for 1s")
    assert result.verdict == "pass", result.reasons()


def hang_up(ask):
    raise ConnectionError


def late_step(reply):
    return on("step", reply, after=0.1)


FAULTY = {
    "hangs": (late_step(b""), "did not answer"),
    "only blank lines": (late_step(lambda ask: itertools.repeat(b"\n" * 99)), "did not answer"),
    "closes at once": (hang_up, "closed the connection"),
    "closes before the verdict": (on("step", hang_up, after=4), "closed the connection"),
    "not JSON": (late_step(b"\xff\x1b[2J\n"), "not JSON"),
    "no object": (late_step(b"[1]\n"), "not a JSON object"),
    "wrong id": (late_step({"id": 99, "outputs": {}, "next": None}), "request's id"),
    "no step": (late_step({"ok": False, "reason": "unknown"}), 'neither "outputs"'),
    "unknown output": (late_step({"outputs": {"9": 1}, "next": None}), "output 9"),
    "named output": (late_step({"outputs": {"SP": 1}, "next": None}), "output SP"),
    "unknown level": (late_step({"outputs": {"1": 2}, "next": None}), "neither 0 nor 1"),
    "listed outputs": (late_step({"outputs": [1], "next": None}), "not an object"),
    "NaN": (late_step({"outputs": {}, "next": float("nan")}), "NaN"),
    "next as text": (late_step({"outputs": {}, "next": "soon"}), "neither a time nor null"),
    "endless line": (late_step(lambda ask: itertools.repeat(b"x" * 2**20)), "does not end"),
    "time stands": (on("step", {"outputs": {}, "next": 0}), "does not advance"),
    "no outcome": (on("command", {}), '"ok"'),
    "no screen": (on("screen", {"ok": False}), '"units"'),
    "bad alarms": (on("screen", {"units": {}, "alarms": [1]}), '"alarms"'),
}


def run_to_error(tmp_path, port, link=""):
    file = write_scenario(tmp_path / "s.yaml", "operator V1 S+\nwait 5s")
    rig, out = write_rig(tmp_path, port, link=link), tmp_path / "out"
    ran = CliRunner().invoke(cli, ["run", str(file), "--rig", str(rig), "--out", str(out)])
    assert (ran.exit_code, results_in(out)["verdict"]) == (3, "error"), ran.output
    assert f"127.0.0.1:{port}" in ran.stderr
    return ran.stderr


@pytest.mark.parametrize(("answer", "cause"), FAULTY.values(), ids=FAULTY)
def test_a_faulty_server_is_an_error(tmp_path, answer, cause):
    with scripted(answer) as (port, _):
        link = "timeout: 300ms" if cause == "did not answer" else ""
        assert cause in run_to_error(tmp_path, port, link)


def test_a_refused_connection_is_an_error(tmp_path):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        assert "Start it" in run_to_error(tmp_path, ours.getsockname()[1])


@pytest.mark.parametrize("top", ["operator: prompt", "rbc: {}"])
def test_nothing_on_the_wall_clock_goes_with_it(tmp_path, top):
    with pytest.raises(InputError, match=f"rig.yaml:3: .*Leave out `{top.split(':')[0]}`"):
        load_rig(write_rig(tmp_path, 1, top))
