"""Tables that are turned, stacked, footnoted or abbreviated. Most must give the passing loop."""

import io
import zipfile
from itertools import zip_longest

import pytest
import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from bench.config.io_table import read_io_table
from bench.config.route_table import read_route_table
from tests.support.loop_tables import (
    HEAD,
    LOOP,
    NAMES,
    ROUTES,
    TABLE,
    WIRES,
    advised,
    changed,
    errors,
    is_the_loop,
)
from tests.support.workbooks import as_ods, book


def turn(rows):
    return [list(row) for row in zip_longest(*rows, fillvalue="")]


def without(column, rows=TABLE):
    return [[c for c, heading in zip(row, HEAD, strict=True) if heading != column] for row in rows]


V1 = ["V1", "", "", "+", "-", "+", "-", "", "", "", "", "+", "-"]
V2 = ["V2", "+", "-", "", "", "", "", "+", "-", "+", "-"]
FOOTER = [[], ["Vypracoval:", "projektant", "Schválil:", "správce"], ["Strana 1 z 1"]]
TURNED = {
    "plain": turn(TABLE),
    "with a title and a footer": [["Závěrová tabulka"], [], *turn(TABLE), *FOOTER],
    "with an empty corner": turn([["", *HEAD[1:]], *ROUTES]),
    "with remarks beside it": turn([*TABLE, ["Poznámka", "ověřeno"]]),
    "with a route of dashes": turn([HEAD, ["", "", "", "", "-"], *ROUTES]),
    "away from the edge": [["", *row] for row in turn(TABLE)],
    "with a row for each point": [*turn(without("points")), V1, V2],
    "under a caption": [*turn(without("points")), ["Výhybky"], V1, V2],
    "with two columns of headings": [
        *([row[0], "", *row[1:]] for row in turn(without("points"))),
        ["Výhybky", *V1],
        ["", *V2],
    ],
    "with a list over several rows": [
        *turn(without("sections")),
        *turn([["Úseky"], *(row[6].split() for row in ROUTES)]),
    ],
    "one under the other": [
        ["Vlakové cesty"],
        *turn(without("kind", TABLE[:9])),
        [],
        ["Posunové cesty"],
        *turn(without("kind", [HEAD, *ROUTES[8:]])),
    ],
    "under a table that is not": [*TABLE[:9], [], *turn([HEAD, *ROUTES[8:]])],
}


@pytest.mark.parametrize("rows", TURNED.values(), ids=TURNED)
@pytest.mark.parametrize("form", [list, lambda rows: book(A=rows)], ids=["csv", "xlsx"])
def test_routes_may_run_along_the_top(load, rows, form):
    assert is_the_loop(load(form(rows)))


def test_a_cell_merged_across_routes_counts_for_each(load):
    workbook = book(A=turn(TABLE))
    workbook["A"].merge_cells("B2:I2")
    workbook["A"].merge_cells("B11:C11")
    assert is_the_loop(load(workbook))


def test_a_fault_in_a_turned_table_is_reported_by_its_column(load):
    workbook = book(A=[["Závěry"], *turn(changed(3, "to", "S9"))])
    workbook["A"]["D7"].font = Font(strike=True)
    said = sorted((problem.line, problem.message[:27]) for problem in errors(load, workbook))
    assert said == [(2, "column C: route S-2K: in `t"), (2, "column D: the points cell '")]


def test_a_separator_too_many_moves_no_entry_to_the_next_route(load):
    rows = turn(TABLE)
    rows[9].insert(1, "L-2K")
    assert any("may have shifted it" in problem.message for problem in errors(load, rows))


@pytest.mark.parametrize(
    "more",
    [
        [["Před návěstidlem", "TS", "TS"]],
        [["Pozn.: S-1K jen ve dne"]],
        [["NEPLATÍ PRO S-1K"]],
        [[], ["", "V1+"]],
    ],
)
def test_what_a_turned_table_leaves_unread_rules_out_a_pass(load, more):
    files = book(A=[*turn(TABLE), *more])
    [warning] = load(files).warnings
    assert warning.unread


