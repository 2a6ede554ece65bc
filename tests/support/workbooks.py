"""Workbooks made in a test."""

import io
import zipfile
from xml.sax.saxutils import escape

import openpyxl


def book(**sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    return workbook


ODS = """<office:document-content {}><style:style style:name="struck">
<style:text-properties style:text-line-through-style="solid"/></style:style>
<office:body><office:spreadsheet>{}</office:spreadsheet></office:body></office:document-content>"""


def as_ods(sheets, struck=()):
    """Padded to the last row and column, as LibreOffice writes it."""

    def tag(name, inside="", attribute=""):
        return f"<table:{name} {attribute and 'table:' + attribute}>{inside}</table:{name}>"

    def cell(text, place):
        words = f"<text:p>{escape(text)}</text:p>" * bool(text)
        return tag("table-cell", words, 'style-name="struck"' * (place == struck))

    padding, tables = tag("table-cell", "", 'number-columns-repeated="16000"'), ""
    for name, rows in sheets.items():
        cells = ("".join(cell(x, (r, c)) for c, x in enumerate(row)) for r, row in enumerate(rows))
        body = "".join(tag("table-row", row + padding) for row in cells)
        rest = tag("table-row", padding, 'number-rows-repeated="1048000"')
        tables += tag("table", body + rest, f'name="{name}"')
    urn = "urn:oasis:names:tc:opendocument:xmlns"
    spaces = " ".join(f'xmlns:{n}="{urn}:{n}:1.0"' for n in ("office", "table", "text", "style"))
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", ODS.format(spaces, tables))
    return data.getvalue()
