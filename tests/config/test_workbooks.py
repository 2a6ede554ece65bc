"""Approved tables as designers lay them out. Each must give the bundled passing loop's routes."""

import io

import pytest
import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.comments import Comment
from openpyxl.styles import Font

from bench.config.io_table import read_io_table
from bench.config.sheets.advice import tables_block
from bench.config.sheets.naming import Naming
from bench.config.station import load_station
from tests.support.loop_tables import (
    HEAD,
    LOOP,
    NAMES,
    ROUTES,
    TABLE,
    WIRES,
    changed,
    errors,
    is_the_loop,
)
from tests.support.playing import bench, play, results_in, write_scenario
from tests.support.workbooks import as_ods, book


def as_xls(sheets, struck=()):
    workbook = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = workbook.add_sheet(name)
        for r, c, cell in ((r, c, x) for r, row in enumerate(rows) for c, x in enumerate(row)):
            style = xlwt.easyxf("font: struck_out on" if (r, c) == struck else "")
            sheet.write(r, c, int(cell) if cell.isdigit() else cell, style)
    workbook.save(data := io.BytesIO())
    return data.getvalue()


@pytest.mark.parametrize("ending", ["xlsx", "xlsm", "xls", "ods"])
def test_one_workbook_under_its_own_name_holds_both_tables(load, ending):
    sheets = {"Titul": [["Stavba 123"]], "Závěry": TABLE, "Adresy": WIRES}
    content = {"xls": as_xls, "ods": as_ods}.get(ending, lambda sheets: book(**sheets))(sheets)
    assert is_the_loop(load({f"ZT Smyčka v3.{ending}": content}))


@pytest.mark.parametrize("write", [as_xls, as_ods])
def test_a_struck_cell_is_an_error_in_every_kind_of_workbook(load, write):
    [problem] = errors(load, {"io_map.csv": WIRES, "routes.xls": write({"A": TABLE}, (2, 10))})
    assert (problem.line, "struck through" in problem.message) == (3, True)


def test_so_is_one_struck_word(load):
    workbook = book(A=TABLE)
    workbook["A"]["K2"] = CellRichText("TS ", TextBlock(InlineFont(strike=True), "TS0"))
    [problem] = errors(load, workbook)
    assert "struck through" in problem.message


def matrix(column, items, mark, group):
    """Two rows of header, with a column for each item in place of that list."""
    at = HEAD.index(column)
    top = [*HEAD[:at], group, *[""] * (len(items) - 1), *HEAD[at + 1 :]]
    rows = [[*r[:at], *(mark(r[at].split(), item) for item in items), *r[at + 1 :]] for r in ROUTES]
    return [top, [""] * at + items, *rows]


def sign(words, item):
    return next((word[-1].replace("-", "–") for word in words if word[:-1] == item), "")


def tick(words, item):
    return "×" * (item in words)


def place(words, item):
    return str(words.index(item) + 1) if item in words else ""


MATRICES = {
    "points": matrix("points", ["V1", "V2"], sign, "Výhybky"),
    "sections by the track": matrix("sections", sorted(LOOP.sections), tick, "Úseky"),
    "sections by number": matrix("sections", sorted(LOOP.sections), place, "Úseky"),
    "conflicts": matrix("conflicts", NAMES, tick, "Výluky"),
}


@pytest.mark.parametrize("rows", MATRICES.values(), ids=MATRICES)
@pytest.mark.parametrize("form", ["csv", "merged", "one row"])
def test_a_matrix_reads_as_the_list_does(load, rows, form):
    items = [at for at, cell in enumerate(rows[1]) if cell]
    if form == "one row":
        rows = [
            [rows[1][at] if at in items else cell for at, cell in enumerate(rows[0])],
            *rows[2:],
        ]
    elif form == "merged":
        rows, width = book(A=[["Závěrová tabulka"], *rows]), len(rows[0])
        rows["A"].merge_cells(None, 2, items[0] + 1, 2, items[-1] + 1)
        for at in (at for at in range(width) if at not in items):
            rows["A"].merge_cells(None, 2, at + 1, 3, at + 1)
    assert is_the_loop(load(rows))


def test_a_list_may_have_a_sheet_of_its_own(load):
    without = [row[:9] + row[10:] for row in TABLE]
    square = [
        ["", *NAMES],
        *([r[0], *(tick(r[9].split(), name) for name in NAMES)] for r in ROUTES),
    ]
    assert is_the_loop(load(book(A=without, Výluky=square)))
    [warning] = load(book(A=without, List2=square)).warnings
    assert warning.unread


