"""An outside RBC through a real Mosquitto, which each test starts on loopback."""

import contextlib
import importlib.util
import json
import socket
import subprocess
import time

import pytest
from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from bench.base.errors import InputError
from bench.rigs.external import load_rig
from tests.field_sim.etcs.radio.test_onboard import GRADIENTS, SPEEDS, end
from tests.support.playing import bench, results_in, started, verdicts_in, wait_for, write_scenario
from tests.support.tools import need

TOPICS = "to_train: 'evc/{engine}/in', from_train: 'evc/{engine}/out', signals: lamps"
MISSION = """train 7 railcar on TS at 60200m radio
    expect radio 155 sent and radio 3 accepted and etcs 7 authority 60450m within 10s
    expect radio any to train 7 rejected format and train 7 running"""


def free_port():
    with socket.socket() as spare:
        spare.bind(("127.0.0.1", 0))
        return spare.getsockname()[1]


@contextlib.contextmanager
def mosquitto(folder, port, anonymous="true"):
    settings = folder / "mosquitto.conf"
    settings.write_text(f"listener {port} 127.0.0.1\nallow_anonymous {anonymous}\n", "utf-8")
    with subprocess.Popen([need("mosquitto"), "-c", settings], stderr=subprocess.DEVNULL) as broker:
        try:
            for _ in range(500):
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.02)
            yield broker
        finally:
            broker.kill()


@contextlib.contextmanager
def outside_rbc(port):
    """Knows only the JSON. It gives 300 m from the reported group, and sends some rubbish."""
    heard = []

    def answer(client, _, published):
        message = json.loads(published.payload)
        heard.append((published.topic, message))
        reply = {
            155: {"NID_MESSAGE": 32, "M_VERSION": 33},
            129: {"NID_MESSAGE": 8, "T_TRAIN_2": message.get("T_TRAIN")},
            132: {"NID_MESSAGE": 3, "packets": [end(300), SPEEDS, GRADIENTS]},
        }.get(message.get("NID_MESSAGE"))
        if reply:
            group = message["packets"][0]["NID_LRBG"] if message["packets"] else 16777215
            header = {"T_TRAIN": message["T_TRAIN"], "M_ACK": 0, "NID_LRBG": group}
            topic = published.topic.replace("out", "in")
            client.publish(topic, b"\xff not JSON", 1)
            client.publish(topic, json.dumps(header | reply), 1)

    client = Client(CallbackAPIVersion.VERSION2)
    client.on_connect = lambda *_: client.subscribe([("evc/+/out", 1), ("lamps", 1)])
    client.on_message = answer
    client.reconnect_delay_set(0.05, 0.05)
    client.connect("127.0.0.1", port)
    client.loop_start()
    try:
        yield heard
    finally:
        client.disconnect()
        client.loop_stop()


@pytest.fixture(scope="module")
def unit():
    """The rig file of a virtual unit in a process of its own."""
    with started("serve", "passing_loop") as process:
        yield "".join(iter(process.stdout.readline, "...\n")) + "max_gap: 5s\n"


def rig_file(folder, unit, port, timeout="20s"):
    block = f"rbc: {{kind: mqtt, host: 127.0.0.1, port: {port}, timeout: {timeout}, {TOPICS}}}\n"
    (folder / "rig.yaml").write_text(unit + block, encoding="utf-8")
    return folder / "rig.yaml"


def test_a_broker_restart_spoils_one_scenario_and_the_run_goes_on(tmp_path, unit):
    port, out = free_port(), tmp_path / "run"
    # With no broker, this step would pass; the next would fail.
    waiting = f"{MISSION}\nexpect no radio 15 for 59s\nexpect radio 15"
    write_scenario(tmp_path / "s" / "1.yaml", waiting, "passing_loop")
    write_scenario(tmp_path / "s" / "2.yaml", f"wait 200ms\n{MISSION}", "passing_loop")
    # What an outside RBC makes of a message is not known.
    unknown = f"{MISSION}\nexpect no radio 155 rejected for 200ms"
    write_scenario(tmp_path / "s" / "3.yaml", unknown, "passing_loop")
    with contextlib.ExitStack() as stack:
        first = stack.enter_context(mosquitto(tmp_path, port))
        heard = stack.enter_context(outside_rbc(port))
        rig = rig_file(tmp_path, unit, port)
        run = stack.enter_context(started("run", tmp_path / "s", "--rig", rig, "--out", out))
        wait_for(out, 'for 59s","line":8,"about"', run)
        first.kill()
        first.wait()
        stack.enter_context(mosquitto(tmp_path, port))
        printed, _ = run.communicate(timeout=90)
    assert (run.returncode, verdicts_in(out)) == (3, ["error", "pass", "inconclusive"]), printed
    assert "went down" in printed
    assert results_in(out)["unit"] == "external"
    numbers = [message["NID_MESSAGE"] for topic, message in heard if topic == "evc/7/out"]
    assert numbers[:6] == [155, 159, 157, 129, 136, 132]  # 136 reports the rubbish (3.16.4).
    assert numbers[-2:] == [150, 156]
    assert next(m for topic, m in heard if topic == "lamps")["signals"]["S"] == "stop"


@pytest.mark.parametrize(("listens", "said"), [(False, "does not answer"), (True, "refuses")])
def test_no_broker_is_an_error_and_no_verdict(tmp_path, unit, listens, said):
    port = free_port()
    file = write_scenario(tmp_path / "s.yaml", MISSION, "passing_loop")
    with mosquitto(tmp_path, port, "false") if listens else contextlib.nullcontext():
        rig = rig_file(tmp_path, unit, port, "1s")
        done = bench("run", file, "--rig", rig, "--out", tmp_path / "run")
    assert (done.returncode, verdicts_in(tmp_path / "run")) == (3, ["error"])
    assert f"broker at 127.0.0.1:{port} {said}" in " ".join((done.stdout + done.stderr).split())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("host: 127.0.0.1, port: 1,", "port: 1,", "host"),
        ("host: 127.0.0.1, port: 1,", "host: 'mqtt://127.0.0.1', port: 1,", "address alone"),
        ("{engine}/in", "#", "no \\+ or #"),
        ("{engine}/in", "{engine}/out", "hear itself"),
    ],
)
def test_a_wrong_block_is_refused(tmp_path, unit, old, new, message):
    path = rig_file(tmp_path, unit, 1)
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    with pytest.raises(InputError, match=message):
        load_rig(path)


def test_a_missing_extra_is_named(tmp_path, unit, monkeypatch):
    find = importlib.util.find_spec
    monkeypatch.setattr(importlib.util, "find_spec", lambda n: None if n == "paho" else find(n))
    with pytest.raises(InputError, match="mqtt extra"):
        load_rig(rig_file(tmp_path, unit, 1))
