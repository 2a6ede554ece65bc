"""Makes lhota.xlsx: the approved tables of the worked example's station, which is made up.

python -m docs.example.make_workbook
"""

from pathlib import Path

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

ROUTES = (
    ("Cesta", "Druh", "Od", "Do", "Rychlost", "Výhybky", "Úseky", "Přibližovací úsek"),
    ("S-1K", "vlaková", "S", "1K", "traťová", "V1+", "V1K, 1K", "TK"),
    ("S-2K", "vlaková", "S", "2K", 40, "V1-", "V1K, 2K", "TK"),
    ("L1-TK", "vlaková", "L1", "TK", "traťová", "V1+", "V1K, TK", "1K"),
    ("L2-TK", "vlaková", "L2", "TK", 40, "V1-", "V1K, TK", "2K"),
)
INPUTS = {
    "V1": "KP KM",
    **dict.fromkeys(("TK", "V1K", "1K", "2K"), "J"),
    "S": "ŽS ČS BS Ž2S",
    "L1": "ZS ČS BS",
    "L2": "ZS ČS BS Ž2S",
}
OUTPUTS = {"V1": "SP SM BS", "S": "ŽP ČP KBP Ž2P", "L1": "ZP ČP KBP", "L2": "ZP ČP KBP Ž2P"}


def wires(heading: str, relays: dict[str, str]) -> list[tuple]:
    pairs = [(unit, relay) for unit, names in relays.items() for relay in names.split()]
    return [(heading, "Prvek", "Relé"), *((n, *pair) for n, pair in enumerate(pairs, 1))]


def add_sheet(book: Workbook, name: str, rows) -> None:
    sheet = book.create_sheet(name)
    sheet["A1"] = f"ŽST Lhota: {name.lower()}"
    sheet["A1"].font = Font(bold=True, size=13)
    for r, row in enumerate(rows, 3):
        for c, value in enumerate(row, 1):
            cell = sheet.cell(r, c, value)
            cell.border = Border(*[Side("thin")] * 4)
            cell.alignment = Alignment(horizontal="center")
            if r == 3:
                cell.font, cell.fill = Font(bold=True), PatternFill("solid", fgColor="DDDDDD")
                sheet.column_dimensions[cell.column_letter].width = max(9, len(value) + 2)


def main() -> None:
    book = Workbook()
    book.remove(book.active)
    add_sheet(book, "Závěrová tabulka", ROUTES)
    add_sheet(book, "Vstupy", wires("Vstup", INPUTS))
    add_sheet(book, "Výstupy", wires("Výstup", OUTPUTS))
    book.save(Path(__file__).with_name("lhota.xlsx"))


if __name__ == "__main__":
    main()
