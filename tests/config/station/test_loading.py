"""What a station folder means."""

import csv
import json
import shutil
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bench.base.bundled import STATIONS
from bench.base.errors import InputError
from bench.config.station import load_station
from bench.config.station.describe import station_json
from bench.config.station.locking import check_locking
from bench.config.station.network import Network
from bench.config.station.routes import Row
from bench.config.station.source import Source
from field_sim.layout import Crossing, Diamond, Panel, Point, Section, Stretch
from field_sim.trains.stock import VEHICLES
from tests.config.station.folders import IO, ROUTES, YAML, edited, errors_of

DATA = Path(__file__).parents[2] / "data"
LOOP, JUNCTION = load_station("passing_loop"), load_station("junction")


def test_bundled_stations_have_no_warnings():
    assert LOOP.warnings == JUNCTION.warnings == ()


def test_passing_loop_has_every_published_wire_and_only_the_published_exit_lamps():
    with (DATA / "io_table/clean.csv").open(encoding="utf-8-sig") as file:
        published = {(d, int(n), u, r) for d, n, u, r in list(csv.reader(file))[1:]}
    wires = {(w.direction, w.number, w.unit, w.relay) for w in LOOP.station.wires}
    assert published <= wires
    assert not [wire for wire in wires - published if wire[2] in ("L1", "L2")]
    assert LOOP.station.signals["L2"].lamps == {"green", "red", "white", "lower-yellow"}


def test_a_track_relay_on_a_point_belongs_to_its_section():
    wire = load_station(DATA / "one_point").station.inputs[3]
    assert (wire.name, wire.owner, wire.role) == ("V1.J/2A", "V1K", "J")


def test_every_kind_of_element_is_read():
    station = JUNCTION.station
    assert station.sections["1TS0"] == Section("1TS0", 1000, "parallel", 20000, open_line=True)
    assert station.sections["4aK"].detection == "series"
    assert station.points["Vk1"] == Point("Vk1", "Vk1K", "derailer", throw_time=3, at=25)
    assert station.points["V8"].fouling == {"plus": ("4bK",)}
    assert station.diamonds["X1"] == Diamond("X1", "X1K", ("V10", "1LK"), ("V9", "B2K"))
    assert station.crossings["P1"] == Crossing("P1", ("B1K", "B2K"), 8, 8)
    assert station.panels["PSt1"] == Panel("PSt1", ("V6", "Vk1"))
    assert station.profiles.gradient[1] == Stretch(23700, 25540, -4)
    route = station.routes["1S-3K"]
    assert (route.overlap, route.overlap_points) == (("V7K",), {"V7": "minus"})
    assert (route.speed, route.key_locks) == (60, ("EZ2",))
    assert station.routes["L1-1TS"].requires == {"W1.CONSENT": 1}
    assert station.wires_by_name["W1.CONSENT"].role == ""


def test_shorthands_mean_the_same_as_the_long_forms(tmp_path):
    folder = edited(
        tmp_path,
        "junction",
        (YAML, "80, coupled: V1", "80"),
        (YAML, "plus: V4, minus: V2", "plus: V4K, minus: V2K"),
        (YAML, "tip: V1, plus: 2K, minus: V5", "tip: V1K, plus: 2K, minus: V56K"),
        (YAML, "from: 1K, to: V7K", "from: 1K, to: V7"),
        (YAML, ", for: 1S", ""),
        (ROUTES, "V4K V56K 4K", "V4 V5 V6 4K"),
        (ROUTES, "1K,V1+,V7K", "1K,,V7"),
        (ROUTES, "W1.CONSENT=1", "W1.CONSENT"),
    )
    assert station_json(load_station(folder).station) == station_json(JUNCTION.station)


def test_aliases_practice_and_undetected_sections(tmp_path):
    folder = edited(
        tmp_path,
        "passing_loop",
        (YAML, "", "aliases: {KPa: KP}\nrelay_delay: 20ms"),
        (YAML, "", "practice: {cancel_train: 2min, fallback: stop, alarms: {io-lost: link}}"),
        (IO, "V1,KP", "V1,KPa"),
        (IO, "input,25,LK3,J\n", ""),
    )
    station = load_station(folder).station
    assert (station.inputs[1].name, station.inputs[1].role) == ("V1.KPa", "KP")
    assert station.relay_delay == 0.02
    assert (station.practice.cancel_train, station.practice.fallback) == (120, "stop")
    assert station.practice.alarms == {"io-lost": "link"}
    assert station.sections["LK3"].detection == "none"


