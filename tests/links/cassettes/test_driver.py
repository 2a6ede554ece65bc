"""The cassettes against frames made by hand, on simulated time."""

import pytest

from bench.base.clock import SimLoop
from bench.base.errors import RigError
from bench.links.base import LinkContext
from bench.links.cassettes.buses import MemoryBuses
from bench.links.cassettes.driver import CassetteDriver
from bench.links.cassettes.profile import load_profile
from bench.links.cassettes.settings import CanTiming
from field_sim.changes import FieldError
from tests.links.cassettes.support import Commands, Heard, edited_profile, one_point

SP, SM = 1, 2


class Bench:
    def __init__(self, profile=None, traffic=None, latency=0):
        self.loop, self.heard, self.buses = SimLoop(skip_idle=False), Heard(), MemoryBuses()
        self.profile = profile or load_profile()
        self.unit, self.sent = Commands(self.profile), []
        self.traffic = traffic or (lambda unit: unit.both(0))
        self.buses.peer.attach(lambda frames, since: self.sent.extend(frames))
        self.loop.call_at(0.05, self._cycle)
        self._timing = CanTiming(latency=latency)

    def _cycle(self):
        self.loop.call_later(0.1, self._cycle)
        self.buses.peer.send(self.traffic(self.unit))

    def open(self):
        async def work():
            context = LinkContext(one_point(), self.heard)
            self.link = CassetteDriver(self._timing, context, self.profile, self.buses)
            await self.link.open()

        self.loop.run_until_complete(work())
        return self

    def run(self, seconds, traffic=None):
        self.traffic = traffic or self.traffic
        self.sent.clear()
        self.loop.advance(seconds)

    def told(self, role, bus=0):
        said = (self.profile.codec.decode(frame) for frame in self.sent if frame[0] == bus)
        return [telegram for telegram in said if telegram.role == role]

    def on(self):
        return {number for number, level in self.heard.outputs.items() if level}

    def drops(self):
        return [(e["reason"], e["wires"]) for e in self.heard.events if "reason" in e]


@pytest.fixture
def bench():
    bench = Bench().open()
    bench.run(0.3, lambda unit: unit.both(0b001))
    assert bench.on() == {SP}
    return bench


def test_commands_are_acknowledged_on_both_buses(bench):
    bench.run(0.3, lambda unit: unit.both(0b110))
    assert bench.on() == {2, 3}
    for bus in (0, 1):
        assert [(t.slot, t.bits) for t in bench.told("acknowledge", bus)] == [(2, 0b110)] * 3
    assert not bench.drops()


@pytest.mark.parametrize(("direct", "inverse"), [(0b011, 0b010), (0b010, 0b011)])
def test_only_exact_complements_energise(bench, direct, inverse):
    bench.run(0.1, lambda unit: unit.both(direct, inverse))
    assert bench.on() == {SM}
    bench.run(0.4)
    assert bench.drops() == [("the channels are not complements", ["V1.SP"])]
    assert bench.heard.disturbed


def test_one_bus_a_little_behind_the_other_is_no_fault(bench):
    bench.run(0.1, lambda unit: unit.both(0b011, 0b001))
    assert bench.on() == {SP}
    bench.run(1, lambda unit: unit.both(0b011))
    assert [changed for changed, *_ in bench.heard.changes] == [{SP: 1}, {SM: 1}]
    assert not bench.drops()


def spoilt(frames):
    return [frames[0], (*frames[1][:2], frames[1][2][:-1] + bytes([frames[1][2][-1] ^ 1]))]