def test_rows_under_a_caption_that_is_not_known_are_not_read(load):
    files = book(A=[*turn(without("conflicts")), ["Zakázané"], *SQUARE[1:5]])
    loaded = load(files)
    assert loaded.station.routes["S-1K"].conflicts == ()
    assert [warning.unread for warning in loaded.warnings] == [True] * 4
    assert is_the_loop(load(files, advised(loaded.warnings)))


def test_a_legend_is_no_turned_table(load):
    legend = [[heading, "co ve sloupci stojí", "what it holds"] for heading in HEAD]
    loaded = load(book(A=TABLE, Legenda=legend))
    assert (loaded.station.routes, [w.unread for w in loaded.warnings]) == (LOOP.routes, [False])


EXCLUDED = {"S-1K": "L-1K", "S-2K": "L-2K", "L-1K": "S-1K", "L-2K": "S-2K"}
SQUARE = [["", *NAMES], *([a, *("x" * (EXCLUDED.get(a) == b) for b in NAMES)] for a in NAMES)]
POINTS = turn([["Cesta", *NAMES], V1, V2])
BARE = [row[:5] + row[6:9] + row[10:] for row in TABLE]
STACKED = {
    "a matrix": [*without("conflicts"), [], ["Výluky"], *SQUARE, *FOOTER],
    "a matrix with no gap": [*without("conflicts"), ["Výluky"], *SQUARE],
    "two": [*BARE, [], ["Výhybky"], *POINTS, [], ["Výluky"], *SQUARE],
    "after a route of two rows": [
        *without("conflicts")[:-1],
        ["Se2-2K", "shunt", "Se2", "2K", "", "V1-", "V1K", "", "", "LK1"],
        ["", "", "", "", "", "", "2K"],
        [],
        ["Výluky", *NAMES],
        *SQUARE[1:],
    ],
    "a matrix first": [["Tabulka výluk"], *SQUARE, [], *without("conflicts")],
    "a gap under the title": [*without("conflicts"), ["Tab. 2: Vyloučené cesty"], [], *SQUARE],
    "a header of two rows": [
        *without("points"),
        [],
        ["Cesta", "Výhybky"],
        ["", "V1", "V2"],
        *POINTS[1:],
    ],
    "a list": [*without("conflicts"), [], ["Cesta", "Výluky"], *map(list, EXCLUDED.items())],
    "under a turned table": [*turn(without("conflicts")), [], ["Výluky"], *SQUARE],
}


@pytest.mark.parametrize("rows", STACKED.values(), ids=STACKED)
def test_more_lists_may_stand_lower_down(load, rows):
    assert is_the_loop(load(book(A=rows)))


@pytest.mark.parametrize("rows", [[*TABLE, [], *WIRES], [*WIRES, ["Závěry"], *TABLE]])
def test_both_tables_may_share_a_sheet(load, rows):
    assert is_the_loop(load({"ZT.xlsx": book(A=rows)}))


def test_a_lower_matrix_goes_by_its_own_title_and_not_by_the_sheet(load):
    files = book(Výluky=[*without("conflicts"), [], ["Tabulka 2"], *SQUARE])
    loaded = load(files)
    [warning] = loaded.warnings
    assert (warning.line, warning.unread, loaded.station.routes["S-1K"].conflicts) == (15, True, ())
    assert load(files, advised([warning])).warnings == ()
    assert is_the_loop(load(files, "tables: {columns: {Tabulka 2: conflicts}}"))


def listed(tmp_path, column, cell, heading=None):
    """What route 1 of five has in that list, in a station with points 1 to 5."""
    rows = [["č.", "kind", "from", "to", "speed", "sections", "points", "conflicts"]]
    rows += [[str(n), "train", "S", "L", "", "1K", "", ""] for n in range(1, 6)]
    rows[1][rows[0].index(column)] = cell
    if heading:
        rows[0][6:] = ["points", ""]
        rows.insert(1, [*[""] * 6, *heading])
    book(A=rows).save(tmp_path / "a.xlsx")
    units = dict.fromkeys([*"12345", "V1", "V2", "V3"], "point")
    found = read_route_table(tmp_path / "a.xlsx", problems := [], units=units)
    return found[0].cells[column] if found[0].cells["route"] == "1" else None, problems