def test_names_stand_as_on_the_drawings(load):
    def drawn(cell):
        return cell.replace("-", " → ")

    rows = [[drawn(r[0]), *r[1:9], ", ".join(map(drawn, r[9].split())), *r[10:]] for r in ROUTES]
    rows[8][2] = "Se 1"
    routes = load([HEAD, *rows]).station.routes
    assert (routes["S→1K"].conflicts, routes["Se1→1K"].signal) == (("L→1K",), "Se1")


def test_a_route_may_have_the_name_of_a_point(load, tmp_path):
    rows = [[cell.replace("S-2K", "V2") for cell in row] for row in TABLE]
    assert load(rows).station.routes["L-2K"].conflicts == ("route-V2",)
    steps = ["operator V2 SET", "expect S proceed and V2 minus", "operator V2 RC", "wait 7s"]
    steps += ["operator V2 S+", "expect V2 plus"]
    assert play(steps, tmp_path).verdict == "pass"


def test_routes_may_go_by_number_under_captions_and_over_a_footer(load):
    number = {name: str(count) for count, name in enumerate(NAMES, 1)}
    rows = [
        [number[r[0]], r[0], *r[2:9], " ".join(number[n] for n in r[9].split()), r[10]]
        for r in ROUTES
    ]
    head = ["Č.", "Cesta", *HEAD[2:]]
    footer = [[], ["Vypracoval:", "projektant", "Schválil:", "správce"], ["Strana 1 z 1"]]
    loaded = load(
        book(A=[head, ["Vlakové cesty"], *rows[:8], ["Posunové cesty"], *rows[8:], *footer])
    )
    assert is_the_loop(loaded)
    assert "routes.xlsx:17: 'Vypracoval:' is taken for a remark, and is not read" in loaded.account


def test_one_styled_cell_in_the_last_column_does_no_harm(load):
    workbook = book(A=TABLE)
    for line in range(1, 301):
        workbook["A"].cell(line, 16384).font = Font(bold=True)
    assert is_the_loop(load(workbook))


def test_rows_in_one_cell_each_are_split(load):
    assert is_the_loop(load([[";".join(row)] for row in TABLE]))


def test_a_row_with_a_unit_named_like_a_heading_is_no_header(tmp_path):
    (tmp_path / "a.csv").write_text("direction;number;unit;relay\ninput;22,0;C;J\n")
    assert [(row.number, row.unit) for row in read_io_table(tmp_path / "a.csv", [])] == [(22, "C")]


def commented():
    workbook = book(A=TABLE)
    workbook["A"]["F2"].comment = Comment("také V1 v plusu", "projektant")
    return workbook


UNREAD = {
    "a column": changed(1, "approach", "Úsek před návěstidlem"),
    "a sheet with no header": book(A=TABLE[:-3], Posun=TABLE[-3:]),
    "the other table": book(A=TABLE, IO=WIRES),
    "a footnote": [*TABLE, [], ["Pozn.: cesta S-1K jen s EZ1"]],
    "a footnote with dashes": [*TABLE, [], ["Cesta S–1K vylučuje L–2K"]],
    "a footnote with a slash": [*TABLE, [], ["Volné musí být v1k/v2k"]],
    "a title": [["Neplatí pro S-2K"], *TABLE],
    "a comment": commented(),
    "a cell with no heading": book(A=[HEAD, [*ROUTES[0], "V1+"], *ROUTES[1:]]),
    "a file": {"io_map.csv": WIRES, "routes.csv": TABLE, "dodatek.csv": [["S-1K", "V1+"]]},
}


@pytest.mark.parametrize("files", UNREAD.values(), ids=UNREAD)
def test_what_names_elements_and_is_not_read_is_marked_until_the_station_says_what_it_is(
    load, files
):
    [warning] = load(files).warnings
    assert warning.unread
    block = "\n".join(tables_block([warning])).replace("    # ", "    ")
    assert load(files, block).warnings == ()


def test_the_block_that_check_prints_makes_the_column_count(load):
    rows = changed(1, "conflicts", "Zakázané cesty")
    assert is_the_loop(load(rows, "\n".join(tables_block(load(rows).warnings))))


def test_a_column_that_names_nothing_is_only_a_warning(load):
    [warning] = load([[*row, "Výkres" if row is HEAD else "12-b"] for row in TABLE]).warnings
    assert not warning.unread


def test_no_run_passes_with_a_part_unread_and_the_report_says_why(load, tmp_path):
    load(changed(1, "approach", "Před návěstidlem"))
    write_scenario(tmp_path / "tests" / "a.yaml", "expect V1 plus", tmp_path)
    done = bench("run", tmp_path / "tests", "--out", tmp_path / "out")
    assert (done.returncode, results_in(tmp_path / "out")["verdict"]) == (4, "inconclusive")
    for name in ("report.html", "junit.xml", "results.json"):
        assert "so no run can pass" in (tmp_path / "out" / name).read_text("utf-8")


