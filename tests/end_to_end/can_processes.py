"""The virtual unit and the bench as two processes on CAN."""

import contextlib
import json
import time

import yaml

from tests.links.cassettes.support import edited_profile
from tests.support.playing import started, write_scenario


@contextlib.contextmanager
def served(folder, station, buses=(), other_ends=()):
    """A rig file that reaches a virtual unit on these buses, or else on loopback."""
    # These tests run by the wall clock, and must bear a busy machine.
    profile = edited_profile(folder, ("timeout: 500ms", "timeout: 1.5s"))
    options = ["--link=can", f"--profile={profile}", *(f"--bus={bus}" for bus in buses)]
    with started("serve", station, *options) as unit:
        rig = yaml.safe_load("".join(iter(lambda: unit.stdout.readline() or "...\n", "...\n")))
        assert rig, unit.stderr.read()
        rig["max_gap"], rig["link"]["profile"] = "5s", profile.name
        if other_ends:
            rig["link"]["direct"]["channel"], rig["link"]["inverse"]["channel"] = other_ends
        (folder / "rig.yaml").write_text(yaml.safe_dump(rig), encoding="utf-8")
        yield folder / "rig.yaml"


def results(folder):
    scenarios = json.loads((folder / "results.json").read_text(encoding="utf-8"))["scenarios"]
    return [scenario["verdict"] for scenario in scenarios]


def ended_by(harm, rig):
    """What a run says when `harm` is done in mid-scenario. It must be an error, and exit 3."""
    steps = write_scenario(rig.with_name("long.yaml"), "expect V1 plus for 100s")
    events = rig.with_name("run") / "events.jsonl"
    with started("run", "--rig", rig, "--out", events.parent, steps) as run:
        while run.poll() is None and not (events.exists() and b'"scenario"' in events.read_bytes()):
            time.sleep(0.05)
        harm()
        said = "".join(run.communicate(timeout=60))
    assert (run.returncode, results(events.parent)) == (3, ["error"]), said
    return said
