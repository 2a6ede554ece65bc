"""Excel's old xls. It gives a formula's result, and never the formula."""

import io
from typing import Any

from bench.config.sheets.footnotes import raised
from bench.config.sheets.sheet import DATE, STRUCK, Filling


def read_xls(data: bytes, filling: Filling) -> None:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    for worksheet in book.sheets():
        sheet = filling.begin(worksheet.name, hidden=bool(worksheet.visibility))
        for index in range(worksheet.nrows):
            for column, cell in enumerate(worksheet.row(index)):
                value, why = cell.value, DATE if cell.ctype == xlrd.XL_CELL_DATE else ""
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    value = xlrd.error_text_from_code[value]
                elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
                    value = bool(value)
                if value != "":
                    style = book.xf_list[cell.xf_index]
                    runs = worksheet.rich_text_runlist_map.get((index, column), ())
                    fonts = (style.font_index, *(font for _, font in runs))
                    struck = any(book.font_list[font].struck_out for font in fonts)
                    value = _with_superscripts(value, runs, book.font_list) if runs else value
                    shown = _padded(value, book.format_map.get(style.format_key))
                    filling.put(index + 1, column, shown, why or STRUCK * struck)
        for top, bottom, left, right in worksheet.merged_cells:
            filling.merge(top + 1, left, bottom, right - 1)
        sheet.asides += [(row + 1, note.text) for (row, _), note in worksheet.cell_note_map.items()]


def _with_superscripts(text: str, runs: Any, fonts: Any) -> str:
    parts, ends = [text[: runs[0][0]]], [start for start, _ in runs[1:]]
    for (start, font), end in zip(runs, [*ends, None], strict=True):
        parts.append(raised(text[start:end]) if fonts[font].escapement == 1 else text[start:end])
    return "".join(parts)


def _padded(value: object, number_format: Any) -> object:
    zeros = number_format.format_str if number_format else ""
    if isinstance(value, float) and value.is_integer() and set(zeros) == {"0"}:
        return str(int(value)).zfill(len(zeros))
    return value
