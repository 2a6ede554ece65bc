"""The depth `table` checks each entry, or the report says that it has not."""

import pytest

from bench.config.scenario import Origin
from bench.config.station import load_station
from bench.rigs.simulated import SimulatedRig
from bench.run.simulation import simulate
from bench.suites.coverage import Cell, Coverage
from bench.suites.generate.untested import gaps_of
from bench.suites.mutate.trial import as_scenario
from tests.suites.running import bench, by_hand
from tests.support.suites import dangers, not_passed, on_new_units, suite

STATION = """format: 1
name: Halt
line_speed: 80
sections: {A0: 500, A: 500, K: 100, M: 500, T: 500, U: 500, W: {length: 500, open_line: yes}}
tracks:
  - [END, A0, A, K, M, T, U, W, END]
signals:
  L: {kind: main, from: A, to: K}
  L1: {kind: main, from: M, to: T, repeats: yes}
  B: {kind: main, from: T, to: U, automatic: yes}
  S: {kind: main, from: M, to: K}
crossings:
  P1: {sections: [K], %s}
"""
ROUTES = """route,kind,from,to,speed,points,sections,approach,crossings
L-M,train,L,L1,,,K M,A,P1
L1-T,train,L1,B,,,T,M,
S-A,train,S,A,,,K A,M,%s
"""


def halt(folder, crossing="approach: [A, A0]", proofs="KW KD KU", outward="P1"):
    lamps = [(signal, lamp) for signal in ("L", "L1", "B", "S") for lamp in "ČŽZ"] + [("L1", "B")]
    inputs = [f"{name},J" for name in ("A0", "A", "K", "M", "T", "U", "W")]
    inputs += [f"{s},{lamp}S" for s, lamp in lamps] + [f"P1,{role}" for role in proofs.split()]
    outputs = ["P1,W", *(f"{s},{lamp}P" for s, lamp in lamps)]
    rows = ["direction,number,unit,relay"]
    for direction, wires in (("input", inputs), ("output", outputs)):
        rows += [f"{direction},{number},{wire}" for number, wire in enumerate(wires, 1)]
    folder.mkdir(exist_ok=True)
    (folder / "io_map.csv").write_text("\n".join(rows) + "\n", "utf-8")
    (folder / "station.yaml").write_text(STATION % crossing, "utf-8")
    (folder / "routes.csv").write_text(ROUTES % outward, "utf-8")
    return load_station(folder, syntax_only=not outward)


def entries(source, *tags):
    return suite(source, *tags or ["entries"], depth="table")


def left_by(source, scenarios):
    coverage = Coverage([source.station])
    for index, scenario in enumerate(scenarios):
        events = []
        simulate(scenario, SimulatedRig(link="direct"), events.append)
        coverage.feed(index, events[[e["kind"] for e in events].index("scenario") :])
    return coverage.stations()[0].left


@pytest.mark.parametrize(
    ("defect", "requirement"),
    [("warning-not-passed-on", "speed-announced"), ("crossing-approach-short", "route-supervised")],
)
def test_a_defect_of_one_entry_is_unsafe(tmp_path, defect, requirement):
    results = on_new_units(entries(halt(tmp_path), "L-M"), defects=[defect])
    assert next(dangers(results)).requirement.name == requirement


def test_a_route_away_from_the_approach_must_close_the_crossing_too(tmp_path):
    unit = halt(tmp_path / "unit", outward="").station
    assert any(dangers(on_new_units(entries(halt(tmp_path / "a"), "S-A"), unit_station=unit)))


def test_a_crossing_that_only_the_route_s_own_sections_close_is_checked_and_named(tmp_path):
    source = halt(tmp_path / "a", "approach: [A]")
    unit = halt(tmp_path / "unit", "approach: [A]", outward="").station
    assert not_passed(on_new_units(entries(source, "S-A"))) == []
    assert not_passed(on_new_units(entries(source, "S-A"), unit_station=unit))
    gaps = gaps_of(source.station, Origin(depth="table", place=1, of=1, station=""))
    assert ("route-crossings", ("S-A",)) in [gap[:2] for gap in gaps]


@pytest.mark.parametrize("crossing", [("approach: [A, A0]",), ("signal_delay: 16s", "")])
def test_only_approaches_are_left_where_no_point_can_show_a_lock(tmp_path, crossing):
    source = halt(tmp_path, *crossing)
    assert {cell.column for cell in left_by(source, entries(source))} == {"approach"}


def test_a_repeating_end_is_not_ticked_until_its_warning_was_passed_on(tmp_path):

    source, end = halt(tmp_path), Cell("L-M", "to", "L1")
    steps = ["operator L-M SET", "expect L line/stop", "watch 3s"]
    steps += ["operator L1-T SET", "expect L line/line", "watch 3s"]
    assert end in left_by(source, [as_scenario(by_hand(*steps), source)])
    steps += ["occupy U", "watch 8s"]
    assert end not in left_by(source, [as_scenario(by_hand(*steps), source)])


def test_the_report_names_each_entry_that_is_left(tmp_path):
    halt(tmp_path / "station", "approach: [A]")
    bench("generate", tmp_path / "station", "--depth", "table", "--out", tmp_path / "tests")
    assert bench("run", tmp_path / "tests", "--out", tmp_path / "out").exit_code == 0
    results = (tmp_path / "out/results.json").read_text("utf-8")
    assert "checked these entries of its row: approach M, crossings P1" in results


@pytest.mark.parametrize("delay", ["0s", "8s"])
def test_a_signal_may_clear_before_the_barriers_are_down(tmp_path, delay):
    source = halt(tmp_path, f"signal_delay: {delay}", proofs="")
    assert not_passed(on_new_units(entries(source, "L-M", "P1"))) == []