@pytest.mark.parametrize(
    ("files", "said"),
    [
        (changed(13, "route", "########"), "damaged by a spreadsheet"),
        (book(A=changed(2, "flank", "=+V1")), "'+V1' was taken for a formula"),
        (book(A=TABLE, B=changed(3, "speed", "60")), "sheet B: this table repeats, with changes"),
        (changed(2, "points", "V2(+)"), "the mark '(+)' for V2 has no known meaning"),
        (changed(2, "kind", "vlek"), "cannot be 'vlek'"),
    ],
)
def test_one_fault_gives_one_message(load, files, said):
    [problem] = errors(load, files)
    assert said in problem.message


def test_a_mark_means_what_the_station_says(load):
    rows = changed(2, "points", "V2+ V1(-)")
    route = load(rows, 'tables: {marks: {"(-)": flank minus}}').station.routes["S-1K"]
    assert (route.points, route.flank) == ({"V2": "plus"}, {"V1": "minus"})


def test_init_from_a_workbook_goes_on_to_a_report(tmp_path):
    book(Adresy=WIRES, Závěry=MATRICES["points"]).save(tmp_path / "ZT.xlsx")
    made = bench("init", "site", "--from", "ZT.xlsx", cwd=tmp_path)
    assert (made.returncode, "add the track's layout" in made.stderr) == (0, True)
    assert (tmp_path / "site/station/ZT.xlsx").read_bytes() == (tmp_path / "ZT.xlsx").read_bytes()
    station = load_station(tmp_path / "site" / "station").station
    assert (station.routes, station.kinds) == (LOOP.routes, LOOP.kinds)
    assert [point.section for point in station.points.values()] == ["V1K", "V2K"]
    bench("generate", "site/station", "--depth", "table", "--out", "tests", cwd=tmp_path)
    assert bench("run", "tests", "--out", "out", cwd=tmp_path).returncode == 0


def test_made_up_io_numbers_refuse_a_rig(tmp_path):
    book(A=TABLE).save(tmp_path / "ZT.xlsx")
    assert bench("init", ".", "--from", "ZT.xlsx", cwd=tmp_path).returncode == 0
    write_scenario(tmp_path / "a.yaml", "expect V1 plus", "station")
    done = bench("run", "a.yaml", "--rig", "rig.yaml", cwd=tmp_path)
    assert (done.returncode, "its numbers are placeholders" in done.stderr) == (2, True)


def test_a_word_in_brackets_may_say_which_list_it_is(load):
    assert is_the_loop(load(changed(1, "approach", "Úseky (přibližovací)")))


def test_every_warning_from_loading_is_on_the_signed_page(load, tmp_path):
    load([[*row, "Výkres" if row is HEAD else "12-b"] for row in TABLE])
    write_scenario(tmp_path / "tests" / "a.yaml", "operator V1 XYZ\nexpect V1 plus", tmp_path)
    (tmp_path / "tests" / "b.yaml").write_text("colour: red\n")
    bench("run", tmp_path / "tests", "--out", tmp_path / "out")
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    signed = page[: page.index("Tested by")]
    assert [signed.count(word) for word in ("Výkres", "not a usual command", "b.yaml")] == [1, 1, 1]


@pytest.mark.parametrize(
    ("texts", "tabular", "found"),
    [
        (["Výhybka č. 2 je zapevněna"], False, ["2"]),
        (["také výh. 1 a 2"], False, ["1", "2"]),
        (["2-", "1+"], True, ["2", "1"]),
        (["1, 2", "2"], True, ["1", "2"]),
        (["L → 1"], False, ["L→1"]),
        (["Strana 1 z 2", "Schválil S. Novák", "1. 2. 2026", "v souladu s normou"], False, []),
        (["X1:1", "X1:2"], True, []),
        (["1", "550"], True, []),
    ],
)
def test_what_counts_as_naming_something(texts, tabular, found):
    assert Naming(["1", "2", "S", "L→1"]).find(texts, tabular=tabular) == found


def test_a_remark_covers_whole_words_only(load):
    rows = [*TABLE, [], ["Pozn. 1: viz S-1K"], ["Pozn. 10: viz L-1K"]]
    [warning] = load(rows, 'tables: {remarks: ["Pozn. 1"]}').warnings
    assert ("Pozn. 10" in warning.message, warning.unread) == (True, True)


def test_a_list_may_be_divided_by_sign_or_by_kind(load):
    def by_sign(words, sign):
        return " ".join(word[:-1] for word in words if word[-1] == sign)

    assert is_the_loop(load(matrix("points", ["+", "-"], by_sign, "Výhybky")))
    halves = matrix(
        "conflicts", ["vlakové", "posunové"], lambda w, i: " ".join(w) * (i < "q"), "Výluky"
    )
    assert is_the_loop(load(halves))