@pytest.mark.parametrize(
    ("column", "cell", "heading", "read"),
    [
        ("conflicts", "2-4", None, "2 3 4"),
        ("conflicts", "2 – 3, 5", None, "2 3 5"),
        ("points", "1+, 2..4-", None, "1+ 2- 3- 4-"),
        ("points", "V1 až V3 +", None, "V1+ V2+ V3+"),
        ("points", "(2-4)+", None, "2+ 3+ 4+"),
        ("points", "2-3-", None, "2- 3-"),
        ("points", "2- 4+", None, "2- 4+"),
        ("points", "2 - 4 +", None, "2- 4+"),
        ("points", "2-4", ["+", "-"], "2+ 3+ 4+"),
        ("points", "-", ["2-4", "5"], "2- 3- 4-"),
    ],
)
def test_a_range_is_read_where_it_can_be_nothing_else(tmp_path, column, cell, heading, read):
    assert listed(tmp_path, column, cell, heading) == (read, [])


@pytest.mark.parametrize(
    ("cell", "read"),
    [("2-4", None), ("2-4+", None), ("2–4-", None), ("V1-V2+", None), ("2 - 4+", "2- 4+")],
)
def test_a_dash_that_may_be_a_minus_can_be_read_in_two_ways(tmp_path, cell, read):
    found, [problem] = listed(tmp_path, "points", cell)
    assert (found, "can be read in two ways" in problem.message) == (read, True)
    assert problem.unread or not problem.warning


def test_the_station_may_say_what_such_a_cell_means(load):
    rows = changed(2, "points", "V1-V2+")
    [problem] = errors(load, rows)
    assert problem.advice == ("cells", "V1-V2+", "V1+, V2+")
    assert is_the_loop(load(rows, "tables: {cells: {V1-V2+: V2+}}"))


@pytest.mark.parametrize(("line", "cell"), [(2, "T"), (2, "tr."), (3, "40/40"), (3, "40 km/hod")])
def test_speeds_as_they_are_written(load, line, cell):
    assert is_the_loop(load(changed(line, "speed", cell)))


@pytest.mark.parametrize("cell", ["40/50", "T / 40", "100/40 km/h"])
def test_two_speeds_rule_out_a_pass_until_the_station_says_which_counts(load, cell):
    loaded = load(rows := changed(3, "speed", cell))
    [warning] = loaded.warnings
    assert (warning.unread, loaded.station.routes) == (True, LOOP.routes)
    assert is_the_loop(load(rows, advised([warning])))


def small(text, mark):
    workbook = book(A=[*TABLE, [f"{mark} jen ve dne"]])
    workbook["A"]["E3"] = CellRichText(text, TextBlock(InlineFont(vertAlign="superscript"), mark))
    return workbook


def small_in_xls():
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("A")
    for r, row in enumerate([*TABLE, ["1 jen ve dne"]]):
        for c, cell in enumerate(row):
            if (r, c) == (2, 4):
                sheet.write_rich_text(r, c, ["40", ("1", xlwt.easyfont("escapement superscript"))])
            else:
                sheet.write(r, c, cell)
    workbook.save(data := io.BytesIO())
    return {"io_map.csv": WIRES, "routes.xls": data.getvalue()}


def small_in_ods():
    plain = as_ods({"A": [*changed(3, "speed", "40@"), ["1 jen ve dne"]]})
    xml = zipfile.ZipFile(io.BytesIO(plain)).read("content.xml").decode()
    xml = xml.replace("@", '<text:span text:style-name="struck">1</text:span>')
    xml = xml.replace('text-line-through-style="solid"', 'text-position="super 58%"')
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", xml)
    return {"io_map.csv": WIRES, "routes.ods": data.getvalue()}


