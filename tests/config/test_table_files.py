"""Which files of a station's folder are read, and what becomes of the others."""

import pytest

from bench.config.sheets import files as sheet_files
from bench.config.station import load_station, loader
from bench.starter.from_tables import draft_station
from tests.support.loop_tables import (
    HEAD,
    LOOP,
    ROUTES,
    TABLE,
    WIRES,
    advised,
    changed,
    errors,
    is_the_loop,
)
from tests.support.workbooks import book

USUAL = {"io_map.csv": WIRES, "routes.csv": TABLE}
TRAINS, SHUNTS = [HEAD, *ROUTES[:8]], [HEAD, *ROUTES[8:]]
SHUT = {
    "s heslem.xlsx": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600),
    "dodatek,  c\u030c. 2.xlsx": b"PK\x03\x04 cut short",
    "dodatek.csv": b'a,"b\n' + b"c,d,e\n" * 3,
    "dodatek.xlsb": b"anything",
}


@pytest.mark.parametrize("name", SHUT)
def test_a_table_that_cannot_be_opened_rules_out_a_pass_until_it_is_a_remark(load, name):
    files = {**USUAL, name: SHUT[name]}
    [warning] = load(files).warnings
    assert (warning.unread, "may name elements" in warning.message) == (True, True)
    assert is_the_loop(load(files, advised([warning])))
    assert is_the_loop(load(files, warning.remedy.split("`")[1]))


def test_so_does_one_that_comes_after_twenty_others(load):
    files = {**USUAL, **{f"a{n:02}.csv": [["výkres"]] for n in range(21)}, "a.pdf": b""}
    warnings = load(files).warnings
    assert [w.file[-7:] for w in warnings if w.unread] == ["a20.csv"]
    assert is_the_loop(load(files, advised(warnings)))


def test_no_number_of_harmless_warnings_hides_one_that_matters(load):
    files = {**USUAL, **{f"a{n}.pdf": b"" for n in range(410)}, "z.csv": [["S-1K", "V1+"]]}
    assert [w.file[-5:] for w in load(files).warnings if w.unread] == ["z.csv"]


def without_kind(rows):
    return [[row[0], *row[2:]] for row in rows]


SPLIT = {
    "by kind": {"vlakové.csv": without_kind(TRAINS), "posunové.csv": without_kind(SHUNTS)},
    "by throat": {"a.csv": [HEAD, *ROUTES[:2]], "b.xlsx": book(A=[HEAD, *ROUTES[2:]])},
    "by sheet": {"a.xlsx": book(Vlakové=without_kind(TRAINS), Posunové=without_kind(SHUNTS))},
}


@pytest.mark.parametrize("files", SPLIT.values(), ids=SPLIT)
def test_routes_may_be_split(load, tmp_path, files):
    assert is_the_loop(load({"io_map.csv": WIRES, **files}))
    drafted = draft_station([tmp_path / name for name in ("io_map.csv", *files)], None)
    (tmp_path / "station.yaml").write_bytes(drafted.files["station.yaml"])
    assert load_station(tmp_path).station.routes == LOOP.routes


def test_more_routes_beside_the_usual_file_are_read_once_the_station_names_both(load, tmp_path):
    (tmp_path / "další").mkdir()
    files = {"io_map.csv": WIRES, "routes.csv": TRAINS, "další/posun.csv": SHUNTS}
    [warning] = load(files).warnings
    assert warning.unread
    loaded = load(files, advised([warning]))
    assert is_the_loop(loaded)
    assert [path.name for path in loaded.locking_tables] == ["routes.csv", "posun.csv"]


def test_two_files_that_share_a_route_are_versions(load):
    [problem, _] = errors(load, {"io.csv": WIRES, "v1.csv": TRAINS, "v2.csv": TABLE})
    assert "both v1.csv and v2.csv could be the table" in problem.message


def test_a_fault_is_reported_in_its_own_file(load):
    files = {"io_map.csv": WIRES, "a.csv": TRAINS, "b.csv": [*SHUNTS, ROUTES[4]], "c.csv": [["x"]]}
    [twice] = errors(load, files, "tables: {routes: [a.csv, b.csv], remarks: c.csv}")
    assert (twice.file[-5:], twice.line) == ("b.csv", 6)
    assert "a.csv: line 6 has this name too" in twice.message
    [headless] = errors(load, files, "tables: {routes: [a.csv, c.csv], remarks: b.csv}")
    assert (headless.file[-5:], "no row is the header" in headless.message) == ("c.csv", True)


def test_a_number_that_two_sheets_use_names_no_route(load):
    def numbered(rows):
        return [[str(count or "č."), *row] for count, row in enumerate(rows)]

    trains = numbered(changed(2, "conflicts", "3")[:9])
    [problem] = errors(load, book(A=trains, B=numbered(SHUNTS)))
    assert "3 is the number of more than one route" in problem.message


def test_nothing_is_parsed_twice(load, monkeypatch):
    calls = []

    def counted(module, name):
        real = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *a: calls.append(name) or real(*a))

    counted(sheet_files, "read_xlsx")
    counted(loader, "read_yaml")
    loaded = load({"io_map.csv": WIRES, "ZT.xlsx": book(A=changed(2, "to", "S9"))})
    assert (loaded.station.routes, [w.unread for w in loaded.warnings]) == ({}, [True])
    assert calls == ["read_yaml", "read_xlsx"]