def test_a_station_without_topology_and_with_names_that_look_like_values(tmp_path):
    files = {
        YAML: "format: 1\nname: 1\nline_speed: 60\nsections: {010: , NO: 5, 7: }\n"
        "points: {1: {section: 010}}\nsignals: {on: {kind: shunt}, 2: {kind: shunt}}\n",
        IO: "direction,number,unit,relay\ninput,1,1,KP\ninput,2,1,KM\n",
        ROUTES: "route,kind,from,to,speed,points,sections\n"
        "3,shunt,on,2,,1+,1 NO\n4,shunt,on,2,,1-,1 7\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    loaded = load_station(tmp_path)
    assert not loaded.station.has_topology
    assert loaded.station.routes["3"].sections == ("010", "NO")
    assert any("2 ends 7 here, but NO in 3" in str(warning) for warning in loaded.warnings)


def test_workbooks_and_code_pages_read_the_same(tmp_path):
    folder = edited(tmp_path, "junction", (YAML, "", "encoding: iso-8859-2"))
    (folder / IO).write_bytes((folder / IO).read_text(encoding="utf-8").encode("iso-8859-2"))
    book = openpyxl.Workbook()
    for row in csv.reader((folder / ROUTES).read_text(encoding="utf-8").splitlines()):
        book.active.append(row)
    book.save(folder / "Routes.xlsx")
    assert "both" in str(errors_of(folder)[0])
    (folder / ROUTES).unlink()
    assert station_json(load_station(folder).station) == station_json(JUNCTION.station)


def test_a_misnamed_locking_table_is_not_passed_over_in_silence(tmp_path):
    folder = edited(tmp_path, "passing_loop")
    (folder / ROUTES).rename(folder / "route.csv")
    assert len(load_station(folder).station.routes) == 12
    with (folder / "route.csv").open("a", encoding="utf-8") as file:
        file.write("S-9K,train,S,S9,,V2+,SK V2K 9K\n")
    (warning,) = load_station(folder).warnings
    assert (warning.unread, warning.advice) == (True, ("routes", "route.csv", ""))


def test_own_folder_comes_before_a_bundled_name(tmp_path):
    (tmp_path / "junction").mkdir()
    assert load_station("junction", relative_to=tmp_path).folder == STATIONS / "junction"
    shutil.copytree(DATA / "one_point", tmp_path / "junction", dirs_exist_ok=True)
    assert load_station("junction", relative_to=tmp_path).station.name == "One point"
    assert load_station(".\\junction", relative_to=tmp_path).station.name == "One point"
    with pytest.raises(InputError, match="Did you mean passing_loop"):
        load_station("pasing_loop", relative_to=tmp_path)


def _wrong_versions(route):
    for name, position in route.points.items():
        other = "plus" if position == "minus" else "minus"
        yield replace(route, points={**route.points, name: other})
        yield replace(route, points={n: p for n, p in route.points.items() if n != name})
    sections = route.sections
    for i in range(len(sections)):
        yield replace(route, sections=sections[:i] + sections[i + 1 :])
        if i:
            swapped = (*sections[: i - 1], sections[i], sections[i - 1], *sections[i + 1 :])
            yield replace(route, sections=swapped)


def test_every_point_and_section_of_every_route_is_checked_against_the_track():
    station, network = JUNCTION.station, Network(JUNCTION.station)
    for route in station.routes.values():
        for version in (route, *_wrong_versions(route)):
            row = Row(Source(None, []), ROUTES, 1, route.name)
            check_locking(station, network, [(version, row)])
            assert row.faulty == (version is not route), version


_JUNK = ["", "END", "V1", "V56K", "X1", "Vk1", "S1", "1K", "-1", "[]", "{}", "[[a]]", "{a: b}", "~"]


@settings(max_examples=40, deadline=None)
@given(st.data())
def test_a_damaged_station_file_never_gives_a_traceback(tmp_path_factory, data):
    folder = edited(tmp_path_factory.mktemp("damaged"), "junction")
    text = (folder / YAML).read_text(encoding="utf-8")
    words = text[text.index("format: 1") :].replace(",", " ,").replace("}", " }").split(" ")
    values = [
        i + 1 for i, word in enumerate(words) if word.endswith(":") and "\n" not in words[i + 1]
    ]
    for index in data.draw(st.lists(st.sampled_from(values), min_size=1, max_size=3)):
        words[index] = data.draw(st.sampled_from(_JUNK))
    (folder / YAML).write_text(" ".join(words), encoding="utf-8")
    try:
        problems = load_station(folder).warnings
    except InputError as error:
        problems = error.problems
    assert all(problem.file and problem.line for problem in problems)


def test_a_station_brings_its_own_trains(tmp_path):
    folder = edited(tmp_path, "passing_loop")
    text = f"format: 1\ntrains:\n  pair: {{vehicles: [{next(iter(VEHICLES))}], band: 7}}\n"
    (folder / "trains.yaml").write_text(text, encoding="utf-8")
    loaded = load_station(folder)
    assert loaded.files[-1].name == "trains.yaml"
    assert json.loads(json.dumps(station_json(loaded.station)))["trains"]["pair"]["band"] == 7


def test_an_empty_locking_table_is_a_warning(tmp_path):
    folder = edited(tmp_path, "passing_loop")
    (folder / ROUTES).write_text("route,kind,from,to,speed,points,sections\n", encoding="utf-8")
    assert "no routes" in str(*load_station(folder).warnings)


def test_a_length_or_speed_may_carry_its_unit(tmp_path):
    text = "format: 1\nname: Units\nline_speed: 60 km/h\nsections: {A: 200 m, B: 1 km}\n"
    table = "direction,number,unit,relay\ninput,1,A,J\ninput,2,B,J\n"
    (tmp_path / "io_map.csv").write_text(table, encoding="utf-8")
    (tmp_path / "station.yaml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match="not a number"):
        load_station(tmp_path)
    (tmp_path / "station.yaml").write_text(text.replace("1 km}", "9m}"), encoding="utf-8")
    station = load_station(tmp_path).station
    assert (station.line_speed, station.sections["A"].length) == (60, 200)
