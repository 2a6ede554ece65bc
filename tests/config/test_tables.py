import datetime
import io
import json
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.styles import Font

from bench.config.io_table import read_io_table
from bench.config.route_table import read_route_table
from tests.support.workbooks import book

DATA = Path(__file__).parents[1] / "data" / "io_table"
EXPECTED = json.loads((DATA / "expected.json").read_text(encoding="utf-8"))
CLEAN = (DATA / "clean.csv").read_text(encoding="utf-8")
HEAD = "direction,number,unit,relay\n"
ROUTES = "route,kind,from,to,speed,points,sections,flank\n"


@pytest.fixture
def read(tmp_path):
    def read(content, reader=read_io_table, **options):
        path, problems = tmp_path / "table", []
        if isinstance(content, openpyxl.Workbook):
            content.save(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return reader(path, problems, **options), problems

    return read


def plain(rows):
    return {
        f"{direction}s": [
            {"number": row.number, "unit": row.unit, "relay": row.relay}
            for row in rows
            if row.direction == direction
        ]
        for direction in ("input", "output")
    }


def wires(direction):
    return [list(wire.values()) for wire in EXPECTED[direction]]


def lines(rows):
    return "".join(";".join(map(str, row)) + "\n" for row in rows)


SAVED = {
    **{path.name: path.read_bytes() for path in DATA.iterdir() if path.suffix != ".json"},
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16-be", "cp1250", "iso8859-2", "cp852", "mac-latin2")
    },
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "sep line and decimal commas": "sep=;\n" + CLEAN.replace(",", ";").replace(";22;", ";22,0;"),
    "title of two lines": '"Table 5,\nrev. 2"\n\n' + CLEAN + "Total,36,,\n",
    "German in the title": ("Gerät\n" + CLEAN).encode("cp1250"),
    "quoted and padded": re.sub(r"[^,\n]+", r' "\g<0>" ', CLEAN),
    "any case": CLEAN.replace("input", "VSTUP").replace("KP", "kp").replace("ŽS", "žs")
    .replace("direction,number", "Směr,ČÍSLO"),
    "header on each page": CLEAN.replace("output,1,", HEAD + "output,1,"),
    "spare numbers": CLEAN + "input,9,,\ninput,10,rezerva,-\n",
    "stacked under titles": lines(
        [["Vstupy"], ["č.", "prvek", "relé"], *wires("inputs"), [],
         ["Výstupy"], ["č.", "prvek", "relé"], *wires("outputs")]
    ),
    "xlsx": book(Table=[["Title"], [], *(line.split(",") for line in CLEAN.splitlines())]),
    "xlsx in two sheets": book(
        Cover=[["Station X"]],
        Výstupy=[["číslo", "jednotka", "relé"], *wires("outputs")],
        Vstupy=[[None, "číslo", "jednotka", "relé"], *([None, *w] for w in wires("inputs"))],
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", SAVED)
def test_a_table_as_really_saved_reads_as_the_clean_one(read, name):
    rows, problems = read(SAVED[name])
    assert (plain(rows), problems) == (EXPECTED, [])


@pytest.mark.parametrize("encoding", ["cp1250", "iso8859-2", "cp852", "mac-latin2"])
@pytest.mark.parametrize("relay", ["ŽS", "Ž2S", "KŽP", "PŽS", "ČS"])
def test_one_accented_relay_is_enough_to_find_the_code_page(read, encoding, relay):
    [row], problems = read(f"{HEAD}input,1,L1,{relay}".encode(encoding))
    assert (row.relay, problems) == (relay, [])


def test_a_word_that_two_code_pages_could_hold(read):
    content = f"{HEAD}input,1,Věž,J".encode("iso8859-2")
    [row], [problem] = read(content)
    assert row.unit == "Věž" and problem.warning and problem.line == 2
    assert "'Věž' in ISO 8859-2, but 'Věľ' in Windows-1250" in problem.message
    assert "encoding:" in problem.remedy
    for unit, options in (("Věž", {"units": ["Věž"]}), ("Věľ", {"encoding": "windows-1250"})):
        [row], problems = read(content, **options)
        assert (row.unit, problems) == (unit, [])


def test_a_stated_code_page_does_not_spoil_a_unicode_file(read):
    assert plain(read(CLEAN, encoding="cp1250")[0]) == EXPECTED


def test_optional_columns(read):
    text = "vstup;jednotka;relé;inverze;normal;kazeta;kanál;poznámka\n"
    rows, problems = read(text + '2;Napájení;;;1;;;"two\nlines?"\n1;="010";J;x;;3;29;\n')
    assert problems == [] and [tuple(row) for row in rows] == [
        (4, "input", 1, "010", "J", True, None, 3, 29),
        (2, "input", 2, "Napájení", "", False, 1, None, None),
    ]


def zipped(**parts):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return data.getvalue()


def sheet_with(cell, font=None):
    workbook = book(A=[HEAD.strip().split(","), ["input", 1, cell, "KP"]])
    workbook["A"]["C2"].font = font or Font()
    return workbook


BAD = [
    (HEAD + "input,1,V1,KP\ninput,1,V1,KM", 3, "input 1 is given twice"),
    (HEAD + "inptu,1,V1,KP", 2, "direction cannot be 'inptu'"),
    (HEAD + "input,1.5,V1,KP", 2, "not a whole number"),
    (HEAD + "input,0,V1,KP", 2, "outside 1 to 65535"),
    (HEAD + "input,1,,KP", 2, "no unit"),
    (HEAD + "input,1,V1,KP,1", 2, "under no heading"),
    (HEAD + 'input,1,"V1,KP\ninput,2,V1,KM\n', 2, "quote"),
    (HEAD + 'input,1,"V1,KP\ninput,2,"V1,KM\n', 2, "quote"),
    (HEAD.replace("\n", ",note\n") + 'input,1,V1,KP,"\ninput,2,V1,KM,"\n', 2, "quote"),
    ((HEAD + "input,1,Стрелка,KP").encode("cp1251"), 2, "code page"),
    (HEAD + "input;1;V1;KP", 2, "direction cannot be"),
    (HEAD + "input,1,V\x1b1,KP", 2, "control character"),
    (HEAD + "input,1,#REF!,KP", 2, "spreadsheet error"),
    (HEAD.replace("\n", ",invret\n") + "input,1,V1,KP,1", 1, "Did you mean invert?"),
    (HEAD.replace("\n", ",unit\n") + "input,1,V1,KP,V2", 1, "headed twice"),
    ("number,unit,relay\n1,V1,KP", 1, "no column for: direction"),
    ("input,1,V1,KP", 1, "no row is the header"),
    (HEAD, None, "no rows"),
    ("", 1, "empty"),
    (HEAD + "input,1,L1,?S", 2, "lost a letter"),
    (HEAD + "input,1,L1,\ufffdS", 2, "lost a letter"),
    (HEAD + "input,1,L1," + "ŽS".encode().decode("cp1250"), 2, "garbled"),
    (HEAD + "input,1,L1," + "ŽS".encode().decode("cp1252"), 2, "garbled"),
    (HEAD + "input,1,L1," + "ČS".encode("cp1250").decode("cp1252"), 2, "garbled"),
    (HEAD + "input,1,L1,ZS\ninput,2,L1,ZS", 3, "Ž (yellow) cannot be told from Z"),
    (HEAD.encode() + b"input,1,L1,\x8eS\ninput,2,L2,\xaeS", 3, "code page"),
    (HEAD + "input,1,L1," + "x" * 200_000, 2, "too long"),
    (HEAD + "x\n" * 200_001, None, "more than 200,000 rows"),
    (HEAD.strip() + ",a" * 1000, None, "more than 1000 columns"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1", None, "not a readable xls "),
    (b"PK\x03\x04 and no more", None, "not a readable xlsx"),
    (zipped(a=bytes(33 * 2**20)), None, "unpacks to more than 32 MB"),
    (zipped(a='<!DOCTYPE a [<!ENTITY b "c">]>'), None, "XML entities"),
    (sheet_with(datetime.date(2020, 2, 1)), 2, "turned into a date"),
    (sheet_with("=A1"), 2, "no saved result"),
    (sheet_with("V1", Font(strike=True)), 2, "struck through"),
]


@pytest.mark.parametrize(("content", "line", "words"), BAD, ids=[case[2] for case in BAD])
def test_errors(read, content, line, words):
    problem = next(problem for problem in read(content)[1] if not problem.warning)
    assert problem.line == line and words in str(problem)


def test_what_is_left_out_is_said(read):
    text = "input,9,V9,KP\n" + HEAD.replace("\n", ",cable\n") + "input,1,L1,CS,W3\nChecked by me\n"
    rows, problems = read(text)
    assert len(rows) == 1 and all(problem.warning for problem in problems)
    assert sorted(problem.line for problem in problems) == [1, 2, 3, 4]


def test_a_flood_of_errors_is_cut_short(read):
    assert len(read(HEAD + "input,x,V1,KP\n" * 5000)[1]) == 201
    rows, warnings = read(HEAD + "remark\n" * 5000 + "input,1,V1,KP")
    assert (len(rows), len(warnings)) == (1, 200) and "not shown" in warnings[-1].remedy


def test_merged_cells_padded_numbers_and_hidden_sheets(read):
    rows = [["vstup", "jednotka", "relé"], [1.0, 10, "KP"], [2, None, "KM"], [3, "V2", "KP"]]
    workbook = book(New=rows, Old=rows)
    workbook["New"].merge_cells("B2:B3")
    workbook["New"]["B2"].number_format = "000"
    workbook["Old"].sheet_state = "hidden"
    rows, [problem] = read(workbook)
    assert [(row.number, row.unit) for row in rows] == [(1, "010"), (2, "010"), (3, "V2")]
    assert problem.warning and "sheet Old: not read, as it is hidden" in problem.message


def test_a_czech_locking_table(read):
    text = (
        "Závěrová tabulka\r\n\r\nCesta;Druh;Od;Do;Rychlost [km/h];Výhybky;Úseky;Odvraty;Výluky\r\n"
        'S-2K;Vlaková;S;S2;40,0;"V2 –, V3+";"SK\nV2K\xa02K";–;L-2K, PřL-1\r\n'
        "Se1-1K;PC;Se1;1K;;;1K;;\r\n"
    )
    (first, second), problems = read(text.encode("cp1250"), read_route_table)
    assert problems == [] and (first.line, second.line, second.cells["kind"]) == (4, 6, "shunt")
    assert len(first.cells) == 14 and {key: cell for key, cell in first.cells.items() if cell} == {
        "route": "S-2K",
        "kind": "train",
        "from": "S",
        "to": "S2",
        "speed": "40",
        "points": "V2- V3+",
        "sections": "SK V2K 2K",
        "conflicts": "L-2K PřL-1",
    }


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (ROUTES.replace("flank", "flnak") + "A,train,S,S1,,,SK,V1+", "Did you mean flank?"),
        (ROUTES.replace("points,", "") + "A,train,S,S1,,SK,", "no column for: points"),
        (ROUTES.replace("flank", "points") + "A,train,S,S1,,,SK,V1+", "more than one column"),
        (ROUTES + "A,train,S,S1,,V1+,V2+,SK,V3+", "with spaces"),
        (ROUTES + "A,tram,S,S1,,,SK,", "train or shunt"),
    ],
)
def test_no_part_of_a_route_is_dropped_in_silence(read, text, words):
    [problem] = read(text, read_route_table)[1]
    assert not problem.warning and words in str(problem)


PIECES = [*',;\t"\n\r #-=?0', "1", "input", "vstup", "unit", "relay", "Ž", "train", "route", "1e9"]
XLSX = io.BytesIO()
SAVED["xlsx in two sheets"].save(XLSX)


@given(
    st.sampled_from(["", HEAD, ROUTES, "vstup;unit;relay;;výstup;unit;relay\n"]),
    st.lists(st.sampled_from(PIECES), max_size=40).map("".join),
    st.binary(max_size=12),
)
def test_any_text_gives_rows_or_problems(tmp_path_factory, head, body, noise):
    path, problems = tmp_path_factory.getbasetemp() / "fuzz.csv", []
    path.write_bytes((head + body).encode() + noise)
    assert all(row.cells["kind"] in ("train", "shunt") for row in read_route_table(path, []))
    assert read_io_table(path, problems) or not all(problem.warning for problem in problems)


@given(st.integers(0, 20), st.integers(0, 5000), st.sampled_from([b"", b"9", b"<", b"Z", b"-"]))
def test_any_damaged_workbook_gives_rows_or_problems(tmp_path_factory, which, at, octets):
    with zipfile.ZipFile(XLSX) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    name = list(parts)[which % len(parts)]
    at %= len(parts[name])
    parts[name] = parts[name][:at] + octets + parts[name][at + 1 :]
    path, problems = tmp_path_factory.getbasetemp() / "fuzz.xlsx", []
    path.write_bytes(zipped(**parts))
    assert read_io_table(path, problems) or not all(problem.warning for problem in problems)