FOOTNOTED = {
    "a route": [*changed(2, "route", "S-1K*"), [], ["* jen ve dne"]],
    "a point": [*changed(3, "points", "V2-¹⁾"), ["¹⁾ jen ve dne, a ne v mlze"]],
    "before the sign": [*changed(3, "points", "V2²⁾-"), ["2)", "jen ve dne"]],
    "on the line": [*changed(3, "points", "V2- 1)"), [], ["Pozn. 1) jen ve dne"]],
    "in a list": [*changed(2, "sections", "SK** V2K 1K"), ["Úsek s ** jen ve dne"]],
    "in capitals": [*changed(2, "route", "S-1K*"), [], ["Pozn.:", "*", "JEN VE DNE"]],
    "in a sentence": [*changed(2, "route", "S-1K*"), [], ["Cesta s * jen ve dne (viz řád)"]],
    "beside it": [
        [*HEAD, "Pozn."],
        [*changed(2, "route", "S-1K*")[1], "* jen ve dne"],
        *ROUTES[1:],
    ],
    "in brackets": [*changed(3, "points", "V2-(1)"), [], ["(1) jen ve dne"]],
    "a heading": [*changed(1, "speed", "Rychlost¹⁾"), [], ["1) jen ve dne"]],
    "a title": [["Závěry*"], *TABLE, [], ["*) jen ve dne"]],
    "a remark": [[*HEAD, "Pozn."], [*ROUTES[0], "1)"], *ROUTES[1:], ["1) jen ve dne"]],
    "a turned table": book(A=[*turn(changed(3, "speed", "40*")), ["* jen ve dne"]]),
    "a matrix": book(
        A=[*without("points"), ["Výhybky"], ["", "V1*", "V2"], *POINTS[1:], ["* jen ve dne"]]
    ),
    "a wire": {
        "io_map.csv": [WIRES[0], ["input", "1", "V1*", "KP"], *WIRES[2:], ["* jen ve dne"]],
        "routes.csv": TABLE,
    },
    "small in xlsx": small("40", "1"),
    "a small letter": small("40", "a)"),
    "small in xls": small_in_xls(),
    "small in ods": small_in_ods(),
}


@pytest.mark.parametrize("files", FOOTNOTED.values(), ids=FOOTNOTED)
def test_a_footnote_rules_out_a_pass_until_it_is_a_remark(load, files):
    loaded = load(files)
    [warning] = loaded.warnings
    assert (warning.unread, "jen ve dne" in warning.message.lower()) == (True, True)
    assert loaded.station.routes == LOOP.routes
    loaded = load(files, advised([warning]))
    assert is_the_loop(loaded)
    assert any("jen ve dne" in line.lower() for line in loaded.account)


def test_so_does_a_mark_whose_footnote_is_not_found(load):
    [warning] = load(rows := changed(3, "points", "V2-¹⁾")).warnings
    assert (warning.line, warning.unread, "is not found" in warning.message) == (3, True, True)
    assert is_the_loop(load(rows, advised([warning])))


def test_a_star_with_no_footnote_is_part_of_a_name_and_a_square_is_no_mark(load):
    rows = [[*row, "Pozn." if row[0] == "route" else "4 mm²"] for row in changed(13, "route", "X*")]
    loaded = load(rows)
    assert (list(loaded.station.routes)[-1], loaded.warnings) == ("X*", ())


@pytest.mark.parametrize(
    ("heading", "form"),
    [
        ("Prvek.relé", "{}.{}"),
        ("unit", "{} {}"),
        ("Relé", "{1} ({0})"),
        ("Signál", "{}_{}"),
        ("wire", "{}/{}"),
    ],
)
def test_a_unit_and_its_relay_may_share_a_cell(load, heading, form):
    wires = [["Směr", "č.", heading], *([*row[:2], form.format(*row[2:])] for row in WIRES[1:])]
    wires.append(["output", "999", "rezerva"])
    assert is_the_loop(load({"adresy.csv": wires, "routes.csv": TABLE}))


def test_a_shared_cell_that_divides_in_two_ways_is_an_error(tmp_path):
    (tmp_path / "a.csv").write_text("input,wire\n1,V1 KP\n2,D J\n3,Se 1 MS\n")
    rows = read_io_table(tmp_path / "a.csv", problems := [])
    assert [(row.unit, row.relay) for row in rows] == [("V1", "KP"), ("Se1", "MS")]
    assert [problem.message for problem in problems] == [
        "'D J' can be read in two ways: D.J or J.D"
    ]
