"""The virtual unit is wired wrongly, and the check must name the very wires."""

import dataclasses
import shutil

import pytest

from bench.commissioning.wire_check.check import WiringCheck
from bench.run.simulation import result_of
from tests.support.network import StormyRig
from tests.support.playing import ONE_POINT, bench, events_of, station


class Miswired(StormyRig):
    """`fault` is ("swapped", wire, wire), ("inverted", wire) or ("dead", wire)."""

    def __init__(self, where, fault):
        super().__init__()
        self._wires = [station(where).station.wires_by_name[name] for name in fault[1:]]
        self._kind = fault[0]

    def ends(self, source, context):
        changes = {}
        for wire, other in zip(self._wires, reversed(self._wires), strict=True):
            change = {"invert": not wire.invert} if self._kind == "inverted" else {}
            # A dead wire is one that the unit has on a spare number.
            number = 250 if self._kind == "dead" else other.number
            changes[wire] = dataclasses.replace(wire, number=number, **change)
        wires = tuple(changes.get(wire, wire) for wire in source.station.wires)
        theirs = dataclasses.replace(source.station, wires=wires)
        return super().ends(dataclasses.replace(source, station=theirs), context)


def states(where, rig=None):
    steps = result_of(events_of(WiringCheck(station(where)).scenario, rig)).steps[2:]
    return {step["text"].split()[2]: step["message"].partition(":")[0] for step in steps}


def wrong(found):
    return {name: state for name, state in found.items() if state not in ("ok", "unchecked")}


def test_sound_wiring():
    assert set(states(ONE_POINT).values()) == {"ok"}
    found = states("junction")
    assert wrong(found) == {}
    assert (found["V3.KP"], found["1S.ČS"], found["P1.W"]) == ("ok", "ok", "ok")
    # The screen has no item for a plain wire, and coupled points always move together.
    assert (found["W1.CONSENT"], found["V1.SP"]) == ("unchecked", "unchecked")


@pytest.mark.parametrize(
    "fault",
    [
        ("swapped", "V1.KP", "V1.KM"),
        ("swapped", "V1.KP", "V2.KP"),
        ("swapped", "SK.J", "1K.J"),
        ("swapped", "V2.KM", "TS.J"),
        ("swapped", "S.ŽS", "S.ZS"),
        ("swapped", "S.ČS", "S.ZS"),
        ("swapped", "EZ1.D", "EZ2.D"),
        ("swapped", "V1.SP", "V1.SM"),
        ("swapped", "V1.BS", "V2.BS"),
        ("swapped", "S.ŽP", "S.ZP"),
        ("swapped", "L1.ČP", "EZ1.P"),
        *(("inverted", name) for name in ("SK.J", "V1.KM", "L2.ČS", "S.ZS", "V2.SM", "S.ČP")),
        *(("dead", name) for name in ("SK.J", "V1.KM", "V1.KP", "S.ZS", "V2.BS", "PřS.KŽP")),
    ],
    ids=" ".join,
)
def test_a_fault_is_named_and_no_other_wire_is_blamed(fault):
    found = states("passing_loop", Miswired("passing_loop", fault))
    assert wrong(found) == dict.fromkeys(fault[1:], fault[0])


def test_from_the_command_line(tmp_path):
    assert bench("wiring", ONE_POINT, "--out", tmp_path / "sound").returncode == 0
    theirs = shutil.copytree(ONE_POINT, tmp_path / "theirs")
    table = (theirs / "io_map.csv").read_text(encoding="utf-8")
    table = table.replace("11,A", "11,b").replace("12,B", "12,A").replace("11,b", "11,B")
    (theirs / "io_map.csv").write_text(table, encoding="utf-8")
    done = bench("wiring", ONE_POINT, "--unit-station", theirs, "--out", tmp_path / "run")
    assert (done.returncode, "overage" in done.stdout) == (1, False)
    assert "swapped: the unit takes input 12 B.J for it" in done.stdout
    assert "9 wires: 7 ok, 2 swapped." in done.stdout