@pytest.mark.parametrize(
    ("traffic", "reason"),
    [
        (lambda unit: unit.both(1)[:1], "no fresh command on CAN\\"),
        (lambda unit: unit.both(1)[1:], "no fresh command on CAN"),
        (lambda unit: spoilt(unit.both(1)), "no fresh command on CAN\\ (bad checksum)"),
        (lambda unit: unit.both(1, frozen=True), "on CAN and CAN\\ (frozen counter)"),
        (lambda unit: unit.both(1, slot=3), "no fresh command on CAN and CAN\\"),
        (lambda unit: unit.both(1, test=True), "no fresh command on CAN and CAN\\"),
    ],
)
def test_an_output_drops_when_a_channel_is_stale_and_the_event_says_why(bench, traffic, reason):
    bench.run(0.4, traffic)
    assert bench.on() == {SP}
    bench.run(0.2)
    assert bench.on() == set()
    [(said, wires)] = bench.drops()
    assert said.endswith(reason)
    assert wires == ["V1.SP"]
    assert "CANo24-2 dropped outputs" in bench.heard.disturbed[0]


def test_a_unit_that_falls_silent_takes_the_link_down(bench):
    bench.run(4, lambda unit: [])
    assert "Has the unit shut down?" in bench.heard.failed[0]
    with pytest.raises(RigError):
        bench.loop.run_until_complete(bench.link.confirmed())


def test_a_test_pattern_is_read_back_and_moves_nothing(bench):
    bench.heard.changes.clear()
    bench.run(0.1, lambda unit: unit.both(0xAAAAAA, test=True))
    assert [(t.bits, t.test) for t in bench.told("acknowledge")] == [(0xAAAAAA, True)]
    bench.run(0.3, lambda unit: unit.both(1))
    assert not bench.heard.changes


def test_an_unmarked_pulse_moves_nothing_but_a_command_does(tmp_path):
    profile = load_profile(edited_profile(tmp_path, ("skew:", "test_pulse: 150ms\n  skew:")))
    bench = Bench(profile).open()
    bench.run(0.1, lambda unit: unit.both(1))
    bench.run(0.5, lambda unit: unit.both(0))
    assert not bench.heard.changes
    commanded = bench.loop.time() + 0.05
    bench.run(0.5, lambda unit: unit.both(1))
    [(changed, before, read)] = bench.heard.changes
    assert changed == {SP: 1}
    assert before.earliest == pytest.approx(commanded - 0.1)
    assert read.latest == pytest.approx(commanded + 0.15)


def test_a_change_is_bracketed_by_the_frame_before_and_the_latency():
    bench = Bench(latency=0.02).open()
    bench.run(1 - bench.loop.time())
    bench.run(0.1, lambda unit: unit.both(1))
    [(_, before, read)] = bench.heard.changes
    assert (before.earliest, read.latest) == pytest.approx((0.93, 1.05))


def test_no_input_is_reported_before_the_bench_sets_them(bench):
    bench.run(1, lambda unit: unit.both(1) + unit.both(0, role="enable", slot=1))
    assert not bench.told("inputs")


def test_each_level_of_an_input_gets_its_cycle(bench):
    for levels in ({1: 1, 22: 1}, {1: 0}, {1: 1}, {2: 1}):
        bench.link.set_inputs(levels)
    bench.sent.clear()
    bench.loop.run_until_complete(bench.link.confirmed())
    for bus in (0, 1):
        assert [t.bits for t in bench.told("inputs", bus)] == [0x200001, 0x200000, 0x200003]
    assert [levels for levels, _ in bench.heard.delivered] == [{1: 1, 22: 1}, {1: 0}, {1: 1, 2: 1}]


def test_a_racing_input_cannot_hold_up_the_others_for_long(bench):
    for count in range(1000):
        bench.link.set_inputs({1: count % 2})
    bench.link.set_inputs({2: 1})
    bench.run(1.2)
    assert bench.told("inputs")[-1].bits == 0b11
    assert any("faster than" in event["what"] for event in bench.heard.events)


def test_with_enable_off_the_inputs_read_zero(bench):
    bench.link.set_inputs({1: 1, 3: 1})
    enable = Commands()
    bench.run(0.15)
    bench.run(0.2, lambda unit: unit.both(1) + enable.both(0, role="enable", slot=1, test=True))
    assert {(t.bits, t.test) for t in bench.told("inputs")[1:]} == {(0, True)}
    bench.run(0.2, lambda unit: unit.both(1) + enable.both(0, role="enable", slot=1))
    assert (bench.told("inputs")[-1].bits, bench.told("inputs")[-1].test) == (0b101, False)


def test_inputs_that_the_unit_never_reads_are_not_called_delivered(bench):
    bench.run(0.1, lambda unit: unit.both(1) + Commands().both(0, role="enable", slot=1, test=True))
    bench.link.set_inputs({1: 1})
    with pytest.raises(RigError, match="keeps ENABLE off"):
        bench.loop.run_until_complete(bench.link.confirmed())
    assert not bench.heard.delivered


@pytest.mark.parametrize(
    ("kind", "shows"),
    [
        ("silent", lambda a, b: not a and not b),
        (
            "disagree",
            lambda a, b: {(x.bits, y.bits) for x, y in zip(a, b, strict=True)} == {(1, 3)},
        ),
        ("frozen-counter", lambda a, b: len(a) == 5 and len({t.counter for t in a}) == 1),
        ("bad-checksum", lambda a, b: {t.flaw for t in a + b} == {"bad checksum"}),
        ("wrong-address", lambda a, b: {t.slot for t in a + b} == {255}),
    ],
)
def test_each_fault_is_the_one_named_and_ends_when_repaired(bench, kind, shows):
    bench.link.set_inputs({1: 1})
    bench.run(0.2)
    bench.link.fault("V1.KM", kind)
    bench.run(0.5)
    assert shows(bench.told("inputs", 0), bench.told("inputs", 1))
    bench.link.repair("CANi30-1")
    bench.run(0.5)
    assert not shows(bench.told("inputs", 0), bench.told("inputs", 1))


def test_a_restart_is_silence_and_then_a_new_count(bench):
    bench.link.set_inputs({1: 1})
    bench.run(0.55)
    bench.link.fault("CANi30-1", "restart")
    bench.run(1.9)
    assert not bench.told("inputs")
    bench.run(0.4)
    assert [(t.bits, t.counter) for t in bench.told("inputs")] == [(1, 0), (1, 1), (1, 2)]


def test_a_fault_that_the_frames_cannot_show_is_refused(tmp_path):
    bench = Bench(load_profile(edited_profile(tmp_path, (", checksum: Crc", "")))).open()
    with pytest.raises(FieldError, match="the profile has no checksum"):
        bench.link.fault("CANi30-1", "bad-checksum")
    with pytest.raises(FieldError, match="This rig has CANi30-1, CANo24-2"):
        bench.link.fault("CANi30-2", "silent")


@pytest.mark.parametrize(
    ("traffic", "said"),
    [
        (lambda unit: [], "nothing was heard"),
        (lambda unit: [(0, 0x100, b"abc")], "no frame on the buses fits"),
        (lambda unit: [(1 - bus, *rest) for bus, *rest in unit.both(0)], "swapped"),
        (lambda unit: spoilt(unit.both(0)), "bad checksum"),
        (lambda unit: unit.both(0)[:1], "no fresh command on CAN"),
        (lambda unit: unit.both(0, 1), "not complements"),
        (lambda unit: unit.both(0, slot=9), "addresses CANo24-9"),
        (lambda unit: unit.both(0) + unit.both(0, role="acknowledge"), "already answers"),
    ],
)
def test_nothing_is_transmitted_to_a_unit_that_does_not_fit(traffic, said):
    bench = Bench(traffic=traffic)
    with pytest.raises(RigError, match=said):
        bench.open()
    assert not bench.sent


def test_swapped_buses_are_noticed_where_both_have_the_same_identifiers(tmp_path):
    profile = load_profile(edited_profile(tmp_path, ("id_offset: 0x400", "id_offset: 0")))
    bench = Bench(profile, lambda unit: [(1 - bus, *rest) for bus, *rest in unit.both(0)])
    with pytest.raises(RigError, match="swapped"):
        bench.open()
    assert not bench.sent
    assert not bench.heard.outputs
